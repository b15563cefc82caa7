/* The matches of one path pattern, with either end, both or neither known. */
#ifndef SPARQL_MATCH_PATH_CURSOR_H
#define SPARQL_MATCH_PATH_CURSOR_H

#include "sparql/exec/session.h"

typedef struct path_cursor path_cursor;

typedef struct {
  const path *path;
  bool constant[2]; /* by side */
  /* A match of length zero needs no proof that its node is in the graph: an end is a constant or pre-bound,
   * or was matched in the graph already. */
  bool anchored;
} path_pattern;

MUST_CHECK shacl_status path_cursor_new(session *session, path_pattern pattern, path_cursor **out);
void path_cursor_free(path_cursor *cursor);

/* That a node is, or is not, on the side `at` of a triple with this predicate, whose other side is `beyond`
 * unless that is NO_TERM. */
typedef struct {
  side at;
  term predicate, beyond;
  bool is_absent;
} expectation;

/* Lets the cursor skip matches whose `end` does not meet this. Call it before the first path_cursor_open. */
void path_cursor_expect(path_cursor *cursor, side end, expectation expected);

/* NO_TERM is a free end. What was learnt about `graph` is kept for the next call, so it must not change. */
MUST_CHECK shacl_status path_cursor_open(path_cursor *cursor, const graph *graph, term subject, term object);
MUST_CHECK shacl_status path_cursor_next(path_cursor *cursor, triple *found, bool *more);

#endif
