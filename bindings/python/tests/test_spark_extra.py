"""libshacl.spark where its extra is not installed."""

from samples import run_python

PROGRAM = """
import contextlib, sys
sys.modules.update(pyspark=None, pyarrow=None, pandas=None)
import libshacl
from libshacl.spark.__main__ import main
try:
    libshacl.spark.validate(None, "data.nt", "shapes.ttl")
except ImportError as problem:
    print(problem)
with contextlib.redirect_stderr(sys.stdout):
    print(main(["-s", "shapes.ttl", "data.nt"]))
"""


def test_the_package_imports_without_pyspark_and_says_what_to_install():
    call, command, status = run_python(PROGRAM).splitlines()
    assert "pip install 'libshacl[spark]'" in call
    assert (command, status) == (f"shacl-spark: {call}", "2")
