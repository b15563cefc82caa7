/* A monitor's whole state as an ordinary report. It gets a copy of the triples. Its results are worded anew,
 * by checking just the nodes that have any, as a message may name triples outside a footprint. */
#include "infer/hints.h"
#include "infer/infer.h"
#include "monitor/data.h"
#include "rdf/store/import.h"
#include "validate/data_warnings.h"
#include "validate/unchecked_queries.h"

static shacl_status copy_inferred(const monitor *monitor, run *run) {
  triple_cursor cursor;
  TRY(store_begin_source(run->store, SOURCE_RULES, NULL, NULL));
  if (monitor->facts.asserted_count == monitor->facts.graph->size) return SHACL_OK;
  TRY(graph_match_in(monitor->facts.graph, (triple){0}, ALL_TIME, &cursor));
  for (triple fact; cursor_next(&cursor, &fact);) {
    if (!is_inferred(standing_at(&cursor))) continue;
    TRY(task_tick(run->task));
    TRY(store_import_triple(run->store, &monitor->run.store->terms, fact));
  }
  return SHACL_OK;
}

static shacl_status list_suspects(const monitor *monitor, run *run, id_set *out) {
  for (size_t i = 0; i < run->shapes->shapes.count; ++i) {
    const id_set *nodes = &monitor->shapes[i].findings.keys;
    for (size_t k = 0; k < nodes->count; ++k) {
      term node = NO_TERM;
      TRY(dictionary_import(&run->store->terms, &monitor->run.store->terms, nodes->items[k], &node));
      TRY(id_set_add(run->task->heap, out, node));
    }
  }
  run->suspects = out;
  return SHACL_OK;
}

static shacl_status begin(const monitor *monitor, task *task, run *run) {
  store *data = NULL;
  shacl_status status = snapshot_data(monitor, task, &data);
  if (status == SHACL_OK) status = run_begin_like(run, task, &monitor->run, data);
  store_release(data);
  run->now = monitor->state.now;
  run->explains = monitor->flags & SHACL_VALIDATE_EXPLAIN;
  return status;
}

/* The monitor keeps neither proofs nor the warnings of single rules and nodes. Those take a fresh run. */
static shacl_status validate(const monitor *monitor, run *run, id_set *suspects, shacl_report **out) {
  const shacl_validate_options options = {.flags = monitor->flags};
  const bool is_fresh = monitor->state.went_unchecked || (run->explains && monitor->rule_count > 0);
  TRY(warn_of_data(run));
  if (monitor->flags & SHACL_VALIDATE_NO_RULES) {
    TRY(warn_of_skipped_entailment(run));
  } else {
    TRY(is_fresh || monitor->rule_count == 0 ? infer_run(run) : copy_inferred(monitor, run));
  }
  if (!is_fresh) TRY(list_suspects(monitor, run, suspects));
  TRY(run_unchecked_queries(run));
  TRY(validate_run(run, &options, out));
  return add_hints(run, &options, *out);
}

shacl_status monitor_report(const monitor *monitor, task *task, run *run, shacl_report **out) {
  id_set suspects = {0};
  TRY(begin(monitor, task, run));
  const shacl_status status = validate(monitor, run, &suspects, out);
  run->suspects = NULL;
  id_set_free(&suspects);
  if (status != SHACL_OK) {
    report_release(*out);
    *out = NULL;
  }
  return status;
}

shacl_status monitor_require_complete(const monitor *monitor) {
  if (!(monitor->flags & SHACL_VALIDATE_REQUIRE_COMPLETE)) return SHACL_OK;
  task *outer = monitor->run.task;
  task task;
  run run = {0};
  shacl_report *report = NULL;
  task_start(&task, outer->context);
  task.on_warning = NULL;
  task.deadline = outer->deadline;
  const shacl_status status =
      task_finish(&task, monitor_report(monitor, &task, &run, &report), &outer->error);
  report_release(report);
  run_end(&run);
  return status;
}
