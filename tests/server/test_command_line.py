import os
import pty
import subprocess
import sys

import pytest
from support import EX, WORKED_FORECAST, WORKED_V1, WORKED_V2, letters, write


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


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["sets"], "ex:d ex:n ex:s"),
        (["diff"], "+ex:d"),
        (["forecast", "--model", "delta"], "9 subjects (+2) in 3 sets"),
        (["backtest"], "Transitive RMSE"),
        (["query", "properties"], "ex:w"),
        (["query"], "forecast_count"),
        (["query", "count", "--show"], "SUBSET_OF*0.."),
        (["check"], "sound"),
    ],
)
def test_tables(cli, graph, arguments, expected):
    assert expected in cli.run(*arguments, *graph).stdout


def test_errors_are_one_line_with_a_remedy(cli, graph):
    assert "Choose one of: 9.0, 10.0" in cli.error("remove", "8.0", *graph)
    assert "Check the path" in cli.error("load", "absent.nt", *graph)
    assert "whole number" in cli.error("query", "sets", "-p", "limit=all", *graph)
    assert "is a folder" in cli.error("export", "--format", "svg", "-o", ".", *graph)
    assert "--graph: " in cli.error("sets", "--graph", "mistyped")


def test_a_terminal_gets_progress_bars_on_standard_error(cli, tmp_path):
    reader, writer = pty.openpty()
    command = [*cli.command, "extract", write(tmp_path / "a.nt", WORKED_V1), "--json"]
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
