/* A store's named graphs are built under a lock that callbacks run under, so a fork cannot wait for it. */
#include "api/call.h"
#include "rdf/store/dataset.h"
#include "support/fork.h"

static void pause_at_progress(void *pause, const char *phase, uint64_t done, uint64_t total) {
  (void)phase;
  (void)done;
  (void)total;
  pause_until_forked(pause);
}

typedef struct {
  shacl_graph *graph;
  shacl_context *context;
  bool parent_succeeded;
} trial;

static bool has_two_graphs(const shacl_graph *graph, const shacl_context *context) {
  task task;
  task_start(&task, context);
  task.next_progress = 0;
  task.ticks_left = 2;
  const graph_set *set = NULL;
  const shacl_status status = store_named_graphs(&task, graph->store, &set);
  return task_finish(&task, status, NULL) == SHACL_OK && set->graphs.count == 2;
}

static void *build_in_parent(void *argument) {
  trial *trial = argument;
  trial->parent_succeeded = has_two_graphs(trial->graph, trial->context);
  return NULL;
}

static bool builds(void *argument) {
  return has_two_graphs(((trial *)argument)->graph, NULL);
}

static bool frees(void *argument) {
  shacl_graph_free(((trial *)argument)->graph);
  return true;
}

static void fork_during_build(bool (*in_child)(void *)) {
  static const char quads[] = "<x:a> <x:p> <x:b> <x:g> .\n<x:a> <x:p> <x:c> <x:h> .\n";
  callback_pause pause = {0};
  trial trial = {0};
  assert_ok(shacl_graph_new(&trial.graph));
  assert_ok(shacl_graph_load_memory(trial.graph, quads, strlen(quads), NULL, NULL));
  assert_ok(shacl_context_new(&trial.context));
  shacl_context_on_progress(trial.context, pause_at_progress, &pause);
  assert_true(child_succeeds_during(&pause, build_in_parent, in_child, &trial));
  assert_true(trial.parent_succeeded);
  shacl_context_free(trial.context);
  shacl_graph_free(trial.graph);
}

static void test_child_builds_the_named_graphs_that_its_parent_was_building(void **state) {
  (void)state;
  fork_during_build(builds);
}

static void test_child_frees_a_graph_whose_named_graphs_were_being_built(void **state) {
  (void)state;
  fork_during_build(frees);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_child_builds_the_named_graphs_that_its_parent_was_building),
      cmocka_unit_test(test_child_frees_a_graph_whose_named_graphs_were_being_built),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
