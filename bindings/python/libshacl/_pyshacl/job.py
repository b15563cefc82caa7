"""One set of arguments, applied to one data graph after another."""

from __future__ import annotations

import sys
from functools import cache, cached_property
from importlib.util import find_spec
from typing import Any

from .. import _rdflib
from .._calls import warn
from ..context import DEFAULT, Context, Stats
from ..errors import ShaclError, ShaclWarning, ShapesError, UnsupportedError
from ..graph import Graph
from ..report import Report
from ..shapes import Shapes, check_shapes
from ..terms import BlankNode, Triple
from . import failures, graphs, ontology
from .adapt import Adapter
from .functions import registered_functions
from .report import Rewriter
from .settings import BUNDLES, Settings
from .vocabulary import sh

Outcome = tuple[bool, Any, str]


@cache
def _reasoner(inference: str) -> Shapes:
    return Shapes(*BUNDLES[inference])


def _has_rdflib() -> bool:
    return bool(sys.modules.get("rdflib")) or ("rdflib" not in sys.modules and bool(find_spec("rdflib")))


class Job:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.stats = Stats() if settings.debug else None
        given = settings.shacl_graph
        usual = given._context if isinstance(given, Shapes) else DEFAULT
        self.context = Context(stats=self.stats) if self.stats else usual
        self.compiled: tuple[Shapes, Adapter] | None = None  # for any data
        self.source: Any = None  # these three are of the latest data
        self.data: Graph | None = None
        self.expanded: Graph | None = None

    def _load(self, source: Any, format: str | None) -> Graph:
        graph = graphs.load(source, format, self.context)
        return graphs.add_imports(graph, source) if self.settings.do_owl_imports else graph

    @cached_property
    def _given_shapes(self) -> Graph:
        given = self.settings.shacl_graph
        return (
            given._graph if isinstance(given, Shapes) else self._load(given, self.settings.shacl_graph_format)
        )

    @cached_property
    def _definitions(self) -> tuple[list[Triple], dict[str, str]]:
        if self.settings.ont_graph is None:
            return [], {}
        whole = self._load(self.settings.ont_graph, self.settings.ont_graph_format)
        return ontology.definitions(whole), whole.prefixes

    def _compile(self, graph: Graph, data: Graph) -> Shapes:
        given = self.settings.shacl_graph
        if isinstance(given, Shapes):
            if self.settings.meta_shacl:
                raise UnsupportedError(
                    "meta_shacl cannot be honoured for compiled Shapes: use check_shapes()"
                )
            return given if graph is given._graph else given._with_graph(graph)
        functions = registered_functions(graph, self._converter, self.source)
        options: dict[str, Any] = {"functions": functions, "imports": None, "context": self.context}
        for problem in check_shapes(graph, **options) if self.settings.meta_shacl else ():
            if isinstance(problem, ShaclError) and "prefix" not in problem.message:
                raise problem
        try:
            return Shapes(graph, regex_dialect="common", **options)
        except ShapesError as problem:
            if "prefix" not in problem.message:
                raise
        # rdflib runs a query with the prefixes of the data.
        return Shapes(graphs.with_prefixes(graph.copy(), data.prefixes), regex_dialect="common", **options)

    def _shapes(self, data: Graph) -> tuple[Shapes, Adapter]:
        settings = self.settings
        in_data = settings.shacl_graph is None or settings.shacl_graph is self.source
        is_linked = settings.do_owl_imports and (None, sh.shapesGraph, None) in data
        is_linked = is_linked and not isinstance(settings.shacl_graph, Shapes)
        if self.compiled and not in_data and not is_linked:
            return self.compiled
        graph = data.copy() if in_data else self._given_shapes
        if in_data and settings.do_owl_imports:
            graphs.add_imports(graph, self.source)
        if is_linked:
            graph = graphs.add_linked_shapes(graph.copy(), data, self.source)
        adapter = Adapter(graph, self.source if in_data else settings.shacl_graph, settings, data)
        compiled = self._compile(adapter.adapted(), data), adapter
        self.compiled = None if is_linked or settings.focus_nodes else compiled
        return compiled

    def _converter(self, **options: bool) -> _rdflib.Converter:
        given = [self.source, self.settings.shacl_graph, self.settings.ont_graph]
        return _rdflib.Converter(graphs.rdflib_graphs(given), **options)

    def _prepare(self, source: Any) -> tuple[Shapes, Adapter, Graph]:
        """The shapes, and the data as their rules are to see it."""
        self.source, self.expanded = source, None
        self.data = graphs.load(source, self.settings.data_graph_format, self.context)
        shapes, adapter = self._shapes(self.data)
        definitions, prefixes = self._definitions
        data = (
            graphs.with_prefixes(self.data.copy()._add_all(definitions), prefixes)
            if definitions
            else self.data
        )
        if self.settings.inference != "none":
            data = _reasoner(self.settings.inference).infer(data, context=self.context)
        return shapes, adapter, data

    def _finish(self, expanded: Graph) -> None:
        self.expanded = expanded
        if self.settings.inplace:
            graphs.add_in_place(self.source, self._added(expanded), self._converter)
        if self.stats:
            print(self.stats, file=sys.stderr)

    def _would_infer_more(self, shapes: Shapes, expanded: Graph) -> bool:
        """New blank nodes do not count, as they come in every pass."""
        again = shapes.infer(expanded, context=self.context).inferred()
        more = (triple for triple in again if triple not in expanded)
        return any(not any(isinstance(term, BlankNode) for term in triple) for triple in more)

    def _warn_of_unfinished_rules(self, shapes: Shapes, adapter: Adapter, expanded: Graph) -> None:
        """Data can conform only because the rules stopped early."""
        if adapter.runs_once_unasked and self._would_infer_more(shapes, expanded):
            advice = "pass iterate_rules=True, or False if that is meant"
            warn(ShaclWarning(f"the rules ran once, and would infer more if they ran again; {advice}"))

    def _added(self, expanded: Graph) -> list[Triple]:
        return self._definitions[0] + expanded.inferred()

    def _run(self, shapes: Shapes, data: Graph, rules: bool, max_results: int | None) -> Report:
        settings = self.settings
        return shapes.validate(
            data,
            rules=rules,
            allow_infos=bool(settings.allow_infos),
            allow_warnings=bool(settings.allow_warnings),
            max_results=max_results,
            focus_nodes=settings.focus_nodes or None,
            shapes=settings.use_shapes or None,
            context=self.context,
        )

    def validate(self, source: Any) -> Outcome:
        try:
            shapes, adapter, data = self._prepare(source)
        except (ShapesError, UnsupportedError) as problem:
            if not failures.is_about_pre_binding(problem):
                raise
            return failures.outcome(str(problem))
        report = self._run(shapes, data, adapter.runs_rules, 1 if self.settings.abort_on_first else None)
        self._finish(report.graph)
        self._warn_of_unfinished_rules(shapes, adapter, report.graph)
        probes = {} if adapter.is_native else failures.forbidden_queries(shapes._graph)
        if probes:
            probing = shapes._with_graph(failures.with_probes(shapes._graph, probes))
            reason = failures.first_reached(self._run(probing, report.graph, False, None), probes)
            if reason:
                return failures.outcome(reason)
        rewriter = Rewriter(report, shapes._graph, data, adapter.is_native)
        return report.conforms, self._report_graph(rewriter), rewriter.text()

    def _report_graph(self, rewriter: Rewriter) -> Any:
        choice = self.settings.serialize_report_graph
        syntax = choice if isinstance(choice, str) else "turtle"
        if not _has_rdflib():
            own = graphs.with_prefixes(Graph()._add_all(rewriter.triples()), rewriter.prefixes)
            return own.serialize(syntax).encode() if choice else own
        graph = _rdflib.new_graph(rewriter.prefixes)
        self._converter(spells_rdf_1_2=True).add_all(graph, rewriter.triples())
        return graph.serialize(format=syntax, encoding="utf-8") if choice else graph

    def expanded_graph(self) -> Any:
        if self.data is None or self.expanded is None or not _has_rdflib():
            return self.expanded
        return graphs.as_dataset(
            self.data, self._added(self.expanded), self.expanded.prefixes, self._converter()
        )

    def expand(self, source: Any) -> Any:
        shapes, adapter, data = self._prepare(source)
        self._finish(shapes.infer(data, context=self.context) if adapter.runs_rules else data)
        graph, choice = self.expanded_graph(), self.settings.serialize_expanded_graph
        syntax = choice if isinstance(choice, str) else self.settings.serialize_expanded_graph_format
        return graph.serialize(format="trig" if syntax in (None, "auto") else syntax) if choice else graph
