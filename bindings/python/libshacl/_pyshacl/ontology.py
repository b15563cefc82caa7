"""What pySHACL takes from `ont_graph`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable

from .._rdflib import RANDOM_LABEL_LENGTH
from ..graph import Graph
from ..terms import IRI, BlankNode, Term, Triple
from .vocabulary import owl, rdf, rdfs

_VOCABULARIES = (rdfs.iri, owl.iri)


def _is_built_in(term: Term) -> bool:
    return isinstance(term, IRI) and term.value.startswith(_VOCABULARIES)


def _is_definition(triple: Triple) -> bool:
    _, predicate, value = triple
    if predicate == rdf.type:
        return _is_built_in(value) and value not in (owl.Thing, owl.Nothing)
    return _is_built_in(predicate)


def _reach(
    starts: Iterable[Term], about: dict[Term, list[Triple]], follows: Callable[[Term], bool]
) -> list[Triple]:
    waiting = list(dict.fromkeys(filter(follows, starts)))
    seen, found = set(waiting), []
    for node in waiting:
        for triple in about.get(node, ()):
            found.append(triple)
            if triple[2] not in seen and follows(triple[2]):
                seen.add(triple[2])
                waiting.append(triple[2])
    return found


def definitions(ontology: Graph) -> list[Triple]:
    """The statements of RDFS and OWL; each named individual, with all that it leads to and the triples that
    point to it; and the descriptions of the blank nodes in these. No other graph has their labels."""
    triples = ontology.triples()
    about: dict[Term, list[Triple]] = {}
    for triple in triples:
        about.setdefault(triple[0], []).append(triple)
    typed = ontology.triples(None, rdf.type, owl.NamedIndividual)
    individuals = dict.fromkeys(node for node, _, _ in typed if isinstance(node, IRI))
    chosen = [triple for triple in triples if _is_definition(triple) or triple[2] in individuals]
    chosen += _reach(individuals, about, lambda _: True)
    ends = [end for subject, _, value in chosen for end in (subject, value)]
    chosen += _reach(ends, about, lambda node: isinstance(node, BlankNode))
    unique = "n" + os.urandom(16).hex()

    def relabel(node: Term) -> Term:
        is_short = isinstance(node, BlankNode) and len(node.value) < RANDOM_LABEL_LENGTH
        return BlankNode(unique + node.value) if is_short else node

    return [
        (relabel(subject), predicate, relabel(value)) for subject, predicate, value in dict.fromkeys(chosen)
    ]
