"""Counts the triads of datasets that some set of datasets contains."""

import numpy as np

from ..order.family import Family


def triad_count(sets: Family) -> int:
    """The number of distinct subsets of three that these sets have.

    >>> triad_count(Family.of(["abcd", "abce", "de"])[0])
    7
    """
    by_set = sets.take(np.flatnonzero(sets.sizes >= 3)).incidence(np.int64)
    by_dataset = by_set.tocsc()
    total = 0
    for first in range(len(sets.properties)):
        rows = by_dataset.indices[by_dataset.indptr[first] : by_dataset.indptr[first + 1]]
        later = by_set[rows][:, first + 1 :]  # each triad is counted by its first dataset
        together = later.T @ later  # it has each pair twice, and each dataset once with itself
        total += (together.nnz - np.count_nonzero(together.diagonal())) // 2
    return int(total)
