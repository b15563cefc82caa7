"""The bundles give the same verdicts on pySHACL, looped to a fixpoint. Skipped where it is not installed."""

import importlib.util
import random
import unittest

import cases
import networks
import test_paper
from batches import THOROUGH, TimeTest, batch
from support.command import PREFIXES, ROOT, add_test


@unittest.skipUnless(importlib.util.find_spec("pyshacl"), "pySHACL is not installed")
class OtherEngine(TimeTest):
    def conforms(self, bundle, case):
        import pyshacl
        import rdflib

        # Otherwise rdflib rewrites literals as it reads them, and drops the time zones of dates.
        rdflib.NORMALIZE_LITERALS = False
        shapes = rdflib.Graph().parse(ROOT / "shapes" / f"{bundle}.ttl")
        data = rdflib.Graph().parse(data=PREFIXES + batch([case]), format="turtle")
        for _ in range(20):
            size = len(data)
            conforms, _, _ = pyshacl.validate(data, shacl_graph=shapes, advanced=True, inplace=True)
            if len(data) == size:
                self.assertIsInstance(conforms, bool)
                return conforms
        raise AssertionError(f"no fixpoint for {case}")

    def check(self, bundle, texts):
        texts = texts if THOROUGH else texts[::8]
        self.assert_verdicts(texts, [self.conforms(bundle, text) for text in texts], bundle=f"builtin:{bundle}")

    def test_random_networks(self):
        rng = random.Random(6)
        made = [networks.random_network(rng, networks.RELATIONS, most_names=5) for _ in range(100)]
        self.check("time", [networks.turtle(facts) for facts in made])

    def test_the_papers_examples(self):
        self.check("time", [case for case, _ in test_paper.EXAMPLES])


for name, group in cases.GROUPS.items():
    add_test(OtherEngine, name, OtherEngine.check, "time", [case[0] for case in group])
