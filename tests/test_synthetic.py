"""The benchmarks' generator: its shape at a small size, and that the seed decides everything."""

from itertools import islice

import numpy as np
import pyoxigraph
import pytest
from kglattice.algebra.order.hasse import hasse
from support import benchmarks_on_path

with benchmarks_on_path():
    from benchmarks.inputs import Inputs
    from benchmarks.shape import census
    from benchmarks.synthetic.dumps import write_dumps
    from benchmarks.synthetic.items import ITEMS_PER_BATCH
    from benchmarks.synthetic.sets import distinct_sets
    from benchmarks.synthetic.vocabulary import IRIS, METADATA_SET


def sets_by_subject(path):
    """A dump as an independent parser reads it."""
    sets = {}
    for triple in pyoxigraph.parse(path=path, format=pyoxigraph.RdfFormat.N_TRIPLES):
        sets.setdefault(triple.subject.value, set()).add(triple.predicate.value)
    return {subject: frozenset(iris) for subject, iris in sets.items()}


def named(numbers):
    return frozenset(IRIS[number] for number in numbers)


def test_the_shape_at_a_hundredth_of_the_full_size():
    """The ranges are those of the constants that give the published figures at the full size."""
    counted = census(286_000)
    assert len(IRIS) == len(set(IRIS)) == 3492
    assert counted.subjects == 572_000
    assert 20 <= counted.triples / counted.subjects <= 21
    assert 32_000 <= len(counted.family) <= 36_000
    assert np.percentile(counted.family.sizes, [25, 50, 75]) == pytest.approx([12, 16, 20], abs=1)
    assert 11 <= len(hasse(counted.family).covers) / len(counted.family) <= 14
    assert 750 <= counted.new_sets <= 1050
    assert counted.more_subjects == pytest.approx(3000, rel=0.05)


def test_dumps_hold_what_the_census_counts(tmp_path):
    items = 2000
    paths = write_dumps(items, 2, tmp_path)
    first, second = map(sets_by_subject, paths)
    lines = paths[0].read_bytes().splitlines()
    counted = census(items)
    assert len(lines) == len(set(lines)) == counted.triples
    assert len(first) == counted.subjects
    assert list(first.values()).count(named(METADATA_SET)) == items
    assert set(first.values()) == set(map(named, islice(distinct_sets(), len(counted.family))))
    assert len(second) - len(first) == counted.more_subjects > 0
    assert len(set(second.values()) - set(first.values())) == counted.new_sets > 0
    kept_lines = set(lines) & set(paths[1].read_bytes().splitlines())
    assert 0.98 < len(kept_lines) / len(lines) < 1


def test_a_later_week_can_begin_a_new_batch(tmp_path):
    first, second = write_dumps(ITEMS_PER_BATCH, 2, tmp_path)
    next_item = f"/Q{ITEMS_PER_BATCH + 1}> <".encode()
    assert next_item not in first.read_bytes()
    assert next_item in second.read_bytes()


def test_the_seed_decides_the_dumps(tmp_path):
    def dumps(folder, versions, seed):
        return [path.read_bytes() for path in write_dumps(300, versions, tmp_path / folder, seed)]

    history = dumps("a", 3, seed=1)
    assert dumps("b", 3, seed=1) == history
    assert dumps("c", 2, seed=1) == history[:2]
    assert dumps("d", 1, seed=2) != history[:1]


def test_files_of_sets_are_distinct_sorted_and_repeatable(tmp_path):
    lines = Inputs(tmp_path / "a", 1).sets(5000).read_text().splitlines()
    assert len(set(lines)) == 5000
    for line in lines:
        numbers = list(map(int, line.split()))
        assert numbers == sorted(set(numbers))
    assert Inputs(tmp_path / "b", 1).sets(3000).read_text().splitlines() == lines[:3000]


def test_the_second_version_for_a_load_has_one_percent_new_sets(tmp_path):
    first, second = map(sets_by_subject, Inputs(tmp_path, 1).versions(1000))
    assert len(set(first.values())) == len(first) == 1000
    assert len(set(second.values()) - set(first.values())) == 10
    assert len(second) == 1005
