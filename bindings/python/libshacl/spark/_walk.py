"""Gathers the footprints of all partitions at once, with one join for each round of steps.

The walk moves rows of numbers: (partition, hash of a node, state). Each is kept once, so a node that many
focus nodes of a partition share is read once for that partition. Only the last join moves triples. Two nodes
with one hash would make a footprint larger, which is harmless.

Triples are joined by a key, the hash of a node and a read. A hub's triples are spread over several
consecutive keys, and whoever asks for the hub asks for each of those, so no task has to join them all.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import count
from typing import Any

import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql

from .._parts import reachable
from ._automaton import Automaton
from ._cluster import batch_of, constant
from ._triples import LINE, LINE_BYTES, Triples

# A round costs a job. A walk that has not ended by this round is finished inside tasks, if its links are few.
ROUNDS_BEFORE_SEARCH = 4
MOST_ROUNDS = 256
_HUBS_TO_A_PARTITION = 16
_BYTES_OF_A_LINK = 200  # in a task's dict

_HUB_ROWS = pa.schema([("key", pa.int64()), ("spread", pa.int32())])
_ARRIVAL_ROWS = pa.schema([("part", pa.int32()), ("node", pa.int64()), ("state", pa.int32())])


class TooLarge(Exception):
    """Some partitions do not fit. `sizes` has at least how many bytes each of them needs."""

    def __init__(self, sizes: dict[int, int]) -> None:
        self.sizes = sizes


class TooDeep(Exception):
    """A path is still going on, in these states, after MOST_ROUNDS steps."""

    def __init__(self, states: set[int]) -> None:
        self.states = states


class Walk:
    def __init__(self, triples: Triples, automaton: Automaton, room: int) -> None:
        """`room` is the most bytes that a partition may gather."""
        self._triples, self._automaton, self.room = triples, automaton, room
        self._cluster = triples.cluster
        self._may_overflow = triples.size_bound([read.pattern for read in automaton.reads]) > room

    def _edges(self, reads: Iterable[int]) -> DataFrame:
        chosen = sorted(set(reads))
        matches = self._triples.matching([self._automaton.reads[read].pattern for read in chosen])
        backwards = [self._automaton.reads[read].inverse for read in chosen]
        return matches.select(
            "*",
            constant(chosen, "array<int>")[sql.col("pattern")].alias("read"),
            constant(backwards, "array<boolean>")[sql.col("pattern")].alias("backwards"),
        ).selectExpr(
            "read",
            "xxhash64(if(backwards, o, s)) as node",
            "xxhash64(xxhash64(if(backwards, o, s)), read) as key",
            "xxhash64(if(backwards, s, o)) as next",
            f"{LINE_BYTES} as bytes",
            "kind",
            f"{LINE} as line",
        )

    @cached_property
    def _sizes(self) -> DataFrame:
        edges = self._edges(range(len(self._automaton.reads)))
        return self._cluster.keep(edges.groupBy("key").agg(sql.expr("sum(bytes) as bytes")))

    @cached_property
    def _hubs(self) -> DataFrame | None:
        """One that no partition could hold has no keys: asking for it joins nothing, and ends in TooLarge."""
        if not self._may_overflow:
            return None
        least = max(1, self.room // _HUBS_TO_A_PARTITION)
        found = self._sizes.where(f"bytes > {least}").collect()
        rows = [(key, 0 if size > self.room else math.ceil(size / least)) for key, size in found]
        return self._cluster.table(_HUB_ROWS, rows) if rows else None

    def _spread(self, edges: DataFrame) -> DataFrame:
        if self._hubs is None:
            return edges
        marked = edges.join(self._hubs, "key", "left").where("spread is null or spread > 0")
        return marked.withColumn("key", sql.expr("key ^ pmod(next, coalesce(spread, 1))")).drop("spread")

    def _to_each_key(self, requests: DataFrame) -> DataFrame:
        if self._hubs is None:
            return requests
        marked = requests.join(self._hubs, "key", "left").where("spread is null or spread > 0")
        copies = marked.selectExpr("*", "explode(sequence(0, coalesce(spread, 1) - 1)) as salt")
        return copies.withColumn("key", sql.expr("key ^ salt")).drop("spread", "salt")

    @cached_property
    def _links(self) -> DataFrame:
        edges = self._edges(read for moves in self._automaton.moves for read, _ in moves)
        links = self._spread(edges.select("key", "next", "bytes"))
        return self._cluster.keep(links.repartition("key").sortWithinPartitions("key"))

    def _step(self, frontier: DataFrame) -> DataFrame:
        moves = constant(self._automaton.moves, "array<array<array<int>>>")[sql.col("state")]
        requests = frontier.select("part", "node", sql.explode(moves).alias("move")).selectExpr(
            "part", "xxhash64(node, move[0]) as key", "move[1] as state"
        )
        return (
            self._to_each_key(requests)
            .join(self._links, "key")
            .selectExpr("part", "next as node", "state", "bytes")
        )

    def _going_on(self, reached: DataFrame, round: int) -> set[int]:
        """The states that this round reached. Each node in one state was reached by a triple of its own."""
        states = reached.groupBy("part", "state").agg(
            sql.expr("sum(bytes) as bytes"), sql.expr("max(round) as round")
        )
        rows = states.groupBy("state", sql.expr(f"if(bytes > {self.room}, part, null) as full")).max(
            "bytes", "round"
        )
        found = rows.collect()
        full = {part: size for _, part, size, _ in sorted(found, key=lambda row: row[2]) if part is not None}
        if full:
            raise TooLarge(full)
        return {state for state, _, _, last in found if last == round}

    def _searched(self, frontier: DataFrame, states: set[int]) -> DataFrame | None:
        """All that is reached from the frontier, if the links on the way are few enough to broadcast."""
        moves = self._automaton.moves
        later = self._automaton.after(states)
        edges = self._edges(read for state in later for read, _ in moves[state]).select(
            "node", "read", "next"
        )
        if edges.count() * _BYTES_OF_A_LINK > self._cluster.limit // 2:
            return None
        links = self._cluster.broadcast(edges.toArrow())

        def search(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
            return _search(batches, links.value, moves)

        starts = frontier.select(*_ARRIVAL_ROWS.names).repartition("part")
        return self._cluster.keep(self._cluster.map(starts, search, _ARRIVAL_ROWS))

    def _reached(self, focus: DataFrame) -> DataFrame:
        starts = self._automaton.starts
        by_unit: Column = constant([starts.get(unit) for unit in range(max(starts) + 1)], "array<int>")
        reached = frontier = (
            focus.select("part", sql.xxhash64("node").alias("node"), sql.get(by_unit, "unit").alias("state"))
            .where("state is not null")
            .selectExpr("*", "0 as bytes", "0 as round")
        )
        states = set(starts.values())
        for round in count(1):
            if not any(self._automaton.moves[state] for state in states):
                break
            if round > MOST_ROUNDS:
                raise TooDeep(states)
            if round == ROUNDS_BEFORE_SEARCH + 1 and (rest := self._searched(frontier, states)) is not None:
                return reached.select(*_ARRIVAL_ROWS.names).union(rest)
            merged = reached.union(self._step(frontier).withColumn("round", sql.lit(round)))
            first = merged.groupBy(*_ARRIVAL_ROWS.names).agg(
                sql.expr("min(bytes) as bytes"), sql.expr("min(round) as round")
            )
            earlier, reached = reached, self._cluster.keep(first)
            frontier, states = reached.where(f"round = {round}"), self._going_on(reached, round)
            if round > 1:
                self._cluster.release(earlier)
        return reached

    def requests(self, focus: DataFrame) -> DataFrame:
        """The keys that each partition reads. Raises TooLarge or TooDeep.

        `focus` has rows of (part, unit, node), where the automaton knows the start of each unit.
        """
        reads = constant(self._automaton.gathers, "array<array<int>>")[sql.col("state")]
        asked = self._reached(focus).select("part", "node", sql.explode(reads).alias("read"))
        requests = asked.selectExpr("xxhash64(node, read) as key", "part").repartition("key").distinct()
        if self._may_overflow:
            requests = self._cluster.keep(requests)
            sizes = requests.join(self._sizes, "key").groupBy("part").agg(sql.expr("sum(bytes) as bytes"))
            full = dict(map(tuple, sizes.where(f"bytes > {self.room}").collect()))
            if full:
                raise TooLarge(full)
        return requests

    def lines(self, requests: DataFrame) -> DataFrame:
        """Rows of (part, kind, line)."""
        edges = self._edges(read for reads in self._automaton.gathers for read in reads)
        triples = self._spread(edges.select("key", "next", "kind", "line")).drop("next")
        return self._to_each_key(requests).join(triples, "key").select("part", "kind", "line")


def _search(
    batches: Iterator[pa.RecordBatch], links: pa.Table, moves: list[list[tuple[int, int]]]
) -> Iterator[pa.RecordBatch]:
    nexts = defaultdict(list)
    for node, read, next in zip(*(column.to_pylist() for column in links.columns)):
        nexts[node, read].append(next)
    starts = defaultdict(list)
    for batch in batches:
        for part, node, state in zip(*(column.to_pylist() for column in batch.columns)):
            starts[part].append((node, state))

    def successors(at: Any) -> Iterator[tuple[int, int]]:
        return ((next, target) for read, target in moves[at[1]] for next in nexts.get((at[0], read), ()))

    for part, own in starts.items():
        found = reachable(own, successors)
        nodes, states = zip(*found)
        yield batch_of(_ARRIVAL_ROWS, {"part": [part] * len(nodes), "node": nodes, "state": states})
