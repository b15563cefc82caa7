"""Rules and constraints as practitioners write them give their expected counts. The benchmark times them."""

import json
import runpy

from support import ENGINES, SHARED, add_test, needs_shared
from support.compiler import sample
from support.spellings import QUERY, SpellingTest

SIZE = 300
SIZE_FOR_STEPS = 1500
SOURCE = SHARED / "cliffs.py"
WORKLOADS = runpy.run_path(str(SOURCE))["WORKLOADS"] if SOURCE.exists() else {}


@needs_shared("cliffs.py")
class Cliffs(SpellingTest):
    def test_the_workloads_are_found(self):
        self.assertGreater(len(WORKLOADS), 50)


def check_count(test, generate):
    shapes, data, options, expected = generate(SIZE)
    inputs = ("-s", test.write("shapes.ttl", shapes), test.write("data.ttl", data))
    for engine in ENGINES:
        test.expect(1 if expected else 0, "--engine", engine, "--stats-json", "stats.json", *options, *inputs)
        found = sum(shape["results"] for shape in json.loads(test.read("stats.json"))["shapes"])
        test.assertEqual(found, expected, engine)


def check_spellings(test, generate):
    shapes, data, options, expected = generate(SIZE_FOR_STEPS)
    test.assert_spellings_agree(shapes, test.write("data.ttl", data), expected, *options)


for name in sample(list(WORKLOADS)):
    add_test(Cliffs, f"{name} gives its count on both engines", check_count, WORKLOADS[name])
    shapes, _, options, _ = WORKLOADS[name](SIZE)
    if QUERY.search(shapes) and "--explain" not in options:
        add_test(
            Cliffs, f"{name} takes much the same work however it is spelt", check_spellings, WORKLOADS[name]
        )
