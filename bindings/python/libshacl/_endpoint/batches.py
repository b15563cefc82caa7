"""Divides the focus nodes of shapes or rules into batches, and gathers the fragment of each."""

from __future__ import annotations

import sqlite3
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import count, groupby, islice
from operator import itemgetter
from typing import NamedTuple

from .._parts import Footprint, Target, Triple, Unit, Work, lines_of, respelled, surroundings
from ..errors import ParseError, UnsupportedError
from ..graph import Graph
from .graph import Focus, RemoteGraph
from .reader import Reader

BATCH = 2000  # focus nodes
_GLOBAL_TRIPLES_A_NODE = 10  # each batch loads the global part anew, so a large one makes batches larger


class Batch(NamedTuple):
    """The arguments of the calls on a fragment."""

    data: Graph
    focus: Focus
    inferred: Graph


def _footprint(work: Work, units: Sequence[Unit]) -> Footprint:
    footprint = work.footprint(units, by_predicate=True)
    if footprint.named_graphs:
        name = next(unit.name for unit in units if work.footprint([unit]).named_graphs)
        raise UnsupportedError(f"{name} reads named graphs, and only an endpoint's default graph is read")
    return footprint


def loaded(triples: Iterable[Triple], reader: Reader, load: Callable[[str], Graph]) -> Graph:
    """A store may hold what no file could, such as an IRI with a space."""
    listed = sorted(triples)
    try:
        return load(lines_of((s, p, respelled(o, reader.tags)) for s, p, o in listed))
    except ParseError as problem:
        culprit = " ".join(listed[(problem.line or 1) - 1])
        reason = f"it holds a term that is not RDF, in {culprit}: {problem.message}"
        raise reader.client.failure(reason) from None


class Divider:
    def __init__(self, graph: RemoteGraph, database: sqlite3.Connection, reader: Reader) -> None:
        self._graph, self._database, self._reader, self._listings = graph, database, reader, count()
        database.execute(
            "CREATE TABLE focus (listing, node, target, PRIMARY KEY (listing, node, target)) WITHOUT ROWID"
        )

    def _batch(self, work: Work, fragment: set[Triple], focus: Focus) -> Batch:
        inferred = (
            {each for each in fragment if each in self._graph.inferred} if self._graph.inferred else set()
        )
        work.tags = self._reader.tags  # one table, for the store and for all the shapes of a run
        data, made = (loaded(each, self._reader, work.load) for each in (fragment - inferred, inferred))
        return Batch(data, focus, made)

    def batch_of(self, work: Work, focus: Focus, is_last: bool = False) -> Batch:
        """The last has what the report of the whole run needs."""
        graph, footprint = self._graph, _footprint(work, [*focus, work.remarks] if is_last else [*focus])
        fragment = graph.walk(footprint, focus, seeds=False) | graph.global_part(footprint)
        if is_last:
            fragment |= surroundings(
                [node for each in (*fragment, *focus.values()) for node in each], graph.read
            )
            fragment.update(each for predicate in work.sampled for each in graph.samples(predicate))
        return self._batch(work, fragment, focus)

    def _computed(self, work: Work, unit: Unit) -> Iterator[str]:
        for batch in self.batches(work, [unit]):
            yield from work.select(*batch).get(unit, ())

    def _list(
        self, work: Work, targets: Sequence[Target], among: Collection[str] | None
    ) -> tuple[int, set[int]]:
        """Fills the table. Returns this listing's number, and the positions of the targets with nodes."""
        listing, used = next(self._listings), set()
        classes = self._graph.fetch_instances(work, targets, among)
        for position, target in enumerate(targets):
            found = (
                self._computed(work, target.unit)
                if target.unit
                else self._graph.nodes_of(target, classes, among)
            )
            nodes = (each for each in found if among is None or each in among)
            while some := list(islice(nodes, BATCH)):
                used.add(position)
                self._database.executemany(
                    f"INSERT OR IGNORE INTO focus VALUES ({listing}, ?, {position})", zip(some)
                )
        return listing, used

    def _divided(self, work: Work, units: Sequence[Unit], among: Collection[str] | None) -> Iterator[Batch]:
        """`units` is one that must stay whole, or any number of others."""
        owners: dict[Target, list[Unit]] = defaultdict(list)
        for unit in units:
            for target in unit.targets:
                owners[target].append(unit)
        listing, used = self._list(work, list(owners), among)
        units_of = list(owners.values())
        busy = {unit for position in used for unit in units_of[position]}
        if not busy:
            return
        footprint = _footprint(work, [unit for unit in units if unit in busy])
        shared = self._graph.global_part(footprint)
        size = None if units[0].whole else max(BATCH, len(shared) // _GLOBAL_TRIPLES_A_NODE)
        rows = self._database.execute(
            f"SELECT node, target FROM focus WHERE listing = {listing} ORDER BY node"
        )
        by_node = groupby(rows, itemgetter(0))
        while True:
            focus: dict[Unit, list[str]] = defaultdict(list)
            for node, its_rows in islice(by_node, size):
                for unit in {unit for _, position in its_rows for unit in units_of[position]}:
                    focus[unit].append(node)
            if not focus:
                break
            yield self._batch(work, self._graph.walk(footprint, focus, seeds=False) | shared, dict(focus))
        self._database.execute(f"DELETE FROM focus WHERE listing = {listing}")

    def batches(
        self, work: Work, units: Sequence[Unit], among: Collection[str] | None = None
    ) -> Iterator[Batch]:
        """Each pair of a unit and one of its focus nodes is in one batch. `among` limits the nodes."""
        yield from self._divided(work, [unit for unit in units if not unit.whole], among)
        for unit in units:
            if unit.whole:
                yield from self._divided(work, [unit], among)
