#include "io/turtle/lexer.h"

#include "io/load/term_check.h"
#include "io/turtle/escapes.h"
#include "io/turtle/fault.h"
#include "rdf/characters.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

enum { DIGIT = 1, LETTER = 2, IN_PREFIX = 4, IN_LOCAL = 8, IN_IRI = 16, IN_STRING = 32 };

#define IS_DIGIT(c) ((c) >= '0' && (c) <= '9')
#define IS_LETTER(c) (((c) | 0x20) >= 'a' && ((c) | 0x20) <= 'z')
#define IS_IN_PREFIX(c) (IS_DIGIT(c) || IS_LETTER(c) || (c) == '_' || (c) == '-' || (c) == '.')
#define IS_IN_IRI(c)                                                                                         \
  ((c) > ' ' && (c) != '<' && (c) != '>' && (c) != '"' && (c) != '\\' && (c) != '^' && (c) != '`' &&         \
   ((c) < '{' || (c) > '}'))
#define IS_IN_STRING(c) ((c) != 0 && (c) != '\n' && (c) != '\r' && (c) != '"' && (c) != '\'' && (c) != '\\')
#define CLASS(c)                                                                                             \
  (IS_DIGIT(c) * DIGIT | IS_LETTER(c) * LETTER | IS_IN_PREFIX(c) * IN_PREFIX |                               \
   (IS_IN_PREFIX(c) || (c) == ':') * IN_LOCAL | IS_IN_IRI(c) * IN_IRI | IS_IN_STRING(c) * IN_STRING)
#define CLASSES_4(c) CLASS(c), CLASS((c) + 1), CLASS((c) + 2), CLASS((c) + 3)
#define CLASSES_16(c) CLASSES_4(c), CLASSES_4((c) + 4), CLASSES_4((c) + 8), CLASSES_4((c) + 12)
#define CLASSES_64(c) CLASSES_16(c), CLASSES_16((c) + 16), CLASSES_16((c) + 32), CLASSES_16((c) + 48)

static const uint8_t classes[256] = {CLASSES_64(0), CLASSES_64(64), CLASSES_64(128), CLASSES_64(192)};

static inline bool is(const char *at, unsigned class) {
  return classes[(uint8_t)*at] & class;
}

static inline const char *skip_while(const char *at, unsigned class) {
  while (is(at, class)) ++at;
  return at;
}

static inline int token(turtle_lexer *lexer, int kind, const char *end) {
  lexer->next = end;
  return kind;
}

static int fault(turtle_lexer *lexer, const char *at, const char *message) {
  (void)turtle_fail(lexer, at, "%s", message);
  return TOKEN_FAULT;
}

static int cut_short(turtle_lexer *lexer, const char *message) {
  lexer->fault->is_cut_short = true;
  return fault(lexer, lexer->start, message);
}

static inline const char *skip_space(turtle_lexer *lexer, const char *at) {
  for (;;) {
    if (*at == ' ' || *at == '\t') {
      ++at;
    } else if (*at == '\n' || *at == '\r') {
      at += at[0] == '\r' && at[1] == '\n';
      lexer->ending = *at++ == '\n' ? ENDS_WITH_LF : ENDS_WITH_CR;
      ++lexer->line;
    } else if (*at == '#') {
      at += strcspn(at, "\r\n");
    } else if (UNLIKELY(*at == *BYTE_ORDER_MARK) &&
               strncmp(at, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0) {
      at += strlen(BYTE_ORDER_MARK); /* files that were joined have one at the start of each part */
    } else {
      return at;
    }
  }
}

/* Returns its end, or NULL after a fault. */
static const char *skip_escape(turtle_lexer *lexer, const char *at, bool in_iri) {
  const turtle_escape escape = read_escape(at, in_iri);
  lexer->needs_decoding = true;
  if (escape.flaw) (void)fault(lexer, escape.end, escape.flaw);
  return escape.flaw ? NULL : escape.end;
}

static int take_iri(turtle_lexer *lexer, const char *open) {
  const char *at = skip_while(open + 1, IN_IRI);
  for (; *at == '\\'; at = skip_while(at, IN_IRI)) {
    at = skip_escape(lexer, at, true);
    if (!at) return TOKEN_FAULT;
  }
  if (*at == '>') return token(lexer, TOKEN_IRI, at + 1);
  if (at == lexer->end) return cut_short(lexer, "the text ends inside this IRI: is the file truncated?");
  if (*at == ' ') return fault(lexer, at, "an IRI cannot hold a space: write %20, or add the missing '>'");
  if ((uint8_t)*at < ' ' || *at == '<')
    return fault(lexer, open, "this IRI has no closing '>', or holds a control character");
  (void)turtle_fail(lexer, at, "an IRI cannot hold `%c`: write %%%02X", *at, (unsigned)*at);
  return TOKEN_FAULT;
}

static int take_angle_bracket(turtle_lexer *lexer, const char *at) {
  if (at[1] != '<') return take_iri(lexer, at);
  const size_t width = strlen("<<<<<<<");
  if (strncmp(at, "<<<<<<<", width) == 0 && is_xml_space(at[width]))
    return fault(lexer, at, "this line marks a merge conflict");
  return at[2] == '(' ? token(lexer, TOKEN_OPEN_TRIPLE_TERM, at + 3)
                      : token(lexer, TOKEN_OPEN_REIFIED, at + 2);
}

/* The end of the character at `at`, if it is beyond ASCII and among these; otherwise `at`. */
static const char *skip_wide(const turtle_lexer *lexer, const char *at, const code_ranges *allowed) {
  scanner in = {at, lexer->end};
  return (uint8_t)*at >= 0x80 && ranges_contain(*allowed, scan_code_point(&in)) ? in.at : at;
}

static bool starts_name(const turtle_lexer *lexer, const char *at) {
  return is(at, LETTER | DIGIT) || *at == '_' || skip_wide(lexer, at, &xml_name_start_characters) != at;
}

/* A name may hold full stops, but not end with one. */
static inline const char *skip_name(const turtle_lexer *lexer, const char *start, unsigned class) {
  const char *at = skip_while(start, class);
  while (UNLIKELY((uint8_t)*at >= 0x80)) {
    const char *after = skip_wide(lexer, at, &xml_name_characters);
    if (after == at) break;
    at = skip_while(after, class);
  }
  while (at > start && at[-1] == '.') --at;
  return at;
}

static int take_local_name(turtle_lexer *lexer, const char *at) {
  if (!starts_name(lexer, at) && *at != ':' && *at != '%' && *at != '\\') return token(lexer, TOKEN_NAME, at);
  for (;;) {
    at = skip_name(lexer, at, IN_LOCAL);
    const char *next = at;
    while (*next == '.') ++next;
    if (*next == '%') {
      if (hex_digit_value(next[1]) < 0 || hex_digit_value(next[2]) < 0)
        return fault(lexer, next, "in a prefixed name, two hexadecimal digits follow '%'");
      at = next + 3;
    } else if (*next == '\\') {
      if (next[1] == '\0' || !strchr("_~.-!$&'()*+,;=/?#@%", next[1]))
        return fault(lexer, next, "in a prefixed name, a backslash escapes only one of _~.-!$&'()*+,;=/?#@%");
      lexer->needs_decoding = true;
      at = next + 2;
    } else {
      return token(lexer, TOKEN_NAME, at);
    }
  }
}

static int take_name(turtle_lexer *lexer, const char *start) {
  lexer->colon = skip_name(lexer, start, IN_PREFIX);
  return *lexer->colon == ':' ? take_local_name(lexer, lexer->colon + 1)
                              : token(lexer, TOKEN_WORD, lexer->colon);
}

static int take_label(turtle_lexer *lexer, const char *label) {
  if (label == lexer->end) return cut_short(lexer, "the text ends inside this label: is the file truncated?");
  if (!starts_name(lexer, label))
    return fault(lexer, label, "a blank node's label must start with a letter, a digit or '_'");
  return token(lexer, TOKEN_LABEL, skip_name(lexer, label, IN_PREFIX));
}

static const char *skip_exponent(const char *at) {
  if (ascii_lower(*at) != 'e') return at;
  const char *digits = at + 1 + (at[1] == '+' || at[1] == '-');
  return is(digits, DIGIT) ? skip_while(digits, DIGIT) : at;
}

static int take_number(turtle_lexer *lexer, const char *start) {
  const char *at = skip_while(start + (*start == '+' || *start == '-'), DIGIT);
  const bool has_point = *at == '.' && (is(at + 1, DIGIT) || skip_exponent(at + 1) != at + 1);
  if (has_point) at = skip_while(at + 1, DIGIT);
  const char *end = skip_exponent(at);
  return token(lexer, end != at ? TOKEN_DOUBLE : has_point ? TOKEN_DECIMAL : TOKEN_INTEGER, end);
}

/* Of a string on a document's first line: how the line that closes it ends. */
static line_ending ending_after(const char *at) {
  const char *end = strpbrk(at, "\r\n");
  return end && end[0] == '\r' && end[1] != '\n' ? ENDS_WITH_CR : ENDS_WITH_LF;
}

static int take_string(turtle_lexer *lexer, const char *open) {
  const char quote = *open;
  const bool is_long = open[1] == quote && open[2] == quote;
  for (const char *at = open + (is_long ? 3 : 1); at;) {
    at = skip_while(at, IN_STRING);
    if (*at == quote && !is_long) return token(lexer, TOKEN_STRING, at + 1);
    if (*at == quote && at[1] == quote && at[2] == quote) {
      if (lexer->ending == ENDS_UNKNOWN && lexer->line > 1) lexer->ending = ending_after(at);
      return token(lexer, TOKEN_LONG_STRING, at + 3);
    }
    if (*at == '\\') {
      at = skip_escape(lexer, at, false);
    } else if (*at == '\n' || *at == '\r') {
      if (!is_long)
        return fault(lexer, open, "this string is not closed on its line; one that spans lines needs \"\"\"");
      lexer->needs_decoding |= *at == '\r';
      at += at[0] == '\r' && at[1] == '\n' ? 2 : 1;
      ++lexer->line;
    } else if (at++ == lexer->end) {
      return cut_short(lexer, "this string is never closed: a quote is missing, or the file is truncated");
    }
  }
  return TOKEN_FAULT;
}

static int take_mark_or(turtle_lexer *lexer, const char *at, const char *longer, int kind) {
  return strncmp(at, longer, strlen(longer)) == 0 ? token(lexer, kind, at + strlen(longer)) : *at;
}

static int take_token(turtle_lexer *lexer, const char *at) {
  if (is(at, LETTER)) return take_name(lexer, at);
  switch (*at) {
  case '\0': return fault(lexer, at, "a NUL byte outside a string: the file is damaged, or is not text");
  case ':': return take_name(lexer, at);
  case '<': return take_angle_bracket(lexer, at);
  case '"':
  case '\'': return take_string(lexer, at);
  case '_': return at[1] == ':' ? take_label(lexer, at + 2) : *at;
  case '.': return is(at + 1, DIGIT) ? take_number(lexer, at) : *at;
  case '+':
  case '-': return is(at + 1 + (at[1] == '.'), DIGIT) ? take_number(lexer, at) : *at;
  case '>': return take_mark_or(lexer, at, ">>", TOKEN_CLOSE_REIFIED);
  case ')': return take_mark_or(lexer, at, ")>>", TOKEN_CLOSE_TRIPLE_TERM);
  case '{': return take_mark_or(lexer, at, "{|", TOKEN_OPEN_ANNOTATION);
  case '|': return take_mark_or(lexer, at, "|}", TOKEN_CLOSE_ANNOTATION);
  case '@': return token(lexer, TOKEN_WORD, skip_while(at + 1, LETTER));
  default:
    if (is(at, DIGIT)) return take_number(lexer, at);
    if ((uint8_t)*at < 0x80) return *at;
    return starts_name(lexer, at) ? take_name(lexer, at)
                                  : token(lexer, TOKEN_WORD, at + strcspn(at, " \t\r\n"));
  }
}

int turtle_next(turtle_lexer *lexer) {
  const char *at = skip_space(lexer, lexer->next);
  if (UNLIKELY(at == lexer->end)) {
    lexer->start = lexer->next;
    lexer->next = at;
    return lexer->kind = TOKEN_END;
  }
  lexer->start = at;
  lexer->next = at + 1;
  lexer->start_line = lexer->line;
  lexer->needs_decoding = false;
  return lexer->kind = take_token(lexer, at);
}

char turtle_peek(turtle_lexer *lexer) {
  turtle_lexer ahead = *lexer;
  const char *at = skip_space(&ahead, lexer->next);
  if (at == lexer->end) return '\0';
  lexer->line = ahead.line;
  lexer->ending = ahead.ending;
  lexer->next = at;
  return *at;
}

bool turtle_accept(turtle_lexer *lexer, const char *mark) {
  if (turtle_peek(lexer) != *mark || strncmp(lexer->next, mark, strlen(mark)) != 0) return false;
  lexer->next += strlen(mark);
  return true;
}

span turtle_language(turtle_lexer *lexer) {
  const char *tag = lexer->next + 1;
  const char *at = skip_while(tag, LETTER);
  while (at > tag && *at == '-' && is(at + 1, LETTER | DIGIT)) at = skip_while(at + 1, LETTER | DIGIT);
  if (at > tag && at[0] == '-' && at[1] == '-') {
    const char *direction = at + 2;
    at = skip_while(direction, LETTER);
    if (!is_direction((span){direction, (size_t)(at - direction)}))
      (void)fault(lexer, direction, "a base direction is ltr or rtl, as in @ar--rtl");
  }
  if (at == tag || *at == '-' || (*at == '_' && at[1] != ':'))
    (void)fault(lexer, lexer->next, "this language tag is ill-formed: good ones are @en and @en-GB");
  lexer->next = at;
  return (span){tag, lexer->fault->status == SHACL_OK ? (size_t)(at - tag) : 0};
}
