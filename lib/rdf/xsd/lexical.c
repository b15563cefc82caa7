#include "rdf/xsd/lexical.h"

#include "rdf/characters.h"

static bool is_normalized(span text) {
  for (size_t i = 0; i < text.length; ++i) {
    if (text.bytes[i] != ' ' && is_xml_space(text.bytes[i])) return false;
  }
  return true;
}

static bool is_token(span text) {
  if (text.length == 0) return true;
  return is_normalized(text) && text.bytes[0] != ' ' && text.bytes[text.length - 1] != ' ' &&
         !memmem(text.bytes, text.length, "  ", 2);
}

static bool is_language(span text) {
  size_t run = 0;
  bool first_subtag = true;
  for (size_t i = 0; i < text.length; ++i) {
    const char c = text.bytes[i];
    if (c == '-' && run > 0) {
      run = 0;
      first_subtag = false;
    } else if (++run > 8 || !(is_ascii_letter(c) || (!first_subtag && is_ascii_digit(c)))) {
      return false;
    }
  }
  return run > 0;
}

static bool is_name(span text, code_ranges first) {
  scanner in = scanner_of(text);
  if (text.length == 0 || !ranges_contain(first, scan_code_point(&in))) return false;
  while (in.at < in.end) {
    if (!ranges_contain(xml_name_characters, scan_code_point(&in))) return false;
  }
  return true;
}

static bool is_hex(span text) {
  for (size_t i = 0; i < text.length; ++i) {
    if (hex_digit_value(text.bytes[i]) < 0) return false;
  }
  return text.length % 2 == 0;
}

static bool is_base64(span text) {
  size_t digits = 0;
  size_t padding = 0;
  char last = 0;
  for (size_t i = 0; i < text.length; ++i) {
    const char c = text.bytes[i];
    if (c == '=') {
      ++padding;
    } else if (c != ' ') {
      if (padding > 0 || !(is_ascii_letter(c) || is_ascii_digit(c) || c == '+' || c == '/')) return false;
      ++digits;
      last = c;
    }
  }
  if (padding > 2 || (digits + padding) % 4 != 0 || !is_token(text)) return false;
  /* The bits that the padding cuts off must be zero. */
  return padding == 0 || strchr(padding == 1 ? "AEIMQUYcgkosw048" : "AQgw", last);
}

bool lexical_form_is_valid(span lexical, term datatype) {
  switch (datatype) {
  case XSD_NORMALIZED_STRING: return is_normalized(lexical);
  case XSD_TOKEN: return is_token(lexical);
  case XSD_LANGUAGE: return is_language(lexical);
  case XSD_NAME: return is_name(lexical, xml_name_start_characters);
  case XSD_NC_NAME:
    return is_name(lexical, xml_name_start_characters) && !memchr(lexical.bytes, ':', lexical.length);
  case XSD_NMTOKEN: return is_name(lexical, xml_name_characters);
  case XSD_HEX_BINARY: return is_hex(lexical);
  case XSD_BASE64_BINARY: return is_base64(lexical);
  case RDF_LANG_STRING:
  case RDF_DIR_LANG_STRING: return false; /* a literal with a language has that as its tag instead */
  default: return true;
  }
}
