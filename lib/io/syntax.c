#include "io/syntax.h"

static const struct {
  const char *name;
  const char *extensions[5];
} syntaxes[] = {
    [SYNTAX_TURTLE] = {"turtle", {".ttl", ".turtle", ".n3", ".shacl"}},
    [SYNTAX_NTRIPLES] = {"ntriples", {".nt", ".ntriples"}},
    [SYNTAX_NQUADS] = {"nquads", {".nq", ".nquads"}},
    [SYNTAX_TRIG] = {"trig", {".trig"}},
    [SYNTAX_RDFXML] = {"rdfxml", {".rdf", ".owl", ".xml", ".rdfs"}},
};

shacl_status syntax_named(task *task, const char *name, syntax *out) {
  *out = SYNTAX_UNKNOWN;
  if (!name) return SHACL_OK;
  for (*out = SYNTAX_TURTLE; *out <= SYNTAX_RDFXML; ++*out) {
    if (strcmp(name, syntaxes[*out].name) == 0) return SHACL_OK;
  }
  return task_fail(task, SHACL_BAD_ARGUMENT,
                   "unknown RDF format \"%s\": the formats are turtle, ntriples, nquads, trig and rdfxml",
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

syntax syntax_of_path(const char *path) {
  span name = span_of(path);
  if (ends_with(name, ".gz")) name.length -= strlen(".gz");
  for (syntax each = SYNTAX_TURTLE; each <= SYNTAX_RDFXML; ++each) {
    for (const char *const *extension = syntaxes[each].extensions; *extension; ++extension) {
      if (ends_with(name, *extension)) return each;
    }
  }
  return SYNTAX_UNKNOWN;
}
