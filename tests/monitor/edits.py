"""Seeded random edits that are likely to matter to the shapes."""

from collections import defaultdict
from dataclasses import dataclass, field

from statements import GIVEN, is_resource, triple_of

SH = "<http://www.w3.org/ns/shacl#"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
INTEGER = "<http://www.w3.org/2001/XMLSchema#integer>"
# A file of W3C's tests holds its shapes and its manifest beside its data.
SELDOM_READ = (SH, "<http://www.w3.org/2001/sw/DataAccess/", "<http://www.w3.org/ns/shacl-test#")
NAME_A_PROPERTY = ("ath>", "Of>", "#equals>", "#disjoint>", "#lessThan>", "#predicate>")
NAME_A_CLASS = ("Class>", "#class>")
NAME_A_VALUE = ("#targetNode>", "#hasValue>", "#first>", "clusive>")


@dataclass
class Step:
    """`how` is "apply" or "replace". Unless `is_reported`, only the change is looked at.

    A triple is removed from every graph. As a quad with the graph "", it is removed from the default graph.
    """

    add: list = field(default_factory=list)
    remove: list = field(default_factory=list)
    how: str = "apply"
    dry_run: bool = False
    no_new_violations: bool = False
    is_reported: bool = True
    frees_terms: bool = False  # so many new terms come and go first, that the monitor clears them out


class Editor:
    def __init__(self, rng, data, spare, shapes):
        """`spare` are statements that would suit the data, and `shapes` the triples of the shapes."""
        self.rng, self.spare, self.gone, self.recent = rng, spare, [], []
        self.known, self.about, self.with_predicate = [], defaultdict(list), defaultdict(list)
        self.graphs = sorted({statement[3:] for statement in data + spare} | {()})
        self.made = 0
        for statement in data:
            self.learn(statement)
        self.likely = [each for each in data if not each[1].startswith(SELDOM_READ)] + spare
        self.properties, self.classes, self.values = (
            [o for _, p, o in shapes if p.endswith(endings) and not o.startswith(("_:", "<<("))]
            for endings in (NAME_A_PROPERTY, NAME_A_CLASS, NAME_A_VALUE)
        )

    def learn(self, statement):
        self.known.append(statement)
        self.with_predicate[statement[1]].append(statement)
        for node in (statement[0], statement[2]):
            self.about[node].append(statement)

    def pick(self, *lists):
        """From one of the lists that are not empty."""
        lists = [each for each in lists if each] or [[("<urn:x:s>", "<urn:x:p>", "<urn:x:o>")]]
        return self.rng.choice(self.rng.choice(lists))

    def statement(self):
        """Often near the last edits, because faults show where edits meet."""
        near = self.about[self.rng.choice(self.recent)] if self.recent else []
        return self.pick(self.likely, self.likely, self.likely, near, near, self.known)

    def node(self):
        return self.pick([self.statement()[0]], [self.statement()[0]], [self.statement()[2]], self.values)

    def new_term(self, kinds=3):
        self.made += 1
        forms = (f"<urn:new:{self.made}>", f"{GIVEN}new{self.made}", f'"{self.made}"^^{INTEGER}')
        return self.rng.choice(forms[:kinds])

    def varied(self, statement):
        s, p, o, *graph = statement
        other = self.pick(self.with_predicate[p] or [statement])
        forms = (
            lambda: (s, p, other[2]),
            lambda: (other[0], p, o),
            lambda: (self.node(), p, o),
            lambda: (s, p, self.node()),
            lambda: (o, p, s),
            lambda: (s, self.statement()[1], o),
            lambda: (self.node(), self.pick(self.properties or [p]), self.node()),
            lambda: (self.node(), TYPE, self.pick(self.classes or [o])),
            lambda: (self.new_term(2), p, o),
            lambda: (s, p, self.new_term()),
        )
        return (*self.rng.choice(forms)(), *graph)

    def edit(self, asserted, inferred):
        """Some statements to add, and some to remove."""
        rng = self.rng
        one = next((each for each in (self.statement() for _ in range(6)) if each in asserted), None)
        if one is None:
            return [self.statement()], []
        around = self.about[one[0]][:30]
        derived = [triple_of(rng.choice(inferred))] if inferred else [one]
        copy = self.new_term(2)
        choices = (
            (10, lambda: ([], [one])),
            (6, lambda: ([self.pick(self.gone[-1:], self.gone, self.spare)], [])),
            (3, lambda: ([self.pick(self.spare or self.gone)], [])),
            (8, lambda: ([self.varied(self.statement())], [])),
            (4, lambda: ([self.varied(one)], [one])),
            (1, lambda: ([], around)),
            (1, lambda: ([tuple(copy if term == one[0] else term for term in each) for each in around], [])),
            (1, lambda: (self.gone[-8:], [])),
            (2, lambda: (derived, [])),
            (1, lambda: rng.choice((([], derived), ([one], [one]), ([one, one], []), ([], [one, one])))),
            (2, lambda: ([one[:3] + self.pick(self.graphs, [("<urn:new:g>",)])], [one] * rng.randrange(2))),
        )
        (chosen,) = rng.choices([make for _, make in choices], [weight for weight, _ in choices])
        return chosen()

    def step(self, asserted, inferred):
        """`inferred` are lines of N-Triples whose terms the data may use."""
        rng, step = self.rng, Step()
        for _ in range(rng.choice((1, 1, 1, 1, 2, 3, 7))):
            add, remove = self.edit(asserted, inferred)
            step.add += filter(is_well_formed, add)
            step.remove += remove
        for statement in step.add:
            if statement not in asserted:
                self.learn(statement)
        self.gone += step.remove
        step.remove = [(*each, "")[:4] if rng.random() < 0.3 else each for each in step.remove]
        self.recent = [node for each in step.add + step.remove for node in (each[0], each[2])]
        step.how = "replace" if rng.random() < 0.08 else "apply"
        step.dry_run, step.no_new_violations = rng.random() < 0.12, rng.random() < 0.12
        step.is_reported = rng.random() < 0.6
        step.frees_terms = rng.random() < 0.1
        return step


def is_well_formed(statement):
    subject, predicate, _, *graph = statement
    return predicate[0] == "<" and all(map(is_resource, (subject, predicate, *graph)))
