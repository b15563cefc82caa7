"""A front end for libshacl._parts whose graph is in memory. Each call sees the footprints of its part, and no
other triple."""

from collections import Counter

from support.binding import libshacl  # noqa: F401

# isort: split
from libshacl import _parts


class Reference:
    """parts: into how many the focus nodes are divided; None for one part for each unit and node.
    deals: every rule that can be dealt is."""

    def __init__(self, work, triples, parts=None, *, tight=True, quads="", remote=None, deals=False):
        self.deals, self.dealt, self.largest = deals, 0, 0
        self.work, self.parts, self.tight, self.quads = work, parts, tight, quads
        self.remote = remote or work  # what an executor would have
        self.asserted = _parts.Index(triples)
        self.inferred = _parts.Inferred(self.asserted.match)
        self.rounds = self.fragments = self.triples_read = 0

    def match(self, *pattern):
        return [*self.asserted.match(*pattern), *self.inferred.match(*pattern)]

    def read(self, *question):
        return self.asserted.read(*question) + self.inferred.read(*question)

    def target_nodes(self, target, hierarchy):
        if target.kind == "node":
            return [target.term]
        if target.kind == "class":
            return [each[0] for each in self.read(True, _parts.RDF_TYPE, None, hierarchy.below(target.term))]
        if target.kind == "subjects":
            return [each[0] for each in self.match(None, target.term, target.value)]
        if target.kind == "objects":
            return [each[2] for each in self.match(target.value, target.term, None)]
        parts = self.divide([target.unit])
        return [node for part in parts for node in self.remote.select(*part)[target.unit]]

    def find_focus(self, units):
        hierarchy = self.work.hierarchy((s, o) for s, _, o in self.match(None, _parts.SUBCLASS_OF, None))
        found = {each: self.target_nodes(each, hierarchy) for each in {t for u in units for t in u.targets}}
        focus = {unit: sorted({node for each in unit.targets for node in found[each]}) for unit in units}
        return {unit: nodes for unit, nodes in focus.items() if nodes}

    def footprint(self, units):
        return self.work.footprint(units, anchored=self.tight, by_predicate=self.tight)

    def gather(self, footprint, focus):
        triples = _parts.walk(footprint, focus, self.read, match=self.match)
        return triples.union(*(self.match(*pattern) for pattern in footprint.patterns))

    def fragment(self, triples, focus, with_quads):
        self.fragments += 1
        self.triples_read += len(triples)
        self.largest = max(self.largest, len(triples))
        asserted = _parts.lines_of(sorted(each for each in triples if each in self.asserted))
        inferred = _parts.lines_of(sorted(each for each in triples if each not in self.asserted))
        return asserted + (self.quads if with_quads else ""), focus, inferred

    def divide(self, units):
        parts, count = {}, 0
        for unit, nodes in self.find_focus(units).items():
            for position, node in enumerate(nodes):
                count += position == 0 or not unit.whole
                parts.setdefault(count % self.parts if self.parts else count, {}).setdefault(unit, []).append(
                    node
                )
        footprints = {}
        for focus in parts.values():
            if tuple(focus) not in footprints:
                footprints[tuple(focus)] = self.footprint(focus)
            footprint = footprints[tuple(focus)]
            yield self.fragment(self.gather(footprint, focus), focus, footprint.named_graphs)

    def do_round(self, round):
        self.rounds += 1
        if round.kind in ("end_layer", "end"):
            return self.inferred.retract(round)
        units = round.units
        if self.deals:
            focus = self.find_focus(units)
            units = [unit.dealt(nodes) if unit.dealt_targets else unit for unit, nodes in focus.items()]
            self.dealt += sum(bool(unit.given) for unit in units)
        made = [each for part in self.divide(units) for each in self.remote.infer(round, *part)]
        return self.inferred.add(round, (each for each in made if each not in self.asserted))

    def infer(self):
        self.work.run_rules(self.do_round)
        return [each for each in self.inferred if not self.work.is_helper(each)]

    def validate(self):
        """The report of the whole, and those of the parts."""
        units = self.work.shapes({each[2] for each in self.match(None, _parts.SH_SHAPE, None)})
        reports, failing, passed = [], {}, Counter()
        for part in self.divide(units):
            reports.append(self.remote.validate(*part))
            for unit, nodes in self.remote.select(*part).items():
                passed[unit] += len(part[1][unit]) - len(nodes)
                failing.setdefault(unit, []).extend(nodes)
        failing = {unit: nodes for unit, nodes in failing.items() if nodes}
        footprint = self.footprint([*failing, self.work.remarks])
        triples = self.gather(footprint, failing)
        nodes = [node for each in [*triples, *failing.values()] for node in each]
        triples |= _parts.surroundings(nodes, self.read)
        for predicate in self.work.sampled:
            triples.update({each[2]: each for each in self.match(None, predicate, None)}.values())
        fragment = self.fragment(triples, failing, with_quads=True)
        return self.work.report(*fragment, passed, self.remote.unchecked), reports
