"""SARIF meets the requirements and limits that GitHub documents for code scanning."""

import base64
import gzip
import json
import random
from collections import Counter

from support import PREFIXES, CommandTest

INFERRED = """
ex:R sh:targetNode ex:a ; sh:rule [ a sh:TripleRule ; sh:subject ex:n ; sh:predicate ex:p ; sh:object ex:b ] .
ex:S sh:targetSubjectsOf ex:p ; sh:path ex:p ; sh:node [ sh:class ex:C ] .
"""
LOOP = "@prefix time: <http://www.w3.org/2006/time#> . ex:a time:before ex:b . ex:b time:before ex:a ."


def place(location):
    physical = location["physicalLocation"]
    return physical["artifactLocation"]["uri"], physical["region"]["startLine"]


def notifications(run):
    notes = run["invocations"][0]["toolExecutionNotifications"]
    return {note["descriptor"]["id"]: note["message"]["text"] for note in notes}


class GitHub(CommandTest):
    def accepted(self, *arguments, **options):
        """The run of a report that has been checked against all the requirements."""
        self.said = self.expect(1, *arguments, "-f", "sarif", **options)
        (run,) = json.loads(self.said.stdout)["runs"]
        self.assertLessEqual(len(run["results"]), 25_000)
        rules = run["tool"]["driver"]["rules"]
        for rule in rules:
            self.assertLessEqual(len(rule["id"]), 255)
            for key in ("shortDescription", "fullDescription", "help"):
                self.assertIn(len(rule[key]["text"]), range(1, 1001))
        places = set()
        for result in run["results"]:
            self.assertEqual(rules[result["ruleIndex"]]["id"], result["ruleId"])
            locations = result["locations"] + result["relatedLocations"]
            self.assertLessEqual(len(locations), 1000)
            places.update(map(place, locations))
        for uri, line in places:
            self.assertRegex(uri, r"^(file://)?[\w%./~-]+$")
            self.assertGreater(line, 0)
        return run

    def test_inferred_node_and_its_causes_stand_at_the_shape(self):
        run = self.accepted("-s", self.write("s.ttl", INFERRED), self.write("d.ttl", "ex:a ex:q 1 ."))
        (result,) = run["results"]
        self.assertEqual(
            [place(each) for each in result["locations"] + result["relatedLocations"]], [("s.ttl", 3)] * 3
        )

    def test_inferred_node_of_shapes_in_no_file_stands_at_the_data(self):
        run = self.accepted("-s", "-", self.write("d.ttl", "ex:a ex:q 1 ."), input=PREFIXES + INFERRED)
        self.assertEqual(place(run["results"][0]["locations"][0]), ("d.ttl", 1))

    def test_standard_input_checked_by_a_bundle_stands_under_its_name(self):
        run = self.accepted("-s", "builtin:time", "-", "--explain", input=PREFIXES + "\n" + LOOP)
        self.assertEqual(place(run["results"][0]["locations"][0]), ("%3Cstdin%3E", 2))
        self.assertTrue(run["results"][0]["relatedLocations"])

    def test_node_of_a_store_stands_at_the_shape(self):
        shapes, store = self.write("s.ttl", INFERRED), "librdf:sqlite:store.db"
        self.expect(0, shapes, "--rules-only", "-o", store)
        run = self.accepted("-s", shapes, store, "--no-rules", "--explain")
        self.assertEqual(place(run["results"][0]["locations"][0]), ("s.ttl", 3))

    def test_long_rule_ids_are_cut_and_stay_apart(self):
        shapes = "".join(f"ex:{'é' * 1200}{n} sh:targetNode ex:a ; sh:class ex:C ." for n in range(2))
        self.assertEqual(len(self.accepted(self.write("s.ttl", shapes))["tool"]["driver"]["rules"]), 2)

    def test_related_locations_beyond_the_limit_are_counted(self):
        shape = "ex:S sh:targetNode ex:n0 ; sh:path [ sh:oneOrMorePath ex:p ] ; sh:nodeKind sh:IRI ."
        chain = "".join(f"ex:n{n} ex:p ex:n{n + 1} ." for n in range(1100)) + "ex:n1100 ex:p 1 ."
        (result,) = self.accepted(self.write("s.ttl", shape + chain), "--explain")["results"]
        self.assertEqual(result["relatedLocations"][-1]["message"]["text"], "Related locations left out: 104")

    def test_most_severe_results_are_kept_and_the_rest_are_counted(self):
        shapes = "".join(
            f"ex:{name} sh:targetSubjectsOf ex:p ; sh:class ex:C ; sh:severity sh:{severity} ."
            for name, severity in (("A", "Info"), ("B", "Warning"), ("C", "Violation"))
        )
        data = "".join(f"ex:i{n} ex:p 1 ." for n in range(12_600))
        run = self.accepted(self.write("s.ttl", shapes + data))
        self.assertEqual(
            Counter(each["level"] for each in run["results"]), {"error": 12_600, "warning": 12_400}
        )
        self.assertEqual(run["properties"], {"conforms": False, "truncated": True, "complete": True})
        self.assertEqual(list(notifications(run)), ["results-left-out"])
        for told in (notifications(run)["results-left-out"], self.said.stderr):
            self.assertIn("12,800 of 37,800", told)

    def test_results_are_shortened_to_keep_the_packed_file_under_ten_megabytes(self):
        noise = base64.b64encode(random.Random(1).randbytes(150_000)).decode()
        shape = f'ex:S sh:targetSubjectsOf ex:p ; sh:class ex:C ; sh:message "{noise}" .'
        run = self.accepted(self.write("s.ttl", shape + "".join(f"ex:i{n} ex:p 1 ." for n in range(75))))
        self.assertLess(len(gzip.compress(self.said.stdout.encode(), 1)), 10_000_000)
        brief = sum(noise not in each["message"]["text"] for each in run["results"])
        self.assertEqual(len(run["results"]), 75)
        self.assertIn(brief, range(1, 25))
        self.assertIn(f" {brief} of 75 ", notifications(run)["results-shortened"])
