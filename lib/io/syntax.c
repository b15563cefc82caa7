#include "io/syntax.h"

#define RULE_LANGUAGE_ENDING ".srl"

static const struct {
  const char *name;
  const char *extensions[5];
} syntaxes[] = {
    [SYNTAX_TURTLE] = {"turtle", {".ttl", ".turtle", ".n3", ".shacl"}},
    [SYNTAX_NTRIPLES] = {"ntriples", {".nt", ".ntriples"}},
    [SYNTAX_NQUADS] = {"nquads", {".nq", ".nquads"}},
    [SYNTAX_TRIG] = {"trig", {".trig"}},
    [SYNTAX_RDFXML] = {"rdfxml", {".rdf", ".owl", ".xml", ".rdfs"}},
    [SYNTAX_JSONLD] = {"json-ld", {".jsonld", ".json-ld"}},
    [SYNTAX_SHACLC] = {"shaclc", {".shaclc", ".shc"}},
};

shacl_status syntax_named(task *task, const char *name, syntax *out) {
  *out = SYNTAX_UNKNOWN;
  if (!name) return SHACL_OK;
  for (*out = SYNTAX_TURTLE; *out < SYNTAX_COUNT; ++*out) {
    if (strcmp(name, syntaxes[*out].name) == 0) return SHACL_OK;
  }
  return task_fail(
      task, SHACL_BAD_ARGUMENT,
      "unknown RDF format \"%s\": the formats are turtle, ntriples, nquads, trig, rdfxml, json-ld and shaclc",
      name);
}

const char *syntax_name(syntax syntax) {
  return syntaxes[syntax].name;
}

static bool ends_with(span path, const char *ending) {
  const size_t length = strlen(ending);
  return path.length >= length &&
         span_equals_caseless((span){path.bytes + path.length - length, length}, span_of(ending));
}

static span without_compression(span name) {
  static const char *const endings[] = {".gz", ".xz", ".zst", ".zstd", ".bz2"};
  for (size_t i = 0; i < COUNT_OF(endings); ++i) {
    if (ends_with(name, endings[i])) return (span){name.bytes, name.length - strlen(endings[i])};
  }
  return name;
}

syntax syntax_of_path(const char *path) {
  const span name = without_compression(span_of(path));
  for (syntax each = SYNTAX_TURTLE; each < SYNTAX_COUNT; ++each) {
    for (const char *const *extension = syntaxes[each].extensions; *extension; ++extension) {
      if (ends_with(name, *extension)) return each;
    }
  }
  return SYNTAX_UNKNOWN;
}

bool is_path_of_rule_language(const char *path) {
  return ends_with(without_compression(span_of(path)), RULE_LANGUAGE_ENDING);
}

member_kind member_kind_of(const char *path) {
  static const struct {
    member_kind kind;
    const char *endings[14];
  } kinds[] = {
      {MEMBER_ARCHIVE, {".zip"}},
      {MEMBER_XML, {".xml"}},
      {MEMBER_JSON, {".json"}},
      {MEMBER_JSONLD, {".jsonld", ".json-ld"}},
      {MEMBER_RDF, {".rdfxml", RULE_LANGUAGE_ENDING}}, /* the last only to be refused */
      {MEMBER_UNREADABLE, {".ttls", ".hdt", ".trix", ".rj", ".ofn", ".owx", ".omn", ".tar", ".tgz", ".7z"}},
  };
  const span name = without_compression(span_of(path));
  for (size_t i = 0; i < COUNT_OF(kinds); ++i) {
    for (size_t k = 0; k < COUNT_OF(kinds[i].endings) && kinds[i].endings[k]; ++k) {
      if (ends_with(name, kinds[i].endings[k])) return kinds[i].kind;
    }
  }
  return syntax_of_path(path) == SYNTAX_UNKNOWN ? MEMBER_OTHER : MEMBER_RDF;
}
