/* Finds the triple terms among a table's objects by some of their parts. There is one index for each choice
 * of parts that is asked for. Like the table's other indexes it is built on first use, catches up on later
 * uses, and depends on the rows alone. */
#ifndef RDF_STORE_TRIPLE_TERM_INDEX_H
#define RDF_STORE_TRIPLE_TERM_INDEX_H

#include "base/id_set.h"
#include "rdf/store/dictionary.h"
#include "rdf/store/table.h"

/* A choice of parts has a bit for the subject, the predicate and the object, then three for those of the
 * object, and so on. Parts that lie deeper than it has room for cannot be chosen. */
typedef uint64_t part_choice;
enum { CHOOSABLE_PARTS = 63 };

/* A key is 0 with each chosen part added, in the order of their bits. Different parts may give one key. */
static inline uint32_t part_key_add(uint32_t key, term part) {
  return hash_u64((uint64_t)key << 32 | part);
}

typedef struct part_index {
  part_choice choice;
  const id_set *terms; /* all triple terms among the objects; a row of `rows` is a position here, + 1 */
  key_index rows;
  uint32_t terms_seen, terms_held;
  uint64_t pairs; /* the sum of the squares of the chains' lengths */
} part_index;

/* The index is good until the table changes. */
MUST_CHECK shacl_status table_part_index(const table *table, const dictionary *terms, part_choice choice,
                                         const part_index **out);

static inline const key_bucket *part_index_bucket(const part_index *index, uint32_t key) {
  return index_bucket(&index->rows, key | 1);
}

/* How many terms share the key of a random one. */
static inline double part_index_fan_out(const part_index *index) {
  return index->terms_held > 0 ? (double)index->pairs / index->terms_held : 0;
}

/* Accepts NULL. */
void triple_term_index_free(struct triple_term_index *all);

#endif
