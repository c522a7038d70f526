"""A store from before there were profiles opens unchanged, and loading its sources again adds them."""

import json

import pyarrow.parquet as pq
import pytest
from kglattice.algebra import UsageError
from support import EX, graph_of, stored, write_typed

V1 = {"m": "Unit ab", "s": "Unit a"}
V2 = {"m": "Unit ab", "s": "Unit ab", "k": "Prefix a"}
VERSION_VALUES = {"graph", "name", "position", "subjects", "properties", "sets", "skipped", "source", "key"}


def formats(kg):
    """Those of the home and of the database."""
    marker = json.loads((graph_of(kg).home.path / "kglattice.json").read_bytes())
    return marker["format"], kg.query("MATCH (store:LatticeStore) RETURN store.format AS format")[0]["format"]


@pytest.fixture
def old_store(new_graph, server, database, tmp_path):
    """Two versions in format 1. A load without a profile writes that, but for one key in the manifests."""
    database.write([("MATCH (store:LatticeStore) SET store.format = 1", {})])
    kg = new_graph(home=tmp_path / "home", uri=server.uri, password=server.password)
    kg.load(write_typed(tmp_path / "v1.nt", V1), write_typed(tmp_path / "v2.nt", V2), profile=False)
    for version in kg.versions():
        folder = graph_of(kg).folder / "versions" / version.key
        manifest = json.loads((folder / "version.json").read_bytes())
        manifest = {key: manifest[key] for key in ("digest", "files", "properties")}
        (folder / "version.json").write_text(json.dumps(manifest))
        assert {path.name for path in folder.iterdir()} <= {"subjects", "sets.parquet", "names.json", "version.json"}
        assert {tuple(pq.read_schema(path).names) for path in (folder / "subjects").iterdir()} == {("subject", "set")}
    database.write([("MATCH (version:Version {graph: $graph}) REMOVE version.kept", {"graph": kg.graph})])
    for row in kg.query("MATCH (version:Version {graph: $graph}) RETURN keys(version) AS keys"):
        assert set(row["keys"]) == VERSION_VALUES
    return kg


def test_format_1_opens_whole_and_gains_profiles(old_store, new_graph, tmp_path):
    kg = old_store
    before = stored(kg)
    assert (kg.check(), kg.count("b"), kg.diff("v2", "v1").deleted) == ([], (0, 2), 1)
    with pytest.raises(UsageError, match="without a profile"):
        kg.profile()
    assert (stored(kg), formats(kg)) == (before, (1, 1))

    assert [one.status for one in kg.load(tmp_path / "v2.nt")] == ["unchanged"]
    assert (kg.profile().sizes, kg.check(), formats(kg)) == ({EX + "Unit": 2, EX + "Prefix": 1}, [], (3, 3))
    assert [one.status for one in kg.load(tmp_path / "v1.nt")] == ["unchanged"]
    fresh = new_graph()
    fresh.load(tmp_path / "v1.nt", tmp_path / "v2.nt")
    assert stored(kg) == stored(fresh)

    other = write_typed(tmp_path / "other" / "v2.nt", V2 | {"k": "Kind a"})
    with pytest.raises(UsageError, match="--replace"):
        kg.load(other)
    assert stored(kg) == stored(fresh)
    assert [one.status for one in kg.load(other, replace=True)] == ["replaced"]
    assert [row["class"] for row in kg.query("classes")] == [EX + "Unit", EX + "Kind"]
    assert kg.check() == []
