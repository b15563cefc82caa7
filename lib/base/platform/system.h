/* The calls that differ between glibc, musl and macOS. Outside this folder the library keeps to POSIX. */
#ifndef BASE_PLATFORM_SYSTEM_H
#define BASE_PLATFORM_SYSTEM_H

#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>

/* Gives the thread a stack as large as a main thread's usually is. False if it cannot start. */
bool thread_start(pthread_t *thread, void *(*run)(void *), void *argument);
/* The lowest address of the calling thread's stack, or 0 if the system does not say. */
uintptr_t thread_stack_bottom(void);
/* Takes a pending signal of the set, which the thread has blocked, so that it is never delivered. */
void discard_pending_signal(const sigset_t *signals);

/* Whether the system can grow mapped pages without copying them. Only then can these be called. */
#ifdef __linux__
enum { CAN_REMAP_PAGES = true };
#else
enum { CAN_REMAP_PAGES = false };
#endif
/* Grows `old`, or maps anew if that is NULL. New pages are zero, and huge if possible. NULL on failure. */
void *pages_map(void *old, size_t old_bytes, size_t bytes);
void pages_unmap(void *pages, size_t bytes);

/* At most 256 bytes. */
bool random_fill(void *out, size_t bytes);
struct timespec file_change_time(const struct stat *facts);
/* In English, whatever the host's locale. False without memory. */
bool describe_errno(int number, char *out, size_t room);
/* Calls `run` with the thread's character set changed to UTF-8, where the system has such a locale. */
void run_in_utf8_locale(void (*run)(void *), void *argument);
/* A function that is already loaded, as the shared object that holds the address `caller` would find it. */
void *find_loaded_function(const void *caller, const char *name);

#endif
