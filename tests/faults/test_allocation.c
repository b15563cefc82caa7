/* Fails each of the library's allocations in turn. The linker sends its calls of the C allocator, and of the
 * arenas on top of that, through the wrappers here. */
#include "report/validation/page_words.h"
#include "report/validation/write.h"
#include "support/check.h"

#include <shacl/shacl.h>

#include <stdio.h>
#include <string.h>

static struct {
  size_t made, failing;
  bool all_later_fail, injected;
  long live;
  long kept; /* after the first clean run: what holds the worlds of Raptor and Rasqal for the next */
} allocations;

static bool fails(void) {
  const size_t number = allocations.made++;
  const bool fail =
      number == allocations.failing || (allocations.all_later_fail && number > allocations.failing);
  allocations.injected |= fail;
  return fail;
}

static void *counted(void *block) {
  allocations.live += block != NULL;
  return block;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker chooses these names */
#define WRAPPER(type, name, ...)                                                                             \
  type __real_##name(__VA_ARGS__);                                                                           \
  type __wrap_##name(__VA_ARGS__);                                                                           \
  type __wrap_##name(__VA_ARGS__)

WRAPPER(void *, malloc, size_t size) {
  return fails() ? NULL : counted(__real_malloc(size));
}

WRAPPER(void *, calloc, size_t count, size_t size) {
  return fails() ? NULL : counted(__real_calloc(count, size));
}

WRAPPER(void *, realloc, void *block, size_t size) {
  return fails() ? NULL : block ? __real_realloc(block, size) : counted(__real_realloc(block, size));
}

WRAPPER(void, free, void *block) {
  allocations.live -= block != NULL;
  __real_free(block);
}

WRAPPER(void *, arena_alloc, void *arena, size_t count, size_t size) {
  return fails() ? NULL : __real_arena_alloc(arena, count, size);
}

WRAPPER(void *, arena_copy, void *arena, const void *items, size_t count, size_t size) {
  return fails() ? NULL : __real_arena_copy(arena, items, count, size);
}

WRAPPER(char *, arena_text, void *arena, const char *bytes, size_t length) {
  return fails() ? NULL : __real_arena_text(arena, bytes, length);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#define PREFIXES "@prefix : <urn:x:> . @prefix sh: <http://www.w3.org/ns/shacl#> .\n"

static const char shapes_text[] = PREFIXES
    ":Rules sh:targetSubjectsOf :p ; sh:rule\n"
    "  [ a sh:SPARQLRule ; sh:construct 'CONSTRUCT { $this :p ?z } { $this :p ?y . ?y :p ?z }' ;\n"
    "    <urn:libshacl:sentence> '{$this} leads to {?y}' ; <urn:libshacl:timeline> '$this < start(?y)' ] ,\n"
    "  [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate :size ; sh:object [ :twice ([ sh:path :n ]) ] "
    ";\n"
    "    sh:condition [ sh:path :n ; sh:minCount 1 ] ] ,\n"
    "  [ a sh:SPARQLRule ; sh:order 1 ; sh:construct '''CONSTRUCT { $this :note [ :count ?c ] } {\n"
    "    { SELECT $this (COUNT(?x) AS ?c) { $this :n ?x } GROUP BY $this } FILTER NOT EXISTS { $this :q 1 } "
    "}''' ] .\n"
    ":note a <urn:libshacl:Helper> . :p <urn:libshacl:nodeName> 'the next of {?subject}' .\n"
    ":twice a sh:SPARQLFunction ; sh:parameter [ sh:path :x ] ; sh:select 'SELECT ($x * 2 AS ?r) {}' .\n"
    ":Checks sh:targetClass :C ; sh:or ([ sh:class :D ] [ sh:path [ sh:zeroOrMorePath :p ] ; sh:maxCount 1 "
    "]) ;\n"
    "  sh:property [ sh:path :size ; sh:pattern '^1' ; sh:in (1 2) ] ;\n"
    "  sh:sparql [ sh:message 'via {?y}' ; sh:select '''SELECT DISTINCT $this ?y { $this :p $this ; :p+ ?y "
    ".\n"
    "    { ?y :n ?m } UNION { ?y :q ?m } OPTIONAL { ?y :r ?r } FILTER(?m = 3.0) } ORDER BY ?y''' ] .\n";

static const char data_text[] = PREFIXES ":a a :C ; :p :b ; :n 3 . :b :p [ :p :a ; :list (1 'x'@en) ] .";

typedef struct {
  shacl_context *context;
  shacl_stats *stats;
  shacl_graph *graph, *data, *inferred;
  shacl_shapes *shapes;
  shacl_report *report;
  shacl_answer *answer;
  shacl_explanation *explanation;
  shacl_sink *sink;
  shacl_error *error;
  shacl_graph *selected;
  shacl_report *combined;
} handles;

#define STEP(call)                                                                                           \
  do {                                                                                                       \
    const shacl_status status_ = (call);                                                                     \
    if (status_ != SHACL_OK) return status_;                                                                 \
  } while (0)

static void ignore_warning(void *user, const shacl_error *warning) {
  (void)user;
  (void)warning;
}

static shacl_status prepare(handles *h, shacl_engine engine) {
  STEP(shacl_context_new(&h->context));
  STEP(shacl_context_set_engine(h->context, engine));
  shacl_context_on_warning(h->context, ignore_warning, NULL);
  STEP(shacl_stats_new(SHACL_STATS_PLANS, &h->stats));
  shacl_context_set_stats(h->context, h->stats);
  STEP(shacl_sink_new_memory(&h->sink));
  STEP(shacl_graph_new(&h->graph));
  STEP(shacl_graph_new(&h->data));
  STEP(shacl_graph_load_memory(h->graph, shapes_text, sizeof shapes_text - 1, NULL, &h->error));
  STEP(shacl_graph_load_memory(h->data, data_text, sizeof data_text - 1, NULL, &h->error));
  return shacl_shapes_compile(h->graph, &(shacl_compile_options){sizeof(shacl_compile_options), h->context},
                              &h->shapes, &h->error);
}

static shacl_status write_report(handles *h, const char *format, uint64_t flags) {
  return shacl_report_write(h->report, h->sink,
                            &(shacl_write_options){sizeof(shacl_write_options), NULL, format, flags},
                            &h->error);
}

static shacl_status validate_and_write(handles *h) {
  STEP(shacl_validate(h->shapes, h->data,
                      &(shacl_validate_options){sizeof(shacl_validate_options), h->context}, &h->report,
                      &h->error));
  STEP(write_report(h, "text", 0));
  STEP(write_report(h, "json", 0));
  STEP(write_report(h, "turtle", 0));
  STEP(shacl_report_validated_graph(h->report, &h->inferred));
  STEP(shacl_query(h->inferred, "SELECT ?s (MAX(?o) AS ?m) { ?s ?p ?o } GROUP BY ?s", 0, NULL, &h->answer,
                   &h->error));
  return shacl_answer_write(h->answer, h->sink, NULL, &h->error);
}

static shacl_status validate_and_explain(handles *h) {
  const shacl_validate_options options = {sizeof options, .flags = SHACL_VALIDATE_EXPLAIN, .max_results = 1};
  STEP(shacl_validate(h->shapes, h->data, &options, &h->report, &h->error));
  STEP(write_report(h, "text", SHACL_WRITE_EXPLANATIONS));
  STEP(shacl_report_validated_graph(h->report, &h->inferred));
  STEP(shacl_graph_explain_text(h->inferred, ":a :size 6", NULL, &h->explanation, &h->error));
  return shacl_explanation_write(h->explanation, h->sink, NULL, &h->error);
}

static const char published_shapes[] = PREFIXES
    "<> <http://www.w3.org/2002/07/owl#imports> :i1, :i2, :i3 . :Broken sh:targetNode :a ; sh:nodeKind 1 .\n"
    ":S sh:targetSubjectsOf :v ; sh:property [ sh:path :v ; sh:message 'm' ; sh:maxInclusive 1 ;\n"
    "  sh:or ([ sh:datatype <http://www.w3.org/2001/XMLSchema#byte> ] [ sh:datatype :other ]) ] ;\n"
    "  sh:sparql [ sh:select 'SELECT $this ?value { GRAPH ?g { $this :v ?value } }' ] ;\n"
    "  sh:rule [ a sh:SPARQLRule ; sh:construct 'CONSTRUCT { $this :w 1 } {}' ] ,\n"
    "    [ a sh:SPARQLRule ; sh:order 1 ; sh:construct 'CONSTRUCT { $this :v 0 } { MINUS { $this :w 1 } }' ] "
    ".\n";

static const char quads_text[] =
    PREFIXES "<> sh:shapesGraph :more . :g { [] :v '7' } :h { :T sh:targetNode :a }";

/* A zip archive with one stored entry, a.ttl, which holds "<a:a> <a:b> 1 ." */
static const char archive[] = "PK\3\4\24\0\0\0\0\0\0\0!\0\224ep\273\17\0\0\0\17\0\0\0\5\0\0\0a.tt"
                              "l<a:a> <a:b> \61 .PK\1\2\24\3\24\0\0\0\0\0\0\0!\0\224e"
                              "p\273\17\0\0\0\17\0\0\0\5\0\0\0\0\0\0\0\0\0\0\0\200\1\0\0\0\0a.ttlP"
                              "K\5\6\0\0\0\0\1\0\1\0\63\0\0\0\62\0\0\0\0\0";

static shacl_status load_published(handles *h) {
  const shacl_load_options load = {sizeof load, h->context};
  STEP(shacl_graph_new(&h->inferred));
  STEP(shacl_graph_load_memory(h->inferred, quads_text, sizeof quads_text - 1, &load, &h->error));
  STEP(shacl_graph_load_memory(h->inferred, archive, sizeof archive - 1, &load, &h->error));
  STEP(shacl_graph_add_graph(h->data, h->inferred, &load, &h->error));
  shacl_graph_free(h->graph);
  shacl_shapes_free(h->shapes);
  h->shapes = NULL;
  STEP(shacl_graph_new(&h->graph));
  STEP(shacl_graph_load_memory(h->graph, published_shapes, sizeof published_shapes - 1, &load, &h->error));
  const shacl_import_options import = {sizeof import, h->context, .given = h->data,
                                       .flags = SHACL_IMPORT_SHAPES_GRAPHS};
  STEP(shacl_graph_load_imports(h->graph, &import, &h->error));
  const shacl_compile_options compile = {sizeof compile, h->context, SHACL_COMPILE_SKIP_ILL_FORMED};
  return shacl_shapes_compile(h->graph, &compile, &h->shapes, &h->error);
}

static shacl_status validate_one_graph(handles *h) {
  shacl_context_fold_warnings(h->context, true);
  STEP(load_published(h));
  STEP(shacl_graph_select(h->data, &(shacl_term){SHACL_IRI, "urn:x:g"}, &h->selected, &h->error));
  const shacl_validate_options options = {sizeof options, h->context, SHACL_VALIDATE_TYPE_LITERALS};
  STEP(shacl_validate(h->shapes, h->selected, &options, &h->report, &h->error));
  const shacl_report_part parts[] = {{"one", h->report}, {"two", h->report}};
  STEP(shacl_report_combine(parts, 2, NULL, &h->combined, &h->error));
  const char *const formats[] = {"text", "json", "sarif", "turtle"};
  for (size_t i = 0; i < sizeof formats / sizeof *formats; ++i) {
    const shacl_write_options write = {sizeof write, .format = formats[i]};
    STEP(shacl_report_write(h->combined, h->sink, &write, &h->error));
  }
  return SHACL_OK;
}

static const char compact_shapes[] = "IMPORTS <urn:x:i> PREFIX : <urn:x:>\n"
                                     "shape :S -> :D { ^:q*/:v|:v [2..2] !:C|in=[1 'a\\n'] { :w IRI . } . }";

static const char annotated_data[] =
    PREFIXES "BASE <urn:x:> :g { :d a :D ; :v <<( <d> :v 'x\\t'@ar--rtl )>> {| :w << [] :v 1 >> |} }";

static const char annotated_query[] =
    "SELECT * { ?s ?p <<( ?a :v ?o )>> BIND (TRIPLE(?s, ?p, STRLANGDIR('x', 'ar', LANGDIR(?o))) AS ?t) }";

static shacl_status read_newer_syntaxes(handles *h) {
  const shacl_load_options compact = {sizeof compact, .format = "shaclc"};
  STEP(shacl_graph_new(&h->selected));
  STEP(shacl_graph_load_memory(h->selected, compact_shapes, sizeof compact_shapes - 1, &compact, &h->error));
  STEP(shacl_graph_load_memory(h->selected, annotated_data, sizeof annotated_data - 1, NULL, &h->error));
  shacl_term *quoted = NULL;
  const shacl_term name = {SHACL_IRI, "urn:x:v"};
  STEP(shacl_term_new_triple(&name, &name, &name, &quoted, &h->error));
  const shacl_status status = shacl_graph_add(h->selected, &name, &name, quoted, &h->error);
  shacl_term_free(quoted);
  STEP(status);
  STEP(shacl_graph_add_graph(h->data, h->selected, NULL, &h->error));
  STEP(shacl_graph_write(h->data, h->sink, NULL, &h->error));
  STEP(shacl_query(h->data, annotated_query, 0, NULL, &h->answer, &h->error));
  STEP(shacl_answer_write(h->answer, h->sink,
                          &(shacl_write_options){sizeof(shacl_write_options), .format = "csv"}, &h->error));
  shacl_shapes_free(h->shapes);
  h->shapes = NULL;
  STEP(shacl_shapes_compile(h->selected, NULL, &h->shapes, &h->error));
  STEP(shacl_validate(h->shapes, h->data, NULL, &h->report, &h->error));
  return write_report(h, "turtle", 0);
}

static const char xml_data[] =
    "<!DOCTYPE r [<!ENTITY x 'urn:x:'>]><r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' "
    "xmlns='&x;' xmlns:x='&x;' xmlns:i='http://www.w3.org/2005/11/its' xml:base='urn:x:/'><!-- a -->"
    "<C r:ID='a' x:n='3' i:dir='rtl'><p r:parseType='Triple'/></C>"
    "<C r:version='1.2' xml:lang='ar' i:dir='rtl'><r:li r:annotationNodeID='t'>a&lt;</r:li>"
    "<q r:parseType='Collection'><C r:about='b'/><C about='c' x:n='4'/></q>"
    "<q r:parseType='Triple'><C r:nodeID='n'/></q><n r:datatype='d' r:ID='s' r:annotation='t'>1</n>"
    "<q r:parseType='Literal'>a<b x:c='d'/><?e f?></q></C></r:RDF>";

static shacl_status read_and_write_rdfxml(handles *h) {
  const shacl_load_options load = {sizeof load, h->context};
  const shacl_write_options write = {sizeof write, .format = "rdfxml"};
  STEP(shacl_graph_load_memory(h->data, xml_data, sizeof xml_data - 1, &load, &h->error));
  STEP(shacl_graph_write(h->data, h->sink, &write, &h->error));
  STEP(shacl_validate(h->shapes, h->data, NULL, &h->report, &h->error));
  return write_report(h, "rdfxml", 0);
}

static const char jsonld_context[] =
    "{\"@vocab\": \"urn:x:\", \"U\": {\"@context\": {\"@vocab\": \"#\"}}, \"T\": {\"@context\": {\"p\": "
    "{\"@context\": {\"q\": {\"@container\": \"@list\"}}}}}}";

static const char jsonld_data[] =
    "{\"@graph\": [{\"@id\": \"a\", \"@type\": [\"T\", \"U\"], \"p\": {\"q\": [\"x\\n\", 1.5]}, \"n\": 1, "
    "\"n\": 2, "
    "\"@x\": 1, \"j\": {\"b\": 1, \"a\": 2}, \"r\": {\"@id\": {\"s\": {\"@value\": \"x\", \"@language\": "
    "\"ar\", "
    "\"@direction\": \"rtl\"}}}}], \"@context\": [\"x:given\", \"https://example.org/boats\", {\"@base\":"
    " \"x:/\", \"e\": \"x:e/\", \"j\": {\"@type\": \"@json\"}, \"dirLangString\": "
    "\"http://www.w3.org/1999/02/22-rdf-syntax-ns#dirLangString\"}]}";

static const char jsonld_named_late[] =
    "{\"@context\": \"x:given\", \"@graph\": [{\"p\": 1}], \"@id\": \"x:g\"}";

static char jsonld_folder[] = "/tmp/libshacl-contexts-XXXXXX";

static shacl_status read_and_write_jsonld(handles *h) {
  const shacl_load_options load = {sizeof load, h->context};
  const char missing[] = "{\"@context\": [\"https://example.org/a\", \"https://example.org/b\"]}";
  STEP(shacl_context_add_jsonld_memory(h->context, "x:given", jsonld_context, sizeof jsonld_context - 1));
  STEP(shacl_context_add_jsonld_path(h->context, jsonld_folder));
  const shacl_status refused = shacl_graph_load_memory(h->data, missing, sizeof missing - 1, &load, NULL);
  if (refused != SHACL_UNSUPPORTED) return refused == SHACL_OK ? SHACL_BAD_RDF : refused;
  STEP(shacl_graph_load_memory(h->data, jsonld_named_late, sizeof jsonld_named_late - 1, &load, &h->error));
  STEP(shacl_graph_load_memory(h->data, jsonld_data, sizeof jsonld_data - 1, &load, &h->error));
  const shacl_write_options write = {sizeof write, .format = "json-ld"};
  STEP(shacl_graph_write(h->data, h->sink, &write, &h->error));
  STEP(shacl_validate(h->shapes, h->data, NULL, &h->report, &h->error));
  return write_report(h, "json", 0);
}

static void release(const handles *h) {
  shacl_graph_free(h->selected);
  shacl_report_free(h->combined);
  shacl_graph_free(h->graph);
  shacl_graph_free(h->data);
  shacl_shapes_free(h->shapes);
  shacl_report_free(h->report);
  shacl_graph_free(h->inferred);
  shacl_answer_free(h->answer);
  shacl_explanation_free(h->explanation);
  shacl_sink_free(h->sink);
  shacl_error_free(h->error);
  shacl_stats_free(h->stats);
  shacl_context_free(h->context);
}

/* Validates a text that is both the shapes and the data. */
static shacl_status explain_text(handles *h, const char *text) {
  const shacl_validate_options options = {sizeof options, h->context, .flags = SHACL_VALIDATE_EXPLAIN};
  shacl_shapes_free(h->shapes);
  h->shapes = NULL;
  STEP(shacl_graph_new(&h->selected));
  STEP(shacl_graph_load_memory(h->selected, text, strlen(text), NULL, &h->error));
  STEP(shacl_shapes_compile(h->selected, NULL, &h->shapes, &h->error));
  STEP(shacl_validate(h->shapes, h->selected, &options, &h->report, &h->error));
  return write_report(h, "text", 0);
}

static shacl_status solve_differences(handles *h) {
  static const char text[] = PREFIXES
      "@prefix l: <urn:libshacl:> .\n"
      ":Sums sh:targetNode :all ; sh:rule [ a sh:SPARQLRule, l:DifferenceRule ; sh:construct '''CONSTRUCT {\n"
      "    ?to :in ?conflict ; :by ?excess ; :over ?isAtLeast ; :follows ?entailed } {\n"
      "  { ?from :p ?to BIND (0.5 AS ?atLeast) FILTER NOT EXISTS { ?any :read :loosely } }\n"
      "  UNION { ?to :n ?atLeast, ?atMost } UNION { ?to :p ?next BIND (true AS ?ask) }\n"
      "  UNION { ?from :p/:p ?to BIND (1 AS ?atLeast) BIND (true AS ?ask) } }''' ] .\n"
      ":Fits sh:targetSubjectsOf :in ; sh:property [ sh:path :in ; sh:maxCount 0 ] .\n"
      ":Gains sh:targetClass :C ; sh:sparql [ sh:select 'SELECT $this { ?any :read :loosely }' ] .\n"
      ":loosely l:hint 'Try that.' ; l:valueOf :read ; sh:ask 'ASK { ?a :p ?b }' .\n"
      ":Lists l:unchecked 'unread-data' ; sh:message '{$this}' ; sh:select 'SELECT $this { $this :n 9 }' .\n"
      ":a :p :b . :b :p :a . :c :p :d ; :n 1 . :d :p :e . :e :n 1 . :f :p :g ; :n 9 . :g :p :h . :z a :C .";
  return explain_text(h, text);
}

static shacl_status evaluate_expressions(handles *h) {
  static const char text[] = PREFIXES
      "@prefix x: <http://www.w3.org/ns/shacl-node-expr#> . @prefix f: <http://www.w3.org/ns/sparql#> .\n"
      ":abs a sh:ListParameterExpressionFunction ; sh:bodyExpression [ f:abs [ x:arg 0 ] ] .\n"
      ":N sh:parameter [ sh:path :all ; sh:keyParameter true ] ; sh:bodyExpression [ x:count [ x:arg :all ] "
      "] .\n"
      ":S sh:targetNode :a ; sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate :q ; sh:object\n"
      "    [ x:nodes [ x:pathValues :p ] ; x:flatMap [ f:coalesce ([ :abs [ x:pathValues :n ] ] 0) ] ] ] ;\n"
      "  sh:expression [ x:if [ sh:ask 'ASK { $this :q 0 }' ] ; x:then [ :all [ x:limit 2 ; x:nodes [\n"
      "    x:orderBy [ sh:sparqlExpr 'STR($this)' ] ; x:nodes [ x:remove (1) ; x:nodes [\n"
      "      x:concat ((1 2) [ x:instancesOf :C ] [ x:conformsToShape (1 :T) ]) ] ] ] ] ] ] .\n"
      ":T sh:in (1) . :a :p :b, :c . :b :n -1 ; a :C . :c :n 'x' .";
  return explain_text(h, text);
}

static shacl_status check_newer_components(handles *h) {
  static const char text[] = PREFIXES
      ":C a sh:ShapeClass ; sh:closed sh:ByTypes ; sh:uniqueValuesFor (:n) ; sh:property :L, :V .\n"
      ":L sh:path :l ; sh:memberShape :T ; sh:uniqueMembers true ; sh:maxListLength 1 ; sh:class (:C :D) .\n"
      ":V sh:path :n ; sh:values [ sh:path :k ] ; sh:reifierShape :T ; sh:subsetOf (:k :n) ; sh:someValue :T "
      ";\n"
      "  sh:rootClass :D {| sh:message 'm' ; sh:deactivated [ sh:path :off ] |} .\n"
      ":W sh:targetWhere [ sh:class :C ] ; sh:nodeByExpression [ sh:path :k ] . :T sh:in (1) .\n"
      ":a a :C ; :n 2 {| :by 1 |} ; :l (2 2) ; :k :T . :b a :C ; :n 2 ; sh:shape :T .";
  return explain_text(h, text);
}

/* A clique for the closures, and a chain for the rules that recur through a condition and through EXISTS. */
static shacl_status recur(handles *h) {
  char text[4096] = PREFIXES
      ":Equal sh:targetSubjectsOf :same ; sh:rule\n"
      "  [ sh:construct 'CONSTRUCT { $this :same ?z } { $this :same/:same ?z }' ] ,\n"
      "  [ sh:order 1 ; sh:construct 'CONSTRUCT { ?y :n ?n } { $this :same ?y ; :n ?n FILTER (?y != :k3) }' "
      "] .\n"
      ":Down sh:targetSubjectsOf :q ; sh:rule\n"
      "  [ sh:construct '''CONSTRUCT { $this :r ?z } { { $this :q ?z } UNION { $this :r ?y . ?y :r ?z ; a :M "
      "}\n"
      "      FILTER NOT EXISTS { ?z :no 1 } }''' ] ,\n"
      "  [ sh:construct 'CONSTRUCT { $this a :M } {}' ; sh:condition [ sh:path :q ; sh:class :M ] ] ,\n"
      "  [ sh:construct 'CONSTRUCT { $this :m 1 } { { $this :q ?y } UNION { $this :s* ?y } FILTER (:has(?y)) "
      "}' ] ,\n"
      "  [ sh:construct 'CONSTRUCT { ?x :o 1 } { ?x :q ?y FILTER EXISTS { ?y :o 1 } }' ] .\n"
      ":Up sh:target [ a sh:SPARQLTarget ; sh:select 'SELECT ?this { ?this :q/:u 1 }' ] ;\n"
      "  sh:rule [ sh:subject sh:this ; sh:predicate :u ; sh:object 1 ] . :a :u 1 .\n"
      ":has a sh:SPARQLFunction ; sh:parameter [ sh:path :x ] ; sh:ask 'ASK { $x :m 1 }' .\n"
      ":Checks sh:targetNode :e ; sh:property [ sh:path :r ; sh:maxCount 1 ] .\n"
      ":e :q :d . :d :q :c . :c :q :b . :b :q :a . :a a :M ; :m 1 ; :o 1 . :k0 :n 1 .\n";
  for (int i = 1; i < 18; ++i) {
    const size_t used = strlen(text);
    (void)snprintf(text + used, sizeof text - used, ":k0 :same :k%d . :k%d :same :k0 .\n", i, i);
  }
  const shacl_validate_options options = {sizeof options, h->context, .flags = SHACL_VALIDATE_EXPLAIN};
  const size_t failing =
      allocations.failing - allocations.made; /* other sweeps cover reading and compiling */
  const bool injects = allocations.failing != SIZE_MAX;
  allocations.failing = SIZE_MAX;
  shacl_shapes_free(h->shapes);
  h->shapes = NULL;
  STEP(shacl_graph_new(&h->selected));
  STEP(shacl_graph_load_memory(h->selected, text, strlen(text), NULL, &h->error));
  STEP(shacl_shapes_compile(h->selected, &(shacl_compile_options){sizeof(shacl_compile_options), h->context},
                            &h->shapes, &h->error));
  if (injects) allocations.failing = allocations.made + failing;
  STEP(shacl_validate(h->shapes, h->selected, &options, &h->report, &h->error));
  return write_report(h, "text", 0);
}

static shacl_status run_layers(handles *h) {
  static const char text[] =
      PREFIXES ":All a sh:RuleSet, sh:RulesGraph ; sh:hasRule :once, :back ; sh:includesRuleSet :More ;\n"
               "  sh:entailment :All ; sh:declare [ sh:prefix 'my' ; sh:namespace 'urn:my:' ] . :More "
               "sh:hasRule :last .\n"
               ":T a sh:SPARQLRuleTemplate ; sh:parameter [ sh:path :to ] ;\n"
               "  sh:construct 'CONSTRUCT { ?b $to ?a } { ?a my:t ?b FILTER NOT EXISTS { ?b :n 1 } }' .\n"
               ":back a :T ; :to :q ; sh:order 1 .\n"
               ":once a sh:SPARQLRule ; sh:runOnce true ; sh:expectedPredicate :d ; sh:construct\n"
               "  'CONSTRUCT { $this my:t ?v {| sh:tempTriple true |} ; :d :kept } { $this :d ?v }' .\n"
               ":last a sh:TripleRule ; sh:layer 1 ; sh:predicate :n ; sh:object 1 .\n"
               ":S sh:targetNode :a, :b ; sh:rule :once, :last ;\n"
               "  sh:property [ sh:path :d ; sh:values [ sh:path :p ] ; sh:defaultValue :kept ] .\n"
               "<urn:libshacl:x> sh:targetNode :a ; sh:rule [ a sh:SPARQLRule ;\n"
               "  sh:construct 'CONSTRUCT { $this :lone 1 } { FILTER NOT EXISTS { $this :n 1 } }' ] .\n"
               ":No sh:targetNode :v ; sh:property [ sh:path :q ; sh:maxCount 0 ] . :a :p :v .";
  const shacl_compile_options compiling = {sizeof compiling, h->context, .flags = SHACL_COMPILE_VERSION_1_2};
  const shacl_infer_options inferring = {sizeof inferring, h->context, SHACL_INFER_SOURCE_RULES};
  const shacl_validate_options validating = {sizeof validating, h->context, .flags = SHACL_VALIDATE_EXPLAIN};
  shacl_shapes_free(h->shapes);
  h->shapes = NULL;
  STEP(shacl_graph_new(&h->selected));
  STEP(shacl_graph_load_memory(h->selected, text, sizeof text - 1, NULL, &h->error));
  STEP(shacl_shapes_compile(h->selected, &compiling, &h->shapes, &h->error));
  STEP(shacl_infer(h->shapes, h->selected, &inferring, &h->inferred, &h->error));
  STEP(shacl_validate(h->shapes, h->selected, &validating, &h->report, &h->error));
  return write_report(h, "text", 0);
}

static shacl_status write_as_if_large(task *task, handles *h) {
  page_words words;
  page_words_init(&words, task, 1);
  for (const char *word = "abcabc"; *word; ++word) (void)page_words_key_number(&words, span_of(word));
  const shacl_status status = page_words_write(&words, h->sink);
  page_words_free(&words);
  STEP(status);
  const char *const formats[] = {"turtle", "ntriples", "rdfxml", "json-ld"};
  for (size_t i = 0; i < sizeof formats / sizeof *formats; ++i)
    STEP(report_write_pieces(task, h->report, h->sink, formats[i], 1));
  return SHACL_OK;
}

static shacl_status write_in_pieces(handles *h) {
  static const char text[] = PREFIXES ":S sh:targetNode 1, 2, 3 ; sh:in () .";
  shacl_shapes_free(h->shapes);
  h->shapes = NULL;
  STEP(shacl_graph_new(&h->selected));
  STEP(shacl_graph_load_memory(h->selected, text, sizeof text - 1, NULL, &h->error));
  STEP(shacl_shapes_compile(h->selected, NULL, &h->shapes, &h->error));
  STEP(shacl_validate(h->shapes, h->selected, NULL, &h->report, &h->error));
  task task;
  task_start(&task, NULL);
  return task_finish(&task, write_as_if_large(&task, h), &h->error);
}

/* A chain and a hub that are just large enough for the work to be shared. */
static shacl_status share_work(handles *h) {
  static const char shapes[] = PREFIXES
      ":Far sh:targetNode :c68, :c69, :c70, :c71, :c72, :c73 ; sh:path [ sh:zeroOrMorePath :to ] ;\n"
      "  sh:maxCount 73 ; sh:hasValue :c0 ; sh:not [ sh:hasValue :c0 ] ;\n"
      "  sh:sparql\n"
      "    [ sh:select 'SELECT $this ?value { $this :to+ ?value FILTER NOT EXISTS { ?value :to [] } }' ] ,\n"
      "    [ sh:select 'SELECT $this { $this :to ?next . ?next :to+ $this }' ] .\n"
      ":Member sh:targetNode :c1, :c2 ; sh:path :in ; sh:node [ sh:path [ sh:inversePath :in ] ;\n"
      "  sh:maxCount 1 ; sh:sparql [ sh:select 'SELECT $this { :c1 :in $this }' ] ] .\n"
      ":Order sh:targetNode :all ; sh:path :low ; sh:lessThan :high ;\n"
      "  sh:sparql [ sh:select 'SELECT $this { $this ?p :c3 FILTER EXISTS { $this ?q [] } }' ] .\n"
      ":all :low 9, 8, 7, 6, 5, 4, 3, 2, 1 ; :high 8, 10, 11, 12, 13, 14, 15, 16, 17 .\n";
  char text[sizeof shapes + 4000];
  size_t length = (size_t)snprintf(text, sizeof text, "%s", shapes);
  for (int i = 1; i < 74; ++i) {
    length += (size_t)snprintf(text + length, sizeof text - length,
                               ":c%d :to :c%d ; :in :hub . :all :m%d :c%d .", i, i - 1, i, i);
  }
  /* Other sweeps cover loading and compiling. */
  const size_t made = allocations.made, failing = allocations.failing;
  allocations.failing = SIZE_MAX;
  shacl_shapes_free(h->shapes);
  h->shapes = NULL;
  STEP(shacl_graph_new(&h->selected));
  STEP(shacl_graph_load_memory(h->selected, text, length, NULL, &h->error));
  STEP(shacl_shapes_compile(h->selected, NULL, &h->shapes, &h->error));
  allocations.made = made;
  allocations.failing = failing;
  shacl_context_set_threads(h->context, 1);
  const shacl_validate_options options = {sizeof options, h->context};
  STEP(shacl_validate(h->shapes, h->selected, &options, &h->report, &h->error));
  return write_report(h, "text", 0);
}

typedef struct {
  shacl_status (*work)(handles *);
  shacl_engine engine;
  bool spares_preparation; /* another sweep covers it */
  bool all_later_fail;
} sweep;

static shacl_status attempt(const sweep *sweep, size_t failing, char *output, size_t capacity) {
  handles h = {0};
  allocations.made = 0;
  allocations.injected = false;
  allocations.all_later_fail = sweep->all_later_fail;
  allocations.failing = sweep->spares_preparation ? SIZE_MAX : failing;
  shacl_status status = prepare(&h, sweep->engine);
  if (sweep->spares_preparation && failing != SIZE_MAX) allocations.failing = allocations.made + failing;
  if (status == SHACL_OK) status = sweep->work(&h);
  if (status != SHACL_OK && status != SHACL_NO_MEMORY)
    fail_msg("allocation %zu: %s", failing, shacl_error_text(h.error));
  size_t length = 0;
  if (status == SHACL_OK && shacl_sink_text(h.sink, &length)) {
    assert_that(length < capacity);
    memcpy(output, shacl_sink_text(h.sink, NULL), length + 1);
  }
  release(&h);
  if (failing == SIZE_MAX) allocations.kept = allocations.live;
  if (allocations.live > allocations.kept) fail_msg("allocation %zu leaked", failing);
  return status;
}

/* A failure may pass unnoticed only where it changes no byte of the output, as that of a cache does. */
static void run_sweep(sweep sweep) {
  static char expected[1 << 15], output[sizeof expected];
  assert_ok(attempt(&sweep, SIZE_MAX, expected, sizeof expected));
  assert_non_null(strstr(expected, "Violation"));
  size_t failing = 0;
  for (bool injected = true; injected; ++failing) {
    const shacl_status status = attempt(&sweep, failing, output, sizeof output);
    injected = allocations.injected;
    assert_true(injected || status == SHACL_OK);
    if (status == SHACL_OK && strcmp(output, expected) != 0)
      fail_msg("allocation %zu changed the output to:\n%s", failing, output);
  }
  assert_true(failing > 500);
}

static void test_run_survives_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){validate_and_write, SHACL_ENGINE_NATIVE});
}

static void test_run_survives_memory_that_stays_exhausted(void **state) {
  (void)state;
  run_sweep((sweep){validate_and_write, SHACL_ENGINE_NATIVE, .all_later_fail = true});
}

static void test_rasqal_engine_survives_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){validate_and_write, SHACL_ENGINE_RASQAL, .spares_preparation = true});
}

static void test_explaining_survives_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){validate_and_explain, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_archives_graphs_and_combined_reports_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){validate_one_graph, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_compact_syntax_and_triple_terms_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){read_newer_syntaxes, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_rdfxml_survives_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){read_and_write_rdfxml, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_jsonld_survives_each_failed_allocation(void **state) {
  (void)state;
  char path[sizeof jsonld_folder + 16];
  assert_non_null(mkdtemp(jsonld_folder));
  (void)snprintf(path, sizeof path, "%s/boats.jsonld", jsonld_folder);
  FILE *file = fopen(path, "w");
  assert_that(file && fputs("{\"@context\": {\"@import\": \"x:given\"}}", file) >= 0 && fclose(file) == 0);
  run_sweep((sweep){read_and_write_jsonld, SHACL_ENGINE_NATIVE, .spares_preparation = true});
  assert_int_equal(remove(path) | remove(jsonld_folder), 0);
}

static void test_layers_and_temporary_triples_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){run_layers, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_differences_and_remarks_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){solve_differences, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_closures_and_footprints_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){recur, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_large_reports_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){write_in_pieces, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_shared_paths_and_hubs_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){share_work, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_node_expressions_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){evaluate_expressions, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_components_of_shacl_1_2_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){check_newer_components, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_run_survives_each_failed_allocation),
      cmocka_unit_test(test_run_survives_memory_that_stays_exhausted),
      cmocka_unit_test(test_rasqal_engine_survives_each_failed_allocation),
      cmocka_unit_test(test_closures_and_footprints_survive_each_failed_allocation),
      cmocka_unit_test(test_large_reports_survive_each_failed_allocation),
      cmocka_unit_test(test_rdfxml_survives_each_failed_allocation),
      cmocka_unit_test(test_jsonld_survives_each_failed_allocation),
      cmocka_unit_test(test_layers_and_temporary_triples_survive_each_failed_allocation),
      cmocka_unit_test(test_differences_and_remarks_survive_each_failed_allocation),
      cmocka_unit_test(test_shared_paths_and_hubs_survive_each_failed_allocation),
      cmocka_unit_test(test_node_expressions_survive_each_failed_allocation),
      cmocka_unit_test(test_components_of_shacl_1_2_survive_each_failed_allocation),
      cmocka_unit_test(test_explaining_survives_each_failed_allocation),
      cmocka_unit_test(test_archives_graphs_and_combined_reports_survive_each_failed_allocation),
      cmocka_unit_test(test_compact_syntax_and_triple_terms_survive_each_failed_allocation),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
