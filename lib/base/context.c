#include "base/context.h"

#include <sched.h>
#include <time.h>
#include <unistd.h>

static uint64_t default_memory_limit(void) {
  const long pages = sysconf(_SC_PHYS_PAGES);
  const long page_size = sysconf(_SC_PAGESIZE);
  if (pages <= 0 || page_size <= 0) return SHACL_UNLIMITED;
  return (uint64_t)pages * (uint64_t)page_size / 100 * DEFAULT_MAX_MEMORY_PERCENT;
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
