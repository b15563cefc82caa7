"""Nodes as pySHACL's text shows them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

from .._rdflib import RELATIVE
from ..terms import IRI, XSD, XSD_STRING, BlankNode, Literal, Term
from .vocabulary import Properties, owl, rdf, rdfs, sh

STANDARD_PREFIXES = {"rdf": rdf.iri, "rdfs": rdfs.iri, "owl": owl.iri, "xsd": XSD, "sh": sh.iri}

# Blank nodes may all lead to each other, and each result would then print the whole graph.
_DEEPEST, _MOST_BLANK_NODES = 12, 200
_LOCAL_NAME = re.compile(r"[\w.%()-]+$")


class Speller:
    """For the nodes of one graph."""

    def __init__(self, properties: Callable[[Term], Properties], prefixes: Mapping[str, str]) -> None:
        self.properties = properties
        self._prefix_of = {namespace: name for name, namespace in prefixes.items()}
        self._known: dict[Term, str] = {}

    def __call__(self, node: Term) -> str:
        if node not in self._known:
            self._known[node] = self._spell(node, [], [])
        return self._known[node]

    def items(self, head: Term) -> list[Term]:
        """The members of a list."""
        cells: dict[Term, Term] = {}
        while head not in cells and rdf.first in (cell := self.properties(head)):
            cells[head] = cell[rdf.first][0]
            head = cell.get(rdf.rest, [rdf.nil])[0]
        return list(cells.values())

    def _iri(self, iri: str) -> str:
        iri = iri.removeprefix(RELATIVE)
        start = max(map(iri.rfind, "#/:")) + 1
        name = self._prefix_of.get(iri[:start])
        return f"{name}:{iri[start:]}" if name is not None and _LOCAL_NAME.match(iri, start) else f"<{iri}>"

    def _literal(self, literal: Literal) -> str:
        if literal.language:
            return f'Literal("{literal.value}", lang={literal._tag})'
        if literal.datatype == XSD_STRING:
            return f'Literal("{literal.value}")'
        value = str(literal.to_python())
        meaning = "" if value == literal.value else f" = {value}"
        return f'Literal("{literal.value}"{meaning}, datatype={self._iri(literal.datatype)})'

    def _spell(self, node: Term, around: list[Term], shown: list[Term]) -> str:
        if isinstance(node, IRI):
            return self._iri(node.value)
        if isinstance(node, Literal):
            return self._literal(node)
        if not isinstance(node, BlankNode):
            return node.n3()
        if node in around or len(around) >= _DEEPEST or len(shown) >= _MOST_BLANK_NODES:
            return "[ ... ]"
        shown.append(node)
        inside, properties = [*around, node], self.properties(node)
        if rdf.first in properties:
            return f"( {' '.join(self._spell(each, inside, shown) for each in self.items(node))} )"
        parts = sorted(
            f"{self(predicate)} {', '.join(sorted(self._spell(each, inside, shown) for each in values))}"
            for predicate, values in properties.items()
        )
        return f"[ {' ; '.join(parts)} ]" if parts else "[ ]"
