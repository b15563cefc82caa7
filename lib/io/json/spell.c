#include "io/json/spell.h"

#include "base/sort.h"
#include "rdf/characters.h"
#include "rdf/xsd/floating_point.h"

#include <math.h>

static void spell_escaped(text *out, span string, bool guards_terminal) {
  static const char meanings[] = "\"\\\b\f\n\r\t";
  static const char letters[] = "\"\\bfnrt";
  text_add_char(out, '"');
  const char *plain = string.bytes;
  scanner in = scanner_of(string);
  while (in.at < in.end) {
    const char *start = in.at;
    const int32_t c = (uint8_t)*in.at < 0x80 ? *in.at++ : scan_code_point(&in);
    if (c >= ' ' && c != '"' && c != '\\' && (c <= '~' || !guards_terminal || !drives_terminal(c))) continue;
    text_add_span(out, (span){plain, (size_t)(start - plain)});
    plain = in.at;
    const char *meaning = c > 0 && c < 0x80 ? strchr(meanings, c) : NULL;
    if (meaning) {
      text_format(out, "\\%c", letters[meaning - meanings]);
    } else {
      text_format(out, "\\u%04x", (unsigned)c);
    }
  }
  text_add_span(out, (span){plain, (size_t)(in.end - plain)});
  text_add_char(out, '"');
}

void json_spell_string(text *out, span string) {
  spell_escaped(out, string, true);
}

/* As ECMAScript's Number::toString does. */
static bool spell_number(text *out, span written) {
  enum { MOST_WHOLE_DIGITS = 21, MOST_LEADING_ZEROS = 5 };
  double number = 0;
  if (!real_parse(written, false, &number) || isinf(number)) return false;
  if (number < 0) text_add_char(out, '-');
  const shortest_digits shortest = real_shortest(number, false);
  const int count = (int)shortest.count;
  const int point = shortest.exponent + 1;
  if (point > MOST_WHOLE_DIGITS || point < -MOST_LEADING_ZEROS) {
    text_format(out, "%c%s%.*se%+d", shortest.digits[0], count > 1 ? "." : "", count - 1, shortest.digits + 1,
                shortest.exponent);
    return true;
  }
  for (int i = point > 0 ? 0 : point - 1; i < count || i < point; ++i) {
    if (i == point) text_add_char(out, '.');
    text_add_span(out, (span){i >= 0 && i < count ? &shortest.digits[i] : "0", 1});
  }
  return true;
}

/* By UTF-16 code units, which puts U+E000 to U+FFFF after the characters of four bytes. */
static int compare_keys(void *members, uint32_t left, uint32_t right) {
  const span one = ((const json_node **)members)[left]->key;
  const span other = ((const json_node **)members)[right]->key;
  size_t at = 0;
  while (at < one.length && at < other.length && one.bytes[at] == other.bytes[at]) ++at;
  const int order = span_compare(one, other);
  if (at == one.length || at == other.length) return order;
  const uint8_t leads[] = {(uint8_t)one.bytes[at], (uint8_t)other.bytes[at]};
  return leads[0] >= 0xEE && leads[1] >= 0xEE && (leads[0] >= 0xF0) != (leads[1] >= 0xF0) ? -order : order;
}

static bool spell_members(text *out, const json_node *object) {
  uint32_t count = 0;
  for (const json_node *member = object->first; member; member = member->next) ++count;
  const json_node **members = (const json_node **)heap_alloc(out->heap, count, sizeof *members);
  uint32_t *order = heap_alloc(out->heap, count, sizeof *order);
  bool has_memory = members && order;
  for (uint32_t i = 0; has_memory && i < count; ++i) {
    members[i] = i > 0 ? members[i - 1]->next : object->first;
    order[i] = i;
  }
  has_memory = has_memory && sort_ids(out->heap, order, count, compare_keys, (void *)members) == SHACL_OK;
  out->failed |= !has_memory;
  bool is_good = true;
  for (uint32_t i = 0; has_memory && is_good && i < count; ++i) {
    if (i > 0) text_add_char(out, ',');
    spell_escaped(out, members[order[i]]->key, false);
    text_add_char(out, ':');
    is_good = json_spell_canonical(out, members[order[i]]);
  }
  heap_free((void *)members);
  heap_free(order);
  return is_good;
}

bool json_spell_canonical(text *out, const json_node *node) {
  bool is_good = true;
  switch (node->kind) {
  case JSON_NUMBER: return spell_number(out, node->text);
  case JSON_STRING: spell_escaped(out, node->text, false); break;
  case JSON_OBJECT:
    text_add_char(out, '{');
    is_good = spell_members(out, node);
    text_add_char(out, '}');
    break;
  case JSON_ARRAY:
    text_add_char(out, '[');
    for (const json_node *item = node->first; item && is_good; item = item->next) {
      if (item != node->first) text_add_char(out, ',');
      is_good = json_spell_canonical(out, item);
    }
    text_add_char(out, ']');
    break;
  default: text_add_span(out, node->text);
  }
  return is_good;
}
