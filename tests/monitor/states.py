"""What a report says, in parts that can be compared up to the labels of blank nodes.

Each part is a Counter of rows. A row is a line of N-Triples, or a tuple of terms and texts.
"""

import json
import re
from collections import Counter

from statements import LABEL, is_made, lines_of

from support.binding import libshacl
from support.rdf import parse_tokens, refine, spell_json_term

# Which of several blank nodes is "the 2nd" matters no more than their labels.
NAMING = re.compile(rf"{LABEL.pattern}|(?<=[Tt]he )\d+(st|nd|rd|th) ")
# The edits of a monitor are a document of their own, and a fresh run has one for everything.
ABOUT_DOCUMENTS = {("empty-document",), ("missing-shapes",)}


def spelled(term):
    text = spell_json_term(term) or "-"
    return parse_tokens(text) if text.startswith("<<(") else [text]


def identity(result):
    terms = (result[key] for key in ("focusNode", "value", "shape", "constraint"))
    return (result["severity"], result["component"], result["path"] or "-", *sum(map(spelled, terms), []))


def wording(result, parent=()):
    """A row for the result with its messages, and one for each annotation and nested cause."""
    messages = sorted(NAMING.sub("", message["value"]) for message in result["messages"])
    if result["component"].endswith("#UniqueValuesForConstraintComponent"):
        messages = []  # they name any one of the other nodes
    row = (*parent, *identity(result), *messages)
    yield row
    for annotation in result["annotations"]:
        yield (*row, annotation["property"], *spelled(annotation["value"]))
    for detail in result["details"]:
        yield from wording(detail, row)


def parts_of(change):
    """The results that were added and removed, and the inferred triples. The library writes them faster
    than Python could read them."""
    getters = libshacl._native.getters
    for getter in (getters.shacl_change_added, getters.shacl_change_removed):
        yield json.loads(libshacl.Report(getter(change._handle), change._context).serialize("json"))[
            "results"
        ]
    for getter in (getters.shacl_change_inferred_added, getters.shacl_change_inferred_removed):
        yield Counter(lines_of(change._graph(getter)))


def kinds_of(results):
    """These stay the same when the choice of a cycle changes the nodes that are reported."""
    return Counter(
        {(severity, component, shape, constraint) for severity, component, *_, shape, constraint in results}
    )


def state_of(report):
    written, graph = json.loads(report.serialize("json")), report.graph
    results = Counter(map(identity, written["results"]))
    return {
        "verdict": Counter([(str(written["conforms"]),)]),
        "kinds of results": kinds_of(results),
        "results": results,
        "inferred triples": Counter(lines_of(graph, inferred_only=True)),
        "messages and causes": Counter(row for result in written["results"] for row in wording(result)),
        "triples and helpers": Counter(lines_of(graph, helpers=True)),
        "unchecked": Counter({(each["kind"],) for each in written["unchecked"]} - ABOUT_DOCUMENTS),
    }


def anonymous(rows):
    """With each blank node that was made called by a hash of its surroundings."""
    plain, others = Counter(), []
    for row, count in rows.items():
        terms = row if isinstance(row, tuple) else tuple(parse_tokens(row)) if "_:" in row else ()
        if any(map(is_made, terms)):
            others += [terms] * count
        else:
            plain[row] = count
    colours = refine(others, {term: 0 for terms in others for term in terms if is_made(term)})
    plain.update(tuple(colours.get(term, term) for term in terms) for terms in others)
    return plain


def alike(left, right):
    return dict.__eq__(left, right) or (left.total() == right.total() and anonymous(left) == anonymous(right))


def differences(found, expected):
    """For people. Rows that differ only in labels are left out, unless there is no other difference."""

    def spell(rows, hide):
        lines = (row if isinstance(row, str) else " ".join(row) for row in rows.elements())
        return Counter(LABEL.sub(lambda m: "_:" if hide and is_made(m[0]) else m[0], line) for line in lines)

    hide = spell(found, True) != spell(expected, True)
    found, expected = spell(found, hide), spell(expected, hide)
    return "".join(
        f"\n  {word}: {line}"
        for word, lines in (("missing", expected - found), ("surplus", found - expected))
        for line in sorted(lines.elements())[:12]
    )
