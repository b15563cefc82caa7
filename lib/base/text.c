#include "base/text.h"

#include "base/vec.h"

#include <inttypes.h>
#include <stdio.h>
#include <utf8proc.h>

int span_compare(span left, span right) {
  const size_t shared = left.length < right.length ? left.length : right.length;
  const int order = shared > 0 ? memcmp(left.bytes, right.bytes, shared) : 0;
  return order != 0 ? order : (left.length > right.length) - (left.length < right.length);
}

bool span_equals_caseless(span left, span right) {
  if (left.length != right.length) return false;
  for (size_t i = 0; i < left.length; ++i) {
    if (ascii_lower(left.bytes[i]) != ascii_lower(right.bytes[i])) return false;
  }
  return true;
}

static bool make_room(text *text, size_t extra) {
  enum { SHORT_TEXT = 64 };
  if (text->failed) return false;
  if (text->capacity - text->length > extra) return true;
  text->failed = extra > PTRDIFF_MAX ||
                 !vec_grow(text->heap, &text->bytes, &text->capacity, text->length + extra + SHORT_TEXT, 1);
  return !text->failed;
}

void text_add_span(text *text, span bytes) {
  if (!make_room(text, bytes.length)) return;
  if (bytes.length > 0) memcpy(text->bytes + text->length, bytes.bytes, bytes.length);
  text->length += bytes.length;
  text->bytes[text->length] = '\0';
}

void text_add_char(text *text, char c) {
  text_add_span(text, (span){&c, 1});
}

void text_vformat(text *text, const char *format, va_list arguments) {
  const size_t spare = text->failed ? 0 : text->capacity - text->length;
  va_list first_try;
  va_copy(first_try, arguments);
  /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): the analyser loses track of va_copy */
  const int length = vsnprintf(spare > 0 ? text->bytes + text->length : NULL, spare, format, first_try);
  va_end(first_try);
  if (spare > 0 && (size_t)length >= spare) text->bytes[text->length] = '\0';
  if (length < 0) text->failed = true;
  if (!make_room(text, (size_t)length)) return;
  if ((size_t)length >= spare)
    (void)vsnprintf(text->bytes + text->length, (size_t)length + 1, format, arguments);
  text->length += (size_t)length;
}

void text_format(text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  text_vformat(text, format, arguments);
  va_end(arguments);
}

void text_add_count(text *text, uint64_t count) {
  if (count < 1000) {
    text_format(text, "%" PRIu64, count);
    return;
  }
  text_add_count(text, count / 1000);
  text_format(text, ",%03" PRIu64, count % 1000);
}

bool drives_terminal(int32_t c) {
  return c < 0x20 || (c >= 0x7F && c <= 0x9F) || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

void text_add_printable(text *text, span bytes, bool keep_lines) {
  size_t plain_from = 0;
  for (size_t at = 0; at < bytes.length;) {
    int32_t c = (uint8_t)bytes.bytes[at];
    const utf8proc_ssize_t width = c < 0x80 ? 1
                                            : utf8proc_iterate((const uint8_t *)bytes.bytes + at,
                                                               (utf8proc_ssize_t)(bytes.length - at), &c);
    if (width > 0 && (!drives_terminal(c) || (keep_lines && c == '\n'))) {
      at += (size_t)width;
      continue;
    }
    text_add_span(text, (span){bytes.bytes + plain_from, at - plain_from});
    if (width <= 0) {
      text_format(text, "\\x%02X", (unsigned)(uint8_t)bytes.bytes[at]);
    } else if (c == '\n' || c == '\r' || c == '\t') {
      text_add(text, c == '\n' ? "\\n" : c == '\r' ? "\\r" : "\\t");
    } else {
      text_format(text, "\\u%04X", (unsigned)c);
    }
    at += width > 0 ? (size_t)width : 1;
    plain_from = at;
  }
  if (plain_from < bytes.length)
    text_add_span(text, (span){bytes.bytes + plain_from, bytes.length - plain_from});
}

void text_truncate(text *text, size_t length) {
  if (length >= text->length) return;
  text->length = length;
  text->bytes[length] = '\0';
}

void text_free(text *text) {
  heap_free(text->bytes);
  *text = (struct text){.heap = text->heap};
}
