"""Runs one of the monitor's cases in parts and in one piece, and compares all that comes of it."""

import pickle
import re
import sys
import unittest
from collections import Counter

from reference import Reference, _parts, libshacl

from support import ENGINES, ROOT

sys.path.append(str(ROOT / "tests/monitor"))

from statements import nquads  # noqa: E402
from walk import case_of, compiled, quiet  # noqa: E402

__all__ = ["PartsTest", "case_of", "quiet", "up_to_labels"]


def unlabelled(text):
    return re.sub(r"_:[\w.-]*[\w-]", "_:", text)


def up_to_labels(triples):
    """The same for graphs that differ only in the labels of blank nodes, and seldom for others."""
    colours = {}

    def coloured(term):
        return (
            colours.get(term, "_:")
            if term.startswith("_:")
            else unlabelled(term)
            if term[:2] == "<<"
            else term
        )

    for _ in range(3):
        seen = {}
        for subject, predicate, object in triples:
            seen.setdefault(subject, []).append((predicate, "to", coloured(object)))
            seen.setdefault(object, []).append((predicate, "from", coloured(subject)))
        colours = {
            term: f"_:{hash(tuple(sorted(links)))}" for term, links in seen.items() if term[:2] == "_:"
        }
    return Counter(tuple(map(coloured, triple)) for triple in triples)


def outline(results, messages=True, details=True):
    """Results, less the labels of blank nodes. How a blank node is described, and which of several twins is
    named, depend on the order of the data."""

    def one(result):
        terms = (
            result.focus_node,
            result.value,
            result.severity,
            result.shape,
            result.component,
            result.constraint,
        )
        spelled = tuple(each and unlabelled(_parts.canonical(each.n3())) for each in terms)
        has_blank = any("_:" in (each or "") for each in spelled[:2])
        names_a_twin = "UniqueValuesFor" in spelled[4]
        without_hint = result.message.partition(" It would hold if")[0]
        words = unlabelled(without_hint) if messages and not has_blank and not names_a_twin else None
        inner = frozenset(outline(result.details, messages).items()) if details else None
        return spelled, result.path_text, words, inner

    return Counter(map(one, results))


def summary_of(report):
    return report.conforms, report.serialize().splitlines()[-1].partition(" Incomplete")[0]


class PartsTest(unittest.TestCase):
    def same(self, what, found, expected):
        self.assertEqual((found - expected, expected - found), (Counter(), Counter()), what)

    def compare(self, case, parts, tally, engine="native", tight=True, pickles=False, deals=False):
        text = case.turtle(*case.parts) if case.parts or not case.sources else ""
        shapes, _ = compiled(tuple(case.sources), text, tuple(case.compiling.items()))
        context = quiet(engine=engine, max_triples=case.most_triples, max_passes=100)
        allowing = {"allow_warnings": case.validating.get("allow_warnings", False)}
        work = _parts.Work(shapes, **allowing, context=context)
        statements = sorted((*each[:2], _parts.canonical(each[2]), *each[3:]) for each in case.data)
        try:
            plain = shapes.validate(work.load(nquads(statements)), **allowing, context=context)
        except libshacl.ShaclError:
            tally["without a verdict"] += 1
            return
        reference = Reference(
            work,
            [each[:3] for each in statements],
            parts,
            tight=tight,
            quads=nquads([each for each in statements if each[3:] and each[3]]),
            remote=pickle.loads(pickle.dumps(work)) if pickles else None,
            deals=deals,
        )
        inferred = reference.infer()
        expected = _parts.triples_of(plain.graph.serialize("ntriples", inferred_only=True))
        self.same("inferred triples", up_to_labels(inferred), up_to_labels(expected))
        tally["dealt"] += reference.dealt
        whole, reports = reference.validate()
        if reference.match(None, "<urn:libshacl:time:leads>", None):
            # builtin:time reports a cycle at its least point, and blank nodes are ordered by their labels.
            self.assertEqual(whole.conforms, plain.conforms)
            tally["cases"] += 1
            return
        in_parts = [result for report in reports for result in report]
        self.same("results of the parts", outline(in_parts, False, False), outline(plain, False, False))
        self.same("results", outline(whole), outline(plain))
        self.same(
            "unchecked", *(Counter(each.unchecked_kind for each in one.unchecked) for one in (whole, plain))
        )
        self.assertEqual(summary_of(whole), summary_of(plain))
        tally.update(cases=1, results=len(plain), inferred=len(inferred), rounds=reference.rounds)
        tally.update(read=reference.triples_read, available=reference.fragments * len(reference.asserted))

    def compare_all(self, cases, parts, deals=False):
        """`cases` come with their seeds. Returns the totals."""
        tally = Counter()
        for seed, case in cases:
            with self.subTest(seed=seed):
                self.compare(case, parts, tally, ENGINES[seed % 4 == 1], seed % 5 != 0, seed % 3 == 0, deals)
        print(self.id(), dict(tally), file=sys.stderr)
        self.assertGreater(tally["cases"], 2 * tally["without a verdict"])
        return tally
