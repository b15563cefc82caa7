"""libshacl as a Meson subproject. This builds the whole library once more."""

from pathlib import Path

from support import ROOT, CommandTest
from support.compiler import run

PROJECT = """
project('consumer', 'c')
shacl = dependency('shacl', fallback: 'libshacl')
executable('consumer', 'consumer.c', dependencies: shacl)
run_target('check', command: [find_program('shaclrun'), '--version'])
"""


class Subproject(CommandTest):
    def test_parent_project_links_the_library_and_finds_the_command(self):
        self.write("meson.build", PROJECT)
        self.write("consumer.c", Path(__file__).with_name("consumer.c").read_text(encoding="utf-8"))
        (self.folder / "subprojects").mkdir()
        (self.folder / "subprojects/libshacl").symlink_to(ROOT)
        run("meson", "setup", "out", "--buildtype=plain", "--wrap-mode=forcefallback", cwd=self.folder)
        self.assertRegex(run("ninja", "-C", "out", "consumer", "check", cwd=self.folder), r"shaclrun \d+\.")
        output = run(self.folder / "out/consumer", ROOT / "docs/examples/impossible-schedule.ttl")
        self.assertRegex(output, r"^http://example.org/project/\w+\n$")
