"""What the commands for Spark and for endpoints share: shaclrun's spellings and statuses, and safe output."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Callable
from typing import NoReturn

from .context import Context
from .errors import LimitError, ShaclError
from .shapes import Shapes

_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: object) -> str:
    return _UNPRINTABLE.sub(lambda odd: ascii(odd[0])[1:-1], str(text))


class Command(argparse.ArgumentParser):
    def __init__(self, name: str, description: str | None) -> None:
        super().__init__(prog=name, description=description, allow_abbrev=False)
        add = self.add_argument
        add("-s", "--shapes", action="append", required=True, metavar="FILE", help="with rules; repeatable")
        add("--no-rules", action="store_true", help="validate without running the rules")
        add("-w", "--allow-warnings", action="store_true", help="let data with warnings and infos conform")
        add("--allow-infos", action="store_true", help="let data with infos conform")
        add("--require-complete", action="store_true", help="end with status 2 if anything goes unchecked")

    def complain(self, text: object) -> None:
        """A URL may have a password."""
        said = re.sub(r"://\S*@", "://", str(text))
        print(f"{self.prog}: {printable(said)}", file=sys.stderr)

    def error(self, message: str) -> NoReturn:
        self.complain(f"{message}; see --help")
        sys.exit(2)

    def shapes_of(self, options: argparse.Namespace) -> Shapes:
        context = Context(on_warning=lambda warning: self.complain(f"warning: {warning}"))
        return Shapes(*options.shapes, context=context)

    def status_of(self, run: Callable[[], int], unexpected: str = "") -> int:
        """`unexpected` starts the message of a failure that is not libshacl's."""
        try:
            return run()
        except (LimitError, MemoryError) as problem:
            self.complain(str(problem) or "out of memory")
            return 3
        except (ShaclError, OSError, ImportError) as problem:
            self.complain(problem)
        except KeyboardInterrupt:
            return 130
        except Exception as problem:  # Python would end with 1, which means that the data does not conform
            without_trace = (line for line in str(problem).splitlines() if not line.startswith("\t"))
            self.complain(f"{unexpected}{type(problem).__name__}: " + "\n".join(without_trace))
        return 2
