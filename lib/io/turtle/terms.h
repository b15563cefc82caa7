/* Turns Turtle's tokens into the terms of a batch, by the prefixes and the base that have been declared.
 * Each function starts at the lexer's last token. One that gives a term gives NO_TERM after a fault. */
#ifndef IO_TURTLE_TERMS_H
#define IO_TURTLE_TERMS_H

#include "io/load/batch.h"
#include "io/turtle/fault.h"

enum { RECENT_BITS = 10 };

typedef struct {
  const char *spelling;
  uint32_t length;
  batch_term term;
} recent_term;

typedef struct {
  turtle_lexer lexer;
  batch *batch;
  bool needs_absolute_iris;
  bool is_compact_syntax; /* where "@ex:Shape" is no language tag, and only PREFIX declares a prefix */
  bool is_patch;          /* where PA does */

  arena directives;
  span base;
  VEC(batch_directive) prefixes;
  hash_table prefix_positions; /* + 1 */
  size_t last_prefix;
  text resolved;

  /* So that most repeated names are expanded and interned once in a batch. */
  recent_term recent[1 << RECENT_BITS];
  batch_term first_current; /* a directive may have changed what the spellings of earlier terms mean */
} term_reader;

/* The reader must be all zero. `base` is borrowed. */
void term_reader_init(term_reader *reader, heap *heap, span base);
void term_reader_free(term_reader *reader);
/* Goes on in another text, which ends with a NUL and must last as long as the batch holds its terms. */
void term_reader_begin(term_reader *reader, span text, batch *batch, syntax_fault *fault);

/* Of TOKEN_IRI, TOKEN_NAME or TOKEN_LABEL. */
batch_term read_node(term_reader *reader);
/* The text of a term that read_node gave. */
span node_text(const term_reader *reader, batch_term node);

/* Of TOKEN_STRING or TOKEN_LONG_STRING. Its bytes are NULL without memory. */
span read_string(term_reader *reader);
/* A string with any language or datatype, a number or a boolean. Anything else is not `expected`. */
batch_term read_literal(term_reader *reader, const char *expected);

/* What follows the keyword. The declaration takes effect with declare. */
bool read_prefix_declaration(term_reader *reader, batch_directive *out);
bool read_base_declaration(term_reader *reader, batch_directive *out);
bool declare(term_reader *reader, batch_directive directive);

/* For RDF Patch, which can take a prefix back: an IRI without bytes is none. Set one only between texts. */
span prefix_meaning(term_reader *reader, span name);
MUST_CHECK shacl_status set_prefix(term_reader *reader, batch_directive prefix);

#endif
