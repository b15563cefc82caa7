/* Running a rule's query for all its focus nodes at once, and for just the solutions that new triples allow.
 */
#ifndef SPARQL_EXEC_RULE_VERSION_H
#define SPARQL_EXEC_RULE_VERSION_H

#include "sparql/match/atom.h"

typedef struct {
  /* The values that $this may take. `nodes` is NULL where the pattern binds it to focus nodes in any case. */
  focus_range focus;
  /* 0 for all solutions. Otherwise the number of a linear triple (sparql/algebra/scope.h): the solutions in
   * which it matches a triple newer than `since`, and no linear triple with a lower number does. */
  uint32_t delta;
  stamp since;
  term first_new_term; /* no triple up to `since` has this term or a later one; NO_TERM if unknown */
} rule_version;

/* Plans the search for the solutions that pre-binding $this to each focus node would give. The query's
 * selection must be per solution (sparql/algebra/scope.h), and the first of `arguments` is ignored. The
 * search falls into `*pieces` pieces, the same on every thread, whose solutions in order are those of the
 * whole. */
MUST_CHECK shacl_status execution_plan_version(execution *execution, const term *arguments,
                                               const rule_version *version, uint32_t *pieces);
/* Runs the pieces first <= i < end of the version that was planned last. */
MUST_CHECK shacl_status execution_run_pieces(execution *execution, uint32_t first, uint32_t end,
                                             solution_fn *visit, void *context);
/* The rows that its plans have computed apart so far, which another thread would have to compute again. */
uint64_t execution_rows_kept(const execution *execution);

/* Frees the plans and what they have cached. */
void execution_drop_plans(execution *execution);

#endif
