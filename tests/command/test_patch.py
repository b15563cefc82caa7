"""--patch: each transaction of an RDF Patch is applied whole or not at all, and gets one line of JSON."""

import gzip
import json
import os
import signal
import subprocess
import time
from unittest.mock import ANY

from support import ENGINES, CommandTest
from support.conversation import Conversation

RUN = ("-s", "shapes.ttl", "data.ttl")
SHAPES = """
ex:S sh:targetClass ex:P ; sh:property [ sh:path ex:age ; sh:maxInclusive 150 ] .
ex:R sh:targetClass ex:Child ;
  sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate rdf:type ; sh:object ex:P ] .
ex:Echo sh:targetSubjectsOf ex:says ; sh:path ex:says ; sh:in () .
"""
BREAK = "A ex:a ex:age 200 .\n"
MEND = "D ex:a ex:age 200 .\n"
NOTHING = {"added": [], "removed": [], "inferredAdded": [], "inferredRemoved": []}


def transaction(*rows):
    return f"TX .\n{''.join(rows)}TC .\n"


def iri(name):
    return {"type": "uri", "value": name.replace("ex:", "http://example.org/")}


def outline(answer):
    return answer["committed"], answer["conforms"], len(answer["added"]), len(answer["removed"])


class PatchTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("shapes.ttl", SHAPES)
        self.write("data.ttl", "ex:a a ex:P . _:known a ex:P .")

    def answers(self, status, patch, *more):
        """The same from a file and from a pipe."""
        (self.folder / "p.rdfp").write_bytes(patch.encode())
        self.run_of_file = self.expect(status, *RUN, "--patch", "p.rdfp", *more)
        piped = self.expect(status, *RUN, "--patch", "-", *more, input=patch)
        self.assertEqual(piped.stdout.replace("<stdin>", "p.rdfp"), self.run_of_file.stdout)
        answers = [json.loads(line) for line in self.run_of_file.stdout.splitlines()]
        self.assertEqual([answer["transaction"] for answer in answers], list(range(1, len(answers) + 1)))
        return answers

    def outlines(self, status, patch, *more):
        return [outline(answer) for answer in self.answers(status, patch, *more)]


class Transactions(PatchTest):
    def test_answer_has_the_results_and_inferred_triples_that_came_and_went(self):
        rows = "A ex:kid a ex:Child .\nA ex:kid ex:age 200 .\n"
        for engine in ENGINES:
            patch = transaction(rows) + transaction("D ex:kid a ex:Child .\n")
            first, second = self.answers(0, patch, "--engine", engine)
            self.write("all.ttl", rows.replace("A ", ""))
            (fresh,) = self.report("-s", "shapes.ttl", "all.ttl")["results"]
            result = {**fresh, "location": None, "shape": {"type": "bnode", "value": ANY}}
            typed = {
                "subject": iri("ex:kid"),
                "predicate": iri("http://www.w3.org/1999/02/22-rdf-syntax-ns#type"),
                "object": iri("ex:P"),
            }
            common = {**NOTHING, "committed": True, "error": None}
            came = {"transaction": 1, "conforms": False, "added": [result], "inferredAdded": [typed]}
            went = {"transaction": 2, "conforms": True, "removed": [result], "inferredRemoved": [typed]}
            self.assertEqual([first, second], [{**common, **came}, {**common, **went}])

    def test_status_is_the_verdict_at_the_end_and_files_stay_as_they_are(self):
        before = self.read("data.ttl")
        self.assertEqual(self.outlines(1, transaction(BREAK)), [(True, False, 1, 0)])
        self.assertEqual(self.outlines(0, transaction(BREAK, MEND)), [(True, True, 0, 0)])
        self.assertEqual(self.outlines(0, "# nothing\nH id <uuid:1> .\n"), [])
        self.assertEqual(self.read("data.ttl"), before)
        self.write("data.ttl", "ex:a a ex:P ; ex:age 200 .")
        self.assertEqual(self.outlines(1, ""), [])

    def test_aborted_transaction_changes_nothing(self):
        patch = f"TX .\n{BREAK}TA .\n" + transaction()
        self.assertEqual(self.outlines(0, patch), [(False, True, 0, 0), (True, True, 0, 0)])

    def test_rows_outside_a_transaction_make_one(self):
        patch = BREAK + "A ex:a ex:age 300 .\n" + transaction(MEND) + "D ex:a ex:age 300 ."
        self.assertEqual(
            self.outlines(0, patch), [(True, False, 2, 0), (True, False, 0, 1), (True, True, 0, 1)]
        )

    def test_triple_stays_while_any_graph_has_it(self):
        rows = ("A %s ex:g .", "A %s _:h .", "D %s .", "D %s ex:g .", "D %s _:h .")
        patch = "".join(transaction(row % "ex:a ex:age 200" + "\n") for row in rows)
        self.assertEqual([each[1] for each in self.outlines(0, patch)], [False] * 4 + [True])

    def test_label_names_one_node_in_the_data_and_in_all_transactions(self):
        patch = transaction("A <_:known> ex:age 200 .\n") + transaction("D _:known ex:age 200 .\n")
        self.assertEqual(self.outlines(0, patch), [(True, False, 1, 0), (True, True, 0, 1)])

    def test_each_kind_of_term_is_read(self):
        blank = {"type": "bnode", "value": "b/\u00e9"}
        one = {"type": "literal", "value": "1.0", "datatype": "http://www.w3.org/2001/XMLSchema#decimal"}
        quoted = {"subject": blank, "predicate": iri("ex:p"), "object": one}
        terms = {
            "<_:b/\\u00E9>": blank,
            '"1.0"^^xsd:decimal': one,
            '"a\\n\\u001B # TC ."@ar--rtl': {
                "type": "literal",
                "value": "a\n\x1b # TC .",
                "xml:lang": "ar",
                "its:dir": "rtl",
            },
            '"""x\nTC .\n"""': {"type": "literal", "value": "x\nTC .\n"},
            '""': {"type": "literal", "value": ""},
            "<<( <_:b/\u00e9> ex:p 1.0 )>>": {"type": "triple", "value": quoted},
        }
        patch = "".join(transaction(f"A ex:a ex:says {term} . # note\n") for term in terms)
        self.assertEqual(
            [answer["added"][0]["value"] for answer in self.answers(1, patch)], [*terms.values()]
        )
        self.assertNotIn("\x1b", self.run_of_file.stdout)

    def test_prefixes_come_and_go_with_their_transactions(self):
        use = transaction("A ex:a ex:says e:x .\n")
        for declaration in ('PA "e" "urn:e:" .', "PA e <urn:e:> .", "PA e: <urn:e:> ex:g ."):
            self.assertEqual(self.answers(1, f"{declaration}\n{use}")[0]["added"][0]["value"], iri("urn:e:x"))
        for earlier in (
            "TX . PA e <urn:e:> . TA .",
            "TX . PA e <urn:e:> . ? . TC .",
            "PA e <urn:e:> . PD e .",
        ):
            self.assertIn(
                "add a line `PA e: <...> .`", self.answers(2, f"{earlier}\n{use}")[-1]["error"]["message"]
            )

    def test_file_may_be_packed_or_saved_on_windows(self):
        text = transaction(BREAK).replace("\n", "\r\n")
        for saved in (gzip.compress(text.encode()), text.encode("utf-16"), text.encode("utf-8-sig")):
            (self.folder / "p").write_bytes(saved)
            self.assertEqual(
                outline(json.loads(self.expect(1, *RUN, "--patch", "p").stdout)), (True, False, 1, 0)
            )

    def test_long_patch_keeps_its_lines(self):
        rows = "".join(f"A ex:n{i} ex:note '{'x' * 50}' .\r\n" for i in range(4000))
        patch = transaction(rows, f"A ex:a ex:note '{'y' * 300_000}' .\n") + transaction(rows, "?\n")
        first, second = self.answers(2, patch)
        self.assertEqual((first["committed"], second["error"]["line"]), (True, 8005))


class Faults(PatchTest):
    def test_bad_row_has_its_place_and_spoils_only_its_transaction(self):
        cases = {
            "X ex:a ex:p 1 .": (3, 1, "a row of RDF Patch"),
            "A 1 ex:p 1 .": (3, 3, "as the subject"),
            "A ex:a <_:p> 1 .": (3, 8, "as the predicate"),
            "A ex:a ex:p .": (3, 13, "an object"),
            "A ex:a ex:p 1 2 .": (3, 15, "the name of a graph"),
            "A ex:a ex:p 1": (4, 1, "the '.' that ends the row"),
            "A ex:a ex:p <relative> .": (3, 13, "an absolute IRI"),
            "A ex:a ex:p 'open .": (3, 13, "not closed"),
            "A ex:a ex:p 'x'@ .": (3, 16, "language tag"),
            "A ex:a ex:p << ex:a ex:p 1 >> .": (3, 13, "<<( s p o )>>"),
            "A no:a ex:p '. TC . TX . A ex:a ex:age 300 . TC .' .": (3, 3, "not declared"),
            "PA 'a b' <urn:x> .": (3, 4, "name of a prefix"),
            "TX .": (3, 1, "inside the transaction of line 1"),
        }
        for row, (line, column, words) in cases.items():
            with self.subTest(row):
                bad, good = self.answers(2, transaction(BREAK, row + "\n") + transaction(BREAK))
                self.assertEqual((outline(bad), outline(good)), ((False, True, 0, 0), (True, False, 1, 0)))
                self.assertEqual(
                    [bad["error"][key] for key in ("file", "line", "column")], ["p.rdfp", line, column]
                )
                self.assertIn(words, bad["error"]["message"])
                self.assertIn(f"error: p.rdfp:{line}:{column}: ", self.run_of_file.stderr)

    def test_rows_after_a_bad_one_are_not_applied_either(self):
        for patch in (f"TX .\n?\n{BREAK}TC .\n", f"?\n{BREAK}", f"{BREAK}TC .\n", f"TX ?\n{BREAK}TC .\n"):
            self.assertEqual(
                self.outlines(2, patch + transaction()), [(False, True, 0, 0), (True, True, 0, 0)]
            )

    def test_input_that_ends_inside_a_transaction_changes_nothing(self):
        whole = transaction(BREAK)
        for length in (1, 4, 9, len(whole) - 5, len(whole) - 3):
            self.assertEqual(self.outlines(2, whole[:length]), [(False, True, 0, 0)], whole[:length])
        self.assertEqual(self.outlines(2, BREAK + "A ex:a"), [(False, True, 0, 0)])

    def test_damaged_file_is_read_up_to_the_damage(self):
        (self.folder / "p").write_bytes(transaction(BREAK).encode() + b"TX .\nA ex:a ex:p '\xe9' .\nTC .\n")
        run = self.expect(2, *RUN, "--patch", "p")
        self.assertEqual([json.loads(line)["committed"] for line in run.stdout.splitlines()], [True, False])
        self.assertIn("p:5:14: the byte 0xE9 is not valid UTF-8", run.stderr)

    def test_transaction_that_reaches_a_limit_changes_nothing(self):
        children = [f"A ex:k{i} a ex:Child .\n" for i in range(5)]
        patch = transaction(BREAK, *children) + transaction(children[0])
        self.assertEqual(
            self.outlines(3, patch, "--max-triples", "2"), [(False, True, 0, 0), (True, True, 0, 0)]
        )

    def test_transaction_too_large_to_read_is_passed_over(self):
        rows = "".join(f"A ex:k{i} ex:id {i} .\n" for i in range(30000))
        for large in (transaction(BREAK, rows), BREAK + rows):
            self.assertEqual(
                self.outlines(3, large + transaction(BREAK), "--max-memory", "4"),
                [(False, True, 0, 0), (True, False, 1, 0)],
            )


class Options(PatchTest):
    def test_baseline_decides_the_status(self):
        self.write("data.ttl", "ex:a a ex:P ; ex:age 200 .")
        self.expect(1, *RUN, "-f", "json", "-o", "base.json")
        self.answers(0, transaction(MEND) + transaction(BREAK), "--baseline", "base.json")
        self.answers(1, transaction("A ex:a ex:age 300 .\n"), "--baseline", "base.json")

    def test_baseline_knows_the_owner_of_a_blank_node_that_a_patch_has_moved(self):
        self.write("data.ttl", "ex:a ex:has _:x . _:x a ex:P ; ex:age 200 .")
        self.expect(1, *RUN, "-f", "json", "-o", "base.json")
        for owner, status in (("ex:a", 0), ("ex:b", 1)):
            moved = transaction("D ex:a ex:has _:x .\n") + transaction(f"A {owner} ex:has _:x .\n")
            self.answers(status, moved, "--baseline", "base.json")

    def test_answers_and_the_last_inferred_triples_can_go_to_files(self):
        self.write("p", transaction("A ex:kid a ex:Child .\n"))
        self.expect(0, *RUN, "--patch", "p", "-o", "answers", "--inferred", "inferred.nt")
        self.assertTrue(json.loads(self.read("answers"))["committed"])
        self.assertRegex(
            self.read("inferred.nt"), r"^<http://example.org/kid> \S+ <http://example.org/P> .\n$"
        )

    def test_what_cannot_work_is_refused(self):
        self.write("p", "")
        for more in (
            ["--each"],
            ["--focus", "ex:a"],
            ["--abort"],
            ["--explain"],
            ["--watch"],
            ["--rules-only"],
        ):
            self.assertIn("cannot be used with", self.expect(2, *RUN, "--patch", "p", *more).stderr)
        self.assertIn("writes json", self.expect(2, *RUN, "--patch", "p", "-f", "text").stderr)
        self.assertIn("is an input", self.expect(2, *RUN, "--patch", "p", "-o", "p").stderr)
        self.assertIn("only once", self.expect(2, "-s", "shapes.ttl", "-", "--patch", "-").stderr)
        self.assertIn("none: cannot read the patch", self.expect(2, *RUN, "--patch", "none").stderr)


class Pipes(PatchTest):
    def start(self, *more):
        self.talk = Conversation(self, *RUN, "--patch", *more, stderr=subprocess.DEVNULL)

    def answer(self):
        return json.loads(self.talk.until("}"))

    def test_each_transaction_is_answered_before_more_is_written(self):
        self.start("-")
        self.talk.send(transaction(BREAK).encode())
        self.assertEqual(outline(self.answer()), (True, False, 1, 0))
        self.talk.send(b"TX .\nA ex:a ex:p '\xff' .\nTC .\n")
        self.assertIn("not valid UTF-8", self.answer()["error"]["message"])
        self.talk.send(b"TX . A ex:a ex:p 'open . TC .\n")
        self.assertFalse(self.answer()["committed"])
        self.talk.send(f"TX . {MEND.strip()} TC .".encode())
        self.assertEqual(outline(self.answer()), (True, True, 0, 1))
        self.talk.process.stdin.close()
        self.assertEqual(self.talk.rest(), (2, ""))

    def test_text_may_come_a_byte_at_a_time(self):
        self.start("-")
        self.talk.send(transaction().encode())
        self.answer()
        for byte in "TX .\r\n# TC . \u00e9\r\nA ex:a ex:age 200.5 .\r\nTC .\r\nTX .\r\n?\r\nTC .".encode():
            self.talk.send(bytes([byte]))
            time.sleep(0.002)
        self.assertEqual(self.answer()["added"][0]["value"]["value"], "200.5")
        self.assertEqual(self.answer()["error"]["line"], 8)

    def test_named_pipe_is_waited_for_without_running_out_of_time(self):
        os.mkfifo(self.folder / "fifo")
        self.start("fifo", "--timeout", "2")
        time.sleep(2.2)
        with open(self.folder / "fifo", "wb", buffering=0) as fifo:
            fifo.write(transaction(BREAK).encode())
            self.assertEqual(outline(self.answer()), (True, False, 1, 0))
        self.assertEqual(self.talk.rest(), (1, ""))

    def test_interrupt_ends_the_wait_without_an_answer(self):
        self.start("-")
        self.talk.send(f"{transaction()}TX .\n{BREAK}".encode())
        self.answer()
        self.talk.process.terminate()
        self.assertEqual(self.talk.rest(), (-signal.SIGTERM, ""))
