"""Adding and removing datasets, and what happens when that goes wrong."""

import itertools
import random
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from kglattice.algebra import InputError, StoreError, UsageError
from kglattice.client import extract
from overlap.datasets import MATCH, SAME_AS, files, random_datasets, storage_of, stored
from support import failing_write, load_history, shared, stopped_before_write

GIVEN = random_datasets(random.Random(1), list("abcd"))


@pytest.fixture
def sources(tmp_path):
    return dict(zip(GIVEN, files(tmp_path, GIVEN), strict=True))


def answers(kg):
    queries = [kg.query(f"overlap_{name}") for name in ("datasets", "sets", "pairs", "connected")]
    return queries, [kg.query("overlap_count", {"datasets": list(wanted)}) for wanted in ("", "a", "ab", "ac", "ad")]


def test_any_order_of_changes_equals_a_fresh_load(new_graph, sources, tmp_path):
    kg = new_graph()
    fresh = new_graph()
    fresh.overlap.load(sources["a"], sources["c"], links=[sources["d"]], link=[MATCH], domain="x")
    kg.overlap.load(sources["a"], sources["b"], domain="x")
    with pytest.raises(UsageError, match="b is not in this load"):
        kg.overlap.load(sources["a"], link=[MATCH])
    assert [one.status for one in kg.overlap.load(sources["a"], sources["b"], link=[MATCH])] == ["replaced"] * 2
    kg.overlap.load(sources["d"], name="c", domain="x")
    with pytest.raises(UsageError, match="other content as c"):
        kg.overlap.load(sources["c"])
    statuses = [one.status for one in kg.overlap.load(sources["a"], sources["c"], links=[sources["d"]], replace=True)]
    assert statuses == ["unchanged", "replaced", "added"]
    load_history(kg, tmp_path, [{"s": "p"}])
    kg.remove("v1")
    kg.overlap.remove("b")
    assert stored(kg) == stored(fresh) and kg.check() == []
    kg.overlap.remove("a", "c")
    assert kg.overlap.summary()[:5] == (0,) * 5 and list(kg.overlap.subsets()) == []
    kg.overlap.remove("d")
    assert stored(kg) == ([], [], [])


def test_bad_input_gets_the_errors_of_load_and_changes_nothing(kg, sources, caplog):
    kg.overlap.load(sources["a"], sources["b"])
    before = stored(kg)
    for name in ("broken-line.nt", "cut.nt.gz", "page.ttl", "pointer.nt", "remote.jsonld", "owlxml.owl", "empty.nt"):
        with pytest.raises(InputError) as theirs:
            extract(shared("data", "messy", name))
        with pytest.raises(InputError) as ours:
            kg.overlap.load(sources["c"], shared("data", "messy", name))
        assert str(ours.value) == str(theirs.value).replace("every subject deleted", "nothing shared")
    assert stored(kg) == before
    (loaded,) = kg.overlap.load(shared("data", "messy", "broken-line.nt"), skip_bad_lines=True)
    assert loaded.dataset.skipped == 2 and "Skipped 2 bad lines" in caplog.text


def test_a_link_predicate_or_file_that_adds_nothing_is_pointed_out(kg, sources, tmp_path, caplog):
    kg.overlap.load(sources["a"], links=files(tmp_path, {"none": []}), link=["skos:exactmatch"])
    assert "link predicate skos:exactmatch" in caplog.text and "none has no links" in caplog.text


def test_relative_iris_are_not_shared(kg, tmp_path, caplog):
    own = {name: [("#me", SAME_AS, f"http://{name}/"), ("", SAME_AS, "https://both/")] for name in "ab"}
    kg.overlap.load(*files(tmp_path, own))
    assert kg.overlap.pairs() == [(("a", "b"), 1, 1, 0)] and "a has relative IRIs (2)" in caplog.text


def test_other_rules_or_roles_do_not_excuse_other_content(kg, sources, tmp_path):
    kg.overlap.load(sources["a"], links=[sources["b"]])
    with pytest.raises(UsageError, match="other content as b"):
        kg.overlap.load(sources["a"], links=files(tmp_path / "other", {"b": GIVEN["c"]}), link=[MATCH])
    with pytest.raises(UsageError, match="a is a dump, and would become a file of links"):
        kg.overlap.load(links=[sources["c"]], name="a", replace=True)
    assert kg.overlap.load(sources["a"], links=[sources["b"]], subjects_only=True)[0].status == "replaced"


def test_a_failure_before_every_single_write(new_graph, sources):
    """Each attempt starts from the wreck that the last one left."""
    kg = new_graph()
    clean = new_graph()
    for graph in (kg, clean):
        graph.overlap.load(sources["a"], sources["b"], sources["c"])

    def change(graph):
        graph.overlap.load(sources["d"], name="c", replace=True)

    old = answers(kg)
    change(clean)
    new = answers(clean)
    seen = []
    for fail_at in itertools.count(1):
        with failing_write(fail_at):
            try:
                change(kg)
                break
            except StoreError:
                seen.append([old, new].index(answers(kg)))
    assert seen == sorted(seen) and seen.count(0) > 5 and seen[-1] == 1
    assert kg.check() == kg.check(repair=True) == [] and stored(kg) == stored(clean)


def test_a_killed_load_and_loads_side_by_side(new_graph, sources):
    kg = new_graph()
    clean = new_graph()
    clean.overlap.load(*sources.values())
    kg.overlap.load(sources["a"], sources["b"])
    old = answers(kg)
    with stopped_before_write(9, "overlap", "load", sources["c"], "--graph", kg.graph) as loader:
        assert loader.poll() is None
    assert answers(kg) == old and "interrupted" in kg.check()[0].cause
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda name: new_graph(kg.graph).overlap.load(sources[name]), "cd"))
    assert stored(kg) == stored(clean)


def test_lost_files_are_named_and_mended(kg, sources, database):
    kg.overlap.load(sources["a"], sources["b"])
    before = stored(kg)
    place = storage_of(kg)
    iri = GIVEN["a"][0][0]
    elements = place.index(place.read().index).path("elements")
    damaged = bytearray(elements.read_bytes())
    damaged[len(damaged) // 2] ^= 1
    elements.write_bytes(damaged)
    with pytest.raises(StoreError, match="check --repair"):
        kg.overlap.entity(iri)
    assert "element index" in kg.check()[0].cause and kg.overlap.pairs()
    assert kg.check(repair=True) == [] and kg.overlap.entity(iri)
    database.write([("MATCH (:DatasetSet {graph: $graph})-[r:IN_OVERLAP]->() SET r.entities = 1", {"graph": kg.graph})])
    assert "do not match" in kg.check()[0].cause
    shutil.rmtree(place.folder / "datasets")
    assert kg.overlap.load(sources["b"])[0].status == "restored"
    with pytest.raises(StoreError, match=r"files of a are missing.*a\.nq"):
        kg.overlap.load(sources["c"])
    assert kg.overlap.load(sources["a"])[0].status == "restored" and stored(kg) == before
    lattice = kg.overlap.lattice()
    shutil.rmtree(place.folder)
    assert kg.overlap.lattice() == lattice


def test_a_users_own_data_is_spared(kg, sources, database):
    kg.overlap.load(sources["a"], sources["b"])
    linking = "MATCH (d:Dataset {graph: $graph}) CREATE (:Note {of: $graph})-[:ABOUT]->(d) SET d.mine = 1"
    database.write([(linking, {"graph": kg.graph})])
    kg.overlap.load(sources["c"])
    kg.overlap.remove("b")
    notes = kg.query(
        "MATCH (:Note {of: $graph})-->(d) RETURN d.name AS name, labels(d) AS labels, d.mine AS mine ORDER BY name"
    )
    assert [list(row.values()) for row in notes] == [["a", ["Dataset"], 1], ["b", ["RemovedDataset"], 1]]
