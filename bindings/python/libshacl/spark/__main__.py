"""Runs SHACL rules and validation on Apache Spark. Exit status: 0 conforms, 1 does not, 2 error, 3 limit."""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._command import Command, printable
from .._notebook import count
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


def _new_command() -> Command:
    command = Command("shacl-spark", __doc__)
    add = command.add_argument
    add("data", nargs="+", metavar="DATA", help="N-Triples or N-Quads: files, folders or globs")
    add("-o", "--output", metavar="FILE", help="write the standard report here, as N-Triples")
    add("--inferred", metavar="FILE", help="write what the rules inferred here, as N-Triples")
    add("--master", default="local[*]", metavar="URL", help="the cluster (default: this machine's cores)")
    add("--partitions", type=int, metavar="N", help="among how many to divide the focus nodes")
    add("--conf", action="append", default=[], type=_setting, metavar="NAME=VALUE", help="a setting of Spark")
    return command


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
        print(printable(f"{severity}: {place}: {result['message']}").replace("\n", "\\n"))
    if total > _SHOWN_RESULTS:
        print(f"... and {total - _SHOWN_RESULTS:,} more, which -o writes.")
    verdict = "Conforms" if validation.conforms else "Does not conform"
    checked = count(validation._outcome.focus_count, "focus node")
    kinds = sorted({str(warning.unchecked_kind) for warning in validation.unchecked})
    incomplete = f" Incomplete: {', '.join(kinds)}." if kinds else ""
    print(f"{verdict}: {count(total, 'result')} ({checked} checked).{incomplete}")


def _run(options: argparse.Namespace, command: Command) -> int:
    _require_extra()
    from ._cluster import Cluster
    from ._writing import check_destination

    shapes = command.shapes_of(options)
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
            command.complain(f"something went unchecked: {validation.unchecked[0]}")
            return 2
        if options.output:
            validation.write(options.output)
        if options.inferred:
            validation._outcome.write_inferred(options.inferred)
        _show(validation)
        return 0 if validation.conforms else 1


def main(arguments: Sequence[str] | None = None) -> int:
    command = _new_command()
    options = command.parse_intermixed_args(arguments)
    return command.status_of(lambda: _run(options, command), unexpected="Spark failed: ")


if __name__ == "__main__":
    sys.exit(main())
