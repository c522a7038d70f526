import random
import re
import shutil
from collections import Counter
from unittest import mock

import pytest
from kglattice.algebra import Lattice, StoreError, UsageError
from kglattice.algebra.order.family import set_id
from kglattice.client import connect
from kglattice.client.versions import questions
from kglattice.cypher.queries import library
from kglattice.loader.storage import duckdb_sql
from support import (
    EX,
    WORKED_FORECAST,
    WORKED_V1,
    WORKED_V2,
    by_letters,
    graph_of,
    letters,
    load_history,
    load_slides,
    random_history,
)


@pytest.fixture(scope="module")
def worked(server, tmp_path_factory):
    """Not to be changed."""
    with connect("questions") as kg:
        load_history(kg, tmp_path_factory.mktemp("questions"), [WORKED_V1, WORKED_V2])
        yield kg


def iris(names):
    return [EX + name for name in names]


def test_the_worked_example_in_python(worked):
    v1 = worked.lattice("v1")
    v2 = worked.lattice("v2")
    assert (len(v1.to_networkx()), len(v1.to_networkx().edges)) == (6, 7)
    assert by_letters(v2 + (v2 - v1)) == by_letters(v2 + worked.diff()) == WORKED_FORECAST
    assert by_letters(worked.forecast(model="delta")) == WORKED_FORECAST
    assert (v2 + worked.diff("v1", "v2")).at_least("ex:n", "w") == 8


def test_the_worked_example_in_cypher(worked):
    assert {letters(row["properties"]): row["subjects"] for row in worked.query("forecast")} == WORKED_FORECAST
    assert worked.query("forecast_count", {"properties": ["n", "w"]}) == [{"exact": 5, "at_least": 8}]
    assert worked.query("forecast_count", {"properties": ["s"]}) == [{"exact": 0, "at_least": 3}]
    moves = {(letters(row["from"]), letters(row["to"])): row["subjects"] for row in worked.query("diff")}
    assert moves == {("", "nw"): 3, ("dn", ""): 1, ("dns", "dn"): 1, ("ns", "dns"): 1, ("nw", "nsw"): 1}
    changes = {letters([row.pop("property")]): tuple(row.values()) for row in worked.query("property_changes")}
    assert changes == {"n": (5, 7, 0, 0), "w": (2, 5, 0, 0), "s": (2, 2, 1, 1), "d": (2, 2, 1, 0)}
    assert [tuple(row.values()) for row in worked.query("history")] == [("v1", 2), ("v2", 4)]
    neighbours = worked.query("neighbours", {"id": set_id(iris("ns"))[:8]})
    sides = {(row["side"], letters(row["adds"]), letters(row["drops"]), row["subjects"]) for row in neighbours}
    assert sides == {("above", "d", "", 1), ("above", "w", "", 1), ("below", "", "ns", 0)}


def test_every_library_query_answers_with_its_own_defaults(kg, tmp_path):
    load_history(kg, tmp_path, [WORKED_V1, WORKED_V2])
    kg.save_forecast("next", kg.forecast())
    load_slides(kg)
    assert [name for name in library() if not kg.query(name, {"properties": ["n"]} if name == "closure" else {})] == []


def test_no_library_query_answers_for_versions_that_it_lacks(kg, database, cli, tmp_path):
    load_history(kg, tmp_path, [WORKED_V1, WORKED_V2, WORKED_V1])
    mistakes = [{"version": "v9"}, {"old": "v9"}, {"old": "v1", "new": "v3"}, {"new": "v1"}, {"forecast": "none"}]
    refused = set()
    for query in library().values():
        for mistake in mistakes:
            if not mistake.keys() <= query.defaults.keys() or query.name in ("findings", "affected"):  # with a note
                continue
            refused.add(query.name)
            with pytest.raises(UsageError, match=r"has no|does not follow"):
                kg.query(query.name, mistake)
            with pytest.raises(UsageError, match=r"^This graph has no such"):  # as in Browser
                database.run_user_query(query.text, query.defaults | {"graph": kg.graph} | mistake)
    assert refused >= {"diff", "diff_summary", "count", "sets", "classes", "saved_forecast_count"}
    far_apart = cli.error("query", "diff", "-p", "old=v1", "-p", "new=v3", "--graph", kg.graph)
    assert "Run `kglattice diff v1 v3`" in far_apart
    assert "has no query 'nosuch'" in cli.error("query", "nosuch", "--show")


def test_memory_bounds_every_query_of_the_extents(kg, cli, tmp_path):
    load_history(kg, tmp_path, [WORKED_V1, WORKED_V2, WORKED_V1])
    for command in (["diff", "v1", "v3"], ["subjects", "n", "--at-least"], ["remove", "v2"]):
        with mock.patch.object(duckdb_sql, "connect", wraps=duckdb_sql.connect) as connect:
            cli.run(*command, "--memory", "300m", "--graph", kg.graph)
        assert {call.args[0] for call in connect.call_args_list} == {300 << 20}, command


@pytest.mark.parametrize("seed", range(3))
def test_counts_by_every_route_equal_direct_sums(kg, tmp_path, seed, monkeypatch):
    rng = random.Random(seed)
    history = random_history(rng, 3, subjects=50, properties="abcdefgh")
    load_history(kg, tmp_path, history)
    for _ in range(25):
        number = rng.randrange(3)
        wanted = set(rng.sample("abcdefgh", rng.choice([0, 1, 1, 2, 3, 4, 6])))
        sets = [set(own) for own in history[number].values()]
        expected = (sum(own == wanted for own in sets), sum(own >= wanted for own in sets))
        (row,) = kg.query("count", {"version": f"v{number + 1}", "properties": iris(wanted)})
        assert (row["exact"], row["at_least"]) == expected
        for broad in (0, 10**9):
            monkeypatch.setattr(questions, "BROAD_SETS", broad)
            assert kg.count(*wanted, version=f"v{number + 1}") == expected
    assert kg.count("a", EX + "absent") == (0, 0)


def test_any_two_versions_can_be_compared(kg, tmp_path):
    history = random_history(random.Random(5), 3)
    load_history(kg, tmp_path, history)
    in_memory = [Lattice.from_subjects({s: iris(own) for s, own in version.items()}) for version in history]
    for old, new in [(0, 1), (0, 2), (2, 1), (1, 1)]:
        expected = in_memory[new] - in_memory[old]
        changes = kg.changes(f"v{old + 1}", f"v{new + 1}")
        assert kg.diff(f"v{old + 1}", f"v{new + 1}") == expected
        assert changes.moves == expected.moves()
        assert {one.property: one.gained for one in changes.properties if one.gained} == expected.gained
        assert {one.property: one.lost for one in changes.properties if one.lost} == expected.lost


def test_blank_nodes_are_matched_only_by_their_number(kg, tmp_path):
    load_history(kg, tmp_path, [{"_:a": "p", "_:b": "p", "_:c": "q", "s": "p"}, {"_:c": "p", "_:a": "r", "t": "p"}])
    moves = {(letters(a), letters(b)): count for (a, b), count in kg.diff().to_dict().items()}
    assert moves == {("p", "p"): 1, ("p", ""): 2, ("q", ""): 1, ("", "r"): 1, ("", "p"): 1}


def test_largest_sets_with_and_without_the_index(kg, tmp_path):
    rng = random.Random(0)
    subjects = {f"s{i}": "".join(sorted(rng.sample("abcdefghijklm", rng.randint(4, 7)))) for i in range(1600)}
    load_history(kg, tmp_path, [subjects])
    expected = sorted((-count, set_id(iris(own))) for own, count in Counter(subjects.values()).items())
    assert len(expected) > 1001
    for limit in (3, 1000, 1001, None):
        assert [(-one.subjects, one.id) for one in kg.sets(limit=limit)] == expected[:limit]


def test_neo4j_alone_answers_when_the_extents_are_lost(kg, tmp_path):
    history = random_history(random.Random(2), 4)
    load_history(kg, tmp_path, history)
    expected = kg.forecast(), kg.diff(), kg.lattice("v1"), kg.diff("v1", "v4")
    shutil.rmtree(graph_of(kg).folder)
    assert (kg.forecast(), kg.diff(), kg.lattice("v1")) == expected[:3]
    with pytest.raises(StoreError, match=r"version v1 are missing.*v1\.nt"):
        kg.diff("v1", "v4")
    assert {one.status for one in load_history(kg, tmp_path, history)} == {"restored"}
    assert kg.diff("v1", "v4") == expected[3]


@pytest.mark.parametrize(
    "cypher",
    [
        "CREATE (:Mine)",
        "MATCH (n:Version) SET n.name = 1",
        "CALL () { CREATE (:Mine) }",
        "CREATE INDEX FOR (n:A) ON n.b",
    ],
)
def test_queries_cannot_write(worked, cypher):
    with pytest.raises(UsageError, match="read-only"):
        worked.query(cypher)


def test_requests_that_cannot_be_met(worked, new_graph):
    for attempt, message in [
        (lambda: worked.sets("v3"), "Choose one of: v1, v2"),
        (lambda: worked.diff(new="v1"), "No version comes before"),
        (lambda: worked.count("nn"), "Did you mean ex:n"),
        (lambda: worked.query("sets", {"versoin": 1}), "no parameter 'versoin'"),
        (lambda: worked.query("MATCH (n RETURN n"), "refused the query"),
        (lambda: worked.forecast(model="delta", window=1), "at least two"),
        (lambda: new_graph().sets(), "has no versions"),
    ]:
        with pytest.raises(UsageError, match=message):
            attempt()


def test_plans_prune_their_traversal_and_scan_no_sets(kg, database, tmp_path):
    load_history(kg, tmp_path, random_history(random.Random(0), 3, subjects=1500, properties="abcdefghijkl"))
    database.write([("CALL db.prepareForReplanning()", {})])

    def steps(plan):
        yield plan["operatorType"].partition("@")[0], plan["args"].get("Details", "")
        for child in plan.get("children", ()):
            yield from steps(child)

    for query in library().values():
        with database.transaction(write=False) as transaction:
            plan = list(
                steps(transaction.run(f"EXPLAIN {query.text}", query.defaults | {"graph": kg.graph}).consume().plan)
            )
        scans = [(name, details) for name, details in plan if "Scan" in name]
        assert [
            scan
            for scan in scans
            if not re.search(":(Version|(Auto|Class)?Forecast|LatticeGraph|NEXT|Overlap)", scan[1])
        ] == [], query.name
        expansions = {name for name, details in plan if name.startswith("VarLength") and "*0..1]" not in details}
        assert expansions == ({"VarLengthExpand(Pruning,BFS,All)"} if "SUBSET_OF*0" in query.text else set()), (
            query.name
        )
