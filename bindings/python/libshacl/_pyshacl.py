"""pySHACL's validate(), so that switching is one import."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.util import find_spec
from typing import Any

from . import _rdflib
from ._calls import warn
from .context import DEFAULT, Context, Stats
from .errors import ArgumentError, ShaclError, ShaclWarning, UnsupportedError, placed
from .graph import Graph, Source
from .report import SH, Report
from .shapes import Shapes, check_shapes
from .terms import TermLike

Outcome = tuple[bool, Any, str]

_BUNDLES = {
    "none": (),
    "rdfs": ("builtin:rdfs",),
    "owlrl": ("builtin:owl-rl",),
    "both": ("builtin:rdfs", "builtin:owl-rl"),
}

# Each may be given, as long as it is off.
_REFUSED = {
    "js": "SHACL-JS is not supported",
    "sparql_mode": "the network is never used",
    "max_validation_depth": "shapes may nest to any depth",
    "check_dash_result": "DASH test cases are not run",
    "check_sht_result": "test manifests are not run",
}


@cache
def _reasoner(inference: str) -> Shapes:
    return Shapes(*_BUNDLES[inference])


def _refuse_unknown(others: dict[str, Any]) -> None:
    for name, value in others.items():
        if name not in _REFUSED:
            raise TypeError(f"validate() got an unexpected keyword argument {name!r}")
        if value:
            raise UnsupportedError(f"{name}={value!r} cannot be honoured: {_REFUSED[name]}")


def _require_import(warning: ShaclWarning) -> None:
    raise placed(
        UnsupportedError, f"do_owl_imports cannot be honoured: {warning.message}", warning.file, warning.line
    )


def _load(source: Source, format: str | None, context: Context, with_imports: bool = False) -> Graph:
    graph = source.copy() if isinstance(source, Graph) else Graph(source, format=format, context=context)
    return graph.load_imports(context=Context(on_warning=_require_import)) if with_imports else graph


def _compile(graph: Graph, meta_shacl: bool, context: Context) -> Shapes:
    for problem in check_shapes(graph, strict=True, imports=None) if meta_shacl else ():
        if isinstance(problem, ShaclError):
            raise problem
    return Shapes(graph, imports=None, context=context)


def _check_rule_arguments(shapes: Shapes, advanced: bool | None, iterate_rules: bool | None) -> None:
    if (None, SH + "rule", None) not in shapes._graph:
        return
    if advanced is None:
        warn(
            ShaclWarning("the rules of the shapes are not run; pass advanced=True, or False if that is meant")
        )
    if advanced and iterate_rules is False:
        raise UnsupportedError("iterate_rules=False cannot be honoured: rules always run to a fixpoint")


def _add_in_place(target: Any, added: Iterable[Any]) -> None:
    if _rdflib.is_graph(target):
        _rdflib.add_all(target, added, target)
    elif isinstance(target, Graph):
        for triple in added:
            target.add(triple)


def _report_graph(report: Report, data: Any, serialize: bool | str | None) -> Any:
    graph = report.to_graph()
    if find_spec("rdflib") is None:
        return (
            graph.serialize(serialize if isinstance(serialize, str) else "turtle").encode()
            if serialize
            else graph
        )
    converted = graph._to_rdflib(0, data if _rdflib.is_graph(data) else None)
    if not serialize:
        return converted
    return converted.serialize(format=serialize if isinstance(serialize, str) else "turtle", encoding="utf-8")


def validate(
    data_graph: Source,
    *,
    shacl_graph: Source | Shapes | None = None,
    ont_graph: Source | None = None,
    advanced: bool | None = None,
    inference: str | None = None,
    inplace: bool | None = False,
    abort_on_first: bool | None = False,
    allow_infos: bool | None = False,
    allow_warnings: bool | None = False,
    focus_nodes: Sequence[TermLike] | None = None,
    use_shapes: Sequence[TermLike] | None = None,
    iterate_rules: bool | None = None,
    meta_shacl: bool | None = False,
    do_owl_imports: bool | None = False,
    data_graph_format: str | None = None,
    shacl_graph_format: str | None = None,
    ont_graph_format: str | None = None,
    serialize_report_graph: bool | str | None = False,
    multi_data_graphs_mode: str | None = None,
    abort_on_error: bool | None = False,
    debug: bool | None = False,
    **others: Any,
) -> Outcome:
    """Takes pySHACL's arguments, and returns its (conforms, report graph, text).

    The report graph is rdflib's where that is installed. Rules run only with advanced=True, and then always
    to a fixpoint. `shacl_graph` may also be compiled Shapes. An argument that cannot be honoured raises
    UnsupportedError.
    """
    _refuse_unknown(others)
    if multi_data_graphs_mode not in (None, "combine"):
        raise UnsupportedError(
            f"multi_data_graphs_mode={multi_data_graphs_mode!r} cannot be honoured: use validate_each()"
        )
    inference = inference or "none"
    if inference not in _BUNDLES:
        raise ArgumentError(f"inference must be one of {', '.join(_BUNDLES)}, not {inference!r}")
    stats = Stats() if debug else None
    context = (
        Context(stats=stats)
        if debug
        else shacl_graph._context
        if isinstance(shacl_graph, Shapes)
        else DEFAULT
    )

    data = _load(data_graph, data_graph_format, context)
    if isinstance(shacl_graph, Shapes):
        if meta_shacl:
            raise UnsupportedError("meta_shacl cannot be honoured for compiled Shapes: use check_shapes()")
        shapes = shacl_graph
    else:
        source = data if shacl_graph is None else shacl_graph
        shapes = _compile(
            _load(source, shacl_graph_format, context, bool(do_owl_imports)), bool(meta_shacl), context
        )
    _check_rule_arguments(shapes, advanced, iterate_rules)

    ontology = (
        None if ont_graph is None else _load(ont_graph, ont_graph_format, context, bool(do_owl_imports))
    )
    if ontology is not None:
        data.load(ontology)
    if inference != "none":
        data = _reasoner(inference).infer(data, context=context)
    report = shapes.validate(
        data,
        rules=bool(advanced),
        allow_infos=bool(allow_infos),
        allow_warnings=bool(allow_warnings),
        max_results=1 if abort_on_first or abort_on_error else None,
        focus_nodes=focus_nodes or None,
        shapes=use_shapes or None,
        context=context,
    )
    if inplace:
        _add_in_place(data_graph, report.graph if ontology is not None else report.inferred)
    if stats:
        print(stats, file=sys.stderr)
    return (
        report.conforms,
        _report_graph(report, data_graph, serialize_report_graph),
        report.serialize("human"),
    )


def validate_each(data_graphs: Sequence[Source], **arguments: Any) -> dict[int, Outcome]:
    """Validates each graph by itself, and returns the outcomes by position."""
    source = arguments.get("shacl_graph")
    if source is not None and not isinstance(source, Shapes):
        graph = _load(
            source, arguments.get("shacl_graph_format"), DEFAULT, bool(arguments.get("do_owl_imports"))
        )
        arguments["shacl_graph"] = _compile(graph, bool(arguments.pop("meta_shacl", False)), DEFAULT)
    if arguments.get("ont_graph") is not None:
        arguments["ont_graph"] = _load(arguments["ont_graph"], arguments.get("ont_graph_format"), DEFAULT)
    return {position: validate(data, **arguments) for position, data in enumerate(data_graphs)}
