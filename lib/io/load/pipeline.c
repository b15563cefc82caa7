/* Invariant: added <= parsed <= read <= added + size, and only the parser touches the slots from `parsed` up
 * to `read`. */
#include "io/load/pipeline.h"

#include "base/platform/system.h"

#include <pthread.h>

typedef struct {
  const decoder *decoder;
  const pipeline_stages *stages;
  void *user;
  size_t size, read, parsed, added;
  bool all_read, has_helper, closing;
  pthread_mutex_t lock;
  pthread_cond_t changed;
} pipeline;

static void advance(pipeline *pipeline, size_t *count) {
  (void)pthread_mutex_lock(&pipeline->lock);
  ++*count;
  (void)pthread_mutex_unlock(&pipeline->lock);
  (void)pthread_cond_signal(&pipeline->changed);
}

/* Waits until `*count` is beyond `done`. False if the pipeline closes instead. */
static bool await(pipeline *pipeline, const size_t *count, size_t done) {
  (void)pthread_mutex_lock(&pipeline->lock);
  while (!pipeline->closing && *count == done) (void)pthread_cond_wait(&pipeline->changed, &pipeline->lock);
  const bool is_open = !pipeline->closing;
  (void)pthread_mutex_unlock(&pipeline->lock);
  return is_open;
}

static void *help(void *user) {
  pipeline *pipeline = user;
  for (bool goes_on = true; goes_on && await(pipeline, &pipeline->read, pipeline->parsed);) {
    goes_on = pipeline->stages->parse(pipeline->user, pipeline->parsed % pipeline->size);
    advance(pipeline, &pipeline->parsed);
  }
  return NULL;
}

static shacl_status read_block(pipeline *pipeline) {
  TRY(pipeline->stages->read(pipeline->user, pipeline->read % pipeline->size, pipeline->read == 0));
  pipeline->all_read = pipeline->decoder->ended || pipeline->decoder->failure != SHACL_OK;
  advance(pipeline, &pipeline->read);
  return SHACL_OK;
}

/* A failure to read ahead waits until the blocks before it are done, since they may hold an earlier fault. */
static shacl_status read_and_add(pipeline *pipeline) {
  shacl_status reading = SHACL_OK;
  for (;; ++pipeline->added) {
    while (reading == SHACL_OK && !pipeline->all_read && pipeline->read < pipeline->added + pipeline->size)
      reading = read_block(pipeline);
    if (reading == SHACL_NO_MEMORY || pipeline->added == pipeline->read) return reading;
    const size_t slot = pipeline->added % pipeline->size;
    (void)(pipeline->has_helper ? await(pipeline, &pipeline->parsed, pipeline->added)
                                : pipeline->stages->parse(pipeline->user, slot));
    TRY(pipeline->stages->add(pipeline->user, slot));
  }
}

shacl_status pipeline_run(const decoder *decoder, const pipeline_stages *stages, void *user) {
  pipeline pipeline = {decoder,
                       stages,
                       user,
                       PIPELINE_SLOTS,
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .changed = PTHREAD_COND_INITIALIZER};
  pthread_t helper;
  const bool has_helper = !decoder->ended && context_threads(decoder->source->task->context) > 1 &&
                          thread_start(&helper, help, &pipeline);
  pipeline.has_helper = has_helper;
  if (!has_helper) pipeline.size = 1;
  const shacl_status status = read_and_add(&pipeline);
  (void)pthread_mutex_lock(&pipeline.lock);
  pipeline.closing = true;
  (void)pthread_mutex_unlock(&pipeline.lock);
  (void)pthread_cond_signal(&pipeline.changed);
  if (has_helper) (void)pthread_join(helper, NULL);
  (void)pthread_cond_destroy(&pipeline.changed);
  (void)pthread_mutex_destroy(&pipeline.lock);
  return status;
}
