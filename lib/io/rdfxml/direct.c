/* The productions of the grammar that exporters use: nodes, and properties that hold text, a reference, a
 * node, properties or a collection. XML literals, reification, old spellings and all that is ill-formed are
 * left to Raptor. */
#include "io/rdfxml/reader.h"

#include "rdf/characters.h"

static bool is_id(span id) {
  return is_node_label(id) && !is_ascii_digit(id.bytes[0]) && id.bytes[0] != '-' && id.bytes[0] != '.';
}

bool direct_is_plain(const rdfxml_reader *reader) {
  const start_tag *tag = &reader->tag;
  const open_element *element = innermost(reader);
  const uint32_t seen = tag->roles & (role_bit(ROLE_ANNOTATION) - 1);
  const uint32_t of_grammar = seen & ~(role_bit(ROLE_ORDINARY) | role_bit(ROLE_TYPE));
  if (tag->has_bare_attribute) return false;
  if (tag_has(tag, ROLE_NODE_ID) && !is_node_label(tag->values[ROLE_NODE_ID])) return false;
  const bool is_named_plainly = tag->role == ROLE_ORDINARY || tag->role == ROLE_TYPE ||
                                tag->role == (element->kind == ELEMENT_NODE ? ROLE_DESCRIPTION : ROLE_LI);
  if (!is_named_plainly) return false;
  if (of_grammar == 0 || of_grammar == role_bit(ROLE_NODE_ID)) return true;
  if (element->kind == ELEMENT_NODE) {
    return of_grammar == role_bit(ROLE_ABOUT) ||
           (of_grammar == role_bit(ROLE_ID) && is_id(tag->values[ROLE_ID]));
  }
  if (seen == role_bit(ROLE_PARSE_TYPE))
    return element->parse_type != PARSE_LITERAL && element->parse_type != PARSE_DAML;
  return of_grammar == role_bit(ROLE_RESOURCE) || seen == role_bit(ROLE_DATATYPE);
}

static shacl_status new_blank(rdfxml_reader *reader, term *out) {
  return dictionary_new_blank(reader->terms, (span){"", 0}, out);
}

/* `reference` is the attribute that would give its IRI. */
static shacl_status find_node(rdfxml_reader *reader, name_role reference, term *out) {
  const start_tag *tag = &reader->tag;
  if (tag_has(tag, reference)) return intern_reference(reader, tag->values[reference], out);
  if (tag_has(tag, ROLE_NODE_ID)) return document_blank(reader->document, tag->values[ROLE_NODE_ID], out);
  *out = tag->id;
  return tag_has(tag, ROLE_ID) ? SHACL_OK : new_blank(reader, out);
}

static shacl_status state_attributes(rdfxml_reader *reader, const open_element *element, term subject) {
  for (size_t i = 0; i < reader->tag.attributes.count; ++i) {
    const xml_attribute *each = &reader->tag.attributes.items[i];
    if (each->role != ROLE_ORDINARY && each->role != ROLE_TYPE) continue;
    triple stated = {subject};
    TRY(xml_name_iri(&reader->names, each->name, reader->terms, &stated.predicate));
    TRY(each->role == ROLE_TYPE
            ? intern_reference(reader, each->value, &stated.object)
            : dictionary_literal(reader->terms, each->value, element->scope.tag, &stated.object));
    TRY(state_triple(reader, stated, element->line));
  }
  return SHACL_OK;
}

static shacl_status start_node(rdfxml_reader *reader, open_element *element) {
  TRY(find_node(reader, ROLE_ABOUT, &element->node));
  if (reader->tag.role != ROLE_DESCRIPTION) {
    triple typed = {element->node, RDF_TYPE};
    TRY(xml_name_iri(&reader->names, reader->tag.name, reader->terms, &typed.object));
    TRY(state_triple(reader, typed, element->line));
  }
  return state_attributes(reader, element, element->node);
}

static shacl_status start_property(rdfxml_reader *reader, open_element *element) {
  element->stated.subject = element[-1].node;
  if (element->content == HOLDS_TEXT)
    return intern_reference(reader, reader->tag.values[ROLE_DATATYPE], &element->datatype);
  if (element->content != HOLDS_NO_MORE && element->content != HOLDS_PROPERTIES) return SHACL_OK;
  TRY(find_node(reader, ROLE_RESOURCE, &element->node));
  element->stated.object = element->node;
  return state_attributes(reader, element, element->node);
}

shacl_status direct_start(rdfxml_reader *reader) {
  open_element *element = innermost(reader);
  return element->kind == ELEMENT_NODE ? start_node(reader, element) : start_property(reader, element);
}

static shacl_status extend_collection(rdfxml_reader *reader, open_element *collection, term next,
                                      uint32_t line) {
  const term last = collection->node;
  collection->node = next;
  if (last) return state_triple(reader, (triple){last, RDF_REST, next}, line);
  collection->stated.object = next;
  return SHACL_OK;
}

shacl_status direct_link(rdfxml_reader *reader, term node) {
  open_element *around = innermost(reader) - 1;
  if (around->parse_type != PARSE_COLLECTION) {
    around->stated.object = node;
    return SHACL_OK;
  }
  const uint32_t line = innermost(reader)->line;
  term cell = NO_TERM;
  TRY(new_blank(reader, &cell));
  TRY(state_triple(reader, (triple){cell, RDF_FIRST, node}, line));
  return extend_collection(reader, around, cell, line);
}

shacl_status direct_end_property(rdfxml_reader *reader) {
  open_element *element = innermost(reader);
  if (element->parse_type == PARSE_COLLECTION)
    return extend_collection(reader, element, RDF_NIL, element->line);
  if (!holds_literal(element)) return SHACL_OK;
  return dictionary_literal(reader->terms, text_span(&reader->literal),
                            element->datatype ? element->datatype : element->scope.tag,
                            &element->stated.object);
}
