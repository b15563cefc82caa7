/* The attributes of a tag hold for all of it, wherever they stand: so the base is read first, then the
 * namespaces, and then the rest. */
#include "io/rdfxml/reader.h"

#include "io/load/term_check.h"
#include "rdf/characters.h"

static bool is_root(const rdfxml_reader *reader) {
  return reader->open.count == 2;
}

shacl_status intern_reference(rdfxml_reader *reader, span reference, term *out) {
  span iri;
  TRY(xml_bases_resolve(&reader->bases, reference, &iri));
  return dictionary_iri(reader->terms, iri, out);
}

bool is_node_label(span label) {
  for (size_t i = 0; i < label.length; ++i) {
    const char c = label.bytes[i];
    if (!is_ascii_letter(c) && !is_ascii_digit(c) && c != '-' && c != '_' && c != '.')
      return is_xml_name(label);
  }
  return label.length > 0;
}

shacl_status warn_without_version(rdfxml_reader *reader, const char *what) {
  return task_warn_about(reader->task, (warning_info){UNCHECKED_DROPPED, what}, reader->tag.place,
                         "%s is ignored, because the document does not say that it is RDF 1.2; add "
                         "rdf:version=\"1.2\" to its root",
                         what);
}

shacl_status warn_of_ignored_attribute(rdfxml_reader *reader, const xml_symbol *name, const char *reason) {
  return task_warn_about(reader->task, (warning_info){UNCHECKED_DROPPED, name->text.bytes}, reader->tag.place,
                         "the attribute %s is ignored: %s", name->text.bytes, reason);
}

static shacl_status list_attributes(rdfxml_reader *reader, uint32_t count, const char **strings) {
  start_tag *tag = &reader->tag;
  tag->roles = 0;
  tag->has_bare_attribute = false;
  TRY(xml_name_of(&reader->names, next_string(strings), &tag->name));
  TRY(VEC_RESERVE(reader->task->heap, &tag->attributes, count));
  tag->attributes.count = count;
  for (size_t i = 0; i < count; ++i) {
    xml_attribute *each = &tag->attributes.items[i];
    TRY(xml_name_of(&reader->names, next_string(strings), &each->name));
    each->value = next_string(strings);
    each->role = each->name->fixed_role;
    if (each->role == ROLE_BASE) tag->values[ROLE_BASE] = each->value;
    if (each->role >= ROLE_LANGUAGE) tag->roles |= role_bit(each->role);
  }
  return SHACL_OK;
}

/* RDF/XML may leave out rdf:RDF, so almost any XML would make triples. */
static shacl_status check_root(rdfxml_reader *reader) {
  const start_tag *tag = &reader->tag;
  bool mentions_rdf = false;
  bool names_subject = false;
  for (size_t i = 0; i < tag->attributes.count; ++i) {
    mentions_rdf |= strcmp(tag->attributes.items[i].value.bytes, RDF_NS) == 0;
    names_subject |= strcmp(tag->attributes.items[i].name->local.bytes, "about") == 0;
  }
  if (strcmp(tag->name->local.bytes, "Ontology") == 0 && !names_subject)
    return FAIL_AT_TAG(reader, "this is OWL/XML, which is not RDF; save the ontology as RDF/XML or Turtle");
  if ((mentions_rdf || reader->is_declared) && strcmp(tag->name->text.bytes, "html") != 0) return SHACL_OK;
  return FAIL_AT_TAG(
      reader,
      "this is XML but not RDF/XML: its root <%s> is not rdf:RDF with RDF's namespace; if it is "
      "meant as RDF/XML, name that format",
      tag->name->text.bytes);
}

static shacl_status read_base(rdfxml_reader *reader) {
  TRY(xml_bases_push(&reader->bases, reader->tag.values[ROLE_BASE]));
  innermost(reader)->has_base = true;
  if (!is_root(reader)) return SHACL_OK;
  return store_declare_base(reader->document->store, xml_bases_innermost(&reader->bases));
}

static shacl_status check_namespace(rdfxml_reader *reader, span iri) {
  const span rdf = span_of(RDF_NS);
  if (iri.length > rdf.length && span_starts_with(iri, rdf))
    return FAIL_AT_TAG(reader, "the namespace <%.*s> extends RDF's, which none may", (int)iri.length,
                       iri.bytes);
  if (!span_equals(iri, (span){rdf.bytes, rdf.length - 1})) return SHACL_OK;
  return task_warn(reader->task, reader->tag.place, "a namespace is RDF's without its `#`, and so not RDF's");
}

static shacl_status declare_namespaces(rdfxml_reader *reader, bool is_markup) {
  for (size_t i = 0; i < reader->tag.attributes.count; ++i) {
    const xml_attribute *each = &reader->tag.attributes.items[i];
    if (each->role != ROLE_DECLARATION) continue;
    const span prefix = xml_declared_prefix(each->name);
    span iri = each->value;
    /* An empty namespace is no reference: it ends a declaration. */
    if (!is_markup && iri.length > 0) {
      TRY(xml_bases_resolve(&reader->bases, iri, &iri));
      TRY(check_namespace(reader, iri));
    }
    if (is_root(reader)) TRY(store_add_prefix(reader->document->store, prefix, iri));
    TRY(xml_bind(&reader->names, prefix, iri));
  }
  return SHACL_OK;
}

static shacl_status resolve_name(rdfxml_reader *reader, xml_symbol *name) {
  if (xml_name_resolve(name)) return SHACL_OK;
  if (name == reader->tag.name)
    return FAIL_AT_TAG(reader, "the element <%s> has no declared namespace", name->text.bytes);
  return FAIL_AT_TAG(reader, "the attribute %s has no declared namespace", name->text.bytes);
}

/* In an XML literal, an element needs no namespace. */
static shacl_status resolve_markup(rdfxml_reader *reader) {
  start_tag *tag = &reader->tag;
  if (xml_has_prefix(tag->name) && strcmp(tag->name->prefix->text.bytes, "xml") != 0)
    TRY(resolve_name(reader, tag->name));
  for (size_t i = 0; i < tag->attributes.count; ++i) {
    if (tag->attributes.items[i].role == ROLE_ORDINARY)
      TRY(resolve_name(reader, tag->attributes.items[i].name));
  }
  return SHACL_OK;
}

static shacl_status resolve_attribute(rdfxml_reader *reader, xml_attribute *attribute) {
  start_tag *tag = &reader->tag;
  if (attribute->role == ROLE_ORDINARY) {
    TRY(resolve_name(reader, attribute->name));
    attribute->role = attribute->name->role;
  } else if (attribute->role < ROLE_LANGUAGE) {
    tag->has_bare_attribute = true;
  } else if (attribute->role == ROLE_RESERVED && !span_starts_with(attribute->name->text, span_of("xml:"))) {
    TRY(warn_of_ignored_attribute(reader, attribute->name, "names that start with \"xml\" are reserved"));
  }
  const name_role role = attribute->role;
  if (role == ROLE_TYPE || (role >= ROLE_ABOUT && role <= ROLE_LANGUAGE)) {
    const span value = without_outer_space(attribute->value);
    /* Some old documents say it both with the prefix and without. */
    if (role != ROLE_LANGUAGE && tag_has(tag, role)) {
      if (!span_equals(value, tag->values[role]))
        return FAIL_AT_TAG(reader, "the attribute %s is given twice", attribute->name->text.bytes);
      attribute->role = ROLE_RESERVED;
    }
    tag->values[role] = value;
  }
  tag->roles |= role_bit(role);
  return SHACL_OK;
}

static shacl_status read_version(rdfxml_reader *reader, xml_scope *scope) {
  const span version = reader->tag.values[ROLE_VERSION];
  scope->is_rdf_12 = span_compare(version, span_of("1.2")) >= 0;
  static const char *const known[] = {"1.1", "1.2", "1.2-basic"};
  for (size_t i = 0; i < COUNT_OF(known); ++i) {
    if (span_equals(version, span_of(known[i]))) return SHACL_OK;
  }
  return task_warn(reader->task, reader->tag.place,
                   "the rdf:version \"%.*s\" is not known, and is read as %s", (int)version.length,
                   version.bytes, scope->is_rdf_12 ? "1.2" : "1.1");
}

static shacl_status read_language(rdfxml_reader *reader, xml_scope *scope) {
  const span tag = reader->tag.values[ROLE_LANGUAGE];
  scope->language = NO_TERM;
  if (tag.length == 0) return SHACL_OK;
  if (is_language_tag(tag)) return dictionary_language(reader->terms, tag, &scope->language);
  return FAIL_AT_TAG(reader, "the language tag \"%.*s\" is ill-formed: good ones are en and en-GB",
                     (int)tag.length, tag.bytes);
}

static shacl_status read_direction(rdfxml_reader *reader, xml_scope *scope) {
  const span written = reader->tag.values[ROLE_DIRECTION];
  scope->direction = span_equals(written, span_of("ltr"))   ? "ltr"
                     : span_equals(written, span_of("rtl")) ? "rtl"
                                                            : NULL;
  if (scope->direction || written.length == 0) return SHACL_OK;
  return FAIL_AT_TAG(reader, "its:dir is \"%.*s\", but must be \"ltr\", \"rtl\" or empty",
                     (int)written.length, written.bytes);
}

static shacl_status find_tag_of_literals(rdfxml_reader *reader, xml_scope *scope) {
  scope->tag = scope->language ? scope->language : XSD_STRING;
  if (!scope->language || !scope->direction) return SHACL_OK;
  text *both = &reader->names.joined;
  text_truncate(both, 0);
  text_add_span(both, term_text(reader->terms, scope->language));
  text_add(both, "--");
  text_add(both, scope->direction);
  TRY(text_status(both));
  return dictionary_language(reader->terms, text_span(both), &scope->tag);
}

static shacl_status read_scope(rdfxml_reader *reader, xml_scope *scope) {
  const start_tag *tag = &reader->tag;
  if (tag_has(tag, ROLE_VERSION)) TRY(read_version(reader, scope));
  if (tag_has(tag, ROLE_LANGUAGE)) TRY(read_language(reader, scope));
  const bool has_direction = tag_has(tag, ROLE_DIRECTION);
  if (has_direction && scope->is_rdf_12) TRY(read_direction(reader, scope));
  if (!scope->is_rdf_12 && (has_direction || tag_has(tag, ROLE_ITS_VERSION)))
    TRY(warn_without_version(reader, has_direction ? "its:dir" : "its:version"));
  return has_direction || tag_has(tag, ROLE_LANGUAGE) ? find_tag_of_literals(reader, scope) : SHACL_OK;
}

static shacl_status claim_id(rdfxml_reader *reader, name_role role, term *out) {
  const span id = reader->tag.values[role];
  const size_t before = reader->ids.count;
  span iri;
  TRY(xml_bases_resolve_id(&reader->bases, id, &iri));
  TRY(dictionary_iri(reader->terms, iri, out));
  TRY(id_set_add(reader->task->heap, &reader->ids, *out));
  if (reader->ids.count > before) return SHACL_OK;
  return FAIL_AT_TAG(reader,
                     "the rdf:ID \"%.*s\" is used twice; to say more of a node, use rdf:about=\"#%.*s\"",
                     (int)id.length, id.bytes, (int)id.length, id.bytes);
}

static name_role role_as_element(name_role role) {
  if (role == ROLE_DIRECTION || role == ROLE_ITS_VERSION) return ROLE_ORDINARY;
  return role >= ROLE_ANNOTATION ? ROLE_UNUSUAL : role;
}

shacl_status read_start_tag(rdfxml_reader *reader, uint32_t attribute_count, const char **strings) {
  start_tag *tag = &reader->tag;
  open_element *element = innermost(reader);
  TRY(list_attributes(reader, attribute_count, strings));
  const xml_content around = element[-1].content;
  if (around == HOLDS_TEXT || around == HOLDS_IGNORED) return SHACL_OK;
  if (is_root(reader)) TRY(check_root(reader));
  if (tag_has(tag, ROLE_BASE) && around != HOLDS_MARKUP) TRY(read_base(reader));
  if (tag_has(tag, ROLE_DECLARATION)) TRY(declare_namespaces(reader, around == HOLDS_MARKUP));
  if (around == HOLDS_MARKUP) return resolve_markup(reader);

  TRY(resolve_name(reader, tag->name));
  tag->role = role_as_element(tag->name->role);
  for (size_t i = 0; i < tag->attributes.count; ++i)
    TRY(resolve_attribute(reader, &tag->attributes.items[i]));
  if (tag_has(tag, ROLE_BAG_ID)) TRY(claim_id(reader, ROLE_BAG_ID, &tag->id));
  if (tag_has(tag, ROLE_ID)) TRY(claim_id(reader, ROLE_ID, &tag->id));
  return read_scope(reader, &element->scope);
}
