/* Places terms on one line, so that a tree can rule out those that cannot meet `<` or `<=`, or come first in
 * ORDER BY. A term that has no exact place covers a stretch of the line.
 *
 * Invariant: where a < b, in a filter or in ORDER BY, the low end of a is before the high end of b. Where
 * a <= b, it is not after it. */
#ifndef SPARQL_EXEC_JOIN_POSITION_H
#define SPARQL_EXEC_JOIN_POSITION_H

#include "rdf/store/dictionary.h"

typedef struct {
  double number;
  term text;       /* of a string or an IRI, which have no number */
  uint32_t family; /* in the order of ORDER BY */
} position;

typedef enum { LOW_END, HIGH_END } position_end;

/* Accepts NO_TERM. `is_strict` says that it will only be used for `<`. */
position position_of(const dictionary *terms, term id, position_end end, bool is_strict);
/* After all others at its HIGH_END, and before them at its LOW_END. */
position position_beyond_all(position_end end);
int position_compare(const dictionary *terms, const position *left, const position *right);

/* The same for any two terms that `<` can compare, and 0 for one that it compares with nothing. */
uint32_t comparison_class(const dictionary *terms, term id);

#endif
