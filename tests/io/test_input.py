"""Files as people save them read as a clean file does; damaged ones get a message with the cause."""

import gzip
import os
import threading

from support import CommandTest, add_test, isomorphic, parse_ntriples

EX = "http://example.org/"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
SHAPES = "ex:S sh:targetSubjectsOf ex:note ; sh:property [ sh:path ex:note ; sh:maxLength 3 ] ."
TURTLE = f'@prefix ex: <{EX}> .\n# Café\nex:a ex:size 1 ;\n  ex:note """Zoë\nwrote"""@en-GB .\n'
NTRIPLES = (
    f'<{EX}a> <{EX}size> "1"^^<http://www.w3.org/2001/XMLSchema#integer> .\n\n\n'
    f'<{EX}a> <{EX}note> "Zoë\\nwrote"@en-GB .\n'
)
NQUADS = NTRIPLES.replace(" .\n", f" <{EX}g> .\n")
TRIG = f'PREFIX ex: <{EX}>\nGRAPH ex:g {{ ex:a ex:size 1 }}\nex:h {{\n ex:a ex:note "Zoë\\nwrote"@en-GB }}\n'
XML = (
    f'<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE rdf:RDF [ <!ENTITY ex "{EX}"> ]>\n'
    f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:ex="&ex;">\n<rdf:Description rdf:about="&ex;a">\n'
    '<ex:note xml:lang="en-GB">Zoë\nwrote</ex:note></rdf:Description></rdf:RDF>\n'
)
VALUE = {"type": "literal", "value": "Zoë\nwrote", "xml:lang": "en-GB"}

FORMS = {
    "Turtle": ("data.ttl", TURTLE.encode()),
    "N-Triples": ("data.nt", NTRIPLES.encode()),
    "N-Quads": ("data.nq", NQUADS.encode()),
    "TriG": ("data.trig", TRIG.encode()),
    "RDF/XML": ("data.rdf", XML.encode()),
    "no extension": ("data", TURTLE.encode()),
    "N-Quads with no extension": ("data", NQUADS.encode()),
    "an extension in capitals": ("DATA.TTL", TURTLE.encode()),
    "Turtle as rdf": ("data.rdf", TURTLE.encode()),
    "Turtle as owl": ("data.owl", TURTLE.encode()),
    "Turtle as shacl": ("data.shacl", TURTLE.encode()),
    "Turtle as nt": ("data.nt", TURTLE.encode()),
    "TriG as ttl": ("data.ttl", TRIG.encode()),
    "RDF/XML as ttl": ("data.ttl", XML.encode()),
    "a path with spaces and accents": ("my données #1 100%.ttl", TURTLE.encode()),
    "gzip": ("data.ttl.gz", gzip.compress(TURTLE.encode())),
    "gzip under a plain name": ("data.rdf", gzip.compress(XML.encode())),
    "gzip in two members": (
        "data.gz",
        gzip.compress(TURTLE[:50].encode()) + gzip.compress(TURTLE[50:].encode()),
    ),
    "gzip of UTF-16": ("data.gz", gzip.compress(TURTLE.encode("utf-16"))),
    "a byte-order mark": ("data.ttl", TURTLE.encode("utf-8-sig")),
    "RDF/XML with a byte-order mark": ("data.rdf", XML.encode("utf-8-sig")),
    "two marked files joined": (
        "data.nt",
        b"".join(part.encode("utf-8-sig") for part in NTRIPLES.partition("\n\n")),
    ),
    "UTF-16": ("data.ttl", TURTLE.encode("utf-16")),
    "UTF-16BE with a mark": ("data.ttl", ("\ufeff" + TURTLE).encode("utf-16-be")),
    "UTF-16LE without a mark": ("data.nt", NTRIPLES.encode("utf-16-le")),
    "UTF-32": ("data.ttl", TURTLE.encode("utf-32")),
    "RDF/XML in UTF-16 that still says UTF-8": ("data.rdf", XML.encode("utf-16")),
    "RDF/XML that declares Latin-1": ("data.rdf", XML.replace("UTF-8", "ISO-8859-1").encode("latin-1")),
    "CRLF": ("data.ttl", TURTLE.replace("\n", "\r\n").encode()),
    "CR": ("data.ttl", TURTLE.replace("\n", "\r").encode()),
    "N-Triples with CR": ("data.nt", NTRIPLES.replace("\n", "\r").encode()),
    "RDF/XML with CRLF": ("data.rdf", XML.replace("\n", "\r\n").encode()),
    "RDF/XML with CR": ("data.rdf", XML.replace("\n", "\r").encode()),
    "no last line end": ("data.ttl", TURTLE.strip().encode()),
    "a last comment with no line end": ("data.ttl", (TURTLE + "# end").encode()),
}


def in_xml(body, doctype=""):
    return f'{doctype}<rdf:RDF xmlns:rdf="{RDF}" xmlns:ex="{EX}">{body}</rdf:RDF>'.encode()


def flip(content, at):
    return content[:at] + bytes([content[at] ^ 0xFF]) + content[at + 1 :]


GZIP = gzip.compress(TURTLE.encode())
DAMAGED = {
    "Latin-1": (TURTLE.encode("latin-1"), r"data.ttl:2:6: .*not valid UTF-8.*windows-1252.*--encoding"),
    "invalid UTF-8 in a literal": (b'<x:a> <x:p>\n"\xc3(" .', r"data.ttl:2:2: .*not valid UTF-8"),
    "0xFF between statements": (NTRIPLES.encode().replace(b"\n\n", b"\n\xff\n"), r"data.ttl:2:1: .*0xFF"),
    "zeros at the end": (NTRIPLES.encode() + bytes(100), r"data.ttl:5:1: .*damaged"),
    "an escaped surrogate": (b'<x:a> <x:p> "\\uD83D\\uDE00" .', "UTF-16 pair"),
    "a cut statement": (TURTLE.encode()[:-3], r"data.ttl:5:.*truncated"),
    "a cut string": (TURTLE.encode()[:-14], r"data.ttl:4:.*truncated"),
    "a cut character": (TURTLE.encode()[:-19], "truncated"),
    "cut UTF-16": (TURTLE.encode("utf-16")[:-1], "truncated"),
    "cut RDF/XML": (XML.encode()[:-12], "truncated"),
    "cut gzip": (GZIP[:-3], "gzip.*truncated"),
    "damaged gzip": (flip(GZIP, 30), "gzip"),
    "gzip with a wrong checksum": (flip(GZIP, len(GZIP) - 6), "gzip.*damaged"),
    "gzip followed by plain text": (GZIP + NTRIPLES.encode(), "gzip.*damaged"),
    "an HTML page": (b"<!DOCTYPE html>\n<html><body><h1>404</h1></body></html>", "HTML page"),
    "a bare HTML page": (b"<html>\r\n<head><title>502 Bad Gateway</title></head></html>", "HTML page"),
    "an XHTML page": (
        b'<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml"></html>',
        "HTML page",
    ),
    "a server's error": (b"404: Not Found", "web server"),
    "other XML": (b'<?xml version="1.0"?><Error xmlns="x:"><Code>Denied</Code></Error>', "XML but not RDF"),
    "OWL/XML": (b'<?xml version="1.0"?><Ontology xmlns="http://www.w3.org/2002/07/owl#"/>', "OWL/XML"),
    "a Git LFS pointer": (
        b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n",
        "git lfs pull",
    ),
    "a server's JSON": (b'{"message": "Not Found"}', "this is JSON, not RDF"),
    "a zip archive": (b"PK\3\4" + bytes(30), "zip"),
    "a merge conflict": (b"<x:a> <x:p> 1 .\n<<<<<<< HEAD\n", r"data.ttl:2:1: .*merge conflict"),
    "an undeclared prefix": (b"<x:a> <x:p> 1 .\n<x:a> no:p 1 .", r"data.ttl:2:7: .*`no:` is not declared"),
    "a missing comma": (TURTLE.replace(" 1 ", " 1 ex:b ").encode(), r"data.ttl:3:16: expected ','"),
    "curly quotes": ("<x:a> <x:p> “a” .".encode(), r"U\+201C"),
    "a triple term as a subject": (b"<<( <x:a> <x:p> 1 )>> <x:p> 1 .", r"data.ttl:1:1: expected a subject"),
    "text outside any property": (in_xml("<ex:T>lost</ex:T>"), '"lost" is the value of no property'),
    "text beside a resource": (in_xml('<ex:T><ex:p rdf:resource="a">lost</ex:p></ex:T>'), '"lost"'),
    "markup in a literal": (in_xml("<ex:T><ex:p>a <ex:b/></ex:p></ex:T>"), "inside a literal"),
    "aboutEach": (in_xml('<ex:T rdf:aboutEach="a" ex:p="1"/>'), "aboutEach"),
}

# Each would bring in the text of secret.txt or secret.dtd.
EXTERNAL = {
    "general entity": '<!DOCTYPE r [<!ENTITY e SYSTEM "secret.txt">]>',
    "parameter entity": '<!DOCTYPE r [<!ENTITY % d SYSTEM "secret.dtd"> %d;]>',
    "DTD": '<!DOCTYPE r SYSTEM "secret.dtd">',
}


class InputTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("shapes.ttl", SHAPES)

    def save(self, name, content):
        (self.folder / name).write_bytes(content)
        return name

    def assert_sample(self, *arguments, **options):
        (result,) = self.report("-s", "shapes.ttl", *arguments, **options)["results"]
        self.assertEqual((result["value"], result["location"]["line"]), (VALUE, 4))

    def ntriples(self, *files):
        self.write("all.rq", "CONSTRUCT WHERE { ?s ?p ?o }")
        return self.expect(0, "--query", "all.rq", "-f", "ntriples", *files).stdout


class Forms(InputTest):
    def test_standard_input_may_be_gzip(self):
        with (self.folder / self.save("data", GZIP)).open() as file:
            self.assert_sample("-", stdin=file)

    def test_named_pipe_may_deliver_a_byte_at_a_time(self):
        def trickle():
            with (self.folder / "pipe").open("wb", buffering=0) as pipe:
                for byte in TURTLE.encode("utf-16"):
                    pipe.write(bytes([byte]))

        os.mkfifo(self.folder / "pipe")
        threading.Thread(target=trickle, daemon=True).start()
        self.assert_sample("pipe")

    def test_silent_pipe_does_not_outlast_the_time_limit(self):
        reading, writing = os.pipe()
        self.addCleanup(os.close, reading)
        self.addCleanup(os.close, writing)
        self.assertIn(
            "time limit", self.expect(3, "--timeout", "0.1", "-s", "shapes.ttl", "-", stdin=reading).stderr
        )

    def test_named_encoding_is_read(self):
        self.assert_sample("--encoding", "windows-1252", self.save("data.ttl", TURTLE.encode("cp1252")))

    def test_locale_changes_nothing(self):
        for locale in ("C", "C.UTF-8", "tr_TR.ISO-8859-9"):
            self.assert_sample(self.save("é.ttl", TURTLE.encode()), env={**os.environ, "LC_ALL": locale})

    def test_relative_iris_start_from_the_file(self):
        written = self.ntriples(self.save("a b.ttl", b"<> <x:p> <#c> ."))
        self.assertEqual(written, "<{0}> <x:p> <{0}#c> .\n".format((self.folder / "a b.ttl").as_uri()))


class Faithful(InputTest):
    def test_nul_does_not_cut_a_literal(self):
        self.assertIn('"a\\u0000b"', self.ntriples(self.save("data.nt", b'<x:a> <x:p> "a\\u0000b" .')))

    def test_blank_nodes_do_not_collide(self):
        turtle = b"_:genid1 <x:p> 1 . [] <x:p> 1 . _:b1 <x:p> 1 . _:B1 <x:p> 1 ."
        xml = in_xml('<ex:T rdf:nodeID="genid1"/><ex:T/><ex:T rdf:nodeID="b0"/>')
        files = [self.save("a.ttl", turtle), self.save("b.ttl", turtle), self.save("c.rdf", xml)]
        self.assertEqual(len({subject for subject, _, _ in parse_ntriples(self.ntriples(*files))}), 11)

    def test_property_attribute_keeps_its_language_and_its_spaces(self):
        xml = in_xml('<rdf:Description xml:lang="en-US" ex:p=" a  b&#10;\ufdd01"/>')
        self.assertIn('" a  b\\n\ufdd01"@en-US', self.ntriples(self.save("data.rdf", xml)))

    def test_xml_literal_keeps_its_markup(self):
        xml = in_xml(
            '<rdf:Description><ex:p rdf:parseType="Literal">a <b c="d  e">f</b></ex:p></rdf:Description>'
        )
        expected = f'_:a <{EX}p> "a <b c=\\"d  e\\">f</b>"^^<{RDF}XMLLiteral> .'
        read = parse_ntriples(self.ntriples(self.save("data.rdf", xml)))
        self.assertTrue(isomorphic(read, parse_ntriples(expected)), read)

    def test_empty_data_or_shapes_warn(self):
        data = self.save("data.ttl", TURTLE.encode())
        for content in (b"", b"# nothing\n", gzip.compress(b""), in_xml("")):
            empty = self.save("empty.ttl", content)
            self.assertRegex(self.expect(0, "-s", "shapes.ttl", empty).stderr, "empty.ttl.*is empty")
        self.assertRegex(self.expect(0, "-s", empty, data).stderr, "empty.ttl.*is empty")


class Damaged(InputTest):
    def assert_refused(self, name, message, status=2):
        run = self.expect(status, "-s", "shapes.ttl", name)
        self.assertRegex(run.stderr, message)
        self.assertIn(name, run.stderr)
        self.assertEqual(run.stdout, "")
        return run

    def test_directory_is_named_as_such(self):
        (self.folder / "data.ttl").mkdir()
        self.assert_refused("data.ttl", "directory")

    def test_missing_file_is_named(self):
        self.assert_refused("data.ttl", "No such file")

    def test_entities_that_multiply_are_a_limit(self):
        entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
        xml = in_xml(
            "<ex:T><ex:p>&e9;</ex:p></ex:T>", f'<!DOCTYPE r [<!ENTITY e0 "{"a" * 1000}">{entities}]>'
        )
        self.assert_refused(self.save("data.rdf", xml), "entities expand", 3)

    def test_control_characters_of_a_bad_file_are_escaped(self):
        run = self.assert_refused(self.save("data.ttl", b"<x:a> \x1b[2J"), r"\\u001B")
        self.assertNotIn("\x1b", run.stderr)

    def test_named_format_is_enforced(self):
        run = self.expect(2, "-s", "shapes.ttl", "-df", "nt", self.save("data", TURTLE.encode()))
        self.assertIn("N-Triples", run.stderr)


def check_form(test, name, content):
    test.assert_sample(test.save(name, content))


def check_damaged(test, content, message):
    test.assert_refused(test.save("data.ttl", content), message)


def check_external(test, doctype):
    test.save("secret.txt", b"SECRET")
    test.save("secret.dtd", b'<!ENTITY e "SECRET">')
    xml = in_xml("<ex:T><ex:note>&e;</ex:note></ex:T>", doctype)
    test.assertNotIn("SECRET", test.assert_refused(test.save("data.rdf", xml), "never read").stderr)


for title, form in FORMS.items():
    add_test(Forms, f"{title} gives the same result and line", check_form, *form)
for title, damage in DAMAGED.items():
    add_test(Damaged, f"{title} is refused with its cause", check_damaged, *damage)
for title, doctype in EXTERNAL.items():
    add_test(Damaged, f"external {title} is never read", check_external, doctype)
