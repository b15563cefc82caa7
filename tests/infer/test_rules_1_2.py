"""SHACL 1.2 Inference Rules. Expected values are model-labelled from the draft."""

import json
from itertools import product

from support import ENGINES, shaclrun
from support.rules import QUERY_PREFIX, RuleTest, chain, rule

SWITCH = ("--shacl-version", "1.2")
DIFFER = "SHACL 1.0 and 1.2 differ here"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
THINGS = "sh:targetClass ex:Thing"


def free(name, query, extra=""):
    """A rule that no shape has."""
    return f"ex:{name} a sh:SPARQLRule ; {extra} sh:construct '''{QUERY_PREFIX}{query}''' .\n"


def copy(name, source, target, extra=""):
    return free(name, f"CONSTRUCT {{ ?s ex:{target} ?o }} WHERE {{ ?s ex:{source} ?o }}", extra)


class Rules12Test(RuleTest):
    def inferred(self, shapes, data, *arguments):
        """What both engines infer."""
        found = [self.infer(shapes, data, "--engine", engine, *arguments) for engine in ENGINES]
        self.assertEqual(*found)
        return found[0]

    def warnings(self, shapes, *arguments):
        return self.expect(0, *self.files(shapes, "ex:a a ex:Thing ."), "--rules-only", *arguments).stderr

    def refusal(self, shapes, *arguments):
        return self.expect(2, *self.files(shapes, "ex:a a ex:Thing ."), *arguments).stderr

    def problems(self, shapes, *arguments):
        run = shaclrun("--check-shapes", "-s", self.write("shapes.ttl", shapes), *arguments, cwd=self.folder)
        return run.stdout + run.stderr

    def why(self, shapes, data, triple, *arguments):
        return self.expect(0, *self.files(shapes, data), "--why", triple, *arguments).stdout

    def assert_decides(self, shapes, conforming, violating, *arguments):
        for engine in ENGINES:
            self.expect(0, *self.files(shapes, conforming), "--engine", engine, *arguments)
            self.expect(1, *self.files(shapes, violating), "--engine", engine, *arguments)


class GlobalRules(Rules12Test):
    FRIENDS = free("back", "CONSTRUCT { ?o ex:p ?this } WHERE { ?this ex:p ?o }")

    def test_a_rule_without_a_shape_runs_with_the_switch_and_this_is_a_plain_variable(self):
        self.assertEqual(self.inferred(self.FRIENDS, "ex:a ex:p ex:b .", *SWITCH), ["b p a"])

    def test_without_the_switch_it_does_not_run_and_that_is_said(self):
        self.assertEqual(self.inferred(self.FRIENDS, "ex:a ex:p ex:b ."), [])
        self.assertIn("ex:back: it never runs", self.warnings(self.FRIENDS))
        self.assertIn(DIFFER, self.problems(self.FRIENDS))
        self.assertNotIn(DIFFER, self.problems(self.FRIENDS, *SWITCH))

    def test_new_terms_make_it_run_without_the_switch(self):
        for shapes in (
            copy("r", "p", "q", "sh:layer 0 ;"),
            copy("r", "p", "q", "sh:runOnce true ;"),
            copy("r", "p", "q") + "ex:set a sh:RuleSet ; sh:hasRule ex:r .",
            copy("r", "p", "q") + "ex:graph sh:entailment sh:RulesEntailment .",
        ):
            self.assertEqual(self.infer(shapes, "ex:a ex:p ex:b ."), ["a q b"], shapes)

    def test_validation_sees_what_it_infers(self):
        shapes = self.FRIENDS + "ex:S sh:targetNode ex:b ; sh:property [ sh:path ex:p ; sh:minCount 1 ] ."
        self.assert_decides(shapes, "ex:a ex:p ex:b .", "ex:a ex:p ex:c .", *SWITCH)

    def test_it_may_recurse_count_and_use_what_pre_binding_forbids(self):
        shapes = free("t", "CONSTRUCT { ?a ex:p ?c } WHERE { ?a ex:p ?b . ?b ex:p ?c }") + free(
            "last",
            "CONSTRUCT { ?this ex:last ?b } WHERE { { SELECT ?this ?b { ?this ex:p ?b MINUS { ?b ex:p ?c } } "
            "ORDER BY ?this } VALUES ?this { ex:n0 } } LIMIT 5",
            "sh:layer 1 ;",
        )
        self.assertEqual(
            self.inferred(shapes, chain(3), "--strict", *SWITCH),
            ["n0 last n3", "n0 p n2", "n0 p n3", "n1 p n3"],
        )

    def test_it_may_call_functions_that_give_a_fresh_value_each_time(self):
        for call in ("BNODE()", "UUID()", "STRUUID()", "RAND()"):
            query = f"{{ ?s ex:p ?o FILTER NOT EXISTS {{ ?s ex:tag [] }} BIND ({call} AS ?new) }}"
            shapes = free("r", f"CONSTRUCT {{ ?s ex:tag ?new }} WHERE {query}")
            for engine in ENGINES:
                found = self.infer(shapes, "ex:a ex:p 1, 2 . ex:b ex:p 1 .", "--engine", engine, *SWITCH)
                self.assertEqual([line.split()[0] for line in found], ["a", "a", "b"], call)

    def test_a_rule_of_a_deactivated_shape_is_not_global_and_a_deactivated_one_is_quiet(self):
        shapes = self.FRIENDS + "ex:S sh:deactivated true ; sh:rule ex:back ."
        self.assertEqual(self.infer(shapes, "ex:a ex:p ex:b .", *SWITCH), [])
        self.assertEqual(self.warnings(copy("r", "p", "q", "sh:deactivated true ;")).count("never runs"), 0)

    def test_one_of_an_unknown_type_is_refused(self):
        shapes = "ex:Magic rdfs:subClassOf sh:Rule . ex:r a ex:Magic ."
        self.assertIn("the rule type ex:Magic is not supported", self.refusal(shapes, *SWITCH))

    def test_its_condition_is_said_to_go_unchecked(self):
        shapes = copy("r", "p", "q", "sh:condition [ sh:class ex:C ] ;")
        self.assertIn("its sh:condition is not checked", self.warnings(shapes, *SWITCH))

    def test_a_blank_one_is_named_in_statistics_and_explanations(self):
        shapes = self.FRIENDS.replace("ex:back", "[]")
        self.infer(shapes, "ex:a ex:p ex:b .", "--stats-json", "stats.json", *SWITCH)
        (counted,) = json.loads(self.read("stats.json"))["rules"]
        self.assertEqual((counted["name"], counted["triples"]), ("global rule 1", 1))
        proof = self.why(shapes, "ex:a ex:p ex:b .", "ex:b ex:p ex:a", *SWITCH)
        self.assertRegex(proof, r"(?s)global rule 1.*ex:a ex:p ex:b")


class TripleRules(Rules12Test):
    def parts(self, parts):
        return f"ex:S {THINGS} ; sh:rule [ a sh:TripleRule ; {parts} ] ."

    def test_a_missing_part_is_the_focus_node(self):
        for parts, made in (
            ("sh:predicate ex:p ; sh:object ex:o", "a p o"),
            ("sh:subject ex:s ; sh:object ex:o", "s a o"),
            ("sh:subject ex:s ; sh:predicate ex:p", "s p a"),
        ):
            self.assertEqual(
                self.inferred(self.parts(parts), "ex:a a ex:Thing .", "--strict", *SWITCH), [made]
            )

    def test_without_the_switch_strict_mode_refuses_that_and_a_missing_object_is_warned_of(self):
        self.assertIn(
            "has no sh:subject", self.refusal(self.parts("sh:predicate ex:p ; sh:object 1"), "--strict")
        )
        self.assertEqual(self.warnings(self.parts("sh:predicate ex:p ; sh:object 1")), "")
        self.assertIn("has no sh:object", self.warnings(self.parts("sh:predicate ex:p")))

    def test_a_global_one_has_no_focus_node(self):
        whole = "ex:r a sh:TripleRule ; sh:subject ex:s ; sh:predicate ex:p ; sh:object ex:o ."
        self.assertEqual(self.inferred(whole, "ex:a a ex:Thing .", *SWITCH), ["s p o"])
        partial = whole.replace("sh:subject ex:s ;", "")
        self.assertEqual(self.inferred(partial, "ex:a a ex:Thing .", *SWITCH), [])
        self.assertIn("it infers nothing", self.warnings(partial, *SWITCH))


class Layers(Rules12Test):
    REACH = rule(
        "reach", "sh:targetSubjectsOf ex:p", "CONSTRUCT { ?o a ex:Seen } WHERE { $this a ex:Seen ; ex:p ?o }"
    )
    LOST = "CONSTRUCT { $this a ex:Lost } WHERE { FILTER NOT EXISTS { $this a ex:Seen } }"
    DATA = chain(3) + "ex:n0 a ex:Seen ."

    def lost(self, shapes, *arguments):
        return [line.split()[0] for line in self.inferred(shapes, self.DATA, *arguments) if "Lost" in line]

    def test_each_layer_reaches_its_fixpoint_first_whatever_the_orders(self):
        shapes = self.REACH + rule("lost", "sh:targetObjectsOf ex:p", self.LOST, -5, "sh:layer 0.5 ;")
        self.assertEqual(self.lost(shapes), [])
        self.assertEqual(self.lost(shapes, *SWITCH), [])
        self.assertEqual(self.warnings(shapes, *SWITCH), "")
        shapes += "ex:No sh:targetClass ex:Lost ; sh:in () ."
        self.assert_decides(shapes, self.DATA, self.DATA + "ex:x ex:p ex:y .", *SWITCH)

    def test_a_layer_is_not_run_again_for_what_a_later_one_adds(self):
        shapes = copy("a", "q", "r", "sh:layer -1 ;") + copy("b", "p", "q", "sh:layer 10 ;")
        shapes += copy("c", "q", "s", "sh:layer 9 ;") + copy("d", "q", "t", "sh:layer 10.0 ;")
        self.assertEqual(self.inferred(shapes, "ex:a ex:p ex:b ."), ["a q b", "a t b"])

    def test_a_negation_of_what_a_later_layer_adds_is_warned_of(self):
        shapes = self.REACH + rule("lost", "sh:targetObjectsOf ex:p", self.LOST, 5, "sh:layer -1 ;")
        self.assertEqual(self.lost(shapes), ["n1", "n2", "n3"])
        self.assertIn("sh:layer or sh:runOnce makes it run later", self.warnings(shapes))

    def test_with_the_switch_a_rule_does_not_wait_within_its_layer(self):
        shapes = self.REACH + rule("lost", "sh:targetObjectsOf ex:p", self.LOST, 1)
        self.assertEqual(self.lost(shapes), [])
        self.assertEqual(self.lost(shapes, *SWITCH), ["n2", "n3"])
        self.assertIn("give it a higher sh:layer", self.warnings(shapes, *SWITCH))
        self.assertRegex(self.problems(shapes), f"ex:lost: {DIFFER}.*does not wait")

    def test_with_the_switch_the_order_of_a_shape_does_not_count(self):
        see = rule("see", "sh:targetObjectsOf ex:p", "CONSTRUCT { $this a ex:Seen } WHERE {}", 2)
        shapes = see + rule("lost", "sh:targetObjectsOf ex:p ; sh:order 1", self.LOST, 1)
        self.assertEqual(self.lost(shapes), [])
        self.assertEqual(self.lost(shapes, *SWITCH), ["n1", "n2", "n3"])
        self.assertRegex(self.problems(shapes), f"{DIFFER}.*sh:order of a shape")

    def test_rules_that_both_versions_run_alike_get_no_note(self):
        see = rule("see", "sh:targetObjectsOf ex:p", "CONSTRUCT { $this a ex:Seen } WHERE {}")
        self.assertNotIn(DIFFER, self.problems(see + rule("lost", "sh:targetObjectsOf ex:p", self.LOST, 1)))

    def test_a_layer_must_be_one_number_on_a_rule(self):
        self.assertIn("sh:layer takes a number", self.refusal(copy("r", "p", "q", "sh:layer 'top' ;")))
        self.assertIn("sh:layer takes one value", self.refusal(copy("r", "p", "q", "sh:layer 1, 2 ;")))
        self.assertIn(
            "sh:layer has no effect on a shape", self.warnings(self.REACH + "ex:reachShape sh:layer 1 .")
        )


class RunOnce(Rules12Test):
    TAG = "CONSTRUCT { $this ex:tag [] } WHERE {}"

    def tags(self, shapes, *arguments):
        return sum(" tag " in line for line in self.inferred(shapes, "ex:a a ex:Thing .", *arguments))

    def test_it_takes_one_step_even_if_it_is_transitive(self):
        shapes = free("t", "CONSTRUCT { ?a ex:p ?c } WHERE { ?a ex:p ?b . ?b ex:p ?c }", "sh:runOnce true ;")
        self.assertEqual(self.inferred(shapes, chain(3)), ["n0 p n2", "n1 p n3"])

    def test_it_runs_before_the_other_rules_of_its_layer_and_after_earlier_run_once_rules(self):
        shapes = copy("loop", "p", "q", "sh:layer 0 ; sh:order -9 ;")
        shapes += copy("blind", "q", "x", "sh:runOnce true ; sh:order 3 ;")
        shapes += copy("first", "p", "r", "sh:runOnce true ; sh:order 1 ;")
        shapes += copy("second", "r", "s", "sh:runOnce true ; sh:order 2 ;")
        shapes += copy("beside", "r", "y", "sh:runOnce true ; sh:order 1 ;")
        self.assertEqual(self.inferred(shapes, "ex:a ex:p ex:b ."), ["a q b", "a r b", "a s b"])

    def test_it_fires_once_for_a_focus_node_of_two_shapes(self):
        shapes = (
            rule("tag", THINGS, self.TAG, extra="sh:runOnce true ;")
            + "ex:Also sh:targetNode ex:a ; sh:rule ex:tag ."
        )
        self.assertEqual(self.tags(shapes, *SWITCH), 1)
        shapes += f"ex:One {THINGS} ; sh:property [ sh:path ex:tag ; sh:maxCount 1 ] ."
        self.assert_decides(shapes, "ex:a a ex:Thing .", "ex:a a ex:Thing ; ex:tag 1 .")

    def test_equal_solutions_each_make_blank_nodes_where_the_whole_query_runs(self):
        patterns = (
            "$this ex:p []",
            "{ SELECT $this { $this ex:p ?o } }",
            "{ $this ex:p 1 } UNION { $this ex:p 2 } UNION { $this ex:p 3 }",
        )
        cases = (("sh:runOnce true ;", (), 3), ("", SWITCH, 3), ("", (), 1))
        for pattern, (extra, switch, count), engine in product(patterns, cases, ENGINES):
            query = self.TAG.replace("{}", f"{{ {pattern} FILTER NOT EXISTS {{ $this ex:tag [] }} }}")
            shapes = rule("tag", THINGS, query, extra=extra)
            shapes += "ex:Also sh:targetNode ex:a ; sh:rule ex:tag ." * (count > 1)
            found = self.infer(shapes, "ex:a a ex:Thing ; ex:p 1, 2, 3 .", "--engine", engine, *switch)
            self.assertEqual(len(found), count, (pattern, extra, switch, engine))

    def test_with_the_switch_any_other_rule_makes_blank_nodes_in_every_pass(self):
        shapes = rule("tag", THINGS, self.TAG)
        self.assertEqual(self.tags(shapes), 1)
        self.assertRegex(self.problems(shapes), f"{DIFFER}.*sh:runOnce")
        run = self.expect(3, *self.files(shapes, "ex:a a ex:Thing ."), "--max-passes", 20, *SWITCH)
        self.assertRegex(run.stderr, r"(?s)give it sh:runOnce true.*Rules still firing.*ex:tag")

    def test_a_rule_that_stops_itself_repeats_only_until_then(self):
        until_three = (
            "CONSTRUCT { $this ex:tag [] } WHERE { FILTER NOT EXISTS { $this ex:tag ?a, ?b, ?c "
            "FILTER (?a != ?b && ?b != ?c && ?a != ?c) } }"
        )
        shapes = rule("tag", THINGS, until_three)
        self.assertEqual(self.tags(shapes), 1)
        self.assertEqual(self.tags(shapes, *SWITCH), 3)


class Conditions(Rules12Test):
    SHAPES = f"""
        ex:Named a rdfs:Class, sh:NodeShape ; sh:property [ sh:path ex:name ; sh:minCount 1 ] .
        ex:Off a rdfs:Class, sh:NodeShape ; sh:deactivated true ; sh:in () .
        ex:NoClass a sh:NodeShape ; sh:in () ; rdfs:subClassOf ex:Named, ex:Sized .
        ex:Sized a rdfs:Class, sh:NodeShape ; rdfs:subClassOf ex:NoClass, ex:Off ;
          sh:property [ sh:path ex:size ; sh:minCount 1 ] .
        ex:S {THINGS} ; sh:rule [ a sh:TripleRule ; sh:condition ex:Sized ;
          sh:predicate ex:is ; sh:object ex:ok ] ."""
    DATA = """ex:a a ex:Thing ; ex:size 1 ; ex:name 1 .
        ex:b a ex:Thing ; ex:size 1 . ex:c a ex:Thing ; ex:name 1 ."""

    def test_with_the_switch_a_class_shape_brings_its_superclass_shapes(self):
        self.assertEqual(self.inferred(self.SHAPES, self.DATA, *SWITCH), ["a is ok"])
        self.assertEqual(self.inferred(self.SHAPES, self.DATA), ["a is ok", "b is ok"])
        self.assertRegex(self.problems(self.SHAPES), f"{DIFFER}.*superclasses")

    def test_a_shape_class_brings_them_without_the_switch(self):
        shapes = self.SHAPES.replace("ex:Sized a rdfs:Class, sh:NodeShape", "ex:Sized a sh:ShapeClass")
        self.assertEqual(self.inferred(shapes, self.DATA), ["a is ok"])

    def test_a_deactivated_one_brings_none(self):
        shapes = self.SHAPES + "ex:Sized sh:deactivated true ."
        self.assertEqual(self.inferred(shapes, self.DATA, *SWITCH), ["a is ok", "b is ok", "c is ok"])


class RuleSets(Rules12Test):
    SHAPES = (
        copy("one", "p", "one")
        + copy("two", "p", "two")
        + rule("three", "sh:targetSubjectsOf ex:p", "CONSTRUCT { $this ex:three ex:b } WHERE {}")
        + """ex:First a sh:RuleSet ; sh:hasRule ex:one ; sh:includesRuleSet ex:Second .
             ex:Second a sh:RuleSet ; sh:hasRule ex:two . ex:Third a sh:RuleSet ; sh:hasRule ex:three ."""
    )

    def run_by(self, regimes, more=""):
        shapes = f"{self.SHAPES} ex:graph sh:entailment {regimes} . {more}"
        return [line.split()[1] for line in self.inferred(shapes, "ex:a ex:p ex:b .")]

    def test_only_the_sets_that_entailment_names_run_with_those_that_they_include(self):
        self.assertEqual(self.run_by("ex:Second"), ["two"])
        self.assertEqual(self.run_by("ex:First"), ["one", "two"])
        self.assertEqual(self.run_by("ex:Second, ex:Third"), ["three", "two"])
        self.assertEqual(self.run_by("ex:Second", "ex:Second sh:includesRuleSet ex:First ."), ["one", "two"])

    def test_the_rules_regime_runs_them_all(self):
        self.assertEqual(self.run_by("ex:Second, sh:RulesEntailment"), ["one", "three", "two"])

    def test_the_choice_decides_the_verdict(self):
        shapes = self.SHAPES + "ex:No sh:targetSubjectsOf ex:three ; sh:in () . ex:graph sh:entailment "
        self.expect(0, *self.files(shapes + "ex:First .", "ex:a ex:p ex:b ."))
        self.expect(1, *self.files(shapes + "ex:Third .", "ex:a ex:p ex:b ."))

    def test_a_bundle_runs_whatever_set_is_named(self):
        shapes = self.SHAPES + "ex:graph sh:entailment ex:Second, <http://www.w3.org/ns/entailment/RDFS> ."
        self.assertIn("a two b", self.infer(shapes, "ex:sub rdfs:subPropertyOf ex:p . ex:a ex:sub ex:b ."))

    def test_a_set_that_is_missing_or_switched_off_is_never_passed_over_in_silence(self):
        self.assertIn(
            "ex:Gone is not supported", self.refusal(self.SHAPES + "ex:graph sh:entailment ex:Gone .")
        )
        self.assertIn(
            "nothing about the rule set ex:Gone",
            self.warnings(self.SHAPES + "ex:First sh:includesRuleSet ex:Gone ."),
        )
        files = self.files(self.SHAPES + "ex:graph sh:entailment ex:First .", "ex:a ex:p ex:b .")
        self.assertIn("rules are switched off", self.expect(0, *files, "--no-rules").stderr)

    def test_a_rule_processor_is_refused_where_its_rules_would_run(self):
        for holder in ("ex:three", "ex:Second", "ex:graph sh:entailment ex:First . ex:Second"):
            refusal = self.refusal(f"{self.SHAPES} {holder} sh:ruleProcessor 'odd' .")
            self.assertIn('the sh:ruleProcessor "odd" is not supported', refusal)
        self.assertEqual(self.run_by("ex:Second", "ex:Third sh:ruleProcessor 'odd' ."), ["two"])


class Templates(Rules12Test):
    TEMPLATES = f"""
        ex:Inverse a sh:SPARQLRuleTemplate ; rdfs:subClassOf sh:Rule ;
          sh:parameter [ sh:path ex:from ], [ sh:path ex:to ] ;
          sh:construct "CONSTRUCT {{ ?o $to ?s }} WHERE {{ ?s $from ?o }}" .
        ex:Label a sh:SPARQLRuleTemplate ; sh:parameter [ sh:path ex:suffix ; sh:optional true ] ;
          sh:construct '''{QUERY_PREFIX} CONSTRUCT {{ $this ex:label ?l }} WHERE {{
            {{ SELECT $this (CONCAT(?n, IF(BOUND($suffix), $suffix, "?")) AS ?l)
               {{ $this ex:name ?n }} }} }}''' ."""

    def test_each_instance_is_a_rule_with_its_own_values(self):
        shapes = (
            self.TEMPLATES
            + "ex:r a ex:Inverse ; ex:from ex:p ; ex:to ex:q . [] a ex:Inverse ; ex:from ex:q ; ex:to ex:r ."
        )
        self.assertEqual(self.inferred(shapes, "ex:a ex:p ex:b .", "--strict", *SWITCH), ["a r b", "b q a"])
        self.assertRegex(
            self.why(shapes, "ex:a ex:p ex:b .", "ex:a ex:r ex:b"), r"(?s)ex:b ex:q ex:a.*ex:a ex:p ex:b"
        )
        shapes += "ex:S sh:targetNode ex:b ; sh:property [ sh:path ex:q ; sh:minCount 1 ] ."
        self.assert_decides(shapes, "ex:a ex:p ex:b .", "ex:b ex:p ex:a .")

    def test_an_instance_may_be_a_shape_rule_and_leave_out_an_optional_parameter(self):
        shapes = (
            self.TEMPLATES
            + f"ex:Sub rdfs:subClassOf ex:Label . ex:S {THINGS} ; "
            + "sh:rule [ a ex:Label ], [ a ex:Sub ; ex:suffix '!' ] ."
        )
        data = "ex:a a ex:Thing ; ex:name 'A' . ex:b ex:name 'B' ."
        self.assertEqual(self.inferred(shapes, data), ['a label "A!"', 'a label "A?"'])

    def test_several_values_make_several_rules(self):
        shapes = self.TEMPLATES + "ex:r a ex:Inverse ; ex:from ex:p ; ex:to ex:q, ex:r ."
        self.assertEqual(self.inferred(shapes, "ex:a ex:p ex:b ."), ["b q a", "b r a"])

    def test_what_an_instance_writes_is_known_when_rules_are_ordered(self):
        shapes = self.TEMPLATES + "ex:r a ex:Inverse ; ex:from ex:p ; ex:to ex:q ."
        shapes += rule(
            "none", THINGS, "CONSTRUCT { $this a ex:Alone } WHERE { FILTER NOT EXISTS { $this ex:q [] } }"
        )
        self.assertIn("absence of ex:q, which ex:r can still add", self.warnings(shapes))

    def test_a_missing_parameter_or_query_is_refused(self):
        refusal = self.refusal(self.TEMPLATES + "ex:r a ex:Inverse ; ex:from ex:p .")
        self.assertIn("ex:r: it has no ex:to, which ex:Inverse requires", refusal)
        self.assertIn(
            "ex:T, has no sh:construct", self.refusal("ex:T a sh:SPARQLRuleTemplate . ex:r a ex:T .")
        )


class TemporaryTriples(Rules12Test):
    SHAPES = free(
        "scratch",
        "PREFIX sh: <http://www.w3.org/ns/shacl#> "
        "CONSTRUCT { ?a ex:far ?b {| sh:tempTriple true ; ex:note 1 {| ex:note 2 |} |} } "
        "WHERE { ?a ex:p+ ?b }",
        "sh:runOnce true ;",
    ) + free("use", "CONSTRUCT { ?a ex:end ?b } WHERE { ?a ex:far ?b . ?b a ex:End }", "sh:layer 1 ;")
    DATA = chain(2) + "ex:n2 a ex:End ."

    def test_later_layers_see_them_and_the_result_has_neither_them_nor_their_annotations(self):
        shapes = self.SHAPES + free(
            "comment",
            "CONSTRUCT { << ?a ex:far ?b >> ex:note 3 } WHERE { ?a ex:far ?b }",
            "sh:runOnce true ; sh:layer 1 ;",
        )
        self.assertEqual(self.inferred(shapes, self.DATA), ["n0 end n2", "n1 end n2"])

    def test_validation_does_not_see_them_but_an_asserted_triple_stays(self):
        shapes = self.SHAPES + "ex:No sh:targetSubjectsOf ex:far, rdf:reifies ; sh:in () ."
        self.assert_decides(shapes, self.DATA, self.DATA + "ex:n0 ex:far ex:n1 .")

    def test_only_an_inferred_mark_of_true_counts(self):
        self.assertIn(
            "n0 far n2", self.infer(self.SHAPES.replace("tempTriple true", "tempTriple false"), self.DATA)
        )
        data = "ex:a ex:p ex:b . << ex:a ex:q ex:b >> sh:tempTriple true ."
        self.assertEqual(self.infer(copy("r", "p", "q", "sh:layer 0 ;"), data), ["a q b"])

    def test_an_explanation_leads_through_them_to_the_data(self):
        for engine in ENGINES:
            proof = self.why(self.SHAPES, self.DATA, "ex:n0 ex:end ex:n2", "--engine", engine)
            self.assertRegex(proof, r"(?s)ex:n0 ex:far ex:n2.*ex:scratch.*ex:n1 ex:p ex:n2")


class ExpectedPredicates(Rules12Test):
    SIZED = f"""ex:S {THINGS} ;
        sh:property [ sh:path ex:size ; sh:values [ sh:path ex:width ] ; sh:defaultValue ex:small ] ."""
    EXPECTS = "sh:expectedPredicate ex:size ;"
    DATA = """ex:a a ex:Thing . ex:b a ex:Thing ; ex:width ex:wide .
        ex:c a ex:Thing ; ex:size ex:big . ex:d ex:width ex:wide ."""

    def test_the_layer_sees_computed_and_default_values_and_the_result_does_not_have_them(self):
        shapes = (
            self.SIZED
            + copy("r", "size", "seen", self.EXPECTS)
            + copy("next", "size", "late", "sh:layer 1 ;")
        )
        self.assertEqual(
            self.inferred(shapes, self.DATA), ["a seen small", "b seen wide", "c late big", "c seen big"]
        )
        shapes += f"ex:V {THINGS} ; sh:property [ sh:path ex:seen ; sh:in ( ex:small ) ] ."
        self.assert_decides(shapes, "ex:a a ex:Thing .", "ex:a a ex:Thing ; ex:width ex:wide .")

    def test_they_are_derived_anew_from_what_earlier_layers_inferred(self):
        shapes = (
            self.SIZED + copy("r", "size", "seen", self.EXPECTS) + copy("w", "p", "width", "sh:layer 0 ;")
        )
        shapes += copy("next", "size", "late", f"sh:layer 1 ; {self.EXPECTS}")
        self.assertEqual(
            self.inferred(shapes, "ex:a a ex:Thing ; ex:p ex:wide ."),
            ["a late wide", "a seen small", "a width wide"],
        )

    def test_one_that_a_rule_infers_too_stays(self):
        shapes = self.SIZED + free(
            "r", "CONSTRUCT { ?s ex:size ?o } WHERE { ?s ex:size ?o ; ex:width ?o }", self.EXPECTS
        )
        self.assertEqual(self.inferred(shapes, self.DATA), ["b size wide"])

    def test_the_thread_count_changes_no_byte(self):
        shapes = self.SIZED + free(
            "r", "CONSTRUCT { ?s ex:size ?o ; ex:x ?o } WHERE { ?s ex:size ?o ; ex:width ?o }", self.EXPECTS
        )
        data = "".join(f"ex:n{i} a ex:Thing {'; ex:width ex:w' * (i % 2)} .\n" for i in range(12000))
        outputs = []
        for threads in (1, 4):
            self.assertEqual(len(self.infer(shapes, data, "--threads", threads)), 12000)
            outputs.append(self.read("out.nt"))
        self.assertEqual(*outputs)

    def test_a_deactivated_shape_derives_nothing(self):
        shapes = self.SIZED.replace("sh:path ex:size ;", "sh:path ex:size ; sh:deactivated true ;")
        self.assertEqual(
            self.infer(shapes + copy("r", "size", "seen", self.EXPECTS), self.DATA), ["c seen big"]
        )

    def test_nothing_is_derived_for_a_node_for_which_an_expression_deactivates_the_shape(self):
        off = "sh:deactivated [ sh:path ex:off ] ;"
        data = """ex:a a ex:Thing . ex:b a ex:Thing ; ex:width ex:wide ; ex:off false .
            ex:c a ex:Thing ; ex:off true . ex:d a ex:Thing ; ex:width ex:wide ; ex:off true ."""
        for place in ("sh:path ex:size ;", f"{THINGS} ;"):
            shapes = self.SIZED.replace(place, place + off) + copy("r", "size", "seen", self.EXPECTS)
            self.assertEqual(self.inferred(shapes, data), ["a seen small", "b seen wide"])

    def test_an_explanation_names_the_derivation(self):
        shapes = self.SIZED + copy("r", "size", "seen", self.EXPECTS)
        self.assertRegex(
            self.why(shapes, self.DATA, "ex:b ex:seen ex:wide"), r"(?s)sh:values of.*ex:b ex:width ex:wide"
        )
        self.assertRegex(
            self.why(shapes, self.DATA, "ex:a ex:seen ex:small"), r"(?s)sh:defaultValue of.*ex:a ex:size \[\]"
        )


class SourceRules(Rules12Test):
    def test_each_inferred_triple_names_its_rule_and_no_rule_sees_that(self):
        shapes = copy("r", "p", "q", "sh:layer 0 ;") + copy("hidden", "p", "h", "sh:layer 0 ;")
        shapes += free(
            "spy", "CONSTRUCT { ?x a ex:Seen } WHERE { ?x ?p ?r FILTER isTRIPLE(?r) }", "sh:layer 1 ;"
        )
        shapes += "ex:h a <urn:libshacl:Helper> ."
        *annotation, inferred = self.inferred(shapes, "ex:a ex:p ex:b .", "--source-rules")
        self.assertEqual(inferred, "a q b")
        self.assertRegex("\n".join(annotation), r"^(_:\w+) \S+#reifies <<\( a q b \)\n\1 \S+#sourceRule r$")

    def test_the_option_needs_rules_only_so_that_validation_never_sees_them(self):
        self.assertIn("--rules-only", self.refusal(copy("r", "p", "q"), "--source-rules"))


class Bundles(Rules12Test):
    TIME = "@prefix time: <http://www.w3.org/2006/time#> . "
    IN_QUERY = "PREFIX time: <http://www.w3.org/2006/time#> "

    def test_each_gives_the_same_triples_and_no_warning_with_the_switch(self):
        data = (
            self.TIME
            + """
            ex:a time:intervalMeets ex:b . ex:b time:intervalDuring ex:c ; time:hasBeginning ex:t .
            ex:t time:inXSDDate "2020-01-01"^^xsd:date . ex:p a owl:TransitiveProperty ; rdfs:range ex:C .
            ex:C rdfs:subClassOf ex:D . ex:a ex:p ex:b . ex:b ex:p ex:c ; owl:sameAs ex:e ."""
        )
        own = copy("mine", "p", "q", "sh:layer 1 ;")
        for bundle in ("time", "time-paper", "allen", "fluents", "temporal-entailment", "owl-rl", "rdfs"):
            with self.subTest(bundle):
                arguments = (
                    *self.files(own, data),
                    "-s",
                    f"builtin:{bundle}",
                    "--rules-only",
                    "--helpers",
                    "-f",
                    "ntriples",
                )
                old, new = self.expect(0, *arguments), self.expect(0, *arguments, *SWITCH)
                self.assertEqual((old.stdout, old.stderr), (new.stdout, new.stderr))
                self.assertNotIn(DIFFER, self.problems(own, "-s", f"builtin:{bundle}"))

    def test_every_layer_and_run_once_rule_gets_their_results_and_feeds_them(self):
        shapes = rule(
            "once", THINGS, "CONSTRUCT { $this ex:p ex:b } WHERE {}", -500, "sh:runOnce true ; sh:layer -1 ;"
        )
        shapes += copy("last", "super", "q", "sh:runOnce true ; sh:layer 3 ;")
        data = "ex:a a ex:Sub . ex:Sub rdfs:subClassOf ex:Thing . "
        data += "ex:p rdfs:subPropertyOf ex:super . ex:q rdfs:range ex:End ."
        found = self.inferred(shapes, data, "-s", "builtin:rdfs", *SWITCH)
        self.assertIn(f"b {TYPE} End", found)

    def test_a_layer_above_0_follows_them(self):
        query = (
            "CONSTRUCT { ex:a a ex:Unplaced } WHERE { FILTER NOT EXISTS { ex:a time:intervalBefore ex:c } }"
        )
        shapes = free("gap", self.IN_QUERY + query, "sh:layer 1 ;")
        data = self.TIME + "ex:a time:intervalBefore ex:b . ex:b time:intervalBefore ex:c ."
        self.assertNotIn(f"a {TYPE} Unplaced", self.infer(shapes, data, "-s", "builtin:allen", *SWITCH))

    def test_a_negation_of_theirs_waits_for_a_later_layer_unless_an_earlier_one_reads_its_result(self):
        query = "CONSTRUCT { $this ex:end ex:unknown } WHERE { FILTER NOT EXISTS { $this ex:until [] } }"
        bundle = rule("open", THINGS + " ; sh:order 9", query).replace("ex:openShape", "<urn:libshacl:x#S>")
        shapes = bundle + copy("feed", "p", "until", "sh:layer 1 ;")
        data = "ex:a a ex:Thing ; ex:p ex:t . ex:b a ex:Thing ."
        self.assertEqual(self.inferred(shapes, data, *SWITCH), ["a until t", "b end unknown"])
        shapes += copy("read", "end", "seen", "sh:layer 0 ;")
        self.assertIn("b seen unknown", self.inferred(shapes, data, *SWITCH))


class RuleLanguage(Rules12Test):
    REFUSAL = "SPARQL 1.2 RL (once SHACL 1.2 Rules), which is not supported"
    PROLOGUE = "# rules\nPREFIX : <http://example.org/#> VERSION '1.2'\nIMPORTS <more>\n"

    def assert_refused(self, shapes):
        self.assertIn(
            self.REFUSAL, self.expect(2, "-s", shapes, self.write("data.ttl", "ex:a ex:p 1 .")).stderr
        )

    def test_a_file_is_refused_by_its_extension_also_in_a_folder(self):
        self.assert_refused(self.write("rules/empty.SRL", "PREFIX : <http://example.org/>"))
        self.assert_refused("rules")

    def test_a_file_is_refused_by_its_content(self):
        for body in (
            "RULE { ?a :q ?b } WHERE { ?a :p ?b }",
            "rule :name{} WHERE {}",
            "DATA{ :a :p 1 }",
            "IF { } THEN { }",
        ):
            self.assert_refused(self.write("rules.txt", self.PROLOGUE + body))

    def test_its_rdf_syntax_is_refused(self):
        self.assert_refused(self.write("rules.ttl", "[] <http://www.w3.org/ns/shacl-rules#rules> () ."))

    def test_rdf_that_starts_with_such_words_is_read(self):
        self.expect(
            0,
            self.write("data.trig", "PREFIX data: <urn:x:> PREFIX rule: <urn:y:> data: { rule:a rule:b 1 }"),
            "--rules-only",
        )
