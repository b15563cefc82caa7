/* Parses the compact syntax by recursive descent, with one function for each production. */
#ifndef IO_SHACLC_GRAMMAR_H
#define IO_SHACLC_GRAMMAR_H

#include "base/stack.h"
#include "io/turtle/terms.h"

/* What a constraint says of its shape. The shape is known later: it depends on whether a `|` follows. */
typedef struct {
  batch_term predicate, object;
  uint32_t line;
} statement;

typedef struct {
  term_reader terms;
  uint64_t depth, max_depth;
  stack_gauge stack;
  uint32_t base_line;
  VEC(statement) imports; /* of the ontology, which is named by the last base */
} shaclc_parser;

/* Adds the triples of the whole text to the batch. False after a fault, or without memory. */
bool shaclc_parse(shaclc_parser *parser);

#endif
