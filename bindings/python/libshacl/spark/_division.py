"""Divides focus nodes among partitions, each with a footprint that fits, or says which shape is in the way.

All sizes are known before any partition is given its triples. A partition that is too large is split. The
largest is first split on its own, down to a single focus node if need be, so that a footprint that cannot
be divided is not multiplied before it is found.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from pyspark.sql import DataFrame
from pyspark.sql import functions as sql

from .._parts import RDF_TYPE, Footprint, Pattern, Unit, Work
from ..errors import LimitError
from ._automaton import Automaton, read_of
from ._cluster import LIMIT_SETTING, constant, union
from ._triples import LINE, Triples
from ._walk import MOST_ROUNDS, TooDeep, TooLarge, Walk

_PIECES_OF_A_SPLIT = 8
_ADVICE = f"Raise {LIMIT_SETTING} if the executors have the memory, or use one process"


@dataclass
class Division:
    count: int
    focus: DataFrame
    """Rows of (part, unit, node)."""
    local: DataFrame | None = None
    """Rows of (part, kind, line)."""
    shared: DataFrame | None = None
    """Rows of (kind, line), for every partition."""
    shared_size: int = 0


def too_large(who: str, what: str, size: int, most: int) -> LimitError:
    return LimitError(
        f"{who} cannot be divided among partitions: {what}, at least {size:,} bytes of N-Triples, where "
        f"{most:,} fit. {_ADVICE}"
    )


class Divider:
    """`units` are by the numbers that the table of focus nodes has for them."""

    def __init__(self, work: Work, triples: Triples, units: dict[int, Unit]) -> None:
        self._work, self._triples, self._units = work, triples, units
        self._cluster = triples.cluster
        self._footprint = work.footprint(list(units.values()), anchored=False)
        self._is_anchored = triples.size_bound(self._footprint.patterns) > self._cluster.broadcast_limit
        if self._is_anchored:
            self._footprint = work.footprint(list(units.values()))
        self._patterns = [each for each in self._footprint.patterns if triples.size_bound([each])]
        self._refused: Unit | None = None

    def worth_dealing(self) -> list[Unit]:
        """After a LimitError for a rule that can be dealt: that, and those likely to be refused next."""

        def reads_much(unit: Unit) -> bool:
            own = self._work.footprint([unit], anchored=False)
            of_classes = (step for step in own.steps if step.inverse and step.predicate == RDF_TYPE)
            read = [*own.patterns, *(read_of(step).pattern for step in of_classes)]
            wide = [each for each in read if each[0] is None and each[2] is None]
            return self._triples.size_bound(wide) > self._cluster.limit // 2

        if self._refused is None or not self._refused.dealt_targets:
            return []
        return [
            unit
            for unit in self._units.values()
            if unit.dealt_targets and (unit == self._refused or reads_much(unit))
        ]

    def _own_footprint(self, unit: Unit) -> Footprint:
        return self._work.footprint([unit], anchored=self._is_anchored)

    def _refuse_global(self, sizes: dict[Pattern | str, int], size: int) -> LimitError:
        """`sizes` are by pattern and by seed. It names the unit that reads most."""

        def own_size(unit: Unit) -> int:
            own = self._own_footprint(unit)
            named = self._triples.named_size if own.named_graphs else 0
            parts: list[Pattern | str] = [*own.patterns, *(term for term, _ in own.seeds)]
            return named + sum(sizes.get(part, 0) for part in parts)

        worst = self._refused = max(self._units.values(), key=own_size)
        what = "every focus node reads the same large part of the graph (shaclrun --plan shows which)"
        return too_large(worst.name, what, size, self._cluster.limit // 2)

    def _from_seeds(self, sizes: dict[Pattern | str, int]) -> DataFrame | None:
        """What is read from constants, as rows of (kind, line). Each is walked as a partition of its own."""
        seeds = self._footprint.seeds
        starts = {number: state for number, (_, state) in enumerate(seeds)}
        automaton = Automaton(self._footprint.steps, starts, self._triples, self._patterns)
        if not automaton.starts:
            return None
        terms = constant([term for term, _ in seeds], "array<string>")
        focus = self._cluster.spark.range(0, len(seeds), 1, 1).selectExpr(
            "int(id) as part", "int(id) as unit"
        )
        walk = Walk(self._triples, automaton, self._cluster.limit // 2)
        try:
            requests = walk.requests(focus.withColumn("node", terms[sql.col("unit")]))
        except TooLarge as large:
            sizes.update({seeds[part][0]: size for part, size in large.sizes.items()})
            raise self._refuse_global(sizes, max(large.sizes.values())) from None
        except TooDeep as deep:
            term = seeds[automaton.leading_to(deep.states)][0]
            units = self._units.values()
            raise _too_deep(
                max(units, key=lambda unit: term in dict(self._own_footprint(unit).seeds))
            ) from None
        lines = self._cluster.keep(walk.lines(requests))
        for part, size in lines.groupBy("part").agg(sql.expr("sum(octet_length(line))")).collect():
            sizes[seeds[part][0]] = sizes.get(seeds[part][0], 0) + size
        return lines.drop("part")

    def shared(self) -> tuple[DataFrame | None, int]:
        """The global part and its size. It may take half of each partition."""
        triples, tables = self._triples, []
        sizes: dict[Pattern | str, int] = {}
        size = triples.size_bound(self._patterns)
        if size > self._cluster.broadcast_limit:
            sizes.update(triples.sizes(self._patterns).items())
            size = min(size, sum(sizes.values()))
        if size:
            tables.append(triples.matching_any(self._patterns).selectExpr("kind", f"{LINE} as line"))
        if (from_seeds := self._from_seeds(sizes)) is not None:
            tables.append(from_seeds)
            size += sum(own for part, own in sizes.items() if isinstance(part, str))
        if self._footprint.named_graphs and triples.named_size:
            tables.append(triples.quads())
            size += triples.named_size
        if size > self._cluster.limit // 2:
            raise self._refuse_global(sizes, size)
        return union(tables) if tables else None, size

    def _hash(self, *seeds: str, by_unit: bool) -> str:
        whole = ", ".join(str(number) for number, unit in self._units.items() if unit.whole)
        key = f"if(unit in ({whole}), string(unit), node)" if whole else "node"
        return f"xxhash64({', '.join([*seeds, *(['unit'] if by_unit else []), key])})"

    def _split(self, focus: DataFrame, parts: Sequence[int], count: int) -> tuple[DataFrame, int]:
        """Each of `parts` keeps a piece, and the other pieces are numbered from `count`."""
        firsts = {part: count + at * (_PIECES_OF_A_SPLIT - 1) for at, part in enumerate(parts)}
        first = constant([firsts.get(part) for part in range(count)], "array<int>")[sql.col("part")]
        piece = sql.expr(f"int(pmod({self._hash(str(count), by_unit=True)}, {_PIECES_OF_A_SPLIT}))")
        part = sql.when(first.isNull() | (piece == 0), sql.col("part")).otherwise(first + piece - 1)
        return focus.withColumn("part", part), count + len(parts) * (_PIECES_OF_A_SPLIT - 1)

    def _refuse_if_indivisible(self, walk: Walk, focus: DataFrame, count: int, sizes: dict[int, int]) -> None:
        while True:
            worst = max(sizes, key=sizes.__getitem__)
            focus = focus.where(f"part = {worst}")
            piece = self._hash(by_unit=True)
            is_one, number, node = focus.selectExpr(
                f"min({piece}) = max({piece})", "min(unit)", "min(node)"
            ).collect()[0]
            if is_one:
                unit = self._refused = self._units[number]
                what = (
                    "it needs all its focus nodes at once"
                    if unit.whole
                    else f"its focus node {node} reads too much"
                )
                raise too_large(unit.name, what, sizes[worst], walk.room)
            focus, count = self._split(focus, [worst], count)
            try:
                walk.requests(focus)
            except TooLarge as large:
                sizes = large.sizes
            else:
                return

    def _local(self, division: Division, automaton: Automaton) -> None:
        walk = Walk(self._triples, automaton, self._cluster.limit - division.shared_size)
        while division.local is None:
            try:
                division.local = walk.lines(walk.requests(division.focus))
            except TooLarge as large:
                self._refuse_if_indivisible(walk, division.focus, division.count, large.sizes)
                division.focus, division.count = self._split(
                    division.focus, sorted(large.sizes), division.count
                )

    def _divided(self, focus: DataFrame, count: int) -> Division:
        part = f"int(pmod({self._hash(by_unit=False)}, {count})) as part"
        division = Division(count, focus.selectExpr(part, "*"))
        division.shared, division.shared_size = self.shared()
        start = self._footprint.start
        starts = {number: start[unit] for number, unit in self._units.items() if unit in start}
        automaton = Automaton(self._footprint.steps, starts, self._triples, set(self._patterns))
        try:
            if automaton.starts:
                self._local(division, automaton)
        except TooDeep as deep:
            raise _too_deep(self._units[automaton.leading_to(deep.states)]) from None
        return division

    def divide(self, focus: DataFrame, focus_size: int, partitions: int | None) -> Division:
        """`focus` has rows of (unit, node). One partition needs no walk if all that might be read fits."""
        triples, footprint = self._triples, self._footprint
        all_read = [*self._patterns, *(read_of(step).pattern for step in footprint.steps)]
        size = triples.size_bound(all_read) + (triples.named_size if footprint.named_graphs else 0)
        count = partitions or self._cluster.tasks_for(size + focus_size)
        if size > self._cluster.limit:
            return self._divided(focus, count)
        if count > 1:
            with suppress(LimitError):
                return self._divided(focus, count)
        lines = triples.with_predicates_of(all_read).selectExpr("kind", f"{LINE} as line")
        lines = lines.union(triples.quads()) if footprint.named_graphs else lines
        return Division(1, focus.withColumn("part", sql.lit(0)), lines.selectExpr("0 as part", "*"))


def _too_deep(unit: Unit) -> LimitError:
    return LimitError(
        f"{unit.name} cannot be divided among partitions: it follows a chain of more than {MOST_ROUNDS} "
        f"links, among too many to broadcast. {_ADVICE}"
    )
