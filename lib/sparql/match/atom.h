/* What a matcher joins: a triple pattern, a path or a rule's focus nodes, each behind one kind of cursor.
 * An atom has a single cursor, which is enough because no plan comes back to an atom while it is open. */
#ifndef SPARQL_MATCH_ATOM_H
#define SPARQL_MATCH_ATOM_H

#include "sparql/algebra/slot_set.h"
#include "sparql/exec/session.h"
#include "sparql/match/pair_lookup.h"

/* The focus nodes at the positions first <= i < end. */
typedef struct {
  const id_set *nodes;
  uint32_t first, end;
} focus_range;

typedef struct atom {
  enum { ATOM_TRIPLE, ATOM_PATH, ATOM_FOCUS } kind;
  /* A path has NO_SLOT as its predicate, and the focus nodes as both predicate and object. */
  triple_pattern slots;
  const element *element; /* NULL for the focus nodes */
  double estimate;        /* matches for each row that comes in */
  bool is_repeated;       /* more than one row is expected to come in */

  window window;
  term first_absent;               /* the window has no term from this one on; NO_TERM if unknown */
  uint32_t first_match, end_match; /* unless `end_match` is 0, it gives only first_match <= i < end_match */
  uint32_t matches_left;           /* of those */
  const graph *graph;              /* the one that `table` or `walk` was made for */
  const table *table;
  uint32_t first_row, last_row; /* of `table`, in the window */
  pair_lookup check;
  bool constant_predicate;
  triple_cursor cursor;

  struct path_cursor *walk;
  focus_range focus;
  uint32_t next_focus, end_focus;
} atom;

/* Finds the table of an atom with a constant predicate. */
void atom_enter_graph(atom *atom, const graph *graph, term predicate);

/* Tells the paths among these atoms, which are matched in a row, that their matches must go on to match
 * `next`. With `bound`, which has all the variables that may be so, they must not. */
void atoms_pass_test(atom *atoms, size_t count, const query *query, term_map map, triple_pattern next,
                     const slot_set *bound);

/* Starts on the matches of `pattern`, in which NO_TERM is free. A variable that stands twice in the atom and
 * is free is for the caller to check. */
MUST_CHECK shacl_status atom_open(atom *atom, const graph *graph, triple pattern);
/* The number of matches, for the focus nodes or a triple with a constant predicate. */
MUST_CHECK shacl_status atom_count(atom *atom, const graph *graph, const term *row, uint32_t *count);
MUST_CHECK shacl_status atom_next_computed(atom *atom, triple *found, bool *more);

/* Sets `*more` to false after the last match. Positions that are NO_SLOT get NO_TERM. */
MUST_CHECK static inline shacl_status atom_next(atom *atom, triple *found, bool *more) {
  if (atom->kind != ATOM_TRIPLE) return atom_next_computed(atom, found, more);
  *more = (atom->end_match == 0 || atom->matches_left > 0) && cursor_next(&atom->cursor, found);
  atom->matches_left -= *more;
  return SHACL_OK;
}

#endif
