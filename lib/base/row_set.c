#include "base/row_set.h"

static uint32_t hash_row(const uint32_t *row, size_t width) {
  uint32_t hash = 0;
  for (size_t i = 0; i < width; ++i) hash = hash_u64((uint64_t)hash << 32 | row[i]);
  return hash;
}

static bool holds_at(const row_set *set, size_t position, const uint32_t *row) {
  const uint32_t *cells = row_set_at(set, position);
  for (size_t i = 0; i < set->width; ++i) {
    if (cells[i] != row[i]) return false;
  }
  return true;
}

static hash_bucket *find_bucket(const row_set *set, const uint32_t *row, uint32_t hash) {
  hash_bucket *bucket = hash_first(&set->positions, hash);
  while (bucket->id != 0 && !holds_at(set, bucket->id - 1, row)) bucket = hash_next(&set->positions, bucket);
  return bucket;
}

uint32_t row_set_position(const row_set *set, const uint32_t *row) {
  return set->count == 0 ? NOT_FOUND : find_bucket(set, row, hash_row(row, set->width))->id - 1;
}

shacl_status row_set_insert(heap *heap, row_set *set, const uint32_t *row, uint32_t *position) {
  TRY(hash_reserve(heap, &set->positions, 1));
  const uint32_t hash = hash_row(row, set->width);
  hash_bucket *bucket = find_bucket(set, row, hash);
  if (bucket->id == 0) {
    TRY(VEC_RESERVE(heap, &set->cells, set->cells.count + set->width + 1));
    for (size_t i = 0; i < set->width; ++i) set->cells.items[set->cells.count++] = row[i];
    hash_fill(&set->positions, bucket, hash, (uint32_t)++set->count);
  }
  if (position) *position = bucket->id - 1;
  return SHACL_OK;
}

void row_set_truncate(row_set *set, size_t count) {
  for (; set->count > count; --set->count) {
    const uint32_t *last = row_set_at(set, set->count - 1);
    hash_remove(&set->positions, find_bucket(set, last, hash_row(last, set->width)));
    set->cells.count -= set->width;
  }
}

void row_set_clear(row_set *set) {
  set->count = set->cells.count = 0;
  hash_clear(&set->positions);
}

void row_set_free(row_set *set) {
  set->count = 0;
  VEC_FREE(&set->cells);
  hash_free(&set->positions);
}
