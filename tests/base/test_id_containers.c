/* Sets and indexes change between arrays and hash tables as their ids come. A plain array is the reference.
 */
#include "support/check.h"

#include "rdf/paths/id_trie.h"
#include "rdf/store/table.h"

enum { IDS = 1 << 18, ADDED = 6000, ORDERS = 6 };

static uint32_t nth_id(unsigned order, uint32_t n) {
  switch (order) {
  case 0: return 1 + n * 3;
  case 1: return IDS - 1 - n * 2;
  case 2: return n % 2 ? IDS / 2 + n : IDS / 2 - n;
  case 3: return 1 + hash_u32(n) % (IDS - 1);
  case 4: return 1 + hash_u32(n) % 3000;
  default: return n == ADDED / 3 ? IDS - 1 : 1 + n % 4000; /* dense, until an outlier */
  }
}

static void test_set_keeps_positions_in_every_order_of_ids(void **state) {
  (void)state;
  heap heap = {0};
  id_set set = {0};
  unsigned arrays = 0;
  for (unsigned order = 0; order < 2 * ORDERS; ++order) {
    uint32_t *expected = calloc(IDS, sizeof *expected), count = 0;
    assert_that(expected);
    (order < ORDERS ? id_set_free : id_set_clear)(&set);
    for (uint32_t n = 0; n < ADDED; ++n) {
      const uint32_t id = nth_id(order % ORDERS, n);
      uint32_t position = 0;
      assert_ok(id_set_insert(&heap, &set, id, &position));
      if (expected[id] == 0) expected[id] = ++count;
      assert_int_equal(position, expected[id] - 1);
    }
    for (uint32_t id = 0; id < IDS; ++id) assert_that(id_set_position(&set, id) == expected[id] - 1);
    arrays += set.places != NULL;
    free(expected);
  }
  assert_in_range(arrays, 4, 2 * ORDERS - 2);
  id_set_free(&set);
  assert_int_equal(heap.used, 0);
}

static void test_set_finds_the_other_ids_after_each_removal(void **state) {
  (void)state;
  heap heap = {0};
  for (unsigned order = 0; order < ORDERS; ++order) {
    id_set set = {0};
    bool *expected = calloc(IDS, sizeof *expected);
    assert_that(expected);
    for (uint32_t n = 0; n < 4 * ADDED; ++n) {
      /* It hovers round the size at which hashing starts, and then grows. */
      const uint32_t id = nth_id(order, hash_u32(n) % (n < ADDED ? 17 : 600));
      assert_int_equal(id_set_has(&set, id), expected[id]);
      if (expected[id]) id_set_remove(&set, id);
      if (!expected[id]) assert_ok(id_set_add(&heap, &set, id));
      expected[id] = !expected[id];
      for (uint32_t i = 0; n % 16 == 0 && i < set.count; ++i)
        assert_that(expected[set.items[i]] && id_set_position(&set, set.items[i]) == i);
    }
    free(expected);
    id_set_free(&set);
  }
  assert_int_equal(heap.used, 0);
}

static void test_table_finds_and_counts_rows_in_every_order_of_ids(void **state) {
  (void)state;
  heap heap = {0};
  for (unsigned order = 0; order < ORDERS; ++order) {
    table *rows = table_new(&heap, RDF_TYPE, NULL);
    uint32_t *expected = calloc(IDS, sizeof *expected);
    assert_that(rows && expected);
    for (uint32_t n = 0; n < 2 * ADDED; ++n) {
      const pair row = {{nth_id(order, n % ADDED), 1 + n % ADDED}};
      uint32_t found = 0;
      assert_ok(table_find(rows, row, &found));
      assert_int_equal(found, n < ADDED ? 0 : row.end[OBJECT]);
      assert_ok(table_add(rows, row, 1, 0));
      expected[row.end[SUBJECT]] += n < ADDED;
    }
    assert_int_equal(table_size(rows), ADDED);
    assert_ok(table_index(rows, SUBJECT));
    for (uint32_t id = 1; id < IDS; ++id)
      assert_that(index_bucket(&rows->by[SUBJECT], id)->count == expected[id]);
    free(expected);
    table_free(rows);
  }
  assert_int_equal(heap.used, 0);
}

enum { TRIES = 300, TRIE_IDS = 700 };

/* Ascending, and ever further apart, up to the largest that a trie takes. */
static uint32_t spread_id(uint32_t n) {
  return n + 1 == TRIE_IDS ? INT32_MAX : n < TRIE_IDS / 2 ? n : n * n * n;
}

static void assert_trie_holds(const trie_pool *pool, id_trie set, const bool *has) {
  uint32_t listed[TRIE_IDS], count = 0;
  const uint32_t listed_count = trie_list(pool, set, TRIE_IDS, listed);
  for (uint32_t n = 0; n < TRIE_IDS; ++n) {
    if (has[n]) assert_that(count < listed_count && listed[count++] == spread_id(n));
  }
  assert_int_equal(listed_count, count);
  assert_int_equal(trie_count(pool, set), count);
  assert_int_equal(trie_list(pool, set, count / 2, listed), count / 2);
}

static void test_union_of_tries_has_the_ids_of_both_and_changes_neither(void **state) {
  (void)state;
  static bool has[TRIES][TRIE_IDS];
  heap heap = {0};
  trie_pool pool = {&heap};
  id_trie sets[TRIES] = {EMPTY_TRIE};
  for (uint32_t i = 1; i < TRIES; ++i) {
    const uint32_t one = hash_u32(i) % i, other = hash_u32(i + TRIES) % i;
    assert_ok(trie_unite(&pool, sets[one], sets[other], &sets[i]));
    for (uint32_t n = 0; n < TRIE_IDS; ++n) has[i][n] = has[one][n] || has[other][n];
    for (uint32_t k = 0; k < i % 9; ++k) {
      const uint32_t n = k == 7 ? TRIE_IDS - 1 : hash_u32(i * 9 + k) % TRIE_IDS;
      id_trie single = EMPTY_TRIE;
      assert_ok(trie_of_one(&pool, spread_id(n), &single));
      assert_ok(trie_unite(&pool, single, sets[i], &sets[i]));
      has[i][n] = true;
    }
  }
  for (uint32_t i = 0; i < TRIES; ++i) assert_trie_holds(&pool, sets[i], has[i]);
  assert_true(pool.united.count > 0);
  trie_pool_free(&pool);
  assert_int_equal(heap.used, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_set_keeps_positions_in_every_order_of_ids),
      cmocka_unit_test(test_set_finds_the_other_ids_after_each_removal),
      cmocka_unit_test(test_table_finds_and_counts_rows_in_every_order_of_ids),
      cmocka_unit_test(test_union_of_tries_has_the_ids_of_both_and_changes_neither),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
