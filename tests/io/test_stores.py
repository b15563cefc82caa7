"""The command on real librdf stores, which SQLite itself then inspects."""

import contextlib
import os
import sqlite3

from support import CommandTest

STORE = "librdf:sqlite:data.db"
COPY = """ex:Copy sh:targetNode ex:a ; sh:rule [ a sh:SPARQLRule ; sh:construct '''
  CONSTRUCT { _:b <http://example.org/age> 200 . $this <http://example.org/age> 30 } WHERE { }''' ] ."""
SHAPES = """ex:S sh:targetSubjectsOf ex:age ; sh:property [ sh:path ex:age ; sh:maxInclusive 150 ] ;
  sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate rdf:type ; sh:object ex:Person ] ."""


class Stores(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("shapes.ttl", SHAPES)
        self.expect(0, "--rules-only", self.write("copy.ttl", COPY), "--inferred", STORE)

    def connect(self):
        return contextlib.closing(sqlite3.connect(self.folder / "data.db", isolation_level=None))

    def sql(self, statement):
        with self.connect() as database:
            return database.execute(statement).fetchall()

    def size(self):
        return self.sql("SELECT COUNT(*) FROM triples")[0][0]

    def assert_fails(self, message, *arguments, **options):
        run = self.expect(2, "-s", "shapes.ttl", *arguments, **options)
        self.assertRegex(run.stderr, message)
        self.assertNotRegex(run.stdout, "(?i)conforms")

    def test_store_is_validated_and_left_as_it_is(self):
        before = (self.folder / "data.db").read_bytes()
        (result,) = self.report("-s", "shapes.ttl", STORE)["results"]
        self.assertEqual([(result["focusNode"]["value"],)], self.sql("SELECT blank FROM blanks"))
        self.assertEqual((self.folder / "data.db").read_bytes(), before)

    def test_inferred_triples_and_the_report_go_back_about_the_same_blank_node(self):
        self.expect(1, "-s", "shapes.ttl", STORE, "--inferred", STORE, "-o", "librdf:sqlite:./data.db")
        focus = "[ a <http://example.org/Person> ; <http://example.org/age> ?age ]"
        self.write("ask.rq", f"SELECT ?age {{ ?r <http://www.w3.org/ns/shacl#focusNode> {focus} }}")
        self.assertEqual(
            self.expect(0, "--query", "ask.rq", "-f", "csv", STORE).stdout.split(), ["age", "200"]
        )

    def test_writing_back_twice_adds_nothing_more(self):
        for _ in range(2):
            self.expect(1, "-s", "shapes.ttl", STORE, "--inferred", STORE)
            self.assertEqual(self.size(), 4)

    def test_failure_in_the_report_undoes_the_inferred_triples(self):
        self.sql(
            "CREATE TRIGGER no_room BEFORE INSERT ON triples WHEN (SELECT COUNT(*) FROM triples) > 5 "
            "BEGIN SELECT RAISE(ABORT, 'no room'); END"
        )
        self.assert_fails("cannot write.*no room", STORE, "--inferred", STORE, "-o", STORE)
        self.assertEqual(self.size(), 2)

    def test_each_of_librdfs_look_ups_has_an_index_on_all_its_columns(self):
        look_ups = [("blanks", ["blank"]), ("literals", ["text", "language", "datatype"]), ("uris", ["uri"])]
        for subject in ("subjectUri", "subjectBlank"):
            for value in ("objectUri", "objectBlank", "objectLiteral"):
                look_ups.append(("triples", [subject, "predicateUri", value]))
        for table, columns in look_ups:
            where = " AND ".join(
                f"{column} = '1'" if table != "triples" else f"{column} = 1" for column in columns
            )
            (plan,) = self.sql(f"EXPLAIN QUERY PLAN SELECT 1 FROM {table} WHERE {where}")
            self.assertIn(" AND ".join(f"{column}=?" for column in columns), plan[-1])

    def test_store_without_indexes_gains_them_only_with_a_write_that_succeeds(self):
        ours = "SELECT name FROM sqlite_master WHERE name LIKE 'libshacl%'"
        names = self.sql(ours)
        for (name,) in names:
            self.sql(f"DROP INDEX {name}")
        bad = self.write("bad.ttl", "ex:b ex:age 'a\\u0000' .")
        before = (self.folder / "data.db").read_bytes()
        self.assert_fails("NUL", bad, "-o", STORE)
        self.assertEqual((self.folder / "data.db").read_bytes(), before)
        self.expect(1, "-s", "shapes.ttl", STORE, "--inferred", STORE)
        self.assertEqual((self.sql(ours), len(names), self.size()), (names, 8, 4))

    def test_locked_store_is_an_error(self):
        with self.connect() as other:
            other.execute("BEGIN EXCLUSIVE")
            self.assert_fails("locked", STORE)

    def test_commit_that_a_reader_blocks_is_an_error(self):
        with self.connect() as other:
            other.execute("BEGIN")
            other.execute("SELECT * FROM triples").fetchall()
            self.assert_fails("cannot write.*locked", STORE, "--inferred", STORE, "-o", STORE)
        self.assertEqual(self.size(), 2)

    def test_missing_store_is_not_made(self):
        self.assert_fails("No such file", "librdf:sqlite:gone.db")
        self.assert_fails("No such file", "librdf:sqlite:gone.db", "--inferred", "librdf:sqlite:gone.db")
        self.assert_fails("gone.ttl", "gone.ttl", "--inferred", "librdf:sqlite:gone.db")
        self.assertFalse((self.folder / "gone.db").exists())

    def test_damaged_store_gives_no_verdict(self):
        whole = (self.folder / "data.db").read_bytes()
        for content in (whole[: len(whole) // 2], b"", b"not a database" * 100):
            (self.folder / "data.db").write_bytes(content)
            self.assert_fails("data.db", STORE)

    def test_option_that_would_erase_the_store_is_refused(self):
        self.assert_fails("erase", "--store-options", "new='yes'", STORE)
        self.assertEqual(self.size(), 2)

    def test_bad_names_are_explained(self):
        self.assert_fails("no storage called nonesuch", "librdf:nonesuch:a")
        self.assert_fails("librdf:STORAGE:NAME", "librdf:data.db")
        self.assert_fails("no persistent store", "librdf:file:copy.ttl")

    def test_berkeley_db_store_is_written_and_read(self):
        store = ("--store-options", "hash-type='bdb',dir='.'")
        self.expect(0, *store, "--rules-only", "copy.ttl", "--inferred", "librdf:hashes:people")
        self.assertEqual(len(self.report(*store, "-s", "shapes.ttl", "librdf:hashes:people")["results"]), 1)
        # librdf leaks the handle that it failed to open.
        unchecked = {**os.environ, "LSAN_OPTIONS": "detect_leaks=0"}
        self.assert_fails("nobody", *store, "librdf:hashes:nobody", env=unchecked)
        self.assertEqual(list(self.folder.glob("nobody*")), [])
