"""How libshacl.spark reads files and DataFrames."""

import bz2
import gzip
import lzma

import pytest
from samples import EX, XSD
from spark_twin import SPLIT, assert_same, needs_spark, session, setting, shapes_of, thorough

import libshacl

pytestmark = needs_spark

NAMED = "ex:S sh:targetSubjectsOf ex:p ; sh:property [ sh:path ex:q ; sh:minCount 1 ; sh:maxCount 1 ] ."
LINES = "".join(f'<{EX}n{n}> <{EX}p> "{"x" * (n % 7)}" .\n' for n in range(40))


def validate(data):
    return libshacl.spark.validate(session(), data, shapes_of(NAMED))


def text_in(path, split_bytes):
    from libshacl.spark import _files

    splits = _files.splits_of(str(path), split_bytes)
    return b"".join(block for split in splits for block in _files.blocks_of(split))


def zstd(content):
    import pyarrow

    return pyarrow.compress(content, "zstd", asbytes=True)


@pytest.mark.parametrize("text", [LINES, LINES.rstrip(), LINES.replace("\n", "\r\n"), "\n\n" + LINES])
def test_splits_of_any_size_hold_each_line_once(text, tmp_path, monkeypatch):
    monkeypatch.setattr("libshacl.spark._files.BLOCK_BYTES", 31)
    (tmp_path / "a.nt").write_bytes(text.encode())
    for split_bytes in range(20, 130):
        assert text_in(tmp_path / "a.nt", split_bytes) == text.encode()


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, zstd])
def test_a_compressed_file_is_read_to_its_last_member_and_a_cut_one_is_an_error(compress, tmp_path):
    packed = compress(LINES.encode())
    (tmp_path / "a.nt").write_bytes(packed * 2)
    assert text_in(tmp_path / "a.nt", 50) == LINES.encode() * 2
    (tmp_path / "a.nt").write_bytes(packed + packed[:-9])
    with pytest.raises(libshacl.ParseError, match="cut short or damaged"):
        text_in(tmp_path / "a.nt", 50)


def test_folders_and_globs_give_each_rdf_file_once(tmp_path):
    from libshacl.spark._files import list_files

    (tmp_path / "sub").mkdir()
    wanted = ["_a.nt", "b.nq.gz", "sub/part-00000.txt"]
    for name in (*wanted, "README.md", ".hidden.nt", "sub/_SUCCESS"):
        (tmp_path / name).touch()
    (tmp_path / "sub/loop").symlink_to(tmp_path)
    assert list_files([str(tmp_path), f"{tmp_path}/*.gz"]) == [str(tmp_path / name) for name in wanted]


def test_what_cannot_be_read_is_refused_by_name(tmp_path):
    with pytest.raises(libshacl.MissingFileError, match=r"\*\.nt: there is no such file"):
        validate(tmp_path / "*.nt")
    with pytest.raises(libshacl.ParseError, match="holds no RDF file"):
        validate(tmp_path)
    (tmp_path / "a.nt").write_text(LINES)
    (tmp_path / "b.ttl").write_text(LINES)
    with pytest.raises(libshacl.UnsupportedError, match="b.ttl: Spark reads only N-Triples and N-Quads"):
        validate(tmp_path)
    with pytest.raises(libshacl.ArgumentError, match="empty"):
        validate([])
    with pytest.raises(libshacl.ArgumentError, match="string columns subject, predicate, object"):
        validate(session().range(1))


@pytest.mark.parametrize("scheme", ["", "file://"])
def test_a_bad_line_in_a_later_split_has_its_file_line_and_column(scheme, tmp_path):
    (tmp_path / "a.nt").write_text(LINES)
    (tmp_path / "b c.nt").write_text(LINES + "\n# a comment\n<urn:a> <urn:b> oops .\n" + LINES + "worse\n")
    with setting(SPLIT, 1500), pytest.raises(libshacl.ParseError, match="found `oops`") as caught:
        validate(f"{scheme}{tmp_path}")
    assert caught.value.file.endswith(f"{tmp_path}/b c.nt")
    assert (caught.value.line, caught.value.column) == (43, 17)


@pytest.mark.parametrize("scheme", ["", pytest.param("file://", marks=thorough)])
def test_terms_are_the_same_across_splits_and_blank_nodes_differ_between_files(scheme, tmp_path):
    subjects = ["_:b", "_:a.b", "_:é", "_:n1", "_:n0x612e62", "_:f2_b"]
    first = [f"{each} <{EX}p> <<( {each} <{EX}p> _:b )>> ." for each in subjects]
    second = [f'{each} <{EX}q> "_:a.b" <urn:g> .' for each in subjects]
    first += [f'<{EX}\\u0061> <{EX}p> "\\u0041"^^<{XSD}string> .', f'<{EX}a> <{EX}q> "x"@en-GB .']
    second += [f'<{EX}a> <{EX}p> "A" .', f'<{EX}a> <{EX}q> "x"@EN-gb .']
    (tmp_path / "a.nq").write_text("\n".join([*first, *["# padding" * 10] * 9, *second]), encoding="utf-8")
    (tmp_path / "b.nt.gz").write_bytes(gzip.compress(f'_:b <{EX}p> "A" .\n_:a.b <{EX}q> "2" .\n'.encode()))
    (tmp_path / "c.nt").touch()
    shapes = shapes_of(
        NAMED
        + """ex:Values sh:targetObjectsOf ex:p, ex:q ; sh:nodeKind sh:IRI .
        ex:S sh:sparql [ sh:select "SELECT $this { $this ex:q ?v FILTER (LANG(?v) = 'en-GB') }" ] ,
          [ sh:select "SELECT $this { $this ex:p ?t FILTER (SUBJECT(?t) != $this) }" ] ."""
    )
    with setting(SPLIT, 700):
        # The triple terms have labels inside, which the comparison would see.
        found = libshacl.spark.validate(session(), f"{scheme}{tmp_path}", shapes, 3)
    expected = shapes.validate(tmp_path)
    components = sorted(row.component for row in found.results.collect())
    assert components == sorted(each.component.n3() for each in expected)
    assert len(components) == 1 + 1 + 6 + 4  # b.nt's _:b, en-GB, the triple terms, the literals
    assert [each.file[-4:] for each in found.unchecked] == ["c.nt"]


def table(rows, columns):
    import pyarrow

    return session().createDataFrame(pyarrow.table(dict(zip(columns, map(pyarrow.array, zip(*rows))))))


def test_a_dataframe_of_terms_is_read_by_the_names_of_its_columns(tmp_path):
    rows = [("_:b", f"<{EX}p>", '"a \\"b\\" ."', None), ("_:b", f"<{EX}q>", '"1"', "<urn:g>")]
    rows += [(f"<{EX}a>", f"<{EX}p>", f'<<( _:b <{EX}p> "x"@en )>>', None)]
    (tmp_path / "a.nq").write_text("".join(" ".join(filter(None, row)) + " .\n" for row in rows))
    given = table([row[::-1] for row in rows], ["graph", "object", "predicate", "subject"])
    assert not assert_same(tmp_path / "a.nq", shapes_of(NAMED), None, given=given)


@pytest.mark.parametrize(
    "row",
    [
        ("#", "<urn:p>", "<urn:o>"),
        ("<urn:s>", "<urn:p>", "<urn:o> <urn:g>"),
        ("<urn:s>", "<urn:p>", '"a" . <urn:s> <urn:p> "b"'),
        ("<urn:s>", "<urn:p>", None),
        ("urn:s", "<urn:p>", "<urn:o>"),
    ],
)
def test_a_cell_that_is_not_one_term_is_refused(row):
    import pyarrow

    from libshacl.spark._reading import _block_of_cells

    batch = pyarrow.record_batch([pyarrow.array([cell], pyarrow.string()) for cell in row], list("spo"))
    with pytest.raises(libshacl.ParseError, match="is not a term as N-Triples spells it, in the row"):
        _block_of_cells(batch)


def test_a_bad_term_of_a_dataframe_is_an_error_that_shows_its_row():
    with pytest.raises(
        libshacl.ParseError, match="the DataFrame: expected an absolute IRI.*<urn:s> <urn:p> <o>"
    ):
        validate(table([("<urn:s>", "<urn:p>", "<urn:o>"), ("<urn:s>", "<urn:p>", "<o>")], "abc"))


def test_a_language_tag_that_a_rule_makes_keeps_its_spelling(tmp_path):
    shapes = shapes_of(
        """ex:S sh:targetSubjectsOf ex:p ; sh:rule [ a sh:SPARQLRule ;
          sh:construct "CONSTRUCT { $this ex:q ?v } { $this ex:p ?t BIND (STRLANG(?t, 'de-CH') AS ?v) }" ] ;
          sh:sparql [ sh:select "SELECT $this { $this ex:q ?v FILTER (LANG(?v) = 'de-CH') }" ] ."""
    )
    (tmp_path / "a.nt").write_text(f'<{EX}a> <{EX}p> "x" .\n')
    assert not libshacl.spark.validate(session(), tmp_path / "a.nt", shapes, 1).conforms
