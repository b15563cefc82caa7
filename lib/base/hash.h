/* An open-addressed table from hashes to nonzero ids, for containers that keep their keys elsewhere.
 * A bucket keeps its hash, so growing never touches the keys and a probe rarely compares a wrong one.
 * A bucket's place comes from the high bits of its hash, so growing writes the new table front to back. */
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include "base/text.h"

typedef struct {
  uint32_t hash;
  uint32_t id; /* 0: empty */
} hash_bucket;

/* All zero is an empty table. */
typedef struct {
  hash_bucket *buckets;
  size_t capacity, count;
} hash_table;

uint64_t hash_span(span bytes);

static inline uint32_t hash_u64(uint64_t key) {
  key *= 0x9E3779B97F4A7C15U;
  key ^= key >> 32;
  return (uint32_t)((key * 0xD6E8FEB86659FD93U) >> 32);
}

/* A bijection, so equal hashes mean equal keys. */
static inline uint32_t hash_u32(uint32_t key) {
  key *= 0x9E3779B1U;
  key ^= key >> 15;
  return key * 0x85EBCA6BU;
}

/* Where the search for a hash starts. The table must have buckets. */
static inline hash_bucket *hash_home(const hash_table *table, uint32_t hash) {
  return &table->buckets[(uint64_t)hash * table->capacity >> 32];
}

/* The first bucket at or after `bucket` that is empty or has this hash. */
static inline hash_bucket *hash_seek(const hash_table *table, hash_bucket *bucket, uint32_t hash) {
  for (;; ++bucket) {
    if (bucket == table->buckets + table->capacity) bucket = table->buckets;
    if (bucket->id == 0 || bucket->hash == hash) return bucket;
  }
}

static inline hash_bucket *hash_first(const hash_table *table, uint32_t hash) {
  return hash_seek(table, hash_home(table, hash), hash);
}

static inline hash_bucket *hash_next(const hash_table *table, hash_bucket *bucket) {
  return hash_seek(table, bucket + 1, bucket->hash);
}

/* Fills the empty bucket that ended a search. Room must have been reserved before the search. */
static inline void hash_fill(hash_table *table, hash_bucket *bucket, uint32_t hash, uint32_t id) {
  *bucket = (hash_bucket){hash, id};
  ++table->count;
}

/* The bucket must be filled. Others may move. */
void hash_remove(hash_table *table, hash_bucket *gap);

MUST_CHECK shacl_status hash_grow(heap *heap, hash_table *table, size_t extra);

static inline bool hash_has_room(const hash_table *table, size_t extra) {
  return (table->count + extra) * 4 < table->capacity * 3;
}

MUST_CHECK static inline shacl_status hash_reserve(heap *heap, hash_table *table, size_t extra) {
  return hash_has_room(table, extra) ? SHACL_OK : hash_grow(heap, table, extra);
}

/* Takes time in proportion to what the table held, not to the most it ever held. */
void hash_clear(hash_table *table);
void hash_free(hash_table *table);

#endif
