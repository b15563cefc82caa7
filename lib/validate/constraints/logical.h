/* What the components with nested shapes make of the verdicts on those shapes. */
#ifndef VALIDATE_CONSTRAINTS_LOGICAL_H
#define VALIDATE_CONSTRAINTS_LOGICAL_H

#include "shapes/shapes.h"

static inline bool constraint_is_nested(const constraint *constraint) {
  return constraint_is(constraint, NESTS);
}

static inline bool constraint_is_qualified(const constraint *constraint) {
  return constraint_is(constraint, COUNTS);
}

/* One value against a constraint's shapes, which are asked in their order. */
typedef struct tally {
  uint32_t asked, passed;
} tally;

/* Whether the shapes not yet asked can make no difference. If so, `*holds` says whether the value meets the
 * constraint, or for a qualified one whether it counts. */
static inline bool tally_is_settled(tally tally, const constraint *constraint, bool *holds) {
  const bool complete = tally.asked == constraint->shapes.count;
  switch (constraint->kind) {
  case CONSTRAINT_NOT: *holds = tally.passed == 0; return complete;
  case CONSTRAINT_OR: *holds = tally.passed > 0; return complete || *holds;
  case CONSTRAINT_XONE: *holds = tally.passed == 1; return complete || tally.passed > 1;
  case CONSTRAINT_QUALIFIED_MIN_COUNT:
  case CONSTRAINT_QUALIFIED_MAX_COUNT:
    *holds = tally.passed == 1;
    return complete || (tally.asked > 0 && !*holds);
  default: *holds = tally.passed == tally.asked; return complete || !*holds;
  }
}

static inline bool qualified_count_holds(const constraint *constraint, uint64_t count) {
  return constraint_is(constraint, NEGATES) ? count <= constraint->number : count >= constraint->number;
}

static inline bool shape_is_recursive(const shape *shape) {
  return shape->nesting >= NESTING_RECURSIVE;
}

#endif
