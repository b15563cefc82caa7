"""builtin:time gives the same verdicts on pySHACL, looped to a fixpoint."""

import functools
import importlib.util
import logging
import random
import re
import unittest

import cases
import networks
import test_paper
from batches import THOROUGH, TimeTest, batch

from support.command import PREFIXES, ROOT, add_test

# rdflib takes these for ill-formed, because Python's dates have years from 1 to 9999.
BEYOND_PYTHON = re.compile(r'"(-\d+|0000|\d{5,})-\d\d-\d\d[^"]*"\^\^xsd:date(Time)?\b')
# And it does not check xsd:gYearMonth.
UNCHECKED = re.compile(r'"2023-13"')


@functools.cache
def load_bundle():
    import rdflib
    from rdflib.plugins.sparql import processor

    logging.getLogger("rdflib").setLevel(logging.ERROR)
    # pySHACL parses a query again for each focus node, which takes nearly all of its time.
    parse, translate = processor.parseQuery, processor.translateQuery
    prepare = functools.cache(lambda text: translate(parse(text)))
    processor.parseQuery, processor.translateQuery = str, lambda text, *_: prepare(text)
    return rdflib.Graph().parse(ROOT / "shapes" / "time.ttl")


def conforms(case):
    import pyshacl
    import rdflib

    shapes = load_bundle()
    # Otherwise rdflib drops the time zones of dates as it reads them. pySHACL resets this on each run.
    rdflib.NORMALIZE_LITERALS = False
    data = rdflib.Graph().parse(data=PREFIXES + batch([case]), format="turtle")
    for _ in range(20):
        size = len(data)
        verdict, report, _ = pyshacl.validate(data, shacl_graph=shapes, advanced=True, inplace=True)
        assert isinstance(report, rdflib.Graph), report
        if len(data) == size:
            return verdict
    raise AssertionError(f"no fixpoint for {case}")


@unittest.skipUnless(importlib.util.find_spec("pyshacl"), "pySHACL is not installed")
class OtherEngine(TimeTest):
    def check(self, texts):
        texts = [text for text in texts if not BEYOND_PYTHON.search(text) and not UNCHECKED.search(text)]
        texts = texts if THOROUGH else texts[1::20]
        self.assert_verdicts(texts, list(map(conforms, texts)))

    def test_verdicts_agree_on_random_networks(self):
        rng = random.Random(6)
        self.check(networks.turtle(networks.random_network(rng, networks.RELATIONS)) for _ in range(200))

    def test_sums_of_durations_are_passed_over_without_a_false_alarm(self):
        self.assertEqual([conforms(case[0]) for case in cases.SUMS[:2]], [True, True])

    def test_verdicts_agree_on_the_papers_examples(self):
        self.check(case for case, _ in test_paper.EXAMPLES)


for name, group in cases.GROUPS.items():
    if group is not cases.SUMS:
        add_test(OtherEngine, f"verdicts agree on {name}", OtherEngine.check, [case[0] for case in group])
