"""Files as communities publish them: in folders, in zip archives, and compressed."""

import bz2
import gzip
import io
import lzma
import os
import subprocess
import zipfile

from support import PREFIXES, CommandTest, add_test

NAMED = "ex:Named sh:targetClass ex:Boat ; sh:property [ sh:path ex:name ; sh:minCount 1 ] ."
MOORED = "ex:Moored sh:targetClass ex:Boat ; sh:property [ sh:path ex:port ; sh:minCount 1 ] ."
BOAT = (PREFIXES + "\nex:a a ex:Boat .").encode()
BOAT_XML = (
    b'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:ex="http://example.org/">'
    b'<ex:Boat rdf:about="http://example.org/x"/></rdf:RDF>'
)
MANY = (PREFIXES + "".join(f"ex:n{i} ex:p {i * 7919 % 10007} .\n" for i in range(20000))).encode()


def zstd(content):
    return subprocess.run(["zstd", "-q"], input=content, stdout=subprocess.PIPE, check=True).stdout


def zipped(entries, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return buffer.getvalue()


PACKERS = {
    "xz": lzma.compress,
    "bz2": bz2.compress,
    "zst": zstd,
    "zip": lambda content: zipped({"data.ttl": content}),
}


class Inputs(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("shapes.ttl", NAMED)

    def save(self, name, content):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(content)
        return name

    def places(self, *arguments, **options):
        results = self.report("-s", "shapes.ttl", *arguments, **options)["results"]
        return sorted(f"{each['location']['file']}:{each['location']['line']}" for each in results)

    def refusal(self, *arguments, status=2):
        return self.expect(status, "-s", "shapes.ttl", *arguments).stderr


class Compression(Inputs):
    def check_is_read_by_its_content(self, pack):
        self.assertRegex(self.places(self.save("data", pack(BOAT)))[0], r"^data(/data.ttl)?:2$")

    def check_is_read_from_a_pipe(self, pack):
        with (self.folder / self.save("data", pack(BOAT))).open() as file:
            self.assertEqual(len(self.places("-", stdin=file)), 1)

    def check_is_read_in_a_folder(self, pack, ending):
        self.save(f"data/boats.ttl.{ending}", pack(BOAT))
        self.assertEqual(len(self.places("data")), 1)

    def check_is_refused_when_cut_short(self, pack):
        whole = pack(MANY)
        for length in (12, len(whole) // 3, len(whole) - 100):
            self.assertRegex(self.refusal(self.save("data", whole[:length])), "data.*truncated")

    def check_is_refused_when_damaged(self, pack):
        damaged = bytearray(pack(MANY))
        damaged[len(damaged) // 2] ^= 0x55
        self.assertRegex(self.refusal(self.save("data", damaged)), "data.*damaged")

    def check_keeps_to_the_limit(self, pack):
        bomb = self.save("data", pack(b" " * (3 << 20)))
        self.assertRegex(self.refusal(bomb, "--max-inflated", "1", status=3), "data.*decompression limit")

    def check_that_is_empty_gets_a_warning(self, pack):
        self.assertIn("is empty", self.refusal(self.save("data", pack(b"")), status=0))

    def test_streams_that_follow_each_other_are_all_read(self):
        for pack in (lzma.compress, bz2.compress, zstd):
            self.assertEqual(len(self.places(self.save("data", pack(BOAT) + pack(b"ex:b a ex:Boat .")))), 2)


for ending, pack in PACKERS.items():
    for name, check in list(vars(Compression).items()):
        if name.startswith("check_"):
            arguments = (pack, ending) if "folder" in name else (pack,)
            add_test(Compression, f"{ending}_{name.removeprefix('check_')}", check, *arguments)


class Archives(Inputs):
    def test_each_rdf_entry_is_a_document_and_others_are_passed_over(self):
        entries = {
            "dir/": b"",
            "dir/b\u00e5t.ttl": BOAT,
            "model.xml": BOAT_XML,
            "more.ttl.gz": gzip.compress(BOAT.replace(b"ex:a", b"ex:b")),
            "README.md": b"# Boats",
            "pom.xml": b"<project><name>boats</name></project>",
            "__MACOSX/._model.xml": b"\0\5\26\7",
        }
        for method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2):
            self.assertEqual(
                self.places(self.save("a.zip", zipped(entries, method)), env={"LC_ALL": "C"}),
                ["a.zip/dir/b\u00e5t.ttl:2", "a.zip/model.xml:1", "a.zip/more.ttl.gz:2"],
            )

    def test_archives_may_hold_archives_but_not_without_end(self):
        content = zipped({"in.zip": zipped({"a.ttl": BOAT})})
        self.assertEqual(self.places(self.save("out.zip", content)), ["out.zip/in.zip/a.ttl:2"])
        for _ in range(5):
            content = zipped({"in.zip": content})
        self.assertIn("nested", self.refusal(self.save("out.zip", content), status=3))

    def test_limit_holds_for_all_entries_together_and_for_those_passed_over(self):
        for ending in ("ttl", "txt"):
            entries = {"a.ttl": BOAT, **{f"{i}.{ending}": b" " * 400_000 for i in range(5)}}
            self.refusal(self.save("a.zip", zipped(entries)), "--max-inflated", "1", status=3)

    def test_nothing_is_written_whatever_an_entry_is_called(self):
        name = self.save("in/a.zip", zipped({"../up.ttl": BOAT, f"{self.folder}/absolute.ttl": BOAT_XML}))
        before = sorted(self.folder.rglob("*"))
        self.assertEqual(len(self.places(name, env={**os.environ, "TMPDIR": str(self.folder)})), 2)
        self.assertEqual(sorted(self.folder.rglob("*")), before)

    def test_cut_between_two_entries_is_noticed(self):
        whole = zipped({"a.ttl": BOAT, "b.ttl": BOAT})
        for extra in (0, 2, 20):
            self.assertIn(
                "truncated", self.refusal(self.save("a.zip", whole[: whole.index(b"PK\3\4", 4) + extra]))
            )

    def test_fault_names_its_entry_and_line(self):
        name = self.save("a.zip", zipped({"good.ttl": BOAT, "bad.ttl": BOAT + b"\nex:b ex:c ."}))
        self.assertIn("a.zip/bad.ttl:3", self.refusal(name))

    def test_archive_without_rdf_is_refused(self):
        for entries in ({}, {"xl/workbook.xml": b"<workbook/>"}):
            self.assertIn("holds no RDF file", self.refusal(self.save("a.zip", zipped(entries))))

    def test_entries_may_import_each_other(self):
        entries = {
            "main.ttl": PREFIXES + "<> owl:imports <sub/part.ttl> .",
            "sub/part.ttl": PREFIXES + MOORED,
        }
        run = self.expect(1, "-s", self.save("a.zip", zipped(entries)), self.save("data.ttl", BOAT))
        self.assertEqual(run.stderr, "")


class Folders(Inputs):
    def test_all_rdf_files_are_read_at_any_depth_except_hidden_ones(self):
        for name, content in (
            ("data/a.ttl", BOAT),
            ("data/deep/er/b.XML", BOAT_XML),
            ("data/.git/c.ttl", b"broken"),
            ("data/catalog-v001.xml", b"<catalog/>"),
            ("data/notes.txt", b"broken"),
        ):
            self.save(name, content)
        (self.folder / "data/deep/loop").symlink_to("..")
        self.assertEqual(self.places("data/"), ["data/a.ttl:2", "data/deep/er/b.XML:1"])

    def test_shapes_and_ontologies_may_be_folders(self):
        self.write("more/ports.ttl", MOORED)
        self.write("onto/a.ttl", "ex:Tug rdfs:subClassOf ex:Boat .")
        self.assertEqual(
            len(self.places("-s", "more", "-e", "onto", self.write("d.ttl", "ex:a a ex:Tug ."))), 2
        )

    def test_file_that_is_also_in_a_named_folder_is_read_once(self):
        self.write("data/a.ttl", "[] a ex:Boat .")
        for arguments in (("data", "data/a.ttl"), ("data/a.ttl", "data"), ("data", "-e", "./data")):
            self.assertEqual(len(self.places(*arguments)), 1)

    def test_file_in_a_format_that_is_not_read_is_not_passed_over_in_silence(self):
        self.save("data/a.ttl", BOAT)
        self.save("data/b.hdt", b"$HDT")
        (unchecked,) = self.report("-s", "shapes.ttl", "data")["unchecked"]
        self.assertEqual((unchecked["kind"], unchecked["location"]["file"]), ("unread-file", "data/b.hdt"))

    def test_json_is_passed_over_in_silence_only_if_it_is_not_json_ld(self):
        self.save("data/a.ttl", BOAT)
        self.save("data/package.json", b'{"name": "boats"}')
        self.save("data/pom.xml", b"<project/>")
        self.assertTrue(self.report("-s", "shapes.ttl", "data")["complete"])
        self.assertEqual(len(self.report("--each", "-s", "shapes.ttl", "data")["parts"]), 1)
        self.save("data/b.json", b'{"@id": "x:b", "@type": "http://example.org/Boat"}')
        self.assertEqual(self.places("data"), ["data/a.ttl:2", "data/b.json:1"])
        self.assertEqual(self.places("data", "--each"), ["data/a.ttl:2", "data/b.json:1"])

    def test_json_schema_for_json_ld_is_passed_over_unless_it_is_json_ld_itself(self):
        self.save("data/a.ttl", BOAT)
        schema = (
            b'{"$id": "s", "$schema": "http://json-schema.org/draft-07/schema#", "required": ["@context"]'
        )
        self.save("data/schema.json", schema + b"}")
        self.assertTrue(self.report("-s", "shapes.ttl", "data")["complete"])
        self.assertEqual(len(self.report("--each", "-s", "shapes.ttl", "data")["parts"]), 1)
        self.save("data/schema.json", schema + b', "@type": "http://example.org/Boat"}')
        self.assertEqual(self.places("data"), ["data/a.ttl:2", "data/schema.json:1"])

    def test_link_that_leads_nowhere_is_an_error(self):
        self.save("data/a.ttl", BOAT)
        (self.folder / "data/b.ttl").symlink_to("gone.ttl")
        self.assertIn("data/b.ttl", self.refusal("data"))

    def test_output_does_not_replace_a_file_of_an_input_folder(self):
        self.save("data/a.ttl", BOAT)
        self.assertIn("is an input", self.refusal("data", "-o", "data/a.ttl"))
