/* Which rule can give which other rule work, judged from their text alone. Topics have the shapes' ids. */
#ifndef INFER_RULE_GRAPH_H
#define INFER_RULE_GRAPH_H

#include "infer/watch_list.h"
#include "shapes/shapes.h"

/* Appends all that a rule looks at: in its pattern, targets, conditions and functions, and if `negated` under
 * its negations. The class of a target or of sh:class stands for its subclasses too, so with `subclasses` it
 * counts as every class.
 */
MUST_CHECK shacl_status rule_list_reads(heap *heap, const rule *rule, bool negated, bool subclasses,
                                        topic_vec *out);

/* Appends the topics of which more triples could undo what the rule has inferred. With `suspected`, also
 * those where that is possible but unusual: its guards, and what its functions and SPARQL targets read. */
MUST_CHECK shacl_status rule_list_non_monotone_reads(heap *heap, const rule *rule, bool suspected,
                                                     bool subclasses, topic_vec *out);

static inline const dependencies *rule_dependencies(const rule *rule) {
  return rule->query->query->dependencies;
}

static inline int rule_compare_orders(const rule *left, const rule *right) {
  if (left->shape_order != right->shape_order) return left->shape_order < right->shape_order ? -1 : 1;
  return (left->order > right->order) - (left->order < right->order);
}

static inline int rule_compare_stages(const rule *left, const rule *right) {
  if (left->layer != right->layer) return left->layer < right->layer ? -1 : 1;
  return (left->phase < right->phase) - (left->phase > right->phase);
}

/* Whether they take turns in some fixpoint. */
static inline bool rules_iterate_together(const rule *one, const rule *other) {
  return one->phase == RULE_ITERATES && other->phase == RULE_ITERATES &&
         (one->layer == other->layer || one->is_bundled || other->is_bundled);
}

static inline bool rule_runs_before(const rule *first, const rule *second) {
  if (first->is_bundled && (second->layer > 0 || second->phase != RULE_ITERATES)) return true;
  const int by_stages = first->is_bundled || second->is_bundled ? 0 : rule_compare_stages(first, second);
  return (by_stages != 0 ? by_stages : rule_compare_orders(first, second)) < 0;
}

/* Whether one of the topics that `writer` writes overlaps one of `reads`; `*through` is then the more exact
 * one. */
bool rule_writes_any(const rule *writer, const topic_vec *reads, topic *through);

/* The rules of a shapes graph, by their numbers there, under the topics that they read and write. Fill in the
 * first part of a zeroed one. */
typedef struct {
  task *task;
  const shacl_shapes *shapes;
  /* Follow only links that name a predicate. A variable one could link anything to anything, and a warning
   * that is always given is never read. */
  bool named_only;
  bool named_classes_only; /* likewise, where the predicate is rdf:type, in rule_graph_find_fed */
  bool without_subclasses; /* the caller knows that no inferred class is a subclass of another */
  /* If set, nothing feeds a rule for which it holds, and no rule is fed through a negation. */
  bool (*leaves_out)(const rule *reader);

  watch_list readers, writers;
  topic_vec topics;
  id_set followed; /* the lists that the search in hand has been through, by their first watches */
} rule_graph;

MUST_CHECK shacl_status rule_graph_build(rule_graph *graph);
/* In place of that, for a caller who knows better than their text what the rules write. Only writers and
 * feeders can then be found. */
MUST_CHECK shacl_status rule_graph_add_writer(rule_graph *graph, uint32_t rule, topic written);
void rule_graph_free(rule_graph *graph);

/* Sets `out` to the rules that write one of the topics. */
MUST_CHECK shacl_status rule_graph_find_writers(rule_graph *graph, const topic_vec *topics, id_set *out);
/* Adds to `rules` all that feed them, directly or not. */
MUST_CHECK shacl_status rule_graph_add_feeders(rule_graph *graph, id_set *rules);
/* Sets `out` to all that `rules` feed, directly or not, the nearest first. `*closer`, unless NULL, gets a
 * rule by which the first of `rules` is fed in turn, or NOT_FOUND. */
MUST_CHECK shacl_status rule_graph_find_fed(rule_graph *graph, const uint32_t *rules, size_t count,
                                            id_set *out, uint32_t *closer);

void topic_spell(text *out, const shacl_shapes *shapes, topic topic);

#endif
