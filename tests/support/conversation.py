"""Talking to a shaclrun that keeps running."""

import contextlib
import os
import select
import subprocess
import time

from .command import SHACLRUN

PATIENCE = 60


class Conversation:
    """Starts the command for a test, which ends it. Output is read from `descriptor`, or else from a pipe."""

    def __init__(self, test, *arguments, descriptor=None, **options):
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        self.process = subprocess.Popen([SHACLRUN, *arguments], cwd=test.folder, **{**streams, **options})
        self.descriptor = self.process.stdout.fileno() if descriptor is None else descriptor
        self.unread = b""
        test.addCleanup(self.close)

    def close(self):
        with self.process:
            self.process.kill()

    def send(self, data):
        os.write(self.process.stdin.fileno(), data)

    def read_more(self, seconds):
        """False if nothing came in that time, or the output has ended."""
        more = b""
        if select.select([self.descriptor], [], [], seconds)[0]:
            with contextlib.suppress(OSError):  # how Linux says that a terminal's other end has closed
                more = os.read(self.descriptor, 65536)
        self.unread += more
        return bool(more)

    def until(self, mark):
        """All up to the end of the next line that holds the mark."""
        deadline = time.monotonic() + PATIENCE
        while (start := self.unread.find(mark.encode())) < 0 or b"\n" not in self.unread[start:]:
            if not self.read_more(max(deadline - time.monotonic(), 0)):
                raise AssertionError(f"{mark!r} did not come, only {self.unread!r}")
        end = self.unread.index(b"\n", start) + 1
        said, self.unread = self.unread[:end], self.unread[end:]
        return said.decode().replace("\r\n", "\n")

    def rest(self):
        """Waits for the end, and gives the status and what was not read."""
        while self.read_more(PATIENCE):
            pass
        return self.process.wait(PATIENCE), self.unread.decode()
