#include "rdf/store/dataset.h"

/* With fewer graphs than this, asking each for a node is cheaper than keeping the directory. */
enum { GRAPHS_WORTH_A_DIRECTORY = 16 };

typedef struct dataset_cache {
  quad_index index;
  graph_set set;
  VEC(graph *) built;
  bool has_index, has_set;
} dataset_cache;

shacl_status graph_set_add(heap *heap, graph_set *set, named_graph added) {
  if (id_set_has(&set->names, added.name)) return SHACL_OK;
  TRY(VEC_RESERVE(heap, &set->graphs, set->graphs.count + 1));
  TRY(id_set_add(heap, &set->names, added.name));
  set->graphs.items[set->graphs.count++] = added;
  return SHACL_OK;
}

const graph *graph_set_find(const graph_set *set, term name) {
  const uint32_t position = id_set_position(&set->names, name);
  return position == NOT_FOUND ? NULL : set->graphs.items[position].triples;
}

void graph_set_free(graph_set *set) {
  VEC_FREE(&set->graphs);
  id_set_free(&set->names);
  table_free(set->graphs_of);
  *set = (graph_set){0};
}

bool store_has_quads(const store *store) {
  while (store && store->quads.bytes.count == 0) store = store_with_earlier_quads(store);
  return store != NULL;
}

/* All that came before the first named graph is in the default graph. */
shacl_status store_start_quads(store *store) {
  if (store_has_quads(store)) return SHACL_OK;
  for (size_t i = 0; i < store->triples.tables.count; ++i) {
    const table *rows = store->triples.tables.items[i];
    for (uint32_t row = 1; row <= table_size(rows); ++row) {
      const pair ends = table_row(rows, row);
      const quad earlier = {{ends.end[SUBJECT], rows->predicate, ends.end[OBJECT], NO_TERM,
                             table_line_of(rows, row), table_stamp_of(rows, row)}};
      TRY(quad_log_add(&store->heap, &store->quads, &earlier));
    }
  }
  return SHACL_OK;
}

shacl_status store_note_graphs(store *store, const triple *triples, const term *graphs, const uint32_t *lines,
                               size_t count) {
  if (!store_has_quads(store)) {
    bool any_named = false;
    for (size_t i = 0; graphs && i < count; ++i) any_named |= graphs[i] != NO_TERM;
    if (!any_named) return SHACL_OK;
    TRY(store_start_quads(store));
  }
  for (size_t i = 0; i < count; ++i) {
    const quad added = {{triples[i].subject, triples[i].predicate, triples[i].object,
                         graphs ? graphs[i] : NO_TERM, lines ? lines[i] : 0, store->triples.now}};
    TRY(quad_log_add(&store->heap, &store->quads, &added));
  }
  return SHACL_OK;
}

/* A counting sort over the store's log and those of its bases. First it counts each graph's quads, and then,
 * with `index->quads`, puts each in its place, the last store's last. */
static shacl_status sort_quads(task *task, const store *store, heap *heap, quad_index *index,
                               id_vec *counts) {
  if (store_with_earlier_quads(store)) TRY(sort_quads(task, store->base, heap, index, counts));
  for (quad_reader reader = {&store->quads}; quad_reader_next(&reader);) {
    TRY(task_tick(task));
    TRY(id_set_add(heap, &index->names, reader.quad.field[QUAD_GRAPH]));
    const uint32_t position = id_set_position(&index->names, reader.quad.field[QUAD_GRAPH]);
    if (index->quads) {
      index->quads[index->ends[position]++] = reader.quad;
      continue;
    }
    while (counts->count <= position) TRY(VEC_PUSH(heap, counts, 0));
    if (++counts->items[position] == UINT32_MAX) return SHACL_NO_MEMORY;
  }
  return SHACL_OK;
}

static shacl_status fill_index(task *task, store *store, quad_index *index, id_vec *counts) {
  TRY(sort_quads(task, store, &store->heap, index, counts));
  index->ends = heap_alloc(&store->heap, counts->count + 1, sizeof *index->ends);
  if (!index->ends) return SHACL_NO_MEMORY;
  size_t total = 0;
  for (size_t i = 0; i < counts->count; total += counts->items[i++]) index->ends[i] = total;
  index->quads = heap_alloc(&store->heap, total + 1, sizeof *index->quads);
  return index->quads ? sort_quads(task, store, &store->heap, index, counts) : SHACL_NO_MEMORY;
}

static void free_index(quad_index *index) {
  id_set_free(&index->names);
  heap_free(index->ends);
  heap_free(index->quads);
  *index = (quad_index){0};
}

static shacl_status build_index(task *task, store *store) {
  dataset_cache *cache = store->dataset_cache;
  if (cache->has_index) return SHACL_OK;
  id_vec counts = {0};
  const shacl_status status = fill_index(task, store, &cache->index, &counts);
  VEC_FREE(&counts);
  cache->has_index = status == SHACL_OK;
  if (!cache->has_index) free_index(&cache->index);
  return status;
}

/* The quads keep their stamps, by which each is traced to its document. */
static shacl_status add_quads(task *task, const quad_index *index, uint32_t position, graph *into) {
  const stamp now = into->now;
  for (size_t i = position > 0 ? index->ends[position - 1] : 0; i < index->ends[position]; ++i) {
    TRY(task_tick(task));
    into->now = index->quads[i].field[QUAD_STAMP];
    TRY(graph_add(into, quad_triple(&index->quads[i]), index->quads[i].field[QUAD_LINE]));
  }
  into->now = now;
  return SHACL_OK;
}

static shacl_status build_graph(task *task, store *store, uint32_t position) {
  dataset_cache *cache = store->dataset_cache;
  TRY(VEC_RESERVE(&store->heap, &cache->built, cache->built.count + 1));
  graph *built = HEAP_NEW(&store->heap, graph);
  if (!built) return SHACL_NO_MEMORY;
  cache->built.items[cache->built.count++] = built;
  TRY(graph_init(built, &store->heap, NULL));
  built->now = store->triples.now;
  TRY(add_quads(task, &cache->index, position, built));
  return graph_set_add(&store->heap, &cache->set, (named_graph){cache->index.names.items[position], built});
}

static shacl_status add_separate_graph(task *task, store *store, named_graph separate) {
  graph_set *set = &store->dataset_cache->set;
  const uint32_t position = id_set_position(&set->names, separate.name);
  if (position == NOT_FOUND) return graph_set_add(&store->heap, set, separate);
  triple_cursor cursor;
  TRY(graph_match_in(separate.triples, (triple){0}, ALL_TIME, &cursor));
  for (triple each; cursor_next(&cursor, &each);) {
    TRY(task_tick(task));
    TRY(graph_add(set->graphs.items[position].triples, each, 0));
  }
  return SHACL_OK;
}

/* Those inside triple terms count too. */
static shacl_status list_ends(const dictionary *terms, table *graphs_of, triple ends, uint32_t number) {
  for (;; ends = term_triple(terms, ends.object)) {
    TRY(table_add(graphs_of, (pair){{ends.subject, number}}, 1, 0));
    TRY(table_add(graphs_of, (pair){{ends.object, number}}, 1, 0));
    if (term_kind_of(terms, ends.object) != TERM_TRIPLE) return SHACL_OK;
  }
}

static shacl_status list_nodes(task *task, store *store, graph_set *set) {
  set->graphs_of = table_new(&store->heap, NO_TERM, NULL);
  if (!set->graphs_of) return SHACL_NO_MEMORY;
  for (uint32_t i = 0; i < set->graphs.count; ++i) {
    triple_cursor cursor;
    TRY(graph_match_in(set->graphs.items[i].triples, (triple){0}, ALL_TIME, &cursor));
    for (triple each; cursor_next(&cursor, &each);) {
      TRY(task_tick(task));
      TRY(list_ends(&store->terms, set->graphs_of, each, i + 1));
    }
  }
  return SHACL_OK;
}

static shacl_status fill_set(task *task, store *store) {
  dataset_cache *cache = store->dataset_cache;
  TRY(build_index(task, store));
  for (uint32_t i = 0; i < cache->index.names.count; ++i) {
    if (cache->index.names.items[i] != NO_TERM) TRY(build_graph(task, store, i));
  }
  for (size_t i = 0; i < store->named_graphs.count; ++i)
    TRY(add_separate_graph(task, store, store->named_graphs.items[i]));
  return cache->set.graphs.count < GRAPHS_WORTH_A_DIRECTORY ? SHACL_OK : list_nodes(task, store, &cache->set);
}

static void free_set(dataset_cache *cache) {
  graph_set_free(&cache->set);
  for (size_t i = 0; i < cache->built.count; ++i) {
    graph_free(cache->built.items[i]);
    heap_free(cache->built.items[i]);
  }
  cache->built.count = 0;
}

static shacl_status build_set(task *task, store *store) {
  dataset_cache *cache = store->dataset_cache;
  if (cache->has_set) return SHACL_OK;
  const shacl_status status = fill_set(task, store);
  cache->has_set = status == SHACL_OK;
  if (!cache->has_set) free_set(cache);
  return status;
}

/* A forked child starts again where a thread of its parent was building. */
static void lock_cache(store *store) {
  if (!callback_lock_take(&store->building)) store->dataset_cache = NULL;
}

/* The cache is no part of the store's value. */
static shacl_status build_once(task *task, const store *owner,
                               shacl_status (*build)(struct task *, store *)) {
  store *store = (struct store *)owner;
  lock_cache(store);
  if (!store->dataset_cache) store->dataset_cache = HEAP_NEW(&store->heap, dataset_cache);
  const shacl_status status = store->dataset_cache ? build(task, store) : SHACL_NO_MEMORY;
  callback_lock_release(&store->building);
  return status;
}

/* Layers share the cache of the last store that added to it. */
shacl_status store_index_quads(task *task, const store *store, const quad_index **out) {
  while (store_with_earlier_quads(store) && store->quads.bytes.count == 0) store = store->base;
  TRY(build_once(task, store, build_index));
  *out = &store->dataset_cache->index;
  return SHACL_OK;
}

shacl_status store_named_graphs(task *task, const store *store, const graph_set **out) {
  while (store_with_earlier_quads(store) && store->quads.named_at == 0 &&
         store->named_graphs.count == store->base->named_graphs.count)
    store = store->base;
  TRY(build_once(task, store, build_set));
  *out = &store->dataset_cache->set;
  return SHACL_OK;
}

shacl_status store_select_graph(task *task, const store *store, const quad_index *index, uint32_t position,
                                struct store **out) {
  TRY(store_new_empty_layer(store, out));
  const shacl_status status =
      position == NOT_FOUND ? SHACL_OK : add_quads(task, index, position, &(*out)->triples);
  if (status == SHACL_OK) return SHACL_OK;
  store_release(*out);
  *out = NULL;
  return status;
}

void store_drop_dataset_cache(store *store) {
  if (!store->dataset_cache) return;
  lock_cache(store);
  dataset_cache *cache = store->dataset_cache;
  store->dataset_cache = NULL;
  callback_lock_release(&store->building);
  if (!cache) return;
  free_set(cache);
  free_index(&cache->index);
  VEC_FREE(&cache->built);
  heap_free(cache);
}
