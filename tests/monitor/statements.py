"""Statements as tuples of N-Triples spellings, which are quick to compare: three, or four with a graph."""

import re

from support.binding import libshacl
from support.rdf import TERM, parse_terms, unescape

GIVEN = "_:given"  # starts the labels of the data, so that they differ from those of shapes and rules
LABEL = re.compile(r"_:[\w-]+")


def lines_of(graph, **options):
    return graph.serialize("ntriples", **options).split(" .\n")[:-1]


def triple_of(line):
    return tuple(line.split(" ", 2))


def statements_of(graph):
    labels = {}

    def relabel(found):
        return labels.setdefault(found[0], f"{GIVEN}{len(labels)}")

    names = graph.graph_names
    return [
        tuple(term if term[0] == '"' or "_:" not in term else LABEL.sub(relabel, term) for term in statement)
        for name in names
        for line in lines_of(graph if names == [None] else graph.select(name))
        for statement in [triple_of(line) + ((name.n3(),) if name else ())]
    ]


def nquads(statements):
    return "".join([" ".join(statement) + " .\n" for statement in statements])


def term_of(spelling):
    if not spelling:
        return None
    if spelling.startswith("<<("):
        return libshacl.TripleTerm(*map(term_of, parse_terms(spelling[3:-3])))
    _, iri, blank, text, language, datatype = TERM.match(spelling).groups()
    if text is not None:
        return libshacl.Literal(unescape(text), datatype and unescape(datatype), language)
    return libshacl.BlankNode(blank[2:]) if blank else libshacl.IRI(unescape(iri))


def terms_of(statements):
    return [tuple(map(term_of, statement)) for statement in statements]


def is_resource(term):
    return not term.startswith(('"', "<<("))


def is_made(term):
    """Whether it is a blank node of the shapes or the rules, whose label may differ from run to run."""
    return term.startswith("_:") and not term.startswith(GIVEN)
