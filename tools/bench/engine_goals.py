"""What matching through Rasqal costs."""

from __future__ import annotations

from bench import workloads
from bench.measure import Bench

# Rasqal is there for fidelity and as a check, but must stay usable on real data.
SLOWEST = 10


def engines(bench: Bench) -> None:
    """The Rasqal engine against the native matcher."""
    for name, workload in (
        ("validating a million triples", workloads.people(bench, 1_000_000)),
        ("closure of 3,000 nodes", workloads.closure(bench, 3000)),
        ("joins of 20,000 members", workloads.joins(bench, 20_000)),
    ):
        rasqal, native = (workload.job(bench, "--engine", engine) for engine in ("rasqal", "native"))
        bench.ratio(f"{name}: rasqal / native", rasqal, native, SLOWEST)
