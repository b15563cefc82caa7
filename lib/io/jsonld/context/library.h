/* What a shacl_context knows of JSON-LD contexts: where copies of them are, and those that were processed.
 * A reader borrows a cache for one document and has it to itself, so using one takes no lock. There are as
 * many caches as there have been readers at one time. */
#ifndef IO_JSONLD_CONTEXT_LIBRARY_H
#define IO_JSONLD_CONTEXT_LIBRARY_H

#include "base/task.h"
#include "io/jsonld/context/active_context.h"

#include <pthread.h>

/* A document that holds a context. */
typedef struct context_file {
  span url;             /* by which it was asked for */
  span base;            /* for the references in it */
  const char *name;     /* for messages: its path, or else its URL */
  uint64_t fingerprint; /* of its content */
  const json_node *context;
  uint64_t found_in;      /* the serial of the last document for which its URL led here */
  uint64_t named_edition; /* if it was found in a folder by its name, the library's edition then; else 0 */
} context_file;

typedef struct context_cache {
  struct context_cache *next;
  heap heap;
  uint64_t serial; /* of the document that is being read */
  arena file_arena;
  VEC(context_file *) files;
  arena arena; /* of contexts, and how each was derived */
  active_context initial;
  VEC(struct derivation *) derivations;
  hash_table positions;
} context_cache;

typedef struct {
  const char *url;
  const char *path; /* NULL where `content` is the copy */
  span content;
} context_copy;

typedef struct context_library {
  heap heap;
  arena arena;
  VEC(context_copy) copies;
  VEC(const char *) paths; /* folders, files and catalogs to search */
  uint64_t edition;        /* counts the changes to those two, from 1 */
  pthread_mutex_t lock;    /* guards `idle` */
  context_cache *idle;
} context_library;

/* NULL without memory. */
context_library *context_library_new(void);
void context_library_free(context_library *library);
/* These copy their arguments. */
MUST_CHECK shacl_status context_library_add_copy(context_library *library, context_copy copy);
MUST_CHECK shacl_status context_library_add_path(context_library *library, const char *path);
/* Forgets the copies and the paths. The caches stay, as all that they hold is checked before it is used. */
void context_library_clear(context_library *library);

/* The cache may grow by what the task has left of its memory limit. NULL without memory. */
context_cache *context_cache_borrow(task *task);
/* Accepts NULL. */
void context_cache_return(task *task, context_cache *cache);
/* Frees all active contexts, and keeps the files. */
void context_cache_forget(context_cache *cache);

#endif
