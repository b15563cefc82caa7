"""Lifetimes, threads, signals and limits."""

import ctypes
import gc
import itertools
import math
import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from samples import (
    AGE_SHAPES,
    ENDLESS_DATA,
    ENDLESS_PATTERN,
    ENDLESS_SHAPES,
    EX,
    PART_RULES,
    PARTS,
    PEOPLE,
    PREFIXES,
    ROOT,
    ex,
    python_process,
    run_python,
)

import libshacl
from libshacl import Context, Graph, Shapes, _native


def test_objects_may_go_in_any_order():
    program = """
import itertools, libshacl, samples
def make():
    stats = libshacl.Stats()
    context = libshacl.Context(stats=stats)
    data = libshacl.Graph(samples.PEOPLE, context=context)
    shapes = libshacl.Shapes(samples.AGE_SHAPES, context=context)
    report = shapes.validate(data)
    result = report.results[0]
    return [(data, list), (shapes, lambda s: len(s.validate(samples.PEOPLE))), (report, str),
            (result, lambda r: str(r.explain())), (result.explain(), str),
            (data.query("SELECT * {?s ?p ?o}"), list)]
expected = [use(each) for each, use in make()]
for order in list(itertools.permutations(range(6)))[::5]:
    alive = dict(enumerate(make()))
    for index in order:
        del alive[index]
        assert all(use(each) == expected[n] for n, (each, use) in alive.items())
cycle = make()
cycle.append(cycle)
print("done")
"""
    # glibc then overwrites what is freed, so that a use after that shows.
    assert (
        run_python(program, env={"MALLOC_PERTURB_": "165", "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"})
        == "done\n"
    )


def test_a_function_outlives_its_shapes_for_explanations():
    rule = "CONSTRUCT { $this ex:q ?y } WHERE { $this ex:partOf ?x . ?x ex:partOf ?z BIND (ex:f(?z) AS ?y) }"
    source = PREFIXES + f'ex:S sh:targetNode ex:a ; sh:rule [ a sh:SPARQLRule ; sh:construct "{rule}" ] .'
    graph = Shapes(source, functions={EX + "f": lambda node: node}).infer(PARTS, explain=True).copy()
    gc.collect()
    assert len(graph.explain("ex:a ex:q ex:c").asserted) == 2


GROWTH = """
import gc, sys, libshacl, samples
gc.disable()
def resident():
    return int(open("/proc/self/statm").read().split()[1]) * 4096
text = samples.PEOPLE + "".join(f"ex:p{n} a ex:Person ; ex:age {n} .\\n" for n in range(48))
shapes, data = libshacl.Shapes(samples.AGE_SHAPES), libshacl.Graph(text)
assert len(data) == 100
def validate():
    assert shapes.validate(data).results[0].line == 4
def everything_else():
    ring = samples.PARTS + "ex:c ex:partOf ex:a ."
    report = libshacl.Shapes(samples.PART_RULES).validate(ring, explain=True)
    str(report), report.inferred, str(report.results[0].explain())
    list(report.graph.query("SELECT * {?s ?p ?o}"))
    try:
        libshacl.Graph("not Turtle\\n")
    except libshacl.ParseError:
        pass
for work, calls in (validate, 100_000), (everything_else, 1_000):
    for _ in range(500):
        work()
    gc.collect()
    before = resident()
    for call in range(calls):
        work()
        if work is everything_else and call % 100 == 0:
            gc.collect()
    print((resident() - before) // 1024)
"""


def test_many_calls_do_not_grow_memory():
    # The smallest leak, 32 bytes a validation, would be 3,125 KB.
    validations, everything_else = map(int, run_python(GROWTH).split())
    assert validations < 256 and everything_else < 512


def test_two_threads_are_inside_the_library_at_once():
    meeting, arrived = threading.Barrier(3), set()

    def meet(*_):
        if threading.get_ident() not in arrived:
            arrived.add(threading.get_ident())
            meeting.wait(60)

    context = Context(on_progress=meet, threads=1, timeout=120)
    shapes, data = Shapes(ENDLESS_SHAPES), Graph(ENDLESS_DATA)
    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(shapes.validate, data, context=context) for _ in range(2)]
        meeting.wait(60)
        context.cancel()
        assert [type(run.exception()) for run in runs] == [libshacl.CancelledError] * 2
    with pytest.raises(libshacl.CancelledError):
        Graph(PEOPLE, context=context)
    context.resume()
    assert len(Graph(PEOPLE, context=context)) == 4


def test_python_runs_while_the_library_works():
    """With the GIL held, another thread could run only around the progress callbacks."""
    spins, seen = itertools.count(), []

    def note(*_):
        seen.append(next(spins))
        if len(seen) == 4:
            context.cancel()

    context, interval = Context(on_progress=note, threads=1), sys.getswitchinterval()
    shapes, data = Shapes(ENDLESS_SHAPES), Graph(ENDLESS_DATA)
    sys.setswitchinterval(1000)  # so that no thread is made to give way
    try:
        with ThreadPoolExecutor(1) as pool:
            run = pool.submit(shapes.validate, data, context=context)
            while not run.done():
                next(spins)
                threading.Event().wait(0.001)
    finally:
        sys.setswitchinterval(interval)
    assert seen[-1] - seen[0] > len(seen)


def test_threads_share_shapes_and_a_graph_that_grows():
    shapes, data = Shapes(AGE_SHAPES), Graph(PEOPLE)

    def grow_and_validate(n):
        data.add((ex(f"p{n}"), "http://www.w3.org/1999/02/22-rdf-syntax-ns#type", ex("Person")))
        report = shapes.validate(data)
        return len(report.graph) - len(report), ex(f"p{n}") in {result.focus_node for result in report}

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(grow_and_validate, range(200))) == {(3, True)}
    assert len(data) == 204


CALLING_SHAPES = ENDLESS_SHAPES.replace("?u + ?v", "ex:f(?u + 300 * ?v + 90000 * ?w + RAND())")
ENDLESS_CALLS = {
    "validation": "Shapes(ENDLESS_SHAPES).validate(ENDLESS_DATA)",
    "query": f"Graph(ENDLESS_DATA).query('ASK {{ {ENDLESS_PATTERN} }}')",
    "function": f"Shapes({CALLING_SHAPES!r}, functions={{EX + 'f': lambda x: x}}).validate(ENDLESS_DATA)",
    "pipe": "Graph(f'/dev/fd/{os.pipe()[0]}')",
}


@pytest.mark.parametrize("call", ENDLESS_CALLS)
def test_ctrl_c_interrupts_a_call_and_the_next_one_works(call):
    program = f"""
import os, signal, sys, threading
from libshacl import *
from samples import *
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.3, print, ["busy"], {{"flush": True}}).start()
try:
    {ENDLESS_CALLS[call]}
except KeyboardInterrupt:
    print(len(Shapes(AGE_SHAPES).validate(PEOPLE)), sys.unraisablehook is sys.__unraisablehook__)
"""
    with python_process(program) as process:
        try:
            assert process.stdout.readline() == "busy\n"
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60) == ("1 True\n", "")
        finally:
            process.kill()


@pytest.fixture
def alarm():
    def start(handler):
        signal.signal(signal.SIGALRM, handler)
        signal.setitimer(signal.ITIMER_REAL, 0.05)

    previous = signal.getsignal(signal.SIGALRM)
    yield start
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, previous)


def test_any_signal_handler_can_end_a_call(alarm):
    shapes, data = Shapes(ENDLESS_SHAPES, context=Context(timeout=60)), Graph(ENDLESS_DATA)
    alarm(lambda *_: sys.exit(7))
    with pytest.raises(SystemExit):
        shapes.validate(data)


def test_a_signal_handler_that_returns_lets_the_call_go_on(alarm):
    shapes, data, rang = Shapes(ENDLESS_SHAPES), Graph(ENDLESS_DATA), []
    alarm(lambda *_: rang.append(True))
    with pytest.raises(libshacl.LimitError, match="time"):
        shapes.validate(data, context=Context(timeout=0.3))
    assert rang


def test_progress_is_reported_and_its_exception_ends_the_call():
    def stop(phase, done, total):
        raise InterruptedError(phase)

    with pytest.raises(InterruptedError, match="validating"):
        Shapes(ENDLESS_SHAPES).validate(Graph(ENDLESS_DATA), context=Context(on_progress=stop, timeout=60))


def test_limits_are_set_lifted_and_checked():
    chain = PREFIXES + "".join(f"ex:n{n} ex:partOf ex:n{n + 1} .\n" for n in range(10))
    with pytest.raises(libshacl.LimitError, match="ex:transitive"):
        Shapes(PART_RULES).infer(chain, context=Context(max_triples=5))
    assert len(Shapes(PART_RULES).infer(chain, context=Context(max_triples=math.inf))) == 55
    for wrong in ({"timeout": 0}, {"max_memory": -1}, {"timeout": math.nan}, {"engine": "other"}):
        with pytest.raises(ValueError, match=next(iter(wrong))):
            Context(**wrong)


def test_a_missing_library_is_an_import_error_that_says_what_to_do():
    with python_process("import libshacl", env={"LIBSHACL_LIBRARY": "/absent/libshacl.so"}) as process:
        assert re.search("ImportError: .*/absent/libshacl.so.*LIBSHACL_LIBRARY", process.communicate()[1])


def test_structs_and_constants_are_those_of_the_headers():
    structs = {"shacl_term": _native.GivenTerm, "shacl_function": _native.Function}
    for noun in ("load", "import", "write", "compile", "infer", "validate", "query"):
        structs[f"shacl_{noun}_options"] = getattr(_native, f"{noun.title()}Options")
    structs["shacl_explain_options"] = _native.Options
    facts = [f"sizeof({name}) == {ctypes.sizeof(struct)}" for name, struct in structs.items()]
    for name, struct in structs.items():
        facts += [
            f"offsetof({name}, {field}) == {getattr(struct, field).offset}" for field, _ in struct._fields_
        ]
    facts += [
        f"SHACL_{name} == {value}U"
        for name, value in vars(_native).items()
        if name.isupper() and type(value) is int
    ]
    source = "#include <shacl/shacl.h>\n" + "".join(f'_Static_assert({fact}, "{fact}");\n' for fact in facts)
    subprocess.run(
        ["cc", "-fsyntax-only", "-I", ROOT / "include", "-xc", "-"], input=source, text=True, check=True
    )
