"""--baseline: only results that an earlier report lacks fail the run."""

import gzip
import json
import shutil
import xml.etree.ElementTree as ET

from support import CommandTest, shaclrun

RUN = ("-s", "shapes.ttl", "data.ttl")
KNOWN = ("--baseline", "base.json")
NAME = "[ sh:path ex:name ; sh:minCount 1 ]"
AGE = "[ sh:path ex:age ; sh:maxInclusive 150 ]"


def shape(*properties):
    return f"ex:S sh:targetClass ex:P ; sh:property {' , '.join(properties)} ."


def sparql(message, pattern, selected="$this"):
    pattern = pattern.replace("ex:", "http://example.org/")
    return f'[ sh:message "{message}" ; sh:select "SELECT {selected} {{ {pattern} }}" ]'


class BaselineTest(CommandTest):
    def record(self, shapes, data):
        self.write("shapes.ttl", shapes)
        self.write("data.ttl", data)
        self.expect(1, *RUN, "-f", "json", "-o", "base.json")

    def compare(self, *arguments):
        run = self.run_any("-f", "json", *KNOWN, *(arguments or RUN))
        report = json.loads(run.stdout)
        self.assertEqual(report["baseline"]["passes"], run.returncode == 0)
        self.new = [result for result in report["results"] if result["baselineState"] == "new"]
        return tuple(report["baseline"][key] for key in ("new", "known", "fixed"))

    def run_any(self, *arguments):
        run = shaclrun(*arguments, cwd=self.folder)
        self.assertIn(run.returncode, (0, 1), run.stderr)
        return run

    def after(self, data=None, shapes=None):
        """The counts of new, known and fixed results after an edit."""
        for name, text in (("data.ttl", data), ("shapes.ttl", shapes)):
            if text is not None:
                self.write(name, text)
        return self.compare()


class Matching(BaselineTest):
    def test_lines_order_file_names_and_labels_play_no_part(self):
        self.record(shape(NAME, AGE), "ex:a a ex:P ; ex:age 200 . _:x a ex:P . [] a ex:P ; ex:age 300 .")
        self.write("s2.ttl", "\n\nex:T sh:property [ sh:path ex:z ] . " + shape(AGE, NAME))
        self.write("d2.ttl", "[] ex:z 1 . _:q ex:age 300 ; a ex:P .\n[] a ex:P .\nex:a ex:age 200 ; a ex:P .")
        self.assertEqual(self.compare("-s", "s2.ttl", "d2.ttl"), (0, 5, 0))

    def test_another_node_value_datatype_or_severity_is_new(self):
        self.record(shape(AGE), "ex:a a ex:P ; ex:age 200 .")
        for data in (
            "ex:b a ex:P ; ex:age 200 .",
            "ex:a a ex:P ; ex:age 201 .",
            "ex:a a ex:P ; ex:age '200' .",
        ):
            self.assertEqual(self.after(data), (1, 0, 1), data)
        lowered = shape(AGE.replace("]", "; sh:severity sh:Warning ]"))
        self.assertEqual(self.after("ex:a a ex:P ; ex:age 200 .", lowered), (1, 0, 1))

    def test_one_more_blank_node_is_new_and_is_the_one_shown(self):
        old = "[] a ex:P ; ex:id 1 .\n[] a ex:P ; ex:id 2 ."
        self.record(shape(NAME), old)
        self.assertEqual(self.after("\n[] a ex:P ; ex:id 3 .\n" + old), (1, 2, 0))
        self.assertEqual(self.new[0]["location"]["line"], 2)

    def test_blank_node_stays_known_when_its_other_properties_change(self):
        self.record(shape(NAME), "[] a ex:P ; ex:id 1 . ex:a ex:has [ a ex:P ] .")
        self.assertEqual(self.after("[] a ex:P ; ex:id 7 . ex:a ex:has [ a ex:P ; ex:id 8 ] ."), (0, 2, 0))

    def test_blank_node_of_another_owner_is_new(self):
        self.record(shape(NAME), "ex:a ex:has ( [ a ex:P ] ) .")
        self.assertEqual(self.after("ex:a ex:has ( 1 [ a ex:P ] ) ."), (0, 1, 0))
        self.assertEqual(self.after("ex:a ex:has ( _:x ) . ex:b ex:likes _:x . _:x a ex:P ."), (0, 1, 0))
        self.assertEqual(self.after("ex:b ex:has ( [ a ex:P ] ) ."), (1, 0, 1))

    def test_labels_inside_triple_terms_play_no_part(self):
        self.record(shape(AGE), "ex:a a ex:P ; ex:age <<( _:x ex:p 'v'@en-GB )>> .")
        self.assertEqual(self.after("ex:a a ex:P ; ex:age <<( _:y ex:p 'v'@en-gb )>> ."), (0, 1, 0))
        self.assertEqual(self.after("ex:a a ex:P ; ex:age <<( _:x ex:p 'w'@en-GB )>> ."), (1, 0, 1))

    def test_count_or_wording_may_change(self):
        most = "[ sh:path ex:name ; sh:maxCount 1 %s ]"
        self.record(shape(most % ""), "ex:a a ex:P ; ex:name 1, 2, 3 .")
        self.assertEqual(self.after("ex:a a ex:P ; ex:name 1, 2 ."), (0, 1, 0))
        self.assertEqual(self.after(shapes=shape(most % "; sh:message 'One name.'")), (0, 1, 0))

    def test_constraints_that_differ_only_in_their_messages_are_told_apart(self):
        for properties in (
            ["[ sh:path ex:has ; sh:class ex:A , ex:B ]"],
            ["[ sh:path ex:has ; sh:class ex:A ]", "[ sh:path ex:has ; sh:class ex:B ]"],
        ):
            self.record(shape(*properties), "ex:a a ex:P ; ex:has [ a ex:A ] .")
            self.assertEqual(self.after("ex:a a ex:P ; ex:has [ a ex:B ] ."), (1, 0, 1))
            renamed = "@prefix e: <http://example.org/> . ex:a a ex:P ; ex:has [ a ex:A ; ex:name 'N' ] ."
            self.assertEqual(self.after(renamed), (0, 1, 0))

    def test_prefixes_in_such_messages_play_no_part(self):
        self.record(shape("[ sh:path ex:has ; sh:class ex:A , ex:B ]"), "ex:a a ex:P ; ex:has ex:b .")
        self.write("e.trig", "@prefix e: <http://example.org/> . e:a a e:P ; e:has e:b .")
        self.assertEqual(self.compare("-s", "shapes.ttl", "e.trig"), (0, 2, 0))
        self.write("s.trig", self.read("shapes.ttl").replace("ex:", "e:"))
        self.assertEqual(self.compare("-s", "s.trig", "e.trig"), (0, 2, 0))

    def test_constraint_that_takes_the_place_of_another_is_new_but_an_edited_bound_is_not(self):
        data = "ex:a a ex:P ; ex:age 200 ."
        self.record(shape(AGE, "[ sh:path ex:age ; sh:hasValue ex:A ]"), data)
        edited = shape(AGE.replace("150", "120"), "[ sh:path ex:age ; sh:hasValue owl:A ]")
        self.assertEqual(self.after(shapes=edited), (1, 1, 1))
        self.record(f"ex:S sh:targetNode ex:a ; sh:sparql {sparql('Old.', '')} .", data)
        self.assertEqual(
            self.after(shapes=f"ex:S sh:targetNode ex:a ; sh:sparql {sparql('Odd.', '')} ."), (1, 0, 1)
        )

    def test_qualified_counts_are_told_apart_but_may_change(self):
        two = "[ sh:path ex:has ; sh:qualifiedMinCount 2 ; sh:qualifiedValueShape [ sh:datatype xsd:%s ] ]"
        self.record(shape(two % "string", two % "integer"), "ex:a a ex:P ; ex:has 1, 2 .")
        self.assertEqual(self.after("ex:a a ex:P ; ex:has 1, 2, 'a' ."), (0, 1, 0))
        self.assertEqual(self.after("ex:a a ex:P ; ex:has 'a', 'b' ."), (1, 0, 1))

    def test_sparql_constraints_and_their_solutions_are_told_apart(self):
        two = f"{sparql('No p.', '$this <ex:p> ?x')} , {sparql('No q.', '$this <ex:q> ?x')}"
        self.record(f"ex:S sh:targetNode ex:a ; sh:sparql {two} .", "ex:a ex:p 1 .")
        self.assertEqual(self.after("ex:a ex:q 1 ."), (1, 0, 1))
        each = sparql("Has {?x} by {?y}.", "$this <ex:p> ?x ; <ex:q> ?y", "$this ?x ?y")
        self.record(f"ex:S sh:targetNode ex:a ; sh:sparql {each} .", "ex:a ex:p 1 ; ex:q _:x .")
        self.assertEqual(self.after("ex:a ex:p 1 ; ex:q [] ."), (0, 1, 0))
        self.assertEqual(self.after("ex:a ex:p 2 ; ex:q _:x ."), (1, 0, 1))

    def test_another_repeated_language_is_new(self):
        self.record(
            shape("[ sh:path ex:name ; sh:uniqueLang true ]"), "ex:a a ex:P ; ex:name 'a'@en, 'b'@en ."
        )
        self.assertEqual(self.after("ex:a a ex:P ; ex:name 'a'@de, 'b'@de ."), (1, 0, 1))

    def test_further_cause_is_new_and_a_mended_one_is_not(self):
        nested = shape("[ sh:path ex:has ; sh:node ex:N ]") + f"ex:N sh:property {NAME} , {AGE} ."
        self.record(nested, "ex:a a ex:P ; ex:has ex:b .")
        self.assertEqual(self.after("ex:a a ex:P ; ex:has ex:b . ex:b ex:age 200 ."), (1, 0, 1))
        self.record(nested, "ex:a a ex:P ; ex:has ex:b . ex:b ex:age 200 .")
        self.assertEqual(self.after("ex:a a ex:P ; ex:has ex:b ."), (0, 1, 0))

    def test_cause_from_another_constraint_is_new(self):
        nested = shape("[ sh:path ex:has ; sh:node ex:N ]") + "ex:N sh:sparql ex:p , ex:q ."
        for name in "pq":
            nested += f'\nex:{name} sh:select "SELECT $this {{ $this <http://example.org/{name}> 1 }}" .'
        self.record(nested, "ex:a a ex:P ; ex:has ex:b . ex:b ex:p 1 .")
        self.assertEqual(self.after("ex:a a ex:P ; ex:has ex:b . ex:b ex:q 1 ."), (1, 0, 1))

    def test_fingerprints_are_those_that_stored_baselines_have(self):
        self.record(shape(NAME, AGE), "ex:a ex:has [ a ex:P ; ex:age [ ex:id 1 ] ] .")
        found = [result["fingerprints"] for result in json.loads(self.read("base.json"))["results"]]
        self.assertEqual({each["owner"] for each in found}, {"7e4af635886d3eeb"})
        self.assertEqual({each["content"] for each in found}, {"6f4c43dcf2e39ee0", "9c3d5b0ce74d5419"})

    def test_relative_iris_with_folders_match_in_another_checkout(self):
        data = "<people/1> a ex:P . <other.ttl#a> a ex:P . <b/> a ex:P ; ex:name 'B' ; ex:age <ages/1> ."
        self.record(shape(NAME, AGE), data)
        self.assertEqual(self.compare("-s", "shapes.ttl", self.write("new/data.ttl", data)), (0, 3, 0))
        self.write("new/data.ttl", data.replace("people", "staff").replace("ages", "years"))
        self.assertEqual(self.compare("-s", "shapes.ttl", "new/data.ttl"), (2, 1, 2))

    def test_relative_iri_of_one_file_does_not_excuse_that_of_another_in_another_checkout(self):
        self.write("shapes.ttl", shape(NAME))
        bad, good = "<#me> a ex:P .", "<#me> a ex:P ; ex:name 'N' ."
        for number, (one, other) in enumerate((("a.ttl", "b.ttl"), ("a/card.ttl", "b/card.ttl"))):
            old = self.write(f"old{number}/{one}", bad), self.write(f"old{number}/{other}", good)
            self.expect(1, "-s", "shapes.ttl", *old, "-f", "json", "-o", "base.json")
            for first, second, counts in ((bad, good, (0, 1, 0)), (good, bad, (1, 0, 1))):
                new = self.write(f"new{number}/{one}", first), self.write(f"new{number}/{other}", second)
                self.assertEqual(self.compare("-s", "shapes.ttl", *new), counts)

    def test_relative_iris_match_in_another_checkout_but_not_in_another_file(self):
        self.record(shape(NAME), "<#a> a ex:P . <b> a ex:P .")
        self.write("elsewhere/moved.ttl", "<#a> a ex:P . <b> a ex:P .")
        self.assertEqual(self.compare("-s", "shapes.ttl", "elsewhere/moved.ttl"), (0, 2, 0))
        self.write("data.ttl", "<#a> a ex:P ; ex:name 'A' .")
        self.assertEqual(self.compare(*RUN, "elsewhere/moved.ttl"), (2, 0, 2))


class Inputs(BaselineTest):
    EACH = ("-s", "shapes.ttl", "--each", "all")

    def setUp(self):
        super().setUp()
        self.write("shapes.ttl", shape(NAME))
        self.write("all/a.ttl", "[] a ex:P .")
        self.write("all/b.ttl", "[] a ex:P ; ex:name 'B' .")
        self.expect(1, *self.EACH, "-f", "json", "-o", "base.json")

    def test_input_may_be_renamed_or_merged_with_the_others(self):
        shutil.move(self.folder / "all/a.ttl", self.folder / "all/z.ttl")
        self.assertEqual(self.compare(*self.EACH), (0, 1, 0))
        self.assertEqual(self.compare("-s", "shapes.ttl", "all"), (0, 1, 0))

    def test_result_of_one_input_does_not_excuse_another(self):
        self.write("all/a.ttl", "[] a ex:P ; ex:name 'A' .")
        self.write("all/b.ttl", "[] a ex:P .")
        self.assertEqual(self.compare(*self.EACH), (1, 0, 1))
        self.assertEqual(self.compare("-s", "shapes.ttl", "--each", "all/b.ttl"), (1, 0, 0))

    def test_input_that_the_run_leaves_out_does_not_excuse_a_new_one(self):
        self.write("all/a.ttl", "[] a ex:P ; ex:id 1 . <#me> a ex:P .")
        self.write("new.ttl", "[] a ex:P ; ex:id 2 . <#me> a ex:P .")
        for recorded in (("--each", "all"), ("all",), ("./all",)):
            self.expect(1, "-s", "shapes.ttl", *recorded, "-f", "json", "-o", "base.json")
            self.assertEqual(self.compare("-s", "shapes.ttl", "--each", "new.ttl")[:2], (2, 0))
            self.write("all/a.ttl", self.read("all/a.ttl").replace("ex:id 1", "ex:id 11"))
            self.assertEqual(self.compare("-s", "shapes.ttl", "--each", "all/a.ttl"), (0, 2, 0))

    def test_input_that_cannot_be_read_fails_the_run_and_fixes_nothing(self):
        self.write("all/a.ttl", "broken")
        report = json.loads(self.expect(2, *self.EACH, *KNOWN, "-f", "json").stdout)
        self.assertEqual(report["baseline"], {"passes": False, "new": 0, "known": 0, "fixed": 0})


class Outputs(BaselineTest):
    def setUp(self):
        super().setUp()
        warning = "[ sh:path ex:age ; sh:maxInclusive 150 ; sh:severity sh:Warning ]"
        self.record(shape(NAME, warning), "ex:aaa a ex:P . ex:gone a ex:P .")
        self.write("data.ttl", "ex:aaa a ex:P . ex:mmm a ex:P ; ex:name 'M' ; ex:age 200 . ex:zzz a ex:P .")

    def test_formats_for_people_show_the_new_results_and_count_the_rest(self):
        for form in ("text", "table", "human", "html"):
            shown = self.expect(1, *RUN, *KNOWN, "-f", form).stdout
            self.assertIn("ex:zzz", shown)
            self.assertNotIn("ex:aaa", shown)
            self.assertIn(
                "2 violations, 1 warning (3 focus nodes checked). Baseline: 2 new, 1 known, 1 fixed.", shown
            )

    def test_no_format_says_that_data_with_known_violations_conforms(self):
        self.write("data.ttl", "ex:aaa a ex:P .")
        verdicts = {
            "text": "Does not conform",
            "table": "Does not conform",
            "html": "<title>Does not conform",
            "human": "Conforms: False",
            "json": '"conforms":false',
            "sarif": '"conforms":false',
            "turtle": "sh:conforms false",
        }
        for form, verdict in verdicts.items():
            self.assertIn(verdict, self.expect(0, *RUN, *KNOWN, "-f", form).stdout)

    def test_json_is_a_baseline_itself(self):
        self.write("base.json", self.expect(1, *RUN, *KNOWN, "-f", "json", "--explain").stdout)
        self.assertEqual(self.compare(), (0, 3, 0))

    def test_sarif_gives_each_result_its_state(self):
        run = json.loads(self.expect(1, *RUN, *KNOWN, "-f", "sarif").stdout)["runs"][0]
        self.assertEqual([result["baselineState"] for result in run["results"]], ["unchanged", "new", "new"])
        self.assertEqual(run["properties"]["baseline"], {"passes": False, "new": 2, "known": 1, "fixed": 1})

    def test_junit_skips_known_failures(self):
        for more in ((), ("--max-results", "2"), ("--each",)):
            root = ET.fromstring(self.expect(1, *RUN, *KNOWN, "-f", "junit", *more).stdout)
            counted = [len(root.findall(f".//{name}")) for name in ("testcase", "failure", "skipped")]
            self.assertEqual(counted, [3, 2, 1])
            self.assertEqual([int(root.get(name)) for name in ("tests", "failures", "skipped")], counted)

    def test_allowed_severity_is_new_but_does_not_fail(self):
        self.write("data.ttl", "ex:aaa a ex:P ; ex:age 200 .")
        self.expect(1, *RUN, *KNOWN)
        self.assertIn("New Warning", self.expect(0, *RUN, *KNOWN, "--allow-warnings").stdout)

    def test_max_results_keeps_the_result_that_fails_the_run(self):
        report = json.loads(self.expect(1, *RUN, *KNOWN, "--abort", "-w", "-f", "json").stdout)
        self.assertEqual([result["focusNode"]["value"][-3:] for result in report["results"]], ["zzz"])
        self.assertTrue(report["truncated"])
        self.assertIn("2 new (1 not shown), 1 known", self.expect(1, *RUN, *KNOWN, "--abort").stdout)

    def test_baseline_is_not_written_over(self):
        self.assertIn("is an input", self.expect(2, *RUN, *KNOWN, "-f", "json", "-o", "base.json").stderr)

    def test_other_jobs_refuse_it(self):
        self.assertIn("cannot be used with --baseline", self.expect(2, *RUN, *KNOWN, "--rules-only").stderr)


class Files(BaselineTest):
    def setUp(self):
        super().setUp()
        self.record(shape(NAME), "ex:a a ex:P . ex:b a ex:P .")
        self.good = self.read("base.json")

    def test_it_may_be_reformatted_packed_or_piped(self):
        pretty = json.dumps(json.loads(self.good), indent=2, sort_keys=True)
        for saved in (pretty.encode("utf-16"), pretty.encode("utf-8-sig"), gzip.compress(pretty.encode())):
            (self.folder / "base.json").write_bytes(saved)
            self.assertEqual(self.compare(), (0, 2, 0))
        self.expect(0, *RUN, "--baseline", "-", input=self.good)

    def test_anything_else_is_refused_with_its_place(self):
        cases = {
            "": "base.json:1:1: the file is empty",
            self.good[:200]: r"base.json:2:\d+: .*truncated",
            self.good + self.good: r"base.json:\d+:1: ",
            "[]": "base.json:1:1: this is not a JSON object",
            '{"results":[]}': "base.json:1:1: this object lacks",
            '{"version":1,"results":{}}': "base.json:1:1: this object lacks",
            '{"version":2,"results":[7]}': "base.json:1:12: this report has version 2",
            '{"version":1,"results":[\n7]}': 'base.json:2:1: .*"focusNode" is missing',
            self.good.replace('"type":"uri"', '"type":3'): r'base.json:2:\d+: .*"type" should be a string',
            self.expect(1, *RUN, "-f", "sarif").stdout: "not a JSON report of libshacl",
            self.expect(1, *RUN, "-f", "turtle").stdout: "shaclrun -f json",
        }
        for text, complaint in cases.items():
            self.write("base.json", text)
            run = self.expect(2, *RUN, *KNOWN)
            self.assertRegex(run.stderr, complaint)
            self.assertEqual(run.stdout, "")
        self.assertIn(
            "none.json: cannot read the baseline", self.expect(2, *RUN, "--baseline", "none.json").stderr
        )

    def test_one_that_max_results_cut_short_gets_a_warning(self):
        self.expect(1, *RUN, "-f", "json", "-o", "base.json", "--max-results", "1")
        run = self.expect(1, *RUN, *KNOWN)
        self.assertRegex(run.stderr, r"warning: base.json:1:\d+: the baseline was cut short")
        self.assertIn("1 new, 1 known", run.stdout)
