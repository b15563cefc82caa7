/* The grammar of one row of RDF Patch, over Turtle's tokens and terms. Parsing a row has no effect, so that
 * it can be done again once more of its text has come. */
#ifndef IO_PATCH_ROWS_H
#define IO_PATCH_ROWS_H

#include "io/turtle/terms.h"

#include <shacl/patch.h>

typedef enum {
  ROW_NONE, /* only white space and comments are left */
  ROW_UNKNOWN,
  ROW_HEADER,
  ROW_BEGIN,
  ROW_COMMIT,
  ROW_ABORT,
  ROW_ADD_PREFIX,
  ROW_DELETE_PREFIX,
  ROW_ADD,
  ROW_DELETE
} row_kind;

typedef struct {
  row_kind kind;
  const char *start, *end;
  shacl_edit edit;        /* its texts are in the parser's arena */
  batch_directive prefix; /* likewise; the IRI of a deletion has no bytes */
} patch_row;

typedef struct {
  term_reader terms;
  arena texts;
  uint64_t max_depth;
} row_parser;

/* These start where term_reader_begin has put the lexer. A failure is in its fault, or in the batch. */
typedef void row_fn(row_parser *parser, patch_row *out);
/* The kind is known even after a fault. */
void parse_row(row_parser *parser, patch_row *out);
/* Finds only the kind and the end of a row that may be bad. */
void skip_row(row_parser *parser, patch_row *out);

#endif
