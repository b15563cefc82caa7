"""SHACL 1.2 SPARQL Extensions. Expected values are model-labelled from the draft."""

from support import ENGINES, CommandTest, shaclrun

SWITCH = ("--shacl-version", "1.2")
DIFFER = "SHACL 1.0 and 1.2 differ here"
P = "<http://example.org/p>"
GOOD, BAD = "ex:a ex:p 0 . ex:other ex:p 1 .", "ex:a ex:p 1 ."


def selecting(where, extra=""):
    return f"ex:S sh:targetNode ex:a ; sh:sparql [ {extra} sh:select '''SELECT $this {{ {where} }}''' ] .\n"


def declaring(holder, namespace="http://example.org/", prefix="my"):
    return f"{holder} ; sh:declare [ sh:prefix '{prefix}' ; sh:namespace '{namespace}'^^xsd:anyURI ] .\n"


def component(ask, parameter="limit", extra="", own=""):
    return f"""ex:C a sh:ConstraintComponent ; sh:parameter [ sh:path ex:{parameter} ] ; {own}
        sh:validator [ {extra} sh:ask '''ASK {{ {ask} }}''' ] .
        ex:S sh:targetNode ex:a ; sh:path ex:p ; ex:{parameter} 1 .\n"""


class ExtensionTest(CommandTest):
    def files(self, shapes, data):
        return "-s", self.write("shapes.ttl", shapes), self.write("data.ttl", data)

    def assert_decides(self, shapes, *arguments):
        for engine in ENGINES:
            self.expect(0, *self.files(shapes, GOOD), "--engine", engine, *arguments)
            self.expect(1, *self.files(shapes, BAD), "--engine", engine, *arguments)

    def refusal(self, shapes, *arguments):
        return self.expect(2, *self.files(shapes, GOOD), *arguments).stderr

    def problems(self, shapes, *arguments):
        run = shaclrun("--check-shapes", "-s", self.write("shapes.ttl", shapes), *arguments, cwd=self.folder)
        return run.stdout + run.stderr

    def assert_only_1_2_accepts(self, shapes, words):
        self.assert_decides(shapes, "--strict", *SWITCH)
        self.assertIn(words, self.refusal(shapes, "--strict"))
        self.assertIn(DIFFER, self.problems(shapes, "--strict"))
        self.assertNotIn(DIFFER, self.problems(shapes))


class PreBinding(ExtensionTest):
    def test_values_may_name_other_variables(self):
        self.assert_only_1_2_accepts(selecting(f"VALUES ?v {{ 1 2 }} $this {P} ?v"), "does not allow VALUES")

    def test_a_sub_query_need_not_select_this_and_still_sees_it(self):
        shapes = selecting(f"{{ SELECT ?v {{ $this {P} ?v }} }} FILTER (?v = 1)")
        self.assert_only_1_2_accepts(shapes, "requires a sub-query to return")

    def test_values_of_a_pre_bound_variable_and_minus_stay_refused(self):
        for shapes, words in (
            (selecting("VALUES (?v $this) { (1 2) }"), "VALUES to name the pre-bound $this"),
            (component("VALUES $limit { 1 }"), "VALUES to name the pre-bound $limit"),
            (component("VALUES $value { 1 }"), "VALUES to name the pre-bound $value"),
            (selecting(f"$this {P} ?v MINUS {{ $this {P} 0 }}"), "does not allow MINUS"),
            (selecting("BIND (1 AS $this)"), "AS cannot assign"),
        ):
            self.assertIn(words, self.refusal(shapes, "--strict", *SWITCH))
            self.assertNotIn(DIFFER, self.problems(shapes, "--strict"))

    def test_the_variables_that_the_draft_drops_still_work(self):
        where = f"$this {P} 1 GRAPH $shapesGraph {{ $currentShape ?any $this }}"
        self.assert_decides(selecting(where), "--strict", *SWITCH)


class Prefixes(ExtensionTest):
    QUERY = selecting("$this my:p 1")

    def test_a_query_without_prefixes_gets_those_of_any_graph(self):
        self.assert_only_1_2_accepts(self.QUERY + declaring("ex:g a sh:ShapesGraph"), "my:")
        for kind in ("owl:Ontology", "sh:DataGraph", "sh:RulesGraph"):
            self.expect(1, *self.files(self.QUERY + declaring(f"ex:g a {kind}"), BAD), "--strict", *SWITCH)

    def test_strict_mode_uses_no_other_declaration_and_none_beside_sh_prefixes(self):
        self.assertIn("my:", self.refusal(self.QUERY + declaring("ex:g a ex:Other"), "--strict", *SWITCH))
        shapes = selecting("$this my:p 1", "sh:prefixes ex:none ;") + declaring("ex:g a owl:Ontology")
        self.assertIn("my:", self.refusal(shapes, "--strict", *SWITCH))

    def test_they_come_before_the_prefixes_of_the_file_only_with_the_switch(self):
        shapes = "@prefix my: <urn:elsewhere:> . " + self.QUERY + declaring("ex:g a sh:ShapesGraph")
        self.assert_decides(shapes, *SWITCH)
        self.expect(0, *self.files(shapes, BAD))
        self.assertIn(DIFFER, self.problems(shapes))

    def test_a_shapes_graph_prevails_over_an_ontology(self):
        shapes = self.QUERY + declaring("ex:h a owl:Ontology", "urn:x:") + declaring("ex:g a sh:ShapesGraph")
        self.assert_decides(shapes, "--strict", *SWITCH)

    def test_equal_graphs_that_disagree_are_refused_but_a_bundle_does_not_count(self):
        for kind in ("sh:ShapesGraph", "owl:Ontology"):
            shapes = self.QUERY + declaring(f"ex:g a {kind}") + declaring(f"ex:h a {kind}", "urn:x:")
            self.assertIn("more than one namespace", self.refusal(shapes, "--strict", *SWITCH))
        shapes = selecting("$this rdfs:p 1") + declaring("ex:g a owl:Ontology", prefix="rdfs")
        self.expect(1, *self.files(shapes, BAD), "-s", "builtin:rdfs", "--strict", *SWITCH)

    def test_a_namespace_may_be_a_plain_string(self):
        shapes = selecting("$this my:p 1", "sh:prefixes ex:g ;") + declaring("ex:g a ex:Other")
        self.assert_only_1_2_accepts(shapes.replace("^^xsd:anyURI", ""), "takes an xsd:anyURI")


class Deactivation(ExtensionTest):
    def test_an_expression_switches_a_constraint_off_for_some_focus_nodes(self):
        shapes = selecting(f"$this {P} 1", "sh:deactivated [ sh:path ex:excused ] ;")
        self.assert_decides(shapes)
        for engine in ENGINES:
            self.expect(0, *self.files(shapes, BAD + "ex:a ex:excused true ."), "--engine", engine)
            self.expect(1, *self.files(shapes, BAD + "ex:a ex:excused false ."), "--engine", engine)


class Results(ExtensionTest):
    def result(self, shapes, *arguments):
        found = [self.report(*self.files(shapes, BAD), "--engine", each, *arguments) for each in ENGINES]
        self.assertEqual(found[0]["results"], found[1]["results"])
        return str(found[0]["results"])

    def test_the_severity_of_a_constraint_comes_before_the_shapes(self):
        shapes = selecting(f"$this {P} 1", "sh:severity sh:Warning ;") + "ex:S sh:severity sh:Info ."
        self.assert_decides(shapes, "--strict", *SWITCH)
        self.assertIn("Warning", self.result(shapes, *SWITCH))

    def test_a_message_may_have_a_direction_or_be_html(self):
        for message in ("'Not {$this}'@ar--rtl", "'<b>Not</b> {$this}'^^rdf:HTML"):
            shapes = selecting(f"$this {P} 1", f"sh:message {message} ;")
            self.assertRegex(self.result(shapes, "--strict", *SWITCH), r"Not\S* ex:a")

    def test_with_the_switch_the_message_of_a_validator_or_component_comes_before_the_shapes(self):
        of_shape = "ex:S sh:message 'Of the shape' ."
        both = component("FILTER ($value < $limit)", own="sh:message 'Of the component' ;") + of_shape
        self.assertIn("Of the shape", self.result(both))
        self.assertIn("Of the component", self.result(both, *SWITCH))
        self.assertIn(DIFFER, self.problems(both))
        all_three = both.replace("sh:ask", "sh:message 'Below {$limit}' ; sh:ask")
        self.assertIn("Below 1", self.result(all_three, *SWITCH))
        self.assertIn("Of the shape", self.result(component("FILTER ($value < $limit)") + of_shape, *SWITCH))

    def test_an_ask_validator_annotates_with_its_pre_bound_variables_or_a_default(self):
        extra = """sh:resultAnnotation [ sh:annotationProperty ex:saw ; sh:annotationVarName 'value' ],
            [ sh:annotationProperty ex:this ], [ sh:annotationProperty ex:code ; sh:annotationValue 7 ] ;"""
        shapes = component("FILTER ($value < $limit)", extra=extra)
        self.assert_decides(shapes, "--strict", *SWITCH)
        written = self.expect(1, *self.files(shapes, BAD), "-f", "turtle", *SWITCH).stdout
        for annotation in ("ex:saw 1", "ex:this ex:a", "ex:code 7"):
            self.assertIn(annotation, written)

    def test_strict_mode_refuses_a_parameter_named_like_a_result_variable(self):
        for name in ("message", "failure"):
            shapes = component(f"FILTER ($value < ${name})", name)
            self.assertIn(f"cannot be named ${name}", self.refusal(shapes, "--strict", *SWITCH))
            self.assertIn(DIFFER, self.problems(shapes, "--strict"))
            self.expect(1, *self.files(shapes, BAD), "--strict")
