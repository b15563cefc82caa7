"""libshacl beside other engines."""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

from bench import peers_install, peers_run, peers_table, workloads
from bench.measure import Bench, WrongAnswerError
from bench.peers_install import InstallError, Peer
from bench.peers_run import Answer, Outcome
from bench.peers_table import OURS, Row
from bench.peers_workloads import FAMILIES, ROOT, Family
from bench.workloads import Workload

OUR_TIMEOUT = 600
CALL_GOALS = {"loaded graph": 100, "rdflib graph": 20}


def _among(names: Collection[str]) -> Callable[[str], list[str]]:
    def read(text: str) -> list[str]:
        for item in text.split(","):
            name, _, size = item.partition(":")
            if name not in names or (size and not (size.isdigit() and name in FAMILIES)):
                raise argparse.ArgumentTypeError(f"there is no {item!r}; choose from {', '.join(names)}")
        return text.split(",")

    return read


def add_options(parser: argparse.ArgumentParser, cliffs: Collection[str]) -> None:
    add = parser.add_argument_group("options of the parts 'peers' and 'python'").add_argument
    add(
        "--peer-folder",
        type=Path,
        metavar="FOLDER",
        help="where peers are installed (default: in the scratch)",
    )
    add("--peers", type=_among(peers_install.NAMES), metavar="NAME,...", help=", ".join(peers_install.NAMES))
    add(
        "--workloads",
        type=_among([*FAMILIES, *cliffs]),
        metavar="NAME[:SIZE],...",
        help=f"{', '.join(FAMILIES)}; by default each at all its sizes. "
        "The part 'cliffs' takes the names of its own workloads",
    )
    add("--timeout", type=float, default=60, metavar="SECONDS", help="for one run of a peer (default: 60)")
    add("--slow", type=float, default=3, metavar="SECONDS", help="a longer run is not repeated (default: 3)")


def peer_folder(bench: Bench) -> Path:
    return Path(bench.options.peer_folder or bench.scratch / "peers").resolve()


def _series(chosen: list[str] | None) -> list[tuple[str, int]]:
    """Each family's first size, then each second and so on, so that a run that is cut short has breadth."""
    sizes: dict[str, set[int]] = {}
    for name, _, size in (item.partition(":") for item in chosen or FAMILIES):
        if name in FAMILIES:
            sizes.setdefault(name, set()).update([int(size)] if size else FAMILIES[name].sizes)
    ranked = [(rank, name, size) for name in sizes for rank, size in enumerate(sorted(sizes[name]))]
    return [(name, size) for _, name, size in sorted(ranked, key=lambda each: each[0])]


class Contest:
    """All the engines on one workload."""

    def __init__(self, bench: Bench, family: Family, workload: Workload) -> None:
        self.bench = bench
        self.family = family
        self.workload = workload
        self.answer: Answer = frozenset()

    def run_ours(self, outcome: Outcome) -> None:
        job = self.workload.job(self.bench)
        run = peers_run.run(job.command, self.bench.scratch, OUR_TIMEOUT)
        results = peers_run.our_results(run.output) if run.status == job.status else None
        if results is None or len(results) != self.workload.results:
            raise WrongAnswerError(
                f"{' '.join(map(str, job.command))}\nexit status {run.status}\n{run.errors}"
            )
        self.answer = frozenset(results)
        outcome.seconds.append(run.seconds)
        outcome.peak_bytes.append(run.peak_bytes)

    def run_peer(self, peer: Peer, outcome: Outcome) -> None:
        data = self.workload.data
        if peer.wants_ntriples and self.family.syntax == "turtle":
            data = workloads.converted(self.bench, data, "ntriples", f"{data.parent.name}-{data.stem}.nt")
        command = [*peer.command, self.workload.shapes, data, *["rules"] * self.family.has_rules]
        timeout = self.bench.options.timeout
        run = peers_run.run(command, self.bench.scratch, timeout)
        if run.status is None:
            outcome.failure, outcome.timed_out = f"over {timeout:g} s", True
        elif run.status != 0:
            outcome.failure, outcome.note = "fails", peers_run.complaint(run)
        elif difference := peers_run.difference(self.answer, peers_run.peer_answer(run.output)):
            outcome.failure, outcome.note = "wrong", f"{difference} (in {run.seconds:.2f} s)"
        else:
            outcome.seconds.append(run.seconds)
            outcome.peak_bytes.append(run.peak_bytes)

    def _before_running(self, peer: Peer, smaller: Outcome | None) -> Outcome:
        if self.family.has_rules and not peer.runs_rules:
            return Outcome("no rules")
        if smaller and smaller.failure:
            return Outcome("skipped", timed_out=smaller.timed_out)
        return Outcome() if self.family.syntax == "turtle" else self._try_syntax(peer)

    def _try_syntax(self, peer: Peer) -> Outcome:
        """A peer that fails on 100 triples, which every peer validates in Turtle, lacks the syntax."""
        trial, outcome = Contest(self.bench, self.family, self.family.make(self.bench, 100)), Outcome()
        trial.run_ours(Outcome())
        trial.run_peer(peer, outcome)
        return Outcome("cannot read it", outcome.note) if outcome.failure == "fails" else Outcome()

    def hold(self, peers: list[Peer], smaller: Row | None) -> dict[str, Outcome]:
        """The engines take turns, so that a busy spell slows them alike. Ours sets the answer."""
        outcomes = {OURS: Outcome()}
        runners: dict[str, Callable[[Outcome], None]] = {OURS: self.run_ours}
        for peer in peers:
            outcomes[peer.name] = self._before_running(peer, smaller.outcomes[peer.name] if smaller else None)
            runners[peer.name] = partial(self.run_peer, peer)
        for _ in range(self.bench.repeats):
            for name, outcome in outcomes.items():
                if not outcome.failure and max(outcome.seconds, default=0) <= self.bench.options.slow:
                    runners[name](outcome)
        return outcomes


def _install_all(bench: Bench) -> list[Peer]:
    installed = []
    for name in bench.options.peers or peers_install.NAMES:
        try:
            installed.append(peers_install.install(name, peer_folder(bench)))
        except InstallError as problem:
            print(f"{name} is left out, because it could not be installed: {problem}\n", flush=True)
    return installed


def _warm_up(bench: Bench, installed: list[Peer]) -> None:
    """Fills the file cache, and lets Java write its archive of classes."""
    contest = Contest(bench, FAMILIES["closure"], workloads.closure(bench, 3))
    for peer in installed:
        contest.run_peer(peer, Outcome())


def peers(bench: Bench) -> None:
    """Other engines, installed by package name; prints Markdown."""
    installed = _install_all(bench)
    _warm_up(bench, installed)
    version = subprocess.run([bench.shaclrun, "--version"], capture_output=True, text=True, check=True).stdout
    engines = {OURS: (version.split()[-1], "defaults, writing the whole report as JSON")}
    engines.update({peer.name: (peer.version, peers_install.SETTINGS[peer.name]) for peer in installed})
    options = bench.options
    method = (
        f"Whole processes: median time (runs: {bench.repeats}, or 1 if it took over {options.slow:g} s), "
        "peak memory, and time as a multiple of libshacl's. A time counts only if the engine found the same "
        'focus nodes and constraint components as libshacl. "skipped" means that it failed a smaller size.'
    )
    rows: dict[str, list[Row]] = {}
    table = ""
    for name, size in _series(options.workloads):
        family = FAMILIES[name]
        title = family.title.format(size)
        try:
            contest = Contest(bench, family, family.make(bench, size))
        except FileNotFoundError as problem:
            print(f"{title} is left out, because there is no {problem.filename}\n", flush=True)
            continue
        series = rows.setdefault(name, [])
        row = Row(
            title, family.goal, contest.hold(installed, series[-1] if series else None), options.timeout
        )
        series.append(row)
        if row.verdict().startswith("MISSED"):
            bench.missed.append(title)
        cells = (f"{engine} {peers_table.cell(each, row.ours)}" for engine, each in row.outcomes.items())
        print(f"{title}: {'; '.join(cells)}", file=sys.stderr)
        table = peers_table.markdown([row for series in rows.values() for row in series], engines, method)
        bench.file("peers.md", table)  # so that a run that is cut short leaves what it has
    print(table, end="", flush=True)


def python(bench: Bench) -> None:
    """A call from Python on 100 triples, beside pySHACL's."""
    try:
        interpreter = peers_install.python_of("pyshacl", peer_folder(bench))
    except InstallError as problem:
        raise WrongAnswerError(f"pySHACL could not be installed: {problem}") from None
    workload = workloads.people(bench, 100)
    environment = {
        **os.environ,
        "PYTHONPATH": str(ROOT / "bindings/python"),
        "LIBSHACL_LIBRARY": str(bench.shaclrun.parents[1] / "lib/libshacl.so"),
    }
    command: list[str | Path] = [
        interpreter,
        "-B",
        ROOT / "tools/bench/peers_call.py",
        workload.shapes,
        workload.data,
        str(bench.repeats),
    ]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise WrongAnswerError(done.stderr)
    for line in done.stdout.splitlines():
        shapes, form, *figures = line.split("\t")
        ours, theirs = map(float, figures)
        name, detail = f"pySHACL / Python, {shapes}, {form}", f"{theirs * 1e6:,.0f} µs / {ours * 1e6:,.0f} µs"
        if form in CALL_GOALS:
            bench.report(name, theirs / ours, CALL_GOALS[form], detail, at_least=True)
        else:
            print(f"{name:<58} {theirs / ours:7.2f}  {'no goal':<14}  {detail}")
