"""Folders of shapes.ttl, data.ttl and expected.json: small cases, and shapes that people really publish."""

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
    test.assertEqual(report["conforms"], expected["conforms"])
    if "messages" in expected:
        messages = [message["value"] for result in report["results"] for message in result["messages"]]
        test.assertEqual(sorted(messages), expected["messages"])


def check_inferred(test, inferred, expected):
    if "inferred" in expected:
        test.assertTrue(isomorphic(inferred, parse_ntriples("\n".join(expected["inferred"]))), inferred)
    if "inferred_count" in expected:
        test.assertEqual(len(inferred), expected["inferred_count"])


def check_folder(test, folder):
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    reports = []
    for engine in ENGINES:
        arguments = (
            "--engine",
            engine,
            "--inferred",
            "inferred.nt",
            "-s",
            folder / "shapes.ttl",
            folder / "data.ttl",
        )
        reports.append(test.report(*arguments))
        check_results(test, reports[-1], expected)
        check_inferred(test, parse_ntriples(test.read("inferred.nt")), expected)
    test.assertTrue(reports[0] == reports[1], "the engines give different reports")


@needs_shared("cases")
class Cases(CommandTest):
    def test_folder_is_not_empty(self):
        self.assertTrue(folders("cases"))


@needs_shared("corpus")
class Corpus(CommandTest):
    def test_folder_is_not_empty(self):
        self.assertTrue(folders("corpus"))


def folders(part):
    return sorted(expected.parent for expected in (SHARED / part).glob("*/expected.json"))


for test_class, part in ((Cases, "cases"), (Corpus, "corpus")):
    for folder in folders(part):
        add_test(test_class, folder.name, check_folder, folder)
