"""Expat reads ahead on a thread of its own, which must show in no label, line or error."""

from support import CommandTest
from support.rdf import RDF


class Threads(CommandTest):
    LINES = 12_000  # enough for several blocks

    def validate(self, status, content, *options):
        (self.folder / "data.rdf").write_bytes(content)
        self.write("shapes.ttl", "[] sh:targetSubjectsOf <e:bad> ; sh:path <e:bad> ; sh:maxCount 0 .")
        return self.expect(status, *options, "-s", "shapes.ttl", "data.rdf")

    def long_document(self, last):
        node = "<e:C><e:p rdf:parseType='Collection'><e:C/></e:p><e:q rdf:nodeID='n{}'/>{}</e:C>\n"
        odd = "<e:bad rdf:parseType='Literal'><b/></e:bad>"
        nodes = "".join(node.format(n % 50, odd * (n % 1000 == 0)) for n in range(self.LINES))
        return f"<rdf:RDF xmlns:rdf='{RDF}' xmlns:e='e:'>{nodes}".encode() + last + b"</rdf:RDF>"

    def test_threads_change_neither_labels_nor_lines(self):
        one, two = (self.validate(1, self.long_document(b""), "--threads", count).stdout for count in "12")
        self.assertEqual(one, two)
        self.assertIn("data.rdf:11001", one)

    def test_first_fault_of_a_long_document_is_reported_at_its_place(self):
        faults = {
            b"<e:C e:a='\xc3\xa9\xff'/>": "12: .*0xFF",
            b"<e:C>  lost</e:C>\xff": '8: .*"lost"',
            b"<e:C></e:D>\xff": "8: ill-formed XML: mismatched tag",
        }
        for fault, message in faults.items():
            for threads in "12":
                run = self.validate(2, self.long_document(fault), "--threads", threads)
                self.assertRegex(run.stderr, f"data.rdf:{self.LINES + 1}:{message}")
