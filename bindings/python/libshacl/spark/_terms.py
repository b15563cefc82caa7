"""Lines of N-Triples and N-Quads as Arrow columns of terms. This runs on executors.

Spark joins terms by their text, so a term must have one spelling whichever task read it. That is the spelling
of libshacl's writer, with the language tag in lower case, and with a blank node's label kept apart from
those of other files.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from .. import _native
from .._sources import Loader
from ..context import Context
from ..graph import Graph

_QUIET = Context(threads=1, on_warning=lambda _warning: None)

# The writer would number a label with a dot or a letter beyond ASCII, and differently in each task. The
# library makes the labels that start with n0r, n0s and n0t. All such are put in hexadecimal, after n0x.
_ODD_LABEL = re.compile(rb"_:(?:n0[rstx]|[\w-]*(?:[:\x80-\xff]|\.+[\w:\x80-\xff-]))")
_TOKEN = re.compile(rb'<[^<>\s]*>|"(?:[^"\\]|\\.)*"|#[^\r\n]*|_:[\w.:\x80-\xff-]*[\w:\x80-\xff-]')
_AFTER_TAG = r"(?P<rest>(?: \)>>)*)$"
_TAG_IN_LINE = re.compile(rb'"@([a-z0-9-]+)(?=(?: \)>>)*(?: [^\s"]+)? \.\n)')


def _load(text: bytes, syntax: str, name: str) -> Graph:
    graph = Graph(context=_QUIET)
    flags = _native.LOAD_NO_LINES | _native.LOAD_KEEP_LABELS
    with graph._changing() as handle:
        Loader(handle, _QUIET, syntax, name=name, encoding="utf-8", flags=flags).add_bytes(text)
    return graph


def _plain_label(token: re.Match[bytes]) -> bytes:
    if not _ODD_LABEL.match(token[0]):
        return token[0]
    return f"_:n0x{token[0][2:].hex()}".encode()


def parse(text: bytes, syntax: str, name: str) -> Graph:
    graph = _load(text, syntax, name)  # as it stands, so that an error has its column
    if _ODD_LABEL.search(text):
        return _load(_TOKEN.sub(_plain_label, text), syntax, name)
    return graph


def _scoped(terms: pa.Array, scope: str) -> pa.Array:
    terms = pc.replace_substring_regex(terms, "^_:", "_:" + scope)
    is_triple = pc.starts_with(terms, "<<")
    if not pc.any(is_triple).as_py():
        return terms
    # Only the innermost object of a triple term can be a literal, so no label follows a quotation mark.
    parts = (term.partition('"') for term in terms.filter(is_triple).to_pylist())
    renamed = [head.replace(" _:", " _:" + scope) + mark + rest for head, mark, rest in parts]
    return pc.replace_with_mask(terms, is_triple, pa.array(renamed, terms.type))


def _with_lower_tags(objects: pa.Array, tags: dict[str, str]) -> pa.Array:
    found = pc.extract_regex(objects, '"@(?P<tag>[A-Za-z0-9-]+)' + _AFTER_TAG).drop_null()
    for tag in found.field("tag").unique().to_pylist():
        tags.setdefault(tag.lower(), tag)
        if tag != tag.lower():
            objects = pc.replace_substring_regex(objects, f'"@{tag}{_AFTER_TAG}', f'"@{tag.lower()}\\1')
    return objects


def columns_of(written: str, tags: dict[str, str], scope: str = "") -> dict[str, pa.Array]:
    """The terms of what libshacl wrote as N-Triples. `tags` gains the first spelling of each language tag."""
    lines = pc.split_pattern(pa.array([written]), " .\n").flatten()[:-1]
    parts = pc.split_pattern(lines, " ", max_splits=2)
    subjects, predicates, objects = (pc.list_element(parts, position) for position in range(3))
    if '"@' in written:
        objects = _with_lower_tags(objects, tags)
    if scope and "_:" in written:
        subjects, objects = _scoped(subjects, scope), _scoped(objects, scope)
    return {"s": subjects, "p": predicates, "o": objects}


def tables_of(graph: Graph, tags: dict[str, str], scope: str, keeps_graphs: bool) -> Iterator[dict[str, Any]]:
    """With `keeps_graphs`, the triples of a named graph have its name as `g`."""
    for name in graph.graph_names if keeps_graphs else [None]:
        columns = columns_of((graph.select(name) if keeps_graphs else graph).serialize("nt"), tags, scope)
        if name:
            columns["g"] = pa.repeat(re.sub("^_:", "_:" + scope, name.n3()), len(columns["s"]))
        yield columns


def text_of(lines: pa.Array, tags: dict[str, str]) -> bytes:
    """Joins lines, and spells `tags` as the data did: LANG() gives the first spelling in a graph."""
    whole = pa.ListArray.from_arrays([0, len(lines)], lines)
    text: bytes = pc.binary_join(whole, "")[0].as_buffer().to_pybytes()
    if not tags:
        return text
    return _TAG_IN_LINE.sub(lambda tag: b'"@' + tags.get(tag[1].decode(), tag[1].decode()).encode(), text)


def nodes_of(nodes: pa.Array, tags: dict[str, str]) -> list[str]:
    """With `tags` spelled as in `text_of`."""
    if not tags:
        return list(nodes.to_pylist())
    return text_of(pc.binary_join_element_wise(nodes, " .\n", ""), tags).decode().split(" .\n")[:-1]
