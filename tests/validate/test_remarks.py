"""What shapes can add to a run without changing its verdict: libshacl:unchecked and libshacl:hint."""

from support.command import ENGINES, CommandTest

AGE = "ex:S sh:targetSubjectsOf ex:age ; sh:property [ sh:path ex:age ; sh:maxInclusive 150 ] ."
UNCHECKED = """ex:Q <urn:libshacl:unchecked> "unread-data" ;
    sh:message "{$this} has the age {?value} in dog years" ;
    sh:select "SELECT $this (ex:dogAge AS ?path) ?value { $this ex:dogAge ?value }" ."""
DATA = "ex:ann ex:age 40 .\nex:rex ex:name 'Rex' ;\n ex:dogAge 70 ."


class Unchecked(CommandTest):
    def files(self, shapes=UNCHECKED, data=DATA):
        return "-s", self.write("shapes.ttl", AGE + shapes), self.write("data.ttl", data)

    def test_a_solution_is_a_warning_with_its_kind_message_and_place(self):
        for engine in ENGINES:
            run = self.expect(0, *self.files(), "--engine", engine)
            self.assertIn("data.ttl:3: ex:rex has the age 70 in dog years", run.stderr)
            self.assertIn(
                "(1 focus node checked). Incomplete: 1 statement that was not read (ex:rex).", run.stdout
            )
        self.assertEqual([each["kind"] for each in self.report(*self.files())["unchecked"]], ["unread-data"])

    def test_require_complete_refuses_it_with_or_without_validation(self):
        self.expect(2, *self.files(), "--require-complete")
        self.expect(2, *self.files(), "--require-complete", "--rules-only")
        self.expect(0, *self.files(data="ex:ann ex:age 40 ."), "--require-complete")
        self.expect(0, *self.files(UNCHECKED + "ex:Q sh:deactivated true ."), "--require-complete")

    def test_it_sees_what_rules_infer(self):
        rule = (
            "ex:S sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:dogAge ; sh:object 7 ] ."
        )
        self.assertIn("ex:ann has the age 7 ", self.expect(0, *self.files(UNCHECKED + rule)).stderr)

    def test_a_query_lists_at_most_a_hundred(self):
        listed = self.report(*self.files(data=DATA + " ".join(f"ex:d{n} ex:dogAge 1 ." for n in range(200))))
        self.assertEqual(len(listed["unchecked"]), 100)
        self.assertIn("any more of this kind are not listed", listed["unchecked"][-1]["message"])

    def test_an_unknown_kind_or_a_missing_message_is_ill_formed(self):
        self.assertIn("is no kind", self.expect(2, *self.files(UNCHECKED.replace("unread-", "odd-"))).stderr)
        self.assertIn("needs a", self.expect(2, *self.files(UNCHECKED.replace("sh:message", "ex:p"))).stderr)


LIMIT = """ex:L sh:targetSubjectsOf ex:mass ; sh:sparql [ sh:message "Too heavy." ;
    sh:select '''SELECT $this { $this ex:mass ?mass
        OPTIONAL { ?any ex:unit ?unit } FILTER (?mass > IF(BOUND(?unit), 1000, 1)) }''' ] .
    ex:grams <urn:libshacl:hint> "In grams it would pass." ; <urn:libshacl:valueOf> ex:unit ."""
MOVED = """ex:M sh:targetClass ex:Box ; sh:sparql [ sh:select "SELECT $this { ?any ex:unit ex:grams }" ] ."""


class Hints(CommandTest):
    def messages(self, data, more=""):
        report = self.report("-s", self.write("shapes.ttl", LIMIT + more), self.write("data.ttl", data))
        return [result["messages"][0]["value"] for result in report["results"]]

    def test_only_a_result_that_the_declaration_clears_gets_the_hint(self):
        self.assertEqual(
            self.messages("ex:a ex:mass 5 . ex:b ex:mass 5000 ."),
            ["Too heavy. In grams it would pass.", "Too heavy."],
        )

    def test_there_is_no_hint_where_a_connected_node_would_fail_instead(self):
        self.assertEqual(
            self.messages("ex:a ex:mass 5 ; ex:in ex:box . ex:box a ex:Box . ex:b ex:mass 6 .", MOVED),
            ["Too heavy.", "Too heavy. In grams it would pass."],
        )

    def test_its_query_is_told_the_component_of_each_result(self):
        ask = "ex:grams sh:ask \"ASK { FILTER CONTAINS(STR($component), 'MinCount') }\" ."
        named = "ex:N sh:targetNode ex:a ; sh:path ex:name ; sh:minCount 1 ."
        self.assertEqual(self.messages("ex:a ex:mass 5 .", ask), ["Too heavy."])
        self.assertIn("Too heavy. In grams it would pass.", self.messages("ex:a ex:mass 5 .", ask + named))

    def test_it_is_tried_only_if_its_query_holds(self):
        ask = 'ex:grams sh:ask "ASK { ?x a ex:Letter }" .'
        self.assertEqual(self.messages("ex:a ex:mass 5 .", ask), ["Too heavy."])
        self.assertEqual(
            self.messages("ex:a ex:mass 5 ; a ex:Letter .", ask), ["Too heavy. In grams it would pass."]
        )
