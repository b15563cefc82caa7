#include "base/context.h"

#include "io/jsonld/context/library.h"

#include <stdlib.h>

shacl_status shacl_context_new(shacl_context **out) {
  if (!out) return SHACL_BAD_ARGUMENT;
  *out = calloc(1, sizeof **out);
  if (*out && ((*out)->jsonld = context_library_new())) return SHACL_OK;
  free(*out);
  *out = NULL;
  return SHACL_NO_MEMORY;
}

void shacl_context_free(shacl_context *context) {
  if (context) context_library_free(context->jsonld);
  free(context);
}

shacl_status shacl_context_set_limit(shacl_context *context, shacl_limit limit, uint64_t value) {
  if (!context || (unsigned)limit >= LIMIT_COUNT) return SHACL_BAD_ARGUMENT;
  context->limits[limit] = value;
  return SHACL_OK;
}

uint64_t shacl_context_limit(const shacl_context *context, shacl_limit limit) {
  return (unsigned)limit < LIMIT_COUNT ? context_limit(context, limit) : 0;
}

void shacl_context_start_clock(shacl_context *context) {
  if (context) context->clock_started = clock_nanoseconds();
}

void shacl_context_set_threads(shacl_context *context, uint32_t threads) {
  if (context) context->threads = threads;
}

uint32_t shacl_context_threads(const shacl_context *context) {
  return context_threads(context);
}

shacl_status shacl_context_set_engine(shacl_context *context, shacl_engine engine) {
  if (!context || (unsigned)engine > SHACL_ENGINE_RASQAL) return SHACL_BAD_ARGUMENT;
  context->engine = engine;
  return SHACL_OK;
}

shacl_status shacl_context_add_jsonld_file(shacl_context *context, const char *url, const char *path) {
  if (!context || !url || !path) return SHACL_BAD_ARGUMENT;
  return context_library_add_copy(context->jsonld, (context_copy){url, path});
}

shacl_status shacl_context_add_jsonld_memory(shacl_context *context, const char *url, const void *bytes,
                                             size_t length) {
  if (!context || !url || (!bytes && length > 0)) return SHACL_BAD_ARGUMENT;
  return context_library_add_copy(context->jsonld, (context_copy){url, NULL, {bytes, length}});
}

shacl_status shacl_context_add_jsonld_path(shacl_context *context, const char *path) {
  return context && path ? context_library_add_path(context->jsonld, path) : SHACL_BAD_ARGUMENT;
}

void shacl_context_clear_jsonld(shacl_context *context) {
  if (context) context_library_clear(context->jsonld);
}

void shacl_context_on_warning(shacl_context *context, shacl_warning_fn *handler, void *user) {
  if (!context) return;
  context->on_warning = handler;
  context->warning_user = user;
}

void shacl_context_fold_warnings(shacl_context *context, bool fold) {
  if (context) context->folds_warnings = fold;
}

void shacl_context_on_progress(shacl_context *context, shacl_progress_fn *handler, void *user) {
  if (!context) return;
  context->on_progress = handler;
  context->progress_user = user;
}

void shacl_context_on_slow(shacl_context *context, shacl_slow_fn *handler, void *user) {
  if (!context) return;
  context->on_slow = handler;
  context->slow_user = user;
}

void shacl_context_on_file(shacl_context *context, shacl_file_fn *handler, void *user) {
  if (!context) return;
  context->on_file = handler;
  context->file_user = user;
}

void shacl_context_cancel(shacl_context *context) {
  if (context) atomic_store(&context->cancelled, true);
}

void shacl_context_resume(shacl_context *context) {
  if (context) atomic_store(&context->cancelled, false);
}
