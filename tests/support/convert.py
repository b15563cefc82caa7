"""Many documents through the loader and the writers in one process, which is tests/io/convert.c."""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from .command import SHACLRUN
from .rdf import parse_ntriples

CONVERT = Path(SHACLRUN).parents[1] / "tests/io/convert"
BAD_RDF, UNSUPPORTED, LIMIT = 4, 7, 8


@dataclass
class Document:
    content: "bytes | Path"  # a file is read where it lies, among its neighbours
    syntax: str = ""
    base: str = "http://example.org/base/"


@dataclass
class Converted:
    status: int
    message: str
    content: bytes

    @property
    def triples(self):
        assert self.status == 0, self.message
        return parse_ntriples(self.content.decode())


def convert(documents, to="ntriples"):
    with tempfile.TemporaryDirectory() as folder:
        paths = [(Path(folder, f"{n}.in"), Path(folder, f"{n}.out")) for n in range(len(documents))]
        requests = ""
        for document, (source, target) in zip(documents, paths):
            is_file = isinstance(document.content, Path)
            if not is_file:
                source.write_bytes(document.content)
            path = document.content if is_file else source
            requests += f"{path}\t{document.syntax}\t{document.base}\t{to}\t{target}\n"
        run = subprocess.run([CONVERT], input=requests, capture_output=True, encoding="utf-8", check=False)
        assert (run.returncode, run.stderr) == (0, ""), run.stderr
        answers = [line.split(" ", 1) for line in run.stdout.split("\n")[:-1]]
        assert len(answers) == len(documents)
        return [
            Converted(int(status), message, target.read_bytes() if status == "0" else b"")
            for (status, message), (_, target) in zip(answers, paths)
        ]


def rewrite(documents, syntax):
    """Each document as it reads after it has been written in this syntax, or else the failure to write it."""
    written = convert(documents, syntax)
    read_back = convert([Document(each.content, base="http://elsewhere.example/") for each in written])
    return [first if first.status != 0 else second for first, second in zip(written, read_back)]
