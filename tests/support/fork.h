/* Children that must not hang, and threads that stay in a callback while the process forks. */
#ifndef TESTS_FORK_H
#define TESTS_FORK_H

#include "support/check.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdbool.h>
#include <sys/wait.h>
#include <unistd.h>

/* Only a deadlock takes this long. */
enum { HANG_SECONDS = 60 };

static inline pid_t start_child(bool (*run)(void *), void *argument) {
  const pid_t child = fork();
  assert_that(child >= 0);
  if (child > 0) return child;
  (void)alarm(HANG_SECONDS);
  _exit(run(argument) ? 0 : 1);
}

static inline bool child_succeeds(pid_t child) {
  int status = -1;
  return waitpid(child, &status, 0) == child && status == 0;
}

typedef struct {
  sem_t entered, forked;
  bool is_over;
} callback_pause;

/* Waits for the forking thread, as a callback into Python waits for the interpreter lock. */
static inline void pause_until_forked(callback_pause *pause) {
  if (pause->is_over) return;
  pause->is_over = true;
  (void)sem_post(&pause->entered);
  (void)sem_wait(&pause->forked);
}

/* Runs `call` on a thread, and `in_child` in a child that is forked while that thread is paused. */
static inline bool child_succeeds_during(callback_pause *pause, void *(*call)(void *),
                                         bool (*in_child)(void *), void *argument) {
  pthread_t thread;
  assert_that(sem_init(&pause->entered, 0, 0) == 0 && sem_init(&pause->forked, 0, 0) == 0);
  (void)alarm(2 * HANG_SECONDS);
  assert_that(pthread_create(&thread, NULL, call, argument) == 0);
  (void)sem_wait(&pause->entered);
  const bool succeeded = child_succeeds(start_child(in_child, argument));
  (void)sem_post(&pause->forked);
  assert_that(pthread_join(thread, NULL) == 0);
  (void)alarm(0);
  return succeeded;
}

#endif
