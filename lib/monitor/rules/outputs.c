/* Runs a rule BY_NODE for some keys, on the graph as it is. */
#include "base/stats.h"
#include "infer/focus_nodes.h"
#include "monitor/rules/rules.h"
#include "shapes/activities.h"

/* That of a rule that has only one. */
enum { ONLY_KEY = RDF_NIL };
/* So that a small graph is not run whole for a few keys. */
enum { FREE_STEPS = 10000 };

typedef struct {
  monitor *monitor;
  uint32_t position;
  kept_rule *kept;
  output_vec *out;
  checker *checker;
  execution *execution;
  rule_output output;
  triple_vec made;
  id_set nodes; /* the focus nodes to run it for */
  term arguments[MOST_RULE_ARGUMENTS];
  term *known;
  row_set guarded;
} runner;

static shacl_status keep_made(runner *runner, term key) {
  for (size_t i = 0; i < runner->made.count; ++i)
    TRY(VEC_PUSH(monitor_heap(runner->monitor), runner->out, (output){runner->made.items[i], key}));
  runner->made.count = 0;
  task *task = runner->output.task;
  return runner->out->count / 2 > task->limits[SHACL_MAX_TRIPLES] ? task_fail_limit(task, SHACL_MAX_TRIPLES)
                                                                  : SHACL_OK;
}

static shacl_status take_solution(void *context, const term *row) {
  runner *runner = context;
  rule_output *output = &runner->output;
  const slot key = runner->kept->key;
  const slot this = output->query->prebound.items[ARGUMENT_THIS];
  if (runner->kept->focus == FOCUS_JOINED && runner->known) {
    term found = NO_TERM;
    TRY(targets_find_node(runner->monitor, runner->position, row[this], NULL, &found));
    if (!found) return SHACL_OK;
  }
  ++output->solutions;
  TRY(rule_output_instantiate(output, row));
  return keep_made(runner, key == this      ? runner->arguments[ARGUMENT_THIS]
                           : key == NO_SLOT ? ONLY_KEY
                                            : row[key]);
}

static shacl_status list_focus_nodes(runner *runner, const id_set *keys) {
  monitor *monitor = runner->monitor;
  const bool needs_one =
      runner->kept->focus == FOCUS_IGNORED || (keys && runner->kept->focus == FOCUS_JOINED);
  if (!keys && !needs_one) TRY(targets_list_nodes(monitor, runner->position, &runner->nodes));
  for (size_t i = 0; i < (needs_one ? 1 : keys ? keys->count : 0); ++i) {
    term found = NO_TERM;
    TRY(targets_find_node(monitor, runner->position, needs_one ? NO_TERM : keys->items[i], NULL, &found));
    if (found) TRY(id_set_add(monitor_heap(monitor), &runner->nodes, found));
  }
  if (!keys) runner->kept->key_count = runner->nodes.count;
  return runner->nodes.count > 0 ? learn_of_focus_node(monitor, runner->position) : SHACL_OK;
}

static shacl_status drop_failing_conditions(runner *runner) {
  const shape_vec *conditions = &runner->kept->rule->conditions;
  for (size_t i = runner->nodes.count; i-- > 0;) {
    bool meets = true;
    for (size_t k = 0; meets && k < conditions->count; ++k)
      TRY(checker_conforms(runner->checker, runner->nodes.items[i], conditions->items[k], &meets));
    if (!meets) id_set_remove(&runner->nodes, runner->nodes.items[i]);
  }
  return SHACL_OK;
}

/* In a fresh run, a rule looks for its own topics before it has written any. */
static shacl_status hide_own_triples(runner *runner) {
  monitor *monitor = runner->monitor;
  const topic_vec *own = &runner->kept->own;
  for (size_t i = 0; i < own->count; ++i) {
    const topic hidden = topic_mapped(monitor->run.map, own->items[i]);
    for (size_t k = 0; k < runner->nodes.count; ++k) {
      triple_cursor cursor;
      TRY(graph_match(monitor->facts.graph, runner->nodes.items[k], hidden.predicate, hidden.class, &cursor));
      for (triple fact; cursor_next(&cursor, &fact);) {
        if (is_inferred(standing_at(&cursor))) TRY(VEC_PUSH(monitor_heap(monitor), &runner->made, fact));
      }
    }
  }
  while (runner->made.count > 0) TRY(fact_set(&monitor->facts, runner->made.items[--runner->made.count], 0));
  return SHACL_OK;
}

/* For a node with several solutions, whose outputs start at `first`. They are rivals if one that came first
 * could keep another from firing. */
static shacl_status look_for_rivals(runner *runner, size_t first) {
  monitor *monitor = runner->monitor;
  bool are_rivals = !runner->kept->guards_each_solution;
  row_set_clear(&runner->guarded);
  for (size_t i = first; !are_rivals && i < runner->out->count; ++i) {
    const triple made = runner->out->items[i].made;
    if (!triple_has_topic(monitor, made, &runner->kept->own)) continue;
    are_rivals = triple_set_position(&runner->guarded, made) != NOT_FOUND;
    TRY(triple_set_add(monitor_heap(monitor), &runner->guarded, made));
  }
  return are_rivals ? learn(monitor, runner->position, HAS_RIVAL_SOLUTIONS) : SHACL_OK;
}

static shacl_status run_for_each_node(runner *runner) {
  for (size_t i = 0; i < runner->nodes.count; ++i) {
    const uint64_t known = runner->output.solutions;
    const size_t first = runner->out->count;
    runner->arguments[ARGUMENT_THIS] = runner->nodes.items[i];
    TRY(execution_run(runner->execution, runner->arguments, take_solution, runner));
    if (runner->kept->own.count > 0 && runner->output.solutions > known + 1)
      TRY(look_for_rivals(runner, first));
  }
  return SHACL_OK;
}

static shacl_status run_for_each_pivot(runner *runner, const id_set *keys) {
  const query *query = runner->output.query;
  term *known = runner->known = heap_zeroed(monitor_heap(runner->monitor), query->slots.count, sizeof *known);
  if (!known) return SHACL_NO_MEMORY;
  const uint64_t last_step = task_steps(runner->output.task) + FREE_STEPS + runner->kept->whole_steps;
  runner->arguments[ARGUMENT_THIS] = runner->kept->focus == FOCUS_JOINED ? NO_TERM : runner->nodes.items[0];
  for (size_t i = 0; i < query->prebound.count; ++i) known[query->prebound.items[i]] = runner->arguments[i];
  for (size_t i = 0; i < keys->count; ++i) {
    if (task_steps(runner->output.task) > last_step) return STATUS_STOP;
    known[runner->kept->key] = keys->items[i];
    TRY(execution_complete(runner->execution, query->selection->where, NULL, 0, known, take_solution,
                           runner));
  }
  return SHACL_OK;
}

/* The output drops the triples that its graph has, and a memo needs them all. */
static shacl_status solve_differences(runner *runner) {
  const graph none = {0};
  runner->output.graph = &none;
  runner->output.room = runner->output.task->limits[SHACL_MAX_TRIPLES];
  const shacl_status status =
      differences_solve(runner->monitor, runner->kept, runner->execution, &runner->nodes, &runner->output);
  runner->output.graph = NULL;
  TRY(status);
  return keep_made(runner, ONLY_KEY);
}

static shacl_status run_rule(runner *runner, const id_set *keys) {
  monitor *monitor = runner->monitor;
  const kept_rule *kept = runner->kept;
  session *session = NULL;
  TRY(list_focus_nodes(runner, keys));
  if (runner->nodes.count == 0) return SHACL_OK;
  if (!keys && !monitor->rules->is_afresh && !kept->rule->solves_differences)
    TRY(note_rerun(monitor, kept->rule, NULL, "the change can affect any of its solutions"));
  TRY(hide_own_triples(runner));
  TRY(monitor_checker(monitor, &runner->checker));
  TRY(drop_failing_conditions(runner));
  if (runner->nodes.count == 0) return SHACL_OK;
  TRY(checker_session(runner->checker, &session));
  session->skips_guards = true;
  session->wants_whole_rows =
      kept->focus == FOCUS_IGNORED ? kept->key != NO_SLOT : kept->focus == FOCUS_JOINED && keys;
  TRY(execution_new(session, runner->output.query, &runner->execution));
  rule_output_begin_naming(&runner->output, &monitor->run, session, runner->position, 0);
  run_rule_arguments(&monitor->run, kept->rule, runner->arguments);
  if (kept->rule->solves_differences) return solve_differences(runner);
  return keys && kept->focus != FOCUS_LISTED ? run_for_each_pivot(runner, keys) : run_for_each_node(runner);
}

shacl_status rule_make_outputs(monitor *monitor, uint32_t position, const id_set *keys, output_vec *out) {
  facts *facts = &monitor->facts;
  task *task = monitor->run.task;
  const uint64_t started = stats_clock(task), steps = task_steps(task);
  const journal_mark mark = journal_save(facts);
  const bool was_journaled = facts->is_journaled;
  runner runner = {monitor, position, &monitor->rules->all[position], out, .guarded.width = TRIPLE_WIDTH};
  runner.output = (rule_output){.task = task,
                                .query = runner.kept->rule->query->query,
                                .terms = &monitor->run.store->terms,
                                .made = &runner.made};
  facts->is_journaled = true;
  task->activity = rule_activity(monitor->run.shapes, runner.kept->rule);
  const shacl_status status = run_rule(&runner, keys);
  task->activity = (activity){0};
  rule_output_release(&runner.output);
  execution_free(runner.execution);
  journal_undo(facts, mark);
  facts->is_journaled = was_journaled;
  VEC_FREE(&runner.made);
  id_set_free(&runner.nodes);
  heap_free(runner.known);
  row_set_free(&runner.guarded);
  if (!keys) runner.kept->whole_steps = task_steps(task) - steps;
  if (!keys && runner.kept->focus != FOCUS_LISTED)
    runner.kept->key_count = pivots_worth_a_whole_run(facts->graph);
  TRY(status);
  return monitor->rules->is_afresh ? SHACL_OK
                                   : note_firings(monitor, position, started, runner.output.solutions);
}
