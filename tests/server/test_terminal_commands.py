"""What the commands show at 80 columns, what they suggest, and CSV on standard output."""

import pytest
from support import EX

COMMON = "; ".join(f"ex:aPropertyThatAllHave{letter} 1" for letter in "ABCDEFGHIJKL")


@pytest.fixture(scope="module")
def graph(server, cli, tmp_path_factory):
    """Thirty films, each with a long set of its own, and a studio."""
    path = tmp_path_factory.mktemp("terminal") / "2026-07-01.ttl"
    films = [f"ex:film{number} a ex:Film; {COMMON}; ex:own{number} 1; ex:extra{number} 1 ." for number in range(30)]
    path.write_text("\n".join([f"@prefix ex: <{EX}> .", *films, "ex:studio ex:label 1 ."]))
    cli.run("load", path, "--graph", "terminal")
    return "--graph", "terminal"


@pytest.mark.parametrize("command", [["sets"], ["forecast", "--model", "unchanged"]])
def test_sets_fit_a_screen_and_say_what_is_cut(cli, graph, command):
    printed = cli.run(*command, *graph, COLUMNS=80).stdout
    assert len(printed.splitlines()) <= 50 and max(map(len, printed.splitlines())) <= 80
    for expected in ("[ex:Film] as ", " more", "of 31 sets. --limit 0 shows all.", "--full"):
        assert expected in printed
    full = cli.run(*command, "--full", "--limit", 0, *graph, COLUMNS=80).stdout
    assert full.split().count("ex:aPropertyThatAllHaveL") == 30 and "--full" not in full


def test_properties(cli, graph):
    rows = cli.json("properties", *graph)
    assert len(rows) == 74
    assert rows[0] == {"property": EX + "aPropertyThatAllHaveA", "subjects": 30, "share": 30 / 31}
    assert cli.json("properties", "--class", "untyped", *graph) == [
        {"property": EX + "label", "subjects": 1, "share": 1}
    ]
    printed = " ".join(cli.run("properties", "--class", "Film", "--limit", 1, *graph).stdout.split())
    assert "30 members of ex:Film, 73 properties." in printed
    assert "ex:aPropertyThatAllHaveA 30 100.0% Showing 1 of 73 rows" in printed


def test_graphs_include_one_that_has_only_an_overlap(cli, graph, tmp_path):
    (tmp_path / "a.nt").write_text(f"<{EX}a> <{EX}p> <{EX}b> .\n")
    cli.run("overlap", "load", tmp_path / "a.nt", "--graph", "terminal-overlap")
    listed = cli.json("graphs")
    assert {"graph": "terminal", "versions": 1, "latest": "2026-07-01", "datasets": 0} in listed
    assert {"graph": "terminal-overlap", "versions": 0, "latest": None, "datasets": 1} in listed


@pytest.mark.parametrize(
    ("arguments", "status", "meant"),
    [
        ("count ex:lable", 0, "ex:label"),
        ("count ex:film", 0, "ex:Film"),
        ("subjects https://example.org/label", 0, f"ex:label ({EX}label)"),
        ("query sets -p version=2026-07", 1, "2026-07-01"),
        ("query sets --graph Terminal", 1, "terminal"),
        ("sets --class ex:Flim", 1, "ex:Film"),
        ("sets 2026-07", 1, "2026-07-01"),
        ("sets --graph termnial", 1, "terminal"),
        ("subject ex:flim7", 1, EX + "film7"),
        ("subject https://example.org/Studio", 1, EX + "studio"),
    ],
)
def test_a_near_miss_gets_a_suggestion_and_is_not_replaced(cli, graph, arguments, status, meant):
    command, *rest = arguments.split()
    done = cli.run(command, *graph, *rest, "--json", status=status)
    assert f"Did you mean {meant}?" in done.stderr
    assert done.stdout in ("", "[]\n") or '"at_least": 0' in done.stdout


def test_a_large_version_suggests_only_subjects_of_the_same_local_name(cli, graph, monkeypatch):
    monkeypatch.setattr("kglattice.loader.extents.similar_subjects.MOST_SUBJECTS_COMPARED", 10)
    assert f"Did you mean {EX}film7?" in cli.error("subject", "Film7", *graph)
    assert "Give its full IRI" in cli.error("subject", "ex:flim7", *graph)


def test_csv_goes_to_standard_output(cli, graph, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli.run("export", "-o", "sets.csv", *graph)
    for options in (["--format", "csv"], ["-o", "-"]):
        assert cli.run("export", *options, *graph).stdout.encode() == (tmp_path / "sets.csv").read_bytes()
    assert "Parquet goes to a file" in cli.error("export", "--format", "parquet", "-o", "-", *graph)
    assert cli.run("subjects", "ex:label", "-o", "-", *graph).stdout.split() == ["subject", EX + "studio"]
    assert not (tmp_path / "-").exists()
