#include "rdf/characters.h"

#include <utf8proc.h>

/* XML 1.0, fifth edition, productions 3, 4 and 4a. */
static const code_range spaces[] = {{'\t', '\n'}, {'\r', '\r'}, {' ', ' '}};
static const code_range name_start[] = {
    {':', ':'},       {'A', 'Z'},       {'_', '_'},       {'a', 'z'},
    {0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},    {0x370, 0x37D},
    {0x37F, 0x1FFF},  {0x200C, 0x200D}, {0x2070, 0x218F}, {0x2C00, 0x2FEF},
    {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};
static const code_range name_rest[] = {
    {'-', '.'},       {'0', ':'},       {'A', 'Z'},        {'_', '_'},       {'a', 'z'},
    {0xB7, 0xB7},     {0xC0, 0xD6},     {0xD8, 0xF6},      {0xF8, 0x37D},    {0x37F, 0x1FFF},
    {0x200C, 0x200D}, {0x203F, 0x2040}, {0x2070, 0x218F},  {0x2C00, 0x2FEF}, {0x3001, 0xD7FF},
    {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};

const code_ranges xml_spaces = {spaces, COUNT_OF(spaces)};
const code_ranges xml_name_start_characters = {name_start, COUNT_OF(name_start)};
const code_ranges xml_name_characters = {name_rest, COUNT_OF(name_rest)};

bool ranges_contain(code_ranges ranges, int32_t code_point) {
  for (size_t i = 0; i < ranges.count; ++i) {
    if (code_point <= ranges.items[i].last) return code_point >= ranges.items[i].first;
  }
  return false;
}

static bool is_loosely(span name, const char *wanted) {
  for (size_t i = 0; i < name.length; ++i) {
    const char c = name.bytes[i];
    if (c == ' ' || c == '-' || c == '_') continue;
    if (*wanted == '\0' || ascii_lower(c) != ascii_lower(*wanted++)) return false;
  }
  return *wanted == '\0';
}

const code_range *unicode_block(span name) {
  static const struct {
    code_range range;
    char name[44]; /* in place, so that loading the library has no pointers to adjust */
  } blocks[] = {
#define BLOCK(first, last, name) {{first, last}, name},
#include "rdf/unicode_blocks.def"
#undef BLOCK
  };
  for (size_t i = 0; i < COUNT_OF(blocks); ++i) {
    if (is_loosely(name, blocks[i].name)) return &blocks[i].range;
  }
  return NULL;
}

int32_t scan_code_point(scanner *in) {
  if ((uint8_t)*in->at < 0x80) return *in->at++;
  int32_t code_point = 0;
  const utf8proc_ssize_t length = utf8proc_iterate((const uint8_t *)in->at, in->end - in->at, &code_point);
  in->at += length > 0 ? length : 1;
  return length > 0 ? code_point : 0xFFFD;
}

char *put_code_point(char *to, int32_t code_point) {
  return to + utf8proc_encode_char(code_point, (uint8_t *)to);
}

span span_shortened(span whole, size_t most) {
  if (whole.length <= most) return whole;
  while (most > 0 && is_continuation_byte(whole.bytes[most])) --most;
  return (span){whole.bytes, most};
}

void text_shorten(text *text, size_t most) {
  if (text->length <= most) return;
  text_truncate(text, span_shortened(text_span(text), most).length);
  text_add(text, "...");
}
