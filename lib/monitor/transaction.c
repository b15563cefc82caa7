/* One call that changes a monitor: all of it takes effect, or none. */
#include "monitor/transaction.h"

#include "monitor/data.h"
#include "monitor/findings.h"
#include "monitor/rules/rules.h"

static shacl_status change_data(monitor *monitor, const request *request) {
  monitor_state *state = &monitor->state;
  if (!request->data) {
    TRY(data_edit(monitor, request->edits, request->count));
    state->is_edited |= monitor->graphs_changed || monitor->facts.fact_journal.count > 0;
    return SHACL_OK;
  }
  const bool had_background = state->origin.has_background;
  if (monitor->run.shapes->reads_graphs_of_data &&
      request->data->named_graphs.count + monitor->run.store->named_graphs.count > 0)
    return task_fail(monitor->run.task, SHACL_UNSUPPORTED,
                     "graphs that were loaded under a name cannot be replaced; make a new monitor");
  state->origin = (origin){store_retain(request->data)};
  TRY(origin_open(monitor, &state->origin));
  TRY(data_load(monitor));
  return had_background != state->origin.has_background ? shapes_doubt_all(monitor) : SHACL_OK;
}

/* What is asserted of a node decides whether it belongs to the background. */
static shacl_status doubt_ends(void *context, triple fact, standing before, standing after) {
  monitor *monitor = context;
  if (((before ^ after) & OF_DATA) == 0) return SHACL_OK;
  TRY(shapes_doubt_node(monitor, fact.subject, false));
  return shapes_doubt_node(monitor, fact.object, false);
}

static shacl_status carry_out(monitor *monitor, const request *request, const origin *before,
                              shacl_change *change, bool *is_kept) {
  task *task = monitor->run.task;
  bool adds_violation = false;
  TRY(change_data(monitor, request));
  if (monitor->graphs_changed) close_named_graphs(monitor);
  TRY(open_named_graphs(monitor));
  TRY(rules_follow_edits(monitor));
  if (monitor->state.origin.has_background)
    TRY(journal_visit_net(&monitor->facts, (journal_mark){0}, doubt_ends, monitor));
  TRY(revalidate(monitor));
  monitor->state.went_unchecked |= warning_list_has_unchecked(&task->warnings, 0);
  TRY(monitor_require_complete(monitor));
  if (change || request->flags & SHACL_APPLY_NO_NEW_VIOLATIONS)
    TRY(change_describe(monitor, before, change, &adds_violation));
  *is_kept = !(request->flags & SHACL_APPLY_DRY_RUN) &&
             !(request->flags & SHACL_APPLY_NO_NEW_VIOLATIONS && adds_violation);
  if (change) change->conforms = monitor->state.failing_count == 0;
  return task_poll(task); /* a handler may have cancelled it */
}

shacl_status monitor_apply(task *task, monitor *monitor, const request *request, shacl_change *change) {
  monitor_state spare = monitor->state;
  const size_t lessons = rules_lesson_count(monitor);
  bool is_kept = false;
  monitor_enter(monitor, task);
  const shacl_status status = task_settle(task, carry_out(monitor, request, &spare.origin, change, &is_kept));
  is_kept &= status == SHACL_OK;
  if (change) change->is_applied = is_kept;
  if (!is_kept) {
    const monitor_state abandoned = monitor->state;
    journal_undo(&monitor->facts, (journal_mark){0});
    rules_forget_lessons(monitor, lessons);
    if (monitor->graphs_changed) close_named_graphs(monitor);
    monitor->state = spare;
    spare = abandoned;
  }
  if (spare.origin.shape_terms != monitor->state.origin.shape_terms) origin_close(&spare.origin);
  rules_end_transaction(monitor, is_kept);
  journal_close(&monitor->facts);
  monitor_leave(monitor);
  monitor_sweep(monitor);
  return status;
}
