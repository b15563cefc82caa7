"""JSON-LD as data and as shapes: its triples, their lines, what it drops, and damaged files."""

import codecs
import gzip
import json

from support import SHARED, add_test, needs_shared
from support.convert import BAD_RDF, Document, convert
from support.jsonld import BOAT, EX, VOCABULARY, JsonLdTest

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
XSD = "http://www.w3.org/2001/XMLSchema#"
LIST_OF_1_2 = """<ex:a> <ex:p> _:x | _:x <rdf:first> "1" | _:x <rdf:rest> _:y |
    _:y <rdf:first> "2" | _:y <rdf:rest> <rdf:nil>"""

# The definition of the term p, its value in the node ex:a, and the triples.
VALUES = {
    "a string": ({}, "x", '<ex:a> <ex:p> "x"'),
    "null and an empty array": (
        {},
        [None, [], {"@value": None}, True],
        '<ex:a> <ex:p> "true"^^<xsd:boolean>',
    ),
    "a coerced IRI": ({"@type": "@id"}, ["ex:b", "_:c"], "<ex:a> <ex:p> <ex:b> | <ex:a> <ex:p> _:c"),
    "a coerced term": ({"@type": "@vocab"}, "b", "<ex:a> <ex:p> <ex:b>"),
    "a coerced datatype": ({"@type": "T"}, ["x", 1], '<ex:a> <ex:p> "x"^^<ex:T> | <ex:a> <ex:p> "1"^^<ex:T>'),
    "a language": ({"@language": "en"}, ["x", {"@value": "y"}], '<ex:a> <ex:p> "x"@en | <ex:a> <ex:p> "y"'),
    "an empty or null language": (
        {"@language": ""},
        ["x", {"@value": "y", "@language": ""}, {"@value": "z", "@language": None}],
        '<ex:a> <ex:p> "x" | <ex:a> <ex:p> "y" | <ex:a> <ex:p> "z"',
    ),
    "a null id or type": (
        {},
        [{"@id": None}, {"@value": "y", "@type": None}],
        '<ex:a> <ex:p> _:x | <ex:a> <ex:p> "y"',
    ),
    "a list": ({"@container": "@list"}, ["1", "2"], LIST_OF_1_2),
    "a list object": ({"@container": "@list"}, {"@list": ["1", {"@value": "2"}]}, LIST_OF_1_2),
    "a list in a list": (
        {"@container": "@list"},
        [[]],
        "<ex:a> <ex:p> _:x | _:x <rdf:first> <rdf:nil> | _:x <rdf:rest> <rdf:nil>",
    ),
    "an array in a list object": (
        {},
        {"@list": [[]]},
        "<ex:a> <ex:p> _:x | _:x <rdf:first> <rdf:nil> | _:x <rdf:rest> <rdf:nil>",
    ),
    "a reverse property": ({"@reverse": "q"}, {"@id": "ex:b"}, "<ex:b> <ex:q> <ex:a>"),
    "a language map": (
        {"@container": "@language"},
        {"de": "x", "@none": ["y"]},
        '<ex:a> <ex:p> "x"@de | <ex:a> <ex:p> "y"',
    ),
    "an index map": ({"@container": "@index"}, {"k": "x"}, '<ex:a> <ex:p> "x"'),
    "an index property": (
        {"@container": "@index", "@index": "q"},
        {"k": {"@id": "ex:b"}},
        '<ex:a> <ex:p> <ex:b> | <ex:b> <ex:q> "k"',
    ),
    "an id map": ({"@container": "@id"}, {"ex:b": {"q": "x"}}, '<ex:a> <ex:p> <ex:b> | <ex:b> <ex:q> "x"'),
    "a type map": ({"@container": "@type"}, {"T": "ex:b"}, "<ex:a> <ex:p> <ex:b> | <ex:b> <rdf:type> <ex:T>"),
    "nested properties": ("@nest", [{"q": "x"}, {"p": {"r": "y"}}], '<ex:a> <ex:q> "x" | <ex:a> <ex:r> "y"'),
    "included nodes": ("@included", {"@id": "ex:b", "q": "x"}, '<ex:b> <ex:q> "x"'),
    "JSON": ({"@type": "@json"}, [1.0, None], '<ex:a> <ex:p> "[1,null]"^^<rdf:JSON>'),
    "a scoped context": (
        {"@context": {"q": "ex:r"}},
        {"s": {"q": "x"}},
        '<ex:a> <ex:p> _:x | _:x <ex:s> _:y | _:y <ex:r> "x"',
    ),
    "a triple term": ({}, {"@id": {"@id": "ex:b", "q": "x"}}, '<ex:a> <ex:p> <<( <ex:b> <ex:q> "x" )>>'),
}

NUMBERS = {
    "0": "0",
    "-0": "0",
    "-0.0": "0",
    "2.0": "2",
    "1e3": "1000",
    "9007199254740993": "9007199254740993",
    "-999999999999999999999": "-999999999999999999999",
    "1000000000000000000000": "1.0E21",
    "9.95": "9.95E0",
    "-120.50": "-1.205E2",
    "0.005": "5.0E-3",
    "0.30000000000000004": "3.0000000000000004E-1",
    "15e-1": "1.5E0",
    "1e999": "INF",
}

# A member of the node ex:a, on line 3, and what the warning says.
DROPS = {
    "an unknown key": ('"nmae": "x"', 'key "nmae" is not in the context'),
    "a false keyword": ('"@Type": "x:T"', '"@Type" looks like a keyword'),
    "an id like a keyword": ('"x:p": {"@id": "@me"}', '"@me" looks like a keyword'),
    "a keyword of contexts": ('"@vocab": "x:"', '"@vocab" means nothing here'),
    "the language of a node": ('"@language": "en"', '"@language" means nothing here'),
    "a language without a value": ('"x:p": {"@language": "en"}', '"@language" means nothing here'),
    "a repeated key": ('"x:p": 1,\n"x:p": 2', '"x:p" comes again'),
    "a blank property": ('"_:p": 1', '"_:p" stands for a blank node'),
    "a property with a space": ('"x:p q": 1', '"x:p q" stands for no well-formed IRI'),
    "an id with a space": ('"x:p": {"@id": "x:a b"}', '"x:a b" is no well-formed IRI'),
    "a type with a space": ('"@type": "x:a b"', '"x:a b" is no well-formed IRI'),
    "a graph with a bad name": ('"x:p": {"@id": "x:{g}", "@graph": {"x:p": 1}}', '"x:{g}" is no well-formed'),
    "a relative id": ('"x:p": {"@context": {"@base": null}, "@id": "b"}', '"b" is a relative IRI'),
    "an unknown type": ('"@type": "Baot"', '"Baot" is not in the context'),
    "a key's unknown prefix": ('"urn:p": {"@context": {}, "gx:name": 1}', '"gx" is no prefix'),
    "a type's unknown prefix": ('"urn:p": {"@context": {}, "@type": "g_x:T"}', '"g_x" is no prefix'),
    "a term's unknown prefix": ('"urn:p": {"@context": {"p": "gx:p"}, "p": 1}', '"gx" is no prefix'),
    "a term used as a prefix": ('"urn:p": {"@context": {"gx": "urn:gx"}, "gx:p": 1}', '"gx" is no prefix'),
    "a bad language tag": ('"x:p": {"@value": "x", "@language": "en_GB"}', '"en_GB" is ill-formed'),
    "a direction in a tag": ('"x:p": {"@value": "x", "@language": "en--ltr"}', '"en--ltr" is ill-formed'),
    "a direction": ('"x:p": {"@value": "x", "@language": "ar", "@direction": "rtl"}', 'direction "rtl"'),
    "a lone direction": ('"x:p": {"@value": "x", "@direction": "rtl"}', "only a string with a language"),
    "a free-floating string": ('"@graph": ["lost"]', '"lost" belongs to no property'),
    "a free-floating value": ('"@graph": {"@value": 7}', '"7" belongs to no property'),
    "a free-floating list": ('"@graph": {"@list": [{"x:p": 1}]}', '"@list" belongs to no property'),
    "a free-floating id": ('"@graph": {"@id": "x:b"}', '"x:b" belongs to no property'),
}

# A document, and its error with the line and the column.
REFUSED = {
    "plain JSON": ('{"name": "x"}', "d.jsonld: this is JSON, not RDF"),
    "a last comma": ('{"@id": "x:a",\n}', "1:14: not JSON: no comma may come before `}`"),
    "a missing comma": ('{"x:\xe9": 1 "x:q": 2}', "1:11: not JSON: expected a comma"),
    "a comment": ('// boats\n{"@id": "x:a"}', "1:1: .*JSON has no comments"),
    "single quotes": ("{'@id': 'x:a'}", "1:2: .*straight double quotes"),
    "a bare word": ('{"x:p":\r\n NaN}', "2:2: not JSON: expected a value, but found `NaN`"),
    "a leading zero": ('{"x:p": 01}', "1:9: .*`01`"),
    "a line break in a string": ('{"x:p": "a\nb"}', "1:11: .*not closed on its line"),
    "half of a pair": ('{"x:p": "a\\ud83d"}', "1:11: .*half of a UTF-16 pair"),
    "two documents": ('{"x:p": 1}\n{"x:p": 2}', "2:1: .*expected the end of the text"),
    "an error page": ("<!DOCTYPE html><html></html>", "HTML page"),
    "a number for an id": ('{\n"@id": 1}', r"2:8: .*\(JSON-LD error: invalid @id value\)"),
    "a term without an IRI": ('{"@context": {\n"p": {}}}', '2:6: "p" has no @id.*invalid IRI mapping'),
    "a triple term as a subject": ('{"@id": {"x:p": 1}, "x:q": 2}', "1:9: a triple term cannot be a subject"),
    "two triples in a triple term": (
        '{"x:q": {"@id": {"x:p": [1, 2]}}}',
        "1:17: .*one property and one value",
    ),
    "a second context after the graph": (
        '{"@context": {}, "@graph": [], "@context": {}}',
        "1:2: .*comes twice",
    ),
}


class Triples(JsonLdTest):
    def check_value(self, definition, value, expected):
        self.save("d.jsonld", {"@context": {**VOCABULARY, "p": definition}, "@id": "ex:a", "p": value})
        self.assert_same(self.triples("d.jsonld"), expected)
        self.assertEqual(self.expect(0, "--query", "all.rq", "d.jsonld").stderr, "")

    def test_numbers_keep_their_value(self):
        members = ", ".join(f'"x:p{n}": {written}' for n, written in enumerate(NUMBERS))
        found = {predicate: value for _, predicate, value in self.triples(self.save("d", f"{{{members}}}"))}
        for n, lexical in enumerate(NUMBERS.values()):
            datatype = "integer" if lexical.lstrip("-").isdigit() else "double"
            self.assertEqual(found[f"<x:p{n}>"], f'"{lexical}"^^<{XSD}{datatype}>')

    def test_context_of_a_type_does_not_reach_nested_nodes(self):
        context = {**VOCABULARY, "T": {"@context": {"p": "ex:q"}}}
        self.save("d", {"@context": context, "@id": "ex:a", "p": {"@id": "ex:b", "p": "x"}, "@type": "T"})
        self.assert_same(
            self.triples("d"), '<ex:a> <rdf:type> <ex:T> | <ex:a> <ex:q> <ex:b> | <ex:b> <ex:p> "x"'
        )

    def test_protected_term_cannot_be_redefined(self):
        context = [{"@protected": True, "p": "x:p"}, {"p": "x:p"}]
        self.assertEqual(len(self.triples(self.save("d", {"@context": context, "p": 1}))), 1)
        for later in ({"p": "x:q"}, {"p": "@ignored"}, None):
            self.assertIn("protected", self.refusal(self.save("d", {"@context": [*context, later], "p": 1})))

    def test_protected_term_may_be_repeated_with_its_large_context_in_another_order(self):
        terms = [(f"k{n}", f"urn:{n}") for n in range(60000)]

        def document(again):
            first, later = ({"T": {"@id": "urn:T", "@context": dict(each)}} for each in (terms, again))
            return self.save("d", {"@context": [{"@protected": True, **first}, later], "urn:p": 1})

        self.assertEqual(len(self.triples(document(reversed(terms)))), 1)
        self.assertIn("protected", self.refusal(document([*terms, ("k0", "urn:1"), ("k1", "urn:0")])))

    def test_documents_keep_their_blank_nodes_apart(self):
        for name in "ab":
            self.save(name, [{"@id": "_:n1", "x:p": {"x:q": 1}}, {"@id": "_:n2", "x:p": {"@id": "_:n1"}}])
        self.assertEqual(len({subject for subject, _, _ in self.triples("a", "b")}), 6)

    def test_direction_is_kept_where_the_context_asks(self):
        context = {"@language": "ar", "@direction": "rtl", "dirLangString": RDF + "dirLangString"}
        self.assert_same(
            self.triples(self.save("d", {"@context": context, "x:p": "x"})), '_:a <x:p> "x"@ar--rtl'
        )

    def test_shapes_can_be_json_ld(self):
        context = {"@vocab": "http://www.w3.org/ns/shacl#", "e": EX}
        shape = {"targetClass": {"@id": "e:Boat"}, "property": {"path": {"@id": "e:name"}, "minCount": 1}}
        self.save("s.json", {"@context": context, "@id": "e:S", **shape})
        run = self.expect(1, "-s", "s.json", self.save("d.nt", f"<{EX}a> <{RDF}type> <{EX}Boat> ."))
        self.assertRegex(run.stdout, r"focus +e:a\n")
        self.assertIn("s.json:11", run.stdout)


for name, case in VALUES.items():
    add_test(Triples, f"{name} gives its triples and no warning", Triples.check_value, *case)


class Graphs(JsonLdTest):
    ITEMS = ({"@id": "ex:a", "p": "x"}, {"@id": "ex:h", "@graph": {"@id": "ex:b", "p": "y"}})
    INNER = '<ex:b> <ex:p> "y" <ex:h>'

    def each_order(self, **members):
        members = {"@context": VOCABULARY, **{f"@{key}": value for key, value in members.items()}}
        pairs = list(members.items())
        for at in range(len(pairs) + 1):
            yield self.save("d", dict([*pairs[:at], ("@graph", self.ITEMS), *pairs[at:]]))

    def test_top_graph_alone_is_the_default_graph(self):
        for name in self.each_order():
            self.assert_same(self.named_quads(name), self.INNER)
            self.assertEqual(len(self.triples(name)), 2)

    def test_id_names_the_top_graph_wherever_it_stands(self):
        self.write("earlier.trig", "<x:s> <x:p> <x:o> . <x:g> { <x:s> <x:p> <x:o> }")
        self.write("earlier.nt", "<x:s> <x:p> <x:o> .")
        expected = f'<ex:a> <ex:p> "x" <ex:g> | {self.INNER}'
        for name in self.each_order(id="ex:g", type="T"):
            self.assert_same(self.named_quads("earlier.nt", name), expected)
            self.assert_same(self.named_quads("earlier.trig", name), expected + " | <x:s> <x:p> <x:o> <x:g>")

    def test_other_key_makes_the_top_graph_a_blank_one(self):
        for name in self.each_order(type="T"):
            self.assert_same(self.named_quads(name), f'<ex:a> <ex:p> "x" _:g | {self.INNER}')

    def test_top_graph_with_a_bad_name_is_dropped_with_a_warning(self):
        for name in self.each_order(id="x:a b"):
            self.assertNotIn(f"<{EX}a>", [subject for subject, _, _ in self.triples(name)])
            self.assertIn('"x:a b"', self.refusal(name, "--require-complete"))

    def test_later_type_whose_context_propagates_reaches_the_top_graph(self):
        context = {**VOCABULARY, "all": "@graph", "T": {"@context": {"@propagate": True, "p": "ex:q"}}}
        self.save("d", {"@context": context, "all": self.ITEMS[:1], "@type": "T"})
        self.assert_same(self.named_quads("d"), '<ex:a> <ex:q> "x" _:g')

    def test_each_graph_can_be_validated_on_its_own(self):
        graphs = [{"@id": "ex:g", "@graph": BOAT}, {"@id": "ex:h", "@graph": {**BOAT, "name": "x"}}]
        self.save("d", {"@context": VOCABULARY, "@graph": graphs})
        self.assertEqual(self.places("d"), [])
        self.assertEqual(self.places("d", "--graph", "ex:g"), ["d:11"])


class Large(JsonLdTest):
    """Files of 6 MB that say the same few things again and again, under a limit of 3 MB."""

    COUNT = 6000

    def items(self):
        padded = json.dumps({"@id": "x:a", "urn:p": "x" * 1000})
        return "[" + f"{padded},\n" * self.COUNT + json.dumps({"@id": "x:b", "@type": EX + "Boat"}) + "]"

    def test_memory_does_not_grow_with_a_top_array_or_graph(self):
        for start, end in (("", ""), ('{"@context": {"all": "@graph"}, "all": ', ', "@id": "x:g"}')):
            self.save("d", start + self.items() + end)
            self.assertEqual(self.places("d", "--max-memory", "3"), [f"d:{self.COUNT + 1}"])

    def test_context_may_come_last_even_in_a_pipe(self):
        text = '{"@graph": ' + self.items().replace(EX, "") + f', "@context": {json.dumps(VOCABULARY)}}}'
        self.assertEqual(self.places("-", input=text), [f"<stdin>:{self.COUNT + 1}"])
        self.assertIn("memory limit", self.refusal("-", "--max-memory", "3", input=text, status=3))

    def test_nodes_may_each_have_a_context_of_their_own(self):
        terms = dict.fromkeys(map("t{}".format, range(3000)), "x:t")
        items = [{"@context": [{"p": f"x:p{n}"}, "terms.json"], **BOAT, "p": 1} for n in range(200)]
        self.save("terms.json", {"@context": terms})
        self.save("d", {"@context": VOCABULARY, "@graph": items})
        self.assertEqual(len(self.triples("d", "--max-memory", "60")), 201)

    def test_deep_nesting_reaches_a_limit_whatever_that_is(self):
        for opening in ('{"x:p": ', "[", '{"@context": {"x:p": '):
            self.save("d.json", opening * 100000)
            self.assertRegex(self.refusal("d.json", status=3), r"d.json:1:\d+: the nesting limit")
            self.assertIn("nested", self.refusal("d.json", "--max-nesting", "none", status=3))
        self.save("d", '{"x:p": ' * 1000 + "1" + "}" * 1000)
        self.assertEqual(len(self.triples("d", "--max-nesting", "1000")), 1000)


class Dropped(JsonLdTest):
    def dropped(self, *arguments):
        unchecked = self.report("-s", "shapes.ttl", *arguments)["unchecked"]
        return [each for each in unchecked if each["kind"] == "dropped"]

    def check_warns(self, member, words):
        (warning,) = self.dropped(self.save("d", f'{{"@id": "x:a",\n"x:kept": 1,\n{member}}}'))
        self.assertIn(words, warning["message"])
        self.assertEqual(warning["location"], {"file": "d", "line": 3})

    def test_what_is_meant_to_give_nothing_gives_no_warning(self):
        context = {**VOCABULARY, "note": None, "Draft": None}
        self.save(
            "d", {"@context": context, **BOAT, "@type": ["Boat", "Draft"], "note": {"a b": 1}, "@x": None}
        )
        self.assertEqual(self.places("d"), ["d:10"])

    def test_iris_of_other_schemes_are_not_taken_for_unknown_prefixes(self):
        context = {**VOCABULARY, "own": None, "uses": {"@type": "@vocab"}}
        names = {"urn:a:b": 1, "tag:a,2020:b": 1, "own:p": 1, "ex:p": 1, "uses": "pkg:deb/zlib"}
        self.assertEqual(self.dropped(self.save("d", {"@context": context, "@id": "kb:a", **names})), [])

    def test_nodes_under_a_dropped_node_are_still_validated(self):
        self.save("d", {"@context": VOCABULARY, "@id": "x:a b", "p": BOAT})
        self.assertEqual(len(self.report("-s", "shapes.ttl", "d")["results"]), 1)

    def test_key_that_recurs_has_one_warning_with_its_count_and_first_lines(self):
        (warning,) = self.dropped(self.save("d", "[" + '{"x:p": 1, "nmae": 1},\n' * 2000 + "{}]"))
        self.assertIn("(2,000 times, on lines 1, 2, 3, 4, 5, 6, ...)", warning["message"])

    def test_many_different_drops_are_counted_and_hide_no_other_kind(self):
        self.save("d", [*({"x:p": 1, f"k{n}": 1} for n in range(2000)), {"@id": "x:a b", "x:p": 1}])
        messages = [each["message"] for each in self.dropped("d")]
        self.assertEqual(len(messages), 27)
        self.assertRegex(messages[-2], r"further keys .*\(1,975 times")
        self.assertIn('"x:a b"', messages[-1])

    def test_each_file_of_a_folder_has_its_own_warning(self):
        for name in "abc":
            self.save(f"data/{name}.jsonld", {"x:p": 1, "nmae": 1})
        self.assertEqual(len(self.dropped("data")), 3)
        self.assertIn('"nmae" at data/c.jsonld:3', self.refusal("data", status=0))

    def test_key_cannot_forge_a_line_of_the_output(self):
        said = self.refusal(self.save("d", {"x:p": 1, "a\nConforms\x1b[2J": 1}), status=0)
        self.assertIn(r'"a\nConforms\u001b[2J"', said)


for name, case in DROPS.items():
    add_test(Dropped, f"{name} is unchecked with its line", Dropped.check_warns, *case)


class Files(JsonLdTest):
    TEXT = json.dumps(
        {"@context": VOCABULARY, "note": "\xe9", "@graph": [BOAT]}, indent=1, ensure_ascii=False
    )

    def test_any_encoding_line_end_and_name_gives_the_same_line(self):
        contents = [
            codecs.BOM_UTF8 + self.TEXT.encode(),
            gzip.compress(self.TEXT.encode()),
            *(self.TEXT.encode(name) for name in ("utf-16", "utf-16-be", "utf-32")),
            *(self.TEXT.replace("\n", end).encode() for end in ("\r\n", "\r")),
        ]
        for content in contents:
            self.assertEqual(self.places(self.save("d.owl", content)), ["d.owl:10"])

    def test_other_encoding_must_be_named(self):
        self.save("d", self.TEXT.encode("latin-1"))
        self.assertIn("d:6:11: the byte 0xE9 is not valid UTF-8", self.refusal("d"))
        self.assertEqual(self.places("d", "--encoding", "latin1"), ["d:10"])

    def test_file_that_is_cut_anywhere_is_refused(self):
        whole = json.dumps(
            json.loads(self.TEXT) | {"n": [-1.5e-9, True, "\n\u20ac"]}, ensure_ascii=False
        ).encode()
        for read in convert([Document(whole[:length], "json-ld") for length in range(1, len(whole))]):
            self.assertEqual(read.status, BAD_RDF)
            self.assertIn("truncated", read.message)

    def test_turtle_and_trig_that_start_with_brackets_are_not_taken_for_json(self):
        for text in ("[] <x:p> 1 .", "{ <x:a> <x:p> 1 }", "{} <x:a> <x:p> 1 .", "[ <x:p> 1 ] ."):
            self.assertEqual(len(self.triples(self.save("d", text))), 1)

    def test_document_without_triples_is_unchecked(self):
        for text in ("", "[]", "{}", '{"@context": {}, "@graph": []}'):
            self.assertIn("empty", self.refusal(self.save("d.jsonld", text), "--require-complete"))

    def test_syntax_that_is_named_must_be_that_of_the_file(self):
        self.assertIn(
            "this is JSON, not the format", self.refusal("-df", "turtle", self.save("d", self.TEXT))
        )
        self.assertIn("not JSON", self.refusal("-df", "json-ld", self.write("d.ttl", "")))

    def check_refused(self, text, pattern):
        self.assertRegex(self.refusal(self.save("d.jsonld", text)), pattern)


for name, case in REFUSED.items():
    add_test(Files, f"{name} is refused with its cause", Files.check_refused, *case)


@needs_shared("published/spdx")
class Spdx(JsonLdTest):
    def test_examples_have_their_results_with_lines(self):
        folder = SHARED / "published/spdx"
        model = folder / "spdx-model.ttl"
        context = f"https://spdx.org/rdf/3.0.1/spdx-context.jsonld={folder / 'spdx-context.jsonld'}"
        counts = json.loads((folder / "result-counts.json").read_text(encoding="utf-8"))
        self.assertGreater(sum(counts.values()), 0)
        for name, count in counts.items():
            path = folder / "examples" / name
            report = self.report("-s", model, "-e", model, "--context", context, path)
            self.assertEqual((len(report["results"]), report["unchecked"]), (count, []), name)
            lines = path.read_text(encoding="utf-8").split("\n")
            for result in report["results"]:
                self.assertIn(result["value"]["value"], lines[result["location"]["line"] - 1])
