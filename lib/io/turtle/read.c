/* The stages of the pipeline for the Turtle family. A block ends anywhere, so the parser keeps what follows
 * its last whole statement, and puts the next block after that. */
#include "io/load/readers.h"

#include "io/load/pipeline.h"
#include "io/turtle/parser.h"

typedef struct {
  text text;                     /* a block; once it is parsed, the text that the batch borrows */
  bool is_last, is_end_of_input; /* the last block is not the end where the decoder failed */
  batch batch;
  syntax_fault fault;
} chunk;

typedef struct {
  document *document;
  decoder *decoder;

  /* The parser's. */
  turtle_parser parser;
  text rest; /* read, but no whole statement yet */
  uint32_t rest_column;
  size_t awaited; /* the length of `rest` at which another try is worthwhile */

  chunk ring[PIPELINE_SLOTS];
} reader;

/* Only strings, IRIs and comments can reach across this place, and those are seen to be cut short. */
static size_t last_safe_end(const text *text) {
  size_t at = text->length;
  while (at > 0 && (text->bytes[at] == '\0' || !strchr(" \n\r\t<", text->bytes[at]))) --at;
  return at;
}

static uint32_t column_after(uint32_t column, span passed) {
  size_t from = passed.length;
  while (from > 0 && passed.bytes[from - 1] != '\n' && passed.bytes[from - 1] != '\r') --from;
  return place_after((place){.column = from > 0 ? 1 : column},
                     (span){passed.bytes + from, passed.length - from})
      .column;
}

static place place_of_rest(const reader *reader) {
  return (place){reader->document->name, reader->parser.terms.lexer.line, reader->rest_column};
}

/* The chunk takes the buffer, since its batch borrows from that, and what is left over starts the next. */
static void hand_over(reader *reader, chunk *chunk, size_t taken) {
  const text whole = reader->rest;
  reader->rest_column = column_after(reader->rest_column, (span){whole.bytes, taken});
  reader->rest = chunk->text;
  chunk->text = whole;
  text_truncate(&reader->rest, 0);
  text_add_span(&reader->rest, (span){whole.bytes + taken, whole.length - taken});
}

static void parse_rest(reader *reader, chunk *chunk) {
  char *bytes = reader->rest.bytes;
  const place start = place_of_rest(reader);
  const size_t end = chunk->is_end_of_input ? reader->rest.length : last_safe_end(&reader->rest);
  const char covered = bytes[end];
  bytes[end] = '\0';
  const size_t taken =
      turtle_parse(&reader->parser, (span){bytes, end}, chunk->is_end_of_input, &chunk->batch, &chunk->fault);
  bytes[end] = covered;
  if (chunk->fault.status != SHACL_OK) {
    chunk->fault.place = place_after(start, (span){bytes, (size_t)(chunk->fault.at - bytes)});
  } else if (taken > 0) {
    hand_over(reader, chunk, taken);
  }
}

/* A long statement is tried again only when its text has doubled, so that the work stays linear. */
static bool parse_chunk(void *user, size_t slot) {
  reader *reader = user;
  chunk *chunk = &reader->ring[slot];
  text_add_span(&reader->rest, text_span(&chunk->text));
  if (!reader->rest.failed && (chunk->is_last || reader->rest.length >= reader->awaited)) {
    parse_rest(reader, chunk);
    reader->awaited = 2 * reader->rest.length;
  }
  chunk->batch.failed |= reader->rest.failed;
  return !chunk->batch.failed && chunk->fault.status == SHACL_OK;
}

static shacl_status read_chunk(void *user, size_t slot, bool is_first) {
  reader *reader = user;
  decoder *decoder = reader->decoder;
  chunk *chunk = &reader->ring[slot];
  if (!is_first) {
    text_truncate(&chunk->text, 0);
    TRY(decoder_read(decoder, &chunk->text, TEXT_BLOCK_BYTES));
  }
  chunk->is_end_of_input = decoder->ended;
  chunk->is_last = decoder->ended || decoder->failure != SHACL_OK;
  return SHACL_OK;
}

static shacl_status add_chunk(void *user, size_t slot) {
  reader *reader = user;
  chunk *chunk = &reader->ring[slot];
  if (chunk->batch.failed) return SHACL_NO_MEMORY;
  if (chunk->fault.status != SHACL_OK) return turtle_report_fault(reader->document->task, &chunk->fault);
  return batch_flush(&chunk->batch, reader->document);
}

static shacl_status conclude(const reader *reader) {
  if (reader->decoder->failure != SHACL_OK)
    return decoder_fail_at(reader->decoder, place_after(place_of_rest(reader), text_span(&reader->rest)));
  const char *name = reader->document->name;
  const syntax promised = name ? syntax_of_path(name) : SYNTAX_UNKNOWN;
  if (!reader->parser.state.has_quads || reader->parser.declared != SYNTAX_UNKNOWN ||
      (promised != SYNTAX_TURTLE && promised != SYNTAX_NTRIPLES)) {
    return SHACL_OK;
  }
  /* Where the name promised one graph, a fourth term may as well be a missing comma. */
  return task_warn(reader->document->task, (place){name},
                   "read as N-Quads in spite of its name, because a statement has a fourth term");
}

static void open_reader(reader *reader, syntax declared) {
  const task *task = reader->document->task;
  turtle_parser *parser = &reader->parser;
  term_reader_init(&parser->terms, task->heap, span_of(reader->document->base_iri));
  parser->terms.needs_absolute_iris = declared == SYNTAX_NTRIPLES || declared == SYNTAX_NQUADS;
  parser->declared = declared;
  parser->max_depth = task->limits[SHACL_MAX_NESTING];
  parser->graph_name.heap = reader->rest.heap = task->heap;
  for (chunk *each = reader->ring; each < reader->ring + PIPELINE_SLOTS; ++each)
    each->text.heap = each->batch.texts.heap = each->fault.message.heap = task->heap;
}

static void close_reader(reader *reader) {
  for (chunk *each = reader->ring; each < reader->ring + PIPELINE_SLOTS; ++each) {
    text_free(&each->text);
    text_free(&each->fault.message);
    batch_free(&each->batch);
  }
  turtle_parser_free(&reader->parser);
  text_free(&reader->rest);
}

shacl_status read_turtle(document *document, decoder *decoder, text *start, syntax declared) {
  reader reader = {.document = document, .decoder = decoder, .rest_column = 1, .ring = {{.text = *start}}};
  *start = (text){.heap = start->heap};
  open_reader(&reader, declared);
  shacl_status status =
      pipeline_run(decoder, &(pipeline_stages){read_chunk, parse_chunk, add_chunk}, &reader);
  if (status == SHACL_OK) status = conclude(&reader);
  close_reader(&reader);
  return status;
}
