"""Whatever a store does, there is the right report or an error."""

import json
import re
from itertools import count

import pytest
from mock_store import MockStore, Reply
from samples import EX
from scenarios import (
    ADDRESS_SHAPES,
    PEOPLE_SHAPES,
    PREFIXES,
    SCENARIOS,
    THOROUGH,
    addresses,
    compiled,
    ntriples,
    outcome,
    people,
)

from libshacl import EndpointError, Graph, Literal
from libshacl._endpoint import answers, batches, mirror, reader


def check(shapes, data, describes=True, **behaviour):
    with MockStore(ntriples(data), **behaviour) as mock:
        assert outcome(mock.url, compiled(shapes), describes) == outcome(
            ntriples(data), compiled(shapes), describes
        )
        return mock


def requests_of(shapes, data):
    return len(check(shapes, data).requests)


@pytest.mark.parametrize("name", SCENARIOS)
@pytest.mark.parametrize(
    "behaviour",
    [{"labels": "numbered"}, {"most_rows": 4}, *[{"labels": "fresh"}, {"most_rows": 2}] * THOROUGH],
    ids=str,
)
def test_changing_labels_or_cut_answers_give_the_right_report(name, behaviour, monkeypatch):
    monkeypatch.setattr(batches, "BATCH", 16 if "most_rows" in behaviour else 2)
    check(*SCENARIOS[name][:2], **behaviour)


def test_pages_in_no_fixed_order_give_the_right_report():
    mock = check(PEOPLE_SHAPES, people(12, {5}), most_rows=5, shuffles=True)
    assert any("ORDER BY" in each.query for each in mock.requests)


def test_a_store_without_a_limit_is_asked_for_pages_too(monkeypatch):
    monkeypatch.setattr(reader, "PAGE", 7)
    sizes = []

    def measure(_, reply):
        sizes.append(len(json.loads(reply.body)["results"]["bindings"]))
        return reply

    check(PEOPLE_SHAPES, people(12, {11}), meddle=measure)
    assert max(sizes) == 7


@pytest.mark.parametrize("labels", ["numbered", "fresh"])
@pytest.mark.parametrize("most_rows", [1, 2, 4, 5, 12])
def test_cut_answers_with_changing_labels_are_an_error(labels, most_rows):
    with (
        MockStore(PREFIXES + addresses(3, {2}), most_rows, labels) as mock,
        pytest.raises(EndpointError, match="different labels.*raise its limit|the same label"),
    ):
        outcome(mock.url, compiled(ADDRESS_SHAPES))


def test_one_label_for_different_nodes_of_one_answer_is_an_error():
    def merge(_, reply):
        return Reply(200, re.sub(rb'"b\d+"', b'"b0"', reply.body))

    shapes = compiled("ex:S sh:targetObjectsOf ex:p ; sh:property [ sh:path ex:q ; sh:minCount 1 ] .")
    mock = MockStore(PREFIXES + "ex:a ex:p [ ex:q 1 ] . ex:b ex:p [] .", labels="numbered", meddle=merge)
    with mock, pytest.raises(EndpointError, match="the same label"):
        outcome(mock.url, shapes)


def test_a_store_that_ignores_offsets_is_an_error():
    class Stuck(MockStore):
        def reply(self, request):
            request.parameters["query"] = [re.sub(r"OFFSET \d+", "", request.query)]
            return super().reply(request)

    with (
        Stuck(PREFIXES + people(9, {8}), most_rows=4) as mock,
        pytest.raises(EndpointError, match="counts 9 rows for a query, but its pages hold"),
    ):
        outcome(mock.url, compiled(PEOPLE_SHAPES))


def _without_last_row(body):
    answer = json.loads(body)
    del answer["results"]["bindings"][-1:]
    return json.dumps(answer).encode()


def _emptied(body):
    """As a query that ran out of time at once."""
    is_count = b'"vars": ["n"]' in body
    return re.sub(rb'"value": "\d+"', b'"value": "0"', body) if is_count else b'{"results": {"bindings": []}}'


DAMAGE = {
    "a row is missing": _without_last_row,
    "nothing was found": _emptied,
    "it ends early": lambda body: body[:-2],
    "a trace follows": lambda body: body + b"\nException in thread",
    "it is a web page": lambda _: b"<html>Please log in</html>",
    "it is other JSON": lambda _: b'{"head": {}, "boolean": true}',
    "it is empty": lambda _: b"",
    "terms have no type": lambda body: body.replace(b'"type"', b'"kind"'),
    "values are not text": lambda body: re.sub(rb'"value": "[^"]*"', b'"value": null', body),
    "it is not Unicode": lambda body: body.replace(b'"value": "', b'"value": "\\ud800'),
}


@pytest.mark.filterwarnings("ignore:no focus node")
@pytest.mark.parametrize("damage", DAMAGE)
def test_any_one_damaged_answer_gives_the_right_report_or_an_error(damage):
    data, shapes = addresses(2, {1}), compiled(ADDRESS_SHAPES)
    expected, errors = outcome(PREFIXES + data, shapes), 0
    with MockStore(PREFIXES + data) as mock:
        outcome(mock.url, shapes)
        for nth in range(len(mock.requests)):
            numbers = count(-nth)
            mock.meddle = lambda _, reply, n=numbers: (
                reply if next(n) else Reply(200, DAMAGE[damage](reply.body))
            )
            try:
                assert outcome(mock.url, shapes) == expected
            except EndpointError:
                errors += 1
    assert errors


# Each graph has a result, but some mixture of the two has none.
CHANGES = {
    "named nodes": (
        "ex:S sh:targetNode ex:a ; sh:property [ sh:path ( ex:p ex:q ) ; sh:maxInclusive 0 ] .",
        "ex:a ex:p ex:b . ex:b ex:q 1 . ex:c ex:q 0 .",
        "ex:a ex:p ex:c . ex:b ex:q 0 . ex:c ex:q 2 .",
    ),
    "blank nodes that swap values": (
        "ex:S sh:targetNode ex:a ; sh:property [ sh:path ( ex:p ex:q ex:r ) ; sh:maxInclusive 0 ] .",
        "ex:a ex:p [ ex:q ex:b ] . ex:z ex:p [ ex:q ex:c ] . ex:b ex:r 1 . ex:c ex:r 0 .",
        "ex:a ex:p [ ex:q ex:c ] . ex:z ex:p [ ex:q ex:b ] . ex:b ex:r 0 . ex:c ex:r 2 .",
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_at_any_moment_gives_the_report_of_one_state_or_an_error(change):
    shapes, before, after = CHANGES[change]
    shapes, errors = compiled(shapes), 0
    allowed = [outcome(PREFIXES + each, shapes) for each in (before, after)]
    with MockStore(PREFIXES + before, labels="numbered") as mock:
        outcome(mock.url, shapes)
        old, new = mock.store, MockStore(PREFIXES + after).store
        for nth in range(len(mock.requests)):

            def change_store(_, reply, numbers=count(-nth)):  # noqa: B008
                mock.store = new if next(numbers) >= 0 else old
                return reply

            mock.store, mock.meddle = old, change_store
            try:
                assert outcome(mock.url, shapes) in allowed
            except EndpointError as problem:
                assert "changed during the run" in str(problem)
                errors += 1
    assert errors


def test_a_change_to_what_no_shape_reads_does_no_harm():
    with MockStore(PREFIXES + people(3, {1})) as mock:

        def add(_, reply):
            mock.store.update(f"INSERT DATA {{ <{EX}p1> <{EX}visits> {len(mock.requests)} }}")
            return reply

        mock.meddle = add
        assert outcome(mock.url, compiled(PEOPLE_SHAPES))[1].total() == 1


@pytest.mark.parametrize("partial", [Reply(206), Reply(headers={"X-SQL-State": "S1TAT"})])
def test_an_answer_that_is_marked_as_partial_is_never_used(partial):
    with (
        MockStore(
            PREFIXES + people(3), meddle=lambda _, reply: Reply(partial.status, reply.body, partial.headers)
        ) as mock,
        pytest.raises(EndpointError, match="only part of an answer"),
    ):
        outcome(mock.url, compiled(PEOPLE_SHAPES))


@pytest.mark.parametrize("odd", ["a}#", "a\u2028", r"a\u003E", 'a"', "a%zz", "a#b#c", "a[b]", "a\ue000"])
def test_an_odd_iri_is_followed_but_never_written_in_a_query(odd):
    shapes = compiled("ex:S sh:targetNode ex:a ; sh:property [ sh:path ( ex:p ex:q ) ; sh:maxCount 0 ] .")

    def rename(_, reply):
        return Reply(reply.status, reply.body.replace(b"/odd", json.dumps("/" + odd)[1:-1].encode()))

    with MockStore(PREFIXES + "ex:a ex:p ex:odd . ex:odd ex:q 1 .", meddle=rename) as mock:
        assert not outcome(mock.url, shapes)[0]
    assert {each for request in mock.requests for each in re.findall(f"<{EX}(.*?)>", request.query)} == set(
        "apq"
    )


@pytest.mark.parametrize("odd", [EX + "a> } DROP ALL #", "relative"])
def test_an_iri_that_no_file_could_hold_is_an_error_that_names_it(odd):
    def rename(_, reply):
        return Reply(reply.status, reply.body.replace(f"{EX}p1".encode(), odd.encode()))

    with (
        MockStore(PREFIXES + people(2), meddle=rename) as mock,
        pytest.raises(EndpointError, match=f"a term that is not RDF, in .*<{odd[:8]}"),
    ):
        outcome(mock.url, compiled(PEOPLE_SHAPES))
    assert not any("DROP" in each.query or "relative" in each.query for each in mock.requests)


@pytest.mark.filterwarnings("ignore::libshacl.ShaclWarning")
def test_every_character_is_spelled_as_the_library_spells_it():
    text = "".join(map(chr, [*range(1, 0xD800), *range(0xE000, 0x10100)]))
    graph = Graph()
    graph.add((EX + text, EX, Literal(text + "\0")))
    terms = [("uri", EX + text), ("uri", EX), ("literal", text + "\0")]
    spelled = [answers.spelled({"type": kind, "value": value}) for kind, value in terms]
    assert graph.serialize("ntriples").split(" ") == " ".join([*spelled, ".\n"]).split(" ")


def test_no_query_holds_a_literal():
    mock = check(*SCENARIOS["a join on literals"][:2])
    assert not any(re.search("[\"']", each.query) for each in mock.requests)


def test_requests_grow_with_the_batches_and_not_with_the_focus_nodes(monkeypatch):
    monkeypatch.setattr(batches, "BATCH", 100)
    few, one, two, four = (requests_of(PEOPLE_SHAPES, people(size, {1})) for size in (10, 100, 200, 400))
    assert few == one < two < four <= one + 3 * 8


def test_many_class_targets_take_no_more_requests_than_one():
    shapes = [f"ex:S{n} sh:targetClass ex:C{n} ; sh:class ex:Other ." for n in range(30)]
    data = "".join(f"ex:x{n} a ex:C{n} ." for n in range(30))
    assert requests_of("".join(shapes), data) == requests_of(shapes[0], data)


def test_focus_nodes_that_are_predicates_share_their_requests_and_spare_the_rest():
    shapes = SCENARIOS["focus nodes that are predicates"][0]
    links = [f"ex:p{n} a ex:Link . ex:a ex:p{n} ex:b ." for n in range(20)]
    one, many = (check(shapes, "".join(some) + people(100)) for some in (links[:1], links))
    assert len(many.requests) <= len(one.requests)
    assert many.rows_sent < 100


def test_a_long_chain_does_not_take_a_request_for_each_link():
    shapes = SCENARIOS["a chain"][0]
    assert requests_of(shapes, "".join(f"ex:n{n} ex:next ex:n{n + 1} ." for n in range(1000))) < 60


def test_rules_that_follow_a_long_chain_do_not_take_a_request_for_each_link():
    shapes = SCENARIOS["rules that feed each other"][0]
    chains = ("".join(f"ex:n{n} ex:next ex:n{n + 1} ." for n in range(size)) for size in (21, 61))
    assert len({requests_of(shapes, "ex:n0 a ex:Even ." + chain) for chain in chains}) == 1


def test_what_no_shape_reads_is_not_fetched(monkeypatch):
    monkeypatch.setattr(mirror, "_FEW_BLANKS", 50)
    others = "".join(
        f"ex:x{n} a ex:Other ; ex:lives ex:y . ex:p0 ex:note {n}, [ ex:text {n} ] ." for n in range(200)
    )
    assert check(ADDRESS_SHAPES, addresses(3, {0}) + others, describes=False).rows_sent < 100


def test_an_answer_is_read_alike_wherever_its_blocks_end(monkeypatch):
    monkeypatch.setattr(answers, "_BLOCK", 1)

    def spread(_, reply):
        answer = {
            "results": {"distinct": 12345, **json.loads(reply.body)["results"]},
            "head": {"bindings": []},
        }
        return Reply(200, json.dumps(answer, indent=1, ensure_ascii=False).encode("utf-8-sig"))

    check(*SCENARIOS["a join on literals"][:2], meddle=spread)
