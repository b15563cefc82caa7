/* Writes elements out again for Raptor. Each tag declares the namespaces that it uses, so an element can be
 * handed over without those around it. In their place it gets a node, and if need be a property, of ours. */
#include "io/rdfxml/raptor_parser.h"

typedef enum { AS_IT_IS, AS_XML_TEXT, AS_XML_ATTRIBUTE } escaping;

/* As canonical XML does. */
static void add_escaped(text *out, span value, escaping how) {
  static const char *const special[] = {
      [AS_IT_IS] = "", [AS_XML_TEXT] = "&<>\r", [AS_XML_ATTRIBUTE] = "&<\"\t\n\r"};
  size_t plain_from = 0;
  for (size_t i = 0; how != AS_IT_IS && i < value.length; ++i) {
    const char c = value.bytes[i];
    if ((uint8_t)c > '>' || !strchr(special[how], c)) continue;
    text_add_span(out, (span){value.bytes + plain_from, i - plain_from});
    const char *entity = c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : "&quot;";
    text_add(out, c == '\t' ? "&#x9;" : c == '\n' ? "&#xA;" : c == '\r' ? "&#xD;" : entity);
    plain_from = i + 1;
  }
  text_add_span(out, (span){value.bytes + plain_from, value.length - plain_from});
}

static size_t hold(raptor_feed *feed, span value, escaping how) {
  if (VEC_PUSH(feed->values.heap, &feed->starts, feed->values.length) != SHACL_OK)
    feed->status = SHACL_NO_MEMORY;
  add_escaped(&feed->values, value, how);
  return feed->starts.count - 1;
}

static void add_literal(raptor_feed *feed, span value, escaping how) {
  text_format(&feed->xml, MARK "%zu" MARK, hold(feed, value, how));
}

static void add_stand_in(raptor_feed *feed, char letter, size_t number) {
  text_format(&feed->xml, STAND_IN "%c%zu/", letter, number);
}

/* Raptor need only know the names that mean something to the grammar. */
static void add_namespace(raptor_feed *feed, const xml_symbol *name, name_role role) {
  if (role == ROLE_ORDINARY) {
    add_stand_in(feed, FOR_HELD, hold(feed, name->namespace->text, AS_IT_IS));
  } else {
    text_add(&feed->xml, RDF_NS);
  }
}

static shacl_status add_value(raptor_feed *feed, const xml_attribute *attribute) {
  span iri;
  switch (attribute->role) {
  case ROLE_TYPE:
  case ROLE_ABOUT:
  case ROLE_RESOURCE:
  case ROLE_DATATYPE:
    TRY(xml_bases_resolve(&feed->reader->bases, attribute->value, &iri));
    add_stand_in(feed, FOR_HELD, hold(feed, iri, AS_IT_IS));
    return SHACL_OK;
  case ROLE_ID:
  case ROLE_NODE_ID:
  case ROLE_PARSE_TYPE:
  case ROLE_BAG_ID:
    add_escaped(&feed->xml, feed->reader->tag.values[attribute->role], AS_XML_ATTRIBUTE);
    return SHACL_OK;
  default: add_literal(feed, attribute->value, AS_IT_IS); return SHACL_OK;
  }
}

static shacl_status add_attributes(raptor_feed *feed) {
  const start_tag *tag = &feed->reader->tag;
  text *xml = &feed->xml;
  for (size_t i = 0; i < tag->attributes.count; ++i) {
    const xml_attribute *each = &tag->attributes.items[i];
    if (each->role >= ROLE_ANNOTATION) continue;
    if (xml_has_prefix(each->name)) {
      text_format(xml, " xmlns:a%zu=\"", i);
      add_namespace(feed, each->name, each->role);
      text_format(xml, "\" a%zu:%s=\"", i, each->name->local.bytes);
    } else {
      text_format(xml, " %s=\"", each->name->text.bytes);
    }
    TRY(add_value(feed, each));
    text_add_char(xml, '"');
  }
  if (!tag_has(tag, ROLE_ID) && !tag_has(tag, ROLE_BAG_ID)) return SHACL_OK;
  text_add(xml, " xml:base=\"");
  add_stand_in(feed, FOR_HELD, hold(feed, xml_bases_innermost(&feed->reader->bases), AS_IT_IS));
  text_add_char(xml, '"');
  return SHACL_OK;
}

static shacl_status add_start_tag(raptor_feed *feed, const open_element *element) {
  text_format(&feed->xml, "<e:%s xmlns:e=\"", element->name->local.bytes);
  if (element->stated.predicate) {
    add_stand_in(feed, FOR_PROPERTY, feed->reader->open.count - 1);
  } else {
    add_namespace(feed, element->name, feed->reader->tag.role);
  }
  text_add_char(&feed->xml, '"');
  /* To Raptor, that is a property with a node in it. */
  return element->parse_type == PARSE_TRIPLE ? SHACL_OK : add_attributes(feed);
}

/* Raptor orders the attributes of an XML literal, and leaves out needless declarations, by their namespaces.
 */
static void declare_in_markup(raptor_feed *feed, xml_symbol *prefix) {
  if (!prefix->bound || prefix->declared_in == feed->tags || strcmp(prefix->text.bytes, "xml") == 0) return;
  prefix->declared_in = feed->tags;
  text_format(&feed->xml, " xmlns%s%s=\"", prefix->text.length > 0 ? ":" : "", prefix->text.bytes);
  if (strstr(prefix->bound->text.bytes, MARK)) {
    add_literal(feed, prefix->bound->text, AS_XML_ATTRIBUTE);
  } else {
    add_escaped(&feed->xml, prefix->bound->text, AS_XML_ATTRIBUTE);
  }
  text_add_char(&feed->xml, '"');
}

/* Raptor overruns its buffer where it escapes the xml:lang of an XML literal. */
static bool needs_no_escape(span value) {
  for (size_t i = 0; i < value.length; ++i) {
    const uint8_t c = (uint8_t)value.bytes[i];
    if (c < ' ' || c > '~' || strchr("\"&<>", c)) return false;
  }
  return true;
}

static void add_start_of_markup(raptor_feed *feed) {
  const start_tag *tag = &feed->reader->tag;
  ++feed->tags;
  text_format(&feed->xml, "<%s", tag->name->text.bytes);
  declare_in_markup(feed, tag->name->prefix);
  for (size_t i = 0; i < tag->attributes.count; ++i) {
    const xml_attribute *each = &tag->attributes.items[i];
    if (each->role == ROLE_DECLARATION) continue;
    if (xml_has_prefix(each->name)) declare_in_markup(feed, each->name->prefix);
    text_format(&feed->xml, " %s=\"", each->name->text.bytes);
    /* Raptor reads these itself. */
    if (each->role >= ROLE_LANGUAGE && needs_no_escape(each->value)) {
      add_escaped(&feed->xml, each->value, AS_XML_ATTRIBUTE);
    } else {
      add_literal(feed, each->value, AS_XML_ATTRIBUTE);
    }
    text_add_char(&feed->xml, '"');
  }
}

static void begin_handover(raptor_feed *feed, const open_element *element) {
  text_truncate(&feed->values, 0);
  feed->starts.count = feed->anonymous.count = 0;
  feed->linked = NO_TERM;
  text_add(&feed->xml, "<rdf:Description rdf:about=\"");
  add_stand_in(feed, FOR_TERM, element[-1].node);
  text_add(&feed->xml, "\">");
  if (element->kind != ELEMENT_NODE) return;
  text_add(&feed->xml, "<l:link xmlns:l=\"");
  add_stand_in(feed, FOR_LINK, 0);
  text_add(&feed->xml, "\">");
}

static shacl_status end_handover(raptor_feed *feed, open_element *element) {
  text_add(&feed->xml, element->kind == ELEMENT_NODE ? "</l:link></rdf:Description>" : "</rdf:Description>");
  TRY(raptor_feed_parse(feed));
  if (element->kind != ELEMENT_NODE) return SHACL_OK;
  element->node = feed->linked;
  if (element->node) return SHACL_OK;
  return task_fail_at(feed->reader->task, SHACL_BAD_RDF, (place){feed->reader->document->name, element->line},
                      "<%s> cannot be a node", element->name->text.bytes);
}

shacl_status raptor_feed_start(rdfxml_reader *reader) {
  if (!reader->raptor) TRY(raptor_feed_open(reader));
  raptor_feed *feed = reader->raptor;
  const open_element *element = innermost(reader);
  if (!element[-1].is_for_raptor) begin_handover(feed, element);
  if (element->kind == ELEMENT_MARKUP) {
    add_start_of_markup(feed);
  } else {
    TRY(add_start_tag(feed, element));
  }
  text_add_char(&feed->xml, '>');
  return raptor_feed_parse(feed);
}

shacl_status raptor_feed_markup(rdfxml_reader *reader, xml_event_kind kind, span text) {
  add_literal(reader->raptor, text, kind == EVENT_TEXT ? AS_XML_TEXT : AS_IT_IS);
  return reader->raptor->status;
}

shacl_status raptor_feed_end(rdfxml_reader *reader) {
  raptor_feed *feed = reader->raptor;
  open_element *element = innermost(reader);
  if (holds_literal(element)) add_literal(feed, text_span(&reader->literal), AS_IT_IS);
  if (element->kind == ELEMENT_MARKUP) {
    text_format(&feed->xml, "</%s>", element->name->text.bytes);
  } else {
    text_format(&feed->xml, "</e:%s>", element->name->local.bytes);
  }
  return element[-1].is_for_raptor ? raptor_feed_parse(feed) : end_handover(feed, element);
}
