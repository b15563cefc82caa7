/* Blocks of text move through a ring. The calling thread reads them and, once they are parsed, gives their
 * terms ids. In between a helper parses them, or without one the calling thread does. The blocks are the same
 * either way, and so are ids, labels and errors.
 * Invariant: added <= parsed <= read <= added + size, and only the parser touches the chunks from `parsed` up
 * to `read`. */
#include "io/load/readers.h"

#include "io/turtle/parser.h"

#include <pthread.h>

enum { RING_SIZE = 6 };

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
  bool stopped;

  chunk ring[RING_SIZE];
  size_t size, read, parsed, added;
  bool all_read, has_helper, closing;
  pthread_t helper;
  pthread_mutex_t lock;
  pthread_cond_t changed;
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
static void parse_chunk(reader *reader, chunk *chunk) {
  if (reader->stopped) return;
  text_add_span(&reader->rest, text_span(&chunk->text));
  if (!reader->rest.failed && (chunk->is_last || reader->rest.length >= reader->awaited)) {
    parse_rest(reader, chunk);
    reader->awaited = 2 * reader->rest.length;
  }
  chunk->batch.failed |= reader->rest.failed;
  reader->stopped = chunk->batch.failed || chunk->fault.status != SHACL_OK;
}

static void *help(void *user) {
  reader *reader = user;
  (void)pthread_mutex_lock(&reader->lock);
  while (!reader->closing) {
    if (reader->parsed == reader->read) {
      (void)pthread_cond_wait(&reader->changed, &reader->lock);
      continue;
    }
    (void)pthread_mutex_unlock(&reader->lock);
    parse_chunk(reader, &reader->ring[reader->parsed % reader->size]);
    (void)pthread_mutex_lock(&reader->lock);
    ++reader->parsed;
    (void)pthread_cond_signal(&reader->changed);
  }
  (void)pthread_mutex_unlock(&reader->lock);
  return NULL;
}

static void stop_helper(reader *reader) {
  (void)pthread_mutex_lock(&reader->lock);
  reader->closing = true;
  (void)pthread_cond_signal(&reader->changed);
  (void)pthread_mutex_unlock(&reader->lock);
  if (reader->has_helper) (void)pthread_join(reader->helper, NULL);
}

/* The first block is the text that was read to recognise the syntax. */
static shacl_status read_block(reader *reader) {
  decoder *decoder = reader->decoder;
  chunk *chunk = &reader->ring[reader->read % reader->size];
  if (reader->read > 0) {
    text_truncate(&chunk->text, 0);
    TRY(decoder_read(decoder, &chunk->text, TEXT_BLOCK_BYTES));
  }
  chunk->is_end_of_input = decoder->ended;
  chunk->is_last = reader->all_read = decoder->ended || decoder->failure != SHACL_OK;
  (void)pthread_mutex_lock(&reader->lock);
  ++reader->read;
  (void)pthread_cond_signal(&reader->changed);
  (void)pthread_mutex_unlock(&reader->lock);
  return SHACL_OK;
}

static shacl_status add_oldest(reader *reader) {
  chunk *chunk = &reader->ring[reader->added % reader->size];
  if (!reader->has_helper) parse_chunk(reader, chunk);
  (void)pthread_mutex_lock(&reader->lock);
  while (reader->has_helper && reader->parsed == reader->added)
    (void)pthread_cond_wait(&reader->changed, &reader->lock);
  (void)pthread_mutex_unlock(&reader->lock);
  if (chunk->batch.failed) return SHACL_NO_MEMORY;
  if (chunk->fault.status != SHACL_OK) return turtle_report_fault(reader->document->task, &chunk->fault);
  return batch_flush(&chunk->batch, reader->document);
}

/* A failure to read ahead waits until the chunks before it are done, since they may hold an earlier fault. */
static shacl_status read_chunks(reader *reader) {
  shacl_status reading = SHACL_OK;
  for (;; ++reader->added) {
    while (reading == SHACL_OK && !reader->all_read && reader->read < reader->added + reader->size)
      reading = read_block(reader);
    if (reading == SHACL_NO_MEMORY || reader->added == reader->read) return reading;
    TRY(add_oldest(reader));
  }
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
  for (chunk *each = reader->ring; each < reader->ring + RING_SIZE; ++each)
    each->text.heap = each->batch.texts.heap = each->fault.message.heap = task->heap;
  reader->has_helper = !reader->decoder->ended && context_threads(task->context) > 1 &&
                       pthread_create(&reader->helper, NULL, help, reader) == 0;
  reader->size = reader->has_helper ? RING_SIZE : 1;
}

static void close_reader(reader *reader) {
  for (chunk *each = reader->ring; each < reader->ring + RING_SIZE; ++each) {
    text_free(&each->text);
    text_free(&each->fault.message);
    batch_free(&each->batch);
  }
  turtle_parser_free(&reader->parser);
  text_free(&reader->rest);
  (void)pthread_cond_destroy(&reader->changed);
  (void)pthread_mutex_destroy(&reader->lock);
}

shacl_status read_turtle(document *document, decoder *decoder, text *start, syntax declared) {
  reader reader = {.document = document,
                   .decoder = decoder,
                   .rest_column = 1,
                   .ring = {{.text = *start}},
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .changed = PTHREAD_COND_INITIALIZER};
  *start = (text){.heap = start->heap};
  open_reader(&reader, declared);
  shacl_status status = read_chunks(&reader);
  stop_helper(&reader);
  if (status == SHACL_OK) status = conclude(&reader);
  close_reader(&reader);
  return status;
}
