/* GROUP BY and aggregates, through a hash of the keys. Groups come in the order of their first rows. */
#ifndef SPARQL_EXEC_GROUP_BY_H
#define SPARQL_EXEC_GROUP_BY_H

#include "sparql/plan/plan.h"

typedef struct grouping grouping;

/* Ends the chain with a step that sorts its rows into groups. The grouping lives in the execution's arena.
 * `pattern` is the first step of the chain, or NULL. */
MUST_CHECK shacl_status grouping_plan(chain *chain, const selection *selection, const step *pattern,
                                      grouping **out);
/* Accepts NULL. */
void grouping_release(grouping *grouping);

void grouping_clear(grouping *grouping);
/* Runs `next` once for each group, with its keys and aggregates bound. */
MUST_CHECK shacl_status grouping_finish(grouping *grouping, step *next);

#endif
