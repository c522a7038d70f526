"""RDF Patches that are applied to an archive's versions, and those that an archive writes."""

import gzip
import io
import lzma
from itertools import pairwise

import pytest
from kglattice.algebra import InputError, UsageError
from kglattice.client import Archive
from support import shared

XSD = "http://www.w3.org/2001/XMLSchema#"
FIRST = """<a:s> <a:p> "x"@en-GB .
<a:s> <a:p> "y" <a:g> .
<a:s> <a:q> _:one .
_:one <a:r> "1" .
<a:s> <a:q> _:two .
_:two <a:r> "1" .
"""


def written(method, *arguments, **options):
    buffer = io.BytesIO()
    method(*arguments, buffer, **options)
    return buffer.getvalue().decode()


@pytest.fixture
def archive(tmp_path):
    (tmp_path / "first.nq").write_text(FIRST)
    return Archive(tmp_path / "a.kga").create(tmp_path / "first.nq")


@pytest.fixture
def apply(archive, tmp_path):
    """Gives the lines that a patch added and deleted."""

    def applied(text, name="next", **options):
        (tmp_path / f"{name}.gz").write_bytes(gzip.compress(text.encode()))
        archive.add(tmp_path / f"{name}.gz", **options)
        return written(archive.patch, None, name).splitlines()[1:-1]

    return applied


def test_rows_take_effect_in_their_order(apply, caplog):
    text = f"""# A comment
        H id <uuid:1> .
        TX .
        PA "a" "a:" .
        D <a:s> <a:p> "x"@EN-gb .
        D <a:s> <a:p> "y"^^<{XSD}string> <a:g> .
        A <a:s> <a:p> "gone again" .
        D <a:s> <a:p> "gone again" .
        A <a:s> <a:n> 1.50 <a:g> .
        TC .
        TX .
        A <a:s> <a:p> "aborted" .
        TA .
        A <a:s> <a:n> true.
    """
    assert apply(text) == [
        'D <a:s> <a:p> "x"@en-GB .',
        'D <a:s> <a:p> "y" <a:g> .',
        f'A <a:s> <a:n> "1.50"^^<{XSD}decimal> <a:g> .',
        f'A <a:s> <a:n> "true"^^<{XSD}boolean> .',
    ]
    assert not caplog.text


@pytest.mark.parametrize("between", ["\n", "\r", "\r\n", " "])
def test_the_rows_that_jena_writes_and_reads_whatever_parts_them(apply, between):
    spaces = " " * 200_000  # which would take minutes if they cost their square
    rows = [
        "H id <uuid:1> .",
        "TB .",
        "A <a:s> <a:t> <<( <a:a> <a:b> 1 )>> .",
        "Z .",
        f'A <a:s> <a:u> "a.{spaces}#" .',
        "TC .",
    ]
    assert apply(between.join(rows)) == [
        f'A <a:s> <a:t> <<( <a:a> <a:b> "1"^^<{XSD}integer> )>> .',
        f'A <a:s> <a:u> "a.{spaces}#" .',
    ]


@pytest.mark.parametrize("row", ["H id <uuid:1> A <a:s> <a:p> <a:o> .", "TX D <a:s> <a:p> <a:o> .", "A <a:s> <a:p> 12"])
def test_no_part_of_a_row_is_passed_over(apply, row):
    with pytest.raises(InputError, match="line 2"):
        apply(f"H id <uuid:0> .\n{row}")


@pytest.mark.parametrize("version", [None, "all"])
def test_headers_order_the_patches_and_show_a_gap(archive, tmp_path, version):
    def patch(name, previous, row):
        (tmp_path / f"{name}.rdfp").write_text(f"H id <id:{name}> .\nH prev <id:{previous}> .\n{row} <a:s> <a:n> 1 .")
        return tmp_path / f"{name}.rdfp"

    archive.add(patch("a", "z", "D"), patch("z", "start", "A"), version=version, strict=True)
    assert [each.name for each in archive.versions()] == (["first", "all"] if version else ["first", "z", "a"])
    assert archive.versions()[-1].triples == archive.versions()[0].triples
    with pytest.raises(InputError, match="follows the patch id:b, and the patch before it here is id:a"):
        archive.add(patch("c", "b", "D"))
    archive.add(patch("c", "b", "D"), patch("b", "a", "A"), strict=True)


def test_deleting_what_is_not_there_is_reported(apply, archive, caplog):
    text = 'A <a:t> <a:p> <a:o> .\nD <a:s> <a:p> "y" .\n'
    with pytest.raises(InputError, match=r"deletes 1 triple that version first does not have .*next.gz, line 2"):
        apply(text, strict=True)
    assert len(archive.versions()) == 1
    assert apply(text) == ["A <a:t> <a:p> <a:o> ."] and "deletes 1 triple" in caplog.text


def test_blank_nodes_match_by_their_structure(apply, archive, caplog):
    deletion = 'D <a:s> <a:q> <_:{0}> .\nD _:{0} <a:r> "1" .\n'
    assert len(apply(deletion.format("mine"), "b")) == 2
    assert not caplog.text
    assert len(apply(deletion.format("x") + deletion.format("y"), "a")) == 2
    assert "deletes 2 triples" in caplog.text
    assert [(one.name, one.triples) for one in archive.versions()] == [("first", 6), ("b", 4), ("a", 2)]


def test_our_own_patches_have_lasting_labels_and_apply(apply, archive, tmp_path):
    (tmp_path / "second.nt").write_text('<a:s> <a:q> _:b .\n_:b <a:r> "a _:b" .\n<a:s> <a:t> <<( _:b <a:r> _:c )>> .\n')
    other = Archive(tmp_path / "other.kga").create(tmp_path / "first.nq", tmp_path / "second.nt")
    patch = written(other.patch, "first", "second")
    assert patch.count("<_:b") == patch.count("_:") - 1 == 8
    apply(patch)
    assert written(archive.checkout, "next") == written(other.checkout, "second")
    whole = written(other.checkout, "first", as_patch=True)
    assert whole.count("\nA ") == 6 and whole.count("<_:") == whole.count("_:") == 4


def test_a_patch_that_is_added_again_changes_nothing(apply, archive, tmp_path):
    apply("A <a:t> <a:p> <a:o> .", "monday")
    apply("D <a:t> <a:p> <a:o> .", "friday")
    assert [status for _, status in archive.add(tmp_path / "monday.gz", tmp_path / "friday.gz")] == ["unchanged"] * 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("TX .\nA <a:s> <a:p> <a:o> .\n", "cut short"),
        ("TX .\nTX .\n", "line 2: TX does not fit"),
        ("TX .\nA <a:s> <a:p> .\nTC .", "line 2: "),
        ("TX .\nREMOVE <a:s> <a:p> <a:o> .\n", "line 2: it is no row"),
    ],
)
def test_bad_patches_change_nothing(apply, archive, text, message):
    with pytest.raises(InputError, match=message):
        apply(text)
    assert len(archive.versions()) == 1


def test_an_empty_patch_is_doubted(apply, archive, caplog):
    with pytest.raises(InputError, match="is empty"):
        apply("", name="next.rdfp", strict=True)
    archive.add(archive.path.with_name("next.rdfp.gz"))
    assert "next.rdfp.gz is empty" in caplog.text
    assert len(archive.versions()) == 2


def test_patches_and_dumps_are_added_apart(archive, tmp_path):
    (tmp_path / "a.rdfp").write_text("")
    with pytest.raises(UsageError, match="Some sources are RDF Patches"):
        archive.add(tmp_path / "a.rdfp", tmp_path / "first.nq")
    assert [(one.name, one.triples) for one, _ in archive.add(tmp_path / "a.rdfp")] == [("a", 6)]


@pytest.mark.slow
@pytest.mark.thorough
def test_a_real_history_from_its_first_version_and_patches(tmp_path, caplog, archived_history):
    """The patches have the publisher's labels. The last few come one by one, after the archive has relabelled."""
    files = sorted(shared("data", "histories", "qudt").glob("*.xz"))
    patches = [tmp_path / file.name.replace(".nt.xz", ".rdfp") for file in files[1:]]
    lines = (set(lzma.decompress(file.read_bytes()).splitlines(keepends=True)) for file in files)
    for patch, (old, new) in zip(patches, pairwise(lines), strict=True):
        patch.write_bytes(b"".join([*(b"D " + line for line in old - new), *(b"A " + line for line in new - old)]))
    patched = Archive(tmp_path / "patched.kga").create(files[0])
    patched.add(*patches[:-3])
    for patch in patches[-3:]:
        patched.add(patch)
    assert not caplog.text
    assert patched.versions() == archived_history("qudt").versions()
