/* Passes over the groups of rules, one stage after another. The rules of a group all read the graph before
 * any of them adds to it. Where a group waits for other rules (schedule.h), the pass is put aside while those
 * make passes of their own. */
#include "infer/fixpoint.h"

#include "base/stats.h"
#include "infer/closure/closure.h"
#include "infer/closure/timing.h"
#include "infer/infer.h"
#include "shapes/activities.h"

/* The function of that name, or else the one that the run's driver has in its place. */
#define DRIVEN(fixpoint, name)                                                                               \
  ((fixpoint)->run->driver && (fixpoint)->run->driver->name ? (fixpoint)->run->driver->name : (name))

/* Starts a stratum of the rules that are in the current one, if there is one, and in `chosen`. */
static shacl_status push_stratum(fixpoint *fixpoint, const uint64_t *chosen) {
  const size_t words = rule_bits_words(fixpoint->rule_count);
  const size_t depth = fixpoint->strata.count;
  TRY(VEC_RESERVE(fixpoint->task->heap, &fixpoint->strata, depth + 1));
  rule_bits rules = heap_alloc(fixpoint->task->heap, words, sizeof *rules);
  if (!rules) return SHACL_NO_MEMORY;
  const uint64_t *outer = depth > 0 ? fixpoint->strata.items[depth - 1].rules : fixpoint->chosen;
  for (size_t i = 0; i < words; ++i) rules[i] = outer ? chosen[i] & outer[i] : chosen[i];
  fixpoint->strata.items[fixpoint->strata.count++] = (stratum){rules};
  return SHACL_OK;
}

static void pop_stratum(fixpoint *fixpoint) {
  heap_free(fixpoint->strata.items[--fixpoint->strata.count].rules);
}

static shacl_status list_rules(fixpoint *fixpoint) {
  const schedule *schedule = fixpoint->run->shapes->schedule;
  fixpoint->rules = arena_alloc(&fixpoint->arena, schedule->count, sizeof(rule_state));
  fixpoint->awake = arena_alloc(&fixpoint->arena, rule_bits_words(schedule->count), sizeof(uint64_t));
  if (!fixpoint->rules || !fixpoint->awake) return SHACL_NO_MEMORY;
  for (uint32_t i = 0; i < schedule->count; ++i) {
    fixpoint->rules[i].rule = schedule->rules[i].rule;
    fixpoint->rules[i].plans.heap = fixpoint->task->heap;
  }
  fixpoint->rule_count = schedule->count;
  return SHACL_OK;
}

/* The first rule of the stratum from `from` on that is awake, or `rule_count`. */
static size_t next_awake(const fixpoint *fixpoint, const stratum *stratum, size_t from) {
  return rule_bits_next(fixpoint->awake, stratum->rules, from, fixpoint->rule_count);
}

static void wake_readers(fixpoint *fixpoint, topic grown) {
  const watch_list *const lists[] = {&fixpoint->readers, &fixpoint->waiters};
  for (size_t i = 0; i < COUNT_OF(lists); ++i) {
    for (const watch *w = watch_first(lists[i], grown); w; w = watch_next(lists[i], w))
      fixpoint_wake(fixpoint, w->watcher);
  }
  watch_forget(&fixpoint->waiters, grown);
  const focus_sets *sets = &fixpoint->focus_sets;
  for (const watch *w = watch_first(&sets->readers, grown); w; w = watch_next(&sets->readers, w)) {
    focus_set *set = sets->all.items[w->watcher];
    for (size_t i = 0; !set->stale && i < set->rules.count; ++i) fixpoint_wake(fixpoint, set->rules.items[i]);
    set->stale = true;
  }
}

static shacl_status wake_class_readers(fixpoint *fixpoint, const table *types, uint32_t known_rows) {
  id_set *classes = &fixpoint->new_classes;
  id_set_clear(classes);
  for (uint32_t row = known_rows + 1; row <= table_size(types); ++row) {
    TRY(id_set_add(fixpoint->task->heap, classes, table_row(types, row).end[OBJECT]));
  }
  for (size_t i = 0; i < classes->count; ++i) wake_readers(fixpoint, (topic){RDF_TYPE, classes->items[i]});
  return SHACL_OK;
}

static shacl_status wake_readers_of_new_triples(fixpoint *fixpoint, stamp since) {
  for (size_t i = 0; i < fixpoint->grown.count; ++i) {
    const table *table = graph_table(fixpoint->graph, fixpoint->grown.items[i]);
    const uint32_t known_rows = table_size_at(table, since);
    if (known_rows == table_size(table)) continue;
    wake_readers(fixpoint, (topic){table->predicate, NO_TERM});
    if (table->predicate == RDF_TYPE) TRY(wake_class_readers(fixpoint, table, known_rows));
  }
  wake_readers(fixpoint, (topic){0});
  return SHACL_OK;
}

static shacl_status add_triples(fixpoint *fixpoint, const triple *triples, size_t count) {
  term newest = fixpoint->newest_added;
  for (size_t i = 0; i < count; ++i) {
    const triple added = triples[i];
    if (i == 0 || added.predicate != triples[i - 1].predicate)
      TRY(id_set_add(fixpoint->task->heap, &fixpoint->grown, added.predicate));
    if (added.subject > newest) newest = added.subject;
    if (added.predicate > newest) newest = added.predicate;
    if (added.object > newest) newest = added.object;
  }
  fixpoint->newest_added = newest;
  return graph_add_all(fixpoint->graph, triples, NULL, count);
}

rule_output fixpoint_start_output(fixpoint *fixpoint, rule_state *state) {
  const shacl_shapes *shapes = fixpoint->run->shapes;
  const query *query = state->rule->query->query;
  rule_state *first_copy = &fixpoint->rules[shapes->schedule->rules[state - fixpoint->rules].first_copy];
  /* Such a rule runs its whole query, so only what it fired under another shape is a repetition. */
  const bool keeps_duplicates = state->rule->fires_anew || state->rule->phase == RULE_RUNS_ONCE;
  return (rule_output){.task = fixpoint->task,
                       .query = query,
                       .graph = fixpoint->graph,
                       .terms = &fixpoint->run->store->terms,
                       .recent = &fixpoint->recent,
                       .fired = query->dependencies->fires_once ? &first_copy->fired : NULL,
                       .first_repeatable = keeps_duplicates ? first_copy->fired.count : SIZE_MAX,
                       .room = fixpoint_room(fixpoint),
                       .made = &state->made,
                       .log = fixpoint->run->store->derivations,
                       .rule = (uint32_t)(state->rule - shapes->rules.items),
                       .derived = fixpoint->derived,
                       .is_default = state->rule->is_default};
}

shacl_status fixpoint_begin_batch(fixpoint *fixpoint) {
  if (fixpoint->graph->now == UINT32_MAX - 1) return task_fail_limit(fixpoint->task, SHACL_MAX_PASSES);
  ++fixpoint->graph->now;
  const uint32_t author = fixpoint->busy ? (uint32_t)(fixpoint->busy - fixpoint->rules) : NOT_FOUND;
  return fixpoint->authors ? VEC_PUSH(fixpoint->task->heap, fixpoint->authors, author) : SHACL_OK;
}

shacl_status fixpoint_add_made(fixpoint *fixpoint, rule_state *state) {
  enum { TRIPLES_PER_POLL = 1 << 16 };
  task *task = fixpoint->task;
  if (fixpoint->derived.until != 0) TRY(keep_derived_among(fixpoint, &state->made));
  for (size_t done = 0; done < state->made.count; done += TRIPLES_PER_POLL) {
    const size_t left = state->made.count - done;
    const uint64_t size = fixpoint->graph->size;
    TRY(left > TRIPLES_PER_POLL ? task_poll(task) : task_tick(task));
    TRY(add_triples(fixpoint, state->made.items + done, left < TRIPLES_PER_POLL ? left : TRIPLES_PER_POLL));
    if (fixpoint->graph->size == size) continue;
    state->added += fixpoint->graph->size - size;
    state->last_adding_pass = fixpoint->pass;
    state->last_batch = fixpoint->graph->now;
    task->done = fixpoint->graph->size - fixpoint->size_at_start;
    if (task->done > task->limits[SHACL_MAX_TRIPLES]) return task_fail_limit(task, SHACL_MAX_TRIPLES);
  }
  state->made.count = 0;
  if (state->made.capacity > TRIPLES_PER_POLL) VEC_FREE(&state->made);
  return SHACL_OK;
}

/* Each rule adds in a batch of its own, so a triple's stamp tells which rule made it. */
static shacl_status commit(fixpoint *fixpoint, rule_state *state) {
  const uint32_t position = (uint32_t)(state - fixpoint->rules);
  if (state->rule->fires_anew)
    row_set_clear(&fixpoint->rules[fixpoint->run->shapes->schedule->rules[position].first_copy].fired);
  if (state->made.count == 0 && !state->closure) return SHACL_OK;
  TRY(fixpoint_begin_batch(fixpoint));
  TRY(state->closure ? closure_complete(fixpoint, state) : fixpoint_add_made(fixpoint, state));
  if (state->rule->fires_anew && state->last_batch == fixpoint->graph->now) fixpoint_wake(fixpoint, position);
  return SHACL_OK;
}

static shacl_status timed(fixpoint *fixpoint, size_t rule,
                          shacl_status (*action)(struct fixpoint *, rule_state *)) {
  const uint64_t started = stats_clock(fixpoint->task);
  fixpoint->busy = &fixpoint->rules[rule];
  fixpoint->task->activity = rule_activity(fixpoint->run->shapes, fixpoint->busy->rule);
  const shacl_status status = action(fixpoint, fixpoint->busy);
  fixpoint->task->activity = (activity){0};
  fixpoint->busy->nanoseconds += stats_clock(fixpoint->task) - started;
  if (status == SHACL_OK) fixpoint->busy = NULL;
  return status;
}

/* Runs the stratum's rules that are awake from `first` up to `end`. Those that this wakes again wait for the
 * next pass. */
static shacl_status run_group(fixpoint *fixpoint, stratum *stratum, size_t first, size_t end) {
  const stamp frozen_at = fixpoint->graph->now;
  const uint64_t frozen_size = fixpoint->graph->size;
  for (size_t i = first; (i = next_awake(fixpoint, stratum, i)) < end; ++i)
    TRY(timed(fixpoint, i, rule_evaluate));
  id_set_clear(&fixpoint->grown);
  fixpoint->newest_added = NO_TERM;
  for (size_t i = first; (i = next_awake(fixpoint, stratum, i)) < end; ++i) {
    rule_bits_remove(fixpoint->awake, i);
    TRY(timed(fixpoint, i, commit));
  }
  stratum->invented |= fixpoint->newest_added >= stratum->first_new_term;
  if (fixpoint->graph->size == frozen_size) return SHACL_OK;
  stratum->added = true;
  return wake_readers_of_new_triples(fixpoint, frozen_at);
}

/* New text counts too, as a name that grows in every pass takes few steps and ever more memory. */
static uint64_t work_so_far(const fixpoint *fixpoint) {
  enum { BYTES_PER_STEP = 16 };
  return fixpoint->task->ticks + atomic_load(&fixpoint->run->store->heap.used) / BYTES_PER_STEP;
}

static shacl_status count_inventing_pass(fixpoint *fixpoint, uint64_t work_before) {
  task *task = fixpoint->task;
  if (++fixpoint->inventing_passes > task->limits[SHACL_MAX_INVENTING_PASSES])
    return task_fail_limit(task, SHACL_MAX_INVENTING_PASSES);
  if (fixpoint->inventing_passes <= FREE_INVENTING_PASSES ||
      (task->context && task->context->limits[SHACL_MAX_INVENTING_PASSES] != 0))
    return SHACL_OK;
  fixpoint->inventing_work += (int64_t)(work_so_far(fixpoint) - work_before);
  if (fixpoint->inventing_work <= DEFAULT_MAX_INVENTING_STEPS) return SHACL_OK;
  return task_fail(task, SHACL_LIMIT,
                   "the default limit on passes that make new nodes or values was reached; set a pass limit "
                   "to allow more");
}

static void begin_pass(fixpoint *fixpoint, stratum *stratum) {
  ++fixpoint->pass;
  *stratum = (struct stratum){.rules = stratum->rules,
                              .has_one_pass = stratum->has_one_pass,
                              .in_pass = true,
                              .first_new_term = fixpoint->run->store->terms.count,
                              .work_before = work_so_far(fixpoint)};
}

/* A pass that adds nothing does not count against the limits. */
static shacl_status end_pass(fixpoint *fixpoint, stratum *stratum) {
  task *task = fixpoint->task;
  stratum->in_pass = false;
  if (stratum->has_one_pass)
    memset(stratum->rules, 0, rule_bits_words(fixpoint->rule_count) * sizeof(uint64_t));
  if (stratum->added && ++fixpoint->adding_passes > task->limits[SHACL_MAX_PASSES])
    return task_fail_limit(task, SHACL_MAX_PASSES);
  return stratum->invented ? count_inventing_pass(fixpoint, stratum->work_before) : SHACL_OK;
}

/* What the rules that are awake from `first` up to `end` wait for, or NULL. */
static const uint64_t *find_awaited(const fixpoint *fixpoint, const stratum *stratum, size_t first,
                                    size_t end) {
  const scheduled_rule *rules = fixpoint->run->shapes->schedule->rules;
  for (size_t i = first; (i = next_awake(fixpoint, stratum, i)) < end; ++i) {
    if (rules[i].waits_for) return rules[i].waits_for;
  }
  return NULL;
}

/* Runs the pass's next group, or starts the stratum that it waits for, or ends the pass. */
static shacl_status advance_pass(fixpoint *fixpoint, stratum *stratum) {
  const size_t first = stratum->next;
  const size_t awake = next_awake(fixpoint, stratum, first);
  if (awake == fixpoint->rule_count && !stratum->has_waited) return end_pass(fixpoint, stratum);
  const scheduled_rule *rules = fixpoint->run->shapes->schedule->rules;
  const scheduled_rule *member = &rules[stratum->has_waited ? first : awake];
  const uint64_t *awaited =
      stratum->has_waited ? NULL : find_awaited(fixpoint, stratum, awake, member->group_end);
  stratum->has_waited = awaited != NULL;
  stratum->next = awaited ? member->group_first : member->group_end;
  if (awaited) return push_stratum(fixpoint, awaited);
  return DRIVEN(fixpoint, run_group)(fixpoint, stratum, first, member->group_end);
}

static shacl_status run_passes(fixpoint *fixpoint) {
  while (fixpoint->strata.count > 0) {
    stratum *current = &fixpoint->strata.items[fixpoint->strata.count - 1];
    if (current->in_pass) {
      TRY(advance_pass(fixpoint, current));
    } else if (next_awake(fixpoint, current, 0) < fixpoint->rule_count) {
      begin_pass(fixpoint, current);
    } else {
      pop_stratum(fixpoint);
    }
  }
  return SHACL_OK;
}

/* All that was learnt of the graph. */
static void free_caches(fixpoint *fixpoint) {
  for (size_t i = 0; i < fixpoint->rule_count; ++i) {
    rule_state *state = &fixpoint->rules[i];
    execution_free(state->execution);
    closure_free(state->closure);
    id_set_free(&state->passing);
    footprint_free(&state->condition_footprint);
    footprint_free(&state->pattern_footprint);
    VEC_FREE(&state->made);
    *state = (rule_state){.rule = state->rule,
                          .has_run = state->has_run || state->seen != 0,
                          .fired = state->fired,
                          .nanoseconds = state->nanoseconds,
                          .solutions = state->solutions,
                          .added = state->added,
                          .last_adding_pass = state->last_adding_pass,
                          .last_batch = state->last_batch,
                          .plans = state->plans,
                          .plan_count = state->plan_count};
  }
  checker_free(fixpoint->checker);
  watch_list_free(&fixpoint->readers);
  watch_list_free(&fixpoint->waiters);
  focus_sets_free(&fixpoint->focus_sets);
  heap_free(fixpoint->recent.triples);
  fixpoint->checker = NULL;
  fixpoint->readers = fixpoint->waiters = (watch_list){0};
  fixpoint->focus_sets = (focus_sets){0};
  fixpoint->recent = (recent_triples){0};
}

/* Every rule will look at the whole graph, as if for the first time. */
static shacl_status restart(fixpoint *fixpoint) {
  run *run = fixpoint->run;
  if (fixpoint->checker) free_caches(fixpoint);
  for (uint32_t i = 0; i < fixpoint->rule_count; ++i) fixpoint_wake(fixpoint, i);
  TRY(checker_new(run, run->task, &run->store->terms, &fixpoint->checker));
  TRY(checker_session(fixpoint->checker, &fixpoint->session));
  fixpoint->session->wants_whole_rows = run->explains;
  return SHACL_OK;
}

static shacl_status run_stage(fixpoint *fixpoint, const stage *stage) {
  const stamp before = fixpoint->graph->now;
  TRY(push_stratum(fixpoint, stage->rules));
  fixpoint->strata.items[0].has_one_pass = stage->phase != RULE_ITERATES;
  TRY(run_passes(fixpoint));
  if (stage->phase == RULE_DERIVES && fixpoint->graph->now > before) {
    fixpoint->derived = (window){before, fixpoint->graph->now};
    TRY(restart(fixpoint)); /* so that no shortcut hides that a rule makes one of them too */
  }
  if (!stage->ends_layer || fixpoint->derived.until == 0) return SHACL_OK;
  free_caches(fixpoint);
  TRY(DRIVEN(fixpoint, retract_derived)(fixpoint));
  fixpoint->derived = (window){0};
  row_set_clear(&fixpoint->also_inferred);
  return restart(fixpoint);
}

static shacl_status run_stages(fixpoint *fixpoint) {
  const schedule *schedule = fixpoint->run->shapes->schedule;
  for (size_t i = 0; i < schedule->stages.count; ++i) TRY(run_stage(fixpoint, &schedule->stages.items[i]));
  free_caches(fixpoint);
  return DRIVEN(fixpoint, retract_temporary)(fixpoint);
}

shacl_status fixpoint_run_rules(fixpoint *fixpoint, rule_bits rules, bool repeats) {
  if (!repeats) return run_group(fixpoint, &(stratum){rules}, 0, fixpoint->rule_count);
  TRY(push_stratum(fixpoint, rules));
  return run_passes(fixpoint);
}

static void release(fixpoint *fixpoint) {
  free_caches(fixpoint);
  for (size_t i = 0; i < fixpoint->rule_count; ++i) {
    row_set_free(&fixpoint->rules[i].fired);
    text_free(&fixpoint->rules[i].plans);
  }
  while (fixpoint->strata.count > 0) pop_stratum(fixpoint);
  VEC_FREE(&fixpoint->strata);
  row_set_free(&fixpoint->also_inferred);
  id_set_free(&fixpoint->grown);
  id_set_free(&fixpoint->new_classes);
  id_set_free(&fixpoint->affected);
  timing_free(fixpoint->timing);
  arena_free(&fixpoint->arena);
}

static void release_shapes(void *shapes) {
  shapes_release(shapes);
}

static shacl_status start_recording(const run *run) {
  derivations *log = run->store->derivations = HEAP_NEW(&run->store->heap, derivations);
  if (!log) return SHACL_NO_MEMORY;
  *log = (derivations){.heap = &run->store->heap,
                       .triples.width = 3,
                       .now = run->now,
                       .rules = shapes_retain(run->shapes),
                       .release_rules = release_shapes};
  return SHACL_OK;
}

static shacl_status start(fixpoint *fixpoint) {
  run *run = fixpoint->run;
  if (run->explains) TRY(start_recording(run));
  TRY(store_begin_source(run->store, SOURCE_RULES, NULL, NULL));
  TRY(list_rules(fixpoint));
  return restart(fixpoint);
}

shacl_status infer_with_rules(run *run, const uint64_t *chosen, id_vec *authors) {
  task *task = run->task;
  const uint64_t started = stats_clock(task);
  fixpoint fixpoint = {.run = run,
                       .task = task,
                       .graph = &run->store->triples,
                       .size_at_start = run->store->triples.size,
                       .last_given = run->store->triples.now,
                       .also_inferred.width = 3,
                       .chosen = chosen,
                       .authors = authors,
                       .arena.heap = task->heap};
  task->phase = "inferring";
  task->done = task->total = 0;
  shacl_status status = start(&fixpoint);
  if (status == SHACL_OK) status = DRIVEN(&fixpoint, run_stages)(&fixpoint);
  status = describe_failure(&fixpoint, task_settle(task, status));
  if ((status == SHACL_OK || status == SHACL_LIMIT) && report_rule_stats(&fixpoint, started) != SHACL_OK)
    status = SHACL_NO_MEMORY;
  release(&fixpoint);
  return status;
}

shacl_status infer_run(run *run) {
  return infer_with_rules(run, NULL, NULL);
}
