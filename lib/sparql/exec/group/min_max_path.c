/* Invariant between walks: all that a visited node reaches is visited, and has had a row at least as good as
 * any that is left for the same keys. So a walk can stop at visited nodes. */
#include "sparql/exec/group/min_max_path.h"

struct min_max_path {
  execution *execution;
  const path *closure;
  side from;
  slot start, far;
  VEC(order_key) columns; /* the other keys, then the aggregate's argument */
  step *next;

  term_vec cells, starts; /* by row */
  term *outside;          /* by column */
  id_set visited;
};

static bool is_key(const selection *selection, slot variable) {
  for (size_t i = 0; i < selection->keys.count; ++i) {
    if (selection->keys.items[i].expression->slot == variable) return true;
  }
  return false;
}

static bool picks_an_extreme(const selection *selection) {
  if (!selection->grouped || selection->aggregates.count != 1 || !selection->where->scope->pure) return false;
  for (size_t i = 0; i < selection->keys.count; ++i) {
    if (selection->keys.items[i].expression->kind != EXPRESSION_SLOT) return false;
  }
  const aggregate *only = &selection->aggregates.items[0];
  return (only->kind == AGGREGATE_MIN || only->kind == AGGREGATE_MAX) &&
         only->argument->kind == EXPRESSION_SLOT;
}

/* Whether the path can be joined last, from this side, with nothing else looking at its far end. */
static bool can_walk_last(const chain *chain, const selection *selection, size_t position, side from) {
  const group *where = selection->where;
  const element *walk = where->elements.items[position];
  if (walk->kind != ELEMENT_PATH) return false;
  if (walk->path->kind != PATH_ZERO_OR_MORE && walk->path->kind != PATH_ONE_OR_MORE) return false;
  const slot ends[] = {walk->triple.subject, walk->triple.object};
  const slot far = ends[other_side(from)];
  const slot value = selection->aggregates.items[0].argument->slot;
  if (!slot_is_variable(chain->execution->query, far) || !is_key(selection, far) || far == value ||
      slot_set_has(chain->known.maybe, far)) {
    return false;
  }
  bool has_start = false;
  bool has_value = false;
  for (size_t i = 0; i < where->elements.count; ++i) {
    const element *other = where->elements.items[i];
    if (i == position) continue;
    if (slot_set_has(other->scope->mentioned, far) || (i > position && element_is_ordered(other)))
      return false;
    if (element_is_ordered(other)) continue;
    has_start |= slot_set_has(other->scope->nodes, ends[from]);
    has_value |= slot_set_has(other->scope->certain, value);
  }
  for (size_t i = 0; i < where->scope->conditions.count; ++i) {
    if (slot_set_has(where->scope->conditions.items[i].uses, far)) return false;
  }
  return has_start && has_value;
}

static shacl_status keep_row(void *context) {
  min_max_path *plan = context;
  heap *heap = plan->execution->arena.heap;
  const term *row = plan->execution->row;
  if (plan->starts.count == UINT32_MAX) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < plan->columns.count; ++i)
    TRY(VEC_PUSH(heap, &plan->cells, row[plan->columns.items[i].expression->slot]));
  return VEC_PUSH(heap, &plan->starts, row[plan->start]);
}

static shacl_status list_columns(min_max_path *plan, const selection *selection) {
  arena *arena = &plan->execution->arena;
  for (size_t i = 0; i < selection->keys.count; ++i) {
    expression *key = selection->keys.items[i].expression;
    if (key->slot != plan->far) TRY(ARENA_PUSH(arena, &plan->columns, (order_key){key, false}));
  }
  const aggregate *only = &selection->aggregates.items[0];
  TRY(ARENA_PUSH(arena, &plan->columns, (order_key){only->argument, only->kind == AGGREGATE_MAX}));
  plan->outside = arena_alloc(arena, plan->columns.count, sizeof(term));
  return plan->outside ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status plan_around(chain *chain, const selection *selection, size_t position, side from,
                                min_max_path **out) {
  execution *execution = chain->execution;
  const group *where = selection->where;
  const element *walk = where->elements.items[position];
  const slot ends[] = {walk->triple.subject, walk->triple.object};
  group *rest = ARENA_NEW(&execution->arena, group);
  min_max_path *plan = *out = rest ? ARENA_NEW(&execution->arena, min_max_path) : NULL;
  if (!plan) return SHACL_NO_MEMORY;
  *plan = (min_max_path){execution, walk->path, from, ends[from], ends[other_side(from)]};
  TRY(list_columns(plan, selection));

  *rest = (group){.filters = where->filters, .scope = where->scope};
  for (size_t i = 0; i < where->elements.count; ++i) {
    if (i != position) TRY(ARENA_PUSH(&execution->arena, &rest->elements, where->elements.items[i]));
  }
  TRY(plan_group(chain, rest, PLAN_WHOLE));
  TRY(chain_yield(chain, keep_row, plan));
  return chain_start_fixed(execution, chain->known.fixed, chain->known.graph, &plan->next, chain);
}

shacl_status min_max_path_plan(chain *chain, const selection *selection, min_max_path **out) {
  *out = NULL;
  if (!picks_an_extreme(selection)) return SHACL_OK;
  for (size_t i = 0; i < selection->where->elements.count; ++i) {
    for (side from = SUBJECT; from <= OBJECT; ++from) {
      if (can_walk_last(chain, selection, i, from)) return plan_around(chain, selection, i, from, out);
    }
  }
  return SHACL_OK;
}

void min_max_path_release(min_max_path *plan) {
  if (!plan) return;
  VEC_FREE(&plan->cells);
  VEC_FREE(&plan->starts);
  id_set_free(&plan->visited);
}

static void bind_columns(const min_max_path *plan, const term *cells) {
  for (size_t i = 0; i < plan->columns.count; ++i)
    plan->execution->row[plan->columns.items[i].expression->slot] = cells[i];
}

static shacl_status walk_from(min_max_path *plan, path_walker *one_step, term start) {
  execution *execution = plan->execution;
  size_t next = plan->visited.count;
  TRY(task_tick(execution->session->task));
  TRY(plan->closure->kind == PATH_ZERO_OR_MORE ? id_set_add(execution->arena.heap, &plan->visited, start)
                                               : path_walk(one_step, start, &plan->visited));
  for (; next < plan->visited.count; ++next) {
    execution->row[plan->far] = plan->visited.items[next];
    TRY(step_run(plan->next));
    TRY(path_walk(one_step, plan->visited.items[next], &plan->visited));
  }
  return SHACL_OK;
}

static shacl_status walk_in_order(min_max_path *plan, path_walker *one_step, uint32_t *order) {
  const size_t width = plan->columns.count;
  TRY(evaluator_sort(plan->execution->session->evaluator, plan->columns.items, width, plan->cells.items,
                     plan->starts.count, order));
  const term *previous = NULL;
  for (size_t i = 0; i < plan->starts.count; ++i) {
    const term *cells = plan->cells.items + order[i] * width;
    if (!previous || memcmp(previous, cells, (width - 1) * sizeof *cells) != 0) id_set_clear(&plan->visited);
    previous = cells;
    bind_columns(plan, cells);
    TRY(walk_from(plan, one_step, plan->starts.items[order[i]]));
  }
  return SHACL_OK;
}

shacl_status min_max_path_run(min_max_path *plan, step *pattern) {
  execution *execution = plan->execution;
  const session *session = execution->session;
  plan->cells.count = plan->starts.count = 0;
  TRY(step_run(pattern));
  if (plan->starts.count == 0) return SHACL_OK;

  path_walker *one_step = NULL;
  TRY(path_walker_new(session->task, execution->graph, plan->closure->parts.items[0], session->map,
                      plan->from, &one_step));
  if (session->horizon != 0) path_walker_set_horizon(one_step, session->horizon);
  for (size_t i = 0; i < plan->columns.count; ++i)
    plan->outside[i] = execution->row[plan->columns.items[i].expression->slot];
  const term far_outside = execution->row[plan->far];
  uint32_t *order = heap_alloc(session->task->heap, plan->starts.count, sizeof *order);
  const shacl_status status = order ? walk_in_order(plan, one_step, order) : SHACL_NO_MEMORY;
  bind_columns(plan, plan->outside);
  execution->row[plan->far] = far_outside;
  heap_free(order);
  path_walker_free(one_step);
  return status;
}
