/* Follows which open elements are nodes and which are properties, and chooses the path of each. Raptor drops
 * in silence some of what has no place, so that is refused here. */
#include "io/rdfxml/reader.h"

#include "rdf/characters.h"

/* Tools write a list as one nested element in another, and neither path recurses. */
enum { ELEMENTS_PER_LEVEL = 64 };

static parse_type parse_type_of(const start_tag *tag) {
  static const char *const names[] = {[PARSE_RESOURCE] = "Resource",
                                      [PARSE_COLLECTION] = "Collection",
                                      [PARSE_DAML] = "daml:collection",
                                      [PARSE_TRIPLE] = "Triple"};
  if (!tag_has(tag, ROLE_PARSE_TYPE)) return PARSE_UNSAID;
  parse_type type = PARSE_RESOURCE;
  while (type < PARSE_LITERAL && !span_equals(tag->values[ROLE_PARSE_TYPE], span_of(names[type]))) ++type;
  return type;
}

static xml_content content_of_property(const start_tag *tag, parse_type type) {
  static const xml_content by_type[] = {[PARSE_RESOURCE] = HOLDS_PROPERTIES,
                                        [PARSE_COLLECTION] = HOLDS_NODES,
                                        [PARSE_DAML] = HOLDS_NODES,
                                        [PARSE_TRIPLE] = HOLDS_NODE,
                                        [PARSE_LITERAL] = HOLDS_MARKUP};
  if (type != PARSE_UNSAID) return by_type[type];
  const uint32_t describing = role_bit(ROLE_RESOURCE) | role_bit(ROLE_NODE_ID) | role_bit(ROLE_ORDINARY) |
                              role_bit(ROLE_UNUSUAL) | role_bit(ROLE_TYPE);
  return tag->roles & describing       ? HOLDS_NO_MORE
         : tag_has(tag, ROLE_DATATYPE) ? HOLDS_TEXT
                                       : HOLDS_TEXT_OR_NODE;
}

static shacl_status place_property(rdfxml_reader *reader, open_element *element) {
  element->kind = ELEMENT_PROPERTY;
  element->parse_type = parse_type_of(&reader->tag);
  element->content = content_of_property(&reader->tag, element->parse_type);
  if (tag_has(&reader->tag, ROLE_DATATYPE) && element->content != HOLDS_TEXT) {
    TRY(task_warn(reader->task, reader->tag.place,
                  "the rdf:datatype of <%s> is ignored: its other attributes "
                  "give it another kind of value",
                  element->name->text.bytes));
  }
  if (element->parse_type != PARSE_TRIPLE || element->scope.is_rdf_12) return SHACL_OK;
  element->kind = ELEMENT_IGNORED;
  element->content = HOLDS_IGNORED;
  return warn_without_version(reader, "a property with rdf:parseType=\"Triple\"");
}

/* XML editors put the place of a schema there. */
static shacl_status warn_of_outer_attributes(rdfxml_reader *reader) {
  for (size_t i = 0; i < reader->tag.attributes.count; ++i) {
    const xml_attribute *each = &reader->tag.attributes.items[i];
    if (each->role >= ROLE_ANNOTATION || strcmp(each->name->local.bytes, "schemaLocation") == 0) continue;
    TRY(warn_of_ignored_attribute(reader, each->name, "rdf:RDF is no node"));
  }
  return SHACL_OK;
}

static shacl_status place_node(rdfxml_reader *reader, open_element *element) {
  const start_tag *tag = &reader->tag;
  const bool is_outer = reader->open.count == 2 && tag->role == ROLE_RDF;
  element->kind = is_outer ? ELEMENT_OUTER : ELEMENT_NODE;
  element->content = is_outer ? HOLDS_NODES : HOLDS_PROPERTIES;
  if (is_outer) TRY(warn_of_outer_attributes(reader));
  if (element[-1].content != HOLDS_NODES) element[-1].content = HOLDS_NO_MORE;
  if (!tag_has(tag, ROLE_ANNOTATION) && !tag_has(tag, ROLE_ANNOTATION_NODE_ID)) return SHACL_OK;
  return FAIL_AT_TAG(reader, "<%s> is no property, and only a property can have an annotation",
                     tag->name->text.bytes);
}

static shacl_status place_element(rdfxml_reader *reader, open_element *element) {
  const char *name = element->name->text.bytes;
  const open_element *around = element - 1;
  switch (around->content) {
  case HOLDS_TEXT:
    return FAIL_AT_TAG(
        reader, "the element <%s> is inside a literal; escape it, or use rdf:parseType=\"Literal\"", name);
  case HOLDS_NO_MORE:
    return FAIL_AT_TAG(reader,
                       "the element <%s> has no place: the property <%s> has its value already, from its "
                       "attributes or an earlier node",
                       name, around->name->text.bytes);
  case HOLDS_MARKUP:
  case HOLDS_IGNORED:
    element->kind = around->content == HOLDS_MARKUP ? ELEMENT_MARKUP : ELEMENT_IGNORED;
    element->content = around->content;
    return SHACL_OK;
  case HOLDS_PROPERTIES: return place_property(reader, element);
  default: return place_node(reader, element);
  }
}

/* A node may hold all the rest of the document, so Raptor gets only its tag, unless rdf:bagID asks for more.
 */
static shacl_status start_in_raptor(rdfxml_reader *reader, open_element *element) {
  TRY(raptor_feed_start(reader));
  element->is_for_raptor = element->kind != ELEMENT_NODE || element[-1].is_for_raptor ||
                           reader->finds_no_plain || tag_has(&reader->tag, ROLE_BAG_ID);
  return element->is_for_raptor ? SHACL_OK : raptor_feed_end(reader);
}

static shacl_status start_element(rdfxml_reader *reader, uint32_t attribute_count, const char **strings) {
  task *task = reader->task;
  const size_t depth = reader->open.count - 1;
  if (depth / ELEMENTS_PER_LEVEL >= task->limits[SHACL_MAX_NESTING]) {
    return task_locate_failure(task, task_fail_limit(task, SHACL_MAX_NESTING), reader->tag.place,
                               "%zu elements are open", depth);
  }
  TRY(VEC_RESERVE(task->heap, &reader->open, depth + 2));
  open_element *element = &reader->open.items[reader->open.count++];
  *element = (open_element){.line = reader->tag.place.line,
                            .scope = element[-1].scope,
                            .bindings_before = reader->names.bindings.count};
  text_truncate(&reader->literal, 0);
  TRY(read_start_tag(reader, attribute_count, strings));
  element->name = reader->tag.name;
  TRY(place_element(reader, element));
  if (element->kind == ELEMENT_OUTER || element->kind == ELEMENT_IGNORED) return SHACL_OK;

  element->is_for_raptor = element[-1].is_for_raptor || reader->finds_no_plain || !direct_is_plain(reader);
  if (element->kind == ELEMENT_PROPERTY) TRY(statement_prepare(reader));
  TRY(element->is_for_raptor ? start_in_raptor(reader, element) : direct_start(reader));
  return element->parse_type == PARSE_TRIPLE ? statement_enter(reader) : SHACL_OK;
}

static shacl_status end_element(rdfxml_reader *reader) {
  const open_element *element = innermost(reader);
  TRY(text_status(&reader->literal));
  if (element->is_for_raptor) TRY(raptor_feed_end(reader));
  if (element->kind == ELEMENT_NODE && !element[-1].is_for_raptor) TRY(direct_link(reader, element->node));
  if (element->kind == ELEMENT_PROPERTY && !element->is_for_raptor) TRY(direct_end_property(reader));
  if (element->stated.predicate) TRY(statement_finish(reader));
  if (element->has_base) xml_bases_pop(&reader->bases);
  xml_unbind(&reader->names, element->bindings_before);
  --reader->open.count;
  return SHACL_OK;
}

static shacl_status take_text(rdfxml_reader *reader, span text, bool is_blank, place start) {
  enum { LONGEST_QUOTE = 40 };
  xml_content *content = &innermost(reader)->content;
  if (*content == HOLDS_MARKUP) return raptor_feed_markup(reader, EVENT_TEXT, text);
  if (!is_blank && *content == HOLDS_TEXT_OR_NODE) *content = HOLDS_TEXT;
  if (*content == HOLDS_TEXT || *content == HOLDS_TEXT_OR_NODE) {
    text_add_span(&reader->literal, text);
    return SHACL_OK;
  }
  if (is_blank || *content == HOLDS_IGNORED) return SHACL_OK;
  span words = without_leading_space(text);
  words.length = strcspn(words.bytes, "\n");
  return task_fail_at(reader->task, SHACL_BAD_RDF, start, "the text \"%.*s\" is the value of no property",
                      words.length < LONGEST_QUOTE ? (int)words.length : LONGEST_QUOTE, words.bytes);
}

static shacl_status follow_event(rdfxml_reader *reader, const xml_event *event, const char **strings) {
  if (event->kind == EVENT_END) return end_element(reader);
  const place where = {reader->document->name, reader->lines_skipped + event->line, event->column};
  if (event->kind == EVENT_START) {
    reader->tag.place = where;
    return start_element(reader, event->attribute_count, strings);
  }
  const span text = next_string(strings);
  if (event->kind == EVENT_TEXT) return take_text(reader, text, event->line == 0, where);
  return innermost(reader)->content == HOLDS_MARKUP ? raptor_feed_markup(reader, EVENT_ASIDE, text)
                                                    : SHACL_OK;
}

/* A text after a tag with an attribute is taken to have that as its datatype. */
static uint32_t likely_hash(const dictionary *terms, const xml_event *event) {
  if (event->kind != EVENT_TEXT) return event->likely_hash;
  const uint32_t datatype = event[-1].likely_hash;
  return dictionary_tag_hash(event->likely_hash,
                             datatype ? dictionary_likely_term(terms, datatype) : XSD_STRING);
}

/* Waiting for the dictionary's memory would take a third of the time. A triple has about four events. */
__attribute__((always_inline)) static inline void prefetch_terms(const dictionary *terms,
                                                                 const xml_event *next, size_t left) {
  enum { AHEAD = 48 };
  if (left <= AHEAD) return;
  if (next[AHEAD].likely_hash) dictionary_prefetch(terms, likely_hash(terms, &next[AHEAD]));
  if (next[AHEAD / 2].likely_hash) dictionary_prefetch_record(terms, likely_hash(terms, &next[AHEAD / 2]));
  if (next[AHEAD / 4].likely_hash) dictionary_prefetch_text(terms, likely_hash(terms, &next[AHEAD / 4]));
}

shacl_status striping_follow(rdfxml_reader *reader, const xml_block *block) {
  const char *strings = text_string(&block->strings);
  for (size_t i = 0; i < block->events.count; ++i) {
    prefetch_terms(reader->terms, &block->events.items[i], block->events.count - i);
    TRY(follow_event(reader, &block->events.items[i], &strings));
    TRY(task_tick(reader->task));
  }
  return task_poll(reader->task);
}
