/* A walk is a breadth-first search of (node, state) pairs. Each pair is visited once, so a walk is linear in
 * the triples it can reach however the path nests. START and ACCEPT need no remembering. */
#include "rdf/paths/automaton.h"

typedef struct {
  term node;
  uint32_t state;
} visit;

struct path_walker {
  task *task;
  automaton automaton;
  stamp horizon;
  uint64_t steps, last_step; /* a walk that would go beyond the last stops */
  uint32_t most_ends;        /* that it takes from one node */
  id_set *seen;              /* by state */
  VEC(visit) queue;
  size_t expanded;
  term_vec neighbours;
};

shacl_status path_walker_new(task *task, const graph *graph, const path *path, term_map map, side from,
                             path_walker **out) {
  path_walker *walker = HEAP_NEW(task->heap, path_walker);
  *out = NULL;
  if (!walker) return SHACL_NO_MEMORY;
  *walker = (path_walker){task,
                          {graph, map, .arena.heap = task->heap},
                          UINT32_MAX,
                          .last_step = UINT64_MAX,
                          .most_ends = UINT32_MAX};
  shacl_status status = automaton_build(&walker->automaton, path, from);
  if (status == SHACL_OK)
    walker->seen = arena_alloc(&walker->automaton.arena, walker->automaton.states.count, sizeof(id_set));
  if (!walker->seen) status = SHACL_NO_MEMORY;
  if (status == SHACL_OK) {
    *out = walker;
  } else {
    path_walker_free(walker);
  }
  return status;
}

void path_walker_set_horizon(path_walker *walker, stamp horizon) {
  walker->horizon = horizon;
}

const automaton *path_walker_automaton(const path_walker *walker) {
  return &walker->automaton;
}

bool path_walker_repeats_itself(const path_walker *walker) {
  return walker->steps > 2 * walker->automaton.triples;
}

void path_walker_free(path_walker *walker) {
  if (!walker) return;
  for (size_t i = 0; walker->seen && i < walker->automaton.states.count; ++i) id_set_free(&walker->seen[i]);
  arena_free(&walker->automaton.arena);
  VEC_FREE(&walker->queue);
  VEC_FREE(&walker->neighbours);
  heap_free(walker);
}

static inline shacl_status arrive(path_walker *walker, term node, uint32_t state, id_set *out) {
  heap *heap = walker->task->heap;
  TRY(task_tick(walker->task));
  if (state == ACCEPT) return id_set_add(heap, out, node);
  if (id_set_has(&walker->seen[state], node)) return SHACL_OK;
  TRY(VEC_PUSH(heap, &walker->queue, (visit){node, state}));
  return id_set_add(heap, &walker->seen[state], node);
}

static shacl_status follow_predicate(path_walker *walker, const move *move, term node, id_set *out) {
  TRY(table_index(move->table, move->from));
  const key_index *index = &move->table->by[move->from];
  const key_bucket *bucket = index_bucket(index, node);
  walker->steps += bucket->count;
  if (walker->steps > walker->last_step) return STATUS_STOP;
  /* The chain is newest first, and people expect values in the order of their file. */
  const uint32_t most =
      move->target == ACCEPT && walker->most_ends < bucket->count ? walker->most_ends : bucket->count;
  TRY(VEC_RESERVE(walker->task->heap, &walker->neighbours, most));
  size_t count = 0;
  const uint32_t last =
      walker->horizon == UINT32_MAX ? UINT32_MAX : table_size_at(move->table, walker->horizon);
  for (uint32_t row = bucket->newest; row != 0 && count < most; row = index_older(index, row)) {
    if (row <= last)
      walker->neighbours.items[count++] = table_row(move->table, row).end[other_side(move->from)];
  }
  while (count > 0) TRY(arrive(walker, walker->neighbours.items[--count], move->target, out));
  return SHACL_OK;
}

static shacl_status follow_any_but(path_walker *walker, const move *move, term node, id_set *out) {
  triple_cursor cursor;
  TRY(move_match(&walker->automaton, move, node, NO_TERM, walker->horizon, &cursor));
  for (triple found; move_next(&walker->automaton, move, &cursor, &found);) {
    if (++walker->steps > walker->last_step) return STATUS_STOP;
    TRY(arrive(walker, move_end(move, found), move->target, out));
  }
  return SHACL_OK;
}

static shacl_status expand(path_walker *walker, term node, uint32_t state, id_set *out) {
  const move_vec *moves = &walker->automaton.states.items[state];
  for (size_t i = 0; i < moves->count; ++i) {
    const move *move = &moves->items[i];
    switch (move->kind) {
    case MOVE_FREE: TRY(arrive(walker, node, move->target, out)); break;
    case MOVE_PREDICATE: TRY(follow_predicate(walker, move, node, out)); break;
    case MOVE_ANY_BUT: TRY(follow_any_but(walker, move, node, out)); break;
    }
  }
  return SHACL_OK;
}

shacl_status path_walk_begin(path_walker *walker, term start, id_set *out) {
  for (size_t i = 0; i < walker->queue.count; ++i) {
    id_set *seen = &walker->seen[walker->queue.items[i].state];
    if (seen->count > 0) id_set_clear(seen);
  }
  walker->expanded = walker->queue.count = 0;
  return expand(walker, start, START, out);
}

bool path_walk_is_over(const path_walker *walker) {
  return walker->expanded == walker->queue.count;
}

shacl_status path_walk_step(path_walker *walker, id_set *out) {
  const visit next = walker->queue.items[walker->expanded++];
  return expand(walker, next.node, next.state, out);
}

shacl_status path_walk(path_walker *walker, term start, id_set *out) {
  TRY(path_walk_begin(walker, start, out));
  while (!path_walk_is_over(walker)) TRY(path_walk_step(walker, out));
  return SHACL_OK;
}

shacl_status path_walk_if_short(path_walker *walker, term start, uint32_t most_steps, id_set *out,
                                bool *is_short) {
  walker->last_step = walker->steps + most_steps;
  const shacl_status status = path_walk(walker, start, out);
  walker->last_step = UINT64_MAX;
  *is_short = status != STATUS_STOP;
  return stop_is_ok(status);
}

shacl_status path_walk_some(path_walker *walker, term start, uint32_t enough, id_set *out) {
  enum { HUB = 256 };
  walker->most_ends = enough > HUB ? enough : HUB;
  shacl_status status = path_walk_begin(walker, start, out);
  while (status == SHACL_OK && out->count < enough && !path_walk_is_over(walker))
    status = path_walk_step(walker, out);
  walker->most_ends = UINT32_MAX;
  return status;
}
