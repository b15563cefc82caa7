#include "io/turtle/escapes.h"

#include "rdf/characters.h"

static turtle_escape flawed(const char *at, const char *flaw) {
  return (turtle_escape){.end = at, .flaw = flaw};
}

static turtle_escape read_code_point(const char *at, bool in_iri) {
  const char *end = at + 2;
  uint32_t code = 0;
  for (int digits = at[1] == 'u' ? 4 : 8; digits > 0; --digits, ++end) {
    if (hex_digit_value(*end) < 0)
      return flawed(end, "four hexadecimal digits follow \\u, and eight follow \\U");
    code = code * 16 + (uint32_t)hex_digit_value(*end);
  }
  if (code > LAST_CODE_POINT) return flawed(at, "this escape is beyond the last character, \\U0010FFFF");
  if (code >= FIRST_SURROGATE && code <= LAST_SURROGATE) {
    return flawed(at, "an escape from \\uD800 to \\uDFFF is half of a UTF-16 pair, not a character; "
                      "write the character itself, or one escape such as \\U0001F600");
  }
  if (in_iri && (code == 0 || code == ' ' || code == '<' || code == '>'))
    return flawed(at, "an IRI cannot hold a NUL, a space or an angle bracket, even as an escape");
  return (turtle_escape){(int32_t)code, end};
}

static int32_t control_character(char letter) {
  static const char letters[] = "tbnrf";
  const char *found = letter ? strchr(letters, letter) : NULL;
  return found ? "\t\b\n\r\f"[found - letters] : 0;
}

turtle_escape read_escape(const char *at, bool in_iri) {
  if (ascii_lower(at[1]) == 'u') return read_code_point(at, in_iri);
  if (in_iri) return flawed(at + 1, "the only escapes in an IRI are \\u and \\U; for a backslash, write %5C");
  if (at[1] == '"' || at[1] == '\'' || at[1] == '\\') return (turtle_escape){at[1], at + 2};
  if (control_character(at[1])) return (turtle_escape){control_character(at[1]), at + 2};
  return flawed(at + 1, "Turtle has no such escape; for a backslash, write \\\\");
}

char *decode_escapes(span written, bool cr_ends_lines, char *to) {
  for (const char *at = written.bytes, *end = at + written.length; at < end;) {
    if (*at == '\\') {
      const turtle_escape escape = read_escape(at, false);
      /* In a name, the backslash only protects the next character. */
      to = put_code_point(to, escape.flaw ? at[1] : escape.character);
      at = escape.flaw ? at + 2 : escape.end;
    } else if (*at == '\r' && (at[1] == '\n' || cr_ends_lines)) {
      *to++ = '\n';
      at += at[1] == '\n' ? 2 : 1;
    } else {
      *to++ = *at++;
    }
  }
  return to;
}
