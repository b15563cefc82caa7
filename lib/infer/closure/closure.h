/* Rules that carry triples along links (infer/closure/form.h), such as { ?x p ?y . ?y p ?z } => { ?x p ?z }.
 *
 * Run as written, that rule finds each triple once for every node in between: cubic work for a chain. But a
 * triple that the rule made is a chain of triples that it did not, so it is enough to extend each triple by
 * those "steps" alone. That takes as many rounds as the longest chain, and they all run within the rule's
 * one evaluation. The triples thus come sooner than they otherwise would, so this is done only where no rule
 * could tell (infer/closure/timing.h). */
#ifndef INFER_CLOSURE_CLOSURE_H
#define INFER_CLOSURE_CLOSURE_H

#include "infer/fixpoint.h"

typedef struct closure closure;

/* Sets state->closure if the rule can be run this way from now on, and that pays. `focus` is NULL where the
 * pattern implies the focus nodes. Otherwise it is not empty, and stays where it is. */
MUST_CHECK shacl_status closure_adopt(fixpoint *fixpoint, rule_state *state, const id_set *focus);
/* Adds to the graph all that the rule alone can infer from it. */
MUST_CHECK shacl_status closure_complete(fixpoint *fixpoint, rule_state *state);
void closure_free(closure *closure);

#endif
