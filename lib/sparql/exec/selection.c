#include "sparql/exec/selection.h"

static void project(const selection_plan *plan, term *cells) {
  const slot_vec *projection = &plan->selection->projection;
  for (size_t i = 0; i < projection->count; ++i) cells[i] = plan->execution->row[projection->items[i]];
}

static void restore(const selection_plan *plan, const term *cells) {
  const slot_vec *projection = &plan->selection->projection;
  for (size_t i = 0; i < projection->count; ++i) plan->execution->row[projection->items[i]] = cells[i];
}

static shacl_status pass_on(selection_plan *plan) {
  const selection *selection = plan->selection;
  if (selection->distinct) {
    const size_t known = plan->distinct.count;
    project(plan, plan->projected);
    TRY(row_set_insert(plan->execution->arena.heap, &plan->distinct, plan->projected, NULL));
    if (plan->distinct.count == known) return SHACL_OK;
  }
  if (plan->passed++ < selection->offset) return SHACL_OK;
  TRY(plan->visit(plan->context, plan->execution->row));
  return plan->passed - selection->offset == selection->limit ? STATUS_STOP : SHACL_OK;
}

static shacl_status keep_for_sorting(selection_plan *plan) {
  const selection *selection = plan->selection;
  heap *heap = plan->execution->arena.heap;
  if (plan->sorted_count == UINT32_MAX) return SHACL_NO_MEMORY;
  if (plan->best && !plan->grouping) ++plan->best->taken;
  for (size_t i = 0; i < selection->order.count; ++i) {
    term key = NO_TERM;
    TRY(step_evaluate(plan->last, selection->order.items[i].expression, &key));
    TRY(VEC_PUSH(heap, &plan->sort_keys, key));
  }
  const size_t width = selection->projection.count;
  TRY(VEC_RESERVE(heap, &plan->sorted_rows, (plan->sorted_count + 1) * width + 1));
  project(plan, plan->sorted_rows.items + plan->sorted_count++ * width);
  return SHACL_OK;
}

shacl_status yield_to_selection(void *context) {
  selection_plan *plan = context;
  return plan->selection->order.count > 0 ? keep_for_sorting(plan) : pass_on(plan);
}

static shacl_status pass_on_sorted(selection_plan *plan) {
  const selection *selection = plan->selection;
  session *session = plan->execution->session;
  uint32_t *order = heap_alloc(session->task->heap, plan->sorted_count, sizeof *order);
  if (!order) return SHACL_NO_MEMORY;
  shacl_status status = evaluator_sort(session->evaluator, selection->order.items, selection->order.count,
                                       plan->sort_keys.items, plan->sorted_count, order);
  project(plan, plan->before_sorting);
  for (size_t i = 0; status == SHACL_OK && i < plan->sorted_count; ++i) {
    restore(plan, plan->sorted_rows.items + order[i] * selection->projection.count);
    status = task_tick(session->task);
    if (status == SHACL_OK) status = pass_on(plan);
  }
  restore(plan, plan->before_sorting);
  heap_free(order);
  return status;
}

static shacl_status run_pattern(void *context) {
  const selection_plan *plan = context;
  return plan->min_max_path ? min_max_path_run(plan->min_max_path, plan->pattern) : step_run(plan->pattern);
}

static shacl_status run_stages(selection_plan *plan) {
  TRY(plan->grouping ? grouping_collect(plan->grouping, run_pattern, plan) : run_pattern(plan));
  if (plan->grouping) TRY(grouping_finish(plan->grouping, plan->after_grouping));
  return plan->sorted_count > 0 ? pass_on_sorted(plan) : SHACL_OK;
}

shacl_status selection_run(selection_plan *plan, solution_fn *visit, void *context) {
  plan->visit = visit;
  plan->context = context;
  plan->passed = plan->sorted_count = plan->sort_keys.count = 0;
  if (plan->distinct.count > 0) row_set_clear(&plan->distinct);
  return plan->selection->limit == 0 ? SHACL_OK : stop_is_ok(run_stages(plan));
}

void selection_plan_release(selection_plan *plan) {
  min_max_path_release(plan->min_max_path);
  grouping_release(plan->grouping);
  VEC_FREE(&plan->sort_keys);
  VEC_FREE(&plan->sorted_rows);
  row_set_free(&plan->distinct);
}
