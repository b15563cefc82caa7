#include "report/json.h"

#include <jansson.h>
#include <utf8proc.h>

/* Nearly all text is of this kind, and a trip through Jansson costs several allocations. */
static bool add_if_ascii(text *out, span bytes) {
  const size_t start = out->length;
  size_t plain_from = 0;
  text_add_char(out, '"');
  for (size_t i = 0; i < bytes.length; ++i) {
    const uint8_t c = (uint8_t)bytes.bytes[i];
    if (c >= ' ' && c <= '~' && c != '"' && c != '\\') continue;
    if (c != '"' && c != '\\' && c != '\n') {
      text_truncate(out, start);
      return false;
    }
    text_add_span(out, (span){bytes.bytes + plain_from, i - plain_from});
    text_add(out, c == '"' ? "\\\"" : c == '\n' ? "\\n" : "\\\\");
    plain_from = i + 1;
  }
  text_add_span(out, (span){bytes.bytes + plain_from, bytes.length - plain_from});
  text_add_char(out, '"');
  return true;
}

static bool is_utf8(span bytes) {
  for (size_t at = 0; at < bytes.length;) {
    int32_t c = 0;
    const utf8proc_ssize_t width =
        utf8proc_iterate((const uint8_t *)bytes.bytes + at, (utf8proc_ssize_t)(bytes.length - at), &c);
    if (width <= 0) return false;
    at += (size_t)width;
  }
  return true;
}

/* Jansson leaves DEL as it is. */
static int take_encoded(const char *bytes, size_t length, void *out) {
  for (const char *del; (del = memchr(bytes, 0x7F, length));) {
    text_add_span(out, (span){bytes, (size_t)(del - bytes)});
    text_add(out, "\\u007F");
    length -= (size_t)(del + 1 - bytes);
    bytes = del + 1;
  }
  text_add_span(out, (span){bytes, length});
  return 0;
}

static void encode(text *out, span utf8) {
  json_t *string = json_stringn_nocheck(utf8.bytes, utf8.length);
  if (!string || json_dump_callback(string, take_encoded, out, JSON_ENCODE_ANY | JSON_ENSURE_ASCII) != 0)
    out->failed = true;
  json_decref(string);
}

void json_add_string(text *out, span bytes) {
  if (add_if_ascii(out, bytes)) return;
  if (is_utf8(bytes)) {
    encode(out, bytes);
  } else {
    text repaired = {.heap = out->heap};
    text_add_printable(&repaired, bytes, true);
    out->failed |= repaired.failed;
    encode(out, text_span(&repaired));
    text_free(&repaired);
  }
}

void json_add_number(text *out, uint32_t number) {
  char digits[10];
  char *first = digits + sizeof digits;
  do {
    *--first = (char)('0' + number % 10);
  } while (number /= 10);
  text_add_span(out, (span){first, (size_t)(digits + sizeof digits - first)});
}

void json_add_triple(text *out, const dictionary *terms, triple parts) {
  text_add(out, "{\"subject\":");
  json_add_term(out, terms, parts.subject);
  text_add(out, ",\"predicate\":");
  json_add_term(out, terms, parts.predicate);
  text_add(out, ",\"object\":");
  json_add_term(out, terms, parts.object);
  text_add_char(out, '}');
}

static void add_language(text *out, language_parts language) {
  text_add(out, ",\"xml:lang\":");
  json_add_string(out, language.tag);
  if (language.direction.length == 0) return;
  text_add(out, ",\"its:dir\":");
  json_add_string(out, language.direction);
}

void json_add_term(text *out, const dictionary *terms, term id) {
  static const char *const openings[] = {[TERM_IRI] = "{\"type\":\"uri\",\"value\":",
                                         [TERM_BLANK] = "{\"type\":\"bnode\",\"value\":",
                                         [TERM_LITERAL] = "{\"type\":\"literal\",\"value\":"};
  if (id == NO_TERM) {
    text_add(out, "null");
    return;
  }
  if (term_kind_of(terms, id) == TERM_TRIPLE) {
    text_add(out, "{\"type\":\"triple\",\"value\":");
    json_add_triple(out, terms, term_triple(terms, id));
    text_add_char(out, '}');
    return;
  }
  text_add(out, openings[term_kind_of(terms, id)]);
  json_add_string(out, term_text(terms, id));
  const term tag = term_tag(terms, id);
  if (term_language(terms, id)) {
    add_language(out, language_parts_of(terms, tag));
  } else if (tag != NO_TERM && tag != XSD_STRING) {
    text_add(out, ",\"datatype\":");
    json_add_string(out, term_text(terms, tag));
  }
  text_add_char(out, '}');
}

void json_add_optional_string(text *out, const char *string) {
  if (string) {
    json_add_string(out, span_of(string));
  } else {
    text_add(out, "null");
  }
}

void json_add_place(text *out, place where) {
  if (!where.file && where.line == 0) {
    text_add(out, "null");
    return;
  }
  text_add(out, "{\"file\":");
  json_add_optional_string(out, where.file);
  if (where.line > 0) {
    text_format(out, ",\"line\":%u}", (unsigned)where.line);
  } else {
    text_add(out, ",\"line\":null}");
  }
}

void json_add_string_term(text *out, span lexical) {
  text_add(out, "{\"type\":\"literal\",\"value\":");
  json_add_string(out, lexical);
  text_add_char(out, '}');
}
