"""Runs parts of the benchmark. Exit status: 0 all goals met, 1 one was missed, 2 a wrong answer."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path

from bench import (
    bundle_goals,
    cliffs,
    components,
    core_goals,
    endpoint_goals,
    engine_goals,
    monitor_goals,
    operator_goals,
    peers,
    plans,
    spark_goals,
    timeline,
)
from bench.measure import Bench, WrongAnswerError

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("SHACL_SHARED", ROOT.parent / "shared"))

PARTS: dict[str, Callable[[Bench], None]] = {
    "headline": core_goals.headline,
    "syntaxes": core_goals.syntaxes,
    "growth": core_goals.growth,
    "each": core_goals.each,
    "idle": core_goals.idle,
    "threads": core_goals.threads,
    "operators": operator_goals.operators,
    "cliffs": cliffs.cliffs,
    "components": components.components,
    "timeline": timeline.timeline,
    "plans": plans.plans,
    "engines": engine_goals.engines,
    "allen": bundle_goals.allen,
    "fluents": bundle_goals.fluents,
    "entailment": bundle_goals.entailment,
    "edits": monitor_goals.edits,
    "edit-rules": monitor_goals.edits_with_rules,
    "edit-memory": monitor_goals.memory,
    "rdf4j": monitor_goals.beside_rdf4j,
    "spark": spark_goals.spark,
    "python": peers.python,
    "endpoint": endpoint_goals.endpoint,
    "peers": peers.peers,
}


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/benchmark",
        description=__doc__,
        epilog="parts:\n" + "\n".join(f"  {name:<12}{part.__doc__}" for name, part in PARTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help="what to measure (default: headline), or 'all'"
    )
    parser.add_argument(
        "--shaclrun", type=Path, default=ROOT / "build" / "tools" / "shaclrun", help="a release build"
    )
    parser.add_argument(
        "--scratch", type=Path, default=ROOT / "build-benchmark", help="where inputs are kept"
    )
    parser.add_argument(
        "--repeats", type=int, default=5, help="runs of each command, of which the median counts"
    )
    peers.add_options(parser, [*cliffs.shared_workloads(SHARED), *cliffs.OWN_WORKLOADS])
    arguments = parser.parse_args()
    for name in arguments.parts:
        if name != "all" and name not in PARTS:
            parser.error(f"there is no part {name!r}")
    if not arguments.shaclrun.is_file():
        parser.error(f"there is no {arguments.shaclrun}; tools/demo builds it")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    return arguments


def main() -> int:
    arguments = read_arguments()
    arguments.scratch.mkdir(parents=True, exist_ok=True)
    bench = Bench(
        arguments.shaclrun.resolve(), arguments.scratch.resolve(), SHARED, arguments.repeats, arguments
    )
    try:
        for name in PARTS if "all" in arguments.parts else arguments.parts or ["headline"]:
            PARTS[name](bench)
    except (WrongAnswerError, FileNotFoundError) as error:
        print(f"benchmark: no valid measurement: {error}", file=sys.stderr)
        return 2
    return 1 if bench.missed else 0


if __name__ == "__main__":
    sys.exit(main())
