/* How each inferred triple came about: the first solution of a rule that made it.
 * Invariant: a triple is recorded after every inferred triple that its solution matched, so proofs cannot
 * loop. */
#ifndef RDF_STORE_DERIVATIONS_H
#define RDF_STORE_DERIVATIONS_H

#include "base/row_set.h"
#include "rdf/store/graph.h"

/* Further solutions of the same rule that a firing rests on, such as the edges of a cycle. Each of the two
 * lists is a position in `firings` + 1, or 0, and goes on by that firing's first list. */
typedef struct {
  uint32_t lists[2];
} support;

typedef struct {
  uint32_t rule;
  stamp horizon;     /* the last batch that the rule could see */
  size_t first_cell; /* of its solution, indexed by slot */
  support support;
} firing;

typedef struct derivations {
  heap *heap;
  row_set triples;
  id_vec firing_of; /* by the position in `triples` */
  VEC(firing) firings;
  term_vec cells;
  /* The graph as it stood before each removal of triples, and the tables that those replaced. An era only
   * borrows its tables. */
  VEC(graph *) eras;
  VEC(table *) retired;
  int64_t now; /* what NOW() gave */
  void *rules; /* what the rules' numbers refer to */
  void (*release_rules)(void *rules);
} derivations;

typedef struct {
  uint32_t rule;
  stamp horizon;
  const term *row;
  size_t width;
  support support;
} rule_solution;

/* Records a solution that makes no triple. `*list` is for the support of others. */
MUST_CHECK shacl_status derivations_add_support(derivations *log, const rule_solution *solution,
                                                uint32_t *list);

/* Does nothing for a triple that is recorded already. */
MUST_CHECK shacl_status derivations_add(derivations *log, triple made, const rule_solution *solution);

/* The triple's place in the order of recording, or NOT_FOUND. `log` may be NULL. */
uint32_t derivations_position(const derivations *log, triple made);

/* Call it before triples are removed from the graph, and give later firings a later horizon. */
MUST_CHECK shacl_status derivations_end_era(derivations *log, const graph *triples);
/* The graph that a firing with this horizon saw, or NULL if nothing was removed since. */
const graph *derivations_era(const derivations *log, stamp horizon);

/* Accepts NULL. */
void derivations_free(derivations *log);

#endif
