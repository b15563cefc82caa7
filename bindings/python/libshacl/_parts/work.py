"""The calls of the library on fragments of a graph."""

from __future__ import annotations

import copy
import hashlib
import time
import uuid
from collections.abc import Callable, Iterable, Mapping
from ctypes import byref, c_uint64
from dataclasses import replace
from functools import cached_property
from typing import Any, Union

from .. import _native, _writing, terms
from .._calls import running, warn
from .._native import c_text, getters, library
from .._sources import Loader
from ..context import Context
from ..errors import ArgumentError, CancelledError, ShaclError, ShaclWarning
from ..graph import Graph
from ..report import Report
from ..shapes import Shapes
from . import native
from .description import Description
from .footprint import Footprint
from .recipe import Recipe
from .spelling import RDF_TYPE, SH, SH_SHAPE, Triple, is_iri, respelled, triples_of
from .units import Hierarchy, Round, Target, Topic, Unit

Data = Union[bytes, str, Graph]
"""N-Triples or N-Quads, or what Work.load made of them."""
Focus = Mapping[Unit, Iterable[str]]

_ROUND_KINDS = ("infer", "derive", "end_layer", "end")
_TARGET_NODE = f"<{SH}targetNode>"
_MOST_REBUILT = 4
_rebuilt: dict[str, Work] = {}


class Work:
    """One run of some shapes on a graph that is elsewhere. It can be pickled, for other processes."""

    def __init__(
        self,
        shapes: Shapes,
        allow_infos: bool = False,
        allow_warnings: bool = False,
        context: Context | None = None,
    ) -> None:
        self._shapes, self._context = shapes, context or shapes._context
        self._flags = _native.flags_of(
            (allow_infos, _native.VALIDATE_ALLOW_INFOS), (allow_warnings, _native.VALIDATE_ALLOW_WARNINGS)
        )
        self._now = time.time_ns() // 1000
        self._token = uuid.uuid4().hex
        self.unchecked: list[ShaclWarning] = []
        """What the calls in this process have said went unchecked, for `report` to say once."""
        self.tags: dict[str, str] = {}
        """How language tags were first spelled, by their lower case. Rules add theirs."""
        self._quiet = _collecting(self._context, self.unchecked)

    @cached_property
    def _text(self) -> str:
        return _writing.to_text(self._context, library.shacl_parts_describe, self._shapes._handle, "json")

    @cached_property
    def _description(self) -> Description:
        return Description(self._text, lambda text: self.load(text).serialize("ntriples"), bool(self._flags))

    @cached_property
    def _fingerprint(self) -> str:
        return hashlib.sha256(self._text.encode()).hexdigest()

    @cached_property
    def _recipe(self) -> Recipe:
        return Recipe.of(self._shapes, self._context)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self._token, self._recipe, self._fingerprint, self._flags, self._now)

    @property
    def rules(self) -> list[Unit]:
        return self._description.rules

    @property
    def all_shapes(self) -> list[Unit]:
        """Those without targets too, as the data may name them."""
        return list(self._description.shapes.values())

    @property
    def remarks(self) -> Unit:
        """The fragment for `report` must hold its footprint."""
        return self._description.remarks

    @property
    def sampled(self) -> tuple[str, ...]:
        """That fragment also needs, for each of these predicates, one triple with each of its objects."""
        return self._description.sampled

    @property
    def helpers(self) -> frozenset[str]:
        return self._description.helpers

    def is_helper(self, triple: Triple) -> bool:
        """Whether users are not to see it among the inferred triples."""
        return triple[2 if triple[1] == RDF_TYPE else 1] in self.helpers

    def shapes(self, named: Iterable[str] = (), only: Iterable[str] | None = None) -> list[Unit]:
        """Those that have targets, which include being `named` with sh:shape; or else those of `only`."""
        units, names = self._description.shapes, {name for name in named if is_iri(name)}
        chosen = None if only is None else set(only)
        for name in sorted((chosen or set()) - units.keys()):
            if (terms.IRI(name[1:-1]), None, None) not in self._shapes._graph:
                raise ArgumentError(f"the shapes graph has no shape {name}")
        return [
            replace(unit, targets=(*unit.targets, Target("subjects", SH_SHAPE, name)))
            if name in names
            else unit
            for name, unit in units.items()
            if ((unit.targets or name in names) if chosen is None else name in chosen)
        ]

    def hierarchy(self, links: Iterable[tuple[str, str]]) -> Hierarchy:
        """Takes both ends of the graph's rdfs:subClassOf, and adds those of the shapes if they count."""
        return Hierarchy([*links, *self._description.subclasses])

    def footprint(
        self, units: Iterable[Unit], anchored: bool = True, by_predicate: bool = False
    ) -> Footprint:
        """Unless `anchored`, it has wider patterns in place of seeds. Unless `by_predicate`, it has the whole
        graph in place of predicate_steps."""
        return self._description.footprint(units, anchored, by_predicate)

    def load(self, data: Data, into: Graph | None = None) -> Graph:
        """Blank nodes keep their labels."""
        if isinstance(data, Graph):
            return data
        graph = Graph(context=self._quiet) if into is None else into
        if data and not data.isspace():
            with graph._changing() as handle:
                flags = _native.LOAD_NO_LINES | _native.LOAD_KEEP_LABELS
                loader = Loader(handle, self._quiet, "nquads", encoding="utf-8", flags=flags)
                loader.add_bytes(data.encode("utf-8", "surrogatepass") if isinstance(data, str) else data)
        return graph

    def _call(
        self,
        function: Callable[..., int],
        fragment: tuple[Data, Focus, Data | None],
        further: tuple[Any, ...],
        options: native.PartOptions,
        out: _native.Handle,
        context: Context | None = None,
    ) -> None:
        data, focus, inferred = fragment
        pairs = "".join(
            f"{unit.id} {_TARGET_NODE} {respelled(node, self.tags)} .\n"
            for unit, nodes in focus.items()
            for node in sorted(unit.given) or nodes
        )
        handles = [self.load(b"" if each is None else each)._snapshot() for each in (data, inferred, pairs)]
        options.now = self._now
        if self._context._cancelled:
            raise CancelledError("the run was cancelled")
        (context or self._quiet)._call(
            function, options, self._shapes._handle, native.Part(*handles), *further, options, byref(out)
        )
        out.callbacks = self._shapes._options

    def _triples(
        self,
        function: Callable[..., int],
        fragment: tuple[Data, Focus, Data | None],
        flags: int,
        *further: Any,
        tags: dict[str, str] | None = None,
    ) -> list[Triple]:
        handle = _native.GraphHandle()
        self._call(function, fragment, further, native.PartOptions(flags=flags), handle)
        return triples_of(_writing.to_text(self._quiet, library.shacl_graph_write, handle, "ntriples"), tags)

    def _report_options(self, max_results: int | None, flags: int = 0) -> native.PartOptions:
        if max_results is not None and max_results < 1:
            raise ArgumentError(f"max_results must be above zero, not {max_results!r}")
        return native.PartOptions(
            flags=self._flags | flags, max_results=min(max_results or 0, _native.UNLIMITED)
        )

    def validate(
        self, data: Data, focus: Focus, inferred: Data | None = None, max_results: int | None = None
    ) -> Report:
        """The results of one part. `inferred` has those triples of the fragment that rules made."""
        handle = _native.ReportHandle()
        options = self._report_options(max_results)
        self._call(library.shacl_part_validate, (data, focus, inferred), (None,), options, handle)
        return Report(handle, self._context)

    def report(
        self,
        data: Data,
        focus: Focus,
        inferred: Data | None = None,
        passed: Mapping[Unit, int] | None = None,
        unchecked: Iterable[ShaclWarning] | None = None,
        max_results: int | None = None,
        *,
        rules: bool = True,
        require_complete: bool = False,
    ) -> Report:
        """The report of the whole run, from the focus nodes that `select` gave and the counts of the others.

        unchecked: by default, `self.unchecked`. rules: whether they were run.
        """
        counts = (c_uint64 * len(self._description))()
        for unit, count in (passed or {}).items():
            counts[unit.number] += count
        said = [
            native.Unchecked(c_text(each.unchecked_kind), c_text(each.message))
            for each in (self.unchecked if unchecked is None else unchecked)
            if each.unchecked_kind
        ]
        summary = native.Summary(counts, len(counts), (native.Unchecked * len(said))(*said), len(said))
        flags = _native.flags_of(
            (not rules, _native.VALIDATE_NO_RULES), (require_complete, _native.VALIDATE_REQUIRE_COMPLETE)
        )
        handle, options = _native.ReportHandle(), self._report_options(max_results, flags)
        self._call(
            library.shacl_part_validate, (data, focus, inferred), (summary,), options, handle, self._context
        )
        return Report(handle, self._context)

    def select(self, data: Data, focus: Focus, inferred: Data | None = None) -> dict[Unit, list[str]]:
        """For a computed target, its nodes. For a shape, those focus nodes that have results."""
        found: dict[Unit, list[str]] = {unit: [] for unit in focus}
        graphs = self.load(data), None if inferred is None else self.load(inferred)
        for serves_rules in {unit.serves_rules for unit in focus}:
            units = {unit.id: unit for unit in focus if unit.serves_rules == serves_rules}
            fragment = graphs[0], {unit: focus[unit] for unit in units.values()}, graphs[1]
            for name, _, node in self._triples(
                library.shacl_part_select, fragment, 0 if serves_rules else self._flags
            ):
                found[units[name]].append(node)
        return found

    def infer(self, round: Round, data: Data, focus: Focus, inferred: Data | None = None) -> list[Triple]:
        """What the round's rules give on one part, helpers included. Some of it may be known elsewhere."""
        given = native.Round(_ROUND_KINDS.index(round.kind), round.mode, round.number)
        return self._triples(library.shacl_part_infer, (data, focus, inferred), 0, given, tags=self.tags)

    def run_rules(self, do: Callable[[Round], Mapping[Topic, int]]) -> None:
        """`do` carries out each round, and says how many triples of each topic were new to the graph."""
        rules = self.rules

        def on_round(_user: int, lent: Any, growth: int) -> bool:
            try:
                told = lent.contents
                units = tuple(rules[number] for number in told.units[: told.unit_count])
                kind: Any = _ROUND_KINDS[told.kind]
                for (predicate, of_class), count in do(Round(kind, units, told.number, told.mode)).items():
                    getters.shacl_growth_add(growth, _plain_iri(predicate), _plain_iri(of_class), count)
            except BaseException as failure:
                running.channel.fail(failure)
            return running.channel.failure is None

        options = native.PartOptions()
        self._context._call(
            library.shacl_parts_run_rules,
            options,
            self._shapes._handle,
            native.RoundCallback(on_round),
            None,
            options,
        )


def _plain_iri(term: str | None) -> bytes | None:
    """None for any other term."""
    if term is None or not is_iri(term):
        return None
    iri = term[1:-1]
    return (
        iri.encode("ascii", "backslashreplace").decode("unicode_escape").encode()
        if "\\" in iri
        else iri.encode()
    )


def _collecting(context: Context, unchecked: list[ShaclWarning]) -> Context:
    """The same settings, but it keeps what went unchecked, and passes each other warning on only once."""
    said: set[str] = set()

    def take(warning: ShaclWarning) -> None:
        if warning.message not in said:
            said.add(warning.message)
            (unchecked.append if warning.unchecked_kind else context._on_warning or warn)(warning)

    other = copy.copy(context)  # they share the calls in progress, so either can cancel those
    other._idle, other._on_warning, other._cancelled = [], take, False
    return other


def _rebuild(token: str, recipe: Recipe, fingerprint: str, flags: int, now: int) -> Work:
    work = _rebuilt.get(token)
    if work is None:
        work = Work(recipe.compile())
        work._token, work._flags, work._now = token, flags, now
        work.__dict__["_recipe"] = recipe
        if work._fingerprint != fingerprint:
            raise ShaclError(
                "the shapes compile differently in this process; has it another version of libshacl?"
            )
        for oldest in list(_rebuilt)[: 1 - _MOST_REBUILT]:
            _rebuilt.pop(oldest, None)
        _rebuilt[token] = work
    return work
