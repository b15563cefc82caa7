"""Running shaclrun as a user would."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHACLRUN = os.path.abspath(os.environ.get("SHACLRUN", ROOT / "build/tools/shaclrun"))
SHARED = Path(os.environ.get("SHACL_SHARED") or ROOT.parent / "shared").resolve()
ENGINES = ("native", "rasqal")

# On one line, so that a test's own text keeps its line numbers.
PREFIXES = (
    "@prefix ex: <http://example.org/> . "
    "@prefix owl: <http://www.w3.org/2002/07/owl#> . "
    "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . "
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . "
    "@prefix sh: <http://www.w3.org/ns/shacl#> . "
    "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . "
)


def shaclrun(*arguments, timeout=120, **options):
    """Runs the command, with the options of subprocess.run. A crash or a sanitizer's finding raises."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    if "input" not in options:
        streams["stdin"] = subprocess.DEVNULL
    run = subprocess.run(
        [SHACLRUN, *map(str, arguments)],
        encoding="utf-8",
        timeout=timeout,
        check=False,
        **{**streams, **options},
    )
    if run.returncode not in (0, 1, 2, 3) or re.search(r"Sanitizer|runtime error:", run.stderr or ""):
        raise AssertionError(f"{run.args} ended with status {run.returncode}:\n{run.stderr}")
    return run


def needs_shared(part):
    """Skips a test, or a class of them, where this part of the shared folder is absent."""
    return unittest.skipUnless((SHARED / part).exists(), f"{SHARED / part} is absent (set SHACL_SHARED)")


def add_test(test_class, name, check, *arguments):
    """Gives a class a test that calls check(self, *arguments), so that each case is reported on its own."""
    method = "test_" + re.sub(r"\W", "_", name)
    assert not hasattr(test_class, method), f"two tests are called {method}"
    setattr(test_class, method, lambda self: check(self, *arguments))


class CommandTest(unittest.TestCase):
    """Each test has an empty folder of its own, in which the command runs."""

    maxDiff = 4000

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()

    def write(self, name, text):
        """Writes a file and returns its name. A .ttl file gets PREFIXES."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(PREFIXES + text if name.endswith(".ttl") else text, encoding="utf-8")
        return name

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def expect(self, status, *arguments, **options):
        """Runs the command, which must end with this status."""
        run = shaclrun(*arguments, cwd=self.folder, **options)
        self.assertEqual(run.returncode, status, f"{arguments}\n{run.stderr}{(run.stdout or '')[:2000]}")
        return run

    def report(self, *arguments, **options):
        """The JSON report, whose verdict must agree with the exit status."""
        run = shaclrun("-f", "json", *arguments, cwd=self.folder, **options)
        self.assertIn(run.returncode, (0, 1), run.stderr)
        report = json.loads(run.stdout)
        self.assertEqual(report["conforms"], run.returncode == 0)
        return report
