"""Triples that are held in this process, and which inferred ones are taken back."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

from ..terms import XSD
from .footprint import Match
from .spelling import RDF_REIFIES, SH, Triple, parts_of
from .units import Round, Topic, count_topics

_TRUE = (f'"true"^^<{XSD}boolean>', f'"1"^^<{XSD}boolean>')
_Lists = dict[str, dict[str, dict[Triple, None]]]  # by a node, then by the predicate


class Index:
    """A set of triples, in the order in which they came."""

    def __init__(self, triples: Iterable[Triple] = ()) -> None:
        self._by_predicate: dict[str, dict[Triple, None]] = {}
        self._by_subject: _Lists = {}
        self._by_object: _Lists = {}
        self.update(triples)

    def update(self, triples: Iterable[Triple]) -> list[Triple]:
        """Returns those that were new."""
        new = []
        for triple in triples:
            subject, predicate, object = triple
            known = self._by_predicate.setdefault(predicate, {})
            if triple not in known:
                known[triple] = None
                self._by_subject.setdefault(subject, {}).setdefault(predicate, {})[triple] = None
                self._by_object.setdefault(object, {}).setdefault(predicate, {})[triple] = None
                new.append(triple)
        return new

    add = update

    def remove(self, triples: Iterable[Triple]) -> None:
        for triple in triples:
            subject, predicate, object = triple
            del self._by_predicate[predicate][triple]
            del self._by_subject[subject][predicate][triple]
            del self._by_object[object][predicate][triple]

    def match(self, subject: str | None, predicate: str | None, object: str | None) -> Iterable[Triple]:
        if subject is not None:
            lists = self._by_subject.get(subject, {})
        else:
            lists = self._by_predicate if object is None else self._by_object.get(object, {})
        found = chain(*lists.values()) if predicate is None else lists.get(predicate, ())
        return [triple for triple in found if object is None or triple[2] == object]

    def read(
        self, inverse: bool, predicate: str | None, far_end: str | None, nodes: list[str]
    ) -> list[Triple]:
        """As `walk` wants it."""
        patterns = ((far_end, predicate, node) if inverse else (node, predicate, far_end) for node in nodes)
        return [triple for pattern in patterns for triple in self.match(*pattern)]

    def __contains__(self, triple: Triple) -> bool:
        return triple in self._by_predicate.get(triple[1], ())

    def __iter__(self) -> Iterator[Triple]:
        return chain(*self._by_predicate.values())

    def __len__(self) -> int:
        return sum(map(len, self._by_predicate.values()))


def with_annotations(triples: Iterable[Triple], match: Match, match_inferred: Match) -> set[Triple]:
    """Some inferred triples, and what rules said of them. `match` sees all triples.

    A reifier that also stands for a triple that stays keeps its properties.
    """
    doomed = set(triples)
    links = list(match_inferred(None, RDF_REIFIES, None)) if doomed else []
    while found := [link for link in links if link not in doomed and parts_of(link[2]) in doomed]:
        doomed.update(found)
        for reifier in {link[0] for link in found}:
            if doomed.issuperset(match(reifier, RDF_REIFIES, None)):
                doomed.update(match_inferred(reifier, None, None))
    return doomed


def temporary(match: Match, match_inferred: Match) -> set[Triple]:
    """The inferred triples that sh:tempTriple marks, and the marks, which go even from an asserted triple."""
    doomed: set[Triple] = set()
    for reifier, _, value in match_inferred(None, f"<{SH}tempTriple>", None):
        for link in match(reifier, RDF_REIFIES, None) if value in _TRUE else ():
            if parts := parts_of(link[2]):
                doomed.update(match_inferred(*parts), match_inferred(reifier, None, None))
    return with_annotations(doomed, match, match_inferred)


class Inferred:
    """What the rules have added to a graph, whose own triples `match_asserted` finds."""

    def __init__(self, match_asserted: Match) -> None:
        self._match_asserted = match_asserted
        self._triples = Index()
        self._derived: set[Triple] = set()
        self.match, self.read = self._triples.match, self._triples.read

    def add(self, round: Round, triples: Iterable[Triple]) -> Counter[Topic]:
        """Takes what a round gave, less what is asserted. Returns what Work.run_rules wants to know."""
        given = list(triples)
        new = self._triples.update(given)
        if round.kind == "derive":
            self._derived.update(new)
        else:
            self._derived.difference_update(given)
        return count_topics(new)

    def retract(self, round: Round) -> Counter[Topic]:
        """Does a round of the kind "end_layer" or "end"."""

        def match_all(subject: str | None, predicate: str | None, object: str | None) -> list[Triple]:
            return [
                *self._match_asserted(subject, predicate, object),
                *self.match(subject, predicate, object),
            ]

        if round.kind == "end":
            self._triples.remove(temporary(match_all, self.match))
        else:
            self._triples.remove(with_annotations(self._derived, match_all, self.match))
            self._derived.clear()
        return Counter()

    def __contains__(self, triple: Triple) -> bool:
        return triple in self._triples

    def __iter__(self) -> Iterator[Triple]:
        return iter(self._triples)

    def __len__(self) -> int:
        return len(self._triples)
