"""One Spark session for all tests, and the comparison with one process."""

import atexit
import os
import shutil
import sys
import tempfile
from collections import Counter, defaultdict
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec

import pytest
from samples import PREFIXES, SH

import libshacl
import libshacl.spark

THOROUGH = os.environ.get("SHACL_THOROUGH") == "1"
QUIET = libshacl.Context(on_warning=lambda _warning: None)
LIMIT = "spark.libshacl.maxPartitionBytes"
SPLIT = "spark.sql.files.maxPartitionBytes"

needs_spark = [
    pytest.mark.skipif(
        not find_spec("pyspark"), reason="PySpark is not installed; tools/test-spark runs these"
    ),
    # PySpark leaves its sockets to the garbage collector.
    pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"),
]
thorough = pytest.mark.skipif(not THOROUGH, reason="only with SHACL_THOROUGH=1")


@cache
def session():
    """Its workers cannot import libshacl until the driver has sent it. A failed task is tried once more."""
    from pyspark.sql import SparkSession

    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
        "spark.local.dir": folder,
        "spark.sql.warehouse.dir": folder,
        "spark.executorEnv.LIBSHACL_LIBRARY": "",
        # The jobs are tiny, so most of their time is that of compiling.
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC "
        "-XX:ReservedCodeCacheSize=256m",
        "spark.sql.codegen.cache.maxEntries": "2000",
        "spark.sql.ui.explainMode": "simple",
        "spark.sql.ui.retainedExecutions": "10",
        "spark.python.sql.dataFrameDebugging.enabled": "false",
    }
    return SparkSession.builder.master("local[1,2]").config(map=settings).getOrCreate()


@contextmanager
def setting(name, value):
    session().conf.set(name, str(value))
    try:
        yield
    finally:
        session().conf.unset(name)


def shapes_of(text, **options):
    return libshacl.Shapes(PREFIXES + text, context=QUIET, **options)


def ntriples(path, turtle):
    libshacl.Graph(PREFIXES + turtle).write(path, "ntriples")
    return path


def spelled(triples):
    return [tuple(term.n3() for term in triple) for triple in triples]


def without_labels(triples, kept):
    """Each blank node that is not among `kept` as a hash of what surrounds it."""
    colours = {term: 0 for triple in triples for term in triple if term.startswith("_:") and term not in kept}
    for _ in range(8):
        around = defaultdict(Counter)
        for triple in triples:
            for position, term in enumerate(triple):
                if term in colours:
                    around[term][position, tuple(colours.get(each, each) for each in triple)] += 1
        colours = {term: hash(frozenset(seen.items())) for term, seen in around.items()}
    return Counter(tuple(colours.get(term, term) for term in triple) for triple in triples)


def _labels_in(triples):
    return {term for triple in triples for term in triple if term.startswith("_:")}


def _plain(row, kept):
    return tuple("_:" if term and term.startswith("_:") and term not in kept else term for term in row)


def _expected_row(result):
    terms = (result.focus_node, result.value, result.severity, result.shape, result.component)
    return tuple(term and term.n3() for term in terms)


def _report_triples(graph):
    """A default message describes a blank node by its place in the graph, which a partition may not have."""
    triples = spelled(graph)
    ends = (f"<{SH}focusNode>", f"<{SH}value>")
    of_blanks = {result for result, link, node in triples if link in ends and node.startswith("_:")}
    return [each for each in triples if each[1] != f"<{SH}resultMessage>" or each[0] not in of_blanks]


def assert_same(data, shapes, partitions, *, given=None, report_in=None, **options):
    """Returns Spark's answer. `given` is what Spark gets in place of `data`.

    The data's blank nodes must keep their labels. With `report_in`, the report is compared too.
    """
    graph = libshacl.Graph(data, context=QUIET)
    expected = shapes.validate(graph, **options)
    actual = libshacl.spark.validate(
        session(), data if given is None else given, shapes, partitions, **options
    )
    kept = _labels_in(spelled(graph))
    rows = actual.results.select("focus_node", "value", "severity", "shape", "component").collect()
    assert Counter(_plain(row, kept) for row in rows) == Counter(
        _plain(_expected_row(each), kept) for each in expected
    )
    assert actual.conforms == expected.conforms
    inferred = list(map(tuple, actual.inferred.collect()))
    assert without_labels(inferred, kept) == without_labels(spelled(expected.inferred), kept)
    assert {each.unchecked_kind for each in actual.unchecked} == {
        each.unchecked_kind for each in expected.unchecked
    }
    if report_in:
        actual.write(report_in / "report.nt")
        written = _report_triples(libshacl.Graph(report_in / "report.nt", format="ntriples"))
        assert without_labels(written, kept) == without_labels(_report_triples(expected.to_graph()), kept)
    return actual
