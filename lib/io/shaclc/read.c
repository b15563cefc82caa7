/* Shapes are small, so the whole text is read first. */
#include "io/shaclc/read.h"

#include "io/shaclc/grammar.h"

bool recognise_shaclc(const text *start, bool if_unsure) {
  syntax_fault fault = {.status = SHACL_BAD_RDF}; /* so that no message is made */
  turtle_lexer lexer = {text_string(start), text_string(start) + start->length, .fault = &fault};
  for (;;) {
    if (turtle_next(&lexer) == TOKEN_END) return if_unsure;
    if (turtle_is_keyword(&lexer, "prefix")) {
      (void)turtle_next(&lexer);
    } else if (!turtle_is_keyword(&lexer, "base")) {
      break;
    }
    if (turtle_next(&lexer) != TOKEN_IRI) return if_unsure;
  }
  if (turtle_is_word(&lexer, "shape") || turtle_is_word(&lexer, "shapeClass") ||
      turtle_is_keyword(&lexer, "imports"))
    return true;
  return if_unsure && lexer.kind == TOKEN_WORD && *lexer.start != '@';
}

static bool declare_standard_prefixes(term_reader *terms) {
  static const char *const prefixes[][2] = {
      {"rdf", RDF_NS}, {"rdfs", RDFS_NS}, {"sh", SH_NS}, {"xsd", XSD_NS}};
  for (size_t i = 0; i < COUNT_OF(prefixes); ++i) {
    if (!declare(terms, (batch_directive){span_of(prefixes[i][0]), span_of(prefixes[i][1])})) return false;
  }
  return true;
}

static shacl_status parse(document *document, span whole) {
  task *task = document->task;
  shaclc_parser parser = {
      .terms.is_compact_syntax = true, .max_depth = task->limits[SHACL_MAX_NESTING], .base_line = 1};
  batch batch = {.texts.heap = task->heap};
  syntax_fault fault = {.message.heap = task->heap};
  term_reader_init(&parser.terms, task->heap, span_of(document->base_iri));
  term_reader_begin(&parser.terms, whole, &batch, &fault);
  shacl_status status = SHACL_NO_MEMORY;
  if (declare_standard_prefixes(&parser.terms) && shaclc_parse(&parser)) {
    status = batch_flush(&batch, document);
  } else if (!batch.failed) {
    fault.place =
        place_after((place){document->name, 1, 1}, (span){whole.bytes, (size_t)(fault.at - whole.bytes)});
    status = turtle_report_fault(task, &fault);
  }
  VEC_FREE(&parser.imports);
  term_reader_free(&parser.terms);
  batch_free(&batch);
  text_free(&fault.message);
  return status;
}

shacl_status read_shaclc(document *document, decoder *decoder, text *start, syntax declared) {
  (void)declared;
  while (!decoder->ended && decoder->failure == SHACL_OK) TRY(decoder_read(decoder, start, TEXT_BLOCK_BYTES));
  if (decoder->failure != SHACL_OK)
    return decoder_fail_at(decoder, place_after((place){document->name, 1, 1}, text_span(start)));
  TRY(parse(document, text_span(start)));
  if (document->statements > 1) return SHACL_OK; /* one always says that the document is an ontology */
  return task_warn_about(document->task, (warning_info){UNCHECKED_EMPTY_DOCUMENT, document->name},
                         (place){document->name}, "the document is empty: it holds no shapes");
}
