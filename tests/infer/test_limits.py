"""Each limit ends a run with status 3 and no verdict. Every run here has a cap on its memory and its time."""

import functools
import gzip
import re
import resource
import unittest

from support import ENGINES, ROOT, CommandTest, shaclrun
from support.compiler import SANITIZERS
from support.rules import COUNTER, MINTER, TRANSITIVE, RuleTest, chain, constraint, rule

ON_A = "sh:targetNode ex:a"
CROSS_PRODUCT = "?a ex:p ?b . ?c ex:p ?d . ?e ex:p ?f . ?g ex:p ?h"


def cap_resources():
    resource.setrlimit(resource.RLIMIT_CPU, (100, 100))
    if SANITIZERS == "none":  # they reserve terabytes of addresses
        resource.setrlimit(resource.RLIMIT_AS, (8 << 30, 8 << 30))


class LimitTest(RuleTest):
    def stopped(self, *arguments):
        run = self.expect(3, *arguments, preexec_fn=cap_resources)
        self.assertEqual(run.stdout, "")
        return run.stderr


class Runaway(LimitTest):
    def test_counter_ends_by_default_and_is_described(self):
        said = self.stopped(*self.files(COUNTER, "ex:a ex:n 0 ."))
        self.assertRegex(said, r"ex:count \(shapes.ttl:1\S*\): [\d,]+ firings, [\d,]+ triples")
        self.assertRegex(said, r"latest: ex:a ex:n \d{5}")
        self.assertIn("feeds itself through ex:n", said)

    @unittest.skipIf(SANITIZERS != "none", "a hundred million steps take too long under a sanitizer")
    def test_counter_that_rereads_all_its_values_ends_by_default(self):
        count = "SELECT $this (COUNT(*) AS ?m) { $this ex:n ?n } GROUP BY $this"
        query = f"CONSTRUCT {{ $this ex:n ?m }} WHERE {{ {count} }}"
        said = self.stopped(*self.files(rule("recount", ON_A, query), "ex:a ex:n 0 ."))
        self.assertRegex(said, r"(?s)default limit on passes.*ex:recount")

    def test_long_count_that_ends_is_not_stopped(self):
        self.expect(0, *self.files(COUNTER.replace("BIND", "FILTER(?n < 100000) BIND"), "ex:a ex:n 0 ."))

    def test_minting_ends_by_default(self):
        self.assertRegex(
            self.stopped(*self.files(MINTER, "ex:a a ex:Person .")), r"still firing.*\n  ex:mint "
        )

    def test_rule_that_has_settled_is_not_blamed(self):
        said = self.stopped(
            *self.files(COUNTER + TRANSITIVE, "ex:a ex:n 0 ." + chain(5)), "--max-passes", 100
        )
        self.assertIn("the pass limit was reached (100 passes)", said)
        self.assertNotIn("ex:transitive", said)

    def test_loop_of_two_rules_says_what_feeds_what(self):
        up = rule("up", ON_A, "CONSTRUCT { $this ex:m ?m } WHERE { $this ex:n ?n BIND(?n + 1 AS ?m) }")
        back = rule("back", ON_A, "CONSTRUCT { $this ex:n ?m } WHERE { $this ex:m ?m }")
        said = self.stopped(*self.files(up + back, "ex:a ex:n 0 ."), "--max-triples", 500)
        self.assertIn("feeds ex:back through ex:m", said)
        self.assertIn("feeds ex:up through ex:n", said)

    def test_inferred_file_is_not_written(self):
        self.stopped(*self.files(COUNTER, "ex:a ex:n 0 ."), "--max-passes", 9, "--inferred", "out.nt")
        self.assertFalse((self.folder / "out.nt").exists())


class Limits(LimitTest):
    def test_run_that_needs_exactly_the_limit_finishes(self):
        files = self.files(COUNTER.replace("BIND", "FILTER(?n < 5) BIND"), "ex:a ex:n 0 .")
        for flag in ("--max-triples", "--max-passes"):
            self.expect(0, *files, flag, 5)
            self.stopped(*files, flag, 4)

    def test_triple_limit_holds_inside_one_query(self):
        query = "CONSTRUCT { ?a ?c ?e } WHERE { ?a ex:p ?b . ?c ex:p ?d . ?e ex:p ?f }"
        for engine in ENGINES:
            files = self.files(rule("all", ON_A, query), chain(3000))
            said = self.stopped(*files, "--max-triples", 10_000, "--engine", engine)
            self.assertRegex(said, r"(?s)triple limit.*ex:all")

    def test_time_limit_holds_inside_one_query(self):
        pattern = f"{CROSS_PRODUCT} FILTER(CONCAT(STR(?a), STR(?c), STR(?e), STR(?g)) < 'a')"
        slow = [
            constraint("Slow", ON_A, f"SELECT $this {{ {pattern} }}"),
            rule("Slow", ON_A, f"CONSTRUCT {{ ?a ex:q ?h }} WHERE {{ {pattern} }}"),
        ]
        for shapes in slow:
            for engine in ENGINES:
                said = self.stopped(*self.files(shapes, chain(2000)), "--timeout", 0.3, "--engine", engine)
                self.assertIn("time limit", said)

    def test_memory_limit_holds_inside_one_query(self):
        shapes = constraint("Big", ON_A, f"SELECT $this ?a ?c ?e ?g {{ {CROSS_PRODUCT} }} ORDER BY ?g")
        self.assertIn("memory limit", self.stopped(*self.files(shapes, chain(2000)), "--max-memory", 30))

    def test_memory_limit_holds_for_a_string_that_doubles(self):
        shapes = COUNTER.replace("?n + 1", "CONCAT(?n, ?n)")
        said = self.stopped(*self.files(shapes, 'ex:a ex:n "x" .'), "--max-memory", 30)
        self.assertRegex(said, r"(?s)memory limit.*ex:count")

    def test_memory_limit_holds_while_reading(self):
        self.assertIn(
            "memory limit", self.stopped(*self.files(TRANSITIVE, chain(100_000)), "--max-memory", 2)
        )

    def test_number_that_squares_itself_meets_the_digit_limit(self):
        said = self.stopped(*self.files(COUNTER.replace("?n + 1", "?n * ?n"), "ex:a ex:n 2 ."))
        self.assertRegex(said, r"(?s)number size limit.*ex:count")

    def test_regex_limit_is_no_mismatch(self):
        shapes = f'ex:S {ON_A} ; sh:not [ sh:path ex:p ; sh:pattern "^(a|aa)+(a|aa)+$" ] .'
        files = self.files(shapes, f'ex:a ex:p "{"a" * 60}!" .')
        self.assertIn("regular expression limit", self.stopped(*files, "--max-regex-steps", 10_000))

    def test_nesting_limit_holds_in_turtle_sparql_and_paths(self):
        deep = 5000
        inverses = "".join(f"_:p{i} sh:inversePath _:p{i + 1} . " for i in range(deep))
        inputs = [
            (TRANSITIVE, "ex:a ex:p " + "[ ex:p " * deep + "1" + " ]" * deep + " ."),
            (constraint("Deep", ON_A, "SELECT $this " + "{" * deep + "}" * deep), chain(1)),
            (
                f"ex:S {ON_A} ; sh:minCount 1 ; sh:path _:p0 . {inverses} _:p{deep} sh:inversePath ex:p .",
                chain(1),
            ),
        ]
        for shapes, data in inputs:
            self.assertIn("nesting limit", self.stopped(*self.files(shapes, data)))

    def test_decompression_limit_stops_a_bomb(self):
        (self.folder / "bomb.ttl.gz").write_bytes(gzip.compress(b"# padding\n" * 500_000))
        said = self.stopped("-s", self.write("shapes.ttl", TRANSITIVE), "bomb.ttl.gz", "--max-inflated", 1)
        self.assertIn("decompression limit", said)

    def test_manual_states_each_limit_of_the_header(self):
        header = (ROOT / "lib/base/limits.h").read_text(encoding="utf-8")
        manual = (ROOT / "docs/reference/limits.md").read_text(encoding="utf-8")
        numbers = re.findall(r"#define (\w+) (\d+)U\n", header)
        self.assertGreater(len(numbers), 9)
        for name, number in numbers:
            self.assertRegex(manual, rf"\| {int(number):,}\b.*`{name}`")


class AddressSpace(CommandTest):
    @unittest.skipIf(SANITIZERS != "none", "a sanitizer needs more address space")
    def test_long_literal_loads_or_runs_out_of_memory_but_never_crashes(self):
        files = ["-s", self.write("shapes.ttl", "ex:S sh:targetNode ex:a ; sh:in (ex:a) .")]
        files.append(self.write("data.ttl", f'ex:a ex:p "{"a b" * 10_000_000}" .'))
        statuses = set()
        for megabytes in (100, 120, 140, 400):
            cap = functools.partial(resource.setrlimit, resource.RLIMIT_AS, (megabytes << 20,) * 2)
            statuses.add(shaclrun(*files, cwd=self.folder, preexec_fn=cap).returncode)
        self.assertEqual(statuses, {0, 3})
