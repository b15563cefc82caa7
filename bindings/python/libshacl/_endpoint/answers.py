"""Reads SPARQL's JSON results a row at a time, so that an answer of any size takes little memory.

Whatever is not a whole, well-formed answer raises one of MALFORMED.
"""

from __future__ import annotations

import codecs
import json
import re
from collections.abc import Iterator
from typing import IO, Any

from ..terms import RDF_DIR_LANG_STRING, RDF_LANG_STRING, XSD_STRING

MALFORMED = (ValueError, KeyError, TypeError, AttributeError, RecursionError)
Binding = dict[str, Any]
Row = dict[str, Binding]

_BLOCK = 1 << 18
_SPACE = re.compile(r"[ \t\r\n]*")
_LANGUAGE = re.compile(r"[a-zA-Z]+(-[a-zA-Z0-9]+)*(--ltr|--rtl)?")
# Terms are compared as text with those that the library writes, so the escapes are the same as there.
_UNPRINTABLE = r"\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069"
_ODD_IN_IRI = re.compile(rf'[{_UNPRINTABLE} <>"{{}}|^`\\]')
_ODD_IN_TEXT = re.compile(rf'[{_UNPRINTABLE}"\\]')
_SHORT_ESCAPES = {"\\": r"\\", '"': r"\"", "\n": r"\n", "\r": r"\r", "\t": r"\t"}
_decode = json.JSONDecoder(strict=False).raw_decode


class _Scanner:
    def __init__(self, body: IO[bytes]) -> None:
        self._body, self._decoder = body, codecs.getincrementaldecoder("utf-8-sig")()
        self._text, self._at = "", 0

    def _read_more(self) -> bool:
        rest = self._text[self._at :]
        block = self._body.read(max(_BLOCK, len(rest)))
        self._text, self._at = rest + self._decoder.decode(block, final=not block), 0
        return bool(block)

    def peek(self) -> str:
        """The next character that is not a space, or "" at the end."""
        while True:
            spaces = _SPACE.match(self._text, self._at)
            self._at = spaces.end() if spaces else self._at
            if self._at < len(self._text) or not self._read_more():
                return self._text[self._at : self._at + 1]

    def take(self, allowed: str) -> str:
        found = self.peek()
        if not found or found not in allowed:
            raise ValueError
        self._at += 1
        return found

    def value(self) -> Any:
        self.peek()
        while True:
            try:
                value, end = _decode(self._text, self._at)
            except ValueError:
                if not self._read_more():
                    raise
                continue
            if end < len(self._text):  # or else a number may go on
                self._at = end
                return value
            if not self._read_more():
                raise ValueError

    def items(self, brackets: str) -> Iterator[None]:
        """Stops before each item of an array or object, which the caller reads."""
        self.take(brackets[0])
        if self.peek() == brackets[1]:
            self.take(brackets[1])
            return
        yield
        while self.take("," + brackets[1]) == ",":
            yield

    def member(self, name: str) -> Iterator[None]:
        """Stops before the value of an object's member, which must be there, and skips the others."""
        is_found = False
        for _ in self.items("{}"):
            key = self.value()
            self.take(":")
            if key == name:
                is_found = True
                yield
            else:
                self.value()
        if not is_found:
            raise KeyError(name)


def rows(body: IO[bytes]) -> Iterator[Row]:
    scanner = _Scanner(body)
    for _ in scanner.member("results"):
        for _ in scanner.member("bindings"):
            for _ in scanner.items("[]"):
                yield scanner.value()
    if scanner.peek():  # such as the trace of an exception, after the brackets were closed
        raise ValueError


def _long_escape(odd: re.Match[str]) -> str:
    return f"\\u{ord(odd[0]):04X}"


def _escape(odd: re.Match[str]) -> str:
    return _SHORT_ESCAPES.get(odd[0]) or _long_escape(odd)


def _iri(text: str) -> str:
    return f"<{_ODD_IN_IRI.sub(_long_escape, text)}>"


def _literal(binding: Binding) -> str:
    quoted, language = f'"{_ODD_IN_TEXT.sub(_escape, binding["value"])}"', binding.get("xml:lang")
    if language:
        tag = language + ("--" + binding["its:dir"] if "its:dir" in binding else "")
        if not _LANGUAGE.fullmatch(tag):
            raise ValueError
        return f"{quoted}@{tag}"
    datatype = binding.get("datatype", XSD_STRING)
    if datatype in (RDF_LANG_STRING, RDF_DIR_LANG_STRING):
        raise ValueError
    return quoted if datatype == XSD_STRING else f"{quoted}^^{_iri(datatype)}"


def spelled(binding: Binding) -> str:
    """As N-Triples spells it. A label gets a prefix that no other blank node of the run has."""
    kind, value = binding["type"], binding["value"]
    if kind == "uri":
        return _iri(value)
    if kind in ("literal", "typed-literal"):
        return _literal(binding)
    if kind == "bnode":
        label = value.replace("nodeID://", "", 1)  # as Virtuoso starts each
        return "_:e" + re.sub("[^a-zA-Z0-9]", lambda odd: f"_{ord(odd[0]):x}_", label)
    if kind == "triple":
        return f"<<( {' '.join(spelled(value[part]) for part in ('subject', 'predicate', 'object'))} )>>"
    raise ValueError
