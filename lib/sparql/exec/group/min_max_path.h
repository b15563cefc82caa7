/* MIN or MAX over a closure path, grouped by the path's far end, in one pass over the graph:
 *
 *   SELECT ?node (MIN(?value) AS ?least) { ?start ex:value ?value . ?node ex:step* ?start } GROUP BY ?node
 *
 * The walks run in order of value and share what they have visited, so each node gets only its best row. */
#ifndef SPARQL_EXEC_GROUP_MIN_MAX_PATH_H
#define SPARQL_EXEC_GROUP_MIN_MAX_PATH_H

#include "sparql/plan/plan.h"

typedef struct min_max_path min_max_path;

/* If the selection has that form, plans its pattern but for the path, and leaves `chain` as a new one that
 * gets the best rows. Otherwise sets *out to NULL and plans nothing. */
MUST_CHECK shacl_status min_max_path_plan(chain *chain, const selection *selection, min_max_path **out);
/* Accepts NULL. */
void min_max_path_release(min_max_path *plan);

/* `pattern` is the chain that min_max_path_plan was given. */
MUST_CHECK shacl_status min_max_path_run(min_max_path *plan, step *pattern);

#endif
