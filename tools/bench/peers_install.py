"""Installs the peers by package name, each in a folder of its own, and says how each is run."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

HERE = Path(__file__).resolve().parent

# The requirement of each peer from PyPI, and the group and artifact of each from Maven Central.
PYPI = {
    "pyshifty": "pyshifty",
    "shacl": "shacl",
    "purrdf": "purrdf",
    "pyshacl-turbo": "pyshacl-turbo[test]",  # the extra names the release of rdflib-turbo that fits
    "pyshacl": "pyshacl[oxigraph]",
}
MAVEN = {"jena": ("org.apache.jena", "jena-shacl"), "topbraid": ("org.topbraid", "shacl")}
NAMES = [*PYPI, *MAVEN]
# It validates transactions, and is no peer for whole runs.
RDF4J = ("org.eclipse.rdf4j", "rdf4j-shacl")

SETTINGS = {
    "pyshifty": "`validate_algebra`, unsorted; it names no components, so only its focus nodes are compared",
    "shacl": "`rules-iterated` where there are rules",
    "purrdf": "Turtle converted to N-Triples beforehand and not timed, other syntaxes by its own converters; "
    "rule limits lifted; empty documents for imports",
    "pyshacl-turbo": "rdflib-turbo's native dataset, in place; rules looped to a fixpoint",
    "pyshacl": "Oxigraph store, in place; rules looped to a fixpoint",
    "jena": "parallel collector, class data sharing, no checks while parsing",
    "topbraid": "as Jena, with its rules looped to a fixpoint and no check of the shapes",
}

POM = """<project><modelVersion>4.0.0</modelVersion><groupId>benchmark</groupId><artifactId>peer</artifactId>
<version>1</version><dependencies><dependency><groupId>{}</groupId><artifactId>{}</artifactId>
<version>RELEASE</version></dependency></dependencies></project>
"""


class InstallError(Exception):
    """A peer cannot be had on this machine."""


@dataclass(frozen=True)
class Peer:
    name: str
    version: str
    command: list[str | Path]  # followed by SHAPES DATA [rules]

    @property
    def runs_rules(self) -> bool:
        return self.name != "jena"

    @property
    def wants_ntriples(self) -> bool:
        return self.name == "purrdf"


def _output(*command: str | Path) -> str:
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    except OSError as problem:
        raise InstallError(f"{command[0]}: {problem.strerror}") from None
    if done.returncode != 0:
        raise InstallError(f"{Path(command[0]).name}: {(done.stderr.strip() or done.stdout.strip())[-300:]}")
    return done.stdout.strip()


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


@cache
def _newest_python() -> Path:
    """Some peers need a recent Python, and none is slower on one."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    found = [Path(sys.executable), *pyenv.glob("versions/3.*/bin/python3")]
    found += [Path(path) for minor in range(12, 20) if (path := shutil.which(f"python3.{minor}"))]

    def version(python: Path) -> list[int]:
        try:
            return _numbers(_output(python, "--version"))
        except InstallError:
            return []

    return max(found, key=version)


def _java_version(home: Path) -> str:
    declared = re.search(r'JAVA_VERSION="(.*)"', (home / "release").read_text(encoding="utf-8"))
    return declared[1] if declared else ""


@cache
def _newest_java() -> Path:
    homes = [*Path("/usr/lib/jvm").glob("*"), Path(os.environ.get("JAVA_HOME", "/"))]
    homes = [home for home in homes if (home / "bin/javac").exists() and (home / "release").exists()]
    if not homes:
        raise InstallError("there is no JDK; set JAVA_HOME")
    return max(homes, key=lambda home: _numbers(_java_version(home)))


def python_of(name: str, folder: Path, *others: str) -> Path:
    """The interpreter of an environment that holds a peer from PyPI, and any `others` from there."""
    home = folder / name
    python = home / "bin/python"
    if not (home / "installed").exists():
        print(f"Installing {name} in {home}", file=sys.stderr)
        _output(_newest_python(), "-m", "venv", "--clear", home)
        _output(python, "-m", "pip", "install", "--quiet", PYPI[name], *others)
        (home / "installed").touch()
    return python


def _from_pypi(name: str, folder: Path) -> Peer:
    python = python_of(name, folder)
    version = _output(python, "-c", f"import importlib.metadata as m; print(m.version({name!r}))")
    # -I keeps this folder's modules out of the peer's way.
    return Peer(
        name, f"{version}, {_output(python, '--version')}", [python, "-I", HERE / "peers_adapter.py", name]
    )


def from_maven(name: str, group: str, artifact: str, folder: Path) -> Peer:
    home, java, source = folder / name, _newest_java(), HERE / f"peers_{name}.java"
    libraries, adapter = home / "lib", home / "adapter.jar"
    if not (home / "installed").exists():
        print(f"Installing {name} in {home}", file=sys.stderr)
        shutil.rmtree(libraries, ignore_errors=True)
        home.mkdir(parents=True, exist_ok=True)
        (home / "pom.xml").write_text(POM.format(group, artifact), encoding="utf-8")
        _output(
            "mvn", "-q", "-B", "-f", home / "pom.xml", "dependency:copy-dependencies", "-DoutputDirectory=lib"
        )
        (home / "installed").touch()
    compiled = home / source.name
    if not compiled.exists() or compiled.read_bytes() != source.read_bytes():
        # Class data sharing takes only jars.
        _output(java / "bin/javac", "-cp", libraries / "*", "-d", home / "classes", source)
        _output(java / "bin/jar", "cf", adapter, "-C", home / "classes", ".")
        shutil.copyfile(source, compiled)
    version = next(libraries.glob(f"{artifact}-*.jar")).stem.removeprefix(f"{artifact}-")
    options = [
        "-XX:+IgnoreUnrecognizedVMOptions",
        "-XX:+UseParallelGC",
        "-XX:MaxRAMPercentage=70",
        "-XX:+AutoCreateSharedArchive",
        f"-XX:SharedArchiveFile={home / 'classes.jsa'}",
        "-Xlog:disable",
        "-Xss256m",
        "-Dstdout.encoding=UTF-8",
    ]
    command: list[str | Path] = [java / "bin/java", *options, "-cp", f"{adapter}:{libraries}/*", "Adapter"]
    return Peer(name, f"{version}, Java {_java_version(java)}", command)


def install(name: str, folder: Path) -> Peer:
    """A peer that is already in the folder is kept; delete its folder to get the newest release."""
    return _from_pypi(name, folder) if name in PYPI else from_maven(name, *MAVEN[name], folder)
