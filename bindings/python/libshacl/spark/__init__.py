"""Rules and validation on Apache Spark, for graphs that outgrow one machine. It needs libshacl[spark].

validation = libshacl.spark.validate(spark, "dump/*.nt.gz", "shapes.ttl")
validation.results.groupBy("component").count().show()
validation.write("report.nt")
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from ..errors import ArgumentError, ShaclWarning
from ..shapes import Shapes

if TYPE_CHECKING:
    from collections.abc import Iterable

    from pyspark.sql import DataFrame, SparkSession

    from ..graph import PathLike, Source
    from ._run import Outcome

__all__ = ["Validation", "validate"]


def _require_extra() -> None:
    advice = "libshacl.spark needs PySpark 4.1 or later, with Arrow and pandas: pip install 'libshacl[spark]'"
    try:
        import pandas  # noqa: F401
        import pyarrow  # noqa: F401
        from pyspark.sql import DataFrame
    except ImportError as problem:
        raise ImportError(f"{advice} ({problem})") from problem
    if not hasattr(DataFrame, "repartitionById"):
        raise ImportError(advice)


class Validation:
    """True if the data conforms. Its tables stay on the executors for as long as the session lasts."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self.conforms: bool = outcome.conforms
        self.results: DataFrame = outcome.results
        """A row for each validation result. Terms are spelt as in N-Triples."""
        self.inferred: DataFrame = outcome.inferred
        """The subject, predicate and object of each triple that rules added."""
        self.unchecked: tuple[ShaclWarning, ...] = outcome.unchecked
        """The warnings that say that something went unchecked. The data may conform for that reason alone."""

    @property
    def complete(self) -> bool:
        """Whether nothing went unchecked."""
        return not self.unchecked

    def write(self, destination: str | os.PathLike[str]) -> None:
        """Has an executor write the standard report as one file of N-Triples, whole or not at all."""
        self._outcome.write_report(destination)

    def __bool__(self) -> bool:
        return self.conforms

    def __repr__(self) -> str:
        verdict = "conforms" if self.conforms else "does not conform"
        return f"<Validation: {verdict}{'' if self.complete else ', incomplete'}>"


def validate(
    spark: SparkSession,
    data: PathLike | Iterable[PathLike] | DataFrame,
    shapes: Shapes | Source,
    partitions: int | None = None,
    *,
    rules: bool = True,
    allow_infos: bool = False,
    allow_warnings: bool = False,
) -> Validation:
    """Runs the rules to a fixpoint, then validates the data together with what they inferred.

    data: files, folders or globs of N-Triples and N-Quads; or a DataFrame with the columns subject,
        predicate, object and perhaps graph, whose terms are spelt as in N-Triples.
    shapes: compiled Shapes, or what Shapes takes.
    partitions: among how many the focus nodes are divided; by default, the size of the data decides. One
        whose footprint is too large is divided further.
    The keywords are those of Shapes.validate.
    """
    _require_extra()
    from .._parts import Work
    from ._run import run

    if partitions is not None and (type(partitions) is not int or partitions < 1):
        raise ArgumentError(f"partitions must be a whole number above zero, not {partitions!r}")
    compiled = shapes if isinstance(shapes, Shapes) else Shapes(shapes)
    work = Work(compiled, allow_infos=allow_infos, allow_warnings=allow_warnings)
    return Validation(run(spark, data, work, partitions, rules))
