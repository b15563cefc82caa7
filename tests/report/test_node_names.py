"""What people are shown in place of a generated label."""

from support.plans import LIB
from support.rules import RuleTest, constraint, rule

NAMES = constraint("Names", "sh:targetSubjectsOf ex:mark", "SELECT $this {}", 'sh:message "{$this}" ;')
NO_CLASS = "ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:p ; sh:class ex:C ] ."


class Names(RuleTest):
    def messages(self, shapes, data):
        return sorted(
            result["messages"][0]["value"] for result in self.report(*self.files(shapes, data))["results"]
        )

    def test_blank_node_goes_by_the_nearest_name(self):
        for data, expected in {
            'ex:a ex:p [ ex:mark 1 ; rdfs:label "Design" ]': ['"Design"'],
            'ex:a ex:p [ ex:mark 1 ; ex:title "T" ; ex:name "N" ]': ['"N"'],
            "ex:a ex:p _:design . _:design ex:mark 1": ["_:design"],
            "ex:a ex:p _:genid7 . _:genid7 ex:mark 1": ["the ex:p of ex:a"],
            "ex:a ex:p _:f3a9c07e1d42 . _:f3a9c07e1d42 ex:mark 1": ["the ex:p of ex:a"],
            "ex:a ex:p [ ex:q [ ex:mark 1 ] ]": ["the ex:q of the ex:p of ex:a"],
            '[ rdfs:label "Plan" ; ex:p [ ex:mark 1 ] ]': ['the ex:p of "Plan"'],
            "ex:a ex:p [ ex:mark 1 ], 5, [ ex:mark 2 ]": ["the 1st ex:p of ex:a", "the 3rd ex:p of ex:a"],
            "ex:a ex:p ( 1 [ ex:mark 1 ] )": ["item 2 of the ex:p of ex:a"],
            "[ a ex:Task ; ex:mark 7 ]": ["the ex:Task with ex:mark 7"],
            "_:b1 ex:mark _:b2 . _:b2 ex:p _:b1 ; ex:q ex:z": ["the ex:p of the node with ex:q ex:z"],
            "ex:a ex:p [] {| ex:mark 1 |}": ["the reifier of <<( ex:a ex:p [the ex:p of ex:a] )>>"],
            "_:b1 ex:mark _:b2 . ex:a ex:p _:b2": ["the node whose ex:mark is the ex:p of ex:a"],
            "_:b1 ex:mark _:b1": ["_:b1"],
        }.items():
            with self.subTest(data):
                self.assertEqual(self.messages(NAMES, data + " ."), expected)

    def test_shapes_say_what_the_nodes_of_their_rules_are_called(self):
        shapes = (
            LIB
            + NAMES
            + 'ex:end lib:nodeName "the end of {?subject}" . ex:mark lib:nodeName "day {?object}" .'
        )
        template = "$this ex:end [ ex:mark [] ], ex:given . <urn:day:3> ex:mark 3"
        shapes += rule("r", "sh:targetNode ex:a", f"CONSTRUCT {{ {template} }} WHERE {{}}")
        self.assertEqual(
            self.messages(shapes, "ex:given ex:mark 4 ."), ["day 3", "ex:given", "the end of ex:a"]
        )

    def test_inferred_values_do_not_renumber_those_of_the_data(self):
        shapes = NAMES + rule("r", "sh:targetNode ex:a", "CONSTRUCT { $this ex:p 1 } WHERE {}")
        self.assertEqual(self.messages(shapes, "ex:a ex:p [ ex:mark 1 ] ."), ["the ex:p of ex:a"])

    def test_default_message_does_not_let_a_label_pass_for_a_literal(self):
        self.assertEqual(
            self.messages(NO_CLASS, "ex:a ex:p [] ."), ["The ex:p of ex:a is not an instance of ex:C."]
        )
        self.assertEqual(
            self.messages(NO_CLASS, 'ex:a ex:p [ rdfs:label "x\\u001b" ] .'),
            ['The node "x\\u001B" is not an instance of ex:C.'],
        )

    def test_blank_node_of_the_shapes_is_named_too(self):
        shapes = 'ex:S sh:targetNode ex:a ; sh:class [ rdfs:label "pet" ] .'
        self.assertEqual(
            self.messages(shapes, "ex:a ex:p 1 ."), ['ex:a is not an instance of the node "pet".']
        )

    def test_no_report_for_people_has_a_generated_label(self):
        files = self.files(NO_CLASS, "ex:a ex:p [ ex:q [ ex:r 1 ] ] .")
        for form in ("text", "table", "html", "sarif"):
            written = self.expect(1, *files, "--explain", "-f", form).stdout
            self.assertIn("the ex:p of ex:a", written)
            self.assertNotRegex(written, r"_:n\d")

    def test_triple_terms_and_directions_are_shown(self):
        files = self.files(NO_CLASS, 'ex:z ex:has _:b1 . ex:a ex:p <<( _:b1 ex:q "x"@ar--rtl )>> .')
        for form in ("text", "table", "html", "sarif"):
            written = self.expect(1, *files, "--explain", "-f", form).stdout
            self.assertRegex(written, r"\( \[the ex:has of ex:z\] ex:q \W+x\W+@ar--rtl \)>>")
            self.assertNotIn("_:b1", written)

    def test_middle_of_a_missing_path_is_a_variable(self):
        shapes = constraint(
            "C", "sh:targetNode ex:a", "SELECT $this { FILTER NOT EXISTS { $this ex:p/ex:q 1 } }"
        )
        text = self.expect(1, *self.files(shapes, "ex:a ex:r 1 ."), "--explain").stdout
        self.assertRegex(text, r"no such triple: \{ ex:a ex:p (\?\w+) \. \1 ex:q 1 \}")

    def test_terms_in_json_stay_terms(self):
        (result,) = self.report(*self.files(NO_CLASS, "ex:a ex:p [] ."), "--explain")["results"]
        self.assertEqual(result["value"]["type"], "bnode")
        self.assertEqual(result["explanation"]["asserted"][0]["object"], result["value"])

    def test_nodes_of_one_proof_never_share_a_name(self):
        shapes = "ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:p ; sh:maxCount 1 ] ."
        text = self.expect(1, *self.files(shapes, "ex:a ex:p " + "[], " * 40 + "[] ."), "--explain").stdout
        self.assertIn("ex:a ex:p [one ex:p of ex:a]\n", text)
        self.assertIn("ex:a ex:p [one ex:p of ex:a #2]\n", text)

    def test_long_chain_of_blank_nodes_gives_short_names(self):
        data = "ex:a ex:mark _:b0 ." + "".join(
            f"_:b{i} ex:mark _:b{i + 1} ; ex:id {i} .\n" for i in range(3000)
        )
        names = self.messages(NAMES, data)
        self.assertEqual(len(set(names)), 3001)
        self.assertLess(max(map(len, names)), 120)
