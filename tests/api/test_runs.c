/* Cancelling and explaining a run, through the public API. */
#include "support/check.h"

#include <shacl/shacl.h>

#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <string.h>

#define PREFIXES "@prefix : <urn:x:> . @prefix sh: <http://www.w3.org/ns/shacl#> .\n"
#define IRI(name) (&(shacl_term){.kind = SHACL_IRI, .text = "urn:x:" name})

static const char endless[] = PREFIXES ":a :n 0 . :S sh:targetNode :a ; sh:rule [ a sh:SPARQLRule ;\n"
                                       "sh:construct 'CONSTRUCT { $this :n ?m } { { SELECT $this (COUNT(*) "
                                       "AS ?m) { $this :n ?n } GROUP BY $this } }' ] .";

static const char cycle[] = PREFIXES
    ":a :p :b .\n"
    ":c :p :a .\n"
    ":b :p :a .\n"
    ":S sh:targetSubjectsOf :p ; sh:rule :close .\n"
    ":close a sh:SPARQLRule ; sh:construct 'CONSTRUCT { $this :p ?z } { $this :p ?y . ?y :p ?z }' .\n"
    ":T sh:targetNode :a ; sh:sparql [ sh:select 'SELECT $this { $this :p $this }' ] .";

typedef struct {
  shacl_graph *graph;
  shacl_shapes *shapes;
} loaded;

static loaded load(const char *text) {
  loaded made = {0};
  assert_ok(shacl_graph_new(&made.graph));
  assert_ok(shacl_graph_load_memory(made.graph, text, strlen(text),
                                    &(shacl_load_options){sizeof(shacl_load_options), .name = "input"},
                                    NULL));
  assert_ok(shacl_shapes_compile(made.graph, NULL, &made.shapes, NULL));
  return made;
}

static void unload(loaded input) {
  shacl_shapes_free(input.shapes);
  shacl_graph_free(input.graph);
}

typedef struct {
  shacl_context *context;
  sem_t busy;
} canceller;

static void note_progress(void *user, const char *phase, uint64_t done, uint64_t total) {
  (void)total;
  if (strcmp(phase, "inferring") == 0 && done > 0) (void)sem_post(&((canceller *)user)->busy);
}

static void *cancel_once_busy(void *argument) {
  canceller *canceller = argument;
  (void)sem_wait(&canceller->busy);
  shacl_context_cancel(canceller->context);
  return NULL;
}

static void test_another_thread_cancels_a_run_and_the_context_can_resume(void **state) {
  (void)state;
  const loaded runaway = load(endless), finite = load(cycle);
  canceller canceller = {0};
  assert_int_equal(sem_init(&canceller.busy, 0, 0), 0);
  assert_ok(shacl_context_new(&canceller.context));
  assert_ok(shacl_context_set_limit(canceller.context, SHACL_MAX_INVENTING_PASSES, SHACL_UNLIMITED));
  shacl_context_on_progress(canceller.context, note_progress, &canceller);
  pthread_t thread;
  assert_int_equal(pthread_create(&thread, NULL, cancel_once_busy, &canceller), 0);
  const shacl_validate_options options = {sizeof options, canceller.context};
  shacl_report *report = NULL;
  assert_int_equal(shacl_validate(runaway.shapes, runaway.graph, &options, &report, NULL), SHACL_CANCELLED);
  assert_null(report);
  assert_int_equal(pthread_join(thread, NULL), 0);

  assert_int_equal(shacl_validate(finite.shapes, finite.graph, &options, &report, NULL), SHACL_CANCELLED);
  shacl_context_resume(canceller.context);
  assert_ok(shacl_validate(finite.shapes, finite.graph, &options, &report, NULL));
  assert_int_equal(shacl_report_result_count(report), 1);
  shacl_report_free(report);
  shacl_context_free(canceller.context);
  assert_int_equal(sem_destroy(&canceller.busy), 0);
  unload(runaway);
  unload(finite);
}

static shacl_report *validate_cycle(uint64_t flags) {
  const loaded input = load(cycle);
  shacl_report *report = NULL;
  assert_ok(shacl_validate(input.shapes, input.graph,
                           &(shacl_validate_options){sizeof(shacl_validate_options), .flags = flags}, &report,
                           NULL));
  unload(input);
  return report;
}

static void test_explanation_outlives_everything_that_it_came_from(void **state) {
  (void)state;
  shacl_report *report = validate_cycle(SHACL_VALIDATE_EXPLAIN);
  shacl_explanation *proof = NULL;
  assert_ok(shacl_result_explain(shacl_report_result(report, 0), NULL, &proof, NULL));
  shacl_report_free(report);

  const shacl_step *root = shacl_explanation_step(proof, 0);
  assert_int_equal(shacl_step_kind_of(root), SHACL_STEP_RESULT);
  assert_int_equal(shacl_step_premise(root, 1), SIZE_MAX);
  const shacl_step *loop = shacl_explanation_step(proof, shacl_step_premise(root, 0));
  assert_string_equal(shacl_step_text(loop), ":a :p :a");
  assert_string_equal(shacl_step_rule(loop), ":close");
  assert_string_equal(shacl_step_file(loop), "input");
  assert_int_equal(shacl_step_premise_count(loop), 2);
  assert_int_equal(shacl_explanation_asserted_count(proof), 2);
  assert_int_equal(shacl_step_line(shacl_explanation_asserted(proof, 0)), 2);
  assert_int_equal(shacl_step_line(shacl_explanation_asserted(proof, 1)), 4);
  assert_string_equal(shacl_step_subject(shacl_explanation_asserted(proof, 1)).text, "urn:x:b");
  assert_null(shacl_explanation_asserted(proof, 2));
  shacl_explanation_free(proof);
}

static void test_rules_that_recorded_nothing_are_not_explained(void **state) {
  (void)state;
  shacl_report *report = validate_cycle(0);
  shacl_explanation *proof = NULL;
  shacl_error *error = NULL;
  assert_int_equal(shacl_result_explain(shacl_report_result(report, 0), NULL, &proof, &error),
                   SHACL_BAD_ARGUMENT);
  assert_non_null(strstr(shacl_error_message(error), ":a :p :a"));
  assert_null(proof);
  shacl_error_free(error);
  shacl_report_free(report);
}

static void *count_asserted(void *graph) {
  size_t *count = calloc(1, sizeof *count);
  for (int i = 0; count && i < 20; ++i) {
    shacl_explanation *proof = NULL;
    (void)shacl_graph_explain(graph, IRI("c"), IRI("p"), IRI("b"), NULL, &proof, NULL);
    *count += shacl_explanation_asserted_count(proof);
    shacl_explanation_free(proof);
  }
  return count;
}

static void test_threads_explain_one_graph_at_once(void **state) {
  (void)state;
  const loaded input = load(cycle);
  shacl_graph *inferred = NULL;
  assert_ok(shacl_infer(input.shapes, input.graph,
                        &(shacl_infer_options){sizeof(shacl_infer_options), .flags = SHACL_INFER_EXPLAIN},
                        &inferred, NULL));
  unload(input);
  pthread_t threads[3];
  for (size_t i = 0; i < 3; ++i)
    assert_int_equal(pthread_create(&threads[i], NULL, count_asserted, inferred), 0);
  for (size_t i = 0; i < 3; ++i) {
    void *count = NULL;
    assert_int_equal(pthread_join(threads[i], &count), 0);
    assert_that(count && *(size_t *)count == 40);
    free(count);
  }
  shacl_graph_free(inferred);
}

enum { WORDED_RESULTS = 40 };

typedef struct {
  const shacl_report *report;
  const char *format;
  const char *messages[WORDED_RESULTS];
  shacl_sink *sink;
  shacl_status status;
} report_reader;

static void *read_report(void *argument) {
  report_reader *reader = argument;
  for (size_t i = 0; i < WORDED_RESULTS; ++i)
    reader->messages[i] = shacl_result_message(shacl_report_result(reader->report, i), 0).text;
  const shacl_write_options options = {sizeof options, .format = reader->format};
  reader->status = shacl_report_write(reader->report, reader->sink, &options, NULL);
  return NULL;
}

/* Naming a blank node builds indexes that validation did not need. */
static void test_threads_word_and_write_one_report_at_once(void **state) {
  (void)state;
  char text[4096] = PREFIXES ":S sh:targetSubjectsOf :p ; sh:class :C .";
  for (int i = 0; i < WORDED_RESULTS; ++i)
    (void)snprintf(text + strlen(text), sizeof text - strlen(text), ":n%d :has [ :p 1 ] .", i);
  const loaded input = load(text);
  shacl_report *report = NULL;
  assert_ok(shacl_validate(input.shapes, input.graph, NULL, &report, NULL));
  unload(input);
  report_reader readers[] = {{report, "junit"}, {report, "sarif"}, {report, "html"}, {report, "turtle"}};
  pthread_t threads[4];
  for (size_t i = 0; i < 4; ++i) {
    assert_ok(shacl_sink_new_memory(&readers[i].sink));
    assert_int_equal(pthread_create(&threads[i], NULL, read_report, &readers[i]), 0);
  }
  for (size_t i = 0; i < 4; ++i) assert_int_equal(pthread_join(threads[i], NULL), 0);
  for (size_t i = 0; i < 4; ++i) {
    assert_ok(readers[i].status);
    assert_memory_equal((const void *)readers[i].messages, (const void *)readers[0].messages,
                        sizeof readers[0].messages);
    for (size_t k = 0; k < WORDED_RESULTS; ++k) {
      assert_non_null(strstr(readers[i].messages[k], "The :has of :n"));
      assert_non_null(strstr(shacl_sink_text(readers[i].sink, NULL), readers[i].messages[k]));
    }
    shacl_sink_free(readers[i].sink);
  }
  shacl_report_free(report);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_another_thread_cancels_a_run_and_the_context_can_resume),
      cmocka_unit_test(test_explanation_outlives_everything_that_it_came_from),
      cmocka_unit_test(test_rules_that_recorded_nothing_are_not_explained),
      cmocka_unit_test(test_threads_explain_one_graph_at_once),
      cmocka_unit_test(test_threads_word_and_write_one_report_at_once),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
