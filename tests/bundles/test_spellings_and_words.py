"""The temporal bundles read each spelling or say that they did not, and answer in the user's words."""

from support.papers import PREFIXES, BundleTest

TM = "@prefix tm: <urn:libshacl:time:> . "
JOBS = """:ada a :Employee ; :worksFor
    [ fl:interval [ fl:start "2000"^^xsd:gYear ; fl:end "2005"^^xsd:gYear ] ; :worksFor :acme ] ,
    [ fl:interval [ fl:start "2003"^^xsd:gYear ; fl:end "2009"^^xsd:gYear ] ; :worksFor :globex ] ."""
ONE = "[ owl:onProperty :worksFor ; owl:maxCardinality 1 ]"


class Spellings(BundleTest):
    bundles = ("time",)

    def unchecked(self, data):
        self.inferred(TM + data + ':day tm:date "2020" .')
        return " ".join(each["message"] for each in self.last_report.get("unchecked", []))

    def test_same_as_ties_a_property_or_a_class_to_those_of_time(self):
        for data in (
            ":precedes owl:sameAs time:before . :a :precedes :b . :b :precedes :a .",
            "time:ProperInterval owl:sameAs :Phase . :a a :Phase, time:Instant .",
            ':closes owl:sameAs tm:endDate . :a tm:startDate "2021" ; :closes "2020" .',
        ):
            self.assertIn("Contradiction", self.results(TM + data)[0][1], data)

    def test_a_date_as_text_may_have_a_space_and_an_offset_without_a_colon(self):
        data = TM + ':a tm:startDate "2024-06-01 10:00+0200" ; tm:endDate "2024-06-01T{}Z" .'
        self.assertEqual(self.unchecked(data.format("08:00")), "")
        self.assertIn("Contradiction", self.results(data.format("07:59"))[0][1])

    def test_a_mapping_to_a_misspelt_property_is_unchecked(self):
        for link in ("rdfs:subPropertyOf", "owl:equivalentProperty"):
            self.assertEqual(self.unchecked(f":a {link} tm:endDate . :b {link} time:hasEnd ."), "")
            for term in ("tm:enddate", "time:hasend"):
                self.assertIn(f"{term} is not a property", self.unchecked(f":closes {link} {term} ."))

    def test_a_misspelt_property_of_a_loaded_bundle_is_unchecked(self):
        self.assertEqual(self.unchecked(JOBS), "")
        self.bundles = ("fluents",)
        self.assertEqual(self.unchecked(JOBS), "")
        self.assertIn("fl:begin is not a property", self.unchecked(':a fl:begin "2020" .'))

    def test_the_date_of_a_related_entity_that_another_bundle_reads_is_unchecked(self):
        data = ':a time:before :b . :b {} "2020"^^xsd:gYear .'
        self.assertIn("time-mappings", self.unchecked(data.format("<https://schema.org/birthDate>")))
        self.assertIn("temporal-entailment", self.unchecked(data.format("te:begin")))
        self.bundles = ("time", "temporal-entailment")
        self.assertEqual(
            self.unchecked(data.format("te:subject :s ; te:predicate :p ; te:object 1 ; te:begin")), ""
        )

    def test_allen_and_fluents_refuse_a_date_of_another_form_than_its_datatype(self):
        for self.bundles in (("allen",), ("fluents",)):
            results = self.results(""":a allen:start "2024-05-02T10:00"^^xsd:dateTime .
                :b fl:end "2024-05-02"^^xsd:dateTime . :c fl:start "2024-05"^^xsd:date .
                :d time:inXSDDate "2024-02-30"^^xsd:date . :e fl:start "soon"^^xsd:date .
                :fine fl:start "2024-05:00"^^xsd:gYear ; fl:end "2025-05-05:00"^^xsd:gYearMonth .""")
            refused = [focus for focus, message in results if "not a well-formed" in message]
            self.assertEqual(refused, list("abcde"))
            self.assertNotIn("{?", str(results))

    def test_a_restriction_on_all_slices_of_an_entity_is_checked(self):
        self.bundles = ("fluents",)
        for slices in ("fl:hasTimeSlice", "[ owl:inverseOf fl:timeSliceOf ]"):
            axiom = f":Employee rdfs:subClassOf [ owl:onProperty {slices} ; owl:allValuesFrom {ONE} ] ."
            self.assertIn("2 values", self.results(JOBS + axiom)[0][1])
            self.assertFalse(self.last_report.get("unchecked"))

    def test_a_restriction_within_another_expression_is_unchecked(self):
        self.bundles = ("fluents",)
        for whole in (
            f"owl:unionOf ({ONE} :Consultant)",
            f"owl:complementOf {ONE}",
            f"owl:onProperty :spouse ; owl:allValuesFrom {ONE}",
        ):
            self.assertIn(
                "stands in a union", self.unchecked(f"{JOBS} :Employee rdfs:subClassOf [ {whole} ] .")
            )


class Words(BundleTest):
    def explained(self, bundle, data):
        return self.expect(
            1, "-s", f"builtin:{bundle}", "--explain", self.write("data.ttl", PREFIXES + data)
        ).stdout

    def test_fluents_lists_values_by_prefixed_name_and_tells_nothing_of_its_own_slices(self):
        output = self.explained("fluents", f"{JOBS} :Employee rdfs:subClassOf {ONE} .")
        self.assertRegex(output, r"values of \w*:worksFor at once, and may have 1: \w*:acme, \w*:globex")
        self.assertNotRegex(output, r"#\d+ is a slice of")

    def test_entailment_names_disjoint_classes_and_nothing_beside(self):
        fact = "[] te:subject :a ; te:predicate rdf:type ; te:object :{} ; te:begin 1 ; te:end 2 ."
        data = ":Cat owl:disjointWith :Dog ." + fact.format("Cat") + fact.format("Dog")
        output = self.explained("temporal-entailment", data)
        self.assertRegex(output, r"disjoint classes \w*:Cat and \w*:Dog")
        self.assertNotIn("rdf:Property", output)

    def test_only_the_iris_of_the_graph_in_a_phrase_are_shortened(self):
        text = "1 < 2 > <http://example.org/a> <http://example.org/absent> <"
        shapes = f""":S sh:targetNode :a ; sh:sparql [ sh:message "{{?marked}} | {{?plain}}" ; sh:select '''
            SELECT $this ("{text}"^^<urn:libshacl:Phrase> AS ?marked) ("{text}" AS ?plain) {{}}''' ] ."""
        output = self.expect(1, self.write("shapes.ttl", PREFIXES + shapes)).stdout
        self.assertRegex(output, rf"1 < 2 > \w*:a <http://example.org/absent> < \| {text}")

    def test_an_overlap_that_rests_on_a_relation_still_gets_its_hint(self):
        self.bundles = ("fluents",)
        data = """:before fl:end "2020-12-31"^^xsd:date ; time:intervalMeets :second .
            :second fl:end "2022-01-01"^^xsd:date .
            :first fl:start "2020-01-01"^^xsd:date ; fl:end "2021-01-01T00:00:00"^^xsd:dateTime .
            :ada :worksFor [ fl:interval :first ; :worksFor :acme ],
                [ fl:interval :second ; :worksFor :globex ] ."""
        shapes = ":S sh:targetNode :ada ; sh:property [ sh:path :worksFor ; fl:maxAtOnce 1 ] ."
        self.assertIn("inclusiveEnds", self.results(data, shapes)[0][1])
