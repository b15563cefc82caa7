/* Decides which rules give results that depend on when they run, and so must be replayed.
 *
 * A rule that more triples could make wrong is safe if all that it reads in that way is complete when it
 * first runs: whichever rules write it, and all that feed those, are in an earlier stage, or it waits for
 * them. By their text, rules with a variable predicate feed everything, and so nothing would be safe. But
 * each inferred triple has a derivation whose rules are known to have written its topics, so only those
 * writers count.
 *
 * Example. "A station that has no direction gets the default one" runs together with "a property's inverse
 * holds too". That is safe until some direction is in fact inferred from an inverse. */
#include "infer/focus_nodes.h"
#include "monitor/rules/rules.h"

typedef struct {
  monitor *monitor;
  heap *heap;
  const schedule *schedule;
  rule_graph known; /* with what the rules have written */
  rule_graph text;
  uint32_t *positions; /* by the rules' numbers */
  topic_vec topics;
  id_set writers, replayed;
  uint32_t changed;
} judge;

static bool has_learnt(const judge *judge, uint32_t position, lesson lesson) {
  return row_set_position(&judge->monitor->rules->lessons, (uint32_t[]){position, NO_TERM, lesson}) !=
         NOT_FOUND;
}

static uint32_t number_at(const judge *judge, uint32_t position) {
  return (uint32_t)(judge->schedule->rules[position].rule - judge->monitor->run.shapes->rules.items);
}

static const kept_rule *kept_with_number(const judge *judge, uint32_t number) {
  return &judge->monitor->rules->all[judge->positions[number]];
}

static bool is_own(const kept_rule *kept, topic read) {
  for (size_t i = 0; i < kept->own.count; ++i) {
    const topic own = kept->own.items[i];
    if (own.predicate == read.predicate && (!own.class || own.class == read.class)) return true;
  }
  return false;
}

/* Sets judge->writers to all that have fed what the rule reads: without its own topics, and unless
 * `all_reads` only where more triples could make it wrong. */
static shacl_status find_feeders(judge *judge, const kept_rule *kept, bool all_reads) {
  topic_vec *topics = &judge->topics;
  topics->count = 0;
  TRY(all_reads ? rule_list_reads(judge->heap, kept->rule, true, false, topics)
                : list_fragile_reads(judge->heap, kept, false, topics));
  for (size_t i = topics->count; i-- > 0;) {
    if (is_own(kept, topics->items[i])) topics->items[i] = topics->items[--topics->count];
  }
  TRY(rule_graph_find_writers(&judge->known, topics, &judge->writers));
  return rule_graph_add_feeders(&judge->known, &judge->writers);
}

/* An earlier group that waits for the reader makes it run early, and it then waits only within that. */
static bool are_complete_before(const judge *judge, uint32_t reader) {
  const kept_rule *kept = &judge->monitor->rules->all[reader];
  const scheduled_rule *rules = judge->schedule->rules;
  for (size_t i = 0; i < judge->writers.count; ++i) {
    const uint32_t writer = judge->positions[judge->writers.items[i]];
    const uint32_t stage = judge->monitor->rules->all[writer].stage;
    if (stage < kept->stage) continue;
    if (stage > kept->stage || kept->rule->phase != RULE_ITERATES || !rules[reader].waits_for ||
        !rule_bits_has(rules[reader].waits_for, writer))
      return false;
    for (uint32_t other = 0; other < rules[reader].group_first; ++other) {
      const uint64_t *awaited = rules[other].waits_for;
      if (awaited && rule_bits_has(awaited, reader) && !rule_bits_has(awaited, writer)) return false;
    }
  }
  return true;
}

/* A rule with a variable predicate counts only once it has written one of them. */
static shacl_status find_rival_writer(judge *judge, uint32_t position, bool *found) {
  const kept_rule *kept = &judge->monitor->rules->all[position];
  TRY(rule_graph_find_writers(&judge->known, &kept->own, &judge->writers));
  *found = judge->writers.count > id_set_has(&judge->writers, number_at(judge, position));
  for (uint32_t other = 0; !*found && other < judge->monitor->rule_count; ++other) {
    const topic_vec *written = &rule_dependencies(judge->schedule->rules[other].rule)->written;
    for (size_t i = 0; other != position && i < written->count; ++i)
      *found |= written->items[i].predicate && overlaps_any(written->items[i], &kept->own);
  }
  return SHACL_OK;
}

static shacl_status judge_order(judge *judge, uint32_t position, const char **reason) {
  const kept_rule *kept = &judge->monitor->rules->all[position];
  bool has_rival = has_learnt(judge, position, HAS_RIVAL_WRITER);
  if (!has_rival && kept->own.count > 0) TRY(find_rival_writer(judge, position, &has_rival));
  TRY(find_feeders(judge, kept, has_learnt(judge, position, HAS_RIVAL_SOLUTIONS)));
  if (has_rival || !are_complete_before(judge, position))
    *reason = "more triples could make it wrong, and rules that it does not wait for add such triples";
  return SHACL_OK;
}

static shacl_status judge_stage(judge *judge, const kept_rule *kept, const char **reason) {
  judge->topics.count = 0;
  TRY(rule_list_reads(judge->heap, kept->rule, true, false, &judge->topics));
  TRY(rule_graph_find_writers(&judge->known, &judge->topics, &judge->writers));
  for (size_t i = 0; i < judge->writers.count; ++i) {
    if (kept_with_number(judge, judge->writers.items[i])->stage > kept->stage)
      *reason = "a later layer adds triples that it would read";
  }
  return SHACL_OK;
}

static shacl_status judge_rule(judge *judge, uint32_t position) {
  kept_rule *kept = &judge->monitor->rules->all[position];
  const char *reason = kept->always_replayed;
  bool is_cyclic = false;
  if (judge->schedule->stages.count > 1) TRY(judge_stage(judge, kept, &reason));
  if (kept->method == BY_NODE && (focus_can_shrink(kept->rule) || has_learnt(judge, position, MAY_FIRE))) {
    TRY(judge_order(judge, position, &reason));
    TRY(find_feeders(judge, kept, true));
    is_cyclic = id_set_has(&judge->writers, number_at(judge, position));
  }
  if (is_cyclic != kept->is_cyclic && !rule_is_replayed(judge->monitor, position)) judge->changed = position;
  kept->is_cyclic = is_cyclic;
  kept->replay_reason = reason;
  return reason ? id_set_add(judge->heap, &judge->replayed, number_at(judge, position)) : SHACL_OK;
}

static bool waits_for_replayed(const judge *judge, uint32_t position) {
  const uint64_t *awaited = judge->schedule->rules[position].waits_for;
  for (size_t i = 0; awaited && i < judge->replayed.count; ++i) {
    if (rule_bits_has(awaited, judge->positions[judge->replayed.items[i]])) return true;
  }
  return false;
}

/* The replayed rules must run as they would among all, and no other may write their topics. */
static shacl_status widen_replayed(judge *judge) {
  id_set *replayed = &judge->replayed;
  TRY(rule_graph_build(&judge->text));
  for (size_t known = 0; known < replayed->count;) {
    TRY(rule_graph_add_feeders(&judge->text, replayed));
    for (; known < replayed->count; ++known) {
      const rule *rule = kept_with_number(judge, replayed->items[known])->rule;
      if (replayed->count == judge->monitor->rule_count) return SHACL_OK;
      TRY(rule_graph_find_writers(&judge->text, &rule_dependencies(rule)->written, &judge->writers));
      for (size_t i = 0; i < judge->writers.count; ++i)
        TRY(id_set_add(judge->heap, replayed, judge->writers.items[i]));
    }
    const size_t fed = replayed->count;
    TRY(rule_graph_add_feeders(&judge->text, replayed));
    for (uint32_t i = 0; fed == replayed->count && i < judge->monitor->rule_count; ++i) {
      if (waits_for_replayed(judge, i)) TRY(id_set_add(judge->heap, replayed, number_at(judge, i)));
    }
  }
  return SHACL_OK;
}

static shacl_status watch_replayed(judge *judge, const rule *rule) {
  monitor *monitor = judge->monitor;
  const topic_vec *const lists[] = {&judge->topics, &rule_dependencies(rule)->written};
  judge->topics.count = 0;
  TRY(rule_list_reads(judge->heap, rule, true, true, &judge->topics));
  for (size_t i = 0; i < COUNT_OF(lists); ++i) {
    for (size_t k = 0; k < lists[i]->count; ++k) {
      const topic each = topic_mapped(monitor->run.map, lists[i]->items[k]);
      if (!watch_first(&monitor->rules->replayed_topics, each))
        TRY(watch_add(judge->heap, &monitor->rules->replayed_topics, each, 0));
    }
  }
  return SHACL_OK;
}

static shacl_status pass_verdicts(judge *judge, bool retracts) {
  rule_set *rules = judge->monitor->rules;
  if (judge->replayed.count != rules->replayed_count && judge->replayed.count > 0)
    judge->changed = judge->positions[judge->replayed.items[0]];
  rules->replayed_count = (uint32_t)judge->replayed.count;
  rules->has_cyclic = false;
  memset(rules->replayed, 0, rule_bits_words(judge->monitor->rule_count) * sizeof *rules->replayed);
  watch_list_free(&rules->replayed_topics);
  rules->replayed_topics = (watch_list){0};
  if (retracts) TRY(watch_add(judge->heap, &rules->replayed_topics, (topic){0}, 0));
  for (size_t i = 0; i < judge->replayed.count; ++i) {
    rule_bits_add(rules->replayed, judge->positions[judge->replayed.items[i]]);
    TRY(watch_replayed(judge, kept_with_number(judge, judge->replayed.items[i])->rule));
  }
  for (uint32_t i = 0; i < judge->monitor->rule_count; ++i)
    rules->has_cyclic |= rules->all[i].is_cyclic && !rule_bits_has(rules->replayed, i);
  return SHACL_OK;
}

static shacl_status judge_all(judge *judge) {
  rule_set *rules = judge->monitor->rules;
  const uint32_t count = judge->monitor->rule_count;
  uint32_t retractor = NOT_FOUND;
  if (!judge->positions) return SHACL_NO_MEMORY;
  for (uint32_t i = 0; i < count; ++i) judge->positions[number_at(judge, i)] = i;
  for (size_t i = 0; i < rules->lessons.count; ++i) {
    const uint32_t *row = row_set_at(&rules->lessons, i);
    if (row[1]) TRY(rule_graph_add_writer(&judge->known, number_at(judge, row[0]), (topic){row[1], row[2]}));
    if (!row[1] && row[2] == CAUSES_RETRACTION && retractor == NOT_FOUND) retractor = row[0];
  }
  for (uint32_t i = 0; i < count; ++i) TRY(judge_rule(judge, i));
  if (retractor != NOT_FOUND)
    rules->all[retractor].replay_reason = "it makes triples that are taken out again";
  for (uint32_t i = 0; retractor != NOT_FOUND && i < count; ++i)
    TRY(id_set_add(judge->heap, &judge->replayed, i));
  if (judge->replayed.count > 0) TRY(widen_replayed(judge));
  return pass_verdicts(judge, retractor != NOT_FOUND);
}

shacl_status rules_judge(monitor *monitor, uint32_t *changed) {
  rule_set *rules = monitor->rules;
  const run *run = &monitor->run;
  *changed = NOT_FOUND;
  if (rules->lessons_judged == rules->lessons.count) return SHACL_OK;
  judge judge = {monitor,
                 monitor_heap(monitor),
                 run->shapes->schedule,
                 {run->task, run->shapes, .without_subclasses = true},
                 {run->task, run->shapes},
                 heap_alloc(monitor_heap(monitor), monitor->rule_count, sizeof(uint32_t)),
                 .changed = NOT_FOUND};
  const shacl_status status = judge_all(&judge);
  rules->lessons_judged = status == SHACL_OK ? rules->lessons.count : SIZE_MAX;
  *changed = judge.changed;
  rule_graph_free(&judge.known);
  rule_graph_free(&judge.text);
  heap_free(judge.positions);
  VEC_FREE(&judge.topics);
  id_set_free(&judge.writers);
  id_set_free(&judge.replayed);
  return status;
}
