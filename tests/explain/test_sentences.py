"""Rules' sentences, the chain that they make, and the folding of helper triples."""

import json

from support import ENGINES
from support.plans import LIB, PLAN_SHAPES, SPRINT, long_plan
from support.rules import TRANSITIVE, RuleTest, chain, constraint, rule

ON_A = "sh:targetNode ex:a"
MARK = "CONSTRUCT { $this a ex:Marked } WHERE "
SPRINT_CHAIN = [
    "ex:design starts in ex:sprint (line 5)",
    "ex:design lasts 3 days (line 4)",
    "ex:build begins as ex:design ends (line 3)",
    "ex:build lasts 3 days (line 2)",
    "ex:build ends in ex:sprint (line 2)",
    "ex:sprint lasts only 5 days (line 1)",
]


def section(text, heading):
    """The lines under a heading, or None."""
    lines = text.splitlines()
    for start, line in enumerate(lines):
        if line.strip() == heading:
            indent = " " * (line.index(heading) + 1)
            end = next(i for i, line in enumerate([*lines, ""]) if i > start and not line.startswith(indent))
            return [line.strip() for line in lines[start + 1 : end]]
    return None


class SentenceTest(RuleTest):
    def explained(self, shapes, data, *arguments):
        return self.expect(1, *self.files(shapes, data), "--explain", *arguments).stdout

    def why(self, shapes, data, *arguments, triple="ex:a a ex:Marked"):
        return self.expect(0, *self.files(LIB + shapes, data), "--why", triple, *arguments).stdout

    def said(self, sentences, where, data):
        return section(
            self.why(rule("r", ON_A, MARK + where, 0, f"lib:sentence {sentences} ;"), data), "because"
        )


class Chain(SentenceTest):
    def test_contradiction_reads_in_the_order_of_its_cycle(self):
        for engine in ENGINES:
            text = self.explained(PLAN_SHAPES, SPRINT, "--engine", engine)
            self.assertEqual(section(text, "because"), SPRINT_CHAIN)
            self.assertEqual(len(section(text, "rests on")), 6)
            self.assertNotRegex(text, "_:|ex:edge|proof")

    def test_json_ties_each_sentence_to_its_statements(self):
        for flags in ((), ("--helpers",)):
            (result,) = self.report(*self.files(PLAN_SHAPES, SPRINT), "--explain", *flags)["results"]
            steps = result["explanation"]["steps"]
            told = [
                f"{sentence['text']} (line {steps[premise]['location']['line']})"
                for sentence in result["explanation"]["sentences"]
                for premise in sentence["premises"]
            ]
            self.assertEqual(told, SPRINT_CHAIN)
            self.assertEqual(any(step["helper"] for step in steps), bool(flags))

    def test_sarif_puts_each_sentence_at_its_line(self):
        (result,) = json.loads(self.explained(PLAN_SHAPES, SPRINT, "-f", "sarif"))["runs"][0]["results"]
        told = [
            f"{place['message']['text']} (line {place['physicalLocation']['region']['startLine']})"
            for place in result["relatedLocations"]
        ]
        self.assertEqual(told[1:7], [f"Because: {sentence}" for sentence in SPRINT_CHAIN])

    def test_lines_name_their_files_where_there_are_several(self):
        first, rest = SPRINT.split("\n", 1)
        text = self.explained(PLAN_SHAPES, rest, self.write("sprint.ttl", first))
        self.assertEqual(
            section(text, "because")[-2:],
            ["ex:build ends in ex:sprint (data.ttl:1)", "ex:sprint lasts only 5 days (sprint.ttl:1)"],
        )

    def test_what_no_sentence_speaks_for_stands_as_it_is(self):
        shapes = rule(
            "s",
            ON_A,
            "CONSTRUCT { $this ex:s 1 } WHERE { $this ex:p 1, 2 }",
            0,
            'lib:sentence "it has two" ;',
        )
        shapes += rule("r", ON_A, MARK + "{ $this ex:s 1 ; ex:q 3 FILTER NOT EXISTS { $this ex:no 4 } }", 1)
        self.assertEqual(
            section(self.why(shapes, "ex:a ex:p 1 .\nex:a ex:p 2 .\nex:a ex:q 3 ."), "because"),
            [
                "it has two (lines 1, 2)",
                "ex:a ex:q 3 (line 3)",
                "no such triple: ex:a ex:no 4",
                "ex:a rdf:type ex:Marked (line 3)",
            ],
        )

    def test_what_a_constraint_missed_is_left_to_its_message(self):
        shapes = rule("r", ON_A, MARK + "{ $this ex:p 1 }", 0, 'lib:sentence "it has a p" ;')
        shapes += "ex:S sh:targetClass ex:Marked ; sh:property [ sh:path ex:q ; sh:minCount 1 ] ."
        self.assertEqual(
            section(self.explained(LIB + shapes, "ex:a ex:p 1 ."), "because"), ["it has a p (line 1)"]
        )

    def test_deduction_follows_its_reasons_and_is_said_once(self):
        shapes = TRANSITIVE + 'ex:transitive lib:sentence "{$this} reaches {?z} through {?y}" .'
        told = section(self.why(shapes, chain(3), triple="ex:n0 ex:p ex:n3"), "because")
        self.assertEqual(len(told), 2)
        self.assertRegex(told[1], r"^ex:n0 reaches ex:n3 through ex:n[12] \(line [13]\)$")
        shapes = rule(
            "s", ON_A, "CONSTRUCT { $this ex:s 1, 2 } WHERE { $this ex:p 1 }", 0, 'lib:sentence "one" ;'
        )
        shapes += rule("r", ON_A, MARK + "{ $this ex:s 1, 2 }", 1, 'lib:sentence "so two" ;')
        self.assertEqual(section(self.why(shapes, "ex:a ex:p 1 ."), "because"), ["one (line 1)", "so two"])

    def test_sentence_that_says_nothing_leaves_its_line_to_one_that_does(self):
        shapes = 'ex:end lib:nodeName "the end of {?subject}" .'
        for name, where, sentence in (
            ("s", "$this ex:end ?x", "{?x} is the end of {$this}"),
            ("t", "?x ex:day ?day", "{?x} is on day {?day}"),
        ):
            query = f"CONSTRUCT {{ $this ex:{name} 1 }} WHERE {{ {where} }}"
            shapes += rule(name, ON_A, query, 0, f'lib:sentence "{sentence}" ;')
        shapes += rule("r", ON_A, MARK + "{ $this ex:s 1 ; ex:t 1 }", 1, 'lib:sentence "so" ;')
        for end, expected in {
            "_:b1": ["the end of ex:a is on day 3 (lines 1, 2)", "so"],
            "ex:e": ["ex:e is the end of ex:a (line 1)", "ex:e is on day 3 (line 2)", "so"],
        }.items():
            self.assertEqual(
                section(self.why(shapes, f"ex:a ex:end {end} .\n{end} ex:day 3 ."), "because"), expected
            )

    def test_long_chain_is_shown_by_its_ends_and_kept_whole_in_json(self):
        text = self.explained(PLAN_SHAPES, long_plan(5000))
        told = section(text, "because")
        self.assertEqual(told[10], "... 9,982 more, which the JSON and HTML reports list ...")
        self.assertEqual(told[-1], "ex:whole lasts only 4999 days (line 5001)")
        self.assertLess(len(text.splitlines()), 60)
        (result,) = self.report(*self.files(PLAN_SHAPES, long_plan(5000)), "--explain")["results"]
        self.assertEqual(
            [len(result["explanation"][key]) for key in ("sentences", "asserted")], [10002, 10002]
        )


class Wording(SentenceTest):
    def test_fullest_sentence_with_all_its_values_is_chosen(self):
        sentences = '"none", "p is {?p}", "p is {?p} and q is {$q}", "p ist {?p}, q {?q}, {$this}"@de'
        where = "{ OPTIONAL { $this ex:p ?p } OPTIONAL { $this ex:q ?q } }"
        for data, expected in {
            "ex:a ex:q 2 .": "none (line 1)",
            "ex:a ex:p 1 .": "p is 1 (line 1)",
            "ex:a ex:p 1 ; ex:q 2 .": "p is 1 and q is 2 (line 1)",
        }.items():
            self.assertEqual(self.said(sentences, where, data), [expected])
        self.assertIsNone(self.said('"p is {?p}"', where, "ex:a ex:q 2 ."))

    def test_triple_rule_speaks_of_the_parts_of_its_triple(self):
        shapes = f"""ex:S {ON_A} ; sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:q ;
            sh:object [ sh:path ex:p ] ;
            lib:sentence "{{?subject}} ({{$this}}) gets {{?predicate}} {{?object}}" ] ."""
        self.assertEqual(
            section(self.why(shapes, "ex:a ex:p 7 .", triple="ex:a ex:q 7"), "because"),
            ["ex:a (ex:a) gets ex:q 7 (line 1)"],
        )

    def test_durations_are_put_in_words(self):
        for written, expected in {
            "P1Y2M": "1 year 2 months",
            "P0DT1H30M0.5S": "1 hour 30 minutes 0.5 seconds",
            "-P1D": "minus 1 day",
            "PT0S": "0 seconds",
            "P1H": "P1H",
            "P1DT": "P1DT",
        }.items():
            data = f'ex:a ex:p "{written}"^^xsd:duration .'
            self.assertEqual(self.said('"{?p}"', "{ $this ex:p ?p }", data), [f"{expected} (line 1)"])

    def test_sentence_is_one_line_that_cannot_drive_a_terminal(self):
        told = self.said('"""it is\n    {?p}"""', "{ $this ex:p ?p }", 'ex:a ex:p "\\u001b[2J\\nproof" .')
        self.assertRegex(told[0], r"^it is \\\w+\[2J proof \(line 1\)$")

    def test_faulty_wording_is_a_warning_and_the_rule_still_runs(self):
        for annotation, warning in {
            'ex:r lib:sentence "{?lenght}"': "no variable of the rule; did you mean ?length?",
            'ex:r lib:sentence "{?inner}"': "?inner, which is no variable of the rule",
            "ex:r lib:sentence ex:text": "lib:sentence takes a string",
            'ex:r lib:timeline "end($this) < start(?nothing)"': "?nothing, which is no variable",
            'ex:r lib:timeline "end($this) before ?length"': "takes comparisons",
            'ex:r lib:timeline "$this < ?length ?length"': "takes comparisons",
            'ex:p lib:nodeName "the p of {?subjet}"': "either {?subject} or {?object}",
        }.items():
            with self.subTest(annotation):
                shapes = rule("r", ON_A, MARK + "{ $this ex:p ?length FILTER EXISTS { $this ex:p ?inner } }")
                files = self.files(f"{LIB}{shapes}{annotation} .", "ex:a ex:p 1 .")
                self.assertIn(warning, self.expect(0, *files, "--why", "ex:a a ex:Marked").stderr)


class Folding(SentenceTest):
    SHAPES = (
        "ex:h a lib:Helper . ex:Seen a lib:Helper ."
        + rule("help", ON_A, "CONSTRUCT { $this ex:h ?x } WHERE { $this ex:p ?x }")
        + rule(
            "use",
            ON_A,
            MARK + "{ $this ex:h ?x FILTER NOT EXISTS { { $this a ex:Seen } UNION { $this ex:h+ 9 } } }",
            1,
        )
    )

    def test_helper_gives_way_to_what_it_rests_on(self):
        self.assertEqual(
            section(self.why(self.SHAPES, "ex:a ex:p 1 ."), "proof")[1:], ["ex:a ex:p 1  at data.ttl:1"]
        )
        steps = json.loads(self.why(self.SHAPES, "ex:a ex:p 1 .", "-f", "json"))["steps"]
        self.assertEqual(
            [(step["kind"], step["premises"]) for step in steps], [("inferred", [1]), ("asserted", [])]
        )

    def test_helpers_are_shown_on_request(self):
        text = self.why(self.SHAPES, "ex:a ex:p 1 .", "--helpers")
        self.assertRegex(text, r"(?s)ex:a ex:h 1  by ex:help.*no such triple: .*ex:Seen")
        self.assertIn("ex:design ex:edge _:", self.explained(PLAN_SHAPES, SPRINT, "--helpers"))

    def test_helper_that_is_asked_about_or_asserted_is_shown(self):
        self.assertIn("ex:a ex:h 1  by ex:help", self.why(self.SHAPES, "ex:a ex:p 1 .", triple="ex:a ex:h 1"))
        self.assertIn("ex:a ex:h 2  at", self.why(self.SHAPES, "ex:a ex:h 2 ."))

    def test_helper_that_two_steps_share_serves_both(self):
        shapes = "ex:h a lib:Helper ." + rule(
            "help", ON_A, "CONSTRUCT { $this ex:h 0 } WHERE { $this ex:p 1 }"
        )
        for name in "xy":
            query = f"CONSTRUCT {{ $this ex:{name} 0 }} WHERE {{ $this ex:h 0 }}"
            shapes += rule(name, ON_A, query, 1, f'lib:sentence "{name}" ;')
        shapes += constraint("Both", ON_A, "SELECT $this { $this ex:x 0 ; ex:y 0 }")
        self.assertEqual(
            section(self.explained(LIB + shapes, "ex:a ex:p 1 ."), "because"), ["x (line 1)", "y (line 1)"]
        )
