"""What every engine is asked to do. Each family is a series of growing sizes."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from bench import timeline, workloads
from bench.measure import Bench
from bench.workloads import Workload

ROOT = Path(__file__).resolve().parents[2]
START_UP, LOAD_BOUND, RULES_OR_SPARQL = 1.5, 2.0, 5.0


@dataclass(frozen=True)
class Family:
    make: Callable[[Bench, int], Workload]
    sizes: tuple[int, ...]
    title: str
    has_rules: bool
    goal: float  # times faster than the fastest peer that is right
    syntax: str = "turtle"  # of the data


def _corpus(name: str) -> Callable[[Bench, int], Workload]:
    def make(bench: Bench, _size: int) -> Workload:
        folder = bench.shared.resolve() / "corpus" / name
        expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
        return Workload(folder / "shapes.ttl", folder / "data.ttl", len(expected["results"]))

    return make


def _time_line(bench: Bench, intervals: int) -> Workload:
    """The one with a cycle, since an engine that ran no rule would be right about a consistent one."""
    return Workload(ROOT / "shapes/time.ttl", timeline.line(bench, intervals, cyclic=True)[0], 1)


def _people_in(syntax: str, name: str) -> Family:
    make = partial(workloads.people, syntax=syntax)
    return Family(make, (10**6,), f"{{:,}} triples of {name}, Core and SPARQL", False, LOAD_BOUND, syntax)


FAMILIES = {
    "small": Family(workloads.people, (100,), "Start-up: {:,} triples", False, START_UP),
    "people": Family(
        workloads.people, (10**6, 10**7), "{:,} triples of Turtle, Core and SPARQL", False, LOAD_BOUND
    ),
    "rdfxml": _people_in("rdfxml", "RDF/XML"),
    "json-ld": _people_in("json-ld", "JSON-LD"),
    "brick": Family(_corpus("brick"), (0,), "Brick, rules and validation", True, RULES_OR_SPARQL),
    "qudt": Family(_corpus("qudt"), (0,), "QUDT", False, RULES_OR_SPARQL),
    # From 3,000 to 9,487 nodes, the closure grows tenfold.
    "closure": Family(workloads.closure, (300, 3000, 9487), "Closure of {:,} nodes", True, RULES_OR_SPARQL),
    "joins": Family(workloads.joins, (2000, 20_000, 200_000), "Joins, {:,} members", True, RULES_OR_SPARQL),
    "timeline": Family(
        _time_line, (1000, 10**4, 10**5, 10**6), "Time line, {:,} intervals", True, RULES_OR_SPARQL
    ),
}
