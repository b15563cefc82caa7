"""Random node expressions must give the nodes that a plain evaluator of the draft gives, in its order."""

import os
import random

from support import ENGINES, add_test
from support.expressions import FAILS, ExpressionTest, rule

NODES = ["a", "b", "c", "d"]
TERMS = [*NODES, "absent", 0, 1, 2, 3]
SEEDS = range(40 if os.environ.get("SHACL_THOROUGH") else 2)


class FailureError(Exception):
    pass


def spell(term):
    return f"ex:{term}" if isinstance(term, str) and term not in ("true", "false") else str(term)


def rank(term):
    """As ORDER BY has it: unbound, IRIs, then literals."""
    return (0, 0) if term is None else (2, term) if isinstance(term, int) else (1, term)


def distinct(nodes):
    return list(dict.fromkeys(nodes))


def single(nodes):
    if len(nodes) > 1:
        raise FailureError
    return nodes[0] if nodes else None


def add(left, right):
    values = single(left), single(right)
    if None in values:
        return []
    if not all(isinstance(value, int) for value in values):
        raise FailureError
    return [sum(values)]


def first_value(functions, focus):
    for function in functions:
        try:
            if (value := single(function(focus))) is not None:
                return [value]
        except FailureError:
            pass
    raise FailureError


class Maker:
    """Each method gives an expression's text and a function from a focus node to its nodes.

    A part whose nodes cannot matter need not be evaluated, so only `safe` expressions stand there.
    """

    def __init__(self, seed):
        self.random = random.Random(seed)
        choice = self.random.choice
        self.triples = {(choice(NODES), choice("pq"), choice([*NODES, 1, 2, 3])) for _ in range(12)}

    def step(self, nodes, predicate):
        return {o for s, p, o in self.triples if s in nodes and p == predicate}

    def closure(self, nodes):
        more = nodes | self.step(nodes, "p")
        return nodes if more == nodes else self.closure(more)

    def path(self):
        text, follow = self.random.choice(
            [
                ("ex:p", lambda n: self.step({n}, "p")),
                ("ex:q", lambda n: self.step({n}, "q")),
                ("( ex:p ex:q )", lambda n: self.step(self.step({n}, "p"), "q")),
                ("[ sh:inversePath ex:q ]", lambda n: {s for s, p, o in self.triples if (p, o) == ("q", n)}),
                ("[ sh:alternativePath ( ex:p ex:q ) ]", lambda n: self.step({n}, "p") | self.step({n}, "q")),
                ("[ sh:zeroOrMorePath ex:p ]", lambda n: self.closure({n})),
            ]
        )
        return text, lambda node: sorted(follow(node), key=rank)

    def leaf(self):
        terms = self.random.choices(TERMS, k=self.random.randint(1, 5))
        path, follow = self.path()
        return self.random.choice(
            [
                (spell(terms[0]), lambda _: terms[:1]),
                (f"( {' '.join(map(spell, terms))} )", lambda _: terms),
                ('[ shnex:var "focusNode" ]', lambda f: [f]),
                (f"[ shnex:pathValues {path} ]", follow),
                (f"[ sh:path {path} ]", follow),
                self.random.choice([("[]", lambda _: []), ("sh:this", lambda f: [f])]),
            ]
        )

    def make(self, depth, safe=False):
        if depth == 0 or self.random.random() < 0.1:
            return self.leaf()
        (x, fx), (y, fy), (z, fz) = (self.make(depth - 1, safe) for _ in range(3))
        (s, fs), (t, ft) = (self.make(depth - 1, safe=True) for _ in range(2))
        path, follow = self.path()
        n = self.random.randint(1, 3)

        def order(focus):
            return sorted(fx(focus), key=lambda node: rank([*fy(node), None][0]))

        def iris(focus):
            return [node for node in fx(focus) if isinstance(node, str)]

        def numbers(focus):
            return [node for node in fx(focus) if isinstance(node, int)]

        forms = [
            (f"[ shnex:concat ( {x} {y} ) ]", lambda f: fx(f) + fy(f)),
            (f"[ shnex:distinct {x} ]", lambda f: distinct(fx(f))),
            (f"[ shnex:intersection ( {s} {t} ) ]", lambda f: [v for v in distinct(fs(f)) if v in ft(f)]),
            (f"[ shnex:nodes {x} ; shnex:remove {s} ]", lambda f: [v for v in fx(f) if v not in fs(f)]),
            (f"[ shnex:nodes {x} ; shnex:filterShape [ sh:nodeKind sh:IRI ] ]", iris),
            (f"[ shnex:nodes {x} ; shnex:findFirst [ sh:nodeKind sh:Literal ] ]", lambda f: numbers(f)[:1]),
            (f"[ shnex:nodes {x} ; shnex:limit {n} ]", lambda f: fx(f)[:n]),
            (f"[ shnex:nodes {x} ; shnex:offset {n} ]", lambda f: fx(f)[n:]),
            (f"[ shnex:nodes {x} ; shnex:orderBy {y} ]", order),
            (f"[ shnex:nodes {x} ; shnex:orderBy {y} ; shnex:desc true ]", lambda f: order(f)[::-1]),
            (f"[ shnex:nodes {x} ; shnex:flatMap {y} ]", lambda f: [w for v in fx(f) for w in fy(v)]),
            (f"[ sh:nodes {x} ; sh:path {path} ]", lambda f: distinct(w for v in fx(f) for w in follow(v))),
            (f"[ sh:nodes {x} ; sh:select 'SELECT $this {{}}' ]", fx),
            (
                f"[ shnex:if [ shnex:exists {x} ] ; shnex:then {y} ; shnex:else {z} ]",
                lambda f: fy(f) if fx(f) else fz(f),
            ),
            (f"[ shnex:count {x} ]", lambda f: [len(fx(f))]),
            (f"[ shnex:max {x} ]", lambda f: sorted(fx(f), key=rank)[-1:]),
        ]
        fallible = [
            (f"[ sparql:plus ( {x} {y} ) ]", lambda f: add(fx(f), fy(f))),
            (f"[ sparql:coalesce ( {x} {y} {n} ) ]", lambda f: first_value([fx, fy, lambda _: [n]], f)),
            (
                f"[ shnex:pathValues {path} ; shnex:focusNode {x} ]",
                lambda f: [] if single(fx(f)) is None else follow(fx(f)[0]),
            ),
        ]
        return self.random.choice(forms if safe else forms + fallible)

    def make_monotone(self, depth):
        """More triples can only add nodes to it, or make it fail."""
        if depth == 0:
            return self.leaf()
        (x, fx), (y, fy) = (self.make_monotone(self.random.randrange(depth)) for _ in range(2))
        path, follow = self.path()

        def same(focus):
            values = single(fx(focus)), single(fy(focus))
            return [] if None in values else ["true" if values[0] == values[1] else "false"]

        return self.random.choice(
            [
                (f"[ shnex:concat ( {x} {y} ) ]", lambda f: fx(f) + fy(f)),
                (f"[ shnex:intersection ( {x} {y} ) ]", lambda f: list(set(fx(f)) & set(fy(f)))),
                (f"[ shnex:nodes {x} ; shnex:flatMap {y} ]", lambda f: [w for v in fx(f) for w in fy(v)]),
                (
                    f"[ shnex:nodes [ sh:path {path} ] ; shnex:flatMap {y} ]",
                    lambda f: [w for v in follow(f) for w in fy(v)],
                ),
                (f"[ sparql:sameTerm ( {x} {y} ) ]", same),
                (
                    f"[ shnex:pathValues {path} ; shnex:focusNode {x} ]",
                    lambda f: [] if single(fx(f)) is None else follow(fx(f)[0]),
                ),
            ]
        )


def outcome(function, focus):
    try:
        return [str(node) for node in function(focus)]
    except FailureError:
        return FAILS


class RandomExpressions(ExpressionTest):
    def check(self, seed, engine):
        maker = Maker(seed)
        made = [(*maker.make(maker.random.randint(1, 3)), maker.random.choice(NODES)) for _ in range(120)]
        cases = [(text, focus, outcome(function, focus)) for text, function, focus in made]
        data = " ".join(f"ex:{s} ex:{p} {spell(o)} ." for s, p, o in sorted(maker.triples, key=str))
        self.assert_sequences(cases, "", data, "--engine", engine)

    def check_fixpoint(self, seed):
        """The data gives the same nodes if its triples are inferred one pass after another."""
        maker = Maker(seed)
        triples = sorted(maker.triples, key=str)
        made = [maker.make_monotone(maker.random.randint(1, 3)) for _ in range(200)]
        outcomes = [{focus: outcome(function, focus) for focus in NODES} for _, function in made]
        kept = [number for number, found in enumerate(outcomes) if FAILS not in found.values()]
        rules = " ; ".join(rule(f"out{number}", made[number][0]) for number in kept)
        shapes = f"ex:S sh:targetNode {', '.join(map(spell, NODES))} ; {rules} ."
        for step, (s, p, o) in enumerate(triples):
            template = f"ex:{s} ex:{p} {spell(o)} . ex:run ex:step {step + 1}"
            query = f"CONSTRUCT {{ {template} }} {{ ex:run ex:step {step} }}"
            shapes += f"ex:S sh:rule [ a sh:SPARQLRule ; sh:construct '{query}' ] ."
        found = self.infer(shapes, "ex:run ex:step 0 .")
        for number in kept:
            seen = {focus: found.get((focus, f"out{number}"), []) for focus in NODES}
            expected = {focus: sorted(set(nodes)) for focus, nodes in outcomes[number].items()}
            self.assertEqual(seen, expected, made[number][0])


for number in SEEDS:
    add_test(
        RandomExpressions, f"seed {number} agrees as data grows", RandomExpressions.check_fixpoint, number
    )
    for chosen in ENGINES:
        add_test(
            RandomExpressions, f"seed {number} agrees on {chosen}", RandomExpressions.check, number, chosen
        )
