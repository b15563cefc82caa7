/* The input is a document. Raptor alone must read the same triples on the same lines as it does with the
 * direct path, and the graph must be the same after it has been written as RDF/XML and read again. */
#include "api/call.h"
#include "io/rdfxml/reader.h"

/* The API has a macro of that name too. */
#undef REQUIRE
#include "fuzz.h"

const char fuzz_words[] =
    "<rdf:Description> </rdf:Description> <rdf:li> </rdf:li> <e:p> </e:p> <e:C/> <rdf:Seq/> <rdf:RDF/> "
    "rdf:about='#a' rdf:ID='i' rdf:nodeID='n' rdf:resource='../r' rdf:datatype='e:d' rdf:type='t' "
    "rdf:bagID='b' "
    "rdf:parseType='Resource' rdf:parseType='Collection' rdf:parseType='Literal' rdf:parseType='Triple' "
    "rdf:annotation='t' rdf:annotationNodeID='t' rdf:version='1.2' its:dir='rtl' its:version='2.0' about='x' "
    "xml:lang='en' xml:lang='' xml:base='b/' xmlns='d:' xmlns='' xmlns:e='f:' e:a='v' rdf:value='v' "
    "rdf:_1='v' "
    "<![CDATA[<]]> <!--c--> <?p?> &e; &#13; &#xFDD0; &amp; \xC3\xA9 \xEF\xBB\xBF encoding='latin1' ";

typedef shacl_status reader_fn(document *document, decoder *decoder, text *start, syntax declared);

static shacl_status read_into(task *task, store *store, span xml, reader_fn *read) {
  const shacl_load_options options = {sizeof options, .name = "fuzz.rdf", .base_iri = "http://a/b/c?q"};
  byte_source source = {.task = task, .descriptor = -1, .memory = xml};
  decoder decoder = {0};
  text start = {.heap = task->heap};
  document document;
  shacl_status status = byte_source_open(&source);
  if (status == SHACL_OK && source.packing == PACKED_ZIP)
    status = task_fail(task, SHACL_BAD_RDF, "an archive");
  if (status == SHACL_OK) status = decoder_open(&decoder, &source, NULL);
  /* So short a start makes even a small document take two blocks. */
  if (status == SHACL_OK) status = decoder_read(&decoder, &start, xml.length % 64 + 1);
  if (status == SHACL_OK) status = document_begin(&document, task, store, &options);
  if (status == SHACL_OK) status = document_end(&document, read(&document, &decoder, &start, SYNTAX_RDFXML));
  text_free(&start);
  decoder_close(&decoder);
  byte_source_close(&source);
  return status;
}

static shacl_status load(shacl_graph **graph, span xml, reader_fn *read) {
  shacl_context *context = fuzz_context(SHACL_ENGINE_DEFAULT);
  REQUIRE(shacl_graph_new(graph) == SHACL_OK);
  task task;
  task_start(&task, context);
  shacl_error *error = NULL;
  const shacl_status status = task_finish(&task, read_into(&task, (*graph)->store, xml, read), &error);
  REQUIRE(task.own_heap.used == 0);
  (void)succeeded(status, &error);
  shacl_context_free(context);
  return status;
}

static uint32_t mix(uint32_t one, uint32_t other) {
  return hash_u64(((uint64_t)one << 32 | other) + 1);
}

static uint32_t colour_of_triple(const dictionary *terms, const uint32_t *colours, triple each);

static uint32_t colour_of(const dictionary *terms, const uint32_t *colours, term id) {
  const term_kind kind = term_kind_of(terms, id);
  if (kind == TERM_BLANK) return colours[id];
  if (kind == TERM_TRIPLE) return colour_of_triple(terms, colours, term_triple(terms, id));
  const uint32_t own = dictionary_hash(kind, term_text(terms, id), NO_TERM);
  return kind == TERM_LITERAL ? mix(own, colour_of(terms, colours, term_tag(terms, id))) : own;
}

static uint32_t colour_of_triple(const dictionary *terms, const uint32_t *colours, triple each) {
  return mix(mix(colour_of(terms, colours, each.subject), colour_of(terms, colours, each.predicate)),
             colour_of(terms, colours, each.object));
}

/* It does not depend on ids or labels: in each round, a blank node takes its colour from its triples. */
static uint32_t fingerprint(const shacl_graph *graph, bool with_lines) {
  enum { ROUNDS = 4 };
  const store *store = graph->store;
  const size_t count = store->terms.count;
  uint32_t *all = calloc((ROUNDS + 1) * count, sizeof *all);
  REQUIRE(all);
  uint32_t sum = 0;
  for (uint32_t *colours = all; colours < all + ROUNDS * count; colours += count) {
    triple_cursor cursor;
    REQUIRE(graph_match(&store->triples, NO_TERM, NO_TERM, NO_TERM, &cursor) == SHACL_OK);
    for (triple each; cursor_next(&cursor, &each);) {
      const uint32_t colour = colour_of_triple(&store->terms, colours, each);
      colours[count + each.subject] += mix(colour, 1);
      colours[count + each.object] += mix(colour, 2);
      sum += mix(colour, with_lines ? store_place_of(store, each).line : 0);
    }
  }
  free(all);
  return sum;
}

static void check_written(const shacl_graph *graph) {
  const shacl_write_options options = {sizeof options, .format = "rdfxml"};
  shacl_sink *sink = NULL;
  REQUIRE(shacl_sink_new_memory(&sink) == SHACL_OK);
  shacl_status status = shacl_graph_write(graph, sink, &options, NULL);
  REQUIRE(status == SHACL_OK || status == SHACL_UNSUPPORTED);
  if (status == SHACL_OK) {
    shacl_graph *copy = NULL;
    status = load(&copy, span_of(shacl_sink_text(sink, NULL)), read_rdfxml);
    REQUIRE(status == SHACL_LIMIT ||
            (status == SHACL_OK && fingerprint(copy, false) == fingerprint(graph, false)));
    shacl_graph_free(copy);
  }
  shacl_sink_free(sink);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
  const span xml = {(const char *)bytes, length};
  shacl_graph *direct = NULL;
  shacl_graph *twin = NULL;
  const shacl_status status = load(&direct, xml, read_rdfxml);
  const shacl_status twin_status = load(&twin, xml, read_rdfxml_by_raptor);
  REQUIRE(status == twin_status || status == SHACL_LIMIT || twin_status == SHACL_LIMIT);
  if (status == SHACL_OK && twin_status == SHACL_OK)
    REQUIRE(fingerprint(direct, true) == fingerprint(twin, true));
  if (status == SHACL_OK) check_written(direct);
  shacl_graph_free(direct);
  shacl_graph_free(twin);
  return 0;
}
