"""Headless Chromium, driven through its DevTools pipe. It is given local files only, and resolves no name."""

import base64
import fcntl
import json
import os
import select
import shutil
import subprocess
import tempfile

CHROMIUM = shutil.which(os.environ.get("CHROMIUM", "chromium"))
FLAGS = (
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--window-size=1200,1000",
)
PATIENCE_SECONDS = 180


def place_pipes(commands, answers):
    """Chromium reads descriptor 3 and writes 4."""
    for number, copy in zip((3, 4), [fcntl.fcntl(end, fcntl.F_DUPFD, 5) for end in (commands, answers)]):
        os.dup2(copy, number)


class Browser:
    def __init__(self):
        self.profile = tempfile.TemporaryDirectory()
        (its_commands, self.commands), (self.answers, its_answers) = os.pipe(), os.pipe()
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []  # it does not start as root otherwise
        self.process = subprocess.Popen(
            [CHROMIUM, *FLAGS, *as_root, f"--user-data-dir={self.profile.name}", "about:blank"],
            preexec_fn=lambda: place_pipes(its_commands, its_answers),
            close_fds=False,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        os.close(its_commands)
        os.close(its_answers)
        self.unread, self.sent, self.session, self.events = b"", 0, {}, []
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def close(self):
        os.close(self.commands)  # at which it quits
        try:
            self.process.wait(timeout=PATIENCE_SECONDS)
        finally:
            self.process.kill()
            os.close(self.answers)
            shutil.rmtree(self.profile.name, ignore_errors=True)  # its helpers may still be writing
            self.profile.cleanup()

    def receive(self):
        while b"\0" not in self.unread:
            more = select.select([self.answers], [], [], PATIENCE_SECONDS)[0] and os.read(
                self.answers, 1 << 20
            )
            assert more, "Chromium did not answer"
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **parameters):
        self.sent += 1
        command = {"id": self.sent, "method": method, "params": parameters, **self.session}
        os.write(self.commands, json.dumps(command).encode() + b"\0")
        while (answer := self.receive()).get("id") != self.sent:
            pass
        assert "result" in answer, answer
        return answer["result"]

    def seen(self, method):
        """The events of one kind since the page was opened."""
        return [event["params"] for event in self.events if event.get("method") == method]

    def open(self, path):
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not self.seen("Page.loadEventFired"):
            self.receive()

    def evaluate(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def texts(self, selector):
        return self.evaluate(
            f"[...document.querySelectorAll({json.dumps(selector)})].map(e => e.textContent)"
        )

    def click(self, selector):
        self.evaluate(
            f"document.querySelector({json.dumps(selector)}).click(), new Promise(go => setTimeout(go))"
        )

    def enter(self, name, value, event):
        """Gives the control with this id a value, as the user would."""
        self.evaluate(
            f"Object.assign(document.getElementById('{name}'), {{value: {json.dumps(value)}}})"
            f".dispatchEvent(new Event('{event}'))"
        )

    def screenshot(self):
        return base64.b64decode(self.call("Page.captureScreenshot", captureBeyondViewport=True)["data"])
