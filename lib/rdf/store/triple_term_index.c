#include "rdf/store/triple_term_index.h"

#include "base/platform/fork.h"
#include "rdf/triple_term.h"

typedef struct triple_term_index {
  id_set terms;
  uint32_t rows_seen;
  VEC(part_index *) indexes;
} triple_term_index;

/* False if the term is not nested deeply enough to have the parts. */
static bool find_key(const dictionary *terms, term id, part_choice choice, uint32_t *key) {
  for (*key = 0; choice != 0; choice >>= TRIPLE_PARTS) {
    if (term_kind_of(terms, id) != TERM_TRIPLE) return false;
    const triple parts = term_triple(terms, id);
    if (choice & 1) *key = part_key_add(*key, parts.subject);
    if (choice & 2) *key = part_key_add(*key, parts.predicate);
    if (choice & 4) *key = part_key_add(*key, parts.object);
    id = parts.object;
  }
  return true;
}

static shacl_status list_new_terms(const table *table, const dictionary *terms, triple_term_index *all) {
  for (; all->rows_seen < table_size(table); ++all->rows_seen) {
    const term object = table_row(table, all->rows_seen + 1).end[OBJECT];
    if (term_kind_of(terms, object) == TERM_TRIPLE) TRY(id_set_add(table->heap, &all->terms, object));
  }
  return SHACL_OK;
}

static shacl_status index_new_terms(heap *heap, const dictionary *terms, part_index *index) {
  for (; index->terms_seen < index->terms->count; ++index->terms_seen) {
    uint32_t key = 0;
    if (!find_key(terms, index->terms->items[index->terms_seen], index->choice, &key)) continue;
    TRY(VEC_RESERVE(heap, &index->rows.older, index->terms->count + 1));
    TRY(index_add(heap, &index->rows, key | 1 /* never NO_TERM */, index->terms_seen + 1));
    index->pairs += 2 * (uint64_t)part_index_bucket(index, key)->count - 1;
    ++index->terms_held;
  }
  return SHACL_OK;
}

static shacl_status find_index(heap *heap, triple_term_index *all, part_choice choice, part_index **out) {
  for (size_t i = 0; i < all->indexes.count; ++i) {
    *out = all->indexes.items[i];
    if ((*out)->choice == choice) return SHACL_OK;
  }
  TRY(VEC_RESERVE(heap, &all->indexes, all->indexes.count + 1));
  *out = HEAP_NEW(heap, part_index);
  if (!*out) return SHACL_NO_MEMORY;
  **out = (part_index){.choice = choice, .terms = &all->terms};
  all->indexes.items[all->indexes.count++] = *out;
  return SHACL_OK;
}

static shacl_status catch_up(table *table, const dictionary *terms, part_choice choice,
                             const part_index **out) {
  if (!table->triple_terms) table->triple_terms = HEAP_NEW(table->heap, triple_term_index);
  if (!table->triple_terms) return SHACL_NO_MEMORY;
  part_index *index = NULL;
  TRY(list_new_terms(table, terms, table->triple_terms));
  TRY(find_index(table->heap, table->triple_terms, choice, &index));
  *out = index;
  return index_new_terms(table->heap, terms, index);
}

shacl_status table_part_index(const table *table, const dictionary *terms, part_choice choice,
                              const part_index **out) {
  struct table *shared = (struct table *)table; /* an index is a cache, guarded by the mutex */
  fork_safe_lock(&shared->indexing);
  const shacl_status status = catch_up(shared, terms, choice, out);
  fork_safe_unlock(&shared->indexing);
  return status;
}

void triple_term_index_free(triple_term_index *all) {
  if (!all) return;
  for (size_t i = 0; i < all->indexes.count; ++i) {
    index_free(&all->indexes.items[i]->rows);
    heap_free(all->indexes.items[i]);
  }
  VEC_FREE(&all->indexes);
  id_set_free(&all->terms);
  heap_free(all);
}
