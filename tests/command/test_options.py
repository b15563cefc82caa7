"""What each option does. The limits, the engines, imports and stores have tests of their own."""

import json

from support import PREFIXES, parse_ntriples, read_rdf
from support.people import DATA, PEOPLE, PeopleTest, focus_names

CAT_IS_A_PERSON = (
    "<http://example.org/cat>",
    "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>",
    "<http://example.org/Person>",
)
EVERYONE = ["ann", "bob", "cat", "team"]


class Inputs(PeopleTest):
    def test_status_is_the_verdict(self):
        self.assertEqual(self.expect(0, "-s", "shapes.ttl", "good.ttl").stderr, "")
        self.assertEqual(self.expect(1, *PEOPLE).stderr, "")

    def test_data_holds_its_own_shapes_by_default(self):
        self.assertEqual(focus_names(self.report("shapes.ttl", "data.ttl")), EVERYONE)

    def test_files_are_merged(self):
        name = self.write("name.ttl", 'ex:cat ex:name "Cat" .')
        more = self.write("more.ttl", "ex:Z sh:targetNode ex:zed ; sh:class ex:Person .")
        self.assertEqual(focus_names(self.report(*PEOPLE, name, "-s", more)), ["ann", "bob", "team", "zed"])

    def test_file_named_twice_is_read_once(self):
        blank = self.write("blank.ttl", "[] a ex:Person .")
        self.assertEqual(len(self.report("-s", "shapes.ttl", blank, f"./{blank}")["results"]), 1)

    def test_dash_is_standard_input(self):
        self.assertEqual(focus_names(self.report("-s", "shapes.ttl", "-", input=PREFIXES + DATA)), EVERYONE)

    def test_ontology_is_validated_unless_it_is_background(self):
        ontology = self.write("o.ttl", "ex:Team rdfs:subClassOf ex:Person . ex:sample a ex:Person .")
        with_it, behind = (
            focus_names(self.report(*PEOPLE, flag, ontology)) for flag in ("-e", "--background")
        )
        self.assertEqual(with_it, ["ann", "bob", "cat", "sample", "team", "team"])
        self.assertEqual(behind, ["ann", "bob", "cat", "team", "team"])

    def test_background_ontology_feeds_inference(self):
        ontology = self.write("o.ttl", "ex:pet rdfs:range ex:Person .")
        self.assertIn("rex", focus_names(self.report(*PEOPLE, "--background", ontology, "-i", "rdfs")))

    def test_inference_leaves_the_bundle_out_of_data_that_holds_its_shapes(self):
        self.assertNotIn("libshacl", self.expect(0, "-i", "both", "--rules-only", "good.ttl").stdout)

    def test_each_syntax_option_applies_to_its_own_files(self):
        plain = self.write("plain.nt", "<a:s> <a:p> <a:o> .\n")
        for flag, blamed in (("-df", "data.ttl"), ("-sf", "shapes.ttl"), ("-ef", "good.ttl")):
            self.assertIn(blamed, self.refused(*PEOPLE, plain, "-e", "good.ttl", flag, "xml"))
        self.expect(1, *PEOPLE, "-e", plain, "-df", "turtle", "-sf", "auto", "-ef", "nt")

    def test_encoding_reads_latin_1(self):
        (self.folder / "old.ttl").write_bytes((PREFIXES + "ex:zo\xeb a ex:Person .").encode("latin-1"))
        self.refused("-s", "shapes.ttl", "old.ttl")
        self.assertEqual(
            focus_names(self.report("-s", "shapes.ttl", "old.ttl", "--encoding", "latin1")), ["zoë"]
        )

    def test_encoding_does_not_garble_shapes_that_are_utf_8(self):
        shape = PREFIXES + 'ex:S sh:targetObjectsOf ex:name ; sh:not [ sh:in ("Zo\xeb") ] .'
        (self.folder / "old.ttl").write_bytes((PREFIXES + 'ex:z ex:name "Zo\xeb" .').encode("latin-1"))
        for encoding in ("utf-8", "latin-1"):
            (self.folder / "names.ttl").write_bytes(shape.encode(encoding))
            self.expect(1, "-s", "names.ttl", "old.ttl", "--encoding", "latin1")


class Jobs(PeopleTest):
    def test_no_rules_skips_the_rules(self):
        self.assertEqual(focus_names(self.report(*PEOPLE, "--no-rules")), ["ann", "bob", "team"])

    def test_rules_only_writes_the_new_triples(self):
        self.assertEqual(
            parse_ntriples(self.expect(0, *PEOPLE, "--rules-only", "-f", "nt").stdout), [CAT_IS_A_PERSON]
        )

    def test_inferred_file_has_the_syntax_of_its_extension(self):
        for name, syntax in (("i.ttl", "turtle"), ("i.nt", "ntriples"), ("i.rdf", "rdfxml"), ("i", "turtle")):
            self.expect(1, *PEOPLE, "--inferred", name)
            self.assertEqual(read_rdf(self.folder / name, syntax), [CAT_IS_A_PERSON])

    def test_helpers_are_written_only_on_request(self):
        mark = (
            "-s",
            self.write("mark.ttl", "ex:Person a <urn:libshacl:Helper> ."),
            "--rules-only",
            "-f",
            "nt",
        )
        self.assertEqual(self.expect(0, *PEOPLE, *mark).stdout, "")
        self.assertEqual(
            parse_ntriples(self.expect(0, *PEOPLE, *mark, "--helpers").stdout), [CAT_IS_A_PERSON]
        )

    def test_query_sees_inferred_triples_unless_rules_are_off(self):
        query = ("--query", self.write("q.rq", "ASK { ex:cat a ex:Person }"), "-f", "json")
        self.assertTrue(json.loads(self.expect(0, *PEOPLE, *query).stdout)["boolean"])
        self.assertFalse(json.loads(self.expect(0, *PEOPLE, *query, "--no-rules").stdout)["boolean"])

    def test_query_can_call_the_functions_of_the_shapes(self):
        shapes = self.write("f.ttl", 'ex:f a sh:SPARQLFunction ; sh:select "SELECT (6 * 7 AS ?n) {}" .')
        query = ("--query", self.write("q.rq", "SELECT (ex:f() AS ?n) {}"), "-f", "csv")
        for flags in ([], ["--no-rules"]):
            self.assertEqual(
                self.expect(0, "-s", shapes, "good.ttl", *query, *flags).stdout.split(), ["n", "42"]
            )

    def test_why_has_status_1_for_a_triple_that_does_not_hold(self):
        self.assertIn("data.ttl:6", self.expect(0, *PEOPLE, "--why", "ex:cat a ex:Person").stdout)
        self.expect(1, *PEOPLE, "--why", "ex:rex a ex:Person")

    def test_explain_warns_where_the_format_has_no_place_for_it(self):
        self.assertIn("rests on", self.expect(1, *PEOPLE, "--explain").stdout)
        self.assertIn("--explain has no effect", self.expect(1, *PEOPLE, "--explain", "-f", "turtle").stderr)

    def test_strict_refuses_what_is_otherwise_accepted(self):
        bent = self.write(
            "b.ttl", 'ex:S sh:targetNode ex:a ; sh:sparql [ sh:select "SELECT $this { VALUES ?x {} }" ] .'
        )
        self.expect(0, bent)
        self.assertIn("VALUES", self.refused(bent, "--strict"))

    def test_check_shapes_has_a_status_for_clean_doubtful_and_ill_formed(self):
        slip = self.write("slip.ttl", "ex:S sh:targetNode ex:a ; sh:path ex:p ; sh:minCont 1 .")
        bad = self.write("bad.ttl", "ex:T sh:targetNode ex:a ; sh:nodeKind 3 .")
        self.assertIn("0 errors, 0 warnings", self.expect(0, "--check-shapes", "-s", "shapes.ttl").stdout)
        self.assertIn("sh:minCount", self.expect(1, "--check-shapes", slip).stdout)
        self.expect(0, "--check-shapes", "-w", slip)
        self.assertIn("1 error, 1 warning", self.expect(2, "--check-shapes", "-s", slip, "-s", bad).stdout)

    def test_metashacl_warns_once_of_each_slip_and_goes_on(self):
        slips = self.write(
            "slip.ttl", "ex:S sh:targetClass <https://example.org/Dog> ; sh:minCont 1 ; sh:class ex:A ."
        )
        run = self.expect(1, *PEOPLE, "-s", slips, "-m", self.write("dog.ttl", "ex:rex a ex:Dog ."))
        self.assertEqual(
            [run.stderr.count(words) for words in ("minCont ", "https://example.org/Dog")], [1, 1]
        )

    def test_metashacl_lists_every_error(self):
        bad = self.write(
            "bad.ttl", "ex:T sh:targetNode ex:a ; sh:nodeKind 3 . ex:U sh:targetNode ex:a ; sh:in 4 ."
        )
        self.assertEqual(self.refused("-m", "-s", bad, "good.ttl").count("error:"), 2)


class Validation(PeopleTest):
    def test_focus_takes_every_spelling_of_a_node(self):
        for node in ("ex:ann", "http://example.org/ann", "<http://example.org/ann>"):
            self.assertEqual(focus_names(self.report(*PEOPLE, "--focus", node)), ["ann"])

    def test_focus_takes_lists_and_repeats(self):
        report = self.report(*PEOPLE, "--focus", "ex:ann, <http://example.org/cat>", "--focus", "ex:team")
        self.assertEqual(focus_names(report), ["ann", "cat", "team"])

    def test_focus_takes_a_blank_label_and_an_iri_with_a_comma(self):
        odd = self.write("odd.ttl", "_:x a ex:Person . _:y a ex:Person . <urn:a,b> a ex:Person .")
        report = self.report("-s", "shapes.ttl", odd, "--focus", "<urn:a,b>,_:x")
        self.assertEqual(sorted(focus_names(report)), ["urn:a,b", "x"])

    def test_shape_keeps_its_targets_unless_there_is_a_focus(self):
        self.assertEqual(focus_names(self.report(*PEOPLE, "--shape", "ex:TeamShape")), ["team"])
        self.assertEqual(
            focus_names(self.report(*PEOPLE, "--shape", "ex:PetShape", "--focus", "ex:ann")), ["ann"]
        )

    def test_max_results_truncates_only_where_there_are_more(self):
        for limit, count, truncated in (("2", 2, True), ("4", 4, False), ("none", 4, False)):
            report = self.report(*PEOPLE, "--max-results", limit)
            self.assertEqual((len(report["results"]), report["truncated"]), (count, truncated))

    def test_abort_shows_a_result_that_decides_the_verdict(self):
        (result,) = self.report(*PEOPLE, "--abort", "-w")["results"]
        self.assertTrue(result["severity"].endswith("#Violation"))

    def test_allowed_severities_are_reported_but_conform(self):
        cases = (("ex:team", None, 1), ("ex:team", "--allow-infos", 0), ("ex:team", "--allow-warnings", 0),
                 ("ex:cat", "--allow-infos", 1), ("ex:cat", "-w", 0), ("ex:ann", "-w", 1))  # fmt: skip
        for node, flag, status in cases:
            self.assertIn(node, self.expect(status, *PEOPLE, "--focus", node, *filter(None, [flag])).stdout)

    def test_threads_do_not_change_a_byte(self):
        crowd = ("-s", "shapes.ttl", self.write_crowd(5000))
        self.assertEqual(*(self.expect(1, *crowd, "--threads", count).stdout for count in (1, 7)))


class Figures(PeopleTest):
    def test_stats_go_to_standard_error(self):
        run = self.expect(1, *PEOPLE, "--stats")
        self.assertEqual(run.stdout, self.expect(1, *PEOPLE).stdout)
        self.assertRegex(run.stderr, "(?s)ex:leadersArePeople.*ex:PersonShape")

    def test_plan_adds_the_rules_patterns(self):
        self.assertNotIn("?leader", self.expect(1, *PEOPLE, "--stats").stderr)
        self.assertIn("?leader", self.expect(1, *PEOPLE, "--plan").stderr)

    def test_stats_json_counts_firings(self):
        self.assertEqual(self.expect(1, *PEOPLE, "--stats-json", "stats.json").stderr, "")
        (rule,) = json.loads(self.read("stats.json"))["rules"]
        self.assertEqual((rule["name"], rule["firings"], rule["triples"]), ("ex:leadersArePeople", 1, 1))

    def test_stats_are_written_after_a_limit_too(self):
        self.expect(3, "counter.ttl", "--max-passes", "20", "--stats-json", "stats.json")
        self.assertGreaterEqual(json.loads(self.read("stats.json"))["rules"][0]["triples"], 20)


class PyShaclScripts(PeopleTest):
    def test_usual_flags_are_accepted(self):
        flags = "--shacl shapes.ttl -e good.ttl -i none -a -it -im -m -d --max-depth 9"
        flags += " -df turtle -sf turtle -f human"
        self.expect(1, *flags.split(), "-o", "out.txt", "data.ttl")
        self.assertTrue(self.read("out.txt").startswith("Validation Report\nConforms: False\nResults (4):\n"))

    def test_human_report_of_good_data_is_the_two_known_lines(self):
        run = self.expect(0, "-s", "shapes.ttl", "good.ttl", "-f", "human")
        self.assertEqual(run.stdout, "Validation Report\nConforms: True\n")

    def test_other_names_of_formats_mean_the_same(self):
        for alias, name in (("nt", "ntriples"), ("xml", "rdfxml"), ("n3", "turtle")):
            self.assertEqual(*(self.expect(1, *PEOPLE, "-f", each).stdout for each in (alias, name)))
