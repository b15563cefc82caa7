#include "io/input/detect_syntax.h"

#include "io/input/unpacker.h"

#define BYTES(literal)                                                                                       \
  { literal, sizeof(literal) - 1 }

const char *recognise_binary(span bytes) {
  static const struct {
    span magic;
    const char *message;
  } kinds[] = {
      {BYTES("7z\xBC\xAF"), "this is a 7-Zip archive, not RDF; unpack it first"},
      {BYTES("%PDF-"), "this is a PDF document, not RDF"},
      {BYTES("{\\rtf"), "this is rich text (RTF), not RDF; save it as plain text"},
      {BYTES("$HDT"), "this is HDT, which is not read; convert it to N-Triples first"},
      {BYTES("SQLite format 3\0"), "this is an SQLite database, not an RDF document"},
  };
  enum { TAR_MAGIC_AT = 257 };
  for (size_t i = 0; i < COUNT_OF(kinds); ++i) {
    if (span_starts_with(bytes, kinds[i].magic)) return kinds[i].message;
  }
  const packing inner = recognise_packing(bytes);
  if (inner == PACKED_GZIP) return "this is compressed twice, with gzip inside; pipe it through zcat";
  if (inner != PACKED_NOT) return "this is compressed twice; undo the outer compression first";
  if (bytes.length > TAR_MAGIC_AT && bytes.bytes[TAR_MAGIC_AT - 1] == '\0' &&
      span_starts_with((span){bytes.bytes + TAR_MAGIC_AT, bytes.length - TAR_MAGIC_AT}, span_of("ustar"))) {
    return "this is a tar archive, not RDF; unpack it first";
  }
  return NULL;
}

const char *recognise_encoding(span bytes, size_t *mark_length) {
  static const struct {
    span mark;
    const char *zeros; /* of a first ASCII character without the mark */
    const char *name;
  } encodings[] = {
      {BYTES("\xEF\xBB\xBF"), "", "UTF-8"},        {BYTES("\xFF\xFE\0\0"), "x000", "UTF-32LE"},
      {BYTES("\0\0\xFE\xFF"), "000x", "UTF-32BE"}, {BYTES("\xFF\xFE"), "x0x0", "UTF-16LE"},
      {BYTES("\xFE\xFF"), "0x0x", "UTF-16BE"},
  };
  char zeros[5] = "????";
  for (size_t i = 0; i < 4 && i < bytes.length; ++i) zeros[i] = bytes.bytes[i] ? 'x' : '0';
  for (size_t i = 0; i < COUNT_OF(encodings); ++i) {
    *mark_length = span_starts_with(bytes, encodings[i].mark) ? encodings[i].mark.length : 0;
    if (*mark_length > 0 || strcmp(zeros, encodings[i].zeros) == 0) return encodings[i].name;
  }
  return NULL;
}

static span skip(span text, size_t count) {
  return (span){text.bytes + count, text.length - count};
}

static bool starts_with_one_of(span text, const char *characters) {
  return text.length > 0 && text.bytes[0] != '\0' && strchr(characters, text.bytes[0]);
}

static span skip_any(span text, const char *characters) {
  while (starts_with_one_of(text, characters)) text = skip(text, 1);
  return text;
}

static span skip_space(span text) {
  return skip_any(text, " \t\r\n");
}

static bool starts_caseless(span text, const char *start) {
  const size_t length = strlen(start);
  return text.length >= length && span_equals_caseless((span){text.bytes, length}, span_of(start));
}

static bool contains_caseless(span text, const char *part) {
  for (; text.length > 0; text = skip(text, 1)) {
    if (starts_caseless(text, part)) return true;
  }
  return false;
}

span recognise_xml_encoding(span bytes) {
  const span none = {"", 0};
  bytes = skip_space(bytes);
  const char *end = span_starts_with(bytes, span_of("<?xml")) ? memchr(bytes.bytes, '>', bytes.length) : NULL;
  const char *key =
      end ? memmem(bytes.bytes, (size_t)(end - bytes.bytes), "encoding", strlen("encoding")) : NULL;
  if (!key) return none;
  span name = skip_any(skip((span){key, (size_t)(end - key)}, strlen("encoding")), " \t\r\n=\"'");
  size_t length = 0;
  while (length < name.length && !starts_with_one_of(skip(name, length), "\"'")) ++length;
  name.length = length;
  /* The declaration could be read as ASCII, so such a name was left over when the file was converted. */
  return starts_caseless(name, "UTF-16") || starts_caseless(name, "UTF-32") ? none : name;
}

/* An IRI holds no space, whereas the root of RDF/XML needs one before its namespace declarations. */
bool recognise_xml(span text) {
  text = skip_space(text);
  if (!span_starts_with(text, span_of("<"))) return false;
  const bool is_markup = starts_caseless(text, "<?") || starts_caseless(text, "<!");
  if (span_starts_with(text, span_of("<!--"))) return true;
  for (text = skip(text, 1); text.length > 0 && !starts_with_one_of(text, "<>/#"); text = skip(text, 1)) {
    if (!starts_with_one_of(text, " \t\r\n")) continue;
    const char *end = memchr(text.bytes, '>', text.length);
    return is_markup || memchr(text.bytes, '=', end ? (size_t)(end - text.bytes) : text.length);
  }
  return false;
}

static bool is_html(span text) {
  if (!span_starts_with(text, span_of("<"))) return false;
  if (starts_caseless(text, "<!doctype html") || starts_caseless(text, "<html")) return true;
  enum { WORTH_SEARCHING = 4096 };
  if (text.length > WORTH_SEARCHING) text.length = WORTH_SEARCHING;
  return !contains_caseless(text, "rdf-syntax-ns#") && !memchr(text.bytes, '^', text.length) &&
         (recognise_xml(text) || !memchr(text.bytes, '"', text.length)) &&
         (contains_caseless(text, "<html") || contains_caseless(text, "</body>") ||
          contains_caseless(text, "</h1>"));
}

/* TriG also starts with a brace, and Turtle with a bracket, but neither goes on like this. */
bool recognise_json(span text, bool is_expected) {
  text = skip_space(text);
  if (is_expected)
    return starts_with_one_of(text, "{[") || starts_caseless(text, "//") || starts_caseless(text, "/*");
  if (!starts_with_one_of(text, "{[")) return false;
  const span rest = skip_space(skip(text, 1));
  if (text.bytes[0] == '{') return starts_with_one_of(rest, "\"'/");
  return starts_with_one_of(rest, "{\"") ||
         (starts_with_one_of(rest, "]") && skip_space(skip(rest, 1)).length == 0);
}

static span skip_until(span text, const char *characters) {
  while (text.length > 0 && !starts_with_one_of(text, characters)) text = skip(text, 1);
  return text;
}

static span skip_comments(span text) {
  for (text = skip_space(text); starts_with_one_of(text, "#");) text = skip_space(skip_until(text, "\r\n"));
  return text;
}

/* A keyword, an IRI, a prefixed name or a version. */
static span take_word(span *text) {
  const span start = skip_comments(*text);
  const bool is_iri = starts_with_one_of(start, "<");
  *text = is_iri ? skip_until(start, ">") : skip_until(start, " \t\r\n{<#");
  if (is_iri && text->length > 0) *text = skip(*text, 1);
  return (span){start.bytes, start.length - text->length};
}

bool recognise_rule_language(span text) {
  static const struct {
    const char *keyword;
    int operands; /* 0 if it starts a rule or data */
  } statements[] = {{"PREFIX", 2},  {"@prefix", 2}, {"BASE", 1}, {"@base", 1}, {"VERSION", 1},
                    {"IMPORTS", 1}, {"RULE", 0},    {"DATA", 0}, {"IF", 0}};
  for (;; text = skip_any(skip_comments(text), ".")) {
    const span word = take_word(&text);
    size_t i = 0;
    while (i < COUNT_OF(statements) && !span_equals_caseless(word, span_of(statements[i].keyword))) ++i;
    if (i == COUNT_OF(statements)) return false;
    if (statements[i].operands == 0) break;
    for (int k = 0; k < statements[i].operands; ++k) (void)take_word(&text);
  }
  (void)take_word(&text); /* a rule may have a name */
  return starts_with_one_of(skip_comments(text), "{") || starts_caseless(skip_comments(text), "FOR");
}

const char *recognise_impostor(span text) {
  text = skip_space(text);
  if (starts_caseless(text, "version https://git-lfs")) {
    return "this is a Git LFS pointer, not the file that it stands for; fetch that with `git lfs pull`";
  }
  if (starts_caseless(text, "/annex/objects/")) {
    return "this is a git-annex pointer, not the file that it stands for; fetch that with `git annex get`";
  }
  if (is_html(text)) {
    return "this is an HTML page, not RDF; a download probably saved an error page or a page about the file";
  }
  if (starts_with_one_of(text, "45") && text.length - skip_any(text, "0123456789").length == 3) {
    return "this looks like a web server's error message, not RDF; download the file again";
  }
  if (starts_caseless(text, "Prefix(") || starts_caseless(text, "Ontology(") ||
      span_starts_with(text, span_of("Prefix: ")) || span_starts_with(text, span_of("Ontology: "))) {
    return "this is OWL's functional or Manchester syntax, which is not RDF; save the ontology as Turtle or "
           "RDF/XML";
  }
  return NULL;
}
