"""Counts the entities that each pair of datasets shares.

An entity has one or more IRIs, and each IRI is used by a set of datasets. `of_iris` is the family of those sets.
`offsets` and `rows` are a ragged array with a line for each kind of entity, which lists the sets of its IRIs.
"""

from typing import NamedTuple

import numpy as np

from ...base.jit import kernel
from ..arrays.ragged import Array, take_rows
from ..arrays.row_kernels import sort_within_rows
from ..order.family import Family


class Pairs(NamedTuple):
    """The pairs of datasets that share an entity. `same_iri` counts the entities for which both use the same IRI."""

    first: Array
    second: Array
    entities: Array
    same_iri: Array


def entity_sets(of_iris: Family, offsets: Array, rows: Array) -> tuple[Family, Array]:
    """The datasets of each kind of entity, which are the union of its IRIs' sets.

    Returns the family of the distinct unions, and each line's row in it.
    """
    iri_offsets, datasets = take_rows(of_iris.offsets, of_iris.members, rows)
    union_offsets, union_members = sort_within_rows(iri_offsets[offsets], datasets.copy())
    return Family.distinct(of_iris.properties, union_offsets, union_members)


def pairs(of_iris: Family, offsets: Array, rows: Array, entities: Array) -> Pairs:
    """What each pair of datasets shares, given that line i stands for `entities[i]` entities."""
    dataset_count = len(of_iris.properties)
    unions, union_of_line = entity_sets(of_iris, offsets, rows)
    union_counts = np.bincount(union_of_line, entities, len(unions)).astype(np.int64)
    # Here each union is a line by itself.
    line_offsets = np.arange(len(unions) + 1, dtype=np.int64)
    shared = _pair_sums(unions.offsets, unions.members, line_offsets, line_offsets[:-1], union_counts, dataset_count)
    same_iri = _pair_sums(of_iris.offsets, of_iris.members, offsets, rows.astype(np.int64), entities, dataset_count)
    first, second = np.nonzero(shared)
    return Pairs(first, second, shared[first, second], same_iri[first, second])


@kernel
def _pair_sums(
    set_offsets: Array, members: Array, line_offsets: Array, rows: Array, weights: Array, dataset_count: int
) -> Array:
    """For each pair of datasets, the summed weights of the lines that have a set with both."""
    sums = np.zeros((dataset_count, dataset_count), np.int64)
    next_line = np.zeros((dataset_count, dataset_count), np.int32)  # so that a line counts once for a pair
    for line in range(len(weights)):
        for row in rows[line_offsets[line] : line_offsets[line + 1]]:
            for i in range(set_offsets[row], set_offsets[row + 1]):
                for j in range(i + 1, set_offsets[row + 1]):
                    first = members[i]
                    second = members[j]
                    if next_line[first, second] != line + 1:
                        next_line[first, second] = line + 1
                        sums[first, second] += weights[line]
    return sums
