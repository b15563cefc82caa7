"""Rules that have few focus nodes and read much are divided by the values of a variable."""

import unittest

from comparing import quiet
from reference import Reference, _parts, libshacl

PREFIXES = """@prefix : <urn:x:> . @prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix owl: <http://www.w3.org/2002/07/owl#> . """
RDFS = """:boss rdfs:subPropertyOf :knows . :knows rdfs:domain :Person ; rdfs:range :Known .
:Person rdfs:subClassOf :Agent ."""
OWL = """:boss owl:inverseOf :leads ; a owl:FunctionalProperty .
:pal a owl:SymmetricProperty, owl:TransitiveProperty .
[ owl:onProperty :boss ; owl:someValuesFrom :Known ] rdfs:subClassOf :Led .
:Agent rdfs:subClassOf [ owl:onProperty :pal ; owl:allValuesFrom :Pal ],
  [ owl:onProperty :is ; owl:hasValue 1 ] ."""
PEOPLE = "".join(f":p{n} :boss :p{(n + 7) % 300} ; :pal :q{n} ; :age {n} . " for n in range(300))


def rule(pattern):
    query = f"PREFIX : <urn:x:> CONSTRUCT {{ ?x :over $this }} {{ {pattern} }}"
    text = f':S sh:targetNode :old ; sh:rule [ a sh:SPARQLRule ; sh:construct "{query}" ] .'
    return libshacl.Shapes(PREFIXES + text, context=quiet())


class Dealing(unittest.TestCase):
    def assert_same_in_small_parts(self, shapes, data):
        work = _parts.Work(shapes)
        text = libshacl.Graph(PREFIXES + data).serialize("ntriples")
        plain = shapes.validate(work.load(text), context=quiet()).graph.serialize(
            "ntriples", inferred_only=True
        )
        reference = Reference(work, _parts.triples_of(text), 23, tight=False, deals=True)
        reference.divide = by_node(reference)
        self.assertEqual(set(reference.infer()), set(_parts.triples_of(plain)))
        self.assertGreater(len(reference.inferred), 200)
        self.assertLess(reference.largest, (len(reference.asserted) + len(reference.inferred)) / 3)

    def test_rdfs_needs_no_large_part(self):
        self.assert_same_in_small_parts(libshacl.Shapes("builtin:rdfs"), RDFS + PEOPLE)

    def test_owl_rl_needs_no_large_part(self):
        self.assert_same_in_small_parts(libshacl.Shapes("builtin:owl-rl"), RDFS + OWL + PEOPLE)

    def test_pattern_that_is_not_joined_to_the_focus_node_is_dealt(self):
        shapes = rule("$this :from ?least . ?x :age ?age FILTER (?age > ?least)")
        self.assert_same_in_small_parts(shapes, ":old :from 60 ." + PEOPLE)

    def test_guard_that_repeats_the_template_is_no_obstacle(self):
        shapes = rule("$this :of ?p . ?x ?p ?y FILTER NOT EXISTS { ?x :over $this }")
        self.assert_same_in_small_parts(shapes, ":old :of :age . :p1 :over :old ." + PEOPLE)

    def test_solution_that_several_parts_find_draws_the_same_in_each(self):
        work = _parts.Work(rule("$this :of ?p . ?s ?p ?o BIND (UUID() AS ?x) ?o ?p ?z"))
        text = libshacl.Graph(PREFIXES + ":old :of :boss, :of ." + PEOPLE).serialize("ntriples")
        whole = Reference(work, _parts.triples_of(text), 1)
        dealt = Reference(work, _parts.triples_of(text), 7, deals=True)
        self.assertEqual(set(dealt.infer()), set(whole.infer()))
        self.assertEqual((len(dealt.inferred), bool(dealt.dealt)), (300, True))

    def test_rule_that_could_infer_more_from_less_is_not_dealt(self):
        for pattern in (
            "?x $this ?y FILTER NOT EXISTS { ?y :age 1 }",
            "?x $this ?y OPTIONAL { ?y :age ?z } FILTER (!BOUND(?z))",
            "{ SELECT ?x $this { ?x $this ?y } LIMIT 1 }",
            "{ SELECT ?x $this { ?x $this ?y } GROUP BY ?x $this HAVING (COUNT(*) = 1) }",
        ):
            with self.subTest(pattern):
                self.assertEqual(_parts.Work(rule(pattern)).rules[0].dealt_targets, ())


def by_node(reference):
    """Divides as Spark does: a node is in the same part for all units."""

    def divide(units):
        focus = reference.find_focus(units)
        nodes, footprint = sorted(set().union(*focus.values())), reference.footprint(focus)
        for first in range(reference.parts):
            share = set(nodes[first :: reference.parts])
            own = {unit: found for unit, each in focus.items() if (found := share.intersection(each))}
            yield reference.fragment(reference.gather(footprint, own), own, False)

    return divide
