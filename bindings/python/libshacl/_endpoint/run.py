"""Rules and validation on an endpoint's graph, a batch of focus nodes at a time.

All that SHACL means is in `_parts`. Memory holds one batch's fragment, what rules inferred, and the focus
nodes that have results. The rest is in a temporary database on disk.
"""

from __future__ import annotations

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import chain

from .. import _parts
from .._parts import Round, Topic, Triple, Unit, Work
from ..context import Context
from ..errors import EndpointError, FileError, ShaclWarning
from ..graph import Graph
from ..report import Report
from .batches import Batch, Divider, loaded
from .client import Address, Client
from .graph import RemoteGraph, predicate_set
from .mirror import Mirror, Predicates
from .reader import Reader


def _predicates_read(work: Work, rules: bool) -> Predicates:
    units = [*work.all_shapes, *(work.rules if rules else ())]
    units += [each.unit for unit in units for each in unit.targets if each.unit]
    footprint = work.footprint([*units, work.remarks])
    return predicate_set(
        chain(
            (_parts.RDF_TYPE, _parts.SUBCLASS_OF, _parts.RDF_REIFIES, *work.sampled),
            (each.term for unit in units for each in unit.targets if each.kind in ("subjects", "objects")),
            (step.predicate for step in footprint.steps),
            (predicate for _, predicate, _ in footprint.patterns),
        )
    )


def _refuse_wrong_graph(reader: Reader) -> None:
    """An empty graph would conform."""
    if reader.has("?s ?p ?o"):
        return
    if reader.client.dataset:
        raise reader.client.failure("the graph that the URL names is empty or does not exist")
    has_named_graphs = False
    with suppress(EndpointError):  # not every store has GRAPH
        has_named_graphs = reader.has("GRAPH ?g { ?s ?p ?o }")
    if has_named_graphs:
        advice = "choose among them by adding ?default-graph-uri=IRI to the URL"
        raise reader.client.failure(f"its default graph is empty, but it has named graphs; {advice}")


def _not_a_focus_node(node: str) -> ShaclWarning:
    warning = ShaclWarning(f"{node} is not a focus node of any shape")
    warning.unchecked_kind = "no-focus-node"
    return warning


class Run:
    """Making one runs the rules, if `rules`."""

    def __init__(self, reader: Reader, database: sqlite3.Connection, work: Work, rules: bool) -> None:
        self._work, self._rules = work, rules
        self._graph = RemoteGraph(Mirror(reader, database, _predicates_read(work, rules)))
        self._divider = Divider(self._graph, database, reader)
        if rules:
            work.run_rules(self._do)

    def _infer(self, round: Round) -> set[Triple]:
        made: set[Triple] = set()
        for batch in self._divider.batches(self._work, round.units):
            made |= self._graph.not_stored(set(self._work.infer(round, *batch)) - made)
        return made

    def _do(self, round: Round) -> Counter[Topic]:
        inferred = self._graph.inferred
        if round.kind in ("end_layer", "end"):
            return inferred.retract(round)
        return inferred.add(round, sorted(self._infer(round)))

    def would_infer_more(self) -> bool:
        """If the rules ran again. New blank nodes do not count, as they come in every pass."""
        more: list[Triple] = []

        def look(round: Round) -> Counter[Topic]:
            made = self._infer(round) if round.kind == "infer" and not more else ()
            named = (each for each in made if not any(term.startswith("_:") for term in each))
            more.extend(
                each for each in named if each not in self._graph.inferred and not self._work.is_helper(each)
            )
            return Counter()

        self._work.run_rules(look)
        return bool(more)

    def _batches(
        self, work: Work, nodes: Collection[str] | None, shapes: Sequence[str] | None
    ) -> Iterator[Batch]:
        units = work.shapes({name for _, _, name in self._graph.matches(None, _parts.SH_SHAPE, None)}, shapes)
        if nodes and shapes:
            return iter([self._divider.batch_of(work, dict.fromkeys(units, nodes))])
        return self._divider.batches(work, units, nodes)

    def report(
        self,
        work: Work,
        nodes: Sequence[str] | None = None,
        shapes: Sequence[str] | None = None,
        max_results: int | None = None,
        require_complete: bool = False,
    ) -> Report:
        """The shapes of `work` must read no more than those that the run was made with.

        nodes, shapes: validate only these nodes, or against these shapes. With both, targets are ignored.
        """
        failing: dict[Unit, list[str]] = defaultdict(list)
        passed: Counter[Unit] = Counter()
        idle = set(nodes or ())
        for batch in self._batches(work, nodes and set(nodes), shapes):
            idle.difference_update(*batch.focus.values())
            for unit, found in work.select(*batch).items():
                passed[unit] += len(batch.focus[unit]) - len(found)
                if found:
                    failing[unit] += found
        last = self._divider.batch_of(work, failing, is_last=True)
        unchecked = [*work.unchecked, *map(_not_a_focus_node, sorted(idle))]
        return work.report(
            *last, passed, unchecked, max_results, rules=self._rules, require_complete=require_complete
        )


@contextmanager
def _reading(address: Address, timeout: float | None = None) -> Iterator[tuple[Reader, sqlite3.Connection]]:
    client = Client(address, timeout)
    try:
        with closing(sqlite3.connect("")) as database:  # a file without a name
            database.execute("PRAGMA journal_mode = OFF")
            reader = Reader(client, database)
            _refuse_wrong_graph(reader)
            yield reader, database
            reader.confirm()
    except sqlite3.OperationalError as problem:
        raise FileError(f"what was fetched cannot be kept in a temporary file: {problem}") from None


@contextmanager
def started(address: Address, work: Work, rules: bool, timeout: float | None = None) -> Iterator[Run]:
    """What the run has given holds only if leaving this raises nothing."""
    with _reading(address, timeout) as (reader, database):
        yield Run(reader, database, work, rules)


def copied(address: Address, context: Context) -> Graph:
    """All of the graph, in memory, with the same checks."""
    with _reading(address) as (reader, database):
        name, triples = reader.client.name, Mirror(reader, database, None).matches(None, None, None)
        return loaded(
            triples, reader, lambda text: Graph(text=text, format="ntriples", name=name, context=context)
        )
