#!/usr/bin/env python3
"""Writes the table of bundles.h as C. Usage: embed_bundles.py OUTPUT.c SHAPES.ttl...

From a line "#### builtin:NAME" on, the rest of a file is a bundle of its own, which the first part imports.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

BYTES_PER_LINE = 32
PROVIDED = re.compile(rb"^<(http://[^>]+)> a (?:owl:Ontology|<urn:libshacl:EntailmentRegime>)", re.MULTILINE)
INNER_BUNDLE = re.compile(rb"^#### builtin:([\w-]+)$", re.MULTILINE)


def bundles_in(path: Path) -> Iterator[tuple[str, bytes]]:
    content = path.read_bytes()
    inner = INNER_BUNDLE.search(content)
    if not inner:
        yield path.stem, content
        return
    outer, rest = content[: inner.start()], content[inner.start() :]
    yield path.stem, outer + b"[] <http://www.w3.org/2002/07/owl#imports> <builtin:%b> .\n" % inner[1]
    yield inner[1].decode(), b"\n" * outer.count(b"\n") + rest  # messages then give the lines of the file


def array(index: int, content: bytes) -> str:
    rows = (content[at : at + BYTES_PER_LINE] for at in range(0, len(content), BYTES_PER_LINE))
    body = "".join("".join(f"{byte}," for byte in row) + "\n" for row in rows)
    provided = "".join(f'"{iri.decode()}", ' for iri in PROVIDED.findall(content))
    return (
        f"static const unsigned char turtle_{index}[] = {{\n{body}0}};\n"
        f"static const char *const provides_{index}[] = {{{provided}NULL}};\n"
    )


def main(output: Path, inputs: list[Path]) -> None:
    bundles = [bundle for path in inputs for bundle in bundles_in(path)]
    arrays = "".join(array(index, content) for index, (_, content) in enumerate(bundles))
    rows = "".join(
        f'{{"{name}", turtle_{index}, sizeof turtle_{index} - 1, provides_{index}}},\n'
        for index, (name, _) in enumerate(bundles)
    )
    table = f"const builtin_graph builtin_graphs[] = {{\n{rows}{{0}}}};\n"
    output.write_text(f'#include "io/load/bundles.h"\n{arrays}{table}', encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]])
