"""The main job, rules and then validation, on an installed package. tools/test-wheel runs this.

Usage: main_job.py [--module] COMMAND...

COMMAND starts shaclrun. With --module, the installed Python module is tried too. The files go in the working
directory. Only the standard library is used, because the system under test has nothing else.
"""

import bz2
import gzip
import itertools
import json
import lzma
import subprocess
import sys
import unittest
import zipfile
from pathlib import Path

HAS_MODULE = sys.argv[1:2] == ["--module"]
COMMAND = sys.argv[1 + HAS_MODULE :]
ENGINES = ("native", "rasqal")
EX = "http://example.org/"

RULES = f"""
@prefix ex: <{EX}> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
ex:Chain sh:targetSubjectsOf ex:manages ; sh:rule [ a sh:SPARQLRule ;
  sh:construct "CONSTRUCT {{ $this ex:manages ?z }} WHERE {{ $this ex:manages ?y . ?y ex:manages ?z }}" ] .
"""
# Nobody manages two people until the rule has run.
CONSTRAINTS = f"""PREFIX ex: <{EX}>
shape ex:Manager {{ targetSubjectsOf=ex:manages . ex:manages [0..1] pattern="/[a-c]$" . }}
"""
SHAPES = ("rules.ttl", "constraints.shaclc")


def documents(last):
    """In each syntax, that ex:a manages ex:b, who manages `last`."""
    triples = [f"<{EX}a> <{EX}manages> <{EX}b>", f"<{EX}b> <{EX}manages> <{EX}{last}>"]
    turtle = f"ex:a ex:manages ex:b . ex:b ex:manages ex:{last} ."
    text = f"@prefix ex: <{EX}> . {turtle}\n"
    # libshacl leaves a property that has rdf:ID to Raptor.
    xml = f"""<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
        xmlns:ex="{EX}" xml:base="{EX}">
      <rdf:Description rdf:about="a"><ex:manages rdf:resource="b"/><ex:name>Zoë €</ex:name></rdf:Description>
      <rdf:Description rdf:about="b"><ex:manages rdf:ID="claim" rdf:resource="{last}"/></rdf:Description>
    </rdf:RDF>"""
    nested = {"@id": EX + "a", EX + "manages": {"@id": EX + "b", EX + "manages": {"@id": EX + last}}}
    return {
        "data.ttl": text.encode(),
        "data.nt": "".join(f"{triple} .\n" for triple in triples).encode(),
        "data.nq": "".join(f"{triple} <{EX}g> .\n" for triple in triples).encode(),
        "data.trig": f"@prefix ex: <{EX}> . ex:g {{ {turtle} }}".encode(),
        "data.jsonld": json.dumps(nested).encode(),
        "data.rdf": xml.encode(),
        "windows.rdf": ('<?xml version="1.0" encoding="windows-1252"?>' + xml).encode("cp1252"),
        "data.ttl.gz": gzip.compress(text.encode()),
        "data.ttl.bz2": bz2.compress(text.encode()),
        "data.ttl.xz": lzma.compress(text.encode()),
        "data.ttl.zst": zstd_frame(text.encode()),
    }


def zstd_frame(content):
    """A frame of one stored block (RFC 8878), for at most 255 bytes."""
    return (
        b"\x28\xb5\x2f\xfd\x20"
        + bytes([len(content)])
        + (len(content) << 3 | 1).to_bytes(3, "little")
        + content
    )


def write_documents(last):
    files = documents(last)
    for name, content in files.items():
        Path(name).write_bytes(content)
    with zipfile.ZipFile("data.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("données.ttl", files["data.ttl"])
    return [*files, "data.zip"]


def cases():
    """A file, an engine, and the focus nodes of the results."""
    for last, focus_nodes in ("c", [EX + "a"]), ("b", []):
        for name, engine in itertools.product(write_documents(last), ENGINES):
            yield name, engine, focus_nodes


def shaclrun(*arguments):
    return subprocess.run(
        [*COMMAND, *arguments], capture_output=True, encoding="utf-8", check=False, timeout=60
    )


def validate(*arguments):
    return shaclrun("-s", SHAPES[0], "-s", SHAPES[1], *arguments)


def setUpModule():
    for name, text in zip(SHAPES, (RULES, CONSTRAINTS)):
        Path(name).write_text(text, encoding="utf-8")


class Command(unittest.TestCase):
    def test_rules_then_validation_run_in_every_syntax_on_both_engines(self):
        for name, engine, focus_nodes in cases():
            with self.subTest(name=name, engine=engine, focus_nodes=focus_nodes):
                done = validate("--engine", engine, "--stats", "-f", "ntriples", name)
                self.assertEqual(done.returncode, len(focus_nodes), done.stderr)
                found = [line.split()[2][1:-1] for line in done.stdout.splitlines() if "#focusNode>" in line]
                self.assertEqual(found, focus_nodes)
                if engine == "rasqal":
                    self.assertRegex(done.stderr, "through Rasqal: [1-9]")

    def test_inferred_triples_are_written_in_every_syntax(self):
        write_documents("c")
        Path("ask.rq").write_text(f"ASK {{ <{EX}a> <{EX}manages> <{EX}c> }}", encoding="utf-8")
        for name in "new.ttl", "new.nt", "new.rdf", "new.jsonld":
            with self.subTest(name):
                self.assertEqual(validate("--inferred", name, "data.ttl").returncode, 1)
                self.assertIs(
                    json.loads(shaclrun("--query", "ask.rq", "-f", "json", name).stdout)["boolean"], True
                )

    def test_big_numbers_digests_and_unicode_work(self):
        write_documents("c")
        query = f'SELECT ({3**50} * {7**40} AS ?n) (MD5("abc") AS ?d) (UCASE("é") AS ?u) {{}}'
        Path("select.rq").write_text(query, encoding="utf-8")
        row = json.loads(shaclrun("--query", "select.rq", "-f", "json", "data.ttl").stdout)["results"][
            "bindings"
        ][0]
        self.assertEqual(
            [row[name]["value"] for name in "ndu"],
            [str(3**50 * 7**40), "900150983cd24fb0d6963f7d28e17f72", "É"],
        )

    def test_the_bundles_are_inside(self):
        for name, status in ("project-schedule.ttl", 0), ("impossible-schedule.ttl", 1):
            self.assertEqual(shaclrun("-s", "builtin:time", name).returncode, status)

    def test_a_librdf_store_is_refused_with_the_reason(self):
        write_documents("b")
        store = "librdf:sqlite:data.db"
        for arguments in [store], ["data.ttl", "-o", store], ["data.ttl", "--inferred", store]:
            done = validate(*arguments)
            self.assertEqual((done.returncode, done.stdout), (2, ""))
            self.assertIn(f"{store}: this shaclrun was built without librdf", done.stderr)


@unittest.skipUnless(HAS_MODULE, "this package has only the command")
class Module(unittest.TestCase):
    def test_rules_then_validation_run_in_every_syntax_on_both_engines(self):
        import libshacl

        shapes = libshacl.Shapes(*SHAPES)
        for name, engine, focus_nodes in cases():
            with self.subTest(name=name, engine=engine, focus_nodes=focus_nodes):
                report = shapes.validate(name, context=libshacl.Context(engine=engine))
                self.assertEqual(report.conforms, not focus_nodes)
                self.assertEqual([str(result.focus_node) for result in report.results], focus_nodes)

    def test_the_bundles_are_inside(self):
        import libshacl

        self.assertFalse(libshacl.Shapes("builtin:time").validate("impossible-schedule.ttl").conforms)

    def test_the_carried_libraries_are_private(self):
        from libshacl._native import library

        for name in "XML_ParserCreate", "xmlInitParser", "inflate", "raptor_new_world_internal":
            self.assertFalse(hasattr(library, name), name)

    def test_the_converter_is_installed_beside_the_command(self):
        converter = Path(COMMAND[0]).with_name("shacl-quintuples")
        self.assertIn("usage:", subprocess.check_output([converter, "--help"], encoding="utf-8"))

    def test_the_licences_are_installed(self):
        from importlib.metadata import files

        names = {file.name for file in files("libshacl") if file.parent.name == "licenses"}
        self.assertLessEqual(
            {"LICENSE", "NOTICE", "LGPL-3", "gmp.txt", "rasqal-NOTICE.txt", "raptor2.txt"}, names
        )


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
