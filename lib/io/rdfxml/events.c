#include "io/rdfxml/events.h"

#include "rdf/characters.h"
#include "rdf/store/dictionary.h"

enum {
  /* Expat's own bounds on entities, which do not cover the default values of attributes. */
  FREE_EXPANSION_BYTES = 8 << 20,
  MOST_EXPANSION = 100,
  /* Expat recurses for an entity within an entity, in frames that are small beside ours. */
  ENTITIES_PER_LEVEL = 4
};

/* Expat's allocator takes no argument that could say whose memory it is. This is set while Expat runs. */
static _Thread_local heap *heap_of_expat;

static void *allocate(size_t size) {
  return heap_alloc(heap_of_expat, size, 1);
}

static void *reallocate(void *block, size_t size) {
  return heap_resize(heap_of_expat, block, size, 1);
}

PRINTF_LIKE(3) static void stop(xml_parser *parser, xml_fault fault, const char *format, ...) {
  xml_block *block = parser->block;
  if (block->fault != FAULT_NONE) return;
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&block->message, format, arguments);
  va_end(arguments);
  block->fault = block->message.failed ? FAULT_NO_MEMORY : fault;
  block->fault_line = (uint32_t)XML_GetCurrentLineNumber(parser->expat);
  block->fault_column = (uint32_t)XML_GetCurrentColumnNumber(parser->expat) + 1;
  (void)XML_StopParser(parser->expat, XML_FALSE);
}

static void stop_expansion(xml_parser *parser) {
  stop(parser, FAULT_EXPANSION, "the XML entities expand to far more text than the document holds");
}

/* Adds a NUL after it. This and Expat are all that the thread does, so the usual case makes no further call.
 */
static inline void add_bytes(xml_parser *parser, const char *bytes, size_t length) {
  text *strings = &parser->block->strings;
  if (strings->capacity - strings->length > length + 1) {
    memcpy(strings->bytes + strings->length, bytes, length);
    strings->length += length;
    strings->bytes[strings->length++] = '\0';
  } else {
    text_add_span(strings, (span){bytes, length});
    text_add_char(strings, '\0');
  }
}

static void add_string(xml_parser *parser, const char *string) {
  add_bytes(parser, string, strlen(string));
}

static void locate(const xml_parser *parser, xml_event *event) {
  event->line = (uint32_t)XML_GetCurrentLineNumber(parser->expat);
  event->column = (uint32_t)XML_GetCurrentColumnNumber(parser->expat) + 1;
}

/* Its strings come first. */
static inline void add_event(xml_parser *parser, xml_event event) {
  xml_block *block = parser->block;
  if (block->fault != FAULT_NONE) return;
  if (block->strings.failed || VEC_PUSH(parser->heap, &block->events, event) != SHACL_OK)
    stop(parser, FAULT_NO_MEMORY, "no memory");
}

static void on_start(void *user, const char *name, const char **attributes) {
  xml_parser *parser = user;
  add_string(parser, name);
  uint32_t count = 0;
  for (; attributes[count]; ++count) add_string(parser, attributes[count]);
  const uint64_t made = parser->bytes_out + parser->block->strings.length;
  if (made > FREE_EXPANSION_BYTES && made > MOST_EXPANSION * parser->bytes_in) stop_expansion(parser);
  xml_event event = {EVENT_START, count / 2};
  if (count > 0) event.likely_hash = dictionary_hash(TERM_IRI, span_of(attributes[count - 1]), NO_TERM);
  locate(parser, &event);
  add_event(parser, event);
}

static void on_end(void *user, const char *name) {
  (void)name;
  add_event(user, (xml_event){EVENT_END});
}

/* Expat gives each line and each reference apart. */
static void on_text(void *user, const char *bytes, int length) {
  xml_parser *parser = user;
  xml_block *block = parser->block;
  if (block->fault != FAULT_NONE) return;
  const bool goes_on =
      block->events.count > 0 && block->events.items[block->events.count - 1].kind == EVENT_TEXT;
  block->strings.length -= goes_on;
  add_bytes(parser, bytes, (size_t)length);
  if (!goes_on || block->strings.failed) add_event(parser, (xml_event){EVENT_TEXT});
  if (block->fault != FAULT_NONE) return;
  xml_event *event = &block->events.items[block->events.count - 1];
  if (event->line > 0) return;
  const size_t spaces = (size_t)length - without_leading_space((span){bytes, (size_t)length}).length;
  if (spaces == (size_t)length) return;
  locate(parser, event);
  event->column += (uint32_t)spaces;
  event->likely_hash = dictionary_hash(TERM_LITERAL, (span){bytes, (size_t)length}, NO_TERM);
}

static void on_comment(void *user, const char *comment) {
  xml_parser *parser = user;
  text_add(&parser->block->strings, "<!--");
  text_add(&parser->block->strings, comment);
  add_string(parser, "-->");
  add_event(parser, (xml_event){EVENT_ASIDE});
}

static void on_instruction(void *user, const char *target, const char *data) {
  xml_parser *parser = user;
  text_format(&parser->block->strings, "<?%s%s%s", target, *data ? " " : "", data);
  add_string(parser, "?>");
  add_event(parser, (xml_event){EVENT_ASIDE});
}

static void on_entity_skipped(void *user, const char *name, int is_parameter) {
  (void)is_parameter;
  stop(user, FAULT_ILL_FORMED,
       "the entity \"%s\" is defined outside the document, and external entities are never read", name);
}

static void on_entity_declared(void *user, const char *name, int is_parameter, const char *value, int length,
                               const char *base, const char *system_id, const char *public_id,
                               const char *notation) {
  xml_parser *parser = user;
  (void)base, (void)public_id;
  if (system_id && !notation) on_entity_skipped(user, name, is_parameter);
  if (!value || !memchr(value, is_parameter ? '%' : '&', (size_t)length)) return;
  if (parser->nesting_entities++ / ENTITIES_PER_LEVEL >= parser->max_nesting)
    stop(parser, FAULT_NESTING, "%zu XML entities refer to others", (size_t)parser->nesting_entities);
}

/* With such a DTD unread, Expat would drop the entities that it does not know from attribute values. */
static void on_doctype(void *user, const char *name, const char *system_id, const char *public_id,
                       int has_subset) {
  (void)name, (void)public_id, (void)has_subset;
  if (!system_id) return;
  stop(user, FAULT_ILL_FORMED,
       "the DTD \"%s\" is outside the document, and is never read; remove the reference, and declare any "
       "entities in the document",
       system_id);
}

shacl_status xml_parser_open(xml_parser *parser, heap *heap, uint64_t max_nesting) {
  static const XML_Memory_Handling_Suite counted = {allocate, reallocate, heap_free};
  heap_of_expat = heap;
  XML_Parser expat = XML_ParserCreate_MM("UTF-8", &counted, NULL);
  *parser = (xml_parser){.expat = expat, .heap = heap, .max_nesting = max_nesting};
  if (!expat) return SHACL_NO_MEMORY;
  XML_SetUserData(expat, parser);
  XML_SetElementHandler(expat, on_start, on_end);
  XML_SetCharacterDataHandler(expat, on_text);
  XML_SetCommentHandler(expat, on_comment);
  XML_SetProcessingInstructionHandler(expat, on_instruction);
  XML_SetStartDoctypeDeclHandler(expat, on_doctype);
  XML_SetEntityDeclHandler(expat, on_entity_declared);
  XML_SetSkippedEntityHandler(expat, on_entity_skipped);
  (void)XML_SetParamEntityParsing(expat, XML_PARAM_ENTITY_PARSING_ALWAYS);
  return SHACL_OK;
}

static void explain_error(xml_parser *parser) {
  const enum XML_Error code = XML_GetErrorCode(parser->expat);
  const bool ends_early = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN ||
                          code == XML_ERROR_UNCLOSED_CDATA_SECTION;
  if (code == XML_ERROR_NO_MEMORY) {
    stop(parser, FAULT_NO_MEMORY, "no memory");
  } else if (code == XML_ERROR_AMPLIFICATION_LIMIT_BREACH) {
    stop_expansion(parser);
  } else if (parser->block->ending == TEXT_BREAKS_OFF &&
             XML_GetCurrentByteIndex(parser->expat) >= (XML_Index)parser->bytes_in) {
    stop(parser, FAULT_BROKEN_OFF, "the text breaks off");
  } else if (ends_early) {
    stop(parser, FAULT_ILL_FORMED, "the XML ends before its root is closed: is the file truncated?");
  } else {
    stop(parser, FAULT_ILL_FORMED, "ill-formed XML: %s", XML_ErrorString(code));
  }
}

void xml_parse_block(xml_parser *parser, xml_block *block) {
  heap_of_expat = block->strings.heap = block->message.heap = parser->heap;
  parser->block = block;
  parser->bytes_in += block->xml.length;
  block->events.count = 0;
  text_truncate(&block->strings, 0);
  const XML_Index before = XML_GetCurrentByteIndex(parser->expat);
  enum XML_Status parsed =
      XML_Parse(parser->expat, text_string(&block->xml), (int)block->xml.length, block->ending == TEXT_ENDS);
  /* A character that XML allows nowhere makes Expat say where the text breaks off. */
  if (parsed == XML_STATUS_OK && block->ending == TEXT_BREAKS_OFF)
    parsed = XML_Parse(parser->expat, "\1", 1, XML_TRUE);
  if (parsed != XML_STATUS_OK) explain_error(parser);
  block->is_stuck = XML_GetCurrentByteIndex(parser->expat) == before;
  parser->bytes_out += block->strings.length;
}

void xml_parser_close(xml_parser *parser) {
  XML_ParserFree(parser->expat);
}

void xml_block_free(xml_block *block) {
  text_free(&block->xml);
  text_free(&block->strings);
  text_free(&block->message);
  VEC_FREE(&block->events);
}
