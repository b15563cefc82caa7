"""Runs one call through libshacl and through pySHACL, and compares all that they return."""

import re
from collections import Counter

import pytest
import rdflib
from rdflib import SH
from samples import EX, PREFIXES

import libshacl

pyshacl = pytest.importorskip("pyshacl")
ENGINES = (libshacl, pyshacl)
E = rdflib.Namespace(EX)


def parsed(text):
    return rdflib.Graph().parse(data=text, format="turtle")


def graph(text):
    return parsed(PREFIXES + text)


def in_any_order(text):
    """pySHACL prints the members of a set, and sorts what it has printed, in an order that changes."""
    return re.sub(r"\['.*'\]", lambda members: str(sorted(members[0][2:-2].split("', '"))), text)


def unfolded(report, node, around=()):
    """A blank node as the tree of all that the graph says of it. pySHACL repeats some of that."""
    if not isinstance(node, rdflib.BNode):
        return node
    if node in around:
        return "cycle"
    pairs = Counter(
        (p, in_any_order(o.n3()) if p == SH.resultMessage else unfolded(report, o, (*around, node)))
        for p, o in report.predicate_objects(node)
    )
    return frozenset(pairs.items())


def whole(outcome):
    conforms, report, text = outcome
    (root,) = report.subjects(SH.conforms, rdflib.Literal(conforms))
    lines = in_any_order(text).splitlines()
    return conforms, lines[:3], sorted(lines), unfolded(report, root)


def same_report(make_data, **arguments):
    """Returns the number of results. Each engine gets data of its own."""
    ours, theirs = (each.validate(make_data(), **arguments) for each in ENGINES)
    assert whole(ours) == whole(theirs)
    return len(list(ours[1].objects(None, SH.result)))


def triples_of(any_graph):
    return set(any_graph.triples((None, None, None)))
