import json
import random
import shutil

import pytest
from kglattice.algebra import InputError, StoreError, UsageError
from kglattice.client import connect
from kglattice.client.inputs.version_order import order_versions
from support import EX, WORKED_V1, WORKED_V2, graph_of, load_history, ntriples, random_history, stored, write


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.thorough)])
def test_any_order_of_loads_and_removals_equals_a_fresh_load(new_graph, tmp_path, seed):
    rng = random.Random(seed)
    contents = random_history(rng, 8, subjects=25)
    kg = new_graph()
    order = []
    content = {}
    for _ in range(9):
        name = rng.choice(["ash", "birch", "cedar", "elm", "fir"])
        if name in order and rng.random() < 0.5:
            kg.remove(name)
            order.remove(name)
        else:
            content[name] = write(tmp_path / name / "dump.nt", rng.choice(contents))
            before = rng.choice([None, *(other for other in order if other != name)])
            kg.load(content[name], version=name, before=before, replace=True)
            if before or name not in order:
                order = [other for other in order if other != name]
                order.insert(order.index(before) if before else len(order), name)
        if rng.random() < 0.3:
            shutil.rmtree(graph_of(kg).folder / "diagram", ignore_errors=True)
    fresh = new_graph()
    for name in order:
        fresh.load(content[name], version=name)
    assert [version.name for version in kg.versions()] == order
    assert stored(kg) == stored(fresh)
    for name in order:
        assert kg.check() == []
        kg.remove(name)
    assert stored(kg) == {"nodes": [], "links": [], "marks": [], "extents": [], "statements": []}


@pytest.mark.parametrize(
    ("have", "loaded", "expected"),
    [
        ("9.0 11.0", "10.0", "9.0 10.0 11.0"),
        ("2024-03-01", "2023-12-01 2025-01-01", "2023-12-01 2024-03-01 2025-01-01"),
        ("old", "new", "old new"),
        ("v2 v1", "v0", "v2 v1 v0"),
        ("a c", "a b c", "a b c"),
    ],
)
def test_where_a_version_goes(have, loaded, expected):
    assert order_versions(have.split(), loaded.split(), before=None, after=None) == expected.split()


def test_the_same_content_is_left_alone_and_other_content_needs_replace(kg, tmp_path):
    load_history(kg, tmp_path, [WORKED_V1, WORKED_V2])
    before = stored(kg)
    shuffled = write(tmp_path / "copy" / "v1.nt", dict(reversed(WORKED_V1.items())))
    assert [one.status for one in kg.load(shuffled)] == ["unchanged"]
    other = write(tmp_path / "other" / "v1.nt", WORKED_V1 | {"A": "ns", "U": "dn"})
    with pytest.raises(UsageError, match="--replace"):
        kg.load(other, write(tmp_path / "v3.nt", WORKED_V1))
    assert stored(kg) == before
    assert [one.status for one in kg.load(other, replace=True)] == ["replaced"]
    assert kg.changes("v1", "v2").moves != [] and stored(kg) != before
    assert [one.status for one in kg.load(other, after="v2")] == ["moved"]
    assert [version.name for version in kg.versions()] == ["v2", "v1"]


def test_bad_input_leaves_the_store_as_it_was(kg, tmp_path):
    load_history(kg, tmp_path, [WORKED_V1])
    before = stored(kg)
    (bad := tmp_path / "v3.nt").write_text(ntriples({"s": "p"}) + "oops\n")
    with pytest.raises(InputError, match=r"v3\.nt, line 2"):
        kg.load(write(tmp_path / "v2.nt", WORKED_V2), bad)
    with pytest.raises(UsageError, match="both be version 'v2'"):
        kg.load(tmp_path / "v2.nt", write(tmp_path / "v2.ttl", WORKED_V2))
    assert stored(kg) == before
    kg.load(bad, skip_bad_lines=True)
    assert [version.skipped for version in kg.versions()] == [0, 1]


def test_an_empty_version(kg, tmp_path):
    files = [write(tmp_path / f"v{i}.nt", subjects) for i, subjects in enumerate([{}, WORKED_V1, {}])]
    kg.load(*files, allow_empty=True)
    assert (kg.diff("v0", "v1").created, kg.changes().deleted, kg.sets(), kg.count("n")) == (5, 5, [], (0, 0))
    assert (kg.check(), kg.forecast(model="delta").subjects) == ([], 4)


def test_a_renamed_prefix_is_pointed_out_and_can_be_rewritten(kg, tmp_path):
    old = write(tmp_path / "v1.nt", {f"s{i}": "p" for i in range(30)})
    (new := tmp_path / "v2.nt").write_text(old.read_text().replace(f"{EX}s", "https://example.org/s"))
    kg.load(old, new, write(tmp_path / "v3.nt", {f"t{i}": "p" for i in range(30)}))
    assert kg.changes("v1", "v2").renamed == [(EX, "https://example.org/", 30)]
    assert kg.changes("v2", "v3").renamed == []
    kg.load(new, rewrite={"https://example.org/": EX}, replace=True)
    assert (kg.changes("v1", "v2").stayed, kg.changes("v1", "v2").renamed) == (30, [])


def test_a_users_own_data_is_never_touched(kg, database, tmp_path):
    own = "(:Property {iri: $graph})<-[:HAS]-(:Version {name: $graph})-[:NEXT]->(:CharSet {id: $graph})"
    database.write([(f"CREATE {own}", {"graph": kg.graph})])
    load_history(kg, tmp_path, [WORKED_V1, WORKED_V2])
    note = (
        "CREATE (note:Note {on: $graph}) WITH note "
        "MATCH (n {graph: $graph}) CREATE (note)-[:ABOUT]->(n), (n)-[:HAS]->(note), (n)-[:NEXT]->(note) "
        "RETURN count(*) AS n"
    )
    (linked,) = database.write([(note, {"graph": kg.graph})])
    assert kg.changes().created == 3 and len(kg.sets()) == 4 and kg.query("diff_summary")[0]["new"] == "v2"
    kg.remove("v1")
    kg.remove("v2")
    assert kg.query(f"MATCH {own} RETURN count(*) AS n") == [{"n": 1}]
    assert kg.query("MATCH (:Note {on: $graph})-[:ABOUT]->() RETURN count(*) AS n") == [linked]
    load_history(kg, tmp_path, [WORKED_V1, WORKED_V2])
    assert kg.check() == []


@pytest.mark.parametrize("name", ['it\'s "x" `y` $z', "../../up/and/out", "[red]x[/red] :smile:", "=1+1", "*?{a,b}%\\"])
def test_names_stay_text(new_graph, server, cli, tmp_path, name):
    home = tmp_path / "it's [a] home*"
    remote = {"uri": server.uri, "password": server.password}
    kg = new_graph(name, home=home, **remote)
    iri = "a:" + name.replace("\\", "")
    (file := tmp_path / "dump.nt").write_text(f"<{iri}> <{iri}> <a:o> .\n<a:t> <a:\\u001B[31m> <a:o> .\n")
    kg.load(file, version=name)
    kg.load(write(tmp_path / "next.nt", {"s": "p"}))
    assert kg.count(iri, version=name) == (1, 1)
    assert kg.diff("next", name).created == 2
    printed = cli.run(
        "diff", "--graph", name, KGLATTICE_HOME=home, NEO4J_URI=server.uri, NEO4J_PASSWORD=server.password
    )
    assert f"Breaking: {name} to next" in printed.stdout and "\x1b" not in printed.stdout
    assert {path.name for path in tmp_path.iterdir()} == {home.name, "dump.nt", "next.nt"}


def test_a_newer_format_is_refused(kg, database, tmp_path):
    load_history(kg, tmp_path, [WORKED_V1])
    (tmp_path / "kglattice.json").write_text(json.dumps({"format": 99}))
    with pytest.raises(StoreError, match=r"format 99.*Upgrade"):
        connect(home=tmp_path)
    database.write([("MATCH (s:LatticeStore) SET s.format = s.format + 98", {})])
    try:
        with pytest.raises(StoreError, match=r"database.*Upgrade"), connect(kg.graph) as other:
            other.versions()
    finally:
        database.write([("MATCH (s:LatticeStore) SET s.format = s.format - 98", {})])


EDGE = "MATCH (a:CharSet {graph: $graph})-[r:SUBSET_OF]->(b) WITH a, r, b ORDER BY a.id, b.id LIMIT 1 "


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (EDGE + "DELETE r", "1 edges are missing"),
        (EDGE + "CREATE (a)-[:SUBSET_OF]->(b)", "1 extra"),
        (EDGE + "CREATE (b)-[:SUBSET_OF]->(a)", "1 extra"),
        ("MATCH ()-[r:IN_VERSION {rank: 1}]->({graph: $graph, name: 'v2'}) SET r.subjects = 9", "counts of version v2"),
        ("MATCH ({graph: $graph})-[r:MOVED {rank: 1}]->() DELETE r", "does not balance"),
    ],
)
def test_check_finds_damage_and_its_remedy_mends_it(kg, database, tmp_path, damage, cause):
    load_history(kg, tmp_path, [WORKED_V1, WORKED_V2])
    sound = stored(kg)
    database.write([(damage, {"graph": kg.graph})])
    problem = kg.check()[0]
    assert cause in problem.cause
    if "--repair" in problem.remedy:
        assert kg.check(repair=True) == []
    else:
        assert problem.remedy.startswith(f"Remove version v2, then load {tmp_path / 'v2.nt'} with --version v2")
        kg.remove("v2")
        kg.load(tmp_path / "v2.nt")
    assert stored(kg) == sound


def test_damaged_extents_are_found_and_never_misread(kg, tmp_path):
    load_history(kg, tmp_path, [WORKED_V1, WORKED_V2])
    (part,) = graph_of(kg).extents(kg.versions()[1]).subjects.iterdir()
    part.write_bytes(bytes(part.stat().st_size))
    assert [problem.remedy for problem in kg.check()] == [
        f"Load {tmp_path / 'v2.nt'} again with --version v2 and its first options."
    ]
    with pytest.raises(StoreError, match="extents of version v2"):
        kg.load(write(tmp_path / "v3.nt", WORKED_V1))
    assert [one.status for one in kg.load(tmp_path / "v2.nt", tmp_path / "v3.nt")] == ["restored", "added"]
    assert kg.check() == []
