/* Joins a nested group under FILTER(?low <= ?a && ?b <= ?high), where the group binds ?low and ?high and the
 * row has ?a and ?b: the test for periods that overlap, or for a value within a band.
 *
 * Where the group has many solutions for one binding of the variables that it shares with the row, they are
 * kept in an interval tree, so that k rows against k solutions cost k log k and not k squared. The tree only
 * leaves out solutions that the filter would; the filter still runs. */
#ifndef SPARQL_EXEC_RANGE_JOIN_H
#define SPARQL_EXEC_RANGE_JOIN_H

#include "sparql/plan/plan.h"

/* The filter demands low <= most and least <= high. Where only the least `low` is wanted, there need be no
 * `most`. */
typedef struct {
  slot low, most;
  slot least, high;
} range_test;

/* Gives the two variables of `smaller <= greater`, or of a strict or mirrored form of it. */
bool read_comparison(const expression *test, slot *smaller, slot *greater);

/* Whether some of the conditions make such a test of the element. */
bool range_test_find(const chain *chain, const element *element, const condition *conditions, size_t count,
                     range_test *out);
MUST_CHECK shacl_status plan_range_join(chain *chain, const element *element, range_test test);
MUST_CHECK shacl_status step_run_range_join(step *step);
slot range_join_low(const struct range_join *join);
/* Whether a step before the join may bind the variable. */
bool range_join_follows(const struct range_join *join, slot variable);
/* Whether a search of a tree is in progress, and whether the variable was bound when it began. */
bool range_join_is_searching(const struct range_join *join);
bool range_join_began_with(const struct range_join *join, slot variable);
/* These allow that search to leave out its other solutions: all, or those whose
 * `low` is greater than the current one's. */
void range_join_skip_rest(struct range_join *join);
void range_join_skip_greater(struct range_join *join);

/* Accepts NULL. */
void range_join_release(struct range_join *join);

#endif
