import time
from types import SimpleNamespace

import pytest
from stores import Oxigraph, Virtuoso

from libshacl._endpoint import client


@pytest.fixture(scope="session", autouse=True)
def _own_environment():
    if not Oxigraph.program:
        pytest.skip("Oxigraph's server is not installed; tools/test-endpoint runs these tests")


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The seconds that the client would have slept. Nor does a test see the user's credentials or proxy."""
    slept = []
    monkeypatch.setattr(
        client, "time", SimpleNamespace(sleep=slept.append, time=time.time, monotonic=time.monotonic)
    )
    for name in ("USERNAME", "PASSWORD", "METHOD"):
        monkeypatch.delenv(f"PYSHACL_SPARQL_{name}", raising=False)
    monkeypatch.setenv("no_proxy", "*")
    return slept


@pytest.fixture(scope="session")
def oxigraph(tmp_path_factory):
    with Oxigraph(tmp_path_factory.mktemp("oxigraph")) as store:
        yield store


@pytest.fixture(scope="session")
def virtuoso(tmp_path_factory):
    """It cuts its answers early, so that small graphs show what large ones would."""
    if not Virtuoso.program:
        pytest.skip("Virtuoso is not installed")
    with Virtuoso(tmp_path_factory.mktemp("virtuoso"), most_rows=20) as store:
        yield store


@pytest.fixture(params=["oxigraph", "virtuoso"])
def store(request):
    return request.getfixturevalue(request.param)
