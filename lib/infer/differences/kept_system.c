/* The edges and questions of a kept system. */
#include "infer/differences/kept_system.h"

/* A system of any size may wear so much, and besides that by a share of its size. */
enum { FREE_WEAR = 1024, SHARE_OF_WEAR = 4 };

/* Appends zeros. */
#define VEC_EXTEND(heap, vec, total)                                                                         \
  (VEC_RESERVE(heap, vec, (total) + 1) == SHACL_OK                                                           \
       ? (memset((vec)->items + (vec)->count, 0, ((total) - (vec)->count) * sizeof *(vec)->items),           \
          (vec)->count = (total), SHACL_OK)                                                                  \
       : SHACL_NO_MEMORY)

/* Then no sum that a whole solve could try has too many digits. */
static bool are_small(const difference_system *system, size_t first_gap) {
  const int64_t most = (int64_t)1 << 20;
  for (size_t i = first_gap; i < system->gaps.count; ++i) {
    if (system->gaps.items[i].high >= most || system->gaps.items[i].high <= -most) return false;
  }
  return true;
}

static bool has_fitting_axes(const difference_system *system) {
  for (size_t i = 0; i < system->axes.count; ++i) {
    if (system->axes.items[i].windows.count > 0) return false;
  }
  return system->axes.count <= MOST_KEPT_AXES;
}

static shacl_status turn_limits_into_edges(kept_system *kept) {
  difference_system *system = &kept->rows.system;
  heap *heap = system->task->heap;
  for (uint32_t i = 0; i < system->axes.count; ++i) {
    for (direction way = FORWARD; way <= BACKWARD; ++way) {
      edge_vec *limits = &system->axes.items[i].limits[way];
      for (size_t k = 0; k < limits->count; ++k) {
        limits->items[k].end[way] = kept->zero;
        TRY(VEC_PUSH(heap, &kept->limits, (kept_limit){(uint32_t)system->edges.count, i}));
        TRY(VEC_PUSH(heap, &system->edges, limits->items[k]));
      }
      VEC_FREE(limits);
    }
  }
  return SHACL_OK;
}

static shacl_status add_arc(heap *heap, arc_lists *lists, uint32_t node, arc added) {
  uint32_t *first = &lists->first.items[node], *end = &lists->end.items[node];
  if (*end == lists->room.items[node]) {
    const size_t count = *end - *first, place = lists->arcs.count, room = place + 2 * count + 1;
    if (room >= UINT32_MAX) return SHACL_NO_MEMORY;
    TRY(VEC_RESERVE(heap, &lists->arcs, room));
    memcpy(lists->arcs.items + place, lists->arcs.items + *first, count * sizeof(arc));
    *first = (uint32_t)place;
    *end = (uint32_t)(place + count);
    lists->room.items[node] = (uint32_t)(lists->arcs.count = room);
  }
  lists->arcs.items[(*end)++] = added;
  return SHACL_OK;
}

static shacl_status extend_lists(kept_system *kept, direction way, uint32_t first_new) {
  difference_system *system = &kept->rows.system;
  heap *heap = system->task->heap;
  arc_lists *lists = &kept->leaving[way];
  TRY(VEC_EXTEND(heap, &lists->first, system->node_count));
  TRY(VEC_EXTEND(heap, &lists->end, system->node_count));
  TRY(VEC_EXTEND(heap, &lists->room, system->node_count));
  for (uint32_t i = first_new; i < system->edges.count; ++i) {
    const edge *added = &system->edges.items[i];
    TRY(add_arc(heap, lists, added->end[way], (arc){added->end[!way], added->gap, i}));
  }
  system->leaving[way].first = lists->first.items;
  system->leaving[way].end = lists->end.items;
  system->leaving[way].arcs = lists->arcs.items;
  return SHACL_OK;
}

/* A new axis starts with the potentials of the first. */
static shacl_status extend_potentials(kept_system *kept) {
  const difference_system *system = &kept->rows.system;
  for (size_t i = 0; i < kept_axis_count(kept); ++i) {
    const bool is_new = i > 0 && kept->potentials[i].count == 0;
    TRY(VEC_EXTEND(system->task->heap, &kept->potentials[i], system->node_count));
    if (is_new)
      memcpy(kept->potentials[i].items, kept->potentials[0].items, system->node_count * sizeof(amount));
  }
  return SHACL_OK;
}

static shacl_status extend_searches(kept_system *kept) {
  difference_system *system = &kept->rows.system;
  if (system->node_count <= kept->search_room) return SHACL_OK;
  kept->search_room = system->node_count + system->node_count / 2;
  for (direction way = FORWARD; way <= BACKWARD; ++way) {
    search_free(&kept->searches[way]);
    kept->searches[way] =
        (path_search){system, way, heap_zeroed(system->task->heap, kept->search_room, sizeof(path_end))};
    if (!kept->searches[way].ends) return SHACL_NO_MEMORY;
  }
  return SHACL_OK;
}

/* Makes room for the new nodes, edges and questions. The edges from `first_new` on have no arcs yet. */
static shacl_status extend(kept_system *kept, uint32_t first_new) {
  difference_system *system = &kept->rows.system;
  heap *heap = system->task->heap;
  TRY(turn_limits_into_edges(kept));
  TRY(extend_lists(kept, FORWARD, first_new));
  TRY(extend_lists(kept, BACKWARD, first_new));
  TRY(extend_potentials(kept));
  TRY(extend_searches(kept));
  TRY(VEC_EXTEND(heap, &kept->supports, system->edges.count));
  TRY(VEC_EXTEND(heap, &kept->dropped, system->edges.count));
  system->dropped = kept->dropped.items;
  return VEC_EXTEND(heap, &kept->answers, system->questions.count);
}

static shacl_status copy_lists(kept_system *kept, direction way) {
  const difference_system *system = &kept->rows.system;
  heap *heap = system->task->heap;
  arc_lists *lists = &kept->leaving[way];
  for (uint32_t node = 0; node < system->node_count; ++node) {
    TRY(VEC_PUSH(heap, &lists->first, system->leaving[way].first[node]));
    TRY(VEC_PUSH(heap, &lists->end, system->leaving[way].end[node]));
    TRY(VEC_PUSH(heap, &lists->room, system->leaving[way].end[node]));
  }
  for (size_t i = 0; i < system->edges.count; ++i)
    TRY(VEC_PUSH(heap, &lists->arcs, system->leaving[way].arcs[i]));
  return task_poll(system->task);
}

/* Takes what is worth keeping out of the system's arena. */
static shacl_status copy_solution(kept_system *kept) {
  difference_system *system = &kept->rows.system;
  heap *heap = system->task->heap;
  TRY(copy_lists(kept, FORWARD));
  TRY(copy_lists(kept, BACKWARD));
  for (uint32_t node = 0; node < system->node_count; ++node)
    TRY(VEC_PUSH(heap, &kept->potentials[0], system->potentials[node]));
  for (size_t i = 0; i < system->questions.count; ++i)
    TRY(VEC_PUSH(heap, &kept->answers, system->answered[i] ? IS_ENTAILED : NOT_ENTAILED));
  arena_free(&system->arena);
  system->leads = system->answered = NULL;
  return SHACL_OK;
}

shacl_status kept_system_start(kept_system *kept, bool *can_keep) {
  difference_rows *rows = &kept->rows;
  difference_system *system = &rows->system;
  *can_keep = system->undecided == 0 && has_fitting_axes(system) && are_small(system, 0);
  for (size_t i = 0; i < system->outcomes.count; ++i) *can_keep &= system->outcomes.items[i].kind == ENTAILED;
  if (!*can_keep) return SHACL_OK;
  TRY(difference_rows_keep_questions(rows));
  TRY(copy_solution(kept));
  TRY(id_set_insert(system->task->heap, &rows->nodes, NO_TERM, &kept->zero));
  ++system->node_count;
  TRY(extend(kept, (uint32_t)system->edges.count));
  memset(kept->supports.items, system->outcomes.count > 0, kept->supports.count);
  kept->first_new_question = system->questions.count;
  return kept_meet_limits(kept);
}

shacl_status kept_system_list_pairs(const kept_system *kept, const id_set *nodes, pair_fn *visit,
                                    void *context) {
  const term *terms = kept->rows.nodes.items;
  const edge_vec *questions = &kept->rows.system.questions;
  for (size_t i = 0; i < nodes->count; ++i) {
    const uint32_t node = id_set_position(&kept->rows.nodes, nodes->items[i]);
    for (direction way = FORWARD; node != NOT_FOUND && way <= BACKWARD; ++way) {
      const arc_lists *lists = &kept->leaving[way];
      for (uint32_t k = lists->first.items[node]; k < lists->end.items[node]; ++k)
        TRY(visit(context, terms[node], terms[lists->arcs.items[k].beyond]));
    }
  }
  for (size_t i = 0; i < questions->count; ++i) {
    const term from = terms[questions->items[i].end[FORWARD]], to = terms[questions->items[i].end[BACKWARD]];
    if (id_set_has(nodes, from) || id_set_has(nodes, to)) TRY(visit(context, from, to));
  }
  return SHACL_OK;
}

static void drop_edge(kept_system *kept, uint32_t number) {
  kept->dropped.items[number] = true;
  kept->has_lost_support |= kept->supports.items[number];
  ++kept->wear;
}

static size_t count_arcs(const kept_system *kept, uint32_t node) {
  size_t count = 0;
  for (direction way = FORWARD; way <= BACKWARD; ++way)
    count += kept->leaving[way].end.items[node] - kept->leaving[way].first.items[node];
  return count;
}

static void drop_edges_between(kept_system *kept, uint32_t one, uint32_t other) {
  const bool is_one_smaller = count_arcs(kept, one) < count_arcs(kept, other);
  const uint32_t near = is_one_smaller ? one : other, far = is_one_smaller ? other : one;
  for (direction way = FORWARD; way <= BACKWARD; ++way) {
    const arc_lists *lists = &kept->leaving[way];
    for (uint32_t i = lists->first.items[near]; i < lists->end.items[near]; ++i) {
      const arc each = lists->arcs.items[i];
      if (each.beyond == far && !kept->dropped.items[each.number]) drop_edge(kept, each.number);
    }
  }
}

/* `is_paired` is by node, and spares most edges the look-up. */
static bool is_among(const kept_system *kept, const edge *edge, const row_set *pairs, const bool *is_paired) {
  if (!is_paired[edge->end[FORWARD]] || !is_paired[edge->end[BACKWARD]]) return false;
  const term one = kept->rows.nodes.items[edge->end[FORWARD]];
  const term other = kept->rows.nodes.items[edge->end[BACKWARD]];
  return row_set_position(pairs, one < other ? (term[]){one, other} : (term[]){other, one}) != NOT_FOUND;
}

shacl_status kept_system_drop(kept_system *kept, const row_set *pairs) {
  const difference_system *system = &kept->rows.system;
  bool *is_paired = heap_zeroed(system->task->heap, system->node_count, sizeof(bool));
  if (!is_paired) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < pairs->count; ++i) {
    const uint32_t one = id_set_position(&kept->rows.nodes, row_set_at(pairs, i)[0]);
    const uint32_t other = id_set_position(&kept->rows.nodes, row_set_at(pairs, i)[1]);
    if (one == NOT_FOUND || other == NOT_FOUND) continue;
    is_paired[one] = is_paired[other] = true;
    drop_edges_between(kept, one, other);
  }
  for (size_t i = kept->limits.count; i-- > 0;) {
    if (!is_among(kept, &system->edges.items[kept->limits.items[i].edge], pairs, is_paired)) continue;
    drop_edge(kept, kept->limits.items[i].edge); /* also if another axis is in hand */
    kept->limits.items[i] = kept->limits.items[--kept->limits.count];
  }
  for (size_t i = 0; i < system->questions.count; ++i) {
    if (is_among(kept, &system->questions.items[i], pairs, is_paired)) kept->answers.items[i] = WITHDRAWN;
  }
  heap_free(is_paired);
  return SHACL_OK;
}

shacl_status kept_system_update(kept_system *kept, kept_state *out) {
  difference_rows *rows = &kept->rows;
  const difference_system *system = &rows->system;
  const uint32_t first_new = (uint32_t)kept->dropped.count, scale = rows->scale;
  const size_t first_gap = system->gaps.count, questions = kept->answers.count;
  *out = MUST_START_NEW;
  TRY(difference_rows_finish(rows));
  if (rows->scale != scale || !has_fitting_axes(system) || !are_small(system, first_gap)) return SHACL_OK;
  TRY(extend(kept, first_new));
  kept->wear += system->edges.count - first_new + system->questions.count - questions;
  if (kept->wear > FREE_WEAR + (system->edges.count + system->questions.count) / SHARE_OF_WEAR)
    return SHACL_OK;
  return kept_solve(kept, first_new, out);
}

void kept_system_free(kept_system *kept) {
  for (direction way = FORWARD; way <= BACKWARD; ++way) {
    VEC_FREE(&kept->leaving[way].first);
    VEC_FREE(&kept->leaving[way].end);
    VEC_FREE(&kept->leaving[way].room);
    VEC_FREE(&kept->leaving[way].arcs);
    search_free(&kept->searches[way]);
  }
  for (size_t i = 0; i < MOST_KEPT_AXES; ++i) VEC_FREE(&kept->potentials[i]);
  VEC_FREE(&kept->limits);
  VEC_FREE(&kept->dropped);
  VEC_FREE(&kept->supports);
  VEC_FREE(&kept->answers);
  difference_rows_free(&kept->rows);
}
