"""The HTML report in headless Chromium. SHACL_SCREENSHOTS may name a folder for a picture of each test."""

import json
import os
import unittest
from pathlib import Path

from support import ROOT
from support.browser import CHROMIUM, Browser
from support.people import PEOPLE, PeopleTest
from support.plans import LIB, PLAN_SHAPES, SPRINT, long_plan
from support.rules import constraint, rule

MARKUP = "</script><!--<script>window.hit = 1</script><img src=x onerror='window.hit = 1'><b>&amp;"
CARDS = "#results > .result"


@unittest.skipUnless(CHROMIUM, "chromium is not on the PATH")
class PageTest(PeopleTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def show(self, status, *arguments):
        self.expect(status, *arguments, "-f", "html", "-o", "report.html")
        self.browser.open(self.folder / "report.html")
        return self.browser

    def tearDown(self):
        """No page may throw, break its own policy, or ask for anything besides itself."""
        if folder := os.environ.get("SHACL_SCREENSHOTS"):
            (Path(folder) / f"{self._testMethodName}.png").write_bytes(self.browser.screenshot())
        self.assertEqual(
            self.browser.seen("Runtime.exceptionThrown") + self.browser.seen("Log.entryAdded"), []
        )
        asked = [event["request"]["url"] for event in self.browser.seen("Network.requestWillBeSent")]
        self.assertEqual(
            [url for url in asked if not url.startswith("data:")], [(self.folder / "report.html").as_uri()]
        )


class Page(PageTest):
    def focus_nodes(self):
        return self.browser.texts(f"{CARDS} > dl > dd:first-of-type")

    def test_good_data_shows_only_the_verdict(self):
        page = self.show(0, "-s", "shapes.ttl", "good.ttl")
        self.assertEqual(
            page.evaluate("document.body.innerText").split("\n")[-1],
            "Conforms: 0 results (1 focus node checked).",
        )

    def test_summary_counts_by_shape_and_severity(self):
        page = self.show(1, *PEOPLE)
        self.assertEqual(
            page.evaluate(
                "[...document.getElementById('summary').rows].map(r => [...r.cells].map(c => c.textContent))"
            ),
            [
                ["Shape", "Violation", "Warning", "Info", "All"],
                ["ex:PersonShape", "2", "1", "", "3"],
                ["ex:TeamShape", "", "", "1", "1"],
                ["All shapes", "2", "1", "1", "4"],
            ],
        )

    def test_count_in_the_summary_filters_until_cleared(self):
        page = self.show(1, *PEOPLE)
        page.click("#summary tbody td button")
        self.assertEqual(self.focus_nodes(), ["ex:ann", "ex:bob"])
        page.enter(
            "check",
            page.evaluate("[...check.options].find(o => o.text.startsWith('sh:node')).value"),
            "change",
        )
        self.assertEqual(
            (self.focus_nodes(), page.texts("#count")), (["ex:bob"], ["1 result, filtered from 4"])
        )
        page.click("#clear")
        self.assertEqual(len(self.focus_nodes()), 4)

    def test_search_needs_every_word_and_looks_into_causes(self):
        page = self.show(1, *PEOPLE)
        for words, found in (
            ("EX:KIND", ["ex:bob"]),
            ("mincount team", ["ex:team"]),
            ("data.ttl:3", ["ex:ann"]),
            ("zz", []),
        ):
            page.enter("search", words, "input")
            self.assertEqual(self.focus_nodes(), found)

    def test_causes_are_nested_in_their_result(self):
        self.assertEqual(self.show(1, *PEOPLE).texts(f"{CARDS} .causes .result dd:first-of-type"), ["ex:rex"])

    def test_explanation_is_drawn_and_listed(self):
        page = self.show(1, *PEOPLE, "--explain")
        why = f"{CARDS}:nth-child(3) .why"
        self.assertEqual(page.texts(f"{why} .node title"), ["ex:team", "ex:cat", "ex:Person"])
        self.assertEqual(
            page.texts(f"{why} .node.focus title, {why} .edge.inferred title"), ["rdf:type", "ex:cat"]
        )
        self.assertEqual(page.texts(f"{why} ul.asserted li > *"), ["ex:team ex:leader ex:cat", "data.ttl:6"])
        self.assertRegex(page.texts(f"{why} .proof")[0], "(?s)no such triple.*by ex:leadersArePeople")

    def test_contradiction_in_time_is_drawn_with_its_own_triples(self):
        page = self.show(1, "-s", "builtin:time", ROOT / "docs/examples/impossible-schedule.ttl", "--explain")
        self.assertEqual(
            sorted(page.texts(".bar .name title")), ["ex:build", "ex:securityReview", "ex:testing"]
        )
        self.assertEqual((len(page.texts(".misfit")), len(page.texts("ul.asserted li"))), (1, 3))

    def test_long_explanation_is_drawn_in_part_and_listed_on_request(self):
        ring = "".join(f"ex:n{n} ex:next ex:n{(n + 1) % 70} .\n" for n in range(70))
        shape = 'ex:S sh:targetNode ex:n0 ; sh:sparql [ sh:select "SELECT $this { $this ex:next+ $this }" ] .'
        page = self.show(1, self.write("ring.ttl", ring + shape), "--explain")
        self.assertEqual(
            (len(page.texts(".node")), page.texts("figcaption")), (10, ["61 more triples are not drawn."])
        )
        page.click("ul.asserted button")
        self.assertEqual(len(page.texts("ul.asserted code")), 70)

    def test_markup_in_literals_iris_messages_and_file_names_stays_text(self):
        iri = "<javascript:window.hit=1//&lt;b&gt;'onclick='hit=1>"
        text = json.dumps(MARKUP)
        shape = f"{iri} sh:targetSubjectsOf {iri} ; sh:path {iri} ; sh:maxLength 1 ;"
        shape += f" sh:severity {iri} ; sh:message {text} ."
        page = self.show(1, self.write("<b>x<!--.ttl", f"{shape} {iri} {iri} {text} ."), "--explain")
        self.assertEqual(page.texts(".message"), [f"{iri} {MARKUP}"])
        self.assertRegex(page.texts("dd")[0], "<img src=x.* has length")
        self.assertEqual(page.texts("dd")[1:5], [iri, iri, text, "<b>x<!--.ttl:1"])
        self.assertEqual(page.texts(".node title"), [iri, text])
        self.assertEqual((page.texts("b, img, a, [onclick]"), len(page.texts("script"))), ([], 2))
        self.assertIsNone(page.evaluate("window.hit"))

    def test_hundred_thousand_results_are_paged_and_searched(self):
        page = self.show(1, "-s", "shapes.ttl", self.write_crowd(100_000))
        self.assertEqual(page.texts("#count"), ["1\u2013100 of 100,000 results"])
        self.assertLess(page.evaluate("document.querySelectorAll('*').length"), 3000)
        page.click("#next")
        self.assertEqual(page.texts("#count"), ["101\u2013200 of 100,000 results"])
        page.enter("page", 5000, "change")
        self.assertEqual((self.focus_nodes()[-1], page.evaluate("next.disabled")), ("ex:p99999", True))
        page.enter("search", "ex:p54321", "input")
        self.assertEqual(self.focus_nodes(), ["ex:p54321"])


class TimeLine(PageTest):
    def draw(self, shapes, data):
        """From each row's name to the left and right of its shape."""
        self.show(1, "-s", self.write("plan-shapes.ttl", shapes), self.write("plan.ttl", data), "--explain")
        rows = self.browser.evaluate(
            "[...document.querySelectorAll('.bar')].map(bar => [bar.querySelector('title').textContent,"
            " bar.children[1].getBBox()]).map(([name, box]) => [name, box.x, box.x + box.width])"
        )
        return {name: (round(left), round(right)) for name, left, right in rows}

    def compare(self, timeline, data="ex:s ex:a ex:A ; ex:b ex:B ."):
        """Draws the comparisons of one rule, in which each property of ex:s gives a variable."""
        where = " ".join(f"OPTIONAL {{ $this ex:{name} ?{name} }}" for name in "abcxy")
        query = f"CONSTRUCT {{ $this ex:made 1 }} WHERE {{ {where} }}"
        shapes = LIB + rule("r", "sh:targetNode ex:s", query, 0, f'lib:timeline "{timeline}" ;')
        return self.draw(
            shapes + constraint("C", "sh:targetNode ex:s", "SELECT $this { $this ex:made 1 }"), data
        )

    def misfits(self):
        return self.browser.texts(".misfit title")

    def test_lengths_are_to_scale_and_the_overrun_is_marked(self):
        bars = self.draw(PLAN_SHAPES, SPRINT)
        start, end = bars["ex:design"][0], bars["ex:build"][1]
        days = {
            name: tuple(round(6 * (x - start) / (end - start), 1) for x in bar) for name, bar in bars.items()
        }
        self.assertEqual(days, {"ex:sprint": (0, 5), "ex:design": (0, 3), "ex:build": (3, 6)})
        self.assertEqual(self.misfits(), ["the end of ex:build is no later than the end of ex:sprint"])
        self.assertIn(self.misfits()[0], self.browser.texts("figcaption")[0])
        self.assertEqual(self.browser.texts(".chain li")[1], "ex:design lasts 3 days (line 4)")

    def test_order_alone_gives_hollow_bars(self):
        bars = self.compare("start(?a) < start(?b), start(?b) < end(?a), end(?a) < end(?b)")
        (a_start, a_end), (b_start, b_end) = bars["ex:A"], bars["ex:B"]
        self.assertTrue(a_start + 50 < b_start < a_end - 50 < b_end - 100)
        self.assertEqual((self.misfits(), self.browser.texts(".measured")), ([], []))
        self.compare("end(?a) < start(?b), end(?b) <= start(?a)")
        self.assertEqual(self.misfits(), ["the end of ex:B is no later than the start of ex:A"])

    def test_only_dates_that_cannot_fit_are_marked(self):
        for x, y, fits in (
            ('"2024-01-31"^^xsd:date', '"2024-01"^^xsd:gYearMonth', True),
            ('"2024-02-02"^^xsd:date', '"2024-01"^^xsd:gYearMonth', False),
            ('"2024-06-01"^^xsd:date', '"2024"^^xsd:gYear', True),
            ('"2024-01-01T12:00:00+02:00"', '"2024-01-01T11:00:00Z"', True),
            ('"2024-01-01T12:00:00+01:00"', '"2024-01-01T11:00:00Z"', False),
            ('"2024-01-01T12:00:00"', '"2024-01-01T11:00:00Z"', True),
            ('"2030"', '"2024-01-01"', False),
            ("2.5", "2", False),
        ):
            with self.subTest(x=x, y=y):
                self.compare(
                    "?a = ?x, ?b = ?y, ?a < ?b", f"ex:s ex:a ex:A ; ex:b ex:B ; ex:x {x} ; ex:y {y} ."
                )
                self.assertEqual(self.misfits(), [] if fits else ["ex:A is before ex:B"])

    def test_day_stops_short_of_the_next_midnight(self):
        self.compare(
            "?a = ?x, ?a = ?y", 'ex:s ex:a ex:A ; ex:x "2024-01-01Z" ; ex:y "2024-01-02T00:00:00Z" .'
        )
        self.assertEqual(self.misfits(), ["ex:A is at 2024-01-02T00:00:00Z"])

    def test_what_ends_as_it_starts_is_an_instant(self):
        self.compare("start(?a) = end(?a), end(?a) < start(?b)")
        self.assertEqual(self.browser.texts(".bar:has(polygon) title"), ["ex:A"])

    def test_unnamed_instant_at_the_end_of_a_bar_has_no_row(self):
        bars = self.compare(
            "end(?a) = ?b, ?b = ?x", 'ex:s ex:a ex:A ; ex:b [] ; ex:x "2024-01-05"^^xsd:date .'
        )
        self.assertEqual((list(bars), self.browser.texts(".note title")), (["ex:A"], ["ends at 2024-01-05"]))

    def test_unnamed_node_has_a_row_unless_it_shares_both_ends(self):
        data = "ex:s ex:a ex:A ; ex:b [] ; ex:x 5 ."
        self.assertEqual(
            list(self.compare("start(?a) = start(?b), end(?a) = end(?b), length(?b) = ?x", data)), ["ex:A"]
        )
        self.assertEqual(len(self.compare("start(?a) = start(?b), length(?b) = ?x", data)), 2)

    def test_long_chain_is_drawn_by_its_ends_and_still_overruns(self):
        bars = self.draw(PLAN_SHAPES, long_plan(200))
        self.assertEqual(len(bars), 16)
        self.assertGreater(bars["ex:t199"][1], bars["ex:whole"][1])
        self.assertEqual(self.misfits(), ["the end of ex:t199 is no later than the end of ex:whole"])

    def test_markup_in_names_and_sentences_stays_text(self):
        data = f'[ rdfs:label "<b>x" ; ex:lasts {json.dumps(MARKUP)} ; ex:allows "P1D"^^xsd:duration ] .'
        self.assertEqual(list(self.draw(PLAN_SHAPES, data)), ['"<b>x"'])
        self.assertEqual(self.browser.texts(".chain li")[0], f'"<b>x" lasts {MARKUP} (line 1)')
        self.assertEqual((self.browser.texts("b, img"), self.browser.evaluate("window.hit")), ([], None))
