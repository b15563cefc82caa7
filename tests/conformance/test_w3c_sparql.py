"""W3C's SPARQL 1.0, 1.1 and 1.2 query tests, run from their manifests under --strict, on both engines."""

import json
import re
import unittest
from collections import Counter
from decimal import Decimal
from pathlib import Path
from urllib.parse import unquote, urlparse

from support.answers import rows_of_json, rows_of_xml
from support.command import ENGINES, SHARED, add_test, needs_shared, shaclrun
from support.compiler import sample
from support.rdf import RDF, Graph, isomorphic, parse_ntriples, read_rdf

MF = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
QT = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#"
RS = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"
NUMBER = re.compile(r'"([-+.\deE]+)"\^\^<http://www.w3.org/2001/XMLSchema#(integer|decimal|float|double)>')

# This file spells the data's "0E1" as "0.0", so that column is compared by value too.
RESPELLED = {"cast-decimal.srx": {"v"}}


# Of the tests of SPARQL 1.2, only these have a query that is SPARQL 1.1 too, with another outcome there.
NEED_THE_SWITCH = re.compile("/(op-2|codepoint-esc-0[13]-bad)$")
SWITCH = ("--shacl-version", "1.2")


def path_of(iri):
    return Path(unquote(urlparse(iri[1:-1]).path))


def text_of(literal):
    return literal.split('"')[1]


def entries_of(path):
    manifest = Graph(read_rdf(path))
    for head in manifest.objects(None, f"<{MF}include>"):
        for included in manifest.items(head):
            yield from entries_of(path_of(included))
    for head in manifest.objects(None, f"<{MF}entries>"):
        for entry in manifest.items(head):
            if "Update" in manifest.one(entry, f"<{RDF}type>"):
                continue
            yield f"{path.parent.parent.name}/{path.parent.name}/{entry[:-1].split('#')[-1]}", manifest, entry


def rows_of_result_set(graph):
    if booleans := graph.objects(None, f"<{RS}boolean>"):
        return text_of(booleans[0]) == "true"
    solutions = graph.objects(None, f"<{RS}solution>")
    solutions.sort(key=lambda node: [int(text_of(index)) for index in graph.objects(node, f"<{RS}index>")])
    return [text_of(name) for name in graph.objects(None, f"<{RS}resultVariable>")], [
        {
            text_of(graph.one(binding, f"<{RS}variable>")): graph.one(binding, f"<{RS}value>")
            for binding in graph.objects(solution, f"<{RS}binding>")
        }
        for solution in solutions
    ]


def read_turtle_1_2(path):
    """Rapper cannot. Our own reader passes W3C's suite for it."""
    run = shaclrun("--query", "-", "-f", "ntriples", path, input="CONSTRUCT WHERE { ?s ?p ?o }")
    assert run.returncode == 0, run.stderr
    return parse_ntriples(run.stdout)


def read_expected(path):
    """A boolean, (variables, rows) or a Graph."""
    if path.suffix == ".srx":
        return rows_of_xml(path.read_bytes())
    if path.suffix == ".srj":
        return rows_of_json(path.read_bytes())
    if path.parent.name == "eval-triple-terms":
        return Graph(read_turtle_1_2(path))
    graph = Graph(read_rdf(path, "rdfxml" if path.suffix == ".rdf" else "turtle"))
    return rows_of_result_set(graph) if graph.subjects(f"<{RDF}type>", f"<{RS}ResultSet>") else graph


def by_value(term):
    number = term and NUMBER.fullmatch(term)
    return f"{Decimal(number[1]).normalize():f} {number[2]}" if number else term


def comparable(rows, variables, query, respelled, is_lax):
    """Rows as a set of tuples that also tells their order, or else how often each occurs."""
    # SPARQL leaves open how a computed number is spelled. Its datatype and all other terms must be exact.
    computed = set(re.findall(r"\bAS\s+[?$](\w+)", query, re.IGNORECASE)) | respelled
    tuples = [
        tuple(by_value(row.get(name)) if name in computed else row.get(name) for name in variables)
        for row in rows
    ]
    if re.search(r"\bORDER\s+BY\b[^}]*$", query, re.IGNORECASE):
        return {(str(index), *row) for index, row in enumerate(tuples)}
    return {("" if is_lax else str(count), *row) for row, count in Counter(tuples).items()}


@needs_shared("w3c/sparql11")
class W3cSparql(unittest.TestCase):
    maxDiff = 4000

    def check_syntax(self, query, is_valid, options):
        run = shaclrun("--strict", *options, "--no-rules", "--query", query, "/dev/null")
        if is_valid:
            self.assertTrue(run.returncode == 0 or "names no graph that is loaded" in run.stderr, run.stderr)
        else:
            self.assertEqual(run.returncode, 2)
            self.assertRegex(run.stderr, rf"(?s){re.escape(query.name)}:\d+:\d+: .*\^\n")

    def check_evaluation(self, manifest, entry, expected, options):
        action = manifest.one(entry, f"<{MF}action>")
        query = path_of(manifest.one(action, f"<{QT}query>"))
        text = query.read_text(encoding="utf-8")
        named = [path_of(iri) for iri in manifest.objects(action, f"<{QT}graphData>")]
        named += [query.parent / name for name in re.findall(r"FROM\s+(?:NAMED\s+)?<([^>]*)>", text)]
        data = [path_of(iri) for iri in manifest.objects(action, f"<{QT}data>")] or ["/dev/null"]
        run = shaclrun(
            *("--strict", *options, "--no-rules", "--query", query),
            *("--format", "ntriples" if isinstance(expected, Graph) else "json"),
            *(f"--named-graph={path}" for path in dict.fromkeys(named)),
            *data,
        )
        self.assertEqual(run.returncode, 0, run.stderr)
        if isinstance(expected, Graph):
            self.assert_isomorphic(set(parse_ntriples(run.stdout)), set(expected.triples))
        elif isinstance(expected, bool):
            self.assertIs(json.loads(run.stdout)["boolean"], expected)
        else:
            variables, rows = rows_of_json(run.stdout)
            self.assertCountEqual(variables, expected[0])
            is_lax = bool(manifest.objects(entry, f"<{MF}resultCardinality>"))
            respelled = RESPELLED.get(path_of(manifest.one(entry, f"<{MF}result>")).name, set())
            self.assert_isomorphic(
                *(comparable(side, variables, text, respelled, is_lax) for side in (rows, expected[1]))
            )

    def assert_isomorphic(self, found, expected):
        if not isomorphic(found, expected):
            self.assertEqual(found, expected)

    def check_entry(self, title, manifest, entry):
        kind = manifest.one(entry, f"<{RDF}type>")
        if kind == f"<{MF}QueryEvaluationTest>":
            expected = read_expected(path_of(manifest.one(entry, f"<{MF}result>")))
            check, arguments = self.check_evaluation, (manifest, entry, expected)
        else:
            self.assertRegex(kind, "(Positive|Negative)SyntaxTest")
            query = path_of(manifest.one(entry, f"<{MF}action>"))
            check, arguments = self.check_syntax, (query, "Positive" in kind)
        version = SWITCH if title.startswith("sparql12/") else ()
        for engine in ENGINES[:1] if "Negative" in kind else ENGINES:  # a bad query reaches no engine
            check(*arguments, ("--engine", engine, *version))
        if version and not NEED_THE_SWITCH.search(title):
            check(*arguments, ())

    def test_the_manifests_list_the_whole_suites(self):
        self.assertGreater(len(ENTRIES), 1050)


MANIFESTS = [
    SHARED / "w3c/sparql10/manifest.ttl",
    SHARED / "w3c/sparql11/manifest-sparql11-query.ttl",
    SHARED / "w3c/sparql12/manifest.ttl",
]
ENTRIES = [entry for path in MANIFESTS if path.exists() for entry in entries_of(path)]
for title, *listing in sample(ENTRIES):
    add_test(W3cSparql, title, W3cSparql.check_entry, title, *listing)
