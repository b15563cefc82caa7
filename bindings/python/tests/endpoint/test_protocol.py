"""Requests, pauses and credentials."""

import time
import traceback
from base64 import b64encode
from email.utils import formatdate

import pytest
from mock_store import MockStore, Reply
from scenarios import PEOPLE_SHAPES, PREFIXES, compiled, outcome, people
from stores import free_ports

import libshacl
from libshacl import EndpointError
from libshacl._endpoint import client

DATA, SHAPES = PREFIXES + people(3, {1}), compiled(PEOPLE_SHAPES)
USER, PASSWORD = "ann-user", "s3cr/t é"
TOKEN = b64encode(f"{USER}:{PASSWORD}".encode()).decode()


@pytest.fixture
def credentials(monkeypatch):
    monkeypatch.setenv("PYSHACL_SPARQL_USERNAME", USER)
    monkeypatch.setenv("PYSHACL_SPARQL_PASSWORD", PASSWORD)


def finds_the_fault(url):
    return outcome(url, SHAPES)[1].total() == 1


def at_first(*replies):
    waiting = list(replies)
    return lambda _, reply: waiting.pop(0) if waiting else reply


def failure_of(url, kind=EndpointError):
    """All that could be printed of it, the exceptions behind it included."""
    with pytest.raises(kind) as caught:
        outcome(url, SHAPES)
    said, problem = "".join(traceback.format_exception(caught.value)), caught.value
    while problem:
        said += repr(problem) + repr(vars(problem))
        problem = problem.__context__
    return said


def test_nothing_is_sent_but_select_queries():
    with MockStore(DATA) as mock:
        assert finds_the_fault(mock.url)
    assert {(*each.parameters, each.query.split()[0]) for each in mock.requests} == {("query", "SELECT")}


@pytest.mark.parametrize("status", [429, 500, 502, 503, 504])
def test_a_busy_store_is_asked_again_after_longer_and_longer_pauses(status, pauses):
    with MockStore(DATA, meddle=at_first(*[Reply(status)] * 3)) as mock:
        assert finds_the_fault(mock.url)
    assert pauses == [0.25, 0.5, 1]


def test_retry_after_is_honoured_as_seconds_or_as_a_date(pauses):
    asked = ("7", formatdate(time.time() + 60, usegmt=True), "soon")
    with MockStore(
        DATA, meddle=at_first(*(Reply(429, headers={"Retry-After": each}) for each in asked))
    ) as mock:
        assert finds_the_fault(mock.url)
    assert pauses == [7, pytest.approx(50, abs=11), 1]


def test_a_pause_of_hours_is_an_error(pauses):
    with MockStore(DATA, meddle=at_first(Reply(503, headers={"Retry-After": "7200"}))) as mock:
        assert "a pause of 7200 seconds" in failure_of(mock.url)
    assert not pauses


@pytest.mark.parametrize(("status", "tries"), [(503, 7), (400, 1), (404, 1), (204, 1)])
def test_a_lasting_failure_is_an_error_with_the_stores_reason(status, tries):
    with MockStore(DATA, meddle=lambda *_: Reply(status, b"out of \x1b[2Jorder" * (status != 204))) as mock:
        said = failure_of(mock.url)
    assert f"{mock.url}: it answered with HTTP status {status}" in said
    assert ("out of [2Jorder" in said, len(mock.requests)) == (status != 204, tries)


def test_a_connection_that_breaks_is_made_again(pauses):
    with MockStore(DATA, meddle=at_first(None, Reply(200, b"{", {"Content-Length": 100}))) as mock:
        assert finds_the_fault(mock.url)
    assert len(pauses) == 2


def test_a_silent_store_is_an_error(monkeypatch):
    monkeypatch.setattr(client, "TIMEOUT", 0.05)
    with MockStore(DATA, meddle=lambda *_: time.sleep(0.3)) as mock:
        assert "no answer within 0.05 seconds" in failure_of(mock.url)


def test_get_is_used_when_asked_for_and_keeps_its_urls_short(monkeypatch):
    monkeypatch.setenv("PYSHACL_SPARQL_METHOD", "GET")
    with MockStore(PREFIXES + people(300, {1})) as mock:
        assert finds_the_fault(mock.url)
    assert {each.method for each in mock.requests} == {"GET"}
    assert max(len(each.query) for each in mock.requests) < 4000


def test_get_is_used_where_post_is_not_allowed():
    with MockStore(
        DATA, meddle=lambda request, reply: reply if request.method == "GET" else Reply(405)
    ) as mock:
        assert finds_the_fault(mock.url)


def guarded(request, reply):
    return reply if request.headers["Authorization"] == f"Basic {TOKEN}" else Reply(401)


def test_credentials_come_from_the_environment(credentials, monkeypatch):
    with MockStore(DATA, meddle=guarded) as mock:
        assert finds_the_fault(mock.url)
        monkeypatch.delenv("PYSHACL_SPARQL_PASSWORD")
        assert "status 401; check PYSHACL_SPARQL_USERNAME" in failure_of(mock.url)


def test_credentials_may_stand_in_the_url():
    with MockStore(DATA, meddle=guarded) as mock:
        assert finds_the_fault(mock.url.replace("//", f"//{USER}:s3cr%2Ft%20%C3%A9@"))


def test_credentials_that_a_store_echoes_are_not_printed(credentials):
    def echo(request, _):
        header, key = request.headers["Authorization"], request.parameters["key"]
        return Reply(400, f"{header} is {USER}:{PASSWORD} with {key}".encode())

    with MockStore(DATA, meddle=echo) as mock:
        url = mock.url + "?key=k3y"
        said = failure_of(url)
    assert "Basic *** is ***:*** with ['***']" in said
    assert not any(each in said for each in (TOKEN, "s3cr", USER, "k3y"))


@pytest.mark.parametrize(
    "form",
    ["http://ann:{}@127.0.0.1:{}/", "http://127.0.0.1:{}/x@127.0.0.1:{}/", "http://ann:{}@[127.0.0.1:{}/"],
)
def test_a_password_in_a_url_that_fails_is_not_printed(form):
    url = form.format(PASSWORD[:4], *free_ports(1))
    assert PASSWORD[:4] not in failure_of(url, libshacl.ShaclError)


def test_a_password_is_not_printed_where_sparql_mode_was_forgotten():
    with pytest.raises(libshacl.UnsupportedError) as caught:
        libshacl.validate("http://ann:s3cr@127.0.0.1/sparql", shacl_graph=SHAPES)
    assert "s3cr" not in str(caught.value) + repr(vars(caught.value))


def test_a_redirect_within_the_origin_keeps_the_credentials_and_the_graph(credentials):
    def move(request, reply):
        return guarded(request, reply) if request.path == "/new" else Reply(301, headers={"Location": "/new"})

    with MockStore(PREFIXES + f"{people(3)} ex:g {{ {people(3, {1})} }}", meddle=move) as mock:
        assert finds_the_fault(mock.url + "?default-graph-uri=http://example.org/g")


def test_credentials_never_follow_a_redirect_to_another_origin(credentials):
    with (
        MockStore(DATA) as other,
        MockStore("", meddle=lambda *_: Reply(307, headers={"Location": other.url})) as first,
    ):
        assert finds_the_fault(first.url)
    assert all(each.headers["Authorization"] for each in first.requests)
    assert not any(each.headers["Authorization"] for each in other.requests)


def test_a_redirect_to_a_file_or_in_a_circle_is_an_error(tmp_path):
    for place, reason in ((tmp_path.as_uri(), "not safe to follow"), ("/sparql", "too often")):
        with MockStore(DATA, meddle=lambda *_, to=place: Reply(302, headers={"Location": to})) as mock:
            assert reason in failure_of(mock.url)
