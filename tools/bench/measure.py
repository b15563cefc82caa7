"""Times whole processes, and prints ratios beside their goals."""

from __future__ import annotations

import argparse
import json
import os
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path


class WrongAnswerError(Exception):
    """A run failed or gave the wrong answer, so its time means nothing."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


@dataclass(frozen=True)
class Job:
    command: Sequence[str | Path]
    status: int = 0
    check: Callable[[str], bool] | None = None  # gets the standard output


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: int
    cpu_seconds: float


@dataclass
class Bench:
    shaclrun: Path
    scratch: Path
    shared: Path
    repeats: int
    options: argparse.Namespace
    missed: list[str] = field(default_factory=list)

    def file(self, name: str, content: str | Callable[[Path], None]) -> Path:
        """Writes an input. One that a function generates is kept for later runs."""
        path = self.scratch / name
        if isinstance(content, str):
            path.write_text(content, encoding="utf-8")
        elif not path.exists():
            partial = path.with_suffix(".partial")
            content(partial)
            partial.rename(path)
        return path

    def validation(self, shapes: str | Path, data: Path, results: int, *options: str) -> Job:
        """A run that must report exactly this many results."""
        command: list[str | Path] = [self.shaclrun, "-f", "json", *options, "-s", shapes, data]
        return Job(command, 1 if results else 0, lambda output: len(json.loads(output)["results"]) == results)

    def run_once(self, job: Job) -> Cost:
        output, errors = self.scratch / "output", self.scratch / "errors"
        with output.open("wb") as stdout, errors.open("wb") as stderr:
            started = time.perf_counter()
            process = subprocess.Popen(job.command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != job.status or (
            job.check and not job.check(output.read_text(encoding="utf-8"))
        ):
            command = " ".join(map(str, job.command))
            raise WrongAnswerError(
                f"{command}\nexit status {process.returncode}\n{errors.read_text(errors='replace')}",
                process.returncode,
            )
        return Cost(seconds, usage.ru_maxrss * 1024, usage.ru_utime + usage.ru_stime)

    def compare(self, *jobs: Job) -> list[Cost]:
        """The median cost of each. The jobs take turns, so that a busy spell slows them alike."""
        rounds = [[self.run_once(job) for job in jobs] for _ in range(self.repeats)]
        return [
            Cost(
                statistics.median(cost.seconds for cost in costs),
                max(cost.peak_bytes for cost in costs),
                statistics.median(cost.cpu_seconds for cost in costs),
            )
            for costs in zip(*rounds, strict=True)
        ]

    def report(self, name: str, value: float, goal: float, detail: str, *, at_least: bool = False) -> None:
        met = value >= goal if at_least else value <= goal
        if not met:
            self.missed.append(name)
        bound = f"{'>=' if at_least else '<='} {goal:g}"
        print(f"{name:<58} {value:7.2f}  {bound:<7} {'met' if met else 'MISSED':<6}  {detail}", flush=True)

    def ratio(self, name: str, job: Job, baseline: Job, goal: float, *, at_least: bool = False) -> Cost:
        """Reports the time of `job` as a multiple of that of `baseline`, and returns the cost of `job`."""
        cost, base = self.compare(job, baseline)
        detail = f"{cost.seconds:.3f} s / {base.seconds:.3f} s, {cost.peak_bytes >> 20} MB"
        self.report(name, cost.seconds / base.seconds, goal, detail, at_least=at_least)
        return cost


def parsing(data: Path) -> Job:
    """The yardstick: Raptor reading a Turtle file and doing nothing with it."""
    return Job(["rapper", "-q", "-c", "-i", "turtle", data])
