"""RDF terms, and how they cross to and from C."""

from __future__ import annotations

import datetime
import math
import re
import sys
from ctypes import POINTER, byref, cast
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NoReturn, Union

from . import _native, errors
from ._native import ErrorHandle, GivenTerm, LentTerm, TermHandle, c_text, getters

if TYPE_CHECKING:
    import rdflib

XSD = "http://www.w3.org/2001/XMLSchema#"
XSD_STRING = XSD + "string"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDF_LANG_STRING = RDF + "langString"
RDF_DIR_LANG_STRING = RDF + "dirLangString"
XSD_SPELLING = {"inf": "INF", "-inf": "-INF", "nan": "NaN"}

_BOOLEAN = XSD + "boolean"
_REALS = (XSD + "double", XSD + "float")
_IRI_ESCAPES = {code: f"\\u{code:04X}" for code in [*range(0x21), *b'<>"{}|^`\\']}
_TEXT_ESCAPES = {code: f"\\u{code:04X}" for code in [*range(0x20), *range(0x7F, 0xA0)]}
_TEXT_ESCAPES.update(zip(b'\\"\n\r\t', (r"\\", r"\"", r"\n", r"\r", r"\t")))


class _Term:
    value: str

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True, repr=False)
class IRI(_Term):
    value: str

    def __repr__(self) -> str:
        return f"IRI({self.value!r})"

    def n3(self) -> str:
        """As N-Triples spells it."""
        return f"<{self.value.translate(_IRI_ESCAPES)}>"

    def to_rdflib(self) -> rdflib.URIRef:
        import rdflib

        return rdflib.URIRef(self.value)


@dataclass(frozen=True, repr=False)
class BlankNode(_Term):
    """`value` is its label. One that came from rdflib has the label of its rdflib.BNode."""

    value: str

    def __repr__(self) -> str:
        return f"BlankNode({self.value!r})"

    def n3(self) -> str:
        """As N-Triples spells it. rdflib allows any text as a label, so an odd one is put in hexadecimal."""
        is_plain = re.fullmatch(r"\w[\w-]*", self.value, re.ASCII)
        return "_:" + (self.value if is_plain else "x" + self.value.encode().hex())

    def to_rdflib(self) -> rdflib.BNode:
        import rdflib

        return rdflib.BNode(self.value)


@dataclass(frozen=True, init=False, repr=False)
class Literal(_Term):
    """`value` is the lexical form, as written. A Python number, bool or date brings its own datatype."""

    value: str
    datatype: str
    language: str | None
    direction: str | None = None
    """The base direction of RDF 1.2, "ltr" or "rtl". Only a literal with a language can have one."""

    def __init__(
        self,
        value: Plain,
        datatype: str | IRI | None = None,
        language: str | None = None,
        direction: str | None = None,
    ) -> None:
        if language and "--" in language and not direction:
            language, _, direction = language.partition("--")
        if direction is not None and (not language or direction not in ("ltr", "rtl")):
            raise ValueError(f'a direction is "ltr" or "rtl", and needs a language; got {direction!r}')
        lexical, natural = _lexical_form(value)
        implied = RDF_DIR_LANG_STRING if direction else RDF_LANG_STRING if language else natural
        chosen = str(datatype) if datatype else implied
        if language and chosen != implied:
            raise ValueError(f"a literal of the datatype <{chosen}> cannot have a language")
        # Language tags are the same in any case.
        language = language.lower() if language else None
        self.__dict__.update(value=lexical, datatype=chosen, language=language, direction=direction)

    @property
    def _tag(self) -> str | None:
        return f"{self.language}--{self.direction}" if self.direction else self.language

    def __repr__(self) -> str:
        if self.language:
            direction = f", direction={self.direction!r}" if self.direction else ""
            return f"Literal({self.value!r}, language={self.language!r}{direction})"
        return f"Literal({self.value!r}" + (")" if self.datatype == XSD_STRING else f", {self.datatype!r})")

    def n3(self) -> str:
        """As N-Triples spells it."""
        quoted = f'"{self.value.translate(_TEXT_ESCAPES)}"'
        if self.language:
            return f"{quoted}@{self._tag}"
        return quoted if self.datatype == XSD_STRING else f"{quoted}^^{IRI(self.datatype).n3()}"

    def to_rdflib(self) -> rdflib.Literal:
        import rdflib

        if self.direction:
            _refuse_rdflib(self)
        if self.language or self.datatype == XSD_STRING:
            return rdflib.Literal(self.value, lang=self.language)
        return rdflib.Literal(self.value, datatype=rdflib.URIRef(self.datatype), normalize=False)

    def to_python(self) -> Any:
        """A str, bool, int, Decimal, float, datetime, date or time; or itself, if none has its value."""
        if self.language or self.datatype == XSD_STRING:
            return self.value
        grammar, read = _READERS.get(self.datatype, (None, None))
        try:
            return (
                read(self.value) if read and grammar and re.fullmatch(grammar, self.value, re.ASCII) else self
            )
        except ValueError:
            return self


@dataclass(frozen=True, init=False)
class TripleTerm:
    """A triple that is the object of another, as in RDF 1.2. Its parts are given as for Graph.add."""

    subject: Term
    predicate: Term
    object: Term

    def __init__(self, subject: TermLike, predicate: TermLike, object: TermLike) -> None:
        self.__dict__.update(
            subject=as_term(subject, text_is_iri=True),
            predicate=as_term(predicate, text_is_iri=True),
            object=as_term(object),
        )

    def __str__(self) -> str:
        return self.n3()

    @property
    def value(self) -> str:
        """The same as n3()."""
        return self.n3()

    def n3(self) -> str:
        """As N-Triples spells it."""
        return f"<<( {self.subject.n3()} {self.predicate.n3()} {self.object.n3()} )>>"

    def to_rdflib(self) -> NoReturn:
        _refuse_rdflib(self)


def _refuse_rdflib(term: Term) -> NoReturn:
    raise errors.UnsupportedError(f"rdflib cannot hold this term of RDF 1.2: {term.n3()}")


Term = Union[IRI, BlankNode, Literal, TripleTerm]
Triple = tuple[Term, Term, Term]
Plain = Union[str, bool, int, float, Decimal, datetime.date, datetime.time]
TermLike = Union[Term, Plain]
"""A term of ours or of rdflib, whose terms are str; or a Python value."""


def _iso(text: str) -> str:
    """Before Python 3.11, fromisoformat wants a numeric zone and six digits of a second."""
    return re.sub(r"\.\d+", lambda digits: digits[0].ljust(7, "0"), text.replace("Z", "+00:00"))


_DECIMAL = r"[+-]?(\d+\.?\d*|\.\d+)"
_DATE = r"\d{4}-\d\d-\d\d"
_TIME = r"\d\d:\d\d:\d\d(\.\d{1,6})?(Z|[+-]\d\d:\d\d)?"
_INTEGERS = """integer long int short byte unsignedLong unsignedInt unsignedShort unsignedByte
    nonNegativeInteger positiveInteger nonPositiveInteger negativeInteger"""
_READERS: dict[str, tuple[str, Any]] = {
    XSD + name: (grammar, read)
    for names, grammar, read in [
        ("boolean", "true|false|1|0", lambda text: text in ("true", "1")),
        (_INTEGERS, r"[+-]?\d+", int),
        ("decimal", _DECIMAL, Decimal),
        ("double float", _DECIMAL + r"([eE][+-]?\d+)?|[+-]?INF|NaN", float),
        (
            "dateTime dateTimeStamp",
            f"{_DATE}T{_TIME}",
            lambda text: datetime.datetime.fromisoformat(_iso(text)),
        ),
        ("date", _DATE, datetime.date.fromisoformat),
        ("time", _TIME, lambda text: datetime.time.fromisoformat(_iso(text))),
    ]
    for name in names.split()
}


def _lexical_form(value: object) -> tuple[str, str]:
    if isinstance(value, str):
        return str(value), XSD_STRING
    if isinstance(value, bool):
        return str(value).lower(), XSD + "boolean"
    if isinstance(value, int):
        return str(int(value)), XSD + "integer"
    if isinstance(value, Decimal) and value.is_finite():
        return format(value, "f"), XSD + "decimal"
    if isinstance(value, (float, Decimal)):
        return "NaN" if math.isnan(value) else repr(float(value)).replace("inf", "INF"), XSD + "double"
    for kind, name in ((datetime.datetime, "dateTime"), (datetime.date, "date"), (datetime.time, "time")):
        if isinstance(value, kind):
            return value.isoformat(), XSD + name
    raise TypeError(f"a {type(value).__name__} is not an RDF term")


def as_read(literal: Any) -> str:
    """rdflib spells INF and NaN as Python does. It turns an ill-formed boolean such as "yes" into "false",
    and only a flag remembers that."""
    text, datatype = str(literal), str(literal.datatype)
    if datatype in _REALS:
        return XSD_SPELLING.get(text, text)
    return "ill-formed" if datatype == _BOOLEAN and getattr(literal, "ill_typed", None) else text


def as_term(value: object, *, text_is_iri: bool = False) -> Term:
    if isinstance(value, (IRI, BlankNode, Literal, TripleTerm)):
        return value
    rdflib = sys.modules.get("rdflib")
    if rdflib and isinstance(value, rdflib.term.Node):
        if isinstance(value, rdflib.URIRef):
            return IRI(str(value))
        if isinstance(value, rdflib.BNode):
            return BlankNode(str(value))
        if isinstance(value, rdflib.Literal):
            return Literal(as_read(value), value.datatype, value.language)
        raise TypeError(f"{value!r} is not an RDF term")
    if isinstance(value, str) and text_is_iri:
        return IRI(value)
    return Literal(*_lexical_form(value))


def _triple_term_to_native(term: TripleTerm) -> GivenTerm:
    made, error = TermHandle(), ErrorHandle()
    parts = map(to_native, (term.subject, term.predicate, term.object))
    errors.check(getters.shacl_term_new_triple(*parts, byref(made), byref(error)), error)
    lent = cast(made, POINTER(LentTerm))[0]
    return GivenTerm(_native.TRIPLE, lent.text[: lent.length], lent.length)


def _triple_term_from_native(lent: LentTerm) -> TripleTerm:
    parts, error = TermHandle(), ErrorHandle()
    errors.check(getters.shacl_term_split_triple(lent, byref(parts), byref(error)), error)
    return TripleTerm(*map(required, cast(parts, POINTER(LentTerm))[:3]))


def to_native(term: Term) -> GivenTerm:
    if isinstance(term, Literal):
        text = term.value.encode()
        return GivenTerm(_native.LITERAL, text, len(text), c_text(term.datatype), c_text(term._tag))
    if isinstance(term, TripleTerm):
        return _triple_term_to_native(term)
    if isinstance(term, BlankNode):
        return GivenTerm(_native.BLANK, c_text(term.value))
    return GivenTerm(_native.IRI, c_text(term.value))


def given(value: object, text_is_iri: bool) -> GivenTerm:
    """as_term and then to_native, with a short cut for the commonest."""
    text = value.value if type(value) is IRI else value if text_is_iri else None
    if type(text) is str and text.isascii() and "\0" not in text:
        return GivenTerm(_native.IRI, text.encode())
    return to_native(as_term(value, text_is_iri=text_is_iri))


def from_native(lent: LentTerm) -> Term | None:
    kind = lent.kind
    if kind == _native.NO_TERM:
        return None
    if kind == _native.TRIPLE:
        return _triple_term_from_native(lent)
    text = lent.text[: lent.length].decode("utf-8", "replace")
    if kind == _native.IRI:
        return IRI(text)
    if kind == _native.BLANK:
        return BlankNode(text)
    language = lent.language
    return Literal(text, None, language.decode()) if language else Literal(text, lent.datatype.decode())


def required(lent: LentTerm) -> Term:
    term = from_native(lent)
    assert term is not None
    return term


def shortened(term: Term | None, prefixes: dict[str, str]) -> str:
    """For people: with a prefix, where one fits."""
    if isinstance(term, Literal) and not term.language and term.datatype != XSD_STRING:
        return f"{Literal(term.value).n3()}^^{shortened(IRI(term.datatype), prefixes)}"
    if isinstance(term, TripleTerm):
        parts = (shortened(part, prefixes) for part in (term.subject, term.predicate, term.object))
        return f"<<( {' '.join(parts)} )>>"
    if isinstance(term, IRI):
        for name, namespace in (*prefixes.items(), ("xsd", XSD), ("rdf", RDF)):
            if term.value.startswith(namespace) and re.fullmatch(r"[\w.-]*", term.value[len(namespace) :]):
                return f"{name}:{term.value[len(namespace) :]}"
    return term.n3() if term else ""
