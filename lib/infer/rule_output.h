/* Collects what a rule's solutions make while the graph is frozen. Of equal triples it may drop all but the
 * first, and it may drop those that the graph has, so what the graph gains in the end, and in which order,
 * never varies. */
#ifndef INFER_RULE_OUTPUT_H
#define INFER_RULE_OUTPUT_H

#include "sparql/exec/rule_version.h"
#include "validate/run.h"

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
  row_set *fired;          /* NULL unless the query must fire only once for each solution */
  size_t first_repeatable; /* the solutions from here on in `fired` fire as often as they are found */
  uint64_t room;           /* for new triples, under the limit */
  triple_vec *made;
  derivations *log; /* may be NULL */
  uint32_t rule;
  window derived;  /* of the triples that stay only if a rule makes them too, and so do not count as known */
  bool is_default; /* a subject that has a value gets none */
  struct naming *naming; /* NULL unless new nodes are named from their solutions */

  uint64_t solutions;
  size_t deduplicated; /* this many of `made` are known to be new and distinct */
  term_vec identity;
} rule_output;

/* If the run names its blank nodes, that holds for what the rule invents in `session` until the output is
 * released. `position` is the rule's in the schedule; `pass` counts only for a rule that fires anew. */
void rule_output_begin_naming(rule_output *output, const run *run, session *session, uint32_t position,
                              uint64_t pass);

/* Appends to `made` the triples of a solution, and drops none. */
MUST_CHECK shacl_status rule_output_instantiate(const rule_output *output, const term *row);
/* A solution_fn, whose context is a rule_output. */
shacl_status rule_output_take(void *context, const term *row);
/* Deduplicates `made` if it has grown enough to threaten the triple limit or memory. */
MUST_CHECK shacl_status rule_output_compact(rule_output *output);
/* Drops the triples that the graph has. */
MUST_CHECK shacl_status rule_output_drop_known(rule_output *output);
/* Records the solution for a triple that it makes, unless the graph has that triple. */
MUST_CHECK shacl_status record_derivation(derivations *log, const graph *graph, triple made,
                                          const rule_solution *solution);
void rule_output_release(rule_output *output);

#endif
