#include "base/context.h"

#include "base/status.h"

#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

static uint64_t number_in_file(const char *path) {
  char digits[32] = {0};
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return UINT64_MAX;
  const uint64_t number = read(file, digits, sizeof digits - 1) > 0 ? strtoull(digits, NULL, 10) : 0;
  (void)close(file);
  return number > 0 ? number : UINT64_MAX;
}

/* The least of physical memory, a container's share of it, and the address space. */
static uint64_t available_memory(void) {
  const long pages = sysconf(_SC_PHYS_PAGES);
  const long page_size = sysconf(_SC_PAGESIZE);
  struct rlimit addresses = {RLIM_INFINITY};
  (void)getrlimit(RLIMIT_AS, &addresses);
  const uint64_t bounds[] = {pages > 0 && page_size > 0 ? (uint64_t)pages * (uint64_t)page_size : UINT64_MAX,
                             number_in_file("/sys/fs/cgroup/memory.max"),
                             number_in_file("/sys/fs/cgroup/memory/memory.limit_in_bytes"),
                             addresses.rlim_cur};
  uint64_t least = UINT64_MAX;
  for (size_t i = 0; i < COUNT_OF(bounds); ++i) least = bounds[i] < least ? bounds[i] : least;
  return least;
}

static uint64_t default_memory_limit(void) {
  static atomic_uint_least64_t known; /* every call asks, and a small one takes less time than finding out */
  if (atomic_load(&known) == 0) atomic_store(&known, available_memory() / 100 * DEFAULT_MAX_MEMORY_PERCENT);
  return atomic_load(&known);
}

uint64_t context_limit(const shacl_context *context, shacl_limit limit) {
  static const uint64_t defaults[LIMIT_COUNT] = {
      [SHACL_MAX_TRIPLES] = DEFAULT_MAX_TRIPLES,
      [SHACL_MAX_PASSES] = DEFAULT_MAX_PASSES,
      [SHACL_MAX_INVENTING_PASSES] = DEFAULT_MAX_INVENTING_PASSES,
      [SHACL_MAX_MILLISECONDS] = DEFAULT_MAX_MILLISECONDS,
      [SHACL_MAX_NESTING] = DEFAULT_MAX_NESTING,
      [SHACL_MAX_REGEX_STEPS] = DEFAULT_MAX_REGEX_STEPS,
      [SHACL_MAX_DIGITS] = DEFAULT_MAX_DIGITS,
      [SHACL_MAX_INFLATED_BYTES] = DEFAULT_MAX_INFLATED_BYTES,
  };
  if (context && context->limits[limit] != 0) return context->limits[limit];
  return limit == SHACL_MAX_MEMORY ? default_memory_limit() : defaults[limit];
}

uint32_t context_threads(const shacl_context *context) {
  uint32_t threads = context ? context->threads : 0;
  if (threads == 0) {
    cpu_set_t allowed;
    threads = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (uint32_t)CPU_COUNT(&allowed) : 1;
  }
  return threads < MAX_THREADS ? threads : MAX_THREADS;
}

shacl_engine context_engine(const shacl_context *context) {
  return context && context->engine != SHACL_ENGINE_DEFAULT ? context->engine : BUILD_DEFAULT_ENGINE;
}

uint64_t clock_nanoseconds(void) {
  struct timespec now = {0};
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}
