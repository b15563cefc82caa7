/* Resolves the IRI references of RDF/XML, by xml:base and iri_resolve. Raptor would resolve them wrongly. */
#ifndef IO_RDFXML_REFERENCES_H
#define IO_RDFXML_REFERENCES_H

#include "base/text.h"
#include "base/vec.h"

/* The base IRIs of the open elements, without their fragments. */
typedef struct {
  text bases;         /* end to end, the innermost last */
  VEC(size_t) starts; /* of each */
  text resolved;
} xml_bases;

/* Free it even if this fails. */
MUST_CHECK shacl_status xml_bases_start(xml_bases *bases, heap *heap, span of_document);
void xml_bases_free(xml_bases *bases);
/* For an element with this xml:base. */
MUST_CHECK shacl_status xml_bases_push(xml_bases *bases, span reference);
void xml_bases_pop(xml_bases *bases);
span xml_bases_innermost(const xml_bases *bases);

/* The results are valid until the next call, and as long as the argument. */
MUST_CHECK shacl_status xml_bases_resolve(xml_bases *bases, span reference, span *out);
MUST_CHECK shacl_status xml_bases_resolve_id(xml_bases *bases, span id, span *out);

#endif
