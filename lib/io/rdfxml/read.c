/* The stages of the pipeline for RDF/XML: Expat turns a block into events, which are then followed. */
#include "io/rdfxml/reader.h"

#include "io/load/pipeline.h"
#include "rdf/characters.h"

enum { LARGEST_BLOCK = 16 << 20 };

typedef struct {
  rdfxml_reader reader;
  decoder *decoder;
  xml_parser parser;
  xml_block blocks[PIPELINE_SLOTS];
  size_t wanted;
} pipeline;

static shacl_status read_block(void *user, size_t slot, bool is_first) {
  pipeline *pipeline = user;
  decoder *decoder = pipeline->decoder;
  xml_block *block = &pipeline->blocks[slot];
  if (!is_first) {
    text_truncate(&block->xml, 0);
    TRY(decoder_read(decoder, &block->xml, pipeline->wanted));
  }
  block->ending = decoder->failure != SHACL_OK ? TEXT_BREAKS_OFF : decoder->ended ? TEXT_ENDS : TEXT_GOES_ON;
  return SHACL_OK;
}

static bool parse_block(void *user, size_t slot) {
  pipeline *pipeline = user;
  xml_parse_block(&pipeline->parser, &pipeline->blocks[slot]);
  return pipeline->blocks[slot].fault == FAULT_NONE;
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

static shacl_status follow_block(void *user, size_t slot) {
  pipeline *pipeline = user;
  const xml_block *block = &pipeline->blocks[slot];
  /* Expat scans an unfinished token again with each block, so the blocks grow while it makes no progress. */
  const size_t grown = pipeline->wanted < LARGEST_BLOCK ? 2 * pipeline->wanted : pipeline->wanted;
  pipeline->wanted = block->is_stuck ? grown : TEXT_BLOCK_BYTES;
  TRY(striping_follow(&pipeline->reader, block));
  return report_fault(pipeline, block);
}

static shacl_status read_blocks(pipeline *pipeline, span start) {
  /* XML allows no space before its declaration, but people who paste it leave some. */
  const span xml = without_leading_space(start);
  if (xml.length == 0 && pipeline->decoder->ended) return SHACL_OK;
  pipeline->reader.lines_skipped = place_after(NOWHERE, (span){start.bytes, start.length - xml.length}).line;

  text_add_span(&pipeline->blocks[0].xml, xml);
  TRY(text_status(&pipeline->blocks[0].xml));
  return pipeline_run(pipeline->decoder, &(pipeline_stages){read_block, parse_block, follow_block}, pipeline);
}

static shacl_status open_pipeline(pipeline *pipeline) {
  rdfxml_reader *reader = &pipeline->reader;
  heap *heap = reader->task->heap;
  reader->names.arena.heap = reader->names.joined.heap = reader->literal.heap = heap;
  for (size_t i = 0; i < COUNT_OF(pipeline->blocks); ++i) pipeline->blocks[i].xml.heap = heap;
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
                       .wanted = TEXT_BLOCK_BYTES};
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
