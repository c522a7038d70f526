"""Hasse edges and transitive counts of a whole family of sets.

This takes the place of Algorithm 1 in Gonzalez and Hogan, "Modelling Dynamics in Semantic Web Knowledge
Graphs with Formal Concept Analysis" (WWW 2018), and keeps one idea of it: a set's supersets all have its
rarest property. Sets that share their rarest property are searched together, in an index of just the sets
that have it. That index is small enough for the processor's cache, and the groups are independent.
"""

import numpy as np

from ..base.arrays import Array, offsets_of, take_rows
from ..base.jit import kernel
from ..base.machine import cores
from ..base.row_kernels import invert, sort_within_rows
from ..base.threads import in_threads
from .diagram import Diagram
from .family import Family
from .supersets import search_groups


def hasse(family: Family) -> Diagram:
    return survey(family, np.zeros((0, len(family)), np.int64))[0]


def transitive(family: Family, weights: Array) -> Array:
    """For each set, the sum of the integer weights of the sets that contain it. Takes one or many lines of weights."""
    return survey(family, np.atleast_2d(weights), with_covers=False)[1].reshape(weights.shape)


def survey(family: Family, weights: Array, *, with_covers: bool = True) -> tuple[Diagram, Array]:
    """The diagram, and the transitive sums of each line of weights, in one pass."""
    count, properties = len(family), len(family.properties)
    degrees, sums = np.zeros(count, np.int32), np.zeros(weights.shape, np.int64)
    if not count:
        return Diagram(offsets_of(degrees), degrees), sums
    order, offsets, members = _arrange(family)
    weights = weights.astype(np.int64).take(order, axis=1)
    starts, holders = invert(offsets, members, properties)

    def search(rarest: Array) -> tuple[Array, Array]:
        rows, found, covers, summed = search_groups(offsets, members, starts, holders, rarest, weights, with_covers)
        rows = order[rows]
        degrees[rows], sums[:, rows] = found, summed
        return rows, order[covers]

    groups, tasks = np.flatnonzero(np.bincount(members[offsets[1:] - 1])), 32 * cores()
    results = in_threads(search, [groups[i::tasks].copy() for i in range(min(tasks, len(groups)))])
    diagram = Diagram(offsets_of(degrees), np.empty(degrees.sum(), np.int32))
    while results:
        _place(diagram.offsets, diagram.covers, *results.pop())
    return diagram, sums


def alike_together(family: Family) -> Array:
    """An order of the rows in which sets stand near those that they share edges with."""
    return _arrange(family)[0] if len(family) else np.zeros(0, np.int32)


def rarity(family: Family) -> Array:
    """Each property's rank, from 0 for the one in most sets. Any ranking gives right answers, so a sample will do."""
    sample = family.members[:: len(family.members) // 5_000_000 + 1]
    return np.argsort(np.argsort(-np.bincount(sample, minlength=len(family.properties)), kind="stable")).astype(
        np.int32
    )


def _arrange(family: Family) -> tuple[Array, Array, Array]:
    """Number the properties from the commonest, and sort the sets by their two rarest properties, then by size.

    In that order a set precedes its supersets, and sets that are alike share words of a bitmap.
    """
    offsets, members = sort_within_rows(family.offsets, rarity(family)[family.members])
    sizes = family.sizes
    second = np.where(sizes > 1, members[np.maximum(offsets[1:] - 2, 0)] + 1, 0)
    order = np.lexsort((sizes, members[offsets[1:] - 1].astype(np.int64) << 32 | second)).astype(np.int32)
    return order, *take_rows(offsets, members, order)


@kernel
def _place(offsets: Array, target: Array, rows: Array, covers: Array) -> None:
    taken = 0
    for row in rows:
        for at in range(offsets[row], offsets[row + 1]):
            target[at] = covers[taken]
            taken += 1
