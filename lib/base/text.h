/* Views of bytes, and a text builder that remembers a failure so that it is asked only once. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/heap.h"

#include <stdarg.h>
#include <string.h>

typedef struct {
  const char *bytes;
  size_t length;
} span;

static inline span span_of(const char *string) {
  return (span){string, strlen(string)};
}

static inline bool span_equals(span left, span right) {
  return left.length == right.length &&
         (left.length == 0 || memcmp(left.bytes, right.bytes, left.length) == 0);
}

static inline bool span_starts_with(span whole, span start) {
  return whole.length >= start.length && span_equals((span){whole.bytes, start.length}, start);
}

/* Byte order, which for UTF-8 is code point order. */
int span_compare(span left, span right);
/* Ignores the case of ASCII letters, whatever the locale. */
bool span_equals_caseless(span left, span right);

static inline char ascii_lower(char c) {
  return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* Start one as `(text){.heap = heap}`. */
typedef struct text {
  heap *heap;
  char *bytes;
  size_t length, capacity;
  bool failed;
} text;

void text_add_span(text *text, span bytes);
void text_add_char(text *text, char c);
/* For integers and strings only: floating point would follow the host's locale. */
void text_format(text *text, const char *format, ...) PRINTF_LIKE(2);
void text_vformat(text *text, const char *format, va_list arguments) __attribute__((format(printf, 2, 0)));
/* With thousands separators, for people. */
void text_add_count(text *text, uint64_t count);
/* Whether a code point is a control character, or one that breaks lines or reorders text. */
bool drives_terminal(int32_t c);
/* Adds untrusted bytes so that they cannot drive a terminal: control characters (a line feed too, unless
 * keep_lines), bidirectional overrides and invalid UTF-8 become backslash escapes. */
void text_add_printable(text *text, span bytes, bool keep_lines);

static inline void text_add(text *text, const char *string) {
  text_add_span(text, span_of(string));
}

static inline shacl_status text_status(const text *text) {
  return text->failed ? SHACL_NO_MEMORY : SHACL_OK;
}

/* NUL-terminated and never NULL, even after a failure. */
static inline const char *text_string(const text *text) {
  return text->bytes ? text->bytes : "";
}

static inline span text_span(const text *text) {
  return (span){text_string(text), text->length};
}

/* Cuts the text back to `length` bytes. A failure stays remembered. */
void text_truncate(text *text, size_t length);
void text_free(text *text);

#endif
