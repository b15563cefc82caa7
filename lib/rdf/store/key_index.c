#include "rdf/store/key_index.h"

/* The entries of either form, of which some are empty. */
static size_t entry_count(const key_index *index) {
  return index->by_id ? index->range.size : index->capacity;
}

static hashed_key entry_at(const key_index *index, size_t at) {
  return index->by_id ? (hashed_key){index->range.lowest + (term)at, index->by_id[at]} : index->hashed[at];
}

static id_range choose_range(const key_index *index, term newcomer) {
  term lowest = newcomer, highest = newcomer;
  for (size_t i = 0; i < entry_count(index); ++i) {
    const hashed_key entry = entry_at(index, i);
    lowest = entry.chain.count > 0 && entry.key < lowest ? entry.key : lowest;
    highest = entry.chain.count > 0 && entry.key > highest ? entry.key : highest;
  }
  return id_range_for(lowest, highest, index->keys, newcomer);
}

static shacl_status extend_upwards(heap *heap, key_index *index, id_range range) {
  key_bucket *buckets =
      heap_extend_zeroed(heap, index->by_id, index->range.size, range.size, sizeof *buckets);
  if (!buckets) return SHACL_NO_MEMORY;
  index->by_id = buckets;
  index->range = range;
  return SHACL_OK;
}

shacl_status index_make_room(heap *heap, key_index *index, term key) {
  if (index->by_id && key > index->range.lowest) {
    const id_range range = id_range_for(index->range.lowest, key, index->keys, key);
    if (range.size > 0) return extend_upwards(heap, index, range);
  }
  key_index grown = {.range = choose_range(index, key)};
  if (grown.range.size > 0) {
    grown.by_id = heap_zeroed(heap, grown.range.size, sizeof *grown.by_id);
  } else {
    grown.capacity = index->keys < 3 ? 8 : index->keys * 3;
    grown.hashed =
        grown.capacity > UINT32_MAX ? NULL : heap_zeroed(heap, grown.capacity, sizeof *grown.hashed);
  }
  if (!grown.by_id && !grown.hashed) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < entry_count(index); ++i) {
    const hashed_key entry = entry_at(index, i);
    if (entry.chain.count == 0) continue;
    if (grown.by_id) {
      grown.by_id[entry.key - grown.range.lowest] = entry.chain;
    } else {
      *index_seek(&grown, entry.key) = entry;
    }
  }
  heap_free(index->by_id);
  heap_free(index->hashed);
  index->range = grown.range;
  index->by_id = grown.by_id;
  index->hashed = grown.hashed;
  index->capacity = grown.capacity;
  return SHACL_OK;
}

shacl_status index_link(heap *heap, key_index *index) {
  const uint32_t rows = atomic_load(&index->rows_indexed);
  TRY(VEC_RESERVE(heap, &index->newer, (size_t)rows + 1));
  while (index->rows_linked < rows) {
    const uint32_t row = ++index->rows_linked;
    index->newer.items[row] = 0;
    index->newer.items[index_older(index, row)] = row;
  }
  return SHACL_OK;
}

static key_bucket *bucket_of(key_index *index, term key) {
  return index->by_id ? &index->by_id[key - index->range.lowest] : &index_seek(index, key)->chain;
}

/* Closes the gap, so that no search for a later key ends there. */
static void remove_hashed_key(key_index *index, hashed_key *gap) {
  for (hashed_key *later = gap;;) {
    if (++later == index->hashed + index->capacity) later = index->hashed;
    if (later->key == NO_TERM) break;
    const hashed_key *home = index_home(index, later->key);
    if (gap < later ? gap < home && home <= later : gap < home || home <= later) continue;
    *gap = *later;
    gap = later;
  }
  *gap = (hashed_key){0};
}

/* Makes the neighbours of `row` in its chain lead to these rows instead. */
static void redirect(key_index *index, key_bucket *bucket, uint32_t row, uint32_t from_newer,
                     uint32_t from_older) {
  const uint32_t newer = index->newer.items[row];
  *(newer != 0 ? &index->older.items[newer] : &bucket->newest) = from_newer;
  index->newer.items[index_older(index, row)] = from_older;
}

void index_remove(key_index *index, term key, uint32_t row) {
  key_bucket *bucket = bucket_of(index, key);
  redirect(index, bucket, row, index_older(index, row), index->newer.items[row]);
  index->pairs -= --bucket->count;
  if (bucket->count > 0) return;
  --index->keys;
  if (index->hashed) remove_hashed_key(index, index_seek(index, key));
}

void index_renumber(key_index *index, term key, uint32_t from, uint32_t to) {
  redirect(index, bucket_of(index, key), from, to, to);
  index->older.items[to] = index->older.items[from];
  index->newer.items[to] = index->newer.items[from];
}

void index_free(key_index *index) {
  VEC_FREE(&index->newer);
  heap_free(index->by_id);
  heap_free(index->hashed);
  VEC_FREE(&index->older);
  *index = (key_index){0};
}
