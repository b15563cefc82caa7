"""builtin:time on seeded plans with durations, against the project's own judge and the shared oracle."""

import functools
import itertools
import random

import networks
import plans
from batches import THOROUGH, TIME, TimeTest, batch, message, note, oracle

from support.command import needs_shared


class Checks:
    """The same claims for either source of plans. A fact is one line."""

    @classmethod
    @functools.cache
    def judged(cls):
        facts = cls.generate()
        return facts, [cls.consistent(each) for each in facts]

    def test_there_is_no_false_alarm_and_a_miss_only_with_disjointness(self):
        facts, truths = self.judged()
        self.assertTrue(0.25 < sum(truths) / len(truths) < 0.75)
        results = self.run_cases([self.turtle(each) for each in facts])
        wrong = [(each, truth) for each, truth, found in zip(facts, truths, results) if truth == bool(found)]
        note(f"{len(wrong)} wrong of {len(facts)}")
        note(f"{sum(map(len, results))} results for {truths.count(False)} contradictions")
        self.assertEqual([each for each, truth in wrong if truth or not self.has_choice(each)], [])
        self.assertLessEqual(len(wrong), 0.005 * truths.count(False))
        self.assertLessEqual(sum(map(len, results)), 1.5 * truths.count(False))
        for result in itertools.chain(*results):
            self.assertNotRegex(message(result), r"_:|\[|urn:libshacl|tm:|[{}]")

    def test_explanations_are_contradictory_alone(self):
        facts = [each for each, truth in zip(*self.judged()) if not truth][: 5000 if THOROUGH else 40]
        fact_of_line = [None, None, *itertools.chain(*facts)]
        minimal = []
        for result in itertools.chain(*self.run_cases([self.turtle(each) for each in facts], "--explain")):
            lines = {step["location"]["line"] for step in result["explanation"]["asserted"]}
            listed = [fact_of_line[line] for line in sorted(lines)]
            self.assertFalse(self.consistent(listed), f"{message(result)}\n{listed}")
            minimal.append(all(map(self.consistent, itertools.combinations(listed, len(listed) - 1))))
        note(f"{sum(minimal)} of {len(minimal)} explanations are minimal")
        self.assertGreaterEqual(sum(minimal), 0.75 * len(minimal))


class OwnPlans(Checks, TimeTest):
    consistent = staticmethod(plans.consistent)
    turtle = staticmethod(plans.turtle)

    @staticmethod
    def generate():
        rng = random.Random(7)
        relations = networks.RELATIONS + plans.EXTENSIONS + ["before", "after"]
        return [plans.random_plan(rng, relations) for _ in range(5000 if THOROUGH else 200)]

    def has_choice(self, facts):
        return any(name in ("intervalDisjoint", "disjoint") for _, name, _ in facts)

    def test_engines_and_threads_give_the_same_report(self):
        cases = [plans.turtle(each) for each in self.judged()[0][:80]]
        expected = self.run_cases(cases, "--threads", "1")
        self.assertEqual(self.run_cases(cases, "--engine", "rasqal"), expected)
        self.assertEqual(self.run_cases(cases, "--threads", "4"), expected)


@needs_shared("time")
class OraclePlans(Checks, TimeTest):
    @staticmethod
    def generate():
        return [oracle("metric_oracle").facts(seed) for seed in range(5000 if THOROUGH else 400)]

    @staticmethod
    def consistent(facts):
        return oracle("metric_oracle").solve(facts)

    def turtle(self, facts):
        metric = oracle("metric_oracle")
        return metric.turtle(facts).removeprefix(metric.HEADER).replace("ex:t", ":t").rstrip()

    def has_choice(self, facts):
        return any(fact[2] == "Disjoint" for fact in facts)


class LongPlans(TimeTest):
    def plan(self, count, days):
        """A chain of tasks of one day, in any order, within a whole of so many days."""
        lines = [f':t{n} time:hasXSDDuration "P1D"^^xsd:duration .' for n in range(count)]
        lines += [f":t{n} time:intervalMeets :t{n + 1} ." for n in range(count - 1)]
        lines += [f":t{n} time:intervalIn :whole ." for n in (0, count - 1)]
        random.Random(8).shuffle(lines)
        return "\n".join([*lines, f':whole time:hasXSDDuration "P{days}D"^^xsd:duration .'])

    def test_a_long_chain_fits_exactly_and_one_day_less_is_reported_once(self):
        fitting, (result,) = self.run_cases([self.plan(2000, 2000), self.plan(2000, 1999)])
        self.assertEqual(fitting, [])
        self.assertIn("/whole> lasts P1999D, which is at least 1 day(s) less than", message(result))

    def test_the_explanation_of_a_long_chain_lists_every_link(self):
        ((result,),) = self.run_cases([self.plan(100, 99)], "--explain")
        self.assertEqual(len(result["explanation"]["asserted"]), 100 + 99 + 2 + 1)

    def test_a_short_contradiction_reads_as_a_chain_of_the_users_statements(self):
        data = """
            ex:design time:hasXSDDuration "P3D"^^xsd:duration ; time:intervalIn ex:sprint .
            ex:build time:intervalMetBy ex:design .
            ex:build time:hasXSDDuration "P3D"^^xsd:duration ; time:intervalIn ex:sprint .
            ex:sprint time:hasDuration [ time:numericDuration 5 ; time:unitType time:unitDay ] ."""
        text = self.expect(1, "-s", TIME, "--explain", self.write("plan.ttl", batch([data]))).stdout
        self.assertEqual(
            [line.strip() for line in text.partition("because")[2].partition("rests on")[0].split("\n")][
                1:-1
            ],
            [
                "ex:design lies in ex:sprint (line 3)",
                "ex:design lasts 3 days (line 3)",
                "ex:build begins as ex:design ends (line 4)",
                "ex:build lasts 3 days (line 5)",
                "ex:build lies in ex:sprint (line 5)",
                "ex:sprint lasts 5 days (line 6)",
            ],
        )
