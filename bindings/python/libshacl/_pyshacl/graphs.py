"""What pySHACL takes as a graph, and gives back as one."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from .. import _rdflib
from .._sources import is_text, path_of_iri
from ..context import Context
from ..errors import ShaclError, ShaclWarning, UnsupportedError, placed
from ..graph import Graph, flatten
from ..terms import IRI, BlankNode, Literal, Term, Triple, TripleTerm
from .vocabulary import owl, sh

_SYNTAXES_OF_RDFLIB = ("hext", "trix")


def _is_oxigraph(source: object) -> bool:
    module = sys.modules.get("pyoxigraph")
    return module is not None and isinstance(source, module.Store)


def _parsed_by_rdflib(source: Any, format: str) -> Any:
    import rdflib

    if not isinstance(source, (str, bytes, os.PathLike)):
        source = source.read()
    elif not isinstance(source, bytes) and not (isinstance(source, str) and is_text(source)):
        source = Path(source).read_bytes()  # given the name, rdflib would fetch a URL
    dataset = rdflib.Dataset()
    dataset.parse(data=source, format=format)
    return dataset


def _as_source(source: Any, format: str | None) -> Any:
    if _rdflib.is_graph(source):
        return _rdflib.Generalized(source)
    if _is_oxigraph(source):
        quads = source.dump(format=sys.modules["pyoxigraph"].RdfFormat.N_QUADS)
        return Graph(quads, format="nquads", name="the Oxigraph store")
    if isinstance(source, bytes) and b"\n" not in source and b"\0" not in source:
        name = os.fsdecode(source)
        source = name if name.startswith("file:") or os.path.isfile(name) else source
    if format in _SYNTAXES_OF_RDFLIB and not isinstance(source, Graph):
        return _rdflib.Generalized(_parsed_by_rdflib(source, format))
    return source


def load(source: Any, format: str | None, context: Context) -> Graph:
    """The caller's own graph is never returned."""
    if isinstance(source, Graph):
        return source.copy()
    format = "n3" if format == "text/n3" else format
    sources = [_as_source(each, format) for each in flatten([source])]
    return Graph(sources, format=None if format in _SYNTAXES_OF_RDFLIB else format, context=context)


def rdflib_graphs(sources: Iterable[Any]) -> list[Any]:
    lists = (source if isinstance(source, (list, tuple)) else [source] for source in sources)
    return [each for listed in lists for each in listed if _rdflib.is_graph(each)]


def with_prefixes(graph: Graph, prefixes: Mapping[str, str]) -> Graph:
    """Declares those that it lacks."""
    known = graph.prefixes
    for name, namespace in prefixes.items():
        if name not in known:
            with suppress(ShaclError):
                graph.bind(name, namespace)
    return graph


def _require_import(warning: ShaclWarning) -> None:
    message = f"do_owl_imports cannot be honoured: {warning.message}"
    raise placed(UnsupportedError, message, warning.file, warning.line)


def _load_named_files(graph: Graph, source: Any, link: IRI) -> None:
    """A file may import only from its own folder. An rdflib graph has none, so its word is taken."""
    for given in rdflib_graphs([source]):
        names = {str(name) for _, _, name in _rdflib.matches(given, (None, link.to_rdflib(), None))}
        paths = [path for path in map(path_of_iri, sorted(names)) if path and os.path.isfile(path)]
        if paths:
            graph.load(paths)


def add_imports(graph: Graph, source: Any) -> Graph:
    _load_named_files(graph, source, owl.imports)
    return graph.load_imports(context=Context(on_warning=_require_import))


def add_linked_shapes(graph: Graph, data: Graph, data_source: Any) -> Graph:
    _load_named_files(graph, data_source, sh.shapesGraph)
    return graph.load_imports(given=data, shapes_graphs=True, context=Context(on_warning=_require_import))


def _to_oxigraph(term: Term) -> Any:
    module = sys.modules["pyoxigraph"]
    if isinstance(term, TripleTerm):
        return module.Triple(*map(_to_oxigraph, (term.subject, term.predicate, term.object)))
    if not isinstance(term, Literal):
        return (module.BlankNode if isinstance(term, BlankNode) else module.NamedNode)(term.value)
    if term.language:
        return module.Literal(term.value, language=term.language)
    return module.Literal(term.value, datatype=module.NamedNode(term.datatype))


def add_in_place(target: Any, added: list[Triple], converter: Callable[[], _rdflib.Converter]) -> None:
    if _rdflib.is_graph(target):
        converter().add_all(target, added)
    elif _is_oxigraph(target):
        target.extend(sys.modules["pyoxigraph"].Quad(*map(_to_oxigraph, triple)) for triple in added)
    elif isinstance(target, Graph):
        target._add_all(added)


def as_dataset(
    data: Graph, added: list[Triple], prefixes: Mapping[str, str], converter: _rdflib.Converter
) -> Any:
    """Named graphs stay apart, and what was added is in the default graph."""
    import rdflib

    dataset = rdflib.Dataset(default_union=True)
    for name, namespace in prefixes.items():
        dataset.bind(name, namespace)
    names = data.graph_names
    for graph_name in names if any(names) else ():
        graph = dataset.graph(converter(graph_name)) if graph_name else dataset
        converter.add_all(graph, data.select(graph_name))
    converter.add_all(dataset, added if any(names) else [*data, *added])
    return dataset
