"""Seeded Turtle, made of the spellings that parsers get wrong, against the triples that it was made from."""

import os
import random
import unittest
from pathlib import Path

from support import SHARED, isomorphic, needs_shared, read_rdf
from support.convert import Document, convert, rewrite
from support.rdf import RDF, spell_literal

XSD = "http://www.w3.org/2001/XMLSchema#"
BASE = "http://example.org/base/"
PREFIXES = [
    "",
    "ex",
    "a",
    "true",
    "false1",
    "Q0",
    "Q0true",
    "a·b",
    "base",
    "PREFIX",
    "graph",
    "é",
    "a.b",
    "b-",
    "e",
]
LOCALS = {
    **{name: name for name in ["", "a", "1", "a.b", "a:b", ":", "%41", "é", "_", "true", "a-", "a..b"]},
    r"a\.": "a.",
    r"\-a": "-a",
    r"a\#b": "a#b",
    r"a\,\;": "a,;",
    r"\'": "'",
    r"a.\.": "a..",
}
REFERENCES = {
    **{name: BASE + name for name in ["", "a", "#f", "base", "PREFIX", "graph", "a'b", "?q", "a;b,c.", "é"]},
    "../x": "http://example.org/x",
    "./a/../b": BASE + "b",
    r"\u0061": BASE + "a",
    "urn:x:y": "urn:x:y",
}
LABELS = ["b1", "B1", "b2", "n1", "n2", "genid1", "x", "xb1", "1", "a.b", "_", "base", "true", "é"]
NUMBERS = {
    "integer": ["0", "-1", "+007"],
    "decimal": ["1.0", ".5", "-.50"],
    "double": ["1e0", "1.E+3", "-.5e-1"],
    "boolean": ["true", "false"],
}
CHARACTERS = "a \"\"''\\\\\n\t#.;<>[]()@^_:é\U0001f600\x00\x1b\ufeffu"
GAPS = [" ", " ", " ", "\t", "\n", '  # it\'s "a" <comment> . [\n', "\n\n"]
ESCAPES = {"\\": "\\\\", "\n": "\\n", "\t": "\\t", '"': '\\"', "'": "\\'"}


def triple_term_of(*triple):
    return f"<<( {' '.join(triple)} )>>"


class Author:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.choose = self.random.choice
        self.triples = set()
        self.anonymous = 0

    def gap(self, optional=False):
        return "" if optional and self.random.random() < 0.5 else self.choose(GAPS)

    def iri(self):
        if self.random.random() < 0.3:
            reference = self.choose(list(REFERENCES))
            return f"<{reference}>", f"<{REFERENCES[reference]}>"
        prefix, local = self.choose(PREFIXES), self.choose(list(LOCALS))
        return f"{prefix}:{local}", f"<http://ns/{prefix}/{LOCALS[local]}>"

    def string(self):
        value = "".join(self.choose(CHARACTERS) for _ in range(self.random.randrange(6)))
        quote = self.choose(['"', "'", '"""', "'''"])
        body = ""
        for at, character in enumerate(value):
            if len(quote) == 1:
                must_escape = character in (quote, "\n", "\\")
            else:
                closes = character == quote[0] and (at == len(value) - 1 or body.endswith(quote[:2]))
                must_escape = closes or character == "\\"
            if must_escape or self.random.random() < 0.2:
                body += self.choose([ESCAPES.get(character, character), f"\\U{ord(character):08X}"])
            else:
                body += character
        return quote + body + quote, value

    def literal(self):
        kind = self.choose([*NUMBERS, "plain", "plain", "language", "typed"])
        if kind in NUMBERS:
            text = self.choose(NUMBERS[kind])
            return text, spell_literal(text, datatype=XSD + kind)
        text, value = self.string()
        if kind == "language":
            tag = self.choose(["en", "en-US", "base", "x-1a", "ar--rtl", "en-GB--ltr"])
            return f"{text}{self.gap(True)}@{tag}", spell_literal(value, tag)
        if kind == "typed":
            name, iri = self.iri()
            return f"{text}{self.gap(True)}^^{self.gap(True)}{name}", spell_literal(value, datatype=iri[1:-1])
        return text, spell_literal(value)

    def new_node(self):
        self.anonymous += 1
        return f"_:anonymous{self.anonymous}"

    def collection(self, depth):
        items = [self.node(depth + 1) for _ in range(self.random.randrange(3))]
        rest = f"<{RDF}nil>"
        for _, item in reversed(items):
            cell = self.new_node()
            self.triples |= {(cell, f"<{RDF}first>", item), (cell, f"<{RDF}rest>", rest)}
            rest = cell
        return f"({self.gap(True)}{self.gap().join(text for text, _ in items)}{self.gap(True)})", rest

    def triple_term(self, depth):
        value = self.triple_term(depth + 1) if self.random.random() < 0.2 else self.node(3)
        parts = [self.node(3, may_be_literal=False), self.iri(), value]
        text = self.gap().join(text for text, _ in parts)
        return f"<<({self.gap(True)}{text}{self.gap(True)})>>", triple_term_of(*(term for _, term in parts))

    def reifier(self, *triple):
        """A tilde with or without a name, and the node that then reifies the triple."""
        name, node = (
            self.node(3, may_be_literal=False) if self.random.random() < 0.7 else ("", self.new_node())
        )
        self.triples.add((node, f"<{RDF}reifies>", triple_term_of(*triple)))
        return f"~{self.gap(True)}{name}", node

    def reified_triple(self, depth):
        inner = [self.reified_triple, self.triple_term]
        subject = inner[0](depth + 1) if self.random.random() < 0.2 else self.node(3, may_be_literal=False)
        value = self.choose(inner)(depth + 1) if self.random.random() < 0.2 else self.node(3)
        parts = [subject, self.iri(), value]
        tilde, node = self.reifier(*(term for _, term in parts))
        text = self.gap().join(text for text, _ in parts) + self.choose([tilde, tilde.rstrip("~")])
        return f"<<{self.gap(True)}{text}{self.gap(True)}>>", node

    def annotation(self, depth, *triple):
        if depth >= 3 or self.random.random() < 0.9:
            return ""
        tilde, node = self.reifier(*triple)
        if self.random.random() < 0.3:
            return tilde
        block = f"{{|{self.gap(True)}{self.properties(node, depth + 1)}|}}"
        return self.choose([tilde, tilde.rstrip("~")]) + block

    def node(self, depth, may_be_literal=True):
        if depth < 3 and self.random.random() < 0.08:
            is_term = may_be_literal and self.random.random() < 0.5
            return self.triple_term(depth) if is_term else self.reified_triple(depth)
        kind = self.random.randrange(10 if depth < 3 else 8)
        if kind < 4 and may_be_literal:
            return self.literal()
        if kind < 6:
            return self.iri()
        if kind == 6:
            label = self.choose(LABELS)
            return f"_:{label}", f"_:labelled{LABELS.index(label)}"
        if kind == 9:
            return self.collection(depth)
        node = self.new_node()
        inside = self.properties(node, depth + 1) if kind == 8 else ""
        return f"[{self.gap(True)}{inside}{self.gap(True)}]", node

    def properties(self, subject, depth):
        parts = []
        for _ in range(self.random.randint(1, 2)):
            verb, predicate = ("a", f"<{RDF}type>") if self.random.random() < 0.2 else self.iri()
            objects = [self.node(depth) for _ in range(self.random.randint(1, 2))]
            self.triples |= {(subject, predicate, value) for _, value in objects}
            texts = [text + self.annotation(depth, subject, predicate, value) for text, value in objects]
            parts.append(verb + self.gap() + f"{self.gap(True)},{self.gap(True)}".join(texts))
        return f"{self.gap(True)};{self.gap(True)}".join(parts) + self.choose(["", "", ";", " ; ;"])

    def document(self):
        text = "".join(
            self.choose(["@prefix {0}: <http://ns/{0}/> .\n", "prefix {0}:<http://ns/{0}/>\n"]).format(name)
            for name in PREFIXES
        )
        for _ in range(self.random.randint(1, 3)):
            start, subject = self.node(0, may_be_literal=False)
            statement = start + self.gap() + self.properties(subject, 0) + self.gap(True)
            text += self.choose(["{}.", "{}.", "{{{}}}", "GRAPH ex:g {{{}.}}", "_:g{{{}}}"]).format(statement)
            text += self.gap()
        return Document(text.replace("\n", self.choose(["\n", "\n", "\r\n", "\r"])).encode())


class Generated(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.authors = [Author(seed) for seed in range(30000 if os.environ.get("SHACL_THOROUGH") else 500)]
        cls.documents = [author.document() for author in cls.authors]

    def check(self, outcomes):
        for author, document, read in zip(self.authors, self.documents, outcomes):
            self.assertEqual(read.status, 0, f"{read.message}\n{document.content!r}")
            self.assertTrue(
                isomorphic(read.triples, author.triples), f"{document.content!r}\n{read.content!r}"
            )

    def test_each_document_gives_the_triples_that_it_was_made_from(self):
        self.check(convert(self.documents))

    def test_each_graph_is_the_same_after_writing_turtle(self):
        self.check(rewrite(self.documents, "turtle"))

    def test_line_end_in_a_long_string_does_not_depend_on_the_other_lines(self):
        for ending in (b"\n", b"\r\n", b"\r"):
            (read,) = convert([Document(b"# a" + ending + b'<x:a> <x:p> """a\r\nb\nc""" .' + ending)])
            self.assertEqual(read.triples, [("<x:a>", "<x:p>", '"a\\nb\\nc"')])


class AgainstRaptor(unittest.TestCase):
    """Raptor's parser is the twin of ours, on files that people wrote."""

    def check(self, paths):
        self.assertGreater(len(paths), 5)
        outcomes = convert([Document(path.read_bytes(), "turtle", path.as_uri()) for path in paths])
        for path, read in zip(paths, outcomes):
            # Raptor keeps CR LF in a long string, where we read a line feed.
            expected = [tuple(term.replace(r"\r\n", r"\n") for term in triple) for triple in read_rdf(path)]
            self.assertTrue(isomorphic(read.triples, expected), path)

    def test_bundles_and_examples_give_the_same_triples(self):
        root = Path(__file__).resolve().parents[2]
        self.check([*(root / "docs/examples").glob("*.ttl"), *(root / "shapes").glob("[dr]*.ttl")])

    @needs_shared("w3c/shacl")
    def test_shapes_of_the_shacl_suite_give_the_same_triples(self):
        self.check(sorted((SHARED / "w3c/shacl").resolve().rglob("*.ttl")))
