/* GROUP BY, through a hash of the keys. Groups come in the order in which their keys are first bound. */
#ifndef SPARQL_EXEC_GROUP_GROUP_BY_H
#define SPARQL_EXEC_GROUP_GROUP_BY_H

#include "sparql/plan/plan.h"

/* It lives in the execution's arena. `keys` holds the variables of the keys, and `best` may be NULL. */
MUST_CHECK shacl_status grouping_new(execution *execution, const selection *selection, slot_set keys,
                                     best_rows *best, grouping **out);
/* Accepts NULL. */
void grouping_release(grouping *grouping);

/* Puts off the rest of the chain (deferred.h) if groups could then share it or end early. `later` is what
 * that rest looks at; it is changed. `pending` is what it may bind, of which each key must be known or maybe
 * known already. */
MUST_CHECK shacl_status grouping_try_to_defer(grouping *grouping, chain *chain, slot_set later,
                                              slot_set pending, bool *done);
/* Ends the chain with the step that takes its rows. */
MUST_CHECK shacl_status grouping_end_chain(grouping *grouping, chain *chain);

/* `run_pattern` may be called twice. */
MUST_CHECK shacl_status grouping_collect(grouping *grouping, shacl_status (*run_pattern)(void *context),
                                         void *context);
/* Runs `next` once for each group, with its keys and aggregates bound. */
MUST_CHECK shacl_status grouping_finish(grouping *grouping, step *next);

#endif
