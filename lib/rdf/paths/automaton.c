#include "rdf/paths/automaton.h"

static shacl_status add_state(automaton *automaton, uint32_t *state) {
  *state = (uint32_t)automaton->states.count;
  return ARENA_PUSH(&automaton->arena, &automaton->states, (move_vec){0});
}

static shacl_status add_move(automaton *automaton, uint32_t source, move added) {
  if (added.kind != MOVE_FREE)
    automaton->triples += added.table ? table_size(added.table) : automaton->graph->size;
  return ARENA_PUSH(&automaton->arena, &automaton->states.items[source], added);
}

static shacl_status add_free_move(automaton *automaton, uint32_t source, uint32_t target) {
  return add_move(automaton, source, (move){.kind = MOVE_FREE, .target = target});
}

static shacl_status connect(automaton *automaton, const path *path, side from, uint32_t source,
                            uint32_t target);

static shacl_status connect_sequence(automaton *automaton, const path *path, side from, uint32_t source,
                                     uint32_t target) {
  const size_t count = path->parts.count;
  for (size_t i = 0; i < count; ++i) {
    uint32_t next = target;
    if (i + 1 < count) TRY(add_state(automaton, &next));
    TRY(connect(automaton, path->parts.items[from == SUBJECT ? i : count - 1 - i], from, source, next));
    source = next;
  }
  return SHACL_OK;
}

static shacl_status connect_loop(automaton *automaton, const path *path, side from, uint32_t source,
                                 uint32_t target) {
  uint32_t entry = 0;
  TRY(add_state(automaton, &entry));
  uint32_t exit = entry;
  if (path->kind == PATH_ONE_OR_MORE) {
    TRY(add_state(automaton, &exit));
    TRY(add_free_move(automaton, exit, entry));
  }
  TRY(add_free_move(automaton, source, entry));
  TRY(add_free_move(automaton, exit, target));
  return connect(automaton, path->parts.items[0], from, entry, exit);
}

static shacl_status connect(automaton *automaton, const path *path, side from, uint32_t source,
                            uint32_t target) {
  switch (path->kind) {
  case PATH_PREDICATE: {
    const table *table = graph_table(automaton->graph, term_mapped(automaton->map, path->predicate));
    return table ? add_move(automaton, source, (move){MOVE_PREDICATE, from, target, table, NULL}) : SHACL_OK;
  }
  case PATH_NEGATED: return add_move(automaton, source, (move){MOVE_ANY_BUT, from, target, NULL, path});
  case PATH_INVERSE: return connect(automaton, path->parts.items[0], other_side(from), source, target);
  case PATH_SEQUENCE: return connect_sequence(automaton, path, from, source, target);
  case PATH_ZERO_OR_MORE:
  case PATH_ONE_OR_MORE: return connect_loop(automaton, path, from, source, target);
  case PATH_ZERO_OR_ONE: TRY(add_free_move(automaton, source, target)); break;
  case PATH_ALTERNATIVE: break;
  }
  for (size_t i = 0; i < path->parts.count; ++i)
    TRY(connect(automaton, path->parts.items[i], from, source, target));
  return SHACL_OK;
}

shacl_status automaton_build(automaton *automaton, const path *path, side from) {
  uint32_t state = 0;
  while (automaton->states.count <= ACCEPT) TRY(add_state(automaton, &state));
  return connect(automaton, path, from, START, ACCEPT);
}

static bool excludes(const automaton *automaton, const move *move, term predicate) {
  for (size_t i = 0; move->excluded && i < move->excluded->parts.count; ++i) {
    if (term_mapped(automaton->map, move->excluded->parts.items[i]->predicate) == predicate) return true;
  }
  return false;
}

shacl_status move_match(const automaton *automaton, const move *move, term node, term end, stamp horizon,
                        triple_cursor *cursor) {
  const triple pattern = move->from == SUBJECT ? (triple){node, NO_TERM, end} : (triple){end, NO_TERM, node};
  return move->table ? table_match(move->table, pattern, (window){0, horizon}, cursor)
                     : graph_match_in(automaton->graph, pattern, (window){0, horizon}, cursor);
}

bool move_next(const automaton *automaton, const move *move, triple_cursor *cursor, triple *found) {
  while (cursor_next(cursor, found)) {
    if (!excludes(automaton, move, found->predicate)) return true;
  }
  return false;
}
