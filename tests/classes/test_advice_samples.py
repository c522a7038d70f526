"""Which subjects the advice for one subject rests on. Each letter is a property."""

from kglattice.algebra import Lattice
from kglattice.algebra.forecasting.history import History
from kglattice.algebra.forecasting.outlook import gaps, prospects


def gaps_in(lattice, properties, most_set_aside):
    return gaps(lattice.family, lattice.counts, properties, most_set_aside)


def lattice_of(**counts):
    return Lattice.from_counts({frozenset(letters): count for letters, count in counts.items()})


def history_of(*lives):
    """Each life is a number of subjects, and then their set in each version, which is empty where they are absent."""
    subjects = [sets for count, *sets in lives for _ in range(count)]
    versions = zip(*subjects, strict=True)
    lattices = [Lattice.from_subjects({i: own for i, own in enumerate(sets) if own}) for sets in versions]
    return History.consecutive(lattices, None)


def test_a_subject_is_not_its_own_peer():
    assert gaps_in(lattice_of(a=1, ab=9), ("a",), most_set_aside=0) == (9, (), [])
    assert gaps_in(lattice_of(a=1, ab=10), ("a",), most_set_aside=0) == (10, (), [("b", 1)])


def test_the_fewest_and_rarest_properties_are_set_aside():
    lattice = lattice_of(abcd=1, abcdx=1, abcy=4, aby=5, az=50)
    assert gaps_in(lattice, tuple("abcd"), most_set_aside=4) == (10, ("c", "d"), [("y", 0.9), ("x", 0.1)])
    assert gaps_in(lattice, tuple("abcd"), most_set_aside=2).set_aside == ("c", "d")
    assert gaps_in(lattice, tuple("abcd"), most_set_aside=1) == (1, (), [])
    assert gaps_in(lattice_of(a=1, b=10), ("a",), most_set_aside=1) == (10, ("a",), [("b", 1)])


def test_one_subject_in_many_versions_is_no_sample():
    assert prospects(history_of((1, *["a"] * 16)), ("a",)) == (15, 0, None, [])


def test_one_version_has_no_cases():
    assert prospects(history_of((20, "a")), ("a",)) == (0, 0, None, [])


def test_a_set_with_enough_cases_needs_no_neighbours():
    history = history_of((9, "abcd", "abcd"), (1, "abcd", "abcdx"), (50, "abc", ""))
    assert prospects(history, tuple("abcd")) == (10, 0, 0.1, [(tuple("abcdx"), 0.1)])


def test_the_changes_of_neighbours_are_applied_to_the_set_itself():
    history = history_of(
        (1, "abcd", "abcd"),
        (2, "abc", "abcx"),
        (1, "abcde", "abcdex"),
        (2, "abcde", "bcde"),
        (1, "abc", ""),
        (2, "abc", "abcd"),  # these only catch up
        (1, "abcde", "abcd"),
        (50, "ab", "aby"),  # too far
        (50, "", "abcd"),
    )
    expected = [(tuple("abcdx"), 0.3), (tuple("bcd"), 0.2), ((), 0.1)]
    assert prospects(history, tuple("abcd")) == (10, 1, 0.6, expected)


def test_a_distant_set_is_no_neighbour():
    assert prospects(history_of((2, "abcd", "abcd"), (50, "ab", "aby")), tuple("abcd")) == (2, 0, None, [])
