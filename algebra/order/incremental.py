"""Change a Hasse diagram without building it anew."""

import numpy as np

from ..base.arrays import Array, offsets_of
from ..base.jit import kernel, prefetch, step
from ..base.machine import cores
from ..base.row_kernels import invert
from ..base.threads import in_threads
from .diagram import Diagram
from .family import Family
from .hasse import hasse, rarity
from .supersets import Index, build_index, search

# With a larger share of new sets than this, building anew is faster.
REBUILD_SHARE = 0.1


def extend(diagram: Diagram, family: Family) -> Diagram:
    """The diagram of `family`, given the diagram of its first rows."""
    old, count = len(diagram.offsets) - 1, len(family)
    if old == count:
        return diagram
    if count - old > REBUILD_SHARE * count:
        return hasse(family)
    order = _subsets_first(family)
    among_all, among_new = in_threads(
        lambda candidates: build_index(family.offsets, family.members, candidates, len(family.properties)),
        [order, order[order >= old]],
    )
    above_new = _covers(among_all, np.arange(old, count, dtype=np.int32))
    # A new set covers an old one only if no other new set lies between them. Old ones are ruled out next.
    descending = order[::-1].copy()
    candidates = _covers(among_new, descending)
    starts, places = invert(candidates.offsets, candidates.covers - np.int32(old), count - old)
    below = starts, descending[places]
    tasks = np.array_split(np.arange(count - old), 8 * cores())
    in_threads(lambda part: _keep_maximal(family.offsets, family.members, len(family.properties), *below, part), tasks)
    return Diagram(*_rewire(*diagram, *above_new, *below))


def _subsets_first(family: Family) -> Array:
    """By rarest property, then by size: a cheaper cousin of the order in which a whole diagram is built."""
    rarest = np.maximum.reduceat(rarity(family)[family.members], family.offsets[:-1])
    keys = (key.astype(np.min_scalar_type(key.max())) for key in (family.sizes, rarest))  # small keys sort by radix
    return np.lexsort(list(keys)).astype(np.int32)


def _covers(index: Index, rows: Array) -> Diagram:
    no_weights = np.zeros((0, len(index.candidates)), np.int64)
    found = in_threads(lambda part: search(index, part, no_weights, True), np.array_split(rows, 16 * cores()))
    return Diagram(offsets_of(np.concatenate([one[0] for one in found])), np.concatenate([one[1] for one in found]))


@step
def _lies_within(members: Array, start: int, end: int, place: Array, having: Array, kept: int) -> bool:
    for word in range((kept + 63) // 64):
        common = -1
        for at in range(start, end):
            common &= having[word, place[members[at]]]
        if common:
            return True
    return False


@kernel
def _keep_maximal(offsets: Array, members: Array, properties: int, starts: Array, lower: Array, part: Array) -> None:
    """Among each new set's subsets, each of which comes before its own, replace those that lie within another by -1."""
    old = len(offsets) - len(starts)
    place = np.zeros(properties, np.int32)
    for new in part:
        first, size = offsets[old + new], offsets[old + new + 1] - offsets[old + new]
        for i in range(size):
            place[members[first + i]] = i
        having = np.zeros(((starts[new + 1] - starts[new] + 63) // 64, size), np.int64)
        kept = 0
        for at in range(starts[new], starts[new + 1]):
            if at + 12 < starts[new + 1]:
                prefetch(offsets, lower[at + 12])
                prefetch(members, offsets[lower[at + 6]])
            start, end = offsets[lower[at]], offsets[lower[at] + 1]
            if _lies_within(members, start, end, place, having, kept):
                lower[at] = -1
                continue
            for i in range(start, end):
                having[kept >> 6, place[members[i]]] |= 1 << (kept & 63)
            kept += 1


@kernel
def _rewire(
    offsets: Array, covers: Array, above_starts: Array, above: Array, below_starts: Array, below: Array
) -> tuple[Array, Array]:
    """Add the edges into and out of the new sets, and drop each old edge that a path through a new set replaces."""
    old, added = len(offsets) - 1, len(above_starts) - 1
    first_link, next_link = np.full(old, -1, np.int64), np.empty(len(below), np.int64)
    link_target, links = np.empty(len(below), np.int32), 0
    for new in range(added):
        for at in range(below_starts[new], below_starts[new + 1]):
            if 0 <= below[at] < old:
                next_link[links], link_target[links], first_link[below[at]] = first_link[below[at]], new, links
                links += 1
    new_offsets = np.zeros(old + added + 1, np.int64)
    new_covers, end = np.empty(len(covers) + links + len(above), np.int32), 0
    reached_from, stack = np.full(old + added, -1, np.int32), np.empty(added, np.int32)
    for row in range(old):
        link, depth = first_link[row], 0
        while link >= 0:
            new_covers[end], stack[depth] = old + link_target[link], link_target[link]
            end, depth, link = end + 1, depth + 1, next_link[link]
        while depth:
            depth -= 1
            new = stack[depth]
            for at in range(above_starts[new], above_starts[new + 1]):
                if above[at] >= old and reached_from[above[at]] != row:
                    stack[depth] = above[at] - old
                    depth += 1
                reached_from[above[at]] = row
        untouched = first_link[row] < 0
        for at in range(offsets[row], offsets[row + 1]):
            if untouched or reached_from[covers[at]] != row:
                new_covers[end] = covers[at]
                end += 1
        new_offsets[row + 1] = end
    for new in range(added):
        for at in range(above_starts[new], above_starts[new + 1]):
            new_covers[end] = above[at]
            end += 1
        new_offsets[old + new + 1] = end
    return new_offsets, new_covers[:end]


def edges_missing(diagram: Diagram, other: Diagram, rows: Array) -> Diagram:
    """The edges of `diagram` that `other` lacks. `rows` gives each set's row in `other`, or -1."""
    return Diagram(*_edges_missing(*diagram, *other, rows))


@kernel
def _edges_missing(
    offsets: Array, covers: Array, other_offsets: Array, other_covers: Array, rows: Array
) -> tuple[Array, Array]:
    covered_by = np.full(len(other_offsets), -1, np.int32)  # the spare last entry answers for row -1
    new_offsets, missing, end = np.zeros(len(offsets), np.int64), np.empty(len(covers), np.int32), 0
    for row in range(len(offsets) - 1):
        if rows[row] >= 0:
            for at in range(other_offsets[rows[row]], other_offsets[rows[row] + 1]):
                covered_by[other_covers[at]] = row
        for at in range(offsets[row], offsets[row + 1]):
            if covered_by[rows[covers[at]]] != row:
                missing[end] = covers[at]
                end += 1
        new_offsets[row + 1] = end
    return new_offsets, missing[:end]
