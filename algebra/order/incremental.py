"""Adds sets to a Hasse diagram without building it anew, and finds the edges by which two diagrams differ.

The old sets are the first rows of the family. New set number i is the row `old_count + i`.
"""

import numpy as np

from ...base.jit import kernel, prefetch, step
from ...base.machine import cores
from ...base.threads import in_threads
from ..arrays.bitmaps import ALL_BITS, bit_of, word_of, words_for
from ..arrays.ragged import Array, offsets_of, take_rows
from ..arrays.row_kernels import invert
from .diagram import Diagram
from .family import Family
from .hasse import hasse, rarity
from .supersets import build_index, search

# With a larger share of new sets than this, building anew is faster.
REBUILD_SHARE = 0.1
_PRUNING_TASKS_PER_CORE = 8
_PREFETCH_DISTANCE = 12
_NONE = -1  # no row, or no link


def extend(diagram: Diagram, family: Family) -> Diagram:
    """The diagram of `family`, given the diagram of its first rows."""
    old_count = len(diagram.offsets) - 1
    new_count = len(family) - old_count
    if not new_count:
        return diagram
    if new_count > REBUILD_SHARE * len(family):
        return hasse(family)
    ranks = rarity(family)
    rarest_ranks = np.maximum.reduceat(ranks[family.members], family.offsets[:-1])
    rarest = np.argsort(ranks).astype(np.int32)[rarest_ranks]  # each set's rarest property
    order = _subsets_first(family, rarest_ranks)
    new_in_order = order[order >= old_count]
    above_in_order = _covers(family, rarest, new_in_order, candidates=order)
    above = Diagram(*take_rows(*above_in_order, np.argsort(new_in_order)))
    below_offsets, below = _sets_below_new(family, rarest, order, old_count)
    # numpy asks for large pages, which are filled several times as fast as those that a kernel would get.
    covers = np.empty(len(diagram.covers) + np.count_nonzero(below >= 0) + len(above.covers), np.int32)
    offsets = _rewire(diagram.offsets, diagram.covers, above.offsets, above.covers, below_offsets, below, covers)
    return Diagram(offsets, covers[: offsets[-1]])


def _subsets_first(family: Family, rarest_ranks: Array) -> Array:
    """The rows by rarest property, then by size. That puts a set before its supersets, more cheaply than `hasse`."""
    # Small keys sort by radix.
    keys = [key.astype(np.min_scalar_type(key.max())) for key in (family.sizes, rarest_ranks)]
    return np.lexsort(keys).astype(np.int32)


def _covers(family: Family, rarest: Array, rows: Array, candidates: Array) -> Diagram:
    """For each of `rows`, its minimal proper supersets among `candidates`, which list a set before its supersets.

    As in `hasse`, neighbouring rows with one rarest property are searched in an index of the candidates that have it.
    """
    property_count = len(family.properties)
    holder_offsets, holders = invert(*take_rows(family.offsets, family.members, candidates), property_count)

    def search_group(group: Array) -> tuple[Array, Array]:
        prop = rarest[group[0]]
        holder_rows = candidates[holders[holder_offsets[prop] : holder_offsets[prop + 1]]]
        if not len(holder_rows):
            return np.zeros(len(group), np.int32), holder_rows
        index = build_index(family.offsets, family.members, holder_rows, property_count)
        degrees, covers, _sums = search(index, group, np.zeros((0, len(holder_rows)), np.int64), True)
        return degrees, covers

    groups = np.split(rows, np.flatnonzero(np.diff(rarest[rows])) + 1)
    degrees, covers = zip(*in_threads(search_group, groups), strict=True)
    return Diagram(offsets_of(np.concatenate(degrees)), np.concatenate(covers))


def _sets_below_new(family: Family, rarest: Array, subsets_first: Array, old_count: int) -> tuple[Array, Array]:
    """A ragged array of the rows directly below each new set, with -1 in the entries that were ruled out."""
    new_count = len(family) - old_count
    # First, the subsets of each new set that have no other new set between them and it.
    supersets_first = subsets_first[::-1].copy()
    new_above = _covers(family, rarest, supersets_first, candidates=subsets_first[subsets_first >= old_count])
    below_offsets, positions = invert(new_above.offsets, new_above.covers - np.int32(old_count), new_count)
    below = supersets_first[positions]

    # Then rule out those that have an old set between.
    def prune(new_sets: Array) -> None:
        _keep_maximal(family.offsets, family.members, len(family.properties), below_offsets, below, new_sets)

    in_threads(prune, np.array_split(np.arange(new_count), _PRUNING_TASKS_PER_CORE * cores()))
    return below_offsets, below


@kernel
def _keep_maximal(
    offsets: Array, members: Array, property_count: int, below_offsets: Array, below: Array, new_sets: Array
) -> None:
    """Among the subsets listed `below` each of `new_sets`, replace those that lie within another by -1.

    Each list must have a set before its subsets.
    """
    old_count = len(offsets) - len(below_offsets)
    column_of = np.zeros(property_count, np.int32)
    for new in new_sets:
        first_member = offsets[old_count + new]
        size = offsets[old_count + new + 1] - first_member
        for column in range(size):
            column_of[members[first_member + column]] = column
        # For each property of the new set, a column with a bit for each kept subset that has it.
        kept_bits = np.zeros((words_for(below_offsets[new + 1] - below_offsets[new]), size), np.int64)
        kept_count = 0
        for i in range(below_offsets[new], below_offsets[new + 1]):
            if i + _PREFETCH_DISTANCE < below_offsets[new + 1]:
                prefetch(offsets, below[i + _PREFETCH_DISTANCE])
                prefetch(members, offsets[below[i + _PREFETCH_DISTANCE // 2]])
            start = offsets[below[i]]
            end = offsets[below[i] + 1]
            if _lies_within_kept(members, start, end, column_of, kept_bits, kept_count):
                below[i] = _NONE
                continue
            for j in range(start, end):
                kept_bits[word_of(kept_count), column_of[members[j]]] |= bit_of(kept_count)
            kept_count += 1


@step
def _lies_within_kept(
    members: Array, start: int, end: int, column_of: Array, kept_bits: Array, kept_count: int
) -> bool:
    """Whether some kept subset has all of `members[start:end]`."""
    for word in range(words_for(kept_count)):
        common = ALL_BITS
        for i in range(start, end):
            common &= kept_bits[word, column_of[members[i]]]
        if common:
            return True
    return False


@kernel
def _rewire(
    offsets: Array,
    covers: Array,
    above_offsets: Array,
    above: Array,
    below_offsets: Array,
    below: Array,
    all_covers: Array,
) -> Array:
    """Add the edges into and out of the new sets, and drop each old edge that a path through a new set replaces.

    `above` and `below` list the rows directly above and below each new set. The covers of all sets are written to
    `all_covers`, and their offsets returned.
    """
    old_count = len(offsets) - 1
    new_count = len(above_offsets) - 1
    first_link = np.full(old_count, _NONE, np.int64)
    next_link = np.empty(len(below), np.int64)
    link_target = np.empty(len(below), np.int32)
    _link_old_to_new(below_offsets, below, first_link, next_link, link_target)

    all_offsets = np.zeros(old_count + new_count + 1, np.int64)
    reached_from = np.full(old_count + new_count, _NONE, np.int32)
    stack = np.empty(new_count, np.int32)
    end = 0
    for row in range(old_count):
        depth = 0
        link = first_link[row]
        while link >= 0:
            all_covers[end] = old_count + link_target[link]
            end += 1
            stack[depth] = link_target[link]
            depth += 1
            link = next_link[link]
        _mark_reached(above_offsets, above, old_count, stack, depth, reached_from, row)
        for edge in range(offsets[row], offsets[row + 1]):
            cover = covers[np.uint64(edge)]
            all_covers[np.uint64(end)] = cover
            end += first_link[row] < 0 or reached_from[np.uint32(cover)] != row
        all_offsets[row + 1] = end
    for new in range(new_count):
        for edge in range(above_offsets[new], above_offsets[new + 1]):
            all_covers[end] = above[edge]
            end += 1
        all_offsets[old_count + new + 1] = end
    return all_offsets


@step
def _link_old_to_new(
    below_offsets: Array, below: Array, first_link: Array, next_link: Array, link_target: Array
) -> None:
    """Give each old set a linked list of the new sets that cover it."""
    old_count = len(first_link)
    link_count = 0
    for new in range(len(below_offsets) - 1):
        for i in range(below_offsets[new], below_offsets[new + 1]):
            row = below[i]
            if 0 <= row < old_count:
                link_target[link_count] = new
                next_link[link_count] = first_link[row]
                first_link[row] = link_count
                link_count += 1


@step
def _mark_reached(
    above_offsets: Array, above: Array, old_count: int, stack: Array, depth: int, reached_from: Array, row: int
) -> None:
    """Mark as reached from `row` each set that the new sets in `stack[:depth]` lead up to, through new sets only."""
    while depth:
        depth -= 1
        new = stack[depth]
        for edge in range(above_offsets[new], above_offsets[new + 1]):
            cover = above[edge]
            if cover >= old_count and reached_from[cover] != row:
                stack[depth] = cover - old_count
                depth += 1
            reached_from[cover] = row


def edges_missing(diagram: Diagram, other: Diagram, rows: Array) -> Diagram:
    """The edges of `diagram` that `other` lacks. `rows` gives each set's row in `other`, or -1."""
    return Diagram(*_edges_missing(diagram.offsets, diagram.covers, other.offsets, other.covers, rows))


@kernel
def _edges_missing(
    offsets: Array, covers: Array, other_offsets: Array, other_covers: Array, other_rows: Array
) -> tuple[Array, Array]:
    # For each set of the other diagram, the latest row that it covers there. The spare last entry is for row -1.
    covered_row = np.full(len(other_offsets), _NONE, np.int32)
    missing_offsets = np.zeros(len(offsets), np.int64)
    missing = np.empty(len(covers), np.int32)
    end = 0
    for row in range(len(offsets) - 1):
        other_row = other_rows[row]
        if other_row >= 0:
            for edge in range(other_offsets[other_row], other_offsets[other_row + 1]):
                covered_row[other_covers[edge]] = row
        for edge in range(offsets[row], offsets[row + 1]):
            if covered_row[other_rows[covers[edge]]] != row:
                missing[end] = covers[edge]
                end += 1
        missing_offsets[row + 1] = end
    return missing_offsets, missing[:end]
