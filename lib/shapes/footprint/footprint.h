/* A footprint is everything in the default graph that checking one focus node can read. It may be too large,
 * but never too small.
 *
 * It is an automaton. Each state stands for some nodes: FOCUS_NODE for the focus node, and any other for
 * those that its steps lead to. A step reads the triples that have a node of its source at one end.
 *
 * Example. [ sh:path ex:after ; sh:class ex:Marked ] gives
 *
 *   FOCUS_NODE --ex:after--> 2 --rdf:type--> 3 --rdfs:subClassOf--> 3
 *
 * so the new triple "ex:b a ex:Marked" can matter only to the nodes that are ex:after ex:b.
 *
 * ANY_NODE stands for all nodes. The steps from it are the global part: patterns that no shared variable
 * joins to the focus node. Such a step may start at a constant and lead on to states of its own. That is a
 * last resort, so "?other a ex:Person" only tests the nodes that were reached in another way. */
#ifndef SHAPES_FOOTPRINT_FOOTPRINT_H
#define SHAPES_FOOTPRINT_FOOTPRINT_H

#include "rdf/paths/links.h"
#include "shapes/shapes.h"

enum { FOCUS_NODE, ANY_NODE };

/* Its terms have the shapes' ids. */
typedef struct {
  uint32_t source, target; /* ANY_NODE as the target: nothing goes on from there */
  bool is_free;            /* it reads nothing, and stays at its node */
  bool is_ignored;         /* for the owner to set, if new triples here do not concern it */
  bool is_global;          /* the focus node has no bearing on the nodes of its source */
  bool has_far;
  bool is_of_closure; /* it follows a link of one of the footprint's closures */
  side from;
  term predicate, far_end; /* NO_TERM: any */
  term near_end;           /* for a step from ANY_NODE: the one node that it starts at, or NO_TERM */
  /* For a step from ANY_NODE by any predicate: unless 0, one more than the state whose nodes the predicates
   * are. A walk that takes no notice of this is only wider. */
  uint32_t predicates_in;
  uint32_t far;          /* if `has_far`: the state of the other end, which the step only tests */
  uint32_t next_arrival; /* another step to the same target, numbered from 1 */
} footprint_step;

/* A query's path that repeats single links, such as (ex:a|^ex:b)*. It has steps like any other, but the query
 * sees only which pairs of nodes it joins, and most changes to its links leave most of those as they were. */
typedef struct {
  link_set links; /* as they lead away from the near end */
  bool is_reflexive;
  uint32_t near, loop; /* the states of that end, and of the nodes that links are followed from */
  /* What is known of the far end, in every solution that matters. */
  uint32_t far;    /* its state, or ANY_NODE */
  term far_end;    /* it is this constant, unless NO_TERM */
  path_link guard; /* it has such a triple, unless the predicate is NO_TERM */
} footprint_closure;

/* All zero is one that has not been found yet. */
typedef struct {
  VEC(footprint_step) steps;
  VEC(footprint_closure) closures;
  id_vec first_arrival; /* by state */
  bool reads_clock;     /* by NOW() */
  bool reads_graphs;    /* by GRAPH */
} footprint;

/* Free `out` even if these fail. */
MUST_CHECK shacl_status footprint_of_shapes(task *task, const shape_vec *shapes, footprint *out);
/* That of the solutions in which `focus` is the focus node. It is pre-bound, or else a pivot. */
MUST_CHECK shacl_status footprint_of_query(task *task, const query *query, slot focus, footprint *out);
/* Of a computed target, with its nodes as the focus nodes. Unless it is testable, all of it counts as global.
 */
MUST_CHECK shacl_status footprint_of_target(task *task, const target *target, footprint *out);
/* One that has all of these, and in which states that are reached in the same way are one. */
MUST_CHECK shacl_status footprint_unite(task *task, const footprint *parts, size_t count, footprint *out);
void footprint_free(footprint *footprint);

/* Whether the query's solutions can be found for one value of the variable at a time, by substituting that
 * in its pattern. */
bool slot_is_pivot(const query *query, slot variable);

/* Whether a computed target can be asked about one node at a time. */
bool target_is_testable(const target *target);

/* The triples that a graph has gained after `since`, or else some that it has gained or lost. */
typedef struct {
  const graph *graph;
  term_map map;
  stamp since;
  uint64_t most_steps; /* beyond this many, it is cheaper to take every node as affected */
  const triple_vec *triples;
  const table *class_links; /* as in the run */
  id_set *passed;           /* unless NULL, it gets each node from which the walk went on */
  bool is_complete;         /* of what the footprint reads, `triples` is all that has come or gone */
} graph_change;

/* For a backward walk that should cost little more than checking `nodes` nodes, which is what it saves. */
static inline uint64_t steps_worth_walking(uint64_t nodes) {
  enum { FREE_STEPS = 256, STEPS_PER_NODE = 2 };
  return FREE_STEPS + STEPS_PER_NODE * nodes;
}

/* Walks backwards from the triples of the change, and adds the nodes that could read one as focus nodes. Sets
 * `*all` instead if any node could. The graph after the change is enough to walk in: whatever read a triple
 * that has changed came to the first such one by triples that have not. */
MUST_CHECK shacl_status footprint_find_affected(task *task, const footprint *footprint, graph_change change,
                                                id_set *out, bool *all);

#endif
