"""The papers' bundles are standard, documented SHACL, and work with each other and with the rest."""

from support.command import ROOT
from support.papers import BundleTest
from support.rdf import Graph, read_rdf

OURS = ("allen", "fluents", "temporal-entailment")
SH = "http://www.w3.org/ns/shacl#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"

ONE_JOB = ":S sh:targetClass :Employee ; sh:property [ sh:path :worksFor ; fl:maxAtOnce 1 ] ."
EVERYTHING = """
    :worksFor rdfs:domain :Employee . :in a owl:TransitiveProperty . :knows a owl:SymmetricProperty .
    [] fl:timeSliceOf :john ; fl:interval :i ; :worksFor [ fl:timeSliceOf :acme ] ;
        :in [ fl:timeSliceOf :office ] .
    :office :in [ fl:interval :j ; :in :building ] .
    :john :worksFor [ fl:interval :k ; :worksFor :globex ] .
    :i time:hasBeginning [ time:inXSDDateTimeStamp "2000-01-01T00:00:00Z"^^xsd:dateTimeStamp ] ;
        time:intervalOverlaps :j .
    :k time:intervalDuring :m . :q allen:first :i ; allen:second :k .
    [] te:subject :john ; te:predicate :knows ; te:object :jane ; te:begin 1 ; te:end 2 ."""


class Together(BundleTest):
    bundles = (*OURS, "time")

    def test_they_are_strictly_standard_and_give_no_warning_in_any_company(self):
        shapes = [word for name in (*self.bundles, "rdfs", "owl-rl") for word in ("-s", f"builtin:{name}")]
        self.assertIn("0 errors, 0 warnings", self.expect(0, "--strict", "--check-shapes", *shapes).stdout)

    def test_every_shape_rule_and_function_is_named_labelled_and_commented(self):
        marks = {
            f"<{SH}{name}>" for name in ("construct", "select", "ask", "rule", "sparql", "path", "parameter")
        }
        for name in (*OURS, "points"):
            graph = Graph(read_rdf(ROOT / "shapes" / f"{name}.ttl"))
            parts = {s for s, p, _ in graph.triples if p in marks}
            self.assertGreater(len(parts), 20)
            for part in parts:
                self.assertTrue(part.startswith("<urn:libshacl:"), part)
                self.assertTrue(
                    graph.objects(part, f"<{RDFS}label>") and graph.objects(part, f"<{RDFS}comment>"), part
                )

    def test_consistent_data_conforms_to_all_at_once_on_both_engines(self):
        for engine in ("native", "rasqal"):
            inferred = self.inferred(
                EVERYTHING + ":i time:intervalMeets :m .", ONE_JOB, "--strict", "--engine", engine
            )
            expected = {
                ("i", "intervalBefore", "k"),
                ("q", "possible", "intervalBefore"),
                ("john", "type", "Employee"),
            }
            self.assertLessEqual(expected, inferred)
            self.assertIn(("subject", "jane"), {triple[1:] for triple in inferred})

    def test_the_other_bundles_do_not_repeat_or_hide_a_violation(self):
        self.assertEqual(
            [focus for focus, _ in self.results(EVERYTHING + ":m time:intervalStarts :i .", ONE_JOB)],
            ["john"],
        )

    def test_the_explanation_of_two_jobs_at_once_lists_the_relations_that_make_them_overlap(self):
        self.results(EVERYTHING + ":m time:intervalStarts :i .", ONE_JOB, "--explain")
        (result,) = self.last_report["results"]
        asserted = " ".join(each["text"] for each in result["explanation"]["asserted"])
        for word in ("intervalStarts", "intervalDuring", "acme", "globex"):
            self.assertIn(word, asserted)
        self.assertNotIn("building", asserted)

    def test_a_users_shapes_and_rules_see_what_is_inferred(self):
        shapes = """:S sh:targetNode :a ; sh:property [ sh:path time:intervalBefore ; sh:hasValue :c ] ;
            sh:rule [ a sh:TripleRule ;
                sh:subject sh:this ; sh:predicate time:intervalMeets ; sh:object :b ] ."""
        self.inferred(":b time:intervalMeets :c .", shapes)
        self.assertEqual(len(self.results(":b time:intervalOverlappedBy :c .", shapes)), 1)

    def test_no_helper_reaches_the_output(self):
        self.inferred(EVERYTHING, ONE_JOB)
        public = {"possible", "timeSliceOf", "interval", "start", "end", "startsWith", "endsWith"}
        public |= {"subject", "predicate", "object", "begin"}
        ours = {
            term.partition("#")[2][:-1]
            for triple in read_rdf(self.folder / "inferred.nt")
            for term in triple[1:]
            if term.startswith("<urn:libshacl:") and "#" in term
        }
        self.assertEqual(ours - public, set())
