"""Says in SHACL what pySHACL's arguments mean: which parts of the shapes run, where, and how often."""

from __future__ import annotations

import os
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from .. import _rdflib
from .._calls import warn
from ..errors import ShaclWarning
from ..graph import Graph
from ..shapes import Shapes, named_nodes
from ..terms import IRI, BlankNode, Literal, Term, Triple, as_term
from .graphs import rdflib_graphs, with_prefixes
from .settings import Settings
from .vocabulary import owl, rdf, rdfs, sh

Link = tuple[Term, Term]  # a shape and one of its rules
_TRUE = Literal(True)
_FROM_SHAPE = (sh.property, sh.node, sh.targetClass, sh.targetNode, sh.targetSubjectsOf, sh.targetObjectsOf)
_TO_SHAPE = (sh.property, sh.node, IRI(sh.iri + "not"), sh.qualifiedValueShape)
_TO_SHAPES = tuple(IRI(sh.iri + name) for name in ("and", "or", "xone"))


def _new_node() -> BlankNode:
    return BlankNode("n" + os.urandom(16).hex())


def _is_native(graph: Graph, source: Any) -> bool:
    """Whether the shapes were written for libshacl, so that pySHACL gives them no meaning to follow."""
    sources = source if isinstance(source, (list, tuple)) else [source]
    imported = (name.value for _, _, name in graph.triples(None, owl.imports))
    return (
        any(isinstance(each, (Graph, Shapes)) for each in sources)
        or any(isinstance(name, str) and name.startswith("builtin:") for name in (*sources, *imported))
        or any(
            (None, each, None) in graph for each in (sh.layer, sh.runOnce, sh.expectedPredicate, rdf.reifies)
        )
    )


def _class_targets(graph: Graph) -> list[Triple]:
    """pySHACL lets a class that is used as a shape target its instances, though it lacks a shape's type."""
    kinds = [
        rdfs.Class,
        owl.Class,
        *(kind for kind, _, _ in graph.triples(None, rdfs.subClassOf, rdfs.Class)),
    ]
    classes = [node for kind in kinds for node, _, _ in graph.triples(None, rdf.type, kind)]
    if not classes:
        return []
    used = {node for link in _FROM_SHAPE for node, _, _ in graph.triples(None, link)}
    used.update(node for link in _TO_SHAPE for _, _, node in graph.triples(None, link))
    cells = [head for link in _TO_SHAPES for _, _, head in graph.triples(None, link)]
    for cell in cells:
        if cell not in used:  # a list may be a cycle
            used.update([cell, *(node for _, _, node in graph.triples(cell, rdf.first))])
            cells += [rest for _, _, rest in graph.triples(cell, rdf.rest)]
    for kind in (sh.NodeShape, sh.PropertyShape):
        used.difference_update(node for node, _, _ in graph.triples(None, rdf.type, kind))
    return [(node, sh.targetClass, node) for node in classes if node in used and isinstance(node, IRI)]


def _without(graph: Graph, predicates: Iterable[IRI]) -> Graph:
    listed = ", ".join(each.n3() for each in predicates)
    rest = graph.query(f"CONSTRUCT {{ ?s ?p ?o }} WHERE {{ ?s ?p ?o FILTER (?p NOT IN ({listed})) }}").graph
    return with_prefixes(rest, graph.prefixes)


def _one_of(shape: Term, nodes: list[Term]) -> list[Triple]:
    cells: list[Term] = [*(_new_node() for _ in nodes), rdf.nil]
    triples: list[Triple] = [(shape, IRI(sh.iri + "in"), cells[0])]
    for cell, node, rest in zip(cells, nodes, cells[1:]):
        triples += [(cell, rdf.first, node), (cell, rdf.rest, rest)]
    return triples


class Adapter:
    def __init__(self, graph: Graph, source: Any, settings: Settings, data: Graph) -> None:
        self.graph, self.source, self.settings, self.data = graph, source, settings, data
        self.is_native = _is_native(graph, source)
        regimes = [regime for _, _, regime in graph.triples(None, sh.entailment)]
        self.asks_for_rules = sh.Rules in regimes
        self.runs_own_rules = (bool(settings.advanced) or self.asks_for_rules) and not settings.sparql_mode
        self.runs_rules = self.runs_own_rules or bool(regimes)
        self.runs_once_unasked = False  # known once the graph is adapted

    def _links(self) -> list[Link]:
        """In the order in which they were written, which copying an rdflib graph loses."""
        links = [(shape, rule) for shape, _, rule in self.graph.triples(None, sh.rule)]
        written = [
            as_term(rule)
            for given in rdflib_graphs([self.source] if links else [])
            for _, _, rule in _rdflib.matches(given, (None, sh.rule.to_rdflib(), None))
        ]
        position = {rule: index for index, rule in enumerate(written)}
        return sorted(links, key=lambda link: position.get(link[1], len(position)))

    def _named(self, nodes: Any) -> list[Term]:
        return named_nodes(nodes, {**self.data.prefixes, **self.graph.prefixes})

    def _ignored(self, has_rules: bool) -> list[IRI]:
        """The predicates that pySHACL passes over unless it is told otherwise."""
        settings = self.settings
        advanced = [] if settings.advanced or self.is_native else [sh.target, sh.expression]
        ignored = [each for each in advanced if (None, each, None) in self.graph]
        if settings.advanced is None and (ignored or (has_rules and not self.runs_own_rules)):
            parts = "rules, custom targets and expressions" if ignored else "rules"
            warn(
                ShaclWarning(
                    f"the {parts} of the shapes are not run; pass advanced=True, or False if that is meant"
                )
            )
        if settings.sparql_mode and settings.advanced and has_rules:
            warn(ShaclWarning("the rules of the shapes are not run, as sparql_mode only reads the data"))
        if not settings.js and not self.is_native and (None, sh.js, None) in self.graph:
            warn(ShaclWarning("the constraints of sh:js are not checked"))
            ignored.append(sh.js)
        return ignored

    def _running(self, links: list[Link]) -> list[Link]:
        if not self.runs_own_rules:
            return []
        chosen = self._named(self.settings.use_shapes) if self.settings.use_shapes else None
        return [link for link in links if chosen is None or link[0] in chosen]

    def _on_focus_nodes(self, links: list[Link]) -> list[Triple]:
        nodes, condition = self._named(self.settings.focus_nodes), _new_node()
        triples = _one_of(condition, nodes) + [(rule, sh.condition, condition) for _, rule in links]
        if self.settings.use_shapes:
            triples += [(shape, sh.targetNode, node) for shape, _ in links for node in nodes]
        return triples

    def _in_one_pass(self, links: list[Link]) -> list[Triple]:
        """Each rule runs once and sees what those before it added: shape by shape, by sh:order."""
        timed = {rule for each in (sh.runOnce, sh.layer) for rule, _, _ in self.graph.triples(None, each)}
        if timed:
            return [
                (rule, sh.runOnce, _TRUE) for _, rule in links if (rule, sh.runOnce, None) not in self.graph
            ]
        stated = self.graph.triples(None, sh.order)
        values = {node: value.to_python() for node, _, value in stated if isinstance(value, Literal)}
        order = {node: value for node, value in values.items() if isinstance(value, (int, float, Decimal))}
        first = {shape: index for index, (shape, _) in reversed(list(enumerate(links)))}
        ordered = sorted(
            links, key=lambda link: (order.get(link[0], 0), first[link[0]], order.get(link[1], 0))
        )
        layers = {rule: Literal(index) for index, (_, rule) in enumerate(ordered)}
        return [
            each
            for rule, layer in layers.items()
            for each in ((rule, sh.layer, layer), (rule, sh.runOnce, _TRUE))
        ]

    def adapted(self) -> Graph:
        """The graph itself where nothing has to change."""
        links = self._links()
        running, removed = self._running(links), self._ignored(bool(links))
        added = [] if self.is_native else _class_targets(self.graph)
        if len(running) < len(links) and (self.runs_rules or not self.is_native):
            # A rule without a shape could count as global, so those that must not run get an idle one.
            idle, runs = _new_node(), set(running)
            removed.append(sh.rule)
            added += [(shape if (shape, rule) in runs else idle, sh.rule, rule) for shape, rule in links]
            added.append((idle, sh.deactivated, _TRUE))
        if running and self.settings.focus_nodes:
            added += self._on_focus_nodes(running)
        iterates = self.settings.iterate_rules
        if running and not (self.is_native or self.asks_for_rules if iterates is None else iterates):
            added += self._in_one_pass(running)
            self.runs_once_unasked = iterates is None
        if not removed and not added:
            return self.graph
        return (_without(self.graph, removed) if removed else self.graph.copy())._add_all(added)
