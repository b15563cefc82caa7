"""Dates in other vocabularies, declarations of what dates mean, and warnings of what was not read."""

from batches import TIME, TimeTest, batch, message
from cases import NOON, at, described, fields, lasting, lasts, position, units

from support.command import SHARED, add_test, needs_shared

MAPPINGS = ("-s", "builtin:time-mappings")
VOCABULARIES = """@prefix dcat: <http://www.w3.org/ns/dcat#> . @prefix prov: <http://www.w3.org/ns/prov#> .
    @prefix schema: <https://schema.org/> . @prefix old: <http://schema.org/> ."""
MAPPED = [
    (VOCABULARIES, True),
    (':a dcat:startDate "2024-01-01"^^xsd:date ; dcat:endDate "2024"^^xsd:gYear .', True),
    (':a dcat:startDate "2024-02-01"^^xsd:date ; dcat:endDate "2024-01-01"^^xsd:date .', False),
    (
        f':a prov:startedAtTime "{NOON}"^^xsd:dateTime ; prov:endedAtTime "2024-06-15T11:00:00Z" .',
        False,
    ),
    (f':a prov:generatedAtTime "{NOON}"^^xsd:dateTime ; prov:invalidatedAtTime "2020" .', False),
    (f':a prov:atTime "{NOON}"^^xsd:dateTime ; time:inside :b .', False),
    (':a schema:startDate "2024-06-15T12:00" ; schema:endDate "2024-06-15T11:59" .', False),
    (':a schema:startDate "2024-06-15T12:00+01:00" ; schema:endDate "2024-06-15T11:59Z" .', True),
    (':a old:birthDate "1900-01-01"^^old:Date ; old:deathDate 1899 .', False),
    (f':a schema:startDate "2024-01-01" ; dcat:endDate "2024-01-05" ; {lasting("P1Y")} .', False),
    (':p rdfs:subPropertyOf schema:endDate . :a schema:startDate "2024" ; :p "2023" .', False),
    (':a schema:startDate "2023-02-30" .', False),
]

INCLUSIVE, CLOCK, ROUNDED = "inclusiveEnds", "wallClockDurations", "roundedDurations"
QUARTERS = lasts("2024-01-01", "P3M", "2024-03-31") + " :a time:intervalMeets :b . :b time:hasBeginning "
MARCH = "2024-03-01T00:00:00+01:00"
# A case, whether it conforms as it stands, and whether it does with the declaration.
DECLARED = {
    INCLUSIVE: [
        (QUARTERS + f"[ {position('2024-04-01')} ] .", False, True),
        (QUARTERS + f"[ {position('2024-04-02')} ] .", False, False),
        (lasts("2024-01-01Z", "P10D", "2024-01-10Z"), False, True),
        (lasts("2024-01-01Z", "P9D", "2024-01-10Z"), True, False),
        (lasts("2024-01-01Z", "P11D", "2024-01-10Z"), False, False),
        (
            f":a time:hasDateTimeDescription {fields(2024)} ; time:hasEnd [ {described(2024, 12, 31)} ] .",
            False,
            True,
        ),
        (':a tm:endDate "2024-03" ; time:intervalMeets [ tm:startDate "2024-04" ] .', False, True),
        (':a tm:endDate "2024-03", "2024-03-15", "2024" ; tm:startDate "2024", "2024-02-02" .', True, True),
        (
            f':a tm:startDate "2024-06-15Z", "{NOON}" ; tm:endDate "2024-06-15Z", "2024-06-15T13:00:00Z" .',
            True,
            True,
        ),
        (f":a time:hasEnd :t . :b time:hasBeginning :t . :t {position('2024-03-31')} .", True, True),
        (
            ":a time:hasEnd :t . :t owl:sameAs :u ; tm:date '2024-03-31' . :u tm:date '2024-03-31' .",
            True,
            True,
        ),
    ],
    CLOCK: [
        (lasts(MARCH, "P1M", "2024-04-01T00:00:00+02:00"), False, True),
        (lasts(MARCH, "P1M", "2024-04-01T01:00:00+01:00"), False, False),
        (lasts(MARCH, "P1M", "2024-03-31T23:00:00+02:00"), False, False),
        (lasts(MARCH, "P1M", "2024-04-01T01:00:00+01:00") + ' :a tm:endDate "2024" .', False, False),
        (lasts(MARCH, "PT744H", "2024-04-01T00:00:00+02:00"), False, False),
        (lasts("2024-10-27T00:00:00+02:00", units(1, "Day"), "2024-10-28T00:00:00+01:00"), False, True),
        (
            f':a tm:startDate "{MARCH}" ; {lasting("P30D")} ; time:intervalMeets :b .'
            f' :b {lasting("P1D")} ; tm:endDate "2024-04-01T00:00:00+02:00" .',
            False,
            True,
        ),
    ],
    ROUNDED: [
        *((lasts("1837-06-20", units(n, "Year"), "1901-01-22"), False, n in (63, 64)) for n in range(62, 66)),
        (lasts(NOON, "P1D", "2024-06-17T11:59:59Z"), False, True),
        (lasts(NOON, "P1D", "2024-06-17T12:00:00Z"), False, False),
        (lasts(NOON, "P1Y", "2026-06-15T12:00:00Z"), False, False),
        (lasts(NOON, "P1DT0H", "2024-06-16T13:30:00Z"), False, False),
        (lasts(NOON, "P0D", "2024-06-15T13:00:00Z"), False, True),
        (f":a {lasting('P1D')} ; {units(25, 'Hour')} .", False, True),
        (f":a {lasting('P9D')} ; time:intervalDuring :b . :b {lasting('P7D')} .", False, False),
    ],
}

DATED = f":z {position(NOON)} ."
UNREAD = [
    (":a time:intervalbefore :b .", "unknown-term", "time:intervalbefore is not a property"),
    (":a <https://www.w3.org/2006/time#before> :b .", "unknown-term", "#before> is not a property"),
    (":a a time:Properinterval .", "unknown-term", "time:Properinterval is not a class"),
    (f":a {at(5, ':unknown')} .", "unread-data", "the time:inTimePosition of"),
    (f":a {described(5784, more='time:hasTRS :hebrew')} .", "unread-data", "the time:inDateTime of"),
    (f":a time:hasDateTimeDescription {fields(2024, more='time:week 6')} .", "unread-data", "was not read"),
    (f":a {units(2, 'day')} .", "unread-data", "the time:hasDuration of"),
    (":a time:numericDuration 3 ; time:unitType time:unitDay .", "unread-data", "has fields such as"),
    (
        f":days tm:direction tm:forward . {lasts(at(1, ':days'), 'P1D', at(2, ':days'))}",
        "unread-data",
        "unit",
    ),
    (':a time:before :b ; <https://schema.org/endDate> "2024" .', "unread-data", "builtin:time-mappings"),
    (':a tm:startDate "last spring" .', "unread-data", "last spring, a date of"),
    (":a tm:endDate 1718452800 .", "unread-data", "1718452800, a date of"),
]


class Mappings(TimeTest):
    def test_the_dates_of_prov_dcat_and_schema_org_are_read_only_with_the_bundle(self):
        cases, verdicts = zip(*[(case.replace("\n", " "), verdict) for case, verdict in MAPPED])
        self.assert_verdicts(cases, verdicts, *MAPPINGS)
        self.assert_verdicts(cases, [True] * len(cases))


class Declarations(TimeTest):
    def check(self, name):
        cases, plain, declared = zip(*DECLARED[name])
        self.assert_verdicts([*cases, f":all tm:assume tm:{name} ."], [*declared, True])
        results = self.run_cases(cases)
        self.assertEqual([not found for found in results], list(plain))
        hinted = [bool(found) and all(name in message(result) for result in found) for found in results]
        self.assertEqual(hinted, [after and not before for before, after in zip(plain, declared)])

    def check_everyday(self, folder, name):
        data = SHARED / "time" / "everyday" / folder / "data.ttl"
        (result,) = self.report("-s", TIME, data)["results"]
        self.assertIn(f"the declaration {name} ", message(result))
        declaration = batch([f"[] tm:assume tm:{name} ."])
        self.expect(0, "-s", TIME, "-e", self.write("meaning.ttl", declaration), data)

    def test_a_misspelt_one_is_a_violation(self):
        self.assert_verdicts([":all tm:assume :inclusiveEnds ."], [False])

    def test_one_among_the_shapes_is_warned_of(self):
        shapes = self.write("shapes.ttl", batch([f"[] tm:assume tm:{INCLUSIVE} ."]))
        run = self.expect(0, "-s", TIME, "-s", shapes, self.write("data.ttl", batch([DATED])))
        self.assertIn("tm:inclusiveEnds stands among the shapes", run.stderr)


for name in DECLARED:
    add_test(
        Declarations,
        f"{name} changes these verdicts and is named where it would help",
        Declarations.check,
        name,
    )
for folder, name in (
    ("dst-month", CLOCK),
    ("inclusive-end-meets", INCLUSIVE),
    ("inclusive-end-year", INCLUSIVE),
    ("rounded-duration", ROUNDED),
):
    check = needs_shared("time/everyday")(Declarations.check_everyday)
    add_test(
        Declarations, f"{folder} conforms with the declaration that its message names", check, folder, name
    )


class Unread(TimeTest):
    def unchecked(self, case, bundle=TIME):
        return self.report("-s", bundle, self.write("data.ttl", batch([case])))["unchecked"]

    def check(self, case, kind, words):
        (warning,) = self.unchecked(f"{DATED}\n{case}")
        self.assertEqual((warning["kind"], warning["location"]["line"]), (kind, 3))
        self.assertIn(words, warning["message"])

    def test_a_run_without_a_date_says_so(self):
        self.assertEqual([each["kind"] for each in self.unchecked(":a time:before :b .")], ["missing-data"])
        self.assertEqual(self.unchecked(f":a time:before :z . {DATED}"), [])

    def test_a_bad_literal_is_a_warning_in_the_reader_and_only_a_violation_in_time(self):
        case = f'{DATED} :a time:hasXSDDuration "3 days" .'
        self.assertIn("3 days, said of", self.unchecked(case, "builtin:time-reader")[0]["message"])
        self.assertEqual(self.unchecked(case), [])

    @needs_shared("time/w3c")
    def test_nothing_in_the_ontology_is_taken_for_unread(self):
        data = self.write("data.ttl", batch([DATED]))
        self.expect(0, "-s", TIME, "--require-complete", "-e", SHARED / "time" / "w3c" / "time.ttl", data)


for number, case in enumerate(UNREAD):
    add_test(Unread, f"statement {number} is said to be unchecked at its line", Unread.check, *case)
