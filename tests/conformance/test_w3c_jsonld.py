"""The W3C's toRdf suite for JSON-LD 1.1, through the loader and back through the writer."""

import functools
import json

from support import SHARED, CommandTest, isomorphic, needs_shared, spell_json_term
from support.convert import Document, convert, rewrite
from support.rdf import parse_terms

FOLDER = SHARED / "w3c/jsonld"

# They set options of a JSON-LD processor that libshacl does not have.
EXCEPTIONS = {
    "#tdi09": "rdfDirection, which the specification makes optional",
    "#tdi10": "rdfDirection",
    "#tdi11": "rdfDirection",
    "#tdi12": "rdfDirection",
    "#te077": "expandContext, a context from outside the document",
}


class Case:
    def __init__(self, entry, published):
        self.name = entry["@id"]
        self.path = FOLDER / entry["input"]
        self.base = entry.get("option", {}).get("base", published + entry["input"])
        self.error = entry.get("expectErrorCode")
        self.quads = None
        if "expect" in entry:
            lines = (FOLDER / entry["expect"]).read_bytes().decode().split("\n")
            self.quads = {parse_terms(line) for line in lines if line.strip()[:1] not in ("", "#")}

    @property
    def document(self):
        return Document(self.path, "json-ld", self.base)

    def is_met_by(self, read):
        if self.error:
            return read.status != 0 and self.error in read.message
        return read.status == 0 and (
            self.quads is None or isomorphic(read.triples, {quad[:3] for quad in self.quads})
        )


def is_for_rdf_from_version_1_1(entry):
    option = entry.get("option", {})
    versions = (option.get("specVersion"), option.get("processingMode"))
    return "json-ld-1.0" not in versions and not option.get("produceGeneralizedRdf")


@functools.cache
def cases():
    manifest = json.loads((FOLDER / "toRdf-manifest.jsonld").read_text(encoding="utf-8"))
    entries = filter(is_for_rdf_from_version_1_1, manifest["sequence"])
    return [Case(entry, manifest["baseIri"]) for entry in entries]


@needs_shared("w3c/jsonld")
class ToRdf(CommandTest):
    maxDiff = None

    def test_each_document_gives_its_triples_or_its_error(self):
        self.assertGreater(len(cases()), 440)
        outcomes = convert([case.document for case in cases()])
        faults = {
            case.name: (case.error, read.message or read.content)
            for case, read in zip(cases(), outcomes)
            if not case.is_met_by(read)
        }
        self.assertEqual({name: fault for name, fault in faults.items() if name not in EXCEPTIONS}, {})
        self.assertEqual(set(faults), set(EXCEPTIONS))

    def test_each_triple_is_in_its_named_graph(self):
        self.write("named.rq", "SELECT ?s ?p ?o ?g { GRAPH ?g { ?s ?p ?o } }")
        chosen = [case for case in cases() if any(len(quad) == 4 for quad in case.quads or ())]
        self.assertGreater(len(chosen), 30)
        faults = []
        for case in chosen:
            run = self.expect(0, "--query", "named.rq", "-f", "json", "--base", case.base, case.path)
            rows = json.loads(run.stdout)["results"]["bindings"]
            found = {tuple(spell_json_term(row[name]) for name in "spog") for row in rows}
            if not isomorphic(found, {quad for quad in case.quads if len(quad) == 4}):
                faults.append((case.name, found))
        self.assertEqual(faults, [])

    def test_graphs_are_the_same_after_writing(self):
        chosen = [case for case in cases() if case.quads and case.name not in EXCEPTIONS]
        copies = rewrite([case.document for case in chosen], "json-ld")
        self.assertEqual([case.name for case, copy in zip(chosen, copies) if not case.is_met_by(copy)], [])
