#include "validate/validate.h"

#include "api/call.h"
#include "infer/hints.h"
#include "infer/infer.h"
#include "validate/constraints/host_call.h"
#include "validate/data_warnings.h"
#include "validate/type_literals.h"
#include "validate/unchecked_queries.h"

static shacl_status infer(task *task, run *run, const shacl_shapes *shapes, const shacl_graph *data,
                          uint64_t flags, shacl_graph **out) {
  REQUIRE(task, out);
  REQUIRE(task, shapes);
  REQUIRE(task, data);
  TRY(call_check_flags(task, flags,
                       SHACL_INFER_EXPLAIN | SHACL_INFER_TYPE_LITERALS | SHACL_INFER_REQUIRE_COMPLETE |
                           SHACL_INFER_SOURCE_RULES));
  TRY(run_begin(run, task, shapes, data->store));
  run->explains = flags & (SHACL_INFER_EXPLAIN | SHACL_INFER_SOURCE_RULES);
  TRY(warn_of_data(run));
  if (flags & SHACL_INFER_TYPE_LITERALS) TRY(type_literals(run));
  TRY(infer_run(run));
  TRY(run_unchecked_queries(run));
  if (flags & SHACL_INFER_REQUIRE_COMPLETE) TRY(run_require_complete(run));
  if (flags & SHACL_INFER_SOURCE_RULES) TRY(add_source_rules(run));
  return graph_handle_new(store_retain(run->store), out);
}

shacl_status shacl_infer(const shacl_shapes *shapes, const shacl_graph *data,
                         const shacl_infer_options *options, shacl_graph **out, shacl_error **error) {
  task task;
  run run = {0};
  shacl_infer_options ours;
  if (out) *out = NULL;
  shacl_status status = call_begin(&task, options, &ours, sizeof ours);
  if (status == SHACL_OK) status = infer(&task, &run, shapes, data, ours.flags, out);
  status = task_finish(&task, status, error);
  run_end(&run);
  return status;
}

static shacl_status validate(task *task, run *run, const shacl_shapes *shapes, const shacl_graph *data,
                             const shacl_validate_options *options, shacl_report **out) {
  REQUIRE(task, out);
  REQUIRE(task, shapes);
  REQUIRE(task, data);
  if (options->focus_node_count > 0) REQUIRE(task, options->focus_nodes);
  if (options->shape_count > 0) REQUIRE(task, options->shapes);
  TRY(call_check_flags(task, options->flags,
                       SHACL_VALIDATE_NO_RULES | SHACL_VALIDATE_ALLOW_INFOS | SHACL_VALIDATE_ALLOW_WARNINGS |
                           SHACL_VALIDATE_EXPLAIN | SHACL_VALIDATE_TYPE_LITERALS |
                           SHACL_VALIDATE_REQUIRE_COMPLETE));
  TRY(run_begin(run, task, shapes, data->store));
  run->explains = options->flags & SHACL_VALIDATE_EXPLAIN;
  TRY(warn_of_data(run));
  if (options->flags & SHACL_VALIDATE_TYPE_LITERALS) TRY(type_literals(run));
  TRY(options->flags & SHACL_VALIDATE_NO_RULES ? warn_of_skipped_entailment(run) : infer_run(run));
  TRY(run_unchecked_queries(run));
  TRY(validate_run(run, options, out));
  const shacl_status status = add_hints(run, options, *out);
  if (status != SHACL_OK) {
    report_release(*out);
    *out = NULL;
  }
  return status;
}

shacl_status shacl_validate(const shacl_shapes *shapes, const shacl_graph *data,
                            const shacl_validate_options *options, shacl_report **out, shacl_error **error) {
  task task;
  run run = {0};
  shacl_validate_options ours;
  if (out) *out = NULL;
  shacl_status status = call_begin(&task, options, &ours, sizeof ours);
  if (status == SHACL_OK) status = validate(&task, &run, shapes, data, &ours, out);
  status = task_finish(&task, status, error);
  run_end(&run);
  return status;
}

void shacl_call_return(shacl_call *call, const shacl_term *result) {
  if (!call || call->status != SHACL_OK) return;
  call->result = NO_TERM;
  if (!result || result->kind == SHACL_NO_TERM) return;
  call->status = intern_callers_term(call->task, call->terms, result, SHACL_CALLBACK_ERROR, &call->result);
  call->status = task_locate_failure(call->task, call->status, NOWHERE,
                                     "the result of the function <%s> is not an RDF term", call->function);
}

void shacl_call_fail(shacl_call *call, const char *message) {
  if (!call || call->status != SHACL_OK) return;
  call->status = task_fail(call->task, SHACL_CALLBACK_ERROR, "the function <%s> failed: %s", call->function,
                           message ? message : "it gave no reason");
}
