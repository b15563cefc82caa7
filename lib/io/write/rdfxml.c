/* Lays a graph out as RDF/XML, with one rdf:Description for each subject. Raptor's serialiser knows no
 * RDF 1.2, and skips or mangles what XML cannot express, which is an error here. */
#include "io/write/by_subject.h"

#include "io/rdfxml/names.h"
#include "rdf/characters.h"

/* For the namespaces without a prefix, each of which is declared where it is used. */
#define SPARE_PREFIX "ns0"

typedef struct {
  span prefix, local;
  span undeclared; /* the namespace, if the prefix is the spare one */
} element_name;

typedef struct {
  term_writer *writer;
  const dictionary *terms;
  text *out;
  by_subject sorted;
  id_set predicates;
  VEC(element_name) names; /* of the predicates */
  bool has_triple_terms, has_directions;
} xml_writer;

static shacl_status refuse(const xml_writer *xml, const char *what, span text) {
  enum { LONGEST_QUOTE = 100 };
  return task_fail(xml->writer->task, SHACL_UNSUPPORTED,
                   "RDF/XML cannot express %s \"%.*s\"; write Turtle or N-Triples instead", what,
                   text.length < LONGEST_QUOTE ? (int)text.length : LONGEST_QUOTE, text.bytes);
}

static bool is_plain_ascii(char c) {
  return (uint8_t)(c - ' ') < 0x7F - ' ' && c != '<' && c != '>' && c != '&' && c != '"';
}

static shacl_status write_escaped(const xml_writer *xml, span text, bool in_attribute) {
  const char *plain = text.bytes;
  for (scanner in = scanner_of(text); in.at < in.end;) {
    const char *start = in.at;
    if (is_plain_ascii(*start)) {
      ++in.at;
      continue;
    }
    const int32_t c = scan_code_point(&in);
    if ((c < ' ' && !is_xml_space(c)) || c == 0xFFFE || c == 0xFFFF)
      return refuse(xml, "a character of", text);
    if (c >= 0x80 ? !drives_terminal(c) : !in_attribute && (c == '\n' || c == '\t' || c == '"')) continue;
    text_add_span(xml->out, (span){plain, (size_t)(start - plain)});
    if (c == '<' || c == '>' || c == '&') {
      text_add(xml->out, c == '<' ? "&lt;" : c == '>' ? "&gt;" : "&amp;");
    } else {
      text_format(xml->out, "&#x%X;", (unsigned)c);
    }
    plain = in.at;
  }
  text_add_span(xml->out, (span){plain, (size_t)(text.bytes + text.length - plain)});
  return SHACL_OK;
}

/* `start` has the attribute's name and the opening quote. */
static inline shacl_status write_attribute(const xml_writer *xml, const char *start, span value) {
  /* A reader would trim it. */
  if (without_outer_space(value).length < value.length) return refuse(xml, "the space around", value);
  text_add(xml->out, start);
  TRY(write_escaped(xml, value, true));
  text_add_char(xml->out, '"');
  return SHACL_OK;
}

static bool is_reserved_prefix(span name) {
  return name.length == 0 || span_equals(name, span_of("rdf")) || span_equals(name, span_of("its")) ||
         span_equals(name, span_of(SPARE_PREFIX)) ||
         (name.length >= 3 && span_equals_caseless((span){name.bytes, 3}, span_of("xml")));
}

static span prefix_for(term_writer *writer, span namespace) {
  if (span_equals(namespace, span_of(RDF_NS))) return span_of("rdf");
  for (size_t i = 0; i < writer->prefixes.count; ++i) {
    output_prefix *each = &writer->prefixes.items[i];
    if (!span_equals(each->iri, namespace) || is_reserved_prefix(each->name)) continue;
    each->is_used = true;
    return each->name;
  }
  return span_of("");
}

/* The longest end of the IRI that is an XML name, which may be empty. */
static span local_name_of(span iri) {
  size_t at = iri.length;
  while (at > 1 && !strchr(":/#?=&%", iri.bytes[at - 1])) --at;
  while (at < iri.length &&
         (is_continuation_byte(iri.bytes[at]) || !is_xml_name((span){iri.bytes + at, iri.length - at}))) {
    ++at;
  }
  return (span){iri.bytes + at, iri.length - at};
}

static bool can_be_property(span namespace, span local) {
  if (local.length == 0 || span_equals(namespace, span_of("http://www.w3.org/2000/xmlns/"))) return false;
  if (!span_starts_with(namespace, span_of(RDF_NS))) return true;
  return namespace.length == strlen(RDF_NS) && role_in_rdf(local) < ROLE_LI;
}

static shacl_status name_predicate(xml_writer *xml, term predicate) {
  if (id_set_has(&xml->predicates, predicate)) return SHACL_OK;
  const span iri = term_text(xml->terms, predicate);
  element_name name = {.local = local_name_of(iri)};
  const span namespace = {iri.bytes, iri.length - name.local.length};
  if (!can_be_property(namespace, name.local)) return refuse(xml, "the predicate", iri);
  name.prefix = prefix_for(xml->writer, namespace);
  if (name.prefix.length == 0) name = (element_name){span_of(SPARE_PREFIX), name.local, namespace};
  TRY(VEC_PUSH(xml->writer->task->heap, &xml->names, name));
  return id_set_add(xml->writer->task->heap, &xml->predicates, predicate);
}

/* The root must declare all that will be used. */
static shacl_status observe(void *user, triple seen) {
  xml_writer *xml = user;
  TRY(name_predicate(xml, seen.predicate));
  while (term_kind_of(xml->terms, seen.object) == TERM_TRIPLE) {
    xml->has_triple_terms = true;
    seen = term_triple(xml->terms, seen.object);
    TRY(name_predicate(xml, seen.predicate));
  }
  xml->has_directions |=
      term_language(xml->terms, seen.object) && term_datatype(xml->terms, seen.object) == RDF_DIR_LANG_STRING;
  return SHACL_OK;
}

static inline shacl_status write_node(const xml_writer *xml, const char *start_for_iri, term node) {
  if (term_kind_of(xml->terms, node) == TERM_IRI)
    return write_attribute(xml, start_for_iri, term_text(xml->terms, node));
  text_add(xml->out, " rdf:nodeID=\"");
  write_blank_label(xml->writer, node, true);
  text_add_char(xml->out, '"');
  return SHACL_OK;
}

static shacl_status write_literal(const xml_writer *xml, term literal) {
  const term tag = term_tag(xml->terms, literal);
  if (term_language(xml->terms, literal)) {
    const language_parts parts = language_parts_of(xml->terms, tag);
    TRY(write_attribute(xml, " xml:lang=\"", parts.tag));
    if (parts.direction.length > 0) TRY(write_attribute(xml, " its:dir=\"", parts.direction));
  } else if (tag != XSD_STRING) {
    TRY(write_attribute(xml, " rdf:datatype=\"", term_text(xml->terms, tag)));
  }
  text_add_char(xml->out, '>');
  return write_escaped(xml, term_text(xml->terms, literal), false);
}

static inline void write_name(const xml_writer *xml, const char *bracket, const element_name *name) {
  text_add(xml->out, bracket);
  text_add_span(xml->out, name->prefix);
  text_add_char(xml->out, ':');
  text_add_span(xml->out, name->local);
}

/* It recurses no deeper than MAX_TRIPLE_TERM_DEPTH. */
static shacl_status write_property(const xml_writer *xml, property written) {
  const element_name *name = &xml->names.items[id_set_position(&xml->predicates, written.predicate)];
  const term_kind kind = term_kind_of(xml->terms, written.object);
  write_name(xml, "<", name);
  if (name->undeclared.length > 0) TRY(write_attribute(xml, " xmlns:" SPARE_PREFIX "=\"", name->undeclared));
  if (kind == TERM_LITERAL) {
    TRY(write_literal(xml, written.object));
  } else if (kind == TERM_TRIPLE) {
    const triple parts = term_triple(xml->terms, written.object);
    text_add(xml->out, " rdf:parseType=\"Triple\"><rdf:Description");
    TRY(write_node(xml, " rdf:about=\"", parts.subject));
    text_add_char(xml->out, '>');
    TRY(write_property(xml, (property){parts.predicate, parts.object}));
    text_add(xml->out, "</rdf:Description>");
  } else {
    TRY(write_node(xml, " rdf:resource=\"", written.object));
    text_add(xml->out, "/>");
    return SHACL_OK;
  }
  write_name(xml, "</", name);
  text_add_char(xml->out, '>');
  return SHACL_OK;
}

static shacl_status write_subject(const xml_writer *xml, term subject) {
  const by_subject *sorted = &xml->sorted;
  if (starts_subject(xml->writer, subject)) {
    text_add(xml->out, "  <rdf:Description");
    TRY(write_node(xml, " rdf:about=\"", subject));
    text_add_char(xml->out, '>');
  }
  for (uint32_t i = 0; i < property_count(sorted, subject); ++i) {
    text_add(xml->out, "\n    ");
    TRY(write_property(xml, properties_of(sorted, subject)[i]));
    TRY(term_writer_tick(xml->writer));
  }
  if (ends_subject(xml->writer, subject)) text_add(xml->out, "\n  </rdf:Description>\n");
  return SHACL_OK;
}

static shacl_status write_root(const xml_writer *xml) {
  text_add(xml->out, "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<rdf:RDF xmlns:rdf=\"" RDF_NS "\"");
  for (size_t i = 0; i < xml->writer->prefixes.count; ++i) {
    const output_prefix *each = &xml->writer->prefixes.items[i];
    if (!each->is_used) continue;
    text_format(xml->out, "\n    xmlns:%s", each->name.bytes);
    TRY(write_attribute(xml, "=\"", each->iri));
  }
  if (xml->has_directions) text_add(xml->out, "\n    xmlns:its=\"" ITS_NS "\" its:version=\"2.0\"");
  if (xml->has_directions || xml->has_triple_terms) text_add(xml->out, "\n    rdf:version=\"1.2\"");
  text_add(xml->out, ">\n");
  return SHACL_OK;
}

static shacl_status survey(void *user) {
  xml_writer *xml = user;
  xml->terms = &xml->writer->store->terms;
  id_set_clear(&xml->predicates);
  xml->names.count = 0;
  return sort_by_subject(xml->writer, observe, xml, &xml->sorted);
}

static shacl_status write_root_of_pieces(void *xml) {
  TRY(survey(xml));
  return write_subject(xml, PIECE_ROOT);
}

static shacl_status write_subjects(void *user) {
  xml_writer *xml = user;
  if (xml->writer->pieces) TRY(survey(xml));
  for (term id = 1; id < xml->terms->count; ++id) {
    if (property_count(&xml->sorted, id) > 0 && !is_root_of_pieces(xml->writer, id))
      TRY(write_subject(xml, id));
  }
  return SHACL_OK;
}

static shacl_status write_document(xml_writer *xml) {
  term_writer *writer = xml->writer;
  TRY(term_writer_use_prefixes(writer));
  TRY(term_writer_each_piece(writer, ALL_TRIPLES, survey, xml));
  TRY(write_root(xml));
  if (writer->pieces) TRY(term_writer_each_piece(writer, ROOT_TRIPLES, write_root_of_pieces, xml));
  TRY(term_writer_each_piece(writer, ALL_TRIPLES, write_subjects, xml));
  text_add(xml->out, "</rdf:RDF>\n");
  return SHACL_OK;
}

shacl_status write_rdfxml(term_writer *writer) {
  xml_writer xml = {.writer = writer, .out = &writer->out};
  const shacl_status status = write_document(&xml);
  by_subject_free(&xml.sorted);
  id_set_free(&xml.predicates);
  VEC_FREE(&xml.names);
  return status;
}
