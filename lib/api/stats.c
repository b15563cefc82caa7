#include "report/stats.h"
#include "api/call.h"
#include "base/platform/fork.h"

#include <stdlib.h>

shacl_status shacl_stats_new(uint64_t flags, shacl_stats **out) {
  if (!out) return SHACL_BAD_ARGUMENT;
  *out = NULL;
  if (flags & ~(uint64_t)SHACL_STATS_PLANS) return SHACL_BAD_ARGUMENT;
  *out = malloc(sizeof **out);
  if (!*out) return SHACL_NO_MEMORY;
  **out = (shacl_stats){.flags = flags, .lock = PTHREAD_MUTEX_INITIALIZER, .strings.heap = &(*out)->heap};
  return SHACL_OK;
}

void shacl_stats_free(shacl_stats *stats) {
  if (!stats) return;
  arena_free(&stats->strings);
  VEC_FREE(&stats->entries);
  hash_free(&stats->by_name);
  (void)pthread_mutex_destroy(&stats->lock);
  free(stats);
}

void shacl_context_set_stats(shacl_context *context, shacl_stats *stats) {
  if (context) context->stats = stats;
}

static shacl_status write_stats(task *task, const shacl_stats *stats, shacl_sink *sink,
                                const shacl_write_options *options) {
  REQUIRE(task, stats);
  REQUIRE(task, sink);
  TRY(call_check_flags(task, options->flags, SHACL_WRITE_COLOUR));
  const bool as_json = options->format && strcmp(options->format, "json") == 0;
  if (options->format && !as_json && strcmp(options->format, "text") != 0) {
    return task_fail(task, SHACL_BAD_ARGUMENT, "statistics have no format \"%s\"; there are text and json",
                     options->format);
  }
  /* The caller's sink may block or call back, which nothing may do under the lock. */
  shacl_sink *draft = sink_new(SINK_MEMORY, "");
  if (!draft) return sink_end_write(task, sink, SHACL_NO_MEMORY);
  pthread_mutex_t *lock = (pthread_mutex_t *)&stats->lock; /* no part of the value */
  fork_safe_lock(lock);
  const shacl_status status = (as_json ? write_stats_json : write_stats_text)(task, stats, draft);
  fork_safe_unlock(lock);
  if (status == SHACL_OK) sink_add(sink, text_span(&draft->buffer));
  sink_free(draft);
  return sink_end_write(task, sink, status);
}

shacl_status shacl_stats_write(const shacl_stats *stats, shacl_sink *sink, const shacl_write_options *options,
                               shacl_error **error) {
  task task;
  shacl_write_options ours;
  shacl_status status = call_begin(&task, options, &ours, sizeof ours);
  if (status == SHACL_OK) status = write_stats(&task, stats, sink, &ours);
  return task_finish(&task, status, error);
}
