/* The calls on one part, and the rounds of the rules. */
#include "api/call.h"
#include "infer/parts/parts.h"

#define ALLOW_FLAGS (SHACL_VALIDATE_ALLOW_INFOS | SHACL_VALIDATE_ALLOW_WARNINGS)

/* One call on a part. */
typedef struct {
  task task;
  shacl_part_options options;
  part part;
  store *made; /* where it gives a graph */
} part_call;

static shacl_status begin(part_call *call, const shacl_shapes *shapes, const shacl_part *part,
                          const shacl_part_options *options, uint64_t known_flags, unsigned kinds) {
  task *task = &call->task;
  TRY(call_begin(task, options, &call->options, sizeof call->options));
  TRY(call_check_flags(task, call->options.flags, known_flags));
  REQUIRE(task, shapes);
  REQUIRE(task, part);
  REQUIRE(task, part->asserted);
  REQUIRE(task, part->focus);
  TRY(part_begin(&call->part, task, shapes, part->asserted->store,
                 part->inferred ? part->inferred->store : NULL, part->focus->store, kinds));
  if (call->options.now != 0) call->part.run.now = call->options.now;
  return SHACL_OK;
}

static shacl_status validate(part_call *call, const shacl_summary *summary, shacl_report **out) {
  task *task = &call->task;
  REQUIRE(task, out);
  if (summary && summary->unit_count > 0) REQUIRE(task, summary->passed);
  if (summary && summary->unchecked_count > 0) REQUIRE(task, summary->unchecked);
  const shacl_validate_options options = {sizeof options, task->context, call->options.flags,
                                          call->options.max_results};
  return part_validate(&call->part, summary, &options, out);
}

shacl_status shacl_part_validate(const shacl_shapes *shapes, const shacl_part *part,
                                 const shacl_summary *summary, const shacl_part_options *options,
                                 shacl_report **out, shacl_error **error) {
  part_call call = {0};
  const uint64_t flags =
      ALLOW_FLAGS | (summary ? SHACL_VALIDATE_NO_RULES | SHACL_VALIDATE_REQUIRE_COMPLETE : 0);
  if (out) *out = NULL;
  shacl_status status = begin(&call, shapes, part, options, flags, 1U << UNIT_SHAPE);
  if (status == SHACL_OK) status = validate(&call, summary, out);
  status = task_finish(&call.task, status, error);
  if (status != SHACL_OK && out) {
    report_release(*out);
    *out = NULL;
  }
  part_end(&call.part);
  return status;
}

static shacl_status begin_graph(part_call *call, shacl_graph **out) {
  REQUIRE(&call->task, out);
  TRY(store_new(&call->made));
  return store_begin_source(call->made, SOURCE_CALLER, NULL, NULL);
}

static shacl_status end_graph(part_call *call, shacl_status status, shacl_graph **out, shacl_error **error) {
  if (status == SHACL_OK) status = graph_handle_new(store_retain(call->made), out);
  status = task_finish(&call->task, status, error);
  store_release(call->made);
  part_end(&call->part);
  return status;
}

shacl_status shacl_part_select(const shacl_shapes *shapes, const shacl_part *part,
                               const shacl_part_options *options, shacl_graph **out, shacl_error **error) {
  part_call call = {0};
  if (out) *out = NULL;
  shacl_status status =
      begin(&call, shapes, part, options, ALLOW_FLAGS, 1U << UNIT_SHAPE | 1U << UNIT_TARGET);
  if (status == SHACL_OK) status = begin_graph(&call, out);
  if (status == SHACL_OK) status = part_select(&call.part, call.options.flags, call.made);
  return end_graph(&call, status, out, error);
}

static shacl_status infer(part_call *call, const shacl_round *round) {
  REQUIRE(&call->task, round);
  if (round->kind > SHACL_ROUND_DERIVE || round->mode > (ROUND_REPEATS | ROUND_LISTS_KNOWN))
    return task_fail(&call->task, SHACL_BAD_ARGUMENT, "this is no round in which rules run");
  return part_infer(&call->part, round, call->made);
}

shacl_status shacl_part_infer(const shacl_shapes *shapes, const shacl_part *part, const shacl_round *round,
                              const shacl_part_options *options, shacl_graph **out, shacl_error **error) {
  part_call call = {0};
  if (out) *out = NULL;
  shacl_status status = begin(&call, shapes, part, options, ALLOW_FLAGS, 1U << UNIT_RULE);
  if (status == SHACL_OK) status = begin_graph(&call, out);
  if (status == SHACL_OK) status = infer(&call, round);
  return end_graph(&call, status, out, error);
}

void shacl_growth_add(shacl_growth *growth, const char *predicate, const char *class_iri, uint64_t count) {
  if (!growth || growth->status != SHACL_OK) return;
  if (predicate) {
    growth_add(growth, predicate, class_iri, count);
  } else {
    growth->status = task_fail(growth->task, SHACL_BAD_ARGUMENT, "the argument `predicate` is NULL");
  }
}

static shacl_status lead_rules(task *task, run *state, const shacl_shapes *shapes, shacl_round_fn *run,
                               void *user) {
  REQUIRE(task, shapes);
  REQUIRE(task, run);
  store *empty = NULL;
  TRY(store_new(&empty));
  const shacl_status status = run_begin_part(state, task, shapes, empty);
  store_release(empty);
  return status == SHACL_OK ? run_rounds(state, run, user) : status;
}

shacl_status shacl_parts_run_rules(const shacl_shapes *shapes, shacl_round_fn *run, void *user,
                                   const shacl_part_options *options, shacl_error **error) {
  task task;
  struct run state = {0};
  shacl_part_options ours;
  shacl_status status = call_begin(&task, options, &ours, sizeof ours);
  if (status == SHACL_OK) status = lead_rules(&task, &state, shapes, run, user);
  status = task_finish(&task, status, error);
  run_end(&state);
  return status;
}
