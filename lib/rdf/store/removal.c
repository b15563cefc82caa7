#include "rdf/store/removal.h"

static shacl_status list_matches(store *store, triple pattern, triple_vec *out) {
  triple_cursor cursor;
  TRY(graph_match_in(&store->triples, pattern, ALL_TIME, &cursor));
  for (triple found; cursor_next(&cursor, &found);) TRY(VEC_PUSH(&store->heap, out, found));
  for (size_t i = 0; i < out->count; ++i) {
    table *rows = graph_own_table(&store->triples, out->items[i].predicate);
    TRY(table_find(rows, triple_ends(out->items[i]), &(uint32_t){0})); /* builds the index that it needs */
    TRY(table_prepare_removal(rows));
  }
  return SHACL_OK;
}

static shacl_status copy_other_quads(store *store, triple pattern, quad_log *out) {
  for (quad_reader reader = {&store->quads}; quad_reader_next(&reader);) {
    if (!triple_matches(pattern, quad_triple(&reader.quad)))
      TRY(quad_log_add(&store->heap, out, &reader.quad));
  }
  return SHACL_OK;
}

static void remove_all(store *store, const triple_vec *matches) {
  for (size_t i = 0; i < matches->count; ++i) {
    table *rows = graph_own_table(&store->triples, matches->items[i].predicate);
    graph_remove(&store->triples, rows, table_row_of(rows, triple_ends(matches->items[i])));
  }
}

shacl_status store_remove(store *store, triple pattern) {
  triple_vec matches = {0};
  quad_log spare = {0};
  shacl_status status = list_matches(store, pattern, &matches);
  if (status == SHACL_OK && matches.count > 0) status = copy_other_quads(store, pattern, &spare);
  if (status == SHACL_OK && matches.count > 0) {
    remove_all(store, &matches);
    const quad_log replaced = store->quads;
    store->quads = spare;
    spare = replaced;
  }
  VEC_FREE(&matches);
  VEC_FREE(&spare.bytes);
  return status;
}
