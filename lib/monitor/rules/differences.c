/* Starts a kept system, and pays the pairs that it owes. */
#include "monitor/rules/differences.h"

#include "infer/differences/rule.h"
#include "sparql/algebra/scope.h"

void differences_drop(kept_rule *kept) {
  if (!kept->differences) return;
  kept_system_free(&kept->differences->system);
  footprint_free(&kept->differences->footprint);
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

shacl_status new_known_row(const difference_rows *rows, term **out) {
  const query *query = rows->rule->query->query;
  term arguments[MOST_RULE_ARGUMENTS];
  *out = heap_zeroed(rows->run->task->heap, query->slots.count, sizeof(term));
  if (!*out) return SHACL_NO_MEMORY;
  run_rule_arguments(rows->run, rows->rule, arguments);
  for (size_t i = ARGUMENT_THIS + 1; i < query->prebound.count; ++i)
    (*out)[query->prebound.items[i]] = arguments[i];
  return SHACL_OK;
}

static shacl_status read_pairs(pair_reader *reader, const row_set *pairs) {
  TRY(new_known_row(reader->rows, &reader->known));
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
  pair_reader reader = {rows, execution};
  const shacl_status status = read_pairs(&reader, &differences->owed);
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
  if (can_keep)
    return footprint_of_query(monitor->run.task, output->query, made->system.rows.slots[VARIABLE_TO],
                              &made->footprint);
  differences_drop(kept);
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
