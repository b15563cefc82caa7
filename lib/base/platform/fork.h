/* A child of fork() has only the thread that forked, so a lock that another thread held stays locked in it,
 * over something half done. Hence every lock that a child can reach is one of two kinds:
 * - It is held only while forks are blocked. That goes for the locks inside other libraries too.
 * - It is a callback_lock, which tells the child that its holder is gone.
 * Invariant: while a thread blocks forks, it neither runs the host's code nor waits for input or output. The
 * forking thread may hold what those need, such as Python's interpreter lock. */
#ifndef BASE_PLATFORM_FORK_H
#define BASE_PLATFORM_FORK_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

/* Between these, a fork in another thread waits. Any number of threads may block forks, and pairs nest. */
void block_forks(void);
void unblock_forks(void);

/* For a function of ours that a library calls back: undoes this thread's blocks, if any, until the result is
 * given to restore_fork_blocks. */
unsigned lift_fork_blocks(void);
void restore_fork_blocks(unsigned lifted);

/* Forks are blocked while the mutex is held. */
void fork_safe_lock(pthread_mutex_t *mutex);
void fork_safe_unlock(pthread_mutex_t *mutex);

/* How many forks lie between the process that loaded the library and this one. */
unsigned fork_generation(void);

/* A mutex that may be held while the host's callbacks run. */
typedef struct {
  pthread_mutex_t mutex;
  atomic_uint generation; /* in which the mutex was last known to be usable */
  bool lost_holder;
} callback_lock;

void callback_lock_init(callback_lock *lock);
/* False, once, if a fork left the last holder behind. What it guards must then be abandoned, not freed. */
bool callback_lock_take(callback_lock *lock);
void callback_lock_release(callback_lock *lock);

#endif
