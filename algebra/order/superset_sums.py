"""The transitive counts of some of a family's sets, such as those that a table or a picture shows."""

import numpy as np

from ..base.arrays import Array
from .family import Family

_MOST_ROWS_TO_COMPARE = 500
_WORD_BITS = 64


def sums_over_supersets(family: Family, rows: Array, weights: Array) -> Array:
    """For each line of `weights` and each of these rows, the sum of the weights of the sets that contain it.

    A few rows are compared with every set, as bits. For more, all transitive counts are computed.
    """
    if len(rows) > _MOST_ROWS_TO_COMPARE:
        from .hasse import transitive  # numba is slow to import

        return transitive(family, weights)[:, rows]
    wanted = np.unique(family.take(rows).members)
    words = []  # for each 64 of the wanted properties, which of them each set has
    for start in range(0, len(wanted), _WORD_BITS):
        some = wanted[start : start + _WORD_BITS]
        bits = np.zeros(len(family.properties), np.min_scalar_type(2 ** len(some) - 1))
        bits[some] = [1 << position for position in range(len(some))]
        words.append(np.bitwise_or.reduceat(bits[family.members], family.offsets[:-1]))
    sums = np.zeros((len(weights), len(rows)), np.int64)
    for column, row in enumerate(rows):
        is_superset = np.logical_and.reduce([word & word[row] == word[row] for word in words])
        sums[:, column] = weights.take(np.flatnonzero(is_superset), axis=1).sum(axis=1)
    return sums
