"""The goals for builtin:time on a long time line."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from pathlib import Path

from bench.measure import Bench, Job, parsing

PREFIXES = """\
@prefix : <http://example.org/> .
@prefix time: <http://www.w3.org/2006/time#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
START = datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC)
TENFOLD = 13
PARSES = 8
MILLION = 1_000_000


def instant(name: str, hours: int) -> str:
    moment = START + datetime.timedelta(hours=hours)
    return f':{name} time:inXSDDateTimeStamp "{moment:%Y-%m-%dT%H:%M:%S}Z"^^xsd:dateTimeStamp .\n'


def statements(count: int, *, dated: bool) -> Iterator[str]:
    """Interval i runs from hour i to hour i + 2. The undated intervals alone connect the whole line."""
    yield PREFIXES
    for i in range(count):
        yield f":i{i} a time:ProperInterval"
        for relation, distance in (("Overlaps", 1), ("Meets", 2), ("Before", 3)):
            if i + distance < count:
                yield f" ; time:interval{relation} :i{i + distance}"
        if dated and i % 3 == 0:
            yield f" ; time:hasBeginning :b{i} ; time:hasEnd :e{i} .\n"
            yield instant(f"b{i}", i) + instant(f"e{i}", i + 2)
        else:
            yield " .\n"


def line(bench: Bench, count: int, *, cyclic: bool = False) -> tuple[Path, Job]:
    """A consistent line, a third of it dated, or an undated one whose last interval precedes its first."""

    def write(path: Path) -> None:
        with path.open("w", encoding="utf-8") as file:
            file.writelines(statements(count, dated=not cyclic))
            if cyclic:
                file.write(f":i{count - 1} time:intervalBefore :i0 .\n")

    data = bench.file(f"timeline-{'cyclic' if cyclic else 'dated'}-{count}.ttl", write)
    return data, bench.validation("builtin:time", data, 1 if cyclic else 0)


def timeline(bench: Bench) -> None:
    """builtin:time on up to a million intervals."""
    for name, cyclic in (("dated line", False), ("line with a cycle", True)):
        _, small = line(bench, 10_000, cyclic=cyclic)
        data, large = line(bench, 100_000, cyclic=cyclic)
        bench.ratio(f"{name}: 100,000 / 10,000 intervals", large, small, TENFOLD)
        bench.ratio(f"{name}: 100,000 intervals validated / parsed", large, parsing(data), PARSES)
        cost = bench.run_once(line(bench, MILLION, cyclic=cyclic)[1])
        bench.report(f"{name}: GB for a million intervals", cost.peak_bytes / 1e9, 2, f"{cost.seconds:.1f} s")
