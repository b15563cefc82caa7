/* While one block's events are followed, Expat parses the next block on another thread, if there may be one.
 * Blocks are read and cut in the same way without it, so nothing shows how many threads there were. */
#include "io/rdfxml/reader.h"

#include "rdf/characters.h"

#include <pthread.h>

/* Starting a thread takes a hundredth of the time that Expat needs for a block. */
enum { BLOCK_BYTES = 4 * TEXT_BLOCK_BYTES, LARGEST_BLOCK = 64 << 20 };

typedef struct {
  rdfxml_reader reader;
  decoder *decoder;
  xml_parser parser;
  xml_block blocks[2];
  xml_block *ahead;
  size_t wanted;
} pipeline;

static block_ending ending_of(const decoder *decoder) {
  return decoder->failure != SHACL_OK ? TEXT_BREAKS_OFF : decoder->ended ? TEXT_ENDS : TEXT_GOES_ON;
}

static shacl_status read_block(pipeline *pipeline, xml_block *block) {
  text_truncate(&block->xml, 0);
  return decoder_read(pipeline->decoder, &block->xml, pipeline->wanted);
}

static shacl_status report_fault(pipeline *pipeline, const xml_block *block) {
  const rdfxml_reader *reader = &pipeline->reader;
  const place where = {reader->document->name, reader->lines_skipped + block->fault_line,
                       block->fault_column};
  const char *message = text_string(&block->message);
  task *task = reader->task;
  switch (block->fault) {
  case FAULT_NONE: return SHACL_OK;
  case FAULT_NO_MEMORY: return SHACL_NO_MEMORY;
  case FAULT_BROKEN_OFF: return decoder_fail_at(pipeline->decoder, where);
  case FAULT_NESTING:
    return task_locate_failure(task, task_fail_limit(task, SHACL_MAX_NESTING), where, "%s", message);
  default:
    return task_fail_at(task, block->fault == FAULT_EXPANSION ? SHACL_LIMIT : SHACL_BAD_RDF, where, "%s",
                        message);
  }
}

static void *parse_ahead(void *user) {
  pipeline *pipeline = user;
  xml_parse_block(&pipeline->parser, pipeline->ahead);
  return NULL;
}

/* Follows `parsed` and reads into it the text after the block ahead, while that block is parsed. */
static shacl_status advance(pipeline *pipeline, xml_block *parsed) {
  /* Expat scans an unfinished token again with each block, so the blocks grow while it makes no progress. */
  const size_t grown = pipeline->wanted < LARGEST_BLOCK ? 2 * pipeline->wanted : pipeline->wanted;
  pipeline->wanted = pipeline->parser.is_stuck ? grown : BLOCK_BYTES;
  pipeline->ahead->ending = ending_of(pipeline->decoder);
  pthread_t helper;
  const bool has_helper = context_threads(pipeline->reader.task->context) > 1 &&
                          pthread_create(&helper, NULL, parse_ahead, pipeline) == 0;
  shacl_status status = striping_follow(&pipeline->reader, parsed);
  if (status == SHACL_OK && pipeline->ahead->ending == TEXT_GOES_ON) status = read_block(pipeline, parsed);
  if (has_helper) {
    (void)pthread_join(helper, NULL);
  } else if (status == SHACL_OK) {
    (void)parse_ahead(pipeline);
  }
  return status;
}

static shacl_status read_blocks(pipeline *pipeline, span start) {
  /* XML allows no space before its declaration, but people who paste it leave some. */
  const span xml = without_leading_space(start);
  if (xml.length == 0 && pipeline->decoder->ended) return SHACL_OK;
  pipeline->reader.lines_skipped = place_after(NOWHERE, (span){start.bytes, start.length - xml.length}).line;

  xml_block *parsed = &pipeline->blocks[0];
  pipeline->ahead = &pipeline->blocks[1];
  text_add_span(&parsed->xml, xml);
  TRY(text_status(&parsed->xml));
  parsed->ending = ending_of(pipeline->decoder);
  xml_parse_block(&pipeline->parser, parsed);
  if (parsed->ending == TEXT_GOES_ON) TRY(read_block(pipeline, pipeline->ahead));
  while (parsed->ending == TEXT_GOES_ON && parsed->fault == FAULT_NONE) {
    TRY(advance(pipeline, parsed));
    xml_block *followed = parsed;
    parsed = pipeline->ahead;
    pipeline->ahead = followed;
  }
  TRY(striping_follow(&pipeline->reader, parsed));
  return report_fault(pipeline, parsed);
}

static shacl_status open_pipeline(pipeline *pipeline) {
  rdfxml_reader *reader = &pipeline->reader;
  heap *heap = reader->task->heap;
  reader->names.arena.heap = reader->names.joined.heap = reader->literal.heap = heap;
  pipeline->blocks[0].xml.heap = pipeline->blocks[1].xml.heap = heap;
  TRY(xml_parser_open(&pipeline->parser, heap, reader->task->limits[SHACL_MAX_NESTING]));
  TRY(xml_bases_start(&reader->bases, heap, span_of(reader->document->base_iri)));
  return VEC_PUSH(heap, &reader->open, (open_element){ELEMENT_OUTER, HOLDS_NODES, .scope.tag = XSD_STRING});
}

static void close_pipeline(pipeline *pipeline) {
  rdfxml_reader *reader = &pipeline->reader;
  raptor_feed_free(reader->raptor);
  xml_parser_close(&pipeline->parser);
  for (size_t i = 0; i < COUNT_OF(pipeline->blocks); ++i) xml_block_free(&pipeline->blocks[i]);
  xml_names_free(&reader->names);
  xml_bases_free(&reader->bases);
  id_set_free(&reader->ids);
  VEC_FREE(&reader->open);
  VEC_FREE(&reader->tag.attributes);
  VEC_FREE(&reader->quoted);
  text_free(&reader->literal);
}

static shacl_status read_all(document *document, decoder *decoder, const text *start, syntax declared,
                             bool finds_no_plain) {
  pipeline pipeline = {.reader = {.document = document,
                                  .task = document->task,
                                  .terms = &document->store->terms,
                                  .is_declared = declared == SYNTAX_RDFXML,
                                  .finds_no_plain = finds_no_plain},
                       .decoder = decoder,
                       .wanted = BLOCK_BYTES};
  shacl_status status = open_pipeline(&pipeline);
  if (status == SHACL_OK) status = read_blocks(&pipeline, text_span(start));
  close_pipeline(&pipeline);
  return status;
}

shacl_status read_rdfxml(document *document, decoder *decoder, text *start, syntax declared) {
  return read_all(document, decoder, start, declared, false);
}

shacl_status read_rdfxml_by_raptor(document *document, decoder *decoder, text *start, syntax declared) {
  return read_all(document, decoder, start, declared, true);
}
