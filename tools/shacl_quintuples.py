#!/usr/bin/env python3
"""Converts between five-column facts (subject, predicate, object, begin, end) and the RDF that
builtin:temporal-entailment reads and infers.

Exit status: 0 done, 1 the facts contradict each other, 2 bad usage or input, 3 a limit was reached.
"""

from __future__ import annotations

import argparse
import datetime
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TextIO

TE = "urn:libshacl:temporal-entailment#"
XSD = "http://www.w3.org/2001/XMLSchema#"
PREFIXES = {
    "": "urn:libshacl:name:",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "te": TE,
    "xsd": XSD,
}
GIVEN = "urn:libshacl:given:"
SKOLEM = "urn:libshacl:blank:"
SPECIAL_TIMES = {"?": TE + "Unknown", "-inf": TE + "NegativeInfinity", "+inf": TE + "PositiveInfinity"}
ZONE = r"(?:Z|[+-]\d\d:\d\d)?"
DATES = {
    "gYear": re.compile(r"-?\d{4}" + ZONE, re.ASCII),
    "gYearMonth": re.compile(r"-?\d{4}-(?P<month>\d\d)" + ZONE, re.ASCII),
    "date": re.compile(r"-?\d{4}-(?P<month>\d\d)-(?P<day>\d\d)" + ZONE, re.ASCII),
    "dateTime": re.compile(
        r"-?\d{4}-(?P<month>\d\d)-(?P<day>\d\d)T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?|24:00:00)"
        + ZONE,
        re.ASCII,
    ),
}
NUMBER = re.compile(r"[+-]?\d+(\.\d+)?", re.ASCII)
IRI = re.compile(r'<(?:[^\x00-\x20<>"{}|^`\\]|\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8})*>')
STRING = r'"(?:[^"\\]|\\[tbnrf"\'\\]|\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8})*"'
LITERAL = re.compile(rf"({STRING})(?:(@[A-Za-z]+(?:-[A-Za-z0-9]+)*)|\^\^(\S+))?")
COLUMN = re.compile(r'"(?:[^"\\]|\\.)*"\S*|#.*|\S+')
BLANK = re.compile(r"_:\w(?:[\w.-]*[\w-])?")
PREFIX = re.compile(r"(?:[^\W\d_][\w-]*)?:")
PLAIN_NAME = re.compile(r"[^\W\d][\w+-]*(?:\.[\w+-]+)*")
CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")

FACTS = f"""PREFIX te: <{TE}>
SELECT DISTINCT ?s ?p ?o ?b ?e ?timed WHERE {{
  {{ ?fact te:subject ?s ; te:predicate ?p ; te:object ?o %s
    OPTIONAL {{ ?fact te:begin ?b }} OPTIONAL {{ ?fact te:end ?e }} BIND (true AS ?timed) }}
  UNION {{ ?s ?p ?o FILTER (!STRSTARTS(STR(?p), "{TE}")) FILTER NOT EXISTS {{ ?s te:predicate [] }} }}
}}"""

Term = dict[str, str]  # as in SPARQL's JSON results


class InputError(Exception):
    """The input cannot be converted. The message says why."""


class RunError(Exception):
    """shaclrun failed, and has said why. The argument is its exit status."""


@dataclass
class Notation:
    """How terms and times are spelled."""

    numbers: bool
    names_blanks: bool  # an IRI stands in for each blank node, so that it is the same node in another file
    prefixes: dict[str, str] = field(default_factory=lambda: dict(PREFIXES))

    def read_iri(self, text: str) -> str:
        iri = text
        if not text.startswith("<"):
            prefix, _, local = text.partition(":") if ":" in text else ("", "", text)
            if prefix not in self.prefixes:
                raise InputError(f"the prefix of {text!r} is not declared")
            iri = f"<{self.prefixes[prefix]}{local}>"
        if not IRI.fullmatch(iri) or text.startswith("?"):
            raise InputError(f"{text!r} is not a name or an IRI")
        return iri

    def read_term(self, text: str) -> str:
        if literal := LITERAL.fullmatch(text):
            string, language, datatype = literal.groups()
            return string + (f"^^{self.read_iri(datatype)}" if datatype else language or "")
        if text.startswith('"'):
            raise InputError(f"the literal {text!r} is not closed, or has a bad escape or suffix")
        if text.startswith("_:") and not BLANK.fullmatch(text):
            raise InputError(f"{text!r} is not a blank node label")
        if text.startswith("_:") and self.names_blanks:
            return f"<{SKOLEM}{text[2:]}>"
        if text.startswith("_:") or text in ("true", "false") or NUMBER.fullmatch(text):
            return text
        return self.read_iri(text)

    def read_time(self, text: str) -> str:
        if text.startswith('"'):
            return self.read_term(text)
        if self.numbers and NUMBER.fullmatch(text):
            return text
        if "?" in text and re.fullmatch(r"[\d?:TZ.+-]+", text):
            # What precedes the first wildcard is known, down to the day.
            known = re.match(r"-?\d{4}(-\d\d){0,2}(?=[-T])", text)
            text = known[0] if known else "?"
        if text in SPECIAL_TIMES:
            return f"<{SPECIAL_TIMES[text]}>"
        for datatype, form in DATES.items():
            if (found := form.fullmatch(text)) and is_in_calendar(text, found.groupdict()):
                return f'"{text}"^^<{XSD}{datatype}>'
        hint = "; a year has four digits, and numbers need --numbers" if NUMBER.fullmatch(text) else ""
        raise InputError(f"{text!r} is not a time{hint}")

    def read_line(self, line: str) -> str:
        """One line of Turtle, so that a report's line numbers are those of the input."""
        columns = [column for column in COLUMN.findall(line) if not column.startswith("#")]
        if columns and columns[-1].endswith("."):
            columns[-1:] = filter(None, [columns[-1][:-1]])
        if not columns:
            return ""
        if columns[0] == "@prefix":
            if len(columns) != 3 or not PREFIX.fullmatch(columns[1]) or not IRI.fullmatch(columns[2]):
                raise InputError("a prefix is declared as: @prefix name: <IRI> .")
            self.prefixes[columns[1][:-1]] = columns[2][1:-1]
            return f"@prefix {columns[1]} {columns[2]} ."
        if len(columns) not in (3, 5):
            raise InputError(f"a line has three columns or five, but this one has {len(columns)}")
        columns[1] = "rdf:type" if columns[1] == "a" else columns[1]
        subject, predicate, value = map(self.read_term, columns[:3])
        if not subject.startswith(("<", "_:")) or not predicate.startswith(("<", "_:")):
            raise InputError("a literal can stand only in the third column")
        if len(columns) == 3:
            return f"{subject} {predicate} {value} ."
        begin, end = map(self.read_time, columns[3:])
        parts = {"subject": subject, "predicate": predicate, "object": value, "begin": begin, "end": end}
        body = " ; ".join(f"<{TE}{name}> {term}" for name, term in parts.items())
        # Inferred triples can refer to a fact by its IRI. A blank node's label is no content for one.
        is_local = any(term.startswith("_:") for term in parts.values())
        node = "[]" if is_local else f"<{GIVEN}{hashlib.sha256(body.encode()).hexdigest()[:32]}>"
        return f"{node} {body} ."

    def write_iri(self, iri: str) -> str:
        if self.names_blanks and iri.startswith(SKOLEM):
            return "_:" + iri.removeprefix(SKOLEM)
        for prefix, namespace in self.prefixes.items():
            local = iri[len(namespace) :]
            if iri.startswith(namespace) and PLAIN_NAME.fullmatch(local):
                return local if not prefix and local not in ("a", "true", "false") else f"{prefix}:{local}"
        return f"<{escape_controls(iri)}>"

    def write_term(self, term: Term) -> str:
        if term["type"] == "uri":
            return self.write_iri(term["value"])
        if term["type"] == "bnode":
            return "_:" + term["value"]
        string = escape_controls(json.dumps(term["value"], ensure_ascii=False))
        if "xml:lang" in term:
            return f"{string}@{term['xml:lang']}"
        datatype = term.get("datatype", XSD + "string")
        return string if datatype == XSD + "string" else f"{string}^^{self.write_iri(datatype)}"

    def write_time(self, term: Term | None) -> str:
        """The short form, wherever that reads back as the same term."""
        if term is None:
            return "?"
        text, datatype = term["value"], term.get("datatype", "").removeprefix(XSD)
        for short, iri in SPECIAL_TIMES.items():
            if term["type"] == "uri" and text == iri:
                return short
        if self.numbers and NUMBER.fullmatch(text):
            is_short = datatype == ("decimal" if "." in text else "integer")
        else:
            is_short = datatype in DATES and DATES[datatype].fullmatch(text) is not None
        return text if is_short else self.write_term(term)


def escape_controls(text: str) -> str:
    return CONTROL.sub(lambda found: f"\\u{ord(found[0]):04X}", text)


def is_in_calendar(text: str, fields: dict[str, str]) -> bool:
    year = int(text[: 5 if text.startswith("-") else 4])
    try:
        # The calendar repeats every 400 years, and Python's has no year 0.
        datetime.date(2000 + year % 400, int(fields.get("month", 1)), int(fields.get("day", 1)))
    except ValueError:
        return False
    return True


def to_turtle(name: str, notation: Notation) -> Iterator[str]:
    with open(
        sys.stdin.fileno() if name == "-" else name, encoding="utf-8-sig", errors="surrogateescape"
    ) as lines:
        for number, line in enumerate(lines, 1):
            try:
                if re.search("[\udc80-\udcff\0]", line):
                    raise InputError("this is not UTF-8 text")
                yield notation.read_line(line) + "\n"
            except InputError as error:
                raise InputError(f"{name}:{number}: {error}") from None


def shaclrun(arguments: Iterable[str | Path], output: TextIO | int, folder: Path | None = None) -> int:
    """Runs the shaclrun that is installed beside this program, or else the one on PATH."""
    beside = shutil.which("shaclrun", path=os.path.dirname(os.path.abspath(sys.argv[0])))
    program = os.environ.get("SHACLRUN") or beside or shutil.which("shaclrun")
    if not program:
        raise InputError("shaclrun was not found; put it on PATH, or name it in SHACLRUN")
    command = [os.path.abspath(program) if os.sep in program else program, *arguments]
    status = subprocess.run(command, stdout=output, cwd=folder, check=False).returncode
    if status not in (0, 1):
        raise RunError(status if status == 3 else 2)
    return status


def write_columns(files: list[str], notation: Notation, scratch: Path, *, with_covered: bool) -> None:
    query, answer = scratch / "facts.rq", scratch / "facts.json"
    query.write_text(
        FACTS % ("" if with_covered else "FILTER NOT EXISTS { ?fact te:coveredBy [] }"), encoding="utf-8"
    )
    shaclrun(["--no-rules", "--query", query, "-f", "json", "-o", answer, "--", *files], subprocess.DEVNULL)
    lines = set()
    for row in json.loads(answer.read_text(encoding="utf-8"))["results"]["bindings"]:
        columns = [notation.write_term(row[name]) for name in "spo"]
        if "timed" in row:
            columns += [notation.write_time(row.get(name)) for name in "be"]
        lines.add(("timed" in row, " ".join(columns)))
    for prefix, namespace in notation.prefixes.items():
        if PREFIXES.get(prefix) != namespace:
            print(f"@prefix {prefix}: <{namespace}> .")
    sys.stdout.writelines(line + "\n" for _, line in sorted(lines))


def entail(arguments: argparse.Namespace, notation: Notation, scratch: Path) -> int:
    given, closure = (
        scratch / "given" / ("stdin" if arguments.file == "-" else Path(arguments.file).name),
        scratch / "closure.nt",
    )
    given.parent.mkdir()
    with given.open("w", encoding="utf-8") as out:
        out.writelines(to_turtle(arguments.file, notation))
    options = ["-s", "builtin:temporal-entailment", "--inferred", str(closure), "-o", str(scratch / "report")]
    status = shaclrun([*options, "-df", "turtle", "--", given.name], subprocess.DEVNULL, given.parent)
    given = given.rename(scratch / "given.ttl")
    write_columns([str(given), str(closure)], notation, scratch, with_covered=arguments.all)
    if status != 0:
        sys.stderr.write((scratch / "report").read_text(encoding="utf-8"))
    return status


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="shacl-quintuples", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, purpose in (
        ("to-rdf", "write five-column facts as Turtle"),
        ("from-rdf", "write the facts in RDF files as five columns"),
        ("entail", "write five-column facts with all that they entail; contradictions go to standard error"),
    ):
        command = commands.add_parser(name, help=purpose, description=purpose)
        command.add_argument("file", nargs="+" if name == "from-rdf" else None, help="- is standard input")
        command.add_argument(
            "--numbers", action="store_true", help="a bare number is a number, and not a year"
        )
        if name != "to-rdf":
            command.add_argument("--all", action="store_true", help="also write the parts of merged periods")
        if name == "from-rdf":
            command.add_argument(
                "--prefix", action="append", default=[], metavar="NAME=IRI", help="shorten IRIs"
            )
    return parser.parse_args()


def convert(arguments: argparse.Namespace) -> int:
    notation = Notation(arguments.numbers, names_blanks=arguments.command == "entail")
    if arguments.command == "to-rdf":
        # All or nothing: a reader at the end of a pipe would take half of the facts for the whole.
        sys.stdout.writelines(list(to_turtle(arguments.file, notation)))
        return 0
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.command == "entail":
            return entail(arguments, notation, Path(scratch))
        for declaration in arguments.prefix:
            name, _, iri = declaration.partition("=")
            if not iri or not PREFIX.fullmatch(name + ":") or not IRI.fullmatch(f"<{iri}>"):
                raise InputError(f"--prefix takes NAME=IRI, not {declaration!r}")
            notation.prefixes[name] = iri
        write_columns(arguments.file, notation, Path(scratch), with_covered=arguments.all)
    return 0


def main() -> int:
    arguments = read_arguments()
    try:
        with open(sys.stdout.fileno(), "w", encoding="utf-8", closefd=False) as sys.stdout:
            return convert(arguments)
    except (InputError, OSError) as error:
        print(f"shacl-quintuples: {error}", file=sys.stderr)
        return 2
    except RunError as error:
        return int(error.args[0])
    except KeyboardInterrupt:
        return 130
    finally:
        sys.stdout = sys.__stdout__


if __name__ == "__main__":
    sys.exit(main())
