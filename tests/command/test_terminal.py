"""Colour and the progress line appear on a terminal, and nowhere else."""

import contextlib
import os
import pty
import re
import subprocess

from support import SHACLRUN
from support.people import PEOPLE, PeopleTest

LONG_RUN = ("counter.ttl", "--max-passes", "none", "--timeout", "1")
COLOUR = re.compile("\x1b\\[[0-9;]*m")


class Terminal(PeopleTest):
    def on_terminal(self, *arguments, **settings):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **settings}
        shown = b""
        with subprocess.Popen(
            [SHACLRUN, *arguments], cwd=self.folder, stdout=theirs, stderr=theirs, env=environment
        ):
            os.close(theirs)
            with contextlib.suppress(OSError):  # how Linux says that the other end has closed
                while more := os.read(ours, 65536):
                    shown += more
        return shown.decode().replace("\r\n", "\n")

    def test_colour_is_all_that_a_terminal_adds_to_a_report(self):
        shown = self.on_terminal(*PEOPLE, "--explain").split("\r\x1b[K")[-1]
        self.assertRegex(shown, COLOUR)
        self.assertEqual(COLOUR.sub("", shown), self.expect(1, *PEOPLE, "--explain").stdout)

    def test_colour_can_be_declined(self):
        for settings in ({"NO_COLOR": "1"}, {"TERM": "dumb"}):
            self.assertNotRegex(self.on_terminal(*PEOPLE, **settings), COLOUR)
            self.assertNotRegex(self.on_terminal("nowhere.ttl", **settings), COLOUR)

    def test_files_and_formats_for_programs_have_no_colour(self):
        self.on_terminal(*PEOPLE, "-o", "out")
        self.assertNotIn("\x1b", self.read("out"))
        self.assertNotRegex(self.on_terminal(*PEOPLE, "-f", "json"), COLOUR)

    def test_progress_line_is_wiped_before_the_message(self):
        self.assertRegex(
            self.on_terminal(*LONG_RUN, NO_COLOR="1"), "\r\x1b\\[Kinferring[^\r\n]*\r\x1b\\[Kshaclrun: error"
        )

    def test_pipe_gets_no_progress_line(self):
        self.assertNotRegex(self.expect(3, *LONG_RUN).stderr, "\x1b|inferring \\d")
