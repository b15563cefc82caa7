"""The goals for the monitor."""

from __future__ import annotations

import os
import shlex
import statistics
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from bench import monitor_scripts, peers_install, plans, workloads
from bench.measure import Bench, Job, WrongAnswerError
from bench.monitor_scripts import Transaction
from bench.peers import peer_folder
from bench.peers_workloads import ROOT

MILLION = 1_000_000
TASKS = 100_000
PEOPLE_EDITED = 30_000
SECONDS_TO_WARM_JAVA = 30

Command = Sequence[str | Path]
Inputs = tuple[str | Path, str | Path]


class Outcome(NamedTuple):
    seconds: float
    applied: float
    added: float
    removed: float
    held_bytes: float


def in_c(bench: Bench) -> Command:
    program, library = bench.scratch / "monitor_edits", bench.shaclrun.parents[1] / "lib"
    source, linking = (
        ROOT / "tools/bench/monitor_edits.c",
        [f"-L{library}", f"-Wl,-rpath,{library}", "-lshacl"],
    )
    compiler = shlex.split(os.environ.get("CC", "cc"))
    bench.run_once(Job([*compiler, "-O2", f"-I{ROOT}/include", source, "-o", program, *linking]))
    return [program]


def in_python(bench: Bench) -> Command:
    library = bench.shaclrun.parents[1] / "lib/libshacl.so"
    settings = [f"PYTHONPATH={ROOT / 'bindings/python'}", f"LIBSHACL_LIBRARY={library}"]
    return ["env", *settings, sys.executable, "-B", ROOT / "tools/bench/monitor_call.py"]


def figures(*command: str | Path) -> list[list[float]]:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise WrongAnswerError(f"{command[0]}: {done.stderr[-2000:]}")
    return [list(map(float, line.split())) for line in done.stdout.splitlines()]


def whole_run(program: Command, inputs: Inputs) -> float:
    """Of validating the loaded graph again, when it has its indexes."""
    return statistics.median(seconds for seconds, _ in figures(*program, *inputs, "again")[1:])


def run(
    bench: Bench,
    program: Command,
    inputs: Inputs,
    script: list[Transaction],
    mode: str = "apply",
    warm_up: float = 0,
) -> list[Outcome]:
    path = monitor_scripts.write(bench, script)
    outcomes = [Outcome(*row) for row in figures(*program, *inputs, mode, path, str(warm_up))]
    for transaction, outcome in zip(script, outcomes, strict=True):
        if mode == "guard":
            is_right = outcome.applied == (not transaction.gain)
        else:
            is_right = outcome.applied == 1 and transaction.gain in (None, outcome.added - outcome.removed)
        if not is_right:
            raise WrongAnswerError(f"{program[0]} gave {outcome} for {transaction}")
    if sum(outcome.added - outcome.removed for outcome in outcomes if outcome.applied):
        raise WrongAnswerError(f"{program[0]}: edits that cancel out changed the number of results")
    return outcomes


def mean(outcomes: Iterable[Outcome]) -> float:
    """Not the median, which would hide the edits that do some tidying for the others."""
    return statistics.fmean(outcome.seconds for outcome in outcomes)


def report_ratio(
    bench: Bench, name: str, slow: float, fast: float, goal: float, *, at_least: bool = True
) -> None:
    bench.report(name, slow / fast, goal, f"{slow * 1e6:,.1f} µs / {fast * 1e6:,.1f} µs", at_least=at_least)


def people(bench: Bench, triples: int) -> Inputs:
    workload = workloads.people(bench, triples)
    return workload.shapes, workload.data


def edits(bench: Bench) -> None:
    """One triple changed among a million and ten million, from C and Python."""
    programs = {"C": in_c(bench), "Python": in_python(bench)}
    whole = whole_run(programs["C"], people(bench, MILLION))
    scripts = {size: list(monitor_scripts.people(size, PEOPLE_EDITED)) for size in (MILLION, 10 * MILLION)}
    for language, program in programs.items():
        rounds = [
            [mean(run(bench, program, people(bench, size), script)) for size, script in scripts.items()]
            for _ in range(bench.repeats)
        ]
        small, large = map(statistics.median, zip(*rounds))
        report_ratio(bench, f"a million triples validated again / one edit, {language}", whole, small, 1000)
        report_ratio(
            bench, f"one edit among ten million / a million, {language}", large, small, 2, at_least=False
        )


def with_rules(bench: Bench) -> Iterable[tuple[str, Inputs, list[Transaction]]]:
    brick = bench.shared / "corpus" / "brick"
    if brick.is_dir():
        data = brick / "data.ttl"
        yield "Brick", (brick / "shapes.ttl", data), list(monitor_scripts.equipment(bench, data))
    else:
        print(f"Brick: skipped, because there is no {brick}")
    plan = plans.plan(bench, TASKS, overrun=False, shuffled=False).command[-1]
    yield f"{TASKS:,} tasks", ("builtin:time", plan), list(monitor_scripts.tasks(TASKS, 5))


def edits_with_rules(bench: Bench) -> None:
    """A piece of equipment in Brick, and a task in a plan of 100,000."""
    program = in_c(bench)
    for name, inputs, script in with_rules(bench):
        again, outcomes = whole_run(program, inputs), run(bench, program, inputs, script)
        from_files = statistics.median(
            bench.run_once(Job([*program, *inputs, "once"])).seconds for _ in range(bench.repeats)
        )
        for kind in dict.fromkeys(transaction.kind for transaction in script):
            seconds = mean(outcome for each, outcome in zip(script, outcomes) if each.kind == kind)
            report_ratio(bench, f"{name}: run from files / {kind}", from_files, seconds, 50)
            report_ratio(bench, f"{name}: run when loaded / {kind}", again, seconds, 50)


def memory(bench: Bench) -> None:
    """A monitor's memory beside a plain run's, and after a million edits that cancel out."""
    program, inputs = in_c(bench), people(bench, MILLION)
    plain = ("a million triples", inputs, list(monitor_scripts.people(MILLION, 1000)))
    for name, files, script in (plain, *with_rules(bench)):
        # Through time(1), because a child's peak starts at that of the process that forked it.
        peak: Command = ["time", "-f", "%M", "-o", bench.scratch / "peak", *program, *files]
        kilobytes = []
        for mode in (["apply", str(monitor_scripts.write(bench, script)), "0"], ["once"]):
            figures(*peak, *mode)
            kilobytes.append(int((bench.scratch / "peak").read_text(encoding="utf-8")))
        edited, once = kilobytes
        bench.report(
            f"{name}: memory of a monitor / a plain run",
            edited / once,
            2,
            f"{edited >> 10} MB / {once >> 10} MB",
        )
    outcomes = run(bench, program, inputs, list(monitor_scripts.people(MILLION, MILLION // 2)))
    first, most = (max(outcome.held_bytes for outcome in part) for part in (outcomes[:1000], outcomes))
    detail = f"{most / 2**20:.1f} MB / {first / 2**20:.1f} MB"
    bench.report("most memory in a million edits / in the first thousand", most / first, 1.05, detail)


def beside_rdf4j(bench: Bench) -> None:
    """Transactions on a million triples, beside RDF4J's ShaclSail."""
    try:
        peer = peers_install.from_maven("rdf4j", *peers_install.RDF4J, peer_folder(bench))
    except peers_install.InstallError as problem:
        raise WrongAnswerError(f"RDF4J could not be installed: {problem}") from None
    print(f"RDF4J {peer.version}")
    program, (whole, data) = in_c(bench), people(bench, MILLION)
    core = bench.file("people-core-shapes.ttl", workloads.PREFIXES + workloads.PEOPLE_CORE_SHAPES)
    script = list(monitor_scripts.people(MILLION, 1200, guarded=True))
    for name, shapes in (("Core", core), ("Core and SPARQL", whole)):
        theirs = mean(run(bench, peer.command, (shapes, data), script, "guard", SECONDS_TO_WARM_JAVA))
        ours = mean(run(bench, program, (shapes, data), script, "guard", 1))
        report_ratio(bench, f"one transaction: RDF4J / libshacl, {name}", theirs, ours, 10)
