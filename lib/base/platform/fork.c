#include "base/platform/fork.h"

#include <time.h>

static _Thread_local unsigned own_blocks;
static atomic_uint blocking_threads;
static atomic_bool fork_is_waiting;
static pthread_mutex_t forking = PTHREAD_MUTEX_INITIALIZER; /* held from before a fork until after it */
static atomic_uint generation;

/* Each side announces itself before it looks for the other, so they cannot both go ahead. */
static void join_blockers(void) {
  atomic_fetch_add(&blocking_threads, 1);
  if (!atomic_load(&fork_is_waiting)) return;
  atomic_fetch_sub(&blocking_threads, 1);
  (void)pthread_mutex_lock(&forking);
  atomic_fetch_add(&blocking_threads, 1);
  (void)pthread_mutex_unlock(&forking);
}

void block_forks(void) {
  if (own_blocks == 0) join_blockers();
  ++own_blocks;
}

void unblock_forks(void) {
  if (--own_blocks == 0) atomic_fetch_sub(&blocking_threads, 1);
}

unsigned lift_fork_blocks(void) {
  const unsigned lifted = own_blocks;
  own_blocks = 0;
  if (lifted > 0) atomic_fetch_sub(&blocking_threads, 1);
  return lifted;
}

void restore_fork_blocks(unsigned lifted) {
  if (lifted > 0) join_blockers();
  own_blocks = lifted;
}

/* The forking thread has blocks of its own only if it forks in a signal handler. */
static void before_fork(void) {
  static const struct timespec pause = {.tv_nsec = 50000};
  (void)pthread_mutex_lock(&forking);
  atomic_store(&fork_is_waiting, true);
  while (atomic_load(&blocking_threads) > (own_blocks > 0)) (void)nanosleep(&pause, NULL);
}

static void after_fork(void) {
  atomic_store(&fork_is_waiting, false);
  (void)pthread_mutex_unlock(&forking);
}

/* A thread that was about to step back from the waiting fork is still counted. */
static void after_fork_in_child(void) {
  atomic_store(&blocking_threads, own_blocks > 0);
  atomic_fetch_add(&generation, 1);
  after_fork();
}

/* At loading, because a registration on first use could itself be cut in half by a fork. */
__attribute__((constructor)) static void watch_forks(void) {
  (void)pthread_atfork(before_fork, after_fork, after_fork_in_child);
}

void fork_safe_lock(pthread_mutex_t *mutex) {
  block_forks();
  (void)pthread_mutex_lock(mutex);
}

void fork_safe_unlock(pthread_mutex_t *mutex) {
  (void)pthread_mutex_unlock(mutex);
  unblock_forks();
}

unsigned fork_generation(void) {
  return atomic_load(&generation);
}

void callback_lock_init(callback_lock *lock) {
  *lock = (callback_lock){.mutex = PTHREAD_MUTEX_INITIALIZER, .generation = fork_generation()};
}

/* No thread of this process has used the mutex yet, so whoever holds it was left behind. */
static void inherit(callback_lock *lock) {
  static pthread_mutex_t inheriting = PTHREAD_MUTEX_INITIALIZER;
  fork_safe_lock(&inheriting);
  if (atomic_load(&lock->generation) != fork_generation()) {
    if (pthread_mutex_trylock(&lock->mutex) == 0) {
      (void)pthread_mutex_unlock(&lock->mutex);
    } else {
      lock->lost_holder = true;
    }
    lock->mutex = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    atomic_store(&lock->generation, fork_generation());
  }
  fork_safe_unlock(&inheriting);
}

bool callback_lock_take(callback_lock *lock) {
  if (atomic_load(&lock->generation) != fork_generation()) inherit(lock);
  (void)pthread_mutex_lock(&lock->mutex);
  const bool is_intact = !lock->lost_holder;
  lock->lost_holder = false;
  return is_intact;
}

void callback_lock_release(callback_lock *lock) {
  (void)pthread_mutex_unlock(&lock->mutex);
}
