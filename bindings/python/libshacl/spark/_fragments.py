"""Gives each partition's triples and focus nodes to libshacl. This runs on executors.

A task gets rows of (kind, line): a triple, or else a focus node, whose kind is the number of its unit.
"""

from __future__ import annotations

import pickle
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from .. import _parts
from .._parts import Round, Unit, Work
from ..errors import ShaclError
from ..graph import Graph
from . import _terms
from ._cluster import batch_of, task_number
from ._notes import described, note
from ._triples import ASSERTED, INFERRED, TRIPLE_ROWS

RESULT_ROWS = pa.schema([(name, pa.string()) for name in (*_parts.COLUMNS, "report", "note")])
NODE_ROWS = pa.schema([("unit", pa.int32()), ("node", pa.string()), ("note", pa.string())])

_ROWS_TO_A_BATCH = 10_000


@dataclass
class Fragment:
    work: Work
    units: dict[int, Unit]
    data: Graph
    inferred: Graph
    focus: dict[Unit, list[str]]


def fragment_of(work: Work, units: dict[int, Unit], batches: Iterable[Any], tags: dict[str, str]) -> Fragment:
    graphs = {ASSERTED: work.load(b""), INFERRED: work.load(b"")}
    focus: dict[Unit, list[str]] = defaultdict(list)
    for batch in batches:
        kinds, lines = batch.columns
        for kind in kinds.unique().to_pylist():
            own = lines.filter(pc.equal(kinds, kind))
            if kind in graphs:
                work.load(_terms.text_of(own, tags), into=graphs[kind])
            else:
                focus[units[kind]] += _terms.nodes_of(own, tags)
    return Fragment(work, units, graphs[ASSERTED], graphs[INFERRED], dict(focus))


Job = Callable[[Fragment], Iterator[pa.RecordBatch]]


@dataclass
class FragmentTask:
    job: Job
    schema: pa.Schema
    work: Any  # a broadcast of the pickled Work
    units: dict[int, Unit]
    shared: Any  # a broadcast table of (kind, line), or None
    tags: dict[str, str]

    def __call__(self, batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        shared = self.shared.value.to_batches() if self.shared else []
        try:
            work = pickle.loads(self.work.value)
            fragment = fragment_of(work, self.units, chain(shared, batches), self.tags)
            if fragment.focus:
                yield from self.job(fragment)
                yield note(self.schema, unchecked=list(map(described, work.unchecked)), tags=work.tags)
        except ShaclError as problem:
            yield note(self.schema, failure=described(problem))


def _chunks(items: Iterable[Any]) -> Iterator[list[Any]]:
    remaining = iter(items)
    while chunk := list(islice(remaining, _ROWS_TO_A_BATCH)):
        yield chunk


def validate(fragment: Fragment) -> Iterator[pa.RecordBatch]:
    report = fragment.work.validate(fragment.data, fragment.focus, fragment.inferred)
    for rows in _chunks(_parts.rows(report)):
        yield batch_of(RESULT_ROWS, dict(zip(_parts.COLUMNS, zip(*rows))))
    if len(report):
        for lines in _chunks(_parts.report_lines(report, f"p{task_number()}").removesuffix("\n").split("\n")):
            yield batch_of(RESULT_ROWS, {"report": lines})
    yield note(RESULT_ROWS, conforms=report.conforms)


def select(fragment: Fragment) -> Iterator[pa.RecordBatch]:
    selected = fragment.work.select(fragment.data, fragment.focus, fragment.inferred)
    for number, unit in fragment.units.items():
        for nodes in _chunks(selected.get(unit, ())):
            yield batch_of(NODE_ROWS, {"unit": [number] * len(nodes), "node": nodes})


def triple_batches(triples: Iterable[tuple[str, str, str]]) -> Iterator[pa.RecordBatch]:
    return (batch_of(TRIPLE_ROWS, dict(zip("spo", zip(*chunk)))) for chunk in _chunks(triples))


def infer(round: Round, fragment: Fragment) -> Iterator[pa.RecordBatch]:
    return triple_batches(fragment.work.infer(round, fragment.data, fragment.focus, fragment.inferred))
