/* The rules that keep a memo of what they make for each key. */
#include "monitor/rules/rules.h"

#include <stdlib.h>

bool triple_has_topic(const monitor *monitor, triple fact, const topic_vec *topics) {
  for (size_t i = 0; i < topics->count; ++i) {
    if (topics_overlap(topic_of_triple(fact), topic_mapped(monitor->run.map, topics->items[i]))) return true;
  }
  return false;
}

bool rule_has_pending(const monitor *monitor, const kept_rule *kept, const topic_vec *topics) {
  for (size_t i = 0; i < kept->reader->pending.count; ++i) {
    if (triple_has_topic(monitor, kept->reader->pending.items[i], topics)) return true;
  }
  return false;
}

/* Of its own topics, a rule sees only the asserted triples. */
bool rule_wants(const monitor *monitor, uint32_t position, triple changed, change_cause cause) {
  const kept_rule *kept = &monitor->rules->all[position];
  if (rule_is_replayed(monitor, position)) return false;
  if (triple_has_topic(monitor, changed, &kept->own)) return cause == EDITED;
  return cause == CHANGED || (cause == DOOMED && kept->is_cyclic);
}

void rule_wake(monitor *monitor, uint32_t position) {
  if (rule_uses(monitor, position, BY_NODE)) rule_bits_add(monitor->rules->awake, position);
}

void rule_put_to_sleep(monitor *monitor, uint32_t position) {
  kept_rule *kept = &monitor->rules->all[position];
  rule_bits_remove(monitor->rules->awake, position);
  id_set_free(&kept->doubted);
  kept->forgotten = 0;
  kept->doubts_all = false;
}

uint32_t first_awake(const monitor *monitor, uint32_t from) {
  const uint64_t *awake = monitor->rules->awake;
  const size_t next = rule_bits_next(awake, awake, from, monitor->rule_count);
  return next < monitor->rule_count ? (uint32_t)next : NOT_FOUND;
}

static bool is_keyed_by_focus(const kept_rule *kept) {
  return kept->key == kept->rule->query->query->prebound.items[ARGUMENT_THIS];
}

shacl_status rule_doubt_focus_node(monitor *monitor, uint32_t position, term node) {
  kept_rule *kept = &monitor->rules->all[position];
  if (!rule_uses(monitor, position, BY_NODE)) return SHACL_OK;
  rule_wake(monitor, position);
  kept->doubts_all |= !is_keyed_by_focus(kept);
  return id_set_add(monitor_heap(monitor), &kept->doubted, node);
}

static shacl_status doubt_affected(monitor *monitor, kept_rule *kept) {
  bool all = kept->key == NO_SLOT && kept->reader->pending.count > 0;
  if (all || kept->doubts_all) {
    TRY(differences_note_pending(monitor, kept));
    kept->reader->pending.count = 0;
  } else {
    const uint64_t nodes = kept->key_count + kept->doubted.count;
    TRY(reader_find_affected(monitor, kept->reader, steps_worth_walking(nodes), &kept->doubted, &all));
  }
  kept->doubts_all |= all;
  return SHACL_OK;
}

static shacl_status lose_output(monitor *monitor, triple lost) {
  standing standing = 0;
  TRY(fact_find(&monitor->facts, lost, &standing));
  standing -= ONE_MEMO;
  TRY(fact_set(&monitor->facts, lost, standing < ONE_MEMO ? standing & ~(uint32_t)IN_CYCLIC_MEMO : standing));
  return monitor->rules->is_afresh ? SHACL_OK : doom(monitor, lost);
}

static int compare_triples(const triple *left, const triple *right) {
  return memcmp(left, right, sizeof *left);
}

static int compare_outputs(const void *one, const void *other) {
  const output *left = one, *right = other;
  if (left->author != right->author) return left->author < right->author ? -1 : 1;
  return compare_triples(&left->made, &right->made);
}

/* Takes over `now`, which may be NULL. */
static shacl_status replace_outputs(monitor *monitor, uint32_t position, term key, output_block *now) {
  memo *outputs = &monitor->rules->all[position].outputs;
  const output_block *before = memo_get(outputs, key);
  const uint32_t counts[] = {before ? before->count : 0, now ? now->count : 0};
  shacl_status status = SHACL_OK;
  for (uint32_t old = 0, new = 0; status == SHACL_OK && (old < counts[0] || new < counts[1]);) {
    const int order = old == counts[0]   ? 1
                      : new == counts[1] ? -1
                                         : compare_triples(&before->items[old], &now->items[new]);
    if (order < 0) status = lose_output(monitor, before->items[old]);
    if (order > 0) status = derive(monitor, (output){now->items[new], position}, ONE_MEMO);
    old += order <= 0;
    new += order >= 0;
  }
  if (status == SHACL_OK) return memo_put(&monitor->facts, outputs, key, now);
  heap_free(now);
  return status;
}

shacl_status rule_forget_doubted(monitor *monitor, uint32_t position) {
  kept_rule *kept = &monitor->rules->all[position];
  TRY(doubt_affected(monitor, kept));
  if (kept->doubts_all && kept->forgotten != SIZE_MAX) {
    for (size_t i = kept->outputs.keys.count; i-- > 0;)
      TRY(replace_outputs(monitor, position, kept->outputs.keys.items[i], NULL));
    kept->forgotten = SIZE_MAX;
  }
  while (kept->forgotten < kept->doubted.count)
    TRY(replace_outputs(monitor, position, kept->doubted.items[kept->forgotten++], NULL));
  return SHACL_OK;
}

shacl_status rule_turn_cyclic(monitor *monitor, uint32_t position) {
  kept_rule *kept = &monitor->rules->all[position];
  differences_drop(kept);
  for (size_t i = 0; i < kept->outputs.blocks.count; ++i) {
    const output_block *block = kept->outputs.blocks.items[i];
    for (uint32_t k = 0; block && k < block->count; ++k) {
      standing standing = 0;
      TRY(fact_find(&monitor->facts, block->items[k], &standing));
      TRY(fact_set(&monitor->facts, block->items[k], standing | IN_CYCLIC_MEMO));
    }
  }
  return SHACL_OK;
}

/* Takes those of the first key from sorted outputs, and moves `*next` past them. NULL without memory. */
static output_block *take_block(heap *heap, const output **next, const output *end) {
  const output *first = *next;
  while (*next < end && (*next)->author == first->author) ++*next;
  output_block *block = heap_alloc(heap, 1, sizeof *block + (size_t)(*next - first) * sizeof(triple));
  if (!block) return NULL;
  block->count = 0;
  for (const output *each = first; each < *next; ++each) {
    if (each == first || compare_outputs(each - 1, each) != 0) block->items[block->count++] = each->made;
  }
  return block;
}

static shacl_status run_again(monitor *monitor, uint32_t position, output_vec *made, id_set *productive) {
  heap *heap = monitor_heap(monitor);
  kept_rule *kept = &monitor->rules->all[position];
  const shacl_status status =
      kept->doubts_all ? STATUS_STOP : rule_make_outputs(monitor, position, &kept->doubted, made);
  TRY(stop_is_ok(status));
  kept->doubts_all = status == STATUS_STOP;
  if (kept->doubts_all) {
    made->count = 0;
    TRY(rule_make_outputs(monitor, position, NULL, made));
  }
  if (made->count > 1) qsort(made->items, made->count, sizeof(output), compare_outputs);
  for (const output *next = made->items; made->count > 0 && next < made->items + made->count;) {
    const term key = next->author;
    TRY(id_set_add(heap, productive, key));
    output_block *block = take_block(heap, &next, made->items + made->count);
    TRY(block ? replace_outputs(monitor, position, key, block) : SHACL_NO_MEMORY);
  }
  const id_set *keys = kept->doubts_all ? &kept->outputs.keys : &kept->doubted;
  for (size_t i = keys->count; i-- > 0;) {
    if (!id_set_has(productive, keys->items[i]))
      TRY(replace_outputs(monitor, position, keys->items[i], NULL));
  }
  return defaults_seek_repeats(monitor, position, productive);
}

shacl_status rule_catch_up(monitor *monitor, uint32_t position) {
  kept_rule *kept = &monitor->rules->all[position];
  TRY(targets_update(monitor, position));
  /* Then an output may have lost the one solution that did not rest on itself. */
  if (kept->is_cyclic && rule_has_pending(monitor, kept, &kept->non_monotone))
    return rule_forget_doubted(monitor, position);
  TRY(doubt_affected(monitor, kept));
  output_vec made = {0};
  id_set productive = {0};
  const bool has_work = kept->doubts_all || kept->doubted.count > 0;
  const shacl_status status = has_work ? run_again(monitor, position, &made, &productive) : SHACL_OK;
  VEC_FREE(&made);
  id_set_free(&productive);
  rule_put_to_sleep(monitor, position);
  return status;
}
