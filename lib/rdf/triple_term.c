#include "rdf/triple_term.h"

#include "base/limits.h"
#include "rdf/characters.h"
#include "rdf/term.h"

#define OPENING "<<( "
#define CLOSING " )>>"

static void add_escaped(text *out, span bytes, bool is_literal) {
  size_t plain_from = 0;
  for (size_t i = 0; i < bytes.length; ++i) {
    const uint8_t c = (uint8_t)bytes.bytes[i];
    if (c >= ' ' && c != '"' && c != '\\' && (is_literal || (c != ' ' && c != '>'))) continue;
    text_add_span(out, (span){bytes.bytes + plain_from, i - plain_from});
    text_format(out, "\\u%04X", c);
    plain_from = i + 1;
  }
  text_add_span(out, (span){bytes.bytes + plain_from, bytes.length - plain_from});
}

static void add_iri(text *out, span iri) {
  text_add_char(out, '<');
  add_escaped(out, iri, false);
  text_add_char(out, '>');
}

static void add_literal(text *out, const shacl_term *literal) {
  text_add_char(out, '"');
  add_escaped(out, view_text(literal), true);
  text_add_char(out, '"');
  if (literal->language && *literal->language) {
    text_add_char(out, '@');
    for (const char *at = literal->language; *at; ++at) text_add_char(out, ascii_lower(*at));
  } else if (literal->datatype && strcmp(literal->datatype, XSD_NS "string") != 0) {
    text_add(out, "^^");
    add_iri(out, span_of(literal->datatype));
  }
}

void triple_term_spell(text *out, const shacl_term parts[TRIPLE_PARTS]) {
  text_add(out, OPENING);
  for (const shacl_term *part = parts; part < parts + TRIPLE_PARTS; ++part) {
    if (part > parts) text_add_char(out, ' ');
    switch (part->kind) {
    case SHACL_IRI: add_iri(out, view_text(part)); break;
    case SHACL_LITERAL: add_literal(out, part); break;
    case SHACL_BLANK:
      text_add(out, "_:");
      add_escaped(out, view_text(part), false);
      break;
    default: text_add_span(out, view_text(part));
    }
  }
  text_add(out, CLOSING);
}

/* Only an object can be a triple term, so all the closing marks stand at the end. */
size_t triple_term_depth(span spelled) {
  const size_t width = strlen(CLOSING);
  size_t depth = 0;
  for (size_t end = spelled.length; end >= width && memcmp(spelled.bytes + end - width, CLOSING, width) == 0;
       end -= width) {
    ++depth;
  }
  return depth;
}

typedef struct {
  scanner in;
  char *room; /* where the next text goes */
} splitter;

static bool take(splitter *splitter, const char *mark) {
  scanner *in = &splitter->in;
  if (!span_starts_with((span){in->at, (size_t)(in->end - in->at)}, span_of(mark))) return false;
  in->at += strlen(mark);
  return true;
}

/* Copies the text before `stop`, or all that is left. Its bytes are NULL after an escape that we do not
 * write.
 */
static span take_text(splitter *splitter, char stop) {
  scanner *in = &splitter->in;
  char *const start = splitter->room;
  while (in->at < in->end && *in->at != stop) {
    if (*in->at != '\\') {
      *splitter->room++ = *in->at++;
      continue;
    }
    if (!take(splitter, "\\u00") || in->end - in->at < 2) return (span){0};
    const int high = hex_digit_value(*in->at++);
    const int low = hex_digit_value(*in->at++);
    if (high < 0 || low < 0) return (span){0};
    *splitter->room++ = (char)(high * 16 + low);
  }
  *splitter->room++ = '\0';
  return (span){start, (size_t)(splitter->room - start) - 1};
}

static shacl_term view_of(shacl_term_kind kind, span own) {
  return (shacl_term){.kind = kind, .text = own.bytes, .length = own.length};
}

static bool take_literal(splitter *splitter, shacl_term *out) {
  *out = view_of(SHACL_LITERAL, take_text(splitter, '"'));
  out->datatype = XSD_NS "string";
  if (!out->text || !take(splitter, "\"")) return false;
  if (take(splitter, "^^<")) {
    out->datatype = take_text(splitter, '>').bytes;
    return out->datatype && take(splitter, ">");
  }
  if (!take(splitter, "@")) return true;
  out->language = take_text(splitter, ' ').bytes;
  if (!out->language) return false;
  out->datatype = strstr(out->language, "--") ? RDF_NS "dirLangString" : RDF_NS "langString";
  return true;
}

static bool take_part(splitter *splitter, shacl_term *out) {
  scanner *in = &splitter->in;
  const span rest = {in->at, (size_t)(in->end - in->at)};
  if (take(splitter, OPENING)) {
    memcpy(splitter->room, rest.bytes, rest.length);
    splitter->room[rest.length] = '\0';
    *out = view_of(SHACL_TRIPLE, (span){splitter->room, rest.length});
    in->at = in->end;
    return true;
  }
  if (take(splitter, "\"")) return take_literal(splitter, out);
  if (take(splitter, "<")) {
    *out = view_of(SHACL_IRI, take_text(splitter, '>'));
    return out->text && take(splitter, ">");
  }
  if (!take(splitter, "_:")) return false;
  *out = view_of(SHACL_BLANK, take_text(splitter, ' '));
  return out->text;
}

bool triple_term_split(span spelled, shacl_term *parts) {
  const size_t depth = triple_term_depth(spelled);
  if (depth == 0 || depth > MAX_TRIPLE_TERM_DEPTH) return false;
  splitter splitter = {scanner_of((span){spelled.bytes, spelled.length - strlen(CLOSING)}),
                       (char *)(parts + TRIPLE_PARTS)};
  for (size_t i = 0; i < TRIPLE_PARTS; ++i) {
    if (!take(&splitter, i == 0 ? OPENING : " ") || !take_part(&splitter, &parts[i])) return false;
  }
  return splitter.in.at == splitter.in.end;
}
