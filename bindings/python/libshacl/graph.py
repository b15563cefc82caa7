"""RDF graphs."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from ctypes import byref, c_char_p, sizeof, string_at
from functools import cache
from itertools import count
from typing import IO, TYPE_CHECKING, Any, Literal, Protocol, Union

from . import _native, _notebook, _packing, _rdflib, _writing, terms
from ._calls import ProcessLock, running
from ._native import GraphHandle, LentTerm, c_text, getters, library
from ._sources import Loader
from .answer import Answer
from .context import DEFAULT, Context, Contexts, context_setters
from .errors import ArgumentError, check, is_second_choice
from .explanation import Explanation
from .terms import Term, TermLike, Triple

if TYPE_CHECKING:
    import rdflib

PathLike = Union[str, "os.PathLike[str]"]
Source = Union[
    PathLike, bytes, bytearray, memoryview, IO[str], IO[bytes], "Graph", "rdflib.Graph", Iterable["Source"]
]
"""A file, folder or zip archive, "builtin:NAME", a document as text or bytes, a file object, a graph, or a
list of these."""

RegexDialect = Literal["xpath", "common"]

_OWL_IMPORTS = terms.IRI("http://www.w3.org/2002/07/owl#imports")


class _CompiledShapes(Protocol):
    """A Shapes, of which a query needs only the functions."""

    @property
    def _with_all_functions(self) -> _native.ShapesHandle: ...


def builtins() -> list[str]:
    """The names of the bundled shapes graphs, each of which loads as "builtin:NAME"."""
    names = map(getters.shacl_builtin_name, count())
    return [name.decode() for name in iter(names.__next__, None)]


def copy_of(handle: GraphHandle | int) -> GraphHandle:
    """Of a graph of ours, or of the address of one that is lent."""
    copy = GraphHandle()
    check(getters.shacl_graph_copy(handle, byref(copy)))
    copy.callbacks = getattr(handle, "callbacks", None)
    return copy


def _pattern(*parts: TermLike | None) -> list[_native.GivenTerm | None]:
    """A plain str is an IRI as subject or predicate, and a string literal as object."""
    return [None if part is None else terms.given(part, position < 2) for position, part in enumerate(parts)]


def flatten(sources: Iterable[Any]) -> Iterator[Any]:
    for source in sources:
        if isinstance(source, (list, tuple, set, Iterator)) and not hasattr(source, "read"):
            listed = list(source)
            if not listed:  # such as a glob that matched nothing
                raise ArgumentError("the list of sources is empty")
            yield from flatten(listed)
        else:
            yield source


def _without_repeats(sources: Iterable[Any]) -> Iterator[Any]:
    """A file that was loaded twice would have each of its blank nodes twice."""
    seen = set()
    for source in sources:
        is_file = isinstance(source, (str, os.PathLike)) and os.path.isfile(source)
        key = os.path.realpath(source) if is_file else source if isinstance(source, str) else id(source)
        if key not in seen:
            seen.add(key)
            yield source


class Graph:
    """A set of triples, merged from `sources`; the keywords are those of `load`.

    Reports, shapes and copies that were made from a graph do not see its later changes. Threads may share
    one.
    """

    def __init__(
        self,
        *sources: Source,
        text: str | None = None,
        format: str | None = None,
        base: str | None = None,
        name: str | None = None,
        encoding: str | None = None,
        contexts: Contexts | None = None,
        lines: bool = True,
        context: Context | None = None,
    ) -> None:
        handle = GraphHandle()
        check(getters.shacl_graph_new(byref(handle)))
        self._adopt(handle, context or DEFAULT)
        self._has_documents = False
        if sources or text is not None:
            self.load(
                *sources,
                text=text,
                format=format,
                base=base,
                name=name,
                encoding=encoding,
                contexts=contexts,
                lines=lines,
            )

    def _adopt(self, handle: GraphHandle, context: Context) -> None:
        self._context = context
        self._lock = ProcessLock()
        self._own = handle  # used only under the lock
        self._shared: GraphHandle | None = None  # a copy that never changes, for calls that read
        self._is_changing = False
        self._has_documents = True

    @classmethod
    def _around(cls, handle: GraphHandle, context: Context) -> Graph:
        graph = cls.__new__(cls)
        graph._adopt(handle, context)
        return graph

    def _refuse_reentry(self) -> None:
        if self._is_changing:
            raise RuntimeError(
                "a callback cannot use the graph that is being loaded, nor can a child forked meanwhile"
            )

    def _snapshot(self) -> GraphHandle:
        shared = self._shared
        if shared is None:
            with self._lock.own():
                self._refuse_reentry()
                shared = self._shared = copy_of(self._own)
        return shared

    @contextmanager
    def _changing(self) -> Iterator[GraphHandle]:
        with self._lock.own():
            self._refuse_reentry()
            try:
                self._shared, self._is_changing = None, True
                yield self._own
            finally:
                self._is_changing = False

    def load(
        self,
        *sources: Source,
        text: str | None = None,
        format: str | None = None,
        base: str | None = None,
        name: str | None = None,
        encoding: str | None = None,
        contexts: Contexts | None = None,
        lines: bool = True,
        background: bool = False,
        graph_name: str | None = None,
        context: Context | None = None,
    ) -> Graph:
        """Adds documents, and returns this graph. One that fails adds nothing.

        text: a document that is never taken for a path, as a str among `sources` may be.
        format: "turtle", "ntriples", "nquads", "trig", "rdfxml", "json-ld" or "shaclc"; else recognised.
        base: for relative IRIs. name: what messages call the document. encoding: for input that is not UTF-8.
        contexts: local copies of JSON-LD contexts by their URLs, each a path or a dict; or a folder or an
            XML catalog to look in; or a list of these.
        lines: whether to remember the line of each triple.
        background: the document informs validation, but nodes that it alone describes are not validated.
        graph_name: load into this named graph, which only SPARQL's GRAPH and FROM see.
        """
        flags = (0 if lines else _native.LOAD_NO_LINES) | (_native.LOAD_BACKGROUND if background else 0)
        syntax = _writing.syntax_named(format)
        loader = Loader(
            self._own,
            context or self._context,
            syntax,
            base,
            name,
            encoding,
            graph_name,
            flags,
            context_setters(contexts),
        )
        is_one_graph = len(sources) == 1 and _rdflib.is_graph(sources[0])
        for source in sources if is_one_graph else _without_repeats(list(flatten(sources))):
            if _rdflib.is_graph(source) or isinstance(source, _rdflib.Generalized):
                self._load_rdflib(loader, source)
                continue
            other = source._snapshot() if isinstance(source, Graph) else None
            with self._changing():
                self._has_documents = True
                if other:
                    loader.add_graph(other)
                else:
                    loader.add(source)
        if text is not None:
            with self._changing():
                self._has_documents = True
                loader.add_text(text)
        return self

    def _load_rdflib(self, loader: Loader, source: Any) -> None:
        """rdflib's graphs share a blank node by its label, but a document's _:b1 is not BNode("b1")."""
        is_generalized = isinstance(source, _rdflib.Generalized)
        graph = source.graph if is_generalized else source
        packed = _packing.pack_rdflib(graph, is_generalized)
        with self._changing():
            keeps_labels = not (self._has_documents and packed.has_chosen_labels)
            loader.add_packed(packed, graph.namespace_manager.store.namespaces(), keeps_labels)

    def _add_all(self, triples: Iterable[Triple]) -> Graph:
        """As `add` does, with one call."""
        packed = _packing.pack_triples(triples)
        if packed.positions:
            with self._changing() as handle:
                Loader(handle, self._context).add_packed(packed)
        return self

    def load_imports(
        self,
        *paths: PathLike,
        given: Graph | None = None,
        shapes_graphs: bool = False,
        context: Context | None = None,
    ) -> Graph:
        """Adds the documents that owl:imports names, and returns this graph.

        They are looked for in this graph, in `given`, in a catalog-v001.xml beside a loaded file, and in
        `paths`: folders, RDF files and XML catalogs. One that is not found gives a warning.
        JSON-LD contexts of the imported documents are looked for in `paths` too.

        shapes_graphs: also add what `given` names with sh:shapesGraph.
        """
        other = given._snapshot() if given is not None else None
        encoded = (c_char_p * len(paths))(*map(_writing.path_bytes, paths))
        flags = _native.IMPORT_SHAPES_GRAPHS if shapes_graphs else 0
        options = _native.ImportOptions(paths=encoded, path_count=len(paths), given=other, flags=flags)
        with self._changing() as handle:
            self._has_documents = True
            (context or self._context)._call(
                library.shacl_graph_load_imports, options, handle, options, contexts=context_setters(paths)
            )
        return self

    def _has_imports(self) -> bool:
        return (None, _OWL_IMPORTS, None) in self

    def add(self, triple: tuple[TermLike, TermLike, TermLike]) -> None:
        """A plain str is an IRI as subject or predicate, and a string literal as object."""
        subject, predicate, object = _pattern(*triple)
        with self._changing() as handle:
            self._context._call(library.shacl_graph_add, None, handle, subject, predicate, object)

    def remove(self, pattern: tuple[TermLike | None, TermLike | None, TermLike | None]) -> None:
        """Removes the triples that match, from each graph of `graph_names`; None matches any term."""
        subject, predicate, object = _pattern(*pattern)
        with self._changing() as handle:
            self._context._call(library.shacl_graph_remove, None, handle, subject, predicate, object)

    def bind(self, prefix: str, namespace: str) -> None:
        """Declares a prefix for reports, written graphs and queries."""
        with self._changing() as handle:
            self._context._call(
                getters.shacl_graph_add_prefix, None, handle, c_text(prefix), c_text(namespace)
            )

    @property
    def prefixes(self) -> dict[str, str]:
        handle = self._snapshot()
        names = iter((getters.shacl_graph_prefix_name(handle, index) for index in count()).__next__, None)
        return {name.decode(): getters.shacl_graph_prefix(handle, name).decode() for name in names}

    def copy(self) -> Graph:
        """Takes no time or memory until one of the two is changed."""
        return Graph._around(copy_of(self._snapshot()), self._context)

    __copy__ = copy

    @property
    def graph_names(self) -> list[Term | None]:
        """The graphs of TriG, N-Quads and datasets whose union this is. None is the default graph."""
        names: list[Term | None] = []

        @_native.NameCallback
        def visit(_user: int, name: int | None) -> bool:
            try:
                names.append(terms.required(LentTerm.from_address(name)) if name else None)
            except BaseException as failure:
                running.channel.fail(failure)
            return running.channel.failure is None

        self._context._call(library.shacl_graph_list_graphs, None, self._snapshot(), visit, None)
        return names

    def select(self, name: TermLike | None) -> Graph:
        """The triples of one of `graph_names`. SPARQL's GRAPH still sees all named graphs in it."""
        handle = GraphHandle()
        self._context._call(
            library.shacl_graph_select, None, self._snapshot(), *_pattern(name), byref(handle)
        )
        return Graph._around(handle, self._context)

    def __deepcopy__(self, memo: object) -> Graph:
        return self.copy()

    def _match(self, pattern: Sequence[TermLike | None], flags: int = 0, limit: int = -1) -> list[Triple]:
        found: list[Triple] = []
        known: dict[bytes, Term] = {}

        def read(address: int) -> Term:
            view = string_at(address, sizeof(LentTerm))
            if view not in known:
                known[view] = terms.required(LentTerm.from_address(address))
            return known[view]

        @_native.TripleCallback
        def visit(_user: int, subject: int, predicate: int, object: int) -> bool:
            try:
                found.append((read(subject), read(predicate), read(object)))
            except BaseException as failure:
                running.channel.fail(failure)
            return len(found) != limit and running.channel.failure is None

        subject, predicate, object = _pattern(*pattern)
        self._context._call(
            library.shacl_graph_match, None, self._snapshot(), subject, predicate, object, flags, visit, None
        )
        return found

    def triples(
        self,
        subject: TermLike | None = None,
        predicate: TermLike | None = None,
        object: TermLike | None = None,
    ) -> list[Triple]:
        """The triples that match; None matches any term."""
        return self._match((subject, predicate, object))

    def __iter__(self) -> Iterator[Triple]:
        return iter(self.triples())

    def __contains__(self, pattern: tuple[TermLike | None, TermLike | None, TermLike | None]) -> bool:
        return bool(self._match(pattern, limit=1))

    def __len__(self) -> int:
        return int(getters.shacl_graph_size(self._snapshot()))

    def inferred(self, *, helpers: bool = False) -> list[Triple]:
        """The triples that rules added; with `helpers`, also those that the shapes mark as helpers."""
        return self._match((None, None, None), _write_flags(True, helpers))

    def explain(
        self, triple: str | tuple[TermLike, TermLike, TermLike], *, context: Context | None = None
    ) -> Explanation:
        """Why the graph has a triple, given as terms or as in Turtle. Run the rules with explain=True."""
        context = context or self._context
        handle, options = _native.ExplanationHandle(), _native.Options()
        if isinstance(triple, str):
            context._call(
                library.shacl_graph_explain_text,
                options,
                self._snapshot(),
                c_text(triple),
                options,
                byref(handle),
            )
        else:
            subject, predicate, object = _pattern(*triple)
            context._call(
                library.shacl_graph_explain,
                options,
                self._snapshot(),
                subject,
                predicate,
                object,
                options,
                byref(handle),
            )
        return Explanation(handle, context)

    def query(
        self,
        query: str,
        *,
        base: str | None = None,
        name: str | None = None,
        strict: bool = False,
        regex_dialect: RegexDialect = "xpath",
        shacl_version: Literal["1.0", "1.2"] = "1.0",
        shapes: _CompiledShapes | None = None,
        context: Context | None = None,
    ) -> Answer[Graph]:
        """Runs a SPARQL query. Unless `strict`, it may use the graph's prefixes.

        It may call the functions of `shapes`, whose rules are not run.
        """
        context = context or self._context
        text, handle = query.encode("utf-8", "surrogatepass"), _native.AnswerHandle()
        is_common = is_second_choice("regex_dialect", regex_dialect, "xpath", "common")
        flags = _native.flags_of((strict, _native.QUERY_STRICT), (is_common, _native.QUERY_COMMON_REGEX))
        if is_second_choice("shacl_version", shacl_version, "1.0", "1.2"):
            flags |= _native.QUERY_VERSION_1_2
        options = _native.QueryOptions(base_iri=c_text(base), name=c_text(name), flags=flags)
        options.shapes = shapes and shapes._with_all_functions
        context._call(library.shacl_query, options, self._snapshot(), text, len(text), options, byref(handle))
        return Answer(handle, context, lambda lent: Graph._around(copy_of(lent), context))

    def serialize(self, format: str = "turtle", *, inferred_only: bool = False, helpers: bool = False) -> str:
        """Formats: "turtle", "ntriples", "rdfxml", "json-ld"."""
        syntax, flags = _writing.syntax_named(format) or "turtle", _write_flags(inferred_only, helpers)
        return _writing.to_text(self._context, library.shacl_graph_write, self._snapshot(), syntax, flags)

    def write(
        self,
        destination: _writing.Destination,
        format: str | None = None,
        *,
        inferred_only: bool = False,
        helpers: bool = False,
    ) -> None:
        """A path is written whole or not at all, by default in the syntax of its extension."""
        syntax = _writing.syntax_named(format) or _writing.format_for(destination, {}, "turtle")
        flags = _write_flags(inferred_only, helpers)
        _writing.to_destination(
            self._context, library.shacl_graph_write, self._snapshot(), destination, syntax, flags
        )

    def to_rdflib(self, *, inferred_only: bool = False, helpers: bool = False) -> rdflib.Graph:
        """A blank node that came from rdflib is the same node there again."""
        graph, convert = _rdflib.new_graph(self.prefixes), cache(lambda term: term.to_rdflib())
        for subject, predicate, object in self._match(
            (None, None, None), _write_flags(inferred_only, helpers)
        ):
            graph.add((convert(subject), convert(predicate), convert(object)))
        return graph

    def __repr__(self) -> str:
        return f"<Graph: {_notebook.count(len(self), 'triple')}>"

    def _repr_html_(self) -> str:
        shown = self._match((None, None, None), _native.WRITE_HELPERS, _notebook.MAX_ROWS)
        prefixes = self.prefixes
        rows = [[terms.shortened(term, prefixes) for term in triple] for triple in shown]
        return _notebook.table(
            _notebook.count(len(self), "triple"), ("Subject", "Predicate", "Object"), rows, len(self)
        )


def _write_flags(inferred_only: bool, helpers: bool) -> int:
    return (_native.WRITE_INFERRED_ONLY if inferred_only else 0) | (_native.WRITE_HELPERS if helpers else 0)


def as_graph(source: Source, context: Context) -> Graph:
    return source if isinstance(source, Graph) else Graph(source, context=context)
