"""builtin:fluents agrees with counting at each time point, on seeded random inputs."""

import itertools
import random
import re
from collections import defaultdict

from support.papers import THOROUGH, BundleTest, arrangements, relation

TIMES = range(10)
AXIOMS = (
    "Symmetric",
    "Transitive",
    "Reflexive",
    "Functional",
    "InverseFunctional",
    "Asymmetric",
    "Irreflexive",
)
COUNTS = ("maxAtOnce", "minAtOnce", "maxOverTime", "minOverTime")


def moment(time):
    return f'"200{time}-01-01T00:00:00Z"^^xsd:dateTime'


def spell(rng, x, p, y, time):
    """One relation, in any of the representations."""
    return rng.choice(
        [
            f"[] fl:timeSliceOf :{x} ; fl:interval {time} ; :{p} [ fl:timeSliceOf :{y} ] .\n",
            f"[] fl:timeSliceOf :{x} ; fl:interval {time} ;"
            f":{p} [ fl:timeSliceOf :{y} ; fl:interval {time} ] .\n",
            f":{x} fl:hasTimeSlice [ fl:interval {time} ; :{p} :{y} ] .\n",
            f":{x} :{p} [ fl:interval {time} ; :{p} :{y} ] .\n",
        ]
    )


class World:
    """Dated relations among a few entities, with axioms and restrictions."""

    def __init__(self, n, rng):
        self.name, self.rng = f"w{n}", rng
        self.things = [f"w{n}_{k}" for k in range(5)]
        self.p, self.q = f"w{n}_p", f"w{n}_q"
        self.special = set(rng.sample(self.things, 3))
        self.axioms = {(p, axiom) for p in (self.p, self.q) for axiom in AXIOMS if rng.random() < 0.12}
        self.link = rng.choice([None, None, "rdfs:subPropertyOf", "owl:equivalentProperty", "owl:inverseOf"])
        self.lifetimes = {x: self.period() for x in self.things if rng.random() < 0.3}
        self.given = [
            (
                rng.choice(self.things[: rng.choice([1, 5])]),
                rng.choice([self.p, self.p, self.q]),
                rng.choice(self.things),
                self.period(),
            )
            for _ in range(rng.randint(2, 8))
        ]
        self.restrictions = [
            (kind, rng.randint(0, 3), rng.random() < 0.3, rng.random() < 0.3) for kind in COUNTS
        ]

    def period(self):
        return range(*sorted(self.rng.sample(TIMES, 2)))

    def interval(self, period):
        begin, end = moment(period.start), moment(period.stop)
        return self.rng.choice(
            [
                f"[ fl:start {begin} ; fl:end {end} ]",
                f"[ time:hasBeginning [ time:inXSDDateTime {begin} ] ;"
                f"time:hasEnd [ time:inXSDDateTime {end} ] ]",
            ]
        )

    def data(self):
        lines = [f":{p} a owl:{axiom}Property ." for p, axiom in sorted(self.axioms)]
        lines += [f":{self.q} {self.link} :{self.p} ."] if self.link else []
        lines += [f":{x} a :Special ." for x in sorted(self.special)]
        lines += [f":{x} fl:lifetime {self.interval(period)} ." for x, period in self.lifetimes.items()]
        return "\n".join(
            lines + [spell(self.rng, x, p, y, self.interval(period)) for x, p, y, period in self.given]
        )

    def shapes(self):
        text = f":{self.name} sh:targetNode {', '.join(':' + x for x in self.things)}"
        for kind, limit, qualified, inverse in self.restrictions:
            path = f"[ sh:inversePath :{self.p} ]" if inverse else f":{self.p}"
            text += (
                f" ; sh:property [ sh:path {path} ; fl:{kind} {limit} {'; fl:ofClass :Special' * qualified} ]"
            )
        return text + " .\n"

    def at(self, time):
        graph, size = {(x, p, y) for x, p, y, period in self.given if time in period}, None
        while size != (size := len(graph)):
            for x, p, y in list(graph):
                other = self.q if p == self.p else self.p
                if self.link == "owl:equivalentProperty" or (
                    self.link == "rdfs:subPropertyOf" and p == self.q
                ):
                    graph.add((x, other, y))
                if self.link == "owl:inverseOf":
                    graph.add((y, other, x))
                if (p, "Symmetric") in self.axioms:
                    graph.add((y, p, x))
                if (p, "Reflexive") in self.axioms:
                    graph |= {(x, p, x), (y, p, y)}
                if (p, "Transitive") in self.axioms:
                    graph |= {(x, p, z) for s, q, z in graph if (s, q) == (y, p)}
        return graph

    def values(self, graph, x, qualified, inverse):
        found = {s if inverse else o for s, p, o in graph if p == self.p and (o if inverse else s) == x}
        return found & self.special if qualified else found

    def violations(self):
        graphs = [self.at(time) for time in TIMES]
        for x, (kind, limit, qualified, inverse) in itertools.product(self.things, self.restrictions):
            each = [self.values(graph, x, qualified, inverse) for graph in graphs]
            scope = self.lifetimes.get(x) or [t for t in TIMES if self.values(graphs[t], x, False, inverse)]
            if {
                "maxAtOnce": max(map(len, each)) > limit,
                "minAtOnce": min((len(each[time]) for time in scope), default=0) < limit,
                "maxOverTime": len(set().union(*each)) > limit,
                "minOverTime": len(set().union(*each)) < limit,
            }[kind]:
                yield x, kind.lower()
        for graph in graphs:
            for (x, p, y), (s, q, o) in itertools.product(graph, repeat=2):
                broken = {
                    "Functional": x == s and y != o and x,
                    "InverseFunctional": y == o and x != s and y,
                    "Asymmetric": (x, y) == (o, s) and min(x, y),
                    "Irreflexive": x == y and x,
                }
                yield from (
                    (who, name.lower())
                    for name, who in broken.items()
                    if who and p == q and (p, name) in self.axioms
                )


class AtEachTime(BundleTest):
    bundles = ("fluents",)

    def found(self, data, shapes):
        """By world: (focus node, kind of check, message)."""
        self.run_bundles(data, shapes)
        found = defaultdict(list)
        for result in self.last_report["results"]:
            focus = result["focusNode"]["value"].rpartition("/")[2]
            check = result.get("constraint") or result["component"]
            kind = (check["value"] if isinstance(check, dict) else check).partition("#")[2]
            message = self.message_text(result["messages"][0])
            found[focus.partition("_")[0]].append(
                (focus, kind.removesuffix("ConstraintComponent").lower(), message)
            )
        self.assertEqual([name for name in found if not re.fullmatch(r"w\d+", name)], [])
        return found

    def test_dated_violations_are_exactly_those_of_some_time_point(self):
        worlds = [World(seed, random.Random(seed)) for seed in range(2000 if THOROUGH else 120)]
        for first in range(0, len(worlds), 200):
            batch = worlds[first : first + 200]
            texts = [world.data() for world in batch]
            found = self.found("".join(texts), "".join(world.shapes() for world in batch))
            for world, text in zip(batch, texts):
                self.assertEqual(
                    {result[:2] for result in found[world.name]},
                    set(world.violations()),
                    text + world.shapes(),
                )
                for focus, kind, message in found[world.name]:
                    if kind == "maxatonce":
                        self.check_crowd(world, focus, message)

    def check_crowd(self, world, focus, message):
        """All whom the message names are values throughout the period that it names."""
        names, begin, end = re.fullmatch(r".*\d: (.*), from 200(\d).* to 200(\d).*", message).groups()
        _, limit, qualified, inverse = world.restrictions[0]
        self.assertGreater(len(names.split(", ")), limit)
        self.assertLess(begin, end)
        for time in range(int(begin), int(end)):
            self.assertLessEqual(
                set(names.split(", ")), world.values(world.at(time), focus, qualified, inverse), message
            )

    def test_undated_violations_are_those_that_every_arrangement_has(self):
        networks, data, shapes = [], "", ""
        for n in range(1000 if THOROUGH else 60):
            rng = random.Random(n)
            names = "abc" if rng.random() < 0.6 else "abcd"
            truth = {name: tuple(sorted(rng.sample(range(5), 2))) for name in names}
            pairs = [(x, rng.choice(names[:at])) for at, x in enumerate(names) if at] + [rng.sample(names, 2)]
            facts = [(x, relation(truth[x], truth[y]), y) for x, y in pairs]
            dates = [(x, side, truth[x][side]) for x in names for side in (0, 1) if rng.random() < 0.15]
            used, limit = rng.sample(names, rng.randint(2, len(names))), rng.choice([1, 1, 2])
            networks.append((names, facts, dates, used, limit))
            data += "".join(f":w{n}_{x} time:{name} :w{n}_{y} .\n" for x, name, y in facts)
            data += "".join(
                f":w{n}_{x} a time:ProperInterval ; fl:{('start', 'end')[side]} {moment(t)} .\n"
                for x, side, t in dates
            )
            data += "".join(spell(rng, f"w{n}_x", "p", f"w{n}_v{name}", f":w{n}_{name}") for name in used)
            shapes += f":w{n} sh:targetNode :w{n}_x ; sh:property [ sh:path :p ; fl:maxAtOnce {limit} ] .\n"
        found = self.found(data, shapes)
        for n, (names, facts, dates, used, limit) in enumerate(networks):

            def allows(layout, facts=facts, dates=dates):
                related = all(
                    relation(layout[x], layout[y]) == name for x, name, y in facts if {x, y} <= set(layout)
                )
                return related and all(layout[x][side] == t for x, side, t in dates if x in layout)

            crowds = list(itertools.combinations(used, limit + 1))
            for layout in arrangements(names, allows, [t for _, _, t in dates]):
                times = [begin for begin, _ in layout.values()]
                crowds = [
                    c for c in crowds if any(all(layout[x][0] <= t < layout[x][1] for x in c) for t in times)
                ]
            self.assertEqual(
                {kind for _, kind, _ in found[f"w{n}"]}, {"maxatonce"} if crowds else set(), networks[n]
            )
