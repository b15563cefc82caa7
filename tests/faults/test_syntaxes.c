/* Reading and writing each syntax survives each failed allocation. */
#include "sweep.h"

static const char compact_shapes[] = "IMPORTS <urn:x:i> PREFIX : <urn:x:>\n"
                                     "shape :S -> :D { ^:q*/:v|:v [2..2] !:C|in=[1 'a\\n'] { :w IRI . } . }";

static const char annotated_data[] =
    PREFIXES "BASE <urn:x:> :g { :d a :D ; :v <<( <d> :v 'x\\t'@ar--rtl )>> {| :w << [] :v 1 >> |} }";

static const char annotated_query[] =
    "SELECT * { ?s ?p <<( ?a :v ?o )>> BIND (TRIPLE(?s, ?p, STRLANGDIR('x', 'ar', LANGDIR(?o))) AS ?t) }";

static shacl_status read_newer_syntaxes(handles *h) {
  const shacl_load_options compact = {sizeof compact, .format = "shaclc"};
  STEP(shacl_graph_new(&h->selected));
  STEP(shacl_graph_load_memory(h->selected, compact_shapes, sizeof compact_shapes - 1, &compact, &h->error));
  STEP(shacl_graph_load_memory(h->selected, annotated_data, sizeof annotated_data - 1, NULL, &h->error));
  shacl_term *quoted = NULL;
  const shacl_term name = {SHACL_IRI, "urn:x:v"};
  STEP(shacl_term_new_triple(&name, &name, &name, &quoted, &h->error));
  const shacl_status status = shacl_graph_add(h->selected, &name, &name, quoted, &h->error);
  shacl_term_free(quoted);
  STEP(status);
  STEP(shacl_graph_add_graph(h->data, h->selected, NULL, &h->error));
  STEP(shacl_graph_write(h->data, h->sink, NULL, &h->error));
  STEP(shacl_query(h->data, annotated_query, 0, NULL, &h->answer, &h->error));
  STEP(shacl_answer_write(h->answer, h->sink,
                          &(shacl_write_options){sizeof(shacl_write_options), .format = "csv"}, &h->error));
  shacl_shapes_free(h->shapes);
  h->shapes = NULL;
  STEP(shacl_shapes_compile(h->selected, NULL, &h->shapes, &h->error));
  STEP(shacl_validate(h->shapes, h->data, NULL, &h->report, &h->error));
  return write_report(h, "turtle", 0);
}

static const char xml_data[] =
    "<!DOCTYPE r [<!ENTITY x 'urn:x:'>]><r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' "
    "xmlns='&x;' xmlns:x='&x;' xmlns:i='http://www.w3.org/2005/11/its' xml:base='urn:x:/'><!-- a -->"
    "<C r:ID='a' x:n='3' i:dir='rtl'><p r:parseType='Triple'/></C>"
    "<C r:version='1.2' xml:lang='ar' i:dir='rtl'><r:li r:annotationNodeID='t'>a&lt;</r:li>"
    "<q r:parseType='Collection'><C r:about='b'/><C about='c' x:n='4'/></q>"
    "<q r:parseType='Triple'><C r:nodeID='n'/></q><n r:datatype='d' r:ID='s' r:annotation='t'>1</n>"
    "<q r:parseType='Literal'>a<b x:c='d'/><?e f?></q></C></r:RDF>";

static shacl_status read_and_write_rdfxml(handles *h) {
  const shacl_load_options load = {sizeof load, h->context};
  const shacl_write_options write = {sizeof write, .format = "rdfxml"};
  STEP(shacl_graph_load_memory(h->data, xml_data, sizeof xml_data - 1, &load, &h->error));
  STEP(shacl_graph_write(h->data, h->sink, &write, &h->error));
  STEP(shacl_validate(h->shapes, h->data, NULL, &h->report, &h->error));
  return write_report(h, "rdfxml", 0);
}

static const char jsonld_context[] =
    "{\"@vocab\": \"urn:x:\", \"U\": {\"@context\": {\"@vocab\": \"#\"}}, \"T\": {\"@context\": {\"p\": "
    "{\"@context\": {\"q\": {\"@container\": \"@list\"}}}}}}";

static const char jsonld_data[] =
    "{\"@graph\": [{\"@id\": \"a\", \"@type\": [\"T\", \"U\"], \"p\": {\"q\": [\"x\\n\", 1.5]}, \"n\": 1, "
    "\"n\": 2, "
    "\"@x\": 1, \"j\": {\"b\": 1, \"a\": 2}, \"r\": {\"@id\": {\"s\": {\"@value\": \"x\", \"@language\": "
    "\"ar\", "
    "\"@direction\": \"rtl\"}}}}], \"@context\": [\"x:given\", \"https://example.org/boats\", {\"@base\":"
    " \"x:/\", \"e\": \"x:e/\", \"j\": {\"@type\": \"@json\"}, \"dirLangString\": "
    "\"http://www.w3.org/1999/02/22-rdf-syntax-ns#dirLangString\"}]}";

static const char jsonld_named_late[] =
    "{\"@context\": \"x:given\", \"@graph\": [{\"p\": 1}], \"@id\": \"x:g\"}";

static char jsonld_folder[] = "/tmp/libshacl-contexts-XXXXXX";

static shacl_status read_and_write_jsonld(handles *h) {
  const shacl_load_options load = {sizeof load, h->context};
  const char missing[] = "{\"@context\": [\"https://example.org/a\", \"https://example.org/b\"]}";
  STEP(shacl_context_add_jsonld_memory(h->context, "x:given", jsonld_context, sizeof jsonld_context - 1));
  STEP(shacl_context_add_jsonld_path(h->context, jsonld_folder));
  const shacl_status refused = shacl_graph_load_memory(h->data, missing, sizeof missing - 1, &load, NULL);
  if (refused != SHACL_UNSUPPORTED) return refused == SHACL_OK ? SHACL_BAD_RDF : refused;
  STEP(shacl_graph_load_memory(h->data, jsonld_named_late, sizeof jsonld_named_late - 1, &load, &h->error));
  STEP(shacl_graph_load_memory(h->data, jsonld_data, sizeof jsonld_data - 1, &load, &h->error));
  const shacl_write_options write = {sizeof write, .format = "json-ld"};
  STEP(shacl_graph_write(h->data, h->sink, &write, &h->error));
  STEP(shacl_validate(h->shapes, h->data, NULL, &h->report, &h->error));
  return write_report(h, "json", 0);
}

static void test_compact_syntax_and_triple_terms_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){read_newer_syntaxes, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_rdfxml_survives_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){read_and_write_rdfxml, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_jsonld_survives_each_failed_allocation(void **state) {
  (void)state;
  char path[sizeof jsonld_folder + 16];
  assert_non_null(mkdtemp(jsonld_folder));
  (void)snprintf(path, sizeof path, "%s/boats.jsonld", jsonld_folder);
  FILE *file = fopen(path, "w");
  assert_that(file && fputs("{\"@context\": {\"@import\": \"x:given\"}}", file) >= 0 && fclose(file) == 0);
  run_sweep((sweep){read_and_write_jsonld, SHACL_ENGINE_NATIVE, .spares_preparation = true});
  assert_int_equal(remove(path) | remove(jsonld_folder), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_compact_syntax_and_triple_terms_survive_each_failed_allocation),
      cmocka_unit_test(test_rdfxml_survives_each_failed_allocation),
      cmocka_unit_test(test_jsonld_survives_each_failed_allocation),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
