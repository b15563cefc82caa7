/* The triples of one predicate: distinct (subject, object) rows, numbered from 1, so that 0 can mean none.
 * Each belongs to a batch, and batches have ascending stamps, so "added since stamp s" is a range of rows.
 * A removal leaves no gap, so readers pay nothing for it, but it changes the order within batches.
 *
 * Indexes are built on first use and catch up on later uses. Several threads may read one table, and so build
 * its indexes, as long as nobody adds rows meanwhile. */
#ifndef RDF_STORE_TABLE_H
#define RDF_STORE_TABLE_H

#include "rdf/store/key_index.h"

#include <pthread.h>

typedef enum { SUBJECT = 0, OBJECT = 1 } side;

static inline side other_side(side one) {
  return one == SUBJECT ? OBJECT : SUBJECT;
}

typedef uint32_t stamp;

typedef struct {
  term end[2]; /* by side */
} pair;

static inline pair triple_ends(triple whole) {
  return (pair){{whole.subject, whole.object}};
}

typedef struct {
  stamp stamp;
  uint32_t rows_before;
} batch_mark;

typedef struct table {
  term predicate;
  heap *heap;
  VEC(pair) rows;
  id_vec lines; /* by row - 1; may be shorter than `rows` */
  VEC(batch_mark) batches;
  hash_table members; /* built only to find a row of a subject that has many */
  atomic_uint_least32_t rows_hashed;
  key_index by[2];
  struct triple_term_index *triple_terms; /* NULL until table_part_index */
  atomic_uint_least64_t fan_out[2];       /* the rows that were sampled, then the estimate in sixteenths */
  pthread_mutex_t indexing;
} table;

/* A copy of `original`'s rows if that is not NULL. NULL without memory. */
table *table_new(heap *heap, term predicate, const table *original);
void table_free(table *table);

/* Does nothing if the row is there. `line` may be 0. */
MUST_CHECK shacl_status table_add(table *table, pair row, stamp stamp, uint32_t line);
/* For bulk loads: adds the row unchecked. Nothing may read the table until table_drop_repeats. */
MUST_CHECK shacl_status table_append(table *table, pair row, stamp stamp, uint32_t line);
/* Removes from the batch `now` the rows that came before. No older row has a term from `first_new` on.
 * `marks` has an item for each such term; start it zeroed, and use it for each table once. */
MUST_CHECK shacl_status table_drop_repeats(table *table, stamp now, term first_new, term *marks);
/* Brings the indexes that the table has to the state in which removing a row takes constant time. */
MUST_CHECK shacl_status table_prepare_removal(table *table);
/* Takes time in proportion to the batches after the row's. Without memory it drops the indexes. */
void table_remove(table *table, uint32_t row);
/* Puts all rows in one batch. */
void table_merge_batches(table *table, stamp stamp);
void table_prefetch(const table *table, pair row);
/* Drops the batches after `last_kept`. */
void table_roll_back(table *table, stamp last_kept);

static inline uint32_t table_size(const table *table) {
  return (uint32_t)table->rows.count;
}

static inline pair table_row(const table *table, uint32_t row) {
  return table->rows.items[row - 1];
}

uint32_t table_search_size_at(const table *table, stamp last);

/* The number of rows whose stamp is at most `last`. Most tables have no later ones. */
static inline uint32_t table_size_at(const table *table, stamp last) {
  const size_t batches = table->batches.count;
  return batches == 0 || table->batches.items[batches - 1].stamp <= last ? table_size(table)
                                                                         : table_search_size_at(table, last);
}

stamp table_stamp_of(const table *table, uint32_t row);

static inline uint32_t table_line_of(const table *table, uint32_t row) {
  return row <= table->lines.count ? table->lines.items[row - 1] : 0;
}

/* Sets `*row` to 0 if it is not there. */
MUST_CHECK shacl_status table_find(const table *table, pair wanted, uint32_t *row);

/* The same where failing is no option: without memory for an index, it scans. */
uint32_t table_row_of(const table *table, pair wanted);

MUST_CHECK shacl_status table_catch_up(const table *table, side key);

/* Makes table->by[key] ready for index_bucket. */
MUST_CHECK static inline shacl_status table_index(const table *table, side key) {
  const bool ready =
      atomic_load_explicit(&table->by[key].rows_indexed, memory_order_acquire) == table->rows.count;
  return ready ? SHACL_OK : table_catch_up(table, key);
}

/* About how many rows share a key, judged without building the index. */
double table_fan_out(const table *table, side key);

#endif
