/* A store as a document that reads back as the same graph, and holds no raw control character but line feeds
 * and tabs. What a syntax cannot express is SHACL_UNSUPPORTED, except that an IRI with a character that IRIs
 * may not hold is written with an escape and a warning. */
#ifndef IO_WRITE_WRITE_H
#define IO_WRITE_WRITE_H

#include "io/write/pieces.h"
#include "io/write/sink.h"

/* `format` is "turtle" (or NULL), "ntriples", "rdfxml" or "json-ld"; any other is SHACL_BAD_ARGUMENT. `flags`
 * are SHACL_WRITE_ flags. The store's prefixes are used, and rdf, rdfs, xsd, owl and sh. The caller ends with
 * sink_end_write. */
MUST_CHECK shacl_status write_store(task *task, const store *store, shacl_sink *sink, const char *format,
                                    uint64_t flags);
MUST_CHECK shacl_status write_pieces(task *task, const graph_pieces *pieces, shacl_sink *sink,
                                     const char *format);

#endif
