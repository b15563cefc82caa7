/* The terms of RDF 1.2, through the accessors beside shacl_term. */
#include "io/support.h"

static const shacl_term node = {SHACL_BLANK, "b"};
static const shacl_term property = {SHACL_IRI, "x:p"};

static shacl_term *triple_term_of(const shacl_term *object) {
  shacl_term *made = NULL;
  assert_ok(shacl_term_new_triple(&node, &property, object, &made, NULL));
  return made;
}

static bool keep_object(void *out, const shacl_term *subject, const shacl_term *predicate,
                        const shacl_term *object) {
  (void)subject;
  (void)predicate;
  *(shacl_term *)out = *object;
  return true;
}

static void test_direction_stands_after_the_language(void **state) {
  (void)state;
  shacl_graph *graph = graph_of("<x:a> <x:p> 'x'@en-GB--rtl .");
  shacl_term literal = {0};
  assert_ok(shacl_graph_match(graph, NULL, NULL, NULL, 0, keep_object, &literal, NULL));
  assert_string_equal(shacl_term_direction(&literal), "rtl");
  assert_int_equal(shacl_term_language_length(&literal), strlen("en-GB"));
  assert_non_null(strstr(literal.datatype, "#dirLangString"));
  assert_null(shacl_term_direction(&(shacl_term){SHACL_LITERAL, "x", .language = "en-GB"}));
  assert_int_equal(shacl_graph_add(graph, &node, &property,
                                   &(shacl_term){SHACL_LITERAL, "x", .language = "en--top"}, NULL),
                   SHACL_BAD_ARGUMENT);
  shacl_graph_free(graph);
}

static void test_triple_term_splits_into_what_it_was_made_of(void **state) {
  (void)state;
  static const char awkward[] = "a\0\" )>> \\u0041\n";
  shacl_term *inner = triple_term_of(&(shacl_term){SHACL_LITERAL, awkward, sizeof awkward - 1, "x:t"});
  shacl_term *outer = triple_term_of(inner);
  shacl_term *parts = NULL;
  shacl_term *inner_parts = NULL;
  assert_ok(shacl_term_split_triple(outer, &parts, NULL));
  assert_ok(shacl_term_split_triple(&parts[2], &inner_parts, NULL));
  assert_int_equal(parts[0].kind, SHACL_BLANK);
  assert_string_equal(parts[1].text, "x:p");
  assert_string_equal(inner_parts[2].datatype, "x:t");
  assert_int_equal(inner_parts[2].length, sizeof awkward - 1);
  assert_memory_equal(inner_parts[2].text, awkward, sizeof awkward);
  shacl_term_free(inner_parts);
  shacl_term_free(parts);
  shacl_term_free(outer);
  shacl_term_free(inner);
}

static void test_made_triple_term_finds_the_one_that_was_read(void **state) {
  (void)state;
  shacl_graph *graph = graph_of("<x:a> <x:p> <<( _:b <x:p> 'x'@EN )>> .");
  shacl_term *wanted = triple_term_of(&(shacl_term){SHACL_LITERAL, "x", .language = "En"});
  shacl_term found = {0};
  assert_ok(shacl_graph_match(graph, NULL, NULL, wanted, 0, keep_object, &found, NULL));
  assert_int_equal(found.kind, SHACL_TRIPLE);
  shacl_term_free(wanted);
  shacl_graph_free(graph);
}

static void test_added_documents_keep_the_blank_nodes_of_their_triple_terms_apart(void **state) {
  (void)state;
  shacl_graph *graph = graph_of("_:b <x:p> <<( _:b <x:p> <x:o> )>> .");
  shacl_graph *other = graph_of("_:b <x:p> <<( _:b <x:p> <x:o> )>> .");
  shacl_term *quoted = triple_term_of(&(shacl_term){SHACL_IRI, "x:o"});
  assert_ok(shacl_graph_add_graph(graph, other, NULL, NULL));
  assert_ok(shacl_graph_add_triples(graph, (shacl_term[]){node, property, *quoted}, 3, (uint32_t[]){0, 1, 2},
                                    1, NULL, NULL));
  assert_written(graph, "ntriples",
                 "_:b <x:p> <<( _:b <x:p> <x:o> )>> .\n_:n1 <x:p> <<( _:n1 <x:p> <x:o> )>> .\n"
                 "_:n2 <x:p> <<( _:n2 <x:p> <x:o> )>> .\n");
  shacl_term_free(quoted);
  shacl_graph_free(other);
  shacl_graph_free(graph);
}

static void test_ill_formed_triple_terms_are_refused(void **state) {
  (void)state;
  static const char *const texts[] = {"",
                                      "<<( )>>",
                                      "<<( <x:a> <x:p> )>>",
                                      "<<( \"a\" <x:p> <x:o> )>>",
                                      "<<( <a> <x:p> <x:o> )>>",
                                      "<<( <x:a> <x:p> \"\\q\" )>>",
                                      "<<( <x:a> <x:p> \"a\"@EN )>>",
                                      "<<( <x:a> <x:p> <<( <x:a> <x:p> <x:o> )>>"};
  shacl_graph *graph = graph_of("");
  for (size_t i = 0; i < sizeof texts / sizeof *texts; ++i)
    assert_int_equal(shacl_graph_add(graph, &node, &property, &(shacl_term){SHACL_TRIPLE, texts[i]}, NULL),
                     SHACL_BAD_ARGUMENT);
  shacl_term *quoted = triple_term_of(&node);
  assert_int_equal(shacl_graph_add(graph, quoted, &property, &node, NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_graph_add_triples(graph, (shacl_term[]){*quoted, property}, 2, (uint32_t[]){0, 1, 1},
                                           1, NULL, NULL),
                   SHACL_BAD_ARGUMENT);
  shacl_term_free(quoted);
  shacl_graph_free(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_direction_stands_after_the_language),
      cmocka_unit_test(test_triple_term_splits_into_what_it_was_made_of),
      cmocka_unit_test(test_made_triple_term_finds_the_one_that_was_read),
      cmocka_unit_test(test_added_documents_keep_the_blank_nodes_of_their_triple_terms_apart),
      cmocka_unit_test(test_ill_formed_triple_terms_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
