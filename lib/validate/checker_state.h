/* What the parts of a checker share. */
#ifndef VALIDATE_CHECKER_STATE_H
#define VALIDATE_CHECKER_STATE_H

#include "base/stack.h"
#include "rdf/paths/selector.h"
#include "sparql/exec/rule_version.h"
#include "validate/checker.h"
#include "validate/constraints/function_cache.h"
#include "validate/results/findings.h"
#include "validate/verdict.h"

/* How a property shape gets from a focus node to its values. */
typedef struct {
  uint32_t generation; /* the rest holds while this is the checker's */
  side from;
  const table *table; /* for a path of one step, indexed on `from` */
  path_walker *walker;
  path_selector *selector; /* made for the first long walk */
  bool may_skip_listing;   /* none of the shape's constraints needs all values */
  bool is_selecting;
} route;

typedef struct {
  uint32_t generation;
  uint32_t subclass_rows, type_rows; /* the sizes of the tables from which it was made */
  id_set subclasses;                 /* with the class itself */
  uint32_t steps_above;              /* taken before `subclasses` was listed */
  size_t lookups_left;               /* before `instances` pays for itself */
  uint64_t *instances;               /* a bit for each term below `term_count`, or NULL */
  uint32_t term_count;
} class_members;

/* A query can be in use several times over, through functions. */
typedef struct {
  VEC(execution *) all;
  size_t busy;
} execution_pool;

/* The last search for many focus nodes at once, whose plan and tables serve its next share too. */
typedef struct {
  const constraint *constraint;
  rule_version version;
  execution *execution;
  uint32_t pieces;
} shared_search;

struct checker {
  const run *run;
  task *task;
  heap *heap;
  dictionary *terms;
  const graph *graph;
  const term *map;
  uint64_t graph_size;
  uint32_t generation; /* changes whenever the graph has grown */
  bool graph_is_final; /* then a function that reads it gives the same each time too */
  const table *types;
  unsigned allowed;        /* see checker_allow */
  const checker *prepared; /* whose filled caches it may read; may be NULL */
  term unknown_shape;      /* the least that sh:nodeByExpression gave in place of a shape, or NO_TERM */
  struct constraint_cache *caches;

  /* By number. An item is made in `lasting` when it is first needed, so that a run pays for no other. */
  route **routes;
  class_members **classes;
  id_set **sets;
  execution_pool **pools;
  arena lasting;
  VEC(route *) routes_made;
  VEC(class_members *) classes_made;
  VEC(id_set *) sets_made;
  VEC(execution_pool *) pools_made;

  arena scratch; /* terms only, taken and given back like a stack */
  id_set work;   /* for whoever needs a set and calls nobody meanwhile */
  id_set others; /* a second one */
  regex_matcher matcher;
  verdicts verdicts;
  uint32_t open_selections; /* each takes some frames of the C stack */

  bool has_session;
  session session;
  uint64_t call_depth;
  stack_gauge stack;
  uint64_t deepest_call;       /* since the call in progress began */
  uint64_t reading_calls;      /* counts those that may read a graph that can still grow */
  uint64_t unrepeatable_calls; /* counts those that may give another result even on the same graph */
  function_cache function_cache;
  function_cache reading_cache; /* of reading calls, while the graph has this size: */
  uint64_t size_when_read;
  shared_search search;
  term booleans[2];
};

/* A focus node at a shape. */
typedef struct visit {
  const shape *shape;
  term focus;
  uint32_t value_count;
  const term *values;
  findings *out; /* NULL where only the verdict is wanted */
  const shape *named_shape;
  uint32_t depth;
  bool is_unlisted; /* the values are too far or too many: see check_unlisted */
} visit;

/* A node that must conform to a shape, which is given by its number. */
typedef struct {
  term node;
  uint32_t shape;
} inner_check;

typedef struct {
  inner_check *items; /* in the scratch arena */
  uint32_t count;
  bool is_unfit; /* the value fails without any check */
} inner_checks;

/* The predicate of a path of one step, and the side that it starts from. NO_TERM for any other path. */
static inline term path_single_step(const path *step, side *from) {
  for (*from = SUBJECT; step->kind == PATH_INVERSE; step = step->parts.items[0]) *from = other_side(*from);
  return step->kind == PATH_PREDICATE ? step->predicate : NO_TERM;
}

/* checker.c */

/* Forgets what no longer holds, if the graph has grown. */
void checker_refresh(checker *checker);
/* Whether the verdict is costlier to find again than to look up, as it is at a hub for any property shape. */
MUST_CHECK shacl_status checker_is_worth_remembering(checker *checker, term node, const shape *shape,
                                                     bool *is);
/* Fills in the visit's values, in the scratch arena, or else sets `is_unlisted`. */
MUST_CHECK shacl_status checker_find_values(checker *checker, visit *visit);

static inline term *checker_scratch(checker *checker, size_t count) {
  return (term *)(void *)arena_bytes(&checker->scratch, count * sizeof(term));
}

/* The difference between two of these is the number of ticks between them. */
static inline uint64_t checker_ticks(const checker *checker) {
  return checker->task->ticks - checker->task->ticks_left;
}

/* arena_rewind, without a call in the usual case. */
static inline void checker_rewind(checker *checker, arena_mark mark) {
  if (UNLIKELY(checker->scratch.block != mark.block)) arena_rewind(&checker->scratch, mark);
  checker->scratch.next = mark.next;
}

/* constraints/classes.c */

MUST_CHECK shacl_status checker_is_instance(checker *checker, term node, const constraint *class, bool *is);
/* Adds the class and all its subclasses. Any class in `out` must have its own there already. */
MUST_CHECK shacl_status checker_subclasses(checker *checker, term class, id_set *out);

/* constraints/caches.c */

void checker_free_caches(checker *checker);

/* constraints/computed.c */

/* Adds the values of the query's result variable. */
MUST_CHECK shacl_status checker_select(checker *checker, const shape_query *query, const term *arguments,
                                       id_set *out);
/* For a constraint that has a `deactivated_if`. */
MUST_CHECK shacl_status checker_is_deactivated(checker *checker, const constraint *constraint, term focus,
                                               bool *is);
/* checker_find_values, for a shape with sh:values or sh:defaultValue. */
MUST_CHECK shacl_status checker_compute_values(checker *checker, visit *visit);

/* constraints/unique_values.c */

/* Whether checker_shape_targets would list the node. None of the shape's targets may be computed. */
MUST_CHECK shacl_status checker_is_target(checker *checker, const shape *shape, term node, bool *is);

/* Another of the shape's targets with the same values as the node, or NO_TERM. */
MUST_CHECK shacl_status checker_find_twin(checker *checker, const shape *shape, const constraint *constraint,
                                          term node, term *out);
/* Indexes the shape's targets if it needs that, for threads to share. Makes `*prepared` on first need. */
MUST_CHECK shacl_status prepare_unique_values(const run *run, const shape *shape, checker **prepared);

/* constraints/core.c */

/* Notes a fault, of which the caller gives the constraint and the particulars. Like all that check, it
 * returns STATUS_STOP where no further fault is of interest, which without `out` means: it does not conform.
 */
MUST_CHECK shacl_status visit_fault(checker *checker, const visit *visit, finding fault);
/* Whether it has no nested shapes, and judges each value without regard to the others or the focus node. */
bool constraint_tests_each_value(const constraint *constraint);
/* For any constraint without nested shapes. */
MUST_CHECK shacl_status check_constraint(checker *checker, const visit *visit, const constraint *constraint);
/* For one with the trait LISTS_CHECKS. */
MUST_CHECK shacl_status checker_list_inner(checker *checker, const constraint *constraint, term focus,
                                           term value, inner_checks *out);

/* constraints/less_than.c */

/* sh:lessThan or sh:lessThanOrEquals, where `bounds` are the other property's values. It leaves `work` alone.
 */
MUST_CHECK shacl_status check_values_below(checker *checker, const visit *visit, const constraint *constraint,
                                           const term *bounds, size_t count);

/* constraints/sparql.c */

MUST_CHECK shacl_status check_by_query(checker *checker, const visit *visit, const constraint *constraint);
/* Whether one search for many focus nodes finds what pre-binding each would. */
bool constraint_runs_at_once(const constraint *constraint);
/* Runs one of `shares` equal parts of that search. The visit has no focus node. */
MUST_CHECK shacl_status check_all_at_once(checker *checker, const visit *visit, const constraint *constraint,
                                          const id_set *focus_nodes, uint32_t share, uint32_t shares);

/* constraints/unlisted_values.c */

/* Whether all the shape's constraints can be checked that way. */
bool shape_may_skip_listing(const shape *shape, unsigned allowed);
/* Checks a constraint of the visit's shape as far as that needs no values. `*rest` is then a visit with just
 * those that have results, and unless `*is_done` the constraint is still to be checked on it as usual. */
MUST_CHECK shacl_status check_unlisted(checker *checker, const visit *whole, const constraint *constraint,
                                       visit *rest, bool *is_done);
MUST_CHECK shacl_status unlisted_verdict(checker *checker, const visit *whole, bool *conforms);

/* constraints/functions.c */

MUST_CHECK shacl_status checker_run_query(checker *checker, const shape_query *query, const term *arguments,
                                          solution_fn *take, void *context);
/* The run's ids for a query's compiled arguments, in the scratch arena; NULL without memory. */
term *checker_arguments(checker *checker, const shape_query *query, const term *compiled);
function_call_fn checker_call_function;

#endif
