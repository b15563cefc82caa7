/* The grammar of Turtle, TriG, N-Triples and N-Quads, in RDF 1.2. Unless one of them is named, a document may
 * be in any. The text comes in pieces, and the parser takes the whole statements of each. */
#ifndef IO_TURTLE_PARSER_H
#define IO_TURTLE_PARSER_H

#include "io/syntax.h"
#include "io/turtle/terms.h"

/* What is carried from one statement to the next. */
typedef struct {
  bool in_graph;
  bool abbreviated, has_quads; /* seen so far */
} turtle_state;

typedef struct {
  term_reader terms;
  syntax declared; /* may be SYNTAX_UNKNOWN */
  uint64_t max_depth;

  turtle_state state;
  VEC(struct turtle_frame) frames; /* the statement, and the brackets that are open in it */
  batch_term graph;
  /* The graph's name for later batches. An anonymous graph has none, and is parsed as one statement. */
  term_kind graph_kind;
  text graph_name;
} turtle_parser;

/* Adds the whole statements at the start of `text`, which ends with a NUL, to the batch, and returns their
 * length. With `is_last`, anything left over is a fault. */
size_t turtle_parse(turtle_parser *parser, span text, bool is_last, batch *batch, syntax_fault *fault);
void turtle_parser_free(turtle_parser *parser);

#endif
