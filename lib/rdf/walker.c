/* A path becomes an automaton, and a walk is a breadth-first search of (node, state) pairs. Each pair is
 * visited once, so a walk is linear in the triples it can reach however the path nests. No move leads to
 * START and none leaves ACCEPT, so neither needs remembering. */
#include "rdf/path.h"

enum { START = 0, ACCEPT = 1 };

typedef struct move {
  enum { MOVE_FREE, MOVE_PREDICATE, MOVE_ANY_BUT } kind;
  side from;
  uint32_t target;
  const table *table;
  const path *excluded;
} move;

typedef VEC(move) move_vec;

struct path_walker {
  task *task;
  const graph *graph;
  term_map map;
  arena arena;
  VEC(move_vec) states;
  row_set seen; /* also the queue */
  size_t expanded;
  term_vec neighbours;
};

static shacl_status add_state(path_walker *walker, uint32_t *state) {
  *state = (uint32_t)walker->states.count;
  return ARENA_PUSH(&walker->arena, &walker->states, (move_vec){0});
}

static shacl_status add_move(path_walker *walker, uint32_t source, move added) {
  return ARENA_PUSH(&walker->arena, &walker->states.items[source], added);
}

static shacl_status add_free_move(path_walker *walker, uint32_t source, uint32_t target) {
  return add_move(walker, source, (move){.kind = MOVE_FREE, .target = target});
}

static shacl_status connect(path_walker *walker, const path *path, side from, uint32_t source,
                            uint32_t target);

static shacl_status connect_sequence(path_walker *walker, const path *path, side from, uint32_t source,
                                     uint32_t target) {
  const size_t count = path->parts.count;
  for (size_t i = 0; i < count; ++i) {
    uint32_t next = target;
    if (i + 1 < count) TRY(add_state(walker, &next));
    TRY(connect(walker, path->parts.items[from == SUBJECT ? i : count - 1 - i], from, source, next));
    source = next;
  }
  return SHACL_OK;
}

static shacl_status connect_loop(path_walker *walker, const path *path, side from, uint32_t source,
                                 uint32_t target) {
  uint32_t entry = 0;
  TRY(add_state(walker, &entry));
  uint32_t exit = entry;
  if (path->kind == PATH_ONE_OR_MORE) {
    TRY(add_state(walker, &exit));
    TRY(add_free_move(walker, exit, entry));
  }
  TRY(add_free_move(walker, source, entry));
  TRY(add_free_move(walker, exit, target));
  return connect(walker, path->parts.items[0], from, entry, exit);
}

static shacl_status connect(path_walker *walker, const path *path, side from, uint32_t source,
                            uint32_t target) {
  switch (path->kind) {
  case PATH_PREDICATE: {
    const table *table = graph_table(walker->graph, term_mapped(walker->map, path->predicate));
    return table ? add_move(walker, source, (move){MOVE_PREDICATE, from, target, table, NULL}) : SHACL_OK;
  }
  case PATH_NEGATED: return add_move(walker, source, (move){MOVE_ANY_BUT, from, target, NULL, path});
  case PATH_INVERSE: return connect(walker, path->parts.items[0], other_side(from), source, target);
  case PATH_SEQUENCE: return connect_sequence(walker, path, from, source, target);
  case PATH_ZERO_OR_MORE:
  case PATH_ONE_OR_MORE: return connect_loop(walker, path, from, source, target);
  case PATH_ZERO_OR_ONE: TRY(add_free_move(walker, source, target)); break;
  case PATH_ALTERNATIVE: break;
  }
  for (size_t i = 0; i < path->parts.count; ++i)
    TRY(connect(walker, path->parts.items[i], from, source, target));
  return SHACL_OK;
}

static shacl_status build(path_walker *walker, const path *path, side from) {
  uint32_t state = 0;
  while (walker->states.count <= ACCEPT) TRY(add_state(walker, &state));
  return connect(walker, path, from, START, ACCEPT);
}

shacl_status path_walker_new(task *task, const graph *graph, const path *path, term_map map, side from,
                             path_walker **out) {
  path_walker *walker = HEAP_NEW(task->heap, path_walker);
  *out = NULL;
  if (!walker) return SHACL_NO_MEMORY;
  *walker = (path_walker){task, graph, map, .arena = {.heap = task->heap}, .seen = {.width = 2}};
  const shacl_status status = build(walker, path, from);
  if (status == SHACL_OK) {
    *out = walker;
  } else {
    path_walker_free(walker);
  }
  return status;
}

void path_walker_free(path_walker *walker) {
  if (!walker) return;
  arena_free(&walker->arena);
  row_set_free(&walker->seen);
  VEC_FREE(&walker->neighbours);
  heap_free(walker);
}

static inline shacl_status arrive(path_walker *walker, term node, uint32_t state, id_set *out) {
  heap *heap = walker->arena.heap;
  TRY(task_tick(walker->task));
  return state == ACCEPT ? id_set_add(heap, out, node)
                         : row_set_insert(heap, &walker->seen, (uint32_t[]){node, state}, NULL);
}

static shacl_status follow_predicate(path_walker *walker, const move *move, term node, id_set *out) {
  TRY(table_index(move->table, move->from));
  const key_index *index = &move->table->by[move->from];
  const key_bucket *bucket = index_bucket(index, node);
  /* The chain is newest first, and people expect values in the order of their file. */
  TRY(VEC_RESERVE(walker->arena.heap, &walker->neighbours, bucket->count));
  size_t count = 0;
  for (uint32_t row = bucket->newest; row != 0; row = index_older(index, row)) {
    walker->neighbours.items[count++] = table_row(move->table, row).end[other_side(move->from)];
  }
  while (count > 0) TRY(arrive(walker, walker->neighbours.items[--count], move->target, out));
  return SHACL_OK;
}

static bool excludes(const path_walker *walker, const path *negated, term predicate) {
  for (size_t i = 0; i < negated->parts.count; ++i) {
    if (term_mapped(walker->map, negated->parts.items[i]->predicate) == predicate) return true;
  }
  return false;
}

static shacl_status follow_any_but(path_walker *walker, const move *move, term node, id_set *out) {
  const bool forward = move->from == SUBJECT;
  triple_cursor cursor;
  TRY(graph_match(walker->graph, forward ? node : NO_TERM, NO_TERM, forward ? NO_TERM : node, &cursor));
  for (triple found; cursor_next(&cursor, &found);) {
    if (excludes(walker, move->excluded, found.predicate)) continue;
    TRY(arrive(walker, forward ? found.object : found.subject, move->target, out));
  }
  return SHACL_OK;
}

static shacl_status expand(path_walker *walker, term node, uint32_t state, id_set *out) {
  const move_vec *moves = &walker->states.items[state];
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
  if (walker->seen.count > 0) row_set_clear(&walker->seen);
  walker->expanded = 0;
  return expand(walker, start, START, out);
}

bool path_walk_is_over(const path_walker *walker) {
  return walker->expanded == walker->seen.count;
}

shacl_status path_walk_step(path_walker *walker, id_set *out) {
  const uint32_t *next = row_set_at(&walker->seen, walker->expanded++);
  return expand(walker, next[0], next[1], out);
}

shacl_status path_walk(path_walker *walker, term start, id_set *out) {
  TRY(path_walk_begin(walker, start, out));
  while (!path_walk_is_over(walker)) TRY(path_walk_step(walker, out));
  return SHACL_OK;
}
