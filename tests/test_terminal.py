"""The layout of tables, the descriptions of sets, suggestions and the help, none of which needs a server."""

import random
import re
from importlib import metadata

import pytest
from kglattice.algebra import UsageError
from kglattice.base.drawing.picture import SetClass
from kglattice.base.wording.near_misses import similar_names
from kglattice.base.wording.short_names import PREFIXES, Names
from kglattice.client.cli.layout import wrap
from kglattice.client.cli.set_descriptions import ListedSet, describe_sets
from kglattice.client.cli.show.tables import Terminal
from rich.cells import cell_len
from support import EX, ROOT


@pytest.fixture
def table(monkeypatch, capsys):
    def lines(width, titles, rows):
        monkeypatch.setenv("COLUMNS", str(width))
        Terminal().table(titles, rows)
        return capsys.readouterr().out.splitlines()

    return lines


def test_no_table_breaks_a_name_or_loses_one(table):
    rng = random.Random(0)

    def cell():
        lengths = rng.choices([2, 9, 25, 60, 95], [20, 20, 10, 2, 1], k=rng.randrange(4))
        return " ".join(rng.choice("ab語") + "x" * length for length in lengths)

    for _ in range(150):
        width = rng.choice([30, 80, 120])
        titles = [rng.choice(["T", "T>"]) for _ in range(rng.randint(1, 5))]
        rows = [[rng.randrange(999) if ">" in title else cell() for title in titles] for _ in range(rng.randint(1, 9))]
        lines = table(width, titles, rows)
        printed = [word for word in " ".join(lines).split() if word.strip("T─")]
        assert sorted(printed) == sorted(word for row in rows for value in row for word in str(value).split())
        assert all(cell_len(line) <= width or " " not in line for line in lines)


def test_one_long_name_takes_a_line_and_many_stack_the_table(table):
    long_name = EX + "a-very-very-long-name"
    short_rows = [["ex:a", 1], ["ex:b", 2], ["ex:c", 3]]
    assert table(40, ["Name", "Number>"], [*short_rows, [long_name, 4]])[-3:] == [
        f"{'ex:c':<39}3",
        long_name,
        f"{4:>40}",
    ]
    assert table(50, ["From", "To"], [[long_name, long_name], [long_name, None]]) == [
        f"From  {long_name}",
        f"To    {long_name}",
        "",
        f"From  {long_name}",
    ]


@pytest.mark.parametrize(("columns", "width"), [("72", 72), ("0", 160), ("wide", 160), ("", 160)])
def test_columns_gives_the_width_without_a_terminal(monkeypatch, capsys, columns, width):
    monkeypatch.setenv("COLUMNS", columns)
    terminal = Terminal()
    terminal.sentence("word " * 40)
    assert terminal.width == width
    assert len(capsys.readouterr().out.splitlines()) == (3 if width == 72 else 1)


def test_a_long_set_is_told_by_its_class_and_its_difference():
    common = [f"{EX}common{number:02}" for number in range(20)]
    film = SetClass(EX + "Film", "ex:Film", 1)
    sets = [
        ListedSet("first", (*common, EX + "year"), film),
        ListedSet("second", (*common, EX + "title"), film._replace(share=0.6)),
        ListedSet("third", (common[0],), None),
    ]
    names = Names(iri for listed in sets for iri in listed.properties)
    first, second, third = describe_sets(sets, names, 40)
    assert first.text.startswith("[ex:Film] ex:year ") and len(wrap(first.text, 40)) == 3
    assert first.text.endswith(f" and {22 - first.text.count('ex:')} more") and first.is_cut
    assert second.text == "[ex:Film, 60%] as first +ex:title -ex:year"
    assert third.text == "[untyped] ex:common00"
    assert describe_sets(sets, names, None)[1].text.count("ex:") == 22


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("2026-07", ["2026-07-01"]),
        ("2026-7-15", ["2026-07-01"]),
        ("20260701", ["2026-07-01"]),
        ("2026", ["2026-04-01", "2026-07-01"]),
        ("v30.0", ["30.0"]),
        ("30", ["30.0", "30.0-rc1"]),
        ("30.0.nt.xz", ["30.0"]),
        ("FILMS", ["films"]),
        ("flims", ["films"]),
        ("31.0", []),
        ("2025-07-01", []),
        ("-", []),
    ],
)
def test_similar_versions_and_graphs(name, expected):
    assert similar_names(name, ["3.0", "30.0", "30.0-rc1", "2026-04-01", "2026-07-01", "films"]) == expected


def test_similar_properties():
    iris = [PREFIXES["rdfs"] + "label", EX + "label", "https://schema.org/name", EX + "name", PREFIXES["wdt"] + "P569"]
    names = Names(iris)

    def suggestion(name):
        return names.suggestion(names.resolve(name))

    assert suggestion("rdfs:lable") == suggestion("rdfs:Label") == " Did you mean rdfs:label?"
    assert suggestion("skos:label") == " Did you mean ex:label or rdfs:label?"
    assert suggestion("http://schema.org/name") == " Did you mean schema:name (https://schema.org/name)?"
    assert suggestion("https://example.org/name") == f" Did you mean ex:name ({EX}name)?"
    assert suggestion("wdt:p569") == " Did you mean wdt:P569?"
    assert suggestion("wdt:P570") == suggestion("ex:unrelated") == ""
    with pytest.raises(UsageError, match="Did you mean ex:name or schema:name"):
        names.resolve("NAME")


def test_help_groups_every_command_and_the_version_is_shown(cli):
    printed = cli.run("--help").stdout
    assert re.search(r"^See what changed:\n  diff ", printed, re.M)
    assert "Other commands" not in printed and "...\n" not in printed.partition("Options:")[2]
    assert cli.run("--version").stdout == f"kglattice {metadata.version('kglattice')}\n"


def test_listing_graphs_starts_no_server(cli, tmp_path):
    assert cli.json("graphs", KGLATTICE_HOME=tmp_path) == []
    assert "There are no graphs" in cli.run("graphs", KGLATTICE_HOME=tmp_path).stdout
    assert not (tmp_path / "neo4j").exists()


def test_an_archive_prints_csv_and_points_out_near_misses(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli.run("archive", "create", "a.kga", ROOT / "examples" / "footballer" / "2002.ttl")
    cli.run("archive", "match", "a.kga", "-o", "all.csv")
    assert cli.run("archive", "match", "a.kga", "-o", "-").stdout.encode() == (tmp_path / "all.csv").read_bytes()
    assert cli.run("archive", "checkout", "a.kga", "-o", "-").stdout == cli.run("archive", "checkout", "a.kga").stdout
    assert "no version" in cli.error("archive", "match", "a.kga", "--version", "1999", "-o", "-")
    assert "Leave out --json" in cli.run("archive", "match", "a.kga", "-o", "-", "--json", status=2).stderr
    assert not (tmp_path / "-").exists()
    missed = cli.run("archive", "match", "a.kga", "-s", "ex:CR7", "-p", "ex:playsfor")
    assert missed.stdout == "No rows.\n"
    assert re.fullmatch(r"Warning: .* predicate \S+playsfor\. Did you mean \S+playsFor\?\n", missed.stderr)
