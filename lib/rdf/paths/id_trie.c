#include "rdf/paths/id_trie.h"

/* The union of two sets of this size is worth remembering. */
enum { LEAF_IDS = 64, LARGE = 128 };

/* It covers an aligned range of ids, whose size is a power of two. So the lowest bit of the id in the middle
 * of that range is half its size. */
typedef struct trie_node {
  uint32_t middle, count;
  union {
    id_trie halves[2]; /* neither is empty */
    uint64_t bits;
  };
} trie_node;

static uint32_t range_size(const trie_node *node) {
  return 2 * (node->middle & -node->middle);
}

static const trie_node *node_of(const trie_pool *pool, id_trie set) {
  return &pool->nodes.items[set - 1];
}

uint32_t trie_count(const trie_pool *pool, id_trie set) {
  return set == EMPTY_TRIE ? 0 : node_of(pool, set)->count;
}

static shacl_status add_node(trie_pool *pool, trie_node node, id_trie *out) {
  if (pool->nodes.count >= UINT32_MAX - 1) return SHACL_NO_MEMORY;
  *out = (id_trie)pool->nodes.count + 1;
  return VEC_PUSH(pool->heap, &pool->nodes, node);
}

shacl_status trie_of_one(trie_pool *pool, uint32_t id, id_trie *out) {
  return add_node(
      pool, (trie_node){id - id % LEAF_IDS + LEAF_IDS / 2, 1, .bits = (uint64_t)1 << id % LEAF_IDS}, out);
}

/* The range of `wide` is at least as large as that of `narrow`. Each call goes down a level in one of them.
 */
static shacl_status merge(trie_pool *pool, id_trie wide, id_trie narrow, id_trie *out) {
  trie_node made = *node_of(pool, wide);
  const trie_node added = *node_of(pool, narrow);
  const uint32_t difference = made.middle ^ added.middle;
  const bool is_above = added.middle > made.middle;
  if (difference >= range_size(&made)) {
    const uint32_t half = 1U << (31 - __builtin_clz(difference));
    made.middle = (made.middle & -half) | half;
    made.halves[!is_above] = wide;
    made.halves[is_above] = narrow;
  } else if (difference != 0) {
    TRY(trie_unite(pool, made.halves[is_above], narrow, &made.halves[is_above]));
  } else if (range_size(&made) == LEAF_IDS) {
    made.bits |= added.bits;
  } else {
    for (size_t i = 0; i < 2; ++i) TRY(trie_unite(pool, made.halves[i], added.halves[i], &made.halves[i]));
  }
  made.count = range_size(&made) == LEAF_IDS
                   ? (uint32_t)__builtin_popcountll(made.bits)
                   : trie_count(pool, made.halves[0]) + trie_count(pool, made.halves[1]);
  *out = made.count == added.count ? narrow : wide;
  return made.count == trie_count(pool, *out) ? SHACL_OK : add_node(pool, made, out);
}

shacl_status trie_unite(trie_pool *pool, id_trie one, id_trie other, id_trie *out) {
  *out = one == EMPTY_TRIE ? other : one;
  if (one == other || one == EMPTY_TRIE || other == EMPTY_TRIE) return SHACL_OK;
  ++pool->steps;
  const bool is_wider = range_size(node_of(pool, one)) >= range_size(node_of(pool, other));
  const id_trie pair[] = {is_wider ? one : other, is_wider ? other : one};
  if (trie_count(pool, one) < LARGE || trie_count(pool, other) < LARGE)
    return merge(pool, pair[0], pair[1], out);
  pool->united.width = COUNT_OF(pair);
  const uint32_t known = row_set_position(&pool->united, pair);
  if (known != NOT_FOUND) {
    *out = pool->unions.items[known];
    return SHACL_OK;
  }
  TRY(merge(pool, pair[0], pair[1], out));
  TRY(VEC_PUSH(pool->heap, &pool->unions, *out));
  return row_set_insert(pool->heap, &pool->united, pair, NULL);
}

uint32_t trie_list(const trie_pool *pool, id_trie set, uint32_t most, uint32_t *out) {
  if (set == EMPTY_TRIE || most == 0) return 0;
  const trie_node *node = node_of(pool, set);
  uint32_t count = 0;
  if (range_size(node) > LEAF_IDS) {
    count = trie_list(pool, node->halves[0], most, out);
    return count + trie_list(pool, node->halves[1], most - count, out + count);
  }
  for (uint64_t bits = node->bits; bits != 0 && count < most; bits &= bits - 1)
    out[count++] = node->middle - LEAF_IDS / 2 + (uint32_t)__builtin_ctzll(bits);
  return count;
}

void trie_pool_free(trie_pool *pool) {
  VEC_FREE(&pool->nodes);
  row_set_free(&pool->united);
  VEC_FREE(&pool->unions);
}
