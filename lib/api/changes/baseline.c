#include "api/call.h"
#include "report/validation/write.h"

/* Takes either a path or a report. */
static shacl_status read_baseline(task *task, const char *path, const shacl_report *report,
                                  shacl_baseline **out) {
  REQUIRE(task, out);
  if (!path && !report) return task_fail(task, SHACL_BAD_ARGUMENT, "the first argument is NULL");
  *out = baseline_new(task);
  if (!*out) return SHACL_NO_MEMORY;
  return path ? baseline_read_file(task, *out, path) : baseline_read_report(task, *out, report);
}

static shacl_status make_baseline(const char *path, const shacl_report *report,
                                  const shacl_baseline_options *options, shacl_baseline **out,
                                  shacl_error **error) {
  task task;
  shacl_baseline_options ours;
  if (out) *out = NULL;
  shacl_status status = call_begin(&task, options, &ours, sizeof ours);
  if (status == SHACL_OK) status = read_baseline(&task, path, report, out);
  status = task_finish(&task, status, error);
  if (status != SHACL_OK && out) {
    baseline_free(*out);
    *out = NULL;
  }
  return status;
}

shacl_status shacl_baseline_load_file(const char *path, const shacl_baseline_options *options,
                                      shacl_baseline **out, shacl_error **error) {
  return make_baseline(path, NULL, options, out, error);
}

shacl_status shacl_baseline_of_report(const shacl_report *report, const shacl_baseline_options *options,
                                      shacl_baseline **out, shacl_error **error) {
  return make_baseline(NULL, report, options, out, error);
}

void shacl_baseline_free(shacl_baseline *baseline) {
  baseline_free(baseline);
}

static shacl_status compare(task *task, const shacl_baseline *baseline, const shacl_report *report,
                            uint64_t max_results, shacl_comparison **out) {
  REQUIRE(task, out);
  REQUIRE(task, baseline);
  REQUIRE(task, report);
  return compare_with_baseline(task, baseline, report, max_results, out);
}

shacl_status shacl_baseline_compare(const shacl_baseline *baseline, const shacl_report *report,
                                    const shacl_compare_options *options, shacl_comparison **out,
                                    shacl_error **error) {
  task task;
  shacl_compare_options ours;
  if (out) *out = NULL;
  shacl_status status = call_begin(&task, options, &ours, sizeof ours);
  if (status == SHACL_OK) status = compare(&task, baseline, report, ours.max_results, out);
  status = task_finish(&task, status, error);
  if (status != SHACL_OK && out) {
    comparison_free(*out);
    *out = NULL;
  }
  return status;
}

void shacl_comparison_free(shacl_comparison *comparison) {
  comparison_free(comparison);
}

bool shacl_comparison_passes(const shacl_comparison *comparison) {
  return comparison && comparison->passes;
}

bool shacl_comparison_is_new(const shacl_comparison *comparison, size_t index) {
  return comparison && index < comparison->report->results.count && !result_is_known(comparison, index);
}

size_t shacl_comparison_new_count(const shacl_comparison *comparison) {
  return comparison ? comparison->new_count : 0;
}

size_t shacl_comparison_fixed_count(const shacl_comparison *comparison) {
  return comparison ? comparison->fixed.count : 0;
}
