/* The named graphs of a store. They are of two kinds. Those of TriG, N-Quads and the like are also part of
 * the store's own triples, which are their union. Those loaded under a `graph_name` stand apart from it. What
 * is needed to read them is built on first use, by any thread, and kept until the store changes. */
#ifndef RDF_STORE_DATASET_H
#define RDF_STORE_DATASET_H

#include "rdf/store/store.h"

/* Named graphs, each name once. All zero is an empty one. */
typedef struct graph_set {
  VEC(named_graph) graphs;
  id_set names;     /* in the same order */
  table *graphs_of; /* rows of (subject or object, position + 1); NULL where the graphs are few */
} graph_set;

MUST_CHECK shacl_status graph_set_add(heap *heap, graph_set *set, named_graph added);
/* NULL if it has no such graph. */
const graph *graph_set_find(const graph_set *set, term name);
/* Frees none of the graphs. */
void graph_set_free(graph_set *set);

/* Notes which graph each of these triples is in, before they are added to the store's own. `graphs` and
 * `lines` may be NULL. It does nothing until the store meets its first named graph. */
MUST_CHECK shacl_status store_note_graphs(store *store, const triple *triples, const term *graphs,
                                          const uint32_t *lines, size_t count);
bool store_has_quads(const store *store);
/* Call it before adding to the store's log in any other way. */
MUST_CHECK shacl_status store_start_quads(store *store);

/* Both kinds. The store lends them. */
MUST_CHECK shacl_status store_named_graphs(task *task, const store *store, const graph_set **out);

/* The quads of the first kind, and of the default graph, by graph. */
typedef struct {
  id_set names; /* NO_TERM for the default graph, in the order in which they came */
  size_t *ends; /* by name: where its quads end */
  quad *quads;
} quad_index;

/* The store lends it. It is empty unless store_has_quads. */
MUST_CHECK shacl_status store_index_quads(task *task, const store *store, const quad_index **out);

/* A layer whose own triples are those of one of the index's graphs, or none for NOT_FOUND. */
MUST_CHECK shacl_status store_select_graph(task *task, const store *store, const quad_index *index,
                                           uint32_t position, struct store **out);

void store_drop_dataset_cache(store *store);

#endif
