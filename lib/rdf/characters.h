/* Code points of UTF-8 text, and the classes of them that XML and XSD name. */
#ifndef RDF_CHARACTERS_H
#define RDF_CHARACTERS_H

#include "rdf/xsd/numeral.h"

enum { LAST_CODE_POINT = 0x10FFFF, FIRST_SURROGATE = 0xD800, LAST_SURROGATE = 0xDFFF };

typedef struct {
  int32_t first, last;
} code_range;

/* Ascending and apart. */
typedef struct {
  const code_range *items;
  size_t count;
} code_ranges;

extern const code_ranges xml_name_start_characters, xml_name_characters, xml_spaces;

bool ranges_contain(code_ranges ranges, int32_t code_point);
/* Ignores case, spaces, hyphens and underscores in the name. NULL if there is no such block. */
const code_range *unicode_block(span name);

/* There must be a byte left. One that is not UTF-8 gives U+FFFD. */
int32_t scan_code_point(scanner *in);
/* Writes up to four bytes, and returns their end. */
char *put_code_point(char *to, int32_t code_point);

static inline bool is_continuation_byte(char byte) {
  return ((uint8_t)byte & 0xC0U) == 0x80;
}

/* The longest start of up to `most` bytes that ends between two characters. */
span span_shortened(span whole, size_t most);
/* If the text has more than `most` bytes, cuts it so and adds "...". */
void text_shorten(text *text, size_t most);

static inline bool is_xml_space(int32_t c) {
  return c == ' ' || c == '\t' || c == '\n' || c == '\r';
}

static inline span without_leading_space(span text) {
  while (text.length > 0 && is_xml_space(text.bytes[0])) text = (span){text.bytes + 1, text.length - 1};
  return text;
}

static inline span without_outer_space(span text) {
  while (text.length > 0 && is_xml_space(text.bytes[text.length - 1])) --text.length;
  return without_leading_space(text);
}

static inline bool is_ascii_letter(int32_t c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* -1 if it is no such digit. */
static inline int hex_digit_value(char c) {
  const char lower = ascii_lower(c);
  return is_ascii_digit(c) ? c - '0' : lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

#endif
