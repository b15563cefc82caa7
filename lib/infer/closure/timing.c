/* A rule is "patient" if it does not matter when triples reach it. That is so if it is monotone, and also if
 * it waits for all that could change what it negates or counts.
 *
 * An impatient rule that the closure feeds still cannot tell, if it waits for the closure and for the patient
 * rules on the way: it then sees them finished in any case. */
#include "infer/closure/timing.h"

#include "infer/closure/form.h"

/* Rules go by their numbers in the shapes here. */
struct timing {
  heap *heap;
  rule_graph links;
  id_vec positions; /* in the schedule, by number */
  topic_vec topics;
  id_set fed, impatient, feeders;
  id_map patience; /* of the rules that have been judged */
};

static const rule *rule_at(const timing *timing, uint32_t number) {
  return &timing->links.shapes->rules.items[number];
}

/* A rule of another layer, or one that runs once, has finished or not yet begun, which is as good. */
static bool waits_for(const timing *timing, uint32_t waiting, uint32_t feeder) {
  if (!rules_iterate_together(rule_at(timing, waiting), rule_at(timing, feeder))) return true;
  const uint64_t *awaited = timing->links.shapes->schedule->rules[timing->positions.items[waiting]].waits_for;
  const uint32_t position = timing->positions.items[feeder];
  return awaited && (awaited[position / 64] >> position % 64 & 1);
}

static shacl_status list_timed_reads(heap *heap, const rule *rule, topic_vec *out) {
  const dependencies *dependencies = rule_dependencies(rule);
  out->count = 0;
  TRY(rule_list_non_monotone_reads(heap, rule, true, true, out));
  if (dependencies->guards.count != 1 || !query_has_own_guard(rule->query->query)) return SHACL_OK;
  size_t guard = 0;
  while (memcmp(&out->items[guard], dependencies->guards.items, sizeof(topic)) != 0) ++guard;
  out->items[guard] = out->items[--out->count];
  return SHACL_OK;
}

/* What a difference rule finds depends on which edges it has at the time, and how many nodes a rule makes
 * that fires anew depends on the number of passes. */
static bool is_always_impatient(const rule *rule) {
  return rule->solves_differences || rule->fires_anew;
}

static shacl_status is_patient(timing *timing, uint32_t number, bool *is) {
  const uint32_t known = id_map_get(&timing->patience, number);
  *is = known == 1;
  if (known != NOT_FOUND) return SHACL_OK;
  TRY(list_timed_reads(timing->heap, rule_at(timing, number), &timing->topics));
  TRY(rule_graph_find_writers(&timing->links, &timing->topics, &timing->feeders));
  TRY(rule_graph_add_feeders(&timing->links, &timing->feeders));
  *is = !is_always_impatient(rule_at(timing, number));
  for (size_t i = 0; *is && i < timing->feeders.count; ++i)
    *is = waits_for(timing, number, timing->feeders.items[i]);
  return id_map_put(timing->heap, &timing->patience, number, *is);
}

static shacl_status waits_for_those_fed(timing *timing, uint32_t number, bool *waits) {
  id_set_clear(&timing->feeders);
  TRY(id_set_add(timing->heap, &timing->feeders, number));
  TRY(rule_graph_add_feeders(&timing->links, &timing->feeders));
  for (size_t i = 0; *waits && i < timing->feeders.count; ++i) {
    const uint32_t feeder = timing->feeders.items[i];
    *waits = !id_set_has(&timing->fed, feeder) || id_set_has(&timing->impatient, feeder) ||
             waits_for(timing, number, feeder);
  }
  return SHACL_OK;
}

/* Whether a class that some rule infers could count as another one, by being its subclass. */
static shacl_status infers_subclasses(const fixpoint *fixpoint, bool *infers) {
  for (size_t i = 0; i < fixpoint->rule_count; ++i) {
    const topic_vec *written = &rule_dependencies(fixpoint->rules[i].rule)->written;
    for (size_t k = 0; !*infers && k < written->count; ++k) {
      const topic each = topic_mapped(fixpoint->run->map, written->items[k]);
      *infers = topics_overlap(each, (topic){RDFS_SUB_CLASS_OF, NO_TERM});
      if (each.class) TRY(graph_has(fixpoint->graph, each.class, RDFS_SUB_CLASS_OF, NO_TERM, infers));
    }
  }
  return SHACL_OK;
}

static shacl_status link_rules(fixpoint *fixpoint) {
  timing *timing = fixpoint->timing = HEAP_NEW(fixpoint->task->heap, struct timing);
  if (!timing) return SHACL_NO_MEMORY;
  *timing = (struct timing){fixpoint->task->heap, {fixpoint->task, fixpoint->run->shapes}};
  bool subclasses = false;
  TRY(infers_subclasses(fixpoint, &subclasses));
  timing->links.without_subclasses = !subclasses;
  TRY(VEC_RESERVE(timing->heap, &timing->positions, fixpoint->rule_count));
  for (uint32_t i = 0; i < fixpoint->rule_count; ++i)
    timing->positions.items[fixpoint->rules[i].rule - rule_at(timing, 0)] = i;
  return rule_graph_build(&timing->links);
}

/* All that its filters read is either negated or enabling. */
static shacl_status has_steady_filters(timing *timing, const rule *rule, bool *has) {
  const topic_vec *enabling = &rule_dependencies(rule)->enabling;
  TRY(list_timed_reads(timing->heap, rule, &timing->topics));
  for (size_t i = 0; i < enabling->count; ++i)
    TRY(VEC_PUSH(timing->heap, &timing->topics, enabling->items[i]));
  TRY(rule_graph_find_writers(&timing->links, &timing->topics, &timing->feeders));
  *has = timing->feeders.count == 0;
  return SHACL_OK;
}

shacl_status closure_may_run_ahead(fixpoint *fixpoint, const rule *rule, bool *may) {
  if (!fixpoint->timing) TRY(link_rules(fixpoint));
  timing *timing = fixpoint->timing;
  const uint32_t own = (uint32_t)(rule - rule_at(timing, 0));
  id_set_clear(&timing->impatient);
  TRY(has_steady_filters(timing, rule, may));
  if (!*may) return SHACL_OK;
  TRY(rule_graph_find_fed(&timing->links, &own, 1, &timing->fed, NULL));
  TRY(id_set_add(timing->heap, &timing->fed, own));
  for (size_t i = 0; i < timing->fed.count; ++i) {
    bool patient = !rules_iterate_together(rule, rule_at(timing, timing->fed.items[i]));
    if (!patient) TRY(is_patient(timing, timing->fed.items[i], &patient));
    if (!patient) TRY(id_set_add(timing->heap, &timing->impatient, timing->fed.items[i]));
  }
  for (size_t i = 0; *may && i < timing->impatient.count; ++i)
    TRY(waits_for_those_fed(timing, timing->impatient.items[i], may));
  return SHACL_OK;
}

void timing_free(timing *timing) {
  if (!timing) return;
  rule_graph_free(&timing->links);
  VEC_FREE(&timing->positions);
  VEC_FREE(&timing->topics);
  id_set_free(&timing->fed);
  id_set_free(&timing->impatient);
  id_set_free(&timing->feeders);
  id_map_free(&timing->patience);
  heap_free(timing);
}
