/* Semi-naive evaluation of one rule: it looks only for the solutions that need something new.
 *
 * Example. A rule says { ?a ex:parent ?b . ?b ex:ancestor ?c } => { ?a ex:ancestor ?c }. The first time, it
 * runs on the whole graph. By the next time, some triples are "new": they were added since the rule last ran.
 * Any solution made of old triples alone has fired already, so two "versions" of the rule find all the
 * others:
 *
 *   1. new ex:parent triples, joined with all ex:ancestor triples;
 *   2. old ex:parent triples, joined with new ex:ancestor triples.
 *
 * Version 2 takes only old ex:parent triples, so that a solution with two new triples is found once. If no
 * ex:parent triple is new, version 1 is skipped. One more version runs the whole pattern for the focus nodes
 * that are new, and the numbered versions then cover only the old focus nodes.
 *
 * A triple that is read in another way, such as by a path, an EXISTS or a function, has no version of its
 * own. When one of those is new, the whole rule runs again. */
#include "infer/differences/rule.h"
#include "infer/fixpoint.h"
#include "infer/transitive_closure.h"
#include "sparql/algebra/scope.h"
#include "sparql/algebra/triple_terms.h"

/* A rule's focus nodes now. It has run on those before `first_new`. */
typedef struct focus {
  const id_set *nodes; /* NULL where the pattern implies them */
  uint32_t first_new, end;
} focus;

static uint32_t number_of(const fixpoint *fixpoint, const rule_state *state) {
  return (uint32_t)(state - fixpoint->rules);
}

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

static shacl_status block_if_input_is_missing(fixpoint *fixpoint, rule_state *state) {
  const topic_vec *required = &rule_dependencies(state->rule)->required;
  state->blocked = false;
  for (size_t i = 0; i < required->count; ++i) {
    const topic wanted = topic_mapped(fixpoint->run->map, required->items[i]);
    bool present = false;
    TRY(topic_has_new_triples(fixpoint->graph, wanted, 0, &present));
    state->blocked = !present;
    if (state->blocked)
      return watch_add(fixpoint->task->heap, &fixpoint->waiters, wanted, number_of(fixpoint, state));
  }
  return SHACL_OK;
}

static shacl_status watch_topics(fixpoint *fixpoint, const rule_state *state, const topic_vec *topics) {
  for (size_t i = 0; i < topics->count; ++i) {
    TRY(watch_add(fixpoint->task->heap, &fixpoint->readers,
                  topic_mapped(fixpoint->run->map, topics->items[i]), number_of(fixpoint, state)));
  }
  return SHACL_OK;
}

static shacl_status watch_reads(fixpoint *fixpoint, const rule_state *state, const read_set *reads) {
  heap *heap = fixpoint->task->heap;
  if (reads->any) return watch_add(heap, &fixpoint->readers, (topic){0}, number_of(fixpoint, state));
  for (size_t i = 0; i < reads->predicates.count; ++i) {
    const topic read = {fixpoint->run->map[reads->predicates.items[i]], NO_TERM};
    TRY(watch_add(heap, &fixpoint->readers, read, number_of(fixpoint, state)));
  }
  return SHACL_OK;
}

/* Until a rule has a focus node, only its targets can give it work. */
static shacl_status watch_body(fixpoint *fixpoint, const rule_state *state) {
  TRY(watch_topics(fixpoint, state, &rule_dependencies(state->rule)->linear));
  TRY(watch_topics(fixpoint, state, &rule_dependencies(state->rule)->enabling));
  TRY(watch_reads(fixpoint, state, &state->rule->function_reads));
  return watch_reads(fixpoint, state, &state->rule->condition_reads);
}

static shacl_status add_if_passing(const fixpoint *fixpoint, const rule *rule, term node, id_set *passing) {
  bool conforms = true;
  TRY(task_tick(fixpoint->task));
  for (size_t i = 0; conforms && i < rule->conditions.count; ++i) {
    TRY(checker_conforms(fixpoint->checker, node, rule->conditions.items[i], &conforms));
  }
  return conforms ? id_set_add(fixpoint->task->heap, passing, node) : SHACL_OK;
}

/* Nodes that passed before come first. One that fails for a while and passes again counts as new. */
static shacl_status test_all_targets(const fixpoint *fixpoint, const rule_state *state, id_set *passing,
                                     uint32_t *first_new) {
  const id_set *targets = &state->targets->nodes;
  for (size_t i = 0; i < state->passing.count; ++i) {
    if (id_set_has(targets, state->passing.items[i]))
      TRY(add_if_passing(fixpoint, state->rule, state->passing.items[i], passing));
  }
  *first_new = (uint32_t)passing->count;
  for (size_t i = 0; i < targets->count; ++i) {
    if (!id_set_has(&state->passing, targets->items[i]))
      TRY(add_if_passing(fixpoint, state->rule, targets->items[i], passing));
  }
  return SHACL_OK;
}

static shacl_status apply_conditions(const fixpoint *fixpoint, rule_state *state, focus *focus) {
  const id_set *targets = &state->targets->nodes;
  bool changed = focus_can_shrink(state->rule);
  TRY(any_read_has_grown(fixpoint, &state->rule->condition_reads, state->seen, &changed));
  focus->first_new = (uint32_t)state->passing.count;
  if (changed) {
    id_set passing = {0};
    const shacl_status status = test_all_targets(fixpoint, state, &passing, &focus->first_new);
    id_set_free(&state->passing);
    state->passing = passing;
    TRY(status);
  }
  for (size_t i = state->targets_seen; !changed && i < targets->count; ++i) {
    TRY(add_if_passing(fixpoint, state->rule, targets->items[i], &state->passing));
  }
  focus->nodes = &state->passing;
  focus->end = (uint32_t)state->passing.count;
  return SHACL_OK;
}

static shacl_status find_focus(fixpoint *fixpoint, rule_state *state, focus *focus) {
  heap *heap = fixpoint->task->heap;
  if (!state->targets) {
    TRY(focus_sets_find(heap, &fixpoint->focus_sets, state->rule, &state->targets));
    TRY(VEC_PUSH(heap, &state->targets->rules, number_of(fixpoint, state)));
  }
  TRY(focus_set_update(&fixpoint->focus_sets, state->targets, fixpoint->run, fixpoint->checker));
  const id_set *targets = &state->targets->nodes;
  *focus = (struct focus){targets, state->targets_seen, (uint32_t)targets->count};
  if (state->rule->conditions.count > 0 || focus_can_shrink(state->rule))
    TRY(apply_conditions(fixpoint, state, focus));
  state->targets_seen = (uint32_t)targets->count;
  return SHACL_OK;
}

static shacl_status search_each_focus_node(fixpoint *fixpoint, rule_state *state, focus focus,
                                           rule_output *output) {
  term arguments[MOST_RULE_ARGUMENTS];
  run_rule_arguments(fixpoint->run, state->rule, arguments);
  for (uint32_t i = focus.first_new; focus.nodes && i < focus.end; ++i) {
    arguments[ARGUMENT_THIS] = focus.nodes->items[i];
    TRY(execution_run(state->execution, arguments, rule_output_take, output));
  }
  return SHACL_OK;
}

/* Then every focus node gives the same triples, and one will do. The planner sees this too, but not where it
 * must bind every variable for an explanation, nor under a LIMIT, where each focus node is a query of its
 * own. */
static bool ignores_this(const query *query) {
  const slot this = query->prebound.items[ARGUMENT_THIS];
  const selection *selection = query->selection;
  for (size_t i = 0; i < query->template.count; ++i) {
    if (pattern_has_variable(query, query->template.items[i], this)) return false;
  }
  return !query->dependencies->fires_once && !slot_set_has(selection->where->scope->mentioned, this) &&
         !selection->grouped &&
         selection->having.count + selection->assignments.count + selection->order.count == 0;
}

static shacl_status search_new_solutions(fixpoint *fixpoint, rule_state *state, focus focus,
                                         rule_output *output) {
  const dependencies *dependencies = rule_dependencies(state->rule);
  bool whole = state->seen == 0 || state->rule->fires_anew;
  TRY(any_topic_has_grown(fixpoint, &dependencies->enabling, state->seen, &whole));
  TRY(any_read_has_grown(fixpoint, &state->rule->function_reads, state->seen, &whole));
  if (whole) focus.first_new = 0;
  if (focus.end > 1 && ignores_this(output->query))
    focus = (struct focus){focus.nodes, focus.first_new > 0, 1};
  if (state->rule->solves_differences)
    return difference_rule_fire(fixpoint->run, state->rule, state->execution,
                                focus.nodes ? focus.nodes->items : NULL, focus.end, output);
  if (!selection_is_per_solution(output->query->selection))
    return search_each_focus_node(fixpoint, state, focus, output);

  if (whole || focus.first_new < focus.end) {
    TRY(rule_run_version(fixpoint, state, &(rule_version){.focus = {focus.nodes, focus.first_new, focus.end}},
                         output));
  }
  if (whole || (focus.nodes && focus.first_new == 0)) return SHACL_OK;
  for (uint32_t i = 0; i < dependencies->linear.count; ++i) {
    bool grown = false;
    TRY(topic_has_new_triples(fixpoint->graph,
                              topic_mapped(fixpoint->run->map, dependencies->linear.items[i]), state->seen,
                              &grown));
    if (grown)
      TRY(rule_run_version(
          fixpoint, state,
          &(rule_version){{focus.nodes, 0, focus.first_new}, i + 1, state->seen, state->first_unseen_term},
          output));
  }
  return SHACL_OK;
}

static shacl_status fire(fixpoint *fixpoint, rule_state *state, focus focus) {
  const query *query = state->rule->query->query;
  if (!state->execution) TRY(execution_new(fixpoint->session, query, &state->execution));
  rule_output output = fixpoint_start_output(fixpoint, state);
  const shacl_status status = search_new_solutions(fixpoint, state, focus, &output);
  execution_drop_plans(state->execution);
  rule_output_release(&output);
  state->solutions += output.solutions;
  return status;
}

shacl_status rule_evaluate(fixpoint *fixpoint, rule_state *state) {
  if (state->seen == 0) TRY(block_if_input_is_missing(fixpoint, state));
  if (state->blocked) return SHACL_OK;
  focus focus = {0};
  if (state->targets || !focus_is_implied(state->rule)) TRY(find_focus(fixpoint, state, &focus));
  if (state->seen == 0) {
    if (state->targets && state->targets->nodes.count == 0) return SHACL_OK;
    TRY(watch_body(fixpoint, state));
    if (state->rule->phase == RULE_ITERATES && fixpoint->derived.until == 0)
      TRY(closure_adopt(fixpoint, state));
  }
  if (!state->closure && (!focus.nodes || focus.end > 0)) TRY(fire(fixpoint, state, focus));
  state->seen = fixpoint->graph->now;
  state->first_unseen_term = fixpoint->run->store->terms.count;
  return SHACL_OK;
}
