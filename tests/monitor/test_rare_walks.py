"""Walks that random shapes and edits seldom take. After each step, the monitor must equal a fresh run."""

import unittest
from collections import Counter
from dataclasses import replace

from edits import Step
from grammar import HEAD, PREFIXES
from statements import statements_of
from walk import Case, described, fault_of

from support import ENGINES
from support.binding import libshacl

NO_B = "sh:condition [ sh:not [ sh:class :B ] ]"
TWELVE = ", ".join(f":v{number}" for number in range(12))


def statements(text):
    return statements_of(libshacl.Graph(HEAD + text)) if text else []


def step(add="", remove="", **options):
    return Step(statements(add), statements(remove), **options)


def rule(target, construct, more=""):
    return f'[] {target} ; sh:rule [ a sh:SPARQLRule ; sh:construct "CONSTRUCT {construct}" ; {more} ] .'


class RareWalks(unittest.TestCase):
    def walk(self, parts, data, *steps, **fields):
        case = Case(statements(data), parts=parts, prefixes=PREFIXES, steps=list(steps), **fields)
        for engine in ENGINES:
            tally = Counter()
            fault = fault_of(replace(case, engine=engine), tally)
            self.assertIsNone(fault, fault and described(case, fault))
            self.assertEqual(tally["steps"], len(steps))

    DEFAULT = rule(
        "sh:targetClass :C",
        "{ $this :p :a ; :isDefault true } { FILTER NOT EXISTS { $this :p [] } }",
        "sh:order 1",
    )
    COPY = rule("sh:targetSubjectsOf :like", "{ $this ?p ?o } { $this :like ?x . ?x ?p ?o }")

    def test_a_default_goes_when_another_rule_infers_the_same_value_first(self):
        self.walk([self.DEFAULT, self.COPY], ":n a :C . :m :p :a .", step(":n :like :m ."))

    def test_a_default_goes_when_it_comes_to_run_after_a_rule_that_infers_the_same_value(self):
        late = [
            rule("sh:targetSubjectsOf :far", "{ $this :near 1 } { }", "sh:order 3"),
            rule("sh:targetSubjectsOf :near", "{ $this a :C } { }", "sh:order 2"),
        ]
        copy = rule(
            "sh:targetSubjectsOf :like", "{ $this ?p ?o } { $this :like ?x . ?x ?p ?o }", "sh:order 2"
        )
        self.walk(
            [self.DEFAULT, copy, *late], ":n a :C ; :far 1 ; :like :m . :m :p :a .", step(remove=":n a :C .")
        )

    def test_a_replayed_rule_writes_the_superclasses_that_another_rule_infers(self):
        parts = [
            rule("sh:targetSubjectsOf :under", "{ $this rdfs:subClassOf ?c } { $this :under ?c }"),
            rule("sh:targetSubjectsOf :q", "{ $this :isNoB true } { }", f"sh:layer 1 ; {NO_B}"),
            rule("sh:targetNode :n", "{ $this a :A } { FILTER (YEAR(NOW()) > 2000) }", "sh:layer 2"),
        ]
        self.walk(parts, ":A :under :B . :n :q 1 .", step(":n :q 2 ."))

    def test_a_rule_writes_a_superclass_whose_link_comes_back_after_the_instance(self):
        parts = [
            rule("sh:targetSubjectsOf :early", "{ $this a :A } { }"),
            rule("sh:targetNode :n", "{ ?c rdfs:subClassOf :B } { ?c :under ?any }"),
            rule("sh:targetNode :n", "{ $this :isNoB true } { }", f"sh:layer 1 ; {NO_B}"),
            rule("sh:targetSubjectsOf :late", "{ $this a :A } { }", "sh:layer 2"),
        ]
        gone = statements(":n :early 1 .") + statements(":A :under 1 .")
        for order in (gone, gone[::-1]):
            self.walk(parts, ":n :early 1 ; :late 1 . :A :under 1, 2 .", Step(remove=order))

    def test_a_key_is_unique_among_targets_of_every_kind(self):
        shapes = """:S sh:uniqueValuesFor ( :id :land ) ;
            sh:targetClass :C ; sh:targetSubjectsOf :p ; sh:targetObjectsOf :q ; sh:targetNode :a, :z ."""
        reasons = (":b a :D .", ":b :p 1 .", ":x :q :b .", ":b sh:shape :S .", ":z :id 1 ; :land 2 .")
        steps = [each for reason in reasons for each in (step(reason), step(remove=reason))]
        data = (
            ":D rdfs:subClassOf :C . :a :id 1 ; :land 2 . :b :id 1 ; :land 2 . :c a :C ; :id 1, 3 ; :land 2 ."
        )
        self.walk([shapes], data, *steps, step(remove=":c :id 3 ."))

    def test_a_condition_reads_types_both_by_class_and_by_path(self):
        condition = "sh:condition [ sh:class :B ; sh:property [ sh:path rdf:type ; sh:maxCount 1 ] ]"
        parts = [
            rule("sh:targetSubjectsOf :q", "{ $this :isPlain true } { }", condition),
            rule("sh:targetSubjectsOf :r", "{ $this a :D } { }", "sh:order 1"),
        ]
        self.walk(parts, ":n a :B ; :q 1 .", step(":n :r 1 ."))

    def test_all_values_of_a_hub_are_checked_when_its_constraint_comes_into_force(self):
        shapes = """:S sh:targetNode :n ; sh:property :P .
            :P sh:path :p ; sh:class :C {| sh:deactivated [ shnex:pathValues :off ] |} ."""
        self.walk([shapes], f":n :off true ; :p {TWELVE} .", step(remove=":n :off true ."))

    def test_all_values_of_a_hub_are_checked_when_its_shape_comes_into_force(self):
        shapes = """:S sh:targetNode :n ; sh:property :P .
            :P sh:path :p ; sh:class :C ; sh:deactivated [ shnex:pathValues :off ] ."""
        self.walk([shapes], f":n :off true ; :p {TWELVE} .", step(remove=":n :off true ."))
