/* The focus nodes of the shapes that have rules, kept up to date from the new triples alone. Shapes with the
 * same targets share a set. Nodes are only appended, so "new since a rule last ran" is a range of
 * positions. */
#ifndef INFER_FOCUS_NODES_H
#define INFER_FOCUS_NODES_H

#include "infer/watch_list.h"
#include "shapes/footprint/footprint.h"
#include "validate/checker.h"

typedef struct {
  uint32_t number;
  const rule *example; /* a rule of a shape with these targets */
  id_set nodes;
  id_set classes; /* the target classes and their subclasses */
  stamp seen;     /* 0 before the first update */
  bool stale;
  id_vec rules; /* to wake when it goes stale */

  /* Only for a set that can shrink: */
  term_vec changes; /* the nodes that have come or gone, in that order */
  footprint footprint;
} focus_set;

/* All zero is empty. */
typedef struct {
  VEC(focus_set *) all;
  hash_table by_targets;
  watch_list readers; /* by the sets' numbers */
} focus_sets;

MUST_CHECK shacl_status focus_sets_find(heap *heap, focus_sets *sets, const rule *rule, focus_set **out);
void focus_sets_free(focus_sets *sets);

/* Does nothing unless the set is stale. */
MUST_CHECK shacl_status focus_set_update(focus_sets *sets, focus_set *set, const run *run, checker *checker);

/* Whether it has a computed target. Positions in its set then do not last. */
bool focus_can_shrink(const rule *rule);

/* Whether the rule's pattern binds $this to focus nodes only, so that it needs no set of them. */
bool focus_is_implied(const rule *rule);

static inline graph_change change_since(const run *run, stamp since, uint64_t nodes) {
  return (graph_change){&run->store->triples, run->map, since, steps_worth_walking(nodes),
                        .class_links = run->class_links};
}

/* Each value of a pivot is a query of its own, which must be planned. */
static inline uint64_t pivots_worth_a_whole_run(const graph *graph) {
  enum { TRIPLES_PER_QUERY = 1024 };
  return graph->size / TRIPLES_PER_QUERY;
}

#endif
