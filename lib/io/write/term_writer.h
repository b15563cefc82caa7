/* Terms as N-Triples and Turtle spell them. How to spell a term is decided once. Text that needs no escape is
 * then copied from the dictionary, and Raptor writes the escapes. */
#ifndef IO_WRITE_TERM_WRITER_H
#define IO_WRITE_TERM_WRITER_H

#include "io/redland/raptor_world.h"
#include "io/write/pieces.h"
#include "io/write/sink.h"

typedef struct {
  span name, iri;
  bool is_used;
} output_prefix;

typedef struct {
  task *task;
  const store *store;         /* the graph, or the present piece of it */
  const graph_pieces *pieces; /* NULL for a whole graph */
  bool is_first_piece, is_last_piece;
  bool holds_text; /* ticks pass nothing to the sink */
  shacl_sink *sink;
  uint64_t flags;
  shacl_status status; /* the first failure to spell a term */
  text out;            /* not in the sink yet */
  VEC(output_prefix) prefixes;
  uint8_t *forms; /* by term */
  raptor_loan raptor;
} term_writer;

/* Close it even if this fails. It must not move. */
MUST_CHECK shacl_status term_writer_open(term_writer *writer, task *task, const store *store,
                                         shacl_sink *sink, uint64_t flags);
void term_writer_close(term_writer *writer);
/* Calls `pass` once for a whole graph, or else with each piece as the writer's store. */
MUST_CHECK shacl_status term_writer_each_piece(term_writer *writer, uint32_t wanted,
                                               shacl_status (*pass)(void *user), void *user);
/* From now on, terms are abbreviated as Turtle allows. */
MUST_CHECK shacl_status term_writer_use_prefixes(term_writer *writer);
/* Decides how to spell a term, and marks the prefix that this uses. */
void term_writer_prepare(term_writer *writer, term id);
/* Whether an IRI that is prepared is spelled with a prefix. */
bool term_writer_abbreviates(const term_writer *writer, term iri);

void write_term(term_writer *writer, term id);
void write_iri(term_writer *writer, span iri);
/* A label that the syntax allows and that no other node has: the node's own if it can be. */
void write_blank_label(term_writer *writer, term id, bool for_xml);

/* The triples of the root of pieces are written in parts. */
static inline bool is_root_of_pieces(const term_writer *writer, term subject) {
  return writer->pieces && subject == PIECE_ROOT;
}

static inline bool starts_subject(const term_writer *writer, term subject) {
  return writer->is_first_piece || !is_root_of_pieces(writer, subject);
}

static inline bool ends_subject(const term_writer *writer, term subject) {
  return writer->is_last_piece || !is_root_of_pieces(writer, subject);
}

/* Passes the text to the sink, and reports any failure. */
MUST_CHECK shacl_status term_writer_flush(term_writer *writer);

/* Call it after each triple. */
MUST_CHECK static inline shacl_status term_writer_tick(term_writer *writer) {
  enum { FLUSHED_BYTES = 64 << 10 };
  return writer->out.length < FLUSHED_BYTES || writer->holds_text ? task_tick(writer->task)
                                                                  : term_writer_flush(writer);
}

MUST_CHECK shacl_status write_turtle(term_writer *writer);
MUST_CHECK shacl_status write_rdfxml(term_writer *writer);
MUST_CHECK shacl_status write_jsonld(term_writer *writer);

#endif
