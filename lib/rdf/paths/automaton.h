/* A path as an automaton over one graph. No move leads to START, and none leaves ACCEPT. */
#ifndef RDF_PATHS_AUTOMATON_H
#define RDF_PATHS_AUTOMATON_H

#include "rdf/paths/path.h"

enum { START = 0, ACCEPT = 1 };

typedef struct move {
  enum { MOVE_FREE, MOVE_PREDICATE, MOVE_ANY_BUT } kind;
  side from;
  uint32_t target;
  const table *table;
  const path *excluded;
} move;

typedef VEC(move) move_vec;

/* The caller fills in all but `states` and `triples`, and frees the arena. */
typedef struct {
  const graph *graph;
  term_map map;
  arena arena;
  VEC(move_vec) states;
  uint64_t triples; /* that its moves could follow, all added up */
} automaton;

/* With `from` OBJECT it reads the path backwards. */
MUST_CHECK shacl_status automaton_build(automaton *automaton, const path *path, side from);

/* Starts on the triples by which a move that is not free leads from `node` to `end`, which may be NO_TERM. */
MUST_CHECK shacl_status move_match(const automaton *automaton, const move *move, term node, term end,
                                   stamp horizon, triple_cursor *cursor);
bool move_next(const automaton *automaton, const move *move, triple_cursor *cursor, triple *found);

static inline term move_end(const move *move, triple followed) {
  return move->from == SUBJECT ? followed.object : followed.subject;
}

const automaton *path_walker_automaton(const path_walker *walker);

#endif
