"""Files are written whole or not at all."""

import os
import resource
import stat

from support import CommandTest, isomorphic, read_rdf

RULE = """ex:S sh:targetSubjectsOf ex:p ; sh:property [ sh:path ex:p ; sh:nodeKind sh:IRI ] ;
  sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:q ; sh:object [ sh:path ex:p ] ] ."""


def little_room():
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))


class Output(CommandTest):
    def setUp(self):
        super().setUp()
        values = ", ".join([*map(str, range(100)), '"é\\n\\"<&"@en', "[]"])
        self.inputs = ("-s", self.write("shapes.ttl", RULE), self.write("data.ttl", f"ex:a ex:p {values} ."))
        self.write("old.nt", "old")

    def assert_untouched(self):
        self.assertEqual(self.read("old.nt"), "old")
        self.assertEqual(sorted(os.listdir(self.folder)), ["data.ttl", "old.nt", "shapes.ttl"])

    def test_another_parser_reads_the_same_inferred_triples_in_each_syntax(self):
        graphs = []
        for name, syntax in (("a.nt", "ntriples"), ("a.ttl", "turtle"), ("a.RDF", "rdfxml")):
            self.expect(1, *self.inputs, "--inferred", name)
            graphs.append(read_rdf(self.folder / name, syntax))
        self.assertEqual(len(graphs[0]), 102)
        self.assertTrue(isomorphic(graphs[0], graphs[1]) and isomorphic(graphs[0], graphs[2]))

    def test_existing_file_survives_a_lack_of_room(self):
        for option in ("-o", "--inferred"):
            run = self.expect(2, *self.inputs, option, "old.nt", preexec_fn=little_room)
            self.assertRegex(run.stderr, "old.nt: cannot write")
            self.assert_untouched()

    def test_existing_file_survives_bad_input(self):
        self.write("data.ttl", "ex:a ex:p")
        self.expect(2, *self.inputs, "-o", "old.nt")
        self.assert_untouched()

    def test_full_disk_is_an_error(self):
        self.assertIn("No space left", self.expect(2, *self.inputs, "-o", "/dev/full").stderr)

    def test_closed_pipe_is_an_error(self):
        reading, writing = os.pipe()
        os.close(reading)
        self.addCleanup(os.close, writing)
        self.assertIn("Broken pipe", self.expect(2, *self.inputs, stdout=writing).stderr)

    def test_replaced_file_keeps_its_mode_and_its_link(self):
        (self.folder / "old.nt").chmod(0o600)
        (self.folder / "link.nt").symlink_to("old.nt")
        self.expect(1, *self.inputs, "--inferred", "link.nt")
        self.assertTrue((self.folder / "link.nt").is_symlink())
        self.assertEqual(len(read_rdf(self.folder / "old.nt", "ntriples")), 102)
        self.assertEqual(stat.S_IMODE((self.folder / "old.nt").stat().st_mode), 0o600)

    def test_control_characters_of_the_data_are_never_written_raw(self):
        self.write("data.ttl", 'ex:a ex:p "\\u009B2J\\u007F\\u202E\\r" .')
        for syntax in ("turtle", "ntriples", "rdfxml"):
            self.expect(1, *self.inputs, "-f", syntax, "-o", "report")
            written = (self.folder / "report").read_bytes().decode()
            self.assertIn("2J", written)
            self.assertNotRegex(written, "[\x9b\x7f\u202e\r]")
