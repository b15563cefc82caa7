#include "report/baseline/comparison.h"

#include <stdlib.h>

void comparison_free(shacl_comparison *comparison) {
  if (!comparison) return;
  report_release(comparison->report);
  report_release(comparison->earlier);
  heap_free(comparison->standings);
  VEC_FREE(&comparison->fixed);
  free(comparison);
}

/* A result is not fixed merely because its input was left out of the run, or could not be read. */
static shacl_status list_fixed(task *task, shacl_comparison *comparison, const shacl_baseline *baseline,
                               const bool *is_taken) {
  const shacl_report *report = comparison->report;
  row_set covered = {0};
  shacl_status status = SHACL_OK;
  for (size_t i = 0; status == SHACL_OK && i < report->parts.count; ++i) {
    const report_part part = report->parts.items[i];
    comparison->passes &= part.report != NULL;
    if (part.report) status = hash_set_add(task->heap, &covered, hash_of_part(span_of(part.name)), NULL);
  }
  for (uint32_t i = 0; status == SHACL_OK && i < baseline->keys.count; ++i) {
    const uint64_t part = baseline->keys.items[i].part;
    if (!is_taken[i] && (report->parts.count == 0 || part == 0 || hash_set_has(&covered, part)))
      status = VEC_PUSH(task->heap, &comparison->fixed, i);
  }
  row_set_free(&covered);
  return status;
}

/* Where there is no room for all, the results that fail the comparison stay, and then the other new ones. */
static void count_and_choose(shacl_comparison *comparison, uint64_t room) {
  enum { NEW_AND_FAILING, NEW, KNOWN, RANKS };
  const shacl_report *report = comparison->report;
  for (int rank = 0; rank < RANKS; ++rank) {
    for (size_t i = 0; i < report->results.count; ++i) {
      result_standing *standing = &comparison->standings[i];
      const bool fails = result_fails(&report->results.items[i]);
      if (rank != (standing->is_known ? KNOWN : fails ? NEW_AND_FAILING : NEW)) continue;
      comparison->passes &= rank != NEW_AND_FAILING;
      comparison->new_count += rank != KNOWN;
      standing->is_left_out = room == 0;
      if (room > 0) --room;
      *(rank == KNOWN ? &comparison->known_left_out : &comparison->new_left_out) += standing->is_left_out;
    }
  }
}

static shacl_status pair_up(task *task, shacl_comparison *comparison, const shacl_baseline *baseline,
                            const shacl_baseline *later) {
  bool *is_taken = heap_zeroed(task->heap, baseline->keys.count, sizeof *is_taken);
  comparison->standings = heap_zeroed(task->heap, later->keys.count, sizeof *comparison->standings);
  shacl_status status = is_taken && comparison->standings ? SHACL_OK : SHACL_NO_MEMORY;
  if (status == SHACL_OK) status = match_results(task, baseline, later, is_taken, comparison->standings);
  if (status == SHACL_OK) status = list_fixed(task, comparison, baseline, is_taken);
  heap_free(is_taken);
  return status;
}

shacl_status compare_with_baseline(task *task, const shacl_baseline *baseline, const shacl_report *report,
                                   uint64_t most_results, shacl_comparison **out) {
  if (report->truncated)
    return task_fail(task, SHACL_BAD_ARGUMENT, "a truncated report cannot be compared with a baseline");
  shacl_comparison *comparison = *out = calloc(1, sizeof *comparison);
  if (!comparison) return SHACL_NO_MEMORY;
  comparison->report = report_retain(report);
  comparison->earlier = baseline->report ? report_retain(baseline->report) : NULL;
  comparison->passes = true;
  shacl_baseline *later = baseline_new(task);
  shacl_status status =
      later ? task_settle(task, baseline_read_report(task, later, report)) : SHACL_NO_MEMORY;
  task_use_heap(task, &comparison->heap, 0);
  if (status == SHACL_OK) status = pair_up(task, comparison, baseline, later);
  if (status == SHACL_OK) count_and_choose(comparison, most_results > 0 ? most_results : UINT64_MAX);
  baseline_free(later);
  return status;
}
