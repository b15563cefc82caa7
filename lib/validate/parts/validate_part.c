/* The report of one part, or of a whole run: the focus nodes that have results are then validated once more,
 * together, and the others are only counted. */
#include "validate/data_warnings.h"
#include "validate/focus_nodes.h"
#include "validate/parts/part.h"
#include "validate/unchecked_queries.h"
#include "validate/validate.h"

static uint64_t passed_elsewhere(const part *part, const shacl_summary *summary, size_t unit) {
  const bool is_counted =
      summary && unit < summary->unit_count && part->units.all.items[unit].kind == UNIT_SHAPE;
  return is_counted ? summary->passed[unit] : 0;
}

static shacl_status list_pairs(part *part, const shacl_summary *summary, focus_plan *plan) {
  run *run = &part->run;
  for (size_t i = 0; i < part->units.all.count; ++i) {
    const shape *shape = part->units.all.items[i].shape;
    plan->pair_count += part->focus[i].count + passed_elsewhere(part, summary, i);
    if (part->focus[i].count == 0) continue;
    if (shape->unused) TRY(shapes_admit_unused(run->task, run->shapes, shape));
    TRY(VEC_PUSH(run->task->heap, &plan->groups, (focus_group){shape, &part->focus[i]}));
  }
  return SHACL_OK;
}

static bool was_said(const warning_list *said, const char *message) {
  for (size_t i = 0; i < said->all.count; ++i) {
    if (strcmp(said->all.items[i]->message, message) == 0) return true;
  }
  return false;
}

static shacl_status repeat_warning(task *task, shacl_unchecked given) {
  if (given.message && was_said(&task->warnings, given.message)) return task_tick(task);
  for (unchecked_kind kind = NOT_UNCHECKED + 1; given.kind && given.message && kind < UNCHECKED_KINDS;
       ++kind) {
    if (strcmp(unchecked_words_of(kind)->name, given.kind) == 0)
      return task_warn_about(task, (warning_info){kind}, NOWHERE, "%s", given.message);
  }
  return task_fail(task, SHACL_BAD_ARGUMENT,
                   "what went unchecked needs a message, and a kind that reports have");
}

static shacl_status warn_of_whole_run(run *run, uint64_t flags, uint64_t pair_count) {
  TRY(warn_of_data(run));
  if (flags & SHACL_VALIDATE_NO_RULES) TRY(warn_of_skipped_entailment(run));
  TRY(run_unchecked_queries(run));
  return focus_plan_warn(run, pair_count);
}

/* The warnings come last, as this call may have given some of them itself. */
static shacl_status add_summary(const part *part, const shacl_summary *summary, uint64_t flags,
                                shacl_report *report) {
  task *task = part->run.task;
  const size_t said = task->warnings.all.count;
  for (size_t i = 0; i < summary->unchecked_count; ++i) TRY(repeat_warning(task, summary->unchecked[i]));
  if (flags & SHACL_VALIDATE_REQUIRE_COMPLETE) TRY(run_require_complete(&part->run));
  TRY(warning_list_add_unchecked(task->heap, &report->unchecked, &task->warnings, said));
  for (size_t i = 0; !report->truncated && i < part->units.all.count; ++i) {
    if (part->focus[i].count == 0 && passed_elsewhere(part, summary, i) > 0)
      TRY(ARENA_PUSH(&report->arena, &report->passed, part->units.all.items[i].shape));
  }
  return SHACL_OK;
}

shacl_status part_validate(part *part, const shacl_summary *summary, const shacl_validate_options *options,
                           shacl_report **out) {
  focus_plan plan = {0};
  shacl_status status = list_pairs(part, summary, &plan);
  if (status == SHACL_OK && summary) status = warn_of_whole_run(&part->run, options->flags, plan.pair_count);
  part->run.given_pairs = &plan;
  if (status == SHACL_OK) status = validate_run(&part->run, options, out);
  part->run.given_pairs = NULL;
  focus_plan_free(&plan);
  return status == SHACL_OK && summary ? add_summary(part, summary, options->flags, *out) : status;
}
