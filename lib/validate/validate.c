#include "validate/validate.h"

#include "base/stats.h"
#include "validate/results/build.h"

shacl_report *report_new(const run *run) {
  task *task = run->task;
  shacl_report *report = HEAP_NEW(task->heap, shacl_report);
  if (!report) return NULL;
  *report = (shacl_report){.references = 1,
                           .store = store_retain(run->store),
                           .shapes = shapes_retain(run->shapes),
                           .shape_terms = &run->shapes->store->terms,
                           .prefixes = run->store->prefixes,
                           .arena.heap = task->heap,
                           .lent.lock = PTHREAD_MUTEX_INITIALIZER};
  return report;
}

shacl_report *report_retain(const shacl_report *report) {
  shacl_report *counted = (shacl_report *)report; /* the count is no part of the value */
  atomic_fetch_add(&counted->references, 1);
  return counted;
}

void report_release(shacl_report *report) {
  if (!report || atomic_fetch_sub(&report->references, 1) != 1) return;
  store *store = report->store;
  for (size_t i = 0; i < report->parts.count; ++i) report_release(report->parts.items[i].report);
  VEC_FREE(&report->parts);
  warning_list_free(&report->unchecked);
  shapes_release(report->shapes);
  heap_free(report->own_map);
  store_release(report->origin);
  VEC_FREE(&report->results);
  arena_free(&report->arena);
  lent_messages_free(&report->lent);
  heap_free(report);
  store_release(store);
}

static shacl_status record_shape(const run *run, const focus_group *group, stats_entry entry) {
  text name = {.heap = run->task->heap};
  shapes_spell_node(&name, run->shapes, group->shape->node);
  entry.name = text_string(&name);
  entry.seen = group->nodes->count;
  shacl_status status = text_status(&name);
  if (status == SHACL_OK) status = stats_add(run->task, entry);
  text_free(&name);
  return status;
}

shacl_status record_shapes(const run *run, const job_list *list) {
  for (size_t i = 0; task_stats(run->task) && i < list->jobs.count;) {
    const focus_group *group = list->jobs.items[i].group;
    const bool was_needed = list->jobs.items[i].terms;
    stats_entry entry = {STATS_SHAPE};
    for (; i < list->jobs.count && list->jobs.items[i].group == group; ++i) {
      entry.nanoseconds += list->jobs.items[i].nanoseconds;
      entry.made += list->jobs.items[i].found.count;
    }
    if (was_needed) TRY(record_shape(run, group, entry));
  }
  return SHACL_OK;
}

static shacl_status fill_report(run *run, const shacl_validate_options *options, shacl_report *report) {
  focus_plan plan = {0};
  job_list list = {run, options->flags, options->max_results > 0 ? options->max_results : UINT64_MAX};
  shacl_status status = focus_plan_make(run, options, &plan);
  if (status == SHACL_OK) status = job_list_run(&list, &plan);
  if (status == SHACL_OK && options->flags & SHACL_VALIDATE_REQUIRE_COMPLETE)
    status = run_require_complete(run);
  if (status == SHACL_OK) status = build_results(run, &list, report);
  if (status == SHACL_OK) status = record_shapes(run, &list);
  if (status == SHACL_OK) status = run_list_unchecked(run, &report->unchecked);
  report->focus_node_count = plan.pair_count;
  job_list_free(&list);
  focus_plan_free(&plan);
  return status;
}

shacl_status validate_run(run *run, const shacl_validate_options *options, shacl_report **out) {
  task *task = run->task;
  const uint64_t started = stats_clock(task);
  task->phase = "validating";
  task->done = task->total = 0;
  *out = NULL;
  shacl_report *report = report_new(run);
  if (!report) return SHACL_NO_MEMORY;
  /* Only now, so that what the rules infer does not depend on it. */
  if (shapes_follow_1_2(run->shapes)) run->allowed = allowed_levels(options->flags);
  report->allowed = run->allowed;
  shacl_status status = fill_report(run, options, report);
  if (status == SHACL_OK) {
    status = stats_add(task, (stats_entry){STATS_PHASE, "validate", stats_clock(task) - started,
                                           report->focus_node_count, report->results.count});
  }
  if (status != SHACL_OK) {
    report_release(report);
    return status;
  }
  report->map = report->own_map = run->map;
  run->map = NULL;
  *out = report;
  return SHACL_OK;
}
