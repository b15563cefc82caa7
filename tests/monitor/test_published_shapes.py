"""Under random edits, a monitor on the shared suites and corpora equals a fresh run."""

import json
import re
import runpy

from sampling import THOROUGH, WalkTest, some
from walk import case_of, quiet

from support import SHARED, needs_shared
from support.binding import libshacl
from support.compiler import SANITIZERS

BUNDLES = {"rdfs": "builtin:rdfs", "owlrl": "builtin:owl-rl"}
CLIFF_SIZE = 24


def w3c_case(path, version):
    """A test names its graphs by relative IRIs, and <> is the test's own file."""
    text = path.read_text(encoding="utf-8")
    shapes, data = (
        path.with_name(re.search(rf"sht:{role}Graph\s+<([^>]*)>", text)[1] or path.name)
        for role in ("shapes", "data")
    )
    return case_of(data, sources=[str(shapes)], compiling={"shacl_version": version})


def w3c_tests(suite):
    texts = {path: path.read_text(encoding="utf-8") for path in sorted((SHARED / suite).rglob("*.ttl"))}
    return [path for path, text in texts.items() if "sht:Validate" in text and "sht:Failure" not in text]


def folder_case(folder):
    """Reads the arguments of shaclrun that the folder's expected.json has."""
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    arguments = iter(expected.get("args", ["-s", "shapes.ttl", "data.ttl"]))
    sources, data, loading, compiling, validating = [], [], {}, {}, {}
    for argument in arguments:
        if argument in ("-s", "-i"):
            name = next(arguments)
            name = BUNDLES[name] if argument == "-i" else name
            sources.append(name if name.startswith("builtin:") else str(folder / name))
        elif argument == "--context":
            url, _, name = next(arguments).partition("=")
            loading["contexts"] = {url: folder / name}
        elif argument == "--base":
            loading["base"] = next(arguments)
        elif argument == "--regex-dialect":
            compiling["regex_dialect"] = next(arguments)
        elif argument == "--skip-ill-formed":
            compiling["skip_ill_formed"] = True
        elif argument == "--require-complete":
            validating["require_complete"] = True
        elif not argument.startswith("-"):
            data.append(folder / argument)
    graph = libshacl.Graph(*data, context=quiet(), **loading)
    return case_of(graph, sources=sources, compiling=compiling, validating=validating, most_triples=10**7)


def folders(part):
    """Those that have a verdict."""
    found = sorted((SHARED / part).glob("*/expected.json"))
    return [path.parent for path in found if "status" not in json.loads(path.read_text(encoding="utf-8"))]


def cliff_case(generate):
    shapes, data, options, _ = generate(CLIFF_SIZE)
    sources = [BUNDLES[option] for option in options if option in BUNDLES]
    return case_of(data, parts=[shapes], sources=sources, validating={"explain": "--explain" in options})


class PublishedShapes(WalkTest):
    def walk_some(self, items, count, make, length):
        self.walk(((seed, make(item)) for seed, item in some(items, count)), length)

    @needs_shared("w3c/shacl")
    def test_w3c_suite(self):
        self.walk_some(w3c_tests("w3c/shacl"), 40, lambda path: w3c_case(path, "1.0"), 12)

    @needs_shared("w3c/shacl12")
    def test_w3c_suite_of_version_1_2(self):
        self.walk_some(w3c_tests("w3c/shacl12"), 15, lambda path: w3c_case(path, "1.2"), 12)

    @needs_shared("cases")
    def test_cases(self):
        self.walk_some(folders("cases"), 20, folder_case, 12)

    @needs_shared("faults")
    def test_faults(self):
        self.walk_some(folders("faults"), 12, folder_case, 12)

    @needs_shared("time/cases")
    def test_time_cases(self):
        self.walk_some(folders("time/cases"), 2, folder_case, 6)

    @needs_shared("cliffs.py")
    def test_rules_and_constraints_of_practitioners(self):
        workloads = runpy.run_path(str(SHARED / "cliffs.py"))["WORKLOADS"]
        self.walk_some(list(workloads.values()), 27, cliff_case, 10)

    @needs_shared("corpus/dcat-ap")
    def test_dcat_ap(self):
        self.walk_some([SHARED / "corpus/dcat-ap"], 2, folder_case, 12)

    @needs_shared("corpus/brick")
    def test_brick(self):
        if SANITIZERS != "none" and not THOROUGH:
            self.skipTest("it is slow under a sanitizer (set SHACL_THOROUGH=1)")
        self.walk([(0, folder_case(SHARED / "corpus/brick"))], 40 if THOROUGH else 3, ["inferred triples"])

    @needs_shared("corpus/qudt")
    def test_qudt(self):
        if not THOROUGH:
            self.skipTest("it is slow (set SHACL_THOROUGH=1)")
        self.walk([(0, folder_case(SHARED / "corpus/qudt"))], 20)
