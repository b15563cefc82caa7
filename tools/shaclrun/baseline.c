/* --baseline. */
#include "job.h"

bool load_baseline(job *job) {
  const char *path = job->request->baseline;
  if (!path) return true;
  if (is_standard_stream(path) && !claim_standard_input(job)) return false;
  const shacl_baseline_options options = {.size = sizeof options, .context = job->context};
  return job_check(job, shacl_baseline_load_file(is_standard_stream(path) ? "/dev/stdin" : path, &options,
                                                 &job->baseline, &job->error));
}

bool apply_baseline(job *job) {
  if (!job->baseline) return true;
  const shacl_compare_options options = {
      .size = sizeof options, .context = job->context, .max_results = most_results(job->request)};
  shacl_comparison_free(job->comparison);
  if (!job_check(job,
                 shacl_baseline_compare(job->baseline, job->report, &options, &job->comparison, &job->error)))
    return false;
  if (job->verdict == EXIT_DOES_NOT_CONFORM && shacl_comparison_passes(job->comparison))
    job->verdict = EXIT_CONFORMS;
  return true;
}
