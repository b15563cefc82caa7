/* An unbound column matches anything, so no one hash serves all rows. A row is hashed on the columns that
 * both it and the probe bind, and a probe looks once for each such shape. There is nearly always just one,
 * and the rows then come in the order in which they were added, as side_table.h needs. */
#include "sparql/exec/join/relation.h"

enum { SHAPE_COLUMNS = 64, ROWS_WORTH_AN_INDEX = 8 };

void relation_drop_keys(relation *relation) {
  for (size_t i = 0; i < relation->indexes.count; ++i) {
    heap_free(relation->indexes.items[i].first);
    row_set_free(&relation->indexes.items[i].shapes);
  }
  relation->indexes.count = relation->keys.count = 0;
}

void relation_clear(relation *relation) {
  relation_drop_keys(relation);
  relation->cells.count = relation->row_count = 0;
}

void relation_free(relation *relation) {
  relation_clear(relation);
  VEC_FREE(&relation->indexes);
  VEC_FREE(&relation->cells);
  VEC_FREE(&relation->keys);
}

static row_shape shape_of(const relation *relation, const term *cells) {
  row_shape shape = 0;
  for (size_t i = 0; i < relation->columns.count && i < SHAPE_COLUMNS; ++i)
    shape |= (row_shape)(cells[i] != NO_TERM) << i;
  return shape;
}

shacl_status relation_add(relation *relation, const term *row) {
  term_vec *cells = &relation->cells;
  if (relation->row_count == INT32_MAX) return SHACL_NO_MEMORY;
  TRY(VEC_RESERVE(relation->heap, cells, cells->count + relation->columns.count + 1));
  for (size_t i = 0; i < relation->columns.count; ++i)
    cells->items[cells->count++] = row[relation->columns.items[i]];
  ++relation->row_count;
  return SHACL_OK;
}

static uint32_t hash_columns(const term *cells, row_shape shape, uint32_t key) {
  uint32_t hash = hash_u64(shape) ^ hash_u32(key);
  for (row_shape shared = shape; shared != 0; shared &= shared - 1) {
    hash = hash_u64((uint64_t)hash << 32 | cells[__builtin_ctzll(shared)]);
  }
  return hash ^ hash >> 16;
}

static shacl_status list_shapes(const relation *relation, relation_index *index) {
  for (uint32_t row = 1; row <= relation->row_count; ++row) {
    const row_shape shape = shape_of(relation, relation_row(relation, row)) & index->probe_shape;
    TRY(row_set_insert(relation->heap, &index->shapes, (uint32_t[]){(uint32_t)(shape >> 32), (uint32_t)shape},
                       NULL));
  }
  return SHACL_OK;
}

static shacl_status build_index(relation *relation, row_shape probe_shape) {
  TRY(VEC_RESERVE(relation->heap, &relation->indexes, relation->indexes.count + 1));
  size_t buckets = 1;
  while (buckets < relation->row_count) buckets *= 2;
  uint32_t *links = heap_zeroed(relation->heap, buckets + relation->row_count + 1, sizeof *links);
  if (!links) return SHACL_NO_MEMORY;
  relation_index index = {probe_shape, {.width = 2}, links, links + buckets, (uint32_t)buckets - 1};
  if (list_shapes(relation, &index) != SHACL_OK) {
    row_set_free(&index.shapes);
    heap_free(links);
    return SHACL_NO_MEMORY;
  }
  for (uint32_t row = relation->row_count; row > 0; --row) { /* backwards, so that chains ascend */
    const term *cells = relation_row(relation, row);
    const uint32_t key = relation->keys.count > 0 ? relation->keys.items[row - 1] : 0;
    uint32_t *first =
        &index.first[hash_columns(cells, shape_of(relation, cells) & probe_shape, key) & index.bucket_mask];
    index.next[row] = *first;
    *first = row;
  }
  relation->indexes.items[relation->indexes.count++] = index;
  return SHACL_OK;
}

shacl_status relation_probe(relation *relation, const term *probe, uint32_t key, relation_cursor *cursor) {
  *cursor = (relation_cursor){.relation = relation, .probe = probe, .key = key};
  if (relation->row_count == 0) return SHACL_OK;
  const row_shape probe_shape = shape_of(relation, probe);
  if ((probe_shape == 0 || relation->row_count < ROWS_WORTH_AN_INDEX) && relation->keys.count == 0) {
    /* The rows keep their order, as a sub-query with ORDER BY would have it. */
    cursor->next_row = 1;
    return SHACL_OK;
  }
  size_t at = 0;
  while (at < relation->indexes.count && relation->indexes.items[at].probe_shape != probe_shape) ++at;
  if (at == relation->indexes.count) TRY(build_index(relation, probe_shape));
  cursor->index = &relation->indexes.items[at];
  return SHACL_OK;
}

static bool is_compatible(const relation_cursor *cursor, uint32_t row) {
  const id_vec *keys = &cursor->relation->keys;
  if (keys->count > 0 && keys->items[row - 1] != cursor->key) return false;
  const term *cells = relation_row(cursor->relation, row);
  for (size_t i = 0; i < cursor->relation->columns.count; ++i) {
    if (cells[i] != NO_TERM && cursor->probe[i] != NO_TERM && cells[i] != cursor->probe[i]) return false;
  }
  return !cursor->index || (shape_of(cursor->relation, cells) & cursor->index->probe_shape) == cursor->shape;
}

bool relation_next(relation_cursor *cursor, uint32_t *found) {
  const relation *relation = cursor->relation;
  const relation_index *index = cursor->index;
  for (;;) {
    while (cursor->next_row != 0) {
      const uint32_t row = cursor->next_row;
      cursor->next_row = index ? index->next[row] : row < relation->row_count ? row + 1 : 0;
      *found = row;
      if (is_compatible(cursor, row)) return true;
    }
    if (!index || cursor->next_shape == index->shapes.count) return false;
    const uint32_t *halves = row_set_at(&index->shapes, cursor->next_shape++);
    cursor->shape = (row_shape)halves[0] << 32 | halves[1];
    const uint32_t hash = hash_columns(cursor->probe, cursor->shape, cursor->key);
    cursor->next_row = index->first[hash & index->bucket_mask];
  }
}

void relation_skip_shape(relation_cursor *cursor) {
  if (cursor->index && cursor->relation->columns.count <= SHAPE_COLUMNS) cursor->next_row = 0;
}
