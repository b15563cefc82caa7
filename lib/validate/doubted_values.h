/* Spares a node that was validated before the checks that cannot have changed: most values of a hub, and the
 * queries that read other predicates. `doubted` is as in a focus_group. */
#ifndef VALIDATE_DOUBTED_VALUES_H
#define VALIDATE_DOUBTED_VALUES_H

#include "validate/checker_state.h"

/* Sets `*count` to the number of the visit's values, and fills in those that are doubted, in the scratch
 * arena. Where that would not do for the shape's constraints, or gain little, it only sets `*count` to 0. */
MUST_CHECK shacl_status find_doubted_values(checker *checker, const id_set *doubted, visit *visit,
                                            uint32_t *count);

/* For a constraint of a targeted shape. */
bool query_is_beyond_doubt(const checker *checker, const id_set *doubted, const shape *shape,
                           const constraint *constraint);

static inline bool constraint_only_counts(const constraint *constraint) {
  return constraint->kind == CONSTRAINT_MIN_COUNT || constraint->kind == CONSTRAINT_MAX_COUNT;
}

#endif
