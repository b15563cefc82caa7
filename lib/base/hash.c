#include "base/hash.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { FIRST_CAPACITY = 16 };

uint64_t hash_span(span bytes) {
  return XXH3_64bits(bytes.length > 0 ? bytes.bytes : "", bytes.length);
}

shacl_status hash_grow(heap *heap, hash_table *table, size_t extra) {
  hash_table grown = {.capacity = table->capacity ? table->capacity * 2 : FIRST_CAPACITY,
                      .count = table->count};
  const size_t needed = (table->count + extra) * 3 / 2 + 2;
  if (grown.capacity < needed) grown.capacity = needed;
  if (grown.capacity > UINT32_MAX) return SHACL_NO_MEMORY;
  grown.buckets = heap_zeroed(heap, grown.capacity, sizeof *grown.buckets);
  if (!grown.buckets) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < table->capacity; ++i) {
    const hash_bucket old = table->buckets[i];
    if (old.id == 0) continue;
    hash_bucket *bucket = hash_home(&grown, old.hash);
    while (bucket->id != 0)
      bucket = bucket + 1 == grown.buckets + grown.capacity ? grown.buckets : bucket + 1;
    *bucket = old;
  }
  heap_free(table->buckets);
  *table = grown;
  return SHACL_OK;
}

void hash_clear(hash_table *table) {
  enum { CHEAP_TO_WIPE = 256, SPARSE = 16 };
  if (table->count == 0) return;
  if (table->capacity > CHEAP_TO_WIPE && table->count < table->capacity / SPARSE) {
    hash_free(table);
    return;
  }
  memset(table->buckets, 0, table->capacity * sizeof *table->buckets);
  table->count = 0;
}

void hash_free(hash_table *table) {
  heap_free(table->buckets);
  *table = (hash_table){0};
}

/* Closes the gap, so that no search for a later bucket ends there. */
void hash_remove(hash_table *table, hash_bucket *gap) {
  --table->count;
  for (hash_bucket *later = gap;;) {
    if (++later == table->buckets + table->capacity) later = table->buckets;
    if (later->id == 0) break;
    const hash_bucket *home = hash_home(table, later->hash);
    if (gap < later ? gap < home && home <= later : gap < home || home <= later) continue;
    *gap = *later;
    gap = later;
  }
  *gap = (hash_bucket){0};
}
