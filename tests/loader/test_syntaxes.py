import gzip
import os
import subprocess
import sys

import pytest
from command_line import COMMAND, messages
from kglattice.algebra import InputError, UsageError
from kglattice.client import extract
from kglattice.loader.options import MAX_LINE_BYTES, MAX_PROPERTIES_OF_SUBJECT
from support import EX, by_letters, ntriples, write

RDF = f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="{EX}">\n'
THING = '<rdf:Description rdf:about="%s"><e:p>v</e:p></rdf:Description>\n'


def saved(folder, name, text, encoding="utf-8"):
    (folder / name).write_text(text, encoding=encoding)
    return folder / name


@pytest.mark.parametrize(
    "text",
    [
        f"<s> <{EX}p> <o> .\n",
        f"@prefix : <{EX}> . <s> :p <o> .",
        RDF + THING % "s" + "</rdf:RDF>",
        f'{{"@id": "s", "{EX}p": 1}}',
    ],
)
def test_relative_iris_ignore_the_path_and_follow_the_base(read, tmp_path, text):
    read(saved(tmp_path, "dump", text))
    assert read.subjects() == {"s": {EX + "p"}}
    read(tmp_path / "dump", base="https://base.example/x/")
    assert read.subjects() == {"https://base.example/x/s": {EX + "p"}}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
def test_encodings_that_show(read, tmp_path, encoding):
    read(saved(tmp_path, "dump", f"@prefix : <{EX}> . :é :p 1 .", encoding))
    assert set(read.subjects()) == {EX + "é"}


def test_an_encoding_that_must_be_given(read, tmp_path):
    read(saved(tmp_path, "a.nt", ntriples({"é": "p"}), "cp1252"), encoding="cp1252")
    assert (set(read.subjects()), read.warnings) == ({EX + "é"}, [])


def test_trig_and_the_format_option(read, tmp_path):
    file = saved(tmp_path, "a.nt", f"<{EX}g> {{ <{EX}s> <{EX}p> 1 }} {{ <{EX}s> <{EX}q> 1 }}\n")
    assert by_letters(read(file).lattice) == by_letters(read(file, format="TriG").lattice) == {"pq": 1}
    with pytest.raises(InputError, match="line 1"):
        read(file, format="n-triples")
    with pytest.raises(UsageError, match="Choose nt"):
        read(file, format="csv")


def test_rewriting_takes_the_longest_prefix_once(either, tmp_path):
    file = saved(
        tmp_path, "a.nt", "<a:s> <a:p> <o:> .\n<b:s> <b:p> <o:> .\n<a:x/s> <a:x/p> <o:> .\n<a:t> <c:q> <o:> .\n"
    )
    either(file, rewrite={"a:": "b:", "a:x/": "c:", "c:": "d:"})
    assert either.subjects() == {"b:s": {"b:p"}, "c:s": {"c:p"}, "b:t": {"d:q"}}


def test_json_ld_contexts_come_from_local_files(read, tmp_path):
    context = saved(tmp_path, "context.json", f'{{"@context": {{"p": "{EX}p"}}}}')
    remote = saved(tmp_path, "a.jsonld", f'{{"@context": ["https://context.invalid/c"], "@id": "{EX}s", "p": 1}}')
    bare = saved(tmp_path, "b.jsonld", f'[{{"@id": "{EX}s", "p": 1, "{EX}q": 1}}]')
    assert by_letters(extract(remote, context=context).lattice) == {"p": 1}
    assert by_letters(extract(remote, context={"https://context.invalid/c": context}).lattice) == {"p": 1}
    assert by_letters(extract(bare, context=context).lattice) == {"pq": 1}
    assert by_letters(read(bare).lattice) == {"q": 1}
    assert "no context defines these keys" in read.warnings[0]
    with pytest.raises(InputError, match=r"context\.invalid/c.*--context"):
        extract(remote, context={"https://other.invalid/": context})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RDF + THING % "a:s", "line 3: the XML is truncated"),
        (RDF + THING % "a:s" + "<e:T><e:p><e:U/>text</e:p></e:T>\n\n</rdf:RDF>", "line 3: it is not valid RDF/XML"),
        ('<!DOCTYPE r [<!ENTITY x SYSTEM "other.txt">]>' + RDF + THING % "&x;" + "</rdf:RDF>", "x is external"),
        ('<?xml version="1.0"?><urlset xmlns="a:b"/>', "not RDF/XML"),
        (f"@prefix : <{EX}> .\n:s :p 1 .\n:s no:p 1 .\n", "line 3: it is not valid Turtle"),
        (f"@prefix : <{EX}> .\n:s :p 1 ;\n", "not valid Turtle"),
        (f'[{{"@id": "a:s", "{EX}p": 1}},\n', "line 2: it is not valid JSON-LD"),
        (f"@prefix : <{EX}> .\n:s :p <http://cu\n:t :p <a:o> .\n", "line 2: an IRI is not closed"),
        (f'@prefix : <{EX}> .\n:s :p "cut\n:t :p " .\n', "line 2: a string is not closed"),
        ("\0\1\2\3\4\5\n", "binary"),
        ("\n# one\n\n#two\nPrefix: : <a:>\nOntology: <a:o>\n", "Manchester syntax.*robot convert"),
        ("# one\nOntology (<a:o>)\n", "functional syntax"),
        ("@prefix : <a:> .\n{ ?x a :T } => { ?x a :U } .\n", "line 2: it is Notation3"),
        ("@prefix : <a:> .\n:s :p\u00a01 .\n", "line 2: .*U.00A0 .no-break space"),
        ("<a:s> <a:p> <a:o> .\n<a:s>\u2060<a:p> <a:o> .\n", "line 2: .*U.2060"),
        ("<a:s> <a:p> << <a:s> <a:p> <a:o> >> <a:g> .\n", "line 1: .*older RDF-star"),
        ("TX .\nA <a:s> <a:p> <a:o> .\nTC .\n", "RDF Patch.*archive add"),
        ('<!DOCTYPE r SYSTEM "r.dtd">' + RDF + THING % "&unknown;s" + "</rdf:RDF>", "line 2: .*undefined entity"),
        ("id,name\n1,a\n", "line 1"),
        ("# only a comment\n", "no triples"),
    ],
)
def test_refusals_name_the_file_and_the_cause(read, tmp_path, text, message):
    with pytest.raises(InputError, match=f"dump.*{message}"):
        read(saved(tmp_path, "dump", text))


def test_brackets_in_text_are_not_nesting(read, tmp_path):
    brackets = "[({" * 200
    text = (
        f'@prefix : <{EX}> . # {brackets}\n:s :p \'{brackets}\', "", """"{brackets}\\"""", <a:{"(" * 300}>, :a\\( .\n'
    )
    assert read(saved(tmp_path, "a.ttl", text + ":t :p [ :q ( 1 ) ] .\n" * 300)).sets == 3


def endless_line(file):
    with gzip.open(file, "wb", 1) as out:
        out.write(f'<{EX}s> <{EX}p> "v" .\n<{EX}s> <{EX}p> "'.encode())
        out.write(b"x" * (MAX_LINE_BYTES // 4))
    file.write_bytes(file.read_bytes() + gzip.compress(b"x" * (1 << 24)) * 500)


LAUGHS = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
PAST_THE_LIMITS = {
    "line 2: it is longer than": endless_line,
    "distinct properties": lambda file: write(file, {"s": [f"p{i}" for i in range(MAX_PROPERTIES_OF_SUBJECT + 1)]}),
    "4,000 bytes": lambda file: write(file, {"s": ["p" * 5000]}),
    "line 1: it is nested": lambda file: file.write_text("[" + '{"a:p":' * 100_000),
    "line 2: it is nested": lambda file: file.write_text("@prefix : <a:> .\n:s :p " + "<<( :s :p " * 100_000),
    "line 3: it is nested": lambda file: file.write_text(RDF + "\n" + "<e:T><e:p>" * 100_000),
    "expand past": lambda file: file.write_text(f'<!DOCTYPE r [<!ENTITY e0 "ha">{LAUGHS}]>{RDF}{THING % "&e12;"}'),
    "expand to over": lambda file: file.write_text(
        f'<!DOCTYPE r [<!ENTITY e "{"a" * 500_000}">]>{RDF}{THING % ("&e;" * 9000)}'
    ),
}


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_DATA")
@pytest.mark.parametrize("message", PAST_THE_LIMITS)
def test_limits_are_met_with_a_refusal_under_a_memory_cap(tmp_path, message):
    PAST_THE_LIMITS[message](file := tmp_path / "dump")
    capped = ["sh", "-c", 'ulimit -d 2000000 && exec "$@"', "sh", *COMMAND, "extract", file, "--engine", "local"]
    done = subprocess.run(
        capped, capture_output=True, text=True, timeout=120, env=os.environ | {"OMP_NUM_THREADS": "1"}
    )
    assert (done.returncode, len(messages(done.stderr))) == (1, 1), done.stderr
    assert message in done.stderr


def test_json_ld_is_neither_dropped_nor_invented(read, tmp_path):
    nested = '{"@context": {"p": "a:p"}, "@id": "a:s", "p": {"p": 1}, "meta": {"p": {"p": 2}}, "tags": {"@list": [1]}}'
    assert read(saved(tmp_path, "a.jsonld", nested)).subjects == 2
    with pytest.raises(InputError, match="not a valid IRI"):
        read(saved(tmp_path, "b.jsonld", '[{"@id": "a:s", "a:p": 1}, {"@id": "a:t u", "a:p": 1}]'), strict=True)


def test_an_entity_in_a_comment_is_not_declared(read, tmp_path):
    doctype = """<!DOCTYPE r [<!ENTITY x "a:new"> <!-- it's <!ENTITY x "a:old"> -->]>"""
    read(saved(tmp_path, "a.rdf", doctype + RDF + THING % "&x;" + "</rdf:RDF>"))
    assert set(read.subjects()) == {"a:new"}


def test_a_last_line_without_its_full_stop_can_be_skipped(read, tmp_path):
    file = saved(tmp_path, "a.nt", ntriples({"s": "pq"}) + '<a:t> <a:p> "v"\n')
    assert read(file, skip_bad_lines=True).skipped == 1
    with pytest.raises(UsageError, match="not an absolute IRI"):
        read(file, base="http://a/100%/")


def test_a_misplaced_property_is_left_out_with_a_warning(read, tmp_path):
    text = RDF + THING % "a:s" + '<e:p rdf:resource="a:o"/></rdf:RDF>'
    assert read(saved(tmp_path, "a.rdf", text)).subjects == 1
    assert "line 3: e:p has rdf:resource" in read.warnings[0]


@pytest.mark.skipif(sys.platform != "linux", reason="needs a file that opens and cannot be read")
def test_a_read_error_names_the_source(cli):
    for source in ("/proc/self/mem", "x" * 300):
        assert f"Cannot read {source}: " in cli.error("extract", source)
