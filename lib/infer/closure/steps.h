/* The steps by which a closure extends its triples: enough of the links to reach all that the links reach.
 * Of the n² links in a clique it takes about 2n, and of a hierarchy that is closed already those to the
 * nearest ancestors. */
#ifndef INFER_CLOSURE_STEPS_H
#define INFER_CLOSURE_STEPS_H

#include "base/task.h"
#include "rdf/store/graph.h"

/* With fewer links from a node than this, choosing among them does not pay. */
enum { MANY_LINKS = 16 };

/* All zero is an empty one. */
typedef struct {
  table *table;        /* from its subjects to its objects, whichever way the links point */
  uint32_t links_seen; /* the rows of the links' table that have been dealt with */
  VEC(pair) left_out;
  bool keeps_all;
} step_set;

/* Deals with the new rows of `links`, which lead from their end `from`. Leaves the table indexed. */
MUST_CHECK shacl_status step_set_update(task *task, step_set *steps, const table *links, side from);
/* Takes in the links that were left out, and all later ones. */
MUST_CHECK shacl_status step_set_keep_all(step_set *steps);
void step_set_free(step_set *steps);

static inline shacl_status step_set_add(step_set *steps, term from, term to) {
  return table_add(steps->table, (pair){{from, to}}, 1, 0);
}

#endif
