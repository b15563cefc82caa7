/* A child that is forked while other threads are in the library can use it, and the handles that it inherits.
 */
#include "support/fork.h"

#include <shacl/shacl.h>

#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#define RDF_XML(body)                                                                                        \
  "<?xml version='1.0' encoding='ISO-8859-2'?>"                                                              \
  "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='urn:x:'>"                         \
  "<rdf:Description rdf:about='urn:x:a'>" body "</rdf:Description></rdf:RDF>"

enum { NODES = 200, CHILDREN_AT_ONCE = 10 };

static const char shapes_text[] =
    "@prefix : <urn:x:> . @prefix sh: <http://www.w3.org/ns/shacl#> .\n"
    ":S sh:targetNode :n0 ; sh:pattern '^urn:x:m' ; sh:property [ sh:path [ sh:inversePath :p ] ; "
    "sh:maxCount 0 ] ;\n"
    "  sh:sparql [ sh:select 'SELECT $this { $this ?p ?o . GRAPH ?g { ?o :p ?next } }' ] .";

/* What a child inherits. A thread keeps replacing `data` and `report`, so their caches are often half built.
 */
static struct {
  char data_text[NODES * 80];
  shacl_context *context;
  shacl_stats *stats;
  shacl_graph *shapes_graph;
  shacl_shapes *shapes;
  shacl_graph *_Atomic data;
  shacl_report *_Atomic report;
  atomic_bool stop, failed;
} shared;

static shacl_graph *load(const char *text, const shacl_context *context) {
  shacl_graph *graph = NULL;
  const shacl_load_options options = {sizeof options, context};
  if (shacl_graph_new(&graph) == SHACL_OK &&
      shacl_graph_load_memory(graph, text, strlen(text), &options, NULL) == SHACL_OK)
    return graph;
  shacl_graph_free(graph);
  return NULL;
}

static bool loads_one_triple(const char *text, const shacl_context *context) {
  shacl_graph *graph = load(text, context);
  const bool loaded = graph && shacl_graph_size(graph) == 1;
  shacl_graph_free(graph);
  return loaded;
}

/* Raptor, libxml2 and iconv. */
static bool reads_rdf_xml(void *unused) {
  (void)unused;
  return loads_one_triple(RDF_XML("<p rdf:parseType='Literal'><b>\xB1</b></p>"), NULL);
}

/* The context's cache and its statistics. */
static bool reads_json_ld(void *unused) {
  (void)unused;
  return loads_one_triple("{\"@context\": \"urn:x:context\", \"@id\": \"urn:x:a\", \"p\": 1}",
                          shared.context);
}

/* PCRE2's machine code. */
static bool compiles_shapes(void *unused) {
  (void)unused;
  shacl_shapes *shapes = NULL;
  const shacl_status status = shacl_shapes_compile(shared.shapes_graph, NULL, &shapes, NULL);
  shacl_shapes_free(shapes);
  return status == SHACL_OK;
}

/* Rasqal, the indexes of the data, and its named graphs. */
static shacl_report *validate(const shacl_graph *data) {
  const shacl_validate_options options = {sizeof options, shared.context};
  shacl_report *report = NULL;
  (void)shacl_validate(shared.shapes, data, &options, &report, NULL);
  return report;
}

/* The report's messages, which are worded on first use. */
static bool is_right(const shacl_report *report) {
  bool right = report && shacl_report_result_count(report) == 3;
  for (size_t i = 0; right && i < 3; ++i)
    right = shacl_result_message(shacl_report_result(report, i), 0).length > 0;
  return right;
}

static bool validates_new_data(void *unused) {
  (void)unused;
  shacl_graph *data = load(shared.data_text, NULL);
  if (!data) return false;
  shacl_graph_free(atomic_exchange(&shared.data, data));
  shacl_report *report = validate(data);
  shacl_report_free(atomic_exchange(&shared.report, report));
  return is_right(report);
}

static bool (*jobs[])(void *) = {reads_rdf_xml, reads_json_ld, compiles_shapes, validates_new_data};
enum { JOB_COUNT = sizeof jobs / sizeof *jobs };

static void *repeat_job(void *argument) {
  bool (**job)(void *) = argument;
  while (!atomic_load(&shared.stop)) {
    if (!(*job)(NULL)) atomic_store(&shared.failed, true);
  }
  return NULL;
}

static bool uses_everything(void *unused) {
  (void)unused;
  bool succeeded = is_right(shared.report) && is_right(validate(shared.data));
  for (size_t i = 0; i < JOB_COUNT; ++i) succeeded = succeeded && jobs[i](NULL);
  return succeeded;
}

static int make_shared(void **state) {
  (void)state;
  static const char context[] = "{\"@context\": {\"p\": \"urn:x:p\"}}";
  for (int i = 0, at = 0; i < NODES; ++i) {
    at += snprintf(shared.data_text + at, sizeof shared.data_text - (size_t)at,
                   "<urn:x:n%d> <urn:x:p> <urn:x:n%d> <urn:x:g%d> .\n", i, (i + 1) % NODES, i % 20);
  }
  assert_ok(shacl_context_new(&shared.context));
  assert_ok(shacl_context_set_engine(shared.context, SHACL_ENGINE_RASQAL));
  assert_ok(shacl_context_add_jsonld_memory(shared.context, "urn:x:context", context, strlen(context)));
  assert_ok(shacl_stats_new(0, &shared.stats));
  shacl_context_set_stats(shared.context, shared.stats);
  shared.shapes_graph = load(shapes_text, NULL);
  assert_ok(shacl_shapes_compile(shared.shapes_graph, NULL, &shared.shapes, NULL));
  return 0;
}

static int free_shared(void **state) {
  (void)state;
  shacl_report_free(shared.report);
  shacl_graph_free(shared.data);
  shacl_shapes_free(shared.shapes);
  shacl_graph_free(shared.shapes_graph);
  shacl_context_free(shared.context);
  shacl_stats_free(shared.stats);
  return 0;
}

static void test_children_forked_under_load_all_finish(void **state) {
  (void)state;
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  skip(); /* the sanitizers' own allocators can be locked in a child */
#endif
  const int children = getenv("SHACL_THOROUGH") ? 2000 : 200;
  assert_true(validates_new_data(NULL));
  pthread_t threads[JOB_COUNT];
  for (size_t i = 0; i < JOB_COUNT; ++i)
    assert_that(pthread_create(&threads[i], NULL, repeat_job, &jobs[i]) == 0);
  int started = 0, failures = 0;
  for (; started < children && failures == 0; started += CHILDREN_AT_ONCE) {
    pid_t running[CHILDREN_AT_ONCE];
    for (int i = 0; i < CHILDREN_AT_ONCE; ++i) {
      (void)usleep(200); /* for the threads to get under way again */
      running[i] = start_child(uses_everything, NULL);
    }
    for (int i = 0; i < CHILDREN_AT_ONCE; ++i) failures += !child_succeeds(running[i]);
  }
  atomic_store(&shared.stop, true);
  for (size_t i = 0; i < JOB_COUNT; ++i) assert_that(pthread_join(threads[i], NULL) == 0);
  if (failures > 0) fail_msg("%d of %d children hung or failed", failures, started);
  assert_false(atomic_load(&shared.failed));
}

static void pause_at_warning(void *pause, const shacl_error *warning) {
  (void)warning;
  pause_until_forked(pause);
}

static void *read_what_raptor_warns_of(void *context) {
  if (!loads_one_triple(RDF_XML("<rdf:unknown rdf:parseType='Literal'>x</rdf:unknown>"), context))
    atomic_store(&shared.failed, true);
  return NULL;
}

static void test_fork_does_not_wait_for_a_callback_from_inside_raptor(void **state) {
  (void)state;
  callback_pause pause = {0};
  shacl_context *context = NULL;
  assert_ok(shacl_context_new(&context));
  shacl_context_on_warning(context, pause_at_warning, &pause);
  assert_true(child_succeeds_during(&pause, read_what_raptor_warns_of, reads_rdf_xml, context));
  assert_false(atomic_load(&shared.failed));
  shacl_context_free(context);
}

static bool frees_sink(void *sink) {
  shacl_sink_free(sink);
  return true;
}

static void test_child_that_frees_a_sink_leaves_the_file_to_its_parent(void **state) {
  (void)state;
  char path[] = "/tmp/libshacl-fork-XXXXXX";
  assert_int_equal(close(mkstemp(path)), 0);
  shacl_sink *sink = NULL;
  assert_ok(shacl_sink_new_file(path, &sink, NULL));
  assert_true(child_succeeds(start_child(frees_sink, sink)));
  const shacl_status status = shacl_sink_finish(sink, NULL);
  shacl_sink_free(sink);
  assert_int_equal(unlink(path), 0);
  assert_ok(status);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_children_forked_under_load_all_finish),
      cmocka_unit_test(test_fork_does_not_wait_for_a_callback_from_inside_raptor),
      cmocka_unit_test(test_child_that_frees_a_sink_leaves_the_file_to_its_parent),
  };
  return cmocka_run_group_tests(tests, make_shared, free_shared);
}
