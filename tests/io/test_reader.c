/* Where chunks, blocks and threads meet: nothing of them may show in a graph, a line or an error. */
#include "support.h"

#include "api/call.h"
#include "io/input/decoder.h"

#include <locale.h>

static heap scratch;

static const char sample[] =
    "@prefix : <x:> . # a \"comment\" .\r\n"
    ":a :p \"\"\"é . \r\n€ \"\"\"@en , 1.5, _:b, [ :q ( 'x' ^^ :t <x:y> ) ] .\r\n"
    "GRAPH :g { :c :p :d.e . _:b :p true } [] { << :a :p 1 ~ :r >> . :a :p <<( :a :p :b )>> {| :q 1 |} }\r\n"
    "PREFIX : <y:>\r\n"
    ":last a :C .";

static const char xml_sample[] = "<!DOCTYPE r [<!ENTITY x 'x:'>]><r:RDF xmlns:r='" RDF_NS "' xmlns='x:'>\r\n"
                                 "<r:Description r:about='&x;a' xml:lang='en-GB'>\r\n<p>é€ &lt;</p>\r\n"
                                 "<r:type r:resource='x:C'/></r:Description></r:RDF>";

static uint32_t line_of_type(const shacl_graph *graph) {
  return store_place_of(graph->store, (triple){.predicate = RDF_TYPE}).line;
}

static bool count_graph(void *count, const shacl_term *name) {
  (void)name;
  return ++*(size_t *)count;
}

static size_t graph_count(const shacl_graph *graph) {
  size_t count = 0;
  assert_ok(shacl_graph_list_graphs(graph, count_graph, &count, NULL));
  return count;
}

/* Moves the end of the first block through every byte of the document. */
static void check_every_cut(const char *document, uint32_t line) {
  enum { HEAD_BYTES = 512 };
  shacl_graph *whole = graph_of(document);
  char *expected = written(whole, "ntriples");
  for (size_t shift = 0; shift <= strlen(document); ++shift) {
    text padded = {.heap = &scratch};
    text_format(&padded, "%*s%s", (int)(TEXT_BLOCK_BYTES + HEAD_BYTES - shift), "", document);
    shacl_graph *graph = graph_of("");
    const shacl_load_options options = {.format = document[0] == '<' ? "rdfxml" : NULL};
    assert_ok(load(graph, text_string(&padded), options, NULL));
    assert_written(graph, "ntriples", expected);
    assert_int_equal(line_of_type(graph), line);
    assert_int_equal(graph_count(graph), graph_count(whole));
    shacl_graph_free(graph);
    text_free(&padded);
  }
  free(expected);
  shacl_graph_free(whole);
}

static void test_turtle_reads_the_same_wherever_a_block_ends(void **state) {
  (void)state;
  check_every_cut(sample, 6);
}

static void test_rdfxml_reads_the_same_wherever_a_block_ends(void **state) {
  (void)state;
  check_every_cut(xml_sample, 4);
}

static void test_document_cut_inside_a_statement_is_refused(void **state) {
  (void)state;
  static const char turtle[] = "<x:a> <x:p> \"\"\"é\n\"\"\"@en, [ <x:q> ( 'x'^^<x:t> _:b 12 ) ], true .";
  const char *documents[] = {turtle, xml_sample, "<x:g> { <x:a> <x:p> <x:b> . }", "<x:a> <x:p> 'b' .",
                             "<x:a> <x:p> \"b\" <x:g> ."};
  shacl_graph *graph = graph_of("");
  for (size_t i = 0; i < COUNT_OF(documents); ++i) {
    for (size_t length = 1; length < strlen(documents[i]); ++length) {
      assert_int_equal(shacl_graph_load_memory(graph, documents[i], length, NULL, NULL), SHACL_BAD_RDF);
    }
  }
  assert_int_equal(shacl_graph_size(graph), 0);
  shacl_graph_free(graph);
}

enum { STATEMENTS = 20000 };

static void make_long_document(text *out) {
  text_add(out, PREFIXES);
  for (int n = 0; n < STATEMENTS; ++n) text_format(out, ":s%d :p [ :q %d ], _:b%d .\n", n, n, n % 100);
}

static shacl_status load_on_threads(shacl_graph *graph, const text *document, uint32_t threads,
                                    shacl_error **error) {
  shacl_context *context = NULL;
  assert_ok(shacl_context_new(&context));
  shacl_context_set_threads(context, threads);
  const shacl_status status =
      load(graph, text_string(document), (shacl_load_options){.context = context}, error);
  shacl_context_free(context);
  return status;
}

static void test_threads_change_neither_labels_nor_lines(void **state) {
  (void)state;
  text document = {.heap = &scratch};
  make_long_document(&document);
  text_add(&document, ":last a :C .");
  char *texts[2];
  for (uint32_t i = 0; i < 2; ++i) {
    shacl_graph *graph = graph_of("");
    assert_ok(load_on_threads(graph, &document, 1 + 3 * i, NULL));
    assert_int_equal(shacl_graph_size(graph), 3 * STATEMENTS + 1);
    assert_int_equal(line_of_type(graph), STATEMENTS + 1);
    texts[i] = written(graph, "ntriples");
    shacl_graph_free(graph);
  }
  assert_string_equal(texts[0], texts[1]);
  free(texts[0]);
  free(texts[1]);
  text_free(&document);
}

static void test_first_fault_of_a_long_document_is_reported_at_its_place(void **state) {
  (void)state;
  static const struct {
    const char *line;
    uint32_t column;
  } faults[] = {
      {":a :p \"é\xFF\" .", 9}, {":a :p no:b .", 7}, {":a :p :b :c .", 10}, {"_:x :p \"\\q\" .", 10}};
  for (size_t i = 0; i < COUNT_OF(faults); ++i) {
    text document = {.heap = &scratch};
    make_long_document(&document);
    text_format(&document, "%s\n", faults[i].line);
    make_long_document(&document);
    text_add(&document, "\xFE");
    shacl_graph *graph = graph_of("");
    shacl_error *error = NULL;
    assert_int_equal(load_on_threads(graph, &document, 4, &error), SHACL_BAD_RDF);
    assert_int_equal(shacl_error_line(error), STATEMENTS + 1);
    assert_int_equal(shacl_error_column(error), faults[i].column);
    assert_int_equal(shacl_graph_size(graph), 0);
    shacl_error_free(error);
    shacl_graph_free(graph);
    text_free(&document);
  }
}

static void test_nesting_is_limited_and_the_limit_can_be_raised(void **state) {
  (void)state;
  enum { DEPTH = 100000 };
  text document = {.heap = &scratch};
  text_add(&document, PREFIXES ":a :p ");
  for (int i = 0; i < DEPTH; ++i) text_add(&document, "[ :p ");
  text_add(&document, "1");
  for (int i = 0; i < DEPTH; ++i) text_add(&document, "]");
  text_add(&document, ".");
  shacl_graph *graph = graph_of("");
  shacl_context *context = NULL;
  assert_ok(shacl_context_new(&context));
  assert_int_equal(load(graph, text_string(&document), (shacl_load_options){.context = context}, NULL),
                   SHACL_LIMIT);
  assert_ok(shacl_context_set_limit(context, SHACL_MAX_NESTING, DEPTH));
  assert_ok(load(graph, text_string(&document), (shacl_load_options){.context = context}, NULL));
  assert_int_equal(shacl_graph_size(graph), DEPTH + 1);
  shacl_context_free(context);
  shacl_graph_free(graph);
  text_free(&document);
}

static void test_memory_limit_ends_a_load_and_leaves_the_graph_usable(void **state) {
  (void)state;
  text document = {.heap = &scratch};
  make_long_document(&document);
  shacl_context *context = NULL;
  assert_ok(shacl_context_new(&context));
  shacl_status status = SHACL_LIMIT;
  for (uint64_t limit = 1000; status == SHACL_LIMIT; limit += limit / 2) {
    shacl_graph *graph = graph_of("<x:a> <x:p> 1 .");
    assert_ok(shacl_context_set_limit(context, SHACL_MAX_MEMORY, limit));
    status = load(graph, text_string(&document), (shacl_load_options){.context = context}, NULL);
    assert_ok(load(graph, "<x:a> <x:p> 1, 2 .", (shacl_load_options){0}, NULL));
    assert_int_equal(shacl_graph_size(graph), status == SHACL_OK ? 3 * STATEMENTS + 2 : 2);
    shacl_graph_free(graph);
  }
  assert_ok(status);
  shacl_context_free(context);
  text_free(&document);
}

static void test_locale_of_the_host_changes_nothing(void **state) {
  (void)state;
  shacl_graph *plain = graph_of(sample);
  char *expected = written(plain, "turtle");
  assert_non_null(setlocale(LC_ALL, "C.UTF-8"));
  (void)setlocale(LC_ALL,
                  "tr_TR.UTF-8"); /* where it is installed: a decimal comma, and another lower case of I */
  shacl_graph *local = graph_of(sample);
  assert_written(local, "turtle", expected);
  (void)setlocale(LC_ALL, "C");
  free(expected);
  shacl_graph_free(plain);
  shacl_graph_free(local);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_turtle_reads_the_same_wherever_a_block_ends),
      cmocka_unit_test(test_rdfxml_reads_the_same_wherever_a_block_ends),
      cmocka_unit_test(test_document_cut_inside_a_statement_is_refused),
      cmocka_unit_test(test_threads_change_neither_labels_nor_lines),
      cmocka_unit_test(test_first_fault_of_a_long_document_is_reported_at_its_place),
      cmocka_unit_test(test_nesting_is_limited_and_the_limit_can_be_raised),
      cmocka_unit_test(test_memory_limit_ends_a_load_and_leaves_the_graph_usable),
      cmocka_unit_test(test_locale_of_the_host_changes_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
