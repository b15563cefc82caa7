"""builtin:allen infers the relations that the facts force, and no others."""

import datetime
import importlib.util
import itertools
import random
from collections import defaultdict

from support.command import SHARED, needs_shared
from support.papers import RELATIONS, THOROUGH, BundleTest, arrangements, relation

INVERSES = {"beginningOf": "hasBeginning", "insideOf": "inside", "endOf": "hasEnd"}
ORDER = {"before": ("before", True), "after": ("after", True)}
# By which of the two are instants: each answer, and the fact that states it, forwards or backwards.
CANDIDATES = {
    (False, False): {name: (name, True) for name in RELATIONS},
    (False, True): ORDER | {name: (name, True) for name in INVERSES.values()},
    (True, False): ORDER | {name: (stated, False) for name, stated in INVERSES.items()},
    (True, True): ORDER | {"sameTimeAs": ("hasBeginning", True)},
}
BATCH = 20


def day(number):
    return f'"{datetime.date(2000, 1, 1) + datetime.timedelta(days=number)}T00:00:00Z"^^xsd:dateTime'


def questions(prefix, names):
    return "".join(
        f":{prefix}{x}_{y} allen:first :{prefix}{x} ; allen:second :{prefix}{y} .\n"
        for x, y in itertools.permutations(names, 2)
    )


class AllenTest(BundleTest):
    bundles = ("allen",)

    def relations(self, data, x, y):
        return {p for s, p, o in self.inferred(data) if (s, o) == (x, y)}

    def possible(self, data, x="x", y="y"):
        inferred = self.inferred(f"{data} :q allen:first :{x} ; allen:second :{y} .")
        return {o for s, p, o in inferred if (s, p) == ("q", "possible")}

    def run_networks(self, texts):
        """For each network, whose names begin with its number: contradicted?, forced, possible."""
        for first in range(0, len(texts), BATCH):
            results, inferred = self.run_bundles("\n".join(texts[first : first + BATCH]))
            found, possible = defaultdict(set), defaultdict(lambda: defaultdict(set))
            for s, p, o in inferred:
                network, _, x = s.partition("-")
                if p == "possible":
                    possible[network][tuple(x.split("_"))].add(o)
                elif o.startswith(network + "-"):
                    found[network].add((x, p, o.partition("-")[2]))
            contradicted = {focus.partition("-")[0] for focus, _ in results}
            for number in map(str, range(first, min(first + BATCH, len(texts)))):
                yield number in contradicted, found[number], dict(possible[number])


class Examples(AllenTest):
    def test_what_is_during_a_later_interval_is_later(self):
        data = ":a time:intervalBefore :b . :c time:intervalDuring :b ."
        self.assertEqual(self.relations(data, "a", "c"), {"intervalBefore"})

    def test_overlaps_then_during_leaves_three_relations(self):
        data = ":x time:intervalOverlaps :m . :m time:intervalDuring :y ."
        self.assertEqual(self.relations(data, "x", "y"), set())
        self.assertEqual(self.possible(data), {"intervalDuring", "intervalOverlaps", "intervalStarts"})

    def test_two_compositions_intersect_to_one_relation(self):
        data = """:x time:intervalOverlaps :m . :m time:intervalDuring :y .
                  :x time:intervalStarts :n . :n time:intervalStartedBy :y ."""
        self.assertEqual(self.relations(data, "x", "y"), {"intervalStarts"})

    def test_all_169_compositions_agree_with_every_arrangement(self):
        table = defaultdict(set)
        for layout in arrangements("xmy", lambda _: True):
            x, m, y = layout.values()
            table[relation(x, m), relation(m, y)].add(relation(x, y))
        inferred = self.inferred(
            "".join(
                f":x{n} time:{first} :m{n} . :m{n} time:{second} :y{n} ."
                f":q{n} allen:first :x{n} ; allen:second :y{n} ."
                for n, (first, second) in enumerate(table)
            )
        )
        self.assertEqual(sum(map(len, table.values())), 409)
        for n, expected in enumerate(table.values()):
            self.assertEqual({o for s, _, o in inferred if s == f"q{n}"}, expected)
            forced = {p for s, p, o in inferred if (s, o) == (f"x{n}", f"y{n}")}
            self.assertEqual(forced, expected if len(expected) == 1 else set())

    def test_an_open_ended_interval_is_after_what_ended_before_it_began(self):
        data = f""":x a time:ProperInterval ; time:hasEnd [ time:inXSDDateTime {day(1)} ] .
                   :y a time:ProperInterval ; allen:start {day(2)} ."""
        self.assertEqual(self.relations(data, "y", "x"), {"intervalAfter"})

    def test_what_may_have_no_length_gets_no_interval_relation(self):
        data = f":x allen:end {day(1)} . :y allen:start {day(2)} ; allen:end {day(3)} ."
        self.assertEqual(self.relations(data, "x", "y"), set())

    def test_dates_order_instants_only_where_that_is_certain(self):
        cases = [
            ('"2020"^^xsd:gYear', '"2021"^^xsd:gYear', "before"),
            ('"2020"^^xsd:gYear', '"2020"^^xsd:gYear', None),
            ('"2020"^^xsd:gYear', '"2020-12-31"^^xsd:date', None),
            ('"2020-02"^^xsd:gYearMonth', '"2020-02-29"^^xsd:date', None),
            ('"2021-02"^^xsd:gYearMonth', '"2021-03-01"^^xsd:date', "before"),
            ('"2020-01-01"^^xsd:date', '"2020-01-02"^^xsd:date', "before"),
            ('"2020-01-01-05:00"^^xsd:date', '"2020-01-02Z"^^xsd:date', None),
            ('"-0044-03-15"^^xsd:date', '"12000"^^xsd:gYear', "before"),
            (
                '"2020-01-01T12:00:00Z"^^xsd:dateTime',
                '"2020-01-01T13:00:00+01:00"^^xsd:dateTimeStamp',
                "sameTimeAs",
            ),
            ('"2020-01-01T12:00:00Z"^^xsd:dateTime', '"2020-01-01T12:30:00+01:00"^^xsd:dateTime', "after"),
            ('"2020-01-01T12:00:00"^^xsd:dateTime', '"2020-01-01T13:00:00"^^xsd:dateTime', "before"),
            ('"2020-01-01T12:00:00"^^xsd:dateTime', '"2020-01-01T13:00:00Z"^^xsd:dateTime', None),
            ('"2020-01-01T12:00:00"^^xsd:dateTime', '"2020-01-02T13:00:00Z"^^xsd:dateTime', "before"),
        ]
        inferred = self.inferred(
            "".join(
                f":x{n} time:inXSDDateTime {x} . :y{n} time:inXSDDateTime {y} ."
                for n, (x, y, _) in enumerate(cases)
            )
        )
        for n, (x, y, expected) in enumerate(cases):
            found = {p for s, p, o in inferred if (s, o) == (f"x{n}", f"y{n}")}
            self.assertEqual(found, {expected} - {None}, (x, y))

    def test_a_gregorian_description_is_a_date(self):
        data = """:x time:inDateTime [ time:year "2020"^^xsd:gYear ; time:month "--05"^^xsd:gMonth ;
                                       time:day "---17"^^xsd:gDay ] .
                  :y time:inXSDDate "2020-05-18"^^xsd:date ."""
        self.assertEqual(self.relations(data, "x", "y"), {"before"})

    def test_same_time_is_read_as_well_as_inferred(self):
        self.assertEqual(
            self.relations(":x allen:sameTimeAs :m . :m time:before :y . :y a time:Instant .", "x", "y"),
            {"before"},
        )

    def test_a_question_about_instants_is_answered_with_their_relations(self):
        data = ":i a time:Interval ; time:hasBeginning :x ; time:hasEnd :y ."
        self.assertEqual(self.possible(data), {"before", "sameTimeAs"})

    def test_in_with_a_shared_end_is_finishes(self):
        data = ":x time:intervalIn :y ; time:hasEnd :t . :y time:hasEnd :t ."
        self.assertEqual(self.relations(data, "x", "y"), {"intervalFinishes"})
        self.assertEqual(self.possible(data), {"intervalFinishes"})

    def test_what_surrounds_an_in_cannot_be_equal(self):
        data = """:u time:intervalIn :v ; time:hasBeginning :b ; time:hasEnd :e .
                  :x time:hasBeginning :b ; time:hasEnd :e . :y time:intervalEquals :v ."""
        self.assertEqual(self.possible(data), {"intervalStarts", "intervalDuring", "intervalFinishes"})

    def test_disjoint_is_before_once_after_is_impossible(self):
        data = ":x time:intervalDisjoint :y ."
        self.assertEqual(self.possible(data), {"intervalBefore", "intervalAfter"})
        data += ":x time:intervalOverlaps :m . :m time:intervalOverlaps :y . :z time:intervalDuring :y ."
        self.assertEqual(self.relations(data, "x", "z"), {"intervalBefore"})
        self.assertEqual(self.possible(data, y="z"), {"intervalBefore"})

    def test_sub_properties_and_subclasses_of_owl_time_count(self):
        data = """:precedes rdfs:subPropertyOf time:before . :Phase rdfs:subClassOf time:ProperInterval .
                  :x a :Phase ; :precedes :y . :y a :Phase ."""
        self.assertIn("intervalBefore", self.relations(data, "x", "y"))

    def test_blank_intervals_take_part(self):
        data = ":x time:intervalMeets [ time:intervalMeets :y ] ."
        self.assertEqual(self.relations(data, "x", "y"), {"intervalBefore"})

    def test_a_cycle_is_reported_once_and_entails_nothing(self):
        results, inferred = self.run_bundles(
            ":a time:intervalBefore :b . :b time:intervalMeets :c . :c time:intervalOverlaps :a ."
        )
        self.assertEqual([focus for focus, _ in results], ["a"])
        self.assertEqual(inferred, set())

    def test_an_unreadable_date_is_a_violation(self):
        results = self.results(':t time:inXSDDate "2020-02-30"^^xsd:date . :i allen:start "May" .')
        self.assertEqual([focus for focus, _ in results], ["i", "t"])

    def test_an_instant_has_one_of_five_relations_to_an_interval(self):
        data = f":i allen:start {day(1)} ; allen:end {day(3)} . :t time:inXSDDateTime "
        expected = [
            ("after", {"before"}, "before"),
            ("hasBeginning", set(), "beginningOf"),
            ("inside", set(), "insideOf"),
            ("hasEnd", set(), "endOf"),
            ("before", {"after"}, "after"),
        ]
        for number, (forwards, backwards, answer) in enumerate(expected):
            facts = f"{data} {day(number)} ."
            self.assertEqual(self.relations(facts, "i", "t"), {forwards})
            self.assertEqual(self.relations(facts, "t", "i"), backwards)
            self.assertEqual(self.possible(facts, "t", "i"), {answer})

    def test_the_extension_relations_and_has_time_are_read(self):
        data = ":x a time:ProperInterval . :y a time:ProperInterval ."
        shared = set(RELATIONS) - {"intervalBefore", "intervalAfter"}
        for fact, expected in [
            (":x time:equals :y .", {"intervalEquals"}),
            (":y time:hasInside :x .", {"intervalStarts", "intervalDuring", "intervalFinishes"}),
            (":x time:disjoint :y .", {"intervalBefore", "intervalAfter"}),
            (":x time:notDisjoint :y .", shared),
            (":x time:hasTime :i . :i time:intervalMeets :y .", {"intervalMeets"}),
        ]:
            self.assertEqual(self.possible(data + fact), expected, fact)

    def test_durations_force_relations_without_dates(self):
        data = """:x time:intervalStarts :all ; time:hasXSDDuration "P3D"^^xsd:duration .
            :y time:intervalFinishes :all ; time:hasXSDDuration "P3D"^^xsd:duration .
                :all time:hasXSDDuration """
        for days, expected in ((5, "intervalOverlaps"), (6, "intervalMeets"), (7, "intervalBefore")):
            facts = f'{data} "P{days}D"^^xsd:duration .'
            self.assertEqual(self.relations(facts, "x", "y"), {expected})
            self.assertEqual(self.possible(facts), {expected})

    def test_what_has_no_bounds_contains_what_has_dates(self):
        data = f""":x time:hasBeginning [ a time:minusInfinite ] ; time:hasEnd [ a time:plusInfinite ] .
                   :y allen:start {day(1)} ; allen:end {day(2)} ."""
        self.assertEqual(self.relations(data, "x", "y"), {"intervalContains"})

    def test_a_question_needs_both_of_its_pair(self):
        self.assertEqual([focus for focus, _ in self.results(":q allen:first :x .")], ["q"])

    def test_an_answer_that_a_later_rule_outdates_is_a_violation(self):
        rule = """:S sh:targetSubjectsOf allen:possible ; sh:rule [ a sh:TripleRule ; sh:subject :x ;
                  sh:predicate time:intervalMeets ; sh:object :y ] ."""
        results = self.results(":q allen:first :x ; allen:second :y .", rule)
        self.assertEqual(len(results), 12)


class EveryArrangement(AllenTest):
    """Needs no oracle: it lays the intervals out in every way that the facts allow."""

    def network(self, rng):
        names = "abc" if rng.random() < 0.7 else "abcd"
        truth = {name: tuple(sorted(rng.sample(range(5), 2))) for name in names}
        facts = []
        for at, x in enumerate(names[1:], 1):
            y = rng.choice(names[:at])
            name = relation(truth[x], truth[y])
            vague = name in ("intervalStarts", "intervalDuring", "intervalFinishes") and rng.random() < 0.5
            facts.append((x, "intervalIn" if vague else name, y))
        facts += [(x, side, truth[x][side]) for x in names for side in (0, 1) if rng.random() < 0.2]
        if rng.random() < 0.3:
            x, y = rng.sample(names, 2)
            facts.append((x, rng.choice(list(RELATIONS)), y))
        return names, facts

    @staticmethod
    def holds(layout, x, p, y):
        if x not in layout or (isinstance(y, str) and y not in layout):
            return True
        if p in (0, 1):
            return layout[x][p] == y
        allowed = ("intervalStarts", "intervalDuring", "intervalFinishes") if p == "intervalIn" else (p,)
        return any(RELATIONS[name](*layout[x], *layout[y]) for name in allowed)

    def test_forced_and_possible_relations_are_those_of_all_arrangements(self):
        networks = [self.network(random.Random(seed)) for seed in range(1000 if THOROUGH else 60)]
        texts = [
            questions(f"{n}-", names)
            + "".join(
                f":{n}-{x} allen:{('start', 'end')[p]} {day(10 * n + y)} ."
                if p in (0, 1)
                else f":{n}-{x} time:{p} :{n}-{y} ."
                for x, p, y in facts
            )
            for n, (names, facts) in enumerate(networks)
        ]
        for (names, facts), (contradicted, found, possible) in zip(networks, self.run_networks(texts)):
            expected = defaultdict(set)
            dates = [y for _, p, y in facts if p in (0, 1)]
            for layout in arrangements(
                names, lambda it, f=facts: all(self.holds(it, *one) for one in f), dates
            ):
                for x, y in itertools.permutations(names, 2):
                    expected[x, y].add(relation(layout[x], layout[y]))
            self.assertEqual(contradicted, not expected, facts)
            if expected:
                forced = {(x, *rest, y) for (x, y), rest in expected.items() if len(rest) == 1}
                self.assertEqual(found, forced - set(facts), facts)
                self.assertEqual(possible, expected, facts)


@needs_shared("time/oracle.py")
class AgainstTheOracle(AllenTest):
    def setUp(self):
        super().setUp()
        spec = importlib.util.spec_from_file_location("oracle", SHARED / "time/oracle.py")
        self.oracle = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(self.oracle)

    @staticmethod
    def names(facts):
        return sorted(
            {x for x, _, _ in facts} | {y for _, p, y in facts if p not in ("type", "inXSDDateTime")}
        )

    def text(self, n, facts):
        def spell(x, p, y):
            if p == "type":
                return f":{n}-{x} a time:{y} ."
            return f":{n}-{x} time:{p} {day(10 * n + y) if p == 'inXSDDateTime' else f':{n}-{y}'} ."

        return questions(f"{n}-", self.names(facts)) + "".join(spell(*fact) for fact in facts)

    def expected(self, facts):
        def allows(*fact):
            return self.oracle.consistent([*facts, fact])

        names = self.names(facts)
        instants = {x for x in names if not allows(x, "type", "ProperInterval")}
        intervals = {x for x in names if not allows(x, "type", "Instant")}
        forced, possible = set(), {}
        for x, y in itertools.permutations(names, 2):
            proper = [(each, "type", "ProperInterval") for each in (x, y) if each not in instants]
            options = {
                name
                for name, (p, forward) in CANDIDATES[x in instants, y in instants].items()
                if self.oracle.consistent([*facts, *proper, (x, p, y) if forward else (y, p, x)])
            }
            if options:
                possible[x, y] = options
            if len(options) == 1 and {x, y} <= instants | intervals and not options & set(INVERSES):
                forced.add((x, *options, y))
        return forced - set(facts), possible

    def test_forced_and_possible_relations_are_exactly_the_oracles(self):
        networks = []
        for seed in range(1000 if THOROUGH else 30):
            facts = self.oracle.random_facts(random.Random(seed))
            networks += [facts] if self.oracle.consistent(facts) else [facts, facts[:-1]]
        texts = [self.text(n, facts) for n, facts in enumerate(networks)]
        for facts, (contradicted, found, possible) in zip(networks, self.run_networks(texts)):
            self.assertEqual(contradicted, not self.oracle.consistent(facts), facts)
            if not contradicted:
                self.assertEqual((found, possible), self.expected(facts), facts)

    def test_with_disjoint_nothing_false_is_inferred_and_nothing_possible_is_lost(self):
        networks = [
            self.oracle.random_facts(random.Random(seed), True) for seed in range(1000 if THOROUGH else 60)
        ]
        networks = [
            f for f in networks if any(p == "intervalDisjoint" for _, p, _ in f) and self.oracle.consistent(f)
        ]
        self.assertTrue(networks)
        texts = [self.text(n, facts) for n, facts in enumerate(networks)]
        for facts, (contradicted, found, possible) in zip(networks, self.run_networks(texts)):
            forced, expected = self.expected(facts)
            self.assertFalse(contradicted, facts)
            self.assertLessEqual(found, forced, facts)
            for pair, options in expected.items():
                self.assertLessEqual(options, possible[pair], facts)
