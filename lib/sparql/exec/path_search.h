/* Follows a closure path only until the rest of the chain has a solution, where no more is asked:
 *
 *   EXISTS { $this ex:after* ?start . ?start a ex:Start }
 *
 * A node leads to a solution if it is one, or if one step away is a node that does. That does not depend on
 * where the search began, so searches along one chain share what they have learnt. */
#ifndef SPARQL_EXEC_PATH_SEARCH_H
#define SPARQL_EXEC_PATH_SEARCH_H

#include "sparql/plan/plan.h"

/* Whether the element is a closure with one end known and the other free, and if so which is known. */
bool path_search_fits(const chain *chain, const element *element, side *from);
/* The chain must end in yield_stop. `later` is what its rest looks at; it is changed. */
MUST_CHECK shacl_status plan_path_search(chain *chain, const element *element, side from, slot_set later);
MUST_CHECK shacl_status step_run_path_search(step *step);
const element *path_search_element(const struct path_search *search);
/* Accepts NULL. */
void path_search_release(struct path_search *search);

#endif
