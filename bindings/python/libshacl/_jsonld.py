"""JSON-LD, read by rdflib. Every context is put in place beforehand, so that rdflib has nothing to fetch."""

from __future__ import annotations

import gzip
import io
import json
import os
import threading
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union
from urllib.parse import unquote, urljoin, urlsplit

from .errors import ArgumentError, FileError, LimitError, ParseError, UnsupportedError, placed

if TYPE_CHECKING:
    import rdflib

Contexts = Mapping[str, Union[str, "os.PathLike[str]", Mapping[str, Any]]]

_MAX_CONTEXT_LOADS = 1000
_parsing = threading.Lock()


def _decode(content: bytes, name: str, encoding: str | None = None) -> Any:
    try:
        return json.loads(content.decode(encoding) if encoding else content)
    except json.JSONDecodeError as problem:
        raise placed(ParseError, f"not JSON: {problem.msg}", name, problem.lineno, problem.colno) from None
    except UnicodeDecodeError as problem:
        line = content.count(b"\n", 0, problem.start) + 1
        raise placed(ParseError, f"not valid {problem.encoding}; name the encoding", name, line) from None
    except LookupError:
        raise ArgumentError(f"there is no encoding {encoding!r}") from None


class _Inliner:
    def __init__(self, name: str, contexts: Contexts, may_read_files: bool) -> None:
        self.name = name
        self.contexts = contexts
        self.may_read_files = may_read_files
        self.loads = 0
        self.id_keys = {"@id"}

    def watch_ids(self, key: str, value: Any, in_context: bool) -> None:
        """rdflib drops a node whose IRI holds a space, in silence, and with it the node's violations."""
        if in_context:
            if (
                not key.startswith("@")
                and (value.get("@id") if isinstance(value, Mapping) else value) == "@id"
            ):
                self.id_keys.add(key)
        elif key in self.id_keys and isinstance(value, str) and " " in value:
            raise placed(ParseError, f"the IRI {value!r} holds a space", self.name)

    def document(self, node: Any, base: str, *, in_context: bool = False) -> Any:
        if isinstance(node, list):
            return [self.document(item, base, in_context=in_context) for item in node]
        if not isinstance(node, Mapping):
            return node
        copy = {"@context": self.context(node["@context"], base)} if "@context" in node else {}
        for key, value in node.items():
            if key == "@context":
                continue
            self.watch_ids(key, value, in_context)
            if key == "@value" and not in_context and node.get("@type") == "@json":
                copy[key] = value
            else:
                copy[key] = self.document(value, base, in_context=in_context)
        return copy

    def context(self, context: Any, base: str) -> Any:
        if isinstance(context, str):
            url = urljoin(base, context)
            return self.context(self.load(url), url)
        if isinstance(context, list):
            parts = [self.context(part, base) for part in context]
            return [item for part in parts for item in (part if isinstance(part, list) else [part])]
        if not isinstance(context, Mapping):
            return context
        own = self.document(context, base, in_context=True)
        imported = self.context(own.pop("@import"), base) if "@import" in own else {}
        if not isinstance(imported, dict):
            raise placed(ParseError, "@import must name a single context", self.name)
        return {**imported, **own}

    def load(self, url: str) -> Any:
        self.loads += 1
        if self.loads > _MAX_CONTEXT_LOADS:
            raise RecursionError
        given = self.contexts.get(url)
        if given is None and self.may_read_files and url.startswith("file:///"):
            given = unquote(urlsplit(url).path)
        if given is None:
            advice = f"pass a copy as contexts={{{url!r}: PATH}}"
            raise placed(
                UnsupportedError,
                f"a JSON-LD context is missing, and the network is never used; {advice}",
                self.name,
            )
        try:
            loaded = (
                given if isinstance(given, Mapping) else _decode(Path(given).read_bytes(), os.fspath(given))
            )
        except OSError as problem:
            raise placed(
                FileError, f"cannot read the context {url!r}: {problem.strerror}", self.name
            ) from None
        return loaded.get("@context", loaded) if isinstance(loaded, Mapping) else loaded


def _inflated(content: bytes, name: str, limit: int) -> bytes:
    if not content.startswith(b"\x1f\x8b"):
        return content
    whole = bytearray()
    try:
        with gzip.open(io.BytesIO(content)) as stream:
            while len(whole) <= limit and (piece := stream.read(1 << 20)):
                whole += piece
    except (OSError, EOFError, zlib.error) as problem:
        raise placed(ParseError, f"damaged gzip data: {problem}", name) from None
    if len(whole) > limit:
        raise placed(LimitError, f"the decompression limit was reached ({limit:,} bytes)", name)
    return bytes(whole)


def parse(
    content: bytes,
    *,
    name: str,
    base: str | None,
    encoding: str | None,
    contexts: Contexts,
    is_file: bool,
    limit: int,
) -> rdflib.Graph:
    """Only a file may name other files as its contexts: text may come from anyone."""
    try:
        import rdflib
    except ImportError:
        raise placed(
            UnsupportedError, "this is JSON-LD, which needs rdflib: pip install rdflib", name
        ) from None
    try:
        decoded = _decode(_inflated(content, name, limit), name, encoding)
        document = _Inliner(name, contexts, is_file).document(decoded, base or "")
    except RecursionError:
        raise placed(
            LimitError, "the JSON-LD nests too deeply, or its contexts name each other", name
        ) from None
    graph = rdflib.Dataset()
    with _parsing:
        # Otherwise rdflib rewrites literals, and an ill-formed one such as "yes"^^xsd:boolean would pass.
        normalizes, rdflib.NORMALIZE_LITERALS = rdflib.NORMALIZE_LITERALS, False
        try:
            graph.parse(data=json.dumps(document), format="json-ld", publicID=base)
        except Exception as problem:
            raise placed(ParseError, f"not JSON-LD: {problem!r}", name) from problem
        finally:
            rdflib.NORMALIZE_LITERALS = normalizes
    if document not in ([], {}) and len(graph) == 0 and "@context" not in json.dumps(document):
        raise placed(ParseError, "this JSON has no @context, and holds no RDF", name)
    return graph
