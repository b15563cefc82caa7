/* From a term to the chain of a table's rows that have it at one end, newest first. Rows are numbered from 1.
 * All zero is an empty one. */
#ifndef RDF_STORE_KEY_INDEX_H
#define RDF_STORE_KEY_INDEX_H

#include "base/hash.h"
#include "base/id_range.h"
#include "rdf/term.h"

typedef struct {
  uint32_t newest, count;
} key_bucket;

typedef struct {
  term key; /* NO_TERM: empty */
  key_bucket chain;
} hashed_key;

typedef struct {
  id_range range;
  key_bucket *by_id; /* over `range`; NULL where the keys are hashed */
  hashed_key *hashed;
  size_t capacity, keys;
  uint64_t pairs; /* of rows that have the same key */
  id_vec older;   /* by row */
  id_vec newer;   /* by row, up to `rows_linked`; only an index that rows are removed from has it */
  uint32_t rows_linked;
  atomic_uint_least32_t rows_indexed;
} key_index;

static inline hashed_key *index_home(const key_index *index, term key) {
  return &index->hashed[(uint64_t)hash_u32(key) * index->capacity >> 32];
}

static inline hashed_key *index_seek(const key_index *index, term key) {
  hashed_key *at = index_home(index, key);
  while (at->key != key && at->key != NO_TERM) {
    if (++at == index->hashed + index->capacity) at = index->hashed;
  }
  return at;
}

/* For a missing key, an empty bucket: `newest` and `count` are 0. */
static inline const key_bucket *index_bucket(const key_index *index, term key) {
  static const key_bucket none = {0};
  if (id_range_has(index->range, key)) return &index->by_id[key - index->range.lowest];
  return index->hashed ? &index_seek(index, key)->chain : &none;
}

/* GCC drops a call that only prefetches, unless it is inlined first. */
__attribute__((always_inline)) static inline void index_prefetch(const key_index *index, term key) {
  if (id_range_has(index->range, key)) __builtin_prefetch(&index->by_id[key - index->range.lowest]);
  if (index->hashed) __builtin_prefetch(index_home(index, key));
}

static inline uint32_t index_older(const key_index *index, uint32_t row) {
  return index->older.items[row];
}

MUST_CHECK shacl_status index_make_room(heap *heap, key_index *index, term key);

/* `older` must have room for the row. */
MUST_CHECK static inline shacl_status index_add(heap *heap, key_index *index, term key, uint32_t row) {
  if (UNLIKELY(!id_range_has(index->range, key) && index->keys * 10 >= index->capacity * 7))
    TRY(index_make_room(heap, index, key));
  key_bucket *bucket = NULL;
  if (index->by_id) {
    bucket = &index->by_id[key - index->range.lowest];
  } else {
    hashed_key *entry = index_seek(index, key);
    entry->key = key;
    bucket = &entry->chain;
  }
  index->keys += bucket->count == 0;
  index->pairs += bucket->count;
  index->older.items[row] = bucket->newest;
  *bucket = (key_bucket){row, bucket->count + 1};
  return SHACL_OK;
}

/* Fills in `newer` for all indexed rows, as the next two need. */
MUST_CHECK shacl_status index_link(heap *heap, key_index *index);
/* Takes the row out of its chain. */
void index_remove(key_index *index, term key, uint32_t row);
/* Gives a row the number of one that was taken out. It keeps its place in its chain. */
void index_renumber(key_index *index, term key, uint32_t from, uint32_t to);

void index_free(key_index *index);

#endif
