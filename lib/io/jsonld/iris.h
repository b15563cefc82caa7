/* What the reader and the writer of JSON-LD must agree on. */
#ifndef IO_JSONLD_IRIS_H
#define IO_JSONLD_IRIS_H

#include "base/text.h"

/* JSON-LD 1.1 drops @direction, and has no way to ask that it be kept. We keep it where the context has this
 * term for rdf:dirLangString, which means nothing to other readers. */
#define DIRECTION_TERM "dirLangString"

/* Whether it is absolute, and has no character that IRIs may not have. */
bool jsonld_keeps_iri(span iri);
/* The W3C's tests also drop a property that has two "#". Most readers keep such a node, and so do we. */
bool jsonld_keeps_property(span iri);

#endif
