"""Runs SHACL rules and validation on the graph behind a SPARQL endpoint, which is only read.

Credentials come from PYSHACL_SPARQL_USERNAME and PYSHACL_SPARQL_PASSWORD.
Exit status: 0 conforms, 1 does not, 2 error, 3 limit.
"""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Sequence
from typing import NoReturn

from ._endpoint import started
from ._endpoint.client import TIMEOUT
from ._parts import Work
from .context import Context
from .errors import LimitError, ShaclError
from .shapes import Shapes

_FORMATS = ("text", "json", "html", "sarif", "junit", "turtle", "ntriples", "rdfxml", "json-ld")
_LONGEST_TIMEOUT = 1e6


def _complain(text: object) -> None:
    """A URL that was given in the wrong place may have a password."""
    said = re.sub(r"://\S*@", "://", str(text))
    shown = (each if each.isprintable() or each == "\n" else ascii(each)[1:-1] for each in said)
    print("shacl-endpoint:", "".join(shown), file=sys.stderr)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        _complain(f"{message}; see --help")
        sys.exit(2)


def _read_arguments(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = _Parser(prog="shacl-endpoint", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("url", metavar="URL", help="the endpoint; add ?default-graph-uri=IRI to validate a named graph")
    add("-s", "--shapes", action="append", required=True, metavar="FILE", help="shapes and rules; repeatable")
    add("-f", "--format", choices=_FORMATS, help="of the report (default: by the extension of -o, or text)")
    add("-o", "--output", metavar="FILE", help="write the report here")
    add("--no-rules", action="store_true", help="validate without running the rules")
    add("-w", "--allow-warnings", action="store_true", help="let data with warnings and infos conform")
    add("--allow-infos", action="store_true", help="let data with infos conform")
    add("--require-complete", action="store_true", help="end with status 2 if anything goes unchecked")
    add("--request-timeout", type=float, metavar="SECONDS", help=f"for each request (default: {TIMEOUT:g})")
    options = parser.parse_args(arguments)
    if options.request_timeout is not None and not 0 < options.request_timeout <= _LONGEST_TIMEOUT:
        parser.error(f"--request-timeout must be above 0, and at most {_LONGEST_TIMEOUT:.0f}")
    return options


def _run(options: argparse.Namespace) -> int:
    context = Context(on_warning=lambda warning: _complain(f"warning: {warning}"))
    shapes = Shapes(*options.shapes, context=context)
    work = Work(
        shapes, allow_infos=options.allow_infos, allow_warnings=options.allow_warnings, context=context
    )
    with started(options.url, work, not options.no_rules, options.request_timeout) as run:
        report = run.report(work, require_complete=options.require_complete)
    report.write(options.output or sys.stdout.buffer, options.format)
    sys.stdout.flush()
    return 0 if report.conforms else 1


def main(arguments: Sequence[str] | None = None) -> int:
    options = _read_arguments(arguments)
    try:
        return _run(options)
    except (LimitError, MemoryError) as problem:
        _complain(str(problem) or "out of memory")
        return 3
    except (ShaclError, OSError) as problem:
        _complain(problem)
    except KeyboardInterrupt:
        return 130
    except Exception as problem:  # Python would end with 1, which means that the data does not conform
        _complain(f"{type(problem).__name__}: {problem}")
    return 2


if __name__ == "__main__":
    sys.exit(main())
