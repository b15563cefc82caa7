"""Triples for tests to compare. A term is its N-Triples spelling, with as few escapes as possible."""

import re
import subprocess
from collections import defaultdict

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
XSD_STRING = "http://www.w3.org/2001/XMLSchema#string"

TERM = re.compile(
    r'(<<\(|\)>>)|<([^>]*)>|(_:[^\s<)]*[^\s.<)])|"((?:[^"\\]|\\.)*)"(?:@([\w-]+)|\^\^<([^>]*)>)?'
)
ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))")
ESCAPED = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", '"': '"', "'": "'", "\\": "\\"}


def unescape(text):
    return ESCAPE.sub(
        lambda found: ESCAPED[found[3]] if found[3] else chr(int(found[1] or found[2], 16)), text
    )


def spell_literal(text, language=None, datatype=None):
    quoted = (
        '"' + text.translate({ord("\\"): "\\\\", ord('"'): '\\"', ord("\n"): "\\n", ord("\r"): "\\r"}) + '"'
    )
    if language:
        return f"{quoted}@{language.lower()}"
    return f"{quoted}^^<{datatype}>" if datatype and datatype != XSD_STRING else quoted


def spell_json_term(term):
    """A term of a JSON report or of SPARQL JSON results. None stays None."""
    if term is None:
        return None
    if term["type"] == "uri":
        return f"<{term['value']}>"
    if term["type"] == "bnode":
        return f"_:{term['value']}"
    if term["type"] == "triple":
        parts = (spell_json_term(term["value"][role]) for role in ("subject", "predicate", "object"))
        return f"<<( {' '.join(parts)} )>>"
    language = "--".join(term[key] for key in ("xml:lang", "its:dir") if term.get(key))
    return spell_literal(term["value"], language, term.get("datatype"))


def parse_tokens(text):
    """The terms of N-Triples, and the brackets of its triple terms."""

    def spell(found):
        bracket, iri, blank, text, language, datatype = found.groups()
        if text is not None:
            return spell_literal(unescape(text), language, datatype and unescape(datatype))
        return bracket or blank or f"<{unescape(iri)}>"

    return [spell(found) for found in TERM.finditer(text)]


def parse_terms(line):
    terms, depth = [], 0
    for token in parse_tokens(line):
        terms.append(f"{terms.pop()} {token}" if depth else token)
        depth += (token == "<<(") - (token == ")>>")
    return tuple(terms)


def parse_ntriples(text):
    """A list of (subject, predicate, object)."""
    triples = [parse_terms(line) for line in text.split("\n") if line.strip() and not line.startswith("#")]
    assert all(len(triple) == 3 for triple in triples), f"not N-Triples:\n{text[:2000]}"
    return triples


def read_rdf(path, syntax="turtle"):
    """The triples of a file as rapper reads it, so that what is expected does not pass through libshacl."""
    command = ["rapper", "--quiet", "--input", syntax, "--output", "ntriples", str(path)]
    return parse_ntriples(
        subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    )


class Graph:
    def __init__(self, triples):
        self.triples = list(triples)
        self.about = defaultdict(list)
        for subject, predicate, value in self.triples:
            self.about[subject].append((predicate, value))

    def objects(self, subject, predicate):
        """None stands for any subject."""
        pairs = self.about[subject] if subject else [triple[1:] for triple in self.triples]
        return [value for found, value in pairs if found == predicate]

    def one(self, subject, predicate):
        (value,) = self.objects(subject, predicate)
        return value

    def subjects(self, predicate, value):
        return [triple[0] for triple in self.triples if triple[1:] == (predicate, value)]

    def items(self, head):
        """The members of an RDF list."""
        while head != f"<{RDF}nil>":
            yield self.one(head, f"<{RDF}first>")
            head = self.one(head, f"<{RDF}rest>")


def is_blank(term):
    return term.startswith("_:")


def refine(triples, colours):
    """Recolours the blank nodes by their surroundings, until that tells no more of them apart."""
    while True:
        around = {node: [] for node in colours}
        for triple in triples:
            seen = tuple(colours.get(term, term) for term in triple)
            for position, term in enumerate(triple):
                if term in around:
                    around[term].append(hash((position, seen)))
        refined = {node: hash((colours[node], *sorted(around[node]))) for node in colours}
        if len(set(refined.values())) == len(set(colours.values())):
            return refined
        colours = refined


def match_blank_nodes(left, left_colours, right, right_colours):
    left_colours, right_colours = refine(left, left_colours), refine(right, right_colours)
    if sorted(left_colours.values()) != sorted(right_colours.values()):
        return False
    alike = defaultdict(list)
    for node, colour in right_colours.items():
        alike[colour].append(node)
    undecided = next((node for node, colour in left_colours.items() if len(alike[colour]) > 1), None)
    if undecided is None:
        renamed = {node: alike[colour][0] for node, colour in left_colours.items()}
        return {tuple(renamed.get(term, term) for term in triple) for triple in left} == right
    return any(
        match_blank_nodes(left, {**left_colours, undecided: 0}, right, {**right_colours, partner: 0})
        for partner in alike[left_colours[undecided]]
    )


def flattened(row):
    """With the parts of each triple term in its place, so that their blank nodes can be renamed too."""
    return tuple(
        part for term in row for part in (parse_tokens(term) if term and term.startswith("<<(") else [term])
    )


def isomorphic(left, right):
    """Whether two collections of triples, or of any rows of terms, are equal up to blank node labels."""
    left, right = set(map(flattened, left)), set(map(flattened, right))
    left_colours, right_colours = (
        {term: 0 for triple in triples for term in triple if term and is_blank(term)}
        for triples in (left, right)
    )
    return match_blank_nodes(left, left_colours, right, right_colours)
