#include "support.h"

#include <shacl/redland.h>

#define BYTES(text) ((const unsigned char *)(text))
#define SH(name) "http://www.w3.org/ns/shacl#" name

static librdf_world *world;

static const char *const storages[][2] = {
    {"memory", NULL}, {"hashes", "hash-type='memory'"}, {"trees", NULL}, {"sqlite", "new='yes'"}};

static const char rules[] = PREFIXES ":S sh:targetSubjectsOf :p ; sh:rule [ a sh:SPARQLRule ; sh:construct"
                                     " 'CONSTRUCT { $this <x:q> [ <x:r> 1 ] } WHERE { }' ] ;"
                                     " sh:property [ sh:path :q ; sh:nodeKind sh:IRI ] .";

static librdf_model *new_model(size_t kind, const char *turtle) {
  librdf_storage *storage = librdf_new_storage(world, storages[kind][0], ":memory:", storages[kind][1]);
  librdf_model *model = storage ? librdf_new_model(world, storage, NULL) : NULL;
  assert_that(model);
  librdf_free_storage(storage);
  librdf_parser *parser = librdf_new_parser(world, "turtle", NULL, NULL);
  librdf_uri *base = librdf_new_uri(world, BYTES("x:"));
  if (*turtle) assert_int_equal(librdf_parser_parse_string_into_model(parser, BYTES(turtle), base, model), 0);
  librdf_free_uri(base);
  librdf_free_parser(parser);
  return model;
}

static shacl_graph *graph_of_model(librdf_model *model) {
  shacl_graph *graph = graph_of("");
  assert_ok(shacl_graph_load_librdf_model(graph, model, NULL, NULL));
  return graph;
}

static bool holds(librdf_model *model, const char *pattern) {
  shacl_graph *graph = graph_of_model(model);
  shacl_answer *answer = NULL;
  assert_ok(shacl_query(graph, pattern, 0, NULL, &answer, NULL));
  const bool is_true = shacl_answer_boolean(answer);
  shacl_answer_free(answer);
  shacl_graph_free(graph);
  return is_true;
}

static void write_back(const shacl_graph *shapes_graph, librdf_model *model) {
  shacl_graph *data = graph_of_model(model);
  shacl_graph *inferred = NULL;
  shacl_shapes *shapes = NULL;
  shacl_report *report = NULL;
  const shacl_write_options only_new = {.size = sizeof only_new, .flags = SHACL_WRITE_INFERRED_ONLY};
  assert_ok(shacl_shapes_compile(shapes_graph, NULL, &shapes, NULL));
  assert_ok(shacl_validate(shapes, data, NULL, &report, NULL));
  assert_ok(shacl_report_validated_graph(report, &inferred));
  assert_ok(shacl_graph_write_librdf_model(inferred, world, model, &only_new, NULL));
  assert_ok(shacl_report_write_librdf_model(report, world, model, NULL, NULL));
  shacl_report_free(report);
  shacl_shapes_free(shapes);
  shacl_graph_free(inferred);
  shacl_graph_free(data);
}

static void test_blank_nodes_keep_their_identity_on_every_storage(void **state) {
  (void)state;
  for (size_t kind = 0; kind < sizeof storages / sizeof *storages; ++kind) {
    librdf_model *model = new_model(kind, rules);
    shacl_graph *shapes = graph_of_model(model);
    librdf_model *data = new_model(kind, "_:n1 <x:p> 1 .");
    librdf_stream *stream = librdf_model_as_stream(data);
    assert_int_equal(librdf_model_add_statements(model, stream), 0);
    librdf_free_stream(stream);
    write_back(shapes, model);
    assert_true(holds(model, "ASK { ?data <x:p> 1 ; <x:q> ?made . ?made <x:r> 1 . <x:S> <" SH(
                                 "property") "> ?shape ."
                                             " [] <" SH("focusNode") "> ?data ; <" SH(
                                                 "value") "> ?made ; <" SH("sourceShape") "> ?shape }"));
    shacl_graph_free(shapes);
    librdf_free_model(data);
    librdf_free_model(model);
  }
}

static void test_nodes_made_by_two_runs_stay_apart(void **state) {
  (void)state;
  librdf_model *model = new_model(0, "<x:a> <x:p> 1 .");
  shacl_graph *shapes = graph_of(rules);
  write_back(shapes, model);
  write_back(shapes, model);
  assert_true(holds(model, "ASK { <x:a> <x:q> ?one, ?two . ?r <" SH("conforms") "> false . ?s <" SH(
                               "conforms") "> false"
                                           " FILTER (?one != ?two && ?r != ?s) }"));
  shacl_graph_free(shapes);
  librdf_free_model(model);
}

static void test_streams_share_blank_nodes_with_each_other_but_not_with_documents(void **state) {
  (void)state;
  librdf_model *model = new_model(0, "");
  assert_int_equal(librdf_model_add(model, librdf_new_node_from_blank_identifier(world, BYTES("b")),
                                    librdf_new_node_from_uri_string(world, BYTES("x:p")),
                                    librdf_new_node_from_uri_string(world, BYTES("x:o"))),
                   0);
  shacl_graph *graph = graph_of_model(model);
  librdf_stream *stream = librdf_model_as_stream(model);
  assert_ok(shacl_graph_load_librdf_stream(graph, stream, NULL, NULL));
  librdf_free_stream(stream);
  assert_written(graph, "ntriples", "_:b <x:p> <x:o> .\n");
  shacl_graph_free(graph);

  graph = graph_of("_:b <x:p> <x:o> .");
  assert_ok(shacl_graph_load_librdf_model(graph, model, NULL, NULL));
  assert_int_equal(shacl_graph_size(graph), 2);
  shacl_graph_free(graph);
  librdf_free_model(model);
}

static void test_literals_cross_unchanged(void **state) {
  (void)state;
  static const char literals[] = "<x:a> <x:p> \"yes\"^^<http://www.w3.org/2001/XMLSchema#boolean> .\n"
                                 "<x:a> <x:q> \"é\\n\"@en .\n<x:a> <x:r> \"\" .\n";
  shacl_graph *graph = graph_of(literals);
  librdf_model *model = new_model(0, "");
  assert_ok(shacl_graph_write_librdf_model(graph, world, model, NULL, NULL));
  shacl_graph *copy = graph_of_model(model);
  assert_written(copy, "ntriples", literals);
  shacl_graph_free(copy);
  shacl_graph_free(graph);
  librdf_free_model(model);
}

static void test_failed_write_leaves_a_transactional_model_as_it_was(void **state) {
  (void)state;
  shacl_graph *graph = graph_of("<x:a> <x:p> 2, 3, 'a\\u0000b' .");
  librdf_model *model = new_model(3, "<x:a> <x:p> 1 .");
  assert_int_equal(shacl_graph_write_librdf_model(graph, world, model, NULL, NULL), SHACL_UNSUPPORTED);
  assert_int_equal(librdf_model_size(model), 1);
  shacl_graph_free(graph);
  librdf_free_model(model);
}

static void test_write_inside_the_callers_transaction_does_not_commit_it(void **state) {
  (void)state;
  shacl_graph *graph = graph_of("<x:a> <x:p> 2 .");
  librdf_model *model = new_model(3, "");
  assert_int_equal(librdf_model_transaction_start(model), 0);
  assert_ok(shacl_graph_write_librdf_model(graph, world, model, NULL, NULL));
  assert_int_equal(librdf_model_size(model), 1);
  assert_int_equal(librdf_model_transaction_rollback(model), 0);
  assert_int_equal(librdf_model_size(model), 0);
  shacl_graph_free(graph);
  librdf_free_model(model);
}

/* Each kind of subject and object, with repeats, and literals that differ only in their tags. */
static librdf_model *random_model(uint32_t seed) {
  static const char *const nodes[] = {"<x:a>", "<x:b>",  "_:a",    "_:b",  "1",
                                      "'1'",   "'1'@en", "'1'@de", "'x:a'"};
  char turtle[2000] = "";
  for (size_t i = 0, length = 0; i < 40; ++i) {
    seed = seed * 1664525U + 1013904223U;
    length +=
        (size_t)snprintf(turtle + length, sizeof turtle - length, "%s <x:p%u> %s .\n", nodes[seed >> 30],
                         seed >> 29 & 1, nodes[(seed >> 8) % (sizeof nodes / sizeof *nodes)]);
  }
  return new_model(0, turtle);
}

static void add_all(librdf_model *model, librdf_model *source, bool by_librdf) {
  if (by_librdf) {
    librdf_stream *stream = librdf_model_as_stream(source);
    assert_int_equal(librdf_model_add_statements(model, stream), 0);
    librdf_free_stream(stream);
  } else {
    shacl_graph *graph = graph_of_model(source);
    assert_ok(shacl_graph_write_librdf_model(graph, world, model, NULL, NULL));
    shacl_graph_free(graph);
  }
}

static void test_librdf_reads_and_writes_an_indexed_store_as_it_does_a_plain_one(void **state) {
  (void)state;
  for (uint32_t seed = 0; seed < 30; seed += 3) {
    librdf_model *indexed = new_model(3, ""), *plain = new_model(3, "");
    for (uint32_t turn = 0; turn < 3; ++turn) {
      librdf_model *source = random_model(seed + turn);
      add_all(indexed, source, turn != 1);
      add_all(indexed, source, turn == 0);
      add_all(plain, source, true);
      librdf_free_model(source);
    }
    assert_int_equal(librdf_model_size(indexed), librdf_model_size(plain));
    librdf_stream *stream = librdf_model_as_stream(plain);
    for (; !librdf_stream_end(stream); (void)librdf_stream_next(stream))
      assert_int_equal(librdf_model_remove_statement(indexed, librdf_stream_get_object(stream)), 0);
    assert_int_equal(librdf_model_size(indexed), 0);
    librdf_free_stream(stream);
    librdf_free_model(indexed);
    librdf_free_model(plain);
  }
}

static void test_store_is_written_while_the_caller_reads_it(void **state) {
  (void)state;
  shacl_graph *graph = graph_of("<x:b> <x:p> 4 .");
  librdf_model *model = new_model(3, "<x:a> <x:p> 1, 2, 3 .");
  librdf_stream *stream = librdf_model_as_stream(model);
  assert_false(librdf_stream_end(stream));
  assert_ok(shacl_graph_write_librdf_model(graph, world, model, NULL, NULL));
  int read = 0;
  for (; !librdf_stream_end(stream); (void)librdf_stream_next(stream)) ++read;
  assert_true(read >= 3);
  librdf_free_stream(stream);
  assert_int_equal(librdf_model_size(model), 4);
  shacl_graph_free(graph);
  librdf_free_model(model);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_blank_nodes_keep_their_identity_on_every_storage),
      cmocka_unit_test(test_nodes_made_by_two_runs_stay_apart),
      cmocka_unit_test(test_streams_share_blank_nodes_with_each_other_but_not_with_documents),
      cmocka_unit_test(test_librdf_reads_and_writes_an_indexed_store_as_it_does_a_plain_one),
      cmocka_unit_test(test_store_is_written_while_the_caller_reads_it),
      cmocka_unit_test(test_literals_cross_unchanged),
      cmocka_unit_test(test_failed_write_leaves_a_transactional_model_as_it_was),
      cmocka_unit_test(test_write_inside_the_callers_transaction_does_not_commit_it),
  };
  world = librdf_new_world();
  librdf_world_open(world);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  librdf_free_world(world);
  return failures;
}
