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
 * joins to the focus node. A constant is never a state, so "?other a ex:Person" only tests the nodes that
 * were reached in another way. */
#ifndef SHAPES_FOOTPRINT_FOOTPRINT_H
#define SHAPES_FOOTPRINT_FOOTPRINT_H

#include "shapes/shapes.h"

enum { FOCUS_NODE, ANY_NODE };

/* Its terms have the shapes' ids. */
typedef struct {
  uint32_t source, target; /* ANY_NODE as the target: nothing goes on from there */
  bool is_free;            /* it reads nothing, and stays at its node */
  bool is_ignored;         /* for the owner to set, if new triples here do not concern it */
  side from;
  term predicate, far_end; /* NO_TERM: any */
  uint32_t next_arrival;   /* another step to the same target, numbered from 1 */
} footprint_step;

/* All zero is one that has not been found yet. */
typedef struct {
  VEC(footprint_step) steps;
  id_vec first_arrival; /* by state */
} footprint;

/* Free `out` even if these fail. */
MUST_CHECK shacl_status footprint_of_shapes(task *task, const shape_vec *shapes, footprint *out);
/* That of the solutions in which `focus` is the focus node. It is pre-bound, or else a pivot. */
MUST_CHECK shacl_status footprint_of_query(task *task, const query *query, slot focus, footprint *out);
void footprint_free(footprint *footprint);

/* Whether the query's solutions can be found for one value of the variable at a time, by substituting that
 * in its pattern. */
bool slot_is_pivot(const query *query, slot variable);

/* The triples that a graph has gained after `since`. */
typedef struct {
  const graph *graph;
  term_map map;
  stamp since;
  uint64_t most_steps; /* beyond this many, it is cheaper to take every node as affected */
} graph_change;

/* Walks backwards from the new triples, and adds the nodes that could read one as focus nodes. Sets `*all`
 * instead if any node could. */
MUST_CHECK shacl_status footprint_find_affected(task *task, const footprint *footprint, graph_change change,
                                                id_set *out, bool *all);

#endif
