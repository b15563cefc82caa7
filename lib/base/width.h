/* How wide text is on a terminal. */
#ifndef BASE_WIDTH_H
#define BASE_WIDTH_H

#include "base/text.h"

#include <utf8proc.h>

/* In columns, of text that text_add_printable has made. */
static inline size_t span_width(span printable) {
  size_t width = 0;
  for (size_t at = 0; at < printable.length;) {
    int32_t c = 0;
    const utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)printable.bytes + at,
                                                   (utf8proc_ssize_t)(printable.length - at), &c);
    width += size > 1 ? (size_t)utf8proc_charwidth(c) : 1;
    at += size > 1 ? (size_t)size : 1;
  }
  return width;
}

#endif
