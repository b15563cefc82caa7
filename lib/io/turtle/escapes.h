/* Backslash escapes in Turtle's strings, IRIs and prefixed names. */
#ifndef IO_TURTLE_ESCAPES_H
#define IO_TURTLE_ESCAPES_H

#include "base/text.h"

typedef struct {
  int32_t character;
  const char *end;  /* or where the flaw is */
  const char *flaw; /* NULL if there is none */
} turtle_escape;

/* Of a string or an IRI. `at` is the backslash, in text that ends with a NUL. */
turtle_escape read_escape(const char *at, bool in_iri);

/* Writes checked text without its escapes, which takes no more bytes, and returns their end. CR LF becomes a
 * line feed, so that a literal does not depend on how its file was saved; so does CR, with `cr_ends_lines`.
 */
char *decode_escapes(span written, bool cr_ends_lines, char *to);

#endif
