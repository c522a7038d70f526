"""The depth-first walk over subsets of datasets, as a compiled loop that can be paused and resumed.

It is the bottom-up algorithm of Mountantonakis and Tzitzikas, "On Measuring the Lattice of Commonalities Among Several
Linked Datasets": a subset keeps the list of the stored sets that contain it, and hands it on to its supersets.
A set of datasets is a bitmap, and an array of sets has a line of 64-bit words for each.
"""

from typing import NamedTuple

import numpy as np

from ...base.jit import count_bits, kernel, lowest_bit, step
from ..arrays.bitmaps import ALL_BITS, WORD_BITS, bit_of, word_of
from ..arrays.ragged import Array

_WORK_PER_CALL = 50_000_000  # so that Ctrl-C is noticed even where nothing is found for long
_NO_DATASET = -1


class Walk(NamedTuple):
    """The stack of a walk. Level i is the subset of i datasets on the path from the empty set to the current subset."""

    level: Array  # the current level, as an array of one number so that the kernel can change it
    chosen: Array  # for each level, its subset
    untried: Array  # for each level, the datasets that may still be added
    superset_offsets: Array  # with `supersets`, for each level the rows of the stored sets that contain its subset
    supersets: Array

    @classmethod
    def start(cls, set_count: int, member_count: int, allowed: Array) -> "Walk":
        """A walk over the datasets in the bitmap `allowed`, for stored sets that have `member_count` members in all."""
        max_levels = WORD_BITS * len(allowed) + 2
        chosen = np.zeros((max_levels, len(allowed)), np.int64)
        untried = np.zeros((max_levels, len(allowed)), np.int64)
        untried[0] = allowed
        superset_offsets = np.zeros(max_levels + 1, np.int64)
        superset_offsets[1] = set_count
        # A set is listed at the root, and at no more further levels than it has members.
        supersets = np.empty(set_count + member_count, np.int32)
        supersets[:set_count] = np.arange(set_count)
        return cls(np.zeros(1, np.int64), chosen, untried, superset_offsets, supersets)

    @property
    def is_over(self) -> bool:
        """Whether every subset has been visited."""
        return bool(self.level[0] < 0)


@step
def _pop_untried(untried: Array, level: int) -> int:
    """Remove the first of a level's untried datasets and return it, or -1 if there is none."""
    for word in range(untried.shape[1]):
        if untried[level, word]:
            bit = lowest_bit(untried[level, word])
            untried[level, word] &= untried[level, word] - 1  # clears the lowest bit
            return WORD_BITS * word + bit
    return _NO_DATASET


@step
def _has_enough(sets: Array, row: int, untried: Array, level: int, needed: int) -> bool:
    """Whether a stored set has at least `needed` of a level's untried datasets."""
    for word in range(sets.shape[1]):
        needed -= count_bits(sets[row, word] & untried[level, word])
    return needed <= 0


@step
def _hand_on(sets: Array, counts: Array, walk: Walk, level: int, dataset: int, needed: int) -> int:
    """Give the next level those of this level's sets that have the dataset and `needed` more. Returns their total.

    The next level's untried datasets become those that these sets have, from the dataset's word on.
    """
    dataset_word = word_of(dataset)
    dataset_bit = bit_of(dataset)
    total = 0
    end = walk.superset_offsets[level + 1]
    for word in range(sets.shape[1]):
        walk.untried[level + 1, word] = 0
    for i in range(walk.superset_offsets[level], walk.superset_offsets[level + 1]):
        row = walk.supersets[i]
        has_dataset = sets[row, dataset_word] & dataset_bit
        if has_dataset and (needed <= 0 or _has_enough(sets, row, walk.untried, level, needed)):
            walk.supersets[end] = row
            end += 1
            total += counts[row]
            for word in range(dataset_word, sets.shape[1]):
                walk.untried[level + 1, word] |= sets[row, word]
    walk.superset_offsets[level + 2] = end
    return total


@step
def _descend(walk: Walk, level: int, dataset: int, rivals: Array, subsets: Array, line: int) -> None:
    """Make the next level this level's subset plus the dataset, and write that to a line of `subsets`."""
    for word in range(subsets.shape[1]):
        walk.untried[level + 1, word] &= walk.untried[level, word] & ~rivals[dataset, word]
        added = bit_of(dataset) if word == word_of(dataset) else 0
        chosen = walk.chosen[level, word] | added
        walk.chosen[level + 1, word] = chosen
        subsets[line, word] = chosen


@kernel
def advance(
    sets: Array,
    counts: Array,
    rivals: Array,
    table: Array,
    min_total: int,
    min_size: int,
    max_size: int,
    walk: Walk,
    subsets: Array,
    totals: Array,
) -> int:
    """Fill `subsets` and `totals` with the walk's next subsets within the bounds. Returns their number.

    That may be 0 though the walk is not over. No subset has both a dataset and one of its `rivals`.
    `table` is empty, or has the total of every subset, indexed by its bitmap of one word.
    """
    level = walk.level[0]
    filled = 0
    work = 0
    while level >= 0 and filled < len(totals) and work < _WORK_PER_CALL:
        dataset = _pop_untried(walk.untried, level) if level < max_size else _NO_DATASET
        if dataset < 0:
            level -= 1
            continue
        work += 1 + walk.superset_offsets[level + 1] - walk.superset_offsets[level]
        if len(table):
            total = table[walk.chosen[level, 0] | (1 << dataset)]
            walk.untried[level + 1, 0] = ALL_BITS
        else:
            total = _hand_on(sets, counts, walk, level, dataset, min_size - level - 1)
        if total < min_total:
            continue
        _descend(walk, level, dataset, rivals, subsets, filled)
        level += 1
        totals[filled] = total
        if level >= min_size:  # a smaller subset is overwritten by the next
            filled += 1
    walk.level[0] = level
    return filled


@kernel
def list_members(subsets: Array, numbers: Array, required: Array, member_count: int) -> Array:
    """The datasets of each subset, end to end: `numbers[i]` for each of its bits i, merged with the `required` ones.

    `numbers` and `required` are in ascending order, and so is each subset's list.
    """
    members = np.empty(member_count, np.int32)
    end = 0
    for line in range(len(subsets)):
        merged = 0
        for word in range(subsets.shape[1]):
            bits = subsets[line, word]
            while bits:
                number = numbers[WORD_BITS * word + lowest_bit(bits)]
                bits &= bits - 1
                while merged < len(required) and required[merged] < number:
                    members[end] = required[merged]
                    end += 1
                    merged += 1
                members[end] = number
                end += 1
        for i in range(merged, len(required)):
            members[end] = required[i]
            end += 1
    return members
