"""rdflib's graphs on a SPARQLStore. rdflib would copy one from a single answer, whole or cut short."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any
from urllib.parse import urlencode

from .. import _rdflib
from ..context import Context
from ..terms import IRI, as_term
from .graphs import with_prefixes

if TYPE_CHECKING:
    from .._endpoint import Address


def is_on_store(source: Any) -> bool:
    module = sys.modules.get("rdflib.plugins.stores.sparqlstore")
    return bool(module and _rdflib.is_graph(source) and isinstance(source.store, module.SPARQLStore))


def prefixes_of(source: Any) -> dict[str, str]:
    return {name: str(namespace) for name, namespace in source.namespaces()} if is_on_store(source) else {}


def address_of(source: Any) -> Address:
    """Of a URL, or of a graph on a store. A dataset stands for the default graph, as it does in rdflib."""
    from .._endpoint import Address  # slow to import

    if isinstance(source, str):
        return Address(str(source))
    store = source.store
    parameters = dict(store.kwargs.get("params") or {})
    name = as_term(source.identifier) if store.context_aware and not source.context_aware else None
    if isinstance(name, IRI) and name.value != "urn:x-rdflib:default":
        parameters["default-graph-uri"] = name.value
    url = str(store.query_endpoint)
    if parameters:
        url += ("&" if "?" in url else "?") + urlencode(parameters, doseq=True)
    return Address(url, store.kwargs.get("headers") or {})


def copy_of(source: Any, context: Context) -> Any:
    from .._endpoint import copied

    return with_prefixes(copied(address_of(source), context), prefixes_of(source))


def with_copies(source: Any, context: Context) -> Any:
    """The same source or list of sources, in which each graph on a store is replaced by all that it holds."""
    if isinstance(source, (list, tuple)):
        return [with_copies(each, context) for each in source]
    return copy_of(source, context) if is_on_store(source) else source
