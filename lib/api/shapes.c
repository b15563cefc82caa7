#include "api/call.h"
#include "base/stats.h"
#include "infer/infer.h"
#include "infer/schedule.h"
#include "io/imports/imports.h"
#include "io/imports/missing.h"
#include "shapes/footprint/units.h"

static shacl_status begin(task *task, const shacl_graph *graph, const shacl_compile_options *options,
                          shacl_compile_options *ours) {
  TRY(call_begin(task, options, ours, sizeof *ours));
  REQUIRE(task, graph);
  return call_check_flags(task, ours->flags,
                          SHACL_COMPILE_STRICT | SHACL_COMPILE_ALL_FUNCTIONS | SHACL_COMPILE_SKIP_ILL_FORMED |
                              SHACL_COMPILE_COMMON_REGEX | SHACL_COMPILE_RULES_IN_PASSES |
                              SHACL_COMPILE_VERSION_1_2 | SHACL_COMPILE_SUBCLASSES_IN_SHAPES);
}

/* Sets `*layer`, which is then the caller's, if the shapes ask for an entailment regime. */
static shacl_status add_regimes(task *task, const store *shapes, store **layer) {
  if (!graph_table(&shapes->triples, SH_ENTAILMENT)) return SHACL_OK;
  TRY(store_new_layer(shapes, layer));
  task_use_heap(task, &(*layer)->heap, store_memory(shapes));
  return load_entailment_regimes(task, *layer);
}

static shacl_status compile(task *task, const shacl_graph *graph, const shacl_compile_options *options,
                            store **layer, shacl_shapes **out) {
  shacl_compile_options ours;
  TRY(begin(task, graph, options, &ours));
  REQUIRE(task, out);
  const uint64_t started = stats_clock(task);
  TRY(add_regimes(task, graph->store, layer));
  TRY(shapes_compile(task, *layer ? *layer : graph->store, &ours, out));
  TRY(schedule_rules(task, *out));
  TRY(warn_of_risky_rules(task, *out));
  if (shapes_follow_1_2(*out)) TRY(warn_of_rules_in_1_2(task, *out));
  TRY(record_footprints(task, *out));
  store *kept = (*out)->store;
  TRY(note_missing_imports(kept));
  TRY(warning_list_add_unchecked(&kept->heap, &kept->unchecked, &task->warnings, 0));
  return stats_add(task, (stats_entry){.kind = STATS_PHASE,
                                       .name = "compile",
                                       .nanoseconds = stats_clock(task) - started,
                                       .made = (*out)->shapes.count});
}

shacl_status shacl_shapes_compile(const shacl_graph *graph, const shacl_compile_options *options,
                                  shacl_shapes **out, shacl_error **error) {
  task task;
  if (out) *out = NULL;
  store *layer = NULL;
  const shacl_status status = task_finish(&task, compile(&task, graph, options, &layer, out), error);
  store_release(layer);
  if (status != SHACL_OK && out) {
    shapes_release(*out);
    *out = NULL;
  }
  return status;
}

void shacl_shapes_free(shacl_shapes *shapes) {
  shapes_release(shapes);
}

/* One walk of the shapes finds both problems and differences between the versions. */
typedef struct {
  shacl_problem_fn *visit;
  void *user;
  bool wants_differences;
} visitor;

static void visit_if_wanted(void *context, const shacl_error *found) {
  const visitor *visitor = context;
  if ((found->about.family == VERSION_DIFFERENCE_FAMILY) == visitor->wants_differences)
    visitor->visit(visitor->user, found);
}

static shacl_status check(task *task, const shacl_graph *graph, const shacl_graph *data,
                          const shacl_compile_options *options, visitor *visitor, store **layer,
                          shacl_shapes **shapes) {
  shacl_compile_options ours;
  TRY(begin(task, graph, options, &ours));
  shacl_problem_fn *const visit = visitor->visit;
  REQUIRE(task, visit);
  if (visitor->wants_differences && (ours.flags & SHACL_COMPILE_VERSION_1_2)) return SHACL_OK;
  task->on_warning = visit_if_wanted;
  task->warning_user = visitor;
  task->folds_warnings = false;
  TRY(add_regimes(task, graph->store, layer));
  TRY(shapes_check(task, *layer ? *layer : graph->store, data ? data->store : NULL, &ours, shapes));
  if (!visitor->wants_differences) TRY(warn_of_risky_rules(task, *shapes));
  return visitor->wants_differences || shapes_follow_1_2(*shapes) ? warn_of_rules_in_1_2(task, *shapes)
                                                                  : SHACL_OK;
}

static shacl_status run_check(const shacl_graph *graph, const shacl_graph *data,
                              const shacl_compile_options *options, visitor visitor, shacl_error **error) {
  task task;
  shacl_shapes *shapes = NULL;
  store *layer = NULL;
  const shacl_status status =
      task_finish(&task, check(&task, graph, data, options, &visitor, &layer, &shapes), error);
  store_release(layer);
  shapes_release(shapes);
  return status;
}

shacl_status shacl_shapes_check(const shacl_graph *graph, const shacl_graph *data,
                                const shacl_compile_options *options, shacl_problem_fn *visit, void *user,
                                shacl_error **error) {
  return run_check(graph, data, options, (visitor){visit, user}, error);
}

shacl_status shacl_shapes_compare_versions(const shacl_graph *graph, const shacl_compile_options *options,
                                           shacl_problem_fn *visit, void *user, shacl_error **error) {
  return run_check(graph, NULL, options, (visitor){visit, user, .wants_differences = true}, error);
}
