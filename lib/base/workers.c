#include "base/workers.h"

#include "base/platform/system.h"

#include <stdlib.h>
#include <time.h>

struct job_queue {
  worker_fn *work;
  void *shared;
  size_t jobs;
  atomic_size_t next_job;
  atomic_bool failed;
  activity_board board;
  pthread_mutex_t lock; /* guards `finished` */
  pthread_cond_t one_finished;
  uint32_t finished;
};

typedef struct {
  job_queue *queue;
  task task;
  pthread_t thread;
  shacl_status status;
  bool failed_first;
} worker;

bool job_queue_next(job_queue *queue, size_t *job) {
  *job = atomic_fetch_add(&queue->next_job, 1);
  return *job < queue->jobs && !atomic_load(&queue->failed);
}

static void *run_worker(void *argument) {
  worker *self = argument;
  self->status = self->queue->work(self->queue->shared, &self->task, self->queue);
  self->failed_first = self->status != SHACL_OK && !atomic_exchange(&self->queue->failed, true);
  task_withdraw_activity(&self->task);
  (void)pthread_mutex_lock(&self->queue->lock);
  ++self->queue->finished;
  (void)pthread_mutex_unlock(&self->queue->lock);
  (void)pthread_cond_signal(&self->queue->one_finished);
  return NULL;
}

static void enlist(worker *worker, job_queue *queue, const task *parent, bool is_caller) {
  worker->queue = queue;
  worker->task = (task){.heap = parent->heap,
                        .context = parent->context,
                        .phase = parent->phase,
                        .done = parent->done,
                        .total = parent->total,
                        .activity = parent->activity,
                        .vote = parent->vote,
                        .board = &queue->board,
                        .deadline = parent->deadline,
                        .next_progress = parent->next_progress,
                        .ticks_left = 1,
                        .is_worker = !is_caller || parent->is_worker,
                        .abandon = &queue->failed};
  memcpy(worker->task.limits, parent->limits, sizeof parent->limits);
}

static int compare_texts(const void *left, const void *right) {
  return strcmp((*(shacl_error *const *)left)->text, (*(shacl_error *const *)right)->text);
}

/* Sorted, so that it does not show which worker gave which. */
static shacl_status pass_on_warnings(task *task, worker *workers, uint32_t count) {
  warning_list *merged = &workers[0].task.warnings;
  for (uint32_t i = 1; i < count; ++i) {
    const warning_list *own = &workers[i].task.warnings;
    for (size_t k = 0; k < own->all.count; ++k)
      TRY(warning_list_add(&workers[0].task.own_heap, merged, own->all.items[k]));
  }
  if (merged->all.count > 0)
    qsort(merged->all.items, merged->all.count, sizeof(shacl_error *), compare_texts);
  for (size_t i = 0; i < merged->all.count; ++i) TRY(task_pass_warning(task, merged->all.items[i]));
  return SHACL_OK;
}

static bool all_finish_soon(job_queue *queue, uint32_t workers) {
  enum { PATIENCE = 50000000, SECOND = 1000000000 };
  struct timespec until;
  (void)clock_gettime(CLOCK_REALTIME, &until);
  until.tv_sec += (until.tv_nsec + PATIENCE) / SECOND;
  until.tv_nsec = (until.tv_nsec + PATIENCE) % SECOND;
  (void)pthread_mutex_lock(&queue->lock);
  for (int timed_out = 0; !timed_out && queue->finished < workers;)
    timed_out = pthread_cond_timedwait(&queue->one_finished, &queue->lock, &until);
  const bool finished = queue->finished == workers;
  (void)pthread_mutex_unlock(&queue->lock);
  return finished;
}

/* The calling thread has run out of jobs, but must still tell of the others' progress. */
static void wait_for_others(job_queue *queue, worker *workers, uint32_t count) {
  task *caller = &workers[0].task;
  while (caller->context && caller->context->on_progress && !all_finish_soon(queue, count))
    task_report_progress(caller, clock_nanoseconds());
  for (uint32_t i = 1; i < count; ++i) (void)pthread_join(workers[i].thread, NULL);
  (void)pthread_cond_destroy(&queue->one_finished);
}

static bool ran_out_of_time(const worker *worker) {
  return worker->status == SHACL_LIMIT && worker->task.vote.last_vote > worker->task.deadline;
}

/* The first to fail, or NULL. At the time limit, the one that has been longest in one activity. */
static worker *find_culprit(worker *workers, uint32_t count) {
  worker *culprit = NULL;
  for (uint32_t i = 0; i < count; ++i) {
    if (workers[i].failed_first) culprit = &workers[i];
  }
  for (uint32_t i = 0; i < count && culprit && ran_out_of_time(culprit); ++i) {
    if (ran_out_of_time(&workers[i]) && workers[i].task.vote.lead > culprit->task.vote.lead)
      culprit = &workers[i];
  }
  return culprit;
}

shacl_status workers_run(task *task, uint32_t threads, size_t jobs, worker_fn *work, void *shared) {
  if (threads > jobs) threads = (uint32_t)jobs;
  if (threads == 0) threads = 1;
  worker *workers = heap_zeroed(task->heap, threads, sizeof *workers);
  if (!workers) return SHACL_NO_MEMORY;
  job_queue queue = {.work = work,
                     .shared = shared,
                     .jobs = jobs,
                     .board.lock = PTHREAD_MUTEX_INITIALIZER,
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .one_finished = PTHREAD_COND_INITIALIZER};
  for (uint32_t i = 0; i < threads; ++i) enlist(&workers[i], &queue, task, i == 0);

  /* A thread that cannot start leaves its jobs to the others. */
  uint32_t started = 1;
  while (started < threads && thread_start(&workers[started].thread, run_worker, &workers[started]))
    ++started;
  run_worker(&workers[0]);
  wait_for_others(&queue, workers, started);

  shacl_status status = SHACL_OK;
  const worker *culprit = find_culprit(workers, started);
  for (uint32_t i = 0; i < started; ++i) {
    if (&workers[i] == culprit) {
      status = workers[i].status;
      error_free(task->error);
      task->error = workers[i].task.error;
    } else {
      error_free(workers[i].task.error);
    }
    task->ticks += workers[i].task.ticks;
  }
  if (status == SHACL_OK) status = pass_on_warnings(task, workers, started);
  for (uint32_t i = 0; i < started; ++i) warning_list_free(&workers[i].task.warnings);
  task->next_progress = workers[0].task.next_progress;
  task->vote = workers[0].task.vote;
  heap_free(workers);
  return status;
}
