/* What a JSON file in a folder or an archive is. */
#ifndef IO_JSONLD_RECOGNISE_H
#define IO_JSONLD_RECOGNISE_H

#include "io/input/decoder.h"
#include "io/syntax.h"

/* `*kind` is MEMBER_JSON or MEMBER_JSONLD by its name. It becomes MEMBER_OTHER for plain JSON and for a file
 * that is only a context or a JSON Schema, and MEMBER_RDF for one to read, of which `start` then still has
 * the start. */
MUST_CHECK shacl_status jsonld_recognise_member(decoder *decoder, text *start, member_kind *kind);

#endif
