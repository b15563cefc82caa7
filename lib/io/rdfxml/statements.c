/* The triples of both paths on their way to the document. Inside rdf:parseType="Triple" they are kept back to
 * make a triple term, and an annotated property's triple is followed by that of its reifier. */
#include "io/rdfxml/reader.h"

#include "io/load/term_check.h"

#include <inttypes.h>

static shacl_status fail_quoted(rdfxml_reader *reader, uint32_t line, const char *how_many) {
  return task_fail_at(reader->task, SHACL_BAD_RDF, (place){reader->document->name, line},
                      "rdf:parseType=\"Triple\" must hold exactly one triple, but here it holds %s",
                      how_many);
}

shacl_status state_triple(rdfxml_reader *reader, triple stated, uint32_t line) {
  if (reader->quoted.count == 0) return document_add_triples(reader->document, &stated, &line, 1);
  triple *quoted = &reader->quoted.items[reader->quoted.count - 1];
  if (quoted->subject && memcmp(quoted, &stated, sizeof stated) != 0)
    return fail_quoted(reader, line, "more");
  *quoted = stated;
  return SHACL_OK;
}

static shacl_status find_reifier(rdfxml_reader *reader, term *out) {
  const start_tag *tag = &reader->tag;
  if (!tag_has(tag, ROLE_ANNOTATION_NODE_ID))
    return tag_has(tag, ROLE_ANNOTATION) ? intern_reference(reader, tag->values[ROLE_ANNOTATION], out)
                                         : SHACL_OK;
  if (tag_has(tag, ROLE_ANNOTATION))
    return FAIL_AT_TAG(reader, "a property may have rdf:annotation or rdf:annotationNodeID, but not both");
  const span label = tag->values[ROLE_ANNOTATION_NODE_ID];
  if (is_node_label(label)) return document_blank(reader->document, label, out);
  return FAIL_AT_TAG(reader, "the rdf:annotationNodeID \"%.*s\" is not an XML name", (int)label.length,
                     label.bytes);
}

static shacl_status next_member(rdfxml_reader *reader, open_element *container, term *out) {
  text *iri = &reader->names.joined;
  text_truncate(iri, 0);
  text_format(iri, RDF_NS "_%" PRIu32, ++container->members);
  TRY(text_status(iri));
  return dictionary_iri(reader->terms, text_span(iri), out);
}

shacl_status statement_prepare(rdfxml_reader *reader) {
  const start_tag *tag = &reader->tag;
  open_element *element = innermost(reader);
  if (tag->role > ROLE_LI) return FAIL_AT_TAG(reader, "<%s> cannot be a property", tag->name->text.bytes);
  const bool is_quoting = element->parse_type == PARSE_TRIPLE;
  if (is_quoting && (tag->roles & (role_bit(ROLE_ANNOTATION) - 1)) != role_bit(ROLE_PARSE_TYPE))
    return FAIL_AT_TAG(reader, "rdf:parseType=\"Triple\" allows no rdf:ID, reference or property beside it");
  TRY(find_reifier(reader, &element->reifier));
  /* The members of a container may take different paths, so Raptor cannot number them. */
  if (tag->role == ROLE_LI) return next_member(reader, element - 1, &element->stated.predicate);
  if (element->is_for_raptor && !element->reifier && !is_quoting) return SHACL_OK;
  return xml_name_iri(&reader->names, tag->name, reader->terms, &element->stated.predicate);
}

shacl_status statement_enter(rdfxml_reader *reader) {
  return VEC_PUSH(reader->task->heap, &reader->quoted, (triple){0});
}

static shacl_status make_triple_term(rdfxml_reader *reader, triple parts, term *out) {
  const place where = {reader->document->name, innermost(reader)->line};
  return locate_too_deep_term(reader->task, dictionary_triple_term(reader->terms, parts, out), where);
}

shacl_status statement_finish(rdfxml_reader *reader) {
  open_element *element = innermost(reader);
  if (element->parse_type == PARSE_TRIPLE) {
    const triple quoted = reader->quoted.items[--reader->quoted.count];
    if (!quoted.subject) return fail_quoted(reader, element->line, "none");
    TRY(make_triple_term(reader, quoted, &element->stated.object));
  }
  if (!element->stated.subject || !element->stated.object) {
    return task_fail_at(reader->task, SHACL_BAD_RDF, (place){reader->document->name, element->line},
                        "the property <%s> has no value", element->name->text.bytes);
  }
  TRY(state_triple(reader, element->stated, element->line));
  if (!element->reifier) return SHACL_OK;
  triple reifying = {element->reifier, RDF_REIFIES};
  TRY(make_triple_term(reader, element->stated, &reifying.object));
  return state_triple(reader, reifying, element->line);
}
