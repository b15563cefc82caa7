"""--describe-blank-nodes adds descriptions to a report, and --with-data adds the data to inferences."""

from support.command import CommandTest

SHAPES = """ex:Bikes sh:targetClass ex:Bike ;
  sh:property [ sh:path ex:bell ; sh:or ( [ sh:class ex:Brass ] [ sh:class ex:Steel ] ) ] ."""
BIKE = "[] a ex:Bike ; ex:number {0} ; ex:bell [ ex:maker _:maker ; ex:tone {0} ] .\n"
MAKER = "_:maker ex:knows _:maker ; ex:town ex:ulm . ex:ulm ex:secret 1 . [] ex:secret 2 .\n"
DESCRIBED = """SELECT (COUNT(*) AS ?results) (COUNT(DISTINCT ?shape) AS ?shapes)
  (COUNT(DISTINCT ?maker) AS ?makers) {
  [] sh:result [ sh:focusNode [ ex:number ?n ] ; sh:value [ ex:tone ?n ; ex:maker ?maker ] ;
    sh:sourceShape ?shape ] .
  ?maker ex:knows ?maker ; ex:town ex:ulm .
  ?shape sh:path ex:bell ; sh:or ( [ sh:class ex:Brass ] [ sh:class ex:Steel ] ) }"""
SYNTAXES = ("turtle", "ntriples", "rdfxml", "json-ld")


class Descriptions(CommandTest):
    def bikes(self, count, name="data.ttl"):
        return self.write(name, MAKER + "".join(map(BIKE.format, range(count))))

    def described(self, syntax, *arguments):
        self.expect(1, *arguments, "--describe-blank-nodes", "-f", syntax, "-o", "report")
        self.assertNotIn("secret", self.read("report"))
        self.write("count.rq", DESCRIBED)
        query = ("--query", "count.rq", "-f", "csv", "-df", syntax, "--no-rules", "report")
        answer = self.expect(0, *query, "-e", self.write("prefixes.ttl", "")).stdout
        return tuple(map(int, answer.split()[1].split(",")))

    def test_each_node_is_described_once_in_small_reports_and_across_pieces(self):
        for count in (1, 3, 1500):
            inputs = ("-s", self.write("shapes.ttl", SHAPES), self.bikes(count))
            for syntax in SYNTAXES:
                with self.subTest(count=count, syntax=syntax):
                    self.assertEqual(self.described(syntax, *inputs), (count, 1, 1))

    def test_shapes_in_the_data_are_described_once(self):
        self.write("all.ttl", SHAPES + MAKER + BIKE.format(1) + BIKE.format(2))
        self.assertEqual(self.described("turtle", "all.ttl"), (2, 1, 1))

    def test_the_nodes_of_separate_files_stay_apart(self):
        inputs = ("-s", self.write("shapes.ttl", SHAPES), self.bikes(2, "a.ttl"), self.bikes(2, "b.ttl"))
        for syntax in SYNTAXES:
            self.assertEqual(self.described(syntax, "--each", *inputs), (4, 2, 2))

    def test_nothing_is_described_unless_asked(self):
        run = self.expect(1, "-s", self.write("shapes.ttl", SHAPES), self.bikes(1), "-f", "turtle")
        self.assertNotIn("ex:tone", run.stdout)

    def test_a_report_that_is_not_rdf_is_refused(self):
        run = self.expect(2, self.bikes(1), "--describe-blank-nodes", "-f", "json")
        self.assertIn("--describe-blank-nodes needs", run.stderr)


class WithData(CommandTest):
    def setUp(self):
        super().setUp()
        rule = "[ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:wheels ; sh:object 2 ]"
        self.write("rules.ttl", f"ex:Bikes sh:targetClass ex:Bike ; sh:rule {rule} .")
        self.inputs = ("-s", "rules.ttl", self.write("data.ttl", "ex:red a ex:Bike ."), "--with-data")

    def test_the_output_has_the_data_and_the_inferred_file_does_not(self):
        run = self.expect(0, *self.inputs, "--rules-only", "-f", "nt", "--inferred", "new.nt")
        lines = run.stdout.splitlines(keepends=True)
        self.assertEqual(
            [("Bike" in line, "wheels" in line) for line in lines], [(True, False), (False, True)]
        )
        self.assertEqual(self.read("new.nt"), lines[1])

    def test_it_needs_rules_only(self):
        self.assertIn("--with-data needs --rules-only", self.expect(2, *self.inputs).stderr)
