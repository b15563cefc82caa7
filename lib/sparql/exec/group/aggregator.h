/* The aggregates of a selection, for any number of groups, which are numbered from 0. */
#ifndef SPARQL_EXEC_GROUP_AGGREGATOR_H
#define SPARQL_EXEC_GROUP_AGGREGATOR_H

#include "sparql/plan/plan.h"

typedef struct aggregator aggregator;

/* It lives in the execution's arena. */
MUST_CHECK shacl_status aggregator_new(execution *execution, const selection *selection, aggregator **out);
/* Accepts NULL. */
void aggregator_release(aggregator *aggregator);
void aggregator_clear(aggregator *aggregator);
/* Adds the variables that it looks at. */
void aggregator_uses(const aggregator *aggregator, slot_set uses);

/* Starts the next group. */
MUST_CHECK shacl_status aggregator_add_group(aggregator *aggregator);
/* Adds the row, as the step `at` sees it. */
MUST_CHECK shacl_status aggregator_add_row(aggregator *aggregator, step *at, uint32_t group);
/* How many values one of the aggregates has counted. */
uint64_t aggregator_count(const aggregator *aggregator, size_t index, uint32_t group);
/* Gives a term for each aggregate. */
MUST_CHECK shacl_status aggregator_conclude(aggregator *aggregator, uint32_t group, term *results);

#endif
