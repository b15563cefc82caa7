"""A monitor does only the work that a change needs, and its statistics name the cause where it does more."""

import unittest
import warnings

from support.binding import libshacl

HEAD = """@prefix : <http://example.org/> . @prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
MANY = 300
PEOPLE = "".join(f":p{n} a :Person ; :age {n} ; :worksFor :acme ; :boss :p{n // 2} ." for n in range(MANY))


def rule(name, template, pattern, order=0, more=""):
    return f"""[] sh:targetClass :Person ; sh:rule :{name} .
        :{name} a sh:SPARQLRule ; sh:order {order} ; {more}
        sh:construct "PREFIX : <http://example.org/> CONSTRUCT {{ {template} }} WHERE {{ {pattern} }}" ."""


def constraint(pattern):
    return f""":S sh:targetClass :Person ;
        sh:sparql [ sh:select "PREFIX : <http://example.org/> SELECT $this {{ {pattern} }}" ] ."""


def triples(text):
    return list(libshacl.Graph(HEAD + text)) if text else []


class Cost(unittest.TestCase):
    def watch(self, shapes, data=PEOPLE):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            self.monitor = libshacl.Shapes(HEAD + shapes).monitor(HEAD + data)

    def apply(self, add="", remove="", **options):
        """Sets `firings` and `checked` by name, `reruns` to the reasons by name, and `steps`."""
        stats = libshacl.Stats()
        context = libshacl.Context(stats=stats)
        change = self.monitor.apply(add=triples(add), remove=triples(remove), context=context, **options)
        figures = stats.to_dict()
        self.firings = {each["name"]: each["firings"] for each in figures["rules"] if each["firings"]}
        self.checked = {each["name"]: each["focusNodes"] for each in figures["shapes"]}
        self.reruns = {each["name"]: each["reason"] for each in figures["reruns"]}
        self.steps = figures["querySteps"]
        return change

    def test_only_the_nodes_that_read_a_triple_are_validated(self):
        self.watch(":S sh:targetClass :Person ; sh:property [ sh:path (:boss :age) ; sh:minInclusive 0 ] .")
        change = self.apply(add=":p7 :age -1 .")
        self.assertEqual((len(change.added), self.checked, self.reruns), (2, {":S": 2}, {}))

    def test_a_triple_that_nothing_reads_costs_no_validation(self):
        self.watch(":S sh:targetClass :Person ; sh:property [ sh:path :age ; sh:minCount 1 ] .")
        self.apply(add=':p7 :name "Seven" .')
        self.assertEqual(self.checked, {})

    def test_a_hub_is_checked_only_for_its_changed_values(self):
        self.watch(
            ":S sh:targetNode :acme ; sh:property [ sh:path [ sh:inversePath :worksFor ] ; sh:node :Aged ] ."
            ':Aged sh:sparql [ sh:select "SELECT $this { FILTER NOT EXISTS { $this :age ?a } }" ] .'
        )
        change = self.apply(add=":new :worksFor :acme .")
        self.assertEqual(len(change.added), 1)
        self.assertLess(self.steps, MANY / 10)

    def test_a_key_is_joined_without_passing_through_the_class(self):
        self.watch(constraint("$this :age ?age . ?other a :Person ; :age ?age FILTER (?other != $this)"))
        change = self.apply(add=":new a :Person ; :age 7 .")
        self.assertEqual((len(change.added), self.checked, self.reruns), (2, {":S": 2}, {}))

    def test_a_shape_with_an_unjoined_pattern_is_named(self):
        self.watch(constraint("$this :age ?age . ?any :limit ?limit FILTER (?age > ?limit)"))
        self.assertEqual(len(self.apply(add=f":law :limit {MANY - 3} .").added), 2)
        self.assertIn("not joined", self.reruns[":S"])
        self.apply(add=":p7 :age 1 .")
        self.assertEqual((self.checked, self.reruns), ({":S": 1}, {}))

    def test_a_repeated_default_is_harmless_if_it_comes_alone(self):
        copy = rule("copy", "$this ?p ?o", "$this :like ?other . ?other ?p ?o")
        self.watch(rule("rank", "$this :rank 0", "FILTER NOT EXISTS { $this :rank ?any }") + copy)
        self.apply(add=":p1 :like :model . :model :rank 0 .")
        self.assertEqual(self.reruns, {})

    def test_a_shape_that_calls_now_runs_at_every_change(self):
        self.watch(constraint("$this :expires ?time FILTER (?time < NOW())"))
        self.apply(add=":a :b :c .")
        self.assertEqual((self.checked, self.reruns), ({":S": MANY}, {":S": "it calls NOW()"}))

    def test_a_removal_fires_only_the_rules_that_used_the_triple(self):
        self.watch(rule("up", "$this :under ?top", "{ $this :boss ?top } UNION { $this :boss/:under ?top }"))
        change = self.apply(remove=f":p{MANY - 1} :boss :p{(MANY - 1) // 2} .")
        self.assertEqual((len(change.inferred_removed), self.reruns), (9, {}))
        self.assertLess(self.firings[":up"], 20)

    def test_a_triple_with_another_derivation_stays(self):
        self.watch(rule("staff", "?firm a :Employer", "$this :worksFor ?firm"))
        change = self.apply(remove=":p7 :worksFor :acme .")
        self.assertEqual((change.inferred_removed, self.firings), ([], {":staff": 2}))

    def test_negation_aggregates_and_new_nodes_run_only_for_the_nodes_concerned(self):
        self.watch(
            rule("team", "?boss :leads $this", "$this :boss ?boss")
            + rule(
                "size",
                "$this :size ?n",
                "{ SELECT $this (COUNT(*) AS ?n) { $this :leads ?x } GROUP BY $this }",
                1,
            )
            + rule("desk", "$this :desk []", "FILTER NOT EXISTS { $this :desk ?any }", 2)
        )
        change = self.apply(add=":new a :Person ; :boss :p7 .")
        self.assertEqual((len(change.inferred_added), len(change.inferred_removed)), (3, 1))
        self.assertEqual((self.firings[":size"], self.firings[":desk"], self.reruns), (1, 1, {}))

    def test_a_link_beside_a_path_affects_only_the_node_that_it_brings(self):
        self.watch(constraint("$this :mentor ?other . ?other :boss+ $this"), PEOPLE + ":p1 :mentor :new .")
        self.apply(add=":p40 :boss :p2 .")
        self.assertEqual(self.checked, {})
        change = self.apply(add=":new :boss :p40 .")
        self.assertEqual((len(change.added), self.checked), (1, {":S": 1}))

    def test_a_task_of_a_plan_costs_the_same_in_a_longer_one_and_after_mistakes(self):
        def task(name, after, before):
            return f""":{name} time:hasXSDDuration "P1D"^^xsd:duration ; time:intervalIn :whole ;
                time:hasBeginning :{name}-start ; time:intervalBefore :t{before} .
                :t{after} time:intervalMeets :{name} ."""

        def steps(count):
            head = """@prefix time: <http://www.w3.org/2006/time#> .
                @prefix xsd: <http://www.w3.org/2001/XMLSchema#> ."""
            whole = f""":whole time:hasXSDDuration "P{count + 3}D"^^xsd:duration ; time:hasBeginning :start .
                :start time:inXSDDateTimeStamp "2024-01-01T00:00:00Z"^^xsd:dateTimeStamp ."""
            tasks = "".join(task(f"t{n}", n - 1, n + 2) for n in range(count))
            self.monitor = libshacl.Shapes("builtin:time").monitor(HEAD + head + whole + tasks)
            new = head + task("new", count // 2, count // 2 + 3)
            for mistake in (
                new.replace("P1D", "P9D"),
                head + ':t9 time:hasXSDDuration "P2D"^^xsd:duration .',
                head + ':t9-start time:inXSDgYear "1999"^^xsd:gYear .',
                head + ":t9 time:intervalBefore :t2 .",
            ):
                self.assertFalse(self.apply(add=mistake).conforms)
                self.assertTrue(self.apply(remove=mistake).conforms)
            total = 0
            for edit in ({"add": new, "dry_run": True}, {"add": new}, {"remove": new}):
                self.assertTrue(self.apply(**edit).conforms)
                self.assertEqual(self.reruns, {})
                total += self.steps
            return total

        self.assertLess(steps(4 * MANY), 1.2 * steps(MANY))

    UNORDERED = (
        rule("first", "$this :mark 1", "$this :flag ?any FILTER NOT EXISTS { $this :veto ?v }")
        + rule("second", "$this :veto 1", "$this :risk ?any")
        + rule("apart", "$this :years ?age", "$this :age ?age")
    )

    def test_only_the_rules_whose_order_matters_are_run_again(self):
        self.watch(self.UNORDERED, PEOPLE + ":p1 :flag 1 ; :risk 1 .")
        self.apply(add=":p2 :flag 1 .")
        self.assertEqual((self.firings, list(self.reruns)), ({":first": 2, ":second": 1}, [":first"]))
        self.apply(add=":p2 :age 1000 .")
        self.assertEqual((self.firings, self.reruns), ({":apart": 1}, {}))

    def test_order_matters_only_once_the_negated_triples_are_inferred(self):
        self.watch(self.UNORDERED, PEOPLE + ":p1 :flag 1 .")
        self.apply(add=":p2 :risk 1 .", dry_run=True)
        self.assertIn(":first", self.reruns)
        self.apply(add=":p2 :flag 1 .")
        self.assertEqual((self.firings, self.reruns), ({":first": 1}, {}))

    def test_a_condition_on_a_class_minds_only_its_own_subclasses(self):
        condition = "sh:condition [ sh:not [ sh:class :Minor ] ] ;"
        self.watch(
            rule("kind", "$this a :Worker", "$this :worksFor ?firm")
            + rule("vote", "$this :votes 1", "", 0, condition)
        )
        self.apply(add=":new a :Person ; :worksFor :acme .")
        self.assertEqual(self.reruns, {})
        self.apply(add=":Worker rdfs:subClassOf :Minor .")
        self.assertIn(":vote", self.reruns)
