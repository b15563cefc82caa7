#include "io/write/write.h"

#include "io/write/term_writer.h"

static shacl_status write_lines(void *user) {
  term_writer *writer = user;
  triple_cursor cursor;
  TRY(graph_match(&writer->store->triples, NO_TERM, NO_TERM, NO_TERM, &cursor));
  for (triple each; cursor_next(&cursor, &each);) {
    TRY(term_writer_tick(writer));
    if (!store_selects(writer->store, &cursor, writer->flags)) continue;
    write_term(writer, each.subject);
    text_add_char(&writer->out, ' ');
    write_term(writer, each.predicate);
    text_add_char(&writer->out, ' ');
    write_term(writer, each.object);
    text_add(&writer->out, " .\n");
  }
  return SHACL_OK;
}

/* A graph lists its triples by predicate, so pieces take a pass for each. */
static shacl_status write_ntriples(term_writer *writer) {
  uint32_t predicate = 0;
  do {
    TRY(term_writer_each_piece(writer, predicate, write_lines, writer));
  } while (writer->pieces && ++predicate < writer->pieces->predicates->count);
  return SHACL_OK;
}

static const struct {
  const char *name;
  shacl_status (*write)(term_writer *writer);
} formats[] = {{"turtle", write_turtle},
               {"ntriples", write_ntriples},
               {"rdfxml", write_rdfxml},
               {"json-ld", write_jsonld}};

static shacl_status write_graph(task *task, const store *store, const graph_pieces *pieces, shacl_sink *sink,
                                const char *format, uint64_t flags) {
  size_t chosen = 0;
  while (format && chosen < COUNT_OF(formats) && strcmp(format, formats[chosen].name) != 0) ++chosen;
  /* A document of triples is also one of quads, all in the default graph. */
  if (format && strcmp(format, "trig") == 0) chosen = 0;
  if (format && strcmp(format, "nquads") == 0) chosen = 1;
  if (chosen == COUNT_OF(formats)) {
    return task_fail(task, SHACL_BAD_ARGUMENT,
                     "unknown format \"%s\": graphs are written as turtle, ntriples, rdfxml or json-ld",
                     format);
  }
  task->phase = "writing";
  term_writer writer;
  shacl_status status = term_writer_open(&writer, task, store, sink, flags);
  writer.pieces = pieces;
  if (status == SHACL_OK) status = formats[chosen].write(&writer);
  if (status == SHACL_OK) status = term_writer_flush(&writer);
  term_writer_close(&writer);
  return status;
}

shacl_status write_store(task *task, const store *store, shacl_sink *sink, const char *format,
                         uint64_t flags) {
  return write_graph(task, store, NULL, sink, format, flags);
}

shacl_status write_pieces(task *task, const graph_pieces *pieces, shacl_sink *sink, const char *format) {
  return write_graph(task, pieces->frame, pieces, sink, format, 0);
}
