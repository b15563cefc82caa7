"""Where the contexts of JSON-LD come from, and what happens when they are missing or never end."""

import gzip
import json
import subprocess
import zipfile

from support import add_test
from support.jsonld import BOAT, EX, VOCABULARY, JsonLdTest

URL = "https://example.org/v2/boats.jsonld"
CONTEXT = {"@context": VOCABULARY}
OTHER = {"@context": {"@vocab": "x:"}}


def catalog(entry):
    return f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entry}</catalog>'


class ContextTest(JsonLdTest):
    def boat(self, context=URL, name="d.json"):
        return self.save(name, json.dumps({"@context": context, **BOAT}))

    def assert_found(self, name, *arguments):
        self.assertEqual(self.places(name, *arguments), [f"{name}:1"])


class Given(ContextTest):
    def test_url_and_path_may_both_hold_an_equals_sign(self):
        self.save("v=2/c.json", CONTEXT)
        self.assert_found(self.boat(URL + "?a=b"), "--context", f"{URL}?a=b=v=2/c.json")

    def test_last_slash_of_a_url_does_not_matter_unless_both_are_given(self):
        self.save("c.json", CONTEXT)
        self.save("other.json", OTHER)
        self.assert_found(self.boat(EX), "--context", f"{EX[:-1]}=c.json")
        self.assert_found(self.boat(EX), "--context", f"{EX}=c.json", "--context", f"{EX[:-1]}=other.json")

    def test_copy_may_be_compressed_in_utf_16_or_without_its_wrapper(self):
        for content in (gzip.compress(json.dumps(CONTEXT).encode("utf-16")), VOCABULARY):
            self.assert_found(self.boat(), "--context", f"{URL}={self.save('c', content)}")

    def test_references_in_a_copy_are_relative_to_its_url(self):
        self.save("a", {"@context": {"@import": "../base.jsonld"}})
        self.save("b", CONTEXT)
        self.assert_found(
            self.boat(), "--context", f"{URL}=a", "--context", "https://example.org/base.jsonld=b"
        )

    def test_bad_argument_is_refused_before_any_reading(self):
        self.assertIn("takes URL=FILE", self.refusal("absent.ttl", "--context", URL))
        self.assertIn("gone.json: cannot read", self.refusal("absent.ttl", "--context", f"{URL}=gone.json"))

    def test_fault_in_a_copy_has_its_place_there(self):
        faults = {
            '{"@context": {\n"p": 1}}': "c:2:6: .*invalid term definition",
            '{"@context":\n': "c:2:1: .*truncated",
            "<!DOCTYPE html><html></html>": "c: this is an HTML page",
        }
        for text, pattern in faults.items():
            self.assertRegex(self.refusal(self.boat(), "--context", f"{URL}={self.save('c', text)}"), pattern)

    def test_output_does_not_replace_a_copy(self):
        self.assertIn(
            "is an input",
            self.refusal(self.boat(), "--context", f"{URL}={self.save('c', CONTEXT)}", "-o", "c"),
        )


class Found(ContextTest):
    def test_catalog_beside_the_document_or_given_maps_the_url(self):
        self.save("lib/copies/boats.jsonld", CONTEXT)
        entries = (
            f'<uri name="{URL}" uri="copies/boats.jsonld"/>',
            '<rewriteURI uriStartString="https://example.org/v2/" rewritePrefix="copies/"/>',
        )
        for entry in entries:
            self.save("lib/catalog-v001.xml", catalog(entry))
            self.assert_found(self.boat(name="lib/d.json"))
            self.assert_found(self.boat(), "--import-dir", "lib/catalog-v001.xml")

    def test_folder_gives_the_file_whose_path_ends_most_like_the_url(self):
        self.save("lib/v1/boats.jsonld", OTHER)
        self.save("lib/v2/boats.json", CONTEXT)
        self.save("lib/v2/myboats.jsonld", OTHER)
        self.assert_found(self.boat(), "--import-dir", "lib", "--import-dir", "lib/v2")

    def test_name_that_fits_two_files_or_two_urls_is_no_answer(self):
        self.save("lib/a/boats.jsonld", CONTEXT)
        both = self.boat([URL, "https://example.com/boats.jsonld"], "both.json")
        self.assertIn("already stands for another", self.refusal(both, "--import-dir", "lib"))
        self.save("lib/b/boats.jsonld", OTHER)
        self.assertIn("Several files", self.refusal(self.boat(), "--import-dir", "lib"))

    def test_file_may_name_another_whatever_the_base(self):
        self.save("c.json", CONTEXT)
        self.assert_found(self.boat("../c.json", "data/d.json"))
        self.assert_found("data/d.json", "--base", "https://example.com/data/")

    def test_standard_input_may_name_only_files_under_the_working_directory(self):
        self.save("c.json", CONTEXT)
        self.assertEqual(self.places("-", input=self.read(self.boat("c.json"))), ["<stdin>:1"])
        self.folder /= "inner"
        self.write("shapes.ttl", "")
        self.assertIn("not found", self.refusal("-", input=self.read(self.boat("../c.json"))))

    def test_file_that_is_no_context_is_not_quoted(self):
        self.save("notes.txt", "private words")
        said = self.refusal(self.boat("notes.txt"))
        self.assertIn("not JSON", said)
        self.assertNotIn("private", said)

    def test_context_in_a_folder_or_archive_is_no_input_of_its_own(self):
        names = [self.boat("../z.jsonld", "data/in/d.json"), self.save("data/z.jsonld", CONTEXT)]
        with zipfile.ZipFile(self.folder / "data.zip", "w") as archive:
            for name in names:
                archive.write(self.folder / name, name)
        self.assertEqual(self.places("data"), ["data/in/d.json:1"])
        self.assertEqual(self.places("data.zip"), ["data.zip/data/in/d.json:1"])
        self.assertEqual(len(self.report("-s", "shapes.ttl", "--each", "data")["parts"]), 1)

    def test_json_in_a_folder_is_read_however_late_its_context_comes(self):
        self.save(
            "data/d.json",
            json.dumps({"note": "x" * 300000, "a": "Boat", "@context": {**VOCABULARY, "a": "@type"}}),
        )
        self.assertEqual(self.places("data"), ["data/d.json:1"])

    def test_import_may_be_json_ld_with_a_context_of_its_own(self):
        self.write("shapes.ttl", "<> owl:imports ex:more .")
        self.save("lib/boats.jsonld", {"@context": {"@vocab": "http://www.w3.org/ns/shacl#"}})
        self.save("lib/broken.jsonld", {"@context": "https://example.com/absent", "x:p": 1})
        ontology = {"@id": EX + "more", "@type": "http://www.w3.org/2002/07/owl#Ontology"}
        shape = {"targetClass": {"@id": EX + "Boat"}, "class": {"@id": EX + "Ship"}}
        self.save("lib/more.json", {"@context": URL, "@graph": [ontology, shape]})
        self.assert_found(self.boat(VOCABULARY), "--import-dir", "lib")

    def test_documents_that_share_a_cache_keep_their_own_contexts_and_bases(self):
        for n in range(12):
            self.save(f"data/{n:02}/c.json", CONTEXT if n % 2 else OTHER)
            self.save(f"data/{n:02}/catalog-v001.xml", catalog(f'<uri name="{URL}" uri="c.json"/>'))
            self.boat(URL if n % 4 < 2 else "c.json", f"data/{n:02}/d.json")
            self.boat({"@vocab": "#"}, f"own/{n:02}.json")
        for threads in ("1", "3"):
            results = self.report("-s", "shapes.ttl", "--each", "data", "--threads", threads)["results"]
            self.assertEqual(
                [each["location"]["file"] for each in results],
                [f"data/{n:02}/d.json" for n in range(1, 12, 2)],
            )
        self.assertEqual(len({class_ for _, _, class_ in self.triples("own")}), 12)


class Missing(ContextTest):
    def follow_advice(self, name):
        """Runs what the error prints in a shell, where curl is a function that writes a context."""
        lines = [line.strip() for line in self.refusal(name).split("\n") if line.startswith("  ")]
        script = 'curl() { [ "$4" = -o ] && cp served "./$5" && printf "%s\\n" "$6" >> fetched; }\n'
        script += "\n".join(lines[:-1]) + f"\nprintf '%s\\n' {lines[-1]}"
        self.save("served", CONTEXT)
        run = subprocess.run(
            ["sh", "-c", script], cwd=self.folder, capture_output=True, text=True, check=True
        )
        return run.stdout.split("\n")[:-1], self.read("fetched").split("\n")[:-1]

    def test_commands_in_the_error_fetch_and_name_every_missing_context(self):
        urls = [URL, "https://example.org/it's?a=$(echo${IFS}b)&c=`d`;*"]
        options, fetched = self.follow_advice(self.boat([urls[0], {}, urls[1]]))
        self.assertEqual(fetched, urls)
        self.assert_found("d.json", *options)
        self.assert_found("d.json", "--import-dir", ".")

    def test_schema_org_is_fetched_from_where_its_context_is(self):
        options, fetched = self.follow_advice(self.boat("http://schema.org/"))
        self.assertEqual(fetched, ["https://schema.org/docs/jsonldcontext.jsonld"])
        self.assert_found("d.json", *options)

    def test_what_is_no_web_address_gets_no_command(self):
        for url in ("absent.json", "urn:x:boats", "https://example.org/a\nb"):
            said = self.refusal(self.boat(url))
            self.assertRegex(said, r"^[^\n]*d.json:1:14: the context [^\n]*\n  --context '[^\n]*=FILE'\n$")


def chain(count, link):
    return {f"c{n}": link(f"c{n + 1}") for n in range(count)} | {f"c{count}": {}}


ENDLESS = {
    "a context that names itself": {"c0": ["c0"]},
    "contexts that each name the next twice": chain(30, lambda later: [later, later]),
    "a long chain of prefixes": {"c0": {f"p{n}": f"p{n + 1}:x/" for n in range(5000)}},
    "very many contexts at once": {"c0": [{}] * 20000},
}


class Limits(ContextTest):
    def save_all(self, contexts):
        for name, context in contexts.items():
            self.save(name, {"@context": context})

    def check_ends(self, contexts):
        self.save_all(contexts)
        self.assertRegex(
            self.refusal(self.boat("c0"), status=3), r"c\d+:\d+:\d+: .*(context overflow|nesting limit)"
        )

    def test_scoped_contexts_may_all_name_each_other(self):
        terms = {f"p{n}": {"@context": f"c{n}"} for n in range(20)} | {"q": {"@context": {"@import": "c0"}}}
        self.save_all({f"c{n}": VOCABULARY | terms for n in range(20)})
        self.assert_found(self.boat("c0"))


for name, contexts in ENDLESS.items():
    add_test(Limits, f"{name} reaches a limit", Limits.check_ends, contexts)
