/* --check-shapes and --metashacl. */
#include "console.h"
#include "job.h"

#include <stdio.h>

typedef struct {
  size_t errors, warnings;
} tally;

static bool count_is_error(tally *tally, const shacl_error *problem) {
  const bool is_error = shacl_error_status(problem) != SHACL_OK;
  ++*(is_error ? &tally->errors : &tally->warnings);
  return is_error;
}

static void list_problem(void *tally, const shacl_error *problem) {
  console_end_progress();
  (void)printf("%s: %s\n", count_is_error(tally, problem) ? "error" : "warning", shacl_error_text(problem));
}

static void list_note(void *unused, const shacl_error *note) {
  (void)unused;
  console_end_progress();
  (void)printf("note: %s\n", shacl_error_text(note));
}

static void announce_problem(void *tally, const shacl_error *problem) {
  if (count_is_error(tally, problem)) {
    print_failure(shacl_error_status(problem), problem);
  } else {
    print_warning(shacl_error_text(problem));
  }
}

/* Compiling names what it leaves out. */
static void announce_if_no_fault(void *tally, const shacl_error *problem) {
  if (!count_is_error(tally, problem)) print_warning(shacl_error_text(problem));
}

static bool visit_problems(job *job, shacl_problem_fn *visit, tally *tally) {
  const shacl_compile_options options = compile_options(job);
  const shacl_graph *data = shacl_graph_size(job->data) > 0 ? job->data : NULL;
  return job_check(job, shacl_shapes_check(job->shapes_graph, data, &options, visit, tally, &job->error));
}

static bool list_version_differences(job *job) {
  const shacl_compile_options options = compile_options(job);
  return job_check(job,
                   shacl_shapes_compare_versions(job->shapes_graph, &options, list_note, NULL, &job->error));
}

bool list_problems(job *job) {
  tally tally = {0};
  if (!visit_problems(job, list_problem, &tally) || !list_version_differences(job)) return false;
  console_end_progress();
  (void)printf("The shapes are %s: %zu error%s, %zu warning%s.\n",
               tally.errors ? "ill-formed" : "well-formed", tally.errors, tally.errors == 1 ? "" : "s",
               tally.warnings, tally.warnings == 1 ? "" : "s");
  if (tally.warnings > 0 && !job->request->allow_warnings) job->verdict = EXIT_DOES_NOT_CONFORM;
  if (tally.errors > 0) job->verdict = EXIT_BAD_INPUT;
  return flush_standard_output();
}

bool warn_of_problems(job *job) {
  tally tally = {0};
  if (job->request->skip_ill_formed) return visit_problems(job, announce_if_no_fault, &tally);
  return visit_problems(job, announce_problem, &tally) && tally.errors == 0;
}
