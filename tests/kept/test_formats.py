"""What the releases of formats 1 and 2 stored opens whole, and loading its sources again adds the statements."""

import json
from pathlib import Path

import pytest
from kglattice.client import compare
from kglattice.cypher.database.schema import prepare
from released_homes import GRAPH, SOURCES, restore
from support import graph_of, stored

NAMES = [source.stem for source in SOURCES]


def formats(kg):
    """Those of the home and of the database."""
    marker = json.loads((graph_of(kg).home.path / "kglattice.json").read_bytes())
    return marker["format"], kg.query("MATCH (store:LatticeStore) RETURN store.format AS format")[0]["format"]


@pytest.mark.parametrize("number", [1, 2])
def test_a_released_home_opens_and_gains_statements(new_graph, server, database, tmp_path, number):
    prepare(database)
    kg = new_graph(GRAPH, home=tmp_path / "home", uri=server.uri, password=server.password)
    try:
        assert restore(Path(__file__).with_name(f"format-{number}.zip"), database, graph_of(kg)) == number
        before = stored(kg)
        changes = kg.changes()
        assert (changes.stayed, changes.moved, changes.verdict, changes.values.checked) == (16, 68, "breaking", 0)
        assert "load" in changes.not_checked[0] and kg.changes(*reversed(NAMES)).deleted == 9
        assert (kg.subject("ex:film1").without_values, kg.check()) == (tuple(NAMES), [])
        assert (stored(kg), formats(kg)) == (before, (number, number))

        assert [one.status for one in kg.load(*SOURCES)] == ["unchanged"] * 2
        expected = compare(*SOURCES)
        assert (kg.changes(limit=1).findings, kg.changes().statements) == (expected.findings, expected.statements)
        assert (formats(kg), kg.check()) == ((3, 3), [])
    finally:
        database.write(
            [
                (
                    "MATCH (n) WHERE n.graph = $graph OR n:LatticeGraph AND n.name = $graph DETACH DELETE n",
                    {"graph": GRAPH},
                )
            ]
        )
