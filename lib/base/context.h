/* What a shacl_context holds. Calls only read it, apart from `cancelled`. */
#ifndef BASE_CONTEXT_H
#define BASE_CONTEXT_H

#include "base/limits.h"

#include <stdatomic.h>

struct shacl_context {
  uint64_t limits[LIMIT_COUNT]; /* 0: the default */
  uint64_t clock_started;       /* 0: each call has its own clock */
  uint32_t threads;
  shacl_engine engine;
  shacl_warning_fn *on_warning;
  void *warning_user;
  bool folds_warnings;
  shacl_progress_fn *on_progress;
  void *progress_user;
  shacl_slow_fn *on_slow;
  void *slow_user;
  shacl_file_fn *on_file;
  void *file_user;
  struct shacl_stats *stats;
  struct context_library *jsonld; /* has a lock for what calls change in it */
  atomic_bool cancelled;
};

/* These accept NULL, and resolve the defaults. */
uint64_t context_limit(const shacl_context *context, shacl_limit limit);
uint32_t context_threads(const shacl_context *context);
shacl_engine context_engine(const shacl_context *context);

/* Before a load reads a file or a folder, or asks whether there is one. Accepts NULL. */
static inline void context_announce_file(const shacl_context *context, const char *path) {
  if (context && context->on_file) context->on_file(context->file_user, path);
}

/* Monotonic. */
uint64_t clock_nanoseconds(void);

#endif
