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

static shacl_status is_only_context(json_parser *parser, bool *out) {
  json_node top = {0};
  int next = 0;
  bool has_more = false;
  TRY(json_peek(&parser->lexer, &next));
  if (next == '{') TRY(json_parse_opening(parser, &top, &has_more));
  if (has_more) TRY(json_parse_key(parser, &top.first));
  if (!json_member(&top, "@context")) return SHACL_OK;
  TRY(json_parse_value(parser, top.first));
  TRY(json_parse_separator(parser, &top, &has_more));
  if (!has_more) TRY(json_parse_end(parser));
  *out = !has_more;
  return SHACL_OK;
}

shacl_status jsonld_recognise_member(decoder *decoder, text *start, member_kind *kind) {
  task *task = decoder->source->task;
  if (*kind == MEMBER_JSON) TRY(search(decoder, start, kind));
  if (*kind == MEMBER_OTHER || *kind == MEMBER_UNREADABLE) return SHACL_OK;
  arena tree = {.heap = task->heap};
  json_parser parser = {{task, decoder->source->name, decoder, start, .cursor.line = 1, .keeps_text = true},
                        &tree};
  bool is_context = false;
  const shacl_status status = is_only_context(&parser, &is_context);
  arena_free(&tree);
  *kind = is_context ? MEMBER_OTHER : MEMBER_RDF;
  return status;
}
