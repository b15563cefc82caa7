"""builtin:time on seeded networks, against the project's own judge and the shared oracle."""

import functools
import itertools
import random

import networks
from batches import PAPER, THOROUGH, TimeTest, message, note, oracle

from support.command import needs_shared

WITHOUT_DISJOINT = [name for name in networks.RELATIONS if name != "intervalDisjoint"]
MANY = 5000 if THOROUGH else 400


@functools.cache
def own_networks(disjoint):
    rng = random.Random(1)
    relations = networks.RELATIONS + ["intervalDisjoint"] * 4 if disjoint else WITHOUT_DISJOINT
    return [networks.random_network(rng, relations) for _ in range(MANY)]


@functools.cache
def oracle_networks(disjoint):
    rng = random.Random(2)
    return [oracle().random_facts(rng, disjoint) for _ in range(MANY)]


def few_intervals(facts):
    """Whether the paper's exponential section stays small."""
    intervals = {fact[0] for fact in facts if fact[2] == "ProperInterval"}
    intervals.update(name for fact in facts if fact[1].startswith("interval") for name in fact[::2])
    return len(intervals) <= 3


class Judge(TimeTest):
    def test_it_finds_the_409_entries_of_allens_table(self):
        triangles = itertools.product(networks.BASIC, repeat=3)
        possible = [
            networks.consistent([("x", p, "y"), ("y", q, "z"), ("x", r, "z")]) for p, q, r in triangles
        ]
        self.assertEqual(sum(possible), 409)

    @needs_shared("time")
    def test_it_agrees_with_the_oracle(self):
        for facts in oracle_networks(True):
            self.assertEqual(networks.consistent(facts), oracle().consistent(facts), facts)


class Checks:
    """The same claims for either source of networks."""

    def judged(self, disjoint):
        facts = self.generate(disjoint)
        truths = [self.consistent(each) for each in facts]
        self.assertTrue(0.25 < sum(truths) / len(truths) < 0.75)
        return facts, truths

    def test_verdicts_are_exact_without_disjointness(self):
        facts, truths = self.judged(False)
        self.assert_verdicts([networks.turtle(each) for each in facts], truths)

    def test_verdicts_are_exact_for_networks_on_their_own(self):
        facts, truths = self.judged(False)
        for each, truth in list(zip(facts, truths))[: MANY // 16]:
            self.assert_verdicts([networks.turtle(each)], [truth])

    def test_disjointness_gives_no_false_alarm_and_few_misses(self):
        facts, truths = self.judged(True)
        pairs = list(zip(truths, self.verdicts([networks.turtle(each) for each in facts])))
        self.assertEqual(pairs.count((True, False)), 0)
        note(f"found {pairs.count((False, False))} of {truths.count(False)} contradictions")
        self.assertGreaterEqual(pairs.count((False, False)), 0.99 * truths.count(False))

    def test_a_contradiction_is_reported_about_once_in_the_users_names(self):
        facts, truths = self.judged(False)
        results = [found for found in self.run_cases([networks.turtle(each) for each in facts]) if found]
        note(f"{sum(map(len, results))} results for {len(results)} contradictory networks")
        self.assertLessEqual(sum(map(len, results)), 1.2 * truths.count(False))
        for result in itertools.chain(*results):
            self.assertEqual((result["focusNode"]["type"], result["value"]["type"]), ("uri", "uri"))
            self.assertNotRegex(message(result), r"_:|urn:libshacl|tm:|[{}]")

    def test_explanations_are_contradictory_alone_and_mostly_minimal(self):
        for disjoint in (False, True):
            facts, truths = self.judged(disjoint)
            facts = [each for each, truth in zip(facts, truths) if not truth][: 1000 if THOROUGH else 50]
            fact_of_line = [None, None, *itertools.chain(*facts)]
            results = self.run_cases([networks.turtle(each) for each in facts], "--explain")
            minimal = []
            for result in itertools.chain(*results):
                listed = [
                    fact_of_line[step["location"]["line"]] for step in result["explanation"]["asserted"]
                ]
                self.assertFalse(self.consistent(listed), f"{message(result)}\n{listed}")
                minimal.append(all(map(self.consistent, itertools.combinations(listed, len(listed) - 1))))
            note(f"{sum(minimal)} of {len(minimal)} explanations are minimal")
            self.assertGreaterEqual(sum(minimal), (0.8 if disjoint else 0.9) * len(minimal))

    def check_paper_accepts(self, is_small_enough, *options):
        accepted = [each for each, truth in zip(*self.judged(True)) if truth and is_small_enough(each)]
        facts = [[fact for fact in each if fact[1] != "inXSDDate"] for each in accepted]
        facts = facts if THOROUGH else facts[:40]
        note(f"{len(facts)} networks for the paper's shapes")
        for start in range(0, len(facts), 100):
            cases = [networks.turtle(each) for each in facts[start : start + 100]]
            self.assert_verdicts(cases, [True] * len(cases), *options, bundle=PAPER)

    def test_the_papers_shapes_reject_nothing_consistent(self):
        self.check_paper_accepts(few_intervals)

    def test_the_papers_shapes_without_section_7_reject_nothing_consistent_of_any_size(self):
        switch = self.write("off.ttl", "<urn:libshacl:time-paper:Join> sh:deactivated true .")
        self.check_paper_accepts(lambda facts: True, "-s", switch)


class OwnNetworks(Checks, TimeTest):
    generate = staticmethod(own_networks)
    consistent = staticmethod(networks.consistent)

    def test_both_engines_give_the_same_report(self):
        cases = [networks.turtle(each) for each in own_networks(True)[:100]]
        self.assertEqual(self.run_cases(cases, "--engine", "rasqal"), self.run_cases(cases))


@needs_shared("time")
class OracleNetworks(Checks, TimeTest):
    generate = staticmethod(oracle_networks)

    def consistent(self, facts):
        return oracle().consistent(facts)
