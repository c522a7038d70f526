"""The command `profile`, of sources and of stored versions."""

import json
import runpy
from pathlib import Path

import pytest
from support import shared

as_in_shared_files = runpy.run_path(Path(__file__).with_name("twin.py"))["as_in_shared_files"]

BOOKS = """
    @prefix lib: <http://library.example/> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    lib:a a lib:Q571; lib:title "A"@en, "A"@de; lib:year 1990; lib:note "worn" .
    lib:b a lib:Q571; lib:title "B"@en; lib:year "1991" .
    lib:c a lib:Q571, lib:Gift; lib:title "C"@en .
    lib:Q571 rdfs:label "book" .
"""


@pytest.fixture
def books(tmp_path):
    path = tmp_path / "v2.ttl"
    path.write_text(BOOKS)
    return path


def words(text):
    return " ".join(text.split())


def test_the_classes_of_a_file_need_no_server(cli, books, tmp_path):
    printed = words(cli.run("profile", books, "--limit", 2, KGLATTICE_HOME=tmp_path / "home").stdout)
    assert "4 subjects and 2 classes. 1 subject has no class." in printed
    assert "lib:Q571 (book) 3 75.0% title year" in printed and "Showing 2 of 3 rows" in printed
    assert not (tmp_path / "home" / "neo4j").exists()


@pytest.mark.parametrize("name", ["dump.tll", "dumps/latest", "latest"])
def test_a_mistyped_file_starts_no_server(cli, tmp_path, name):
    assert f"no file or folder {name!r}" in cli.error("profile", name, KGLATTICE_HOME=tmp_path)
    assert not (tmp_path / "neo4j").exists()


def test_one_class_of_a_stored_version(cli, kg, books):
    kg.load(books, version="v1", profile=False)
    kg.load(books)
    printed = words(cli.run("profile", "--class", "Q571", "--graph", kg.graph).stdout)
    for expected in (
        "3 members of lib:Q571 (book)",
        "All have lib:title and rdf:type. Most have lib:year (1 lacks it).",
        f"kglattice subjects --class lib:Q571 --without lib:year --graph {kg.graph}",
        "lib:title 3 100.0% 1 rdf:langString",
        "lib:year 2 66.7% xsd:integer 1 xsd:string 1",
        "lib:title en 3, de 1",
        "v1 no profile v2 3",
    ):
        assert expected in printed

    gifts = cli.json("profile", "--class", "lib:Gift", "--graph", kg.graph)
    assert [(row["class"], row["subjects"]) for row in gifts["classes"]] == [("http://library.example/Gift", 1)]
    assert gifts["languages"] == {"http://library.example/title": {"en": 1}}
    assert gifts["history"] == [{"version": "v1", "subjects": None}, {"version": "v2", "subjects": 1}]


def test_qudt_from_the_file_and_from_the_store(cli, stored_history):
    source = shared("data", "histories", "qudt", "2026-07-01.nt.xz")
    expected = json.loads(shared("data", "profiles", "qudt-2026-07-01.json").read_text())
    assert as_in_shared_files(cli.json("profile", source)) == expected
    qudt = stored_history("qudt")
    assert as_in_shared_files(cli.json("profile", "2026-07-01", "--graph", qudt.graph)) == expected
    assert qudt.count("qudt:Unit").at_least - qudt.count("qudt:Unit", "qudt:symbol").at_least == 155
