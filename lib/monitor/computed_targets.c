/* The nodes of targets that a query or a shape finds. */
#include "monitor/readers.h"
#include "monitor/targets.h"

shacl_status computed_target_find(monitor *monitor, owner owner, size_t index, computed_target **out) {
  heap *heap = monitor_heap(monitor);
  const shape *shape = owner_shape(monitor, owner);
  const target *target = &shape->targets.items[index];
  const bool is_of_rules = owner < monitor->rule_count;
  uint32_t place = 0;
  TRY(row_set_insert(heap, &monitor->computed_keys, (uint32_t[]){shape->number, (uint32_t)index, is_of_rules},
                     &place));
  if (place == monitor->computed.count) {
    footprint footprint = {0};
    TRY(VEC_RESERVE(heap, &monitor->computed, (size_t)place + 1));
    computed_target *made = HEAP_NEW(heap, computed_target);
    if (!made) return SHACL_NO_MEMORY;
    monitor->computed.items[monitor->computed.count++] = made;
    made->target = target;
    const shacl_status status = footprint_of_target(monitor->run.task, target, &footprint);
    if (status != SHACL_OK) footprint_free(&footprint);
    TRY(status);
    TRY(reader_add(monitor, READER_TARGET, place, &footprint, &made->reader));
  }
  *out = monitor->computed.items[place];
  return SHACL_OK;
}

void computed_targets_outdate(monitor *monitor, bool all) {
  for (size_t i = 0; i < monitor->computed.count; ++i) {
    computed_target *computed = monitor->computed.items[i];
    computed->is_stale = all || footprint_is_outdated(monitor, &computed->reader->footprint);
  }
}

static shacl_status set_membership(monitor *monitor, computed_target *computed, term node, bool is_member) {
  if ((memo_get(&computed->nodes, node) != NULL) == is_member) return SHACL_OK;
  void *block = is_member ? heap_alloc(monitor_heap(monitor), 0, 1) : NULL;
  if (is_member && !block) return SHACL_NO_MEMORY;
  TRY(memo_put(&monitor->facts, &computed->nodes, node, block));
  for (size_t i = 0; i < computed->owners.count; ++i)
    TRY(owner_tell(monitor, computed->owners.items[i], node));
  return SHACL_OK;
}

static shacl_status find_anew(monitor *monitor, checker *checker, const computed_target *computed,
                              id_set *doubted, id_set *found) {
  const id_set *const both[] = {found, &computed->nodes.keys};
  TRY(note_rerun(monitor, NULL, owner_shape(monitor, computed->owners.items[0]),
                 "the change can affect any node of its target"));
  TRY(checker_target_nodes(checker, computed->target, found));
  for (size_t i = 0; i < COUNT_OF(both); ++i) {
    for (size_t k = 0; k < both[i]->count; ++k)
      TRY(id_set_add(monitor_heap(monitor), doubted, both[i]->items[k]));
  }
  return SHACL_OK;
}

static shacl_status update(monitor *monitor, computed_target *computed, id_set *doubted, id_set *found) {
  checker *checker = NULL;
  bool all = false;
  TRY(reader_find_affected(monitor, computed->reader, steps_worth_walking(computed->nodes.keys.count),
                           doubted, &all));
  all |= computed->is_stale;
  computed->is_stale = false;
  if (!all && doubted->count == 0) return SHACL_OK;
  TRY(monitor_checker(monitor, &checker));
  TRY(all ? find_anew(monitor, checker, computed, doubted, found)
          : checker_target_among(checker, computed->target, doubted, found));
  for (size_t i = 0; i < doubted->count; ++i)
    TRY(set_membership(monitor, computed, doubted->items[i], id_set_has(found, doubted->items[i])));
  return SHACL_OK;
}

shacl_status computed_target_update(monitor *monitor, computed_target *computed) {
  id_set doubted = {0}, found = {0};
  const shacl_status status = update(monitor, computed, &doubted, &found);
  id_set_free(&doubted);
  id_set_free(&found);
  return status;
}

void computed_targets_free(monitor *monitor) {
  for (size_t i = 0; i < monitor->computed.count; ++i) {
    VEC_FREE(&monitor->computed.items[i]->owners);
    memo_free(&monitor->computed.items[i]->nodes);
    heap_free(monitor->computed.items[i]);
  }
  VEC_FREE(&monitor->computed);
  row_set_free(&monitor->computed_keys);
}
