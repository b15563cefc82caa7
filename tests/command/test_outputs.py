"""Files are written whole or not at all, and a write that fails is never taken for a verdict."""

import os
import resource
import signal
import subprocess
import time

from support import SHACLRUN
from support.people import PEOPLE, REPORT_FORMATS, PeopleTest


def small_disk():
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))


class Outputs(PeopleTest):
    def assert_old_file_survives(self, status, *arguments, **options):
        self.write("old", "precious")
        before = self.files()
        message = self.expect(status, *arguments, **options).stderr
        self.assertEqual((self.read("old"), self.files()), ("precious", before))
        return message

    def test_file_holds_what_standard_output_would(self):
        self.write("out", "old and longer " * 1000)
        self.assertEqual(self.expect(1, *PEOPLE, "-o", "out").stdout, "")
        self.assertEqual(self.read("out"), self.expect(1, *PEOPLE).stdout)

    def test_old_file_survives_bad_input(self):
        self.assert_old_file_survives(2, "-s", "shapes.ttl", self.write("bad.ttl", "ex:a ."), "-o", "old")

    def test_old_file_survives_a_limit(self):
        self.assert_old_file_survives(
            3, "counter.ttl", "--max-passes", "5", "-o", "old", "--inferred", "new.nt"
        )

    def test_old_file_survives_a_disk_that_fills_up_in_any_format(self):
        crowd = ("-s", "shapes.ttl", self.write_crowd(500))
        for name in REPORT_FORMATS:
            with self.subTest(name):
                message = self.assert_old_file_survives(
                    2, *crowd, "-f", name, "-o", "old", preexec_fn=small_disk
                )
                self.assertRegex(message, "old.*File too large")

    def test_inferred_file_is_not_replaced_when_the_report_fails(self):
        self.assert_old_file_survives(2, *PEOPLE, "--inferred", "old", "-o", "/dev/full")

    def test_full_standard_output_is_an_error(self):
        jobs = (
            ["--help"],
            ["-s", "shapes.ttl", "good.ttl"],
            ["--check-shapes", "shapes.ttl"],
            [*PEOPLE, "--rules-only"],
        )
        for arguments in jobs:
            with open("/dev/full", "wb") as full:
                self.assertIn("No space left", self.refused(*arguments, stdout=full))

    def test_closed_pipe_is_an_error(self):
        reading, writing = os.pipe()
        os.close(reading)
        self.addCleanup(os.close, writing)
        for name in REPORT_FORMATS:
            self.assertIn(
                "Broken pipe", self.refused("-s", "shapes.ttl", "good.ttl", "-f", name, stdout=writing)
            )

    def test_closed_standard_output_is_an_error_and_no_file_takes_its_place(self):
        self.assert_old_file_survives(2, *PEOPLE, "--inferred", "old", preexec_fn=lambda: os.close(1))

    def test_missing_folder_is_found_before_the_work(self):
        self.assertIn("nowhere/out", self.refused("counter.ttl", "--max-passes", "5", "-o", "nowhere/out"))

    def test_input_is_not_written_over(self):
        os.symlink("data.ttl", self.folder / "link.ttl")
        before = self.read("data.ttl")
        for flag in ("-o", "--inferred", "--stats-json"):
            self.assertIn("is an input", self.refused(*PEOPLE, flag, "link.ttl"))
        self.assertEqual(self.read("data.ttl"), before)

    def test_link_and_mode_of_an_old_file_are_kept(self):
        (self.folder / self.write("real", "old")).chmod(0o640)
        os.symlink("real", self.folder / "link")
        self.expect(1, *PEOPLE, "-o", "link")
        self.assertIn("Does not conform", self.read("real"))
        self.assertEqual((self.folder / "real").stat().st_mode & 0o777, 0o640)

    def test_null_device_takes_every_output(self):
        self.expect(1, *PEOPLE, "-o", "/dev/null", "--inferred", "/dev/null", "--stats-json", "/dev/null")


class Interrupts(PeopleTest):
    def check_interrupt(self, number, *arguments):
        self.write("old", "precious")
        before = self.files()
        with subprocess.Popen(
            [SHACLRUN, *arguments, "-o", "old"],
            cwd=self.folder,
            stdin=subprocess.PIPE,
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
        ) as process:
            try:
                process.stderr.readline()  # the warning about the empty file, so the run is under way
                time.sleep(0.2)
                process.send_signal(number)
                self.assertEqual(process.wait(timeout=30), -number)
            finally:
                process.kill()
        self.assertEqual((self.read("old"), self.files()), ("precious", before))

    def test_ctrl_c_stops_rules_and_leaves_no_file(self):
        self.check_interrupt(signal.SIGINT, self.write("empty", ""), "counter.ttl", "--max-passes", "none")

    def test_termination_stops_a_wait_for_input(self):
        self.check_interrupt(signal.SIGTERM, self.write("empty", ""), "-")
