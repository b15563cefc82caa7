#include "api/call.h"
#include "io/patch/reader.h"
#include "report/patch_answer.h"

static shacl_status new_patch(task *task, int descriptor, const shacl_patch_options *options,
                              shacl_patch **out) {
  REQUIRE(task, out);
  if (descriptor < 0) return task_fail(task, SHACL_BAD_ARGUMENT, "the descriptor is negative");
  return patch_new(options->context, descriptor, options->name,
                   options->prefixes ? &options->prefixes->store->prefixes : NULL, out);
}

shacl_status shacl_patch_new(int descriptor, const shacl_patch_options *options, shacl_patch **out,
                             shacl_error **error) {
  task task;
  shacl_patch_options ours;
  if (out) *out = NULL;
  shacl_status status = call_begin(&task, options, &ours, sizeof ours);
  if (status == SHACL_OK) status = new_patch(&task, descriptor, &ours, out);
  return task_finish(&task, status, error);
}

void shacl_patch_free(shacl_patch *patch) {
  patch_free(patch);
}

shacl_status shacl_patch_read(shacl_patch *patch, shacl_transaction *out, shacl_error **error) {
  if (patch && out) return task_finish(&patch->task, patch_read(patch, out), error);
  task task;
  task_start(&task, NULL);
  return task_finish(
      &task, task_fail(&task, SHACL_BAD_ARGUMENT, "the argument `%s` is NULL", patch ? "out" : "patch"),
      error);
}

static shacl_status write_answer(task *task, const shacl_patch_answer *answer, shacl_sink *sink,
                                 const shacl_write_options *options) {
  REQUIRE(task, answer);
  REQUIRE(task, sink);
  TRY(call_check_flags(task, options->flags, 0));
  if (options->format && strcmp(options->format, "json") != 0)
    return task_fail(task, SHACL_BAD_ARGUMENT, "an answer cannot be written as \"%s\"", options->format);
  patch_answer ours = {answer->number, .conforms = answer->conforms, .error = answer->error};
  if (answer->change) {
    ours.is_committed = shacl_change_applied(answer->change);
    ours.added = shacl_change_added(answer->change);
    ours.removed = shacl_change_removed(answer->change);
    ours.inferred_added = shacl_change_inferred_added(answer->change)->store;
    ours.inferred_removed = shacl_change_inferred_removed(answer->change)->store;
  }
  return sink_end_write(task, sink, write_patch_answer(task, &ours, sink));
}

shacl_status shacl_patch_write_answer(const shacl_patch_answer *answer, shacl_sink *sink,
                                      const shacl_write_options *options, shacl_error **error) {
  task task;
  shacl_write_options ours;
  shacl_status status = call_begin(&task, options, &ours, sizeof ours);
  if (status == SHACL_OK) status = write_answer(&task, answer, sink, &ours);
  return task_finish(&task, status, error);
}
