/* A report that is written in pieces has the bytes of its whole graph. */
#include "api/call.h"
#include "report/validation/write.h"
#include "support/check.h"

#include <shacl/shacl.h>

static uint32_t seed;

static uint32_t below(uint32_t limit) {
  seed = seed * 1664525U + 1013904223U;
  return (seed >> 8) % limit;
}

#define PICK(array) ((array)[below(COUNT_OF(array))])
#define DEEP_4(inner) "[ sh:inversePath [ sh:zeroOrOnePath [ sh:inversePath [ sh:zeroOrOnePath " inner " ]]]]"

static const char *const constraints[] = {
    "sh:property [ sh:path :p ; sh:datatype xsd:string ]",
    "sh:property [ sh:path :q ; sh:minCount 2 ; sh:message 'a'@en, 'b'@de ; sh:severity sh:Info ]",
    "sh:property [ sh:path ( :p [ sh:alternativePath ( :p :q ) ] ) ; sh:minCount 9 ]",
    "sh:property [ sh:path " DEEP_4(
        DEEP_4(DEEP_4(DEEP_4(DEEP_4(DEEP_4(DEEP_4(":q"))))))) " ; sh:minCount 9 ]",
    "sh:node [ sh:property [ sh:path :p ; sh:node [ sh:nodeKind sh:IRI ] ] ]",
    "sh:closed true",
    "sh:expression [ sh:union ( [ sh:path ( :p :q ) ] ( 'a'@en o:h ) ) ]",
    "sh:sparql [ sh:select 'SELECT $this ?v { $this :q ?v }' ; sh:resultAnnotation"
    " [ sh:annotationProperty o:note ; sh:annotationVarName 'v' ],"
    " [ sh:annotationProperty sh:sourceShape ; sh:annotationValue :x ] ]",
};

static const char *const subjects[] = {":a", ":b", ":c", "o:d", "_:r0", "_:r3", "_:x", "[]", "<tag:e>"};
static const char *const objects[] = {":a",          "_:x",  "_:r3", "1",     "'s\\n'",
                                      "'t'@ar--rtl", "true", "2.50", "tag:f", "<<( _:x :p 1 )>>",
                                      "o:g",         "[]"};

static shacl_report *validate(span document) {
  shacl_graph *graph = NULL;
  shacl_shapes *shapes = NULL;
  shacl_report *report = NULL;
  assert_ok(shacl_graph_new(&graph));
  assert_ok(shacl_graph_load_memory(graph, document.bytes, document.length, NULL, NULL));
  assert_ok(shacl_shapes_compile(graph, NULL, &shapes, NULL));
  assert_ok(shacl_validate(shapes, graph, NULL, &report, NULL));
  shacl_shapes_free(shapes);
  shacl_graph_free(graph);
  return report;
}

/* <tag:e> keeps JSON-LD from using the prefix tag:, and ex: then stands in for that. */
static shacl_report *random_report(void) {
  heap heap = {0};
  text document = {.heap = &heap};
  text_format(&document,
              "PREFIX : <http://x.org/> PREFIX o: <http://o%u.org/> PREFIX sh: <" SH_NS
              "> PREFIX xsd: <" XSD_NS
              "> PREFIX tag: <http://t.org/> PREFIX ex: <http://t.org/> :S sh:targetSubjectsOf :p, :q .\n",
              below(2));
  for (uint32_t i = 1 + below(3); i > 0; --i) text_format(&document, ":S %s .\n", PICK(constraints));
  for (uint32_t i = below(12); i > 0; --i) {
    text_format(&document, "%s :%c ", PICK(subjects), i % 2 ? 'p' : 'q');
    text_format(&document, "%s .\n", PICK(objects));
  }
  shacl_report *report = validate(text_span(&document));
  text_free(&document);
  return report;
}

static shacl_sink *in_pieces(const shacl_report *report, const char *format, size_t size) {
  shacl_sink *sink = NULL;
  task task;
  task_start(&task, NULL);
  assert_ok(shacl_sink_new_memory(&sink));
  assert_ok(task_finish(&task, report_write_pieces(&task, report, sink, format, false, size), NULL));
  return sink;
}

static void compare_with_whole(const shacl_report *report) {
  static const char *const formats[] = {"turtle", "ntriples", "rdfxml", "json-ld"};
  shacl_graph *whole = NULL;
  assert_ok(shacl_report_to_graph(report, &whole, NULL));
  for (size_t i = 0; i < COUNT_OF(formats); ++i) {
    shacl_sink *expected = NULL;
    const shacl_write_options options = {sizeof options, .format = formats[i]};
    assert_ok(shacl_sink_new_memory(&expected));
    assert_ok(shacl_graph_write(whole, expected, &options, NULL));
    shacl_sink *found = in_pieces(report, formats[i], 1 + below(60));
    assert_string_equal(shacl_sink_text(found, NULL), shacl_sink_text(expected, NULL));
    shacl_sink_free(found);
    shacl_sink_free(expected);
  }
  shacl_graph_free(whole);
}

static uint32_t rounds(void) {
  return getenv("SHACL_THOROUGH") ? 2000 : 60;
}

static void test_random_reports_have_the_same_bytes_in_pieces(void **state) {
  (void)state;
  size_t results = 0;
  for (uint32_t round = 0; round < rounds(); ++round) {
    seed = round;
    shacl_report *report = random_report();
    results += shacl_report_result_count(report);
    compare_with_whole(report);
    shacl_report_free(report);
  }
  assert_true(results > (size_t)3 * rounds());
}

static void test_combined_reports_have_the_same_bytes_in_pieces(void **state) {
  (void)state;
  for (uint32_t round = 0; round < rounds() / 3; ++round) {
    seed = ~round;
    shacl_report *one = random_report(), *other = random_report(), *combined = NULL;
    const shacl_report_part parts[] = {{"one", one}, {"other", other}, {"again", one}};
    assert_ok(shacl_report_combine(parts, COUNT_OF(parts), NULL, &combined, NULL));
    compare_with_whole(combined);
    shacl_report_free(combined);
    shacl_report_free(one);
    shacl_report_free(other);
  }
}

static void test_nodes_whose_labels_are_replaced_stay_apart_and_stay_themselves(void **state) {
  (void)state;
  shacl_report *report =
      validate(span_of("PREFIX : <x:> PREFIX sh: <" SH_NS
                       "> :S sh:targetSubjectsOf :p ; sh:property [ sh:path :p ; sh:in () ] ."
                       "_:a.b :p 1, 2, 3 . _:c.d :p 1, 2, 3 . _:e.f :p 1, 2, 3 ."));
  shacl_sink *sink = in_pieces(report, "turtle", 1);
  shacl_graph *graph = NULL;
  shacl_answer *answer = NULL;
  const char *written = shacl_sink_text(sink, NULL);
  assert_ok(shacl_graph_new(&graph));
  assert_ok(shacl_graph_load_memory(graph, written, strlen(written), NULL, NULL));
  assert_ok(shacl_query(graph, "SELECT ?f { ?r sh:focusNode ?f } GROUP BY ?f HAVING (COUNT(*) = 3)", 0, NULL,
                        &answer, NULL));
  assert_int_equal(shacl_answer_row_count(answer), 3);
  shacl_answer_free(answer);
  shacl_graph_free(graph);
  shacl_sink_free(sink);
  shacl_report_free(report);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_random_reports_have_the_same_bytes_in_pieces),
      cmocka_unit_test(test_combined_reports_have_the_same_bytes_in_pieces),
      cmocka_unit_test(test_nodes_whose_labels_are_replaced_stay_apart_and_stay_themselves),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
