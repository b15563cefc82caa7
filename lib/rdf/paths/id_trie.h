/* Sets of ids below 2^31 that never change, and share their parts: the union of a large set and a small one
 * takes time and memory only for the small one. They are Patricia tries with bitmaps as leaves. */
#ifndef RDF_PATHS_ID_TRIE_H
#define RDF_PATHS_ID_TRIE_H

#include "base/row_set.h"

/* A set in a pool. */
typedef uint32_t id_trie;

enum { EMPTY_TRIE = 0 };

/* Start one as `(trie_pool){heap}`. Its sets are freed with it. */
typedef struct {
  heap *heap;
  uint64_t steps; /* a measure of the work so far, and a bound on the memory */
  VEC(struct trie_node) nodes;
  row_set united; /* pairs of large sets */
  id_vec unions;  /* by pair */
} trie_pool;

void trie_pool_free(trie_pool *pool);

MUST_CHECK shacl_status trie_of_one(trie_pool *pool, uint32_t id, id_trie *out);
MUST_CHECK shacl_status trie_unite(trie_pool *pool, id_trie one, id_trie other, id_trie *out);

uint32_t trie_count(const trie_pool *pool, id_trie set);
/* Writes its lowest ids in ascending order, at most `most` of them, and gives their number. */
uint32_t trie_list(const trie_pool *pool, id_trie set, uint32_t most, uint32_t *out);

#endif
