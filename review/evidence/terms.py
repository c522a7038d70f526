"""Which terms each group of subjects dropped and added. A term is a property or a class, and both change alike."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...algebra.arrays.ragged import Array
from ...algebra.order.family import EMPTY_SET, Family

if TYPE_CHECKING:
    from scipy.sparse import csc_array, csr_array

_GROUPS_AT_ONCE = 200_000


class TermChanges(NamedTuple):
    """The matrices have a row for each group and a column for each term, and hold ones."""

    names: Sequence[str]
    before: Array  # for each term, the subjects of the old version that have it
    after: Array
    lost: "csc_array[Any]"  # by groups that are in both versions
    gained: "csc_array[Any]"
    deleted: "csc_array[Any]"  # the terms that deleted groups had
    created: "csc_array[Any]"


def incidence(family: Family, rows: Array) -> "csr_array[Any]":
    """`Family.incidence` of these rows, any of which may be EMPTY_SET."""
    from scipy.sparse import csr_array

    is_set = rows != EMPTY_SET
    taken = Family(family.properties, family.offsets, family.members).take(rows[is_set])
    offsets = taken.offsets[np.append(0, np.cumsum(is_set))]
    ones = np.ones(len(taken.members), np.int8)
    return csr_array((ones, taken.members, offsets), shape=(len(rows), len(family.properties)))


def dropped_and_added(family: Family, old_rows: Array, new_rows: Array) -> tuple["csr_array[Any]", "csr_array[Any]"]:
    """For each pair of rows, the terms that only the old one has, and those that only the new one has."""
    from scipy.sparse import vstack

    # Most terms of a pair cancel, so a slice at a time takes little memory.
    parts = [slice(start, start + _GROUPS_AT_ONCE) for start in range(0, max(len(old_rows), 1), _GROUPS_AT_ONCE)]
    differences = [incidence(family, old_rows[part]) - incidence(family, new_rows[part]) for part in parts]
    difference = vstack(differences, format="csr")
    return (difference > 0).astype(np.int8), (difference < 0).astype(np.int8)


def only_rows(matrix: "csr_array[Any] | csc_array[Any]", is_kept: Array) -> "csc_array[Any]":
    """The matrix with its other rows empty."""
    from scipy.sparse import csc_array

    kept = csc_array(matrix.multiply(is_kept.astype(np.int8)[:, None]))
    kept.eliminate_zeros()
    kept.sort_indices()
    return kept


def rows_in_column(matrix: "csc_array[Any]", column: int) -> Array:
    """The rows that have an entry in this column, in ascending order."""
    return matrix.indices[matrix.indptr[column] : matrix.indptr[column + 1]]


def is_among(values: Array, ascending: Array) -> Array:
    """`np.isin` by binary search. It never goes through all of `ascending`, which may be millions of rows."""
    if not len(ascending):
        return np.zeros(len(values), bool)
    positions = np.searchsorted(ascending, values.astype(ascending.dtype, copy=False))
    return np.asarray(ascending[np.minimum(positions, len(ascending) - 1)] == values)
