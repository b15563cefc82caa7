"""The public headers stand on their own, and the library exports exactly what they declare."""

import os
import re
import shlex
import subprocess
import unittest
from pathlib import Path

from support import ROOT, SHACLRUN, add_test

HEADERS = sorted((ROOT / "include/shacl").glob("*.h"))
LIBRARY = Path(SHACLRUN).parents[1] / "lib/libshacl.so"
COMPILERS = {
    "c": [*shlex.split(os.environ.get("CC", "cc")), "-xc", "-std=c99", "-Wstrict-prototypes"],
    "cxx": [*shlex.split(os.environ.get("CXX", "c++")), "-xc++", "-std=c++11"],
}


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


class Surface(unittest.TestCase):
    def test_exports_are_the_declared_functions(self):
        text = "".join(header.read_text(encoding="utf-8") for header in HEADERS)
        declared = set(re.findall(r"^SHACL_API [^(;]*?(\w+)\(", text, re.MULTILINE))
        symbols = output_of("nm", "--dynamic", "--defined-only", "--format=posix", LIBRARY)
        exported = {line.split()[0].split("@")[0] for line in symbols.splitlines()}
        self.assertIn("shacl_validate", declared)
        self.assertEqual({name for name in exported if not name.startswith("_")}, declared)

    def test_library_neither_prints_nor_exits_nor_connects(self):
        symbols = output_of("nm", "--dynamic", "--undefined-only", "--format=posix", LIBRARY)
        imported = {line.split()[0].split("@")[0] for line in symbols.splitlines()}
        self.assertIn("malloc", imported)
        banned = {"exit", "_exit", "stdout", "stderr", "printf", "puts", "perror", "socket", "getaddrinfo"}
        self.assertEqual(imported & banned, set())


def check_header(test, header, compiler):
    redland = shlex.split(output_of("pkg-config", "--cflags", "redland").replace("-I", "-isystem"))
    flags = ["-fsyntax-only", "-Wall", "-Wextra", "-Werror", "-pedantic", f"-I{ROOT / 'include'}", *redland]
    source = f"#include <shacl/{header.name}>\n" * 2
    run = subprocess.run([*compiler, *flags, "-"], input=source, capture_output=True, text=True, check=False)
    test.assertEqual((run.returncode, run.stderr), (0, ""))


for header in HEADERS:
    for language, compiler in COMPILERS.items():
        add_test(Surface, f"{header.name} compiles alone as {language}", check_header, header, compiler)
