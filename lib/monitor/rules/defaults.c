/* A default is what a rule writes of a focus node only if that has no such triple: one of its own topics.
 *
 * Any other writer of the topic makes it matter which runs first. A rule with a variable predicate is known
 * to be one only by its lessons, and repeating a triple teaches none. That is harmless if the triple is all
 * that the default's rule makes for the node. Otherwise the rest is inferred only if that rule comes first.
 */
#include "monitor/rules/rules.h"
#include "sparql/algebra/scope.h"
#include "sparql/algebra/triple_terms.h"

static bool reads_predicate(const read_set *reads, term predicate) {
  for (size_t i = 0; i < reads->predicates.count; ++i) {
    if (reads->predicates.items[i] == predicate) return true;
  }
  return reads->any;
}

/* Whether it writes the topic only of its focus node, and reads it only to see that this has none. */
static bool is_own_topic(const kept_rule *kept, topic written) {
  const rule *rule = kept->rule;
  const query *query = rule->query->query;
  const dependencies *found = query->dependencies;
  const footprint *footprint = &kept->reader->footprint;
  if (!written.predicate || kept->key != query->prebound.items[ARGUMENT_THIS] ||
      !overlaps_any(written, &kept->non_monotone) || overlaps_any(written, &found->linear) ||
      overlaps_any(written, &found->enabling) || reads_predicate(&rule->condition_reads, written.predicate) ||
      reads_predicate(&rule->function_reads, written.predicate) ||
      reads_predicate(&rule->target_reads, written.predicate))
    return false;
  for (size_t i = 0; i < query->template.count; ++i) {
    if (topics_overlap(written, found->written.items[i]) && query->template.items[i].subject != kept->key)
      return false;
  }
  for (size_t i = 0; i < rule->shape->targets.count; ++i) {
    const target *target = &rule->shape->targets.items[i];
    const bool is_of_class = written.predicate == RDF_TYPE || written.predicate == RDFS_SUB_CLASS_OF;
    if (target->kind == TARGET_CLASS
            ? is_of_class
            : target->value == written.predicate || written.predicate == SH_SHAPE_PROPERTY)
      return false;
  }
  for (size_t i = 0; i < footprint->steps.count; ++i) {
    const footprint_step *step = &footprint->steps.items[i];
    if (!step->is_free && topics_overlap(written, topic_of_step(step)) &&
        (step->source != FOCUS_NODE || step->from != SUBJECT))
      return false;
  }
  return true;
}

/* Whether it says that one triple, which each solution makes, is not there yet. */
static bool guards_solution(const query *query, const expression *test) {
  if (test->kind != EXPRESSION_NOT || test->arguments.items[0]->kind != EXPRESSION_EXISTS) return false;
  const group *absent = test->arguments.items[0]->pattern;
  if (absent->elements.count != 1 || absent->elements.items[0]->kind != ELEMENT_TRIPLE) return false;
  const triple_pattern guard = absent->elements.items[0]->triple;
  bool is_made = false;
  for (size_t i = 0; i < query->template.count; ++i)
    is_made |= patterns_are_alike(query, query->template.items[i], guard);
  return is_made && guard.subject == query->prebound.items[ARGUMENT_THIS] &&
         !slot_is_variable(query, guard.predicate) &&
         (!slot_is_variable(query, guard.object) ||
          slot_set_has(query->selection->where->scope->certain, guard.object));
}

static bool guards_each_solution(const kept_rule *kept) {
  const query *query = kept->rule->query->query;
  const scope *whole = query->selection->where->scope;
  size_t guards = 0;
  for (size_t i = 0; i < kept->own.count; ++i) {
    if (overlaps_any(kept->own.items[i], &query->dependencies->non_monotone)) return false;
  }
  for (size_t i = 0; i < whole->conditions.count; ++i)
    guards += guards_solution(query, whole->conditions.items[i].expression);
  return guards == query->dependencies->guards.count && selection_is_per_solution(query->selection);
}

shacl_status defaults_watch(monitor *monitor, uint32_t position) {
  kept_rule *kept = &monitor->rules->all[position];
  const topic_vec *written = &rule_dependencies(kept->rule)->written;
  for (size_t i = 0; kept->rule->phase == RULE_ITERATES && i < written->count; ++i) {
    if (!is_own_topic(kept, written->items[i])) continue;
    TRY(VEC_PUSH(monitor_heap(monitor), &kept->own, written->items[i]));
    TRY(watch_add(monitor_heap(monitor), &monitor->rules->defaults,
                  topic_mapped(monitor->run.map, written->items[i]), position));
  }
  kept->guards_each_solution = guards_each_solution(kept);
  return SHACL_OK;
}

static bool is_one_of_several(const kept_rule *kept, term node) {
  const output_block *block = memo_get(&kept->outputs, node);
  return block && block->count > 1;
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
