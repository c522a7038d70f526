"""A dataset that is only a SPARQL endpoint, served here on loopback by pyoxigraph."""

import random

import pytest
from kglattice.algebra import KGLatticeError
from overlap import datasets
from pyoxigraph import RdfFormat
from sparql_server import sparql_server

GIVEN = datasets.random_datasets(random.Random(2), ["a", "b", "remote"], triples=60)


@pytest.fixture
def remote(monkeypatch):
    with sparql_server(monkeypatch) as server:
        server.store.load(datasets.text(GIVEN["remote"]), RdfFormat.N_QUADS)
        yield server


def loaded(kg, folder, **rules):
    kg.overlap.load(*datasets.files(folder, {name: GIVEN[name] for name in "ab"}), **rules)
    return kg.overlap


def shared_counts(counts):
    return {one: count for one, count in counts.items() if one != {"remote"}}


@pytest.mark.parametrize("rules", [{}, {"subjects_only": True, "link": [datasets.MATCH]}])
def test_a_probe_counts_what_the_dump_would(kg, remote, tmp_path, rules):
    overlap = loaded(kg, tmp_path, **rules)
    overlap.probe(remote.url, name="remote", batch=10)
    expected = datasets.entities(GIVEN, **rules)
    assert shared_counts(overlap.lattice().to_dict()) == shared_counts(datasets.direct_counts(expected))
    assert {one.datasets: one[1:3] for one in overlap.pairs()} == datasets.pairs(expected)
    asks = [query for query in remote.queries if query.startswith("ASK")]
    assert max(query.count("> ") for query in asks) == 10 and not any("//0.example" in query for query in asks)
    assert "hunter2" not in repr(datasets.storage_of(kg).read().datasets[-1].source)


def test_it_gets_past_failures_and_answers_that_are_cut_short(kg, remote, tmp_path, caplog):
    overlap = loaded(kg, tmp_path)
    faults = {3: 503, 4: "hang", 7: 429, 9: "cut", 12: 206}
    remote.most_rows = 2
    remote.fault = lambda query, number: 500 if "REPLACE" in query else faults.get(number)
    overlap.probe(remote.url, name="remote", timeout=0.5)
    assert shared_counts(overlap.lattice().to_dict()) == shared_counts(datasets.direct_counts(datasets.entities(GIVEN)))
    overlap.load(*datasets.files(tmp_path, {"later": GIVEN["a"]}))
    assert "remote was probed before" in caplog.text


def test_links_at_one_endpoint_make_an_earlier_probe_stale(kg, remote, tmp_path, caplog):
    overlap = kg.overlap
    overlap.load(*datasets.files(tmp_path, {"dump": [("a:1", datasets.OTHER, "a:2")]}))
    for name, triple in [
        ("one", "<x:1> <x:p> 1"),
        ("two", f"<a:1> <{datasets.SAME_AS}> <x:1>"),
        ("one", "<x:1> <x:p> 1"),
    ]:
        assert ("one was probed before" in caplog.text) == (len(overlap.datasets()) == 3)
        remote.store.clear()
        remote.store.load(f"{triple} .", RdfFormat.TURTLE)
        overlap.probe(remote.url, name=name)
    assert overlap.count("dump", "one").at_least == 1 and datasets.storage_of(kg).read().stale() == []


def test_an_endpoint_that_fails_leaves_the_overlap_as_it_was(kg, remote, tmp_path):
    overlap = loaded(kg, tmp_path)
    before = datasets.stored(kg)
    for fault, message in [
        (503, "3 times in a row"),
        ("hang", "no answer in 0.2 s"),
        ("page", "in JSON"),
        (401, "HTTP 401"),
        (302, "moved"),
    ]:
        remote.queries.clear()
        remote.fault = lambda query, number, fault=fault: fault if number > 5 else None
        with pytest.raises(KGLatticeError, match=message) as refusal:
            overlap.probe(remote.url, name="remote", timeout=0.2 if fault == "hang" else 30, retries=2)
        assert "hunter2" not in str(refusal.value)
    with pytest.raises(KGLatticeError, match="loaded from a file"):
        overlap.probe(remote.url, name="a")
    remote.store.clear()
    remote.queries.clear()
    with pytest.raises(KGLatticeError, match="--endpoint-graph"):
        overlap.probe(remote.url, name="remote")
    assert datasets.stored(kg) == before
