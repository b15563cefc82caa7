/* The jobs of the command, each as a chain of steps. */
#include "job.h"

shacl_compile_options compile_options(const job *job) {
  const request *request = job->request;
  const uint64_t flags = (request->strict ? SHACL_COMPILE_STRICT : 0) |
                         (request->subclasses_in_shapes ? SHACL_COMPILE_SUBCLASSES_IN_SHAPES : 0) |
                         (request->query ? SHACL_COMPILE_ALL_FUNCTIONS : 0) |
                         (request->skip_ill_formed ? SHACL_COMPILE_SKIP_ILL_FORMED : 0) |
                         (is_choice(request->regex_dialect, "common") ? SHACL_COMPILE_COMMON_REGEX : 0) |
                         (is_choice(request->rule_order, "passes") ? SHACL_COMPILE_RULES_IN_PASSES : 0) |
                         (is_choice(request->shacl_version, "1.2") ? SHACL_COMPILE_VERSION_1_2 : 0);
  return (shacl_compile_options){
      .size = sizeof(shacl_compile_options), .context = job->context, .flags = flags};
}

bool compile(job *job) {
  const shacl_compile_options options = compile_options(job);
  return (!job->request->check_first || warn_of_problems(job)) &&
         job_check(job, shacl_shapes_compile(job->shapes_graph, &options, &job->shapes, &job->error));
}

static bool infer(job *job) {
  if (job->request->no_rules) {
    const bool may_call_functions = job->request->query && job->request->shapes.count > 0;
    return (!may_call_functions || compile(job)) &&
           job_check(job, shacl_graph_copy(job->data, &job->inferred));
  }
  const uint64_t flags = (job->request->why ? SHACL_INFER_EXPLAIN : 0) |
                         (job->request->source_rules ? SHACL_INFER_SOURCE_RULES : 0) |
                         (job->request->type_literals ? SHACL_INFER_TYPE_LITERALS : 0) |
                         (job->request->require_complete ? SHACL_INFER_REQUIRE_COMPLETE : 0);
  const shacl_infer_options options = {.size = sizeof options, .context = job->context, .flags = flags};
  return compile(job) &&
         job_check(job, shacl_infer(job->shapes, job->data, &options, &job->inferred, &job->error));
}

static uint64_t validation_flags(const request *request) {
  return (request->no_rules ? SHACL_VALIDATE_NO_RULES : 0) |
         (request->allow_infos ? SHACL_VALIDATE_ALLOW_INFOS : 0) |
         (request->allow_warnings ? SHACL_VALIDATE_ALLOW_WARNINGS : 0) |
         (request->type_literals ? SHACL_VALIDATE_TYPE_LITERALS : 0) |
         (request->require_complete ? SHACL_VALIDATE_REQUIRE_COMPLETE : 0) |
         (shows_explanations(request) ? SHACL_VALIDATE_EXPLAIN : 0);
}

uint64_t most_results(const request *request) {
  return request->abort ? 1 : request->max_results == SHACL_UNLIMITED ? 0 : request->max_results;
}

static bool validate(job *job) {
  if (!compile(job) || !read_chosen_nodes(job)) return false;
  const shacl_validate_options options = {.size = sizeof options,
                                          .context = job->context,
                                          .flags = validation_flags(job->request),
                                          .max_results = job->baseline ? 0 : most_results(job->request),
                                          .focus_nodes = job->focus_nodes.items,
                                          .focus_node_count = job->focus_nodes.count,
                                          .shapes = job->chosen_shapes.items,
                                          .shape_count = job->chosen_shapes.count};
  if (job->request->each_file || job->request->each_graph) return validate_each(job, &options);
  if (!job_check(job, shacl_validate(job->shapes, job->data, &options, &job->report, &job->error)))
    return false;
  if (!shacl_report_conforms(job->report)) job->verdict = EXIT_DOES_NOT_CONFORM;
  return job_check(job, shacl_report_validated_graph(job->report, &job->inferred)) && focus_nodes_exist(job);
}

bool start_monitor(job *job) {
  const shacl_monitor_options options = {
      .size = sizeof options, .context = job->context, .flags = validation_flags(job->request)};
  return job_check(job, shacl_monitor_new(job->shapes, job->data, &options, &job->monitor, &job->error));
}

bool report_monitor(job *job) {
  const shacl_monitor_options options = {.size = sizeof options, .context = job->context};
  shacl_report_free(job->report);
  return job_check(job, shacl_monitor_report(job->monitor, &options, &job->report, &job->error));
}

static bool explain_triple(job *job) {
  const shacl_explain_options options = {.size = sizeof options, .context = job->context};
  const char *triple = job->request->why;
  if (!job_check(job,
                 shacl_graph_explain_text(job->inferred, triple, &options, &job->explanation, &job->error)))
    return false;
  if (shacl_step_kind_of(shacl_explanation_step(job->explanation, 0)) == SHACL_STEP_ABSENT)
    job->verdict = EXIT_DOES_NOT_CONFORM;
  return true;
}

bool work(job *job) {
  const request *request = job->request;
  if (request->watch) return watch(job);
  if (request->patch) return apply_patch(job);
  if ((request->query && !read_query(job)) || !load_baseline(job) || !load_inputs(job)) return false;
  if (request->check_shapes) return list_problems(job);
  if (request->query) return infer(job) && run_query(job) && write_inferred(job) && write_answer(job);
  if (request->why) return infer(job) && explain_triple(job) && write_inferred(job) && write_explanation(job);
  if (request->rules_only) return infer(job) && write_inferred(job);
  return validate(job) && apply_baseline(job) && write_inferred(job) && write_report(job);
}
