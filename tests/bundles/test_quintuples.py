"""shacl-quintuples reads and writes the five-column notation."""

import os
import subprocess
import sys

from support.command import ROOT, SHACLRUN, CommandTest

EVERY_FORM = """\
@prefix ex: <http://example.org/> .
p rdfs:label "no times"
_:x ex:p <http://other.example/a#b> -inf +inf
a1 p "two \\"words\\" # \\u001b"@en 1995 2005-07
a1 p "é"^^xsd:token 2005-01-01 2005-01-01T12:00:00+01:00
a1 rdf:type room+1.26 -0044-03-15 ?
"""


class Quintuples(CommandTest):
    def convert(self, status, *arguments, text=None):
        command = [sys.executable, ROOT / "tools/shacl_quintuples.py", *arguments]
        environment = {**os.environ, "SHACLRUN": SHACLRUN}
        run = subprocess.run(
            command,
            input=text,
            cwd=self.folder,
            env=environment,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        self.assertEqual(run.returncode, status, run.stderr)
        return run

    def entail(self, text, *options):
        lines = self.convert(0, "entail", *options, "-", text=text).stdout.splitlines()
        return [line for line in lines if len(line.split()) == 5]

    def test_every_form_survives_the_round_trip(self):
        turtle = self.convert(0, "to-rdf", self.write("facts.nt5", EVERY_FORM)).stdout
        self.assertEqual(len(turtle.splitlines()), len(EVERY_FORM.splitlines()))
        back = self.convert(
            0, "from-rdf", "--prefix", "ex=http://example.org/", self.write("facts.ttl", turtle)
        ).stdout
        lines = [line.split(" ", 1)[1] if line.startswith("_:") else line for line in back.splitlines()]
        self.assertEqual(lines, EVERY_FORM.replace("_:x ", "").splitlines())

    def test_wildcards_keep_what_is_known(self):
        text = (
            "cg chairs vf ????-??-?? 2003-07-?? .\n"
            "cg chairs gsk 2005-01-01T??:??:?? ????-12-31. # a comment\n"
        )
        self.assertEqual(self.entail(text), ["cg chairs gsk 2005-01-01 ?", "cg chairs vf ? 2003-07"])

    def test_bare_numbers_are_years_unless_asked(self):
        self.assertIn("--numbers", self.convert(2, "to-rdf", "-", text="a p b 1 20").stderr)
        self.assertEqual(self.entail("x p y 1 2000.5", "--numbers"), ["x p y 1 2000.5"])

    def test_blank_nodes_keep_their_labels_through_entailment(self):
        text = "p a owl:SymmetricProperty\n_:one p _:two 2000 2001\n"
        self.assertEqual(self.entail(text), ["_:one p _:two 2000 2001", "_:two p _:one 2000 2001"])

    def test_the_parts_of_a_merged_period_are_written_only_on_request(self):
        text = "ceoOf a te:ContinuousProperty\njs ceoOf dc 1995 2000\njs ceoOf dc 1998 2005\n"
        self.assertEqual(self.entail(text), ["js ceoOf dc 1995 2005"])
        self.assertEqual(len(self.entail(text, "--all")), 3)

    def test_a_contradiction_gives_status_1_and_the_report(self):
        text = "age a owl:FunctionalProperty\nx age 1 2000 2005\nx age 2 2002 2009\n"
        run = self.convert(1, "entail", self.write("ages.nt5", text))
        self.assertIn("x rdf:type owl:Nothing 2002 2005", run.stdout)
        self.assertIn("From 2002 to 2005", run.stderr)

    def test_a_byte_order_mark_and_other_line_ends_change_nothing(self):
        (self.folder / "saved.nt5").write_bytes(b"\xef\xbb\xbfx p y 2000 2001\r\nx p z 2000 2001\r")
        plain = self.convert(0, "to-rdf", "-", text="x p y 2000 2001\nx p z 2000 2001\n")
        self.assertEqual(self.convert(0, "to-rdf", "saved.nt5").stdout, plain.stdout)

    def test_bad_input_names_its_line_and_writes_nothing(self):
        for line, cause in [
            (b"x p y 2000", "this one has 4"),
            (b"x p y 2001-02-29 2002", "is not a time"),
            (b"x no:p y", "not declared"),
            (b'x p "open', "not closed"),
            (b'"x" p y 2000 2001', "third column"),
            (b"x p <a>b> 2000 2001", "not a name"),
            (b"x p caf\xe9", "not UTF-8"),
            (b"@prefix ex <http://example.org/>", "declared as"),
        ]:
            (self.folder / "bad.nt5").write_bytes(b"x p y 2000 2001\n" + line + b"\n")
            run = self.convert(2, "to-rdf", "bad.nt5")
            self.assertRegex(run.stderr, f"^shacl-quintuples: bad.nt5:2: .*{cause}")
            self.assertEqual(run.stdout, "")

    def test_a_missing_file_is_status_2(self):
        for command in ("to-rdf", "from-rdf", "entail"):
            self.assertIn("absent", self.convert(2, command, "absent").stderr)
