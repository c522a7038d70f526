"""From the datasets of each IRI, and the IRIs of each entity, to the direct counts and to what each pair shares."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, offsets_of, take_rows
from ..base.jit import kernel
from ..base.row_kernels import sort_within_rows
from ..order.family import Family


class Pairs(NamedTuple):
    """The pairs of datasets that share an entity. `same_iri` counts the entities for which both use one same IRI."""

    first: Array
    second: Array
    entities: Array
    same_iri: Array


def entity_sets(of_iris: Family, offsets: Array, rows: Array) -> tuple[Family, Array]:
    """The union of each ragged line of `rows`, which are sets of `of_iris`: the distinct ones, and each line's."""
    ends, members = take_rows(of_iris.offsets, of_iris.members, rows)
    return Family.distinct(of_iris.properties, *sort_within_rows(ends[offsets], members.copy()))


def pairs(of_iris: Family, offsets: Array, rows: Array, entities: Array) -> Pairs:
    """`entities[i]` entities have IRIs whose sets are the ragged line i of `rows`."""
    unions, union_of = entity_sets(of_iris, offsets, rows)
    each, datasets = offsets_of(np.ones(len(unions), np.int64)), len(of_iris.properties)
    counts = np.bincount(union_of, entities, len(unions)).astype(np.int64)
    shared = _together(unions.offsets, unions.members, each, each[:-1], counts, datasets)
    same_iri = _together(of_iris.offsets, of_iris.members, offsets, rows.astype(np.int64), entities, datasets)
    first, second = np.nonzero(shared)
    return Pairs(first, second, shared[first, second], same_iri[first, second])


@kernel
def _together(ends: Array, members: Array, offsets: Array, rows: Array, weights: Array, datasets: int) -> Array:
    """For each pair, the summed weights of the lines in which some one set has both."""
    sums, last_line = np.zeros((datasets, datasets), np.int64), np.zeros((datasets, datasets), np.int32)
    for line in range(len(weights)):
        for row in rows[offsets[line] : offsets[line + 1]]:
            for i in range(ends[row], ends[row + 1]):
                for j in range(i + 1, ends[row + 1]):
                    if last_line[members[i], members[j]] != line + 1:
                        last_line[members[i], members[j]] = line + 1
                        sums[members[i], members[j]] += weights[line]
    return sums
