#include "fuzz.h"

#include <utf8proc.h>

span next_line(span *input) {
  const char *end = input->length > 0 ? memchr(input->bytes, '\n', input->length) : NULL;
  const span line = {input->bytes, end ? (size_t)(end - input->bytes) : input->length};
  const size_t taken = line.length + (end != NULL);
  *input = (span){input->bytes + taken, input->length - taken};
  return line;
}

bool is_utf8(span bytes) {
  for (size_t at = 0; at < bytes.length;) {
    int32_t code_point = 0;
    const utf8proc_ssize_t length = utf8proc_iterate((const uint8_t *)bytes.bytes + at,
                                                     (utf8proc_ssize_t)(bytes.length - at), &code_point);
    if (length <= 0) return false;
    at += (size_t)length;
  }
  return true;
}

shacl_context *fuzz_context(shacl_engine engine) {
  static const uint64_t limits[][2] = {{SHACL_MAX_TRIPLES, 500},        {SHACL_MAX_PASSES, 20},
                                       {SHACL_MAX_MEMORY, 16 << 20},    {SHACL_MAX_MILLISECONDS, 200},
                                       {SHACL_MAX_REGEX_STEPS, 100000}, {SHACL_MAX_DIGITS, 400}};
  shacl_context *context = NULL;
  REQUIRE(shacl_context_new(&context) == SHACL_OK);
  for (size_t i = 0; i < COUNT_OF(limits); ++i)
    REQUIRE(shacl_context_set_limit(context, (shacl_limit)limits[i][0], limits[i][1]) == SHACL_OK);
  REQUIRE(shacl_context_set_engine(context, engine) == SHACL_OK);
  shacl_context_set_threads(context, 1);
  return context;
}

const shacl_graph *fuzz_data(void) {
  static const char data[] =
      FUZZ_PREFIXES ":a a :C ; :p :b, :c, 1 ; :q 'x', 'y'@en, 2.5 ; :r (1 :a) .\n"
                    ":b a :D ; :p :c ; :q '2020-02-29T12:00:00Z'^^xsd:dateTime, 'P1M'^^xsd:duration, true .\n"
                    ":c :p :a, [ :q 1e0, 'z'^^xsd:integer ] ; :r :c . :D rdfs:subClassOf :C .\n"
                    ":g :p :b ~ :h {| :q <<( :a :p <<( :b :q 'z'@ar--rtl )>> )>> |} .\n";
  static const char named[] = FUZZ_PREFIXES ":a :p :d . :d :q 1 .";
  static shacl_graph *graph;
  if (graph) return graph;
  const shacl_load_options options = {sizeof options, .graph_name = "http://example.org/g"};
  REQUIRE(shacl_graph_new(&graph) == SHACL_OK);
  REQUIRE(shacl_graph_load_memory(graph, data, strlen(data), NULL, NULL) == SHACL_OK);
  REQUIRE(shacl_graph_load_memory(graph, named, strlen(named), &options, NULL) == SHACL_OK);
  return graph;
}

bool succeeded(shacl_status status, shacl_error **error) {
  REQUIRE((status == SHACL_OK) == (*error == NULL));
  if (status == SHACL_OK) return true;
  REQUIRE(status >= SHACL_BAD_RDF && status <= SHACL_LIMIT && shacl_error_status(*error) == status);
  const span message = span_of(shacl_error_text(*error));
  REQUIRE(message.length > 0 && is_utf8(message) && !memchr(message.bytes, '\x1B', message.length));
  shacl_error_free(*error);
  *error = NULL;
  return false;
}

static shacl_graph *load(span input, const char *format, const shacl_context *context) {
  const shacl_load_options options = {sizeof options, context, format, "http://example.org/a/b", "input"};
  shacl_graph *graph = NULL;
  shacl_error *error = NULL;
  REQUIRE(shacl_graph_new(&graph) == SHACL_OK);
  if (succeeded(shacl_graph_load_memory(graph, input.bytes, input.length, &options, &error), &error))
    return graph;
  REQUIRE(shacl_graph_size(graph) == 0);
  shacl_graph_free(graph);
  return NULL;
}

void load_and_rewrite(span input, const char *format) {
  shacl_context *context = fuzz_context(SHACL_ENGINE_NATIVE);
  shacl_graph *graph = load(input, format, context);
  shacl_context_free(context);
  if (!graph) return;
  shacl_sink *sink = NULL;
  REQUIRE(shacl_sink_new_memory(&sink) == SHACL_OK && shacl_graph_write(graph, sink, NULL, NULL) == SHACL_OK);
  shacl_graph *copy = load(span_of(shacl_sink_text(sink, NULL)), "turtle", NULL);
  REQUIRE(copy && shacl_graph_size(copy) == shacl_graph_size(graph));
  shacl_graph_free(copy);
  shacl_sink_free(sink);
  shacl_graph_free(graph);
}
