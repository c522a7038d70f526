"""The spellings of values are part of stored property names, so they must never change."""

import pytest
from kglattice.algebra import InputError
from kglattice.loader.options import ReadOptions
from kglattice.loader.scan.scanner import ParseContext
from kglattice.loader.scan.values.scanner import ValueScanner
from kglattice.loader.set_kinds import SetKind
from kglattice.loader.sources.blocks import Block


@pytest.mark.parametrize(
    ("written", "stored"),
    [
        (rb"<http://a/b\u0020c\u003E>", r"http://a/b c\u003E"),
        (b"<_:b>", r"\u005F:b"),
        (b'"Up"@EN-gb', '"Up"@en-gb'),
        (b'"1"^^<http://www.w3.org/2001/XMLSchema#string>', '"1"'),
        (b'"1"^^<http://a/type>', '"1"^^http://a/type'),
        (rb'"_\"<\n\\u0041"', r'"\u005F"\u003C\u000A\u005Cu0041"'),
        (rb'"\uD83D\uDE80"', '"🚀"'),
        (b'"\\uD83D\xff"', r'"\uD83D\uDCFF"'),
        (b'<<( _:b <a:p> "v" )>>', r'"(\u005F:b \u003Ca:p\u003E "v")"'),
    ],
)
def test_a_value_keeps_its_stored_spelling(written, stored):
    scanner = ValueScanner(ReadOptions(kind=SetKind(values=("http://a/p",))), b"")
    scanned = scanner.scan(Block.of(b"<http://a/s> <http://a/p> %s .\n" % written), ParseContext("test", b"_:"))
    assert sorted(scanned.new_properties) == ["http://a/p", f"http://a/p<={stored}>"]


def test_a_line_with_two_byte_order_marks_is_bad_for_every_kind_of_set(read, tmp_path):
    file = tmp_path / "a.nt"
    file.write_text("<a:s> <a:p> <a:o> .\n\ufeff\ufeff<a:t> <a:p> <a:o> .\n")
    for kind in (SetKind(), SetKind(multiplicity=True)):
        with pytest.raises(InputError, match="line 2"):
            read(file, kind=kind)
