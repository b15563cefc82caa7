#include "io/rdfxml/references.h"

#include "io/iri.h"
#include "rdf/characters.h"

static shacl_status push_absolute(xml_bases *bases, span iri) {
  const char *hash = memchr(iri.bytes, '#', iri.length);
  TRY(VEC_PUSH(bases->bases.heap, &bases->starts, bases->bases.length));
  text_add_span(&bases->bases, (span){iri.bytes, hash ? (size_t)(hash - iri.bytes) : iri.length});
  return text_status(&bases->bases);
}

shacl_status xml_bases_start(xml_bases *bases, heap *heap, span of_document) {
  *bases = (xml_bases){.bases = {.heap = heap}, .resolved = {.heap = heap}};
  return push_absolute(bases, of_document);
}

void xml_bases_free(xml_bases *bases) {
  text_free(&bases->bases);
  text_free(&bases->resolved);
  VEC_FREE(&bases->starts);
}

shacl_status xml_bases_push(xml_bases *bases, span reference) {
  span iri;
  TRY(xml_bases_resolve(bases, reference, &iri));
  return push_absolute(bases, iri);
}

void xml_bases_pop(xml_bases *bases) {
  text_truncate(&bases->bases, bases->starts.items[--bases->starts.count]);
}

span xml_bases_innermost(const xml_bases *bases) {
  const size_t start = bases->starts.items[bases->starts.count - 1];
  return (span){text_string(&bases->bases) + start, bases->bases.length - start};
}

shacl_status xml_bases_resolve(xml_bases *bases, span reference, span *out) {
  *out = without_outer_space(reference);
  if (iri_is_absolute(*out)) return SHACL_OK;
  if (out->length > 0 && out->bytes[0] == '#')
    return xml_bases_resolve_id(bases, (span){out->bytes + 1, out->length - 1}, out);
  text_truncate(&bases->resolved, 0);
  iri_resolve(&bases->resolved, xml_bases_innermost(bases), *out);
  *out = text_span(&bases->resolved);
  return text_status(&bases->resolved);
}

shacl_status xml_bases_resolve_id(xml_bases *bases, span id, span *out) {
  text_truncate(&bases->resolved, 0);
  text_add_span(&bases->resolved, xml_bases_innermost(bases));
  text_add_char(&bases->resolved, '#');
  text_add_span(&bases->resolved, id);
  *out = text_span(&bases->resolved);
  return text_status(&bases->resolved);
}
