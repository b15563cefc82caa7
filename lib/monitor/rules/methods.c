/* Chooses each rule's method from its text. */
#include "infer/affected_nodes.h"
#include "infer/focus_nodes.h"
#include "monitor/rules/rules.h"
#include "sparql/algebra/scope.h"

static bool is_plain_join(const rule *rule) {
  const query *query = rule->query->query;
  const dependencies *found = query->dependencies;
  const selection *selection = query->selection;
  return rule->phase == RULE_ITERATES && rule->conditions.count == 0 && !focus_can_shrink(rule) &&
         !rule->solves_differences && rule->query->calls.count == 0 && !query->may_fail &&
         !found->fires_once && found->non_monotone.count == 0 &&
         found->guards.count == (found->needless_guard != NULL) && selection_is_per_solution(selection) &&
         selection->having.count + selection->assignments.count == 0;
}

/* Whether rederiving a triple would have to try every solution, as all its variables are computed. */
static bool has_computed_triple(const rule *rule) {
  const query *query = rule->query->query;
  const scope *whole = query->selection->where->scope;
  for (size_t i = 0; i < query->template.count; ++i) {
    const slot ends[] = {query->template.items[i].subject, query->template.items[i].object};
    bool is_computed = slot_is_variable(query, ends[SUBJECT]);
    for (side end = SUBJECT; end <= OBJECT; ++end)
      is_computed &= ends[end] >= query->prebound.count && !slot_set_has(whole->certain, ends[end]);
    if (is_computed && query->dependencies->invents && !query_ignores_this(query)) return true;
  }
  return false;
}

static focus_use find_focus_use(const rule *rule) {
  const query *query = rule->query->query;
  const slot this = query->prebound.items[ARGUMENT_THIS];
  const scope *whole = query->selection->where->scope;
  if (focus_is_implied(rule)) return FOCUS_IMPLIED;
  if (query_ignores_this(query)) return FOCUS_IGNORED;
  for (size_t i = 0; i < query->dependencies->leading.count; ++i) {
    const triple_pattern first = query->dependencies->leading.items[i];
    if (first.subject == this || first.predicate == this || first.object == this) return FOCUS_JOINED;
  }
  return slot_set_has(whole->nodes, this) && !slot_set_has(whole->contextual, this) ? FOCUS_JOINED
                                                                                    : FOCUS_LISTED;
}

static shacl_status watch_topics(monitor *monitor, watch_list *list, const topic_vec *topics,
                                 uint32_t position) {
  for (size_t i = 0; i < topics->count; ++i)
    TRY(watch_add(monitor_heap(monitor), list, topic_mapped(monitor->run.map, topics->items[i]), position));
  return SHACL_OK;
}

static shacl_status watch_by_triple(monitor *monitor, kept_rule *kept, uint32_t position) {
  rule_set *rules = monitor->rules;
  const query *query = kept->rule->query->query;
  const dependencies *found = query->dependencies;
  const slot this = query->prebound.items[ARGUMENT_THIS];
  kept->focus = find_focus_use(kept->rule);
  TRY(footprint_of_query(monitor->run.task, query, this, &kept->enabling));
  kept->reads_clock = kept->enabling.reads_clock;
  kept->reads_graphs = kept->enabling.reads_graphs;
  for (size_t i = 0; i < kept->enabling.steps.count; ++i)
    kept->enabling.steps.items[i].is_ignored = !step_may_enable(kept->rule, &kept->enabling.steps.items[i]);
  if (found->enabling.count == 0) footprint_free(&kept->enabling);
  TRY(watch_topics(monitor, &rules->readers, &found->linear, position));
  TRY(watch_topics(monitor, &rules->readers, &found->enabling, position));
  for (size_t i = 0; i < query->template.count; ++i) {
    if (kept->focus == FOCUS_IMPLIED || query->template.items[i].subject != this)
      TRY(watch_topics(monitor, &rules->writers, &(topic_vec){&found->written.items[i], 1}, position));
  }
  return kept->focus == FOCUS_IMPLIED ? SHACL_OK : targets_watch(monitor, position);
}

static size_t count_global_steps(const footprint *footprint) {
  size_t count = 0;
  for (size_t i = 0; i < footprint->steps.count; ++i)
    count += footprint->steps.items[i].is_global && !footprint->steps.items[i].is_free;
  return count;
}

static void swap_footprints(footprint *one, footprint *other) {
  const footprint spare = *one;
  *one = *other;
  *other = spare;
}

/* The variable from which the fewest patterns are out of reach, if any is in reach. */
static shacl_status choose_pivot(task *task, kept_rule *kept, footprint *best) {
  enum { MOST_TRIES = 8 };
  const query *query = kept->rule->query->query;
  for (slot i = 0, tries = 0; tries < MOST_TRIES && i < query->slots.count; ++i) {
    if (!slot_is_pivot(query, i)) continue;
    footprint tried = {0};
    const shacl_status status = footprint_of_query(task, query, i, &tried);
    if (status == SHACL_OK && count_global_steps(&tried) < count_global_steps(best)) {
      swap_footprints(best, &tried);
      kept->key = i;
    }
    footprint_free(&tried);
    TRY(status);
    ++tries;
  }
  return SHACL_OK;
}

/* Whether the pattern joins a sub-query that groups by the variable, so that substituting a value for it
 * picks the solutions with that value. */
static bool is_group_key(const query *query, slot variable) {
  const group *where = query->selection->where;
  bool is_key = false;
  for (size_t i = 0; i < where->elements.count; ++i) {
    const scope *part = where->elements.items[i]->scope;
    const selection *inner = element_sub_query(where->elements.items[i]);
    const bool groups = inner && inner->grouped && inner->offset == 0 && inner->limit == NO_LIMIT &&
                        !inner->values && slot_set_has(part->certain, variable);
    if (slot_set_has(groups ? inner->where->scope->contextual : part->contextual, variable)) return false;
    is_key |= groups;
  }
  return is_key && !slot_set_has(where->scope->open, variable);
}

static bool starts_with_closure(const footprint *footprint) {
  for (size_t i = 0; i < footprint->closures.count; ++i) {
    if (footprint->closures.items[i].near == FOCUS_NODE) return true;
  }
  return false;
}

/* One focus node of a rule that aggregates for each end of a closure may stand for the whole graph. Its memo
 * then goes by the subject that it describes. */
static shacl_status choose_group_key(task *task, kept_rule *kept, footprint *best) {
  const query *query = kept->rule->query->query;
  const slot subject = query->template.count > 0 ? query->template.items[0].subject : kept->key;
  if (subject == kept->key || kept->rule->conditions.count > 0 || query->may_fail ||
      query->dependencies->fires_once || !selection_is_per_solution(query->selection) ||
      query->selection->having.count + query->selection->assignments.count > 0 ||
      !is_group_key(query, subject) || !is_group_key(query, kept->key))
    return SHACL_OK;
  footprint tried = {0};
  const shacl_status status = footprint_of_query(task, query, subject, &tried);
  if (status == SHACL_OK && starts_with_closure(&tried) &&
      count_global_steps(&tried) <= count_global_steps(best)) {
    swap_footprints(best, &tried);
    kept->key = subject;
    kept->focus = FOCUS_JOINED;
  }
  footprint_free(&tried);
  return status;
}

static shacl_status trace_rule(task *task, kept_rule *kept, footprint parts[static 2], footprint *out) {
  const rule *rule = kept->rule;
  const query *query = rule->query->query;
  const slot this = query->prebound.items[ARGUMENT_THIS];
  const bool ignores_this = query_ignores_this(query) && rule->conditions.count == 0;
  kept->focus = ignores_this ? FOCUS_IGNORED : FOCUS_LISTED;
  kept->key = ignores_this || rule->solves_differences ? NO_SLOT : this;
  TRY(footprint_of_query(task, query, this, &parts[0]));
  if (ignores_this && !rule->solves_differences) TRY(choose_pivot(task, kept, &parts[0]));
  if (kept->key == this) TRY(choose_group_key(task, kept, &parts[0]));
  TRY(footprint_of_shapes(task, &rule->conditions, &parts[1]));
  return footprint_unite(task, parts, 2, out);
}

bool overlaps_any(topic one, const topic_vec *topics) {
  for (size_t i = 0; i < topics->count; ++i) {
    if (topics_overlap(one, topics->items[i])) return true;
  }
  return false;
}

shacl_status list_fragile_reads(heap *heap, const kept_rule *kept, bool subclasses, topic_vec *topics) {
  const dependencies *found = rule_dependencies(kept->rule);
  if (kept->rule->solves_differences || kept->rule->phase != RULE_ITERATES)
    return rule_list_reads(heap, kept->rule, true, subclasses, topics);
  TRY(rule_list_non_monotone_reads(heap, kept->rule, true, subclasses, topics));
  /* With one triple in the template, all guards have the same topic. */
  for (size_t i = 0; found->needless_guard && i < topics->count; ++i) {
    if (memcmp(&topics->items[i], found->guards.items, sizeof(topic)) != 0) continue;
    topics->items[i] = topics->items[--topics->count];
    break;
  }
  return SHACL_OK;
}

static shacl_status watch_by_node(monitor *monitor, kept_rule *kept, uint32_t position) {
  footprint parts[2] = {0}, whole = {0};
  const shacl_status status = trace_rule(monitor->run.task, kept, parts, &whole);
  footprint_free(&parts[0]);
  footprint_free(&parts[1]);
  if (status != SHACL_OK) footprint_free(&whole);
  TRY(status);
  TRY(reader_add(monitor, READER_RULE, position, &whole, &kept->reader));
  TRY(targets_watch(monitor, position));
  kept->reads_clock = whole.reads_clock;
  kept->reads_graphs = whole.reads_graphs;
  for (size_t i = 0; i < kept->rule->shape->targets.count; ++i) {
    computed_target *computed = NULL;
    const target *target = &kept->rule->shape->targets.items[i];
    if (target_is_computed(target)) TRY(computed_target_find(monitor, position, i, &computed));
    kept->reads_clock |= computed && computed->reader->footprint.reads_clock;
    kept->reads_graphs |= computed && computed->reader->footprint.reads_graphs;
  }
  TRY(list_fragile_reads(monitor_heap(monitor), kept, true, &kept->non_monotone));
  return defaults_watch(monitor, position);
}

static const char *why_always_replayed(const monitor *monitor, const kept_rule *kept) {
  const shacl_shapes *shapes = monitor->run.shapes;
  const rule *rule = kept->rule;
  if (kept->reads_clock) return "it calls NOW()";
  if (kept->reads_graphs && shapes->reads_graphs_of_data) return "it reads named graphs";
  if (rule->is_bundled && shapes->schedule->stages.count > 1) return "it runs in several layers";
  const bool counts_firings = rule->fires_anew || rule->phase == RULE_RUNS_ONCE;
  return counts_firings && rule_dependencies(rule)->fires_once ? "it makes new nodes each time that it fires"
                                                               : NULL;
}

static shacl_status watch_rule(monitor *monitor, uint32_t position) {
  const schedule *schedule = monitor->run.shapes->schedule;
  kept_rule *kept = &monitor->rules->all[position];
  kept->rule = schedule->rules[position].rule;
  kept->method = is_plain_join(kept->rule) && !has_computed_triple(kept->rule) ? BY_TRIPLE : BY_NODE;
  while (kept->stage + 1 < schedule->stages.count &&
         !rule_bits_has(schedule->stages.items[kept->stage].rules, position))
    ++kept->stage;
  TRY(kept->method == BY_TRIPLE ? watch_by_triple(monitor, kept, position)
                                : watch_by_node(monitor, kept, position));
  if (kept->rule->solves_differences)
    TRY(VEC_PUSH(monitor_heap(monitor), &monitor->rules->solvers, position));
  kept->always_replayed = why_always_replayed(monitor, kept);
  return kept->rule->phase == RULE_DERIVES ? learn(monitor, position, CAUSES_RETRACTION) : SHACL_OK;
}

shacl_status rules_watch(monitor *monitor) {
  const shacl_shapes *shapes = monitor->run.shapes;
  heap *heap = monitor_heap(monitor);
  const uint32_t count = monitor->flags & SHACL_VALIDATE_NO_RULES ? 0 : (uint32_t)shapes->schedule->count;
  rule_set *rules = monitor->rules = HEAP_NEW(heap, rule_set);
  if (!rules) return SHACL_NO_MEMORY;
  *rules = (rule_set){.all = heap_zeroed(heap, count, sizeof(kept_rule)),
                      .lessons.width = 3,
                      .lessons_judged = SIZE_MAX,
                      .replayed = heap_zeroed(heap, rule_bits_words(count), sizeof(uint64_t)),
                      .awake = heap_zeroed(heap, rule_bits_words(count), sizeof(uint64_t)),
                      .doomed.width = TRIPLE_WIDTH,
                      .fresh.width = TRIPLE_WIDTH};
  if (!rules->all || !rules->replayed || !rules->awake) return SHACL_NO_MEMORY;
  monitor->rule_count = count;
  for (size_t i = 0; count > 0 && i < shapes->used.count; ++i)
    TRY(id_map_put(heap, &rules->shape_ids, monitor->run.map[shapes->used.items[i]], shapes->used.items[i]));
  for (uint32_t i = 0; i < count; ++i) TRY(watch_rule(monitor, i));
  return SHACL_OK;
}

void rules_end_transaction(monitor *monitor, bool is_kept) {
  for (size_t i = 0; i < monitor->rules->solvers.count; ++i)
    differences_end_transaction(&monitor->rules->all[monitor->rules->solvers.items[i]], is_kept);
}

void rules_leave(monitor *monitor) {
  rule_set *rules = monitor->rules;
  if (!rules) return;
  for (uint32_t i; (i = first_awake(monitor, 0)) != NOT_FOUND;) rule_put_to_sleep(monitor, i);
  row_set_free(&rules->doomed);
  row_set_free(&rules->fresh);
  rules->doomed_done = 0;
  rules->is_afresh = false;
}

void rules_free(monitor *monitor) {
  rule_set *rules = monitor->rules;
  if (!rules) return;
  for (uint32_t i = 0; i < monitor->rule_count; ++i) {
    footprint_free(&rules->all[i].enabling);
    memo_free(&rules->all[i].outputs);
    differences_drop(&rules->all[i]);
    VEC_FREE(&rules->all[i].non_monotone);
    VEC_FREE(&rules->all[i].own);
  }
  heap_free(rules->all);
  VEC_FREE(&rules->solvers);
  id_map_free(&rules->shape_ids);
  row_set_free(&rules->lessons);
  heap_free(rules->replayed);
  watch_list_free(&rules->replayed_topics);
  watch_list_free(&rules->readers);
  watch_list_free(&rules->writers);
  watch_list_free(&rules->defaults);
  heap_free(rules->awake);
  heap_free(rules);
}
