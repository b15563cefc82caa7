#include "infer/schedule.h"

#include "base/sort.h"
#include "infer/rule_graph.h"

typedef struct {
  task *task;
  shacl_shapes *shapes;
  schedule *made;
  uint32_t *numbers, *positions; /* each rule's place in shapes->rules by its position here, and back */
  rule_graph links;
  bool has_links;
  row_set copied; /* the nodes and queries of rules */
  id_vec first_copies;

  /* Of the group in hand. */
  id_vec waiting;
  topic_vec topics;
  id_set writers, feeders, fed;
} scheduler;

static int compare_orders(void *context, uint32_t left, uint32_t right) {
  const rule *rules = context;
  const int by_orders = rule_compare_orders(&rules[left], &rules[right]);
  return by_orders != 0 ? by_orders : rule_compare_stages(&rules[left], &rules[right]);
}

static shacl_status sort_into_groups(scheduler *scheduler) {
  rule *rules = scheduler->shapes->rules.items;
  const uint32_t count = (uint32_t)scheduler->made->count;
  uint32_t *numbers = scheduler->numbers;
  for (uint32_t i = 0; i < count; ++i) numbers[i] = i;
  TRY(sort_ids(scheduler->task->heap, numbers, count, compare_orders, rules));
  for (uint32_t first = 0, end = 0; first < count; first = end) {
    while (end < count && compare_orders(rules, numbers[first], numbers[end]) == 0) ++end;
    for (uint32_t i = first; i < end; ++i) {
      scheduler->made->rules[i] = (scheduled_rule){&rules[numbers[i]], first, end, .first_copy = i};
      scheduler->positions[numbers[i]] = i;
    }
  }
  return SHACL_OK;
}

static shacl_status find_copies(scheduler *scheduler) {
  heap *heap = scheduler->task->heap;
  for (uint32_t i = 0; i < scheduler->made->count; ++i) {
    const rule *rule = scheduler->made->rules[i].rule;
    uint32_t known = 0;
    if (rule->phase != RULE_RUNS_ONCE && !rule->fires_anew) continue;
    TRY(row_set_insert(heap, &scheduler->copied, (uint32_t[]){rule->node, rule->query->number}, &known));
    if (known == scheduler->first_copies.count) TRY(VEC_PUSH(heap, &scheduler->first_copies, i));
    scheduler->made->rules[i].first_copy = scheduler->first_copies.items[known];
  }
  return SHACL_OK;
}

static shacl_status list_non_monotone(scheduler *scheduler, uint32_t first, uint32_t end) {
  heap *heap = scheduler->task->heap;
  scheduler->waiting.count = scheduler->topics.count = 0;
  for (uint32_t i = first; i < end; ++i) {
    const size_t known = scheduler->topics.count;
    TRY(rule_list_non_monotone_reads(heap, scheduler->made->rules[i].rule, true, true, &scheduler->topics));
    if (scheduler->topics.count > known) TRY(VEC_PUSH(heap, &scheduler->waiting, scheduler->numbers[i]));
  }
  return SHACL_OK;
}

static bool has_bundled(const scheduler *scheduler, const uint32_t *numbers, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    if (scheduler->shapes->rules.items[numbers[i]].is_bundled) return true;
  }
  return false;
}

/* The rules before `first` that write the group's topics, and all that feed those. */
static shacl_status find_feeders(scheduler *scheduler, uint32_t first) {
  if (!scheduler->has_links) TRY(rule_graph_build(&scheduler->links));
  scheduler->has_links = true;
  TRY(rule_graph_find_writers(&scheduler->links, &scheduler->topics, &scheduler->writers));
  id_set_clear(&scheduler->feeders);
  const rule *rules = scheduler->shapes->rules.items;
  const rule *waiter = &rules[scheduler->waiting.items[0]];
  for (size_t i = 1; i < scheduler->waiting.count && !waiter->is_bundled; ++i)
    waiter = &rules[scheduler->waiting.items[i]];
  for (size_t i = 0; i < scheduler->writers.count; ++i) {
    const uint32_t writer = scheduler->writers.items[i];
    if (scheduler->positions[writer] < first && rules_iterate_together(&rules[writer], waiter))
      TRY(id_set_add(scheduler->task->heap, &scheduler->feeders, writer));
  }
  return rule_graph_add_feeders(&scheduler->links, &scheduler->feeders);
}

static shacl_status find_waits(scheduler *scheduler, uint32_t first, uint32_t end) {
  const id_vec *waiting = &scheduler->waiting;
  TRY(list_non_monotone(scheduler, first, end));
  if (waiting->count == 0) return SHACL_OK;
  TRY(find_feeders(scheduler, first));
  if (scheduler->feeders.count == 0) return SHACL_OK;
  if (shapes_follow_1_2(scheduler->shapes) && !has_bundled(scheduler, waiting->items, waiting->count) &&
      !has_bundled(scheduler, scheduler->feeders.items, scheduler->feeders.count))
    return SHACL_OK;
  TRY(rule_graph_find_fed(&scheduler->links, waiting->items, waiting->count, &scheduler->fed, NULL));
  rule_bits awaited =
      arena_alloc(&scheduler->shapes->arena, rule_bits_words(scheduler->made->count), sizeof *awaited);
  if (!awaited) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < scheduler->feeders.count; ++i) {
    const uint32_t feeder = scheduler->feeders.items[i];
    const bool keeps_its_place =
        id_set_has(&scheduler->fed, feeder) || id_set_has(&scheduler->writers, feeder);
    if (scheduler->positions[feeder] < first || !keeps_its_place)
      rule_bits_add(awaited, scheduler->positions[feeder]);
  }
  for (size_t i = 0; i < waiting->count; ++i) {
    rule_bits_remove(awaited, scheduler->positions[waiting->items[i]]);
    scheduler->made->rules[scheduler->positions[waiting->items[i]]].waits_for = awaited;
  }
  return SHACL_OK;
}

static shacl_status fill(scheduler *scheduler) {
  schedule *made = scheduler->made;
  if (!made->rules || !scheduler->numbers || !scheduler->positions) return SHACL_NO_MEMORY;
  TRY(sort_into_groups(scheduler));
  TRY(find_copies(scheduler));
  TRY(schedule_stages(scheduler->task, scheduler->shapes, made, scheduler->positions));
  if (made->count == 0 || scheduler->shapes->flags & SHACL_COMPILE_RULES_IN_PASSES) return SHACL_OK;
  for (uint32_t first = made->rules[0].group_end; first < made->count; first = made->rules[first].group_end)
    TRY(find_waits(scheduler, first, made->rules[first].group_end));
  return SHACL_OK;
}

shacl_status schedule_rules(task *task, shacl_shapes *shapes) {
  const size_t count = shapes->rules.count;
  schedule *made = ARENA_NEW(&shapes->arena, schedule);
  if (!made) return SHACL_NO_MEMORY;
  *made = (schedule){arena_alloc(&shapes->arena, count, sizeof(scheduled_rule)), count};
  shapes->schedule = made;
  scheduler scheduler = {.task = task,
                         .shapes = shapes,
                         .made = made,
                         .numbers = heap_alloc(task->heap, count, sizeof(uint32_t)),
                         .positions = heap_alloc(task->heap, count, sizeof(uint32_t)),
                         .links = {task, shapes},
                         .copied.width = 2};
  const shacl_status status = fill(&scheduler);
  heap_free(scheduler.numbers);
  heap_free(scheduler.positions);
  rule_graph_free(&scheduler.links);
  row_set_free(&scheduler.copied);
  VEC_FREE(&scheduler.first_copies);
  VEC_FREE(&scheduler.waiting);
  VEC_FREE(&scheduler.topics);
  id_set_free(&scheduler.writers);
  id_set_free(&scheduler.feeders);
  id_set_free(&scheduler.fed);
  return status;
}
