import random

import networkx as nx
import numpy as np
import pytest
from kglattice.algebra import Lattice
from kglattice.algebra.order.family import Family, union
from kglattice.algebra.order.hasse import hasse, transitive
from kglattice.algebra.order.incremental import edges_missing, extend


def random_sets(rng, count, properties, widest):
    """Sets grown and shrunk from one another, so that there are many inclusions, with common and rare properties."""
    names = [f"p{i}" for i in range(properties)]
    weights = [1 / (i + 1) for i in range(properties)]
    sets = [frozenset(rng.sample(names, rng.randint(1, widest))) for _ in range(3)] + [frozenset(names[:widest])]
    for _ in range(count):
        base = rng.choice(sets)
        match rng.randrange(4):
            case 0:
                sets.append(frozenset(rng.sample(sorted(base), rng.randint(1, len(base)))))
            case 1:
                sets.append(base | rng.choice(sets))
            case _:
                sets.append(base | set(rng.choices(names, weights, k=rng.randint(1, 3))))
    return list(dict.fromkeys(sets))


def edge_set(diagram):
    edges = [tuple(edge) for edge in diagram.edges.tolist()]
    assert len(edges) == len(set(edges))
    return set(edges)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("count", "properties", "widest"), [(5, 3, 2), (90, 8, 4), (150, 100, 70), (150, 400, 300)])
def test_edges_are_the_transitive_reduction(seed, count, properties, widest):
    sets = random_sets(random.Random(seed), count, properties, widest)
    order = nx.DiGraph((a, b) for a in sets for b in sets if a < b)
    lattice = Lattice.from_counts(dict.fromkeys(sets, 1))
    assert {(lattice[a], lattice[b]) for a, b in lattice.edges} == set(nx.transitive_reduction(order).edges)


@pytest.mark.parametrize("seed", range(3))
def test_a_family_large_enough_for_properties_without_a_column(seed):
    rng = random.Random(seed)
    family, _ = Family.of(random_sets(rng, 2500, 3000, 3))
    sets = list(map(frozenset, family))
    within = np.array([[a < b for b in sets] for a in sets], np.float32)
    direct = (within > 0) & (within @ within == 0)
    weights = np.array([[rng.choice([0, 1, 1, -3, 10**12]) for _ in sets] for _ in range(2)])
    assert edge_set(hasse(family)) == set(map(tuple, np.argwhere(direct).tolist()))
    assert np.array_equal(transitive(family, weights), weights + weights @ within.T.astype(np.int64))


@pytest.mark.parametrize("seed", range(30))
def test_extending_a_diagram_equals_building_it_anew(seed):
    rng = random.Random(seed)
    sets = random_sets(rng, rng.choice([40, 400, 3000]), *rng.choice([(9, 3), (200, 4), (2000, 3), (300, 280)]))
    rng.shuffle(sets)
    kept = len(sets) - rng.randint(0, len(sets) // 10)
    old, _ = Family.of(sets[:kept])
    both, _ = union([old, Family.of(sets[kept // 2 :])[0]])
    before = hasse(old)
    after = extend(hasse(old), both)
    assert edge_set(after) == edge_set(hasse(both))
    rows = np.where(np.arange(len(both)) < kept, np.arange(len(both)), -1)
    assert edge_set(edges_missing(after, before, rows)) == edge_set(after) - edge_set(before)


def test_a_chain_of_new_sets_replaces_an_old_edge():
    old, _ = Family.of(["a", "abcd", *([f"x{i}"] for i in range(40))])
    both, _ = union([old, Family.of(["ab", "abc"])[0]])
    assert edge_set(extend(hasse(old), both)) == {(0, 42), (42, 43), (43, 1)}


def test_an_empty_lattice():
    lattice = Lattice.from_counts({})
    assert (len(lattice.edges), len(lattice.transitive_counts), lattice.at_least(), lattice.sets()) == (0, 0, 0, [])
    assert list(lattice.to_networkx()) == [frozenset()]
