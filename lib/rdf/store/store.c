#include "rdf/store/store.h"

#include "rdf/store/dataset.h"

#include <shacl/sink.h>

#include <stdlib.h>

store *store_retain(const store *store) {
  struct store *counted = (struct store *)store; /* the count is no part of the value */
  atomic_fetch_add(&counted->references, 1);
  return counted;
}

static bool owns_named_graph(const store *store, size_t index) {
  return store->named_graphs.items[index].triples->heap == &store->heap;
}

void store_release(store *store) {
  while (store && atomic_fetch_sub(&store->references, 1) == 1) {
    struct store *base = store->base;
    for (size_t i = 0; i < store->named_graphs.count; ++i) {
      if (!owns_named_graph(store, i)) continue;
      graph_free(store->named_graphs.items[i].triples);
      heap_free(store->named_graphs.items[i].triples);
    }
    VEC_FREE(&store->named_graphs);
    VEC_FREE(&store->quads.bytes);
    store_drop_dataset_cache(store);
    warning_list_free(&store->unchecked);
    id_set_free(&store->imports_found);
    graph_free(&store->triples);
    dictionary_free(&store->terms);
    VEC_FREE(&store->sources);
    VEC_FREE(&store->prefixes);
    id_set_free(&store->helpers);
    derivations_free(store->derivations);
    arena_free(&store->strings);
    free(store);
    store = base;
  }
}

static shacl_status copy_string(store *store, const char **string) {
  if (!*string) return SHACL_OK;
  *string = arena_text(&store->strings, *string, strlen(*string));
  return *string ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status add_source(store *store, source added) {
  TRY(copy_string(store, &added.name));
  TRY(copy_string(store, &added.base_iri));
  TRY(copy_string(store, &added.declared_base));
  TRY(copy_string(store, &added.location));
  return VEC_PUSH(&store->heap, &store->sources, added);
}

static shacl_status copy_annotations(store *store, const struct store *original) {
  store->lineage = original->lineage;
  for (size_t i = 0; i < original->sources.count; ++i) TRY(add_source(store, original->sources.items[i]));
  for (size_t i = 0; i < original->prefixes.count; ++i) {
    prefix declared = original->prefixes.items[i];
    TRY(copy_string(store, &declared.name));
    TRY(copy_string(store, &declared.iri));
    TRY(VEC_PUSH(&store->heap, &store->prefixes, declared));
  }
  for (size_t i = 0; i < original->helpers.count; ++i) {
    TRY(id_set_add(&store->heap, &store->helpers, original->helpers.items[i]));
  }
  for (size_t i = 0; i < original->imports_found.count; ++i)
    TRY(id_set_add(&store->heap, &store->imports_found, original->imports_found.items[i]));
  return warning_list_add_unchecked(&store->heap, &store->unchecked, &original->unchecked, 0);
}

static shacl_status fill_new(store *store, const struct store *unused) {
  (void)unused;
  store->lineage = store->serial;
  TRY(graph_init(&store->triples, &store->heap, NULL));
  return dictionary_init(&store->terms, &store->heap, NULL);
}

static shacl_status share_with_base(store *store, const struct store *base, const graph *triples) {
  store->base = store_retain(base);
  TRY(graph_init(&store->triples, &store->heap, triples));
  store->triples.now = base->triples.now;
  TRY(dictionary_init(&store->terms, &store->heap, &base->terms));
  for (size_t i = 0; i < base->named_graphs.count; ++i) {
    TRY(VEC_PUSH(&store->heap, &store->named_graphs, base->named_graphs.items[i]));
  }
  return copy_annotations(store, base);
}

static shacl_status fill_layer(store *store, const struct store *base) {
  return share_with_base(store, base, &base->triples);
}

static shacl_status fill_empty_layer(store *store, const struct store *base) {
  return share_with_base(store, base, NULL);
}

static shacl_status copy_graph(graph *copy, const graph *original) {
  TRY(VEC_RESERVE(copy->heap, &copy->tables, original->tables.count));
  for (size_t i = 0; i < original->tables.count; ++i) {
    TRY(id_set_add(copy->heap, &copy->predicates, original->predicates.items[i]));
    table *rows = table_new(copy->heap, original->predicates.items[i], original->tables.items[i]);
    if (!rows) return SHACL_NO_MEMORY;
    copy->tables.items[copy->tables.count++] = rows;
  }
  copy->size = original->size;
  copy->now = original->now;
  return SHACL_OK;
}

static shacl_status copy_quads(store *store, const struct store *original) {
  if (store_with_earlier_quads(original)) TRY(copy_quads(store, original->base));
  return quad_log_add_log(&store->heap, &store->quads, &original->quads);
}

/* A copy is flat, so that changing a graph between runs does not pile up layers. */
static shacl_status fill_copy(store *store, const struct store *original) {
  TRY(fill_new(store, NULL));
  for (term id = VOCABULARY_END; id < original->terms.count; ++id) {
    const term_record *record = term_record_of(&original->terms, id);
    term same = NO_TERM;
    TRY(dictionary_intern(&store->terms, record->kind, term_text(&original->terms, id), record->tag, &same));
  }
  store->terms.blanks_minted = original->terms.blanks_minted;
  TRY(copy_graph(&store->triples, &original->triples));
  TRY(copy_quads(store, original));
  for (size_t i = 0; i < original->named_graphs.count; ++i) {
    graph *copy = NULL;
    TRY(store_named_graph(store, original->named_graphs.items[i].name, &copy));
    TRY(copy_graph(copy, original->named_graphs.items[i].triples));
  }
  return copy_annotations(store, original);
}

static shacl_status make(shacl_status (*fill)(store *, const store *), const store *from, store **out) {
  static atomic_uint_least64_t serials;
  store *made = calloc(1, sizeof *made);
  *out = NULL;
  if (!made) return SHACL_NO_MEMORY;
  atomic_init(&made->references, 1);
  made->serial = atomic_fetch_add(&serials, 1);
  callback_lock_init(&made->building);
  made->strings.heap = &made->heap;
  const shacl_status status = fill(made, from);
  if (status == SHACL_OK) {
    *out = made;
  } else {
    store_release(made);
  }
  return status;
}

shacl_status store_new(store **out) {
  return make(fill_new, NULL, out);
}

shacl_status store_new_layer(const store *base, store **out) {
  return make(fill_layer, base, out);
}

shacl_status store_new_empty_layer(const store *base, store **out) {
  return make(fill_empty_layer, base, out);
}

static shacl_status make_own(store **store, bool needs_copy) {
  if (atomic_load(&(*store)->references) == 1 && !needs_copy) {
    store_drop_dataset_cache(*store);
    return SHACL_OK;
  }
  struct store *copy = NULL;
  TRY(make(fill_copy, *store, &copy));
  store_release(*store);
  *store = copy;
  return SHACL_OK;
}

shacl_status store_make_own(store **store) {
  return make_own(store, (*store)->base && (*store)->base->named_graphs.count > 0);
}

shacl_status store_make_flat(store **store) {
  return make_own(store, (*store)->base != NULL);
}

size_t store_memory(const store *store) {
  size_t bytes = 0;
  for (; store; store = store->base) bytes += atomic_load(&store->heap.used);
  return bytes;
}

shacl_status store_begin_source(store *store, source_kind kind, const char *name, const char *base_iri) {
  TRY(add_source(store, (source){kind, store->triples.now + 1, name, base_iri,
                                 .quads_before = store->quads.bytes.count,
                                 .unchecked_before = store->unchecked.all.count}));
  ++store->triples.now;
  for (size_t i = 0; i < store->named_graphs.count; ++i) {
    if (owns_named_graph(store, i)) store->named_graphs.items[i].triples->now = store->triples.now;
  }
  return SHACL_OK;
}

void store_drop_last_source(store *store) {
  const source *dropped = &store->sources.items[--store->sources.count];
  const stamp last_kept = dropped->first - 1;
  quad_log_roll_back(&store->quads, dropped->quads_before);
  warning_list_drop(&store->unchecked, dropped->unchecked_before, NOT_UNCHECKED);
  graph_roll_back(&store->triples, last_kept);
  for (size_t i = 0; i < store->named_graphs.count; ++i) {
    if (owns_named_graph(store, i)) graph_roll_back(store->named_graphs.items[i].triples, last_kept);
  }
  prefix_vec *prefixes = &store->prefixes;
  while (prefixes->count > 0 && prefixes->items[prefixes->count - 1].source == store->sources.count) {
    --prefixes->count;
  }
}

shacl_status store_add_prefix(store *store, span name, span iri) {
  const prefix declared = {arena_text(&store->strings, name.bytes, name.length),
                           arena_text(&store->strings, iri.bytes, iri.length),
                           (uint32_t)store->sources.count - 1};
  return declared.name && declared.iri ? VEC_PUSH(&store->heap, &store->prefixes, declared) : SHACL_NO_MEMORY;
}

shacl_status store_declare_base(store *store, span iri) {
  source *last = store_last_source(store);
  last->declared_base = arena_text(&store->strings, iri.bytes, iri.length);
  return last->declared_base ? SHACL_OK : SHACL_NO_MEMORY;
}

shacl_status store_named_graph(store *store, term name, graph **out) {
  for (size_t i = 0; i < store->named_graphs.count; ++i) {
    *out = store->named_graphs.items[i].triples;
    if (store->named_graphs.items[i].name == name) return SHACL_OK;
  }
  TRY(VEC_RESERVE(&store->heap, &store->named_graphs, store->named_graphs.count + 1));
  *out = HEAP_NEW(&store->heap, graph);
  if (!*out) return SHACL_NO_MEMORY;
  store->named_graphs.items[store->named_graphs.count++] = (named_graph){name, *out};
  TRY(graph_init(*out, &store->heap, NULL));
  (*out)->now = store->triples.now;
  return SHACL_OK;
}

bool store_label_is_callers(const store *store, term blank) {
  for (size_t i = 0; i < store->sources.count; ++i) {
    const term *range = store->sources.items[i].callers_labels;
    if (blank >= range[0] && blank < range[1]) return true;
  }
  return false;
}

const source *store_source_of(const store *store, stamp stamp) {
  size_t count = 0; /* of those that began no later */
  for (size_t most = store->sources.count; count < most;) {
    const size_t middle = count + (most - count) / 2;
    if (store->sources.items[middle].first > stamp) {
      most = middle;
    } else {
      count = middle + 1;
    }
  }
  return count > 0 ? &store->sources.items[count - 1] : NULL;
}

static const source *find_oldest(const store *store, triple pattern, uint32_t *line) {
  triple_cursor cursor;
  /* Without memory for an index, it scans. */
  if (graph_match_in(&store->triples, pattern, ALL_TIME, &cursor) != SHACL_OK &&
      graph_match(&store->triples, NO_TERM, pattern.predicate, NO_TERM, &cursor) != SHACL_OK) {
    return NULL;
  }
  uint64_t oldest = UINT64_MAX;
  for (triple found; cursor_next(&cursor, &found);) {
    if (!triple_matches(pattern, found)) continue;
    const uint64_t age =
        (uint64_t)table_stamp_of(cursor.table, cursor.row) << 32 | table_line_of(cursor.table, cursor.row);
    if (age < oldest) oldest = age;
  }
  *line = (uint32_t)oldest;
  return oldest == UINT64_MAX ? NULL : store_source_of(store, (stamp)(oldest >> 32));
}

const source *store_source_of_match(const store *store, triple pattern) {
  uint32_t line = 0;
  return find_oldest(store, pattern, &line);
}

place store_place_of(const store *store, triple pattern) {
  uint32_t line = 0;
  const source *origin = find_oldest(store, pattern, &line);
  return origin && origin->kind != SOURCE_RULES ? (place){origin->name, line, 0} : NOWHERE;
}

uint64_t store_inferred_size(const store *store) {
  uint64_t size = 0;
  for (size_t i = 0; i < store->sources.count; ++i) {
    const source *origin = &store->sources.items[i];
    if (origin->kind != SOURCE_RULES) continue;
    const stamp last = i + 1 < store->sources.count ? origin[1].first - 1 : UINT32_MAX;
    for (size_t t = 0; t < store->triples.tables.count; ++t) {
      const table *rows = store->triples.tables.items[t];
      size += table_size_at(rows, last) - table_size_at(rows, origin->first - 1);
    }
  }
  return size;
}

static bool is_inferred_row(const store *store, const triple_cursor *cursor) {
  if (store->stated_bit != 0) return !(table_line_of(cursor->table, cursor->row) & store->stated_bit);
  const source *origin = store_source_of(store, table_stamp_of(cursor->table, cursor->row));
  return origin && origin->kind == SOURCE_RULES;
}

bool store_selects(const store *store, const triple_cursor *cursor, uint64_t flags) {
  const term predicate = cursor->table->predicate;
  const term subject_matter =
      predicate == RDF_TYPE ? table_row(cursor->table, cursor->row).end[OBJECT] : predicate;
  const bool hidden_if_inferred =
      !(flags & SHACL_WRITE_HELPERS) && id_set_has(&store->helpers, subject_matter);
  if (!hidden_if_inferred && !(flags & SHACL_WRITE_INFERRED_ONLY)) return true;
  return is_inferred_row(store, cursor) ? !hidden_if_inferred : !(flags & SHACL_WRITE_INFERRED_ONLY);
}
