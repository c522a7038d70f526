"""The transitive counts of some of a family's sets, such as those that a table or a picture shows."""

from collections.abc import Callable, Iterator

import numpy as np

from ..arrays.ragged import Array, offsets_of, take_rows
from .family import Family

_MOST_ROWS_TO_COMPARE = 500
_WORD_BITS = 64
_RARE_SHARE = 0.01  # of all sets. Those with a rarer property are few enough to look at one by one.


def sums_over_supersets(family: Family, rows: Array, weights: Array) -> Array:
    """For each line of `weights` and each of these rows, the sum of the weights of the sets that contain it.

    A few rows are compared with every set, as bits. For more, all transitive counts are computed.
    """
    if len(rows) > _MOST_ROWS_TO_COMPARE:
        from .hasse import transitive  # numba is slow to import

        return transitive(family, weights)[:, rows]
    sums = np.zeros((len(weights), len(rows)), np.int64)
    for column, supersets in enumerate(_supersets(family, rows)):
        sums[:, column] = weights.take(supersets, axis=1).sum(axis=1)
    return sums


def superset_adder(family: Family, rows: Array) -> Callable[[Array], Array]:
    """`sums_over_supersets` as a function of the weights, for a few rows whose sums are wanted again and again."""
    by_row = dict(_supersets_by_rare_property(family, rows))
    other_rows = np.array([row for row in rows.tolist() if row not in by_row], np.int64)
    by_row.update(zip(other_rows.tolist(), _supersets(family, other_rows), strict=True))
    supersets = [by_row[row] for row in rows.tolist()]
    starts = offsets_of(np.array(list(map(len, supersets)), np.int64))[:-1]
    all_supersets = np.concatenate([np.zeros(0, np.int64), *supersets])

    def add_up(weights: Array) -> Array:
        sums = np.zeros((len(weights), len(rows)), np.int64)
        for line_of_sums, line in zip(sums, weights, strict=True):
            line_of_sums[:] = np.add.reduceat(line.take(all_supersets), starts)
        return sums

    return add_up


def _supersets_by_rare_property(family: Family, rows: Array) -> Iterator[tuple[int, Array]]:
    """Each of these rows that has a rare property, with the rows of the sets that contain it, which have that too."""
    frequency = np.bincount(family.members, minlength=len(family.properties))
    members_of = {row: family.members[family.offsets[row] : family.offsets[row + 1]] for row in rows.tolist()}
    rarest_of = {row: members[np.argmin(frequency[members])] for row, members in members_of.items()}
    is_sought = np.zeros(len(frequency), bool)
    is_sought[list(rarest_of.values())] = True
    is_sought &= frequency <= _RARE_SHARE * len(family)
    positions = np.flatnonzero(is_sought[family.members])
    positions = positions[np.argsort(family.members[positions], kind="stable")]
    holders = np.searchsorted(family.offsets, positions, side="right") - 1  # of one sought property after another
    first_holder = offsets_of(np.where(is_sought, frequency, 0))
    offsets, members = take_rows(family.offsets, family.members, holders)
    for row, rarest in rarest_of.items():
        if is_sought[rarest]:
            start, end = first_holder[rarest : rarest + 2]
            is_wanted = np.isin(members[offsets[start] : offsets[end]], members_of[row])
            wanted_per_holder = np.add.reduceat(is_wanted, offsets[start:end] - offsets[start], dtype=np.int32)
            yield row, holders[start:end][wanted_per_holder == len(members_of[row])]


def _supersets(family: Family, rows: Array) -> Iterator[Array]:
    """For each of these rows, the rows of the sets that contain it, its own included."""
    wanted = np.unique(family.take(rows).members)
    words = []  # for each 64 of the wanted properties, which of them each set has
    for start in range(0, len(wanted), _WORD_BITS):
        some = wanted[start : start + _WORD_BITS]
        bits = np.zeros(len(family.properties), np.min_scalar_type(2 ** len(some) - 1))
        bits[some] = [1 << position for position in range(len(some))]
        words.append(np.bitwise_or.reduceat(bits[family.members], family.offsets[:-1]))
    for row in rows:
        first, *others = (word for word in words if word[row])
        candidates = np.flatnonzero(first & first[row] == first[row])
        for word in others:
            candidates = candidates[word[candidates] & word[row] == word[row]]
        yield candidates
