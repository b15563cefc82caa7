/* A default is what a rule writes of a focus node only if that has no such triple: one of its own topics.
 *
 * Any other writer of the topic makes it matter which runs first. A rule with a variable predicate is known
 * to be one only by its lessons, and repeating a triple teaches none. That is harmless if the triple is all
 * that the default's rule makes for the node. Otherwise the rest is inferred only if that rule comes first.
 */
#include "monitor/rules/rules.h"

static bool is_one_of_several(const kept_rule *kept, term node) {
  const output_block *block = memo_get(&kept->outputs, node);
  return block && block->count > 1;
}

shacl_status defaults_watch(monitor *monitor) {
  rule_set *rules = monitor->rules;
  for (uint32_t i = 0; i < monitor->rule_count; ++i) {
    for (size_t k = 0; k < rules->all[i].own.count; ++k)
      TRY(watch_add(monitor_heap(monitor), &rules->defaults,
                    topic_mapped(monitor->run.map, rules->all[i].own.items[k]), i));
  }
  return SHACL_OK;
}

shacl_status defaults_note_repeat(monitor *monitor, triple repeated) {
  id_set *writers = &monitor->scratch;
  id_set_clear(writers);
  TRY(watch_list_collect(monitor_heap(monitor), &monitor->rules->defaults, repeated, writers));
  for (size_t i = 0; i < writers->count; ++i) {
    if (is_one_of_several(&monitor->rules->all[writers->items[i]], repeated.subject))
      TRY(learn(monitor, writers->items[i], HAS_RIVAL_WRITER));
  }
  return SHACL_OK;
}

static shacl_status seek_repeats(monitor *monitor, uint32_t position, const id_set *nodes,
                                 triple_vec *defaults, output_vec *repeats) {
  const kept_rule *kept = &monitor->rules->all[position];
  for (size_t i = 0; i < nodes->count; ++i) {
    const output_block *block = memo_get(&kept->outputs, nodes->items[i]);
    for (uint32_t k = 0; is_one_of_several(kept, nodes->items[i]) && k < block->count; ++k) {
      if (watch_list_covers(&monitor->rules->defaults, block->items[k]))
        TRY(VEC_PUSH(monitor_heap(monitor), defaults, block->items[k]));
    }
  }
  TRY(rederive(monitor, defaults, repeats));
  for (size_t i = 0; i < repeats->count; ++i) TRY(defaults_note_repeat(monitor, repeats->items[i].made));
  return SHACL_OK;
}

shacl_status defaults_seek_repeats(monitor *monitor, uint32_t position, const id_set *nodes) {
  if (monitor->rules->all[position].own.count == 0) return SHACL_OK;
  triple_vec defaults = {0};
  output_vec repeats = {0};
  const shacl_status status = seek_repeats(monitor, position, nodes, &defaults, &repeats);
  VEC_FREE(&defaults);
  VEC_FREE(&repeats);
  return status;
}
