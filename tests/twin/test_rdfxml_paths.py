"""The direct path of the RDF/XML reader against Raptor, on seeded random documents."""

import os
import random
import subprocess
import tempfile
import unittest
from itertools import count
from pathlib import Path

from support import SHACLRUN, isomorphic, read_rdf
from support.convert import Document, convert
from support.rdf import RDF

SCALE = 20 if os.environ.get("SHACL_THOROUGH") else 1
BOTH_PATHS = Path(SHACLRUN).parents[1] / "tests/fuzz/replay_rdfxml"
TEXTS = ["", "v", " a  b ", "\n", "é&amp;&#x20AC;", "<![CDATA[<&]]>", "a<!-- c -->b", "&e;x", "1&#13;"]
REFERENCES = ["http://a/x", "&e;y", "#f", "g", "../h", "urn:é"]
MARKUP = ["", "a &lt; b", "<b>c</b>", "<e:b z='1' e:a='2'><f:c/></e:b>", "<i xmlns='h:'><j/></i>"]
MISPLACED = [
    "rdf:about='a'",
    "rdf:resource='a'",
    "rdf:nodeID='a b'",
    "rdf:ID='1'",
    "rdf:ID='twice'",
    "u:a='1'",
]
MISPLACED += ["rdf:datatype='d'", "rdf:parseType='Resource'", "rdf:li='1'", "rdf:odd='1'", "rdf:bagID='b'"]


class Generator:
    """With `for_rapper`, it leaves out what is ill-formed, RDF 1.2, and what Raptor alone reads wrongly."""

    def __init__(self, seed, *, for_rapper):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.for_rapper = for_rapper
        self.ids = count()

    def sometimes(self, chance, *choices):
        return [self.pick(choices)] if self.random.random() < chance else []

    def element(self, name, attributes, content):
        attributes += self.sometimes(0.1, "xml:base='http://b/c/d'", "xml:base='http://b/e/f'")
        attributes += self.sometimes(0.1, "xmlns:f='http://f/2#'", "xmlns='http://d/2#'")
        if not self.for_rapper:
            attributes += self.sometimes(0.1, "xml:lang='en-GB'", "xml:lang='ar'", "xml:lang=''")
            attributes += self.sometimes(0.1, "its:dir='rtl'", "its:dir=''", "rdf:version='1.1'")
            attributes += self.sometimes(0.01, *MISPLACED)
        self.random.shuffle(attributes)
        start = " ".join([name, *attributes])
        return f"<{start}>{content}</{name}>" if content or self.random.random() < 0.5 else f"<{start}/>"

    def reference(self, name):
        return f"{name}='{self.pick(REFERENCES)}'"

    def described(self):
        literals = self.sometimes(0.3, "e:a='v'", "f:a='é &amp; w'", "rdf:value='1'", "rdf:_7='x'")
        return literals + self.sometimes(0.1, self.reference("rdf:type"))

    def many(self, make, depth):
        return "".join(f"\n{make(depth - 1)}\n" for _ in range(self.random.randrange(4) if depth > 0 else 0))

    def node(self, depth):
        about, label = self.reference("rdf:about"), f"rdf:nodeID='n{self.random.randrange(3)}'"
        subject = self.sometimes(
            0.7, about, about, label, f"rdf:ID='i{next(self.ids)}'", self.reference("about")
        )
        name = self.pick(["rdf:Description", "rdf:Description", "e:C", "f:C", "C", "rdf:Seq"])
        return self.element(name, subject + self.described(), self.many(self.property, depth))

    def value(self, depth):
        """The attributes and the content of a property."""
        forms = [
            lambda: ([], self.pick(TEXTS)),
            lambda: ([self.reference("rdf:datatype")], self.pick(TEXTS)),
            lambda: ([self.reference(self.pick(["rdf:resource"] * 4 + ["resource"])), *self.described()], ""),
            lambda: (["rdf:nodeID='n1'", *self.described()], ""),
            lambda: (self.described(), ""),
            lambda: ([], f"\n{self.node(depth - 1)}\n"),
            lambda: (["rdf:parseType='Resource'"], self.many(self.property, depth)),
            lambda: (["rdf:parseType='Collection'"], self.many(self.node, depth)),
            lambda: (["rdf:parseType='Literal'"], self.pick(MARKUP)),
        ]
        return self.pick(forms)()

    def property(self, depth):
        name = self.pick(["e:p", "f:p", "p", "rdf:li", "rdf:value"])
        if not self.for_rapper and self.random.random() < 0.1:
            quoted = self.element("rdf:Description", [], self.property(0))
            return self.element(
                name, ["rdf:parseType='Triple'"], self.pick([quoted, "<e:C/>", "<C about=''/>"])
            )
        attributes, content = self.value(depth)
        if attributes != ["rdf:parseType='Collection'"] or not self.for_rapper:
            attributes += self.sometimes(0.1, f"rdf:ID='r{next(self.ids)}'")
        if depth > 0 and not self.for_rapper:
            attributes += self.sometimes(0.2, self.reference("rdf:annotation"), "rdf:annotationNodeID='n2'")
        return self.element(name, attributes, content)

    def document(self):
        version = "" if self.for_rapper else "rdf:version='1.2' xmlns:its='http://www.w3.org/2005/11/its'"
        return (
            f"<!DOCTYPE rdf:RDF [<!ENTITY e 'http://e/'>]>\n<rdf:RDF xmlns:rdf='{RDF}'"
            f" xmlns:e='&e;' xmlns:f='http://f/1#' xmlns='http://d/1#' xml:base='http://a/b/c' {version}>"
            f"{self.node(4)}\n{self.node(3)}</rdf:RDF>"
        ).encode()


class Twins(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def generate(self, documents, *, for_rapper):
        paths = [self.folder / f"{seed}.rdf" for seed in range(documents)]
        for seed, path in enumerate(paths):
            path.write_bytes(Generator(seed, for_rapper=for_rapper).document())
        return paths, convert([Document(path.read_bytes()) for path in paths])

    def test_triples_are_those_that_rapper_reads(self):
        for path, read in zip(*self.generate(60 * SCALE, for_rapper=True)):
            self.assertTrue(isomorphic(read.triples, read_rdf(path, "rdfxml")), path.read_text("utf-8"))

    def test_both_paths_give_the_same_triples_lines_and_refusals(self):
        paths, outcomes = self.generate(400 * SCALE, for_rapper=False)
        self.assertTrue(0.5 < sum(each.status == 0 for each in outcomes) / len(paths) < 0.95)
        run = subprocess.run([BOTH_PATHS, self.folder], capture_output=True, encoding="utf-8", check=False)
        last = Path([line for line in run.stderr.splitlines() if line.endswith(".rdf")][-1])
        self.assertEqual(run.returncode, 0, run.stderr[-300:] + last.read_text("utf-8"))
