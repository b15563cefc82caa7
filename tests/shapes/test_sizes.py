"""Shapes graphs that are very long, very deep or unfold exponentially, on a small stack."""

import os
import resource

from support.shapes import ShapesTest

LONG = 1_000_000 if os.environ.get("SHACL_THOROUGH") else 20_000
S = "ex:S sh:targetNode ex:a ; "


def small_stack():
    resource.setrlimit(resource.RLIMIT_STACK, (512 * 1024, 512 * 1024))


def chain(line, length=LONG):
    """`line` for each link, in which {0} is its number and {1} the next."""
    return "\n".join(line.format(i, i + 1) for i in range(length)) + "\n"


class Sizes(ShapesTest):
    def run_shapes(self, status, shapes):
        return self.expect(status, *self.files(shapes, "ex:a a ex:C ."), preexec_fn=small_stack, timeout=600)

    def test_a_long_list_is_read_to_its_end(self):
        members = chain("ex:m{0}")
        self.run_shapes(1, f"{S}sh:in ( {members} ) .")
        self.run_shapes(0, f"{S}sh:in ( {members} ex:a ) .")

    def test_a_long_cyclic_list_is_refused(self):
        cells = chain("_:c{0} rdf:first 1 ; rdf:rest _:c{1} .") + f"_:c{LONG} rdf:first 1 ; rdf:rest _:c7 ."
        self.assertIn("is cyclic", self.run_shapes(2, f"{S}sh:in _:c0 . {cells}").stderr)

    def test_a_long_chain_of_shapes_is_followed_to_its_end(self):
        shapes = f"{S}sh:node _:s0 . " + chain("_:s{0} sh:node _:s{1} .")
        self.run_shapes(0, shapes + f"_:s{LONG} sh:class ex:C .")
        self.run_shapes(1, shapes + f"_:s{LONG} sh:class ex:D .")

    def test_a_long_cycle_of_shapes_conforms(self):
        self.run_shapes(
            0, f"{S}sh:node ex:s0 . ex:s{LONG} sh:node ex:S . " + chain("ex:s{0} sh:node ex:s{1} .")
        )

    def test_a_long_chain_of_metaclasses_makes_an_implicit_target(self):
        classes = chain("ex:k{0} rdfs:subClassOf ex:k{1} .") + f"ex:k{LONG} rdfs:subClassOf rdfs:Class ."
        self.run_shapes(1, "ex:C a sh:NodeShape, ex:k0 ; sh:in () . " + classes)

    def test_shapes_that_share_shapes_do_not_unfold(self):
        self.run_shapes(
            0, f"{S}sh:node _:s0 . _:s60 sh:class ex:C . " + chain("_:s{0} sh:and ( _:s{1} _:s{1} ) .", 60)
        )

    def test_a_deep_path_is_a_limit(self):
        shapes = f"{S}sh:path _:p0 . _:p{LONG} sh:inversePath ex:p . " + chain(
            "_:p{0} sh:inversePath _:p{1} ."
        )
        self.assertRegex(self.run_shapes(3, shapes).stderr, r"shapes\.ttl:1.*ex:S.*nesting limit")

    def test_a_path_that_unfolds_exponentially_is_a_limit(self):
        shapes = f"{S}sh:path _:p0 . _:p60 sh:inversePath ex:p . " + chain(
            "_:p{0} sh:alternativePath ( _:p{1} _:p{1} ) .", 60
        )
        self.assertIn("path size limit", self.run_shapes(3, shapes).stderr)

    def test_a_deep_expression_is_a_limit(self):
        shapes = f"{S}sh:expression _:e0 . " + chain("_:e{0} sh:path ex:p ; sh:nodes _:e{1} .")
        self.assertRegex(self.run_shapes(3, shapes).stderr, r"shapes\.ttl:1.*ex:S.*nesting limit")

    def test_an_expression_that_unfolds_exponentially_is_a_limit(self):
        shapes = f"{S}sh:expression _:e0 . _:e60 sh:path ex:p . " + chain(
            "_:e{0} sh:union ( _:e{1} _:e{1} ) .", 60
        )
        self.assertIn("expression size limit", self.run_shapes(3, shapes).stderr)

    def test_a_long_chain_of_filter_shapes_is_a_limit(self):
        link = "_:s{0} sh:expression [ sh:filterShape _:s{1} ; sh:nodes true ] ."
        self.assertIn("limit", self.run_shapes(3, f"{S}sh:node _:s0 . " + chain(link, 2000)).stderr)

    def test_endless_recursion_of_a_long_function_is_a_limit(self):
        steps = chain("BIND (?v{0} + 1 AS ?v{1})", 150)
        shapes = f"""{S}sh:expression [ ex:f ( 1 ) ] .
          ex:f a sh:SPARQLFunction ; sh:parameter [ sh:path ex:v0 ] ;
          sh:select '''SELECT (ex:f(?v150) AS ?r) {{ {steps} }}''' ."""
        self.assertRegex(self.run_shapes(3, shapes).stderr, "ex:f.*limit")
