"""The W3C test suites of SHACL 1.0 and 1.2, run from their manifests under --strict, at full compliance."""

import unittest
from pathlib import Path
from urllib.parse import unquote, urlparse

from support import (
    ENGINES,
    SHARED,
    Graph,
    add_test,
    isomorphic,
    needs_shared,
    parse_ntriples,
    read_rdf,
    shaclrun,
)

SUITE = SHARED / "w3c/shacl"
SUITE_SIZE = 121
SUITE_1_2 = SHARED / "w3c/shacl12"
SUITE_1_2_SIZE = 30

# These expect the other node as sh:value. The newer draft, and the newer copies of these tests, have none.
WITHOUT_VALUE = {"core/node-uniqueValuesFor-001", "core/node-uniqueValuesFor-002"}


def names(namespace):
    return lambda name: f"<{namespace}{name}>"


mf = names("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
sh = names("http://www.w3.org/ns/shacl#")
sht = names("http://www.w3.org/ns/shacl-test#")
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"

COMPARED = {TYPE} | {
    sh(name)
    for name in (
        "focusNode",
        "resultPath",
        "resultSeverity",
        "sourceConstraint",
        "sourceConstraintComponent",
        "sourceShape",
        "value",
    )
}


def path_of(iri):
    return Path(unquote(urlparse(iri[1:-1]).path))


def read_manifest(path):
    """rapper cannot read the annotations of RDF 1.2. They are never part of what is expected."""
    if "{|" not in path.read_text(encoding="utf-8"):
        return read_rdf(path)
    query = "CONSTRUCT { ?s ?p ?o } { ?s ?p ?o FILTER (!isTRIPLE(?o)) }"
    return parse_ntriples(shaclrun("--query", "-", "-f", "nt", path, input=query).stdout)


def entries(suite, manifest):
    """(name, graph, entry) for each test. One file of the suite is in no manifest, so all files are read."""
    graph = Graph(read_manifest(manifest))
    for entry in graph.subjects(TYPE, sht("Validate")):
        yield str(manifest.relative_to(suite).with_suffix("")), graph, entry


def path_triples(graph, node):
    for predicate, value in graph.about[node] if node.startswith("_:") else ():
        yield node, predicate, value
        yield from path_triples(graph, value)


def comparable(graph, report, messages):
    """The part of a report that the suite compares. A message counts only where the test expects it."""
    triples = [
        (report, *pair) for pair in graph.about[report] if pair[0] in (TYPE, sh("conforms"), sh("result"))
    ]
    for result in graph.objects(report, sh("result")):
        for predicate, value in graph.about[result]:
            if predicate in COMPARED or (predicate == sh("resultMessage") and value in messages):
                triples.append((result, predicate, value))
            if predicate == sh("resultPath"):
                triples += path_triples(graph, value)
    return triples


def check_entry(test, graph, entry, options=(), unexpected=None):
    action, outcome = graph.one(entry, mf("action")), graph.one(entry, mf("result"))
    shapes, data = (path_of(graph.one(action, sht(role))) for role in ("shapesGraph", "dataGraph"))
    run, other = (
        shaclrun("--strict", *options, "--engine", name, "-f", "nt", "-s", shapes, data) for name in ENGINES
    )
    test.assertEqual((run.returncode, run.stdout), (other.returncode, other.stdout), "the engines differ")
    if outcome == sht("Failure"):
        test.assertEqual((run.returncode, run.stdout), (2, ""))
        test.assertIn(shapes.name, run.stderr)
        return
    test.assertEqual(
        run.returncode, 0 if graph.one(outcome, sh("conforms")).startswith('"true"') else 1, run.stderr
    )
    messages = graph.objects(None, sh("resultMessage"))
    written = Graph(parse_ntriples(run.stdout))
    (report,) = written.subjects(TYPE, sh("ValidationReport"))
    expected, actual = comparable(graph, outcome, messages), comparable(written, report, messages)
    expected = [triple for triple in expected if triple[1] != unexpected]
    shown = ("\n".join(" ".join(triple) for triple in triples) for triples in (expected, actual))
    test.assertTrue(isomorphic(expected, actual), "expected\n{}\nbut got\n{}".format(*shown))


ENTRIES, ENTRIES_1_2 = (
    [entry for manifest in sorted(suite.rglob("*.ttl")) for entry in entries(suite, manifest)]
    for suite in (SUITE, SUITE_1_2)
)


@needs_shared("w3c/shacl")
class Suite(unittest.TestCase):
    def test_every_entry_was_found(self):
        self.assertGreaterEqual(len(ENTRIES), SUITE_SIZE)


for name, graph, entry in ENTRIES:
    add_test(Suite, f"{name} on both engines", check_entry, graph, entry)


@needs_shared("w3c/shacl12")
class SuiteOfVersion12(unittest.TestCase):
    def test_every_entry_was_found(self):
        self.assertGreaterEqual(len(ENTRIES_1_2), SUITE_1_2_SIZE)


for name, graph, entry in ENTRIES_1_2:
    dropped = sh("value") if name in WITHOUT_VALUE else None
    add_test(
        SuiteOfVersion12,
        f"{name} on both engines",
        check_entry,
        graph,
        entry,
        ("--shacl-version", "1.2"),
        dropped,
    )
