"""W3C's example data: only true results as it stands, and each slip in it is caught and explained."""

from batches import PAPER, TIME, TimeTest, shape_name

from support.command import SHARED, add_test, needs_shared

FOLDER = SHARED / "time" / "w3c"
EXAMPLES, LINCOLN, QUARTER, GEOLOGY = (
    "OWL-Time-examples.ttl",
    "abraham-lincoln.ttl",
    "dgu-2006-Q1.ttl",
    "geologicTimeScale.ttl",
)
ZONELESS = ["2006-01-01T00:00:00", "2006-04-01T00:00:00"]

# The file, some text of it, and what its last occurrence becomes.
SLIPS = [
    (EXAMPLES, "2001-05-23T08:20", "2001-05-23T08:21"),
    (EXAMPLES, "990577200", "990577201"),
    (EXAMPLES, ":hour 10", ":hour 11"),
    (EXAMPLES, "2015-11-01T17:58:16.102Z", "2015-11-01T17:58:16.103Z"),
    (EXAMPLES, ":Wednesday", ":Thursday"),
    (EXAMPLES, '"2006-03-31"', '"2006-04-30"'),
    (EXAMPLES, '"P3M"', '"P4M"'),
    (EXAMPLES, ":seconds 0.00000037", ":seconds 0.00000038"),
    (
        EXAMPLES,
        "Meets <http://reference.data.gov.uk/id/quarter/2006-Q2",
        "Meets <http://reference.data.gov.uk/id/quarter/2005-Q4",
    ),
    (LINCOLN, "2008-02-13T00", "2008-02-13T01"),
    (LINCOLN, "1202839200", "1202700000"),
    (LINCOLN, '"---13"', '"---11"'),
    (LINCOLN, ':numericDuration "1"', ':numericDuration "2"'),
    (QUARTER, '"2006-04-01T00:00:00"', '"2005-04-01T00:00:00"'),
    (QUARTER, "time:intervalMetBy", "time:intervalMeets"),
    (QUARTER, "time:intervalDuring", "time:intervalBefore"),
    (QUARTER, "time:hasDurationDescription interval:one-quarter", 'time:hasXSDDuration "P89D"^^xsd:duration'),
    (GEOLOGY, '"252.17"', '"25.217"'),
    (GEOLOGY, '"1950-01-01T', '"1960-01-01T'),
    (GEOLOGY, ":intervalMetBy geol:Permian", ":intervalMeets geol:Permian"),
    (GEOLOGY, ":intervalStartedBy geol:Cambrian", ":intervalStarts geol:Cambrian"),
]


@needs_shared("time/w3c")
class Examples(TimeTest):
    def test_the_only_results_are_two_missing_time_zones(self):
        for name in (EXAMPLES, LINCOLN, QUARTER, GEOLOGY, "time.ttl"):
            for ontology in ([], ["-e", FOLDER / "time.ttl"]):
                results = self.report("-s", TIME, *ontology, FOLDER / name)["results"]
                found = [(shape_name(result), result["focusNode"]["value"]) for result in results]
                self.assertEqual(found, [("TimeZoneValue", text) for text in ZONELESS if name == QUARTER])

    def test_what_the_ontology_entails_adds_no_result(self):
        for name in (EXAMPLES, LINCOLN):
            self.expect(0, "-s", TIME, "-i", "rdfs", "-e", FOLDER / "time.ttl", FOLDER / name)

    def test_the_papers_shapes_find_the_same_where_they_finish(self):
        for name in (EXAMPLES, LINCOLN, QUARTER):
            results = self.report("-s", PAPER, FOLDER / name)["results"]
            found = [(shape_name(result), result["focusNode"]["value"]) for result in results]
            self.assertEqual(found, [("Timezone", text) for text in ZONELESS if name == QUARTER])
        self.expect(3, "-s", PAPER, "--max-triples", "200000", FOLDER / GEOLOGY)

    def check_slip(self, name, right, wrong):
        head, found, tail = (FOLDER / name).read_text(encoding="utf-8").rpartition(right)
        self.assertTrue(found)
        report = self.report("-s", TIME, "--explain", self.write(name, head + wrong + tail))
        results = [result for result in report["results"] if shape_name(result) != "TimeZoneValue"]
        self.assertIn(len(results), (1, 2))
        for result in results:
            lines = [step["location"]["line"] for step in result["explanation"]["asserted"]]
            self.assertIn(head.count("\n") + 1, lines)


for number, slip in enumerate(SLIPS):
    add_test(Examples, f"slip {number} in {slip[0][:-4]} is caught and explained", Examples.check_slip, *slip)
