/* Where SHACL 1.0 and 1.2 would run the same rules differently. When the shapes are checked as 1.0, this says
 * what would change. Under 1.2 it says what to write for the effect of 1.0, which is nearly always the one
 * meant.
 */
#include "infer/infer.h"
#include "infer/rule_graph.h"

typedef struct {
  task *task;
  const shacl_shapes *shapes;
  rule_graph links;
  bool has_links;
  topic_vec topics, reads;
  id_set writers, feeders;
  id_set fed_late; /* the rules that one pass may leave with work to do */
  text name;
} comparison;

static const rule *rule_at(const comparison *comparison, uint32_t number) {
  return &comparison->shapes->rules.items[number];
}

static shacl_status warn(comparison *comparison, const rule *rule, const char *in_1_2) {
  text_truncate(&comparison->name, 0);
  rule_spell(&comparison->name, comparison->shapes, rule);
  TRY(text_status(&comparison->name));
  const bool is_note = !shapes_follow_1_2(comparison->shapes);
  const warning_info about = {.subject = text_string(&comparison->name),
                              .family = is_note ? VERSION_DIFFERENCE_FAMILY : hash_span(span_of(in_1_2))};
  return task_warn_about(comparison->task, about, rule_place(comparison->shapes, rule), "%s: %s%s",
                         about.subject, is_note ? VERSION_DIFFERENCE : "", in_1_2);
}

static shacl_status list_non_monotone(comparison *comparison, const rule *rule, bool suspected) {
  comparison->topics.count = 0;
  return rule_list_non_monotone_reads(comparison->task->heap, rule, suspected, suspected,
                                      &comparison->topics);
}

/* One that tests for the absence of what it makes stops itself. One that feeds itself freely is endless in
 * both versions, and has a warning of its own. */
static shacl_status warn_if_never_done(comparison *comparison, const rule *rule) {
  topic through;
  if (!rule_dependencies(rule)->fires_once || !rule_dependencies(rule)->invents) return SHACL_OK;
  TRY(list_non_monotone(comparison, rule, true));
  if (rule_writes_any(rule, &comparison->topics, &through)) return SHACL_OK;
  TRY(rule_list_reads(comparison->task->heap, rule, false, false, &comparison->topics));
  if (!rule_dependencies(rule)->guarded && rule->conditions.count == 0 &&
      rule_writes_any(rule, &comparison->topics, &through) && through.predicate)
    return SHACL_OK;
  return warn(comparison, rule,
              "it makes new blank nodes or random values in every pass, so it may never end; give it "
              "sh:runOnce true");
}

static shacl_status find_fed_late(comparison *comparison) {
  comparison->has_links = true;
  TRY(rule_graph_build(&comparison->links));
  for (uint32_t i = 0; i < comparison->shapes->rules.count; ++i) {
    const rule *reader = rule_at(comparison, i);
    comparison->reads.count = 0;
    TRY(rule_list_reads(comparison->task->heap, reader, false, false, &comparison->reads));
    TRY(rule_graph_find_writers(&comparison->links, &comparison->reads, &comparison->writers));
    for (size_t k = 0; k < comparison->writers.count && !id_set_has(&comparison->fed_late, i); ++k) {
      const rule *writer = rule_at(comparison, comparison->writers.items[k]);
      if (rules_iterate_together(writer, reader) && !rule_runs_before(writer, reader))
        TRY(id_set_add(comparison->task->heap, &comparison->fed_late, i));
    }
  }
  return SHACL_OK;
}

static shacl_status warn_if_not_waiting(comparison *comparison, const rule *rule) {
  TRY(list_non_monotone(comparison, rule, false));
  if (comparison->topics.count == 0) return SHACL_OK;
  if (!comparison->has_links) TRY(find_fed_late(comparison));
  TRY(rule_graph_find_writers(&comparison->links, &comparison->topics, &comparison->writers));
  id_set *feeders = &comparison->feeders;
  id_set_clear(feeders);
  for (size_t i = 0; i < comparison->writers.count; ++i) {
    const uint32_t writer = comparison->writers.items[i];
    if (rules_iterate_together(rule_at(comparison, writer), rule) &&
        rule_runs_before(rule_at(comparison, writer), rule))
      TRY(id_set_add(comparison->task->heap, feeders, writer));
  }
  TRY(rule_graph_add_feeders(&comparison->links, feeders));
  bool is_early = false;
  for (size_t i = 0; i < feeders->count; ++i) {
    const uint32_t feeder = feeders->items[i];
    if (rule_at(comparison, feeder)->is_bundled) return SHACL_OK;
    is_early |= id_set_has(&comparison->fed_late, feeder) &&
                rules_iterate_together(rule_at(comparison, feeder), rule);
  }
  if (!is_early) return SHACL_OK;
  return warn(comparison, rule,
              "it does not wait until the earlier rules of its layer have inferred all that it tests or "
              "counts; give it a higher sh:layer");
}

static shacl_status compare_versions(comparison *comparison) {
  for (uint32_t i = 0; i < comparison->shapes->rules.count; ++i) {
    const rule *rule = rule_at(comparison, i);
    if (rule->is_bundled || rule->phase != RULE_ITERATES) continue;
    TRY(warn_if_never_done(comparison, rule));
    if (!(comparison->shapes->flags & SHACL_COMPILE_RULES_IN_PASSES))
      TRY(warn_if_not_waiting(comparison, rule));
  }
  return SHACL_OK;
}

shacl_status warn_of_rules_in_1_2(task *task, const shacl_shapes *shapes) {
  if (!task->on_warning) return SHACL_OK;
  comparison comparison = {task, shapes, .links = {task, shapes, .named_only = true},
                           .name.heap = task->heap};
  const shacl_status status = compare_versions(&comparison);
  rule_graph_free(&comparison.links);
  VEC_FREE(&comparison.topics);
  VEC_FREE(&comparison.reads);
  id_set_free(&comparison.writers);
  id_set_free(&comparison.feeders);
  id_set_free(&comparison.fed_late);
  text_free(&comparison.name);
  return status;
}
