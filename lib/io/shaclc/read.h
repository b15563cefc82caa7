/* The SHACL compact syntax, by the report of the SHACL Community Group. */
#ifndef IO_SHACLC_READ_H
#define IO_SHACLC_READ_H

#include "io/load/readers.h"

/* Whether the first thing after any BASE and PREFIX is a keyword of the compact syntax. If nothing follows
 * them, or another bare word, the answer is `if_unsure`. */
bool recognise_shaclc(const text *start, bool if_unsure);

MUST_CHECK shacl_status read_shaclc(document *document, decoder *decoder, text *start, syntax declared);

#endif
