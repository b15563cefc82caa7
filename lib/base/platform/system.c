#include "base/platform/system.h"

#include "base/platform/fork.h"

#include <dlfcn.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#ifdef __APPLE__
#include <sys/random.h>
#include <xlocale.h>
#endif

bool thread_start(pthread_t *thread, void *(*run)(void *), void *argument) {
#ifdef __GLIBC__
  return pthread_create(thread, NULL, run, argument) == 0; /* it follows ulimit -s */
#else
  enum { STACK_BYTES = 8 << 20 }; /* musl would give 128 KB, and macOS 512 KB */
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) return false;
  const bool started = pthread_attr_setstacksize(&attributes, STACK_BYTES) == 0 &&
                       pthread_create(thread, &attributes, run, argument) == 0;
  (void)pthread_attr_destroy(&attributes);
  return started;
#endif
}

uintptr_t thread_stack_bottom(void) {
#if defined(__APPLE__)
  return (uintptr_t)pthread_get_stackaddr_np(pthread_self()) - pthread_get_stacksize_np(pthread_self());
#elif defined(__linux__)
#ifndef __GLIBC__
  if (gettid() == getpid()) return 0; /* musl tells only how far the main thread's stack has grown so far */
#endif
  pthread_attr_t attributes;
  void *bottom = NULL;
  size_t size = 0;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return 0;
  if (pthread_attr_getstack(&attributes, &bottom, &size) != 0) bottom = NULL;
  (void)pthread_attr_destroy(&attributes);
  return (uintptr_t)bottom;
#else
  return 0;
#endif
}

void discard_pending_signal(const sigset_t *signals) {
#ifdef __APPLE__
  sigset_t pending;
  int taken = 0;
  if (sigpending(&pending) == 0 && (pending & *signals) != 0) (void)sigwait(signals, &taken);
#else
  (void)sigtimedwait(signals, NULL, &(struct timespec){0});
#endif
}

void *pages_map(void *old, size_t old_bytes, size_t bytes) {
#ifdef __linux__
  void *pages = old ? mremap(old, old_bytes, bytes, MREMAP_MAYMOVE)
                    : mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) return NULL; /* NOLINT(performance-no-int-to-ptr): the system's own macro */
  (void)madvise(pages, bytes, MADV_HUGEPAGE);
  return pages;
#else
  (void)old;
  (void)old_bytes;
  (void)bytes;
  return NULL;
#endif
}

void pages_unmap(void *pages, size_t bytes) {
  (void)munmap(pages, bytes);
}

bool random_fill(void *out, size_t bytes) {
  return getentropy(out, bytes) == 0;
}

struct timespec file_change_time(const struct stat *facts) {
#ifdef __APPLE__
  return facts->st_ctimespec;
#else
  return facts->st_ctim;
#endif
}

bool describe_errno(int number, char *out, size_t room) {
#ifdef __APPLE__
  (void)strerror_r(number, out, room); /* it does not translate */
  return true;
#else
  block_forks(); /* for the locks of the C library's locales */
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (plain) {
    (void)snprintf(out, room, "%s", strerror_l(number, plain));
    freelocale(plain);
  }
  unblock_forks();
  return plain != (locale_t)0;
#endif
}

void run_in_utf8_locale(void (*run)(void *), void *argument) {
#ifdef __APPLE__
  const char *name = "UTF-8";
#else
  const char *name = "C.UTF-8";
#endif
  block_forks();
  const locale_t utf8 = newlocale(LC_CTYPE_MASK, name, (locale_t)0);
  unblock_forks();
  const locale_t before = utf8 ? uselocale(utf8) : (locale_t)0;
  run(argument);
  if (!utf8) return;
  (void)uselocale(before);
  block_forks();
  freelocale(utf8);
  unblock_forks();
}

/* In the order in which the dynamic linker looks. */
void *find_loaded_function(const void *caller, const char *name) {
  void *found = dlsym(RTLD_DEFAULT, name);
  Dl_info facts;
  if (found || !dladdr(caller, &facts)) return found;
  void *module = dlopen(facts.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
  if (!module) return NULL;
  found = dlsym(module, name);
  (void)dlclose(module);
  return found;
}
