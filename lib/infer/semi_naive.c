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
 * own. When one of those is new, the whole pattern runs again for the focus nodes that could have read it.
 * Likewise, conditions are tested again only for such nodes. */
#include "infer/affected_nodes.h"
#include "infer/closure/closure.h"
#include "infer/closure/form.h"
#include "infer/differences/rule.h"
#include "infer/fixpoint.h"
#include "sparql/algebra/scope.h"

/* A rule's focus nodes now. It has run on those before `first_new`. */
typedef struct focus {
  const id_set *nodes; /* NULL where the pattern implies them */
  uint32_t first_new, end;
} focus;

static uint32_t number_of(const fixpoint *fixpoint, const rule_state *state) {
  return (uint32_t)(state - fixpoint->rules);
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

static shacl_status meets_conditions(const fixpoint *fixpoint, const rule_state *state, term node,
                                     bool *meets) {
  const shape_vec *conditions = &state->rule->conditions;
  *meets = id_set_has(&state->targets->nodes, node);
  TRY(task_tick(fixpoint->task));
  for (size_t i = 0; *meets && i < conditions->count; ++i)
    TRY(checker_conforms(fixpoint->checker, node, conditions->items[i], meets));
  return SHACL_OK;
}

/* Goes backwards, as `nodes` may be `passing` itself. */
static shacl_status drop_failing(const fixpoint *fixpoint, rule_state *state, const id_set *nodes) {
  if (state->rule->has_monotone_conditions && !focus_can_shrink(state->rule)) return SHACL_OK;
  for (size_t i = nodes->count; i-- > 0;) {
    bool meets = true;
    if (id_set_has(&state->passing, nodes->items[i]))
      TRY(meets_conditions(fixpoint, state, nodes->items[i], &meets));
    if (!meets) id_set_remove(&state->passing, nodes->items[i]);
  }
  return SHACL_OK;
}

static shacl_status add_passing(const fixpoint *fixpoint, rule_state *state, const id_set *nodes,
                                size_t first) {
  for (size_t i = first; i < nodes->count; ++i) {
    bool meets = false;
    if (!id_set_has(&state->passing, nodes->items[i]))
      TRY(meets_conditions(fixpoint, state, nodes->items[i], &meets));
    if (meets) TRY(id_set_add(fixpoint->task->heap, &state->passing, nodes->items[i]));
  }
  return SHACL_OK;
}

/* Nodes that passed before come first. One that fails for a while and passes again counts as new. */
static shacl_status apply_conditions(fixpoint *fixpoint, rule_state *state, focus *focus) {
  const focus_set *targets = state->targets;
  const bool can_shrink = focus_can_shrink(state->rule);
  bool all = false;
  TRY(find_affected_by_conditions(fixpoint, state, &all));
  for (size_t i = state->targets_seen; can_shrink && i < targets->changes.count; ++i)
    TRY(id_set_add(fixpoint->task->heap, &fixpoint->affected, targets->changes.items[i]));
  TRY(drop_failing(fixpoint, state, all ? &state->passing : &fixpoint->affected));
  focus->first_new = (uint32_t)state->passing.count;
  if (!all) TRY(add_passing(fixpoint, state, &fixpoint->affected, 0));
  if (all || !can_shrink) TRY(add_passing(fixpoint, state, &targets->nodes, all ? 0 : state->targets_seen));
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
  state->targets_seen =
      (uint32_t)(focus_can_shrink(state->rule) ? state->targets->changes.count : targets->count);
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

/* Runs the whole pattern for the focus nodes from `first_new` on. */
static shacl_status search_whole(fixpoint *fixpoint, rule_state *state, focus focus, rule_output *output) {
  if (focus.nodes && focus.first_new == focus.end) return SHACL_OK;
  if (!selection_is_per_solution(output->query->selection))
    return search_each_focus_node(fixpoint, state, focus, output);
  return rule_run_version(fixpoint, state,
                          &(rule_version){.focus = {focus.nodes, focus.first_new, focus.end}}, output);
}

static shacl_status search_each_pivot(fixpoint *fixpoint, rule_state *state, term any_focus,
                                      rule_output *output) {
  const query *query = output->query;
  term arguments[MOST_RULE_ARGUMENTS] = {0};
  term *known = heap_zeroed(fixpoint->task->heap, query->slots.count, sizeof *known);
  if (!known) return SHACL_NO_MEMORY;
  run_rule_arguments(fixpoint->run, state->rule, arguments);
  arguments[ARGUMENT_THIS] = any_focus;
  for (size_t i = 0; i < query->prebound.count; ++i) known[query->prebound.items[i]] = arguments[i];
  shacl_status status = SHACL_OK;
  for (size_t i = 0; status == SHACL_OK && i < fixpoint->affected.count; ++i) {
    known[state->pivot] = fixpoint->affected.items[i];
    status = execution_complete(state->execution, query->selection->where, NULL, 0, known, rule_output_take,
                                output);
  }
  heap_free(known);
  return status;
}

static shacl_status search_affected(fixpoint *fixpoint, rule_state *state, focus focus, rule_output *output) {
  id_set *affected = &fixpoint->affected;
  if (affected->count == 0) return SHACL_OK;
  if (focus.nodes && state->pivot != output->query->prebound.items[ARGUMENT_THIS])
    return search_each_pivot(fixpoint, state, focus.nodes->items[0], output);
  for (size_t i = affected->count; focus.nodes && i-- > 0;) {
    if (id_set_position(focus.nodes, affected->items[i]) >= focus.first_new)
      id_set_remove(affected, affected->items[i]);
  }
  return search_whole(fixpoint, state, (struct focus){affected, 0, (uint32_t)affected->count}, output);
}

static shacl_status search_new_solutions(fixpoint *fixpoint, rule_state *state, focus focus,
                                         rule_output *output) {
  const dependencies *dependencies = rule_dependencies(state->rule);
  bool whole = state->rule->fires_anew;
  if (!whole) TRY(find_affected_by_pattern(fixpoint, state, &whole));
  if (whole) focus.first_new = 0;
  if (focus.end > 1 && query_ignores_this(output->query))
    focus = (struct focus){focus.nodes, focus.first_new > 0, 1};
  if (state->rule->solves_differences)
    return difference_rule_fire(fixpoint->run, state->rule, state->execution,
                                focus.nodes ? focus.nodes->items : NULL, focus.end, output);
  if (whole || focus.nodes) TRY(search_whole(fixpoint, state, focus, output));
  if (whole || (focus.nodes && focus.first_new == 0)) return SHACL_OK;
  TRY(search_affected(fixpoint, state, focus, output));
  for (uint32_t i = 0; i < dependencies->linear.count; ++i) {
    bool grown = false;
    if (state->closure && scope_holds_linear(state->form->branch->scope, i + 1)) continue;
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
  rule_output_begin_naming(&output, fixpoint->run, fixpoint->session, number_of(fixpoint, state),
                           fixpoint->pass);
  const shacl_status status = search_new_solutions(fixpoint, state, focus, &output);
  execution_drop_plans(state->execution);
  rule_output_release(&output);
  state->solutions += output.solutions;
  return status;
}

static shacl_status any_topic_in(const fixpoint *fixpoint, const topic_vec *topics, window window,
                                 bool *found) {
  for (size_t i = 0; !*found && i < topics->count; ++i) {
    const topic read = topic_mapped(fixpoint->run->map, topics->items[i]);
    triple_cursor cursor;
    triple first;
    TRY(graph_match_in(fixpoint->graph, (triple){NO_TERM, read.predicate, read.class}, window, &cursor));
    *found = cursor_next(&cursor, &first);
  }
  return SHACL_OK;
}

/* Counts the rule's last triples as old, unless others that it reads came before them. */
static shacl_status skip_own_triples(const fixpoint *fixpoint, rule_state *state) {
  if (!state->absorbs_own_triples || state->last_batch <= state->seen) return SHACL_OK;
  const window between = {state->seen, state->last_batch - 1};
  bool found = false;
  TRY(any_topic_in(fixpoint, &rule_dependencies(state->rule)->linear, between, &found));
  TRY(any_topic_in(fixpoint, &rule_dependencies(state->rule)->enabling, between, &found));
  if (found) return SHACL_OK;
  state->seen = state->last_batch;
  state->first_unseen_term = NO_TERM;
  return SHACL_OK;
}

shacl_status rule_evaluate(fixpoint *fixpoint, rule_state *state) {
  if (state->seen == 0) TRY(block_if_input_is_missing(fixpoint, state));
  if (state->blocked) return SHACL_OK;
  focus focus = {0};
  if (state->targets || !focus_is_implied(state->rule)) TRY(find_focus(fixpoint, state, &focus));
  TRY(skip_own_triples(fixpoint, state));
  if (state->seen == 0) {
    if (state->targets && state->targets->nodes.count == 0) return SHACL_OK;
    TRY(watch_body(fixpoint, state));
    if (fixpoint->derived.until == 0 && !fixpoint->forgoes_closures)
      TRY(closure_form_find(&fixpoint->arena, state->rule, &state->form));
    state->absorbs_own_triples = rule_absorbs_own_triples(state->rule);
  }
  if (!focus.nodes || focus.end > 0) {
    TRY(closure_adopt(fixpoint, state, focus.nodes));
    if (!state->closure || state->form->branch) TRY(fire(fixpoint, state, focus));
  }
  state->seen = fixpoint->graph->now;
  state->first_unseen_term = fixpoint->run->store->terms.count;
  return SHACL_OK;
}
