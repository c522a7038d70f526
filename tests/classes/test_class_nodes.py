"""Classes in Neo4j: their nodes, the library's queries on them, and the names that they give to sets."""

import itertools
import random
import shutil

import pytest
from kglattice.algebra import StoreError
from kglattice.client import connect
from kglattice.cypher.versions import classes
from support import EX, failing_write, graph_of, letters, stored, write_typed

UNITS_V1 = {"m": "Unit ab", "kg": "Unit ab", "s": "Unit a", "k": "Prefix a", "M": "Prefix a", "x": " c"}
UNITS_V2 = {"m": "Unit ab", "kg": "Unit a", "s": "Unit a", "k": "Prefix a", "€": "Currency Unit abc"}
VALUES = f"""
<{EX}m> <{EX}a> "Meter"@de .
<{EX}m> <{EX}a> "metre"@en .
<{EX}kg> <{EX}a> "kilogram"@EN .
<{EX}m> <{EX}b> <{EX}v> .
"""
CLASS_QUERIES = ("classes", "class_profile", "class_sets", "class_history", "draw_class")


def table(kg, query, *columns, **parameters):
    return [tuple(row[column] for column in columns) for row in kg.query(query, parameters)]


def set_names(kg):
    rows = kg.query("MATCH (s:CharSet {graph: $graph}) WHERE s.size > 0 RETURN s.name AS name")
    return {row["name"] for row in rows}


@pytest.fixture(scope="module")
def units(server, tmp_path_factory):
    """Version v0 has no profile."""
    folder = tmp_path_factory.mktemp("units")
    with connect("class nodes") as kg:
        kg.load(write_typed(folder / "v0.nt", UNITS_V1 | {"old": "Unit d"}), profile=False)
        kg.load(write_typed(folder / "v1.nt", UNITS_V1), write_typed(folder / "v2.nt", UNITS_V2, VALUES))
        yield kg


def test_the_classes(units):
    assert table(units, "classes", "class", "subjects", "properties", "sets", "note") == [
        (EX + "Unit", 4, 4, 3, None),
        (EX + "Currency", 1, 4, 1, None),
        (EX + "Prefix", 1, 2, 1, None),
    ]
    assert table(units, "classes", "class", "subjects", version="v1")[-1] == ("untyped", 1)


def test_the_profile_of_the_largest_class(units):
    rows = units.query("class_profile")
    assert {(row["class"], row["note"]) for row in rows} == {("ex:Unit", None)}
    assert [tuple(row.values())[1:-1] for row in rows if row["property"].startswith(EX)] == [
        (EX + "a", 4, 0, 2, ["xsd:string 4", "rdf:langString 2"], ["en 2", "de 1"]),
        (EX + "b", 2, 2, 1, ["xsd:string 2", "iri 1"], []),
        (EX + "c", 1, 3, 0, ["xsd:string 1"], []),
    ]


def test_a_class_in_the_lattice(units):
    rows = units.query("class_sets", {"class": EX + "Unit", "version": "v1"})
    assert [(letters(row["properties"][:-1]), row["subjects"]) for row in rows] == [("ab", 2), ("a", 1)]
    assert table(units, "class_sets", "properties", version="v1", **{"class": "untyped"}) == [([EX + "c"],)]
    drawn = units.query("draw_class", {"limit": 2})
    assert [row["held"]["subjects"] for row in drawn] == [2, 1]
    assert [len(row["edges"]) for row in drawn] == [0, 1]
    assert drawn[0]["note"] == "These are the largest 2 of its 3 sets."


def test_the_history_of_a_class(units):
    assert table(units, "class_history", "subjects") == [(None,), (3,), (4,)]
    assert table(units, "class_history", "subjects", "sets", **{"class": EX + "Currency"})[1:] == [(0, 0), (1, 1)]
    assert table(units, "class_history", "subjects", **{"class": "untyped"})[1:] == [(1,), (0,)]


@pytest.mark.parametrize("query", CLASS_QUERIES)
def test_a_version_without_a_profile_says_so(units, query):
    first = graph_of(units).reader.run(query, version="v0")[0]
    assert first["note"] == "Version v0 has no profile. To add one, load its source again."
    assert first.get("subjects") is None


@pytest.mark.parametrize("query", CLASS_QUERIES[1:])
def test_a_mistyped_class_says_so(units, query):
    last = graph_of(units).reader.run(query, **{"class": "ex:Unit"})[-1]
    assert last["note"].startswith("No subject of version v2 has this class") and last.get("subjects") is None


def test_a_set_is_named_by_the_latest_profile_that_has_it(units):
    assert set_names(units) == {"Unit: a type", "Unit: a b +1", "Currency: a b +2", "c", "d type"}


def test_what_is_left_in_the_home_is_counted(kg, tmp_path, monkeypatch):
    for limit in ("MAX_CLASSES", "MAX_SETS", "MAX_PROPERTIES"):
        monkeypatch.setattr(classes, limit, 1)
    kg.load(write_typed(tmp_path / "v1.nt", UNITS_V1))
    *listed, last = kg.query("classes")
    assert [row["class"] for row in listed] == [EX + "Unit", "untyped"] and last["note"].endswith("lists: 1")
    assert [row["note"] and row["note"][-3:] for row in kg.query("class_profile")] == [None, ": 2"]
    assert table(kg, "class_sets", "subjects") == [(2,), (None,)]
    for query in CLASS_QUERIES[1:]:
        (row,) = kg.query(query, {"class": EX + "Prefix"})
        assert "only the largest classes" in row["note"] and row.get("subjects") is None
    assert "Prefix: a type" in set_names(kg) and kg.check() == []


def test_any_order_of_changes_equals_a_fresh_load(new_graph, tmp_path):
    """The contents of a name have the same sets or other ones, so some changes are of the profile alone."""
    rng = random.Random(1)
    sets = [{f"s{i}": "".join(rng.sample("abc", rng.randint(1, 2))) for i in range(5)} for _ in range(2)]
    kg = new_graph()
    order = []
    loaded = {}
    for step in range(12):
        name = rng.choice(["ash", "birch", "cedar"])
        if name in order and rng.random() < 0.25:
            kg.remove(name)
            order.remove(name)
        else:
            subjects = {subject: f"{rng.choice('ABC')} {own}" for subject, own in rng.choice(sets).items()}
            loaded[name] = write_typed(tmp_path / f"{step}.nt", subjects)
            before = rng.choice([None, *(other for other in order if other != name)])
            kg.load(loaded[name], version=name, before=before, replace=True)
            if before or name not in order:
                order = [other for other in order if other != name]
                order.insert(order.index(before) if before else len(order), name)
        assert kg.check() == [], step
    fresh = new_graph()
    for name in order:
        fresh.load(loaded[name], version=name)
    assert stored(kg) == stored(fresh)


def test_moving_or_removing_a_version_renames_its_sets(kg, tmp_path):
    unit = write_typed(tmp_path / "v1.nt", {"s": "Unit a"})
    prefix = write_typed(tmp_path / "v2.nt", {"s": "Prefix a"})
    kg.load(unit, prefix)
    kg.load(unit, version="v3", profile=False)
    assert set_names(kg) == {"Prefix: a type"}
    kg.load(unit, after="v2")
    assert set_names(kg) == {"Unit: a type"}
    kg.remove("v1")
    assert set_names(kg) == {"Prefix: a type"}
    kg.remove("v2")
    assert set_names(kg) == {"a type"}


@pytest.mark.thorough
def test_a_change_of_the_profile_alone_may_fail_before_any_write(new_graph, tmp_path):
    first = write_typed(tmp_path / "v1.nt", UNITS_V1)
    other = write_typed(tmp_path / "other" / "v1.nt", UNITS_V1 | {"m": "Kind ab", "kg": "Kind ab"})
    kg = new_graph()
    clean = new_graph()
    clean.load(other)
    kg.load(first)

    def answers(graph):
        return [graph.query(name) for name in CLASS_QUERIES[:4]], graph.versions()[0].profile

    old = answers(kg)
    new = answers(clean)
    expected = stored(clean)
    seen = []
    for fail_at in itertools.count(1):
        with failing_write(fail_at):
            try:
                kg.load(other, replace=True)
                break
            except StoreError:
                seen.append([old, new].index(answers(kg)))
        kg.load(other, replace=True)
        assert stored(kg) == expected, fail_at
        kg.load(first, replace=True)
    assert seen == sorted(seen) and set(seen) == {0, 1}


def test_a_class_that_a_user_links_to_is_kept(kg, database, tmp_path):
    kg.load(write_typed(tmp_path / "v1.nt", UNITS_V1))
    link = "MATCH (c:Class {graph: $graph, rank: 1}) SET c.mine = 1 CREATE (:Note)-[:IN_CLASS]->(c)"
    database.write([(link, {"graph": kg.graph})])
    assert kg.check() == []
    kg.remove("v1")
    left = kg.query("MATCH (n {graph: $graph}) RETURN labels(n) AS labels, n.name AS name, COUNT { (n)--() } AS links")
    assert left == [{"labels": ["RemovedClass"], "name": "ex:Unit", "links": 1}]


def test_check_finds_wrong_classes_and_names_and_mends_them(kg, database, tmp_path):
    kg.load(write_typed(tmp_path / "v1.nt", UNITS_V1))
    sound = stored(kg)
    for damage, cause in [
        ("MATCH (c:Class {graph: $graph, rank: 2}) DETACH DELETE c", "classes of version v1"),
        ("MATCH (:Property {graph: $graph})-[use:USED_BY]->() SET use.many = 9", "classes of version v1"),
        ("MATCH (:CharSet {graph: $graph, size: 1})-[held:IN_CLASS]->() DELETE held", "classes of version v1"),
        ("MATCH (s:CharSet {graph: $graph}) WHERE s.size > 1 REMOVE s.name", "2 sets are not named"),
    ]:
        database.write([(damage, {"graph": kg.graph})])
        (problem,) = kg.check()
        assert cause in problem.cause and "--repair" in problem.remedy
        assert kg.check(repair=True) == [] and stored(kg) == sound


def test_classes_and_names_outlast_lost_extents(kg, tmp_path):
    source = write_typed(tmp_path / "v1.nt", UNITS_V1)
    kg.load(source)
    sound = stored(kg)
    shutil.rmtree(graph_of(kg).folder)
    (problem,) = kg.check(repair=True)
    assert "extents of version v1" in problem.cause
    assert [one.status for one in kg.load(source)] == ["restored"]
    assert stored(kg) == sound


def test_long_names_stay_apart_and_those_that_an_earlier_release_cut_are_no_problem(kg, database, tmp_path):
    stem = "QuantityKindDimensionVectorOfSystem_"
    kg.load(write_typed(tmp_path / "v1.nt", {"a": f"{stem}ISO p", "b": f"{stem}Imperial pq"}))
    rows = kg.query("MATCH (n:Class|CharSet|LargeSet {graph: $graph}) RETURN n.name AS name, n.caption AS caption")
    assert {f"ex:{stem}ISO", f"{stem}Imperial: p q +1"} <= {row["name"] for row in rows}
    assert "Quantity Kind Dimension Vector Of System ISO" in {row["caption"] for row in rows}
    cutting = 'MATCH (n:Class|CharSet {graph: $graph}) WHERE size(n.name) > 30 SET n.name = left(n.name, 29) + "…"'
    database.write([(cutting, {"graph": kg.graph})])
    assert kg.check() == []
