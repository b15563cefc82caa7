"""What a source build says when libraries are missing."""

import os
import shutil
import subprocess
import unittest
from pathlib import Path

from support import ROOT, CommandTest
from support.compiler import run


@unittest.skipUnless(shutil.which("apt-get"), "the packages are those of Debian")
class MissingLibraries(CommandTest):
    def configure_without(self, names, *options):
        visible = self.folder / "pkgconfig"
        visible.mkdir()
        for folder in run("pkg-config", "--variable=pc_path", "pkg-config").strip().split(":"):
            for file in Path(folder).glob("*.pc"):
                if file.stem not in names:
                    shutil.copy(file, visible)
        return subprocess.run(
            ["meson", "setup", self.folder / "out", ROOT, *options],
            env={**os.environ, "PKG_CONFIG_LIBDIR": str(visible), "PKG_CONFIG_PATH": "", "CMAKE": "false"},
            capture_output=True,
            encoding="utf-8",
            check=False,
        )

    def test_one_command_installs_all_that_is_missing(self):
        done = self.configure_without({"jansson", "libpcre2-8", "libpcre2-32", "redland", "cmocka"})
        self.assertNotEqual(done.returncode, 0)
        command = "sudo apt-get install pkg-config libjansson-dev libpcre2-dev librdf0-dev libcmocka-dev"
        self.assertIn(command, [line.strip() for line in done.stdout.splitlines()])

    def test_what_is_left_out_is_not_asked_for(self):
        done = self.configure_without({"redland", "cmocka"}, "-Dlibrdf=false", "-Dtests=false")
        self.assertEqual(done.returncode, 0, done.stdout)
