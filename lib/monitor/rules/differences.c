/* Keeps the system of a difference rule between changes.
 *
 * Its solutions are looked at again by pairs of ?from and ?to: those of each solution that uses a changed
 * triple. A pair's edges and questions are dropped, and found anew.
 *
 * Invariant: the system is that of the graph, less the pending changes, except at the pairs that it owes. So
 * nothing is undone with a transaction, whose pairs are just owed again. Nor does a conflict end the system:
 * it stays owed, while whole solves report it. */
#include "infer/differences/kept_system.h"
#include "infer/differences/rule.h"
#include "monitor/rules/rules.h"
#include "sparql/algebra/scope.h"

/* A pair costs some queries, which is as much as many rows of a whole run. */
enum { FREE_PAIRS = 256, EDGES_PER_PAIR = 256 };

typedef struct kept_differences {
  kept_system system;
  row_set owed;
  row_set touched; /* the pairs of the last transaction that had any */
  bool is_new;     /* made in this transaction */
  bool was_undone; /* `touched` is owed too */
} kept_differences;

void differences_drop(kept_rule *kept) {
  if (!kept->differences) return;
  kept_system_free(&kept->differences->system);
  row_set_free(&kept->differences->owed);
  row_set_free(&kept->differences->touched);
  heap_free(kept->differences);
  kept->differences = NULL;
}

void differences_end_transaction(kept_rule *kept, bool is_kept) {
  kept_differences *differences = kept->differences;
  if (!differences) return;
  differences->was_undone |= !is_kept;
  if (!differences->was_undone) row_set_free(&differences->touched);
  differences->is_new &= !is_kept;
  if (differences->is_new) differences_drop(kept);
}

void differences_list_terms(const kept_rule *kept, term_list_fn *visit, const void *context) {
  const kept_differences *differences = kept->differences;
  if (!differences) return;
  const difference_rows *rows = &differences->system.rows;
  visit(context, rows->nodes.items, rows->nodes.count);
  visit(context, rows->axes.items, rows->axes.count);
  visit(context, differences->owed.cells.items, PAIR_WIDTH * differences->owed.count);
  visit(context, differences->touched.cells.items, PAIR_WIDTH * differences->touched.count);
  for (size_t i = 0; i < rows->gaps.count; ++i) visit(context, row_set_at(&rows->gaps, i), 1);
  for (size_t i = 0; i < rows->bindings.count; ++i) visit(context, &rows->bindings.items[i].value, 1);
}

/* The branches of the pattern's union, or else just the pattern. */
static size_t list_branches(const query *query, group *const **out) {
  const group *where = query->selection->where;
  const bool is_union = where->elements.count == 1 && where->filters.count == 0 &&
                        where->elements.items[0]->kind == ELEMENT_UNION;
  *out = is_union ? where->elements.items[0]->groups.items : &query->selection->where;
  return is_union ? where->elements.items[0]->groups.count : 1;
}

static bool can_substitute(const group *branch, slot variable) {
  return slot_set_has(branch->scope->certain, variable) && !slot_set_has(branch->scope->contextual, variable);
}

static bool can_go_by_pairs(const kept_rule *kept) {
  const query *query = kept->rule->query->query;
  slot slots[DIFFERENCE_VARIABLES];
  group *const *branches = NULL;
  find_difference_variables(query, slots);
  for (size_t i = list_branches(query, &branches); i-- > 0;) {
    if (!can_substitute(branches[i], slots[VARIABLE_TO])) return false;
  }
  return kept->focus == FOCUS_IGNORED && !kept->is_cyclic && kept->rule->query->calls.count == 0 &&
         !query->may_fail && selection_is_per_solution(query->selection);
}

static term end_of(const difference_rows *rows, const term *row, difference_variable end) {
  return rows->slots[end] == NO_SLOT ? NO_TERM : row[rows->slots[end]];
}

static size_t most_pairs(const kept_differences *differences) {
  return FREE_PAIRS + differences->system.rows.system.edges.count / EDGES_PER_PAIR;
}

static shacl_status owe_pair(void *context, const term *row) {
  kept_differences *differences = context;
  const difference_rows *rows = &differences->system.rows;
  const term from = end_of(rows, row, VARIABLE_FROM), to = end_of(rows, row, VARIABLE_TO);
  const term pair[PAIR_WIDTH] = {from < to ? from : to, from < to ? to : from};
  TRY(row_set_insert(rows->run->task->heap, &differences->touched, pair, NULL));
  TRY(row_set_insert(rows->run->task->heap, &differences->owed, pair, NULL));
  return differences->owed.count > most_pairs(differences) ? STATUS_STOP : SHACL_OK;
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

/* With the triples that went put back, one search finds the solutions that came and those that went. */
static shacl_status begin_round(facts *facts, const triple_vec *changed) {
  for (size_t i = 0; i < changed->count; ++i) {
    standing standing = 0;
    TRY(fact_find(facts, changed->items[i], &standing));
    if (standing == 0) TRY(fact_set(facts, changed->items[i], PRESENT));
  }
  for (size_t i = 0; i < changed->count; ++i) TRY(fact_bring_forward(facts, changed->items[i]));
  return SHACL_OK;
}

static shacl_status owe_changed_pairs(monitor *monitor, kept_rule *kept, execution **execution) {
  const query *query = kept->rule->query->query;
  const topic_vec *linear = &query->dependencies->linear;
  term arguments[MOST_RULE_ARGUMENTS];
  checker *checker = NULL;
  session *session = NULL;
  TRY(begin_round(&monitor->facts, &kept->reader->pending));
  TRY(monitor_checker(monitor, &checker));
  TRY(checker_session(checker, &session));
  session->skips_guards = session->wants_whole_rows = true;
  TRY(execution_new(session, query, execution));
  run_rule_arguments(&monitor->run, kept->rule, arguments);
  for (uint32_t i = 0; i < linear->count; ++i) {
    const rule_version version = {.delta = i + 1, .since = SETTLED};
    uint32_t pieces = 0;
    if (!rule_has_pending(monitor, kept, &(topic_vec){&linear->items[i], 1})) continue;
    TRY(execution_plan_version(*execution, arguments, &version, &pieces));
    TRY(execution_run_pieces(*execution, 0, pieces, owe_pair, kept->differences));
  }
  return SHACL_OK;
}

/* Versions find only the solutions that use a triple as a part of a join. */
static bool can_follow(const monitor *monitor, const kept_rule *kept) {
  const dependencies *found = rule_dependencies(kept->rule);
  return !monitor->rules->is_afresh && kept->reader->pending.count <= 4 * most_pairs(kept->differences) &&
         !rule_has_pending(monitor, kept, &found->enabling) &&
         !rule_has_pending(monitor, kept, &found->negated) &&
         !rule_has_pending(monitor, kept, &found->guards);
}

shacl_status differences_note_pending(monitor *monitor, kept_rule *kept) {
  if (kept->differences && !can_follow(monitor, kept)) differences_drop(kept);
  if (!kept->differences) return SHACL_OK;
  const journal_mark mark = journal_save(&monitor->facts);
  execution *execution = NULL;
  shacl_status status = owe_undone_pairs(monitor, kept->differences);
  if (status == SHACL_OK) status = owe_changed_pairs(monitor, kept, &execution);
  execution_free(execution);
  journal_undo(&monitor->facts, mark);
  if (kept->differences->owed.count > most_pairs(kept->differences)) differences_drop(kept);
  return status;
}

typedef struct {
  difference_rows *rows;
  execution *execution;
  term *known;
  term from;
} pair_reader;

static shacl_status take_row(void *context, const term *row) {
  const pair_reader *reader = context;
  return end_of(reader->rows, row, VARIABLE_FROM) == reader->from ? difference_rows_take(reader->rows, row)
                                                                  : SHACL_OK;
}

static shacl_status read_pair(pair_reader *reader, term from, term to) {
  const slot *slots = reader->rows->slots;
  group *const *branches = NULL;
  reader->from = from;
  reader->known[slots[VARIABLE_TO]] = to;
  for (size_t i = list_branches(reader->rows->rule->query->query, &branches); i-- > 0;) {
    const scope *scope = branches[i]->scope;
    if (from ? !slot_set_has(scope->possible, slots[VARIABLE_FROM])
             : slot_set_has(scope->certain, slots[VARIABLE_FROM]))
      continue;
    if (slots[VARIABLE_FROM] != NO_SLOT)
      reader->known[slots[VARIABLE_FROM]] =
          can_substitute(branches[i], slots[VARIABLE_FROM]) ? from : NO_TERM;
    TRY(execution_complete(reader->execution, branches[i], NULL, 0, reader->known, take_row, reader));
  }
  return SHACL_OK;
}

static shacl_status read_pairs(pair_reader *reader, const row_set *pairs) {
  const slot_vec *prebound = &reader->rows->rule->query->query->prebound;
  term arguments[MOST_RULE_ARGUMENTS];
  run_rule_arguments(reader->rows->run, reader->rows->rule, arguments);
  for (size_t i = ARGUMENT_THIS + 1; i < prebound->count; ++i)
    reader->known[prebound->items[i]] = arguments[i];
  for (size_t i = 0; i < pairs->count; ++i) {
    const term *pair = row_set_at(pairs, i);
    TRY(read_pair(reader, pair[0], pair[1]));
    if (pair[0] && pair[0] != pair[1]) TRY(read_pair(reader, pair[1], pair[0]));
  }
  return SHACL_OK;
}

static shacl_status pay_owed_pairs(monitor *monitor, kept_differences *differences, execution *execution,
                                   kept_state *out) {
  difference_rows *rows = &differences->system.rows;
  rows->system.task = monitor->run.task;
  TRY(kept_system_drop(&differences->system, &differences->owed));
  pair_reader reader = {
      rows, execution,
      heap_zeroed(monitor_heap(monitor), rows->rule->query->query->slots.count, sizeof(term))};
  const shacl_status status = reader.known ? read_pairs(&reader, &differences->owed) : SHACL_NO_MEMORY;
  heap_free(reader.known);
  TRY(status);
  TRY(kept_system_update(&differences->system, out));
  if (*out == IS_SOLVED) row_set_free(&differences->owed);
  return SHACL_OK;
}

static shacl_status start_system(monitor *monitor, kept_rule *kept, execution *execution, term focus,
                                 rule_output *output) {
  kept_differences *made = kept->differences = HEAP_NEW(monitor_heap(monitor), kept_differences);
  if (!made) return SHACL_NO_MEMORY;
  *made = (kept_differences){{{&monitor->run, kept->rule, {monitor->run.task}}},
                             .owed.width = PAIR_WIDTH,
                             .touched.width = PAIR_WIDTH,
                             .is_new = true};
  bool can_keep = false;
  TRY(difference_rule_solve(&made->system.rows, execution, &focus, 1));
  TRY(difference_rule_fill_in(&made->system.rows, output));
  TRY(kept_system_start(&made->system, &can_keep));
  if (!can_keep) differences_drop(kept);
  return SHACL_OK;
}

static shacl_status solve(monitor *monitor, kept_rule *kept, execution *execution, const id_set *focus,
                          rule_output *output) {
  kept_state state = MUST_START_NEW;
  if (kept->differences) TRY(pay_owed_pairs(monitor, kept->differences, execution, &state));
  if (state == IS_SOLVED) return difference_rule_fill_in(&kept->differences->system.rows, output);
  if (state == MUST_START_NEW) differences_drop(kept);
  if (!monitor->rules->is_afresh)
    TRY(note_rerun(monitor, kept->rule, NULL,
                   state == HAS_CONFLICT ? "its differences have a conflict"
                                         : "its differences are solved as a whole"));
  if (state == MUST_START_NEW && can_go_by_pairs(kept))
    return start_system(monitor, kept, execution, focus->items[0], output);
  return difference_rule_fire(&monitor->run, kept->rule, execution, focus->items, focus->count, output);
}

shacl_status differences_solve(monitor *monitor, kept_rule *kept, execution *execution, const id_set *focus,
                               rule_output *output) {
  const shacl_status status = solve(monitor, kept, execution, focus, output);
  if (status != SHACL_OK) differences_drop(kept);
  return status;
}
