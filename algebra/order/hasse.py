"""Hasse edges and transitive counts of a whole family of sets.

This takes the place of Algorithm 1 in Gonzalez and Hogan, "Modelling Dynamics in Semantic Web Knowledge
Graphs with Formal Concept Analysis" (WWW 2018), and keeps one idea of it: a set's supersets all have its
rarest property. Sets that share their rarest property are searched together, in an index of just the sets
that have it. That index is small enough for the processor's cache, and the groups are independent.
"""

import numpy as np

from ...base.jit import kernel
from ...base.machine import cores
from ...base.threads import in_threads
from ..arrays.ragged import Array, offsets_of, take_rows
from ..arrays.row_kernels import invert, sort_within_rows
from .diagram import Diagram
from .family import Family
from .supersets import search_groups

_TASKS_PER_CORE = 32
_RARITY_SAMPLE_SIZE = 5_000_000


def hasse(family: Family) -> Diagram:
    """The Hasse diagram of a family: an edge from each set to each of its minimal proper supersets.

    >>> family, _ = Family.of(["a", "ab", "abc"])
    >>> hasse(family).edges.tolist()
    [[0, 1], [1, 2]]
    """
    no_weights = np.zeros((0, len(family)), np.int64)
    diagram, _ = hasse_and_transitive(family, no_weights)
    return diagram


def transitive(family: Family, weights: Array) -> Array:
    """For each set, the sum of the integer weights of the sets that contain it.

    `weights` is one line with a weight for each set, or several such lines. The result has the same shape.

    >>> family, _ = Family.of(["a", "ab", "abc"])
    >>> transitive(family, np.array([1, 2, 4])).tolist()
    [7, 6, 4]
    """
    _, sums = hasse_and_transitive(family, np.atleast_2d(weights), with_covers=False)
    return sums.reshape(weights.shape)


def hasse_and_transitive(family: Family, weights: Array, *, with_covers: bool = True) -> tuple[Diagram, Array]:
    """The diagram, and the transitive sums of each line of weights, in one pass.

    Without `with_covers`, only the sums are computed, and the diagram has no edges.
    """
    degrees = np.zeros(len(family), np.int32)  # each set's number of covers
    sums = np.zeros(weights.shape, np.int64)
    if not len(family):
        return Diagram(offsets_of(degrees), degrees), sums
    order, offsets, members = _arrange(family)
    weights = weights.astype(np.int64).take(order, axis=1)
    holder_offsets, holders = invert(offsets, members, len(family.properties))

    def search(rarest_properties: Array) -> tuple[Array, Array]:
        """Fill in the degrees and sums of some groups of sets. Returns their rows, and their covers end to end."""
        arranged_rows, group_degrees, arranged_covers, group_sums = search_groups(
            offsets, members, holder_offsets, holders, rarest_properties, weights, with_covers
        )
        rows = order[arranged_rows]
        degrees[rows] = group_degrees
        sums[:, rows] = group_sums
        return rows, order[arranged_covers]

    results = in_threads(search, _deal_groups(offsets, members))
    diagram = Diagram(offsets_of(degrees), np.empty(degrees.sum(), np.int32))
    while results:  # popped, so that each is freed once it is copied
        rows, covers = results.pop()
        _copy_covers(diagram.offsets, diagram.covers, rows, covers)
    return diagram, sums


def locality_order(family: Family) -> Array:
    """An order of the rows in which sets stand near those that they share edges with."""
    if not len(family):
        return np.zeros(0, np.int32)
    order, _, _ = _arrange(family)
    return order


def rarity(family: Family) -> Array:
    """Each property's rank, from 0 for the one in most sets. Any ranking gives right answers, so a sample will do."""
    stride = len(family.members) // _RARITY_SAMPLE_SIZE + 1
    frequency = np.bincount(family.members[::stride], minlength=len(family.properties))
    commonest_first = np.argsort(-frequency, kind="stable")
    return np.argsort(commonest_first).astype(np.int32)


def _arrange(family: Family) -> tuple[Array, Array, Array]:
    """Number the properties from the commonest, and sort the sets by their two rarest properties, then by size.

    In that order a set precedes its supersets, and sets that are alike share words of a bitmap.
    Returns the family's rows in that order, and the offsets and members of the sorted, renumbered sets.
    """
    offsets, members = sort_within_rows(family.offsets, rarity(family)[family.members])
    sizes = family.sizes
    # One more than the property's number, which leaves 0 for a set of one property.
    second_rarest = np.where(sizes > 1, members[np.maximum(offsets[1:] - 2, 0)] + 1, 0)
    two_rarest = (_last_members(offsets, members).astype(np.int64) << 32) | second_rarest
    order = np.lexsort((sizes, two_rarest)).astype(np.int32)
    return order, *take_rows(offsets, members, order)


def _last_members(offsets: Array, members: Array) -> Array:
    """Each set's last property, which is its rarest once the properties are numbered from the commonest."""
    return np.asarray(members[offsets[1:] - 1])


def _deal_groups(offsets: Array, members: Array) -> list[Array]:
    """Deal out to tasks, in turn, the properties that are the rarest of some arranged set."""
    groups = np.flatnonzero(np.bincount(_last_members(offsets, members)))
    task_count = _TASKS_PER_CORE * cores()
    return [groups[task::task_count].copy() for task in range(min(task_count, len(groups)))]


@kernel
def _copy_covers(offsets: Array, all_covers: Array, rows: Array, covers: Array) -> None:
    """Copy the covers of some rows, which are given end to end, to where a diagram's `offsets` put them."""
    copied = 0
    for row in rows:
        for edge in range(offsets[row], offsets[row + 1]):
            all_covers[edge] = covers[copied]
            copied += 1
