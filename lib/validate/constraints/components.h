/* The check column of shapes/components.def. A function there has one of three types. */
#ifndef VALIDATE_CONSTRAINTS_COMPONENTS_H
#define VALIDATE_CONSTRAINTS_COMPONENTS_H

#include "validate/checker_state.h"

/* Judges one value on its own. */
typedef shacl_status value_test(checker *checker, const constraint *constraint, term value, bool *holds);

/* Judges the values together, and reports with visit_fault. */
typedef shacl_status set_check(checker *checker, const visit *visit, const constraint *constraint);

/* Lists the further checks that one value needs. It leaves them to its caller, so that a recursive shape does
 * not deepen the C stack. */
typedef shacl_status inner_lister(checker *checker, const constraint *constraint, term focus, term value,
                                  inner_checks *out);

/* What a checker keeps for a constraint while the graph stays the same. Each uses the parts that it needs. */
typedef struct constraint_cache {
  uint32_t generation;
  bool is_filled;
  path_walker *walker;
  id_set nodes;
  id_map map;
  row_set pairs;
  hash_table keys;
} constraint_cache;

/* ---- caches.c ---- */

/* By constraint->cache. Number 0 holds the lengths of lists, for all. */
MUST_CHECK shacl_status checker_cache(checker *checker, uint32_t number, constraint_cache **out);

/* ---- core.c ---- */

MUST_CHECK value_test test_member;
/* Room for that many, in the scratch arena. */
static inline inner_check *scratch_checks(checker *checker, size_t count) {
  return (inner_check *)(void *)checker_scratch(checker, 2 * count);
}

/* ---- pairs.c, closed.c, lists.c, reifiers.c, unique_values.c, computed.c ---- */

set_check check_equals, check_shared_values, check_less_than;
set_check check_closed;
set_check check_list_length, check_unique_members;
inner_lister list_members;
set_check check_reified;
inner_lister list_reifiers;
set_check check_unique_values;
inner_lister list_conditions, list_computed_shapes;

#endif
