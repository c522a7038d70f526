import random

import numpy as np
import pytest
from kglattice.algebra.order.family import Family
from kglattice.algebra.order.superset_sums import sums_over_supersets, superset_adder
from kglattice.cypher.diagram import nodes


def random_family(properties):
    rng = random.Random(properties)
    weights = [1 / rank for rank in range(1, properties + 1)]
    family, _ = Family.of(map(str, rng.choices(range(properties), weights, k=rng.randint(1, 9))) for _ in range(1200))
    return family


@pytest.mark.parametrize(("properties", "row_count"), [(8, 0), (8, 30), (64, 400), (300, 400), (300, 600)])
def test_the_sums_are_those_of_the_definition(properties, row_count):
    family = random_family(properties)
    rng = np.random.default_rng(0)
    weights = rng.integers(-5, 100, (2, len(family)))
    rows = rng.choice(len(family), row_count)
    sets = list(map(set, family))
    expected = [weights[:, [sets[row] <= other for other in sets]].sum(axis=1).tolist() for row in rows]
    assert sums_over_supersets(family, rows, weights).T.tolist() == expected


@pytest.mark.parametrize("least_for_kernel", [0, 10**9])
def test_the_positions_of_ids(monkeypatch, least_for_kernel):
    monkeypatch.setattr(nodes, "_LEAST_IDS_FOR_KERNEL", least_for_kernel)
    ids = random_family(30).ids
    assert nodes.positions(ids[[7, 4, 7, 0]], ids[1::3]).tolist() == [2, 1, 2, -1]
    assert nodes.positions(ids[:2], ids[:0]).tolist() == [-1, -1]
    assert nodes.positions(ids[:0], ids).tolist() == []


def test_the_adder_agrees_for_sets_with_and_without_a_rare_property():
    rng = np.random.default_rng(1)
    skewed = 1 / np.arange(1, 301) ** 1.5
    family, _ = Family.of(map(str, rng.choice(300, rng.integers(1, 7), p=skewed / skewed.sum())) for _ in range(4000))
    weights = rng.integers(-9, 99, (3, len(family)))
    rows = rng.choice(len(family), 200, replace=False)
    assert superset_adder(family, rows)(weights).tolist() == sums_over_supersets(family, rows, weights).tolist()
