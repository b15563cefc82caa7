"""Recursive shapes: a node met again while it is being checked against the same shape conforms there."""

import os
import random
import re

from support.shapes import ShapesTest, short, summarise

CASES = 3000 if os.environ.get("SHACL_THOROUGH") else 150
CASES_PER_RUN = 50


class Case:
    """Random shapes that refer to each other, a random graph, and the rule applied to the letter."""

    def __init__(self, seed):
        dice = random.Random(seed)
        self.nodes = [f"n{seed}_{n}" for n in range(dice.randint(2, 5))]
        self.marked = [node for node in self.nodes if dice.random() < 0.7]
        self.links = {node: dice.sample(self.nodes, dice.randint(0, 2)) for node in self.nodes}
        names = [f"S{seed}_{n}" for n in range(dice.randint(1, 3))]
        kinds = ["Class", "Node", "Node", "And", "Or", "QualifiedMinCount"]
        if seed % 2:
            kinds += ["Not", "Xone", "QualifiedMaxCount"]
        self.shapes, self.answers = {}, {}
        for name in names:
            chosen = {
                kind: dice.choices(names, k=2 if kind in ("And", "Or", "Xone") else 1)
                for kind in dice.sample(kinds, 2)
            }
            qualified = [kind for kind in chosen if kind.startswith("Qualified")]
            for kind in qualified:
                chosen[kind] = chosen[qualified[0]]
            self.shapes[name] = (bool(qualified) or dice.random() < 0.7, chosen)

    def shapes_text(self):
        lines = []
        for name, (has_path, constraints) in self.shapes.items():
            parts = [f"sh:targetNode {', '.join('ex:' + node for node in self.nodes)}"] + [
                "sh:path ex:p"
            ] * has_path
            for kind, nested in constraints.items():
                parameter = f"sh:{kind[0].lower()}{kind[1:]}"
                if kind == "Class":
                    parts.append("sh:class ex:Marked")
                elif kind.startswith("Qualified"):
                    parts.append(f"sh:qualifiedValueShape ex:{nested[0]} ; {parameter} 1")
                elif len(nested) == 1:
                    parts.append(f"{parameter} ex:{nested[0]}")
                else:
                    parts.append(f"{parameter} (ex:{nested[0]} ex:{nested[1]})")
            lines.append(f"ex:{name} {' ; '.join(parts)} .\n")
        return "".join(lines)

    def data_text(self):
        links = [f"ex:{node} ex:p ex:{other} .\n" for node, others in self.links.items() for other in others]
        return "".join(links + [f"ex:{node} a ex:Marked .\n" for node in self.marked])

    def conforms(self, *question):
        if question not in self.answers:
            self.answers[question] = not any(self.faults(*question))
        return self.answers[question]

    def faults(self, node, name, around=frozenset()):
        if (node, name) in around:
            return
        around = around | {(node, name)}
        has_path, constraints = self.shapes[name]
        values = self.links[node] if has_path else [node]
        for kind, nested in constraints.items():
            if kind == "Class":
                yield from (f"{node} Class {value}" for value in values if value not in self.marked)
                continue
            met = {value: sum(self.conforms(value, inner, around) for inner in nested) for value in values}
            if kind.startswith("Qualified"):
                if sum(met.values()) < 1 if kind == "QualifiedMinCount" else sum(met.values()) > 1:
                    yield f"{node} {kind}"
                continue
            allowed = {"Node": [1], "Not": [0], "And": [2], "Or": [1, 2], "Xone": [1]}[kind]
            yield from (f"{node} {kind} {value}" for value in values if met[value] not in allowed)

    def results(self):
        return [
            f"{name} {fault}"
            for name in self.shapes
            for node in self.nodes
            for fault in self.faults(node, name)
        ]


def complete_graph(size):
    everyone = ", ".join(f"ex:n{n}" for n in range(size))
    return "".join(f"ex:n{n} a ex:Person ; ex:knows {everyone} .\n" for n in range(size))


PERSON = """ex:Person sh:targetSubjectsOf ex:knows ; sh:class ex:Person ;
    sh:property [ sh:path ex:knows ; sh:node ex:Person ] ."""


class Recursion(ShapesTest):
    def test_random_recursive_shapes_mean_what_the_rule_says(self):
        for first in range(0, CASES, CASES_PER_RUN):
            cases = [Case(seed) for seed in range(first, first + CASES_PER_RUN)]
            results = self.results("".join(map(Case.shapes_text, cases)), "".join(map(Case.data_text, cases)))
            expected = [result for case in cases for result in case.results()]
            self.assertGreater(len(expected), CASES_PER_RUN)
            self.assertCountEqual([f"{short(r['shape'])} {summarise(r)}" for r in results], expected)

    def test_a_fault_is_not_blamed_on_those_who_only_refer_back_to_it(self):
        data = "ex:a ex:knows ex:b . ex:b a ex:Person ; ex:knows ex:a ."
        self.assert_results(PERSON, data, ["a Class a", "b Node a"])

    def test_a_graph_in_which_all_know_all_takes_no_exponential_time(self):
        self.assert_results(PERSON, complete_graph(60), [])
        results = self.results(PERSON, complete_graph(40) + "ex:n0 ex:knows ex:stranger .")
        self.assertEqual(len(results), 1 + 39 * 39)

    def test_echoes_along_a_long_two_way_chain_are_listed_with_a_warning_rather_than_sought_for_ever(self):
        def chain(size):
            return "".join(
                f"ex:n{n} a ex:Person ; ex:knows ex:n{n + 1}, ex:n{max(n - 1, 0)} .\n" for n in range(size)
            )

        self.assert_results(PERSON, chain(200), [f"n{n} Node n{n + 1}" for n in range(200)])
        run = self.expect(1, *self.files(PERSON, chain(4000)))
        self.assertIn("only because their focus node does", run.stderr)
        self.assertEqual(len(set(re.findall(r"(?m)^    focus  (.*)", run.stdout))), 4000)

    def test_a_negation_on_the_cycle_costs_nothing_where_all_conform(self):
        shapes = """ex:S sh:targetClass ex:Person ;
            sh:xone ([ sh:class ex:Robot ] [ sh:path ex:knows ; sh:node ex:S ]) ."""
        self.assert_results(shapes, complete_graph(60), [])

    def test_a_game_of_negations_round_many_cycles_is_a_limit_and_no_verdict(self):
        shapes = """ex:Wins sh:targetNode ex:n0 ; sh:path ex:knows ;
            sh:qualifiedValueShape ex:Wins ; sh:qualifiedMaxCount 20 ."""
        run = self.expect(3, *self.files(shapes, complete_graph(40)))
        self.assertRegex(run.stderr, "recursion limit.*ex:Wins")

    def test_a_property_shape_that_holds_itself_reports_each_node_once(self):
        shapes = "ex:P sh:targetNode ex:l0 ; sh:path ex:p ; sh:property ex:P ; sh:nodeKind sh:IRI ."
        ladder = "".join(
            f"ex:{side}{n} ex:p ex:l{n + 1}, ex:r{n + 1} .\n" for n in range(50) for side in "lr"
        )
        self.assert_results(shapes, ladder + "ex:l50 ex:p 1, ex:l0 .", ["l50 NodeKind 1"])

    def test_causes_follow_a_chain_but_do_not_repeat_the_results_of_other_focus_nodes(self):
        def depth(result):
            return 1 + max(map(depth, result["details"]), default=0)

        chain = "".join(f"ex:n{n} a ex:Person ; ex:knows ex:n{n + 1} .\n" for n in range(30))
        self.assertEqual([depth(result) for result in self.results(PERSON, chain, "--focus", "ex:n0")], [9])
        self.assertEqual({depth(result) for result in self.results(PERSON, chain)}, {2})

    def test_a_shape_may_recur_through_a_filter_shape(self):
        shapes = """ex:S sh:targetSubjectsOf ex:next ; sh:expression [ sh:path ex:ok ;
            sh:nodes [ sh:filterShape ex:S ; sh:nodes [ sh:path ex:next ] ] ] ."""
        data = """ex:a ex:next ex:b ; ex:ok true . ex:b ex:next ex:a ; ex:ok true .
            ex:c ex:next ex:d . ex:d ex:next ex:e ; ex:ok true . ex:e ex:ok true ."""
        self.assert_results(shapes, data, ["c Expression c", "d Expression d"])
