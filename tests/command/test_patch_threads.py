"""A transaction that is large enough for threads gets the same answer from one and from several."""

import json

from support import CommandTest

COUNT = 12_000
SHAPES = """
ex:S sh:targetClass ex:P ; sh:property [ sh:path ex:age ; sh:maxInclusive 998 ] ;
  sh:sparql [ sh:select "SELECT $this ?value { $this ex:age 0 BIND (STR($this) AS ?value) }" ] .
ex:R sh:targetSubjectsOf ex:age ;
  sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate rdf:type ; sh:object ex:P ] .
"""


class Threads(CommandTest):
    def test_large_transactions_do_not_depend_on_the_threads(self):
        self.write("shapes.ttl", SHAPES)
        self.write("data.ttl", "ex:a a ex:P .")
        patch = "".join(
            "TX .\n" + "".join(f"{sign} ex:n{n} ex:age {n % 1000} .\n" for n in range(COUNT)) + "TC .\n"
            for sign in "AD"
        )
        one, several = (
            self.expect(0, "-s", "shapes.ttl", "data.ttl", "--patch", "-", "--threads", threads, input=patch)
            for threads in ("1", "4")
        )
        self.assertEqual(one.stdout, several.stdout)
        came, went = map(json.loads, one.stdout.splitlines())
        self.assertEqual((len(came["added"]), len(went["removed"])), (24, 24))
