"""A run that takes long names the shape, rule or query that it is in."""

import fcntl
import os
import pty
import struct
import subprocess
import termios

from support import ENGINES, SHACLRUN, CommandTest, add_test

ENDLESS = "?a ?p ?b . ?c ?p ?d . ?e ?p ?f FILTER (CONCAT(STR(?b), STR(?d), STR(?f)) < '0')"
DATA = "".join(f'ex:i{i} a ex:Item ; ex:code "{"a" * 22}{i}" .\n' for i in range(2000))
QUICK = "ex:Quick sh:targetClass ex:Item ; sh:nodeKind sh:IRI .\n"
SLOW = {
    "a SPARQL constraint": f'sh:targetNode ex:i0 ; sh:sparql [ sh:select "SELECT $this {{ {ENDLESS} }}" ]',
    "a SPARQL target": f"""sh:nodeKind sh:IRI ;
      sh:target [ a sh:SPARQLTarget ; sh:select "SELECT ?this {{ ?this ?p ?o . {ENDLESS} }}" ]""",
    "a Core shape": 'sh:targetClass ex:Item ; sh:property [ sh:path ex:code ; sh:pattern "^(a+)+$" ]',
    "a rule": f"""sh:targetNode ex:i0 ;
      sh:rule [ a sh:SPARQLRule ; sh:construct "CONSTRUCT {{ ?a ex:q ?f }} WHERE {{ {ENDLESS} }}" ]""",
}


class SlowParts(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("data.ttl", DATA)

    def test_time_limit_names_the_query(self):
        query = self.write("slow.rq", f"SELECT * {{ {ENDLESS} }}")
        said = self.expect(3, "--timeout", 0.4, "--query", query, "data.ttl").stderr
        self.assertIn("slow.rq: in the query: the time limit was reached", said)

    def test_time_limit_names_the_slow_join(self):
        pattern = "$this ex:code ?a . ?other ex:code ?b FILTER (REGEX(?b, CONCAT(?a, 'x')))"
        self.write(
            "shapes.ttl",
            f'ex:S sh:targetClass ex:Item ; sh:sparql [ sh:select "SELECT $this {{ {pattern} }}" ] .',
        )
        self.write("more.ttl", "".join(f'ex:x{i} ex:code "{i}" .' for i in range(20_000)))
        for engine in ENGINES:
            options = ("--timeout", 0.8, "--engine", engine)
            said = self.expect(3, *options, "-s", "shapes.ttl", "data.ttl", "more.ttl").stderr
            self.assertIn("its slow join is with ?other ex:code ?b", said)

    def test_progress_line_names_the_rule_as_text_and_fits_the_terminal(self):
        label = "rdfs:label '\\u001B[31m" + "é" * 100 + "' ; sh:construct"
        self.write("shapes.ttl", f"ex:Slow {SLOW['a rule'].replace('sh:construct', label)} .")
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 60, 0, 0))
        command = [SHACLRUN, "--timeout", "60", "--threads", "1", "-s", "shapes.ttl", "data.ttl"]
        shown = b""
        with subprocess.Popen(
            command, cwd=self.folder, stderr=theirs, env={**os.environ, "TERM": "xterm"}
        ) as run:
            os.close(theirs)
            while not shown.endswith(b"..."):
                shown += os.read(ours, 65536)
            run.kill()
        line = shown.decode().split("\r\x1b[K")[-1]
        self.assertRegex(line, r'^inferring \(\d+ s\): rule "[^\x1b]*\[31mé+\.\.\.$')
        self.assertLess(len(line), 60)


def check_time_limit(test, body):
    test.write("shapes.ttl", f"{QUICK}ex:Slow {body} .")
    said = test.expect(3, "--timeout", 0.4, "--threads", 2, "-s", "shapes.ttl", "data.ttl").stderr
    test.assertRegex(said, r"shapes\.ttl:[23]: in (rule 1 of )?ex:Slow: the time limit was reached")


for kind, text in SLOW.items():
    add_test(SlowParts, f"time limit names {kind} and its place", check_time_limit, text)
