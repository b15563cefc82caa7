"""Under random edits, a monitor with each bundle equals a fresh run."""

import configparser
import random
import sys

from sampling import WalkTest, seeds
from statements import statements_of
from walk import case_of

from support import PREFIXES, ROOT
from support.binding import libshacl

sys.path.append(str(ROOT / "tests/time"))

import cases as time_cases
import networks
import plans

EXAMPLES = ROOT / "docs/examples"
HEAD = (
    PREFIXES
    + """@prefix : <http://example.org/> . @prefix time: <http://www.w3.org/2006/time#> .
@prefix tm: <urn:libshacl:time:> . @prefix te: <urn:libshacl:temporal-entailment#> .
@prefix dash: <http://datashapes.org/dash#> .
"""
)
DASH_SHAPES = """:Boat a dash:ShapeClass ; sh:property [ sh:path :hull ; dash:uniqueValueForClass :Boat ] ,
  [ sh:path :tows ; dash:nonRecursive true ; dash:hasValueWithClass :Boat ; dash:coExistsWith :hull ] ,
  [ sh:path :near ; dash:symmetric true ; dash:subSetOf :tows ] .
:All sh:target dash:AllSubjects ; sh:class :Boat ."""


def network(rng):
    return networks.turtle(networks.random_network(rng, networks.RELATIONS, most_names=5))


def plan(rng):
    return plans.turtle(plans.random_plan(rng, networks.RELATIONS + plans.EXTENSIONS))


def dates_and_durations(rng):
    return rng.choice(rng.choice(list(time_cases.GROUPS.values())))[0]


def axioms(bundle):
    """Some of the cases that the bundle has for its rules, which share their names."""
    cases = configparser.ConfigParser(delimiters="=")
    cases.read(ROOT / f"tests/entailment/{bundle}.ini", encoding="utf-8")
    texts = [
        " . ".join(text for key, text in cases[name].items() if key not in ("follows", "not"))
        for name in cases.sections()
    ]
    return lambda rng: "".join(f"{text} .\n" for text in rng.sample(texts, 3))


def timed_facts(rng):
    text = ":p a owl:TransitiveProperty . :q a owl:SymmetricProperty, te:ContinuousProperty .\n"
    text += ":r a owl:FunctionalProperty .\n"
    for _ in range(6):
        begin, (subject, other) = rng.randint(2000, 2004), rng.sample("abc", 2)
        text += f"[] te:subject :{subject} ; te:predicate :{rng.choice('pqr')} ; te:object :{other} ;"
        text += f' te:begin "{begin}"^^xsd:gYear ; te:end "{begin + rng.randint(1, 4)}"^^xsd:gYear .\n'
    return text


def boats(rng):
    return "".join(
        f":b{number} a :Boat ; :hull {rng.randrange(5)} ; :{link} :b{rng.randrange(5)} .\n"
        for number, link in enumerate(rng.choices(("tows", "near"), k=4))
    )


def example(name):
    return lambda _: (EXAMPLES / name).read_text(encoding="utf-8")


class Bundles(WalkTest):
    def walk_bundles(self, names, generate, count, length=8, must_change=("results",), **fields):
        def case(seed):
            rng = random.Random(seed)
            made = case_of(
                HEAD + generate(rng), sources=[f"builtin:{name}" for name in names.split()], **fields
            )
            made.spare = statements_of(libshacl.Graph(HEAD + generate(rng)))
            made.validating = {"explain": seed % 8 == 5}
            return made

        self.walk(((seed, case(seed)) for seed in seeds(count)), length, must_change)

    def test_time_on_networks(self):
        self.walk_bundles("time", network, 4)

    def test_time_on_plans(self):
        self.walk_bundles("time", plan, 4)

    def test_time_on_dates_and_durations(self):
        self.walk_bundles("time time-mappings", dates_and_durations, 6)

    def test_allen(self):
        self.walk_bundles("allen time", example("allen-expedition.ttl"), 1, must_change=["inferred triples"])

    def test_time_paper(self):
        self.walk_bundles("time-paper", network, 1, must_change=["inferred triples"], most_triples=2000)

    def test_fluents(self):
        shapes = example("fluents-employment-shapes.ttl")(None)
        self.walk_bundles("fluents", example("fluents-employment.ttl"), 2, parts=[shapes])

    def test_temporal_entailment(self):
        self.walk_bundles("temporal-entailment", timed_facts, 1, must_change=["inferred triples"])

    def test_rdfs(self):
        self.walk_bundles("rdfs", axioms("rdfs"), 8, 12, ["inferred triples"])

    def test_owl_rl(self):
        self.walk_bundles("owl-rl", axioms("owl-rl"), 10, 12, ["inferred triples"])

    def test_dash(self):
        self.walk_bundles("dash", boats, 3, 12, parts=[DASH_SHAPES])
