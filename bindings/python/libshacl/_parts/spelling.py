"""Terms and triples as the text of N-Triples."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Optional

from ..terms import RDF

Triple = tuple[str, str, str]
Pattern = tuple[Optional[str], Optional[str], Optional[str]]

SH = "http://www.w3.org/ns/shacl#"
RDF_TYPE, RDF_REIFIES = f"<{RDF}type>", f"<{RDF}reifies>"
SH_SHAPE = f"<{SH}shape>"
SUBCLASS_OF = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>"


def canonical(term: str) -> str:
    """With its language tag in lower case, so that equal terms are equal strings."""
    if '"@' not in term:
        return term
    end = term.rindex('"') + 1
    return term[:end] + term[end:].lower() if term[end : end + 1] == "@" else term


def is_iri(term: str) -> bool:
    return term.startswith("<") and not term.startswith("<<")


def can_be_subject(term: str) -> bool:
    return not term.startswith(('"', "<<"))


def triples_of(text: str) -> list[Triple]:
    """Of N-Triples that libshacl wrote."""
    split = (line[:-2].split(" ", 2) for line in text.split("\n") if line)
    return [(subject, predicate, canonical(object)) for subject, predicate, object in split]


def lines_of(triples: Iterable[tuple[str, ...]]) -> str:
    return "".join(f"{' '.join(triple)} .\n" for triple in triples)


def parts_of(term: str) -> Triple | None:
    """None unless it is a triple term."""
    if not term.startswith("<<("):
        return None
    subject, predicate, object = term[3:-3].strip(" ").split(" ", 2)
    return subject, predicate, object
