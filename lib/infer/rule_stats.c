/* The figures of a fixpoint, for shacl_stats. */
#include "base/stats.h"
#include "infer/fixpoint.h"

static shacl_status report_rule(const fixpoint *fixpoint, const rule_state *state) {
  text name = {.heap = fixpoint->task->heap};
  rule_spell(&name, fixpoint->run->shapes, state->rule);
  shacl_status status = text_status(&name);
  if (status == SHACL_OK) {
    status = stats_add(fixpoint->task, (stats_entry){STATS_RULE, text_string(&name), state->nanoseconds,
                                                     state->solutions, state->added, state->plans.bytes});
  }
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
    if (state->seen != 0 || state->has_run || state == fixpoint->busy) TRY(report_rule(fixpoint, state));
  }
  return SHACL_OK;
}
