"""The part of an endpoint's graph that has been asked for, kept on disk so that nothing is asked twice.

Terms are as N-Triples spells them. A query names no term but a plain IRI. What cannot be named safely is
copied in bulk when it is first needed, and then looked up here:

- a blank node or a triple term: all triples that have one, in one reading, so that their labels agree;
- a literal, which stores match by value or by spelling as they please, or an odd IRI: the whole predicate.
"""

from __future__ import annotations

import re
import sqlite3
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import Any, Optional

from .._parts import Triple
from .reader import Pattern, Reader, UnexpectedBlank, is_blank_or_triple

Predicates = Optional[frozenset[str]]  # None: any

_MOST_TERMS = 1000  # in one list of a query. Virtuoso takes about 4,000.
_MOST_BYTES = {True: 2500, False: 200_000}  # of such a list, with GET and with POST
_MOST_PARAMETERS = 900  # old releases of SQLite take 999
_FEW_NODES = 100  # a lookup of fewer costs little more than its requests
_TRIPLES_A_LOOKUP = 500  # about as many can be copied in that time
_FREE_LOOKUPS = 8  # more such lookups of one predicate are the sign of a chain
_FEW_BLANKS = 5000  # up to this many triples are all copied, so that a report can describe blank nodes fully
# The last test finds triple terms in SPARQL 1.1. To Virtuoso, isIRI holds of every subject.
_HAS_BLANK = "isBlank(?s) || isBlank(?o) || !(isIRI(?o) || isLiteral(?o))"

# Absolute, so that no base applies; without escapes, which some parsers undo before they look for the end;
# and without what a parser may refuse or normalise.
_PLAIN = r"(?:[\w.~!$&'()*+,;=:@/?\-\u00a1-\ud7ff\U00010000-\U0001fffd]|%[0-9a-fA-F]{2})*"
_START = r"(?:file:///|(?!file:)[a-z][a-z0-9+.-]*:(?://[\w.-]+(?::\d+)?(?=[/?#>])|(?!//)))"
_is_plain_iri = re.compile(f"<{_START}{_PLAIN}(?:#{_PLAIN})?>", re.ASCII).fullmatch
_has_dot_segment = re.compile(r"[:/]\.\.?[/?#>]").search


def can_be_named(term: str) -> bool:
    return bool(_is_plain_iri(term)) and not _has_dot_segment(term)


class Mirror:
    """`predicates` are those that a verdict can depend on."""

    def __init__(self, reader: Reader, database: sqlite3.Connection, predicates: Predicates) -> None:
        self._reader, self._database, self._predicates = reader, database, predicates
        self._has_blanks = False
        self._copied: set[str | None] = set()
        self._held_predicates: set[str] = set()
        self._questions: dict[tuple[str, Predicates], int] = {}
        self._small_lookups: Counter[str | None] = Counter()
        database.executescript(
            """CREATE TABLE triples (s, p, o, PRIMARY KEY (s, p, o)) WITHOUT ROWID;
            CREATE INDEX by_predicate ON triples (p, o);
            CREATE TABLE asked (question, node, PRIMARY KEY (question, node)) WITHOUT ROWID;"""
        )

    def _lists(self, terms: Iterable[str]) -> Iterator[list[str]]:
        """Each fits in a query."""
        most_bytes = _MOST_BYTES[self._reader.client.uses_get]
        part: list[str] = []
        size = 0
        for term in sorted(terms):
            length = len(term.encode())
            if part and (len(part) == _MOST_TERMS or size + length > most_bytes):
                yield part
                part, size = [], 0
            part.append(term)
            size += length
        if part:
            yield part

    def _keep(self, pattern: Pattern) -> None:
        self._reader.read(pattern)
        self._database.execute("INSERT OR IGNORE INTO triples SELECT s, p, o FROM answer")
        self._held_predicates.update(p for (p,) in self._database.execute("SELECT DISTINCT p FROM answer"))

    def _copy_blanks(self) -> None:
        if self._has_blanks:
            return
        self._has_blanks = True
        wanted = self._predicates or ()
        lists = list(self._lists(wanted)) if all(map(can_be_named, wanted)) else []
        where = f"?s ?p ?o FILTER ({_HAS_BLANK})"
        if len(lists) == 1 and self._reader.has(where, more_than=_FEW_BLANKS):
            where = f"VALUES ?p {{ {' '.join(lists[0])} }} {where}"
        self._keep(Pattern(where, has_blanks=True))

    def _fetch(self, where: str, predicate: str | None) -> None:
        if not self._has_blanks:
            try:
                return self._keep(Pattern(where, predicate))
            except UnexpectedBlank:
                pass
            self._copy_blanks()
        try:
            return self._keep(Pattern(f"{where} FILTER (!({_HAS_BLANK}))", predicate))
        except UnexpectedBlank:
            pass
        raise self._reader.client.failure("it gave a blank node where the query allows none")

    def _is_copied(self, predicate: str | None) -> bool:
        return predicate in self._copied or None in self._copied

    def _copy(self, predicate: str | None) -> None:
        predicate = predicate if predicate and can_be_named(predicate) else None
        if not self._is_copied(predicate):
            self._fetch(f"?s {predicate or '?p'} ?o", predicate)
            self._copied.add(predicate)

    def copy_all(self, predicates: Iterable[str]) -> None:
        """Spares `matches` a reading for each."""
        for some in self._lists(
            each for each in predicates if can_be_named(each) and not self._is_copied(each)
        ):
            self._fetch(f"VALUES ?p {{ {' '.join(some)} }} ?s ?p ?o", None)
            self._copied.update(some)

    def _with_each(self, query: str, nodes: list[str], *first: object) -> Iterator[Any]:
        """Runs a query that ends in IN."""
        for start in range(0, len(nodes), _MOST_PARAMETERS):
            part = nodes[start : start + _MOST_PARAMETERS]
            yield from self._database.execute(f"{query} ({','.join('?' * len(part))})", (*first, *part))

    def _not_asked(self, end: str, predicates: Predicates, nodes: Collection[str]) -> list[str]:
        """Those that are returned count as asked from now on."""
        question = self._questions.setdefault((end, predicates), len(self._questions))
        old = self._with_each("SELECT node FROM asked WHERE question = ? AND node IN", list(nodes), question)
        new = sorted(set(nodes).difference(node for (node,) in old))
        self._database.executemany(f"INSERT INTO asked VALUES ({question}, ?)", zip(new))
        return new

    def _copy_if_cheaper(self, predicate: str | None) -> None:
        """A path or a rule that follows a long chain would take a lookup for each link.

        At the 8th, the 16th and so on, this reckons with the square of that number still to come.
        """
        self._small_lookups[predicate] += 1
        lookups = self._small_lookups[predicate]
        if lookups >= _FREE_LOOKUPS and lookups & (lookups - 1) == 0:
            where = f"?s {predicate if predicate and can_be_named(predicate) else '?p'} ?o"
            if not self._reader.has(where, more_than=lookups**2 * _TRIPLES_A_LOOKUP):
                self._copy(predicate)

    def _missing(self, predicates: Predicates) -> list[str | None]:
        wanted: list[str | None] = [*sorted(predicates)] if predicates else [None]
        return [each for each in wanted if not self._is_copied(each)]

    def require(self, end: str, predicates: Predicates, nodes: Collection[str]) -> None:
        """Fetches the triples that have one of `nodes` at their `end`, which is "s" or "o"."""
        if not self._missing(predicates):
            return
        named, odd = [], False
        for node in self._not_asked(end, predicates, nodes):
            if can_be_named(node):
                named.append(node)
            elif not is_blank_or_triple(node):
                odd = odd or end == "o" or node.startswith("<")
            elif end == "o" and node.startswith("<<"):  # a blank node of the store comes from the copy
                self._copy_blanks()
        for predicate in self._missing(predicates):
            if odd:
                self._copy(predicate)
            elif 0 < len(named) < _FEW_NODES:
                self._copy_if_cheaper(predicate)
        missing = self._missing(predicates)
        listed = [each for each in missing if each and can_be_named(each)]
        for some in self._lists(listed) if len(listed) == len(missing) else [[]]:
            only = some[0] if len(some) == 1 else None
            test = f" FILTER (?p IN ({', '.join(some)}))" if len(some) > 1 else ""
            for part in self._lists(named):
                self._fetch(f"VALUES ?{end} {{ {' '.join(part)} }} ?s {only or '?p'} ?o{test}", only)

    def around(self, end: str, predicate: str | None, nodes: Collection[str]) -> Iterator[Triple]:
        """What `require` has fetched."""
        listed = list(nodes)
        if end == "s" and not predicate:
            return self._with_each("SELECT s, p, o FROM triples WHERE s IN", listed)
        query = f"SELECT s, p, o FROM triples WHERE p = ? AND {end} IN"
        predicates = [predicate] if predicate else sorted(self._held_predicates)
        return (triple for each in predicates for triple in self._with_each(query, listed, each))

    def matches(self, subject: str | None, predicate: str | None, object: str | None) -> Iterator[Triple]:
        """None matches any term."""
        predicates = frozenset([predicate]) if predicate else None
        if subject:
            self.require("s", predicates, [subject])
        elif object:
            self.require("o", predicates, [object])
        else:
            self._copy(predicate)
        return self.held(subject, predicate, object)

    def held(self, subject: str | None, predicate: str | None, object: str | None) -> Iterator[Triple]:
        """The matches that have been fetched."""
        given = {name: term for name, term in zip("spo", (subject, predicate, object)) if term}
        tests = " AND ".join(f"{name} = :{name}" for name in given) or "1"
        return self._database.execute(f"SELECT s, p, o FROM triples WHERE {tests}", given)
