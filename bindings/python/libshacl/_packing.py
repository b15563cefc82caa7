"""Many triples as the arrays that shacl_graph_add_triples and shacl_graph_add_quads take.

Copying is most of the time of a call on an rdflib graph, whose terms compare and hash in Python. So nothing
here looks for equal terms, and the array of shacl_term is filled a column at a time.
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterable
from ctypes import c_char_p, c_int, c_void_p, sizeof
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, chain, compress
from struct import pack
from typing import Any

from . import _native, terms
from ._native import GivenTerm, c_text
from ._rdflib import RANDOM_LABEL_LENGTH, absolute
from .errors import ArgumentError

_WORD = "L"  # as wide as a pointer
_KIND, _TEXT, _LENGTH, _DATATYPE, _LANGUAGE, _WORDS_A_TERM = range(6)
_KIND_SHIFT = 8 * (sizeof(c_void_p) - sizeof(c_int)) if sys.byteorder == "big" else 0
_IRI, _BLANK, _LITERAL = (kind << _KIND_SHIFT for kind in (_native.IRI, _native.BLANK, _native.LITERAL))

_MAY_BE_REWRITTEN = frozenset(("true", "false", *terms.XSD_SPELLING))
_LONGER_THAN_REWRITTEN = 1 + max(map(len, _MAY_BE_REWRITTEN))
_VOCABULARIES = (terms.RDF, "http://www.w3.org/2000/01/rdf-schema#", "http://www.w3.org/2002/07/owl#")


@dataclass
class Packed:
    terms: Any  # an array of shacl_term, or its address
    term_count: int
    positions: array[int]
    width: int  # of each statement in `positions`
    has_chosen_labels: bool = False  # short blank node labels, which another document may use too
    memory: object = None  # keeps alive what addresses point to


def pack_triples(triples: Iterable[terms.Triple]) -> Packed:
    position_of: dict[terms.Term, int] = {}
    positions = array("I", (position_of.setdefault(each, len(position_of)) for each in chain(*triples)))
    given = list(map(terms.to_native, position_of))
    return Packed((GivenTerm * len(given))(*given), len(given), positions, 3)


def _triples_of(graph: Any) -> Iterable[Any]:
    rdflib, store = sys.modules["rdflib"], graph.store
    if type(graph) is rdflib.Graph and type(store).__module__ == "rdflib.plugins.stores.memory":
        # The set that `triples` would copy and go through, with two generators for each member.
        sets, key = getattr(store, "_Memory__contextTriples", {}), getattr(store, "_Memory__ctx_to_str", None)
        found = key and sets.get(key(graph))
        if isinstance(found, set):
            return found
    return graph.triples((None, None, None))  # type: ignore[no-any-return]


def _quads_of(dataset: Any) -> tuple[list[Any], set[int]]:
    """Their nodes, and where those that name the default graph are."""
    default = (
        dataset.default_graph if hasattr(dataset, "default_graph") else dataset.default_context
    ).identifier
    nodes = [
        node
        for triple, contexts in dataset.store.triples((None, None, None), None)
        for name in sorted((getattr(each, "identifier", each) for each in contexts), key=str) or [default]
        for node in (*triple, name)
    ]
    return nodes, {at for at in range(3, len(nodes), 4) if nodes[at] == default}


@cache
def _kinds_by_type() -> dict[type, int]:
    from rdflib import BNode, Literal, URIRef

    return {URIRef: _IRI, Literal: _LITERAL, BNode: _BLANK}


def _kinds_of(nodes: list[Any]) -> list[int]:
    known = _kinds_by_type()
    try:
        return [known[type(node)] for node in nodes]
    except KeyError:
        kinds = [next((kind for base, kind in known.items() if isinstance(node, base)), 0) for node in nodes]
    if 0 in kinds:
        raise ArgumentError(f"the rdflib graph holds {nodes[kinds.index(0)]!r}, which is not an RDF term")
    return kinds


def _address(text: bytes | None) -> int:
    return c_void_p.from_buffer(c_char_p(text)).value or 0


def _column(values: list[int]) -> array[int]:
    """The constructor of array takes a list several times more slowly."""
    return array(_WORD, pack(f"{len(values)}{_WORD}", *values))


def _fill_tags(
    words: array[int], nodes: list[Any], kinds: list[int], width: int, is_generalized: bool
) -> object:
    """Gives the objects their datatypes and languages, and returns what these point to."""
    addresses: dict[str, int] = {}
    kept = []
    for at in range(2, len(nodes), width):
        if kinds[at] != _LITERAL:
            continue
        literal = nodes[at]
        field, tag = _DATATYPE, literal.datatype
        if tag is None:
            field, tag = _LANGUAGE, literal.language
            if not tag:
                continue
        elif literal[:_LONGER_THAN_REWRITTEN] in _MAY_BE_REWRITTEN:
            nodes[at] = terms.as_read(literal)
        tag = tag[:]  # a plain str, which compares in C
        if tag not in addresses:
            kept.append(c_text(absolute(tag) if is_generalized and field == _DATATYPE else tag))
            addresses[tag] = _address(kept[-1])
        words[at * _WORDS_A_TERM + field] = addresses[tag]
    return kept


def _fill_texts(words: array[int], nodes: list[Any]) -> bytes:
    joined = "".join(nodes)
    text = joined.encode("utf-8", "surrogatepass")
    encoded = nodes if len(text) == len(joined) else [each.encode("utf-8", "surrogatepass") for each in nodes]
    lengths = list(map(len, encoded))
    *starts, end = accumulate(lengths, initial=_address(text))
    if not all(lengths):  # the length 0 stands for a text that ends at a NUL
        starts = [start if length else end for start, length in zip(starts, lengths)]
    words[_TEXT::_WORDS_A_TERM] = _column(starts)
    words[_LENGTH::_WORDS_A_TERM] = _column(lengths)
    return text


@cache
def _first_positions() -> array[int]:
    return array("I", range(4096))


def _positions(nodes: list[Any], kinds: list[int], width: int, is_generalized: bool) -> array[int]:
    """OWL reasoners state facts about literals. Those are left out, and the library refuses any others."""
    if _LITERAL not in kinds[::width] and kinds[1::width].count(_IRI) * width == len(nodes):
        positions = _first_positions()[: len(nodes)]
        positions.extend(range(len(positions), len(nodes)))
        return positions
    starts = (
        start
        for start in range(0, len(nodes), width)
        if (kinds[start] != _LITERAL and kinds[start + 1] == _IRI)
        or not (is_generalized or str(nodes[start + 1]).startswith(_VOCABULARIES))
    )
    return array("I", (start + offset for start in starts for offset in range(width)))


def pack_rdflib(graph: Any, is_generalized: bool) -> Packed:
    width = 4 if graph.context_aware else 3
    nodes, defaults = _quads_of(graph) if width == 4 else (list(chain(*_triples_of(graph))), set())
    if not nodes:
        return Packed(None, 0, array("I"), width)
    kinds = _kinds_of(nodes)
    positions = _positions(nodes, kinds, width, is_generalized)
    if defaults:
        positions = array("I", (_native.DEFAULT_GRAPH if at in defaults else at for at in positions))
    if is_generalized:
        nodes = [absolute(node) if kind == _IRI else node for node, kind in zip(nodes, kinds)]
    words = array(_WORD, [0]) * (_WORDS_A_TERM * len(nodes))
    words[_KIND::_WORDS_A_TERM] = _column(kinds)
    memory = words, _fill_tags(words, nodes, kinds, width, is_generalized), _fill_texts(words, nodes)
    labels = compress(nodes, map(_BLANK.__eq__, kinds)) if _BLANK in kinds else ()
    has_chosen_labels = any(len(label) < RANDOM_LABEL_LENGTH for label in labels)
    return Packed(words.buffer_info()[0], len(nodes), positions, width, has_chosen_labels, memory)
