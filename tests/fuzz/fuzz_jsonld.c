/* A JSON-LD document, which is also the context that it may name as "x:self". What is read must be the same
 * from a warm cache, and must read back after it is written. */
#include "fuzz.h"

const char fuzz_words[] =
    "\"@context\": \"@id\": \"@type\": \"@value\": \"@language\": \"@direction\": \"@index\": \"@list\": "
    "\"@set\": "
    "\"@graph\": \"@included\": \"@reverse\": \"@nest\": \"@base\": \"@vocab\": \"@container\": \"@import\": "
    "\"@prefix\":true, \"@propagate\":true, \"@propagate\":false, \"@protected\":true, \"@version\":1.1, "
    "\"@id\" "
    "\"@type\" \"@vocab\" \"@json\" \"@none\" \"@list\" \"@set\" \"@graph\" \"@index\" \"@language\" "
    "\"@nest\" "
    "\"@value\" \"@x\" \"x:self\" \"x:other\" \"https://example.org/c\" \"p\": \"q\": \"T\" \"p\" \"_:b\" "
    "\"ex:a\" "
    "\"\" \"../a#b\" \"rtl\" \"en\" null true -0 1.5 1e21 1e999 {} [] [[ ]] , \\u0000 \\ud83d\\ude00 ";

static const char other[] =
    "{\"@context\": {\"@vocab\": \"x:\", \"T\": {\"@context\": {\"q\": {\"@type\": \"@id\"}}}}}";

static void check_warning(void *count, const shacl_error *warning) {
  const span message = span_of(shacl_error_text(warning));
  REQUIRE(is_utf8(message) && !memchr(message.bytes, '\n', message.length));
  const char *kind = shacl_error_unchecked_kind(warning);
  if (!kind || strcmp(kind, "dropped") != 0) return;
  REQUIRE(shacl_error_line(warning) > 0);
  /* An unusual scheme is taken for a missing prefix, even in what we wrote, but nothing is lost. */
  *(size_t *)count += !strstr(message.bytes, "prefix");
}

/* NULL after a limit, which may be that of time. */
static shacl_graph *load(const shacl_context *context, span document, bool must_be_good) {
  const shacl_load_options options = {sizeof options, context, "json-ld", "http://example.org/a/b", "data"};
  shacl_graph *graph = NULL;
  shacl_error *error = NULL;
  REQUIRE(shacl_graph_new(&graph) == SHACL_OK);
  const shacl_status status =
      shacl_graph_load_memory(graph, document.bytes, document.length, &options, &error);
  if (succeeded(status, &error)) return graph;
  REQUIRE(shacl_graph_size(graph) == 0 && (status == SHACL_LIMIT || !must_be_good));
  shacl_graph_free(graph);
  return NULL;
}

static shacl_sink *write_json(const shacl_graph *graph) {
  const shacl_write_options options = {sizeof options, .format = "json-ld"};
  shacl_sink *sink = NULL;
  REQUIRE(shacl_sink_new_memory(&sink) == SHACL_OK);
  REQUIRE(shacl_graph_write(graph, sink, &options, NULL) == SHACL_OK);
  return sink;
}

static void check_again(const shacl_context *context, const shacl_graph *graph, span document,
                        size_t *dropped) {
  const size_t first_dropped = *dropped;
  shacl_sink *sink = write_json(graph);
  shacl_graph *again = load(context, document, true);
  if (again) {
    shacl_sink *same = write_json(again);
    REQUIRE(*dropped == 2 * first_dropped &&
            strcmp(shacl_sink_text(sink, NULL), shacl_sink_text(same, NULL)) == 0);
    shacl_sink_free(same);
  }
  *dropped = 0;
  shacl_graph *copy = load(context, span_of(shacl_sink_text(sink, NULL)), true);
  REQUIRE(!copy || (*dropped == 0 && shacl_graph_size(copy) == shacl_graph_size(graph)));
  shacl_graph_free(copy);
  shacl_graph_free(again);
  shacl_sink_free(sink);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
  const span document = {(const char *)bytes, length};
  size_t dropped = 0;
  shacl_context *context = fuzz_context(SHACL_ENGINE_NATIVE);
  shacl_context_on_warning(context, check_warning, &dropped);
  REQUIRE(shacl_context_add_jsonld_memory(context, "x:self", bytes, length) == SHACL_OK);
  REQUIRE(shacl_context_add_jsonld_memory(context, "x:other", other, strlen(other)) == SHACL_OK);
  shacl_graph *graph = load(context, document, false);
  if (graph) check_again(context, graph, document, &dropped);
  shacl_graph_free(graph);
  shacl_context_free(context);
  return 0;
}
