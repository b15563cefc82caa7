"""Runs SHACL rules and validation on the graph behind a SPARQL endpoint, which is only read.

Credentials come from PYSHACL_SPARQL_USERNAME and PYSHACL_SPARQL_PASSWORD.
Exit status: 0 conforms, 1 does not, 2 error, 3 limit.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from ._command import Command
from ._endpoint import Address, started
from ._endpoint.client import TIMEOUT
from ._parts import Work

_FORMATS = ("text", "json", "html", "sarif", "junit", "turtle", "ntriples", "rdfxml", "json-ld")
_LONGEST_TIMEOUT = 1e6


def _new_command() -> Command:
    command = Command("shacl-endpoint", __doc__)
    add = command.add_argument
    add("url", metavar="URL", help="the endpoint; add ?default-graph-uri=IRI to validate a named graph")
    add("-f", "--format", choices=_FORMATS, help="of the report (default: by the extension of -o, or text)")
    add("-o", "--output", metavar="FILE", help="write the report here")
    add("--request-timeout", type=float, metavar="SECONDS", help=f"for each request (default: {TIMEOUT:g})")
    return command


def _run(options: argparse.Namespace, command: Command) -> int:
    work = Work(command.shapes_of(options), options.allow_infos, options.allow_warnings)
    with started(Address(options.url), work, not options.no_rules, options.request_timeout) as run:
        report = run.report(work, require_complete=options.require_complete)
    report.write(options.output or sys.stdout.buffer, options.format)
    sys.stdout.flush()
    return 0 if report.conforms else 1


def main(arguments: Sequence[str] | None = None) -> int:
    command = _new_command()
    options = command.parse_args(arguments)
    if options.request_timeout is not None and not 0 < options.request_timeout <= _LONGEST_TIMEOUT:
        command.error(f"--request-timeout must be above 0, and at most {_LONGEST_TIMEOUT:.0f}")
    return command.status_of(lambda: _run(options, command))


if __name__ == "__main__":
    sys.exit(main())
