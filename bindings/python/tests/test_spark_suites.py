"""Spark beside one process on the W3C's SHACL tests, the cases and the corpus; by default on a sample."""

from urllib.parse import unquote, urlparse

import pytest
from samples import SHARED
from spark_twin import QUIET, THOROUGH, assert_same, needs_spark, session

import libshacl

pytestmark = [*needs_spark, pytest.mark.skipif(not SHARED.is_dir(), reason=f"there is no {SHARED}")]

SAMPLE = {"w3c/shacl/core/complex/personexample": [7], "corpus/dcat-ap": [1, 7]}
W3C_TESTS = 121
GRAPHS = """PREFIX sht: <http://www.w3.org/ns/shacl-test#>
SELECT ?shapes ?data { [] sht:shapesGraph ?shapes ; sht:dataGraph ?data }"""


def inputs():
    """Names, each with its shapes and data."""
    for manifest in sorted((SHARED / "w3c/shacl").rglob("*.ttl")):
        for row in libshacl.Graph(manifest, context=QUIET).query(GRAPHS):
            yield manifest.with_suffix(""), [unquote(urlparse(each.value).path) for each in row]
    for folder in [*sorted(SHARED.glob("cases/*/")), SHARED / "corpus/brick", SHARED / "corpus/dcat-ap"]:
        yield folder, [folder / "shapes.ttl", folder / "data.ttl"]


INPUTS = {str(name.relative_to(SHARED)): files for name, files in inputs()}
RUNS = [(name, count) for name in INPUTS for count in ([1, 7] if THOROUGH else SAMPLE.get(name, []))]


def test_every_test_of_the_w3c_was_found():
    assert sum(name.startswith("w3c/") for name in INPUTS) >= W3C_TESTS


@pytest.mark.parametrize(("name", "partitions"), RUNS)
def test_spark_gives_what_one_process_gives(name, partitions, tmp_path):
    shapes_file, data_file = INPUTS[name]
    data = tmp_path / "data.nt"
    libshacl.Graph(data_file, context=QUIET).write(data)
    try:
        shapes = libshacl.Shapes(shapes_file, strict=name.startswith("w3c/"), context=QUIET)
        shapes.validate(data)
    except libshacl.ShaclError as failure:  # as some of the W3C's tests demand
        with pytest.raises(type(failure)):
            libshacl.spark.validate(
                session(), data, libshacl.Shapes(shapes_file, strict=True, context=QUIET), partitions
            )
    else:
        assert_same(data, shapes, partitions, report_in=tmp_path if partitions > 1 else None)
