"""`diff --statements` and `--finding`, what the verdict says was not compared, and what small input does without."""

import csv
import random
import subprocess
import sys

import pandas as pd
import pyarrow.parquet as pq
import pytest
from kglattice.algebra import InputError
from kglattice.client import compare
from kglattice.loader.rdf.nesting import NestingCheck
from support import EX, ROOT, shared
from told import each

DEFINITION = "A film that is shown in a cinema before it is released anywhere else, for at least {} days in a row."
OLD = (
    each(30, ":s# a :C; :size # .") + f':film rdfs:label "=Feature film"; rdfs:comment "{DEFINITION.format("seven")}" .'
)
NEW = (
    each(30, ":s# a :C; :size #000 .")
    + f':film rdfs:label "=Feature film"; rdfs:comment "{DEFINITION.format("ten")}" .'
)


@pytest.fixture
def files(turtle):
    return turtle(OLD.replace(":s0 a :C; :size 0", ":s0 a :C; :size 7"), NEW)


def test_changes_come_by_subject_with_labels_and_marked_words(cli, files):
    lines = cli.run("diff", *files, "--statements", COLUMNS=200).stdout.splitlines()
    place = lines.index("ex:film (=Feature film)")
    assert (
        lines[place + 1]
        == '  ~ rdfs:comment was edited: ... anywhere else, for at least [-seven-]{+ten+} days in a row."'
    )
    assert lines[lines.index("ex:s12") + 1] == "  ~ ex:size 12 became 12000"


def test_the_list_is_narrowed_and_limited(cli, files):
    (change,) = cli.json("diff", *files, "--subject", "ex:s12")["changes"]
    integer = "^^<http://www.w3.org/2001/XMLSchema#integer>"
    values = {"old": f'"12"{integer}', "new": f'"12000"{integer}'}
    assert change == {"subject": EX + "s12", "label": None, "property": EX + "size", "path": []} | values
    assert len(cli.json("diff", *files, "--property", "size")["changes"]) == 30
    assert "Showing 2 of 31 rows." in cli.run("diff", *files, "--statements", "--limit", 2).stdout
    assert (
        "No change concerns ex:siez. Did you mean ex:size?" in cli.run("diff", *files, "--property", "ex:siez").stderr
    )


def test_a_finding_lists_all_its_rows(cli, files):
    first = cli.json("diff", *files)["findings"][0]
    assert (first["subjects"], len(first["affected"]), first["affected_rows"]) == (29, 20, 29)
    assert len(cli.json("diff", *files, "--limit", 0)["findings"][0]["affected"]) == 29
    assert len(cli.json("diff", *files, "--finding", 1)["affected"]) == 29
    printed = cli.run("diff", *files, "--finding", 1, "--fail-on", "warning", status=3).stdout
    assert printed.count(" became ") == 29 and "filters are off" in printed
    assert "the comparison has 3 findings" in cli.error("diff", *files, "--finding", 4)
    assert "  - `ex:size 12 became 12000`" in cli.run("diff", *files, "--finding", 1, "--format", "markdown").stdout


def test_csv_parquet_and_pandas(cli, files, tmp_path):
    cli.run("diff", *files, "--statements", "-o", tmp_path / "changes.parquet")
    table = pq.read_table(tmp_path / "changes.parquet")
    assert table.to_pylist() == cli.json("diff", *files, "--statements")["changes"]
    pd.testing.assert_frame_equal(table.to_pandas(), compare(*files).statements.to_pandas())
    first, *others = csv.DictReader(cli.run("diff", *files, "-o", "-").stdout.splitlines())
    assert (first["label"], len(others)) == ("'=Feature film", 30)
    assert list(compare(files[0], files[0]).statements.to_pandas().columns) == list(first)
    assert "End its name in .csv or .parquet" in cli.error("diff", *files, "-o", tmp_path / "changes.txt")


def test_what_was_not_compared_is_in_the_first_line_and_can_fail_the_gate(cli, files):
    cli.run("diff", *files, "--fail-on-unchecked")
    printed = cli.run("diff", *files, "--sets-only", "--fail-on-unchecked", status=3).stdout
    assert printed.startswith("Safe, as far as checked (values were not compared):")
    assert cli.json("diff", *files, "--sets-only")["values"]["checked"] == 0
    assert "compares no values" in cli.error("diff", *files, "--sets-only", "--statements")


def test_skipped_lines_were_not_compared(cli, tmp_path):
    (old := tmp_path / "old.nt").write_text("<a:s> <a:p> <a:o> .\n")
    (new := tmp_path / "new.nt").write_text("<a:s> <a:p> <a:o> .\n<a:s> <a:p> <a:o\n")
    assert "new.nt, line 2" in cli.error("diff", old, new)
    assert cli.json("diff", old, new, "--skip-bad-lines")["not_checked"][0].startswith(
        "1 bad line could not be compared"
    )


def test_more_changes_than_the_memory_holds_are_a_sample(cli, turtle):
    old = each(3000, ":s# a :C; :size #; :note 1 .")
    files = turtle(old, each(2999, ":s# a :C; :size #1; :note 1 ."))
    found = compare(*files, memory="1m")
    assert 0 < found.values.checked < 0.2 and found.values.subjects_changed == pytest.approx(
        3000 * found.values.checked, rel=0.4
    )
    assert found.findings[0].sentence.endswith("of the sample.")
    assert (found.findings[1].kind, found.findings[1].subjects) == ("subjects_deleted", 1)
    assert "values were compared on only" in cli.run("diff", *files, "--memory", "1m").stdout.splitlines()[0]


def test_more_dangling_links_than_the_memory_holds_are_said_to_be_cut_short(turtle):
    links = each(3000, ":s# a :C; :owner :gone .")
    files = turtle(links + ":gone a :D .", links)
    (sentence,) = compare(*files, memory="1m").not_checked
    assert sentence.startswith("Dangling links and shared values were sought in only a part")
    assert compare(*files, engine="local").not_checked == []


def test_the_reading_options_hold_in_memory_as_on_an_engine(turtle):
    files = turtle(each(4, ":s# a :C; :p :x; :q 1 ."), each(4, ":t# a :C; :p :y; :q 2 ."))
    for options in (
        {"rewrite": {EX + "t": EX + "s"}},
        {"exclude": ["ex:q"]},
        {"of_class": "C"},
        {"class_property": "ex:p"},
    ):
        assert compare(*files, **options) == compare(*files, engine="local", **options), options
    found = compare(*files, rewrite={EX + "t": EX + "s"}, exclude=["ex:q"])
    assert {change.property for change in found.statements} == {EX + "p"}


MESSY = """clean.nt.zst cr.nt escapes.nt loose-literals.nt quads.nq stray-latin1.nt tight.nt turtle.nt bundle.zip
    blank-nodes entities.owl utf16.nt bom.ttl.gz"""


@pytest.mark.parametrize("name", MESSY.split())
def test_messy_files_read_into_memory_as_on_an_engine(name):
    files = (shared("data", "messy", "clean.nt"), shared("data", "messy", name))
    assert compare(*files) == compare(*files, engine="local")


@pytest.mark.parametrize("syntax", ["ttl", "rdf", "jsonld", "nq"])
def test_small_input_needs_no_heavy_library(syntax):
    files = [ROOT / "examples" / "films" / "2024-01-01.ttl", shared("data", "formats", f"schemaorg-30.0.{syntax}.gz")]
    script = """
import sys
from kglattice.client.cli.main import run
try:
    run(sys.argv[1:])
finally:
    print([name for name in ("numba", "pyspark", "pandas", "duckdb", "scipy", "neo4j") if name in sys.modules])
"""
    printed = subprocess.check_output([sys.executable, "-c", script, "diff", *files], text=True)
    assert printed.startswith("Breaking") and printed.splitlines()[-1] == "[]"


def test_the_quick_check_of_nesting_passes_only_what_the_machine_does():
    rng = random.Random(0)
    tokens = ['"', "'", '"""', "<", ">", "<a>", "\\", "#", "\n", "a", '"a"', "[" * 120, "]"]
    for _ in range(5000):
        text = "".join(rng.choices(tokens, k=rng.randint(1, 7))).encode()
        outcomes = []
        for whole in (True, False):
            check = NestingCheck("text", whole=whole)
            try:
                outcomes.append((check.check(text), check.has_escaped_iri))
            except InputError as error:
                outcomes.append(str(error))
        assert outcomes[0] == outcomes[1], text
