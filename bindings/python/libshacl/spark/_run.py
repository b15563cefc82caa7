"""One run: read the data, run the rules, validate, and give the warnings about the whole."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterator
from typing import Any

from py4j.protocol import Py4JError
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sql

from .. import _parts
from .._parts import RDF_TYPE, Unit, Work
from ..errors import ShaclWarning
from . import _fragments, _reading
from ._cluster import Cluster, union
from ._division import Divider
from ._jobs import Jobs
from ._rules import Rounds
from ._triples import LINE, Triples, is_among
from ._writing import write_lines

_ATTEMPTS = 3
_LOST_TABLE = "CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND"
# Warnings about the data quote some of it. More than this would only give more of the same.
_MOST_SAMPLES = 10_000
_TERM_COLUMNS = ("subject", "predicate", "object")


def _reads_named_graphs(work: Work, units: list[Unit]) -> bool:
    computed = [target.unit for unit in units for target in unit.targets if target.unit]
    return bool(work.footprint([*units, *computed]).named_graphs)


def _names(work: Work) -> list[str]:
    """Of all shapes, to any of which the data may give a target."""
    return list(work._description.shapes)


def _shapes(work: Work, triples: Triples) -> list[Unit]:
    naming = [(None, _parts.SH_SHAPE, None)]
    if not triples.size_bound(naming):
        return work.shapes()
    named = triples.with_predicates_of(naming).where(is_among("o", _names(work))).select("o").distinct()
    return work.shapes(sorted(name for (name,) in named.collect()))


def _unchecked(jobs: Jobs, counts: dict[Unit, int], rules: bool) -> tuple[ShaclWarning, ...]:
    """Gives the warnings about the whole run, which no partition can, and once those that partitions gave."""
    work, triples = jobs.work, jobs.triples
    shared, _ = Divider(work, triples, {0: work.remarks}).shared()
    tables = [] if shared is None else [shared]
    sampled = [(None, predicate, None) for predicate in work.sampled]
    if triples.size_bound(sampled):
        samples = triples.with_predicates_of(sampled).groupBy("p", "o", "kind").agg(sql.expr("min(s) as s"))
        tables.append(samples.orderBy("p", "o").limit(_MOST_SAMPLES).selectExpr("kind", f"{LINE} as line"))
    if triples.named_size:  # else it is said that GRAPH finds nothing
        tables.append(triples.quads().limit(1))
    batches = union(tables).toArrow().to_batches() if tables else []
    fragment = _fragments.fragment_of(work, {}, batches, triples.odd_tags)
    # The library takes only their text, so they are put back with their places.
    found = {str(warning): warning for warning in jobs.unchecked.values()}
    texts = [copy.copy(warning) for warning in found.values()]
    for warning in texts:
        warning.message = str(warning)
    report = work.report(fragment.data, {}, fragment.inferred, passed=counts, unchecked=texts, rules=rules)
    return tuple(found.get(warning.message, warning) for warning in report.unchecked)


class Outcome:
    """The tables of a run that has ended."""

    def __init__(self, cluster: Cluster, data: Any, work: Work, partitions: int | None, rules: bool) -> None:
        self._cluster = cluster
        with cluster.scratch() as lasting:
            units = [*work.shapes(_names(work)), work.remarks, *(work.rules if rules else ())]
            triples, empty = _reading.read(cluster, data, _reads_named_graphs(work, units))
            jobs = Jobs(work, triples, partitions)
            jobs.unchecked.update((str(warning), warning) for warning in empty)
            rounds = Rounds(jobs)
            if rules and work.rules:
                work.run_rules(rounds.do)
            rows, counts = jobs.run(_shapes(work, triples), _fragments.validate, _fragments.RESULT_ROWS)
            self._rows, notes = (
                (self._nothing(_fragments.RESULT_ROWS.names), []) if rows is None else jobs.finish(rows)
            )
            self.conforms = all(each.get("conforms", True) for each in notes)
            self.unchecked = _unchecked(jobs, counts, rules)
            self.focus_count = sum(counts.values())
            lasting += [*rounds.pieces, *([] if rows is None else [self._rows])]
        results = self._rows.where("report is null and note is null").select(*_parts.COLUMNS)
        inferred = self._nothing(list("spo")) if triples.inferred is None else triples.inferred
        self._inferred = inferred.where(~is_among(f"if(p = '{RDF_TYPE}', o, p)", sorted(work.helpers)))
        self.results = cluster.for_caller(results)
        self.inferred = cluster.for_caller(self._inferred.toDF(*_TERM_COLUMNS))

    def _nothing(self, columns: list[str]) -> DataFrame:
        return self._cluster.spark.range(0).selectExpr(
            *(f"cast(null as string) as `{name}`" for name in columns)
        )

    def write_report(self, destination: str | os.PathLike[str]) -> None:
        head = sql.lit(_parts.report_head(self.conforms).removesuffix("\n"))
        lines = self._cluster.spark.range(0, 1, 1, 1).select(head).union(self._rows.select("report").dropna())
        write_lines(self._cluster, lines, os.fsdecode(destination))

    def write_inferred(self, destination: str | os.PathLike[str]) -> None:
        write_lines(
            self._cluster, self._inferred.selectExpr("concat_ws(' ', s, p, o, '.')"), os.fsdecode(destination)
        )


def run(spark: SparkSession, data: Any, work: Work, partitions: int | None, rules: bool) -> Outcome:
    """Starts again if every copy of a kept table was lost, which Spark cannot mend."""
    if isinstance(data, Iterator):
        data = list(data)
    for _ in range(_ATTEMPTS - 1):
        try:
            return Outcome(Cluster(spark), data, work, partitions, rules)
        except (Py4JError, PySparkException) as problem:
            if _LOST_TABLE not in str(problem):
                raise
    return Outcome(Cluster(spark), data, work, partitions, rules)
