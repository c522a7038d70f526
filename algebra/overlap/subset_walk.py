"""The depth-first walk over subsets of datasets, as a compiled loop that can stop and go on.

It is the bottom-up algorithm of Mountantonakis and Tzitzikas, "On Measuring the Lattice of Commonalities Among Several
Linked Datasets": a subset keeps the list of the stored sets that contain it, and hands it on to its supersets.
A set of datasets is a line of 64-bit words.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.jit import count_bits, kernel, lowest_bit, step

_WORK_PER_CALL = 50_000_000  # so that Ctrl-C is noticed even where nothing is found for long


class Walk(NamedTuple):
    """One line for each level from the root to the subset in hand. The walk is over once `level` is -1."""

    level: Array
    chosen: Array
    untried: Array  # the datasets that may still be added
    ends: Array  # level i has the sets `above[ends[i]:ends[i + 1]]`
    above: Array

    @classmethod
    def start(cls, sets: Array, members: int, allowed: Array) -> "Walk":
        levels = 64 * len(allowed) + 2
        chosen, untried = np.zeros((2, levels, len(allowed)), np.int64)
        ends, above = np.zeros(levels + 1, np.int64), np.empty(len(sets) + members, np.int32)
        untried[0], ends[1], above[: len(sets)] = allowed, len(sets), np.arange(len(sets))
        return cls(np.zeros(1, np.int64), chosen, untried, ends, above)


@step
def _take_lowest(words: Array, level: int) -> int:
    for word in range(words.shape[1]):
        if words[level, word]:
            bit = lowest_bit(words[level, word])
            words[level, word] &= words[level, word] - 1
            return 64 * word + bit
    return -1


@step
def _has_enough(sets: Array, row: int, untried: Array, level: int, wanted: int) -> bool:
    for word in range(sets.shape[1]):
        wanted -= count_bits(sets[row, word] & untried[level, word])
    return wanted <= 0


@step
def _hand_on(sets: Array, counts: Array, walk: Walk, level: int, dataset: int, lacking: int) -> int:
    """Give the next level those of this level's sets that have the dataset and `lacking` more. Returns their sum."""
    word, bit = dataset >> 6, 1 << (dataset & 63)
    total, end = 0, walk.ends[level + 1]
    for later in range(sets.shape[1]):
        walk.untried[level + 1, later] = 0
    for at in range(walk.ends[level], walk.ends[level + 1]):
        row = walk.above[at]
        if sets[row, word] & bit and (lacking <= 0 or _has_enough(sets, row, walk.untried, level, lacking)):
            walk.above[end] = row
            end += 1
            total += counts[row]
            for later in range(word, sets.shape[1]):
                walk.untried[level + 1, later] |= sets[row, later]
    walk.ends[level + 2] = end
    return total


@kernel
def advance(
    sets: Array,
    counts: Array,
    rivals: Array,
    table: Array,
    bounds: tuple[int, int, int],
    walk: Walk,
    subsets: Array,
    totals: Array,
) -> int:
    """Fill `subsets` and `totals` with the next ones within the bounds (least total, least size, greatest size).

    No subset has both a dataset and one of its `rivals`. `table` is empty, or has the total of every subset.
    """
    least, smallest, largest = bounds
    level, found, work = walk.level[0], 0, 0
    while level >= 0 and found < len(totals) and work < _WORK_PER_CALL:
        dataset = _take_lowest(walk.untried, level) if level < largest else -1
        if dataset < 0:
            level -= 1
            continue
        work += 1 + walk.ends[level + 1] - walk.ends[level]
        if len(table):
            total, walk.untried[level + 1, 0] = table[walk.chosen[level, 0] | 1 << dataset], -1
        else:
            total = _hand_on(sets, counts, walk, level, dataset, smallest - level - 1)
        if total < least:
            continue
        for word in range(sets.shape[1]):
            walk.untried[level + 1, word] &= walk.untried[level, word] & ~rivals[dataset, word]
            chosen = walk.chosen[level, word] | (1 << (dataset & 63) if word == dataset >> 6 else 0)
            walk.chosen[level + 1, word] = subsets[found, word] = chosen
        level += 1
        totals[found] = total
        found += level >= smallest
    walk.level[0] = level
    return found


@kernel
def spell_out(subsets: Array, numbers: Array, always: Array, count: int) -> Array:
    """The `numbers` of each subset's bits, merged with those that it `always` has. Both are in ascending order."""
    members, at = np.empty(count, np.int32), 0
    for line in range(len(subsets)):
        merged = 0
        for word in range(subsets.shape[1]):
            bits = subsets[line, word]
            while bits:
                number, bits = numbers[64 * word + lowest_bit(bits)], bits & (bits - 1)
                while merged < len(always) and always[merged] < number:
                    members[at], at, merged = always[merged], at + 1, merged + 1
                members[at], at = number, at + 1
        for rest in range(merged, len(always)):
            members[at], at = always[rest], at + 1
    return members
