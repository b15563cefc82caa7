"""Reports that are too large to hold twice."""

import json
import re

from support import CommandTest

SHAPES = "ex:S sh:targetSubjectsOf ex:p ; sh:property [ sh:path ex:p ; sh:datatype xsd:string ] ."


class Large(CommandTest):
    def test_page_with_more_words_than_its_table_holds_names_each_node_and_keeps_one_group(self):
        names = [f"ex:i{i:03}{'x' * 50_000}" for i in range(200)]
        data = self.write("data.ttl", "".join(f"{name} ex:p 1 ." for name in names))
        page = self.expect(1, "-f", "html", "-s", self.write("shapes.ttl", SHAPES), data).stdout
        content = json.loads(re.search(r'id="data">(.*?)</script>', page, re.DOTALL)[1])
        words, rows = content["words"], content["results"]
        self.assertTrue([words[row[4]] for row in rows] == names)
        self.assertEqual({words[row[5]] for row in rows}, {"1"})
        self.assertGreater(words.count("1"), 1)
        self.assertEqual(len({tuple(row[:4]) for row in rows}), 1)

    def test_results_take_under_a_hundred_and_fifty_bytes_each(self):
        """40,000 results from 400 triples, under a limit of 6 MB."""
        shapes = self.write("shapes.ttl", SHAPES.replace("sh:path ex:p", "sh:path ( ex:p ex:q )"))
        data = self.write("data.ttl", "".join(f"ex:i{i} ex:p ex:hub . ex:hub ex:q {i} ." for i in range(200)))
        said = self.expect(1, "--max-memory", 6, "--threads", 1, "-s", shapes, data).stdout
        self.assertIn("40,000 violations", said[-200:])
