"""The comparison as Markdown."""

from __future__ import annotations

import math
import os
import platform
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from bench.peers_run import Outcome

OURS = "libshacl"


@dataclass(frozen=True)
class Row:
    title: str
    goal: float
    outcomes: dict[str, Outcome]
    timeout: float

    @property
    def ours(self) -> Outcome:
        return self.outcomes[OURS]

    @property
    def rivals(self) -> dict[str, Outcome]:
        """The peers that are right."""
        return {name: each for name, each in self.outcomes.items() if name != OURS and not each.failure}

    def lead(self) -> tuple[float, str] | None:
        """Our speed as a multiple of the fastest rival's, or a lower bound if peers ran out of time."""
        if self.rivals:
            name = min(self.rivals, key=lambda name: self.rivals[name].median)
            ratio = self.rivals[name].median / self.ours.median
            return ratio, f"{_figure(ratio)}× {name}"
        if any(each.timed_out for each in self.outcomes.values()):
            return self.timeout / self.ours.median, f"over {_figure(self.timeout / self.ours.median)}×"
        return None

    def memory_share(self) -> float | None:
        return self.ours.peak / min(each.peak for each in self.rivals.values()) if self.rivals else None

    def verdict(self) -> str:
        lead, share = self.lead(), self.memory_share()
        if lead is None or (not self.rivals and lead[0] < self.goal):
            return "no peer to compare"
        missed = ["speed"] * (lead[0] < self.goal) + ["memory"] * (share is not None and share >= 1)
        return f"MISSED: {' and '.join(missed)}" if missed else "met"


def _figure(number: float) -> str:
    """Two or three significant digits, without an exponent."""
    decimals = (
        0
        if number >= 100
        else 1
        if number >= 10
        else 2
        if number >= 1
        else 1 - math.floor(math.log10(number))
    )
    return f"{number:,.{decimals}f}"


def cell(outcome: Outcome, ours: Outcome) -> str:
    if outcome.failure:
        return outcome.failure
    cost = f"{_figure(outcome.median)} s, {outcome.peak / 1e6:,.0f} MB"
    return cost if outcome is ours else f"{cost} ({_figure(outcome.median / ours.median)}×)"


def _table(columns: list[str], rows: Iterable[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (columns, ["---"] * len(columns), *rows))


def hardware() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    processor = model[1] if model else platform.machine()
    return (
        f"{len(os.sched_getaffinity(0))} cores of {processor}, {memory / 2**30:.0f} GiB, {platform.system()}"
    )


def markdown(rows: list[Row], engines: dict[str, tuple[str, str]], method: str) -> str:
    """`engines` holds the version and the settings of each."""
    summary = []
    for row in rows:
        lead, share = row.lead(), row.memory_share()
        memory = "–" if share is None else f"{_figure(share)}×"
        summary.append([row.title, lead[1] if lead else "–", memory, f"{row.goal:g}×", row.verdict()])
    notes = [
        f"- {row.title}, {name}: `{outcome.note.replace('`', chr(39))}`"
        for row in rows
        for name, outcome in row.outcomes.items()
        if outcome.note
    ]
    parts = [
        f"{method} Hardware: {hardware()}.",
        _table(
            ["Workload", *engines],
            ([row.title, *(cell(row.outcomes[name], row.ours) for name in engines)] for row in rows),
        ),
        _table(
            ["Workload", "Speed, to the fastest right peer", "Memory, to the leanest", "Goal", "Outcome"],
            summary,
        ),
        "\n".join(notes),
        _table(["Engine", "Version", "Settings"], ([name, *about] for name, about in engines.items())),
    ]
    return "\n\n".join(filter(None, parts)) + "\n"
