"""Gets every triple that matches a pattern, or fails. No answer is taken at its word.

- The store counts the matches first, and pages are read until there are that many.
- A blank node's label holds within one answer. Labels from several are used only once shown to be stable.
- At the end all is read again. If nothing differs, then all of it was true at one moment in between.
"""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterator
from http import HTTPStatus
from typing import IO, NamedTuple

from .._parts import canonical
from ..errors import EndpointError
from . import answers, virtuoso
from .client import Client, new_body

PAGE = 100_000  # rows

_CHANGED = "its data changed during the run, or it gives different answers to one query"
_UNSTABLE = (
    "it cuts its answers at {cap:,} rows and gives a blank node different labels in different answers, "
    "so the {total:,} triples with blank nodes cannot be put together; raise its limit on rows"
)


class Pattern(NamedTuple):
    where: str  # binds ?s and ?o, and ?p unless `predicate` is given
    predicate: str | None = None
    has_blanks: bool = False  # whether blank nodes and triple terms are expected


class UnexpectedBlank(Exception):
    """A pattern without `has_blanks` matched a blank node or a triple term."""


def is_blank_or_triple(term: str) -> bool:
    return term.startswith(("_:", "<<"))


def _unlabelled_hash(*terms: str) -> int:
    """Small enough for SQLite to add up."""
    erased = (re.sub(r"_:\w+", "_:", each) if is_blank_or_triple(each) else each for each in terms)
    return hash(" ".join(erased)) % (1 << 30)


class Reader:
    def __init__(self, client: Client, database: sqlite3.Connection) -> None:
        self.client, self._database = client, database
        self.tags: dict[str, str] = {}  # as `canonical` keeps them
        self._is_virtuoso = self._trusts_labels = False
        self._digest = b""  # of the latest answer
        self._most_rows = 0  # that one answer has had
        database.create_function("unlabelled_hash", -1, _unlabelled_hash)
        # `variant` tells apart what is one term to us, but two to a store: "a" and "a"^^xsd:string.
        database.executescript(
            """CREATE TABLE answer (s, p, o, variant, PRIMARY KEY (s, p, o, variant)) WITHOUT ROWID;
            CREATE TABLE colours (node PRIMARY KEY, colour) WITHOUT ROWID;
            CREATE TABLE readings (pattern, predicate, has_blanks, total, fingerprint, digest);"""
        )
        self._recognise_store()

    def _recognise_store(self) -> None:
        if self._value_of(virtuoso.PROBE, "yes") == "true" and "virtuoso" not in self.client.server.lower():
            return
        try:
            self._is_virtuoso = True
            self._value_of(virtuoso.PROBE, "yes")
        except EndpointError:
            if self.client.status != HTTPStatus.BAD_REQUEST:
                raise
            self._is_virtuoso = False  # it does not know Virtuoso's prologue

    def _fetch(self, query: str, body: IO[bytes]) -> bytes:
        self._digest = self.client.fetch((virtuoso.PROLOGUE if self._is_virtuoso else "") + query, body)
        return self._digest

    def _rows(self, query: str) -> Iterator[answers.Row]:
        with new_body() as body:
            self._fetch(query, body)
            yield from answers.rows(body)

    def _malformed(self) -> Exception:
        return self.client.failure(
            "its answer is not a whole SPARQL result in JSON; is this a SPARQL endpoint?"
        )

    def has(self, where: str, more_than: int = 0) -> bool:
        try:
            return bool(list(self._rows(f"SELECT * WHERE {{ {where} }} LIMIT 1 OFFSET {more_than}")))
        except answers.MALFORMED:
            pass
        raise self._malformed()

    def _value_of(self, query: str, variable: str) -> str:
        try:
            (row,) = self._rows(query)
            return str(row[variable]["value"])
        except answers.MALFORMED:
            pass
        raise self._malformed()

    def _count_of(self, select: str) -> int:
        count = self._value_of(f"SELECT (COUNT(*) AS ?n) WHERE {{ {select} }}", "n")
        if not count.isdecimal():
            raise self._malformed()
        return int(count)

    def _select(self, pattern: Pattern) -> str:
        columns = ("?s ?o" if pattern.predicate else "?s ?p ?o") + virtuoso.COLUMNS * self._is_virtuoso
        return f"SELECT DISTINCT {columns} WHERE {{ {pattern.where} }}"

    def _count(self, pattern: Pattern) -> int:
        return self._count_of(self._select(pattern))

    def _add_page(self, pattern: Pattern, query: str) -> int:
        """Returns how many rows came."""
        came, spelled = 0, answers.spelled

        def triples() -> Iterator[tuple[str, str, str, str]]:
            nonlocal came
            for row in self._rows(query):
                came += 1
                value = virtuoso.restored_object(row) if self._is_virtuoso else row["o"]
                s, o = spelled(row["s"]), canonical(spelled(value), self.tags)
                if not pattern.has_blanks and (is_blank_or_triple(s) or is_blank_or_triple(o)):
                    raise UnexpectedBlank
                variant = value.get("xml:lang") or ("^^" if "datatype" in value else "")
                yield s, pattern.predicate or spelled(row["p"]), o, variant

        try:
            self._database.executemany("INSERT OR IGNORE INTO answer VALUES (?, ?, ?, ?)", triples())
        except answers.MALFORMED:
            pass
        else:
            self._most_rows = max(self._most_rows, came)
            return came
        raise self._malformed()

    def _size(self) -> int:
        return int(self._database.execute("SELECT count(*) FROM answer").fetchone()[0])

    def _add_pages(self, pattern: Pattern, select: str, offset: int, total: int) -> None:
        while offset < total:
            came = self._add_page(pattern, f"{select} LIMIT {PAGE} OFFSET {offset}")
            if not came:
                return
            offset += came

    def _read_pages(self, pattern: Pattern, first: int, total: int) -> str:
        """Goes on after the `first` rows. Returns the query whose pages gave all rows.

        Most stores keep to one order unasked, and sorting is slow. Virtuoso refuses a large OFFSET after
        ORDER BY, unless that is in a subquery.
        """
        select = self._select(pattern)
        self._add_pages(pattern, select, first, total)
        if self._size() < total:
            select = f"SELECT * WHERE {{ {select} ORDER BY ?s {'' if pattern.predicate else '?p '}?o }}"
            self._add_pages(pattern, select, 0, total)
        return select

    def _labels_are_stable(self, pattern: Pattern, select: str, cap: int, total: int) -> bool:
        """Reads the pages again, divided elsewhere. Labels that are made for each answer then differ."""
        if cap < 2 or self._size() != total:
            return False
        labelled = self._hash_of("SELECT s, p, o FROM answer")
        self._database.execute("DELETE FROM answer")
        self._add_pages(pattern, select, self._add_page(pattern, f"{select} LIMIT {cap // 2}"), total)
        return labelled == self._hash_of("SELECT s, p, o FROM answer")

    def _check_labels_are_distinct(self, pattern: Pattern) -> None:
        for end in "so":
            labels = f"SELECT count(DISTINCT {end}) FROM answer WHERE {end} GLOB '_:*'"
            nodes = f"SELECT DISTINCT ?{end} WHERE {{ {pattern.where} FILTER (isBlank(?{end})) }}"
            if self._database.execute(labels).fetchone()[0] != self._count_of(nodes):
                raise self.client.failure(f"it gives different blank nodes the same label, or {_CHANGED}")

    def _fill(self, pattern: Pattern, total: int) -> bytes | None:
        """Returns the digest of the answer, if one held all rows."""
        self._database.execute("DELETE FROM answer")
        limit = f" LIMIT {PAGE}" if total > PAGE and not pattern.has_blanks else ""
        came = self._add_page(pattern, self._select(pattern) + limit)
        if came == total:
            return self._digest
        if came < total:
            select = self._read_pages(pattern, came, total)
            if pattern.has_blanks and not self._trusts_labels:
                self._trusts_labels = self._labels_are_stable(pattern, select, came, total)
            if self._size() == total and (self._trusts_labels or not pattern.has_blanks):
                return None
        if came > total or self._count(pattern) != total:
            raise self.client.failure(_CHANGED)
        if pattern.has_blanks:
            raise self.client.failure(_UNSTABLE.format(cap=came, total=total))
        raise self.client.failure(
            f"it counts {total:,} rows for a query, but its pages hold {self._size():,}"
        )

    def _hash_of(self, query: str) -> int:
        """Of the rows in any order. Sums of the hashes of tuples often stay the same when rows swap parts."""
        return sum(hash(repr(row)) for row in self._database.execute(query)) % (1 << 62)

    def _colour_blanks(self) -> None:
        """A blank node's colour sums up its triples, and does not depend on labels."""
        self._database.execute("DELETE FROM colours")
        self._database.execute(
            """INSERT INTO colours SELECT node, sum(mark) FROM (
                SELECT s AS node, unlabelled_hash('s', p, o) AS mark FROM answer WHERE s GLOB '_:*' UNION ALL
                SELECT o, unlabelled_hash('o', p, s) FROM answer WHERE o GLOB '_:*') GROUP BY node"""
        )

    def _fingerprint(self, pattern: Pattern) -> int:
        if not pattern.has_blanks:
            return self._hash_of("SELECT s, p, o FROM answer")
        self._colour_blanks()
        return self._hash_of(
            """SELECT unlabelled_hash(s, p, o), coalesce(one.colour, 0), coalesce(other.colour, 0) FROM answer
            LEFT JOIN colours AS one ON one.node = s LEFT JOIN colours AS other ON other.node = o"""
        )

    def read(self, pattern: Pattern) -> None:
        """Leaves the triples in the table `answer`."""
        total = self._count(pattern)
        self._database.execute("DELETE FROM answer")
        digest = self._fill(pattern, total) if total else None
        if pattern.has_blanks:
            self._check_labels_are_distinct(pattern)
        reading = (*pattern, total, self._fingerprint(pattern), digest)
        self._database.execute("INSERT INTO readings VALUES (?, ?, ?, ?, ?, ?)", reading)

    def _reads_alike(self, pattern: Pattern, total: int, fingerprint: int, digest: bytes | None) -> bool:
        with new_body() as body:  # most stores give the same bytes again, which spares parsing them
            if digest and self._fetch(self._select(pattern), body) == digest:
                return True
        try:
            self._fill(pattern, total)
        except UnexpectedBlank:
            return False
        return self._fingerprint(pattern) == fingerprint

    def confirm(self) -> None:
        """Fails unless the store still has all that was read, and no more."""
        for *parts, total, fingerprint, digest in self._database.execute("SELECT * FROM readings"):
            pattern = Pattern(*parts)
            could_hide_more = total >= self._most_rows > 0  # the store's limit may be just there
            is_same = self._reads_alike(pattern, total, fingerprint, digest)
            if not is_same or (could_hide_more and self._count(pattern) != total):
                raise self.client.failure(_CHANGED)
