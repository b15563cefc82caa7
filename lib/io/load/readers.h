/* The readers of documents. Each is given the text that was read to recognise the syntax, may change that
 * buffer as it likes, and takes the rest from the decoder. `declared` may be SYNTAX_UNKNOWN. */
#ifndef IO_LOAD_READERS_H
#define IO_LOAD_READERS_H

#include "io/input/decoder.h"
#include "io/load/document.h"
#include "io/syntax.h"

/* Turtle, TriG, N-Triples and N-Quads. Named graphs are merged. */
MUST_CHECK shacl_status read_turtle(document *document, decoder *decoder, text *start, syntax declared);
MUST_CHECK shacl_status read_rdfxml(document *document, decoder *decoder, text *start, syntax declared);

/* Where a document is, which decides what files it may name. */
typedef struct {
  enum { FROM_MEMORY, FROM_STREAM, FROM_FILE } kind;
  span iri; /* of its file, or else of the working directory */
} document_whereabouts;

MUST_CHECK shacl_status read_jsonld(document *document, decoder *decoder, text *start,
                                    document_whereabouts whereabouts);

#endif
