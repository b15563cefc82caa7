"""What meson install gives, used from a folder that is neither the checkout nor the configured prefix."""

import os
import re
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import ROOT
from support.compiler import BUILD, compile_c, run

SCHEDULE = ROOT / "docs/examples/impossible-schedule.ttl"
COMPLETE = """
source "$1"
COMP_LINE=$2 COMP_POINT=${#2}
_shaclrun
printf '%s\\n' "${COMPREPLY[@]}"
"""


class Prefix(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.folder = Path(scratch.name).resolve()
        run("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", cls.folder)
        cls.environment = {**os.environ, "LD_LIBRARY_PATH": ""}

    def installed(self, pattern):
        (path,) = self.folder.rglob(pattern)
        return path

    def shaclrun(self, *arguments):
        return run(self.installed("bin/shaclrun"), *arguments, env=self.environment)

    def option_names(self):
        heads = re.findall(r"^  (-[-\w]+(?:, -[-\w]+)*)", self.shaclrun("--help"), re.MULTILINE)
        self.assertGreater(len(heads), 40)
        return {name for head in heads for name in head.split(", ")}

    def test_program_builds_with_pkg_config_and_runs(self):
        settings = {
            "PKG_CONFIG_PATH": self.installed("shacl.pc").parent,
            "PKG_CONFIG_SYSROOT_DIR": self.folder,
        }
        flags = run("pkg-config", "--cflags", "--libs", "shacl", env={**os.environ, **settings})
        program = self.folder / "consumer"
        compile_c(Path(__file__).with_name("consumer.c"), "-o", program, *shlex.split(flags))
        output = run(
            program, SCHEDULE, env={**os.environ, "LD_LIBRARY_PATH": self.installed("libshacl.so.0").parent}
        )
        self.assertRegex(output, r"^http://example.org/project/\w+\n$")

    def test_command_finds_the_installed_library(self):
        self.assertIn(
            str(self.folder),
            run("ldd", self.installed("bin/shaclrun"), env=self.environment)
            .split("libshacl.so.0 =>")[1]
            .split()[0],
        )

    def test_every_header_and_bundle_is_installed(self):
        for header in (ROOT / "include/shacl").iterdir():
            self.installed(f"include/shacl/{header.name}")
        for bundle in re.findall(r"^  builtin:(\S+)$", self.shaclrun("--help"), re.MULTILINE):
            self.installed(f"libshacl/shapes/{bundle.removesuffix('-reader')}.ttl")  # time.ttl holds that one

    def test_installed_shapes_file_gives_the_verdict_of_its_bundle(self):
        command = [self.installed("bin/shaclrun"), "-s", self.installed("shapes/time.ttl"), SCHEDULE]
        self.assertEqual(subprocess.run(command, capture_output=True, check=False).returncode, 1)

    def test_man_page_renders_without_warnings_and_has_every_option(self):
        page = self.installed("man1/shaclrun.1")
        self.assertEqual(run("groff", "-man", "-ww", "-z", page), "")
        text = run("groff", "-man", "-Tascii", "-P-cbou", page)
        self.assertEqual(self.option_names() - set(re.findall(r"-[-\w]+", text)), set())

    def test_manual_has_every_option(self):
        text = self.installed("doc/libshacl/reference/command-line.md").read_text(encoding="utf-8")
        self.assertEqual(self.option_names() - set(re.findall(r"`(-[-\w]+)", text)), set())

    def test_bash_completes_options_choices_bundles_and_files(self):
        script = self.installed("completions/shaclrun.bash")
        for line, expected in (
            ("--max-p", {"--max-passes"}),
            ("-", self.option_names()),
            ("-f s", {"sarif"}),
            ("--engine=r", {"rasqal"}),
            ("-s builtin:rd", {"rdfs"}),
            ("-s rd", set()),  # left to bash, which offers the files
            ("--threads ", set()),
        ):
            offered = run("bash", "-c", COMPLETE, "bash", script, f"shaclrun {line}", cwd=ROOT / "shapes")
            self.assertEqual(set(offered.split()), expected, line)

    def test_zsh_completion_has_every_option(self):
        text = self.installed("site-functions/_shaclrun").read_text(encoding="utf-8")
        self.assertEqual(set(re.findall(r"^  '\*?(-[-\w]+)", text, re.MULTILINE)), self.option_names())
