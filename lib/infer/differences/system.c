#include "infer/differences/system.h"

shacl_status fail_too_many_digits(task *task) {
  return task_fail(task, SHACL_LIMIT,
                   "the amounts of a difference rule need more than %d digits, from the largest sum to the "
                   "smallest fraction",
                   AMOUNT_DIGITS);
}

shacl_status system_link(difference_system *system, uint32_t row, uint32_t *list) {
  if (!system->proves) return SHACL_OK;
  if (system->links.count >= UINT32_MAX) return SHACL_NO_MEMORY;
  TRY(VEC_PUSH(system->task->heap, &system->links, (proof_link){row, *list}));
  *list = (uint32_t)system->links.count;
  return SHACL_OK;
}

shacl_status system_add_conflict(difference_system *system, uint32_t leader, amount excess) {
  const id_vec *rows = &system->rows;
  uint32_t proof = 0;
  if (system->leads[leader]) return SHACL_OK;
  system->leads[leader] = true;
  for (size_t i = 0; i < rows->count; ++i) TRY(system_link(system, rows->items[i], &proof));
  for (size_t i = rows->count; i-- > 0;) {
    TRY(VEC_PUSH(system->task->heap, &system->outcomes,
                 (outcome){IN_CONFLICT, rows->items[i], leader, excess, {proof}}));
  }
  return SHACL_OK;
}

static shacl_status index_edges(difference_system *system, direction direction) {
  const edge_vec *edges = &system->edges;
  uint32_t *first = arena_alloc(&system->arena, (size_t)system->node_count + 1, sizeof *first);
  arc *sorted = arena_alloc(&system->arena, edges->count, sizeof *sorted);
  if (!first || !sorted) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < edges->count; ++i) ++first[edges->items[i].end[direction]];
  for (uint32_t node = 0; node < system->node_count; ++node) first[node + 1] += first[node];
  for (uint32_t i = (uint32_t)edges->count; i-- > 0;) {
    const edge *edge = &edges->items[i];
    sorted[--first[edge->end[direction]]] = (arc){edge->end[!direction], edge->gap, i};
  }
  system->leaving[direction].first = first;
  system->leaving[direction].end = first + 1;
  system->leaving[direction].arcs = sorted;
  return task_poll(system->task);
}

static shacl_status prepare(difference_system *system) {
  arena *arena = &system->arena;
  arena->heap = system->task->heap;
  if (system->edges.count >= UINT32_MAX - 1) return SHACL_NO_MEMORY;
  system->dropped = arena_alloc(arena, system->edges.count, sizeof(bool));
  system->leads = arena_alloc(arena, system->node_count, sizeof(bool));
  system->answered = arena_alloc(arena, system->questions.count, sizeof(bool));
  system->potentials = arena_alloc(arena, system->node_count, sizeof(amount));
  if (!system->dropped || !system->leads || !system->answered || !system->potentials) return SHACL_NO_MEMORY;
  TRY(index_edges(system, FORWARD));
  return index_edges(system, BACKWARD);
}

static shacl_status run_searches(difference_system *system, path_search searches[2]) {
  TRY(search_init(&searches[FORWARD], system, FORWARD));
  TRY(search_init(&searches[BACKWARD], system, BACKWARD));
  for (size_t i = 0; i < system->axes.count; ++i) TRY(check_axis(&system->axes.items[i], searches));
  return system->questions.count > 0 ? answer_questions(searches) : SHACL_OK;
}

shacl_status system_solve(difference_system *system) {
  if (system->node_count == 0) return SHACL_OK;
  TRY(prepare(system));
  TRY(find_potentials(system));
  path_search searches[2] = {{0}};
  const shacl_status status = run_searches(system, searches);
  search_free(&searches[FORWARD]);
  search_free(&searches[BACKWARD]);
  return status;
}

void system_free(difference_system *system) {
  for (size_t i = 0; i < system->axes.count; ++i) {
    VEC_FREE(&system->axes.items[i].limits[FORWARD]);
    VEC_FREE(&system->axes.items[i].limits[BACKWARD]);
    VEC_FREE(&system->axes.items[i].windows);
  }
  VEC_FREE(&system->axes);
  VEC_FREE(&system->gaps);
  VEC_FREE(&system->edges);
  VEC_FREE(&system->questions);
  VEC_FREE(&system->outcomes);
  VEC_FREE(&system->links);
  VEC_FREE(&system->rows);
  arena_free(&system->arena);
}
