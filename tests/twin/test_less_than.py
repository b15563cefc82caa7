"""sh:lessThan between two large sets, against the same values compared with one bound at a time."""

import os
import random

from support.command import CommandTest

CASES = 400 if os.environ.get("SHACL_THOROUGH") else 40
ZONES = ["", "", "Z", "+14:00", "-05:00"]
# Near 2^24 and 2^53, distinct numbers become equal when they meet a float or a double.
BASES = [0, 2**24, 2**53]
KINDS = [
    lambda dice, n: f"{dice.choice(BASES) + n}",
    lambda dice, n: f"{dice.choice(BASES) + n}.{dice.choice('05')}",
    lambda dice, n: f'"{dice.choice(BASES) + n}"^^xsd:float',
    lambda dice, n: f'"{dice.choice(BASES) + n}"^^xsd:double',
    lambda dice, n: f'"{dice.choice(["NaN", "INF", "-INF", "-0"])}"^^xsd:{dice.choice(["float", "double"])}',
    lambda dice, n: f'"2020-01-{1 + n // 6:02}T{n % 6 * 4:02}:00:00{dice.choice(ZONES)}"^^xsd:dateTime',
    lambda dice, n: f'"2020-01-01T00:00:00.{n:021}{dice.choice(ZONES)}"^^xsd:dateTime',
    lambda dice, n: f'"2020-01-{1 + n:02}{dice.choice(ZONES)}"^^xsd:date',
    lambda dice, n: f'"{n:02}:00:00{dice.choice(ZONES)}"^^xsd:time',
    lambda dice, n: f'"P{dice.choice([f"{n}M", f"{n * 30}D", f"{n}M{dice.randrange(63)}D"])}"^^xsd:duration',
    lambda dice, n: f'"s{n:02}"{dice.choice(["", "", "^^xsd:token"])}',
    lambda dice, n: dice.choice([f"ex:n{n}", f'"s{n}"@en', f'"x{n}"^^xsd:integer', "true", "false"]),
]


def random_case(seed):
    dice = random.Random(seed)
    kinds = dice.sample(KINDS[:5] if seed % 4 == 0 else KINDS, dice.choice([1, 1, 2, 3]))
    shift = dice.choice([0, 8, 11, 12])
    low, high = (
        ", ".join(dice.choice(kinds)(dice, start + dice.randrange(12)) for _ in range(24))
        for start in (0, shift)
    )
    together = f"ex:all{seed} ex:low {low} ; ex:high {high} ."
    bounds = enumerate(sorted(set(high.split(", "))))
    return together, "".join(f"ex:one{seed}-{i} ex:low {low} ; ex:high {bound} ." for i, bound in bounds)


class ManyValues(CommandTest):
    def messages(self, component, data):
        shapes = f"ex:S sh:targetSubjectsOf ex:low ; sh:path ex:low ; sh:{component} ex:high ."
        report = self.report("-s", self.write("shapes.ttl", shapes), self.write("data.ttl", "\n".join(data)))
        return sorted(str(result["messages"]) for result in report["results"])

    def test_all_bounds_at_once_give_the_results_of_each_on_its_own(self):
        together, apart = zip(*map(random_case, range(CASES)))
        for component in ("lessThan", "lessThanOrEquals"):
            expected = self.messages(component, apart)
            self.assertGreater(len(expected), CASES * 10)
            self.assertTrue(self.messages(component, together) == expected, component)

    def test_a_year_beyond_the_limits_stops_the_run_if_it_cannot_be_placed(self):
        years = ", ".join(f'"{2000 + i}"^^xsd:gYear' for i in range(10))
        later = years.replace('"2', '"3')
        shapes = self.write("shapes.ttl", "ex:S sh:targetNode ex:a ; sh:path ex:low ; sh:lessThan ex:high .")
        data = f'ex:a ex:low {years} ; ex:high {later}, "{10**13}"^^xsd:gYear .'
        self.expect(0, "-s", shapes, self.write("data.ttl", data))
        run = self.expect(
            3, "-s", shapes, self.write("data.ttl", f'{data} ex:a ex:low "{10**12}"^^xsd:gYear .')
        )
        self.assertIn("beyond the limits", run.stderr)
