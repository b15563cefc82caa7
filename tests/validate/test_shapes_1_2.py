"""Targets, severities, reifiers on constraints and reports in SHACL 1.2 Core, and what the switch changes."""

from support import add_test, shaclrun
from support.shapes import ShapesTest, message_of, summarise

NEW = ("--shacl-version", "1.2")
NEEDS_P = "sh:property [ sh:path ex:p ; sh:minCount 1 ]"
MARKS = "sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:marked ; sh:object 1 ]"


class Targets(ShapesTest):
    def explanation(self, shapes, data, *options):
        return self.expect(1, "--explain", *options, *self.files(shapes, data)).stdout

    def test_a_shape_class_targets_its_instances(self):
        data = "ex:a a ex:Sub . ex:Sub rdfs:subClassOf ex:C . ex:b a ex:C ; ex:p 1 . ex:c a ex:D ."
        self.assert_results(f"ex:C a sh:ShapeClass ; {NEEDS_P} .", data, ["a MinCount"], "--strict")

    def test_a_data_graph_that_the_shapes_name_is_warned_of_unless_it_is_given(self):
        shapes = "ex:g sh:dataGraph ex:bridges . ex:S sh:targetNode ex:a ; sh:nodeKind sh:IRI ."
        self.assertRegex(self.diagnostics(shapes, ""), r"shapes.ttl:\d+: sh:dataGraph .*example.org/bridges")
        for kind in ("sh:DataGraph", "owl:Ontology"):
            self.assertEqual(self.diagnostics(shapes, f"ex:bridges a {kind} ."), "")

    def test_target_where_takes_the_nodes_that_conform(self):
        where = "sh:class ex:C ; sh:property [ sh:path ex:age ; sh:minCount 1 ; sh:minInclusive 18 ]"
        shapes = f"ex:S sh:targetWhere [ {where} ] ; {NEEDS_P} ."
        data = """ex:a a ex:C ; ex:age 18 . ex:b a ex:C ; ex:age 17 . ex:c ex:age 20 .
            ex:d a ex:C ; ex:age 20 ; ex:p 1 ."""
        self.assert_results(shapes, data, ["a MinCount"])
        self.assertIn("ex:a ex:age 18", self.explanation(shapes, data))

    def test_target_where_looks_at_subjects_and_objects_but_not_predicates(self):
        shapes = 'ex:S sh:targetWhere [ sh:pattern "x$" ] ; sh:in () .'
        self.assert_results(shapes, 'ex:ax ex:px "x", ex:b .', ["ax In ax", '"x" In "x"'])

    def test_target_where_is_not_narrowed_by_a_constraint_that_does_not_count(self):
        for where in (
            "sh:class ex:C {| sh:severity sh:Debug |}",
            "sh:property [ sh:path ex:q ; sh:minCount 1 ; sh:values 1 ]",
            "sh:property [ sh:path ex:q ; sh:minCount 0 ]",
            "sh:class ex:C {| sh:deactivated [ sh:path ex:off ] |}",
        ):
            with self.subTest(where):
                shapes = f"ex:S sh:targetWhere [ {where} ; sh:in ( ex:a ) ] ; {NEEDS_P} ."
                self.assert_results(shapes, "ex:a ex:off true .", ["a MinCount"])

    def test_rules_follow_a_where_target_as_it_grows(self):
        shapes = """ex:S sh:targetWhere [ sh:path ex:marked ; sh:hasValue 1 ] ;
            sh:rule [ a sh:TripleRule ; sh:subject [ sh:path ex:next ] ;
            sh:predicate ex:marked ; sh:object 1 ] ."""
        data = "ex:a ex:marked 1 ; ex:next ex:b . ex:b ex:next ex:c . ex:x ex:next ex:y ."
        self.assert_inferred(shapes, data, ["b marked 1", "c marked 1"])

    def test_the_data_can_name_a_shape(self):
        shapes = f"ex:S a sh:NodeShape ; {NEEDS_P} ."
        data = "ex:a sh:shape ex:S . ex:b sh:shape ex:S ; ex:p 1 . ex:c ex:q 1 ."
        self.assert_results(shapes, data, ["a MinCount"])
        self.assertIn("ex:a sh:shape ex:S", self.explanation(shapes, data))

    def test_naming_one_shape_does_not_add_to_another_with_the_same_target(self):
        shapes = "ex:S sh:targetClass ex:C ; sh:in () . ex:T sh:targetClass ex:C ; sh:hasValue 1 ."
        for named, extra in (("S", "b In b"), ("T", "b HasValue")):
            self.assert_results(
                shapes, f"ex:a a ex:C . ex:b sh:shape ex:{named} .", ["a In a", "a HasValue", extra]
            )

    def test_naming_an_unknown_shape_warns_and_an_ill_formed_one_fails(self):
        shapes = "ex:S a sh:NodeShape ; sh:minLength -1 ."
        self.assertIn("ex:Typo is a value of sh:shape", self.diagnostics(shapes, "ex:a sh:shape ex:Typo ."))
        self.assertIn("sh:minLength takes", self.diagnostics(shapes, "ex:a sh:shape ex:S .", status=2))

    def test_rules_run_for_nodes_that_name_their_shape_only_with_the_switch(self):
        shapes, data = f"ex:S a sh:NodeShape ; {MARKS} .", "ex:a sh:shape ex:S . ex:b ex:p 1 ."
        self.assert_inferred(shapes, data, ["a marked 1"], *NEW)
        self.assertIn("only with --shacl-version 1.2", self.diagnostics(shapes, data))

    def test_an_expression_in_target_node_starts_at_the_shape(self):
        shapes = f"ex:S sh:targetNode [ sh:path [ sh:inversePath ex:follows ] ] ; {NEEDS_P} ."
        data = "ex:a ex:follows ex:S . ex:b ex:follows ex:S ; ex:p 1 . ex:c ex:follows ex:T ."
        self.assert_results(shapes, data, ["a MinCount"], "--strict", *NEW)
        self.assertIn("ex:a ex:follows ex:S", self.explanation(shapes, data, *NEW))

    def test_subclasses_in_the_shapes_count_when_asked_for(self):
        shapes = f"""ex:B rdfs:subClassOf ex:C . ex:D rdfs:subClassOf ex:E .
            ex:S sh:targetClass ex:E ; {NEEDS_P} ; {MARKS} .
            ex:T sh:targetNode ex:a ; sh:class ex:E . ex:U sh:targetNode ex:A ; sh:rootClass ex:E ."""
        data = "ex:a a ex:A . ex:A rdfs:subClassOf ex:B . ex:C rdfs:subClassOf ex:D ."
        self.assert_results(shapes, data, ["a Class a", "A RootClass A"])
        self.assert_results(shapes, data, ["a MinCount"], "--subclasses-in-shapes")
        self.assert_inferred(shapes, data, ["a marked 1"], "--subclasses-in-shapes")
        self.assertIn(
            "ex:C rdfs:subClassOf ex:D",
            self.explanation(shapes, data + "ex:a a ex:C .", "--subclasses-in-shapes"),
        )


class Severities(ShapesTest):
    def outcome(self, shapes, data, *options):
        report = self.report(*options, *self.files(shapes, data))
        return report["conforms"], [summarise(result) for result in report["results"]]

    def test_debug_and_trace_are_reported_but_conform(self):
        for name in ("Debug", "Trace"):
            shapes = f"ex:S sh:targetNode ex:a ; sh:in () ; sh:severity sh:{name} ."
            text = self.expect(0, *self.files(shapes, "")).stdout
            self.assertIn(f"{name}:", text)
            self.assertIn(f"1 {name.lower()} message", text)

    def test_debug_does_not_fail_a_nested_shape(self):
        shapes = "ex:S sh:targetNode ex:a ; sh:node [ sh:in () ; sh:severity sh:Debug ] ."
        self.assertEqual(self.outcome(shapes, ""), (True, []))

    def test_debug_results_of_recursive_and_remembered_shapes_are_listed(self):
        inner = "sh:path ( ex:q ex:q ) ; sh:minCount 1 ; sh:severity sh:Debug"
        for more in ("", "; sh:node ex:S"):
            shapes = (
                f"ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:p ; sh:property [ {inner} {more} ] ] ."
            )
            self.assertEqual(self.outcome(shapes, "ex:a ex:p ex:b ."), (True, ["b MinCount"]))

    def test_a_path_too_long_to_list_keeps_severities_and_deactivation(self):
        chain = "".join(f"ex:n{i} ex:p ex:n{i + 1} ." for i in range(600)) + "ex:n0 ex:off true ."
        far = "sh:path [ sh:oneOrMorePath ex:p ]"
        for constraint, results in (
            ("sh:someValue [ sh:hasValue ex:n600 ]", []),
            ("sh:maxCount 1 {| sh:deactivated [ sh:path ex:off ] |}", []),
            ("sh:maxCount 1 {| sh:severity sh:Debug |}", ["n0 MaxCount"]),
            ("sh:property [ sh:path ex:p ; sh:minCount 1 ; sh:severity sh:Debug ]", ["n600 MinCount"]),
        ):
            with self.subTest(constraint):
                shapes = f"""ex:S sh:targetNode ex:n0 ; sh:property ex:P . ex:P {far} ; {constraint} .
                    ex:T sh:targetNode ex:n0 ; sh:node ex:S ."""
                self.assertEqual(self.outcome(shapes, chain), (True, results))

    def test_allowed_severities_apply_in_nested_shapes_only_with_the_switch(self):
        shapes = "ex:S sh:targetNode ex:a ; sh:node [ sh:in () ; sh:severity sh:Warning ] ."
        self.assertEqual(self.outcome(shapes, "", "-w"), (False, ["a Node a"]))
        self.assertEqual(self.outcome(shapes, "", "-w", *NEW), (True, []))
        self.assertEqual(self.outcome(shapes, "", "--allow-infos", *NEW), (False, ["a Node a"]))

    def test_allowing_warnings_does_not_change_what_rules_infer(self):
        rule = MARKS.replace(
            "a sh:TripleRule", "a sh:TripleRule ; sh:condition [ sh:in () ; sh:severity sh:Warning ]"
        )
        shapes = f"ex:S sh:targetNode ex:a ; {rule} ; sh:property [ sh:path ex:marked ; sh:maxCount 0 ] ."
        self.assertEqual(self.outcome(shapes, "", "-w", *NEW), (True, []))

    def test_a_misspelt_severity_still_fails(self):
        shapes = "ex:S sh:targetNode ex:a ; sh:in () ; sh:severity sh:Violaton ."
        self.assertEqual(self.outcome(shapes, "", *NEW), (False, ["a In a"]))


class Reports(ShapesTest):
    def properties(self, name, *options, shapes="", data=""):
        run = self.expect(
            0, "-f", "nt", *options, *self.files(shapes + "ex:S sh:targetNode 1 ; sh:in ( 1 ) .", data)
        )
        return [line.split()[2] for line in run.stdout.splitlines() if f"#{name}>" in line]

    def test_the_disallowed_severities_are_listed_where_they_are_not_the_default(self):
        violation, warning = (f"<http://www.w3.org/ns/shacl#{name}>" for name in ("Violation", "Warning"))
        self.assertEqual(self.properties("conformanceDisallows", *NEW), [])
        self.assertEqual(self.properties("conformanceDisallows", "-w", *NEW), [violation])
        self.assertCountEqual(
            self.properties("conformanceDisallows", "--allow-infos", *NEW), [violation, warning]
        )
        self.assertEqual(self.properties("conformanceDisallows", "-w"), [])

    def test_graphs_are_named_by_their_own_iris_or_their_files(self):
        self.assertEqual(self.properties("usedDataGraph"), [])
        self.assertEqual(self.properties("usedDataGraph", *NEW), [f"<{(self.folder / 'data.ttl').as_uri()}>"])
        self.assertEqual(
            self.properties("usedDataGraph", *NEW, data="ex:d a sh:DataGraph ."), ["<http://example.org/d>"]
        )
        named = self.properties("usedShapesGraph", *NEW, shapes="ex:s a sh:ShapesGraph .")
        self.assertEqual(named, ["<http://example.org/s>"])


class Reifiers(ShapesTest):
    def test_copies_in_two_files_are_merged_only_if_their_reifiers_agree(self):
        plain = "ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:p ; sh:minCount 1 {} ] {} ."
        off, mild = "{| sh:deactivated true |}", "{| sh:severity sh:Warning |}"
        for one, other, severities in (
            ((off, ""), ("", ""), 1),
            (("", off), ("", ""), 1),
            ((mild, ""), ("", ""), 2),
            ((mild, ""), (mild, ""), 1),
        ):
            first = self.write("first.ttl", plain.format(*one))
            self.assert_results(plain.format(*other), "", ["a MinCount"] * severities, "-s", first)

    def said(self, shapes, data="", *options):
        results = self.results(shapes, data, *options)
        return sorted((summarise(r), r["severity"].split("#")[-1], message_of(r)) for r in results)

    def test_a_reifier_overrides_the_shape_for_its_constraint_alone(self):
        shapes = """ex:S sh:targetNode ex:a ; sh:severity sh:Warning ; sh:message "shape" ;
            sh:class ex:A {| sh:severity sh:Info ;
            sh:message "own" |}, ex:B, ex:C {| sh:deactivated true |} ."""
        self.assertEqual(self.said(shapes), [("a Class a", "Info", "own"), ("a Class a", "Warning", "shape")])

    def test_any_parameter_of_a_constraint_may_have_the_reifier(self):
        shapes = """ex:S sh:targetNode ex:a ; sh:pattern "z" {| sh:message "m" |} ;
            sh:flags "i" {| sh:severity sh:Info |} ."""
        self.assertEqual(self.said(shapes), [("a Pattern a", "Info", "m")])

    def test_sparql_constraints_and_custom_components_take_reifiers(self):
        shapes = """ex:Never a sh:ConstraintComponent ; sh:parameter [ sh:path ex:never ] ;
                sh:validator [ sh:ask "ASK { FILTER (false) }" ] .
            ex:S sh:targetNode ex:a ;
            ex:never 1 {| sh:message "not {$never}" |}, 2 {| sh:deactivated true |} ;
                sh:sparql [ sh:select "SELECT $this {}" ; sh:message "q" ] {| sh:severity sh:Info |} ."""
        self.assertEqual(
            self.said(shapes), [("a Never a", "Violation", "not 1"), ("a SPARQL a", "Info", "q")]
        )

    def test_two_severities_for_one_constraint_are_refused(self):
        shapes = "ex:S sh:targetNode ex:a ; sh:in () {| sh:severity sh:Info |} {| sh:severity sh:Warning |} ."
        self.assert_refused(shapes, "more than one sh:severity")

    def test_shapes_that_share_a_list_do_not_share_its_reifier(self):
        shapes = """ex:S sh:targetNode ex:a ; sh:in ex:l {| sh:deactivated true |} .
            ex:T sh:targetNode ex:b ; sh:in ex:l .
            ex:l rdf:first 1 ; rdf:rest () ."""
        self.assert_results(shapes, "", ["b In b"])

    def test_an_expression_deactivates_for_each_focus_node_on_its_own(self):
        query = 'sh:sparql [ sh:select "SELECT $this {}" ]'
        off = "sh:deactivated [ sh:path ex:off ]"
        data = "ex:a ex:off true . ex:b ex:off false . ex:c ex:off true, false ."
        for constraint in (f"{query} ; {off}", f"{query} {{| {off} |}}"):
            with self.subTest(constraint):
                shapes = f"""ex:S sh:targetSubjectsOf ex:off ; {constraint} .
                    ex:T sh:targetSubjectsOf ex:off ; sh:not ex:S ."""
                self.assert_results(shapes, data, ["b SPARQL b", "c SPARQL c", "a Not a"])


class Conditions(ShapesTest):
    def test_a_condition_is_about_the_focus_node_even_in_a_property_shape(self):
        shapes = """ex:S sh:targetNode ex:a, ex:b ; sh:property ex:P .
            ex:T sh:targetNode ex:a, ex:b ; sh:not ex:P .
            ex:P sh:path ex:p ; sh:condition [ sh:class ex:C ] ; sh:minCount 1 ."""
        self.assert_results(shapes, "ex:a a ex:C .", ["a MinCount", "b Not b"], *NEW)

    def test_a_class_as_a_condition_brings_its_superclasses(self):
        shapes = """ex:S sh:targetNode ex:a, ex:b ; sh:condition ex:Sub ; sh:in () .
            ex:Sub a sh:ShapeClass ; rdfs:subClassOf ex:Top . ex:Top a sh:ShapeClass ; sh:hasValue ex:a ."""
        self.assert_results(shapes, "", ["a In a"], *NEW)

    def test_a_shape_whose_condition_is_broken_is_left_out_whole(self):
        shapes = f"ex:S sh:targetNode ex:a ; sh:condition [ sh:minLength -1 ] ; {NEEDS_P} ."
        self.assertIn("left out ex:S", self.diagnostics(shapes, "", "--skip-ill-formed", *NEW))


class Placeholders(ShapesTest):
    def messages(self, constraints, message, data):
        shapes = f'ex:S sh:targetNode ex:a ; sh:path ex:p ; {constraints} ; sh:message "{message}"@en .'
        return [message_of(result) for result in self.results(shapes, data, *NEW)]

    def test_the_node_the_value_the_path_and_the_shape_are_filled_in_once(self):
        message = "{$this} {?value} {$PATH} {$path} {$currentShape} {$other}"
        self.assertEqual(
            self.messages("sh:maxLength 0", message, 'ex:a ex:p "x", "{$this}" .'),
            [f"ex:a {value} ex:p ex:p ex:S {{$other}}" for value in ("x", "{$this}")],
        )

    def test_parameters_are_filled_in_by_their_names(self):
        self.assertEqual(
            self.messages("sh:minCount 2 ; sh:maxCount 3", "{$minCount}-{$maxCount}", ""), ["2-3"]
        )
        self.assertEqual(self.messages("sh:in ( 1 ex:x )", "{$in}", "ex:a ex:p 2 ."), ["(1, ex:x)"])


# Shapes, data, and what is seen without and with the switch.
DIFFERENCES = {
    "a default value": (
        """ex:S sh:targetNode ex:a, ex:b ; sh:path ex:p ; sh:defaultValue 0 ; sh:minCount 1 ;
        sh:minInclusive 1 .""",
        "ex:b ex:p 1 .",
        (False, ["a MinCount"]),
        (False, ["a MinInclusive 0"]),
    ),
    "a blank target node": (
        "ex:S sh:targetNode [ sh:path ex:p ] ; sh:nodeKind sh:Literal .",
        "ex:S ex:p ex:a .",
        (False, ["_ NodeKind _"]),
        (False, ["a NodeKind a"]),
    ),
    "a condition": (
        "ex:S sh:targetNode ex:a ; sh:condition [ sh:class ex:C ] ; sh:hasValue 1 .",
        "",
        (False, ["a HasValue"]),
        (True, []),
    ),
    "a severity of one's own": (
        "ex:S sh:targetNode ex:a ; sh:hasValue 1 ; sh:severity ex:Mine .",
        "",
        (False, ["a HasValue"]),
        (True, ["a HasValue"]),
    ),
    "a placeholder": (
        'ex:S sh:targetNode ex:a ; sh:class ex:C ; sh:message "no {$value}" .',
        "",
        (False, ["no {$value}"]),
        (False, ["no ex:a"]),
    ),
}


class Switch(ShapesTest):
    def check_difference(self, shapes, data, old, new):
        for options, expected in (((), old), (("--shacl-version", "1.0"), old), (NEW, new)):
            report = self.report(*options, *self.files(shapes, data))
            seen = [message_of(r) if "sh:message" in shapes else summarise(r) for r in report["results"]]
            self.assertEqual((report["conforms"], seen), expected)
        self.assertRegex(self.lint(shapes), "(?m)^note: .*SHACL 1.0 and 1.2 differ")
        self.assertNotIn("differ", self.lint(shapes, *NEW))

    def lint(self, shapes, *options):
        run = shaclrun("--check-shapes", *options, "-s", self.write("shapes.ttl", shapes), cwd=self.folder)
        self.assertLess(run.returncode, 2, run.stderr)
        return run.stdout + run.stderr

    def test_checking_is_silent_where_the_versions_agree(self):
        self.assertNotIn(
            "differ", self.lint(f"ex:S sh:targetWhere [ sh:class ex:C ] ; {NEEDS_P} ; sh:severity sh:Info .")
        )

    def test_checking_names_a_nested_shape_with_a_warning(self):
        self.assertIn(
            "--allow-warnings",
            self.lint("ex:S sh:targetNode 1 ; sh:not [ sh:in ( 1 ) ; sh:severity sh:Warning ] ."),
        )

    def test_a_default_value_is_explained_by_the_absence_of_others(self):
        shapes, data, *_ = DIFFERENCES["a default value"]
        self.assertIn("ex:a ex:p ?value", self.expect(1, "--explain", *NEW, *self.files(shapes, data)).stdout)


for name, case in DIFFERENCES.items():
    add_test(
        Switch, f"{name} differs only with the switch, and checking says so", Switch.check_difference, *case
    )
