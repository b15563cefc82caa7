#include "monitor/transaction.h"

#include "api/call.h"

#include <stdlib.h>

static shacl_status start(task *task, const shacl_shapes *shapes, const shacl_graph *data,
                          const shacl_monitor_options *options, shacl_monitor **out) {
  shacl_monitor_options ours;
  TRY(call_begin(task, options, &ours, sizeof ours));
  REQUIRE(task, out);
  REQUIRE(task, shapes);
  REQUIRE(task, data);
  if (ours.flags & SHACL_VALIDATE_TYPE_LITERALS)
    return task_fail(task, SHACL_UNSUPPORTED, "a monitor cannot give plain strings their datatypes");
  TRY(call_check_flags(task, ours.flags,
                       SHACL_VALIDATE_NO_RULES | SHACL_VALIDATE_ALLOW_INFOS | SHACL_VALIDATE_ALLOW_WARNINGS |
                           SHACL_VALIDATE_EXPLAIN | SHACL_VALIDATE_REQUIRE_COMPLETE));
  return monitor_new(task, shapes, data->store, ours.flags, out);
}

shacl_status shacl_monitor_new(const shacl_shapes *shapes, const shacl_graph *data,
                               const shacl_monitor_options *options, shacl_monitor **out,
                               shacl_error **error) {
  task task;
  if (out) *out = NULL;
  const shacl_status status = task_finish(&task, start(&task, shapes, data, options, out), error);
  if (status != SHACL_OK && out) {
    monitor_free(*out);
    *out = NULL;
  }
  return status;
}

void shacl_monitor_free(shacl_monitor *monitor) {
  monitor_free(monitor);
}

static shacl_status require_idle(task *task, const shacl_monitor *monitor) {
  REQUIRE(task, monitor);
  return monitor->run.task
             ? task_fail(task, SHACL_BAD_ARGUMENT, "the monitor is in the middle of another call")
             : SHACL_OK;
}

static shacl_status carry_out(task *task, shacl_monitor *monitor, request *request, bool has_input,
                              const shacl_apply_options *options, shacl_change **out) {
  shacl_apply_options ours;
  TRY(call_begin(task, options, &ours, sizeof ours));
  TRY(require_idle(task, monitor));
  if (!has_input)
    return task_fail(task, SHACL_BAD_ARGUMENT, "the argument `%s` is NULL",
                     request->count > 0 ? "edits" : "data");
  TRY(call_check_flags(task, ours.flags, SHACL_APPLY_DRY_RUN | SHACL_APPLY_NO_NEW_VIOLATIONS));
  request->flags = ours.flags;
  if (out && !(*out = calloc(1, sizeof **out))) return SHACL_NO_MEMORY;
  return monitor_apply(task, monitor, request, out ? *out : NULL);
}

static shacl_status apply(shacl_monitor *monitor, request request, bool has_input,
                          const shacl_apply_options *options, shacl_change **out, shacl_error **error) {
  task task;
  if (out) *out = NULL;
  const shacl_status status =
      task_finish(&task, carry_out(&task, monitor, &request, has_input, options, out), error);
  if (status != SHACL_OK && out) {
    shacl_change_free(*out);
    *out = NULL;
  }
  return status;
}

shacl_status shacl_monitor_apply(shacl_monitor *monitor, const shacl_edit *edits, size_t count,
                                 const shacl_apply_options *options, shacl_change **out,
                                 shacl_error **error) {
  return apply(monitor, (request){edits, count}, edits || count == 0, options, out, error);
}

shacl_status shacl_monitor_replace(shacl_monitor *monitor, const shacl_graph *data,
                                   const shacl_apply_options *options, shacl_change **out,
                                   shacl_error **error) {
  return apply(monitor, (request){.data = data ? data->store : NULL}, data != NULL, options, out, error);
}

bool shacl_monitor_conforms(const shacl_monitor *monitor) {
  return monitor && monitor->state.failing_count == 0;
}

shacl_status shacl_monitor_report(shacl_monitor *monitor, const shacl_monitor_options *options,
                                  shacl_report **out, shacl_error **error) {
  task task;
  run run = {0};
  shacl_monitor_options ours;
  if (out) *out = NULL;
  shacl_status status = call_begin(&task, options, &ours, sizeof ours);
  if (status == SHACL_OK) status = require_idle(&task, monitor);
  if (status == SHACL_OK && !out) status = task_fail(&task, SHACL_BAD_ARGUMENT, "the argument `out` is NULL");
  if (status == SHACL_OK) {
    monitor->run.task = &task;
    status = monitor_report(monitor, &task, &run, out);
    monitor->run.task = NULL;
  }
  status = task_finish(&task, status, error);
  run_end(&run);
  return status;
}

size_t shacl_monitor_memory(const shacl_monitor *monitor) {
  if (!monitor) return 0;
  const origin *origin = &monitor->state.origin;
  return store_memory(monitor->run.store) + store_memory(origin->shape_terms) +
         (origin->store != monitor->run.store->base ? store_memory(origin->store) : 0) +
         (monitor->dataset ? atomic_load(&monitor->dataset->heap.used) : 0);
}

void shacl_change_free(shacl_change *change) {
  for (size_t i = 0; change && i < COUNT_OF(change->results); ++i) {
    report_release(change->results[i]);
    store_release(change->inferred[i].store);
  }
  free(change);
}

bool shacl_change_applied(const shacl_change *change) {
  return change && change->is_applied;
}

bool shacl_change_conforms(const shacl_change *change) {
  return change && change->conforms;
}

const shacl_report *shacl_change_added(const shacl_change *change) {
  return change ? change->results[CAME] : NULL;
}

const shacl_report *shacl_change_removed(const shacl_change *change) {
  return change ? change->results[WENT] : NULL;
}

const shacl_graph *shacl_change_inferred_added(const shacl_change *change) {
  return change ? &change->inferred[CAME] : NULL;
}

const shacl_graph *shacl_change_inferred_removed(const shacl_change *change) {
  return change ? &change->inferred[WENT] : NULL;
}
