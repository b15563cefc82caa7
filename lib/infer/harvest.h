/* Collects what a rule's solutions make while the graph is frozen. Of equal triples it may drop all but the
 * first, and it may drop those that the graph has, so what the graph gains in the end, and in which order,
 * never varies. */
#ifndef INFER_HARVEST_H
#define INFER_HARVEST_H

#include "sparql/rule_version.h"

/* Triples that one thread has made lately, by their hashes. Solutions that make the same triple tend to be
 * close. */
typedef struct {
  triple *triples; /* NULL until enough have been made to repay it */
  size_t made;
} recent_triples;

typedef struct {
  task *task;
  const query *query;
  const graph *graph;
  dictionary *terms;
  recent_triples *recent;
  row_set *fired; /* NULL unless the query must fire only once for each solution */
  uint64_t room;  /* for new triples, under the limit */
  triple_vec *made;
  derivations *log; /* may be NULL */
  uint32_t rule;

  uint64_t solutions;
  size_t sifted; /* this many of `made` are known to be new and distinct */
  term_vec identity;
} harvest;

/* A solution_fn, whose context is a harvest. */
shacl_status harvest_solution(void *context, const term *row);
/* Sifts `made` if it has grown enough to threaten the triple limit or memory. */
MUST_CHECK shacl_status harvest_keep_small(harvest *harvest);
/* Drops the triples that the graph has. */
MUST_CHECK shacl_status harvest_drop_known(harvest *harvest);
/* Records the solution for a triple that it makes, unless the graph has that triple. */
MUST_CHECK shacl_status record_derivation(derivations *log, const graph *graph, triple made,
                                          const rule_solution *solution);
void harvest_release(harvest *harvest);

#endif
