"""Real triple stores, each started from a scratch folder on free ports of the loopback interface.

The benchmark uses them too.
"""

import shutil
import socket
import subprocess
import sys
import time
from itertools import count
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

_OPENER = build_opener(ProxyHandler({}))
_SECONDS_TO_START = 120


def free_ports(number):
    sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(number)]
    ports = [each.getsockname()[1] for each in sockets]
    for each in sockets:
        each.close()
    return ports


class Store:
    """A context manager. `url` is its SPARQL endpoint."""

    def __init__(self, folder):
        self.folder = Path(folder)
        self.port, self.other_port = free_ports(2)
        self.origin = f"http://127.0.0.1:{self.port}"
        self.url = self.origin + "/sparql"
        self._numbers = count()

    def __enter__(self):
        log = self.folder / "output"
        with log.open("wb") as output:
            self._process = subprocess.Popen(self._command(), cwd=self.folder, stdout=output, stderr=output)
        deadline = time.monotonic() + _SECONDS_TO_START
        while self._process.poll() is None and time.monotonic() < deadline:
            try:
                self.ask("ASK {}")
                return self
            except OSError:
                time.sleep(0.05)
        self.__exit__()
        raise RuntimeError(f"{type(self).__name__} did not start:\n{log.read_text()}")

    def __exit__(self, *_):
        self._process.kill()
        self._process.wait()

    def ask(self, query, url=None, accept="application/sparql-results+json"):
        request = Request(url or self.url, urlencode({"query": query}).encode(), {"Accept": accept})
        with _OPENER.open(request, timeout=60) as response:
            return response.read().decode()

    def holding(self, ntriples):
        """Loads a new named graph, and returns the URL at which that is the default graph."""
        name = f"http://example.org/graph/{next(self._numbers)}"
        self.load(ntriples, name)
        return f"{self.url}?{urlencode({'default-graph-uri': name})}"


class Oxigraph(Store):
    program = shutil.which("oxigraph", path=Path(sys.executable).parent)

    def _command(self):
        return [self.program, "serve", "--bind", f"127.0.0.1:{self.port}"]

    def load(self, ntriples, name=None):
        url = f"{self.origin}/store?{urlencode({'graph': name}) if name else 'default'}"
        request = Request(url, ntriples.encode(), {"Content-Type": "application/n-triples"})
        _OPENER.open(request, timeout=600).close()


class Virtuoso(Store):
    """`most_rows` is where it cuts its answers. The default is that of Debian's configuration."""

    program = shutil.which("virtuoso-t")

    def __init__(self, folder, most_rows=10000):
        super().__init__(folder)
        self.most_rows = most_rows

    def _command(self):
        (self.folder / "virtuoso.ini").write_text(
            "[Database]\nDatabaseFile = virtuoso.db\n"
            f"[Parameters]\nServerPort = 127.0.0.1:{self.other_port}\nDisableUnixSocket = 1\n"
            "DirsAllowed = .\nNumberOfBuffers = 20000\nCheckpointInterval = 0\n"
            f"[HTTPServer]\nServerPort = 127.0.0.1:{self.port}\nServerThreads = 4\n"
            f"[SPARQL]\nResultSetMaxRows = {self.most_rows}\n"
        )
        return [self.program, "+foreground", "+configfile", "virtuoso.ini"]

    def load(self, ntriples, name):
        (self.folder / "data.nt").write_text(ntriples, encoding="utf-8")
        # A new database has the account dba, with its name as the password. 255 lets odd IRIs through.
        statement = f"DB.DBA.TTLP(file_to_string_output('data.nt'), '', '{name}', 255);"
        command = ["isql-vt", f"127.0.0.1:{self.other_port}", "dba", "dba", f"exec={statement}"]
        done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=600)
        assert "*** Error" not in done.stdout + done.stderr, done.stdout + done.stderr
