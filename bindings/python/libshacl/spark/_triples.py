"""The graph as a table with the columns s, p, o, g and kind. A triple may be in it more than once."""

from __future__ import annotations

import json
import zlib
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as sql

from .._parts import Pattern
from ._cluster import Cluster

TRIPLE_ROWS = pa.schema([(name, pa.string()) for name in ("s", "p", "o", "g", "note")])
ASSERTED, INFERRED = -1, -2
"""The values of the column `kind`."""

LINE = "concat(s, ' ', p, ' ', o, ' .\\n')"
LINE_BYTES = "octet_length(s) + octet_length(p) + octet_length(o) + 5"

_PATTERN_ROWS = pa.schema([("constants", pa.string()), ("pattern", pa.int32())])
# Sizes are counted by a hash of the predicate, since even the predicates can grow with the data.
_BUCKETS = 1 << 16
_NAMED_GRAPHS = -1

Sizes = Counter[int]


def _bucket(predicate: str) -> int:
    return zlib.crc32(predicate.encode()) % _BUCKETS


def take(cluster: Cluster, rows: DataFrame) -> tuple[DataFrame, Sizes, list[Any]]:
    """Computes and keeps TRIPLE_ROWS in one job. Gives the triples, their sizes, and the notes."""
    rows = cluster.keep(rows)
    groups = rows.groupBy(
        "note", sql.expr(f"crc32(cast(p as binary)) % {_BUCKETS}"), sql.expr("g is not null")
    )
    sizes: Sizes = Counter()
    notes = []
    for note, bucket, is_named, size in groups.agg(sql.expr(f"sum({LINE_BYTES})")).collect():
        if note:
            notes.append(json.loads(note))
            continue
        sizes[bucket] += size
        if is_named:
            sizes[_NAMED_GRAPHS] += size
    return rows.where("note is null").drop("note"), sizes, notes


class Triples:
    def __init__(self, cluster: Cluster, asserted: DataFrame, sizes: Sizes) -> None:
        self.cluster = cluster
        self.inferred: DataFrame | None = None
        """With the columns s, p and o, and each triple once."""
        self._asserted = asserted.withColumn("kind", sql.lit(ASSERTED))
        self._sizes = sizes
        self._tags: dict[str, str] = {}

    @property
    def table(self) -> DataFrame:
        if self.inferred is None:
            return self._asserted
        return self._asserted.union(self.inferred.selectExpr("s", "p", "o", "null", str(INFERRED)))

    def count(self, predicate: str, size: int) -> None:
        self._sizes[_bucket(predicate)] += size

    def with_predicates_in(self, sizes: Sizes) -> DataFrame:
        buckets = ", ".join(map(str, sizes))
        return self.table.where(f"crc32(cast(p as binary)) % {_BUCKETS} in ({buckets})")

    def learn_tags(self, tags: dict[str, str]) -> None:
        self._tags = {**tags, **self._tags}

    @property
    def odd_tags(self) -> dict[str, str]:
        """The language tags whose first spelling was not in lower case."""
        return {lower: first for lower, first in self._tags.items() if lower != first}

    @property
    def named_size(self) -> int:
        return self._sizes[_NAMED_GRAPHS]

    def size_bound(self, patterns: Collection[Pattern]) -> int:
        """At least the bytes of the matching triples, known without a job."""
        predicates = {predicate for _, predicate, _ in patterns}
        if None in predicates:
            return sum(self._sizes.values()) - self.named_size
        return sum(self._sizes[bucket] for bucket in {_bucket(each) for each in predicates if each})

    def sizes(self, patterns: Sequence[Pattern]) -> Counter[Pattern]:
        counted = self.matching(patterns).groupBy("pattern").agg(sql.expr(f"sum({LINE_BYTES})"))
        return Counter({patterns[pattern]: size for pattern, size in counted.collect()})

    def with_predicates_of(self, patterns: Collection[Pattern]) -> DataFrame:
        predicates = {predicate for _, predicate, _ in patterns}
        if None in predicates:
            return self.table
        return self.table.where(is_among("p", sorted(filter(None, predicates))))

    def matching(self, patterns: Sequence[Pattern]) -> DataFrame:
        """A row for each triple and each pattern that it matches, whose position is in `pattern`."""
        forms = {tuple(column if term else "''" for column, term in zip("spo", each)) for each in patterns}
        keys = ", ".join(f"concat_ws(' ', {', '.join(form)})" for form in sorted(forms))
        wanted = [(" ".join(term or "" for term in pattern), at) for at, pattern in enumerate(patterns)]
        keyed = self.with_predicates_of(patterns).selectExpr("*", f"explode(array({keys})) as constants")
        return keyed.join(self.cluster.table(_PATTERN_ROWS, wanted), "constants").drop("constants")

    def matching_any(self, patterns: Sequence[Pattern]) -> DataFrame:
        whole = {each for each in patterns if not each[0] and not each[2]}
        rest = [each for each in patterns if not whole & {(None, each[1], None), (None, None, None)}]
        if not rest:
            return self.with_predicates_of(whole)
        return self.with_predicates_of(whole).union(self.matching(rest).drop("pattern"))

    def quads(self) -> DataFrame:
        """Those of the named graphs, as rows of (kind, line)."""
        return self._asserted.where("g is not null").selectExpr(
            "kind", "concat_ws(' ', s, p, o, g, '.\\n') as line"
        )


def is_among(column: str, terms: Sequence[str]) -> Any:
    """As one expression, since Column.isin calls Java for each value. Hexadecimal needs no escaping."""
    literals = ", ".join(f"cast(x'{term.encode().hex()}' as string)" for term in terms)
    return sql.expr(f"{column} in ({literals})" if terms else "false")
