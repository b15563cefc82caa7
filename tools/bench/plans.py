"""The goal for builtin:time on long plans with durations."""

from __future__ import annotations

import random
from collections.abc import Iterator
from pathlib import Path

from bench.measure import Bench, Job
from bench.timeline import PREFIXES, TENFOLD, instant


def lasts(name: str, days: int) -> str:
    return f':{name} time:hasXSDDuration "P{days}D"^^xsd:duration .\n'


def statements(count: int, *, overrun: bool) -> Iterator[str]:
    """Each task meets the next, and precedes two later ones. All lie in a whole with a dated beginning."""
    rng = random.Random(1)
    total = 0
    for i in range(count):
        days = rng.randint(1, 9)
        total += days
        yield lasts(f"t{i}", days)
        yield f":t{i} time:intervalIn :whole .\n"
        for relation, distance in (("Meets", 1), ("Before", 2), ("Before", rng.randint(3, 50))):
            if i + distance < count:
                yield f":t{i} time:interval{relation} :t{i + distance} .\n"
    yield lasts("whole", total - overrun)
    yield ":whole time:hasBeginning :start .\n" + instant("start", 0)


def plan(bench: Bench, count: int, *, overrun: bool, shuffled: bool) -> Job:
    """With an overrun, it takes every task to show it."""

    def write(path: Path) -> None:
        lines = list(statements(count, overrun=overrun))
        if shuffled:
            random.Random(2).shuffle(lines)
        path.write_text(PREFIXES + "".join(lines), encoding="utf-8")

    name = f"plan-{'overrun' if overrun else 'fitting'}-{'shuffled' if shuffled else 'sorted'}-{count}.ttl"
    return bench.validation("builtin:time", bench.file(name, write), int(overrun))


def plans(bench: Bench) -> None:
    """builtin:time on up to 100,000 tasks with durations."""
    for kind, shuffled in (("plan", False), ("shuffled plan", True)):
        for name, overrun in ((kind, False), (f"{kind} that overruns", True)):
            small, large = (plan(bench, n, overrun=overrun, shuffled=shuffled) for n in (10_000, 100_000))
            bench.ratio(f"{name}: 100,000 / 10,000 tasks", large, small, TENFOLD)
