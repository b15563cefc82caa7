#include "rdf/spell.h"

static bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

static bool is_local_name(span name) {
  for (size_t i = 0; i < name.length; ++i) {
    const char c = ascii_lower(name.bytes[i]);
    const bool starts_name = (c >= 'a' && c <= 'z') || is_digit(c) || c == '_' || (uint8_t)c >= 0x80;
    if (!starts_name && (i == 0 || (c != '-' && (c != '.' || i + 1 == name.length)))) return false;
  }
  return true;
}

/* Where a name is declared twice, only its first meaning may be used, or two IRIs could look the same. */
static bool is_first_meaning(const prefix_vec *prefixes, const prefix *candidate) {
  for (size_t i = 0; i < prefixes->count; ++i) {
    const prefix *other = &prefixes->items[i];
    if (strcmp(other->name, candidate->name) == 0) return strcmp(other->iri, candidate->iri) == 0;
  }
  return true;
}

static const prefix *best_prefix(const prefix_vec *prefixes, span iri) {
  const prefix *best = NULL;
  size_t best_length = 0;
  const prefix *candidate = NULL;
  for (size_t i = 0; (candidate = prefix_at(prefixes, i)); ++i) {
    const span start = span_of(candidate->iri);
    if (start.length > best_length && span_starts_with(iri, start) &&
        is_local_name((span){iri.bytes + start.length, iri.length - start.length}) &&
        is_first_meaning(prefixes, candidate)) {
      best = candidate;
      best_length = start.length;
    }
  }
  return best;
}

static void add_escaped(text *out, span bytes, bool in_iri) {
  size_t plain_from = 0;
  for (size_t i = 0; i < bytes.length; ++i) {
    const char c = bytes.bytes[i];
    if (c != '"' && c != '\\' && !(in_iri && ((uint8_t)c <= ' ' || strchr("<>{}|^`", c)))) continue;
    text_add_printable(out, (span){bytes.bytes + plain_from, i - plain_from}, false);
    text_format(out, in_iri ? "\\u%04X" : "\\%c", c);
    plain_from = i + 1;
  }
  text_add_printable(out, (span){bytes.bytes + plain_from, bytes.length - plain_from}, false);
}

void spell_iri(text *out, const prefix_vec *prefixes, span iri) {
  const prefix *short_form = prefixes ? best_prefix(prefixes, iri) : NULL;
  if (short_form) {
    const size_t skipped = strlen(short_form->iri);
    text_add_printable(out, span_of(short_form->name), false);
    text_add_char(out, ':');
    text_add_printable(out, (span){iri.bytes + skipped, iri.length - skipped}, false);
    return;
  }
  text_add_char(out, '<');
  add_escaped(out, iri, true);
  text_add_char(out, '>');
}

bool can_go_bare(span lexical, term datatype) {
  if (datatype == XSD_BOOLEAN)
    return span_equals(lexical, span_of("true")) || span_equals(lexical, span_of("false"));
  if ((datatype != XSD_INTEGER && datatype != XSD_DECIMAL) || lexical.length == 0) return false;
  size_t points = 0;
  for (size_t i = lexical.bytes[0] == '-'; i < lexical.length; ++i) {
    if (lexical.bytes[i] != '.' && !is_digit(lexical.bytes[i])) return false;
    points += lexical.bytes[i] == '.';
  }
  return is_digit(lexical.bytes[lexical.length - 1]) && points == (datatype == XSD_DECIMAL);
}

static void spell_literal(text *out, const dictionary *terms, const prefix_vec *prefixes, term id) {
  const span lexical = term_text(terms, id);
  const term tag = term_tag(terms, id);
  if (prefixes && can_go_bare(lexical, tag)) {
    text_add_span(out, lexical);
    return;
  }
  text_add_char(out, '"');
  add_escaped(out, lexical, false);
  text_add_char(out, '"');
  if (term_language(terms, id)) {
    text_add_char(out, '@');
    text_add_printable(out, term_text(terms, tag), false);
  } else if (tag != XSD_STRING) {
    text_add(out, "^^");
    spell_iri(out, prefixes, term_text(terms, tag));
  }
}

void spell_term(text *out, const dictionary *terms, const prefix_vec *prefixes, term id) {
  switch (term_kind_of(terms, id)) {
  case TERM_IRI: spell_iri(out, prefixes, term_text(terms, id)); break;
  case TERM_LITERAL: spell_literal(out, terms, prefixes, id); break;
  case TERM_BLANK:
    text_add(out, "_:");
    text_add_printable(out, term_text(terms, id), false);
    break;
  case TERM_TRIPLE:
    text_add(out, "<<( ");
    spell_triple(out, terms, prefixes, term_triple(terms, id));
    text_add(out, " )>>");
    break;
  default: break;
  }
}

void spell_triple(text *out, const dictionary *terms, const prefix_vec *prefixes, triple spelled) {
  spell_term(out, terms, prefixes, spelled.subject);
  text_add_char(out, ' ');
  spell_term(out, terms, prefixes, spelled.predicate);
  text_add_char(out, ' ');
  spell_term(out, terms, prefixes, spelled.object);
}
