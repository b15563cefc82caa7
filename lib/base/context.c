#include "base/context.h"

#include "base/platform/resources.h"

#include <time.h>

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
  return limit == SHACL_MAX_MEMORY ? available_memory() / 100 * DEFAULT_MAX_MEMORY_PERCENT : defaults[limit];
}

uint32_t context_threads(const shacl_context *context) {
  const uint64_t threads = context && context->threads != 0 ? context->threads : available_processors();
  return threads < MAX_THREADS ? (uint32_t)threads : MAX_THREADS;
}

shacl_engine context_engine(const shacl_context *context) {
  return context && context->engine != SHACL_ENGINE_DEFAULT ? context->engine : BUILD_DEFAULT_ENGINE;
}

uint64_t clock_nanoseconds(void) {
  struct timespec now = {0};
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}
