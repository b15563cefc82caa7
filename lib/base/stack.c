#include "base/stack.h"

#include "base/platform/system.h"

enum {
  UNWATCHED_BYTES = 32 * 1024, /* asking the system reads a file, for the main thread */
  RESERVE_BYTES = 256 * 1024   /* for a query of MAX_QUERY_PARTS */
};

bool stack_is_low(stack_gauge *gauge) {
  const uintptr_t here = (uintptr_t)__builtin_frame_address(0);
  if (here > gauge->start) gauge->start = here;
  if (gauge->start - here < UNWATCHED_BYTES) return false;
  if (!gauge->asked) gauge->bottom = thread_stack_bottom();
  gauge->asked = true;
  /* On a coroutine's stack, the difference is huge or wraps round. */
  return here - gauge->bottom < RESERVE_BYTES;
}
