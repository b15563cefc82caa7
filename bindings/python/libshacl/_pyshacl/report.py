"""A report as pySHACL gives it: its graph, and its text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from operator import add

from ..graph import Graph
from ..report import Report
from ..terms import BlankNode, Literal, Term, Triple
from .messages import COMPONENT_MESSAGE, component_name, default_message, has_template
from .spelling import STANDARD_PREFIXES, Speller
from .vocabulary import Properties, by_subject, sh

_LINES = (
    ("Severity", sh.resultSeverity),
    ("Source Shape", sh.sourceShape),
    ("Focus Node", sh.focusNode),
    ("Value Node", sh.value),
    ("Result Path", sh.resultPath),
    ("Source Constraint", sh.sourceConstraint),
)
_VALIDATORS = (sh.validator, sh.nodeValidator, sh.propertyValidator)
_VARIABLE = re.compile(r"\{[?$]\w+\}")
_BRACKETED_IRI = re.compile(r"<\w+:[^<>\s]*>")


def _filled(template: Term, result: Properties) -> Term:
    """With the variables whose values the result holds."""
    parts = {"this": sh.focusNode, "path": sh.resultPath, "value": sh.value}
    values = {name: result[part][0].value for name, part in parts.items() if part in result}
    text = _VARIABLE.sub(lambda found: values.get(found[0][2:-1], found[0]), template.value)
    return Literal(text, language=template.language if isinstance(template, Literal) else None)


class Rewriter:
    """`is_native` shapes keep the messages that libshacl makes of their own words."""

    def __init__(self, report: Report, shapes: Graph, data: Graph, is_native: bool) -> None:
        graph = report._to_described_graph()
        triples = graph.triples()
        self.conforms, self.is_native = report.conforms, is_native
        self.prefixes = {**STANDARD_PREFIXES, **graph.prefixes}
        self.nodes = nodes = by_subject(triples)
        self.root = next(node for node, _, value in triples if value == sh.ValidationReport)
        self.results = nodes[self.root].get(sh.result, [])
        of_shapes, of_data = (
            self.prefixes if is_native else {**STANDARD_PREFIXES, **each.prefixes} for each in (shapes, data)
        )
        self.spell = Speller(lambda node: nodes.get(node, {}), of_shapes)
        self.spell_data = Speller(self.spell.properties, of_data)
        in_shapes = cache(lambda node: by_subject(shapes.triples(node)).get(node, {}))
        self.spell_named = Speller(in_shapes, of_shapes)
        self.default_message = cache(default_message)
        waiting = list(self.results)
        for result in waiting:
            self._rewrite(nodes[result])
            waiting += nodes[result].get(sh.detail, ())

    def _speller_of(self, node: Term) -> Speller:
        """For a part of the shapes. The report has those that are blank, under labels of its own."""
        return self.spell if isinstance(node, BlankNode) else self.spell_named

    def _spelled(self, result: Properties, part: Term) -> str:
        """With the prefixes of the graph that it comes from."""
        spell = self.spell_data if part in (sh.focusNode, sh.value) else self.spell
        return spell(result[part][0]) if part in result else ""

    def _own_messages(self, node: Term) -> list[Term]:
        return self._speller_of(node).properties(node).get(sh.message, [])

    def _core_messages(self, result: Properties, component: Term, shape: Term) -> list[Term]:
        own = self._own_messages(shape)
        for expression in () if self.is_native else result.get(sh.sourceConstraint, ()):
            own = list(dict.fromkeys(own + self._own_messages(expression)))
        default = (
            None if own or self.is_native else self.default_message(component, shape, self._speller_of(shape))
        )
        if not default:
            return own if own and not self.is_native else result[sh.resultMessage]
        template, fields = default
        parts = {"focus": sh.focusNode, "path": sh.resultPath, "value": sh.value}
        spelled = {name: self._spelled(result, part) for name, part in parts.items()}
        return [Literal(template.format(**fields, **spelled))]

    def _in_full(self, spelled: str) -> str:
        name, colon, local = spelled.partition(":")
        if colon and name in self.prefixes and " " not in local:
            return self.prefixes[name] + local
        return spelled[1:-1] if _BRACKETED_IRI.fullmatch(spelled) else spelled

    def _with_whole_iris(self, message: Term, templates: list[Term]) -> Term:
        """What stands where its template has a variable is a value, of which libshacl shortens an IRI."""
        for template in templates:
            words = _VARIABLE.split(template.value)
            found = re.fullmatch("(.*?)".join(map(re.escape, words)), message.value, re.DOTALL)
            if found and isinstance(message, Literal):
                values = (*map(self._in_full, found.groups()), "")
                return Literal("".join(map(add, words, values)), language=message.language)
        return message

    def _query_messages(self, result: Properties, shape: Term) -> list[Term]:
        """pySHACL has no default."""
        of_query, of_shape = self._own_messages(result[sh.sourceConstraint][0]), self._own_messages(shape)
        templates = of_query or of_shape
        if not templates and "?message" not in self._query_of(result).replace("$", "?"):
            return []
        messages = [self._with_whole_iris(each, templates) for each in result[sh.resultMessage]]
        if of_query:
            messages += [_filled(each, result) for each in of_shape if each not in of_query]
        return list(dict.fromkeys(messages))

    def _query_of(self, result: Properties) -> str:
        constraint = result[sh.sourceConstraint][0]
        return "".join(
            each.value for each in self._speller_of(constraint).properties(constraint).get(sh.select, ())
        )

    def _component_messages(self, result: Properties, component: Term, shape: Term) -> list[Term]:
        declared = self.spell_named.properties(component)
        validators = [node for link in _VALIDATORS for node in declared.get(link, ())]
        worded = (self.spell_named.properties(node).get(sh.message, ()) for node in (*validators, component))
        templates = [*self._own_messages(shape), *(each for messages in worded for each in messages)]
        if validators and not templates:
            return [Literal(COMPONENT_MESSAGE)]
        return [self._with_whole_iris(each, templates) for each in result.get(sh.resultMessage, ())]

    def _rewrite(self, result: Properties) -> None:
        component, shape = result[sh.sourceConstraintComponent][0], result[sh.sourceShape][0]
        if has_template(component):
            result[sh.resultMessage] = self._core_messages(result, component, shape)
            if component != sh.NodeConstraintComponent:
                result.pop(sh.detail, None)
        elif (
            component == sh.SPARQLConstraintComponent and sh.sourceConstraint in result and not self.is_native
        ):
            result[sh.resultMessage] = self._query_messages(result, shape)
        elif not self.is_native:
            result[sh.resultMessage] = self._component_messages(result, component, shape)

    def triples(self) -> Iterator[Triple]:
        waiting, seen = [self.root], {self.root}
        for node in waiting:
            for predicate, values in self.nodes[node].items():
                for value in values:
                    yield node, predicate, value
                    if isinstance(value, BlankNode) and value in self.nodes and value not in seen:
                        seen.add(value)
                        waiting.append(value)

    def _result_lines(self, node: Term, indent: str) -> Iterator[str]:
        result = self.nodes[node]
        component = result[sh.sourceConstraintComponent][0]
        kind = "Constraint Violation" if result[sh.resultSeverity] == [sh.Violation] else "Validation Result"
        name = component_name(component) if component.value.startswith(sh.iri) else ""
        name = "QualifiedValueShape" if name.startswith("Qualified") else name
        yield f"{indent}{kind} in {name}ConstraintComponent ({component.value}):\n"
        for label, part in _LINES:
            if part in result:
                yield f"{indent}\t{label}: {self._spelled(result, part)}\n"
        for message in sorted(each.value for each in result.get(sh.resultMessage, ())):
            yield f"{indent}\tMessage: {message}\n"
        if sh.detail in result:
            yield f"{indent}\tDetails:\n"
            for detail in result[sh.detail]:
                yield from self._result_lines(detail, indent + "\t\t")

    def text(self) -> str:
        count = f"Results ({len(self.results)}):\n" if self.results else ""
        results = sorted("".join(self._result_lines(node, "")) for node in self.results)
        return f"Validation Report\nConforms: {self.conforms}\n{count}{''.join(results)}"
