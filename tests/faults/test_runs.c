/* A whole run survives each failed allocation. */
#include "sweep.h"

static shacl_status validate_and_write(handles *h) {
  STEP(shacl_validate(h->shapes, h->data,
                      &(shacl_validate_options){sizeof(shacl_validate_options), h->context}, &h->report,
                      &h->error));
  STEP(write_report(h, "text", 0));
  STEP(write_report(h, "json", 0));
  STEP(write_report(h, "turtle", 0));
  STEP(shacl_report_validated_graph(h->report, &h->inferred));
  STEP(shacl_query(h->inferred, "SELECT ?s (MAX(?o) AS ?m) { ?s ?p ?o } GROUP BY ?s", 0, NULL, &h->answer,
                   &h->error));
  return shacl_answer_write(h->answer, h->sink, NULL, &h->error);
}

static shacl_status validate_and_explain(handles *h) {
  const shacl_validate_options options = {sizeof options, .flags = SHACL_VALIDATE_EXPLAIN, .max_results = 1};
  STEP(shacl_validate(h->shapes, h->data, &options, &h->report, &h->error));
  STEP(write_report(h, "text", SHACL_WRITE_EXPLANATIONS));
  STEP(shacl_report_validated_graph(h->report, &h->inferred));
  STEP(shacl_graph_explain_text(h->inferred, ":a :size 6", NULL, &h->explanation, &h->error));
  return shacl_explanation_write(h->explanation, h->sink, NULL, &h->error);
}

static const char published_shapes[] = PREFIXES
    "<> <http://www.w3.org/2002/07/owl#imports> :i1, :i2, :i3 . :Broken sh:targetNode :a ; sh:nodeKind 1 .\n"
    ":S sh:targetSubjectsOf :v ; sh:property [ sh:path :v ; sh:message 'm' ; sh:maxInclusive 1 ;\n"
    "  sh:or ([ sh:datatype <http://www.w3.org/2001/XMLSchema#byte> ] [ sh:datatype :other ]) ] ;\n"
    "  sh:sparql [ sh:select 'SELECT $this ?value { GRAPH ?g { $this :v ?value } }' ] ;\n"
    "  sh:rule [ a sh:SPARQLRule ; sh:construct 'CONSTRUCT { $this :w 1 } {}' ] ,\n"
    "    [ a sh:SPARQLRule ; sh:order 1 ; sh:construct 'CONSTRUCT { $this :v 0 } { MINUS { $this :w 1 } }' ] "
    ".\n";

static const char quads_text[] =
    PREFIXES "<> sh:shapesGraph :more . :g { [] :v '7' } :h { :T sh:targetNode :a }";

/* A zip archive with one stored entry, a.ttl, which holds "<a:a> <a:b> 1 ." */
static const char archive[] = "PK\3\4\24\0\0\0\0\0\0\0!\0\224ep\273\17\0\0\0\17\0\0\0\5\0\0\0a.tt"
                              "l<a:a> <a:b> \61 .PK\1\2\24\3\24\0\0\0\0\0\0\0!\0\224e"
                              "p\273\17\0\0\0\17\0\0\0\5\0\0\0\0\0\0\0\0\0\0\0\200\1\0\0\0\0a.ttlP"
                              "K\5\6\0\0\0\0\1\0\1\0\63\0\0\0\62\0\0\0\0\0";

static shacl_status load_published(handles *h) {
  const shacl_load_options load = {sizeof load, h->context};
  STEP(shacl_graph_new(&h->inferred));
  STEP(shacl_graph_load_memory(h->inferred, quads_text, sizeof quads_text - 1, &load, &h->error));
  STEP(shacl_graph_load_memory(h->inferred, archive, sizeof archive - 1, &load, &h->error));
  STEP(shacl_graph_add_graph(h->data, h->inferred, &load, &h->error));
  shacl_graph_free(h->graph);
  shacl_shapes_free(h->shapes);
  h->shapes = NULL;
  STEP(shacl_graph_new(&h->graph));
  STEP(shacl_graph_load_memory(h->graph, published_shapes, sizeof published_shapes - 1, &load, &h->error));
  const shacl_import_options import = {sizeof import, h->context, .given = h->data,
                                       .flags = SHACL_IMPORT_SHAPES_GRAPHS};
  STEP(shacl_graph_load_imports(h->graph, &import, &h->error));
  const shacl_compile_options compile = {sizeof compile, h->context, SHACL_COMPILE_SKIP_ILL_FORMED};
  return shacl_shapes_compile(h->graph, &compile, &h->shapes, &h->error);
}

static shacl_status validate_one_graph(handles *h) {
  shacl_context_fold_warnings(h->context, true);
  STEP(load_published(h));
  STEP(shacl_graph_select(h->data, &(shacl_term){SHACL_IRI, "urn:x:g"}, &h->selected, &h->error));
  const shacl_validate_options options = {sizeof options, h->context, SHACL_VALIDATE_TYPE_LITERALS};
  STEP(shacl_validate(h->shapes, h->selected, &options, &h->report, &h->error));
  const shacl_report_part parts[] = {{"one", h->report}, {"two", h->report}};
  STEP(shacl_report_combine(parts, 2, NULL, &h->combined, &h->error));
  const char *const formats[] = {"text", "json", "sarif", "junit", "turtle"};
  for (size_t i = 0; i < sizeof formats / sizeof *formats; ++i) {
    const shacl_write_options write = {sizeof write, .format = formats[i]};
    STEP(shacl_report_write(h->combined, h->sink, &write, &h->error));
  }
  return SHACL_OK;
}

static shacl_status solve_differences(handles *h) {
  static const char text[] = PREFIXES
      "@prefix l: <urn:libshacl:> .\n"
      ":Sums sh:targetNode :all ; sh:rule [ a sh:SPARQLRule, l:DifferenceRule ; sh:construct '''CONSTRUCT {\n"
      "    ?to :in ?conflict ; :by ?excess ; :over ?isAtLeast ; :follows ?entailed } {\n"
      "  { ?from :p ?to BIND (0.5 AS ?atLeast) FILTER NOT EXISTS { ?any :read :loosely } }\n"
      "  UNION { ?to :n ?atLeast, ?atMost } UNION { ?to :p ?next BIND (true AS ?ask) }\n"
      "  UNION { ?from :p/:p ?to BIND (1 AS ?atLeast) BIND (true AS ?ask) } }''' ] .\n"
      ":Fits sh:targetSubjectsOf :in ; sh:property [ sh:path :in ; sh:maxCount 0 ] .\n"
      ":Gains sh:targetClass :C ; sh:sparql [ sh:select 'SELECT $this { ?any :read :loosely }' ] .\n"
      ":loosely l:hint 'Try that.' ; l:valueOf :read ; sh:ask 'ASK { ?a :p ?b }' .\n"
      ":Lists l:unchecked 'unread-data' ; sh:message '{$this}' ; sh:select 'SELECT $this { $this :n 9 }' .\n"
      ":a :p :b . :b :p :a . :c :p :d ; :n 1 . :d :p :e . :e :n 1 . :f :p :g ; :n 9 . :g :p :h . :z a :C .";
  return explain_text(h, text);
}

static void test_run_survives_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){validate_and_write, SHACL_ENGINE_NATIVE});
}

static void test_run_survives_memory_that_stays_exhausted(void **state) {
  (void)state;
  run_sweep((sweep){validate_and_write, SHACL_ENGINE_NATIVE, .all_later_fail = true});
}

static void test_rasqal_engine_survives_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){validate_and_write, SHACL_ENGINE_RASQAL, .spares_preparation = true});
}

static void test_explaining_survives_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){validate_and_explain, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_archives_graphs_and_combined_reports_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){validate_one_graph, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_differences_and_remarks_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){solve_differences, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_run_survives_each_failed_allocation),
      cmocka_unit_test(test_run_survives_memory_that_stays_exhausted),
      cmocka_unit_test(test_rasqal_engine_survives_each_failed_allocation),
      cmocka_unit_test(test_explaining_survives_each_failed_allocation),
      cmocka_unit_test(test_archives_graphs_and_combined_reports_survive_each_failed_allocation),
      cmocka_unit_test(test_differences_and_remarks_survive_each_failed_allocation),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
