/* One thread's part in one call of the API: its memory, limits, clock and failure.
 * A function that fails records why with task_fail and returns the status. Only SHACL_NO_MEMORY needs no
 * record. */
#ifndef BASE_TASK_H
#define BASE_TASK_H

#include "base/warnings.h"

#include <pthread.h>

/* A shape, rule or query that is being worked on. It is named only if it turns out to be slow. All zero is
 * none. */
typedef struct activity {
  const void *subject, *context; /* they last as long as the call */
  place (*name)(text *out, const struct activity *activity);
} activity;

/* Finds the activity that takes most of a thread's time, by a running majority vote: time spent in it adds to
 * its lead, and time spent elsewhere takes from that. So a rule is found although it runs in short passes. */
typedef struct {
  activity leader;
  uint64_t lead, last_vote; /* in nanoseconds */
} activity_vote;

/* Where workers tell the calling thread of a slow activity. */
typedef struct {
  pthread_mutex_t lock;
  activity slow;
} activity_board;

typedef struct task {
  heap *heap;
  const shacl_context *context; /* may be NULL */
  uint64_t limits[LIMIT_COUNT];
  shacl_error *error;
  shacl_warning_fn *on_warning; /* that of the context, unless the call replaces it; may be NULL */
  void *warning_user;
  bool folds_warnings; /* the handler then gets them when the call ends */
  warning_list warnings;

  /* For the progress handler; whoever does the work keeps them roughly current. */
  const char *phase;
  uint64_t done, total;
  activity activity;
  activity_vote vote;
  activity_board *board; /* NULL unless it is one of several workers */
  const void *posted;    /* the subject that it has put there */

  uint64_t deadline, next_progress; /* by clock_nanoseconds */
  uint32_t ticks_left;
  uint64_t ticks; /* a measure of the work so far, as of the last poll; that of finished workers included */
  bool is_worker; /* must not call the user's handlers */
  atomic_bool *abandon; /* set once a fellow worker has failed */
  heap own_heap;
} task;

/* Until task_use_heap, blocks come from a heap of the task's own and must be freed before task_finish. */
void task_start(task *task, const shacl_context *context);
/* Allocates from `heap` from now on, under the memory limit less what the call's inputs already hold. */
void task_use_heap(task *task, heap *heap, size_t held_by_inputs);
/* Lifts the heap's limit, gives the error to `error` (which may be NULL) and returns the final status.
 * The heap must still exist: free a half-made result after this call, not before. */
shacl_status task_finish(task *task, shacl_status status, shacl_error **error);

/* Record a failure and return `status`. */
shacl_status task_fail(task *task, shacl_status status, const char *format, ...) PRINTF_LIKE(3);
shacl_status task_fail_at(task *task, shacl_status status, place place, const char *format, ...)
    PRINTF_LIKE(4);
/* Fails with SHACL_LIMIT, naming the limit and its value. */
shacl_status task_fail_limit(task *task, shacl_limit limit);
/* Turns SHACL_NO_MEMORY into SHACL_LIMIT where the memory limit was the cause, and lifts that limit. */
shacl_status task_settle(task *task, shacl_status status);

/* Puts "text: " before the message of a recorded failure, and `place` in it if it has no file yet.
 * Returns `status`, which it also gives the error; does nothing else for SHACL_OK or SHACL_NO_MEMORY. */
shacl_status task_locate_failure(task *task, shacl_status status, place place, const char *format, ...)
    PRINTF_LIKE(4);
/* Likewise, but adds further lines after the message. */
shacl_status task_append(task *task, shacl_status status, span lines);

/* Passes a warning to the user's handler, unless this call gave the same message before. Those of
 * workers wait until all have finished, and then come in the order of their text. */
MUST_CHECK shacl_status task_warn(task *task, place place, const char *format, ...) PRINTF_LIKE(3);
/* The same, saying what it is about. Unless it names a family, warnings with a subject and the same `format`
 * make one. */
MUST_CHECK shacl_status task_warn_about(task *task, warning_info about, place place, const char *format, ...)
    PRINTF_LIKE(4);
/* The same for one that is made already. It stays the caller's. */
MUST_CHECK shacl_status task_pass_warning(task *task, const shacl_error *warning);

/* Looks at the clock and for cancellation now. The failure at the time limit names the task's activity. */
MUST_CHECK shacl_status task_poll(task *task);
/* Only calls the progress handlers, if they are due. */
void task_report_progress(task *task, uint64_t now);
/* For a worker that has finished: takes its activity off the board. */
void task_withdraw_activity(task *task);

enum { TICKS_PER_POLL = 2048 };

/* Grows by one with each task_tick. */
static inline uint64_t task_steps(const task *task) {
  return task->ticks + TICKS_PER_POLL - task->ticks_left;
}

/* Call in every loop that input can make long; it polls once in a few thousand calls. */
MUST_CHECK static inline shacl_status task_tick(task *task) {
  return UNLIKELY(--task->ticks_left == 0) ? task_poll(task) : SHACL_OK;
}

#endif
