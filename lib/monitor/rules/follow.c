/* Carries a change of the asserted triples through the rules, until nothing is left to do. */
#include "base/stats.h"
#include "infer/infer.h"
#include "monitor/findings.h"
#include "monitor/rules/rules.h"

/* So that a small graph is not run whole for every edit. */
enum { FREE_STEPS = 100000 };

typedef struct {
  monitor *monitor;
  journal_mark told; /* the readers know of all before it */
  output_vec made;
  triple_vec lost;
} follower;

shacl_status rule_go_on(monitor *monitor, uint32_t position) {
  rule_set *rules = monitor->rules;
  task *task = monitor->run.task;
  rules->busy = position;
  if (rules->is_afresh || task_steps(task) <= rules->last_step) return task_tick(task);
  return task_fail(task, SHACL_LIMIT, "following the change takes longer than a whole run");
}

shacl_status note_firings(const monitor *monitor, uint32_t position, uint64_t started, uint64_t solutions) {
  const run *run = &monitor->run;
  if (!task_stats(run->task)) return SHACL_OK;
  return record_rule(run, monitor->rules->all[position].rule,
                     (stats_entry){.nanoseconds = stats_clock(run->task) - started, .seen = solutions});
}

shacl_status doom(monitor *monitor, triple fact) {
  standing standing = 0;
  TRY(fact_find(&monitor->facts, fact, &standing));
  if (standing == 0 || is_firm(standing)) return SHACL_OK;
  return triple_set_add(monitor_heap(monitor), &monitor->rules->doomed, fact);
}

shacl_status derive(monitor *monitor, output derived, standing memos) {
  standing before = 0;
  TRY(fact_find(&monitor->facts, derived.made, &before));
  if (before != 0 && memos == 0)
    return before < ONE_MEMO ? SHACL_OK : defaults_note_repeat(monitor, derived.made);
  TRY(learn_writing(monitor, derived.author, derived.made));
  if (before == 0) TRY(triple_set_add(monitor_heap(monitor), &monitor->rules->fresh, derived.made));
  if (before == 0 && task_stats(monitor->run.task))
    TRY(record_rule(&monitor->run, monitor->rules->all[derived.author].rule, (stats_entry){.made = 1}));
  const standing cyclic = monitor->rules->all[derived.author].is_cyclic ? IN_CYCLIC_MEMO : 0;
  return fact_set(&monitor->facts, derived.made, (before | PRESENT | cyclic) + memos);
}

static shacl_status derive_made(follower *follower) {
  for (size_t i = 0; i < follower->made.count; ++i)
    TRY(derive(follower->monitor, follower->made.items[i], 0));
  follower->made.count = 0;
  return SHACL_OK;
}

static shacl_status forget_in_cyclic_rules(monitor *monitor, round_of_triples round) {
  for (size_t i = round.first; i < round.triples->count; ++i)
    TRY(readers_tell(monitor, triple_set_at(round.triples, i), DOOMED));
  for (uint32_t i = 0; (i = first_awake(monitor, i)) != NOT_FOUND; ++i) {
    if (monitor->rules->all[i].is_cyclic) TRY(rule_forget_doubted(monitor, i));
  }
  return SHACL_OK;
}

static shacl_status doom_consequences(follower *follower) {
  monitor *monitor = follower->monitor;
  rule_set *rules = monitor->rules;
  while (rules->doomed_done < rules->doomed.count) {
    const round_of_triples round = {&rules->doomed, rules->doomed_done};
    rules->doomed_done = rules->doomed.count;
    TRY(fire_on_round(monitor, round, &follower->made));
    if (rules->has_cyclic) TRY(forget_in_cyclic_rules(monitor, round));
    for (size_t i = 0; i < follower->made.count; ++i) TRY(doom(monitor, follower->made.items[i].made));
    follower->made.count = 0;
  }
  return SHACL_OK;
}

/* A triple that is still in a memo stays: nothing that was doomed led to that entry. */
static shacl_status delete_and_rederive(follower *follower) {
  monitor *monitor = follower->monitor;
  rule_set *rules = monitor->rules;
  TRY(doom_consequences(follower));
  follower->lost.count = 0;
  for (size_t i = 0; i < rules->doomed.count; ++i) {
    const triple fact = triple_set_at(&rules->doomed, i);
    standing standing = 0;
    TRY(fact_find(&monitor->facts, fact, &standing));
    if (standing != PRESENT) continue;
    TRY(fact_set(&monitor->facts, fact, 0));
    if (monitor->rule_count > rules->replayed_count)
      TRY(VEC_PUSH(monitor_heap(monitor), &follower->lost, fact));
  }
  row_set_clear(&rules->doomed);
  rules->doomed_done = 0;
  TRY(rederive(monitor, &follower->lost, &follower->made));
  return derive_made(follower);
}

static shacl_status follow_fresh(follower *follower) {
  rule_set *rules = follower->monitor->rules;
  while (rules->fresh.count > 0) {
    for (size_t i = 0; i < rules->fresh.count; ++i) {
      const triple fact = triple_set_at(&rules->fresh, i);
      if (fact.predicate == RDFS_SUB_CLASS_OF) TRY(learn_superclasses(follower->monitor, fact));
    }
    TRY(fire_on_round(follower->monitor, (round_of_triples){&rules->fresh}, &follower->made));
    row_set_clear(&rules->fresh);
    TRY(derive_made(follower));
  }
  return SHACL_OK;
}

static shacl_status tell_readers(void *monitor, triple fact, standing before, standing after) {
  return (before ^ after) & (PRESENT | STATED) ? readers_tell(monitor, fact, CHANGED) : SHACL_OK;
}

/* A triple that replaying took away comes back to be doomed, as the other rules have yet to see it go. */
static shacl_status start_from(void *context, triple fact, standing before, standing after) {
  monitor *monitor = context;
  const bool is_replayed = watch_list_covers(&monitor->rules->replayed_topics, fact);
  if (!(before & ASSERTED) != !(after & ASSERTED)) TRY(readers_tell(monitor, fact, EDITED));
  if (before == 0 && (after & ASSERTED || is_replayed))
    return triple_set_add(monitor_heap(monitor), &monitor->rules->fresh, fact);
  if (after == 0) TRY(fact_set(&monitor->facts, fact, PRESENT));
  const bool has_lost_reason = after == 0 || (!is_replayed && (before == 0 || before & ASSERTED));
  return has_lost_reason ? doom(monitor, fact) : SHACL_OK;
}

static shacl_status follow(follower *follower) {
  monitor *monitor = follower->monitor;
  rule_set *rules = monitor->rules;
  TRY(journal_visit_net(&monitor->facts, follower->told, start_from, monitor));
  for (;;) {
    if (rules->doomed.count > 0) TRY(delete_and_rederive(follower));
    TRY(follow_fresh(follower));
    TRY(journal_visit_net(&monitor->facts, follower->told, tell_readers, monitor));
    follower->told = journal_save(&monitor->facts);
    const uint32_t next = first_awake(monitor, 0);
    if (next == NOT_FOUND) return SHACL_OK;
    TRY(rule_go_on(monitor, next));
    TRY(rule_catch_up(monitor, next));
  }
}

static shacl_status follow_within_budget(monitor *monitor) {
  enum { STEPS_PER_EDIT = 16 };
  follower follower = {monitor};
  monitor->rules->last_step = task_steps(monitor->run.task) + FREE_STEPS +
                              monitor->rules->steps_of_whole_run +
                              STEPS_PER_EDIT * monitor->facts.fact_journal.count;
  const shacl_status status = follow(&follower);
  VEC_FREE(&follower.made);
  VEC_FREE(&follower.lost);
  return status;
}

/* On the way, rules see graphs that no fresh run would, so only a fresh run can say that they fail. */
static bool deserves_fresh_run(const monitor *monitor, shacl_status status) {
  return monitor->rules->busy != NOT_FOUND && status != SHACL_OK && status != SHACL_NO_MEMORY &&
         status != SHACL_CANCELLED && status != SHACL_CALLBACK_ERROR;
}

static shacl_status start_again(monitor *monitor, journal_mark edited, uint32_t cause, const char *reason) {
  task *task = monitor->run.task;
  error_free(task->error);
  task->error = NULL;
  TRY(task_poll(task));
  journal_undo(&monitor->facts, edited);
  rules_leave(monitor);
  TRY(note_rerun(monitor, monitor->rules->all[cause].rule, NULL, reason));
  TRY(rules_run_afresh(monitor));
  return shapes_doubt_all(monitor);
}

static shacl_status maintain(monitor *monitor) {
  const journal_mark edited = journal_save(&monitor->facts);
  uint32_t changed = NOT_FOUND;
  monitor->rules->busy = NOT_FOUND;
  computed_targets_outdate(monitor, false);
  TRY(rules_judge(monitor, &changed)); /* in case the last transaction was undone */
  TRY(rules_replay(monitor));
  const shacl_status status = follow_within_budget(monitor);
  if (deserves_fresh_run(monitor, status))
    return start_again(monitor, edited, monitor->rules->busy,
                       "following the change cost more than a whole run");
  TRY(status);
  TRY(rules_judge(monitor, &changed));
  if (changed == NOT_FOUND) return SHACL_OK;
  return start_again(monitor, edited, changed, "the change altered which rules feed it");
}

shacl_status rules_follow_edits(monitor *monitor) {
  task *task = monitor->run.task;
  const facts *facts = &monitor->facts;
  const uint64_t started = stats_clock(task);
  task->phase = "inferring";
  TRY(maintain(monitor));
  if (facts->graph->size - facts->asserted_count > task->limits[SHACL_MAX_TRIPLES])
    return task_fail_limit(task, SHACL_MAX_TRIPLES);
  return stats_add(task, (stats_entry){STATS_PHASE, "follow the change", stats_clock(task) - started,
                                       .made = facts->fact_journal.count});
}
