"""owl:imports among local files."""

import gzip

from support import PREFIXES, CommandTest

CATALOG = '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{}</catalog>'


def ontology(name, *imports):
    """An ontology with one shape, which ex:a violates once for each time that it is loaded."""
    header = f"ex:{name} a owl:Ontology" + "".join(f" ; owl:imports {each}" for each in imports)
    return f"{header} . [] sh:targetNode ex:a ; sh:path ex:{name} ; sh:minCount 1 ; sh:message '{name}' ."


class Imports(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("data/data.ttl", "ex:a ex:p 1 .")

    def loaded(self, *arguments, warning=None):
        """The ontologies whose shapes ran."""
        run = self.expect(1, "-f", "ntriples", "-s", "main.ttl", "data/data.ttl", *arguments)
        self.assertRegex(run.stderr, warning or r"\A\Z")
        return sorted(line.split('"')[1] for line in run.stdout.splitlines() if "#resultMessage>" in line)

    def test_folder_is_searched_by_ontology_iri_transitively_and_cycles_end(self):
        self.write("main.ttl", ontology("main", "ex:b", "ex:c"))
        self.write("lib/1.ttl", ontology("unwanted"))
        self.write("lib/2.ttl", ontology("b", "ex:c", "ex:d"))
        self.write("lib/deep/3.ttl", ontology("c", "ex:main", "ex:b"))
        (self.folder / "lib/4.owl.gz").write_bytes(gzip.compress((PREFIXES + ontology("d")).encode()))
        (self.folder / "lib/deep/loop").symlink_to("..")
        self.assertEqual(self.loaded("--import-dir", "lib"), ["b", "c", "d", "main"])

    def test_unresolved_import_is_named_with_its_place(self):
        self.write("main.ttl", "\n" + ontology("main", "ex:gone") + " ex:gone a owl:Ontology .")
        self.assertEqual(self.loaded(warning="main.ttl:2.*<http://example.org/gone>"), ["main"])

    def test_version_iri_and_a_last_separator_match_one_file_once(self):
        self.write("main.ttl", ontology("main", "ex:b-2", "<http://example.org/b#>"))
        self.write("lib/b.ttl", ontology("b") + "ex:b owl:versionIRI ex:b-2 .")
        self.assertEqual(self.loaded("--import-dir", "lib"), ["b", "main"])

    def test_importer_that_gives_its_import_a_type_is_not_that_import(self):
        self.write("main.ttl", ontology("main", "ex:b") + "ex:b a owl:Ontology .")
        self.write("lib/a.ttl", ontology("other", "ex:b") + "ex:b a owl:Ontology .")
        self.write("lib/b.ttl", ontology("b"))
        self.assertEqual(self.loaded("--import-dir", "lib"), ["b", "main"])

    def test_file_that_was_given_is_not_loaded_again(self):
        self.write("main.ttl", ontology("main", "ex:b"))
        self.write("lib/b.ttl", ontology("b"))
        self.assertEqual(self.loaded("-s", "lib/b.ttl"), ["b", "main"])
        self.assertEqual(self.loaded("-s", "lib/b.ttl", "--import-dir", "lib"), ["b", "main"])

    def test_shapes_import_a_file_that_was_given_as_an_ontology(self):
        self.write("main.ttl", ontology("main", "ex:b"))
        self.assertEqual(self.loaded("-e", self.write("lib/b.ttl", ontology("b"))), ["b", "main"])

    def test_catalog_beside_a_file_is_used(self):
        self.write("main.ttl", ontology("main", "ex:alias", "<http://example.org/more/c.ttl>"))
        self.write("my lib/b.ttl", ontology("b"))
        self.write("my lib/c.ttl", ontology("c"))
        entries = (
            '<uri name="http://example.org/alias" uri="moved.ttl"/>'
            '<group xml:base="my%20lib/"><uri name="http://example.org/alias" uri="b.ttl"/></group>'
            '<nextCatalog catalog="my%20lib/next.xml"/>'
        )
        rewrite = '<rewriteURI uriStartString="http://example.org/more/" rewritePrefix="./"/>'
        self.write("catalog-v001.xml", CATALOG.format(entries))
        self.write(
            "my lib/next.xml", CATALOG.format(rewrite + '<nextCatalog catalog="../catalog-v001.xml"/>')
        )
        self.assertEqual(self.loaded(), ["b", "c", "main"])

    def test_catalog_can_be_named(self):
        self.write("main.ttl", ontology("main", "ex:alias"))
        self.write("lib/b.ttl", ontology("b"))
        self.write("lib/catalog.xml", CATALOG.format('<uri name="http://example.org/alias" uri="b.ttl"/>'))
        self.assertEqual(self.loaded("--import-dir", "lib/catalog.xml"), ["b", "main"])

    def test_damaged_catalog_or_imported_file_is_an_error(self):
        self.write("main.ttl", ontology("main", "ex:b"))
        self.write("b.ttl", "\nex:b ex:p")
        arguments = ("-s", "main.ttl", "data/data.ttl")
        self.write("catalog-v001.xml", CATALOG.format('<uri name="http://example.org/b" uri="b.ttl"/>'))
        self.assertRegex(self.expect(2, *arguments).stderr, r"\bb.ttl:2")
        self.write("catalog-v001.xml", "<catalog>")
        self.assertIn("catalog-v001.xml:1", self.expect(2, *arguments).stderr)

    def test_damaged_file_in_a_folder_is_named_and_passed_over(self):
        self.write("main.ttl", ontology("main", "ex:b"))
        self.write("lib/a.ttl", "ex:a ex:p")
        self.write("lib/b.ttl", ontology("b"))
        self.assertEqual(
            self.loaded("--import-dir", "lib", warning="passed over.*lib/a.ttl:1"), ["b", "main"]
        )

    def test_missing_folder_is_an_error(self):
        self.write("main.ttl", ontology("main"))
        self.assertIn("lib", self.expect(2, "-s", "main.ttl", "--import-dir", "lib", "data/data.ttl").stderr)

    def test_relative_import_is_followed_only_within_known_folders(self):
        self.write("main.ttl", ontology("main"))
        self.write("shapes/a.ttl", ontology("a", "<parts/b.ttl>", "<../outside/c.ttl>"))
        self.write("shapes/parts/b.ttl", ontology("b"))
        self.write("outside/c.ttl", ontology("c"))
        arguments = ("-s", "shapes/a.ttl", "data/data.ttl")
        self.assertEqual(len(self.report(*arguments)["results"]), 2)
        self.assertEqual(len(self.report(*arguments, "--import-dir", "outside")["results"]), 3)

    def test_link_between_prefix_declarations_is_no_missing_import(self):
        declaration = 'ex:b sh:declare [ sh:prefix "x" ; sh:namespace "x:"^^xsd:anyURI ] .'
        self.write("main.ttl", ontology("main", "ex:b") + declaration)
        self.assertEqual(self.loaded(), ["main"])

    def test_data_imports_are_followed_on_request_and_those_of_background_are_background(self):
        self.write("main.ttl", "ex:S sh:targetClass ex:C ; sh:nodeKind sh:Literal .")
        self.write("data/data.ttl", "<> owl:imports <classes.ttl> . ex:a a ex:D .")
        self.write("data/classes.ttl", "ex:D rdfs:subClassOf ex:C . ex:own a ex:C .")
        arguments = ("-s", "main.ttl", "data/data.ttl")
        self.assertEqual(len(self.report(*arguments)["results"]), 0)
        self.assertEqual(len(self.report(*arguments, "-im")["results"]), 2)
        self.write("data/data.ttl", "ex:a a ex:D .")
        self.write("data/known.ttl", "<> owl:imports <classes.ttl> .")
        self.assertEqual(len(self.report(*arguments, "-im", "--background", "data/known.ttl")["results"]), 1)

    def test_bundle_can_be_imported(self):
        self.write(
            "main.ttl", "<> owl:imports <builtin:rdfs> . ex:S sh:targetClass ex:C ; sh:nodeKind sh:Literal ."
        )
        self.write("data/data.ttl", "ex:p rdfs:domain ex:C . ex:a ex:p 1 .")
        self.assertEqual(len(self.report("-s", "main.ttl", "data/data.ttl")["results"]), 1)
