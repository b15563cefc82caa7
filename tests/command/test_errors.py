"""Bad usage, input and shapes: status 2, and a message with the cause and the place."""

from support import add_test
from support.people import PEOPLE, PeopleTest

BAD_USAGE = {
    "no data": (["-s", "shapes.ttl"], "no data was given"),
    "unknown option": (["--shpaes", "x", "data.ttl"], "unknown option --shpaes"),
    "unknown short option": (["-wq", "data.ttl"], "unknown option -wq"),
    "missing value": (["data.ttl", "-s"], "-s needs a value"),
    "option for a value": (["data.ttl", "-o", "--strict"], "-o needs a value"),
    "value for a flag": (["--strict=yes", "data.ttl"], "takes no value"),
    "unknown format": (["-f", "yaml", "data.ttl"], "choose from text, table, json"),
    "format of queries": (["-f", "csv", "data.ttl"], "only for --query"),
    "format without triples": (["--rules-only", "-f", "html", "data.ttl"], "--rules-only writes turtle"),
    "negative threads": (["--threads", "-1", "data.ttl"], "whole number"),
    "limit of zero": (["--max-triples", "0", "data.ttl"], "above 0"),
    "limit with a unit": (["--timeout", "5s", "data.ttl"], 'not "5s"'),
    "two outputs": (["-o", "a", "-o", "b", "data.ttl"], "only once"),
    "no half of the job": (["--no-rules", "--rules-only", "data.ttl"], "cannot be used with"),
    "inference without rules": (["--no-rules", "-i", "rdfs", "data.ttl"], "cannot be used with -i"),
    "two jobs": (["--check-shapes", "--rules-only", "data.ttl"], "cannot be used with"),
    "focus without validation": (["--rules-only", "--focus", "ex:a", "data.ttl"], "with --focus"),
    "one place for two outputs": (["-o", "x.ttl", "--inferred", "./x.ttl", "data.ttl"], "different places"),
    "standard input twice": (["-s", "-", "-", "good.ttl"], "only once"),
    "unknown bundle": (["-s", "builtin:tiem", "data.ttl"], "tiem"),
    "missing file": (["-s", "shapes.ttl", "nowhere.ttl"], "nowhere.ttl"),
    "missing query": (["--query", "nowhere.rq", "data.ttl"], "nowhere.rq: cannot read the query"),
    "misspelt focus node": ([*PEOPLE, "--focus", "ex:anne"], "anne occurs in neither"),
    "misspelt prefix": ([*PEOPLE, "--focus", "exx:ann"], "exx:ann occurs in neither"),
    "focus that is no name": ([*PEOPLE, "--focus", "ann"], "neither an IRI nor a prefixed name"),
    "misspelt shape": ([*PEOPLE, "--shape", "ex:PersnShape"], "PersnShape"),
    "half a triple": ([*PEOPLE, "--why", "ex:ann ex:age"], "error"),
}


class Usage(PeopleTest):
    def check_refused(self, arguments, words):
        before = self.files()
        self.assertIn(words, self.refused(*arguments))
        self.assertEqual(self.files(), before)

    def test_help_fits_a_terminal_and_lists_the_bundles(self):
        text = self.expect(0, "--help").stdout
        self.assertLessEqual(max(map(len, text.splitlines())), 80)
        self.assertIn("builtin:rdfs", text)

    def test_version_is_three_numbers(self):
        self.assertRegex(self.expect(0, "--version").stdout, r"^shaclrun \d+\.\d+\.\d+\n$")

    def test_value_can_be_joined_to_its_option(self):
        self.assertEqual(self.report("--shapes=shapes.ttl", "-fjson", "data.ttl"), self.report(*PEOPLE))

    def test_two_dashes_end_the_options(self):
        self.expect(1, "-s", "shapes.ttl", "--", self.write("--help.ttl", "ex:x a ex:Person ."))

    def test_argument_in_a_message_cannot_drive_the_terminal(self):
        for arguments in (["--\x1b[2J"], ["\x1b[2J\x9b.ttl"], [*PEOPLE, "--focus", "ex:\x1b[2J"]):
            self.assertNotRegex(self.refused(*arguments), "[\x1b\x9b]")


for name, (arguments, words) in BAD_USAGE.items():
    add_test(Usage, f"{name} is refused", Usage.check_refused, arguments, words)


class Input(PeopleTest):
    def test_bad_turtle_is_placed_in_data_shapes_and_ontologies(self):
        bad = self.write("bad.ttl", '\nex:a ex:p 1 .\nex:b ex:p "open .\n')
        for arguments in (["-s", "shapes.ttl", bad], ["-s", bad, "good.ttl"], [*PEOPLE, "-e", bad]):
            self.assertRegex(self.refused(*arguments), r"^shaclrun: error: bad\.ttl:3:")

    def test_bad_turtle_on_standard_input_is_placed(self):
        self.assertIn("<stdin>:2:", self.refused("-s", "shapes.ttl", "-", input="<a:s> <a:p> 1 .\n<a:s> ."))

    def test_bad_sparql_names_the_file_the_line_and_the_shape(self):
        self.write(
            "bad.ttl", '\nex:S sh:targetNode ex:a ; sh:sparql [\nsh:select "SELECT $this { $this }" ] .'
        )
        self.assertRegex(self.refused("-s", "bad.ttl", "good.ttl"), r"(?s)bad\.ttl:3.*ex:S")

    def test_bad_query_is_placed(self):
        query = self.write("bad.rq", "SELECT *\n{ ?s ?p }")
        self.assertIn("bad.rq:2:", self.refused("--query", query, "good.ttl"))

    def test_ill_formed_shape_names_the_file_the_line_and_the_shape(self):
        self.write("bad.ttl", '\nex:S sh:targetNode ex:a ; sh:path ex:p ;\n sh:minCount "many" .')
        self.assertRegex(self.refused("-s", "bad.ttl", "good.ttl"), r"bad\.ttl:3.*ex:S.*sh:minCount")

    def test_javascript_is_refused_even_when_asked_for(self):
        self.write("js.ttl", 'ex:S sh:targetNode ex:a ; sh:js [ sh:jsFunctionName "f" ] .')
        self.assertIn("sh:js", self.refused("-j", "-s", "js.ttl", "good.ttl"))

    def test_limit_gives_status_3_and_no_verdict(self):
        run = self.expect(3, "counter.ttl", "--max-triples", "10")
        self.assertEqual(run.stdout, "")
        self.assertIn("There is no verdict", run.stderr)
