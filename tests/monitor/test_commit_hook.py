"""The manual's commit hook does what the manual shows."""

import re
import shlex

from support import ROOT, CommandTest
from support.compiler import IN_TREE, compile_c, run

EXAMPLE = ROOT / "docs/examples/commit-hook.c"


class CommitHook(CommandTest):
    def test_example_has_the_code_and_the_output_that_the_guide_shows(self):
        guide = (ROOT / "docs/guides/monitor.md").read_text(encoding="utf-8")
        code, output = re.search(r"```c skip\n(.*?)```.*?```text\n(.*?)```", guide, re.DOTALL).groups()
        self.assertIn(code, EXAMPLE.read_text(encoding="utf-8"))
        redland = shlex.split(run("pkg-config", "--cflags", "--libs", "redland"))
        compile_c(EXAMPLE, *IN_TREE, *redland, "-o", self.folder / "hook")
        self.assertEqual(run(self.folder / "hook"), output)
