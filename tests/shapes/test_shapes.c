/* Compiling and checking shapes through the public API, and the host's functions. */
#include "base/error.h"
#include "support/check.h"

#include <shacl/shacl.h>

#include <stdio.h>
#include <string.h>

#define EX "http://example.org/"
#define SH "http://www.w3.org/ns/shacl#"
#define PREFIXES "@prefix ex: <" EX "> . @prefix sh: <" SH "> .\n"
#define TRIPLE_RULE(object)                                                                                  \
  "ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:out ; sh:in () ] ;"                                    \
  " sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:out ; sh:object " object " ] ."
#define SELECT(pattern)                                                                                      \
  "ex:S sh:targetNode ex:a ; sh:sparql [ sh:select 'SELECT $this ?value { " pattern " }' ] ."

enum { TEXT_SIZE = 512 };

static shacl_graph *graph_of(const char *turtle) {
  shacl_graph *graph = NULL;
  assert_ok(shacl_graph_new(&graph));
  const shacl_load_options options = {.size = sizeof options, .format = "turtle", .name = "memory.ttl"};
  assert_ok(shacl_graph_load_memory(graph, turtle, strlen(turtle), &options, NULL));
  return graph;
}

static void append(char *text, const char *more) {
  const size_t length = strlen(text);
  assert_that(snprintf(text + length, TEXT_SIZE - length, "%s", more) < (int)(TEXT_SIZE - length));
}

/* Joins its arguments' texts, with "-" for an unbound one. Gives no result for "none", and fails for "fail".
 */
static void join(void *calls, shacl_call *call, const shacl_term *arguments, size_t count) {
  char text[TEXT_SIZE] = "";
  ++*(int *)calls;
  for (size_t i = 0; i < count; ++i)
    append(text, arguments[i].kind == SHACL_NO_TERM ? "-" : arguments[i].text);
  if (strcmp(text, "fail") == 0) {
    shacl_call_fail(call, "the host gave up");
  } else if (strcmp(text, "none") != 0) {
    shacl_call_return(call, &(shacl_term){.kind = SHACL_LITERAL, .text = text});
  }
}

typedef struct {
  shacl_status status;
  int calls;
  char text[TEXT_SIZE]; /* the results' values, each followed by a space, or the error */
} outcome;

static outcome run(const char *turtle) {
  outcome made = {0};
  const shacl_function function = {EX "join", 1, 2, join, &made.calls};
  const shacl_compile_options options = {.size = sizeof options, .functions = &function, .function_count = 1};
  shacl_graph *graph = graph_of(turtle);
  shacl_shapes *shapes = NULL;
  shacl_report *report = NULL;
  shacl_error *error = NULL;
  made.status = shacl_shapes_compile(graph, &options, &shapes, &error);
  assert_that((made.status == SHACL_OK) == (shapes != NULL));
  if (shapes) made.status = shacl_validate(shapes, graph, NULL, &report, &error);
  if (error) append(made.text, shacl_error_text(error));
  for (size_t i = 0; report && i < shacl_report_result_count(report); ++i) {
    append(made.text, shacl_result_value(shacl_report_result(report, i)).text);
    append(made.text, " ");
  }
  shacl_error_free(error);
  shacl_report_free(report);
  shacl_shapes_free(shapes);
  shacl_graph_free(graph);
  return made;
}

static void assert_values(const char *turtle, const char *values) {
  const outcome got = run(turtle);
  assert_string_equal(got.text, values);
  assert_that(got.calls > 0);
}

static void assert_fails(const char *turtle, shacl_status status, const char *words) {
  const outcome got = run(turtle);
  assert_int_equal(got.status, status);
  if (!strstr(got.text, words)) fail_msg("`%s` lacks `%s`", got.text, words);
}

static void test_host_function_is_called_from_sparql(void **state) {
  (void)state;
  assert_values(PREFIXES "ex:a ex:p 1, 2 ." SELECT("$this ex:p ?n BIND (ex:join(?n, ?unbound) AS ?value)"),
                "1- 2- ");
}

static void test_host_function_is_called_from_a_node_expression(void **state) {
  (void)state;
  assert_values(PREFIXES "ex:a ex:p 1, 'none' ." TRIPLE_RULE("[ ex:join ( [ sh:path ex:p ] ) ]"), "1 ");
}

static void test_host_function_needs_only_its_least_arguments_to_have_nodes(void **state) {
  (void)state;
  assert_values(PREFIXES TRIPLE_RULE("[ ex:join ( 1 [ sh:path ex:p ] ) ]"), "1- ");
  assert_int_equal(run(PREFIXES TRIPLE_RULE("[ ex:join ( [ sh:path ex:p ] 1 ) ]")).calls, 0);
}

static void test_host_function_is_called_from_a_sparql_function(void **state) {
  (void)state;
  assert_values(
      PREFIXES
      "ex:f a sh:SPARQLFunction ; sh:select 'SELECT (ex:join(1, 2) AS ?r) {}' ." TRIPLE_RULE("[ ex:f () ]"),
      "12 ");
}

static void test_host_function_replaces_one_of_the_shapes_graph(void **state) {
  (void)state;
  assert_values(
      PREFIXES "ex:join a sh:JSFunction ; sh:jsFunctionName 'join' ." TRIPLE_RULE("[ ex:join ( 7 ) ]"), "7 ");
}

static void test_host_function_with_the_wrong_arguments_is_a_fault_of_the_shapes(void **state) {
  (void)state;
  assert_fails(PREFIXES TRIPLE_RULE("[ ex:join () ]"), SHACL_BAD_SHAPES, "at least 1 argument, not 0");
  assert_fails(PREFIXES SELECT("FILTER ex:join(1, 2, 3)"), SHACL_BAD_SHAPES,
               "memory.ttl:2: ex:S: in sh:select");
}

static void test_host_function_can_end_the_run(void **state) {
  (void)state;
  assert_fails(PREFIXES TRIPLE_RULE("[ ex:join ( 'fail' ) ]"), SHACL_CALLBACK_ERROR, "the host gave up");
}

static void test_compile_tells_the_unsupported_from_the_ill_formed(void **state) {
  (void)state;
  assert_fails(PREFIXES "ex:S sh:targetNode 1 ; sh:js [] .", SHACL_UNSUPPORTED, "sh:js");
  assert_fails(PREFIXES "ex:S sh:targetNode 1 ; sh:pattern '(' .", SHACL_BAD_SHAPES, "sh:pattern");
}

static void test_compile_refuses_faulty_options(void **state) {
  (void)state;
  const shacl_function sound = {EX "f", 0, 1, join, NULL};
  const shacl_function faulty[][2] = {{sound, sound},
                                      {sound, {NULL, 0, 1, join, NULL}},
                                      {sound, {EX "g", 0, 1, NULL, NULL}},
                                      {sound, {EX "g", 2, 1, join, NULL}}};
  shacl_graph *graph = graph_of(PREFIXES);
  shacl_shapes *shapes = NULL;
  shacl_compile_options options = {.size = sizeof options, .function_count = 2};
  assert_int_equal(shacl_shapes_compile(graph, &options, &shapes, NULL), SHACL_BAD_ARGUMENT);
  for (size_t i = 0; i < sizeof faulty / sizeof *faulty; ++i) {
    options.functions = faulty[i];
    assert_int_equal(shacl_shapes_compile(graph, &options, &shapes, NULL), SHACL_BAD_ARGUMENT);
  }
  options = (shacl_compile_options){.size = sizeof options, .flags = 1U << 20};
  assert_int_equal(shacl_shapes_compile(graph, &options, &shapes, NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_shapes_compile(NULL, NULL, &shapes, NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_shapes_compile(graph, NULL, NULL, NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_shapes_check(graph, NULL, NULL, NULL, NULL, NULL), SHACL_BAD_ARGUMENT);
  assert_null(shapes);
  shacl_graph_free(graph);
}

static void add(shacl_graph *graph, const char *subject, const char *predicate, shacl_term_kind kind,
                const char *object) {
  assert_ok(shacl_graph_add(graph, &(shacl_term){.kind = SHACL_IRI, .text = subject},
                            &(shacl_term){.kind = SHACL_IRI, .text = predicate},
                            &(shacl_term){.kind = kind, .text = object}, NULL));
}

static void test_shapes_need_no_file_and_outlive_changes_to_their_graph(void **state) {
  (void)state;
  shacl_graph *graph = NULL;
  shacl_shapes *shapes = NULL;
  shacl_report *report = NULL;
  assert_ok(shacl_graph_new(&graph));
  add(graph, EX "S", SH "targetNode", SHACL_IRI, EX "a");
  add(graph, EX "S", SH "sparql", SHACL_IRI, EX "query");
  add(graph, EX "query", SH "select", SHACL_LITERAL,
      "SELECT $this { FILTER NOT EXISTS { $this rdf:type ?c } }");
  assert_ok(shacl_shapes_compile(graph, NULL, &shapes, NULL));
  add(graph, EX "S", SH "targetNode", SHACL_IRI, EX "b");
  shacl_graph_free(graph);

  shacl_graph *data = graph_of(PREFIXES "ex:c a ex:C .");
  assert_ok(shacl_validate(shapes, data, NULL, &report, NULL));
  assert_int_equal(shacl_report_result_count(report), 1);
  shacl_report_free(report);
  shacl_shapes_free(shapes);
  shacl_graph_free(data);
}

static void note_problem(void *text, const shacl_error *problem) {
  char note[TEXT_SIZE];
  (void)snprintf(note, sizeof note, "%u=%d ", shacl_error_line(problem), shacl_error_status(problem));
  append(text, note);
}

static void test_check_visits_faults_and_slips_and_succeeds(void **state) {
  (void)state;
  char problems[TEXT_SIZE] = "";
  shacl_graph *graph =
      graph_of(PREFIXES "ex:S sh:targetNode ex:a ; sh:minCont 1 ;\n sh:js [] ;\n sh:datatype 1 .");
  assert_ok(shacl_shapes_check(graph, NULL, NULL, note_problem, problems, NULL));
  assert_string_equal(problems, "2=0 3=7 4=6 ");
  shacl_graph_free(graph);
}

static void test_versions_are_compared_apart_from_checking(void **state) {
  (void)state;
  char problems[TEXT_SIZE] = "", differences[TEXT_SIZE] = "";
  shacl_graph *graph =
      graph_of(PREFIXES "ex:S sh:targetNode ex:a ; sh:minCont 1 ;\n sh:path ex:p ; sh:defaultValue 1 .");
  const shacl_compile_options options = {.size = sizeof options, .flags = SHACL_COMPILE_VERSION_1_2};
  assert_ok(shacl_shapes_check(graph, NULL, NULL, note_problem, problems, NULL));
  assert_ok(shacl_shapes_compare_versions(graph, NULL, note_problem, differences, NULL));
  assert_ok(shacl_shapes_compare_versions(graph, &options, note_problem, differences, NULL));
  assert_string_equal(problems, "2=0 ");
  assert_string_equal(differences, "3=0 ");
  shacl_graph_free(graph);
}

typedef struct {
  int count;
  unchecked_kind unchecked;
  char subject[TEXT_SIZE];
} warnings_seen;

static void note_warning(void *user, const shacl_error *warning) {
  warnings_seen *seen = user;
  ++seen->count;
  seen->unchecked = warning->about.unchecked;
  append(seen->subject, warning->about.subject);
}

static void test_warning_says_what_went_unchecked_unless_it_is_unused(void **state) {
  (void)state;
  static const struct {
    const char *turtle;
    unchecked_kind unchecked;
    const char *subject;
  } cases[] = {
      {PREFIXES SELECT("FILTER ex:f()"), UNCHECKED_UNKNOWN_FUNCTION, EX "f"},
      {PREFIXES TRIPLE_RULE("[ ex:f () ]"), UNCHECKED_UNKNOWN_FUNCTION, EX "f"},
      {PREFIXES "ex:S sh:sparql [ sh:select 'SELECT $this { FILTER ex:f() }' ] .", NOT_UNCHECKED, EX "f"},
      {PREFIXES "ex:S sh:minCont 1 .", UNCHECKED_UNKNOWN_TERM, "sh:minCont"},
      {PREFIXES "ex:S sh:targetNode 1 ; sh:node ex:T .", UNCHECKED_NEVER_RUNS, "ex:T"},
      {PREFIXES "ex:S sh:rule [] .", UNCHECKED_NEVER_RUNS, "ex:S"},
      {PREFIXES "ex:S sh:targetNode 1 ; sh:property [ sh:path ex:p ; sh:js [] ] .", UNCHECKED_SKIPPED,
       "[sh:path ex:p] of ex:S"},
      {PREFIXES "ex:S sh:js [] .", NOT_UNCHECKED, "ex:S"},
      {PREFIXES SELECT("$this skos:note ?value"), NOT_UNCHECKED, "skos"},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; ++i) {
    warnings_seen seen = {0};
    shacl_context *context = NULL;
    shacl_shapes *shapes = NULL;
    shacl_graph *graph = graph_of(cases[i].turtle);
    assert_ok(shacl_context_new(&context));
    shacl_context_on_warning(context, note_warning, &seen);
    const shacl_compile_options options = {sizeof options, context, SHACL_COMPILE_SKIP_ILL_FORMED};
    assert_ok(shacl_shapes_compile(graph, &options, &shapes, NULL));
    assert_int_equal(seen.count, 1);
    assert_int_equal(seen.unchecked, cases[i].unchecked);
    assert_string_equal(seen.subject, cases[i].subject);
    shacl_shapes_free(shapes);
    shacl_graph_free(graph);
    shacl_context_free(context);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_host_function_is_called_from_sparql),
      cmocka_unit_test(test_host_function_is_called_from_a_node_expression),
      cmocka_unit_test(test_host_function_needs_only_its_least_arguments_to_have_nodes),
      cmocka_unit_test(test_host_function_is_called_from_a_sparql_function),
      cmocka_unit_test(test_host_function_replaces_one_of_the_shapes_graph),
      cmocka_unit_test(test_host_function_with_the_wrong_arguments_is_a_fault_of_the_shapes),
      cmocka_unit_test(test_host_function_can_end_the_run),
      cmocka_unit_test(test_compile_tells_the_unsupported_from_the_ill_formed),
      cmocka_unit_test(test_compile_refuses_faulty_options),
      cmocka_unit_test(test_shapes_need_no_file_and_outlive_changes_to_their_graph),
      cmocka_unit_test(test_check_visits_faults_and_slips_and_succeeds),
      cmocka_unit_test(test_versions_are_compared_apart_from_checking),
      cmocka_unit_test(test_warning_says_what_went_unchecked_unless_it_is_unused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
