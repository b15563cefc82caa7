/* Sets of triples, in the order of insertion. Start one as `(row_set){.width = TRIPLE_WIDTH}`. */
#ifndef RDF_TRIPLE_SET_H
#define RDF_TRIPLE_SET_H

#include "base/row_set.h"
#include "rdf/term.h"

enum { TRIPLE_WIDTH = 3 };

MUST_CHECK static inline shacl_status triple_set_add(heap *heap, row_set *set, triple added) {
  return row_set_insert(heap, set, (term[]){added.subject, added.predicate, added.object}, NULL);
}

static inline uint32_t triple_set_position(const row_set *set, triple wanted) {
  return row_set_position(set, (term[]){wanted.subject, wanted.predicate, wanted.object});
}

static inline bool triple_set_has(const row_set *set, triple wanted) {
  return triple_set_position(set, wanted) != NOT_FOUND;
}

static inline triple triple_set_at(const row_set *set, size_t position) {
  const term *row = row_set_at(set, position);
  return (triple){row[0], row[1], row[2]};
}

#endif
