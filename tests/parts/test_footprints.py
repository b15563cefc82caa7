"""Footprints are as tight as the manual says, and --plan prints them."""

import json

from reference import _parts, libshacl

from support import PREFIXES, CommandTest, shaclrun

TYPE_AND_HIERARCHY = {"local ?1 rdf:type ?2", "local ?2 rdfs:subClassOf ?2"}


class Plans(CommandTest):
    def footprints(self, shapes):
        arguments = (self.write("shapes.ttl", shapes), "--plan", "--stats-json", "stats.json", "--rules-only")
        self.expect(0, *arguments)
        entries = json.loads(self.read("stats.json"))["footprints"]
        return {
            each["name"]: {" ".join(line.split()) for line in each.get("plan", "").splitlines()}
            for each in entries
        }

    def of_shape(self, text, others=""):
        return self.footprints(f"ex:S sh:targetClass ex:C ; {text} . {others}")["ex:S"]

    def of_pattern(self, pattern):
        return self.of_shape(f'sh:sparql [ sh:select "SELECT $this {{ {pattern} }}" ]')

    def test_plan_prints_local_steps_and_global_patterns(self):
        shapes = """ex:S sh:targetClass ex:C ;
            sh:sparql [ sh:select "SELECT $this { $this ex:p ?a . ?b ex:q ?c }" ] ."""
        printed = shaclrun(self.write("shapes.ttl", shapes), "--plan", cwd=self.folder).stderr
        self.assertRegex(
            printed, r"steps  footprint\n.* 2  ex:S\n +global  \[\] ex:q \[\]\n +local   \$this ex:p \[\]\n"
        )

    def test_rules_and_computed_targets_have_theirs(self):
        found = self.footprints("""
            ex:S sh:target [ a sh:SPARQLTarget ; sh:select "SELECT ?this { ?a ex:t ?this }" ] ;
            sh:rule ex:R . ex:R a sh:SPARQLRule ; sh:condition [ sh:path ex:c ; sh:minCount 1 ] ;
            sh:construct "CONSTRUCT { $this ex:q ?a } { $this ex:p ?a }" .""")
        self.assertEqual(
            found,
            {
                "ex:R": {"local $this ex:p []", "local $this ex:c []"},
                "target 1 of ex:S": {"local [] ex:t $this"},
            },
        )

    def test_class_is_a_step_up_the_hierarchy(self):
        found = self.of_shape("sh:property [ sh:path ex:p ; sh:class ex:D ]")
        self.assertEqual(found, {"local $this ex:p ?1", *TYPE_AND_HIERARCHY})

    def test_hub_beside_a_key_is_only_a_test(self):
        found = self.of_pattern("?other a ex:Person . ?other ex:key ?key . $this ex:key ?key")
        self.assertEqual(
            found, {"local $this ex:key ?1", "local ?2 ex:key ?1", "local ?2 rdf:type ex:Person"}
        )

    def test_filter_on_the_same_term_is_a_join(self):
        joined = {"local $this ex:p ?1", "local ?1 ex:q []"}
        self.assertEqual(self.of_pattern("$this ex:p ?a . ?b ex:q ?c FILTER (?a = ?b)"), joined)
        found = self.of_pattern("$this ex:p ?a . ?b ex:q ?c FILTER (sameTerm(?a, ?c))")
        self.assertEqual(found, {"local $this ex:p ?1", "local [] ex:q ?1"})

    def test_filter_on_equal_values_is_no_join(self):
        found = self.of_pattern("$this ex:p ?a . ?b ex:q ?c FILTER (?a = ?c)")
        self.assertEqual(found, {"local $this ex:p []", "global [] ex:q []"})

    def test_pattern_stays_anchored_at_its_constant(self):
        found = self.of_pattern("?terms ex:limit ?limit . ex:shop ex:terms ?terms")
        self.assertEqual(found, {"global ex:shop ex:terms ?1", "global ?1 ex:limit []"})

    def test_focus_node_as_a_predicate_is_local(self):
        self.assertEqual(self.of_pattern("?s $this ?o"), {"local [] $this []"})

    def test_parameter_is_a_constant(self):
        component = """ex:Lacks a sh:ConstraintComponent ; sh:parameter [ sh:path ex:lacks ] ;
            sh:validator [ a sh:SPARQLAskValidator ;
                sh:ask "ASK { FILTER NOT EXISTS { $value $lacks [] } }" ] ."""
        self.assertEqual(self.of_shape("ex:lacks ex:p", component), {"local $this ex:p []"})

    def test_unique_values_reach_only_the_nodes_that_share_one(self):
        found = self.of_shape("sh:uniqueValuesFor ex:id")
        self.assertIn("local ?2 ex:id ?1", found)
        self.assertEqual([line for line in found if not line.startswith("local")], [])

    def test_reifiers_read_only_their_predicates(self):
        found = self.of_shape(
            "sh:property [ sh:path ex:p ; sh:reifierShape [ sh:path ex:by ; sh:minCount 1 ] ]"
        )
        self.assertEqual(found, {"local $this ex:p []", "global [] rdf:reifies []", "global [] ex:by []"})

    def test_new_link_reaches_instances_through_the_hierarchy_of_the_shapes(self):
        shapes = """ex:Low rdfs:subClassOf ex:Middle .
            ex:S sh:targetNode ex:a ; sh:rule [ a sh:TripleRule ; sh:order 1 ;
                sh:condition [ sh:class ex:High ] ;
                sh:subject sh:this ; sh:predicate ex:is ; sh:object ex:Tall ],
              [ a sh:TripleRule ; sh:order 2 ;
                sh:subject ex:Middle ; sh:predicate rdfs:subClassOf ; sh:object ex:High ] ."""
        graph = libshacl.Shapes(PREFIXES + shapes, subclasses_in_shapes=True).infer(
            PREFIXES + "ex:a a ex:Low ."
        )
        self.assertEqual(len(graph.inferred()), 2)


def chain_of_shapes(count):
    lines = (
        f"ex:S{i} sh:targetClass ex:C{i} ; sh:property [ sh:path ex:p{i} ; sh:node ex:S{i + 1} ] ."
        for i in range(count)
    )
    return _parts.Work(libshacl.Shapes(PREFIXES + "\n".join(lines) + f"ex:S{count} sh:nodeKind sh:IRI ."))


class Descriptions(CommandTest):
    def test_shapes_that_refer_to_each_other_share_their_steps(self):
        small, large = chain_of_shapes(50), chain_of_shapes(500)
        self.assertLess(len(large._text), 12 * len(small._text))
        self.assertEqual(len(large.footprint(large.shapes()).steps), 500)

    def test_hierarchy_is_read_whole_and_states_that_are_alike_are_one(self):
        properties = ", ".join(f"[ sh:path ex:p{i} ; sh:class ex:C{i} ]" for i in range(9))
        work = _parts.Work(
            libshacl.Shapes(f"{PREFIXES} ex:S sh:targetClass ex:C ; sh:property {properties} .")
        )
        footprint = work.footprint(work.shapes())
        self.assertEqual(footprint.patterns, ((None, _parts.SUBCLASS_OF, None),))
        self.assertEqual(
            [step.predicate for step in footprint.steps if step.target is None], [_parts.RDF_TYPE]
        )

    def test_rule_that_scans_the_whole_graph_is_divided(self):
        work = _parts.Work(libshacl.Shapes("builtin:rdfs"))
        self.assertNotIn((None, None, None), work.footprint(work.rules, by_predicate=True).patterns)
