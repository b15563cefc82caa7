#include "infer/watch_list.h"

shacl_status watch_add(heap *heap, watch_list *list, topic topic, uint32_t watcher) {
  const watch *first = watch_first(list, topic);
  if (first && first->watcher == watcher) return SHACL_OK;
  const uint32_t next = first ? (uint32_t)(first - list->watches.items) + 1 : 0;
  TRY(VEC_PUSH(heap, &list->watches, (watch){watcher, next}));
  return id_map_put(heap, topic.class ? &list->by_class : &list->by_predicate,
                    topic.class ? topic.class : topic.predicate, (uint32_t)list->watches.count);
}

void watch_list_free(watch_list *list) {
  id_map_free(&list->by_predicate);
  id_map_free(&list->by_class);
  VEC_FREE(&list->watches);
}

static uint32_t *head_of(const watch_list *list, topic topic) {
  const id_map *heads = topic.class ? &list->by_class : &list->by_predicate;
  const uint32_t position = id_set_position(&heads->keys, topic.class ? topic.class : topic.predicate);
  return position == NOT_FOUND ? NULL : &heads->values.items[position];
}

const watch *watch_first(const watch_list *list, topic topic) {
  const uint32_t *head = head_of(list, topic);
  return head && *head != 0 ? &list->watches.items[*head - 1] : NULL;
}

void watch_forget(watch_list *list, topic topic) {
  uint32_t *head = head_of(list, topic);
  if (head) *head = 0;
}

shacl_status topic_has_new_triples(const graph *graph, topic topic, stamp since, bool *grown) {
  triple_cursor cursor;
  triple found;
  TRY(graph_match_in(graph, (triple){NO_TERM, topic.predicate, topic.class}, (window){since, UINT32_MAX},
                     &cursor));
  *grown = cursor_next(&cursor, &found);
  return SHACL_OK;
}

shacl_status watch_list_collect(heap *heap, const watch_list *list, triple changed, id_set *out) {
  const topic topics[] = {{0}, {changed.predicate}, topic_of_triple(changed)};
  for (size_t i = 0; i < COUNT_OF(topics) - (changed.predicate != RDF_TYPE); ++i) {
    for (const watch *w = watch_first(list, topics[i]); w; w = watch_next(list, w))
      TRY(id_set_add(heap, out, w->watcher));
  }
  return SHACL_OK;
}

bool watch_list_covers(const watch_list *list, triple changed) {
  return watch_first(list, (topic){0}) || watch_first(list, (topic){changed.predicate}) ||
         (changed.predicate == RDF_TYPE && watch_first(list, topic_of_triple(changed)));
}
