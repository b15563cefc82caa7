"""RDF/XML: what RDF 1.2 adds, forms that go to Raptor among those that do not, and sizes and limits."""

import unittest

from support import CommandTest, add_test, isomorphic, parse_ntriples
from support.convert import BAD_RDF, LIMIT, UNSUPPORTED, Document, convert, rewrite
from support.rdf import RDF

NAMESPACES = f"xmlns:rdf='{RDF}' xmlns:e='e:' xmlns:its='http://www.w3.org/2005/11/its' xml:base='e:/'"


def xml(body, root="rdf:version='1.2'", doctype=""):
    return f"{doctype}<rdf:RDF {NAMESPACES} {root}>{body}</rdf:RDF>"


def about(properties, spelling="rdf:about"):
    return f"<rdf:Description {spelling}='e:s'>{properties}</rdf:Description>"


def read(text):
    return convert([Document(text.encode())])[0]


def quoting(node):
    return f"<e:p rdf:parseType='Triple'>{node}</e:p>"


def annotated(predicate, value):
    return f"<e:s> {predicate} {value} .\n<e:t> <{RDF}reifies> <<( <e:s> {predicate} {value} )>> ."


# Properties of <e:s>, and their triples.
MEANINGS = {
    "an annotated literal": ("<e:p rdf:annotation='e:t'>v</e:p>", annotated("<e:p>", '"v"')),
    "an annotated member": (
        "<rdf:li resource='e:o'/><rdf:li rdf:annotation='e:t' rdf:resource='e:o'/>",
        f"<e:s> <{RDF}_1> <e:o> .\n" + annotated(f"<{RDF}_2>", "<e:o>"),
    ),
    "an annotated XML literal": (
        "<e:p rdf:annotation='e:t' rdf:parseType='Literal'><b/></e:p>",
        annotated("<e:p>", f'"<b></b>"^^<{RDF}XMLLiteral>'),
    ),
    "an annotated property with an attribute of its own name": (
        "<e:p rdf:annotation='e:t' resource='e:o' e:p='v'/>",
        annotated("<e:p>", "<e:o>") + '\n<e:o> <e:p> "v" .',
    ),
    "an annotated empty collection": (
        "<e:p rdf:annotation='e:t' rdf:parseType='Collection'/>",
        annotated("<e:p>", f"<{RDF}nil>"),
    ),
    "a labelled reifier": (
        "<e:p rdf:annotationNodeID='n' rdf:nodeID='n'/>",
        f"<e:s> <e:p> _:n .\n_:n <{RDF}reifies> <<( <e:s> <e:p> _:n )>> .",
    ),
    "a triple term in a triple term": (
        quoting(about(quoting("<e:C/>"), "about")),
        f"<e:s> <e:p> <<( <e:s> <e:p> <<( _:a <{RDF}type> <e:C> )>> )>> .",
    ),
    "a triple term that says its triple twice": (
        quoting("<e:C rdf:about='e:o' rdf:type='e:C'/>"),
        f"<e:s> <e:p> <<( <e:o> <{RDF}type> <e:C> )>> .",
    ),
    "a direction that is inherited, replaced and ended": (
        (
            "<e:p its:dir='rtl' rdf:parseType='Resource'><e:a>none</e:a><e:b xml:lang='ar' e:c='x'/>"
            "<e:d xml:lang='en' its:dir='ltr'>y</e:d><e:e xml:lang='en' its:dir=''>z</e:e></e:p>"
        ),
        (
            '<e:s> <e:p> _:a .\n_:a <e:a> "none" .\n_:a <e:b> _:b .\n_:b <e:c> "x"@ar--rtl .\n'
            '_:a <e:d> "y"@en--ltr .\n_:a <e:e> "z"@en .'
        ),
    ),
    "an XML literal with a comment, an instruction and white space": (
        "<e:p rdf:parseType='Literal'><!--a--><?b c?><e:d f='&#9;  \"' its:dir='x'>&#xFDD0;0&lt;</e:d></e:p>",
        (
            '<e:s> <e:p> "<!--a--><?b c?><e:d xmlns:e=\\"e:\\" xmlns:its=\\"http://www.w3.org/2005/11/its\\" '
            f'f=\\"&#x9;  &quot;\\" its:dir=\\"x\\">\ufdd00&lt;</e:d>"^^<{RDF}XMLLiteral> .'
        ),
    ),
    "a prefix that changes its meaning and gets it back": (
        "<e:p>1</e:p><e:p xmlns:e='f:'>2</e:p><e:p>3</e:p>",
        '<e:s> <e:p> "1" .\n<e:s> <f:p> "2" .\n<e:s> <e:p> "3" .',
    ),
}

# Each stands on the second line.
REFUSALS = {
    "a triple term without a triple": (quoting("<rdf:Description/>"), "exactly one triple.*none"),
    "a triple term without a node": (quoting(""), "exactly one triple.*none"),
    "a triple term with two triples": (quoting("<e:C e:a='v'/>"), "exactly one triple.*more"),
    "a triple term with two nodes": (quoting("<e:C/><rdf:Description/>"), "has its value already"),
    "a triple term with text": (quoting("lost"), '"lost" is the value of no property'),
    "a triple term with a reference": ("<e:p rdf:parseType='Triple' rdf:resource='o'/>", "allows no"),
    "an annotated node": ("<e:p><e:C rdf:annotation='t'/></e:p>", "only a property"),
    "two annotations": ("<e:p rdf:annotation='t' rdf:annotationNodeID='t'/>", "not both"),
    "a bad label of a reifier": ("<e:p rdf:annotationNodeID='a b'/>", '"a b" is not an XML name'),
    "a bad direction": ("<e:p its:dir='up'/>", 'its:dir is "up"'),
    "attributes beside a node": ("<e:p e:lost='v'><e:C/></e:p>", "has its value already"),
    "an ID that both paths see": ("<e:p rdf:ID='i'/><e:p><e:C rdf:ID='i'/></e:p>", '"i" is used twice'),
    "two references": ("<e:p rdf:resource='a' resource='b'/>", "given twice"),
    "two types in attributes": ("<e:p rdf:type='a' type='b'/>", "given twice"),
    "an undeclared prefix": ("<e:p u:a='v'/>", "u:a has no declared namespace"),
    "a namespace inside RDF's": (f"<e:p xmlns:r='{RDF}ty'/>", "extends RDF's"),
}


def on_both_paths(properties):
    """Two documents. In the second, a reified property takes all that it holds to Raptor."""
    reified = f"<e:C rdf:about='e:/#w'><e:w rdf:ID='w'>{about(properties)}</e:w></e:C>"
    return [Document(xml(body).encode()) for body in (about(properties), reified)]


class Forms(unittest.TestCase):
    def test_writer_refuses_what_would_be_read_as_something_else(self):
        triples = [
            f"<e:s> <{RDF}annotation> 1 .",
            f"<e:s> <{RDF}1a> 1 .",
            "<e:s> <e:p> <<( <e:s> <e:1> 1 )>> .",
        ]
        written = convert([Document(each.encode()) for each in triples], "rdfxml")
        self.assertEqual([each.status for each in written], [UNSUPPORTED] * len(triples))

    def test_writer_keeps_its_own_prefixes_apart_from_those_of_the_data(self):
        declared = "".join(f"@prefix {name}: <{name}:> . " for name in ("rdf", "its", "ns0", "xmlns"))
        turtle = declared + "[] rdf:a 'x'@ar--rtl ; its:dir 'y' ; ns0:é <e:a&b> ; xmlns:a '\\r\\n\\t<\"]]>' ."
        document = Document(turtle.encode())
        self.assertTrue(isomorphic(rewrite([document], "rdfxml")[0].triples, convert([document])[0].triples))


def check_meaning(test, properties, expected):
    documents = on_both_paths(properties)
    for each in convert(documents) + rewrite(documents, "rdfxml"):
        triples = [triple for triple in each.triples if triple[0] != "<e:/#w>"]
        test.assertTrue(isomorphic(triples, parse_ntriples(expected)), each.content)


def check_refusal(test, properties, message):
    for refused in convert(on_both_paths(f"\n{properties}")):
        test.assertEqual(refused.status, BAD_RDF)
        test.assertRegex(refused.message, rf"\.in:2:.*{message}")


class Sizes(unittest.TestCase):
    def test_attributes_of_five_megabytes_load_on_both_paths(self):
        long = "a b " * 1_250_000
        nodes = [
            f"<e:C e:a='{long}'/>",
            f"<e:C about='e:s' e:a='{long}'/>",
            f"<e:C about='e:{long}x'/>",
            about(f"<e:p rdf:parseType='Literal'><b c='{long}'/></e:p>"),
        ]
        for each in convert([Document(xml(node).encode()) for node in nodes]):
            self.assertEqual(each.status, 0, each.message)
            self.assertEqual(each.content.replace(b"\\u0020", b" ").count(b"a b "), 1_250_000)

    def test_deep_elements_load_up_to_the_limit(self):
        def chains(depth):
            return convert(on_both_paths("<e:p rdf:parseType='Resource'>" * depth + "</e:p>" * depth))

        self.assertEqual([each.content.count(b"<e:p>") for each in chains(8000)], [8000, 8000])
        self.assertEqual([each.status for each in chains(8200)], [LIMIT, LIMIT])

    def test_deep_triple_terms_are_a_limit(self):
        node = "<e:C/>"
        for _ in range(200):
            node = about(quoting(node))
        refused = read(xml(node))
        self.assertEqual(refused.status, LIMIT)
        self.assertRegex(refused.message, ":1: triple terms are nested")

    def test_long_chain_of_entities_is_a_limit(self):
        def chain(length):
            entities = "".join(f"<!ENTITY e{n + 1} '&e{n};'>" for n in range(length))
            return read(
                xml(f"<e:C e:a='&e{length};'/>", doctype=f"<!DOCTYPE r [<!ENTITY e0 'v'>{entities}]>")
            )

        self.assertIn(b'"v"', chain(500).content)
        refused = chain(100_000)
        self.assertEqual(refused.status, LIMIT)
        self.assertIn("entities refer to others", refused.message)

    def test_default_attributes_that_multiply_are_a_limit(self):
        doctype = f"<!DOCTYPE r [<!ATTLIST e:C e:a CDATA '{'v' * 50_000}'>]>"
        self.assertEqual(read(xml("<e:C/>" * 5000, doctype=doctype)).status, LIMIT)


class Warnings(CommandTest):
    def validate(self, status, content, *options):
        (self.folder / "data.rdf").write_bytes(content)
        self.write("shapes.ttl", "[] sh:targetSubjectsOf <e:bad> ; sh:path <e:bad> ; sh:maxCount 0 .")
        return self.expect(status, *options, "-s", "shapes.ttl", "data.rdf")

    def test_forms_that_need_a_version_are_unchecked_without_one(self):
        body = about("\n<e:bad rdf:parseType='Triple'><e:C/></e:bad>\n<e:p its:dir='rtl' xml:lang='ar'/>")
        for root in ("", "rdf:version='1.1'"):
            run = self.validate(0, xml(body, root).encode())
            self.assertRegex(run.stderr, r'data.rdf:2:1: .*"Triple" is ignored.*rdf:version="1.2"')
            self.assertRegex(run.stderr, "data.rdf:3:1: its:dir is ignored")
            self.assertIn('"dropped"', self.validate(0, xml(body, root).encode(), "-f", "json").stdout)
        self.assertEqual(self.validate(1, xml(body).encode()).stderr, "")

    def test_unknown_version_and_near_miss_of_the_namespace_warn(self):
        root = f"rdf:version='2' xmlns:r='{RDF[:-1]}'"
        warnings = self.validate(1, xml(about("<e:bad/>"), root).encode()).stderr
        self.assertIn('"2" is not known', warnings)
        self.assertIn("without its `#`", warnings)

    def test_attributes_that_make_no_triple_warn(self):
        body = about("<e:bad rdf:resource='o' rdf:datatype='d'/>")
        warnings = self.validate(1, xml(body, "e:title='v' e:schemaLocation='v'").encode()).stderr
        self.assertIn("rdf:datatype of <e:bad> is ignored", warnings)
        self.assertIn("e:title is ignored", warnings)
        self.assertNotIn("schemaLocation", warnings)

    def test_attribute_whose_value_is_dropped_is_unchecked(self):
        for content in (xml("<e:C/>", "e:title='v'"), xml("<e:C xmlns:xmle='e:' xmle:bad='v'/>")):
            run = self.validate(0, content.encode(), "-f", "json")
            self.assertRegex(run.stderr, r"data.rdf:1:\d+: the attribute \w+:\w+ is ignored")
            self.assertIn('"dropped"', run.stdout)
        self.assertEqual(self.validate(1, xml(about("<e:bad xml:space='preserve'/>")).encode()).stderr, "")


for title, case in MEANINGS.items():
    add_test(Forms, f"{title} is read on both paths and written back", check_meaning, *case)
for title, case in REFUSALS.items():
    add_test(Forms, f"{title} is refused on both paths", check_refusal, *case)
