/* The figures of a fixpoint, for shacl_stats. */
#include "infer/fixpoint.h"
#include "infer/infer.h"

shacl_status record_rule(const run *run, const rule *rule, stats_entry figures) {
  text name = {.heap = run->task->heap};
  rule_spell(&name, run->shapes, rule);
  figures.kind = STATS_RULE;
  figures.name = text_string(&name);
  shacl_status status = text_status(&name);
  if (status == SHACL_OK) status = stats_add(run->task, figures);
  text_free(&name);
  return status;
}

shacl_status report_rule_stats(const fixpoint *fixpoint, uint64_t started) {
  const task *task = fixpoint->task;
  if (!task_stats(task)) return SHACL_OK;
  stats_count(task, COUNTER_PASSES, fixpoint->pass);
  TRY(stats_add(task, (stats_entry){STATS_PHASE, "infer", stats_clock(task) - started,
                                    .made = fixpoint->graph->size - fixpoint->size_at_start}));
  for (size_t i = 0; i < fixpoint->rule_count; ++i) {
    const rule_state *state = &fixpoint->rules[i];
    if (state->seen == 0 && !state->has_run && state != fixpoint->busy) continue;
    TRY(record_rule(
        fixpoint->run, state->rule,
        (stats_entry){
            .nanoseconds = state->nanoseconds, state->solutions, state->added, state->plans.bytes}));
  }
  return SHACL_OK;
}
