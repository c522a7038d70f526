import itertools
import random
from math import comb

import networkx as nx
import numpy as np
import pytest
from kglattice.algebra import UsageError
from kglattice.algebra.arrays.union_find import components
from kglattice.algebra.order.family import Family
from kglattice.algebra.overlap.subsets import SubsetFilter, Subsets
from kglattice.loader.archive import version_sets

SLIDES = {"NDYG": 2, "NDY": 1, "NYG": 1, "NG": 2, "DY": 1}


def subsets(counts, **wanted):
    family, rows = Family.of(counts)
    return Subsets(family, np.bincount(rows, list(counts.values())).astype(np.int64), SubsetFilter(**wanted)), family


def listed(counts, limit=None, **wanted):
    found, family = subsets(counts, **wanted)
    chunks = [found.largest(limit)] if limit else found.chunks()
    return [
        row
        for chunk in chunks
        for row in zip(Family(family.properties, *found.members(chunk.subsets)), chunk.totals.tolist(), strict=True)
    ]


def by_scanning(counts, min_entities=1, min_size=2, max_size=None, within=None, around=(), groups=None):
    every = {subset for one in counts for k in range(len(one) + 1) for subset in itertools.combinations(sorted(one), k)}
    totals = {subset: sum(n for one, n in counts.items() if set(subset) <= set(one)) for subset in every}
    return {
        subset: total
        for subset, total in totals.items()
        if total >= min_entities
        and min_size <= len(subset) <= (max_size or 999)
        and set(around) <= set(subset) <= {*(subset if within is None else within), *around}
        and (groups is None or len({groups[name] for name in subset if name in groups}) == len(subset))
    }


@pytest.mark.parametrize("method", ["bottom-up", "top-down"])
def test_the_slides_lattice(method):
    found = {"".join(names): total for names, total in listed(SLIDES, method=method)}
    pairs = {"DN": 3, "NY": 4, "GN": 5, "DY": 4, "DG": 2, "GY": 3}
    assert found == pairs | {"DNY": 3, "DGN": 2, "GNY": 3, "DGY": 2, "DGNY": 2}
    assert list(found) == sorted(found)


@pytest.mark.parametrize("seed", range(40))
def test_any_selection_equals_scanning(seed):
    rng = random.Random(seed)
    names = [f"d{number:03}" for number in range(rng.choice([3, 9, 70, 300]))]
    hubs = rng.sample(names, min(len(names), 8))
    draws = (rng.sample(hubs, rng.randint(1, min(len(hubs), 5))) + rng.sample(names, 2) for _ in range(120))
    counts = {frozenset(draw): rng.randint(1, 9) for draw in draws}
    options = {
        "min_entities": rng.randint(1, 12),
        "min_size": rng.randint(1, 3),
        "max_size": rng.randint(3, 5),
        "within": rng.sample(names, len(names) * 2 // 3),
        "around": rng.sample(hubs, rng.randint(1, 2)),
        "groups": {name: rng.choice("abcde") for name in names if rng.random() < 0.9},
    }
    wanted = {key: value for key, value in options.items() if rng.random() < 0.4}
    expected = by_scanning(counts, **wanted)
    found = listed(counts, method="bottom-up", **wanted)
    assert dict(found) == expected and len(found) == len(expected)
    if len(names) < 20:
        assert listed(counts, method="top-down", **wanted) == found
    for limit in (1, 7):
        assert listed(counts, limit, **wanted) == sorted(found, key=lambda row: -row[1])[:limit]
    walk, _ = subsets(counts, **wanted)
    assert not walk.exceed(len(found)) and (not found or walk.exceed(len(found) - 1))


def test_a_long_result_comes_in_chunks_that_miss_nothing():
    found, _ = subsets({frozenset(map(str, range(18))): 1, frozenset("01"): 4}, method="bottom-up")
    chunks = list(found.chunks())
    assert len(chunks) > 4 and max(len(chunk.totals) for chunk in chunks) < 50_000
    assert len(np.unique(np.concatenate([chunk.subsets for chunk in chunks]))) == 2**18 - 19
    assert sum(chunk.totals.sum() for chunk in chunks) == 2**18 - 19 + 4


def test_three_hundred_datasets_that_all_share_an_entity():
    names = [f"d{number:03}" for number in range(300)]
    counts = {frozenset(names): 1, frozenset(names[-3:]): 5}
    assert subsets(counts)[0].exceed(10**30)
    assert listed(counts, 5)[3:] == [(("d298", "d299"), 6), (("d000", "d001"), 1)]
    assert len(listed(counts, min_entities=2)) == 4
    assert len(listed(counts, max_size=2)) == comb(300, 2)
    assert len(listed(counts, min_size=299)) == 301
    assert listed(counts, 5, min_size=10, groups={name: name[-1] for name in names if name[-1] != "0"}) == []
    with pytest.raises(UsageError, match="bottom-up"):
        subsets(counts, method="top-down")


def test_top_down_is_chosen_for_few_datasets_with_wide_sets():
    rng = random.Random(0)
    names = "abcdefghijklmnop"
    assert subsets({frozenset(rng.sample(names, 12)): 1 for _ in range(500)})[0].method == "top-down"
    assert subsets({frozenset(rng.sample(names, 3)): 1 for _ in range(500)})[0].method == "bottom-up"


@pytest.mark.parametrize("seed", range(4))
def test_classes_are_the_connected_components(seed):
    first, second = np.random.default_rng(seed).integers(0, 500, (2, 100 * seed + 100), np.int32)
    graph = nx.Graph(zip(first.tolist(), second.tolist(), strict=True))
    min_entities = {node: min(component) for component in nx.connected_components(graph) for node in component}
    assert components(500, first, second).tolist() == [min_entities.get(node, node) for node in range(500)]


def test_spans():
    assert (version_sets.spell(0b1110_0101), version_sets.parse("7,0,5-6,2,6")) == ("0,2,5-7", 0b1110_0101)
    for bits in (random.Random(seed).getrandbits(300) | 1 << seed for seed in range(50)):
        assert (
            version_sets.parse(version_sets.spell(bits))
            == bits
            == sum(1 << position for position in version_sets.positions(bits))
        )
