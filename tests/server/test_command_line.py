import os
import pty
import re
import subprocess
import sys

import pytest
from command_line import COMMAND
from support import EX, ROOT, WORKED_FORECAST, WORKED_V1, WORKED_V2, letters, write


@pytest.fixture(scope="module")
def graph(server, cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("worked")
    files = write(folder / "10.0.nt", WORKED_V2), write(folder / "9.0.nt", WORKED_V1)
    done = cli.run("load", *files, "--graph", "cli")
    assert "Using the local engine" in done.stderr and "added" in done.stdout
    return "--graph", "cli"


def test_json_fields(cli, graph):
    def only(row, *keys):
        return tuple(row[key] for key in keys)

    versions = cli.json("versions", *graph)
    assert [only(v, "name", "subjects", "properties", "sets") for v in versions] == [
        ("9.0", 5, 4, 4),
        ("10.0", 7, 4, 4),
    ]
    (largest,) = cli.json("sets", "9.0", "--limit", 1, *graph)
    assert only(largest, "properties", "subjects") == ([EX + "n", EX + "w"], 2) and len(largest["id"]) == 32
    assert only(cli.json("count", "ex:n", "w", *graph), "exact", "at_least") == (4, 5)
    change = cli.json("diff", "9.0", "10.0", *graph)
    assert only(change, "stayed", "moved", "created", "deleted") == (1, 3, 3, 1)
    assert only(change["moves"][0], "from", "to", "subjects") == ([], [EX + "n", EX + "w"], 3)
    forecast = cli.json("forecast", "--model", "delta", *graph)
    assert {letters(one["properties"]): one["subjects"] for one in forecast["sets"]} == WORKED_FORECAST
    score = cli.json("backtest", "--window", 1, *graph)[0]
    assert only(score, "model", "window", "mae", "transitive_mae") == ("unchanged", 1, 0.8, 0.8)
    assert cli.json("query", "count", "-p", "version=9.0", "-p", "properties=d,n", *graph) == [
        {"exact": 1, "at_least": 2}
    ]
    (row,) = cli.json(
        "query", "MATCH p = (v:Version {graph: $graph})-->() RETURN v, p, date('2020-01-02') AS d", *graph
    )
    assert (row["v"]["name"], len(row["p"]), row["d"]) == ("9.0", 3, "2020-01-02")


# What each command prints for the worked example, with a bar between cells, and without rules and empty lines.
TABLES = {
    "versions": """
        Version | Subjects | Properties | Sets | In the home
        9.0 | 5 | 4 | 4 | some kB
        10.0 | 7 | 4 | 4 | some kB
    """,
    "sets": """
        Version 10.0: 7 subjects, 4 properties, 4 sets.
        Subjects | Share | Set | Properties
        4 | 57.1% | 8e2507c4 | ex:n ex:w
        1 | 14.3% | 67fd506a | ex:d ex:n
        1 | 14.3% | 84832989 | ex:d ex:n ex:s
        1 | 14.3% | bc69a2cf | ex:n ex:s ex:w
    """,
    "diff --moves": """
        Breaking: 9.0 to 10.0 has 1 breaking change, 1 warning and 3 harmless changes.
        Breaking
        1. 1 untyped subject was deleted.
        e.g. ex:A
        Warnings
        2. ex:s was lost by 1 of the 2 untyped subjects that had it.
        ex:C, ex:s "v" was removed
        Harmless
        3. 3 untyped subjects were created.
        e.g. ex:X, ex:Y, ex:Z
        4. ex:d was gained by 1 untyped subject.
        ex:U, ex:d "v" was added
        5. ex:s was gained by 1 untyped subject.
        ex:P, ex:s "v" was added
        1 subject stayed in its set, 3 moved, 3 created, 1 deleted. 8 values added and 3 removed, on 7
        subjects.
        --finding N lists all of a finding, and --statements every change.
        Properties (gained and lost count subjects that are in both versions)
        Property | Before | After | Gained | Lost
        ex:w | 2 | 5
        ex:d | 2 | 2 | +1
        ex:n | 5 | 7
        ex:s | 2 | 2 | +1 | -1
        Largest moves
        Subjects | Change | Other properties | Move
        3 | created | ex:n ex:w | :8e2507c4
        1 | deleted | ex:d ex:n | 67fd506a:
        1 | +ex:d | ex:n ex:s | 76bb8973:84832989
        1 | -ex:s | ex:d ex:n | 84832989:67fd506a
        1 | +ex:s | ex:n ex:w | 8e2507c4:bc69a2cf
    """,
    "forecast --model delta": """
        1 version after 10.0, by the model delta over 2 versions: 9 subjects (+2) in 3 sets.
        There are too few versions, in the graph or the window, to tell how good the model is.
        Now | Forecast | 80% range | At least | 80% range | Set | Properties
        4 | 5 | 0 to 13 | 8 | 0 to 18 | 8e2507c4 | ex:n ex:w
        1 | 3 | 0 to 5 | 3 | 0 to 5 | bc69a2cf | ex:n ex:s ex:w
        1 | 1 | 1 to 2 | 1 | 0 to 5 | 67fd506a | ex:d ex:n
    """,
    "backtest": """
        Errors in subjects a set (and relative to unchanged), over 1 version, each predicted from those in its window.
        Model | Window | RMSE | MAE | Transitive RMSE | Transitive MAE
        unchanged | 1 | 1.095 (1.00) | 0.8000 (1.00) | 1.414 (1.00) | 0.8000 (1.00)
        linear | 1 | 1.095 (1.00) | 0.8000 (1.00) | 1.414 (1.00) | 0.8000 (1.00)
        delta | 1 | 1.095 (1.00) | 0.8000 (1.00) | 1.414 (1.00) | 0.8000 (1.00)
        auto | 1 | 1.095 (1.00) | 0.8000 (1.00) | 1.414 (1.00) | 0.8000 (1.00)
    """,
    "query properties": """
        property | subjects | sets
        ex:n | 7 | 4
        ex:w | 5 | 2
        ex:d | 2 | 2
        ex:s | 2 | 2
    """,
    "check": """
        The graph is sound: its edges are the Hasse diagram, counts match the home's files, and diffs balance.
    """,
}


def rows_of(printed):
    lines = [line.strip() for line in re.sub(r"[\d.]+ kB", "some kB", printed).splitlines()]
    return [re.sub(" {3,}", " | ", line) for line in lines if line.strip("─")]


@pytest.mark.parametrize("command", TABLES)
def test_tables(cli, graph, command):
    assert rows_of(cli.run(*command.split(), *graph).stdout) == rows_of(TABLES[command])


def test_the_library_is_listed_and_a_query_is_shown_as_its_file(cli, graph):
    header, *rows = rows_of(cli.run("query", *graph).stdout)
    files = sorted((ROOT / "cypher" / "library").glob("*.cypher"))
    assert header == "Query | Question | Parameters"
    assert [row.partition(" | ")[0] for row in rows] == [file.stem for file in files]
    assert "history | How many subjects had exactly this set in each version? | id" in rows
    shown = cli.run("query", "count", "--show", *graph).stdout
    assert shown.strip() == (ROOT / "cypher" / "library" / "count.cypher").read_text().strip()


def test_errors_are_one_line_with_a_remedy(cli, graph):
    assert "Choose one of: 9.0, 10.0" in cli.error("remove", "8.0", *graph)
    assert "Check the path" in cli.error("load", "absent.nt", *graph)
    assert "whole number" in cli.error("query", "sets", "-p", "limit=all", *graph)
    assert "is a folder" in cli.error("export", "--format", "svg", "-o", ".", *graph)
    assert "--graph: " in cli.error("sets", "--graph", "mistyped")


def test_a_terminal_gets_progress_bars_on_standard_error(tmp_path):
    reader, writer = pty.openpty()
    command = [*COMMAND, "extract", write(tmp_path / "a.nt", WORKED_V1), "--json"]
    done = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=writer, env=os.environ | {"TERM": "xterm"}, check=True
    )
    assert b"Reading" in os.read(reader, 100_000)
    assert done.stdout.startswith(b'{"subjects": 5, "properties": 4, "sets": 4, "skipped": 0')


def test_help_imports_nothing_heavy():
    script = "import sys, kglattice.client.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "typer" in loaded
    assert {"numpy", "numba", "pyspark", "neo4j", "pyarrow", "duckdb"}.isdisjoint(loaded)


def test_questions_do_without_numba():
    script = "import sys; from kglattice.client import connect; print('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "False\n"
