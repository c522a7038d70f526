import random
from itertools import combinations

import concepts
import pytest
from kglattice.algebra import Lattice, UsageError
from kglattice.algebra.order.concepts import Context
from support import WORKED_V1, random_history


def oracle(subjects):
    properties = sorted(set().union(*subjects.values()))
    return concepts.Context(
        list(subjects), properties, [[p in own for p in properties] for own in subjects.values()]
    ).lattice


def plain(concept):
    return tuple(sorted(concept.intent)), len(concept.extent)


def test_the_worked_example_has_six_concepts():
    assert len(Lattice.from_subjects(WORKED_V1).concepts(min_support=0).concepts) == 6


@pytest.mark.parametrize("seed", range(12))
def test_against_the_concepts_package(seed):
    rng = random.Random(seed)
    (subjects,) = random_history(rng, 1, subjects=rng.choice([1, 3, 8, 25]), properties="abcdefg")
    subjects = {subject: own + "z" * (seed % 2) for subject, own in subjects.items()}
    lattice = Lattice.from_subjects(subjects)
    expected = oracle(subjects)
    for least in (0, 1, 4):
        found = lattice.concepts(min_support=least)
        kept = [one for one in expected if len(one.extent) >= least]
        assert sorted(found.concepts) == sorted(map(plain, kept))
        edges = [(plain(upper), plain(one)) for one in kept for upper in one.upper_neighbors]
        assert sorted((found.concepts[a], found.concepts[b]) for a, b in found.edges) == sorted(edges)
    for wanted in (one for size in (1, 2, 4) for one in combinations(lattice.properties, size)):
        found = lattice.concept(*wanted)
        concept = expected[wanted]
        assert found.concept == plain(concept)
        assert sorted(found.broader) == sorted(map(plain, concept.upper_neighbors))
        assert sorted(found.narrower) == sorted(map(plain, concept.lower_neighbors))


def test_an_exponential_lattice_is_capped():
    every = {f"p{i}" for i in range(40)}
    with pytest.raises(UsageError, match="More than 500 concepts"):
        Lattice.from_subjects({one: every - {one} for one in every}).concepts(max_concepts=500)


def test_the_largest_concepts_are_the_head_of_the_whole_lattice():
    lattice = Lattice.from_subjects(random_history(random.Random(7), 1, subjects=60)[0])
    whole = lattice.concepts()
    head, is_whole = Context(lattice.family, lattice.counts).largest(min_support=1, limit=15)
    assert not is_whole
    assert head == (whole.concepts[:15], [edge for edge in whole.edges if max(edge) < 15])
