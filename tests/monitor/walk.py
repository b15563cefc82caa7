"""Edits a monitor step by step, and compares it with a fresh run after each.

A walk that fails is shrunk, printed and saved. To run it again, or in a debugger:

    SHACLRUN=build/tools/shaclrun PYTHONPATH=tests python3 tests/monitor/walk.py FILE.json [--shrink]

SHACL_TRACE=FILE saves each walk there before each step, for one that crashes. Once a fault is mended, its
walk belongs in the folder walks.
"""

import json
import os
import random
import re
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from pathlib import Path

from edits import Editor, Step
from statements import LABEL, is_made, lines_of, nquads, statements_of, terms_of, triple_of
from states import alike, differences, identity, kinds_of, parts_of, state_of, wording

from support.binding import libshacl

SHUFFLES = 16
SECONDS_TO_SHRINK = 20
STRANGERS = [tuple(libshacl.IRI(f"urn:stranger:{n}{role}") for role in "spo") for n in range(100)]
VIOLATION = "http://www.w3.org/ns/shacl#Violation"


@dataclass
class Case:
    data: list = field(default_factory=list)
    sources: list = field(default_factory=list)  # of shapes: paths and bundles
    parts: list = field(default_factory=list)  # of shapes: statements in Turtle, after `prefixes`
    prefixes: dict = field(default_factory=dict)
    background: str = ""  # Turtle that is never edited
    compiling: dict = field(default_factory=dict)
    validating: dict = field(default_factory=dict)
    engine: str = "native"
    most_triples: int = 20_000  # more than this is taken for rules that never end
    spare: list = field(default_factory=list)
    steps: list = field(default_factory=list)

    def turtle(self, *parts):
        return "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in self.prefixes.items()) + "\n".join(
            parts
        )


def quiet(**settings):
    return libshacl.Context(on_warning=lambda warning: None, **settings)


def case_of(*data, **fields):
    graph = libshacl.Graph(*data, context=quiet())
    return Case(statements_of(graph), **{"prefixes": graph.prefixes, **fields})


@lru_cache(maxsize=4)
def compiled(sources, text, options):
    """The shapes, and their triples."""
    shapes = libshacl.Shapes(*sources, *filter(None, [text]), context=quiet(), **dict(options))
    return shapes, list(map(triple_of, lines_of(shapes._graph)))


class Mismatch(AssertionError):
    """Its arguments are the kind of fault, which shrinking keeps, and the details."""


def expect(holds, kind, details=""):
    if not holds:
        raise Mismatch(kind, details)


def follows_labels(part, state):
    """builtin:time reports a cycle at its least point, and blank nodes are ordered by their labels."""
    is_about_nodes = part in ("results", "messages and causes", "triples and helpers")
    return is_about_nodes and any(
        " <urn:libshacl:time:leads> " in line for line in state["triples and helpers"]
    )


def edited(statements, add, remove):
    gone = {each[:3] if each[3:] == ("",) else each for each in remove}
    everywhere = {each for each in remove if len(each) == 3}
    kept = [each for each in statements if each not in gone and each[:3] not in everywhere]
    return dict.fromkeys(kept + add)


class Walk:
    """`told` is what the first report and all changes since add up to."""

    def __init__(self, case, tally):
        self.case, self.tally = case, tally
        text = case.turtle(*case.parts) if case.parts or not case.sources else ""
        self.shapes, self.shapes_triples = compiled(tuple(case.sources), text, tuple(case.compiling.items()))
        self.fresh_context, self.context = self.context_with(room=1), self.context_with()
        self.fixed = set()
        if case.background:
            self.fixed = set(statements_of(libshacl.Graph(case.turtle(case.background))))
        self.asserted = dict.fromkeys(each for each in case.data if each[:3] not in self.fixed)
        self.monitor = self.told = self.earlier = None
        self.expected = self.run_afresh(self.asserted)

    def context_with(self, stats=None, room=10):
        """Mending the inferred triples may take more room than inferring them."""
        limits = {"max_triples": self.case.most_triples * room, "max_passes": 100 * room}
        return quiet(engine=self.case.engine, stats=stats, **limits)

    def graph(self, statements):
        graph = libshacl.Graph(context=self.context)
        for name, iri in self.case.prefixes.items():
            graph.bind(name, iri)
        if statements:
            with graph._changing() as handle:
                loader = libshacl._sources.Loader(
                    handle, self.context, "nquads", flags=libshacl._native.LOAD_KEEP_LABELS
                )
                loader.add_text(nquads(statements))
        if self.case.background:
            graph.load(self.case.turtle(self.case.background), background=True)
        return graph

    def validate(self, statements):
        return self.shapes.validate(
            self.graph(statements), context=self.fresh_context, **self.case.validating
        )

    def run_afresh(self, statements):
        """The state, or else the type of the error."""
        try:
            return state_of(self.validate(statements))
        except libshacl.ShaclError as error:
            return type(error)

    def compare(self, what, found, expected, statements):
        """A part that fresh runs disagree on is undefined: the order of triples can decide a LIMIT."""
        shuffled = cache(
            lambda seed: self.run_afresh(random.Random(seed).sample(list(statements), len(statements)))
        )
        for part in found:
            if alike(found[part], expected[part]):
                continue
            others = (state for state in map(shuffled, range(SHUFFLES)) if isinstance(state, dict))
            if not follows_labels(part, expected) and all(
                alike(other[part], expected[part]) for other in others
            ):
                raise Mismatch(
                    f"{what} and a fresh run differ in: {part}", differences(found[part], expected[part])
                )
            self.tally[f"undefined {part}"] += 1

    def start(self):
        """False if there is nothing to monitor."""
        if self.expected is libshacl.LimitError:
            return False
        try:
            graph = self.graph(self.asserted)
            self.monitor = self.shapes.monitor(graph, context=self.context, **self.case.validating)
        except libshacl.ShaclError as error:
            expect(type(error) is self.expected, "the monitor could not be made", repr(error))
            return False
        expect(isinstance(self.expected, dict), f"a fresh run gives {self.expected}, but a monitor was made")
        self.check_report()
        return True

    def check_report(self):
        report = self.monitor.report()
        state = state_of(report)
        self.compare("the report", state, self.expected, self.asserted)
        self.told = self.told or {part: state[part] for part in ("verdict", "results", "inferred triples")}
        for part, told in self.told.items():
            if not dict.__eq__(told, state[part]):
                raise Mismatch(f"the changes do not add up to: {part}", differences(told, state[part]))
        if self.case.validating.get("explain"):
            self.check_explanations(report)
        if self.earlier:
            expect(state_of(self.earlier[0]) == self.earlier[1], "an edit changed an earlier report")
        self.earlier = (report, state) if len(self.asserted) % 5 == 0 else None

    def check_explanations(self, report):
        triples = set(terms_of(self.fixed | {each[:3] for each in self.asserted}))
        for result in report.results[:: 1 + len(report) // 3]:
            for step in result.explain().asserted:
                is_given = step.triple in triples or step.triple in self.shapes._graph
                expect(is_given, "a proof rests on a triple that is not asserted", step.text)
            self.tally["proofs"] += 1

    def after(self, change):
        """What was told so far, with this change."""
        added, removed, gained, lost = parts_of(change)
        expect((len(added), len(removed)) == (len(change.added), len(change.removed)), "a change miscounts")
        both = {frozenset(wording(each)) for each in added} & {frozenset(wording(each)) for each in removed}
        expect(not both, "a result was both added and removed", str(both))
        expect(not gained & lost, "an inferred triple was both added and removed", str(gained & lost))
        told = {"verdict": Counter([(str(change.conforms),)])}
        for part, more, fewer in (
            ("results", Counter(map(identity, added)), Counter(map(identity, removed))),
            ("inferred triples", gained, lost),
        ):
            expect(not fewer - self.told[part], f"a change removes what was not there: {part}", str(fewer))
            told[part] = self.told[part] - fewer + more if more or fewer else self.told[part]
            self.tally[f"changes of {part}"] += bool(more or fewer)
        told["kinds of results"] = kinds_of(told["results"])
        self.tally["refused"] += not change.applied
        return told

    def check_outcome(self, step, change, told):
        is_worse = any(row[0] == VIOLATION for row in told["results"] - self.told["results"])
        if step.dry_run or (step.no_new_violations and is_worse):
            expect(not change.applied, "a change was not rolled back")
        elif not (step.no_new_violations and change.added and not change.conforms):
            expect(change.applied, "a change was rolled back")

    def take(self, step):
        add, remove = (
            [each for each in part if each[:3] not in self.fixed] for part in (step.add, step.remove)
        )
        statements = edited(self.asserted, add, remove)
        expected = self.run_afresh(statements)
        is_endless = expected is libshacl.LimitError
        options = {"dry_run": step.dry_run or is_endless, "no_new_violations": step.no_new_violations}
        stats = libshacl.Stats()
        options["context"] = self.context_with(stats)
        self.tally["steps"] += 1
        if step.frees_terms:
            self.monitor.apply(remove=STRANGERS, dry_run=True)
        try:
            if step.how == "replace":
                change = self.monitor.replace(self.graph(statements), **options)
            else:
                change = self.monitor.apply(terms_of(add), terms_of(remove), **options)
        except libshacl.ShaclError as error:
            expect(type(error) is expected, "the change failed", repr(error))
            self.tally["failed"] += 1
        else:
            self.tally.update(f"reruns of {each['name']}" for each in stats.to_dict()["reruns"])
            expect(
                is_endless or isinstance(expected, dict), f"a fresh run gives {expected}, but the change none"
            )
            if not is_endless:
                told = self.after(change)
                self.compare("the change", told, expected, statements)
                self.check_outcome(step, change, told)
                if change.applied:
                    self.asserted, self.told, self.expected = statements, told, expected
        expect(
            (str(self.monitor.conforms),) in self.told["verdict"], "the monitor's verdict is not the change's"
        )
        if step.is_reported:
            self.check_report()

    def usable_inferred(self):
        lines = list(self.expected["inferred triples"])
        return [line for line in lines[:: 1 + len(lines) // 50] if not any(map(is_made, LABEL.findall(line)))]


def run(case, tally, rng=None, length=0):
    """Takes the steps of the case, and then `length` random ones, which are added to it."""
    trace(case)
    walk = Walk(case, tally)
    if not walk.start():
        tally["not started"] += 1
        return
    for step in case.steps:
        walk.take(step)
    editor = Editor(rng, case.data, case.spare, walk.shapes_triples) if length else None
    for _ in range(length):
        case.steps.append(editor.step(walk.asserted, walk.usable_inferred()))
        trace(case)
        walk.take(case.steps[-1])
    walk.check_report()


def save(case, path):
    """Leaves out the defaults, and has a line for each statement and each step."""

    def given(record, usual):
        return {name: value for name, value in vars(record).items() if value != getattr(usual, name)}

    def spell(value):
        is_list = isinstance(value, list)
        return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "]" if is_list else json.dumps(value)

    fields = given(replace(case, spare=[], steps=[given(step, Step()) for step in case.steps]), Case())
    text = ",\n ".join(f'"{name}": {spell(value)}' for name, value in fields.items())
    Path(path).write_text(f"{{{text}}}\n", encoding="utf-8")


def trace(case):
    if "SHACL_TRACE" in os.environ:
        save(case, os.environ["SHACL_TRACE"])


def load(path):
    case = Case(**json.loads(Path(path).read_text(encoding="utf-8")))
    case.data, case.steps = list(map(tuple, case.data)), [Step(**step) for step in case.steps]
    for step in case.steps:
        step.add, step.remove = list(map(tuple, step.add)), list(map(tuple, step.remove))
    return case


def fault_of(case, tally, *more):
    try:
        run(case, tally, *more)
    except Mismatch as fault:
        return fault
    return None


def smaller_cases(case):
    def shorter(items):
        size = len(items)
        while size:
            yield from (items[:start] + items[start + size :] for start in range(0, len(items), size))
            size //= 2

    for name in ("steps", "parts", "data"):
        yield from (replace(case, **{name: items}) for items in shorter(getattr(case, name)))
    for at, step in enumerate(case.steps):
        simpler = [
            replace(step, **{name: items})
            for name in ("add", "remove")
            for items in shorter(getattr(step, name))
        ]
        for other in (Step(step.add, step.remove), *simpler):
            if other != step:
                yield replace(case, steps=[*case.steps[:at], other, *case.steps[at + 1 :]])
    plain = {"background": "", "compiling": {}, "validating": {}, "engine": "native"}
    yield from (
        replace(case, **{name: value}) for name, value in plain.items() if getattr(case, name) != value
    )


def shrunk(case, fault):
    """Goes on from where it last succeeded, and ends when a whole round has failed."""
    deadline, start = time.process_time() + SECONDS_TO_SHRINK, 0
    while True:
        for number, smaller in enumerate(smaller_cases(case)):
            if time.process_time() > deadline:
                return case, fault
            try:
                other = number >= start and fault_of(smaller, Counter())
            except libshacl.ShaclError:  # a part of the shapes that others need
                continue
            if other and other.args[0] == fault.args[0]:
                case, fault, start = smaller, other, number
                break
        else:
            if start == 0:
                return case, fault
            start = 0


def described(case, fault):
    lines = [f"# shapes: {case.sources} {case.compiling} {case.validating} {case.engine}", *case.parts]
    lines += [f"# background\n{case.background}"] if case.background else []
    lines.append(f"# data: {len(case.data)} statements\n{nquads(case.data[:60])}")
    for step in case.steps:
        lines.append(
            f"# {step.how}" + " dry_run" * step.dry_run + " no_new_violations" * step.no_new_violations
        )
        lines += [
            f"{sign} {' '.join(each)} ."
            for sign, part in (("D", step.remove), ("A", step.add))
            for each in part
        ]
    text = "\n".join((*lines, "# " + ": ".join(fault.args)))
    for name, iri in sorted(case.prefixes.items(), key=lambda pair: -len(pair[1])):
        text = re.sub(f"<{re.escape(iri)}(\\w+)>", f"{name}:\\1", text)
    return text


def check(case, seed, length, tally):
    """Walks with random steps, and counts in `tally` what it met."""
    case = replace(case, steps=[])
    fault = fault_of(case, tally, random.Random(seed), length)
    if fault:
        case, fault = shrunk(case, fault)
        descriptor, path = tempfile.mkstemp(".json", "walk-")
        os.close(descriptor)
        save(case, path)
        raise AssertionError(f"seed {seed}, saved as {path}\n{described(case, fault)}")


def main(path, *options):
    case = load(path)
    fault = fault_of(case, Counter())
    if fault and "--shrink" in options:
        case, fault = shrunk(case, fault)
        save(case, path)
    sys.exit(fault and described(case, fault))


if __name__ == "__main__":
    main(*sys.argv[1:])
