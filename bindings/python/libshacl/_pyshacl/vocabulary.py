"""IRIs by their local names, and triples by their subjects."""

from __future__ import annotations

from collections.abc import Iterable

from ..report import SH
from ..terms import IRI, RDF, Term, Triple

Properties = dict[Term, list[Term]]


class Namespace:
    def __init__(self, iri: str) -> None:
        self.iri = iri

    def __getattr__(self, name: str) -> IRI:
        term = self.__dict__[name] = IRI(self.iri + name)
        return term


sh = Namespace(SH)
rdf = Namespace(RDF)
rdfs = Namespace("http://www.w3.org/2000/01/rdf-schema#")
owl = Namespace("http://www.w3.org/2002/07/owl#")


def by_subject(triples: Iterable[Triple]) -> dict[Term, Properties]:
    index: dict[Term, Properties] = {}
    for subject, predicate, value in triples:
        index.setdefault(subject, {}).setdefault(predicate, []).append(value)
    return index
