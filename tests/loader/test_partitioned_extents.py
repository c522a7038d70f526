"""Subjects' files that are partitioned by a hash give the diffs and the look-ups that any other files give."""

import random
from collections import Counter

import numpy as np
import pyarrow.parquet as pq
import pytest
from kglattice.algebra.arrays.ragged import binary
from kglattice.loader.extents.files import ExtentsDamaged
from kglattice.loader.extents.one_subject import classes_of_subject, set_of_subject
from kglattice.loader.scan.records import hashes
from kglattice.loader.storage import hash_prefixes
from kglattice.review.extents import join, stayers
from kglattice.review.extents.diff import compare
from support import EX, RDF_TYPE

MEMORIES = {"one file": "2g", "a few": "4m", "hundreds": "48k"}


def two_versions():
    """Each subject's classes and properties."""
    rng = random.Random(0)

    def draw():
        return rng.sample("AB", rng.randint(0, 2)), set(rng.sample("pqrs", rng.randint(1, 3)))

    old = {f"s{number}": draw() for number in range(2000)}
    new = {subject: own for subject, own in old.items() if rng.random() > 0.02}
    new |= {f"s{number}": draw() for number in rng.sample(range(2200), 200)}
    new |= {subject: (classes[::-1], own) for subject, (classes, own) in rng.sample(sorted(new.items()), 50)}
    new |= {subject: (["C"], own) for subject, (classes, own) in rng.sample(sorted(new.items()), 20)}
    return old, new


def extents_of(read, path, subjects, parting):
    lines = [f"_:b <{EX}p> <{EX}o> .\n"]
    for subject, (classes, own) in subjects.items():
        lines += [f"<{EX}{subject}> <{RDF_TYPE}> <{EX}{name}> .\n" for name in classes]
        lines += [f"<{EX}{subject}> <{EX}{name}> <{EX}o> .\n" for name in own]
    path.write_text("".join(lines))
    read(path, profile=True, running={"memory": MEMORIES[parting]})
    return read.extents


def set_of(subjects, subject):
    classes, own = subjects.get(subject, ((), ()))
    return tuple(sorted([EX + name for name in own] + [RDF_TYPE] * bool(classes)))


def test_the_hash_is_fixed_and_the_same_without_numba():
    rng = random.Random(0)
    subjects = [rng.randbytes(size) for size in range(70)]
    compiled = hashes(binary(*subjects), hash_prefixes.SEED).view(np.uint64).tolist()
    assert [int(hash_prefixes.hash_digits(subject), 2) for subject in subjects] == compiled
    assert int(hash_prefixes.hash_digits(b"http://example.org/s"), 2) == 0x6989F43832E8B197


@pytest.mark.parametrize("with_classes", [False, True])
@pytest.mark.parametrize(("old_parting", "new_parting"), [("one file", "a few"), ("hundreds", "a few")])
def test_a_diff_is_right_however_the_files_are_partitioned(
    read, tmp_path, monkeypatch, old_parting, new_parting, with_classes
):
    old, new = two_versions()
    sides = [
        extents_of(read, tmp_path / "a.nt", old, old_parting),
        extents_of(read, tmp_path / "a.nt", new, new_parting),
    ]
    assert len(sides[0].subject_files()) != len(sides[1].subject_files())
    expected = Counter((set_of(old, subject), set_of(new, subject)) for subject in old | new)
    expected[(EX + "p",), (EX + "p",)] += 1  # the blank node
    reclassed = sum(set(old[s][0]) != set(new[s][0]) for s in old.keys() & new.keys()) if with_classes else 0
    joined = []

    def counting_join(connection, old_side, new_side, **options):
        joined.append(sum(pq.read_metadata(path).num_rows for path in old_side.files))
        return join.join(connection, old_side, new_side, **options)

    def check(memory):
        diff, _, movements = compare(*sides, with_classes=with_classes, memory=memory, scratch=tmp_path)
        moves = zip(diff.source.tolist(), diff.target.tolist(), diff.counts.tolist(), strict=True)
        assert {(diff.family[source], diff.family[target]): count for source, target, count in moves} == expected
        named = movements.named
        changed_class = (named.source >= 0) & (named.target >= 0) & (named.old_classes != named.new_classes)
        assert named.subjects[changed_class].sum() == reclassed

    monkeypatch.setattr("kglattice.review.extents.diff.join", counting_join)
    check(1 << 30)
    assert joined.pop() < len(old) / 5
    with monkeypatch.context() as patch:
        patch.setattr(stayers, "hash_rows", lambda offsets, text, seed: np.diff(offsets))
        check(1 << 30)  # with hashes that collide
    check(1000)  # too little for any part
    assert joined.pop() == len(old) + 1
    sizes = iter(random.Random(0).choices([0, 1 << 40], [30, 1], k=1000))
    monkeypatch.setattr(stayers, "_bytes_in_memory", lambda path: next(sizes))
    check(1 << 30)  # too little for some
    monkeypatch.setattr(stayers, "by_prefix", lambda paths: None)
    check(1 << 30)  # as with the files of the first release


def test_a_subject_is_sought_in_one_file(either, tmp_path):
    old, _ = two_versions()
    extents = extents_of(either, tmp_path / "a.nt", old, "hundreds")
    assert len(extents.subject_files()) > 100
    for subject in [*list(old)[::40], "absent"]:
        assert len(extents.files_that_may_have(EX + subject)) <= 1
        assert set_of_subject(extents, EX + subject) == set_of(old, subject)
        assert set(classes_of_subject(extents, EX + subject)) == {EX + name for name in old.get(subject, [()])[0]}
    (path,) = extents.files_that_may_have(EX + "s0")
    path.unlink()
    with pytest.raises(ExtentsDamaged):
        set_of_subject(extents, EX + "s0")
