"""The claims of Robaldo and Batsakis's paper, under both bundles and both engines."""

import itertools
import json

import networks
from batches import PAPER, THOROUGH, TIME, TimeTest, batch, shape_name

from support.command import ENGINES, ROOT, SHARED, add_test, needs_shared
from support.compiler import sample
from support.rdf import parse_ntriples


def dated(name, text):
    return f':{name} time:inXSDDateTime "{text}"^^xsd:dateTime . '


def year(name, number):
    return dated(name, f"{number}-01-01T00:00:00Z")


def says(text):
    """Turtle for statements such as "a before b, b Meets c", where a capital marks an interval relation."""
    triples = [statement.split() for statement in text.split(",")]
    return "".join(
        f":{s} a time:{o} . " if p == "a" else f":{s} time:{'interval' * p[0].isupper()}{p} :{o} . "
        for s, p, o in triples
    )


ZIG_ZAG = says("i1 hasEnd i2, i3 hasEnd i2, i3 hasEnd i4, i5 hasEnd i4, i5 hasEnd i6")
ZIG_ZAG += year("i1", 2024) + year("i6", 2025)
LOOSE_ZIG_ZAG = ZIG_ZAG.replace("hasEnd :i2 . :i3 time:hasEnd :i2", "hasEnd :i2 . :i3 time:hasBeginning :i2")
LOOSE_ZIG_ZAG = LOOSE_ZIG_ZAG.replace(":i5 time:hasEnd :i4", ":i5 time:hasBeginning :i4")
PARK = says("pi1 a ProperInterval, pi2 a ProperInterval, pi1 Overlaps pi2")
PARK += says("pi1 hasBeginning b1, pi1 hasEnd e1, pi2 hasBeginning b2, pi2 hasEnd e2")
PARK += "".join(
    dated(n, f"2024-01-01T{h}:00:00Z") for n, h in (("b1", 15), ("e1", 17), ("b2", 16), ("e2", 18))
)
RING = says("pi1 Overlaps x, x Finishes y, y MetBy pi2, pi2 Contains pi1")
ENDS = says("a hasBeginning ab, a hasEnd ae, b hasBeginning bb, b hasEnd be")

# Each example, and a shape of the paper's that must reject it; None if it is valid.
EXAMPLES = [
    (':t time:inXSDDateTime "2024-01-01T00:00:00Z" .', "Datatype"),
    (dated("t", "2024-01-01T00:00:00"), "Timezone"),
    (dated("t", "2024-01-01T00:00:00-05:00"), None),
    (year("t", 2024) + year("t", 2025), "OneDate"),
    (dated("t", "2002-10-10T07:00:00Z") + dated("t", "2002-10-10T12:00:00+05:00"), None),
    (says("t a Instant, t a ProperInterval"), "InstantNotProper"),
    # (6) and its fellows
    (says("te hasBeginning t1, te hasBeginning t2") + year("t1", 2024) + year("t2", 2025), "OneBeginning"),
    (says("te hasEnd t1, te hasEnd t2") + year("t1", 2024) + year("t2", 2025), "OneEnd"),
    (says("te hasBeginning t2, te hasEnd t1") + year("t1", 2024) + year("t2", 2025), "DatedEnds"),
    # Figure 5
    (
        says(
            "te hasBeginning a, a hasEnd b, b hasBeginning c, te hasBeginning x, x hasBeginning y, y hasEnd z"
        )
        + year("c", 2024)
        + year("z", 2025),
        "OneBeginning",
    ),
    # Figure 7, and a variant in which only the classes close the chain
    (LOOSE_ZIG_ZAG + says("i3 a Instant"), None),
    (LOOSE_ZIG_ZAG + says("i3 a Instant, i5 a Instant"), "OneEnd"),
    (ZIG_ZAG + says("i3 a Instant, i5 a Instant"), "OneEnd"),
    (says("a before b, b before c") + year("a", 2025) + year("c", 2025), "BeforeDates"),
    (says("a before b, c after b, c before a"), "BeforeCycle"),
    (says("te hasBeginning b, te hasEnd e, e before b"), "OrderedEnds"),
    # Figure 15
    (says("te hasBeginning b, te hasEnd e, e before t") + year("b", 2025) + year("t", 2024), "BeforeDates"),
    (says("t a Instant, t inside u"), "InsideInstant"),
    (says("te hasBeginning b, te inside t, t before b"), "BeforeCycle"),
    (says("te inside t, te inside u, t before u"), None),
    # Figure 23
    (ENDS + says("a In b, ab before bb"), "InBeginning"),
    (ENDS + says("a In b, be before ae"), "InEnd"),
    # Figure 24
    (says("a Disjoint b, a inside t, b hasEnd t"), "DisjointInstant"),
    (ENDS + says("a Disjoint b") + year("ae", 2024) + year("bb", 2024), "DisjointDate"),
    # Figure 25
    (ENDS + says("a In b, bb hasBeginning ab, ae hasBeginning be"), "BeforeCycle"),
    (ENDS + says("a In b, bb hasBeginning ab"), None),
    # Figure 26
    (ENDS + says("a Disjoint b, bb before ab, ae before be"), "BeforeCycle"),
    (ENDS + says("a Disjoint b, bb before ab"), None),
    # Figure 28
    (says("pi1 During pi2, pi1 Meets pi2"), "Possible"),
    (says("pi1 Before pi2, pi2 Before pi1"), "Possible"),
    (says("pi Overlaps pi"), "Reflexive"),
    (says("pi Equals pi"), None),
    # Figure 29
    (RING, "Possible"),
    (says("pi1 Overlaps x, x Finishes y, y MetBy pi2"), None),
    # Figure 32
    (says("pi1 OverlappedBy x, x StartedBy pi2, pi2 Disjoint pi1"), None),
    # (49)
    (PARK, None),
]

SHARED_INTERVAL = """@prefix time: <http://www.w3.org/2006/time#> .
[] a sh:NodeShape ; sh:targetSubjectsOf time:intervalOverlaps ; sh:rule [ a sh:SPARQLRule ; sh:construct '''
  CONSTRUCT { [ a time:ProperInterval ; time:hasBeginning ?b ; time:hasEnd ?e ;
    time:intervalFinishes $this ; time:intervalStarts ?pi2 ] }
  WHERE { $this time:intervalOverlaps ?pi2 ; time:hasEnd ?e . ?pi2 time:hasBeginning ?b .
    NOT EXISTS { ?pi3 a time:ProperInterval ; time:hasBeginning ?b ; time:hasEnd ?e } }''' ] .
"""


def is_one_of_the_18(first, second, opposite):
    """The list in section 6.1."""
    pair = {first[8:], second[8:]}
    if pair in ({"Disjoint", "Before"}, {"Disjoint", "After"}):
        return True
    if not opposite:
        return pair in ({"In", "During"}, {"In", "Starts"}, {"In", "Finishes"})
    return (
        second == networks.INVERSES.get(first)
        or first == networks.INVERSES.get(second)
        or pair in ({"Equals"}, {"Disjoint"}, {"In", "Contains"}, {"In", "StartedBy"}, {"In", "FinishedBy"})
    )


class Paper(TimeTest):
    def check_examples(self, bundle, *options):
        # The ring of four intervals makes half a million triples under the paper's shapes.
        quick = bundle == PAPER and "native" not in options and not THOROUGH
        examples = [example for example in EXAMPLES if not (quick and example[0] == RING)]
        results = self.run_cases([case for case, _ in examples], *options, bundle=bundle)
        for (case, shape), found in zip(examples, results):
            self.assertEqual(bool(found), bool(shape), case)
            if shape and bundle == PAPER:
                self.assertIn(shape, set(map(shape_name, found)), case)

    def check_configurations(self, bundle, *options):
        pairs = [(*pair, False) for pair in itertools.combinations(networks.RELATIONS, 2)]
        pairs += [(*pair, True) for pair in itertools.combinations_with_replacement(networks.RELATIONS, 2)]
        valid = [is_one_of_the_18(*pair) for pair in pairs]
        self.assertEqual((len(pairs), sum(valid)), (225, 18))
        cases = [
            networks.turtle([("x", p, "y"), ("y", q, "x") if opposite else ("x", q, "y")])
            for p, q, opposite in pairs
        ]
        self.assert_verdicts(cases, valid, *options, bundle=bundle)

    def check_shared_interval(self, bundle, *options):
        files = self.write("rule.ttl", SHARED_INTERVAL), self.write("park.ttl", batch([PARK]))
        self.expect(0, "-s", bundle, *options, "--inferred", "new.nt", "-s", *files)
        triples = parse_ntriples(self.read("new.nt"))
        (made,) = {s for s, p, _ in triples if s.startswith("_:") and p.endswith("#intervalFinishes>")}
        stated = {(p.split("#")[1][:-1], o.split("/")[-1][:-1]) for s, p, o in triples if s == made}
        listing = {("hasBeginning", "b2"), ("hasEnd", "e1"), ("intervalFinishes", "pi1")}
        self.assertLessEqual(listing | {("intervalStarts", "pi2"), ("type", "time#ProperInterval")}, stated)
        self.assertEqual({s for s, _, _ in triples if s.startswith("_:")}, {made})

    def test_the_composition_rules_give_every_cell_of_the_table(self):
        cells = list(itertools.product(networks.BASIC, repeat=2))
        data = batch(networks.turtle([("x", p, "y"), ("y", q, "z")]) for p, q in cells)
        query = """PREFIX tp: <urn:libshacl:time-paper:>
            PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
            SELECT ?p ?q ?r { ?path tp:source1 ?one ; tp:source2 ?two ; tp:oneOf ?r .
              ?path rdf:subject ?x ; rdf:object ?z .
              ?one tp:source ?p . ?two tp:source ?q .
              FILTER (STRENDS(STR(?x), "x") && STRENDS(STR(?z), "z")) }"""
        files = self.write("cells.rq", query), self.write("cells.ttl", data)
        rows = json.loads(self.expect(0, "-s", PAPER, "-f", "json", "--query", *files).stdout)
        found = {tuple(row[v]["value"].split("#")[1] for v in "pqr") for row in rows["results"]["bindings"]}
        expected = {
            (p, q, r)
            for (p, q), r in itertools.product(cells, networks.RELATIONS)
            if networks.consistent([("x", p, "y"), ("y", q, "z"), ("x", r, "z")])
        }
        self.assertEqual({cell for cell in found if cell[:2] in cells}, expected)

    def test_triangles_get_the_verdicts_of_the_table(self):
        triangles = [
            [("x", p, "y"), ("y", q, "z"), ("x", r, "z")]
            for p, q, r in itertools.product(networks.BASIC, repeat=3)
        ]
        batches = [(TIME, triangles)] + [(PAPER, triangles[n::157]) for n in range(157 if THOROUGH else 1)]
        for bundle, chosen in batches:
            cases = [networks.turtle(facts) for facts in chosen]
            self.assert_verdicts(cases, map(networks.consistent, chosen), bundle=bundle)

    def test_only_the_endpoint_method_sees_through_unnamed_ends(self):
        case = says("a Overlaps b, a inside t, t after b")
        self.assert_verdicts([case], [True], bundle=PAPER)
        self.assert_verdicts([case], [False])

    def test_the_triple_limit_stops_section_7(self):
        data = self.write("chain.ttl", batch([says(",".join(f"i{n} Before i{n + 1}" for n in range(8)))]))
        run = self.expect(3, "-s", PAPER, "--max-triples", "100000", data)
        self.assertIn("tp:Join", run.stderr)

    def test_both_bundles_are_strictly_well_formed_and_raise_no_warning(self):
        data = self.write("park.ttl", batch([PARK]))
        for bundle in (TIME, PAPER):
            self.assertEqual(self.expect(0, "--strict", "-s", bundle, data).stderr, "")
            self.assertNotIn(
                "warning:", self.expect(0, "--strict", "--check-shapes", "-s", bundle).stdout.lower()
            )

    def test_every_shape_and_rule_is_named_labelled_and_commented(self):
        query = """PREFIX sh: <http://www.w3.org/ns/shacl#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
            ASK { { ?x a sh:NodeShape } UNION { ?shape sh:rule ?x }
              FILTER NOT EXISTS { ?x rdfs:label ?label ; rdfs:comment ?comment FILTER isIRI(?x) } }"""
        for name in ("time", "time-paper"):
            bundle = ROOT / "shapes" / f"{name}.ttl"
            run = self.expect(0, "--no-rules", "-f", "json", "--query", self.write("ask.rq", query), bundle)
            self.assertFalse(json.loads(run.stdout)["boolean"])

    @needs_shared("time/w3c")
    def test_the_ontology_changes_no_verdict(self):
        for bundle in (TIME, PAPER):
            self.check_examples(bundle, "-e", SHARED / "time/w3c/time.ttl")
            self.check_configurations(bundle, "-e", SHARED / "time/w3c/time.ttl")


for bundle, engine in sample(list(itertools.product((TIME, PAPER), ENGINES))):
    for claim, check in (
        ("the examples get the paper's verdicts", Paper.check_examples),
        ("exactly 18 of 225 configurations are valid", Paper.check_configurations),
        ("rule 50 makes one interval", Paper.check_shared_interval),
    ):
        add_test(Paper, f"{claim} under {bundle[8:]} on {engine}", check, bundle, "--engine", engine)
