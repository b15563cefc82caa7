"""Does the rounds that the library's fixpoint asks for, and keeps what they infer."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as sql

from .. import _parts
from .._parts import RDF_TYPE, Round, Topic
from .._parts.spelling import RDF_REIFIES
from . import _fragments
from ._cluster import union
from ._division import too_large
from ._jobs import Jobs
from ._triples import ASSERTED, INFERRED, LINE_BYTES, TRIPLE_ROWS, take

Topics = dict[Topic, int]

_TERMS = ["s", "p", "o"]
_DERIVED = -3
_MOST_PIECES = 8


def _retracted(ends_layer: bool, batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    by_kind: dict[int, list[tuple[str, str, str]]] = {ASSERTED: [], INFERRED: [], _DERIVED: []}
    for batch in batches:
        for subject, predicate, object, kind in zip(*(column.to_pylist() for column in batch.columns)):
            by_kind[kind].append((subject, predicate, object))
    inferred, known = _parts.Index(by_kind[INFERRED]), _parts.Index(by_kind[ASSERTED] + by_kind[INFERRED])
    if ends_layer:
        return _fragments.triple_batches(
            _parts.with_annotations(by_kind[_DERIVED], known.match, inferred.match)
        )
    return _fragments.triple_batches(_parts.temporary(known.match, inferred.match))


class Rounds:
    def __init__(self, jobs: Jobs) -> None:
        self._jobs, self._triples, self._cluster = jobs, jobs.triples, jobs.cluster
        self._derived: DataFrame | None = None
        """The triples that go when their layer ends."""
        self.pieces: list[DataFrame] = []
        """The kept tables whose union is all that was inferred."""

    def do(self, round: Round) -> Topics:
        with self._cluster.scratch() as lasting:
            before = [*self.pieces, self._derived]
            topics = self._infer(round) if round.kind in ("infer", "derive") else self._retract(round)
            after = [each for each in (*self.pieces, self._derived) if each is not None]
            lasting += [each for each in after if not any(each is old for old in before)]
        for old in before:
            if old is not None and not any(old is each for each in after):
                self._cluster.release(old)
        return topics

    def _computed(self, table: DataFrame) -> DataFrame:
        kept = self._cluster.keep(table)
        kept.count()
        return kept

    def _hold(self, pieces: list[DataFrame]) -> None:
        if len(pieces) > _MOST_PIECES:
            pieces = [self._computed(union(pieces).repartition(*_TERMS))]
        self.pieces, self._triples.inferred = pieces, union(pieces)

    def _infer(self, round: Round) -> Topics:
        rows, _ = self._jobs.run(round.units, partial(_fragments.infer, round), TRIPLE_ROWS)
        if rows is None:
            return {}
        made, sizes, notes = take(self._cluster, rows)
        self._jobs.read_notes(notes)
        if not sizes:
            return {}
        if round.kind == "infer" and self._derived is not None:
            self._derived = self._computed(self._derived.join(made, _TERMS, "left_anti"))
        known = self._triples.with_predicates_in(sizes)
        new = self._cluster.keep(made.select(*_TERMS).distinct().join(known, _TERMS, "left_anti"))
        by_topic = new.groupBy("p", sql.when(sql.col("p") == RDF_TYPE, sql.col("o")))
        topics: Topics = {}
        for predicate, type, count, size in by_topic.agg(
            sql.expr("count(*)"), sql.expr(f"sum({LINE_BYTES})")
        ).collect():
            topics[predicate, type] = count
            self._triples.count(predicate, size)
        if topics:
            self._hold([*self.pieces, new])
        if topics and round.kind == "derive":
            self._derived = self._computed(new if self._derived is None else new.union(self._derived))
        return topics

    def _with_annotations(self, inferred: DataFrame, derived: DataFrame | None) -> DataFrame:
        """The library says what goes. Annotations can lead anywhere, so one task has all inferred triples."""
        links = self._triples.with_predicates_of([(None, RDF_REIFIES, None)]).where(f"kind = {ASSERTED}")
        tables = [links.select(*_TERMS, "kind"), inferred.selectExpr(*_TERMS, str(INFERRED))]
        rows = union(tables if derived is None else [*tables, derived.selectExpr(*_TERMS, str(_DERIVED))])
        size, most = rows.selectExpr(f"sum({LINE_BYTES})").collect()[0][0] or 0, self._cluster.limit // 4
        if size > most:
            raise too_large("removing temporary triples", "it needs all that the rules inferred", size, most)
        return self._cluster.map(rows.repartition(1), partial(_retracted, derived is not None), TRIPLE_ROWS)

    def _retract(self, round: Round) -> Topics:
        inferred, doomed = self._triples.inferred, self._derived if round.kind == "end_layer" else None
        if inferred is None or (round.kind == "end_layer" and doomed is None):
            return {}
        if doomed is None or not inferred.where(sql.col("p") == RDF_REIFIES).isEmpty():
            doomed = self._with_annotations(inferred, doomed)
        self._hold([self._computed(inferred.join(doomed, _TERMS, "left_anti"))])
        self._derived = None
        self._jobs.forget_hierarchy()
        return {}
