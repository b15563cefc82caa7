"""Inputs that the tests share."""

import os
import subprocess
import sys
from pathlib import Path

from libshacl import IRI

ROOT = Path(__file__).resolve().parents[3]
SHARED = Path(os.environ.get("SHACL_SHARED", ROOT.parent / "shared"))

EX = "http://example.org/"
SH = "http://www.w3.org/ns/shacl#"
XSD = "http://www.w3.org/2001/XMLSchema#"

# One line, so that lines are easy to count.
PREFIXES = (
    f"@prefix ex: <{EX}> . @prefix sh: <{SH}> . @prefix xsd: <{XSD}> . "
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . "
    "@prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
)

AGE_SHAPES = (
    PREFIXES
    + """ex:Adult a sh:NodeShape ; sh:targetClass ex:Person ; sh:property ex:age-shape .
ex:age-shape sh:path ex:age ; sh:datatype xsd:integer ; sh:minCount 1 ; sh:message "Alter"@de, "Age"@en .
"""
)
PEOPLE = (
    PREFIXES
    + """ex:ann a ex:Person ; ex:age 30 .
ex:bob a ex:Person ;
  ex:age "old" .
"""
)

PART_RULES = (
    PREFIXES
    + """ex:Part sh:targetSubjectsOf ex:partOf ; sh:rule ex:transitive ;
  sh:sparql [ sh:select "SELECT $this { $this ex:partOf $this }" ] .
ex:transitive a sh:SPARQLRule ;
  sh:construct "CONSTRUCT { $this ex:partOf ?z } WHERE { $this ex:partOf ?y . ?y ex:partOf ?z }" .
"""
)
PARTS = PREFIXES + "ex:a ex:partOf ex:b .\nex:b ex:partOf ex:c .\n"

# Hours of work in constant memory.
ENDLESS_DATA = PREFIXES + "".join(f"ex:n{n} ex:p {n} .\n" for n in range(300))
ENDLESS_PATTERN = (
    "?a ex:p ?u . ?b ex:p ?v . ?c ex:p ?w . ?d ex:p ?x . ?e ex:p ?y FILTER (?u + ?v + ?w + ?x + ?y < 0)"
)
ENDLESS_SHAPES = (
    PREFIXES + f'ex:S sh:targetNode ex:n0 ; sh:sparql [ sh:select "SELECT $this {{ {ENDLESS_PATTERN} }}" ] .'
)


def ex(name):
    return IRI(EX + name)


def python_process(program, **options):
    """A fresh interpreter that can import libshacl and these samples."""
    paths = os.pathsep.join([str(ROOT / "bindings/python"), str(Path(__file__).parent)])
    environment = {**os.environ, "PYTHONPATH": paths, **options.pop("env", {})}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-B", "-c", program], env=environment, **pipes, **options)


def run_python(program, **options):
    with python_process(program, **options) as process:
        try:
            output, errors = process.communicate(timeout=300)
        finally:
            process.kill()
    assert (process.returncode, errors) == (0, "")
    return output
