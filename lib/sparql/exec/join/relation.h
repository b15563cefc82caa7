/* Solutions that were computed on their own, ready to be joined through a hash. */
#ifndef SPARQL_EXEC_JOIN_RELATION_H
#define SPARQL_EXEC_JOIN_RELATION_H

#include "sparql/algebra/algebra.h"

/* A shape says which of the first 64 columns are bound. */
typedef uint64_t row_shape;

typedef struct {
  row_shape probe_shape;
  row_set shapes;  /* of the rows, within that of the probe; in halves */
  uint32_t *first; /* by bucket; rows are numbered from 1 */
  uint32_t *next;  /* by row */
  uint32_t bucket_mask;
} relation_index;

/* Set `heap` and `columns` in a zeroed one. */
typedef struct {
  heap *heap;
  slot_vec columns;
  term_vec cells;
  uint32_t row_count;
  id_vec keys; /* none, or a further hash for each row, which the owner fills in before it probes */
  VEC(relation_index) indexes;
} relation;

void relation_drop_keys(relation *relation);
void relation_clear(relation *relation);
void relation_free(relation *relation);

/* Its cells, by column. Rows are numbered from 1. */
static inline const term *relation_row(const relation *relation, uint32_t row) {
  return relation->cells.items + (size_t)(row - 1) * relation->columns.count;
}

/* Takes the columns from a row that is indexed by slot. */
MUST_CHECK shacl_status relation_add(relation *relation, const term *row);

typedef struct {
  const relation *relation;
  const relation_index *index; /* NULL to go through all rows */
  const term *probe;
  uint32_t key;
  size_t next_shape;
  row_shape shape;
  uint32_t next_row;
} relation_cursor;

/* Starts on the rows that are compatible with `probe`, which has a term or NO_TERM for each column. If the
 * rows have keys, those whose key is not `key` are left out. It ends any earlier cursor. */
MUST_CHECK shacl_status relation_probe(relation *relation, const term *probe, uint32_t key,
                                       relation_cursor *cursor);
bool relation_next(relation_cursor *cursor, uint32_t *row);
/* Says that the other rows which share the same columns with the probe as the last one are of no interest. */
void relation_skip_shape(relation_cursor *cursor);

#endif
