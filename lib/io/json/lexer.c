/* The window ends with a NUL, at which every scan stops. A refill keeps the text from the cursor on. */
#include "io/json/lexer.h"

#include "rdf/characters.h"
#include "rdf/xsd/structured.h"

enum { LONGEST_QUOTE = 40 };

/* `*grew` is false at the end of the text. */
static shacl_status refill(json_lexer *lexer, bool *grew) {
  text *window = lexer->window;
  decoder *decoder = lexer->decoder;
  json_cursor *cursor = &lexer->cursor;
  *grew = false;
  while (!*grew && decoder && !decoder->ended && decoder->failure == SHACL_OK) {
    if (!lexer->keeps_text && cursor->at > 0) {
      memmove(window->bytes, window->bytes + cursor->at, window->length - cursor->at);
      text_truncate(window, window->length - cursor->at);
      cursor->line_start -= (int64_t)cursor->at;
      cursor->at = 0;
    }
    const size_t length = window->length;
    TRY(decoder_read(decoder, window, TEXT_BLOCK_BYTES));
    *grew = window->length > length;
  }
  return SHACL_OK;
}

static span rest_of(const json_lexer *lexer) {
  return (span){lexer->window->bytes + lexer->cursor.at, lexer->window->length - lexer->cursor.at};
}

static place place_ahead(const json_lexer *lexer, size_t offset) {
  return place_after(json_place(lexer->name, json_here(lexer)), (span){rest_of(lexer).bytes, offset});
}

static bool is_cut_short(const json_lexer *lexer) {
  return lexer->decoder && lexer->decoder->failure != SHACL_OK;
}

static shacl_status fail_at_end(const json_lexer *lexer, const char *inside) {
  const place end = place_ahead(lexer, rest_of(lexer).length);
  if (is_cut_short(lexer)) return decoder_fail_at(lexer->decoder, end);
  return task_fail_at(lexer->task, SHACL_BAD_RDF, end, "the JSON ends %s: the file is truncated", inside);
}

shacl_status json_skip_space(json_lexer *lexer, int *next) {
  json_cursor *cursor = &lexer->cursor;
  for (bool after_return = false, grew = true; grew;) {
    const char *bytes = lexer->window->bytes;
    size_t at = cursor->at;
    for (; is_xml_space(bytes[at]); after_return = bytes[at++] == '\r') {
      if (bytes[at] == ' ' || bytes[at] == '\t') continue;
      cursor->line += (bytes[at] == '\r' || !after_return) && cursor->line < UINT32_MAX;
      cursor->line_start = (int64_t)at + 1;
    }
    cursor->at = at;
    *next = (uint8_t)bytes[at];
    if (at < lexer->window->length) return SHACL_OK;
    TRY(refill(lexer, &grew));
  }
  *next = JSON_END;
  return is_cut_short(lexer) ? fail_at_end(lexer, "") : SHACL_OK;
}

static const char *advice_on(span found) {
  if (span_starts_with(found, span_of("//")) || span_starts_with(found, span_of("/*")))
    return "; JSON has no comments";
  if (span_starts_with(found, span_of("<<<<<<<"))) return "; the file has the marks of a merge conflict";
  const bool is_quote = found.bytes[0] == '\'' || span_starts_with(found, span_of("\xE2\x80\x9C"));
  return is_quote ? "; JSON takes only straight double quotes" : "";
}

shacl_status json_fail_expected(json_lexer *lexer, const char *wanted) {
  const span rest = rest_of(lexer);
  if (rest.length == 0) return fail_at_end(lexer, "too early");
  const place here = place_ahead(lexer, 0);
  if (rest.bytes[0] == '\0')
    return task_fail_at(lexer->task, SHACL_BAD_RDF, here, "not JSON: expected %s, but found a NUL byte",
                        wanted);
  const span word = {rest.bytes, strcspn(rest.bytes + 1, " \t\r\n,:]}") + 1};
  const size_t length = span_shortened(word, LONGEST_QUOTE).length;
  return task_fail_at(lexer->task, SHACL_BAD_RDF, here, "not JSON: expected %s, but found `%.*s`%s", wanted,
                      (int)length, rest.bytes, advice_on(rest));
}

/* Passes over ASCII other than quotes, backslashes and control characters, eight bytes at a time. */
static size_t skip_plain(span text, size_t at) {
  const uint64_t ones = UINT64_MAX / 0xFF;
  for (uint64_t word = 0; at + sizeof word <= text.length; at += sizeof word) {
    memcpy(&word, text.bytes + at, sizeof word);
    const uint64_t stops =
        word | (word - ones * ' ') | ((word ^ ones * '"') - ones) | ((word ^ ones * '\\') - ones);
    if (stops & ones * 0x80) break;
  }
  while ((int8_t)text.bytes[at] >= ' ' && text.bytes[at] != '"' && text.bytes[at] != '\\') ++at;
  return at;
}

typedef struct {
  size_t end; /* from the opening quote to the closing one */
  size_t continuation_bytes;
  bool has_escapes;
} string_extent;

static shacl_status measure_string(json_lexer *lexer, string_extent *out) {
  for (size_t at = 1;;) {
    const span rest = rest_of(lexer);
    at = skip_plain(rest, at);
    for (; (int8_t)rest.bytes[at] < 0; ++at) out->continuation_bytes += is_continuation_byte(rest.bytes[at]);
    const char c = rest.bytes[at];
    out->end = at;
    if (c == '"') return SHACL_OK;
    if (at + (c == '\\') >= rest.length) {
      bool grew = false;
      TRY(refill(lexer, &grew));
      if (!grew) return fail_at_end(lexer, "inside a string");
    } else if (c == '\\') {
      out->has_escapes = true;
      at += 2;
    } else if (c < ' ') {
      return task_fail_at(lexer->task, SHACL_BAD_RDF, place_ahead(lexer, at),
                          c == '\n' || c == '\r'
                              ? "not JSON: a string is not closed on its line; write a line break as \\u%04X"
                              : "not JSON: a string holds a control character; write it as \\u%04X",
                          (unsigned)c);
    }
  }
}

/* In place, as no escape is shorter than what it stands for. */
static shacl_status unescape(const json_lexer *lexer, char *bytes, size_t *length) {
  char *to = bytes;
  for (scanner in = {bytes, bytes + *length}; in.at < in.end;) {
    const size_t offset = (size_t)(in.at - bytes) + 1;
    if (!scan_char(&in, '\\')) {
      *to++ = *in.at++;
      continue;
    }
    const int32_t c = json_scan_escape(&in);
    if (c < 0) {
      return task_fail_at(lexer->task, SHACL_BAD_RDF, place_ahead(lexer, offset), "not JSON: %s",
                          rest_of(lexer).bytes[offset + 1] == 'u'
                              ? "this \\u escape lacks its four digits, or is half of a UTF-16 pair"
                              : "this backslash starts no escape; write a backslash as \\\\");
    }
    to = put_code_point(to, c);
  }
  *to = '\0';
  *length = (size_t)(to - bytes);
  return SHACL_OK;
}

shacl_status json_scan_string(json_lexer *lexer, arena *arena, span *out) {
  string_extent extent = {0};
  TRY(measure_string(lexer, &extent));
  char *bytes = arena_text(arena, rest_of(lexer).bytes + 1, extent.end - 1);
  if (!bytes) return SHACL_NO_MEMORY;
  *out = (span){bytes, extent.end - 1};
  if (extent.has_escapes) TRY(unescape(lexer, bytes, &out->length));
  lexer->cursor.at += extent.end + 1;
  lexer->cursor.line_start += (int64_t)extent.continuation_bytes;
  return SHACL_OK;
}

static bool is_in_word(char c) {
  return is_ascii_digit(c) || is_ascii_letter(c) || c == '-' || c == '+' || c == '.';
}

shacl_status json_scan_word(json_lexer *lexer, arena *arena, json_node *out) {
  size_t length = 0;
  for (bool grew = true;;) {
    while (is_in_word(rest_of(lexer).bytes[length])) ++length;
    if (length < rest_of(lexer).length) break;
    TRY(refill(lexer, &grew));
    if (!grew) break;
  }
  const span word = {rest_of(lexer).bytes, length};
  scanner in = scanner_of(word);
  if (json_scan_number(&in) && in.at == in.end) {
    out->kind = JSON_NUMBER;
  } else if (span_equals(word, span_of("true")) || span_equals(word, span_of("false"))) {
    out->kind = JSON_BOOLEAN;
  } else if (!span_equals(word, span_of("null"))) {
    return length == rest_of(lexer).length ? fail_at_end(lexer, "too early")
                                           : json_fail_expected(lexer, "a value");
  }
  out->text = (span){arena_text(arena, word.bytes, length), length};
  lexer->cursor.at += length;
  return out->text.bytes ? SHACL_OK : SHACL_NO_MEMORY;
}
