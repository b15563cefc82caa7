"""The order of rules, what a rule sees, and how often it fires."""

import itertools
import json
import random

from support import ENGINES
from support.rules import COUNTER, MINTER, TRANSITIVE, RuleTest, chain, rule

ON_A = "sh:targetNode ex:a"
ADDS_Q = "CONSTRUCT { $this ex:q ex:b } WHERE {}"
UNLESS_Q = "CONSTRUCT { $this ex:lacks ex:q } WHERE { FILTER NOT EXISTS { $this ex:q ?any } }"
DATA = "ex:a ex:p ex:b ."


class Order(RuleTest):
    def test_later_group_sees_what_an_earlier_one_added(self):
        rules = rule("add", ON_A, ADDS_Q, 1) + rule("test", ON_A, UNLESS_Q, 2)
        self.assertEqual(self.infer(rules, DATA), ["a q b"])

    def test_rules_of_one_group_see_the_same_graph_in_any_written_order(self):
        for rules in itertools.permutations([rule("add", ON_A, ADDS_Q), rule("test", ON_A, UNLESS_Q)]):
            self.assertEqual(self.infer("".join(rules), DATA), ["a lacks q", "a q b"])

    def test_orders_compare_as_numbers(self):
        rules = rule("add", ON_A, ADDS_Q, "9.5") + rule("test", ON_A, UNLESS_Q, 10)
        self.assertEqual(self.infer(rules, DATA), ["a q b"])

    def test_order_of_the_shape_comes_before_that_of_the_rule(self):
        rules = rule("add", ON_A, ADDS_Q, 5) + rule("test", ON_A + " ; sh:order 1", UNLESS_Q, -5)
        self.assertEqual(self.infer(rules, DATA), ["a q b"])

    def test_earlier_group_runs_again_on_what_a_later_one_added(self):
        copy = "CONSTRUCT { $this ex:r ?x } WHERE { $this ex:q ?x }"
        rules = rule("copy", ON_A, copy, 1) + rule("add", ON_A, ADDS_Q, 2)
        self.assertEqual(self.infer(rules, DATA), ["a q b", "a r b"])

    def test_condition_that_comes_true_later_lets_the_rule_fire(self):
        condition = "sh:condition [ sh:path ex:q ; sh:minCount 1 ] ;"
        rules = rule("late", ON_A, "CONSTRUCT { $this ex:r ex:b } WHERE {}", 1, condition)
        self.assertEqual(self.infer(rules, DATA), [])
        self.assertEqual(self.infer(rules + rule("add", ON_A, ADDS_Q, 2), DATA), ["a q b", "a r b"])


class Firing(RuleTest):
    def test_blank_node_is_made_once_for_each_solution(self):
        query = "CONSTRUCT { $this ex:link [] } WHERE { $this ex:p+ ?end }"
        for engine in ENGINES:
            made = self.infer(
                rule("link", "sh:targetNode ex:n0", query) + TRANSITIVE, chain(9), "--engine", engine
            )
            self.assertEqual(sum(" link " in line for line in made), 9)

    def test_sub_query_that_is_the_whole_pattern_is_run_on_new_triples_only(self):
        query = """CONSTRUCT { ?x ex:r ?z ; ex:link [] }
            WHERE { SELECT DISTINCT $this ?x ?z { { ?x ex:p ?z } UNION { ?x ex:r ?y . ?y ex:p ?z } } }"""
        rules = rule("reach", "sh:targetNode ex:once", query.replace("\n", " "))
        made = self.infer(rules, chain(6) + "ex:n0 ex:p ex:n2 .")
        self.assertEqual(sum(" r " in line for line in made), 21)
        self.assertEqual(sum(" link " in line for line in made), 21)
        run = self.expect(
            0, "-s", self.write("r.ttl", rules), "--rules-only", "--plan", self.write("d.ttl", chain(6))
        )
        self.assertIn("for new triples", run.stderr)

    def test_now_is_the_same_in_every_pass(self):
        query = "CONSTRUCT { ex:run ex:at ?now } WHERE { $this ex:p ?x BIND(NOW() AS ?now) }"
        made = self.infer(rule("stamp", "sh:targetSubjectsOf ex:p", query) + TRANSITIVE, chain(200))
        self.assertEqual(sum(line.startswith("run at") for line in made), 1)

    def test_triple_that_rdf_forbids_is_dropped(self):
        query = "CONSTRUCT { ?x ex:of $this . $this ?x ex:b . $this ex:q ?unbound } WHERE { $this ex:p ?x }"
        self.assertEqual(self.infer(rule("turn", ON_A, query), "ex:a ex:p 1, ex:c ."), ["a c b", "c of a"])


class Closure(RuleTest):
    def test_every_way_of_writing_transitivity_gives_all_pairs(self):
        body = "CONSTRUCT {{ {x} {p} {z} }} WHERE {{ {y} {p} {z} . {x} {p} {y} {guard} }}"
        plain = {"x": "?x", "y": "?y", "z": "?z", "p": "ex:p", "guard": ""}
        forms = [
            ("sh:targetSubjectsOf ex:p", {"x": "$this"}),
            ("sh:targetObjectsOf ex:p", {"z": "$this"}),
            ("sh:targetObjectsOf ex:p", {"y": "$this"}),
            ("sh:targetClass ex:Transitive", {"p": "$this"}),
            ("sh:targetNode ex:once", {"p": "?p", "guard": ". ?p a ex:Transitive"}),
        ]
        data = chain(12) + "ex:n12 ex:p ex:n10 . ex:p a ex:Transitive . ex:n0 ex:q ex:n1 . ex:n1 ex:q ex:n2 ."
        pairs = {(i, k) for i in range(13) for k in range(13) if i < k or min(i, k) >= 10}
        pairs -= {(i, i + 1) for i in range(12)} | {(12, 10)}
        for (target, changes), engine in itertools.product(forms, ENGINES):
            with self.subTest(changes=changes, engine=engine):
                made = self.infer(
                    rule("close", target, body.format(**plain | changes)), data, "--engine", engine
                )
                self.assertEqual(made, sorted(f"n{i} p n{k}" for i, k in pairs))

    def test_only_focus_nodes_are_extended(self):
        query = "CONSTRUCT { $this ex:p ?z } WHERE { $this ex:p ?y . ?y ex:p ?z }"
        self.assertEqual(
            self.infer(rule("close", "sh:targetNode ex:n1", query), chain(4)), ["n1 p n3", "n1 p n4"]
        )

    def test_negation_sees_a_closure_grow_pass_by_pass(self):
        query = "CONSTRUCT { $this ex:lacks ex:end } WHERE { FILTER NOT EXISTS { $this ex:p ex:n8 } }"
        shapes = TRANSITIVE + rule("test", "sh:targetNode ex:n0", query, 1)
        self.assertIn("n0 lacks end", self.infer(shapes, chain(8), "--rule-order", "passes"))


class Threads(RuleTest):
    def test_thread_count_changes_no_byte(self):
        join = "CONSTRUCT { $this ex:r ?z } WHERE { $this ex:q/ex:q ?z FILTER($this != ?z) }"
        name = "CONSTRUCT { $this ex:name ?n } WHERE { $this ex:r ?z BIND(MD5(STR(?z)) AS ?n) }"
        rules = rule("join", "sh:targetSubjectsOf ex:q", join) + rule(
            "name", "sh:targetSubjectsOf ex:r", name
        )
        data = "".join(f"ex:n{i} ex:q ex:n{i * k % 2003} .\n" for i in range(2003) for k in (2, 3, 5, 7))
        outputs = set()
        for threads in (1, 2, 5):
            self.assertGreater(
                len(self.infer(rules + TRANSITIVE, data + chain(400), "--threads", threads)), 100_000
            )
            outputs.add(self.read("out.nt"))
        self.assertEqual(len(outputs), 1)


class Joins(RuleTest):
    def test_triangles_among_hubs_and_leaves_are_those_of_a_plain_search(self):
        choose = random.Random(1)
        links = {a: choose.sample(range(300), choose.choice([1, 3, 9, 70])) for a in range(300)}
        data = "".join(f"ex:n{a} ex:q ex:n{b} .\n" for a in links for b in links[a])
        found = {f"n{a} r n{c}" for a in links for b in links[a] for c in set(links[a]) & set(links[b])}
        for pattern in ("$this ex:q ?b, ?c . ?b ex:q ?c", "$this ex:q ?c . ?b ex:q ?c . $this ex:q ?b"):
            shapes = rule(
                "join", "sh:targetSubjectsOf ex:q", f"CONSTRUCT {{ $this ex:r ?c }} WHERE {{ {pattern} }}"
            )
            self.assertEqual(self.infer(shapes, data), sorted(found))


class Warnings(RuleTest):
    def warnings(self, rules):
        return self.expect(0, *self.files(rules, "ex:x ex:y ex:z ."), "--rules-only").stderr

    def test_unguarded_rule_that_invents_and_feeds_itself_is_named(self):
        self.assertIn("ex:count makes new nodes or values and feeds itself", self.warnings(COUNTER))
        self.assertIn("ex:mint makes new nodes or values and feeds itself", self.warnings(MINTER))

    def test_loop_through_another_rule_names_both(self):
        up = rule("up", ON_A, "CONSTRUCT { $this ex:m ?m } WHERE { $this ex:n ?n BIND(?n + 1 AS ?m) }")
        back = rule("back", ON_A, "CONSTRUCT { $this ex:n ?m } WHERE { $this ex:m ?m }")
        self.assertIn(
            "ex:up makes new nodes or values and feeds itself by way of ex:back", self.warnings(up + back)
        )

    def test_guarded_or_harmless_recursion_does_not_warn(self):
        self.assertNotIn(
            "feeds itself", self.warnings(COUNTER.replace("BIND", "FILTER(?n < 9) BIND") + TRANSITIVE)
        )

    def test_negation_warns_unless_its_writers_come_first(self):
        for order, warns in ((0, False), (1, True), (2, True)):
            said = self.warnings(rule("add", ON_A, ADDS_Q, order) + rule("test", ON_A, UNLESS_Q, 1))
            self.assertEqual("ex:test tests for the absence of ex:q, which ex:add" in said, warns, said)


class Figures(RuleTest):
    def test_stats_count_firings_triples_and_passes(self):
        rules = COUNTER.replace("BIND", "FILTER(?n < 5) BIND")
        self.infer(rules, "ex:a ex:n 0 .", "--stats-json", "stats.json")
        stats = json.loads(self.read("stats.json"))
        self.assertEqual(
            [(r["name"], r["firings"], r["triples"]) for r in stats["rules"]], [("ex:count", 5, 5)]
        )
        self.assertEqual((stats["passes"], stats["rasqalQueries"]), (6, 0))

    def test_rasqal_engine_is_semi_naive_too(self):
        rules = COUNTER.replace("BIND", "FILTER(?n < 200) BIND")
        self.infer(rules, "ex:a ex:n 0 .", "--stats-json", "stats.json", "--engine", "rasqal")
        self.assertEqual(json.loads(self.read("stats.json"))["rasqalRows"], 201)

    def test_rule_that_ignores_its_focus_nodes_runs_for_just_one(self):
        shapes = rule("turn", "sh:targetSubjectsOf ex:p", "CONSTRUCT { ?b ex:r ?a } WHERE { ?a ex:p ?b }")
        self.assertEqual(len(self.infer(shapes, chain(50), "--stats-json", "stats.json")), 50)
        self.assertEqual(json.loads(self.read("stats.json"))["rules"][0]["firings"], 50)

    def test_rule_that_ignores_its_focus_nodes_runs_for_just_one_where_the_planner_cannot_tell(self):
        for modifier, options in (("LIMIT 99", []), ("", ["--explain"])):
            query = "CONSTRUCT { ?b ex:r ?a } WHERE { ?a ex:p ?b } " + modifier
            files = self.files(rule("turn", "sh:targetSubjectsOf ex:p", query), chain(50))
            self.expect(0, *files, *options, "--stats-json", "stats.json")
            self.assertEqual(json.loads(self.read("stats.json"))["rules"][0]["firings"], 50)

    def test_plan_does_not_start_where_only_a_cross_product_leads_on(self):
        link = "{ $this ex:q ?r } UNION { ?x ex:q ?r FILTER(?x != $this) }"
        query = f"CONSTRUCT {{ ?y ex:r ?z }} WHERE {{ $this ex:p ?y . {link} ?r ex:rare ?z }}"
        data = chain(100) + chain(100, "ex:q") + chain(5, "ex:rare")
        plan = self.expect(
            0, *self.files(rule("join", "sh:targetSubjectsOf ex:p", query), data), "--plan"
        ).stderr
        self.assertLess(plan.index("union"), plan.index("?r ex:rare ?z"))

    def test_plan_starts_at_the_rarer_triple(self):
        query = "CONSTRUCT { $this ex:r ?z } WHERE { $this ex:p ?y . ?y ex:rare ?z }"
        files = self.files(rule("join", "sh:targetSubjectsOf ex:p", query), chain(100) + "ex:n5 ex:rare 1 .")
        plan = self.expect(0, *files, "--rules-only", "--plan").stderr
        self.assertLess(plan.index("?y ex:rare ?z"), plan.index("?this ex:p ?y"))
