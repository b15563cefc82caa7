/* MIN or MAX over a closure path, grouped by the path's far end, in one pass over the graph:
 *
 *   SELECT ?node (MIN(?value) AS ?least) { ?start ex:value ?value . ?node ex:step* ?start } GROUP BY ?node
 *
 * The walks run in order of value and share what they have visited, so each node gets only its best row. */
#ifndef SPARQL_BEST_FIRST_H
#define SPARQL_BEST_FIRST_H

#include "sparql/plan.h"

typedef struct best_first best_first;

/* If the selection has that form, plans its pattern but for the path, and leaves `chain` as a new one that
 * gets the best rows. Otherwise sets *out to NULL and plans nothing. */
MUST_CHECK shacl_status best_first_plan(chain *chain, const selection *selection, best_first **out);
/* Accepts NULL. */
void best_first_release(best_first *plan);

/* `pattern` is the chain that best_first_plan was given. */
MUST_CHECK shacl_status best_first_run(best_first *plan, step *pattern);

#endif
