"""builtin:temporal-entailment: the papers' examples, and agreement with a closure at each time point."""

import itertools
import json
import random
from collections import defaultdict

from support.papers import THOROUGH, BundleTest

PARTS = ("subject", "predicate", "object", "begin", "end")
DATATYPES = {4: "gYear", 7: "gYearMonth", 10: "date"}


def time(text):
    special = {"?": "te:Unknown", "-inf": "te:NegativeInfinity", "+inf": "te:PositiveInfinity"}
    if text in special or len(text) < 4:
        return special.get(text, text)
    return f'"{text}"^^xsd:{DATATYPES.get(len(text), "dateTime")}'


def term(name):
    return "rdf:type" if name == "type" else name if name[0] in '"_' or ":" in name else f":{name}"


def facts(*lines):
    """Turtle for lines of five words."""
    return "".join(
        "[] "
        + " ; ".join(
            f"te:{part} {(term if at < 3 else time)(word)}"
            for at, (part, word) in enumerate(zip(PARTS, line.split()))
        )
        + " .\n"
        for line in lines
    )


def facts_among(triples):
    """A list, so that a fact that is there twice shows."""
    nodes = defaultdict(dict)
    for s, p, o in triples:
        if p in PARTS:
            nodes[s][p] = {"Unknown": "?", "NegativeInfinity": "-inf", "PositiveInfinity": "+inf"}.get(o, o)
    return sorted(" ".join(node[part] for part in PARTS) for node in nodes.values() if "subject" in node)


class EntailmentTest(BundleTest):
    bundles = ("temporal-entailment",)

    def entailed(self, schema, *lines):
        return facts_among(self.inferred(schema + facts(*lines)))

    def maximal(self, mark, *periods):
        """The periods of one fact that no other covers."""
        self.inferred(mark + facts(*(f"js ceoOf dc {period}" for period in periods)))
        query = """PREFIX te: <urn:libshacl:temporal-entailment#>
            SELECT ?b ?e { ?f te:begin ?b ; te:end ?e FILTER NOT EXISTS { ?f te:coveredBy [] } }"""
        return sorted(
            " ".join(row).replace("urn:libshacl:temporal-entailment#Unknown", "?") for row in self.ask(query)
        )

    def ask(self, query):
        run = self.expect(
            0,
            "-s",
            "builtin:temporal-entailment",
            "--query",
            self.write("q.rq", query),
            "-f",
            "json",
            "data.ttl",
        )
        answer = json.loads(run.stdout)
        return [
            tuple(row[name]["value"] if name in row else None for name in answer["head"]["vars"])
            for row in answer["results"]["bindings"]
        ]


class WorkedExamples(EntailmentTest):
    def test_the_company_has_its_chief_executive_for_as_long(self):
        self.assertEqual(
            self.entailed(":hasCeo owl:inverseOf :ceoOf .", "js ceoOf dc 1995 2005"),
            ["dc hasCeo js 1995 2005"],
        )

    def test_the_marriage_holds_both_ways(self):
        found = self.entailed(":marriedWith a owl:SymmetricProperty .", "aj marriedWith bbt 2000 2003")
        self.assertEqual(found, ["bbt marriedWith aj 2000 2003"])

    def test_the_chair_is_in_the_building_while_it_is_in_the_office(self):
        found = self.entailed(
            ":contains a owl:TransitiveProperty .",
            "dfki contains room 1990 2010",
            "room contains chair42 2002 2010",
        )
        self.assertEqual(found, ["dfki contains chair42 2002 2010"])

    def test_the_chief_executives_periods_merge_where_they_meet(self):
        periods = ["1995 2000", "1998 2003", "2002-05 2005", "2008 2010"]
        for mark in (":ceoOf a te:ContinuousProperty .", ":ceoOf rdfs:subPropertyOf te:ContinuousProperty ."):
            self.assertEqual(self.maximal(mark, *periods), ["1995 2005", "2008 2010"])

    def test_a_gapless_property_runs_from_its_first_beginning_to_its_last_end(self):
        self.assertEqual(
            self.maximal(":ceoOf a te:GaplessProperty .", "1995 2000", "2000 2003", "2004 2005"),
            ["1995 2005"],
        )

    def test_the_chairman_keeps_each_period_with_its_company(self):
        found = self.entailed(
            ":chairs rdfs:range :Company .", "cg chairs vf ? 2003-07", "cg chairs gsk 2005-01-01 ?"
        )
        self.assertEqual(found, ["gsk type Company 2005-01-01 ?", "vf type Company ? 2003-07"])

    def test_two_spouses_at_different_times_stay_apart(self):
        inferred = self.inferred(
            ":marriedWith a owl:FunctionalProperty ."
            + facts(
                "aj marriedWith jlm 1996 1999",
                "aj marriedWith bbt 2000 2003",
                "aj marriedWith billy 2001 2002",
            )
        )
        self.assertEqual(
            {(s, o) for s, p, o in inferred if p == "sameAs"}, {("bbt", "billy"), ("billy", "bbt")}
        )


class Times(EntailmentTest):
    def test_only_periods_that_certainly_meet_fire_a_rule(self):
        cases = [
            ("2000 2003", "2002 2005", "2002 2003"),
            ("2000 2003", "2003 2005", None),
            ("2000 2003", "2004 2005", None),
            ("2000 2003", "2002-12 2005", "2002-12 2003"),
            ("2000 2003-02", "2003-01-31 2005", "2003-01-31 2003-02"),
            ("2000 2004-02-29", "2004-02 2005", "2004-02 2004-02-29"),
            ("2000 2004-02-28", "2004-02 2005", None),
            ("2000 2003-02-28", "2003-02 2005", "2003-02 2003-02-28"),
            ("2000 2003-05-06", "2003-05-06 2005", "2003-05-06 2003-05-06"),
            ("2000 2003-05-06", "2003-05-07 2005", None),
            ("2000 2003-05-06", "2003-05-06T18:00:00Z 2005", "2003-05-06T18:00:00Z 2003-05-06"),
            (
                "2000 2003-05-06T23:00:00-02:00",
                "2003-05-07T01:00:00Z 2005",
                "2003-05-07T01:00:00Z 2003-05-06T23:00:00-02:00",
            ),
            ("2000 2003-05-06T23:00:00-01:30", "2003-05-07T01:00:00 2005", None),
            ("2002 2010", "2002-05 2010-05", "2002 2010"),
            ("2000 ?", "2005 2010", None),
            ("2000 ?", "1990 2010", "2000 ?"),
            ("? 2000", "1990 2010", "? 2000"),
            ("? 2020", "1990 2010", None),
            ("? ?", "1990 2010", None),
            ("2000 +inf", "2005 2010", "2005 2010"),
            ("-inf +inf", "? ?", "? ?"),
        ]
        lines = [
            line for n, (a, b, _) in enumerate(cases) for line in (f"x{n} p y{n} {a}", f"y{n} p z{n} {b}")
        ]
        expected = sorted(f"x{n} p z{n} {both}" for n, (_, _, both) in enumerate(cases) if both)
        self.assertEqual(self.entailed(":p a owl:TransitiveProperty .", *lines), expected)

    def test_partial_dates_meet_exactly_if_they_do_on_every_reading(self):
        days = {
            "2001": (0, 364),
            "2002": (365, 729),
            "2001-03": (59, 89),
            "2001-12": (334, 364),
            "?": (-9, 999),
        }
        days |= {
            "2001-03-10": (68, 68),
            "2002-01-01": (365, 365),
            "2001-03-01": (59, 59),
            "2001-12-31": (364, 364),
        }

        def readings(begin, end):
            """The periods that end soonest and that begin last, among others. Times are in half days."""
            begins = [2 * days[begin][0], 2 * days[begin][1] + (len(begin) != 10)]
            ends = [2 * days[end][0] + (len(end) == 10), 2 * days[end][1] + 1]
            times = {*begins, *ends}
            return [
                (b, e)
                for b in times
                for e in times
                if begins[0] <= b <= min(begins[1], e) and ends[0] <= e <= ends[1]
            ]

        periods = [(b, e) for b in days for e in days if readings(b, e)]
        pairs = list(itertools.combinations(periods, 2))
        data = facts(
            *(f"x{n} p {v}{n} {b} {e}" for n, pair in enumerate(pairs) for v, (b, e) in zip("yz", pair))
        )
        inferred = self.inferred(":p a owl:FunctionalProperty ." + data)
        for n, (one, two) in enumerate(pairs):
            certain = all(b <= E and e >= B for b, e in readings(*one) for B, E in readings(*two))
            self.assertEqual((f"y{n}", "sameAs", f"z{n}") in inferred, certain, (one, two))

    def test_consecutive_days_merge_but_an_unknown_order_does_not(self):
        mark = ":ceoOf a te:ContinuousProperty ."
        self.assertEqual(self.maximal(mark, "1995 2000-12-31", "2001-01-01 2005"), ["1995 2005"])
        for apart in (
            ["1995 2000-12-30", "2001-01-01 2005"],
            ["1995 2000", "2000 2005"],
            ["1995 2005", "2003 ?"],
        ):
            self.assertEqual(self.maximal(mark, *apart), apart)

    def test_what_held_at_a_time_is_true_false_or_unknown(self):
        self.inferred(
            facts(
                "a p o 1995 2005",
                "b p o 2000 2005",
                "c p o 2001 ?",
                "d p o 1990 ?",
                "e p o 2000-06-15 2000-06-15",
            )
        )
        rows = self.ask("""PREFIX te: <urn:libshacl:temporal-entailment#>
            PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
            SELECT (te:holdsAt(?f, "2000-06-15"^^xsd:date) AS ?held) { ?f te:subject ?s } ORDER BY ?s""")
        self.assertEqual(rows, [("true",), (None,), ("false",), (None,), ("true",)])

    def test_a_missing_end_is_unknown(self):
        data = ":p a owl:SymmetricProperty . [] te:subject :a ; te:predicate :p ; te:object :b ; te:begin 3 ."
        self.assertEqual(self.entailed(data), ["b p a 3 ?"])


class OwlTime(EntailmentTest):
    FACT = ":p rdfs:subPropertyOf :q . :f te:subject :a ; te:predicate :p ; te:object :b . "

    def periods(self, data):
        """Those of the conclusion, apart from the ones that only repeat the fact's own times."""
        found = self.entailed(self.FACT + data)
        return sorted(line.removeprefix("a q b ") for line in found if line.startswith("a q"))

    def test_a_fact_holds_for_the_time_that_owl_time_makes_certain(self):
        for data, expected in [
            (
                ':f te:begin "2000-01-01"^^xsd:date ; time:hasXSDDuration "P1M"^^xsd:duration .',
                "2000-01-01 2000-01-31",
            ),
            (
                ':f time:hasTime [ fl:start "2000"^^xsd:gYear ; fl:end "2003"^^xsd:gYear ] .',
                "2001-01-01 2002-12-31",
            ),
            (':f time:hasTime [ fl:start "2000"^^xsd:gYear ] .', "2000 ?"),
            (':f time:hasTime [ time:inXSDDate "2000-05-06"^^xsd:date ] .', "2000-05 2000-05"),
            (
                ':f time:hasTime [ time:hasDateTimeDescription [ time:year "2024"^^xsd:gYear ] ] .',
                "2024-01-01 2024-12-31",
            ),
            (
                """:f te:begin :noon ; te:end [ a time:plusInfinite ] .
                :noon time:inXSDDateTimeStamp "1969-02-28T12:00:00.5+01:00"^^xsd:dateTimeStamp .""",
                "1969-02-28T11:00:00.5Z +inf",
            ),
        ]:
            self.assertIn(expected, self.periods(data), data)

    def test_the_times_of_a_fact_are_dates_to_the_reader(self):
        data = (
            self.FACT + ':f te:end "2024-01-05"^^xsd:date ; time:after [ time:inXSDgYear "%s"^^xsd:gYear ] .'
        )
        self.inferred(data % 2020)
        self.assertIn("Contradiction", self.results(data % 2030)[0][1])

    def test_a_sub_property_of_a_column_states_it(self):
        data = """:since rdfs:subPropertyOf te:begin . :till owl:equivalentProperty te:end .
            :f :since 1 ; :till 2 ."""
        self.assertEqual(self.periods(data), ["1 2"])


class Identity(EntailmentTest):
    def test_a_handover_on_one_day_that_identifies_two_people_is_unchecked(self):
        for axiom, line in (("Functional", "acme ceo {} {}"), ("InverseFunctional", "{} ceo acme {}")):
            for end, extra, is_unchecked in [
                ("2005-06-30", "", True),
                ("2005-06-29", "", False),
                ("2006-06-30", "", False),
                ("2005-06-30", ":ann owl:sameAs :bob .", False),
            ]:
                data = facts(
                    line.format("ann", f"2000-01-01 {end}"), line.format("bob", "2005-06-30 2010-01-01")
                )
                self.inferred(f":ceo a owl:{axiom}Property . {extra}" + data)
                self.assertEqual(
                    "undecided" in str(self.last_report.get("unchecked")), is_unchecked, (axiom, end)
                )

    def test_many_names_of_one_individual_get_each_fact_once(self):
        found = self.entailed(
            ":p a owl:FunctionalProperty ; rdfs:range :C .", *(f"x p y{n} {n} 50" for n in range(12))
        )
        self.assertEqual((len(found), len(set(found))), (12 * 11 + 12 * 12,) * 2)

    def test_a_given_fact_is_not_inferred_again(self):
        self.assertEqual(self.entailed(":p a owl:SymmetricProperty .", "a p b 1 2", "b p a 1 2"), [])

    def test_the_closure_of_a_closure_adds_nothing(self):
        self.inferred(
            ":p a owl:SymmetricProperty, owl:TransitiveProperty ." + facts("a p b 1 5", "b p c 2 7")
        )
        self.write("closure.nt", self.read("inferred.nt"))
        self.expect(0, "-s", "builtin:temporal-entailment", "--inferred", "more.nt", "data.ttl", "closure.nt")
        self.assertEqual(self.read("more.nt"), "")

    def test_terms_that_are_spelled_alike_make_different_facts(self):
        objects = ['"1"', '"1"@en', '"1"^^xsd:integer', '"http://example.org/x"', "x", "_:one", "_:two"]
        found = self.entailed(":p rdfs:subPropertyOf :q .", *(f"a p {value} 1 2" for value in objects))
        self.assertEqual(len(found), len(objects))

    def test_blank_nodes_go_round_a_cycle_once(self):
        self.assertEqual(
            len(self.entailed(":p a owl:SymmetricProperty, owl:TransitiveProperty .", "_:a p _:b 1 2")), 3
        )

    def test_a_plain_triple_holds_at_all_times(self):
        found = self.entailed(":in a owl:TransitiveProperty . :room :in :house .", "chair in room 1 2")
        self.assertEqual(found, ["chair in house 1 2", "room in house -inf +inf"])


class Violations(EntailmentTest):
    def test_two_values_at_once_clash_for_the_common_period(self):
        data = ":colour a owl:FunctionalProperty ." + facts(
            'car colour "red" 1990 2000', 'car colour "blue" 1995 2005'
        )
        results, inferred = self.run_bundles(data)
        self.assertEqual(
            results, [("car", "From 1995 to 2000, car cannot exist: its colour is both 'blue' and 'red'.")]
        )
        self.assertEqual(facts_among(inferred), ["car type Nothing 1995 2000"])

    def test_equal_values_in_two_spellings_do_not_clash(self):
        self.inferred(
            ":p a owl:FunctionalProperty ." + facts('a p "1"^^xsd:integer 1 2', 'a p "01"^^xsd:integer 1 2')
        )

    def test_disjoint_classes_clash_however_that_is_said(self):
        for schema in (
            ":Child owl:disjointWith :Adult . :Adult owl:disjointWith :Child .",
            "[] a owl:AllDisjointClasses ; owl:members (:Adult :Baby :Child) .",
        ):
            self.assertEqual(self.results(schema + facts("a type Child 1 17", "a type Adult 18 80")), [])
            self.assertEqual(len(self.results(schema + facts("a type Child 1 18", "a type Adult 18 80"))), 1)
            self.assertEqual(len(self.results(schema + ":a a :Adult ." + facts("a type Child 1 17"))), 1)

    def test_identified_individuals_must_not_be_different(self):
        data = ":p a owl:FunctionalProperty ." + facts("x p a 1 3", "x p b 3 4")
        for different in (":a owl:differentFrom :b .", "[] a owl:AllDifferent ; owl:members (:c :a :b) ."):
            self.assertEqual([focus for focus, _ in self.results(data + different)], ["a"])

    def test_malformed_facts_are_reported(self):
        for data, words in [
            (facts("a p b 2005 1995"), "ends before it begins"),
            (facts("a p b 2005-02-30 2006"), "neither a well-formed date"),
            (facts("a p b 1995 2005-13"), "neither a well-formed date"),
            (
                '[] te:subject :a ; te:predicate :p ; te:object :b ; te:begin "1995" .',
                "neither a well-formed date",
            ),
            (
                "[] te:subject :a ; te:predicate :p ; te:object :b ; te:begin :noon .",
                "neither a well-formed date",
            ),
            (facts("a p b 1 2", "a p b 1995 2005"), "Use one kind"),
            (facts("a rdfs:subClassOf b 1 2"), "plain triple"),
            ("[] te:subject :a ; te:predicate :p .", ""),
            ("[] te:subject :a ; te:predicate :p ; te:object :b ; te:end 1, 2 .", ""),
        ]:
            ((_, message),) = self.results(data)
            self.assertIn(words, message)


class World:
    """Random facts and axioms. Each time point, halves included, is a graph with its own closure."""

    TIMES = range(17)  # in halves

    def __init__(self, n, rng):
        things, self.properties, classes = (
            [f"w{n}-{kind}{k}" for k in range(size)] for kind, size in zip("ipc", (5, 3, 4))
        )
        self.rng, self.axioms, self.given = rng, set(), set()
        p, c = (lambda: rng.choice(self.properties)), (lambda: rng.choice(classes))
        for _ in range(rng.randint(2, 6)):
            self.axioms |= rng.choice(
                [
                    {(p(), rng.choice(["rdfs:domain", "rdfs:range"]), c())},
                    {(c(), rng.choice(["rdfs:subClassOf", "owl:equivalentClass", "owl:disjointWith"]), c())},
                    {
                        (
                            p(),
                            rng.choice(["rdfs:subPropertyOf", "owl:equivalentProperty", "owl:inverseOf"]),
                            p(),
                        )
                    },
                    {(p(), "a", rng.choice(["owl:SymmetricProperty", "owl:TransitiveProperty"]))},
                    {(p(), "a", rng.choice(["owl:FunctionalProperty", "owl:InverseFunctionalProperty"]))},
                    {(p(), "a", rng.choice(["te:ContinuousProperty", "owl:TransitiveProperty"]))},
                    {(rng.choice(things), rng.choice(["owl:sameAs", "owl:differentFrom"]), things[0])},
                    {(classes[0], "owl:onProperty", p()), (classes[0], "owl:someValuesFrom", c())},
                    {(classes[1], "owl:onProperty", p()), (classes[1], "owl:allValuesFrom", c())},
                    {(classes[2], "owl:onProperty", p()), (classes[2], "owl:hasValue", things[1])},
                ]
            )
        for _ in range(rng.randint(3, 10)):
            said = ("type", c()) if rng.random() < 0.25 else (p(), rng.choice(things))
            self.given.add((rng.choice(things), *said, *sorted(rng.choices(range(9), k=2))))

    def turtle(self):
        schema = "".join(f"{term(s)} {p} {term(o)} .\n" for s, p, o in sorted(self.axioms))
        return schema + facts(*(" ".join(map(str, fact)) for fact in sorted(self.given)))

    def pairs(self, predicate, both_ways=False):
        found = {(s, o) for s, p, o in self.axioms if p == predicate}
        return found | {(o, s) for s, o in found if both_ways}

    def consequences(self, graph, same):
        def marked(p, kind):
            return (p, "a", f"owl:{kind}Property") in self.axioms

        def of(s, predicate, both_ways=False):
            return [o for subject, o in self.pairs(predicate, both_ways) if subject == s]

        for s, p, o in graph:
            yield from ((y, p, o) for x, y in same if x == s)
            yield from ((s, p, y) for x, y in same if x == o)
            yield from ((s, "type", c) for c in of(p, "rdfs:domain"))
            yield from ((o, "type", c) for c in of(p, "rdfs:range"))
            yield from (
                (s, q, o) for q in of(p, "rdfs:subPropertyOf") + of(p, "owl:equivalentProperty", True)
            )
            yield from ((o, q, s) for q in of(p, "owl:inverseOf", True) + [p] * marked(p, "Symmetric"))
            if marked(p, "Transitive"):
                yield from ((s, p, z) for y, q, z in graph if (y, q) == (o, p))
            if marked(p, "Functional"):
                same |= {(o, z) for x, q, z in graph if (x, q) == (s, p)}
            if marked(p, "InverseFunctional"):
                same |= {(s, x) for x, q, z in graph if (q, z) == (p, o)}
            for r in (r for r, on in self.pairs("owl:onProperty") if on == p):
                if o in of(r, "owl:hasValue") or any(
                    (o, "type", c) in graph for c in of(r, "owl:someValuesFrom")
                ):
                    yield s, "type", r
                yield from ((o, "type", c) for c in of(r, "owl:allValuesFrom") if (s, "type", r) in graph)
            if p == "type":
                yield from ((s, p, d) for d in of(o, "rdfs:subClassOf") + of(o, "owl:equivalentClass", True))
                yield from ((s, p, "Nothing") for d in of(o, "owl:disjointWith") if (s, p, d) in graph)
                yield from ((s, q, v) for q in of(o, "owl:onProperty") for v in of(o, "owl:hasValue"))

    def closure(self):
        """What holds when, and who is at fault."""
        graphs = [{(s, p, o) for s, p, o, b, e in self.given if 2 * b <= t <= 2 * e} for t in self.TIMES]
        same, size = self.pairs("owl:sameAs"), None
        while size != (size := len(same) + sum(map(len, graphs))):
            same |= {(y, x) for x, y in same} | {(x, z) for x, y in same for Y, z in same if y == Y}
            for graph in graphs:
                graph |= set(self.consequences(graph, same))
        holds = {(*triple, t) for t, graph in zip(self.TIMES, graphs) for triple in graph}
        faulty = {s for s, _, o, _ in holds if o == "Nothing"}
        return holds, faulty | {x for x, y in self.pairs("owl:differentFrom") if x == y or (x, y) in same}


class AtEachTime(EntailmentTest):
    def test_the_closure_holds_exactly_what_each_time_points_closure_does(self):
        worlds = [World(seed, random.Random(seed)) for seed in range(2000 if THOROUGH else 150)]
        results, inferred = self.run_bundles("".join(world.turtle() for world in worlds))
        found, faulty = defaultdict(list), defaultdict(set)
        for s, p, o, b, e in map(str.split, facts_among(inferred)):
            found[s.partition("-")[0]].append((s, p, o, int(b), int(e)))
        for focus, _ in results:
            faulty[focus.partition("-")[0]].add(focus)
        for n, world in enumerate(worlds):
            every = [*world.given, *found[f"w{n}"]]
            holds, expected_faulty = world.closure()
            self.assertEqual(len(every), len(set(every)), world.turtle())
            self.assertEqual(
                {(s, p, o, t) for s, p, o, b, e in every for t in range(2 * b, 2 * e + 1)},
                holds,
                world.turtle(),
            )
            self.assertEqual(faulty[f"w{n}"], expected_faulty, world.turtle())
            for s, p, o, t in holds:
                if (p, "a", "te:ContinuousProperty") in world.axioms and (s, p, o, t - 1) not in holds:
                    end = next(u for u in itertools.count(t) if (s, p, o, u + 1) not in holds)
                    self.assertIn((s, p, o, t // 2, end // 2), every, world.turtle())

    def test_exactly_the_maximal_periods_are_left_uncovered(self):
        rng = random.Random(1)
        starts = {(rng.randrange(400), rng.randrange(7)) for _ in range(120)}
        covered = {t for b, length in starts for t in range(2 * b, 2 * (b + length) + 1)}
        begins = sorted(t // 2 for t in covered if t - 1 not in covered)
        ends = sorted(t // 2 for t in covered if t + 1 not in covered)
        found = self.maximal(
            ":ceoOf a te:ContinuousProperty .", *(f"{b} {b + length}" for b, length in sorted(starts))
        )
        self.assertEqual(found, sorted(f"{b} {e}" for b, e in zip(begins, ends)))
