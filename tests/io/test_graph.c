#include "support.h"

#include "api/call.h"

#include <stdio.h>

#define IRI(iri)                                                                                             \
  { .kind = SHACL_IRI, .text = (iri) }

static void test_blank_nodes_of_two_documents_stay_apart(void **state) {
  (void)state;
  shacl_graph *graph = graph_of(PREFIXES "_:a :p :o . [] :p :o . _:n1 :p :o . _:genid1 :p :o .");
  assert_int_equal(shacl_graph_size(graph), 4);
  assert_ok(load(graph, PREFIXES "_:a :p :o . _:n1 :p :o . _:n2 :p :o . _:a :p :o .", (shacl_load_options){0},
                 NULL));
  assert_int_equal(shacl_graph_size(graph), 7);
  assert_ok(load(graph, PREFIXES "_:a :p :o .", (shacl_load_options){.flags = SHACL_LOAD_KEEP_LABELS}, NULL));
  assert_int_equal(shacl_graph_size(graph), 7);
  shacl_graph_free(graph);
}

static void test_failed_load_adds_nothing(void **state) {
  (void)state;
  shacl_graph *graph = graph_of(PREFIXES ":a :p :b .");
  const shacl_load_options named = {.graph_name = "x:g"};
  assert_int_equal(load(graph, PREFIXES "@prefix q: <q:> . :a :p :c . :a", (shacl_load_options){0}, NULL),
                   SHACL_BAD_RDF);
  assert_int_equal(load(graph, PREFIXES ":a :p :c . :a", named, NULL), SHACL_BAD_RDF);
  assert_written(graph, "ntriples", "<x:a> <x:p> <x:b> .\n");
  assert_null(shacl_graph_prefix(graph, "q"));
  assert_int_equal(graph->store->named_graphs.count, 0);
  shacl_graph_free(graph);
}

/* Few terms give repeats of every kind: adjacent, scattered, and of an earlier document. */
static void test_loading_drops_the_same_repeats_as_adding_one_by_one(void **state) {
  (void)state;
  enum { TRIALS = 300, LONGEST = 200 };
  uint32_t seed = 1;
  for (uint32_t trial = 0; trial < TRIALS; ++trial) {
    shacl_graph *loaded = graph_of("");
    shacl_graph *added = graph_of("");
    for (uint32_t document = 0, subject = 0; document < 3; ++document) {
      char text[LONGEST * 64] = "";
      for (uint32_t i = 0; i <= trial % LONGEST; ++i) {
        if (hash_u32(++seed) % (2 + trial % 7 * 40) == 0)
          subject = trial % 2 ? subject + 1 : hash_u32(++seed) % 9;
        char names[3][16];
        (void)snprintf(names[0], sizeof names[0], "x:s%u", subject);
        (void)snprintf(names[1], sizeof names[1], "x:p%u", hash_u32(++seed) % 2);
        (void)snprintf(names[2], sizeof names[2], "x:o%u", hash_u32(++seed) % (3 + trial * 5));
        (void)snprintf(text + strlen(text), 64, "<%s> <%s> <%s> .\n", names[0], names[1], names[2]);
        const shacl_term terms[] = {IRI(names[0]), IRI(names[1]), IRI(names[2])};
        assert_ok(shacl_graph_add(added, &terms[0], &terms[1], &terms[2], NULL));
      }
      assert_ok(load(loaded, text, (shacl_load_options){0}, NULL));
    }
    char *expected = written(added, "ntriples");
    assert_written(loaded, "ntriples", expected);
    assert_int_equal(shacl_graph_size(loaded), shacl_graph_size(added));
    free(expected);
    shacl_graph_free(loaded);
    shacl_graph_free(added);
  }
}

static void test_copy_is_not_changed_with_its_original(void **state) {
  (void)state;
  shacl_graph *graph = graph_of(PREFIXES ":a :p :b .");
  shacl_graph *copy = NULL;
  assert_ok(shacl_graph_copy(graph, &copy));
  assert_ok(load(graph, PREFIXES ":a :p :c .", (shacl_load_options){0}, NULL));
  assert_int_equal(shacl_graph_size(graph), 2);
  shacl_graph_free(graph);
  assert_written(copy, "ntriples", "<x:a> <x:p> <x:b> .\n");
  shacl_graph_free(copy);
}

static void test_added_graph_keeps_places_and_prefixes_and_can_be_background(void **state) {
  (void)state;
  shacl_graph *graph = graph_of("_:a <x:p> 1 .");
  shacl_graph *other = graph_of("");
  assert_ok(load(other, PREFIXES "_:a :p 1 .\n\n:b a :C .", (shacl_load_options){.name = "other.ttl"}, NULL));
  const shacl_load_options background = {.size = sizeof background, .flags = SHACL_LOAD_BACKGROUND};
  assert_ok(shacl_graph_add_graph(graph, other, &background, NULL));
  shacl_graph_free(other);
  assert_int_equal(shacl_graph_size(graph), 3);
  assert_string_equal(shacl_graph_prefix(graph, ""), "x:");
  const triple typed = {.predicate = RDF_TYPE};
  assert_string_equal(store_place_of(graph->store, typed).file, "other.ttl");
  assert_int_equal(store_place_of(graph->store, typed).line, 3);
  assert_int_equal(store_source_of_match(graph->store, typed)->kind, SOURCE_BACKGROUND);
  assert_ok(shacl_graph_add_graph(graph, graph, NULL, NULL));
  assert_int_equal(shacl_graph_size(graph), 5);
  shacl_graph_free(graph);
}

static void test_triples_in_bulk_keep_their_labels_or_add_nothing(void **state) {
  (void)state;
  const shacl_term terms[] = {{.kind = SHACL_BLANK, .text = "N07"},
                              IRI("x:p"),
                              {.kind = SHACL_LITERAL, .text = "a\0b", .length = 3, .language = "en"}};
  shacl_graph *graph = graph_of("");
  static const uint32_t bad[][6] = {{0, 1, 0, 2, 1, 0}, {0, 1, 0, 0, 0, 0}, {0, 1, 0, 0, 1, 3}};
  for (size_t i = 0; i < COUNT_OF(bad); ++i) {
    assert_int_equal(shacl_graph_add_triples(graph, terms, 3, bad[i], 2, NULL, NULL), SHACL_BAD_ARGUMENT);
    assert_int_equal(shacl_graph_size(graph), 0);
  }
  const shacl_load_options shared = {.size = sizeof shared, .flags = SHACL_LOAD_KEEP_LABELS};
  assert_ok(shacl_graph_add_triples(graph, terms, 3, (uint32_t[]){0, 1, 2, 0, 1, 2}, 2, &shared, NULL));
  assert_written(graph, "ntriples", "_:N07 <x:p> \"a\\u0000b\"@en .\n");
  shacl_graph_free(graph);
}

static void test_terms_that_rdf_forbids_are_refused(void **state) {
  (void)state;
  const shacl_term iri = IRI("x:a");
  const shacl_term bad[] = {IRI("relative"),
                            IRI(NULL),
                            {.kind = SHACL_LITERAL, .text = "\xFF"},
                            {.kind = SHACL_LITERAL, .text = "a", .language = "en_GB"},
                            {.kind = SHACL_LITERAL, .text = "a", .language = "en", .datatype = "x:t"},
                            {.text = "a"}};
  shacl_graph *graph = graph_of("");
  for (size_t i = 0; i < COUNT_OF(bad); ++i)
    assert_int_equal(shacl_graph_add(graph, &iri, &iri, &bad[i], NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_graph_add_prefix(graph, "a:", "x:", NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_graph_size(graph), 0);
  shacl_graph_free(graph);
}

static bool count_two(void *count, const shacl_term *subject, const shacl_term *predicate,
                      const shacl_term *object) {
  (void)subject, (void)predicate, (void)object;
  return ++*(int *)count < 2;
}

static void test_match_selects_and_stops(void **state) {
  (void)state;
  shacl_graph *graph = graph_of(PREFIXES ":a :p 1, 2, 3 . :b :p 1 .");
  const struct {
    shacl_term subject;
    int visits;
  } cases[] = {{IRI("x:a"), 2}, {IRI("x:b"), 1}, {IRI("x:unknown"), 0}};
  for (size_t i = 0; i < COUNT_OF(cases); ++i) {
    int visits = 0;
    assert_ok(shacl_graph_match(graph, &cases[i].subject, NULL, NULL, 0, count_two, &visits, NULL));
    assert_int_equal(visits, cases[i].visits);
  }
  shacl_graph_free(graph);
}

static void test_turtle_is_written_with_declared_prefixes_nesting_and_exact_literals(void **state) {
  (void)state;
  shacl_graph *graph =
      graph_of("<x:a> <x:p> [ <x:q> (01 '1'^^<" XSD_NS "boolean>) ] ; a <x:C> ; <x:r> '\\u001B\\u009B' .");
  assert_ok(shacl_graph_add_prefix(graph, "my", "x:", NULL));
  assert_ok(shacl_graph_add_prefix(graph, "unused", "y:", NULL));
  assert_written(
      graph, "turtle",
      "@prefix my: <x:> .\n@prefix rdf: <" RDF_NS "> .\n@prefix xsd: <" XSD_NS "> .\n\n"
      "my:a a my:C ;\n  my:p [\n    my:q ( 01 \"1\"^^xsd:boolean )\n  ] ;\n  my:r \"\\u001B\\u009B\" .\n");
  shacl_graph_free(graph);
}

static void test_long_chains_and_cycles_of_blank_nodes_are_written_whole(void **state) {
  (void)state;
  enum { LINKS = 20000 };
  static const char *const endings[] = {"_:b0", "<x:end>", "<" RDF_NS "nil>"};
  heap heap = {0};
  for (size_t i = 0; i < COUNT_OF(endings); ++i) {
    text chain = {.heap = &heap};
    text_add(&chain, "<x:a> <x:p> <x:b> .\n");
    for (int n = 0; n < LINKS; ++n)
      text_format(&chain, "_:b%d <" RDF_NS "first> 1 ; <" RDF_NS "rest> _:b%d .\n", n, n + 1);
    text_format(&chain, "_:b%d <" RDF_NS "first> 1 ; <" RDF_NS "rest> %s .", LINKS, endings[i]);
    shacl_graph *graph = graph_of(text_string(&chain));
    char *turtle = written(graph, "turtle");
    shacl_graph *copy = graph_of(turtle);
    assert_int_equal(shacl_graph_size(copy), 2 * LINKS + 3);
    free(turtle);
    text_free(&chain);
    shacl_graph_free(graph);
    shacl_graph_free(copy);
  }
}

static void test_rdfxml_refuses_what_it_cannot_express(void **state) {
  (void)state;
  static const char *const documents[] = {"<x:a> <x:1> 1 .", "<x:a> <x:p> '\\u0001' .",
                                          "<x:a> <" RDF_NS "li> 1 ."};
  const shacl_write_options options = {.size = sizeof options, .format = "rdfxml"};
  for (size_t i = 0; i < COUNT_OF(documents); ++i) {
    shacl_graph *graph = graph_of(documents[i]);
    shacl_sink *sink = NULL;
    assert_ok(shacl_sink_new_memory(&sink));
    assert_int_equal(shacl_graph_write(graph, sink, &options, NULL), SHACL_UNSUPPORTED);
    assert_int_not_equal(shacl_sink_finish(sink, NULL), SHACL_OK);
    shacl_sink_free(sink);
    shacl_graph_free(graph);
  }
}

static void test_every_bundle_loads_and_only_once(void **state) {
  (void)state;
  const shacl_load_options named = {.size = sizeof named, .graph_name = "x:g"};
  assert_non_null(shacl_builtin_name(0));
  for (size_t i = 0; shacl_builtin_name(i); ++i) {
    shacl_graph *graph = graph_of("");
    assert_int_equal(shacl_graph_load_builtin(graph, "no such bundle", NULL, NULL), SHACL_BAD_ARGUMENT);
    assert_ok(shacl_graph_load_builtin(graph, shacl_builtin_name(i), &named, NULL));
    assert_ok(shacl_graph_load_builtin(graph, shacl_builtin_name(i), NULL, NULL));
    const uint64_t size = shacl_graph_size(graph);
    assert_true(size > 0);
    assert_ok(shacl_graph_load_builtin(graph, shacl_builtin_name(i), NULL, NULL));
    assert_int_equal(shacl_graph_size(graph), size);
    shacl_graph_free(graph);
  }
}

static void test_bundle_brings_the_bundles_that_it_imports_once(void **state) {
  (void)state;
  shacl_graph *graph = graph_of("");
  assert_ok(shacl_graph_load_builtin(graph, "allen", NULL, NULL));
  const uint64_t with_allen = shacl_graph_size(graph);
  assert_ok(shacl_graph_load_imports(graph, NULL, NULL));
  assert_int_equal(shacl_graph_size(graph), with_allen);

  shacl_graph *imported = graph_of("[] <http://www.w3.org/2002/07/owl#imports> <builtin:allen> .");
  assert_ok(shacl_graph_load_imports(imported, NULL, NULL));
  assert_int_equal(shacl_graph_size(imported), with_allen + 1);
  shacl_graph_free(imported);
  shacl_graph_free(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_blank_nodes_of_two_documents_stay_apart),
      cmocka_unit_test(test_failed_load_adds_nothing),
      cmocka_unit_test(test_loading_drops_the_same_repeats_as_adding_one_by_one),
      cmocka_unit_test(test_copy_is_not_changed_with_its_original),
      cmocka_unit_test(test_added_graph_keeps_places_and_prefixes_and_can_be_background),
      cmocka_unit_test(test_triples_in_bulk_keep_their_labels_or_add_nothing),
      cmocka_unit_test(test_terms_that_rdf_forbids_are_refused),
      cmocka_unit_test(test_match_selects_and_stops),
      cmocka_unit_test(test_turtle_is_written_with_declared_prefixes_nesting_and_exact_literals),
      cmocka_unit_test(test_long_chains_and_cycles_of_blank_nodes_are_written_whole),
      cmocka_unit_test(test_rdfxml_refuses_what_it_cannot_express),
      cmocka_unit_test(test_bundle_brings_the_bundles_that_it_imports_once),
      cmocka_unit_test(test_every_bundle_loads_and_only_once),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
