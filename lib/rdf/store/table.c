#include "rdf/store/table.h"

#include "base/platform/fork.h"
#include "rdf/store/triple_term_index.h"

enum { PREFETCH_AHEAD = 16, SCANNED_ROWS = 8, LONGEST_WALKED_CHAIN = 6 };

static shacl_status copy_rows(table *table, const struct table *original) {
  if (original->rows.count == 0) return SHACL_OK;
  TRY(VEC_RESERVE(table->heap, &table->rows, original->rows.count));
  TRY(VEC_RESERVE(table->heap, &table->lines, original->lines.count + 1));
  TRY(VEC_RESERVE(table->heap, &table->batches, original->batches.count));
  table->rows.count = original->rows.count;
  table->lines.count = original->lines.count;
  table->batches.count = original->batches.count;
  memcpy(table->rows.items, original->rows.items, table->rows.count * sizeof(pair));
  memcpy(table->batches.items, original->batches.items, table->batches.count * sizeof(batch_mark));
  if (table->lines.count > 0) {
    memcpy(table->lines.items, original->lines.items, table->lines.count * sizeof(uint32_t));
  }
  return SHACL_OK;
}

table *table_new(heap *heap, term predicate, const table *original) {
  table *table = HEAP_NEW(heap, struct table);
  if (!table) return NULL;
  table->predicate = predicate;
  table->heap = heap;
  table->indexing = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
  if (!original || copy_rows(table, original) == SHACL_OK) return table;
  table_free(table);
  return NULL;
}

static void drop_indexes(table *table) {
  triple_term_index_free(table->triple_terms);
  table->triple_terms = NULL;
  hash_free(&table->members);
  atomic_store(&table->rows_hashed, 0);
  for (side key = SUBJECT; key <= OBJECT; ++key) {
    index_free(&table->by[key]);
    atomic_store(&table->fan_out[key], 0);
  }
}

void table_free(table *table) {
  if (!table) return;
  drop_indexes(table);
  VEC_FREE(&table->rows);
  VEC_FREE(&table->lines);
  VEC_FREE(&table->batches);
  (void)pthread_mutex_destroy(&table->indexing);
  heap_free(table);
}

static uint32_t hash_pair(pair row) {
  return hash_u64((uint64_t)row.end[SUBJECT] << 32 | row.end[OBJECT]);
}

static bool same_pair(pair left, pair right) {
  return left.end[SUBJECT] == right.end[SUBJECT] && left.end[OBJECT] == right.end[OBJECT];
}

static hash_bucket *member_bucket(const table *table, pair row, uint32_t hash) {
  hash_bucket *bucket = hash_first(&table->members, hash);
  while (bucket->id != 0 && !same_pair(table_row(table, bucket->id), row)) {
    bucket = hash_next(&table->members, bucket);
  }
  return bucket;
}

void table_prefetch(const table *table, pair row) {
  index_prefetch(&table->by[SUBJECT], row.end[SUBJECT]);
  if (table->members.buckets) __builtin_prefetch(hash_home(&table->members, hash_pair(row)));
}

static shacl_status hash_new_rows(table *table) {
  const uint32_t size = table_size(table);
  uint32_t row = atomic_load_explicit(&table->rows_hashed, memory_order_relaxed);
  if (row == size) return SHACL_OK;
  TRY(hash_reserve(table->heap, &table->members, size - row));
  while (++row <= size) {
    if (size - row >= PREFETCH_AHEAD) table_prefetch(table, table_row(table, row + PREFETCH_AHEAD));
    const uint32_t hash = hash_pair(table_row(table, row));
    hash_fill(&table->members, member_bucket(table, table_row(table, row), hash), hash, row);
  }
  atomic_store_explicit(&table->rows_hashed, size, memory_order_release);
  return SHACL_OK;
}

static shacl_status index_new_rows(table *table, side key) {
  key_index *index = &table->by[key];
  const uint32_t size = table_size(table);
  uint32_t done = atomic_load_explicit(&index->rows_indexed, memory_order_relaxed);
  shacl_status status = VEC_RESERVE(table->heap, &index->older, (size_t)size + 1);
  while (status == SHACL_OK && done < size) {
    if (size - done > PREFETCH_AHEAD)
      index_prefetch(index, table->rows.items[done + PREFETCH_AHEAD].end[key]);
    status = index_add(table->heap, index, table->rows.items[done].end[key], done + 1);
    done += status == SHACL_OK;
  }
  atomic_store_explicit(&index->rows_indexed, done, memory_order_release);
  return status;
}

static uint32_t find_in_chain(const table *table, uint32_t row, term object) {
  while (row != 0 && table_row(table, row).end[OBJECT] != object) row = index_older(&table->by[SUBJECT], row);
  return row;
}

shacl_status table_append(table *table, pair row, stamp stamp, uint32_t line) {
  const uint32_t size = table_size(table);
  if (size == UINT32_MAX - 1) return SHACL_NO_MEMORY;
  TRY(VEC_RESERVE(table->heap, &table->rows, (size_t)size + 1));
  if (line != 0) TRY(VEC_RESERVE(table->heap, &table->lines, (size_t)size + 1));
  if (size == 0 || table->batches.items[table->batches.count - 1].stamp != stamp) {
    TRY(VEC_PUSH(table->heap, &table->batches, (batch_mark){stamp, size}));
  }
  if (line != 0) {
    while (table->lines.count < size) table->lines.items[table->lines.count++] = 0;
    table->lines.items[table->lines.count++] = line;
  }
  table->rows.items[table->rows.count++] = row;
  return SHACL_OK;
}

static shacl_status add_by_hash(table *table, pair row, stamp stamp, uint32_t line) {
  TRY(hash_new_rows(table));
  TRY(hash_reserve(table->heap, &table->members, 1));
  const uint32_t hash = hash_pair(row);
  hash_bucket *bucket = member_bucket(table, row, hash);
  if (bucket->id != 0) return SHACL_OK;
  TRY(table_append(table, row, stamp, line));
  hash_fill(&table->members, bucket, hash, table_size(table));
  atomic_store_explicit(&table->rows_hashed, table_size(table), memory_order_relaxed);
  return SHACL_OK;
}

/* Once a table is hashed it stays so, and its index of subjects catches up only when it is asked for. */
shacl_status table_add(table *table, pair row, stamp stamp, uint32_t line) {
  if (table->members.buckets) return add_by_hash(table, row, stamp, line);
  if (atomic_load_explicit(&table->by[SUBJECT].rows_indexed, memory_order_relaxed) != table_size(table))
    TRY(index_new_rows(table, SUBJECT));
  const key_bucket *chain = index_bucket(&table->by[SUBJECT], row.end[SUBJECT]);
  if (chain->count > LONGEST_WALKED_CHAIN) return add_by_hash(table, row, stamp, line);
  return find_in_chain(table, chain->newest, row.end[OBJECT]) != 0 ? SHACL_OK
                                                                   : table_append(table, row, stamp, line);
}

/* Files keep the triples of a subject together. Then a row can repeat only one of the few just before it, and
 * the table needs no hashing, which would take more time and memory than its rows. */
static bool is_plainly_distinct(const table *table, uint32_t from, term first_new, term *marks) {
  enum { LONGEST_SCAN = 64 };
  const pair *rows = table->rows.items;
  uint32_t run = from;
  term highest = NO_TERM;
  for (uint32_t i = from; i < table->rows.count; ++i) {
    const term subject = rows[i].end[SUBJECT];
    const term object = rows[i].end[OBJECT];
    if (i == from || subject != rows[run].end[SUBJECT]) {
      if (subject < first_new || marks[subject - first_new] == table->predicate) return false;
      marks[subject - first_new] = table->predicate;
      run = i;
      highest = object;
    } else if (object > highest) {
      highest = object;
    } else {
      if (i - run > LONGEST_SCAN) return false;
      for (uint32_t earlier = run; earlier < i; ++earlier) {
        if (rows[earlier].end[OBJECT] == object) return false;
      }
    }
  }
  return true;
}

shacl_status table_drop_repeats(table *table, stamp now, term first_new, term *marks) {
  const uint32_t from = table_size_at(table, now - 1);
  const uint32_t size = table_size(table);
  if (is_plainly_distinct(table, from, first_new, marks)) return SHACL_OK;
  /* The rows are added again in place, which never overtakes the reading. */
  const size_t lines = table->lines.count;
  table->rows.count = from;
  table->lines.count = lines < from ? lines : from;
  --table->batches.count;
  for (uint32_t i = from; i < size; ++i) {
    if (size - i > PREFETCH_AHEAD) table_prefetch(table, table->rows.items[i + PREFETCH_AHEAD]);
    TRY(table_add(table, table->rows.items[i], now, i < lines ? table->lines.items[i] : 0));
  }
  return SHACL_OK;
}

/* The number of batches whose stamp is at most `last`. */
static size_t batches_at(const table *table, stamp last) {
  size_t low = 0;
  size_t high = table->batches.count;
  if (high == 0 || table->batches.items[high - 1].stamp <= last) return high;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (table->batches.items[middle].stamp <= last) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

uint32_t table_search_size_at(const table *table, stamp last) {
  const size_t batches = batches_at(table, last);
  return batches == table->batches.count ? table_size(table) : table->batches.items[batches].rows_before;
}

stamp table_stamp_of(const table *table, uint32_t row) {
  size_t low = 0;
  size_t high = table->batches.count;
  while (high - low > 1) {
    const size_t middle = (low + high) / 2;
    if (table->batches.items[middle].rows_before < row) {
      low = middle;
    } else {
      high = middle;
    }
  }
  return table->batches.items[low].stamp;
}

void table_roll_back(table *table, stamp last_kept) {
  const uint32_t size = table_size_at(table, last_kept);
  if (size == table_size(table)) return;
  table->batches.count = batches_at(table, last_kept);
  table->rows.count = size;
  if (table->lines.count > size) table->lines.count = size;
  drop_indexes(table);
}

void table_merge_batches(table *table, stamp stamp) {
  if (table->batches.count == 0) return;
  table->batches.count = 1;
  table->batches.items[0].stamp = stamp;
}

static bool has_index(const table *table, side key) {
  return table->by[key].older.items != NULL;
}

shacl_status table_prepare_removal(table *table) {
  if (table->members.buckets) TRY(hash_new_rows(table));
  for (side key = SUBJECT; key <= OBJECT; ++key) {
    if (!has_index(table, key)) continue;
    TRY(index_new_rows(table, key));
    TRY(index_link(table->heap, &table->by[key]));
  }
  return SHACL_OK;
}

static void fill_gap(table *table, uint32_t from, uint32_t gap) {
  const pair moved = table_row(table, from);
  if (table->members.buckets) member_bucket(table, moved, hash_pair(moved))->id = gap;
  for (side key = SUBJECT; key <= OBJECT; ++key) {
    if (has_index(table, key)) index_renumber(&table->by[key], moved.end[key], from, gap);
  }
  table->rows.items[gap - 1] = moved;
  if (gap <= table->lines.count) table->lines.items[gap - 1] = table_line_of(table, from);
}

/* The last row of each batch moves down into the gap, which so passes on to the next batch. No row leaves its
 * batch, so chains stay in the order of batches. */
static void close_gap(table *table, uint32_t gap) {
  size_t kept = batches_at(table, table_stamp_of(table, gap)) - 1;
  uint32_t rows_before = table->batches.items[kept].rows_before;
  for (size_t i = kept; i < table->batches.count; ++i) {
    const bool is_last = i + 1 == table->batches.count;
    const uint32_t last = is_last ? table_size(table) : table->batches.items[i + 1].rows_before;
    if (last != gap) fill_gap(table, last, gap);
    if (last - 1 > rows_before)
      table->batches.items[kept++] = (batch_mark){table->batches.items[i].stamp, rows_before};
    gap = last;
    rows_before = last - 1;
  }
  table->batches.count = kept;
}

void table_remove(table *table, uint32_t row) {
  const pair ends = table_row(table, row);
  const uint32_t left = table_size(table) - 1;
  if (table_prepare_removal(table) != SHACL_OK) drop_indexes(table);
  triple_term_index_free(table->triple_terms);
  table->triple_terms = NULL;
  if (table->members.buckets) {
    hash_remove(&table->members, member_bucket(table, ends, hash_pair(ends)));
    atomic_store(&table->rows_hashed, left);
  }
  for (side key = SUBJECT; key <= OBJECT; ++key) {
    if (!has_index(table, key)) continue;
    index_remove(&table->by[key], ends.end[key], row);
    atomic_store(&table->by[key].rows_indexed, table->by[key].rows_linked = left);
  }
  close_gap(table, row);
  table->rows.count = left;
  if (table->lines.count > left) table->lines.count = left;
}

static uint32_t scan_for(const table *table, pair wanted) {
  uint32_t row = table_size(table);
  while (row > 0 && !same_pair(table_row(table, row), wanted)) --row;
  return row;
}

shacl_status table_find(const table *table, pair wanted, uint32_t *row) {
  if (table_size(table) <= SCANNED_ROWS) {
    *row = scan_for(table, wanted);
    return SHACL_OK;
  }
  if (atomic_load_explicit(&table->rows_hashed, memory_order_acquire) != table_size(table)) {
    TRY(table_index(table, SUBJECT));
    const key_bucket *chain = index_bucket(&table->by[SUBJECT], wanted.end[SUBJECT]);
    if (chain->count <= LONGEST_WALKED_CHAIN) {
      *row = find_in_chain(table, chain->newest, wanted.end[OBJECT]);
      return SHACL_OK;
    }
    struct table *shared = (struct table *)table; /* an index is a cache, guarded by the mutex */
    fork_safe_lock(&shared->indexing);
    const shacl_status status = hash_new_rows(shared);
    fork_safe_unlock(&shared->indexing);
    TRY(status);
  }
  *row = member_bucket(table, wanted, hash_pair(wanted))->id;
  return SHACL_OK;
}

uint32_t table_row_of(const table *table, pair wanted) {
  uint32_t row = 0;
  return table_find(table, wanted, &row) == SHACL_OK ? row : scan_for(table, wanted);
}

shacl_status table_catch_up(const table *table, side key) {
  struct table *shared = (struct table *)table; /* an index is a cache, guarded by the mutex */
  fork_safe_lock(&shared->indexing);
  const shacl_status status = index_new_rows(shared, key);
  fork_safe_unlock(&shared->indexing);
  return status;
}
