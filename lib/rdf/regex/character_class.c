/* Character classes and escapes. Each becomes one repeatable item that matches one character in one way. */
#include "rdf/regex/translate.h"

enum { NO_CHARACTER = -1 };

/* What stands between brackets. The flag "i" applies to characters and ranges, but not to named sets. */
typedef struct {
  text characters, named;
} class_items;

void regex_add_literal(text *out, int32_t code_point) {
  if (is_ascii_letter(code_point)) {
    text_add_char(out, (char)code_point);
  } else {
    text_format(out, "\\x{%x}", (unsigned)code_point);
  }
}

static bool is_surrogate(int32_t code_point) {
  return code_point >= FIRST_SURROGATE && code_point <= LAST_SURROGATE;
}

static void add_range(text *out, int32_t first, int32_t last) {
  if (first > last) return;
  if (is_surrogate(first)) first = LAST_SURROGATE + 1;
  if (is_surrogate(last)) last = FIRST_SURROGATE - 1;
  if (first > last) {
    text_add(out, "\\p{Cs}"); /* matches nothing, and keeps the class from being empty */
    return;
  }
  regex_add_literal(out, first);
  if (first == last) return;
  text_add_char(out, '-');
  regex_add_literal(out, last);
}

static void add_ranges(text *out, code_ranges ranges, bool negated) {
  int32_t next = 0;
  for (size_t i = 0; i < ranges.count; ++i) {
    const code_range range = ranges.items[i];
    add_range(out, negated ? next : range.first, negated ? range.first - 1 : range.last);
    next = range.last + 1;
  }
  if (negated) add_range(out, next, LAST_CODE_POINT);
}

static bool add_posix_class(text *out, span name, bool negated) {
  static const struct {
    char name[8];
    size_t count;
    code_range ranges[4];
  } classes[] = {
      {"Lower", 1, {{'a', 'z'}}},
      {"Upper", 1, {{'A', 'Z'}}},
      {"Digit", 1, {{'0', '9'}}},
      {"Alpha", 2, {{'A', 'Z'}, {'a', 'z'}}},
      {"Alnum", 3, {{'0', '9'}, {'A', 'Z'}, {'a', 'z'}}},
      {"XDigit", 3, {{'0', '9'}, {'A', 'F'}, {'a', 'f'}}},
      {"Punct", 4, {{'!', '/'}, {':', '@'}, {'[', '`'}, {'{', '~'}}},
      {"Graph", 1, {{'!', '~'}}},
      {"Print", 1, {{' ', '~'}}},
      {"Blank", 2, {{'\t', '\t'}, {' ', ' '}}},
      {"Space", 2, {{'\t', '\r'}, {' ', ' '}}},
      {"Cntrl", 2, {{0, 0x1F}, {0x7F, 0x7F}}},
      {"ASCII", 1, {{0, 0x7F}}},
  };
  for (size_t i = 0; i < COUNT_OF(classes); ++i) {
    if (!span_equals(name, span_of(classes[i].name))) continue;
    add_ranges(out, (code_ranges){classes[i].ranges, classes[i].count}, negated);
    return true;
  }
  return false;
}

static bool scan_property_name(scanner *in, span *name) {
  if (!scan_char(in, '{')) {
    *name = (span){in->at, 1};
    return in->at < in->end && is_ascii_letter(*in->at++);
  }
  const char *start = in->at;
  while (in->at < in->end && (is_ascii_letter(*in->at) || is_ascii_digit(*in->at) || *in->at == '-' ||
                              *in->at == '_' || *in->at == ' ')) {
    ++in->at;
  }
  *name = (span){start, (size_t)(in->at - start)};
  return name->length > 0 && scan_char(in, '}');
}

static bool add_property(regex_translation *translation, text *out, bool negated) {
  span name;
  if (!scan_property_name(&translation->in, &name))
    return regex_fault(translation, "\\p needs a name in braces");
  if (add_posix_class(out, name, negated)) return true;
  if (span_starts_with(name, span_of("Is")) || span_starts_with(name, span_of("In"))) {
    const span rest = {name.bytes + 2, name.length - 2};
    const code_range *block = unicode_block(rest);
    if (block) {
      add_ranges(out, (code_ranges){block, 1}, negated);
      return true;
    }
    if (name.bytes[1] == 's') name = rest; /* Java's way to name a script */
  }
  text_add(out, negated ? "\\P{" : "\\p{");
  text_add_span(out, name);
  text_add_char(out, '}');
  return true;
}

static int32_t scan_hex(scanner *in, size_t least, size_t most) {
  int32_t number = 0;
  size_t count = 0;
  for (; count < most && in->at < in->end && hex_digit_value(*in->at) >= 0; ++count) {
    number = number * 16 + hex_digit_value(*in->at++);
  }
  return count >= least ? number : NO_CHARACTER;
}

/* \xHH, \x{H...} and \uHHHH, of which two may be a surrogate pair. */
static bool scan_code(regex_translation *translation, int32_t letter, int32_t *code_point) {
  scanner *in = &translation->in;
  if (letter == 'u') {
    *code_point = scan_hex(in, 4, 4);
    if (*code_point >= FIRST_SURROGATE && *code_point < 0xDC00 && scan_char(in, '\\') && scan_char(in, 'u')) {
      const int32_t low = scan_hex(in, 4, 4) - 0xDC00;
      if (low >= 0 && low < 0x400) *code_point = 0x10000 + (*code_point - FIRST_SURROGATE) * 0x400 + low;
    }
  } else if (scan_char(in, '{')) {
    *code_point = scan_hex(in, 1, 6);
    if (!scan_char(in, '}')) *code_point = NO_CHARACTER;
  } else {
    *code_point = scan_hex(in, 2, 2);
  }
  return (*code_point != NO_CHARACTER && *code_point <= LAST_CODE_POINT) ||
         regex_fault(translation, "this is not the code of a character");
}

/* The ASCII ranges add nothing, but spare most characters the look-up of their category. */
static void add_word_class(regex_translation *translation, text *named, bool negated) {
  translation->has_word_class = true;
  if (!translation->options.common) {
    text_add(named, negated ? "\\p{P}\\p{Z}\\p{C}" : "0-9A-Za-z\\p{L}\\p{M}\\p{N}\\p{S}");
  } else if (negated) {
    /* The last part is the category Pc without the underscore. */
    text_add(named, "\\p{Z}\\p{C}\\p{M}\\p{S}\\p{Pd}\\p{Ps}\\p{Pe}\\p{Pi}\\p{Pf}\\p{Po}"
                    "\\x{203f}\\x{2040}\\x{2054}\\x{fe33}\\x{fe34}\\x{fe4d}-\\x{fe4f}\\x{ff3f}");
  } else {
    text_add(named, "0-9A-Za-z_\\p{L}\\p{N}");
  }
}

static code_ranges spaces_of(const regex_translation *translation) {
  static const code_range common[] = {{'\t', '\r'}, {' ', ' '}};
  return translation->options.common ? (code_ranges){common, COUNT_OF(common)} : xml_spaces;
}

/* Gives the character, or adds a set to `named` and gives NO_CHARACTER. */
static bool scan_escape(regex_translation *translation, text *named, int32_t *code_point) {
  if (translation->in.at == translation->in.end) return regex_fault(translation, "it ends with a backslash");
  const int32_t letter = scan_code_point(&translation->in);
  *code_point = NO_CHARACTER;
  switch (letter) {
  case 'n': *code_point = '\n'; return true;
  case 'r': *code_point = '\r'; return true;
  case 't': *code_point = '\t'; return true;
  case 'f': *code_point = '\f'; return true;
  case 'e': *code_point = 0x1B; return true;
  case 'u':
  case 'x': return scan_code(translation, letter, code_point);
  case 'p':
  case 'P': return add_property(translation, named, letter == 'P');
  case 'd': text_add(named, "0-9\\p{Nd}"); return true;
  case 'D': text_add(named, "\\P{Nd}"); return true;
  case 'w':
  case 'W': add_word_class(translation, named, letter == 'W'); return true;
  case 's':
  case 'S': add_ranges(named, spaces_of(translation), letter == 'S'); return true;
  case 'i':
  case 'I': add_ranges(named, xml_name_start_characters, letter == 'I'); return true;
  case 'c':
  case 'C': add_ranges(named, xml_name_characters, letter == 'C'); return true;
  default:
    *code_point = letter;
    return !(is_ascii_letter(letter) || (letter >= '0' && letter <= '9')) ||
           regex_fault(translation, "there is no such escape");
  }
}

static void add_brackets(text *out, const char *opening, span first, span second) {
  text_add(out, opening);
  text_add_span(out, first);
  text_add_span(out, second);
  text_add_char(out, ']');
}

static void add_items(regex_translation *translation, const class_items *items, bool negated) {
  text *out = &translation->out;
  const span characters = text_span(&items->characters);
  const span named = text_span(&items->named);
  if (!(translation->flags & FLAG_CASELESS) || named.length == 0) {
    add_brackets(out, negated ? "[^" : "[", characters, named);
    return;
  }
  text_add(out, CLASS_MARK "(?>");
  if (characters.length > 0) {
    add_brackets(out, negated ? "(?![" : "[", characters, (span){0});
    text_add(out, negated ? ")" : "|");
  }
  add_brackets(out, negated ? "(?-i:[^" : "(?-i:[", named, (span){0});
  text_add(out, "))");
}

static class_items items_new(const regex_translation *translation) {
  return (class_items){{.heap = translation->out.heap}, {.heap = translation->out.heap}};
}

static void items_free(regex_translation *translation, class_items *items) {
  if (items->characters.failed || items->named.failed) translation->out.failed = true;
  text_free(&items->characters);
  text_free(&items->named);
}

bool regex_translate_escape(regex_translation *translation) {
  class_items items = items_new(translation);
  int32_t code_point = NO_CHARACTER;
  const bool valid = scan_escape(translation, &items.named, &code_point);
  if (code_point == NO_CHARACTER) {
    add_items(translation, &items, false);
  } else {
    regex_add_literal(&translation->out, code_point);
  }
  items_free(translation, &items);
  return valid;
}

static bool scan_member(regex_translation *translation, text *named, int32_t *code_point) {
  if (translation->in.at == translation->in.end) return regex_fault(translation, "a [ is not closed");
  *code_point = scan_code_point(&translation->in);
  if (*code_point == '[') return regex_fault(translation, "a [ inside a class needs a backslash");
  if (*code_point != '\\') return true;
  *code_point = '\b';
  return (translation->options.common && scan_char(&translation->in, 'b')) ||
         scan_escape(translation, named, code_point);
}

static bool looks_at(const scanner *in, const char *start) {
  return span_starts_with((span){in->at, (size_t)(in->end - in->at)}, span_of(start));
}

static bool scan_items(regex_translation *translation, class_items *items) {
  scanner *in = &translation->in;
  if (looks_at(in, "]")) return regex_fault(translation, "a class is empty");
  do {
    int32_t first = NO_CHARACTER;
    if (!scan_member(translation, &items->named, &first)) return false;
    if (first == NO_CHARACTER) continue;
    int32_t last = first;
    if (!looks_at(in, "-]") && !looks_at(in, "-[") && !looks_at(in, "--[") && scan_char(in, '-')) {
      if (!scan_member(translation, &items->named, &last)) return false;
      if (last < first)
        return regex_fault(translation, "a range must end with a character that is not before its first");
    }
    add_range(&items->characters, first, last);
  } while (!looks_at(in, "]") && !looks_at(in, "-["));
  return true;
}

bool regex_translate_class(regex_translation *translation, unsigned depth) {
  if (depth >= MAX_REGEX_DEPTH) return regex_fault_too_deep(translation, ']');
  scanner *in = &translation->in;
  class_items items = items_new(translation);
  const bool negated = scan_char(in, '^');
  const bool valid = scan_items(translation, &items);
  const bool subtracts = valid && scan_char(in, '-') && scan_char(in, '[');
  if (subtracts) text_add(&translation->out, CLASS_MARK "(?:");
  add_items(translation, &items, negated);
  items_free(translation, &items);
  if (subtracts) {
    text_add(&translation->out, "(?<!");
    if (!regex_translate_class(translation, depth + 1)) return false;
    text_add(&translation->out, "))");
  }
  return valid && (scan_char(in, ']') || regex_fault(translation, "a ] must follow a subtraction"));
}
