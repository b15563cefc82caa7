/* Keeps a query's plans between runs: one for each set of pre-bound variables that have values. */
#include "sparql/algebra/scope.h"
#include "sparql/exec/join/side_table.h"
#include "sparql/exec/lateral.h"
#include "sparql/exec/path_search.h"
#include "sparql/exec/selection.h"
#include "sparql/exec/slow_join.h"
#include "sparql/match/path_cursor.h"

static void reset_row(execution *execution) {
  for (size_t i = 0; i < execution->query->slots.count; ++i) {
    execution->row[i] = term_mapped(execution->session->map, execution->query->slots.items[i].constant);
  }
}

shacl_status execution_new(session *session, const query *query, execution **out) {
  heap *heap = session->task->heap;
  *out = heap_alloc(heap, 1, sizeof **out + query->slots.count * sizeof(term));
  if (!*out) return SHACL_NO_MEMORY;
  **out = (execution){.session = session, .query = query, .row = (term *)(*out + 1), .arena.heap = heap};
  reset_row(*out);
  return SHACL_OK;
}

void execution_drop_plans(execution *execution) {
  for (size_t i = 0; i < execution->steps.count; ++i) {
    step *step = execution->steps.items[i];
    lateral_release(step->lateral);
    side_table_release(step->table);
    path_search_release(step->path_search);
    for (size_t k = 0; k < step->exists_plans.count; ++k)
      row_set_free(&step->exists_plans.items[k]->costly_answers);
    for (size_t k = 0; k < step->atoms.count; ++k) path_cursor_free(step->atoms.items[k].walk);
  }
  for (size_t i = 0; i < execution->selections.count; ++i)
    selection_plan_release(execution->selections.items[i]);
  arena_rewind(&execution->arena, (arena_mark){0});
  *execution = (struct execution){.session = execution->session,
                                  .query = execution->query,
                                  .row = execution->row,
                                  .arena = execution->arena};
}

uint64_t execution_rows_kept(const execution *execution) {
  uint64_t rows = 0;
  for (size_t i = 0; i < execution->steps.count; ++i) {
    if (execution->steps.items[i]->table) rows += side_table_rows(execution->steps.items[i]->table);
  }
  return rows;
}

void execution_free(execution *execution) {
  if (!execution) return;
  execution_drop_plans(execution);
  arena_free(&execution->arena);
  heap_free(execution);
}

static bool fits_arguments(const execution *execution, const root_plan *root) {
  const slot_vec *prebound = &execution->query->prebound;
  for (size_t i = 0; i < prebound->count; ++i) {
    if (slot_set_has(root->fixed, prebound->items[i]) != (execution->row[prebound->items[i]] != NO_TERM))
      return false;
  }
  return true;
}

static shacl_status find_plan(execution *execution, selection_plan **out) {
  for (size_t i = 0; i < execution->roots.count; ++i) {
    *out = execution->roots.items[i].plan;
    if (fits_arguments(execution, &execution->roots.items[i])) return SHACL_OK;
  }
  const query *query = execution->query;
  root_plan root;
  TRY(slot_set_new(&execution->arena, query, &root.fixed));
  for (size_t i = 0; i < query->prebound.count; ++i) {
    if (execution->row[query->prebound.items[i]] != NO_TERM)
      slot_set_add(root.fixed, query->prebound.items[i]);
  }
  const group_mode mode = execution->version ? PLAN_WITH_FOCUS : PLAN_WHOLE;
  TRY(selection_plan_new(execution, query->selection, root.fixed, execution->graph, mode, &root.plan));
  *out = root.plan;
  return ARENA_PUSH(&execution->arena, &execution->roots, root);
}

static bool has_current_plans(const execution *execution) {
  const session *session = execution->session;
  return !execution->version && execution->graph == session->dataset.default_graph &&
         execution->planned_at_size == execution->graph->size &&
         execution->planned_at_horizon == session->horizon;
}

static void enter_graph(execution *execution) {
  execution->graph = execution->session->dataset.default_graph;
  execution->planned_at_size = execution->graph->size;
  execution->planned_at_horizon = execution->session->horizon;
}

static shacl_status prepare(execution *execution, const term *arguments, const rule_version *version,
                            selection_plan **plan) {
  session *session = execution->session;
  const slot_vec *prebound = &execution->query->prebound;
  if (version || !has_current_plans(execution)) execution_drop_plans(execution);
  enter_graph(execution);
  execution->version = version;
  for (size_t i = 0; i < prebound->count; ++i)
    execution->row[prebound->items[i]] = version && i == 0 ? NO_TERM : arguments[i];
  ++session->solutions;
  TRY(task_tick(session->task));
  return find_plan(execution, plan);
}

/* A failure may leave a cache half filled. */
static shacl_status settle(execution *execution, shacl_status status) {
  if (status != SHACL_OK) execution_drop_plans(execution);
  return status;
}

static shacl_status run_plan(execution *execution, selection_plan *plan, solution_fn *visit, void *context) {
  session *session = execution->session;
  /* A function's query adds its steps too, and is then counted once, as a part of this one. */
  const uint64_t steps_elsewhere = task_steps(session->task) - session->steps;
  const shacl_status status = selection_run(plan, visit, context);
  session->steps = task_steps(session->task) - steps_elsewhere;
  return status == SHACL_OK ? status : settle(execution, slow_join_report(execution, status));
}

/* As that of a triple rule whose parts are constants or the focus node. Planning it takes most of its time.
 */
static bool has_no_pattern(const query *query) {
  const selection *selection = query->selection;
  return query->form == QUERY_CONSTRUCT && selection_is_per_solution(selection) &&
         selection->where->elements.count + selection->where->filters.count == 0 &&
         selection->having.count + selection->assignments.count == 0;
}

shacl_status execution_run(execution *execution, const term *arguments, solution_fn *visit, void *context) {
  const query *query = execution->query;
  selection_plan *plan = NULL;
  if (UNLIKELY(has_no_pattern(query))) {
    for (size_t i = 0; i < query->prebound.count; ++i)
      execution->row[query->prebound.items[i]] = arguments[i];
    TRY(task_tick(execution->session->task));
    return stop_is_ok(visit(context, execution->row));
  }
  TRY(settle(execution, prepare(execution, arguments, NULL, &plan)));
  return run_plan(execution, plan, visit, context);
}

/* The atom whose matches are the pieces of the search, or NULL. */
static atom *outermost_atom(const selection_plan *plan) {
  const step *first = plan->pattern;
  while (first->kind == STEP_FILTER || first->kind == STEP_PRESENT) first = first->next;
  if (first->kind != STEP_MATCH || plan->selection->order.count > 0 || plan->selection->distinct) return NULL;
  atom *outermost = &first->atoms.items[0];
  return outermost->kind == ATOM_FOCUS || outermost->constant_predicate ? outermost : NULL;
}

shacl_status execution_plan_version(execution *execution, const term *arguments, const rule_version *version,
                                    uint32_t *pieces) {
  selection_plan *plan = NULL;
  TRY(settle(execution, prepare(execution, arguments, version, &plan)));
  atom *outermost = outermost_atom(plan);
  *pieces = 1;
  return outermost ? atom_count(outermost, execution->graph, execution->row, pieces) : SHACL_OK;
}

shacl_status execution_run_pieces(execution *execution, uint32_t first, uint32_t end, solution_fn *visit,
                                  void *context) {
  if (first == end) return SHACL_OK;
  selection_plan *plan = execution->roots.items[0].plan;
  atom *outermost = outermost_atom(plan);
  if (outermost) {
    outermost->first_match = first;
    outermost->end_match = end;
  }
  return run_plan(execution, plan, visit, context);
}

typedef struct completion {
  const execution *execution;
  const group *group;
  const assignment *assignments;
  size_t assignment_count;
  slot_set substituted;
  step *first;
  solution_fn *visit;
  void *context;
} completion;

static shacl_status yield_completed(void *context) {
  const completion *completion = context;
  return completion->visit(completion->context, completion->execution->row);
}

static shacl_status plan_completion(execution *execution, completion wanted) {
  completion *made = execution->completion = arena_copy(&execution->arena, &wanted, 1, sizeof wanted);
  if (!made) return SHACL_NO_MEMORY;
  TRY(slot_set_new(&execution->arena, execution->query, &made->substituted));
  for (slot i = 0; i < execution->query->slots.count; ++i) {
    if (execution->row[i] != NO_TERM && slot_is_variable(execution->query, i))
      slot_set_add(made->substituted, i);
  }
  chain chain;
  TRY(chain_start_fixed(execution, made->substituted, execution->graph, &made->first, &chain));
  TRY(plan_group(&chain, made->group, PLAN_WHOLE));
  for (size_t i = 0; i < made->assignment_count; ++i)
    TRY(chain_add_bind(&chain, made->assignments[i].expression, made->assignments[i].target));
  return chain_yield(&chain, yield_completed, made);
}

static bool fits_last_completion(const execution *execution, const completion *wanted, const term *known) {
  const completion *last = execution->completion;
  if (!last || last->group != wanted->group || last->assignment_count + wanted->assignment_count > 0 ||
      !has_current_plans(execution))
    return false;
  for (slot i = 0; i < execution->query->slots.count; ++i) {
    if (slot_is_variable(execution->query, i) && slot_set_has(last->substituted, i) != (known[i] != NO_TERM))
      return false;
  }
  return true;
}

static void enter_row(execution *execution, const term *known) {
  enter_graph(execution);
  ++execution->session->solutions;
  for (slot i = 0; i < execution->query->slots.count; ++i) {
    if (slot_is_variable(execution->query, i)) execution->row[i] = known[i];
  }
}

shacl_status execution_complete(execution *execution, const group *group, const assignment *assignments,
                                size_t assignment_count, const term *known, solution_fn *visit,
                                void *context) {
  const completion wanted = {execution, group, assignments, assignment_count};
  if (!fits_last_completion(execution, &wanted, known)) execution_drop_plans(execution);
  enter_row(execution, known);
  shacl_status status = execution->completion ? SHACL_OK : plan_completion(execution, wanted);
  if (status == SHACL_OK) {
    execution->completion->visit = visit;
    execution->completion->context = context;
    status = stop_is_ok(step_run(execution->completion->first));
  }
  reset_row(execution);
  return settle(execution, status);
}

shacl_status execution_evaluate(execution *execution, const expression *expression, const term *known,
                                term *value, bool *holds) {
  execution_drop_plans(execution);
  enter_row(execution, known);
  step owner = {.execution = execution};
  shacl_status status = ARENA_PUSH(&execution->arena, &execution->steps, &owner); /* until the plans go */
  if (status == SHACL_OK)
    status = value ? step_evaluate(&owner, expression, value) : step_test(&owner, expression, holds);
  execution_drop_plans(execution);
  reset_row(execution);
  return status;
}

shacl_status note_first_solution(void *found, const term *row) {
  (void)row;
  *(bool *)found = true;
  return STATUS_STOP;
}

shacl_status execution_ask(execution *execution, const term *arguments, bool *found) {
  *found = false;
  return execution_run(execution, arguments, note_first_solution, found);
}
