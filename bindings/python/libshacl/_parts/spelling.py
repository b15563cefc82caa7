"""Terms and triples as the text of N-Triples."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Optional

from ..terms import RDF

Triple = tuple[str, str, str]
Pattern = tuple[Optional[str], Optional[str], Optional[str]]

SH = "http://www.w3.org/ns/shacl#"
RDF_TYPE, RDF_REIFIES = f"<{RDF}type>", f"<{RDF}reifies>"
SH_SHAPE = f"<{SH}shape>"
SUBCLASS_OF = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>"

_TAG = re.compile(r'(?<="@)[A-Za-z0-9-]+(?=(?: \)>>)*$)')


def canonical(term: str, tags: dict[str, str] | None = None) -> str:
    """With its language tag in lower case, so that equal terms are equal strings.

    `tags` gains the tag's first spelling, under its lower case.
    """
    tag = _TAG.search(term) if '"@' in term else None
    if not tag:
        return term
    if tags is not None:
        tags.setdefault(tag[0].lower(), tag[0])
    return term[: tag.start()] + term[tag.start() :].lower()


def respelled(term: str, tags: Mapping[str, str]) -> str:
    """Undoes `canonical`, for LANG(), which gives the first spelling that a graph has met."""
    return _TAG.sub(lambda tag: tags.get(tag[0], tag[0]), term) if '"@' in term else term


def is_iri(term: str) -> bool:
    return term.startswith("<") and not term.startswith("<<")


def can_be_subject(term: str) -> bool:
    return not term.startswith(('"', "<<"))


def triples_of(text: str, tags: dict[str, str] | None = None) -> list[Triple]:
    """Of N-Triples that libshacl wrote. `tags` is as for `canonical`."""
    split = (line[:-2].split(" ", 2) for line in text.split("\n") if line)
    return [(subject, predicate, canonical(object, tags)) for subject, predicate, object in split]


def lines_of(triples: Iterable[tuple[str, ...]]) -> str:
    return "".join(f"{' '.join(triple)} .\n" for triple in triples)


def parts_of(term: str) -> Triple | None:
    """None unless it is a triple term."""
    if not term.startswith("<<("):
        return None
    subject, predicate, object = term[3:-3].strip(" ").split(" ", 2)
    return subject, predicate, object
