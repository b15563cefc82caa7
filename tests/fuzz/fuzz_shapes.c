/* Turtle without prefix declarations. It is checked and compiled as shapes, which then validate fixed data.
 */
#include "fuzz.h"

const char fuzz_words[] = "sh:targetClass sh:targetNode sh:targetSubjectsOf sh:targetObjectsOf sh:target "
                          "sh:property sh:path sh:inversePath "
                          "sh:alternativePath sh:zeroOrMorePath sh:oneOrMorePath sh:zeroOrOnePath sh:class "
                          "sh:datatype sh:nodeKind sh:IRI sh:minCount "
                          "sh:maxCount sh:minInclusive sh:maxExclusive sh:minLength sh:pattern sh:flags "
                          "sh:languageIn sh:uniqueLang sh:equals "
                          "sh:disjoint sh:lessThan sh:not sh:and sh:or sh:xone sh:node "
                          "sh:qualifiedValueShape sh:qualifiedMinCount sh:closed "
                          "sh:qualifiedValueShapesDisjoint sh:ignoredProperties sh:hasValue sh:in sh:sparql "
                          "sh:select sh:ask sh:construct "
                          "sh:prefixes sh:declare sh:message sh:severity sh:deactivated sh:parameter "
                          "sh:optional sh:validator sh:rule sh:order "
                          "sh:condition sh:subject sh:predicate sh:object sh:this sh:nodes sh:filterShape "
                          "sh:union sh:intersection sh:expression "
                          "sh:NodeShape sh:PropertyShape sh:SPARQLFunction sh:ConstraintComponent "
                          "sh:TripleRule sh:entailment rdf:first rdf:rest "
                          "rdf:nil rdf:type rdfs:Class rdfs:subClassOf owl:imports xsd:integer :S :T :C :a "
                          ":p :q :f _:x _:y [] () 0 -1 1.5 "
                          "99999999999999999999 true '' '(' 'x'@en '{$this}{?value}' $this ?value $PATH "
                          "$shapesGraph OPTIONAL MINUS FILTER ";

static void take_problem(void *user, const shacl_error *problem) {
  if (shacl_error_status(problem) != SHACL_OK) *(bool *)user = true;
  REQUIRE(is_utf8(span_of(shacl_error_text(problem))));
}

static void write_report(const shacl_report *report, const shacl_context *context, size_t choice,
                         bool explains) {
  static const char *const formats[] = {"text", "turtle", "json",  "ntriples",
                                        "html", "sarif",  "table", "junit"};
  const shacl_write_options options = {sizeof options, context, formats[choice % COUNT_OF(formats)],
                                       explains ? SHACL_WRITE_EXPLANATIONS : 0};
  shacl_sink *sink = NULL;
  shacl_error *error = NULL;
  REQUIRE(shacl_sink_new_memory(&sink) == SHACL_OK);
  const shacl_status status = shacl_report_write(report, sink, &options, &error);
  REQUIRE(succeeded(status, &error) || status == SHACL_LIMIT || explains);
  shacl_sink_free(sink);
}

static void compile_and_validate(const shacl_graph *graph, const shacl_context *context, size_t choice) {
  const shacl_compile_options compiling = {sizeof compiling, context,
                                           .flags = choice % 8 == 0 ? SHACL_COMPILE_STRICT : 0};
  const bool explains = choice % 3 == 0;
  const shacl_validate_options validating = {
      sizeof validating, context, explains ? SHACL_VALIDATE_EXPLAIN : 0, .max_results = explains ? 10 : 100};
  shacl_shapes *shapes = NULL;
  shacl_report *report = NULL;
  shacl_error *error = NULL;
  bool ill_formed = false;
  const bool checked = succeeded(
      shacl_shapes_check(graph, fuzz_data(), &compiling, take_problem, &ill_formed, &error), &error);
  const shacl_status status = shacl_shapes_compile(graph, &compiling, &shapes, &error);
  REQUIRE(!checked || status != SHACL_BAD_SHAPES || ill_formed);
  if (succeeded(status, &error) &&
      succeeded(shacl_validate(shapes, fuzz_data(), &validating, &report, &error), &error)) {
    REQUIRE(shacl_report_conforms(report) == (shacl_report_result_count(report) == 0));
    write_report(report, context, choice, explains);
  }
  shacl_report_free(report);
  shacl_shapes_free(shapes);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
  heap heap = {0};
  text document = {.heap = &heap};
  text_add(&document, FUZZ_PREFIXES);
  text_add_span(&document, (span){(const char *)bytes, length});
  shacl_context *context = fuzz_context(length % 5 == 0 ? SHACL_ENGINE_RASQAL : SHACL_ENGINE_NATIVE);
  const shacl_load_options loading = {sizeof loading, context, "turtle", "http://example.org/", "shapes"};
  shacl_graph *graph = NULL;
  shacl_error *error = NULL;
  REQUIRE(shacl_graph_new(&graph) == SHACL_OK);
  if (succeeded(shacl_graph_load_memory(graph, document.bytes, document.length, &loading, &error), &error))
    compile_and_validate(graph, context, length);
  shacl_graph_free(graph);
  shacl_context_free(context);
  text_free(&document);
  return 0;
}
