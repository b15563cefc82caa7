"""The part of a footprint that is worth walking in one graph, as tables that a join can look up."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from .._parts import Pattern, Step, reachable
from ._triples import Triples


class Read(NamedTuple):
    """The triples that a step reads at a node. None matches any term."""

    inverse: bool
    predicate: str | None
    far_end: str | None

    @property
    def pattern(self) -> Pattern:
        return (self.far_end, self.predicate, None) if self.inverse else (None, self.predicate, self.far_end)


def read_of(step: Step) -> Read:
    return Read(step.inverse, step.predicate, step.far_end)


def _is_covered(pattern: Pattern, patterns: Collection[Pattern]) -> bool:
    subjects, predicates, objects = ((term, None) for term in pattern)
    return any((s, p, o) in patterns for s in subjects for p in predicates for o in objects)


def _connected(states: Iterable[int], links: Iterable[tuple[int | None, int | None]]) -> set[int]:
    successors = defaultdict(list)
    for source, target in links:
        if target is not None:
            successors[source].append(target)
    return set(reachable(states, successors.__getitem__))


class Automaton:
    """Leaves out the steps that match no triple, and those that lead only to what `given` has matched."""

    def __init__(
        self, steps: Iterable[Step], starts: Mapping[int, int], triples: Triples, given: Collection[Pattern]
    ) -> None:
        possible = [step for step in steps if triples.size_bound([read_of(step).pattern])]
        reached = _connected(starts.values(), ((step.source, step.target) for step in possible))
        possible = [step for step in possible if step.source in reached]
        gathering = [step for step in possible if not _is_covered(read_of(step).pattern, given)]
        useful = _connected(
            (step.source for step in gathering), ((step.target, step.source) for step in possible)
        )
        moving = [
            (step, step.target) for step in possible if step.target is not None and step.target in useful
        ]

        self.starts = {unit: state for unit, state in starts.items() if state in useful}
        self.reads = list(dict.fromkeys(map(read_of, [*gathering, *(step for step, _ in moving)])))
        position = {read: at for at, read in enumerate(self.reads)}
        self.gathers: list[list[int]] = [[] for _ in range(max(useful, default=-1) + 1)]
        """By state, the reads whose triples belong to the footprint."""
        self.moves: list[list[tuple[int, int]]] = [[] for _ in self.gathers]
        """By state, the reads that lead on, each with its next state."""
        for source, read in dict.fromkeys((step.source, read_of(step)) for step in gathering):
            self.gathers[source].append(position[read])
        for step, target in moving:
            self.moves[step.source].append((position[read_of(step)], target))

    def after(self, states: Iterable[int]) -> set[int]:
        return set(reachable(states, lambda state: (target for _, target in self.moves[state])))

    def leading_to(self, states: set[int]) -> int:
        """The unit from whose start most of these states are reached."""
        return max(self.starts, key=lambda unit: len(states & self.after([self.starts[unit]])))
