"""Runs one engine on one workload as a whole process, and reads its answer."""

from __future__ import annotations

import json
import os
import re
import signal
import statistics
import subprocess
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

# Focus nodes with their constraint components. Every blank node is "_:", and every literal is "literal".
Answer = frozenset[tuple[str, str]]


@dataclass
class Outcome:
    """Either `failure` says why there is no figure, or the lists hold one for each run."""

    failure: str = ""
    note: str = ""
    timed_out: bool = False
    seconds: list[float] = field(default_factory=list)
    peak_bytes: list[int] = field(default_factory=list)

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)

    @property
    def peak(self) -> int:
        return max(self.peak_bytes)


@dataclass(frozen=True)
class Run:
    status: int | None  # None after a time-out
    seconds: float
    peak_bytes: int
    output: str
    errors: str


def run(command: Sequence[str | Path], scratch: Path, timeout: float) -> Run:
    """GNU time measures the memory, because a child of this process would count this process's as its own."""
    output, errors, memory = (scratch / name for name in ("output", "errors", "memory"))
    timed_out = threading.Event()
    with output.open("wb") as stdout, errors.open("wb") as stderr:
        started = time.perf_counter()
        measured = ["time", "--quiet", "--format=%M", "--output", memory, *command]
        process = subprocess.Popen(
            measured, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, process_group=0
        )

        def end() -> None:
            timed_out.set()
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        timer = threading.Timer(timeout, end)
        try:
            timer.start()
            status = process.wait()
            seconds = time.perf_counter() - started
        except BaseException:
            end()
            raise
        finally:
            timer.cancel()
    if timed_out.is_set():
        return Run(None, seconds, 0, "", "")
    texts = (path.read_text(encoding="utf-8", errors="replace") for path in (output, errors))
    return Run(status, seconds, int(memory.read_text()) * 1024, *texts)


def our_results(report: str) -> list[tuple[str, str]]:
    def name(node: dict[str, str]) -> str:
        return {"uri": node["value"], "bnode": "_:"}.get(node["type"], "literal")

    return [(name(result["focusNode"]), result["component"]) for result in json.loads(report)["results"]]


def peer_answer(output: str) -> Answer:
    def name(node: str) -> str:
        return "_:" if node.startswith("_:") else "literal" if node.startswith('"') else node.strip("<>")

    lines = (line.rpartition("\t") for line in output.split("\n") if "\t" in line)
    return frozenset((name(focus), component.strip("<>")) for focus, _, component in lines)


def difference(ours: Answer, theirs: Answer) -> str:
    """Empty if they agree. Repeated results count once, since engines may merge them."""
    if not any(component for _, component in theirs):
        ours = frozenset((focus, "") for focus, _ in ours)
    if ours == theirs:
        return ""
    return f"misses {len(ours - theirs):,} of {len(ours):,} findings, and adds {len(theirs - ours):,}"


def complaint(failed: Run) -> str:
    """The line of a traceback or a stack trace that says what went wrong."""
    lines = [line for line in failed.errors.splitlines() if line.strip()]
    causes = [line for line in lines if re.match(r"\S*(Error|Exception|Failure)\b", line)] or lines
    return causes[-1].strip()[:200] if causes else f"exit status {failed.status}"
