/* A set of equally wide rows of ids, in the order of insertion. Start one as `(row_set){.width = n}`. */
#ifndef BASE_ROW_SET_H
#define BASE_ROW_SET_H

#include "base/id_set.h"

typedef struct row_set {
  size_t width; /* may be 0 */
  size_t count;
  id_vec cells;
  hash_table positions;
} row_set;

static inline const uint32_t *row_set_at(const row_set *set, size_t position) {
  return set->cells.items + position * set->width;
}

/* The row's position, or NOT_FOUND. */
uint32_t row_set_position(const row_set *set, const uint32_t *row);
/* `position` may be NULL. The row was new if `count` has grown. */
MUST_CHECK shacl_status row_set_insert(heap *heap, row_set *set, const uint32_t *row, uint32_t *position);
/* Keeps the first `count` rows. */
void row_set_truncate(row_set *set, size_t count);
void row_set_clear(row_set *set);
void row_set_free(row_set *set);

#endif
