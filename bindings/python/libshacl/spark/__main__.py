"""Runs SHACL rules and validation on Apache Spark. Exit status: 0 conforms, 1 does not, 2 error, 3 limit."""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._notebook import count
from ..context import Context
from ..errors import LimitError, ShaclError
from ..shapes import Shapes
from . import Validation, _require_extra, validate

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

_SHOWN_RESULTS = 20
_SETTINGS = {
    "spark.app.name": "shacl-spark",
    "spark.log.level": "ERROR",
    "spark.ui.enabled": "false",
    "spark.serializer": "org.apache.spark.serializer.KryoSerializer",
    "spark.python.sql.dataFrameDebugging.enabled": "false",
}
_LOCAL_SETTINGS = {"spark.driver.host": "127.0.0.1", "spark.driver.bindAddress": "127.0.0.1"}


def _setting(text: str) -> tuple[str, str]:
    name, mark, value = text.partition("=")
    if not name or not mark:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return name, value


def _read_arguments(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="shacl-spark", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("data", nargs="+", metavar="DATA", help="N-Triples or N-Quads: files, folders or globs")
    add("-s", "--shapes", action="append", required=True, metavar="FILE", help="shapes and rules; repeatable")
    add("-o", "--output", metavar="FILE", help="write the standard report here, as N-Triples")
    add("--inferred", metavar="FILE", help="write what the rules inferred here, as N-Triples")
    add("--master", default="local[*]", metavar="URL", help="the cluster (default: this machine's cores)")
    add("--partitions", type=int, metavar="N", help="among how many to divide the focus nodes")
    add("--conf", action="append", default=[], type=_setting, metavar="NAME=VALUE", help="a setting of Spark")
    add("--no-rules", action="store_true", help="validate without running the rules")
    add("-w", "--allow-warnings", action="store_true", help="let data with warnings and infos conform")
    add("--allow-infos", action="store_true", help="let data with infos conform")
    add("--require-complete", action="store_true", help="end with status 2 if anything goes unchecked")
    return parser.parse_intermixed_args(arguments)


def _printable(text: object) -> str:
    return re.sub(
        r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", lambda odd: ascii(odd[0])[1:-1], str(text)
    )


def _complain(text: object) -> None:
    print(f"shacl-spark: {_printable(text)}", file=sys.stderr)


def _start_spark(options: argparse.Namespace) -> SparkSession:
    from pyspark.sql import SparkSession

    is_local = options.master.partition("[")[0] == "local"
    if is_local:
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
    if is_local or re.match(r"spark://(localhost|127\.0\.0\.1):", options.master):
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    settings = {**_SETTINGS, **(_LOCAL_SETTINGS if is_local else {}), **dict(options.conf)}
    return SparkSession.builder.master(options.master).config(map=dict(settings)).getOrCreate()


def _show(validation: Validation) -> None:
    total = validation.results.count()
    order = ("focus_node", "component", "path", "value", "message")
    for result in validation.results.orderBy(*order).take(_SHOWN_RESULTS) if total else ():
        severity = re.sub(r"^<http://www.w3.org/ns/shacl#(\w+)>$", r"\1", result["severity"])
        place = " ".join(filter(None, (result["focus_node"], result["path"])))
        print(_printable(f"{severity}: {place}: {result['message']}").replace("\n", "\\n"))
    if total > _SHOWN_RESULTS:
        print(f"... and {total - _SHOWN_RESULTS:,} more, which -o writes.")
    verdict = "Conforms" if validation.conforms else "Does not conform"
    checked = count(validation._outcome.focus_count, "focus node")
    kinds = sorted({str(warning.unchecked_kind) for warning in validation.unchecked})
    incomplete = f" Incomplete: {', '.join(kinds)}." if kinds else ""
    print(f"{verdict}: {count(total, 'result')} ({checked} checked).{incomplete}")


def _run(options: argparse.Namespace) -> int:
    _require_extra()
    from ._cluster import Cluster
    from ._writing import check_destination

    context = Context(on_warning=lambda warning: _complain(f"warning: {warning}"))
    shapes = Shapes(*options.shapes, context=context)
    with _start_spark(options) as spark:
        for destination in filter(None, (options.output, options.inferred)):
            check_destination(Cluster(spark), destination)
        validation = validate(
            spark,
            options.data,
            shapes,
            options.partitions,
            rules=not options.no_rules,
            allow_infos=options.allow_infos,
            allow_warnings=options.allow_warnings,
        )
        if options.require_complete and not validation.complete:
            _complain(f"something went unchecked: {validation.unchecked[0]}")
            return 2
        if options.output:
            validation.write(options.output)
        if options.inferred:
            validation._outcome.write_inferred(options.inferred)
        _show(validation)
        return 0 if validation.conforms else 1


def main(arguments: Sequence[str] | None = None) -> int:
    options = _read_arguments(arguments)
    try:
        return _run(options)
    except (LimitError, MemoryError) as problem:
        _complain(problem)
        return 3
    except (ShaclError, ImportError) as problem:
        _complain(problem)
    except Exception as problem:  # Python would end with 1, which means that the data does not conform
        cause = "\n".join(line for line in str(problem).splitlines() if not line.startswith("\t"))
        _complain(f"Spark failed: {type(problem).__name__}: {cause}")
    return 2


if __name__ == "__main__":
    sys.exit(main())
