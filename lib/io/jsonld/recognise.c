#include "io/jsonld/recognise.h"

#include "io/json/parser.h"

/* Plain JSON can be of any size, so past this much the text is searched without being kept. */
enum { MOST_KEPT_BYTES = 64 << 20, LONGEST_MARK = 16 };

static bool has_keyword(span text) {
  static const char *const marks[] = {"\"@context\"", "\"@id\"", "\"@graph\""};
  for (size_t i = 0; i < COUNT_OF(marks); ++i) {
    if (memmem(text.bytes, text.length, marks[i], strlen(marks[i]))) return true;
  }
  return false;
}

static shacl_status search(decoder *decoder, text *start, member_kind *kind) {
  *kind = MEMBER_RDF;
  for (size_t from = 0; !has_keyword((span){start->bytes + from, start->length - from});) {
    if (decoder->ended || decoder->failure != SHACL_OK) {
      *kind = MEMBER_OTHER;
      break;
    }
    from = start->length > LONGEST_MARK ? start->length - LONGEST_MARK : 0;
    if (start->length > MOST_KEPT_BYTES) {
      *kind = MEMBER_UNREADABLE;
      memmove(start->bytes, start->bytes + from, LONGEST_MARK);
      text_truncate(start, LONGEST_MARK);
      from = 0;
    }
    TRY(decoder_read(decoder, start, TEXT_BLOCK_BYTES));
  }
  return SHACL_OK;
}

/* A JSON Schema for JSON-LD mentions the keywords, and is often published beside the data. */
static bool names_schema_dialect(const json_node *member) {
  return span_equals(member->key, span_of("$schema")) && member->kind == JSON_STRING &&
         strstr(member->text.bytes, "json-schema.org/");
}

/* Whether it is only a context, or only a JSON Schema. This stops before any value that may be bulky data. */
static shacl_status holds_no_data(json_parser *parser, bool *out) {
  json_node top = {0};
  int next = 0;
  bool has_more = false;
  TRY(json_peek(&parser->lexer, &next));
  if (next == '{') TRY(json_parse_opening(parser, &top, &has_more));
  bool is_context = false;
  bool is_schema = false;
  for (bool is_first = true; has_more; is_first = false) {
    json_node *member = NULL;
    TRY(json_parse_key(parser, &member));
    is_context = is_first && span_equals(member->key, span_of("@context"));
    if (!is_context && strpbrk(member->key.bytes, "@:")) return SHACL_OK;
    TRY(json_peek(&parser->lexer, &next));
    if (!is_context && !is_schema && next != '"') return SHACL_OK;
    TRY(json_parse_value(parser, member));
    is_schema |= names_schema_dialect(member);
    TRY(json_parse_separator(parser, &top, &has_more));
    if (is_context && has_more) return SHACL_OK;
  }
  *out = is_context || is_schema;
  return *out ? json_parse_end(parser) : SHACL_OK;
}

shacl_status jsonld_recognise_member(decoder *decoder, text *start, member_kind *kind) {
  task *task = decoder->source->task;
  if (*kind == MEMBER_JSON) TRY(search(decoder, start, kind));
  if (*kind == MEMBER_OTHER || *kind == MEMBER_UNREADABLE) return SHACL_OK;
  arena tree = {.heap = task->heap};
  json_parser parser = {{task, decoder->source->name, decoder, start, .cursor.line = 1, .keeps_text = true},
                        &tree};
  bool is_other = false;
  const shacl_status status = holds_no_data(&parser, &is_other);
  arena_free(&tree);
  *kind = is_other ? MEMBER_OTHER : MEMBER_RDF;
  return status;
}
