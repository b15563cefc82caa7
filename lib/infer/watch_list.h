/* An index from topics to whoever reads them, so that a new triple costs nothing for those who do not. */
#ifndef INFER_WATCH_LIST_H
#define INFER_WATCH_LIST_H

#include "shapes/footprint/footprint.h"
#include "sparql/algebra/dependencies.h"

typedef struct {
  uint32_t watcher;
  uint32_t next; /* numbered from 1 */
} watch;

/* All zero is an empty one. */
typedef struct {
  id_map by_predicate; /* NO_TERM holds those who read everything */
  id_map by_class;
  VEC(watch) watches;
} watch_list;

MUST_CHECK shacl_status watch_add(heap *heap, watch_list *list, topic topic, uint32_t watcher);
void watch_list_free(watch_list *list);

/* The watches of exactly this topic: `for (w = watch_first(...); w; w = watch_next(list, w))`. */
const watch *watch_first(const watch_list *list, topic topic);

static inline const watch *watch_next(const watch_list *list, const watch *current) {
  return current->next ? &list->watches.items[current->next - 1] : NULL;
}

/* Ends the watches of exactly this topic. */
void watch_forget(watch_list *list, topic topic);

/* Adds all who watch a topic of this triple. */
MUST_CHECK shacl_status watch_list_collect(heap *heap, const watch_list *list, triple changed, id_set *out);
bool watch_list_covers(const watch_list *list, triple changed);

static inline topic topic_of_step(const footprint_step *step) {
  const term object = step->from == SUBJECT ? step->far_end : step->near_end;
  return (topic){step->predicate, step->predicate == RDF_TYPE ? object : NO_TERM};
}

static inline topic topic_of_triple(triple example) {
  return (topic){example.predicate, example.predicate == RDF_TYPE ? example.object : NO_TERM};
}

static inline topic topic_mapped(term_map map, topic original) {
  return (topic){term_mapped(map, original.predicate), term_mapped(map, original.class)};
}

/* Whether the graph has a triple of this topic that is newer than `since`. */
MUST_CHECK shacl_status topic_has_new_triples(const graph *graph, topic topic, stamp since, bool *grown);

#endif
