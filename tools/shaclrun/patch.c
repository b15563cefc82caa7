/* --patch. Each transaction gets exactly one line, whatever becomes of it. */
#include "console.h"
#include "interrupt.h"
#include "job.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static const char *name_of(const char *path) {
  return is_standard_stream(path) ? "<stdin>" : path;
}

/* Like job_check, but the run goes on, and only its status remembers. */
static void note_failure(job *job, shacl_status status, const shacl_error *error) {
  print_failure_of(name_of(job->request->patch), status, error);
  if (exit_status_of(status) > job->verdict) job->verdict = exit_status_of(status);
}

/* The answer is written without the context, whose time may have run out. */
static bool answer_next(job *job, shacl_patch *patch, uint64_t number, bool *has_ended) {
  shacl_transaction transaction;
  shacl_change *change = NULL;
  shacl_error *error = NULL;
  shacl_status status = shacl_patch_read(patch, &transaction, &error);
  shacl_context_start_clock(job->context);
  *has_ended = status == SHACL_OK && transaction.kind == SHACL_PATCH_END;
  if (*has_ended) return true;
  if (transaction.kind == SHACL_PATCH_COMMIT) {
    const shacl_apply_options options = {.size = sizeof options, .context = job->context};
    status = shacl_monitor_apply(job->monitor, transaction.edits, transaction.edit_count, &options, &change,
                                 &error);
  }
  bool is_answered = status != SHACL_CANCELLED;
  if (is_answered) {
    const shacl_patch_answer answer = {number, shacl_monitor_conforms(job->monitor), change, error};
    if (status != SHACL_OK) note_failure(job, status, error);
    is_answered = job_check(job, shacl_patch_write_answer(&answer, job->output, NULL, &job->error));
  }
  shacl_change_free(change);
  shacl_error_free(error);
  return is_answered && !was_interrupted();
}

static bool answer_all(job *job, int descriptor) {
  const shacl_patch_options options = {.size = sizeof options,
                                       .context = job->context,
                                       .name = name_of(job->request->patch),
                                       .prefixes = job->data};
  shacl_patch *patch = NULL;
  bool succeeded = job_check(job, shacl_patch_new(descriptor, &options, &patch, &job->error));
  console_end_progress();
  bool has_ended = false;
  for (uint64_t number = 1; succeeded && !has_ended; ++number)
    succeeded = answer_next(job, patch, number, &has_ended);
  shacl_patch_free(patch);
  return succeeded;
}

static bool conclude(job *job) {
  if (job->verdict == EXIT_CONFORMS && !shacl_monitor_conforms(job->monitor))
    job->verdict = EXIT_DOES_NOT_CONFORM;
  if (!job->baseline && !job->request->inferred) return true;
  return report_monitor(job) && apply_baseline(job) &&
         job_check(job, shacl_report_validated_graph(job->report, &job->inferred)) && write_inferred(job);
}

/* It is opened first, to fail early. O_NONBLOCK keeps that from waiting for the writer of a named pipe. */
bool apply_patch(job *job) {
  const char *path = job->request->patch;
  const bool is_standard = is_standard_stream(path);
  if (is_standard && !claim_standard_input(job)) return false;
  const int descriptor =
      is_standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  if (descriptor < 0) return fail("%s: cannot read the patch: %s", path, strerror(errno));
  const bool succeeded = load_baseline(job) && load_inputs(job) && compile(job) && start_monitor(job) &&
                         answer_all(job, descriptor) && conclude(job);
  if (!is_standard) (void)close(descriptor);
  return succeeded;
}
