/* What SHACL 1.2 adds survives each failed allocation. */
#include "sweep.h"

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
  const shacl_infer_options inferring = {sizeof inferring, h->context, SHACL_INFER_SOURCE_RULES};
  const shacl_validate_options validating = {sizeof validating, h->context, .flags = SHACL_VALIDATE_EXPLAIN};
  STEP(compile_text(h, text, SHACL_COMPILE_VERSION_1_2));
  STEP(shacl_infer(h->shapes, h->selected, &inferring, &h->inferred, &h->error));
  STEP(shacl_validate(h->shapes, h->selected, &validating, &h->report, &h->error));
  return write_report(h, "text", 0);
}

static void test_layers_and_temporary_triples_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){run_layers, SHACL_ENGINE_NATIVE, .spares_preparation = true});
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
      cmocka_unit_test(test_layers_and_temporary_triples_survive_each_failed_allocation),
      cmocka_unit_test(test_node_expressions_survive_each_failed_allocation),
      cmocka_unit_test(test_components_of_shacl_1_2_survive_each_failed_allocation),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
