"""The pieces that the work falls into, as plain data that can be pickled."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Optional

from .search import reachable
from .spelling import RDF_TYPE, Triple

UNIT_IRI_START = "<urn:libshacl:unit:"


@dataclass(frozen=True)
class Unit:
    """A shape, a rule or a computed target. Its focus nodes are those of all its targets.

    whole: they must all go to one call, or gain nothing from being divided.
    dealt_targets: those of its `dealt` form, if it has one.
    given: in that form, the rule's own focus nodes.
    """

    id: str
    name: str = field(compare=False)
    targets: tuple[Target, ...] = field(compare=False, repr=False)
    whole: bool = field(compare=False)
    serves_rules: bool = False  # a target of theirs, which does not depend on the severities that are allowed
    dealt_targets: tuple[Target, ...] = field(default=(), compare=False, repr=False)
    given: frozenset[str] = field(default=frozenset(), repr=False)

    def dealt(self, focus_nodes: Iterable[str]) -> Unit:
        """The same rule for these nodes, which every part gets. Its targets are the values of a variable."""
        return replace(
            self, targets=self.dealt_targets, whole=False, dealt_targets=(), given=frozenset(focus_nodes)
        )

    @property
    def number(self) -> int:
        return int(self.id[len(UNIT_IRI_START) : -1])


class Target(NamedTuple):
    """node: `term`. class: the instances of `term` and its subclasses. subjects: those of (?, term, value).
    objects: those of (value, term, ?). computed: what Work.select gives for `unit`. None is any term."""

    kind: Literal["node", "class", "subjects", "objects", "computed"]
    term: str | None = None
    value: str | None = None
    unit: Unit | None = None


@dataclass(frozen=True)
class Round:
    """One step towards the fixpoint of the rules: see shacl_round_kind."""

    kind: Literal["infer", "derive", "end_layer", "end"]
    units: tuple[Unit, ...]
    number: int
    mode: int


Topic = tuple[str, Optional[str]]
"""A predicate and, for rdf:type, a class."""


def count_topics(triples: Iterable[Triple]) -> Counter[Topic]:
    return Counter((predicate, object if predicate == RDF_TYPE else None) for _, predicate, object in triples)


class Hierarchy:
    """Of the pairs of a subclass and its superclass."""

    def __init__(self, links: Iterable[tuple[str, str]]) -> None:
        self._subclasses: defaultdict[str, list[str]] = defaultdict(list)
        for subclass, superclass in links:
            self._subclasses[superclass].append(subclass)

    def below(self, top: str) -> set[str]:
        """The class itself, and its subclasses at any depth."""
        return set(reachable([top], lambda each: self._subclasses.get(each, ())))
