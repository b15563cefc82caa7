"""The temporal bundles read time alike, alone and in pairs, however a fact is written."""

import datetime
import itertools
import json
import random

from support.command import SHARED, needs_shared
from support.papers import PREFIXES, RELATIONS, THOROUGH, BundleTest, relation

FOUR = ("time", "allen", "fluents", "temporal-entailment")
COMPANIES = [*((name,) for name in FOUR), *itertools.combinations(FOUR, 2)]
TM = "@prefix tm: <urn:libshacl:time:> . "
INCLUSIVE = "[] <urn:libshacl:time:assume> <urn:libshacl:time:inclusiveEnds> ."
ALIASES = """
    :opens rdfs:subPropertyOf fl:start . :closes owl:equivalentProperty allen:end .
    :begins owl:equivalentProperty time:hasBeginning . :finishes rdfs:subPropertyOf time:hasEnd .
    :takes rdfs:subPropertyOf time:hasXSDDuration .
""" + "".join(
    f":my{name} rdfs:subPropertyOf time:{name} . :un{name} owl:inverseOf time:{name} ." for name in RELATIONS
)
UTC = "<http://dbpedia.org/resource/UTC>"


def day(number):
    return datetime.date(2024, 2, 20) + datetime.timedelta(days=number)


def spell_end(rng, name, side, number):
    """That an interval begins (side 0) or ends at noon of a day, or just on that day."""
    date = day(number)
    moment = rng.choice([f"{date}T12:00:00Z", f"{date}T14:00:00+02:00"])
    link = rng.choice([("time:hasBeginning", ":begins"), ("time:hasEnd", ":finishes")][side])
    direct = rng.choice([("allen:start", "fl:start", ":opens"), ("allen:end", "fl:end", ":closes")][side])
    described = f"""time:year "{date.year}"^^xsd:gYear ; time:month "--{date.month:02}"^^xsd:gMonth ;
        time:day "---{date.day:02}"^^xsd:gDay ; time:timeZone {UTC}"""
    return rng.choice(
        [
            f'{name} {direct} "{moment}"^^xsd:dateTime .',
            f'{name} {direct} "{date}Z"^^xsd:date .',
            f'{name} {link} [ time:inXSDDateTimeStamp "{moment}"^^xsd:dateTimeStamp ] .',
            f'{name} {link} [ time:inXSDDate "{date}Z"^^xsd:date ] .',
            f"{name} {link} [ time:inDateTime [ {described} ] ] .",
        ]
    )


def spell(rng, fact):
    """One of the many ways to state a fact. Its subject may go by another name."""
    x, what, value = fact
    name, tie = rng.choice(
        [
            *[(f":{x}", "")] * 3,
            (f":{x}Alias", f":{x}Alias owl:sameAs :{x} ."),
            (f":{x}Event", f":{x}Event time:hasTime :{x} ."),
            (f":{x}Twin", f":{x}Twin time:equals :{x} ."),
        ]
    )
    if what in (0, 1):
        return tie + spell_end(rng, name, what, value) + "\n"
    if what == "lasts":
        forms = [
            f'{name} time:hasXSDDuration "P{value}D"^^xsd:duration .',
            f'{name} :takes "PT{24 * value}H"^^xsd:duration .',
            f"{name} time:hasDuration [ time:numericDuration {value} ; time:unitType time:unitDay ] .",
        ]
    else:
        forms = [
            f"{name} time:{what} :{value} .",
            f"{name} :my{what} :{value} .",
            f":{value} :un{what} {name} .",
        ]
    return tie + rng.choice(forms) + "\n"


class World:
    """Intervals that begin and end on even days, so that a day's doubt never changes their order."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.name = f"w{seed}"
        self.truth = {
            f"{self.name}_{k}": tuple(sorted(self.rng.sample(range(30 * seed, 30 * seed + 16, 2), 2)))
            for k in range(4)
        }

    def true_fact(self):
        x, y = self.rng.sample(list(self.truth), 2)
        begin, end = self.truth[x]
        return self.rng.choice(
            [
                (x, 0, begin),
                (x, 1, end),
                (x, "lasts", end - begin),
                (x, relation(self.truth[x], self.truth[y]), y),
            ]
        )

    def any_fact(self):
        x, y = self.rng.sample(list(self.truth), 2)
        date = self.truth[y][0] + self.rng.randrange(-3, 9)
        return self.rng.choice(
            [
                (x, 0, date),
                (x, 1, date),
                (x, "lasts", self.rng.randint(1, 9)),
                (x, self.rng.choice(list(RELATIONS)), y),
            ]
        )

    def contradiction(self):
        x, y, z = self.rng.sample(list(self.truth), 3)
        begin, end = self.truth[x]
        return self.rng.choice(
            [
                [(x, 0, begin), (y, 1, begin + 2), (x, "intervalAfter", y)],
                [(x, 0, begin), (x, 1, end), (x, "lasts", end - begin + 2)],
                [(x, "intervalMeets", y), (y, "intervalOverlaps", z), (z, "intervalBefore", x)],
                [(x, "intervalDuring", y), (x, "lasts", 5), (y, "lasts", 3)],
                [(x, 0, begin), (x, "lasts", 6), (x, "intervalMeets", y), (y, 1, begin + 4)],
            ]
        )

    def fix(self, x):
        """Facts that place an interval: by two dates, or by one and its length."""
        begin, end = self.truth[x]
        return self.rng.sample([(x, 0, begin), (x, 1, end), (x, "lasts", end - begin)], 2)

    def text(self, facts):
        return "".join(spell(self.rng, fact) for fact in facts)


class Seeded(BundleTest):
    def test_a_contradiction_stays_under_any_added_facts(self):
        seeds = itertools.count()
        for self.bundles in COMPANIES:
            for seed in itertools.islice(seeds, 150 if THOROUGH else 6):
                world = World(seed)
                added = [world.any_fact() for _ in range(seed % 6)]
                data = world.text(world.contradiction() + added)
                self.assertTrue(self.results(ALIASES + data), (self.bundles, data))

    def test_restating_facts_creates_no_violation(self):
        for self.bundles, first in itertools.product(COMPANIES, range(0, 100 if THOROUGH else 4, 4)):
            data = ""
            for world in map(World, range(first, first + 4)):
                facts = [world.true_fact() for _ in range(5)]
                data += world.text(facts * 3)
            self.assertEqual(self.results(ALIASES + data), [], (self.bundles, data))

    def test_two_values_at_once_are_found_however_the_times_are_given_and_whatever_is_added(self):
        forms = {
            "fluents": ':{who} :title [ fl:interval :{x} ; :title "{x}" ] .',
            "temporal-entailment": """[] te:subject :{who} ; te:predicate :title ; te:object "{x}" ;
                time:hasTime :{x} .""",
        }
        worlds = range(200 if THOROUGH else 24)
        for (bundle, form), other, first in itertools.product(forms.items(), FOUR[:3], worlds[::8]):
            if other == "allen" and first > 0 and not THOROUGH:
                continue
            self.bundles = (bundle, other)
            data, overlapping, apart = ":title a owl:FunctionalProperty .", set(), set()
            for world in map(World, range(first, first + 8)):
                x, y = list(world.truth)[:2]
                facts = (
                    world.fix(x) + world.fix(y) + [world.true_fact() for _ in range(world.rng.randrange(6))]
                )
                data += world.text(facts) + "".join(form.format(who=world.name, x=each) for each in (x, y, x))
                common = min(world.truth[x][1], world.truth[y][1]) - max(world.truth[x][0], world.truth[y][0])
                # Periods that meet share an instant in temporal-entailment, if that is known exactly.
                if common > 0:
                    overlapping.add(world.name)
                elif common < 0 or bundle == "fluents":
                    apart.add(world.name)
            found = {focus for focus, _ in self.results(ALIASES + data)}
            self.assertEqual((overlapping - found, apart & found), (set(), set()), (self.bundles, data))


class Declarations(BundleTest):
    JOB = (
        ':ada :worksFor [ fl:interval [ fl:start "{}"^^xsd:date ; fl:end "{}"^^xsd:date ] ; :worksFor :{} ] .'
    )

    def test_inclusive_ends_close_the_gap_between_consecutive_days_and_the_message_says_so(self):
        self.bundles = ("fluents",)
        data = self.JOB.format("2020-01-01", "2020-12-31", "a") + self.JOB.format(
            "2021-01-01", "2021-12-31", "b"
        )
        data += ':ada fl:lifetime [ fl:start "2020-01-01"^^xsd:date ; fl:end "2021-12-31"^^xsd:date ] .'
        shapes = (
            ":S sh:targetNode :ada ; sh:property [ sh:path :worksFor ; fl:minAtOnce 1 ; fl:maxAtOnce 1 ] ."
        )
        ((_, message),) = self.results(data, shapes)
        self.assertIn("inclusiveEnds", message)
        self.inferred(data + INCLUSIVE, shapes)

    def test_with_inclusive_ends_two_jobs_of_one_day_overlap(self):
        self.bundles = ("fluents",)
        data = ":worksFor a owl:FunctionalProperty ."
        data += "".join(self.JOB.format("2020-01-01", "2020-01-01", name) for name in "ab")
        self.inferred(data)
        self.assertEqual(len(self.results(data + INCLUSIVE)), 1)

    def test_with_inclusive_ends_consecutive_quarters_meet(self):
        self.bundles = ("allen",)
        data = """:q1 allen:start "2024-01-01"^^xsd:date ; allen:end "2024-03-31"^^xsd:date .
                  :q2 allen:start "2024-04-01"^^xsd:date ; allen:end "2024-06-30"^^xsd:date ."""
        self.assertIn(("q1", "intervalBefore", "q2"), self.inferred(data))
        self.assertIn(("q1", "intervalMeets", "q2"), self.inferred(data + INCLUSIVE))

    def test_each_bundle_honours_each_declaration_and_names_it(self):
        cases = {
            "inclusiveEnds": """:a fl:end "2024-03-31"^^xsd:date ; time:intervalMeets :b .
                :b allen:start "2024-04-01"^^xsd:date .""",
            "wallClockDurations": """:a time:hasXSDDuration "P1M"^^xsd:duration ;
                fl:start "2024-03-01T00:00:00+01:00"^^xsd:dateTime ;
                    fl:end "2024-04-01T00:00:00+02:00"^^xsd:dateTime .""",
            "roundedDurations": """:a time:hasXSDDuration "P63Y"^^xsd:duration ;
                allen:start "1837-06-20"^^xsd:date ; allen:end "1901-01-22"^^xsd:date .""",
        }
        for bundle, (name, data) in itertools.product(FOUR[1:], cases.items()):
            self.bundles = (bundle,)
            self.assertIn(name, self.results(data)[0][1], bundle)
            self.inferred(TM + data + f"[] tm:assume tm:{name} .")


@needs_shared("time/cases")
class SharedInputs(BundleTest):
    def test_the_cases_of_these_bundles_get_their_verdicts(self):
        checked = 0
        for folder in sorted((SHARED / "time/cases").iterdir()):
            expected = json.loads((folder / "expected.json").read_text())
            if any(f"builtin:{name}" in expected["args"] for name in FOUR[1:]):
                arguments = [folder / word if word.endswith(".ttl") else word for word in expected["args"]]
                self.assertEqual(self.report(*arguments)["conforms"], expected["conforms"], folder.name)
                checked += 1
        self.assertGreater(checked, 5)

    def test_the_everyday_inputs_get_the_planners_verdict_once_declared(self):
        declared = self.write("declared.ttl", PREFIXES + INCLUSIVE)
        for name, conforms in (("fluents-consecutive-days", True), ("fluents-same-single-day", False)):
            folder = SHARED / "time/everyday" / name
            arguments = ("-s", "builtin:fluents", "-s", folder / "shapes.ttl", folder / "data.ttl")
            self.assertEqual(self.report(*arguments)["conforms"], not conforms, name)
            self.assertEqual(self.report(*arguments, declared)["conforms"], conforms, name)
