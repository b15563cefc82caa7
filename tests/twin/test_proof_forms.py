"""Results whose proofs have one form are explained together as each is on its own."""

import os
import random

from support.command import ENGINES, CommandTest

SHAPES = """ex:Rules sh:targetSubjectsOf ex:a ;
  sh:rule [ a sh:SPARQLRule ; sh:construct "CONSTRUCT { $this ex:x 1 } WHERE { $this ex:a [] }" ],
    [ a sh:SPARQLRule ; sh:construct "CONSTRUCT { $this ex:y 1 } WHERE { $this ex:b [] }" ],
    [ a sh:SPARQLRule ; sh:order 1 ; sh:construct "CONSTRUCT { $this ex:y 1 } WHERE { $this ex:a ?v %s }" ],
    [ a sh:SPARQLRule ; sh:order 2 ;
      sh:construct "CONSTRUCT { $this ex:z 1 } WHERE { $this ex:x 1 ; ex:y 1 }" ] .
ex:S sh:targetSubjectsOf ex:z ; sh:path ex:z ; sh:maxCount 0 .
"""
# Where one of these holds, the triple with ex:b is not needed. The first proof is the same either way.
TESTS = [
    "FILTER (STRENDS(STR(?v), '1'))",
    "FILTER (?v = ex:v1)",
    "FILTER (isBlank(?v))",
    "FILTER (?v = $this)",
    "FILTER NOT EXISTS { ?v ex:c [] }",
]


class ProofForms(CommandTest):
    def test_a_proof_is_as_small_after_others_as_on_its_own(self):
        for seed in range(50 if os.environ.get("SHACL_THOROUGH") else len(TESTS)):
            values = ["ex:v0", "ex:v1", "ex:v2", "[]", "ex:n{i}"]
            random.Random(seed).shuffle(values)
            # The first has every triple of its proof to keep.
            values = ["ex:v3", *values]
            data = "ex:v3 ex:c 1 . ex:v0 ex:c 1 ." + "".join(
                f"ex:n{i} ex:a {value.format(i=i)} ; ex:b 1 .\n" for i, value in enumerate(values)
            )
            shapes = self.write("shapes.ttl", SHAPES % TESTS[seed % len(TESTS)])
            arguments = [
                "--explain",
                "--engine",
                ENGINES[seed % 2],
                "-s",
                shapes,
                self.write("data.ttl", data),
            ]
            together = self.report(*arguments)["results"]
            alone = [self.report("--focus", f"ex:n{i}", *arguments)["results"][0] for i in range(len(values))]
            self.assertEqual(together, alone)
            self.assertEqual({"ex:b " in str(each) for each in together}, {True, False})
