#include "monitor/readers.h"

#include "monitor/rules/rules.h"

static shacl_status watch_steps(monitor *monitor, const footprint *footprint, uint32_t number,
                                row_set *seen) {
  heap *heap = monitor_heap(monitor);
  for (size_t i = 0; i < footprint->steps.count; ++i) {
    const footprint_step *step = &footprint->steps.items[i];
    const topic read = topic_mapped(monitor->run.map, topic_of_step(step));
    const size_t known = seen->count;
    if (!step->is_free) TRY(row_set_insert(heap, seen, (term[]){read.predicate, read.class}, NULL));
    if (seen->count > known) TRY(watch_add(heap, &monitor->readers_by_topic, read, number));
  }
  for (size_t i = 0; i < footprint->closures.count; ++i)
    TRY(rankings_add(monitor->facts.graph,
                     links_mapped(monitor->run.map, footprint->closures.items[i].links)));
  return footprint->reads_clock || footprint->reads_graphs ? VEC_PUSH(heap, &monitor->restless, number)
                                                           : SHACL_OK;
}

shacl_status reader_add(monitor *monitor, reader_kind kind, uint32_t number, footprint *footprint,
                        reader **out) {
  heap *heap = monitor_heap(monitor);
  *out = HEAP_NEW(heap, reader);
  if (!*out || VEC_PUSH(heap, &monitor->readers, *out) != SHACL_OK) {
    heap_free(*out);
    footprint_free(footprint);
    return SHACL_NO_MEMORY;
  }
  **out = (reader){kind, number, *footprint};
  row_set seen = {2};
  const shacl_status status = watch_steps(monitor, footprint, (uint32_t)monitor->readers.count - 1, &seen);
  row_set_free(&seen);
  return status;
}

bool footprint_is_outdated(const monitor *monitor, const footprint *footprint) {
  return footprint->reads_clock ||
         (footprint->reads_graphs && monitor->graphs_changed && monitor->run.shapes->reads_graphs_of_data);
}

shacl_status readers_tell(monitor *monitor, triple changed, change_cause cause) {
  heap *heap = monitor_heap(monitor);
  id_set *numbers = &monitor->scratch;
  id_set_clear(numbers);
  TRY(watch_list_collect(heap, &monitor->readers_by_topic, changed, numbers));
  for (size_t i = 0; i < numbers->count; ++i) {
    reader *reader = monitor->readers.items[numbers->items[i]];
    if (reader->kind == READER_RULE ? !rule_wants(monitor, reader->number, changed, cause) : cause != CHANGED)
      continue;
    TRY(id_set_add(heap, &monitor->touched, numbers->items[i]));
    TRY(VEC_PUSH(heap, &reader->pending, changed));
    if (reader->kind == READER_RULE) rule_wake(monitor, reader->number);
    if (reader->kind != READER_TARGET) continue;
    const id_vec *owners = &monitor->computed.items[reader->number]->owners;
    for (size_t k = 0; k < owners->count; ++k) {
      if (owners->items[k] < monitor->rule_count) rule_wake(monitor, owners->items[k]);
    }
  }
  return SHACL_OK;
}

shacl_status reader_find_affected(monitor *monitor, reader *reader, uint64_t most_steps, id_set *out,
                                  bool *all) {
  /* One that may feed itself is also told of triples that are only doomed, and must doubt all that used them.
   */
  const bool is_complete = reader->kind == READER_RULE ? !monitor->rules->all[reader->number].is_cyclic
                                                       : reader->kind != READER_TARGET;
  const graph_change change = {monitor->facts.graph,
                               monitor->run.map,
                               0,
                               most_steps,
                               &reader->pending,
                               monitor->run.class_links,
                               reader->kind >= READER_SHAPE ? &monitor->doubted_terms : NULL,
                               is_complete};
  *all = false;
  if (reader->pending.count > 0)
    TRY(footprint_find_affected(monitor->run.task, &reader->footprint, change, out, all));
  reader->pending.count = 0;
  return SHACL_OK;
}

void readers_free(monitor *monitor) {
  for (size_t i = 0; i < monitor->readers.count; ++i) {
    footprint_free(&monitor->readers.items[i]->footprint);
    heap_free(monitor->readers.items[i]);
  }
  VEC_FREE(&monitor->readers);
  VEC_FREE(&monitor->restless);
  watch_list_free(&monitor->readers_by_topic);
}
