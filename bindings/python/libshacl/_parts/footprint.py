"""Footprints in the form that is cheapest to follow, and the walk that follows one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Optional

from .spelling import Pattern, Triple, can_be_subject, is_iri
from .units import Unit


class Step(NamedTuple):
    """For each node of `source`, reads (node, predicate, far_end) or, if inverse, (far_end, predicate, node).
    The other end enters `target`, unless that is None. None is any term."""

    source: int
    inverse: bool
    predicate: str | None
    far_end: str | None
    target: int | None


@dataclass(frozen=True)
class Footprint:
    """All that some units can read.

    start: the state of each unit's focus nodes, if it reads anything from them.
    seeds: constants that are in these states whatever the focus nodes are.
    patterns: read whatever the focus nodes are.
    named_graphs: it also reads the named graphs, all of them.
    predicate_steps: each node of `source` is the predicate of what such a step reads, as in "?s $this ?o".
        The objects, or if it is inverse the subjects, enter `target`.
    """

    start: Mapping[Unit, int]
    steps: tuple[Step, ...]
    seeds: tuple[tuple[str, int], ...]
    patterns: tuple[Pattern, ...]
    named_graphs: bool
    predicate_steps: tuple[Step, ...] = ()


Read = Callable[[bool, Optional[str], Optional[str], list[str]], Iterable[Triple]]
"""Takes a step's `inverse`, `predicate` and `far_end`, and some nodes. Gives the triples that it reads."""

Match = Callable[[Optional[str], Optional[str], Optional[str]], Iterable[Triple]]
"""Gives the triples of a pattern."""

_Question = tuple[bool, Optional[str], Optional[str]]


class _Walk:
    def __init__(self, footprint: Footprint, read: Read, match: Match | None) -> None:
        self.read, self.match, self.predicate_steps = read, match, footprint.predicate_steps
        self.by_predicate: dict[str, list[Triple]] = {}
        self.steps: defaultdict[int, list[Step]] = defaultdict(list)
        for step in footprint.steps:
            self.steps[step.source].append(step)
        self.triples: set[Triple] = set()
        self.visited: defaultdict[int, set[str]] = defaultdict(set)
        self.frontier: dict[int, set[str]] = {}
        self.answers: defaultdict[_Question, dict[str, list[str]]] = defaultdict(dict)

    def enter(self, state: int, nodes: Iterable[str]) -> None:
        new = set(nodes) - self.visited[state]
        if new:
            self.visited[state] |= new
            self.frontier.setdefault(state, set()).update(new)

    def ask(self, question: _Question, nodes: set[str]) -> None:
        inverse, known = question[0], self.answers[question]
        new = sorted(node for node in nodes if node not in known and (inverse or can_be_subject(node)))
        known.update((node, []) for node in new)
        near, far = (2, 0) if inverse else (0, 2)
        for triple in self.read(*question, new) if new else ():
            self.triples.add(triple)
            if triple[near] in known:
                known[triple[near]].append(triple[far])

    def take_by_predicate(self, step: Step, nodes: Iterable[str]) -> None:
        assert self.match, "a footprint with predicate_steps needs `match`"
        for predicate in sorted(filter(is_iri, nodes)):
            if predicate not in self.by_predicate:
                self.by_predicate[predicate] = list(self.match(None, predicate, None))
                self.triples.update(self.by_predicate[predicate])
            if step.target is not None:
                self.enter(
                    step.target, (each[0 if step.inverse else 2] for each in self.by_predicate[predicate])
                )

    def advance(self) -> None:
        frontier, self.frontier = self.frontier, {}
        for step in self.predicate_steps:
            self.take_by_predicate(step, frontier.get(step.source, ()))
        taken = [(step, nodes) for state, nodes in frontier.items() for step in self.steps[state]]
        wanted: defaultdict[_Question, set[str]] = defaultdict(set)
        for step, nodes in taken:
            wanted[step.inverse, step.predicate, step.far_end] |= nodes
        for question, nodes in wanted.items():
            self.ask(question, nodes)
        for step, nodes in taken:
            if step.target is not None:
                known = self.answers[step.inverse, step.predicate, step.far_end]
                self.enter(step.target, (end for node in nodes for end in known.get(node, ())))


def walk(
    footprint: Footprint,
    focus: Mapping[Unit, Iterable[str]],
    read: Read,
    *,
    seeds: bool = True,
    match: Match | None = None,
    ahead: Callable[[Mapping[int, Collection[str]], int], object] | None = None,
) -> set[Triple]:
    """The triples that the steps read. Each round of steps starts with `ahead(nodes by state, depth)`."""
    walker = _Walk(footprint, read, match)
    for unit, nodes in focus.items():
        if unit in footprint.start:
            walker.enter(footprint.start[unit], nodes)
    for node, state in footprint.seeds if seeds else ():
        walker.enter(state, (node,))
    depth = 0
    while walker.frontier:
        if ahead:
            ahead(walker.frontier, depth)
        walker.advance()
        depth += 1
    return walker.triples


def surroundings(nodes: Iterable[str], read: Read) -> set[Triple]:
    """What a report may say to describe the blank nodes among these. It changes no verdict."""
    found: set[Triple] = set()
    met: set[str] = set()
    while blanks := sorted({node for node in nodes if node.startswith("_:")} - met):
        met.update(blanks)
        own, leading = list(read(False, None, None, blanks)), list(read(True, None, None, blanks))
        found.update(own, leading)
        holders: defaultdict[str, set[str]] = defaultdict(set)
        for subject, predicate, _ in leading:
            if not subject.startswith("_:"):
                holders[predicate].add(subject)
        for predicate, subjects in holders.items():  # for "the 2nd ex:address of ex:Ann"
            found.update(read(False, predicate, None, sorted(subjects)))
        nodes = [triple[2] for triple in own] + [triple[0] for triple in leading]
    return found
