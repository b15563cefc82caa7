"""Runs libshacl on the focus nodes of some shapes or rules: finds them, divides them, and feeds tasks."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import pyarrow as pa
from pyspark import cloudpickle
from pyspark.sql import DataFrame
from pyspark.sql import functions as sql

from .._parts import RDF_TYPE, SUBCLASS_OF, Hierarchy, Pattern, Target, Unit, Work
from ..errors import LimitError, ShaclWarning
from . import _fragments
from ._cluster import constant, union
from ._division import Divider, Division, too_large
from ._notes import raise_failure, restored
from ._triples import Triples

_HIERARCHY = (None, SUBCLASS_OF, None)
_MOST_GIVEN = 100_000  # focus nodes of a dealt rule, which pass through the driver


def _pattern_of(target: Target) -> Pattern:
    return (
        (None, target.term, target.value) if target.kind == "subjects" else (target.value, target.term, None)
    )


class _Focus(NamedTuple):
    """Rows of (unit, node). By number: the units that have some, how many, and of how many bytes."""

    rows: DataFrame
    units: dict[int, Unit]
    counts: dict[int, int]
    sizes: dict[int, int]


class Jobs:
    def __init__(self, work: Work, triples: Triples, partitions: int | None) -> None:
        self.work, self.triples, self.cluster = work, triples, triples.cluster
        self.unchecked: dict[str, ShaclWarning] = {}
        self._partitions = partitions
        self._to_deal: set[Unit] = set()  # rules that have proved too large, so later rounds need not try
        self._pickled_work = self.cluster.broadcast(cloudpickle.dumps(work))
        self._hierarchy: tuple[int, Hierarchy] = (0, work.hierarchy([]))

    def _hierarchy_for(self, unit: Unit) -> Hierarchy:
        size = self.triples.size_bound([_HIERARCHY])
        if size != self._hierarchy[0]:
            most = self.cluster.limit // 2
            if size > most and (exact := self.triples.sizes([_HIERARCHY])[_HIERARCHY]) > most:
                raise too_large(unit.name, "its target needs the whole class hierarchy", exact, most)
            links = self.triples.with_predicates_of([_HIERARCHY]).select("s", "o").toArrow()
            self._hierarchy = (
                size,
                self.work.hierarchy(list(zip(*(each.to_pylist() for each in links.columns)))),
            )
        return self._hierarchy[1]

    def forget_hierarchy(self) -> None:
        """After triples were removed, which sizes do not show."""
        self._hierarchy = (0, self.work.hierarchy([]))

    def _matched(self, units: Sequence[Unit]) -> DataFrame | None:
        ends: dict[Pattern, set[tuple[int, int]]] = defaultdict(
            set
        )  # the units, and 1 where they want the object
        for number, unit in enumerate(units):
            for target in unit.targets:
                if target.kind == "class":
                    for each in self._hierarchy_for(unit).below(str(target.term)):
                        ends[None, RDF_TYPE, each].add((number, 0))
                elif target.kind in ("subjects", "objects"):
                    ends[_pattern_of(target)].add((number, int(target.kind == "objects")))
        patterns = [each for each in ends if self.triples.size_bound([each])]
        if not patterns:
            return None
        wanted = constant([sorted(ends[each]) for each in patterns], "array<array<array<int>>>")[
            sql.col("pattern")
        ]
        matches = self.triples.matching(patterns).select("s", "o", sql.explode(wanted).alias("wanted"))
        return matches.selectExpr("wanted[0] as unit", "if(wanted[1] = 1, o, s) as node")

    def _listed(self, units: Sequence[Unit]) -> DataFrame | None:
        rows = [
            {"unit": number, "node": target.term}
            for number, unit in enumerate(units)
            for target in unit.targets
            if target.kind == "node"
        ]
        if not rows:
            return None
        listed = sql.inline(constant(rows, "array<struct<unit: int, node: string>>"))
        return self.cluster.spark.range(0, 1, 1, 1).select(listed)

    def _computed(self, units: Sequence[Unit]) -> DataFrame | None:
        owners = defaultdict(list)
        for number, unit in enumerate(units):
            for target in unit.targets:
                if target.unit:
                    owners[target.unit].append(number)
        rows = self.run(list(owners), _fragments.select, _fragments.NODE_ROWS)[0] if owners else None
        if rows is None:
            return None
        by_target = constant(list(owners.values()), "array<array<int>>")[sql.col("unit")]
        return self.finish(rows)[0].where("note is null").select(sql.explode(by_target).alias("unit"), "node")

    def _fed(
        self, division: Division, job: _fragments.Job, schema: pa.Schema, units: dict[int, Unit]
    ) -> DataFrame:
        tables = [division.focus.select("part", "unit", "node").toDF("part", "kind", "line")]
        broadcast = None
        if division.local is not None:
            tables.append(division.local)
        if division.shared is not None and division.shared_size <= self.cluster.broadcast_limit:
            broadcast = self.cluster.broadcast(division.shared.toArrow())
        elif division.shared is not None:
            tables.append(division.shared.selectExpr(f"explode(sequence(0, {division.count - 1}))", "*"))
        rows = union(tables).repartitionById(division.count, "part").drop("part")
        task = _fragments.FragmentTask(
            job, schema, self._pickled_work, units, broadcast, self.triples.odd_tags
        )
        return self.cluster.map(rows, task, schema)

    def _focus(self, units: Sequence[Unit]) -> _Focus | None:
        found = [
            each
            for find in (self._listed, self._matched, self._computed)
            if (each := find(units)) is not None
        ]
        if not found:
            return None
        focus = self.cluster.keep(union(found).distinct())
        counts = (
            focus.groupBy("unit").agg(sql.expr("count(*)"), sql.expr("sum(octet_length(node))")).collect()
        )
        if not counts:
            return None
        return _Focus(
            focus,
            {number: units[number] for number, _, _ in sorted(counts)},
            {number: count for number, count, _ in counts},
            {number: size for number, _, size in counts},
        )

    def _dealt(self, focus: _Focus) -> list[Unit] | None:
        """Its units, with those dealt that need it and have few focus nodes. None if there is no such one."""
        given: dict[int, list[str]] = {
            number: []
            for number, unit in focus.units.items()
            if unit in self._to_deal
            and focus.counts[number] <= _MOST_GIVEN
            and focus.sizes[number] <= self.cluster.broadcast_limit
        }
        if not given:
            return None
        for number, node in focus.rows.where(sql.col("unit").isin(list(given))).collect():
            given[number].append(node)
        return [
            unit.dealt(given[number]) if number in given else unit for number, unit in focus.units.items()
        ]

    def run(
        self, units: Sequence[Unit], job: _fragments.Job, schema: pa.Schema
    ) -> tuple[DataFrame | None, dict[Unit, int]]:
        """The job's rows, not yet computed, and each unit's number of focus nodes. None if there is none."""
        self.cluster.share_shuffles(self.triples.size_bound([(None, None, None)]))
        focus = self._focus(units)
        while focus is not None:
            if dealt := self._dealt(focus):
                focus = self._focus(dealt)
                continue
            divider = Divider(self.work, self.triples, focus.units)
            try:
                division = divider.divide(focus.rows, sum(focus.sizes.values()), self._partitions)
            except LimitError:
                further = set(divider.worth_dealing()) - self._to_deal
                if not further:
                    raise
                self._to_deal |= further
            else:
                counts = {unit: focus.counts[number] for number, unit in focus.units.items()}
                return self._fed(division, job, schema, focus.units), counts
        return None, {}

    def read_notes(self, notes: list[Any]) -> None:
        raise_failure(notes)
        for each in sorted(notes, key=json.dumps):
            self.triples.learn_tags(each.get("tags", {}))
            self.unchecked.update(
                (json.dumps(warning), restored(warning)) for warning in each.get("unchecked", ())
            )

    def finish(self, rows: DataFrame) -> tuple[DataFrame, list[Any]]:
        """Computes the rows. Gives them as `keep` does, and their notes."""
        rows = self.cluster.keep(rows)
        notes = [json.loads(text) for (text,) in rows.select("note").dropna().distinct().collect()]
        self.read_notes(notes)
        return rows, notes
