/* Divides the rules into the stages that run one after another. A layer has up to three: the derivation of
 * what it expects, its run-once rules, and the others.
 *
 * The rules of bundles belong to no one layer, since the user relies on their results in each, and may add to
 * their input in each. So they run with every iterating stage, and to a fixpoint before every other. One that
 * more triples could make wrong is held back while a later stage may feed it, unless this stage needs it. */
#include "base/sort.h"
#include "infer/rule_graph.h"
#include "infer/schedule.h"

typedef struct {
  task *task;
  shacl_shapes *shapes;
  schedule *made;
  const uint32_t *positions; /* in the schedule, by the rules' numbers */
  id_vec own;                /* the numbers of the rules that are not bundled, by their stages */
  id_vec bundled;
  id_set non_monotone; /* of those */
  rule_graph links;
  bool has_links;
  topic_vec topics;
  id_set fed, needed;
} divider;

static const rule *own_rule(const divider *divider, size_t index) {
  return &divider->shapes->rules.items[divider->own.items[index]];
}

static int compare_stages(void *rules, uint32_t left, uint32_t right) {
  return rule_compare_stages((const rule *)rules + left, (const rule *)rules + right);
}

static shacl_status add_stage(divider *divider, rule_phase phase, rule_bits *out) {
  arena *arena = &divider->shapes->arena;
  *out = arena_alloc(arena, rule_bits_words(divider->made->count), sizeof **out);
  return *out ? ARENA_PUSH(arena, &divider->made->stages, (stage){*out, phase}) : SHACL_NO_MEMORY;
}

static shacl_status note_bundled(divider *divider, uint32_t number) {
  const rule *rule = &divider->shapes->rules.items[number];
  heap *heap = divider->task->heap;
  divider->topics.count = 0;
  TRY(rule_list_non_monotone_reads(heap, rule, true, true, &divider->topics));
  if (divider->topics.count > 0 || rule->solves_differences)
    TRY(id_set_add(heap, &divider->non_monotone, number));
  return VEC_PUSH(heap, &divider->bundled, number);
}

/* For the stage of the own rules from `first` up to `end`. Those from `later` on have yet to run. */
static shacl_status add_bundled(divider *divider, size_t first, size_t end, size_t later, rule_bits rules) {
  id_set_clear(&divider->fed);
  id_set_clear(&divider->needed);
  if (divider->non_monotone.count > 0 && later < divider->own.count) {
    if (!divider->has_links) TRY(rule_graph_build(&divider->links));
    divider->has_links = true;
    TRY(rule_graph_find_fed(&divider->links, divider->own.items + later, divider->own.count - later,
                            &divider->fed, NULL));
    for (size_t i = first; i < end; ++i)
      TRY(id_set_add(divider->task->heap, &divider->needed, divider->own.items[i]));
    TRY(rule_graph_add_feeders(&divider->links, &divider->needed));
  }
  for (size_t i = 0; i < divider->bundled.count; ++i) {
    const uint32_t number = divider->bundled.items[i];
    const bool is_held_back = id_set_has(&divider->non_monotone, number) &&
                              id_set_has(&divider->fed, number) && !id_set_has(&divider->needed, number);
    if (!is_held_back) rule_bits_add(rules, divider->positions[number]);
  }
  return task_tick(divider->task);
}

static shacl_status add_own_stage(divider *divider, size_t first, size_t end) {
  const rule *example = own_rule(divider, first);
  rule_bits rules = NULL;
  const bool iterates = example->phase == RULE_ITERATES;
  /* The bundles have no sh:layer, so any layer above 0 comes after their results. */
  if (divider->bundled.count > 0 && (!iterates || (first == 0 && example->layer > 0))) {
    TRY(add_stage(divider, RULE_ITERATES, &rules));
    TRY(add_bundled(divider, first, iterates ? first : end, first, rules));
  }
  TRY(add_stage(divider, example->phase, &rules));
  for (size_t i = first; i < end; ++i) rule_bits_add(rules, divider->positions[divider->own.items[i]]);
  const bool ends_layer = end == divider->own.count || own_rule(divider, end)->layer != example->layer;
  if (!iterates && ends_layer && divider->bundled.count > 0) TRY(add_stage(divider, RULE_ITERATES, &rules));
  stage *last = &divider->made->stages.items[divider->made->stages.count - 1];
  last->ends_layer = ends_layer;
  return last->phase == RULE_ITERATES ? add_bundled(divider, first, end, end, rules) : SHACL_OK;
}

static shacl_status divide(divider *divider) {
  heap *heap = divider->task->heap;
  for (uint32_t i = 0; i < divider->made->count; ++i) {
    TRY(divider->shapes->rules.items[i].is_bundled ? note_bundled(divider, i)
                                                   : VEC_PUSH(heap, &divider->own, i));
  }
  const size_t count = divider->own.count;
  if (count == 0) {
    rule_bits rules = NULL;
    TRY(add_stage(divider, RULE_ITERATES, &rules));
    return add_bundled(divider, 0, 0, 0, rules);
  }
  TRY(sort_ids(heap, divider->own.items, count, compare_stages, divider->shapes->rules.items));
  for (size_t first = 0, end = 0; first < count; first = end) {
    while (end < count && rule_compare_stages(own_rule(divider, first), own_rule(divider, end)) == 0) ++end;
    TRY(add_own_stage(divider, first, end));
  }
  return SHACL_OK;
}

shacl_status schedule_stages(task *task, shacl_shapes *shapes, schedule *made, const uint32_t *positions) {
  divider divider = {task, shapes, made, positions,
                     .links = {task, shapes, .named_only = true, .named_classes_only = true}};
  const shacl_status status = divide(&divider);
  VEC_FREE(&divider.own);
  VEC_FREE(&divider.bundled);
  rule_graph_free(&divider.links);
  VEC_FREE(&divider.topics);
  id_set_free(&divider.non_monotone);
  id_set_free(&divider.fed);
  id_set_free(&divider.needed);
  return status;
}
