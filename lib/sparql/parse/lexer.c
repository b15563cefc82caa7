/* The terminals of SPARQL 1.2, section 19.7. As in 1.1, a \u escape may stand anywhere. It is read once: what
 * it gives never starts another escape, nor ends the string that it stands in. */
#include "sparql/parse/lexer.h"

#include "io/load/term_check.h"

#include <utf8proc.h>

enum { NO_CHARACTER = -1 };

typedef struct {
  int32_t code;
  size_t end;
} character;

void lexer_record_failure(lexer *lexer, size_t at, const char *format, ...) {
  if (lexer->status != SHACL_OK) return;
  text message = {.heap = lexer->task->heap};
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&message, format, arguments);
  va_end(arguments);
  lexer->failed_at = at;
  lexer->status =
      message.failed ? SHACL_NO_MEMORY : task_fail(lexer->task, SHACL_BAD_QUERY, "%s", message.bytes);
  text_free(&message);
}

static bool is_one_of(int32_t c, const char *set) {
  return c > 0 && c < 0x80 && strchr(set, c);
}

static bool is_digit(int32_t c) {
  return c >= '0' && c <= '9';
}

static bool is_letter(int32_t c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static bool is_alphanumeric(int32_t c) {
  return is_letter(c) || is_digit(c);
}

static bool continues_word(int32_t c) {
  return is_alphanumeric(c) || c == '_';
}

static int hex_value(int32_t c) {
  if (is_digit(c)) return c - '0';
  return is_one_of(c, "abcdefABCDEF") ? ascii_lower((char)c) - 'a' + 10 : -1;
}

/* PN_CHARS_BASE */
static bool starts_prefix(int32_t c) {
  static const int32_t ranges[][2] = {{0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},
                                      {0x370, 0x37D},   {0x37F, 0x1FFF},  {0x200C, 0x200D},
                                      {0x2070, 0x218F}, {0x2C00, 0x2FEF}, {0x3001, 0xD7FF},
                                      {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};
  for (size_t i = 0; i < COUNT_OF(ranges) && c >= ranges[i][0]; ++i) {
    if (c <= ranges[i][1]) return true;
  }
  return is_letter(c);
}

static bool starts_name(int32_t c) {
  return continues_word(c) || starts_prefix(c);
}

static bool continues_variable(int32_t c) {
  return starts_name(c) || c == 0xB7 || (c >= 0x300 && c <= 0x36F) || c == 0x203F || c == 0x2040;
}

/* PN_CHARS */
static bool continues_name(int32_t c) {
  return c == '-' || continues_variable(c);
}

static character raw_at(const lexer *lexer, size_t at) {
  if (at >= lexer->source.length) return (character){NO_CHARACTER, at};
  const uint8_t *bytes = (const uint8_t *)lexer->source.bytes + at;
  if (*bytes < 0x80) return (character){*bytes, at + 1};
  int32_t code = 0;
  const utf8proc_ssize_t width =
      utf8proc_iterate(bytes, (utf8proc_ssize_t)(lexer->source.length - at), &code);
  return width > 0 ? (character){code, at + (size_t)width} : (character){NO_CHARACTER, at};
}

/* An escape that stands for no character reads as a plain backslash. */
static character character_at(const lexer *lexer, size_t at) {
  const character raw = raw_at(lexer, at);
  if (raw.code != '\\') return raw;
  const int32_t letter = raw_at(lexer, at + 1).code;
  if (letter != 'u' && letter != 'U') return raw;
  const size_t end = at + (letter == 'u' ? 6 : 10);
  uint32_t code = 0;
  for (size_t i = at + 2; i < end; ++i) {
    const int digit = hex_value(raw_at(lexer, i).code);
    if (digit < 0) return raw;
    code = code * 16 + (uint32_t)digit;
  }
  return code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) ? (character){(int32_t)code, end} : raw;
}

static int32_t peek(const lexer *lexer, size_t ahead) {
  character next = character_at(lexer, lexer->at);
  while (ahead-- > 0) next = character_at(lexer, next.end);
  return next.code;
}

static void skip(lexer *lexer) {
  lexer->at = character_at(lexer, lexer->at).end;
}

static void keep(lexer *lexer, character kept) {
  uint8_t bytes[4];
  const utf8proc_ssize_t length = utf8proc_encode_char(kept.code, bytes);
  text_add_span(&lexer->value, (span){(const char *)bytes, (size_t)length});
  lexer->at = kept.end;
}

static void take(lexer *lexer) {
  keep(lexer, character_at(lexer, lexer->at));
}

static void take_while(lexer *lexer, bool (*fits)(int32_t)) {
  for (character next; fits((next = character_at(lexer, lexer->at)).code);) keep(lexer, next);
}

static void go_back(lexer *lexer, size_t at, size_t length) {
  lexer->at = at;
  text_truncate(&lexer->value, length);
}

static bool take_local_character(lexer *lexer) {
  const int32_t c = peek(lexer, 0);
  const bool escape = c == '\\' && is_one_of(peek(lexer, 1), "_~.-!$&'()*+,;=/?#@%");
  const bool percent = c == '%' && hex_value(peek(lexer, 1)) >= 0 && hex_value(peek(lexer, 2)) >= 0;
  if (!escape && !percent && c != ':') return false;
  if (escape) skip(lexer);
  take(lexer);
  return true;
}

/* A name may hold dots, but not end with one. */
static void take_name(lexer *lexer, bool local) {
  for (;;) {
    const size_t at = lexer->at, length = lexer->value.length;
    while (peek(lexer, 0) == '.') take(lexer);
    if (continues_name(peek(lexer, 0))) {
      take_while(lexer, continues_name);
    } else if (!local || !take_local_character(lexer)) {
      go_back(lexer, at, length);
      return;
    }
  }
}

static token_kind scan_word_or_prefixed_name(lexer *lexer) {
  if (peek(lexer, 0) != ':') take_name(lexer, false);
  if (peek(lexer, 0) == ':') {
    take(lexer);
    if (starts_name(peek(lexer, 0)) || take_local_character(lexer)) take_name(lexer, true);
    return TOKEN_PREFIXED_NAME;
  }
  go_back(lexer, lexer->token.start, 0);
  take_while(lexer, continues_variable);
  return TOKEN_WORD;
}

static token_kind scan_blank(lexer *lexer) {
  skip(lexer);
  skip(lexer);
  if (!starts_name(peek(lexer, 0))) lexer_record_failure(lexer, lexer->at, "expected a label after `_:`");
  take_name(lexer, false);
  return TOKEN_BLANK;
}

static token_kind scan_language(lexer *lexer) {
  skip(lexer);
  take_while(lexer, is_letter);
  while (peek(lexer, 0) == '-' && is_alphanumeric(peek(lexer, 1))) {
    take(lexer);
    take_while(lexer, is_alphanumeric);
  }
  if (peek(lexer, 0) != '-' || peek(lexer, 1) != '-' || !is_letter(peek(lexer, 2))) return TOKEN_LANGUAGE;
  take(lexer);
  take(lexer);
  const size_t at = lexer->at, before = lexer->value.length;
  take_while(lexer, is_letter);
  if (!lexer->value.failed &&
      !is_direction((span){lexer->value.bytes + before, lexer->value.length - before}))
    lexer_record_failure(lexer, at, "a base direction is `ltr` or `rtl`");
  return TOKEN_LANGUAGE;
}

static bool exponent_is_at(const lexer *lexer, size_t ahead) {
  return is_one_of(peek(lexer, ahead), "eE") &&
         is_digit(peek(lexer, ahead + 1 + is_one_of(peek(lexer, ahead + 1), "+-")));
}

static bool number_starts_here(const lexer *lexer) {
  const size_t sign = is_one_of(peek(lexer, 0), "+-");
  return is_digit(peek(lexer, sign + (peek(lexer, sign) == '.')));
}

static token_kind scan_number(lexer *lexer) {
  token_kind kind = TOKEN_INTEGER;
  if (is_one_of(peek(lexer, 0), "+-")) take(lexer);
  take_while(lexer, is_digit);
  if (peek(lexer, 0) == '.' && (is_digit(peek(lexer, 1)) || exponent_is_at(lexer, 1))) {
    kind = TOKEN_DECIMAL;
    take(lexer);
    take_while(lexer, is_digit);
  }
  if (!exponent_is_at(lexer, 0)) return kind;
  take(lexer);
  take(lexer);
  take_while(lexer, is_digit);
  return TOKEN_DOUBLE;
}

static void take_escape(lexer *lexer) {
  static const char letters[] = "tbnrf\"'\\", meanings[] = "\t\b\n\r\f\"'\\";
  const character letter = raw_at(lexer, lexer->at + 1);
  if (is_one_of(letter.code, letters)) {
    keep(lexer, (character){meanings[strchr(letters, letter.code) - letters], letter.end});
  } else if (character_at(lexer, lexer->at).end > lexer->at + 1) {
    take(lexer);
  } else if (letter.code == 'u' || letter.code == 'U') {
    lexer_record_failure(lexer, lexer->at, "\\%c needs %d hexadecimal digits that stand for a character",
                         letter.code, letter.code == 'u' ? 4 : 8);
  } else {
    lexer_record_failure(lexer, lexer->at,
                         "`%.*s` is no escape: a backslash in a SPARQL string is written twice (and four "
                         "times where the query stands in a Turtle string)",
                         (int)(letter.end - lexer->at), lexer->source.bytes + lexer->at);
  }
}

static bool quotes_are_next(const lexer *lexer, int32_t quote, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    if (raw_at(lexer, lexer->at + i).code != quote) return false;
  }
  return true;
}

static token_kind scan_string(lexer *lexer, int32_t quote) {
  const size_t quotes = quotes_are_next(lexer, quote, 3) ? 3 : 1;
  lexer->at += quotes;
  while (lexer->status == SHACL_OK && !quotes_are_next(lexer, quote, quotes)) {
    const character next = raw_at(lexer, lexer->at);
    if (next.code == NO_CHARACTER || (quotes == 1 && is_one_of(next.code, "\r\n"))) {
      lexer_record_failure(lexer, lexer->token.start, "this string has no closing quote");
    } else if (next.code == '\\') {
      take_escape(lexer);
    } else {
      keep(lexer, next);
    }
  }
  lexer->at += quotes;
  return TOKEN_STRING;
}

static bool fits_iri(int32_t c) {
  return c > ' ' && !is_one_of(c, "<>\"{}|^`\\");
}

static bool take_iri(lexer *lexer) {
  skip(lexer);
  take_while(lexer, fits_iri);
  const bool closed = peek(lexer, 0) == '>';
  if (closed) skip(lexer);
  if (!closed) go_back(lexer, lexer->token.start, 0);
  return closed;
}

static token_kind scan_symbol(lexer *lexer, int32_t first) {
  const int32_t second = peek(lexer, 1);
  const bool doubled =
      (is_one_of(first, "<>!") && second == '=') || (is_one_of(first, "&|^") && second == first);
  if (!doubled && !is_one_of(first, "{}()[].,;*+-/!?^|<>=")) {
    const bool shows = first > ' ' && first < 0x7F;
    lexer_record_failure(
        lexer, lexer->at,
        shows ? "the character `%c` cannot stand here" : "the character U+%04X cannot stand here", first);
  }
  take(lexer);
  if (doubled) take(lexer);
  return TOKEN_SYMBOL;
}

/* Those of triple terms, reifiers and annotations. */
static bool take_mark(lexer *lexer, int32_t first) {
  static const char *const marks[] = {"<<(", ")>>", "<<", ">>", "{|", "|}", "~"};
  for (size_t i = 0; i < COUNT_OF(marks); ++i) {
    if (first != *marks[i]) continue;
    size_t length = 1;
    while (marks[i][length] && peek(lexer, length) == marks[i][length]) ++length;
    if (marks[i][length]) continue;
    while (length-- > 0) take(lexer);
    return true;
  }
  return false;
}

static token_kind scan(lexer *lexer) {
  const int32_t c = peek(lexer, 0);
  if (c == NO_CHARACTER) return TOKEN_END;
  if (c == ':' || starts_prefix(c)) return scan_word_or_prefixed_name(lexer);
  if ((c == '?' || c == '$') && starts_name(peek(lexer, 1))) {
    skip(lexer);
    take_while(lexer, continues_variable);
    return TOKEN_VARIABLE;
  }
  if (c == '<' && take_iri(lexer)) return TOKEN_IRI;
  if ((c == '"' || c == '\'') && quotes_are_next(lexer, c, 1)) return scan_string(lexer, c);
  if (c == '_' && peek(lexer, 1) == ':') return scan_blank(lexer);
  if (c == '@' && is_letter(peek(lexer, 1))) return scan_language(lexer);
  if (take_mark(lexer, c)) return TOKEN_SYMBOL;
  return number_starts_here(lexer) ? scan_number(lexer) : scan_symbol(lexer, c);
}

static void note_loose_escapes(lexer *lexer, size_t start, size_t end) {
  for (size_t at = start; !lexer->loose_escape && at + 1 < end; ++at) {
    if (raw_at(lexer, at).code == '\\' && is_one_of(raw_at(lexer, at + 1).code, "uU"))
      lexer->loose_escape = lexer->source.bytes + at;
  }
}

static void skip_space(lexer *lexer) {
  for (bool in_comment = false;;) {
    const character next = in_comment ? raw_at(lexer, lexer->at) : character_at(lexer, lexer->at);
    if (next.code == NO_CHARACTER || (!in_comment && !is_one_of(next.code, " \t\r\n#"))) return;
    in_comment = next.code == '#' || (in_comment && next.code != '\r' && next.code != '\n');
    note_loose_escapes(lexer, lexer->at, next.end);
    lexer->at = next.end;
  }
}

void lexer_advance(lexer *lexer) {
  token *token = &lexer->token;
  if (lexer->status == SHACL_OK) {
    skip_space(lexer);
    lexer->failed_at = token->start = lexer->at;
    lexer->status = task_tick(lexer->task);
  }
  text_truncate(&lexer->value, 0);
  if (lexer->status == SHACL_OK) token->kind = scan(lexer);
  if (lexer->status == SHACL_OK) lexer->status = text_status(&lexer->value);
  if (lexer->status != SHACL_OK) token->kind = TOKEN_FAILED;
  token->end = lexer->at;
  token->value = text_span(&lexer->value);
  const bool is_plain_iri = token->kind == TOKEN_IRI && raw_at(lexer, token->start).code == '<' &&
                            raw_at(lexer, token->end - 1).code == '>';
  if (!is_plain_iri && token->kind != TOKEN_STRING && token->kind != TOKEN_FAILED)
    note_loose_escapes(lexer, token->start, token->end);
}

void lexer_rewind(lexer *lexer, size_t start) {
  lexer->at = start;
  lexer_advance(lexer);
}

void lexer_retake_as_operator(lexer *lexer) {
  const size_t start = lexer->token.start;
  go_back(lexer, start, 0);
  const token_kind kind = scan_symbol(lexer, '<');
  lexer->status = text_status(&lexer->value);
  lexer->token =
      (token){lexer->status == SHACL_OK ? kind : TOKEN_FAILED, start, lexer->at, text_span(&lexer->value)};
}

void lexer_start(lexer *lexer, task *task, span source) {
  *lexer = (struct lexer){.task = task, .source = source, .value.heap = task->heap};
  size_t valid = 0;
  for (character next; (next = raw_at(lexer, valid)).code != NO_CHARACTER;) valid = next.end;
  if (valid < source.length) {
    lexer_record_failure(lexer, valid, "the query is not UTF-8 (byte 0x%02X)", (uint8_t)source.bytes[valid]);
  }
  const span byte_order_mark = span_of("\xEF\xBB\xBF");
  lexer_rewind(lexer, span_starts_with(source, byte_order_mark) ? byte_order_mark.length : 0);
}
