"""The Redland example builds against the installed library, with only what pkg-config says."""

import os
import shlex

from support import ROOT, CommandTest
from support.compiler import BUILD, compile_c, run


class Installed(CommandTest):
    def test_example_builds_through_pkg_config_and_runs(self):
        run("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", self.folder)
        (description,) = self.folder.rglob("shacl.pc")
        (header,) = self.folder.rglob("include/shacl/redland.h")
        environment = {**os.environ, "PKG_CONFIG_PATH": str(description.parent)}
        moved = f"--define-variable=prefix={header.parents[2]}"
        flags = run("pkg-config", moved, "--cflags", "--libs", "shacl", env=environment)
        flags += run("pkg-config", "--cflags", "--libs", "redland")
        compile_c(ROOT / "docs/examples/redland.c", *shlex.split(flags), "-o", self.folder / "example")
        output = run(
            self.folder / "example", env={**os.environ, "LD_LIBRARY_PATH": str(description.parents[1])}
        )
        self.assertEqual(output, "triples before: 2\nresults: 1\ntriples after: 15\n")
        self.assertEqual(len(list(self.folder.rglob("share/libshacl/shapes/time.ttl"))), 1)
