"""Exchange with rdflib, which is imported only when it is needed."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from .terms import IRI, XSD_STRING, BlankNode, Literal, Term, Triple, TripleTerm

if TYPE_CHECKING:
    import rdflib

RANDOM_LABEL_LENGTH = 32
"""A shorter label of a blank node was chosen by someone, and another document may use it too."""


RELATIVE = "urn:libshacl:relative:"
_SCHEME = re.compile("[A-Za-z][A-Za-z0-9+.-]*:")


def absolute(iri: str) -> str:
    """rdflib takes any text for an IRI. Converter undoes this."""
    return iri if _SCHEME.match(iri) else RELATIVE + str(iri)


def is_graph(source: object) -> bool:
    module = sys.modules.get("rdflib")
    return module is not None and isinstance(source, module.Graph)


class Generalized:
    """An rdflib graph whose triples that RDF forbids, such as those with a literal subject, are left out,
    and whose relative IRIs are made `absolute`."""

    def __init__(self, graph: rdflib.Graph) -> None:
        self.graph = graph


def matches(graph: Any, pattern: tuple[Any, Any, Any]) -> Iterator[Any]:
    """The triples of a graph, or of all the graphs of a dataset."""
    if graph.context_aware:
        return (triple for triple, _ in graph.store.triples(pattern, None))
    return iter(graph.triples(pattern))


def new_graph(prefixes: Mapping[str, str]) -> rdflib.Graph:
    import rdflib

    graph = rdflib.Graph(bind_namespaces="core")
    for prefix, namespace in prefixes.items():
        graph.bind(prefix, namespace)
    return graph


class Converter:
    """Gives back the very nodes of the `originals`, and makes others as rdflib's parsers would: literals are
    normalised, and blank nodes are new. `spells_rdf_1_2` gives text for the terms that rdflib cannot hold."""

    def __init__(self, originals: Sequence[rdflib.Graph], spells_rdf_1_2: bool = False) -> None:
        self._originals = originals
        self._spells_rdf_1_2 = spells_rdf_1_2
        self._unique = "n" + os.urandom(16).hex()
        self._known: dict[Term, Any] = {}

    def _has(self, *patterns: tuple[Any, Any, Any]) -> bool:
        return any(next(matches(graph, each), None) for graph in self._originals for each in patterns)

    def _literal(self, term: Literal) -> Any:
        import rdflib

        if term.language:
            return (Literal(term.value, language=term.language) if self._spells_rdf_1_2 else term).to_rdflib()
        if term.datatype == XSD_STRING:  # rdflib tells "a" from "a"^^xsd:string, and RDF does not
            usual, other = term.to_rdflib(), rdflib.Literal(term.value, datatype=rdflib.XSD.string)
        else:
            usual = rdflib.Literal(term.value, datatype=self(IRI(term.datatype)))
            if str(usual) == term.value:
                return usual
            other = term.to_rdflib()
        return other if self._has((None, None, other)) and not self._has((None, None, usual)) else usual

    def _convert(self, term: Term) -> Any:
        if isinstance(term, Literal):
            return self._literal(term)
        if isinstance(term, TripleTerm) and self._spells_rdf_1_2:
            return Literal(term.n3()).to_rdflib()
        node = (IRI(term.value.removeprefix(RELATIVE)) if isinstance(term, IRI) else term).to_rdflib()
        is_short = isinstance(term, BlankNode) and len(term.value) < RANDOM_LABEL_LENGTH
        if is_short and not self._has((node, None, None), (None, None, node)):
            return BlankNode(self._unique + term.value).to_rdflib()
        return node

    def __call__(self, term: Term) -> Any:
        node = self._known.get(term)
        if node is None:
            node = self._known[term] = self._convert(term)
        return node

    def add_all(self, graph: rdflib.Graph, triples: Iterable[Triple]) -> None:
        for subject, predicate, object in triples:
            graph.add((self(subject), self(predicate), self(object)))
