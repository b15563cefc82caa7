/* Which of a rule's focus nodes the triples since its last run can concern (shapes/footprint/footprint.h). */
#ifndef INFER_AFFECTED_NODES_H
#define INFER_AFFECTED_NODES_H

#include "infer/fixpoint.h"

/* Each leaves in fixpoint->affected some nodes, not all of them focus nodes, or else sets `*all`. */

/* Those for which the verdict on its conditions may have changed. */
MUST_CHECK shacl_status find_affected_by_conditions(fixpoint *fixpoint, rule_state *state, bool *all);
/* Those that may have new solutions for which no version looks: by a path, an EXISTS or a function.
 * They are values of state->pivot, which is $this unless the rule ignores that. */
MUST_CHECK shacl_status find_affected_by_pattern(fixpoint *fixpoint, rule_state *state, bool *all);

/* Of a step of the rule's pattern. The versions see to the linear triples, and a triple that is only negated
 * adds no solution. */
bool step_may_enable(const rule *rule, const footprint_step *step);

/* Then every focus node gives the same triples, and one will do. The planner sees this too, but not where it
 * must bind every variable for an explanation, nor under a LIMIT, where each focus node is a query of its
 * own. */
bool query_ignores_this(const query *query);

#endif
