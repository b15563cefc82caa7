"""builtin:rdfs and builtin:owl-rl. In a case, ":" stands for ex: and each rule has the name that W3C gives it."""

import json
import re

from support import ROOT, CommandTest, Graph, add_test, read_rdf

SH = "http://www.w3.org/ns/shacl#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"

# The data, what follows from it, and what does not.
RDFS_CASES = {
    "rdfD2": (":a :p :b", ":p a rdf:Property", ":b a rdf:Property"),
    "rdfs2": (":p rdfs:domain :C . :a :p :b", ":a a :C", ":b a :C"),
    "rdfs3": (":p rdfs:range :C . :a :p :b, 1", ":b a :C", ":a a :C"),
    "rdfs4a": (":a :p 1", ":a a rdfs:Resource", "1 a rdfs:Resource"),
    "rdfs4b": (":a :p :b", ":b a rdfs:Resource", ":b a rdfs:Class"),
    "rdfs5": (":p rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :r", ":p rdfs:subPropertyOf :r", ":r rdfs:subPropertyOf :p"),
    "rdfs6": (":p a rdf:Property", ":p rdfs:subPropertyOf :p", ":p rdfs:subClassOf :p"),
    "rdfs7": (":p rdfs:subPropertyOf :q . :a :p 1 . :b :q 2", ":a :q 1", ":b :p 2"),
    "rdfs8": (":C a rdfs:Class", ":C rdfs:subClassOf rdfs:Resource", "rdfs:Resource rdfs:subClassOf :C"),
    "rdfs9": (":C rdfs:subClassOf :D . :a a :C . :b a :D", ":a a :D", ":b a :C"),
    "rdfs10": (":C a rdfs:Class", ":C rdfs:subClassOf :C", ":C a :C"),
    "rdfs11": (":C rdfs:subClassOf :D . :D rdfs:subClassOf :E", ":C rdfs:subClassOf :E", ":E rdfs:subClassOf :C"),
    "rdfs12": (":p a rdfs:ContainerMembershipProperty . :a :p :b", ":a rdfs:member :b", ":b rdfs:member :a"),
    "rdfs13": (":T a rdfs:Datatype", ":T rdfs:subClassOf rdfs:Literal", ":T a rdfs:Literal"),
}  # fmt: skip

BOTH = ":X owl:intersectionOf (:A :B :C) . :a a :A, :B, :C . :b a :A, :C . :c a :B, :C . :d a :A, :B"
SUB = ":A rdfs:subClassOf :B . :p rdfs:subPropertyOf :q"


def restrictions(kind, first, second):
    return f"{SUB} . :R owl:onProperty {first.replace(' ', f' ; owl:{kind} ')} . :S owl:onProperty {second.replace(' ', f' ; owl:{kind} ')}"


R_IN_S, S_IN_R = ":R rdfs:subClassOf :S", ":S rdfs:subClassOf :R"
SAME = ":a owl:sameAs :b"
OWL_CASES = {
    "eq-sym": (SAME, ":b owl:sameAs :a", "owl:sameAs owl:sameAs ?any"),
    "eq-trans": (f"{SAME} . :b owl:sameAs :c . :d :p :a", ":a owl:sameAs :c", ":d owl:sameAs ?any"),
    "eq-rep-s": (f"{SAME} . :a :p 1", ":b :p 1", ":p owl:sameAs ?any"),
    "eq-rep-p": (":p owl:sameAs :q . :a :p :b", ":a :q :b", ":b :q :a"),
    "eq-rep-o": (f"{SAME} . :c :p :a", ":c :p :b", ":b :p ?any"),
    "prp-dom": RDFS_CASES["rdfs2"],
    "prp-rng": RDFS_CASES["rdfs3"],
    "prp-spo1": RDFS_CASES["rdfs7"],
    "prp-fp": (":p a owl:FunctionalProperty . :x :p :a, :b . :y :p :c", SAME, ":a owl:sameAs :c"),
    "prp-ifp": (":p a owl:InverseFunctionalProperty . :a :p 1 . :b :p 1 . :c :p 2", SAME, ":a owl:sameAs :c"),
    "prp-symp": (":p a owl:SymmetricProperty . :a :p :b", ":b :p :a", ":a :p :a"),
    "prp-trp": (":p a owl:TransitiveProperty . :a :p :b . :b :p :c . :c :q :d", ":a :p :c", ":a ?any :d"),
    "prp-inv1": (":p owl:inverseOf :q . :a :p :b", ":b :q :a", ":a :q :b"),
    "prp-inv2": (":p owl:inverseOf :q . :a :q :b", ":b :p :a", ":a :p :b"),
    "cls-int1": (BOTH, ":a a :X", "?other a :X FILTER (?other != :a)"),
    "cls-int1-last": (":X owl:intersectionOf (:A) . :a a :A . :b a :B", ":a a :X", ":b a :X"),
    "cls-int1-step": (":X owl:intersectionOf (:A :Y) . :Y owl:intersectionOf (:B :C) . :a a :A, :B, :C . :b a :B, :C", ":a a :X", ":b a :X"),
    "cls-svf1": (":R owl:onProperty :p ; owl:someValuesFrom :C . :a :p [ a :C ] . :b :p []", ":a a :R", ":b a :R"),
    "cls-svf2": (":R owl:onProperty :p ; owl:someValuesFrom owl:Thing . :a :p [] . :b :q []", ":a a :R", ":b a :R"),
    "cls-avf": (":R owl:onProperty :p ; owl:allValuesFrom :C . :x a :R ; :p :a . :y :p :b", ":a a :C", ":b a :C"),
    "cls-hv1": (":R owl:onProperty :p ; owl:hasValue 1 . :a a :R . :b a :S", ":a :p 1", ":b :p 1"),
    "cls-hv2": (":R owl:onProperty :p ; owl:hasValue 1 . :a :p 1 . :b :p 2", ":a a :R", ":b a :R"),
    "cls-maxc2": (":R owl:onProperty :p ; owl:maxCardinality '1'^^xsd:nonNegativeInteger . :S owl:onProperty :p ; owl:maxCardinality 2 . :x a :R ; :p :a, :b . :y a :S ; :p :c, :d", SAME, ":c owl:sameAs :d"),
    "cls-maxqc3": (":x a [ owl:onProperty :p ; owl:maxQualifiedCardinality 1 ; owl:onClass :C ] ; :p :a, :b, :c . :a a :C . :b a :C", SAME, ":a owl:sameAs :c"),
    "cls-maxqc4": (":x a [ owl:onProperty :p ; owl:maxQualifiedCardinality 1 ; owl:onClass owl:Thing ] ; :p :a, :b ; :q :c", SAME, ":a owl:sameAs :c"),
    "cls-oo": (":C owl:oneOf (:a :b 1)", ":a a :C . :b a :C", "rdf:nil a :C"),
    "cax-sco": RDFS_CASES["rdfs9"],
    "scm-cls": (":C a owl:Class . :a a :C", ":a a owl:Thing . owl:Nothing rdfs:subClassOf :C", ":a a owl:Nothing"),
    "scm-sco": RDFS_CASES["rdfs11"],
    "scm-eqc1": (":C owl:equivalentClass :D . :a a :C . :b a :D", ":a a :D . :b a :C", ":C owl:sameAs :D"),
    "scm-eqc2": (":C rdfs:subClassOf :D, :E . :D rdfs:subClassOf :C", ":C owl:equivalentClass :D", ":C owl:equivalentClass :E"),
    "scm-op": (":p a owl:ObjectProperty . :q a owl:DatatypeProperty", ":p rdfs:subPropertyOf :p . :q owl:equivalentProperty :q", ":p ?any :q"),
    "scm-spo": RDFS_CASES["rdfs5"],
    "scm-eqp1": (":p owl:equivalentProperty :q . :a :p 1 . :b :q 2", ":a :q 1 . :b :p 2", ":p owl:sameAs :q"),
    "scm-eqp2": (":p rdfs:subPropertyOf :q, :r . :q rdfs:subPropertyOf :p", ":p owl:equivalentProperty :q", ":p owl:equivalentProperty :r"),
    "scm-dom1": (f"{SUB} . :p rdfs:domain :A . :r rdfs:domain :B", ":p rdfs:domain :B", ":r rdfs:domain :A"),
    "scm-dom2": (f"{SUB} . :q rdfs:domain :C . :p rdfs:domain :D", ":p rdfs:domain :C", ":q rdfs:domain :D"),
    "scm-rng1": (f"{SUB} . :p rdfs:range :A . :r rdfs:range :B", ":p rdfs:range :B", ":r rdfs:range :A"),
    "scm-rng2": (f"{SUB} . :q rdfs:range :C . :p rdfs:range :D", ":p rdfs:range :C", ":q rdfs:range :D"),
    "scm-hv": (restrictions("hasValue", ":p 1", ":q 1"), R_IN_S, S_IN_R),
    "scm-svf1": (restrictions("someValuesFrom", ":p :A", ":p :B"), R_IN_S, S_IN_R),
    "scm-svf2": (restrictions("someValuesFrom", ":p :A", ":q :A"), R_IN_S, S_IN_R),
    "scm-avf1": (restrictions("allValuesFrom", ":p :A", ":p :B"), R_IN_S, S_IN_R),
    "scm-avf2": (restrictions("allValuesFrom", ":p :A", ":q :A"), S_IN_R, R_IN_S),
    "scm-int": (":X owl:intersectionOf (:A :B) . :a a :X", ":a a :A, :B", ":A rdfs:subClassOf :X"),
    "scm-uni": (":X owl:unionOf (:A :B) . :a a :B", ":a a :X", ":a a :A"),
}  # fmt: skip

for length in range(1, 6):
    steps = range(length)
    names = " ".join(f":p{n}" for n in steps)
    links = " . ".join(f":n{n} :p{n} :n{n + 1}" for n in steps)
    OWL_CASES[f"prp-spo2-{length}"] = (
        f":r owl:propertyChainAxiom ({names}) . {links}",
        f":n0 :r :n{length}",
        f"?x :r ?y FILTER (?x != :n0 || ?y != :n{length})",
    )
    key = " ; ".join(f":p{n} {n}" for n in steps)
    OWL_CASES[f"prp-key-{length}"] = (
        f":C owl:hasKey ({names}) . :a a :C ; {key} . :b a :C ; {key} . :c a :C ; {key}1 . :d {key}",
        SAME,
        ":a owl:sameAs ?other FILTER (?other IN (:c, :d))",
    )

# Consistent data, and what makes it inconsistent for :a.
CONTRADICTIONS = {
    "eq-diff1": (":a owl:differentFrom :b", ":b owl:sameAs :c . :a owl:sameAs :c"),
    "eq-diff2": ("[] a owl:AllDifferent ; owl:distinctMembers (:a :b :c) . :a owl:sameAs :d", ":d owl:sameAs :c"),
    "prp-irp": (":p a owl:IrreflexiveProperty . :a :p :b", ":a :p :a"),
    "prp-asyp": (":p a owl:AsymmetricProperty . :a :p :b", ":b :p :a"),
    "prp-pdw": (":p owl:propertyDisjointWith :q . :a :p 1 ; :q 2", ":a :q 1"),
    "prp-adp": ("[] a owl:AllDisjointProperties ; owl:members (:p :q :r) . :a :p 1 ; :r 2", ":a :r 1"),
    "prp-npa1": ("[] owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetValue 1 . :a :p 2", ":a :p 1"),
    "dt-diff": (":p a owl:FunctionalProperty . :a :p 1, 1.0", ":a :p 2"),
    "cls-nothing2": (":a a :C . :C a owl:Class", ":C rdfs:subClassOf owl:Nothing"),
    "cls-com": (":C owl:complementOf :D . :a a :C . :b a :D", ":a a :D"),
    "cls-maxc1": (":a a [ owl:onProperty :p ; owl:maxCardinality 0 ] ; :q 1", ":a :p 1"),
    "cls-maxqc1": (":a a [ owl:onProperty :p ; owl:maxQualifiedCardinality 0 ; owl:onClass :C ] ; :p :b", ":b a :C"),
    "cax-dw": (":C owl:disjointWith :D . :a a :C ; :p 1", ":p rdfs:domain :D"),
    "cax-adc": ("[] a owl:AllDisjointClasses ; owl:members (:C :D :E) . :a a :C", ":a a :E"),
    "TooLong": (":a owl:propertyChainAxiom (:p :p :p :p :p)", ":a owl:propertyChainAxiom (:p :p :p :p :p :p)"),
}  # fmt: skip


def expand(text):
    return re.sub(r"(?<!\w):", "ex:", text)


class Bundles(CommandTest):
    def data(self, *parts):
        return self.write("data.ttl", expand(" . ".join(parts)) + " .")

    def check_rule(self, bundle, data, follows, does_not):
        query = self.write("q.rq", expand(f"SELECT * {{ BIND (EXISTS {{ {follows} }} AS ?yes) BIND (EXISTS {{ {does_not} }} AS ?no) }}"))
        run = self.expect(0, "--strict", "-s", f"builtin:{bundle}", self.data(data), "--query", query, "-f", "csv")
        self.assertEqual((run.stdout.split(), run.stderr), (["yes,no", "true,false"], ""))

    def check_contradiction(self, name, consistent, addition):
        self.assertEqual(self.report("-s", "builtin:owl-rl", self.data(consistent))["results"], [])
        results = self.report("-s", "builtin:owl-rl", self.data(consistent, addition))["results"]
        found = [(result["namedShape"]["value"], result["focusNode"]["value"]) for result in results]
        self.assertIn((f"urn:libshacl:owl-rl#{name}", "http://example.org/a"), found)
        self.assertNotIn("{", json.dumps([result["messages"][0]["value"] for result in results]))

    def test_every_rule_and_constraint_is_named_described_and_has_a_case(self):
        for bundle, cases in (("rdfs", RDFS_CASES), ("owl-rl", {**OWL_CASES, **CONTRADICTIONS})):
            graph = Graph(read_rdf(ROOT / f"shapes/{bundle}.ttl"))
            rules, shapes = graph.objects(None, f"<{SH}rule>"), graph.subjects(TYPE, f"<{SH}NodeShape>")
            checked = rules + [shape for shape in shapes if graph.objects(shape, f"<{SH}sparql>")]
            self.assertEqual(set(checked), {f"<urn:libshacl:{bundle}#{name}>" for name in cases})
            for node in rules + shapes:
                self.assertTrue(graph.one(node, f"<{RDFS}label>") and graph.one(node, f"<{RDFS}comment>"))

    def test_bundles_give_no_warning_alone_or_with_time(self):
        self.expect(0, "--strict", "--check-shapes", "-s", "builtin:rdfs", "-s", "builtin:owl-rl")
        run = self.expect(0, "-i", "both", "-s", "builtin:time", ROOT / "docs/examples/project-schedule.ttl")
        self.assertEqual(run.stderr, "")

    def test_each_regime_adds_its_own_rules(self):
        data = self.data(":p owl:inverseOf :q . :a :p :b")
        for regime, expected in (("none", [0, 0]), ("rdfs", [1, 0]), ("owlrl", [0, 1]), ("both", [1, 1])):
            inferred = self.expect(0, "-i", regime, "--rules-only", data).stdout
            self.assertEqual([words in inferred for words in ("rdfs:Resource", "ex:q ex:a")], expected)

    def test_users_negation_sees_the_whole_hierarchy_in_the_first_pass(self):
        data = self.data(
            ":p rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :r . :r rdfs:range :A . :x :p :a ; :other :b",
            ":A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :S sh:targetNode :a, :b",
            ":S sh:rule [ a sh:SPARQLRule ; sh:construct 'CONSTRUCT { $this :stray 1 } { FILTER NOT EXISTS { $this a :C } }' ]",
        )
        for regime in ("rdfs", "owlrl"):
            inferred = self.expect(0, "-i", regime, "--rules-only", "-f", "nt", data).stdout
            self.assertEqual(re.findall(r"(\w)> <\S*stray> \"1", inferred), ["b"])

    def test_contradiction_with_a_background_ontology_is_reported(self):
        ontology = self.write("o.ttl", "ex:C owl:disjointWith ex:D .")
        self.expect(1, "-i", "owlrl", "--background", ontology, self.data(":a a :C, :D"))

    def test_entailment_regime_is_accepted_only_with_its_bundle(self):
        data = self.data(":G sh:entailment <http://www.w3.org/ns/entailment/RDFS> . :S sh:targetNode :a ; sh:class rdfs:Resource")
        self.expect(2, data)
        self.expect(0, data, "-i", "rdfs")

    def test_helper_triples_stay_out_of_what_is_inferred(self):
        self.assertNotIn("holdsFromHere", self.expect(0, "-i", "owlrl", "--rules-only", self.data(BOTH)).stdout)


for bundle, cases in (("rdfs", RDFS_CASES), ("owl-rl", OWL_CASES)):
    for name, case in cases.items():
        add_test(Bundles, f"{name} infers and infers no more", Bundles.check_rule, bundle, *case)
for name, case in CONTRADICTIONS.items():
    add_test(Bundles, f"{name} is a violation", Bundles.check_contradiction, name, *case)
