"""Files that release 0.1.0 wrote for input.ttl: they still open, and new ones lack nothing of theirs.

shaclrun input.ttl -f json -o report-1.json --stats-json stats-1.json
shaclrun input.ttl --inferred librdf:sqlite:store-1.db -o librdf:sqlite:store-1.db
shaclrun backlog.ttl -f json -o backlog-1.json
"""

import json
import shutil
from pathlib import Path

from support import CommandTest

HERE = Path(__file__).parent
MEASURED = {"nanoseconds", "peakBytes"}


class StoredFiles(CommandTest):
    def setUp(self):
        super().setUp()
        for name in ("input.ttl", "report-1.json", "stats-1.json", "store-1.db"):
            shutil.copy(HERE / name, self.folder)

    def assert_extends(self, new, old):
        if isinstance(old, dict):
            self.assertLessEqual(old.keys(), new.keys())
            for key in old.keys() - MEASURED:
                self.assert_extends(new[key], old[key])
        elif isinstance(old, list):
            self.assertEqual(len(new), len(old))
            for pair in zip(new, old):
                self.assert_extends(*pair)
        else:
            self.assertEqual(new, old)

    def test_report_and_statistics_only_gain_keys(self):
        report = self.report("input.ttl", "--stats-json", "stats.json")
        self.assert_extends(report, json.loads(self.read("report-1.json")))
        self.assert_extends(json.loads(self.read("stats.json")), json.loads(self.read("stats-1.json")))

    def test_report_is_a_baseline(self):
        self.expect(0, "input.ttl", "--baseline", "report-1.json")
        backlog = (HERE / "backlog.ttl").read_text(encoding="utf-8")
        known = ("--baseline", HERE / "backlog-1.json")
        moved = self.write("moved.ttl", "[] ex:shifts [ ex:all [ ex:labels [] ] ] .\n" + backlog)
        self.assertIn("0 new, 5 known, 0 fixed", self.expect(0, moved, *known).stdout)
        worse = self.write("worse.ttl", backlog + "[] a ex:Human .")
        self.assertIn("1 new, 5 known, 0 fixed", self.expect(1, worse, *known).stdout)

    def test_store_opens_with_all_its_triples(self):
        self.expect(1, "input.ttl", "--inferred", "librdf:sqlite:new.db", "-o", "librdf:sqlite:new.db")
        query = self.write("q.rq", "SELECT ?p (IF(isBlank(?o), '', ?o) AS ?v) { ?s ?p ?o } ORDER BY ?p ?v")
        old, new = (
            self.expect(0, "--query", query, f"librdf:sqlite:{name}").stdout
            for name in ("store-1.db", "new.db")
        )
        self.assertIn('"aged"@en', old)
        self.assertEqual(old, new)
