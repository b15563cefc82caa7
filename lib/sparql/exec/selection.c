#include "sparql/exec/selection.h"

#include "sparql/algebra/dependencies.h"
#include "sparql/algebra/triple_terms.h"
#include "sparql/exec/early_stop.h"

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
  for (size_t i = 0; i < selection->order.count; ++i) {
    const solution solution = step_solution(plan->last);
    term key = NO_TERM;
    TRY(evaluator_evaluate(plan->execution->session->evaluator, selection->order.items[i].expression,
                           &solution, &key));
    TRY(VEC_PUSH(heap, &plan->sort_keys, key));
  }
  const size_t width = selection->projection.count;
  TRY(VEC_RESERVE(heap, &plan->sorted_rows, (plan->sorted_count + 1) * width + 1));
  project(plan, plan->sorted_rows.items + plan->sorted_count++ * width);
  return SHACL_OK;
}

static shacl_status take_row(void *context) {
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

static shacl_status run_stages(selection_plan *plan) {
  if (plan->grouping) grouping_clear(plan->grouping);
  TRY(plan->min_max_path ? min_max_path_run(plan->min_max_path, plan->pattern) : step_run(plan->pattern));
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

static shacl_status plan_having(const selection *selection, chain *chain) {
  for (size_t i = 0; i < selection->having.count; ++i)
    TRY(chain_add_filter(chain, selection->having.items[i]));
  return SHACL_OK;
}

static shacl_status plan_modifiers(selection_plan *plan, chain *chain) {
  const selection *selection = plan->selection;
  if (!selection->having_last) TRY(plan_having(selection, chain));
  if (selection->values) TRY(plan_element(chain, selection->values));
  for (size_t i = 0; i < selection->assignments.count; ++i) {
    TRY(chain_add_bind(chain, selection->assignments.items[i].expression,
                       selection->assignments.items[i].target));
  }
  if (selection->having_last) TRY(plan_having(selection, chain));
  TRY(chain_yield(chain, take_row, plan));
  plan->last = chain->last;
  return SHACL_OK;
}

/* For SELECT DISTINCT, and for a rule, whose triples are a set, it is the rows' values that count and not
 * their number. Leaves `*used` without words otherwise. */
static shacl_status list_used(execution *execution, const selection *selection, group_mode mode,
                              slot_set *used) {
  const query *query = execution->query;
  const bool is_rule =
      mode == PLAN_WITH_FOCUS && query->form == QUERY_CONSTRUCT && !query->dependencies->fires_once;
  if ((!is_rule && !selection->distinct) || selection->grouped || selection->having.count > 0 ||
      selection->assignments.count > 0 || selection->order.count > 0 ||
      execution->session->wants_whole_rows) {
    return SHACL_OK;
  }
  TRY(slot_set_new(&execution->arena, query, used));
  for (size_t i = 0; !is_rule && i < selection->projection.count; ++i)
    slot_set_add(*used, selection->projection.items[i]);
  if (mode == PLAN_WITH_FOCUS && !is_rule) slot_set_add(*used, query->prebound.items[0]);
  if (is_rule) template_uses(query, *used);
  return SHACL_OK;
}

shacl_status selection_plan_new(execution *execution, const selection *selection, slot_set fixed,
                                const graph *graph, group_mode mode, selection_plan **out) {
  arena *arena = &execution->arena;
  const size_t width = selection->projection.count;
  selection_plan *plan = *out = ARENA_NEW(arena, selection_plan);
  if (!plan) return SHACL_NO_MEMORY;
  *plan = (selection_plan){.execution = execution, .selection = selection, .distinct.width = width};
  plan->projected = arena_alloc(arena, width, sizeof(term));
  plan->before_sorting = arena_alloc(arena, width, sizeof(term));
  if (!plan->projected || !plan->before_sorting) return SHACL_NO_MEMORY;
  TRY(ARENA_PUSH(arena, &execution->selections, plan));

  chain chain;
  TRY(chain_start_fixed(execution, fixed, graph, &plan->pattern, &chain));
  TRY(min_max_path_plan(&chain, selection, &plan->min_max_path));
  slot_set used = {0};
  TRY(list_used(execution, selection, mode, &used));
  chain.used = used.words ? &used : NULL;
  chain.least_of = selection_least_of(selection);
  if (!plan->min_max_path) TRY(plan_group(&chain, selection->where, mode));
  if (selection->grouped) {
    TRY(grouping_plan(&chain, selection, plan->min_max_path ? NULL : plan->pattern, &plan->grouping));
    TRY(chain_start_fixed(execution, fixed, graph, &plan->after_grouping, &chain));
  }
  return plan_modifiers(plan, &chain);
}

void selection_plan_release(selection_plan *plan) {
  min_max_path_release(plan->min_max_path);
  grouping_release(plan->grouping);
  VEC_FREE(&plan->sort_keys);
  VEC_FREE(&plan->sorted_rows);
  row_set_free(&plan->distinct);
}
