"""What a caller may give as a graph, and how each kind is loaded."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from . import _native
from ._native import GraphHandle, c_text, getters, library
from ._packing import Packed
from ._writing import path_bytes
from .context import Context, ContextSetter
from .errors import FileError, MissingFileError, ParseError, UnsupportedError, placed

_BUILTIN = "builtin:"
_URL = re.compile(r"(https?|ftp)://\S*", re.IGNORECASE)
_STARTS_LIKE_RDF = re.compile(r"\s*([@<#{\[(\ufeff]|_:|(prefix|base)\s)", re.IGNORECASE)
_LONGEST_PATH = 4096
# Without declared types, which take longer to check than the call does. rdflib gives each graph 29 prefixes.
_add_prefix = getters["shacl_graph_add_prefix"]


def is_text(source: str) -> bool:
    """Whether a str is a document rather than a path."""
    if len(source) > _LONGEST_PATH or "\n" in source or "\r" in source:
        return True
    ends_like_rdf = " " in source and source.rstrip().endswith((".", "}", ">"))
    return (ends_like_rdf or bool(_STARTS_LIKE_RDF.match(source))) and not os.path.exists(source)


def path_of_iri(iri: str) -> str | None:
    """Of a local file: IRI, which may be relative, as in "file:./data.ttl"."""
    parts = urlsplit(iri) if iri.startswith("file:") else None
    if parts is None or parts.netloc not in ("", "localhost", ".", ".."):
        return None
    return unquote(parts.netloc.removeprefix("localhost") + parts.path)


def files_under(path: str | os.PathLike[str], context: Context) -> list[str]:
    """The RDF files of a folder, or else the path itself."""
    found: list[str] = []

    @_native.PathCallback
    def visit(_user: int, file: bytes) -> bool:
        found.append(os.fsdecode(file))
        return True

    context._call(library.shacl_list_files, None, path_bytes(path), visit, None)
    if not found:
        raise placed(ParseError, "this directory holds no RDF file", os.fsdecode(path))
    return found


@dataclass
class Loader:
    """Adds documents to `graph`, whose lock the caller holds."""

    graph: GraphHandle
    context: Context
    format: str | None = None
    base: str | None = None
    name: str | None = None
    encoding: str | None = None
    graph_name: str | None = None
    flags: int = 0
    contexts: Sequence[ContextSetter] = ()

    def _call(self, function: Any, *arguments: Any) -> None:
        texts = (self.format, self.base, self.name, self.encoding, self.graph_name)
        options = _native.LoadOptions(0, None, *map(c_text, texts), self.flags)
        try:
            self.context._call(function, options, self.graph, *arguments, options, contexts=self.contexts)
        except UnsupportedError as problem:
            if "--context" not in problem.message:
                raise
            message = problem.message + "\nor, from Python, with contexts={URL: FILE}"
            raise placed(UnsupportedError, message, problem.file, problem.line, problem.column) from None

    def add(self, source: object) -> None:
        if isinstance(source, os.PathLike):
            self.add_file(os.fsdecode(source))
        elif isinstance(source, str):
            self._add_named(str(source))
        elif isinstance(source, (bytes, bytearray, memoryview)):
            self.add_bytes(bytes(source))
        elif hasattr(source, "read"):
            self._add_stream(source)
        else:
            raise TypeError(
                f"expected a path, text, bytes, a file object or a graph, not {type(source).__name__}"
            )

    def _add_named(self, source: str) -> None:
        if is_text(source):
            self.add_text(source)
        elif source.startswith(_BUILTIN):
            replace(self, format=None, encoding=None)._call(
                library.shacl_graph_load_builtin, c_text(source[len(_BUILTIN) :])
            )
        elif (path := path_of_iri(source)) and not os.path.exists(source):
            self.add_file(path)
        elif _URL.fullmatch(source):
            without_password = re.sub(r"//.*@", "//", source)
            raise placed(
                UnsupportedError, "the network is never used; download the file first", without_password
            )
        else:
            self.add_file(source)

    def _add_stream(self, stream: Any) -> None:
        path = getattr(stream, "name", None)
        loader = self
        if isinstance(path, str) and path:
            base = Path(path).resolve().as_uri() if os.path.isfile(path) else None
            loader = replace(self, name=self.name or path, base=self.base or base)
        content = stream.read()
        if not content and hasattr(stream, "seekable") and stream.seekable():
            # It has just been written or read, and as an empty graph it would conform.
            stream.seek(0)
            content = stream.read()
        if isinstance(content, str):
            loader.add_text(content)
        else:
            loader.add_bytes(bytes(content))

    def add_text(self, text: str) -> None:
        replace(self, encoding="utf-8").add_bytes(text.encode("utf-8", "surrogatepass"))

    def add_bytes(self, content: bytes) -> None:
        self._call(library.shacl_graph_load_memory, content, len(content))

    def add_file(self, path: str) -> None:
        try:
            self._call(library.shacl_graph_load_file, path_bytes(path))
        except FileError as problem:
            if os.path.exists(path):
                raise
            raise placed(MissingFileError, problem.message, problem.file) from None

    def add_packed(
        self, packed: Packed, prefixes: Iterable[tuple[str, str]] = (), keeps_labels: bool = True
    ) -> None:
        address, length = packed.positions.buffer_info()
        flags = self.flags | (_native.LOAD_KEEP_LABELS if keeps_labels else 0)
        plain = Loader(self.graph, self.context, None, self.base, self.name, None, self.graph_name, flags)
        add = library.shacl_graph_add_quads if packed.width == 4 else library.shacl_graph_add_triples
        plain._call(add, packed.terms, packed.term_count, address, length // packed.width)
        for name, namespace in prefixes:
            # A prefix that RDF's syntaxes do not allow is refused, and is not missed.
            _add_prefix(self.graph, name.encode(), namespace.encode(), None)

    def add_graph(self, other: GraphHandle) -> None:
        self._call(library.shacl_graph_add_graph, other)
