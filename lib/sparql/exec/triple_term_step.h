/* Matches a triple term that has variables, at an end of a triple pattern or a path. To the matcher the term
 * is a plain variable. One step ties that variable to the term's parts, and can run on either side of the
 * match: after it, it takes apart what was matched; before it, it looks up the terms that have the known
 * parts, so that the match starts from a known end. */
#ifndef SPARQL_EXEC_TRIPLE_TERM_STEP_H
#define SPARQL_EXEC_TRIPLE_TERM_STEP_H

#include "sparql/plan/plan.h"

/* Lowers `*rows`, from plan_estimate_plainly, where known parts of a triple term narrow the search. */
MUST_CHECK shacl_status triple_terms_estimate(const execution *execution, const known_bindings *known,
                                              const element *element, double *rows);

/* Plans a triple or path: the steps for its triple terms, if it has any, around those of `plan_atom`. */
typedef shacl_status atom_planner(chain *chain, const element *element);
MUST_CHECK shacl_status triple_terms_plan(chain *chain, const element *element, atom_planner *plan_atom);

MUST_CHECK shacl_status step_run_triple_term(step *step);

/* The value of a variable that the step must find as a subject or object inside a triple term, or NO_TERM. */
term triple_terms_needed_node(const step *step);

#endif
