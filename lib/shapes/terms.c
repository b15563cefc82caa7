/* Terms of the shapes graph that would otherwise be skipped in silence. */
#include "shapes/compiler.h"
#include "shapes/spelling.h"

/* SHACL's terms that the compiler has no use for, and so are not in rdf/vocabulary.def. */
static const char *const other_names[] = {
    "defaultValue",
    "group",
    "shapesGraph",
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
    "NodeKind",
    "Parameter",
    "Parameterizable",
    "PrefixDeclaration",
    "PropertyGroup",
    "ResultAnnotation",
    "Rule",
    "Severity",
    "SPARQLAskExecutable",
    "SPARQLAskValidator",
    "SPARQLConstraint",
    "SPARQLConstructExecutable",
    "SPARQLExecutable",
    "SPARQLSelectExecutable",
    "SPARQLSelectValidator",
    "SPARQLUpdateExecutable",
    "Target",
    "TargetType",
    "Validator",
};

typedef struct guess {
  span written, best;
  unsigned distance;
} guess;

/* Classes begin with a capital and properties do not. */
static void consider(guess *guess, span name, bool is_class) {
  if ((ascii_lower(name.bytes[0]) != name.bytes[0]) != is_class) return;
  const unsigned distance =
      span_equals(guess->written, name) ? 0 : 1 + spelling_distance(guess->written, name);
  if (distance < guess->distance) *guess = (struct guess){guess->written, name, distance};
}

/* Its distance is 0 for a name that SHACL has. */
static guess guess_name(const compiler *compiler, span written, bool is_class) {
  guess best = {written, .distance = 1 + TOO_DIFFERENT};
  for (term id = 1; id < VOCABULARY_END; ++id) {
    const span iri = term_text(compiler->terms, id);
    if (span_starts_with(iri, span_of(SH_NS))) consider(&best, local_name(iri), is_class);
  }
  for (size_t i = 0; i < COUNT_OF(other_names); ++i) consider(&best, span_of(other_names[i]), is_class);
  return best;
}

static bool resembles_namespace(span start) {
  static const char *const slips[] = {"https://www.w3.org/ns/shacl#", "http://www.w3.org/ns/shacl/",
                                      "https://www.w3.org/ns/shacl/", "http://w3.org/ns/shacl#",
                                      "http://www.w3.org/ns/SHACL#",  "https://www.w3.org/TR/shacl/#",
                                      "http://www.w3.org/TR/shacl/#"};
  for (size_t i = 0; i < COUNT_OF(slips); ++i) {
    if (span_equals(start, span_of(slips[i]))) return true;
  }
  return false;
}

static shacl_status review_term(compiler *compiler, term id, triple where) {
  const bool is_class = where.predicate != id;
  const span iri = term_text(compiler->terms, id);
  const span name = local_name(iri);
  const span start = {iri.bytes, iri.length - name.length};
  const span without_hash = {SH_NS, strlen(SH_NS) - 1};
  if (resembles_namespace(start) ||
      (span_starts_with(iri, without_hash) && start.length < without_hash.length)) {
    const span wrong =
        start.length < without_hash.length && span_starts_with(iri, without_hash) ? without_hash : start;
    return complain_of_graph(compiler, WARNING, where,
                             "terms in <%.*s> are ignored: SHACL's namespace is <" SH_NS ">",
                             (int)wrong.length, wrong.bytes);
  }
  if (!span_equals(start, span_of(SH_NS))) return SHACL_OK;
  if (id_map_get(&compiler->users, id) != NOT_FOUND || find_function(compiler, id)) return SHACL_OK;
  const guess found = guess_name(compiler, name, is_class);
  if (found.distance == 0) return SHACL_OK;
  return complain_of_graph(compiler, WARNING, where, "%s is not a %s of SHACL, and is ignored%s%s%s",
                           spelled(compiler, id), is_class ? "class" : "property",
                           found.best.bytes ? "; did you mean sh:" : "",
                           found.best.bytes ? found.best.bytes : "", found.best.bytes ? "?" : "");
}

static shacl_status review_regime(compiler *compiler, triple stated) {
  const span iri = term_text(compiler->terms, stated.object);
  TRY(expect(compiler, stated, EXPECT_IRI));
  if (stated.object == SH_RULES || span_equals(iri, span_of("http://www.w3.org/ns/entailment/Simple")))
    return SHACL_OK;
  bool provided = false;
  TRY(graph_has(compiler->graph, stated.object, RDF_TYPE, LIBSHACL_ENTAILMENT_REGIME, &provided));
  if (provided) return SHACL_OK;
  return complain(
      compiler, UNSUPPORTED, stated,
      "the entailment regime %s is not supported, unless rules that provide it are among the shapes",
      spelled(compiler, stated.object));
}

shacl_status review_terms(compiler *compiler) {
  const id_set *predicates = &compiler->graph->predicates;
  for (size_t i = 0; i < predicates->count; ++i) {
    if (table_size(compiler->graph->tables.items[i]) == 0) continue;
    TRY(task_tick(compiler->task));
    TRY(review_term(compiler, predicates->items[i], (triple){.predicate = predicates->items[i]}));
  }
  id_set *classes = &compiler->members;
  id_set_clear(classes);
  TRY(add_ends(compiler, RDF_TYPE, OBJECT, classes));
  for (size_t i = 0; i < classes->count; ++i) {
    if (kind_of(compiler, classes->items[i]) != TERM_IRI) continue;
    TRY(task_tick(compiler->task));
    TRY(review_term(compiler, classes->items[i], (triple){NO_TERM, RDF_TYPE, classes->items[i]}));
  }
  const table *regimes = graph_table(compiler->graph, SH_ENTAILMENT);
  for (size_t i = 0; regimes && i < regimes->rows.count; ++i) {
    const pair row = regimes->rows.items[i];
    compiler->current = row.end[SUBJECT];
    TRY(recover(compiler,
                review_regime(compiler, (triple){row.end[SUBJECT], SH_ENTAILMENT, row.end[OBJECT]})));
  }
  return SHACL_OK;
}
