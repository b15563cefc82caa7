"""Folders with an expected.json: small cases, kinds of fault, and shapes that people really publish."""

import json
from collections import Counter

from support import (
    ENGINES,
    SHARED,
    CommandTest,
    add_test,
    isomorphic,
    needs_shared,
    parse_ntriples,
    shaclrun,
    spell_json_term,
)
from support.rdf import parse_terms


def anonymous(term):
    return "_:" if term and term.startswith("_:") else term


def respelled(term):
    return term if term in (None, "_:") else parse_terms(term)[0]


def check_results(test, report, expected):
    found = Counter(
        (
            anonymous(spell_json_term(result["focusNode"])),
            f"<{result['component']}>",
            anonymous(spell_json_term(result["value"])),
        )
        for result in report["results"]
    )
    wanted = Counter(tuple(map(respelled, result)) for result in expected["results"])
    test.assertEqual({"missing": wanted - found, "extra": found - wanted}, {"missing": {}, "extra": {}})
    if "messages" in expected:
        messages = [message["value"] for result in report["results"] for message in result["messages"]]
        test.assertEqual(sorted(messages), expected["messages"])


def check_inferred(test, inferred, expected):
    if "inferred" in expected:
        test.assertTrue(isomorphic(inferred, parse_ntriples("\n".join(expected["inferred"]))), inferred)
    if "inferred_count" in expected:
        test.assertEqual(len(inferred), expected["inferred_count"])


def check_warnings(test, said, expected):
    test.assertIn(expected.get("warns", ""), said)
    if expected.get("quiet"):
        test.assertEqual(said, "")


def check_run(test, folder, engine, expected):
    """Returns the report."""
    arguments = expected.get("args", ["-s", "shapes.ttl", "data.ttl"])
    inferred = test.folder / "inferred.nt"
    run = shaclrun("--engine", engine, "-f", "json", "--inferred", inferred, *arguments, cwd=folder)
    test.assertEqual(run.returncode, expected.get("status", int(not expected.get("conforms"))), run.stderr)
    check_warnings(test, run.stderr, expected)
    if "status" in expected:
        return run.stdout
    report = json.loads(run.stdout)
    test.assertEqual(report["conforms"], expected["conforms"])
    if "results" in expected:
        check_results(test, report, expected)
    check_inferred(test, parse_ntriples(test.read("inferred.nt")), expected)
    return report


def check_folder(test, folder):
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    native, rasqal = (check_run(test, folder, engine, expected) for engine in ENGINES)
    test.assertTrue(native == rasqal, "the engines give different reports")


@needs_shared("cases")
class Cases(CommandTest):
    def test_folder_is_not_empty(self):
        self.assertTrue(folders("cases"))


@needs_shared("faults")
class Faults(CommandTest):
    def test_folder_is_not_empty(self):
        self.assertTrue(folders("faults"))


@needs_shared("corpus")
class Corpus(CommandTest):
    def test_folder_is_not_empty(self):
        self.assertTrue(folders("corpus"))


@needs_shared("time/cases")
class Time(CommandTest):
    def test_folder_is_not_empty(self):
        self.assertTrue(folders("time/cases"))


def folders(part):
    return sorted(expected.parent for expected in (SHARED / part).glob("*/expected.json"))


for test_class, part in ((Cases, "cases"), (Faults, "faults"), (Corpus, "corpus"), (Time, "time/cases")):
    for folder in folders(part):
        add_test(test_class, folder.name, check_folder, folder)
