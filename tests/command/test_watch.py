"""--watch: each save is noticed, however it is made, and what it fixed or broke is printed."""

import fcntl
import os
import pty
import signal
import termios
import time

from support import PREFIXES, CommandTest
from support.conversation import Conversation

RUN = ("-s", "shapes.ttl", "data.ttl")
SHAPES = "ex:S sh:targetClass ex:P ; sh:property [ sh:path ex:age ; sh:maxInclusive 150 ] ."


def aged(age, name="ex:a"):
    return f"{name} a ex:P ; ex:age {age} ."


class WatchTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("shapes.ttl", SHAPES)
        self.write("data.ttl", aged(200))

    def start(self, *arguments, **options):
        self.talk = Conversation(self, "--watch", *(arguments or RUN), **options)
        return self.talk.until("Watching for changes")

    def save(self, name, text):
        """As most editors do."""
        os.replace(self.folder / self.write(".new.ttl", text), self.folder / name)

    def expect_changes(self, new, fixed):
        said = self.talk.until("Changes:")
        self.assertIn(f"Changes: {new} new, {fixed} fixed.", said)
        return said


class Saves(WatchTest):
    def test_file_that_is_replaced_rewritten_or_made_anew(self):
        self.assertIn("Does not conform: 1 violation", self.start())
        self.save("data.ttl", aged(20))
        self.assertIn("Conforms: 0 results", self.expect_changes(0, 1))
        self.write("data.ttl", aged(300))
        self.expect_changes(1, 0)
        (self.folder / "data.ttl").unlink()
        self.assertIn("data.ttl: cannot read", self.talk.until("The last good state is kept"))
        self.write("data.ttl", aged(400))
        self.expect_changes(1, 1)

    def test_file_that_is_emptied_first_is_not_read_while_it_is_empty(self):
        self.start()
        began = time.monotonic()
        with open(self.folder / "data.ttl", "w", encoding="utf-8") as file:
            time.sleep(0.25)
            file.write(PREFIXES + aged(200))
        if time.monotonic() - began > 0.5:
            self.skipTest("the machine is too busy to save within half a second")
        self.expect_changes(0, 0)

    def test_saves_that_keep_the_size_and_the_time(self):
        self.start()
        for age in (201, 202):
            before = (self.folder / "data.ttl").stat()
            self.write("data.ttl", aged(age))
            os.utime(self.folder / "data.ttl", ns=(before.st_atime_ns, before.st_mtime_ns))
            self.assertIn(f"value  {age}", self.expect_changes(1, 1))

    def test_link_is_followed_when_its_target_or_itself_changes(self):
        (self.folder / "link.ttl").symlink_to("data.ttl")
        self.start("-s", "shapes.ttl", "link.ttl")
        self.save("data.ttl", aged(20))
        self.expect_changes(0, 1)
        (self.folder / "next").symlink_to(self.write("other.ttl", aged(300)))
        os.replace(self.folder / "next", self.folder / "link.ttl")
        self.expect_changes(1, 0)

    def test_files_that_come_and_go_in_a_folder_but_not_those_of_editors(self):
        self.write("all/a.ttl", aged(20))
        self.start("-s", "shapes.ttl", "all")
        self.write("all/.a.ttl.swp", "?")
        self.write("all/a.ttl~", "?")
        self.assertFalse(self.talk.read_more(0.5))
        (self.folder / "all/sub").mkdir()
        self.expect_changes(0, 0)
        self.save("all/sub/\x1b[2J.ttl", aged(300, "ex:b"))
        self.expect_changes(1, 0)
        self.save("all/sub/\x1b[2J.ttl", aged(400, "ex:b"))
        self.assertNotIn("\x1b", self.expect_changes(1, 1))
        (self.folder / "all/sub/\x1b[2J.ttl").unlink()
        self.expect_changes(0, 1)

    def test_shapes_and_what_they_import_even_if_it_was_missing(self):
        self.start()
        self.save("shapes.ttl", "[] sh:property [] . <> owl:imports <more.ttl> . " + SHAPES)
        self.assertIn("1 missing import", self.expect_changes(0, 0))
        self.save("more.ttl", "ex:T sh:targetClass ex:P ; sh:path ex:name ; sh:minCount 1 .")
        self.expect_changes(1, 0)
        self.save("more.ttl", "broken")
        self.assertIn("more.ttl:1:", self.talk.until("The last good state is kept"))
        self.save("more.ttl", "ex:T a sh:NodeShape .")
        self.expect_changes(0, 1)

    def test_ontology_and_json_ld_context(self):
        self.write("data.jsonld", '{"@context": "c.jsonld", "@id": "urn:a", "@type": "Q", "age": 200}')
        context = '{"@context": {"Q": "http://example.org/Q", "age": "http://example.org/%s"}}'
        self.write("c.jsonld", context % "age")
        self.start("-s", "shapes.ttl", "data.jsonld", "-e", self.write("o.ttl", "ex:Q a rdfs:Class ."))
        self.save("o.ttl", "ex:Q rdfs:subClassOf ex:P .")
        self.expect_changes(1, 0)
        self.write("c.jsonld", context % "size")
        self.expect_changes(0, 1)

    def test_shapes_that_a_document_of_the_data_provides(self):
        self.write("shapes.ttl", "<> owl:imports ex:o .")
        self.assertIn("Conforms", self.start())
        self.save("data.ttl", "ex:o a owl:Ontology . " + SHAPES + aged(200))
        self.expect_changes(1, 0)
        self.save("data.ttl", "ex:o a owl:Ontology . " + SHAPES.replace("150", "250") + aged(200))
        self.expect_changes(0, 1)

    def test_shapes_that_only_move_give_their_new_lines(self):
        self.start()
        self.save("shapes.ttl", "\n\n" + SHAPES)
        self.expect_changes(0, 0)
        self.save("data.ttl", aged(300))
        self.assertIn("(shapes.ttl:3)", self.expect_changes(1, 1))

    def test_data_that_holds_its_own_shapes(self):
        self.start(self.write("both.ttl", SHAPES + aged(200)))
        self.save("both.ttl", SHAPES.replace("150", "250") + aged(200))
        self.expect_changes(0, 1)


class Output(WatchTest):
    def test_only_the_difference_is_shown_with_current_lines(self):
        old = f"{aged(200)}\n{aged(300, '[]')}\n"
        self.write("data.ttl", old + aged(500, "ex:c"))
        self.start()
        self.save("data.ttl", f"\n\n{aged(400, '[]')}\n{old}")
        said = self.expect_changes(1, 1)
        self.assertRegex(said, r"^\n\[\d\d:\d\d:\d\d\] data.ttl changed.\nFixed: ex:c ex:age: 500 is greater")
        self.assertRegex(said, r"New Violation: 400 (.*\n)+    at     data.ttl:3\n")
        self.assertNotRegex(said, "200|300")
        self.assertIn("Does not conform: 3 violations", said)

    def test_file_that_does_not_parse_leaves_the_last_good_state(self):
        self.start()
        for name, good in (("data.ttl", aged(300)), ("shapes.ttl", SHAPES.replace("150", "350"))):
            self.save(name, "\nex:a ex:b")
            said = self.talk.until("The last good state is kept")
            self.assertIn(f"error: {name}:2:", said)
            self.assertNotRegex(said, "Fixed|onform")
            self.save(name, good)
            self.expect_changes(int(name == "data.ttl"), 1)

    def test_data_that_was_saved_while_the_shapes_were_broken_is_not_lost(self):
        self.start()
        self.save("shapes.ttl", SHAPES + "ex:S sh:minCount 'x' ; sh:path ex:p .")
        self.talk.until("The last good state is kept")
        self.save("data.ttl", aged(20))
        self.talk.until("The last good state is kept")
        self.save("shapes.ttl", SHAPES)
        self.expect_changes(0, 1)

    def test_it_waits_for_a_file_that_does_not_parse_at_the_start(self):
        self.write("data.ttl", "broken")
        self.assertRegex(self.start(), "error: data.ttl:1:.*\nNot validated yet")
        self.save("data.ttl", aged(200))
        self.assertIn("Violation: 200", self.talk.until("Does not conform"))

    def test_baseline_hides_the_backlog_and_is_counted_after_each_save(self):
        self.expect(1, *RUN, "-f", "json", "-o", "base.json")
        self.assertNotIn("ex:a", self.start(*RUN, "--baseline", "base.json", "-f", "table"))
        self.save("data.ttl", aged(200) + aged(300, "ex:b"))
        self.assertRegex(self.talk.until("Baseline:"), "ex:b (.*\n)+Baseline: 1 new, 1 known, 0 fixed")
        self.expect(1, *RUN, "-f", "json", "-o", "base.json")
        self.assertIn("Baseline: 0 new, 2 known", self.talk.until("Baseline:"))

    def test_new_result_that_a_rule_causes_is_explained(self):
        self.start(*RUN, "-i", "rdfs", "--explain")
        self.save(
            "data.ttl",
            aged(200) + "\nex:b ex:age 300 .\nex:years rdfs:subPropertyOf ex:age . ex:a ex:years 400 .",
        )
        self.assertIn("ex:a ex:years 400", self.expect_changes(1, 0))

    def test_it_ends_when_nobody_reads(self):
        self.start()
        self.talk.process.stdout.close()
        self.save("data.ttl", aged(20))
        self.assertEqual(self.talk.process.wait(60), 2)

    def test_what_cannot_work_is_refused(self):
        for more in (
            ["--each"],
            ["--focus", "ex:a"],
            ["-o", "out"],
            ["--max-results", "1"],
            ["--check-shapes"],
        ):
            self.assertIn("cannot be used with", self.expect(2, "--watch", *RUN, *more).stderr)
        self.assertIn("writes text or table", self.expect(2, "--watch", *RUN, "-f", "json").stderr)
        self.assertIn("files and folders", self.expect(2, "--watch", *RUN, "-").stderr)
        self.assertIn("none.ttl: cannot read", self.expect(2, "--watch", *RUN, "none.ttl").stderr)


class Terminal(WatchTest):
    def test_session_has_colour_and_ends_with_ctrl_c(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)

        def take_terminal():
            os.setsid()
            fcntl.ioctl(0, termios.TIOCSCTTY, 0)
            signal.signal(signal.SIGINT, signal.SIG_DFL)

        streams = {"stdin": theirs, "stdout": theirs, "stderr": theirs}
        environment = {**os.environ, "TERM": "xterm", "NO_COLOR": ""}
        self.start(descriptor=ours, env=environment, preexec_fn=take_terminal, **streams)
        os.close(theirs)
        self.save("data.ttl", aged('"\\u001B[2J"'))
        said = self.expect_changes(1, 1)
        self.assertIn("\x1b[1;32mFixed:\x1b[0m", said)
        self.assertIn("\x1b[1;31mNew Violation:\x1b[0m", said)
        self.assertNotIn("\x1b[2J", said)
        os.write(ours, b"\x03")
        status, rest = self.talk.rest()
        self.assertEqual((status, rest.replace("^C", "").strip()), (-signal.SIGINT, ""))
