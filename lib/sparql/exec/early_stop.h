/* Ends the search of a range join once the rest of it cannot change the group that it feeds. There are two
 * such cases, for a join that comes after all the keys of the grouping are bound:
 *
 *   SELECT ?t (MIN(?u) AS ?next) { ?a ex:at ?t { ?b ex:at ?u } FILTER (?t < ?u) } GROUP BY ?t
 *   SELECT ?t { ?a ex:at ?t { ?b ex:from ?u ; ex:to ?v } FILTER (?u <= ?t && ?t < ?v) }
 *     GROUP BY ?t HAVING (COUNT(*) < 3)
 *
 * In the first, the join gives its solutions in the order of ?u. In the second, the group is lost with its
 * third row. */
#ifndef SPARQL_EXEC_EARLY_STOP_H
#define SPARQL_EXEC_EARLY_STOP_H

#include "sparql/plan/plan.h"

typedef struct {
  struct range_join *join; /* NULL if nothing can stop early */
  const selection *selection;
  const expression *limit; /* the test of HAVING; NULL in the first case */
  size_t counter;          /* the aggregate that it tests */
} early_stop;

/* The variable whose MIN is the only aggregate, or NO_SLOT. */
slot selection_least_of(const selection *selection);

/* `pattern` is the finished chain of the selection's WHERE. */
early_stop early_stop_find(const selection *selection, const step *pattern);
/* To be called when a row has joined its group, with the group's tally for `counter`. */
void early_stop_consider(const early_stop *stop, const execution *execution, uint64_t count);

#endif
