"""JUnit XML: its counts agree with its cases, and its cases with the verdict."""

from xml.etree import ElementTree

from support.people import PEOPLE, PeopleTest

OUTCOMES = {"failures": "failure", "errors": "error", "skipped": "skipped"}


def outline(root):
    return [
        (case.get("classname"), case.get("name"), *(child.tag for child in case))
        for case in root.iter("testcase")
    ]


class JUnit(PeopleTest):
    def junit(self, status, *arguments, **options):
        """Also checks what must hold of every report."""
        root = ElementTree.fromstring(self.expect(status, *arguments, "-f", "junit", **options).stdout)
        for element in (root, *root):
            cases = list(element.iter("testcase"))
            self.assertEqual(int(element.get("tests")), len(cases))
            self.assertTrue(cases)
            for count, tag in OUTCOMES.items():
                self.assertEqual(int(element.get(count)), len(list(element.iter(tag))), count)
        names = [case[:2] for case in outline(root)]
        self.assertEqual(len(names), len(set(names)))
        self.assertEqual(root.get("errors") != "0", status > 1)
        self.assertEqual(root.get("failures") == root.get("errors") == "0", status == 0)
        return root

    def test_each_result_is_a_failure_with_its_line_and_causes(self):
        root = self.junit(1, *PEOPLE)
        self.assertEqual(
            outline(root),
            [("ex:PersonShape", "ex:ann ex:age sh:maxInclusive", "failure"),
             ("ex:PersonShape", "ex:bob ex:pet sh:node", "failure"),
             ("ex:PersonShape", "ex:cat ex:name sh:minCount", "failure"),
             ("ex:TeamShape", "ex:team ex:motto sh:minCount", "failure")],
        )  # fmt: skip
        self.assertEqual(
            [(case.get("file"), case.get("line"), case[0].get("type")) for case in root[0]][1:3],
            [("data.ttl", "4", "Violation"), ("data.ttl", "6", "Warning")],
        )
        self.assertRegex(root[0][1][0].text, "(?s)causes.*ex:kind")

    def test_explanation_is_in_the_failure(self):
        self.assertIn("ex:team ex:leader ex:cat", self.junit(1, *PEOPLE, "--explain")[0][2][0].text)

    def test_allowed_severities_pass_and_keep_their_text(self):
        for flag, failures in (("--allow-infos", 3), ("--allow-warnings", 2)):
            for version in ("1.0", "1.2"):
                root = self.junit(1, *PEOPLE, flag, "--shacl-version", version)
                self.assertEqual(
                    [case[2] for case in outline(root)],
                    ["failure"] * failures + ["system-out"] * (4 - failures),
                )
        root = self.junit(0, "-s", "shapes.ttl", self.write("w.ttl", "ex:x a ex:Person ."), "-w")
        self.assertRegex(root[0][0][0].text, "^Warning: ")

    def test_own_and_debug_severities_follow_the_verdict(self):
        for severity, version, status in (("ex:Odd", "1.0", 1), ("ex:Odd", "1.2", 0), ("sh:Debug", "1.2", 0)):
            data = self.write("s.ttl", f"ex:S sh:targetNode ex:a ; sh:class ex:C ; sh:severity {severity} .")
            self.assertEqual(self.junit(status, data, "--shacl-version", version).get("tests"), "1")

    def test_shape_passes_only_if_it_had_focus_nodes_and_no_result(self):
        data = self.write(
            "own.ttl",
            """ex:Good sh:targetNode ex:a ; sh:nodeKind sh:IRI .
            ex:Idle sh:targetClass ex:None ; sh:nodeKind sh:IRI .
            ex:Outer sh:targetNode ex:a ; sh:property ex:Inner . ex:Inner sh:path ex:p ; sh:minCount 1 .
            ex:Query sh:targetNode ex:a , ex:b ; sh:sparql [ sh:select "SELECT $this { $this ex:q 1 }" ] .
            ex:b ex:q 1 .""",
        )
        self.assertEqual(
            [case for case in outline(self.junit(1, data)) if len(case) == 2], [("ex:Good", "conforms")]
        )
        root = self.junit(0, "-s", "shapes.ttl", "good.ttl")
        self.assertEqual(outline(root), [("ex:PersonShape", "conforms")])

    def test_what_went_unchecked_is_skipped(self):
        self.assertEqual(
            outline(self.junit(0, "-s", "shapes.ttl", self.write("empty.nt", ""))),
            [("unchecked", "empty-document empty.nt", "skipped"), ("unchecked", "no-focus-node", "skipped")],
        )

    def test_truncated_report_still_fails_and_lets_no_shape_pass(self):
        data = self.write(
            "own.ttl",
            """ex:A sh:targetNode ex:a , ex:b ; sh:class ex:C ; sh:severity sh:Warning .
            ex:B sh:targetNode ex:a ; sh:nodeKind sh:IRI . ex:Z sh:targetNode ex:a ; sh:class ex:C .""",
        )
        self.assertEqual(
            outline(self.junit(1, data, "-w", "--max-results", 1)),
            [("ex:Z", "ex:a sh:class", "failure"), ("unchecked", "truncated", "skipped")],
        )

    def test_cases_that_would_share_a_name_are_numbered(self):
        data = self.write(
            "own.ttl",
            """[] sh:targetNode ex:a , ex:b ; sh:class ex:C . [] sh:targetNode ex:a , ex:b ; sh:class ex:D .
            ex:S sh:targetSubjectsOf ex:p ; sh:path ex:p ; sh:class ex:C .
            ex:a ex:p 1 , 2 . ex:b ex:p 1 . ex:c ex:has [ ex:p 1 ] , [ ex:p 1 ] .""",
        )
        names = [case[1] for case in outline(self.junit(1, data))]
        self.assertEqual(len(names), 9)
        self.assertLessEqual(
            {"ex:a ex:p sh:class (2)", "ex:b ex:p sh:class", "ex:b sh:class (2)"}, set(names)
        )

    def test_each_input_is_a_suite_and_one_that_fails_is_an_error(self):
        inputs = ("good.ttl", self.write("bad.ttl", "ex:a ex:b"), "data.ttl", self.write_crowd(2))
        root = self.junit(2, "-s", "shapes.ttl", "--each", *inputs)
        self.assertEqual(
            [tuple(suite.get(key) for key in ("name", "tests", "failures", "errors")) for suite in root],
            [("good.ttl", "1", "0", "0"), ("bad.ttl", "1", "0", "1"), ("data.ttl", "4", "4", "0"),
             ("crowd.ttl", "2", "2", "0")],
        )  # fmt: skip
        self.assertRegex(root[1][0][0].get("message"), r"^bad\.ttl:1:")
        self.assertEqual(
            outline(root[3])[0][:2], ("crowd.ttl: ex:PersonShape", "ex:p0 ex:age sh:maxInclusive")
        )

    def test_input_that_reaches_a_limit_is_an_error(self):
        endless = self.write("endless.ttl", "ex:z ex:n 0 .")
        shapes = ("-s", "shapes.ttl", "-s", "counter.ttl")
        root = self.junit(3, *shapes, "--max-passes", 5, "--each", endless, "good.ttl")
        self.assertEqual([suite.get("errors") for suite in root], ["1", "0"])

    def test_any_text_gives_well_formed_xml(self):
        odd = r"]]> <a b=\"c\"> &amp; \u0000 \u001B \uFFFE\uFFFF\uFFFD é"
        shape = f'ex:S sh:targetSubjectsOf ex:p ; sh:path ex:p ; sh:maxLength 1 ; sh:message "{odd}" .'
        name = self.write('<&"\x01\n\udcff.ttl', shape + f'ex:a ex:p "{odd}{"é" * 600_000}" .')
        (suite,) = self.junit(1, "-s", name, "--each", name, errors="replace")
        self.assertEqual(suite.get("name"), r'<&"\u0001\n\xFF.ttl')
        failure = suite[0][0]
        self.assertEqual(failure.get("message"), ']]> <a b="c"> &amp; \\u0000 \\u001B \\uFFFE\\uFFFF\ufffd é')
        self.assertTrue(failure.text.endswith("é..."))
