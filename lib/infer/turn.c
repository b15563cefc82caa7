/* One rule's turn: works out what is new to it, and searches for just the solutions that need that. */
#include "infer/closure.h"
#include "infer/fixpoint.h"
#include "sparql/scope.h"

/* A rule's focus nodes now. It has run on those before `first_new`. */
typedef struct focus {
  const id_set *nodes; /* NULL where the pattern implies them */
  uint32_t first_new, end;
} focus;

static uint32_t number_of(const fixpoint *fixpoint, const rule_state *state) {
  return (uint32_t)(state - fixpoint->rules);
}

static shacl_status any_news(const fixpoint *fixpoint, const topic_vec *topics, stamp since, bool *news) {
  for (size_t i = 0; !*news && i < topics->count; ++i) {
    TRY(topic_has_news(fixpoint->graph, topic_mapped(fixpoint->run->map, topics->items[i]), since, news));
  }
  return SHACL_OK;
}

static shacl_status any_news_to_read(const fixpoint *fixpoint, const read_set *reads, stamp since,
                                     bool *news) {
  if (reads->any && !*news) TRY(topic_has_news(fixpoint->graph, (topic){0}, since, news));
  for (size_t i = 0; !*news && i < reads->predicates.count; ++i) {
    TRY(topic_has_news(fixpoint->graph, (topic){fixpoint->run->map[reads->predicates.items[i]], NO_TERM},
                       since, news));
  }
  return SHACL_OK;
}

static shacl_status block_if_hopeless(fixpoint *fixpoint, rule_state *state) {
  const topic_vec *required = &rule_dependencies(state->rule)->required;
  state->blocked = false;
  for (size_t i = 0; i < required->count; ++i) {
    const topic wanted = topic_mapped(fixpoint->run->map, required->items[i]);
    bool present = false;
    TRY(topic_has_news(fixpoint->graph, wanted, 0, &present));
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
  TRY(any_news_to_read(fixpoint, &state->rule->condition_reads, state->seen, &changed));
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
                                           harvest *harvest) {
  term arguments[STANDARD_ARGUMENTS];
  run_rule_arguments(fixpoint->run, state->rule, arguments);
  for (uint32_t i = focus.first_new; focus.nodes && i < focus.end; ++i) {
    arguments[ARGUMENT_THIS] = focus.nodes->items[i];
    TRY(execution_run(state->execution, arguments, harvest_solution, harvest));
  }
  return SHACL_OK;
}

/* Then every focus node gives the same triples. */
static bool ignores_this(const query *query) {
  const slot this = query->prebound.items[ARGUMENT_THIS];
  const selection *selection = query->selection;
  for (size_t i = 0; i < query->template.count; ++i) {
    const triple_pattern made = query->template.items[i];
    if (made.subject == this || made.predicate == this || made.object == this) return false;
  }
  return !query->dependencies->fires_once && !slot_set_has(selection->where->scope->mentioned, this) &&
         !selection->grouped &&
         selection->having.count + selection->assignments.count + selection->order.count == 0;
}

static shacl_status search_new_solutions(fixpoint *fixpoint, rule_state *state, focus focus,
                                         harvest *harvest) {
  const dependencies *dependencies = rule_dependencies(state->rule);
  bool whole = state->seen == 0;
  TRY(any_news(fixpoint, &dependencies->enabling, state->seen, &whole));
  TRY(any_news_to_read(fixpoint, &state->rule->function_reads, state->seen, &whole));
  if (whole) focus.first_new = 0;
  if (focus.end > 1 && ignores_this(harvest->query))
    focus = (struct focus){focus.nodes, focus.first_new > 0, 1};
  if (!selection_is_per_solution(harvest->query->selection))
    return search_each_focus_node(fixpoint, state, focus, harvest);

  if (whole || focus.first_new < focus.end) {
    TRY(rule_search(fixpoint, state, &(rule_version){.focus = {focus.nodes, focus.first_new, focus.end}},
                    harvest));
  }
  if (whole || (focus.nodes && focus.first_new == 0)) return SHACL_OK;
  for (uint32_t i = 0; i < dependencies->linear.count; ++i) {
    bool news = false;
    TRY(topic_has_news(fixpoint->graph, topic_mapped(fixpoint->run->map, dependencies->linear.items[i]),
                       state->seen, &news));
    if (news)
      TRY(rule_search(fixpoint, state, &(rule_version){{focus.nodes, 0, focus.first_new}, i + 1, state->seen},
                      harvest));
  }
  return SHACL_OK;
}

static shacl_status fire(fixpoint *fixpoint, rule_state *state, focus focus) {
  const query *query = state->rule->query->query;
  if (!state->execution) TRY(execution_new(fixpoint->session, query, &state->execution));
  harvest harvest = {.task = fixpoint->task,
                     .query = query,
                     .graph = fixpoint->graph,
                     .terms = &fixpoint->run->store->terms,
                     .recent = &fixpoint->recent,
                     .fired = query->dependencies->fires_once ? &state->fired : NULL,
                     .room = fixpoint_room(fixpoint),
                     .made = &state->made,
                     .log = fixpoint->run->store->derivations,
                     .rule = (uint32_t)(state->rule - fixpoint->run->shapes->rules.items)};
  const shacl_status status = search_new_solutions(fixpoint, state, focus, &harvest);
  execution_drop_plans(state->execution);
  harvest_release(&harvest);
  state->solutions += harvest.solutions;
  return status;
}

shacl_status rule_take_turn(fixpoint *fixpoint, rule_state *state) {
  if (state->seen == 0) TRY(block_if_hopeless(fixpoint, state));
  if (state->blocked) return SHACL_OK;
  focus focus = {0};
  if (state->targets || !focus_is_implied(state->rule)) TRY(find_focus(fixpoint, state, &focus));
  if (state->seen == 0) {
    if (state->targets && state->targets->nodes.count == 0) return SHACL_OK;
    TRY(watch_body(fixpoint, state));
    TRY(closure_adopt(fixpoint, state));
  }
  if (!state->closure && (!focus.nodes || focus.end > 0)) TRY(fire(fixpoint, state, focus));
  state->seen = fixpoint->graph->now;
  return SHACL_OK;
}
