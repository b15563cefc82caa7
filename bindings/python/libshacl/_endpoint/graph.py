"""An endpoint's graph together with what rules have inferred: the nodes of targets, and fragments."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import chain
from typing import Optional

from .. import _parts
from .._parts import RDF_TYPE, SUBCLASS_OF, Triple
from .mirror import Mirror, Predicates

Focus = Mapping[_parts.Unit, Collection[str]]
Classes = dict[Optional[str], set[str]]  # each with its subclasses


def predicate_set(predicates: Iterable[str | None]) -> Predicates:
    listed = list(predicates)
    return frozenset(filter(None, listed)) if all(listed) else None


def _end(inverse: bool) -> str:
    return "o" if inverse else "s"


class RemoteGraph:
    def __init__(self, mirror: Mirror) -> None:
        self._mirror = mirror
        self.inferred = _parts.Inferred(mirror.matches)

    def matches(self, subject: str | None, predicate: str | None, object: str | None) -> Iterator[Triple]:
        pattern = subject, predicate, object
        return chain(self._mirror.matches(*pattern), self.inferred.match(*pattern))

    def read(
        self, inverse: bool, predicate: str | None, far_end: str | None, nodes: Collection[str]
    ) -> Iterator[Triple]:
        """As `_parts.walk` wants it, of what has been fetched."""
        stored, far = self._mirror.around(_end(inverse), predicate, nodes), 0 if inverse else 2
        yield from (each for each in stored if each[far] == far_end) if far_end else stored
        yield from self.inferred.read(inverse, predicate, far_end, list(nodes))

    def _fetch(
        self, inverse: bool, predicate: str | None, far_end: str | None, nodes: Collection[str]
    ) -> Iterator[Triple]:
        self._mirror.require(_end(inverse), predicate_set([predicate]), nodes)
        return self.read(inverse, predicate, far_end, nodes)

    def _fetch_round(
        self, wanted: Mapping[tuple[int, bool], Predicates], frontier: Mapping[int, Collection[str]]
    ) -> None:
        """States share a request if they want the same predicates, or have the same nodes."""
        for inverse in (False, True):
            by_predicates: dict[Predicates, set[str]] = defaultdict(set)
            for state, nodes in frontier.items():
                if (state, inverse) in wanted:
                    by_predicates[wanted[state, inverse]].update(nodes)
            by_nodes: dict[frozenset[str], list[str | None]] = defaultdict(list)
            for predicates, nodes in by_predicates.items():
                by_nodes[frozenset(nodes)] += predicates or [None]
            for nodes, listed in by_nodes.items():
                self._mirror.require(_end(inverse), predicate_set(listed), nodes)

    def walk(self, footprint: _parts.Footprint, focus: Focus, seeds: bool = True) -> set[Triple]:
        listed = defaultdict(list)
        for step in footprint.steps:
            listed[step.source, step.inverse].append(step.predicate)
        wanted = {key: predicate_set(predicates) for key, predicates in listed.items()}
        of_predicates = {step.source for step in footprint.predicate_steps}

        def ahead(frontier: Mapping[int, Collection[str]], _depth: int) -> None:
            self._mirror.copy_all({node for state in of_predicates for node in frontier.get(state, ())})
            self._fetch_round(wanted, frontier)

        return _parts.walk(footprint, focus, self.read, seeds=seeds, match=self.matches, ahead=ahead)

    def global_part(self, footprint: _parts.Footprint) -> set[Triple]:
        triples = self.walk(footprint, {})
        self._mirror.copy_all({p for s, p, o in footprint.patterns if p and not s and not o})
        for pattern in footprint.patterns:
            triples.update(self.matches(*pattern))
        return triples

    def samples(self, predicate: str) -> Iterator[Triple]:
        """A triple for each object, for warnings. Types are many, so only those already fetched are taken."""
        found = (
            self._mirror.held(None, predicate, None)
            if predicate == RDF_TYPE
            else self.matches(None, predicate, None)
        )
        return iter({each[2]: each for each in found}.values())

    def not_stored(self, triples: set[Triple]) -> set[Triple]:
        subjects = {subject for subject, _, _ in triples}
        predicates = frozenset(predicate for _, predicate, _ in triples)
        if triples:
            self._mirror.require("s", predicates, subjects)
        return triples.difference(*(self._mirror.around("s", each, subjects) for each in predicates))

    def fetch_instances(
        self, work: _parts.Work, targets: Iterable[_parts.Target], among: Collection[str] | None
    ) -> Classes:
        """For all class targets at once, as there may be thousands."""
        tops = [each.term for each in targets if each.kind == "class" and each.term]
        links = self.matches(None, SUBCLASS_OF, None) if tops else ()
        hierarchy = work.hierarchy((subject, object) for subject, _, object in links)
        classes: Classes = {top: hierarchy.below(top) for top in tops}
        if tops:
            end, nodes = ("o", set().union(*classes.values())) if among is None else ("s", among)
            self._mirror.require(end, frozenset([RDF_TYPE]), nodes)
        return classes

    def nodes_of(
        self, target: _parts.Target, classes: Classes, among: Collection[str] | None
    ) -> Iterable[str]:
        """Of a target that is not computed. They may repeat, and some may not be `among` those wanted."""
        if target.kind == "node":
            return filter(None, [target.term])
        if target.kind == "class":
            return (node for node, _, _ in self.read(True, RDF_TYPE, None, classes[target.term]))
        inverse = target.kind == "objects"
        if among is not None:
            found = self._fetch(inverse, target.term, target.value, among)
        else:
            found = self.matches(
                *((target.value, target.term, None) if inverse else (None, target.term, target.value))
            )
        return (triple[2 if inverse else 0] for triple in found)
