/* Terms of the shapes graph that would otherwise be skipped in silence. */
#include "shapes/compiler.h"
#include "shapes/lint/edit_distance.h"

/* SHACL's terms that the compiler has no use for, and so are not in rdf/vocabulary.def. */
static const char *const other_names[] = {
    "agentInstruction",
    "codeIdentifier",
    "codeType",
    "conformsToShapesGraph",
    "dataGraph",
    "formalized",
    "group",
    "incomplete",
    "incompleteURIStart",
    "intent",
    "unit",
    "shapesGraphWellFormed",
    "suggestedShapesGraph",
    "update",
    "jsLibrary",
    "jsLibraryURL",
    "AbstractResult",
    "JSConstraint",
    "JSConstraintComponent",
    "JSExecutable",
    "JSFunction",
    "JSLibrary",
    "JSRule",
    "JSTarget",
    "JSTargetType",
    "JSValidator",
    "IRIExpression",
    "ListParameterExpression",
    "LiteralExpression",
    "NamedParameterExpression",
    "NodeExpression",
    "NodeKind",
    "Parameter",
    "Parameterizable",
    "PrefixDeclaration",
    "PropertyGroup",
    "ResultAnnotation",
    "SelectExpression",
    "Severity",
    "SPARQLAskExecutable",
    "SPARQLAskValidator",
    "SPARQLConstraint",
    "SPARQLConstructExecutable",
    "SPARQLExecutable",
    "SPARQLExprExpression",
    "SPARQLSelectExecutable",
    "SPARQLSelectValidator",
    "SPARQLUpdateExecutable",
    "Target",
    "TargetType",
    "Validator",
};

/* The names are those of the vocabulary, of which some are empty here, and then the others. */
enum { NAME_COUNT = VOCABULARY_END + COUNT_OF(other_names) };

/* Empty unless it is of this kind: classes begin with a capital, and properties do not. */
static span name_at(const compiler *compiler, size_t index, bool is_class) {
  span name = span_of(index < VOCABULARY_END ? "" : other_names[index - VOCABULARY_END]);
  if (index != NO_TERM && index < VOCABULARY_END) {
    const span iri = term_text(compiler->terms, (term)index);
    if (span_starts_with(iri, span_of(SH_NS))) name = span_of(iri.bytes + strlen(SH_NS));
  }
  return (ascii_lower(name.bytes[0]) != name.bytes[0]) == is_class ? name : span_of("");
}

static bool is_known(const compiler *compiler, span name, bool is_class) {
  for (size_t i = 0; i < NAME_COUNT; ++i) {
    if (span_equals(name, name_at(compiler, i, is_class))) return name.length > 0;
  }
  return false;
}

/* Empty if none is near. */
static const char *nearest_name(const compiler *compiler, span written, bool is_class) {
  const char *best = "";
  unsigned least = TOO_DIFFERENT;
  for (size_t i = 0; i < NAME_COUNT; ++i) {
    const span name = name_at(compiler, i, is_class);
    const unsigned distance = edit_distance(written, name);
    if (distance >= least) continue;
    best = name.bytes;
    least = distance;
  }
  return best;
}

/* The start of an IRI that was meant to be in SHACL's namespace and is not, or NULL. */
static const char *mistaken_namespace(span iri) {
  static const char *const mistaken[] = {"http://www.w3.org/ns/shacl/",   "http://www.w3.org/ns/shacl",
                                         "https://www.w3.org/ns/shacl#",  "https://www.w3.org/ns/shacl/",
                                         "http://w3.org/ns/shacl#",       "http://www.w3.org/ns/SHACL#",
                                         "https://www.w3.org/TR/shacl/#", "http://www.w3.org/TR/shacl/#"};
  for (size_t i = 0; i < COUNT_OF(mistaken); ++i) {
    if (span_starts_with(iri, span_of(mistaken[i])) && !strchr(iri.bytes + strlen(mistaken[i]), '#'))
      return mistaken[i];
  }
  return NULL;
}

/* TopBraid has DASH built in, so shapes that were written there often use it without importing it. */
static bool is_dash_constraint(span iri) {
  static const char start[] = "http://datashapes.org/dash#";
  static const char *const names[] = {"closedByTypes", "coExistsWith", "hasValueIn", "hasValueWithClass",
                                      "nonRecursive",  "reifiableBy",  "rootClass",  "singleLine",
                                      "stem",          "subSetOf",     "symmetric",  "uniqueValueForClass",
                                      "uriStart"};
  for (size_t i = 0; i < COUNT_OF(names) && span_starts_with(iri, span_of(start)); ++i) {
    if (strcmp(iri.bytes + strlen(start), names[i]) == 0) return true;
  }
  return false;
}

static shacl_status lint_term(compiler *compiler, term id, triple where) {
  const bool is_class = where.object == id;
  const span iri = term_text(compiler->terms, id);
  if (is_dash_constraint(iri) && id_map_get(&compiler->users, id) == NOT_FOUND) {
    return diagnose_graph(compiler, UNKNOWN_TERM, spelled(compiler, id), where,
                          "%s is not checked, as DASH is not among the shapes; import "
                          "<http://datashapes.org/dash> or add `-s builtin:dash`",
                          spelled(compiler, id));
  }
  if (!span_starts_with(iri, span_of(SH_NS))) {
    const char *mistaken = mistaken_namespace(iri);
    if (!mistaken) return SHACL_OK;
    return diagnose_graph(compiler, UNKNOWN_TERM, mistaken, where,
                          "terms in <%s> are ignored: SHACL's namespace is <" SH_NS ">", mistaken);
  }
  const span name = {iri.bytes + strlen(SH_NS), iri.length - strlen(SH_NS)};
  const bool is_declared = id_map_get(&compiler->users, id) != NOT_FOUND || find_function(compiler, id);
  if (is_declared || is_known(compiler, name, is_class)) return SHACL_OK;
  const char *meant = nearest_name(compiler, name, is_class);
  return diagnose_graph(compiler, UNKNOWN_TERM, spelled(compiler, id), where,
                        "the %s %s is unknown, and is ignored%s%s%s", is_class ? "class" : "property",
                        spelled(compiler, id), *meant ? "; did you mean sh:" : "", meant, *meant ? "?" : "");
}

static shacl_status lint_regime(compiler *compiler, triple stated) {
  const span iri = term_text(compiler->terms, stated.object);
  TRY(expect(compiler, stated, EXPECT_IRI));
  if (is_rules_regime(compiler, stated.object) ||
      span_equals(iri, span_of("http://www.w3.org/ns/entailment/Simple")))
    return SHACL_OK;
  bool provided = false;
  TRY(graph_has(compiler->graph, stated.object, RDF_TYPE, LIBSHACL_ENTAILMENT_REGIME, &provided));
  if (provided) return SHACL_OK;
  return diagnose(
      compiler, UNSUPPORTED, stated,
      "the entailment regime %s is not supported, unless rules that provide it are among the shapes",
      spelled(compiler, stated.object));
}

shacl_status lint_unknown_terms(compiler *compiler) {
  const id_set *predicates = &compiler->graph->predicates;
  for (size_t i = 0; i < predicates->count; ++i) {
    if (table_size(compiler->graph->tables.items[i]) == 0) continue;
    TRY(task_tick(compiler->task));
    TRY(lint_term(compiler, predicates->items[i], (triple){.predicate = predicates->items[i]}));
  }
  id_set *classes = &compiler->members;
  id_set_clear(classes);
  TRY(add_ends(compiler, RDF_TYPE, OBJECT, classes));
  for (size_t i = 0; i < classes->count; ++i) {
    if (kind_of(compiler, classes->items[i]) != TERM_IRI) continue;
    TRY(task_tick(compiler->task));
    TRY(lint_term(compiler, classes->items[i], (triple){NO_TERM, RDF_TYPE, classes->items[i]}));
  }
  const table *regimes = graph_table(compiler->graph, SH_ENTAILMENT);
  for (size_t i = 0; regimes && i < regimes->rows.count; ++i) {
    const pair row = regimes->rows.items[i];
    compiler->current = row.end[SUBJECT];
    TRY(recover(compiler, PART_GRAPH,
                lint_regime(compiler, (triple){row.end[SUBJECT], SH_ENTAILMENT, row.end[OBJECT]})));
  }
  return SHACL_OK;
}
