"""Makes one Footprint of the library's sections for some units.

Each round of steps costs a join or a request, so there are no free steps in it, no steps that the global part
makes needless, and few states that are alike.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any, Optional

from .footprint import Footprint, Step
from .search import reachable
from .spelling import SUBCLASS_OF, Pattern, can_be_subject, is_iri
from .units import Unit

_Move = tuple[int, Optional[str], Optional[str], Optional[int]]  # a Step without its source
_INVERSE, _BY_PREDICATE = 1, 2  # the bits of its first member

_HIERARCHY = (None, SUBCLASS_OF, None)
_MERGING_ROUNDS = 8  # each merges the states one step further from an end; to stop early loses only speed
_ITSELF = -1


def _pattern(near_end: str | None, move: _Move) -> Pattern:
    way, predicate, far_end, _ = move
    if way & _BY_PREDICATE:
        return None, near_end, None
    return (far_end, predicate, near_end) if way & _INVERSE else (near_end, predicate, far_end)


def _is_possible(pattern: Pattern) -> bool:
    subject, predicate, _ = pattern
    return (predicate is None or is_iri(predicate)) and (subject is None or can_be_subject(subject))


def _wider(pattern: Pattern) -> Iterable[tuple[str | None, ...]]:
    """Itself among them."""
    return product(*({term, None} for term in pattern))


class _Automaton:
    def __init__(self) -> None:
        self.moves: defaultdict[int, dict[_Move, None]] = defaultdict(dict)
        self.free: defaultdict[int, list[int]] = defaultdict(list)
        self.seeds: list[tuple[str, int]] = []
        self.patterns: dict[Pattern, None] = {}
        self.start: dict[Unit, int] = {}

    def add(self, step: Mapping[str, Any], by_predicate: bool) -> None:
        source, near_end, target = step.get("source"), step.get("nearEnd"), step.get("target")
        move = (step.get("inverse", False), step.get("predicate"), step.get("farEnd"), target)
        if step.get("free"):
            if source is None:
                self.seeds.append((step["nearEnd"], step["target"]))
            else:
                self.free[source].append(step["target"])
        elif "predicatesIn" in step:
            if by_predicate:
                self.moves[step["predicatesIn"]][move[0] | _BY_PREDICATE, None, None, target] = None
            else:
                self.patterns[None, None, None] = None
        elif not _is_possible(_pattern(near_end, move)):
            return
        elif source is not None:
            self.moves[source][move] = None
        elif target is None:
            self.patterns[_pattern(near_end, move)] = None
        else:
            state = _ITSELF - 1 - len(self.seeds)  # the library has no negative ones
            self.seeds.append((step["nearEnd"], state))
            self.moves[state][move] = None

    def targets_of(self, state: int) -> list[int]:
        return [move[3] for move in self.moves[state] if move[3] is not None]

    def in_use(self) -> list[int]:
        return reachable([*self.start.values(), *(state for _, state in self.seeds)], self.targets_of)

    def remove_free_steps(self) -> None:
        own, self.moves = self.moves, defaultdict(dict)

        def close(state: int) -> list[int]:
            for each in reachable([state], self.free.__getitem__):
                self.moves[state].update(own[each])
            return self.targets_of(state)

        reachable([*self.start.values(), *(state for _, state in self.seeds)], close)

    def cut_anchors(self, all_of_them: bool) -> None:
        """Seeds become patterns: all, or those that lead nowhere."""
        cut = [seed for seed in self.seeds if all_of_them or not self.targets_of(seed[1])]
        self.seeds = [seed for seed in self.seeds if not all_of_them and self.targets_of(seed[1])]
        for node, state in cut:
            self.patterns.update((_pattern(node, move), None) for move in self.moves[state])
        further = [target for _, state in cut for target in self.targets_of(state)]
        for state in reachable(further, self.targets_of):
            self.patterns.update((_pattern(None, move), None) for move in self.moves[state])

    def is_global(self, move: _Move) -> bool:
        return any(each in self.patterns for each in _wider(_pattern(None, move)))

    def drop_needless(self) -> None:
        """The class hierarchy is small and deep, so it is better read whole than walked."""
        states = self.in_use()
        if any(move[1] == SUBCLASS_OF for state in states for move in self.moves[state]):
            self.patterns[_HIERARCHY] = None
        is_local = {move: not self.is_global(move) for state in states for move in self.moves[state]}
        sources = defaultdict(list)
        for state in states:
            for target in self.targets_of(state):
                sources[target].append(state)
        reading = (state for state in states if any(map(is_local.__getitem__, self.moves[state])))
        needed = set(reachable(reading, sources.__getitem__))
        for state in states:
            kept = [move for move in self.moves[state] if is_local[move] or move[3] in needed]
            leading = {move[:3] for move in kept if move[3] in needed}
            self.moves[state] = {
                move if move[3] in needed else (*move[:3], None): None
                for move in kept
                if move[3] in needed or move[:3] not in leading
            }
        self.start = {unit: state for unit, state in self.start.items() if state in needed}
        self.seeds = [seed for seed in self.seeds if seed[1] in needed]

    def rename(self, names: Mapping[int, int]) -> None:
        old, self.moves = self.moves, defaultdict(dict)
        for state, name in names.items():
            self.moves[name] = {
                move if move[3] is None else (*move[:3], names[move[3]]): None for move in old[state]
            }
        self.start = {unit: names[state] for unit, state in self.start.items()}
        self.seeds = list(dict.fromkeys((node, names[state]) for node, state in self.seeds))

    def merge_alike(self) -> bool:
        """Numbers the states from 0, and returns whether they are fewer than before."""
        numbers: dict[frozenset[_Move], int] = {}
        names = {}
        for state in self.in_use():
            key = frozenset((*move[:3], _ITSELF) if move[3] == state else move for move in self.moves[state])
            names[state] = numbers.setdefault(key, len(numbers))
        self.rename(names)
        return len(numbers) < len(names)


def simplified(
    sections: Sequence[Mapping[str, Any]],
    roots: Mapping[Unit, Mapping[str, Any]],
    anchored: bool,
    by_predicate: bool,
) -> Footprint:
    """`roots` has the library's description of each unit."""
    used = reachable((root["section"] for root in roots.values()), lambda number: sections[number]["uses"])
    automaton = _Automaton()
    automaton.start = {unit: root["start"] for unit, root in roots.items()}
    automaton.seeds = [(node, root["focus"]) for unit, root in roots.items() for node in sorted(unit.given)]
    for number in used:
        for step in sections[number]["steps"]:
            automaton.add(step, by_predicate)
    automaton.remove_free_steps()
    automaton.cut_anchors(all_of_them=not anchored)
    automaton.drop_needless()
    automaton.cut_anchors(all_of_them=False)
    for _ in range(_MERGING_ROUNDS):
        if not automaton.merge_alike():
            break
    patterns = automaton.patterns
    steps: tuple[list[Step], list[Step]] = ([], [])
    for state in automaton.in_use():
        for way, *rest in automaton.moves[state]:
            steps[way >= _BY_PREDICATE].append(Step(state, bool(way & _INVERSE), *rest))  # type: ignore[arg-type]
    return Footprint(
        automaton.start,
        tuple(steps[0]),
        tuple(automaton.seeds),
        tuple(
            pattern
            for pattern in patterns
            if _is_possible(pattern) and sum(each in patterns for each in _wider(pattern)) == 1
        ),
        any(sections[number].get("namedGraphs") for number in used),
        tuple(steps[1]),
    )
