"""The functions that a program has registered with rdflib's SPARQL engine."""

from __future__ import annotations

import sys
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from .._rdflib import Converter
from ..graph import Graph
from ..terms import Term
from .vocabulary import rdf, sh


def _adapted(iri: Any, function: Any, is_raw: bool, convert: Converter, data: Any) -> Callable[..., Any]:
    from rdflib.plugins.sparql.sparql import SPARQLError

    def call(*terms: Term | None) -> Any:
        arguments = [convert(term) for term in terms if term is not None]
        if len(arguments) < len(terms):
            return None
        try:
            if not is_raw:
                return function(*arguments)
            context = SimpleNamespace(graph=data, ctx=SimpleNamespace(graph=data))
            return function(SimpleNamespace(iri=iri, expr=arguments), context)
        except (SPARQLError, TypeError):  # as in rdflib, the expression has no value
            return None

    return call


def registered_functions(shapes: Graph, converter: Callable[[], Converter], data: Any) -> dict[str, Any]:
    """Without rdflib's own casts, and without those that the shapes declare."""
    registry = getattr(sys.modules.get("rdflib.plugins.sparql.operators"), "_CUSTOM_FUNCTIONS", {})
    return {
        str(iri): _adapted(iri, function, is_raw, converter(), data)
        for iri, (function, is_raw) in registry.items()
        if (getattr(function, "__module__", None) or "").partition(".")[0] not in ("rdflib", "pyshacl")
        and (iri, rdf.type, sh.SPARQLFunction) not in shapes
    }
