"""The W3C's suites for the syntaxes of RDF 1.1 and 1.2, through the loader and back through each writer."""

import unittest

from support import SHARED, Graph, add_test, isomorphic, needs_shared, read_rdf
from support.convert import BAD_RDF, UNSUPPORTED, Document, convert, rewrite
from support.rdf import RDF, parse_terms

SYNTAXES = {
    "rdf-turtle": "turtle",
    "rdf-trig": "trig",
    "rdf-n-triples": "ntriples",
    "rdf-n-quads": "nquads",
    "rdf-xml": "rdfxml",
}
MF = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
PUBLISHED = "https://w3c.github.io/rdf-tests/rdf/"

# Ill-formed documents that are read all the same, each in the one way that it can be meant.
ACCEPTED = {
    "rdfms-syntax-incomplete/error001.rdf": "a blank node's label starts with a digit",
    "ntriples-langdir-bad-3.nt": "rdf:langString without a tag is for sh:datatype to report",
    "ntriples-langdir-bad-4.nt": "real data has subtags of over eight letters, such as zh-classical",
    "ntriples-langdir-bad-5.nt": "rdf:dirLangString without a tag is for sh:datatype to report",
}
# Valid documents that are read only where their syntax is named.
UNRECOGNISED = {"rdf-element-not-mandatory/test001.rdf": "nothing tells it from any other XML"}


class Case:
    def __init__(self, suite, manifest, entry):
        def file(predicate):
            iris = manifest.objects(entry, f"<{MF}{predicate}>")
            return iris[0][1:-1].split(f"/{suite.split('/', 1)[1]}/", 1)[1] if iris else None

        folder = SHARED / "w3c" / suite
        self.name = file("action")
        self.is_valid = "Negative" not in manifest.one(entry, f"<{RDF}type>")
        content, base = (folder / self.name).read_bytes(), f"{PUBLISHED}{suite}/{self.name}"
        self.named = Document(content, SYNTAXES[suite.split("/")[1]], base)
        self.unnamed = self.named if self.name in UNRECOGNISED else Document(content, "", base)
        self.expected = None
        if file("result"):
            lines = (folder / file("result")).read_bytes().decode().replace("\r\n", "\n").split("\n")
            self.expected = {parse_terms(line)[:3] for line in lines if line.strip()[:1] not in ("", "#")}


def cases_of(suite, *, valid):
    cases = []
    for path in sorted((SHARED / "w3c" / suite).rglob("manifest.ttl")):
        manifest = Graph(read_rdf(path))
        for head in manifest.objects(None, f"<{MF}entries>"):
            folder = path.parent.relative_to(SHARED / "w3c").as_posix()
            cases += [Case(folder, manifest, entry) for entry in manifest.items(head)]
    cases = [case for case in cases if case.is_valid == valid]
    assert len(cases) > (25 if valid else 1)
    return cases


@needs_shared("w3c/rdf11")
@needs_shared("w3c/rdf12")
class Syntax(unittest.TestCase):
    maxDiff = None


def check_valid(test, suite):
    cases = cases_of(suite, valid=True)
    faults = []
    for documents in ([case.named for case in cases], [case.unnamed for case in cases]):
        for case, read in zip(cases, convert(documents)):
            if read.status != 0 or (
                case.expected is not None and not isomorphic(read.triples, case.expected)
            ):
                faults.append((case.name, read.message or read.content))
    test.assertEqual(faults, [])


def check_invalid(test, suite):
    cases = cases_of(suite, valid=False)
    outcomes = convert([case.named for case in cases])
    accepted = [case.name for case, read in zip(cases, outcomes) if read.status != BAD_RDF]
    test.assertEqual(accepted, [case.name for case in cases if case.name in ACCEPTED])


def check_written(test, suite):
    cases = cases_of(suite, valid=True)
    documents = [case.named for case in cases]
    originals = convert(documents)
    faults = []
    for syntax in ("turtle", "rdfxml"):
        copies = rewrite(documents, syntax)
        refused = [syntax == "rdfxml" and copy.status == UNSUPPORTED for copy in copies]
        test.assertLess(sum(refused), len(cases) // 5)
        for case, original, copy, is_refused in zip(cases, originals, copies, refused):
            if not is_refused and (copy.status != 0 or not isomorphic(copy.triples, original.triples)):
                faults.append((syntax, case.name, copy.message or copy.content))
    test.assertEqual(faults, [])


for suite in (f"{version}/{name}" for version in ("rdf11", "rdf12") for name in SYNTAXES):
    add_test(
        Syntax, f"{suite} valid files are read rightly with or without their syntax named", check_valid, suite
    )
    add_test(Syntax, f"{suite} invalid files are refused", check_invalid, suite)
    add_test(Syntax, f"{suite} graphs are the same after writing", check_written, suite)
