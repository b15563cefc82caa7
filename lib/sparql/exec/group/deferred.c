#include "sparql/exec/group/deferred.h"

/* Rows are numbered from 1. */
typedef struct {
  uint32_t first, last, count;
} row_list;

struct deferred {
  step *pause;
  heap *heap;
  slot_vec live;
  size_t width;
  term *outside; /* by live variable */

  VEC(row_list) groups;
  term_vec cells;
  id_vec following; /* by row - 1: the next in its group */
  bool was_costly;

  /* The lists that have results are paths in a trie. A node is its parent, the variant, and a row. */
  const graph *graph;
  row_set trie;
  term *node;
  id_set answered; /* the nodes, numbered from 1, in the order of their results */
  term_vec results;
};

shacl_status deferred_new(step *pause, slot_set live, size_t width, deferred **out) {
  arena *arena = &pause->execution->arena;
  deferred *made = *out = ARENA_NEW(arena, deferred);
  if (!made) return SHACL_NO_MEMORY;
  *made = (deferred){pause, arena->heap, .width = width};
  TRY(slot_set_list(arena, live, &made->live));
  made->trie.width = made->live.count + 2;
  made->outside = arena_alloc(arena, made->live.count, sizeof(term));
  made->node = arena_alloc(arena, made->trie.width, sizeof(term));
  return made->outside && made->node ? SHACL_OK : SHACL_NO_MEMORY;
}

void deferred_release(deferred *deferred) {
  if (!deferred) return;
  VEC_FREE(&deferred->groups);
  VEC_FREE(&deferred->cells);
  VEC_FREE(&deferred->following);
  row_set_free(&deferred->trie);
  id_set_free(&deferred->answered);
  VEC_FREE(&deferred->results);
}

void deferred_clear(deferred *deferred) {
  const execution *execution = deferred->pause->execution;
  deferred->groups.count = deferred->cells.count = deferred->following.count = 0;
  if (deferred->graph == execution->graph && deferred->trie.count <= session_room(execution->session)) return;
  deferred->graph = execution->graph;
  row_set_clear(&deferred->trie);
  id_set_clear(&deferred->answered);
  deferred->results.count = 0;
}

shacl_status deferred_add_group(deferred *deferred) {
  return VEC_PUSH(deferred->heap, &deferred->groups, (row_list){0});
}

shacl_status deferred_add_row(deferred *deferred, uint32_t group) {
  term_vec *cells = &deferred->cells;
  if (deferred->following.count == UINT32_MAX) return SHACL_NO_MEMORY;
  TRY(VEC_RESERVE(deferred->heap, cells, cells->count + deferred->live.count + 1));
  TRY(VEC_PUSH(deferred->heap, &deferred->following, 0));
  for (size_t i = 0; i < deferred->live.count; ++i)
    cells->items[cells->count++] = deferred->pause->execution->row[deferred->live.items[i]];
  row_list *rows = &deferred->groups.items[group];
  uint32_t *link = rows->last ? &deferred->following.items[rows->last - 1] : &rows->first;
  *link = rows->last = (uint32_t)deferred->following.count;
  ++rows->count;
  return SHACL_OK;
}

static const term *cells_of(const deferred *deferred, uint32_t row) {
  return deferred->cells.items + (size_t)(row - 1) * deferred->live.count;
}

static void bind_live(const deferred *deferred, const term *cells) {
  for (size_t i = 0; i < deferred->live.count; ++i)
    deferred->pause->execution->row[deferred->live.items[i]] = cells[i];
}

shacl_status deferred_run(deferred *deferred, uint32_t group) {
  const execution *execution = deferred->pause->execution;
  session *session = execution->session;
  const row_list rows = deferred->groups.items[group];
  const uint64_t before = task_steps(session->task);
  for (size_t i = 0; i < deferred->live.count; ++i)
    deferred->outside[i] = execution->row[deferred->live.items[i]];
  shacl_status status = SHACL_OK;
  for (uint32_t row = rows.first; status == SHACL_OK && row != 0; row = deferred->following.items[row - 1]) {
    bind_live(deferred, cells_of(deferred, row));
    ++session->solutions;
    status = step_run(deferred->pause->next);
  }
  bind_live(deferred, deferred->outside);
  deferred->was_costly = task_steps(session->task) - before > (uint64_t)rows.count * session->few_steps;
  return stop_is_ok(status);
}

static const term *spell_node(deferred *deferred, uint32_t parent, term variant, uint32_t row) {
  deferred->node[0] = parent;
  deferred->node[1] = variant;
  memcpy(deferred->node + 2, cells_of(deferred, row), deferred->live.count * sizeof(term));
  return deferred->node;
}

const term *deferred_recall(deferred *deferred, uint32_t group, term variant) {
  uint32_t node = NOT_FOUND;
  for (uint32_t row = deferred->groups.items[group].first; row != 0;
       row = deferred->following.items[row - 1]) {
    node = row_set_position(&deferred->trie, spell_node(deferred, node, variant, row));
    if (node == NOT_FOUND) break;
  }
  const uint32_t at = node == NOT_FOUND ? NOT_FOUND : id_set_position(&deferred->answered, node + 1);
  return at == NOT_FOUND ? NULL : &deferred->results.items[at * deferred->width];
}

shacl_status deferred_remember(deferred *deferred, uint32_t group, term variant, const term *results) {
  if (!deferred->was_costly) return SHACL_OK;
  uint32_t node = NOT_FOUND;
  for (uint32_t row = deferred->groups.items[group].first; row != 0; row = deferred->following.items[row - 1])
    TRY(row_set_insert(deferred->heap, &deferred->trie, spell_node(deferred, node, variant, row), &node));
  for (size_t i = 0; i < deferred->width; ++i) TRY(VEC_PUSH(deferred->heap, &deferred->results, results[i]));
  return id_set_add(deferred->heap, &deferred->answered, node + 1);
}
