/* How much of the thread's C stack is left, for a recursion whose levels have no fixed size. */
#ifndef BASE_STACK_H
#define BASE_STACK_H

#include "base/status.h"

/* All zero is a new one. For one thread. */
typedef struct {
  bool asked;
  uintptr_t start;  /* of the first frame that was seen */
  uintptr_t bottom; /* 0 if the system does not say */
} stack_gauge;

/* Whether one more query may not fit. Costs next to nothing until the stack has grown far below the first
 * call. */
bool stack_is_low(stack_gauge *gauge);

#endif
