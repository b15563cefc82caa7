#include "infer/affected_nodes.h"

#include "sparql/algebra/scope.h"
#include "sparql/algebra/triple_terms.h"

static shacl_status any_topic_has_grown(const fixpoint *fixpoint, const topic_vec *topics, stamp since,
                                        bool *grown) {
  for (size_t i = 0; !*grown && i < topics->count; ++i) {
    TRY(topic_has_new_triples(fixpoint->graph, topic_mapped(fixpoint->run->map, topics->items[i]), since,
                              grown));
  }
  return SHACL_OK;
}

static shacl_status any_read_has_grown(const fixpoint *fixpoint, const read_set *reads, stamp since,
                                       bool *grown) {
  if (reads->any && !*grown) TRY(topic_has_new_triples(fixpoint->graph, (topic){0}, since, grown));
  for (size_t i = 0; !*grown && i < reads->predicates.count; ++i) {
    TRY(topic_has_new_triples(
        fixpoint->graph, (topic){fixpoint->run->map[reads->predicates.items[i]], NO_TERM}, since, grown));
  }
  return SHACL_OK;
}

/* Where the pattern implies them, there are at most as many as triples that can make one. */
static uint64_t most_focus_nodes(const fixpoint *fixpoint, const rule_state *state) {
  if (state->targets) return state->targets->nodes.count;
  uint64_t count = 0;
  for (size_t i = 0; i < state->rule->shape->targets.count; ++i) {
    const target *target = &state->rule->shape->targets.items[i];
    const table *table = graph_table(
        fixpoint->graph, target->kind == TARGET_CLASS ? RDF_TYPE : fixpoint->run->map[target->value]);
    count += table ? table_size(table) : 0;
  }
  return count;
}

shacl_status find_affected_by_conditions(fixpoint *fixpoint, rule_state *state, bool *all) {
  id_set_clear(&fixpoint->affected);
  *all = false;
  if (state->seen != 0) TRY(any_read_has_grown(fixpoint, &state->rule->condition_reads, state->seen, all));
  if (!*all) return SHACL_OK;
  if (state->condition_footprint.first_arrival.count == 0)
    TRY(footprint_of_shapes(fixpoint->task, &state->rule->conditions, &state->condition_footprint));
  return footprint_find_affected(fixpoint->task, &state->condition_footprint,
                                 change_since(fixpoint->run, state->seen, state->targets->nodes.count),
                                 &fixpoint->affected, all);
}

bool step_may_enable(const rule *rule, const footprint_step *step) {
  const topic read = topic_of_step(step);
  const topic_vec *enabling = &rule_dependencies(rule)->enabling;
  const term_vec *called = &rule->function_reads.predicates;
  bool may = rule->function_reads.any;
  for (size_t i = 0; !may && i < enabling->count; ++i) may = topics_overlap(read, enabling->items[i]);
  for (size_t i = 0; !may && i < called->count; ++i)
    may = topics_overlap(read, (topic){called->items[i], NO_TERM});
  return may;
}

bool query_ignores_this(const query *query) {
  const slot this = query->prebound.items[ARGUMENT_THIS];
  const selection *selection = query->selection;
  for (size_t i = 0; i < query->template.count; ++i) {
    if (pattern_has_variable(query, query->template.items[i], this)) return false;
  }
  return !query->dependencies->fires_once && !slot_set_has(selection->where->scope->mentioned, this) &&
         !selection->grouped &&
         selection->having.count + selection->assignments.count + selection->order.count == 0;
}

static shacl_status trace_from(task *task, rule_state *state, slot pivot, bool *is_local) {
  footprint *footprint = &state->pattern_footprint;
  footprint_free(footprint);
  state->pivot = pivot;
  TRY(footprint_of_query(task, state->rule->query->query, pivot, footprint));
  *is_local = true;
  for (size_t i = 0; i < footprint->steps.count; ++i) {
    footprint_step *step = &footprint->steps.items[i];
    step->is_ignored = !step_may_enable(state->rule, step);
    *is_local &= !step->is_global || step->is_ignored || step->is_free;
  }
  return SHACL_OK;
}

static shacl_status trace_pattern(task *task, rule_state *state) {
  enum { MOST_TRIES = 4 };
  const query *query = state->rule->query->query;
  const bool may_choose = query_ignores_this(query);
  bool is_local = false;
  for (slot i = 0, tries = 0; may_choose && tries < MOST_TRIES && i < query->slots.count; ++i) {
    if (!slot_is_pivot(query, i)) continue;
    ++tries;
    TRY(trace_from(task, state, i, &is_local));
    if (is_local) return SHACL_OK;
  }
  return trace_from(task, state, query->prebound.items[ARGUMENT_THIS], &is_local);
}

shacl_status find_affected_by_pattern(fixpoint *fixpoint, rule_state *state, bool *all) {
  const rule *rule = state->rule;
  id_set_clear(&fixpoint->affected);
  *all = state->seen == 0;
  TRY(any_topic_has_grown(fixpoint, &rule_dependencies(rule)->enabling, state->seen, all));
  TRY(any_read_has_grown(fixpoint, &rule->function_reads, state->seen, all));
  if (!*all || state->seen == 0 || rule->solves_differences) return SHACL_OK;
  if (state->pattern_footprint.first_arrival.count == 0) TRY(trace_pattern(fixpoint->task, state));
  const uint64_t nodes = state->pivot == rule->query->query->prebound.items[ARGUMENT_THIS]
                             ? most_focus_nodes(fixpoint, state)
                             : pivots_worth_a_whole_run(fixpoint->graph);
  return footprint_find_affected(fixpoint->task, &state->pattern_footprint,
                                 change_since(fixpoint->run, state->seen, nodes), &fixpoint->affected, all);
}
