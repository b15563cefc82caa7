/* The pairs of ?from and ?to at which a change can alter the solutions of a difference rule.
 *
 * The triples that went are put back for a moment, so that one search finds the solutions that came and those
 * that went. The rule's versions find those that join a changed triple. Where one is read in another way, as
 * by OPTIONAL or EXISTS, the footprint leads back to the values of ?to, and all their pairs count. */
#include "monitor/rules/differences.h"
#include "sparql/exec/rule_version.h"

/* A pair costs some queries, which is as much as many rows of a whole run. */
enum { FREE_PAIRS = 256, EDGES_PER_PAIR = 256, STEPS_PER_PAIR = 4 };

typedef struct {
  monitor *monitor;
  kept_rule *kept;
  execution *execution;
  term arguments[MOST_RULE_ARGUMENTS];
  triple_vec unjoined; /* the changed triples that no version may find */
  id_set ends;
  term *known;
} pair_finder;

static size_t most_pairs(const kept_differences *differences) {
  return FREE_PAIRS + differences->system.rows.system.edges.count / EDGES_PER_PAIR;
}

static shacl_status owe_pair(void *context, term one, term other) {
  kept_differences *differences = context;
  heap *heap = differences->system.rows.run->task->heap;
  const term pair[PAIR_WIDTH] = {one < other ? one : other, one < other ? other : one};
  TRY(row_set_insert(heap, &differences->touched, pair, NULL));
  TRY(row_set_insert(heap, &differences->owed, pair, NULL));
  return differences->owed.count > most_pairs(differences) ? STATUS_STOP : SHACL_OK;
}

static shacl_status owe_solution(void *differences, const term *row) {
  const difference_rows *rows = &((kept_differences *)differences)->system.rows;
  return owe_pair(differences, end_of(rows, row, VARIABLE_FROM), end_of(rows, row, VARIABLE_TO));
}

static shacl_status owe_undone_pairs(monitor *monitor, kept_differences *differences) {
  if (!differences->was_undone) return SHACL_OK;
  for (size_t i = 0; i < differences->touched.count; ++i)
    TRY(row_set_insert(monitor_heap(monitor), &differences->owed, row_set_at(&differences->touched, i),
                       NULL));
  row_set_clear(&differences->touched);
  differences->was_undone = false;
  return SHACL_OK;
}

static shacl_status begin_round(facts *facts, const triple_vec *changed) {
  for (size_t i = 0; i < changed->count; ++i) {
    standing standing = 0;
    TRY(fact_find(facts, changed->items[i], &standing));
    if (standing == 0) TRY(fact_set(facts, changed->items[i], PRESENT));
  }
  for (size_t i = 0; i < changed->count; ++i) TRY(fact_bring_forward(facts, changed->items[i]));
  return SHACL_OK;
}

/* For the graph as it is now. */
static shacl_status open_execution(pair_finder *finder) {
  checker *checker = NULL;
  session *session = NULL;
  execution_free(finder->execution);
  finder->execution = NULL;
  TRY(monitor_checker(finder->monitor, &checker));
  TRY(checker_session(checker, &session));
  session->skips_guards = session->wants_whole_rows = true;
  return execution_new(session, finder->kept->rule->query->query, &finder->execution);
}

static shacl_status run_versions(pair_finder *finder) {
  const topic_vec *linear = &rule_dependencies(finder->kept->rule)->linear;
  TRY(open_execution(finder));
  for (uint32_t i = 0; i < linear->count; ++i) {
    const rule_version version = {.delta = i + 1, .since = SETTLED};
    uint32_t pieces = 0;
    if (!rule_has_pending(finder->monitor, finder->kept, &(topic_vec){&linear->items[i], 1})) continue;
    TRY(execution_plan_version(finder->execution, finder->arguments, &version, &pieces));
    TRY(execution_run_pieces(finder->execution, 0, pieces, owe_solution, finder->kept->differences));
  }
  return SHACL_OK;
}

static shacl_status find_unjoined_ends(pair_finder *finder) {
  const monitor *monitor = finder->monitor;
  const dependencies *found = rule_dependencies(finder->kept->rule);
  const kept_differences *differences = finder->kept->differences;
  const triple_vec *pending = &finder->kept->reader->pending;
  for (size_t i = 0; i < pending->count; ++i) {
    const triple each = pending->items[i];
    if (triple_has_topic(monitor, each, &found->enabling) ||
        triple_has_topic(monitor, each, &found->negated) || triple_has_topic(monitor, each, &found->guards))
      TRY(VEC_PUSH(monitor_heap(monitor), &finder->unjoined, each));
  }
  const graph_change change = {monitor->facts.graph, monitor->run.map, 0,
                               STEPS_PER_PAIR * most_pairs(differences), &finder->unjoined};
  bool all = false;
  TRY(footprint_find_affected(monitor->run.task, &differences->footprint, change, &finder->ends, &all));
  return all ? STATUS_STOP : SHACL_OK;
}

/* Those that they had, and those that they have now. */
static shacl_status owe_pairs_of_ends(pair_finder *finder) {
  kept_differences *differences = finder->kept->differences;
  const query *query = finder->kept->rule->query->query;
  group *const *branches = NULL;
  TRY(kept_system_list_pairs(&differences->system, &finder->ends, owe_pair, differences));
  TRY(open_execution(finder));
  TRY(new_known_row(&differences->system.rows, &finder->known));
  for (size_t i = 0; i < finder->ends.count; ++i) {
    finder->known[differences->system.rows.slots[VARIABLE_TO]] = finder->ends.items[i];
    for (size_t k = list_branches(query, &branches); k-- > 0;)
      TRY(execution_complete(finder->execution, branches[k], NULL, 0, finder->known, owe_solution,
                             differences));
  }
  return SHACL_OK;
}

/* STATUS_STOP means that a whole solve is cheaper. */
static shacl_status find_pairs(pair_finder *finder) {
  facts *facts = &finder->monitor->facts;
  kept_differences *differences = finder->kept->differences;
  const triple_vec *pending = &finder->kept->reader->pending;
  if (finder->monitor->rules->is_afresh || pending->count > STEPS_PER_PAIR * most_pairs(differences))
    return STATUS_STOP;
  TRY(owe_undone_pairs(finder->monitor, differences));
  const journal_mark mark = journal_save(facts);
  shacl_status status = begin_round(facts, pending);
  if (status == SHACL_OK) status = run_versions(finder);
  if (status == SHACL_OK) status = find_unjoined_ends(finder);
  journal_undo(facts, mark);
  TRY(status);
  if (finder->ends.count > 0) TRY(owe_pairs_of_ends(finder));
  return differences->owed.count > most_pairs(differences) ? STATUS_STOP : SHACL_OK;
}

shacl_status differences_note_pending(monitor *monitor, kept_rule *kept) {
  if (!kept->differences) return SHACL_OK;
  pair_finder finder = {monitor, kept};
  run_rule_arguments(&monitor->run, kept->rule, finder.arguments);
  const shacl_status status = find_pairs(&finder);
  execution_free(finder.execution);
  VEC_FREE(&finder.unjoined);
  id_set_free(&finder.ends);
  heap_free(finder.known);
  if (status == STATUS_STOP) differences_drop(kept);
  return stop_is_ok(status);
}
