"""The figures of `stats`, on the worked example."""

import csv
import io
import random
import shutil

import networkx as nx
from kglattice.algebra import Lattice
from kglattice.algebra.order.census import height
from kglattice.algebra.order.hasse import hasse
from support import WORKED_V1, WORKED_V2, graph_of, load_history, random_history, write


def test_the_height_is_that_of_the_longest_chain():
    for version in random_history(random.Random(5), 3, subjects=200, properties="abcdefghij"):
        lattice = Lattice.from_subjects(version)
        longest = nx.dag_longest_path(lattice.to_networkx(bounds=False))
        assert height(lattice.family, hasse(lattice.family)) == len(longest)


def test_figures_and_times(kg, cli, tmp_path):
    load_history(kg, tmp_path, [WORKED_V1, WORKED_V2])
    kg.load(write(tmp_path / "=v3.nt", {}), allow_empty=True)
    found = cli.json("stats", "--graph", kg.graph)
    first, second, empty = found["versions"]
    together = found["all_versions"]
    sizes = ("triples", "subjects", "properties", "sets", "edges", "height")
    assert [[row[name] for name in sizes] for row in (first, second, empty, together)] == [
        [11, 5, 4, 4, 2, 2],
        [16, 7, 4, 4, 2, 2],
        [0, 0, 0, 0, 0, 0],
        [27, 12, 4, 5, 4, 2],
    ]
    assert first["set_length"] == {"min": 2, "q1": 2, "median": 2, "q3": 2.25, "max": 3}
    assert list(together["subjects_per_set"].values()) == [1, 1, 2, 2, 6]
    assert empty["set_length"] is None

    # The first two came in one load, and shared the ordering.
    assert all("Reading" in row["seconds"] and "Saving the sets" in row["seconds"] for row in (first, second))
    assert not [stage for stage in together["seconds"] if "v1" in stage or "v2" in stage]
    assert ["Comparing" in row["seconds"] for row in (first, second, empty)] == [False, True, True]
    assert ["Ordering the sets" in row["seconds"] for row in (first, second, empty)] == [False, False, True]
    assert together["seconds"]["Ordering the sets"] > empty["seconds"]["Ordering the sets"]

    rows = list(csv.DictReader(io.StringIO(cli.run("stats", "-o", "-", "--graph", kg.graph).stdout)))
    assert [(row["name"], row["edges"], row["set_length_max"]) for row in rows] == [
        ("v1", "2", "3"),
        ("v2", "2", "3"),
        ("'=v3", "0", ""),
        ("", "4", "3"),
    ]
    assert "2 / 2 / 2 / 2.25 / 3" in cli.run("stats", "--graph", kg.graph).stdout


def test_a_version_without_a_record_gets_its_triples_by_a_second_load(kg, tmp_path):
    load_history(kg, tmp_path, [WORKED_V1, WORKED_V2])
    records = graph_of(kg).folder / "loads"
    shutil.rmtree(records)
    assert kg.stats().all_versions.triples is None
    kg.load(tmp_path / "v2.nt")
    assert [(figures.triples, figures.seconds) for figures in kg.stats().versions] == [(None, {}), (16, {})]
    kg.remove("v2")
    assert list(records.iterdir()) == []
