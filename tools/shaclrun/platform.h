/* What the command does differently on glibc, musl and macOS. */
#ifndef SHACLRUN_PLATFORM_H
#define SHACLRUN_PLATFORM_H

#include <pthread.h>
#include <stdbool.h>
#include <sys/stat.h>

/* Starts a thread with stack enough to call the library. False if it cannot. */
static inline bool start_thread(pthread_t *thread, void *(*run)(void *), void *argument) {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) return false;
#ifndef __GLIBC__ /* which follows ulimit -s, where musl gives 128 KB and macOS 512 KB */
  (void)pthread_attr_setstacksize(&attributes, 8 << 20);
#endif
  const bool started = pthread_create(thread, &attributes, run, argument) == 0;
  (void)pthread_attr_destroy(&attributes);
  return started;
}

#ifdef __APPLE__
#define TIME_OF(facts, letter) ((facts)->st_##letter##timespec)
#else
#define TIME_OF(facts, letter) ((facts)->st_##letter##tim)
#endif

static inline struct timespec modification_time(const struct stat *facts) {
  return TIME_OF(facts, m);
}

static inline struct timespec status_change_time(const struct stat *facts) {
  return TIME_OF(facts, c);
}

#endif
