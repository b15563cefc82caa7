/* Which nodes are validated against which shapes. */
#ifndef VALIDATE_FOCUS_NODES_H
#define VALIDATE_FOCUS_NODES_H

#include "validate/run.h"

typedef struct {
  const shape *shape;
  const id_set *nodes; /* not empty */
  /* Unless NULL, these nodes have been validated before, and it has all that may have results now: the values
   * of their properties, and the shapes with queries. It also has the predicates that have changed since. */
  const id_set *doubted_terms;
} focus_group;

/* All zero is an empty one. */
typedef struct focus_plan {
  VEC(focus_group) groups;
  uint64_t pair_count;
  VEC(id_set *) sets; /* groups with the same target share one */
} focus_plan;

/* Warns where there is nothing to validate. Free the plan even if this fails. */
MUST_CHECK shacl_status focus_plan_make(run *run, const shacl_validate_options *options, focus_plan *out);
void focus_plan_free(focus_plan *plan);

/* Only the warnings of focus_plan_make, for a run whose `pair_count` pairs were found elsewhere. */
MUST_CHECK shacl_status focus_plan_warn(run *run, uint64_t pair_count);

#endif
