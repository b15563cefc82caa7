"""A SPARQL endpoint on the loopback interface that misbehaves as it is told to."""

import json
import random
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pyoxigraph


@dataclass
class Request:
    method: str
    path: str
    headers: object
    parameters: dict

    @property
    def query(self):
        return self.parameters["query"][0]


@dataclass
class Reply:
    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)


def blank_nodes(binding):
    if binding["type"] == "bnode":
        yield binding
    elif binding["type"] == "triple":
        for part in binding["value"].values():
            yield from blank_nodes(part)


class _Handler(BaseHTTPRequestHandler):
    def _answer(self):
        place = urlsplit(self.path)
        form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        reply = self.server.mock.reply(
            Request(self.command, place.path, self.headers, parse_qs(f"{place.query}&{form}"))
        )
        if reply is None:  # hangs up
            return
        self.send_response(reply.status)
        usual = {"Content-Type": "application/sparql-results+json", "Content-Length": len(reply.body)}
        for name, value in {**usual, **reply.headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply.body)

    do_GET = do_POST = _answer

    def log_message(self, *_):
        pass


class MockStore:
    """A context manager.

    most_rows: answers are cut there, without a word.
    labels: "stable"; "numbered" from b0 in each answer; or "fresh" in each answer.
    shuffles: the order of rows is different each time, unless the query has ORDER BY.
    meddle(request, reply): returns what is sent in place of `reply`, or None to hang up.
    """

    def __init__(self, trig, most_rows=None, labels="stable", shuffles=False, meddle=lambda _, reply: reply):
        self.store = pyoxigraph.Store()
        self.store.load(trig, pyoxigraph.RdfFormat.TRIG, lenient=True)
        self.most_rows, self.labels, self.shuffles, self.meddle = most_rows, labels, shuffles, meddle
        self.requests, self.rows_sent = [], 0

    def __enter__(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.mock = self
        self.origin = f"http://127.0.0.1:{self._server.server_port}"
        self.url = self.origin + "/sparql"
        threading.Thread(target=self._server.serve_forever, args=(0.002,)).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def _evaluate(self, request):
        query, names = request.query, request.parameters.get("default-graph-uri")
        dataset = {"default_graph": list(map(pyoxigraph.NamedNode, names))} if names else {}
        shuffles = self.shuffles and "ORDER BY" not in query and " OFFSET " in query
        asked, _, offset = query.partition(" OFFSET ") if shuffles else (query, "", "")
        answer = json.loads(
            self.store.query(asked, **dataset).serialize(format=pyoxigraph.QueryResultsFormat.JSON)
        )
        rows = answer["results"]["bindings"]
        if shuffles:
            random.Random(len(self.requests)).shuffle(rows)
        answer["results"]["bindings"] = rows[int(offset or 0) :][: self.most_rows]
        return answer

    def _relabel(self, rows):
        prefix, numbers = "b" if self.labels == "numbered" else f"r{len(self.requests)}n", {}
        for node in [each for row in rows for binding in row.values() for each in blank_nodes(binding)]:
            node["value"] = f"{prefix}{numbers.setdefault(node['value'], len(numbers))}"

    def reply(self, request):
        self.requests.append(request)
        try:
            answer = self._evaluate(request)
        except SyntaxError as problem:
            return self.meddle(request, Reply(400, str(problem).encode()))
        self.rows_sent += len(answer["results"]["bindings"])
        if self.labels != "stable":
            self._relabel(answer["results"]["bindings"])
        return self.meddle(request, Reply(200, json.dumps(answer).encode()))
