"""Work that is shared along chains and through hubs, against listing every value for every focus node."""

import json
import os
import random

from support.command import ENGINES, CommandTest

THOROUGH = bool(os.environ.get("SHACL_THOROUGH"))
NODES = 170
CLOSURES = ["[ sh:zeroOrMorePath ex:next ]", "[ sh:oneOrMorePath [ sh:inversePath ex:next ] ]"]
THROUGH_HUB = "( ex:hub [ sh:inversePath ex:hub ] )"
PATHS = [
    *CLOSURES,
    THROUGH_HUB,
    f"( {CLOSURES[0]} ex:tag )",
    f"( {THROUGH_HUB} [ sh:zeroOrOnePath ex:next ] )",
    f"[ sh:alternativePath ( {CLOSURES[1]} {THROUGH_HUB} ) ]",
    "[ sh:oneOrMorePath ( ex:next [ sh:zeroOrOnePath ex:next ] ) ]",
]
CONSTRAINTS = [
    "sh:minCount {count}",
    "sh:maxCount {count}",
    "sh:hasValue ex:n{node}",
    "sh:class ex:Usual",
    "sh:not [ sh:class ex:Rare ]",
    "sh:or ( [ sh:class ex:Usual ] [ sh:path ex:tag ; sh:minCount 1 ] )",
    "sh:node ex:Recursive",
    "sh:property [ sh:path ex:flaw ; sh:maxCount 0 ]",
    "sh:qualifiedValueShape [ sh:class ex:Rare ] ; sh:qualifiedMinCount 2 ; sh:qualifiedMaxCount 3",
    "sh:qualifiedValueShape ex:Far ; sh:qualifiedMaxCount {count}",
    "ex:without ex:flaw",
    "ex:apartBy ex:next",
]
COMMON = """
ex:Far sh:path [ sh:zeroOrMorePath ex:next ] ; sh:minCount 80 .
ex:Recursive sh:property [ sh:path ex:flaw ; sh:maxCount 0 ], [ sh:path ex:twin ; sh:node ex:Recursive ] .
ex:Without a sh:ConstraintComponent ; sh:parameter [ sh:path ex:without ] ;
  sh:validator [ a sh:SPARQLAskValidator ; sh:message "{$value} of {$this}" ;
    sh:ask "ASK { FILTER NOT EXISTS { $value $without [] } }" ] .
ex:Apart a sh:ConstraintComponent ; sh:parameter [ sh:path ex:apartBy ] ;
  sh:validator [ a sh:SPARQLAskValidator ; sh:ask "ASK { FILTER NOT EXISTS { $this $apartBy $value } }" ] .
"""


def random_links(dice):
    """One or two chains, with some further links: none, a few either way, or many that make no cycle."""
    stride = dice.choice([1, 1, 2])
    links = {(i, i - stride) for i in range(stride, NODES)}
    extra = dice.choice([0, 3, 10, NODES])
    for _ in range(extra):
        pair = dice.sample(range(NODES), 2)
        links.add(tuple(sorted(pair, reverse=True) if extra == NODES else pair))
    return sorted(links)


def random_data(dice, links):
    """Turtle, in which the nodes come in one of three orders, and the rare nodes."""
    rare = dice.sample(range(NODES), dice.choice([1, 2, 5, 40]))
    order = dice.choice([range(NODES), range(NODES)[::-1], dice.sample(range(NODES), NODES)])
    odd = dice.sample(range(NODES), 3)
    lines = [f"ex:n{i} a ex:Item{'' if i in odd else ', ex:Usual'} ; ex:hub ex:h{i % 2} ." for i in order]
    lines += [f"ex:n{one} ex:next ex:n{other} ." for one, other in links]
    lines += [f"ex:n{i} ex:hub ex:h{dice.randrange(4)} ." for i in dice.sample(range(NODES), 20)]
    lines += [f"ex:n{i} ex:tag ex:n{dice.randrange(30)} ." for i in dice.sample(range(NODES), 100)]
    lines += [f"ex:n{i} ex:flaw 1 ; ex:twin ex:n{i} . ex:n{i // 2} ex:twin ex:n{i} ." for i in odd[1:]]
    return "\n".join(lines + [f"ex:n{i} a ex:Rare ." for i in rare]), set(rare)


def essence(result):
    """Without what a further constraint or triple changes, and without the order of causes."""
    parts = [result[key] for key in ("focusNode", "path", "value", "component", "messages")]
    return json.dumps([parts, sorted(map(essence, result["details"]))])


class CorePaths(CommandTest):
    def results(self, shapes, data, *options):
        report = self.report("-s", self.write("shapes.ttl", shapes), *options, self.write("data.ttl", data))
        return report["results"]

    def test_unlisted_values_give_the_results_of_listed_ones(self):
        for seed in range(140 if THOROUGH else 14):
            dice = random.Random(seed)
            data, _ = random_data(dice, random_links(dice))
            chosen = [CONSTRAINTS[seed % len(CONSTRAINTS)], *dice.sample(CONSTRAINTS[:3], 2)]
            body = " ; ".join(dict.fromkeys(chosen)).format(
                count=dice.choice([1, 20, 86, 120]), node=dice.randrange(NODES)
            )
            shapes = f"""ex:P sh:path {PATHS[seed % len(PATHS)]} ; {body} .
                ex:S sh:targetClass ex:Item ; sh:property ex:P . ex:T sh:targetClass ex:Item ; sh:not ex:P .
                ex:U sh:targetSubjectsOf ex:flaw ; sh:node ex:P . {COMMON}"""
            # sh:disjoint needs all values, so the shape's path is listed.
            expected = self.results(shapes + "ex:P sh:disjoint ex:unused .", data)
            found = self.results(shapes, data, "--engine", ENGINES[seed % 2])
            self.assertGreater(len(expected), 0)
            self.assertTrue(
                sorted(map(essence, found)) == sorted(map(essence, expected)), f"{seed}: {shapes}"
            )

    def test_counts_are_exact_where_the_sets_have_little_in_common(self):
        dice = random.Random(0)
        sources, groups, size = 500, 24, 6000
        members = [range(group, size, groups) for group in range(groups)]
        chosen = [dice.sample(range(groups), 8) for _ in range(sources)]
        data = [f"ex:m{i} ex:hub ex:h{i % groups} ." for i in range(size)]
        data += [f"ex:s{i} ex:sees ex:h{group} ." for i in range(sources) for group in chosen[i]]
        data += [f"ex:m{i} ex:hub ex:h{(i + 1) % groups} ." for i in range(0, size, 7)]
        shapes = """ex:S sh:targetSubjectsOf ex:sees ;
            sh:path ( ex:sees [ sh:inversePath ex:hub ] ) ; sh:maxCount 1 ."""
        found = {
            each["focusNode"]["value"]: each["messages"][0]["value"]
            for each in self.results(shapes, "\n".join(data))
        }
        for i, own in enumerate(chosen):
            values = {m for group in own for m in members[group]}
            values |= {m for m in range(0, size, 7) if (m + 1) % groups in own}
            self.assertIn(f"found {len(values):,}.", found[f"http://example.org/s{i}"])

    def test_causes_that_are_cut_off_do_not_depend_on_what_was_checked_before(self):
        data = "".join(f"ex:n{i * 7 % 600} a ex:Item ; ex:hub ex:h . ex:n{i} ex:i {i} ." for i in range(600))
        shapes = f"ex:S sh:targetClass ex:Item ; sh:node [ sh:path {THROUGH_HUB} ; sh:pattern '[1-8]$' ] ."
        focus = ",".join(f"ex:n{i}" for i in range(8))
        details = [
            [each["value"] for each in result["details"]]
            for result in self.results(shapes, data, "--focus", focus)
        ]
        self.assertEqual(len(details[0]), 100)
        self.assertEqual(details, [details[0]] * 8)

    def test_a_failing_hub_gives_each_member_the_results_that_it_gets_alone(self):
        inner = """sh:path [ sh:inversePath ex:hub ] ; sh:maxCount 9 ; sh:node [ sh:class ex:Usual ] ;
            ex:without ex:flaw ;
            sh:sparql [ sh:message '{?v}' ; sh:select 'SELECT $this ?v { $this ex:flaw ?v }' ]"""
        shapes = f"""ex:S sh:targetClass ex:Item ; sh:property [ sh:path ex:hub ; sh:property ex:P ;
            sh:and ( [ sh:node ex:P ] ex:Deep ) ] ; sh:node [ sh:path ex:hub ; sh:node ex:P ] .
            ex:Deep sh:path [ sh:inversePath ex:hub ] ; sh:node ex:Recursive . ex:P {inner} . {COMMON}"""
        for seed in range(20 if THOROUGH else 2):
            dice = random.Random(seed)
            data, _ = random_data(dice, [])
            # With these, some members have room for all of a hub's causes and some do not.
            data += "".join(f"ex:x{i} ex:hub ex:h{i % 2} ." for i in range([60, 220, 20][seed % 3]))
            hubs = ["ex:h1, ex:h0", "ex:h0", "ex:h0, ex:h1", "ex:h1", "ex:h1, ex:h0"]
            names = [f"ex:m{i}" for i in range(len(hubs))]
            data += "".join(f"{name} a ex:Item ; ex:hub {own} ." for name, own in zip(names, hubs))
            data += "ex:h0 ex:flaw 1, 2 ."
            options = ["--engine", ENGINES[seed % 2], "--focus"]
            alone = [result for name in names for result in self.results(shapes, data, *options, name)]
            together = self.results(shapes, data, *options, ",".join(names))
            self.assertTrue(sorted(map(json.dumps, together)) == sorted(map(json.dumps, alone)), seed)


def closure(links):
    """For each node, those that one or more links lead to."""
    successors = {i: [other for one, other in links if one == i] for i in range(NODES)}
    reached = {}
    for start in range(NODES):
        reached[start], queue = set(), [start]
        while queue:
            fresh = set(successors[queue.pop()]) - reached[start]
            reached[start] |= fresh
            queue += fresh
    return reached


class Queries(CommandTest):
    def rows(self, query, engine):
        name = self.write("q.rq", f"PREFIX ex: <http://example.org/> {query}")
        output = self.expect(0, "--query", name, "-f", "csv", "--engine", engine, "data.ttl").stdout
        return [
            tuple(int(cell.rsplit("/", 1)[1][1:]) for cell in row.split(",")) for row in output.split()[1:]
        ]

    def test_paths_that_skip_useless_ends_find_all_the_others(self):
        for seed in range(60 if THOROUGH else 4):
            dice = random.Random(seed)
            links = random_links(dice)
            data, rare = random_data(dice, links)
            # So many that a plan starts at the path, and not at them.
            decoys = "".join(f"ex:z{i} ex:mark ex:n0 ." for i in range(700))
            self.write("data.ttl", data + decoys + "".join(f"ex:n{i} ex:mark ex:n{i % 3} ." for i in rare))
            path = dice.choice(["ex:next+", "^ex:next+"])
            reached = closure(links if path == "ex:next+" else [link[::-1] for link in links])
            pairs = sorted((a, b) for a in range(NODES) for b in reached[a] & rare)
            every_pair = [(a, b) for a in range(NODES) for b in sorted(reached[a])]
            last_ones = [(a, b) for a, b in every_pair if not reached[b]]
            not_back = sorted(set(every_pair) - {link[::-1] for link in links})
            last = max(rare)
            for engine in ENGINES:
                with self.subTest(seed=seed, engine=engine):
                    start = "SELECT ?a ?b { ?a a ex:Item ."
                    found = self.rows(f"{start} ?a {path} ?b . ?b ex:mark [] }}", engine)
                    self.assertTrue(sorted(found) == pairs)
                    is_last = f"FILTER NOT EXISTS {{ ?b {path[:-1]} [] }}"
                    found = self.rows(f"{start} ?a {path} ?b {is_last} }}", engine)
                    self.assertTrue(sorted(found) == last_ones)
                    found = self.rows(
                        f"{start} ?a {path} ?b FILTER NOT EXISTS {{ ?b ex:next ?a }} }}", engine
                    )
                    self.assertTrue(sorted(found) == not_back)
                    found = self.rows(f"{start} ?b a ex:Rare FILTER EXISTS {{ ?a {path} ?b }} }}", engine)
                    self.assertTrue(sorted(found) == pairs)
                    pattern = (
                        f"?a {path} ?b . ?b ex:mark ?m FILTER (STRENDS(CONCAT(STR(?m), STR(?b)), 'n{last}'))"
                    )
                    found = self.rows(f"SELECT ?a {{ ?a a ex:Item FILTER EXISTS {{ {pattern} }} }}", engine)
                    self.assertEqual(sorted(found), [(a,) for a, b in pairs if b == last])

    def test_a_variable_predicate_finds_the_triples_of_nodes_with_very_many_predicates(self):
        dice = random.Random(1)
        triples = {
            (
                dice.choice([0, 1, dice.randrange(12)]),
                dice.randrange(300),
                dice.choice([0, dice.randrange(12)]),
            )
            for _ in range(1200)
        }
        self.write("data.ttl", "".join(f"ex:n{s} ex:p{p} ex:n{o} ." for s, p, o in sorted(triples)))
        nodes = " ".join(f"ex:n{i}" for i in range(13))
        for engine in ENGINES:
            for known in ("s", "o", "so"):
                values = " ".join(f"VALUES ?{name} {{ {nodes} }}" for name in known)
                found = self.rows(
                    f"SELECT ?s ?p ?o {{ {values} OPTIONAL {{ ?s ?p ?o }} FILTER BOUND(?p) }}", engine
                )
                self.assertTrue(sorted(found) == sorted(triples), (engine, known))
