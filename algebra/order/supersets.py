"""Kernels that find a set's supersets as a bitmap, then sum over them or keep the minimal ones.

The candidates are listed so that a set comes before its supersets. An index gives, for each property,
the candidates that have it: as a list if it is rare, and as a column of bits if it is frequent.
The supersets of a set are the intersection over its properties. The first of them is a cover; striking
out that cover's own supersets leaves the next cover first. So the work follows the number of edges,
not the far larger number of inclusions.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.jit import count_bits, kernel, lowest_bit, prefetch, step

# A property gets a column if one candidate in this many has it, which caps columns at 32 bytes a member.
COLUMN_RARITY = 256


class Index(NamedTuple):
    offsets: Array  # with `members`, all sets
    members: Array
    candidates: Array  # the rows that are searched; "position" means a place in this list
    frequency: Array
    starts: Array  # with `holders`, the positions that have each property, unless there are more than words in a column
    holders: Array
    column: Array  # each property's row in `bits`, or -1
    bits: Array


@step
def _fetch_ahead(offsets: Array, members: Array, rows: Array, at: int) -> None:
    """The rows lie scattered, so reading one would otherwise wait for memory twice."""
    if at + 16 < len(rows):
        prefetch(offsets, rows[at + 16])
        prefetch(members, offsets[rows[at + 8]])
        prefetch(members, offsets[rows[at + 8]] + 16)


@kernel
def build_index(offsets: Array, members: Array, candidates: Array, properties: int) -> Index:
    frequency = np.zeros(properties, np.int32)
    for position, row in enumerate(candidates):
        _fetch_ahead(offsets, members, candidates, position)
        for at in range(offsets[row], offsets[row + 1]):
            frequency[np.uint32(members[np.uint64(at)])] += 1
    width, columns = (len(candidates) + 63) // 64, 0
    starts, column = np.zeros(properties + 2, np.int64), np.full(properties, -1, np.int32)
    for prop in range(properties):
        if frequency[prop] * COLUMN_RARITY > len(candidates):
            column[prop] = columns
            columns += 1
        starts[prop + 2] = starts[prop + 1] + (frequency[prop] if frequency[prop] <= width else 0)
    holders, bits = np.empty(starts[-1], np.int32), np.zeros((columns, width), np.int64)
    # Most members are of a few frequent properties, so their bits gather in one word each before they are stored.
    pending, with_column = np.zeros(properties, np.int64), np.flatnonzero(column >= 0)
    for position, row in enumerate(candidates):
        _fetch_ahead(offsets, members, candidates, position)
        for at in range(offsets[row], offsets[row + 1]):
            member = np.uint32(members[np.uint64(at)])
            pending[member] |= 1 << (position & 63)
            if frequency[member] <= width:
                holders[starts[member + 1]] = position
                starts[member + 1] += 1
        if position & 63 == 63 or position == len(candidates) - 1:
            for number, frequent in enumerate(with_column):
                bits[number, position >> 6], pending[frequent] = pending[frequent], 0
    return Index(offsets, members, candidates, frequency, starts, holders, column, bits)


@step
def _first_at_least(values: Array, low: int, high: int, wanted: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


@step
def _has_all(index: Index, position: int, wanted: Array, count: int) -> bool:
    """Whether a candidate has `wanted[1:count]`."""
    for i in range(1, count):
        prop = wanted[i]
        if index.column[prop] >= 0:
            if not index.bits[index.column[prop], position >> 6] >> (position & 63) & 1:
                return False
        else:
            row = index.candidates[position]
            at = _first_at_least(index.members, index.offsets[row], index.offsets[row + 1], prop)
            if at == index.offsets[row + 1] or index.members[at] != prop:
                return False
    return True


@step
def _difference(index: Index, row: int, other: int, wanted: Array) -> int:
    """Put the properties of `row` that its subset `other` (-1 for none) lacks into `wanted`, the rarest first."""
    count, rarest, fewest = 0, 0, 1 << 62
    at_other, end_other = (index.offsets[other + 1] - 1, index.offsets[other]) if other >= 0 else (-1, 0)
    for at in range(index.offsets[row + 1] - 1, index.offsets[row] - 1, -1):
        prop = index.members[at]
        if at_other >= end_other and index.members[at_other] == prop:
            at_other -= 1
            continue
        if index.frequency[prop] < fewest:
            rarest, fewest = count, index.frequency[prop]
        wanted[count] = prop
        count += 1
    wanted[0], wanted[rarest] = wanted[rarest], wanted[0]
    return count


@step
def _mark_supersets(index: Index, row: int, wanted: Array, live: Array, words: Array) -> int:
    """Set the bits of `row`'s supersets, itself included, in the blank `live`. `words` lists the words in use."""
    count = _difference(index, row, -1, wanted)
    used = 0
    if index.column[wanted[0]] < 0:
        for at in range(index.starts[wanted[0]], index.starts[wanted[0] + 1]):
            position = index.holders[at]
            if _has_all(index, position, wanted, count):
                if not live[position >> 6]:
                    words[used] = position >> 6
                    used += 1
                live[position >> 6] |= 1 << (position & 63)
        return used
    for word in range(len(live)):
        live[word] = -1
    for i in range(count):
        column = index.column[wanted[i]]
        for word in range(len(live)):
            live[word] &= index.bits[column, word]
    for word in range(len(live)):
        words[used] = word
        used += live[word] != 0
    return used


@step
def _strike_by_list(index: Index, wanted: Array, count: int, live: Array, first: int) -> None:
    end = index.starts[wanted[0] + 1]
    for at in range(_first_at_least(index.holders, index.starts[wanted[0]], end, first), end):
        position = index.holders[at]
        if live[position >> 6] >> (position & 63) & 1 and _has_all(index, position, wanted, count):
            live[position >> 6] &= ~(1 << (position & 63))


@step
def _strike_by_columns(index: Index, wanted: Array, count: int, live: Array, words: Array, low: int, high: int) -> int:
    """Strike within `words[low:high]`, drop the words that become blank, and return the new `high`."""
    kept = low
    rarest = index.column[wanted[0]]
    second = index.column[wanted[min(1, count - 1)]]
    third = index.column[wanted[min(2, count - 1)]]
    for at in range(low, high):
        word = np.uint32(words[at])
        struck = live[word] & index.bits[rarest, word] & index.bits[second, word] & index.bits[third, word]
        if count > 3 and struck:
            for i in range(3, count):
                struck &= index.bits[index.column[wanted[i]], word]
        live[word] ^= struck
        words[kept] = word
        kept += live[word] != 0
    return kept


@step
def _take_covers(index: Index, row: int, wanted: Array, live: Array, words: Array, high: int, out: Array) -> int:
    """Empty `live`, writing the minimal proper supersets of `row` to `out`. Returns their number."""
    found = low = 0
    while low < high:
        word = words[low]
        if not live[word]:
            low += 1
            continue
        position = word * 64 + lowest_bit(live[word])
        live[word] &= live[word] - 1
        cover = index.candidates[position]
        if cover == row:
            continue
        out[found] = cover
        found += 1
        count = _difference(index, cover, row, wanted)
        if index.column[wanted[0]] < 0 or index.frequency[wanted[0]] < high - low:
            _strike_by_list(index, wanted, count, live, position)
        else:
            high = _strike_by_columns(index, wanted, count, live, words, low, high)
    return found


@step
def _weigh(weights: Array, ones: Array, others: Array, live: Array, words: Array, used: int) -> int:
    """Sum the weights of the live positions. Most weights are 0 or 1, and those take one instruction a word."""
    total = 0
    for at in range(used):
        word = words[at]
        total += count_bits(live[word] & ones[word])
        rest = live[word] & others[word]
        while rest:
            total += weights[word * 64 + lowest_bit(rest)]
            rest &= rest - 1
    return total


@kernel
def search(index: Index, rows: Array, weights: Array, with_covers: bool) -> tuple[Array, Array, Array]:
    """For each non-empty set in `rows`: its number of covers, the covers end to end, and sums over its supersets.

    `weights` has a line of candidates' weights for each sum that is wanted.
    """
    width = index.bits.shape[1]
    ones, others = np.zeros((len(weights), width), np.int64), np.zeros((len(weights), width), np.int64)
    for line in range(len(weights)):
        for position, weight in enumerate(weights[line]):
            if weight:
                (ones if weight == 1 else others)[line, position >> 6] |= 1 << (position & 63)
    live, words = np.zeros(width, np.int64), np.empty(width + 1, np.int32)
    wanted = np.empty(len(index.column), np.int32)
    degrees, sums = np.zeros(len(rows), np.int32), np.empty((len(weights), len(rows)), np.int64)
    covers, total = np.empty(2 * len(index.candidates), np.int32), 0
    for i, row in enumerate(rows):
        _fetch_ahead(index.offsets, index.members, rows, i)
        used = _mark_supersets(index, row, wanted, live, words)
        for line in range(len(weights)):
            sums[line, i] = _weigh(weights[line], ones[line], others[line], live, words, used)
        if not with_covers:
            for at in range(used):
                live[words[at]] = 0
            continue
        if total + len(index.candidates) > len(covers):
            covers = np.concatenate((covers, np.empty_like(covers)))
        degrees[i] = _take_covers(index, row, wanted, live, words, used, covers[total:])
        total += degrees[i]
    return degrees, covers[:total].copy(), sums


@kernel
def search_groups(
    offsets: Array, members: Array, starts: Array, holders: Array, rarest: Array, weights: Array, with_covers: bool
) -> tuple[Array, Array, Array, Array]:
    """`search` for the sets whose last property is one of `rarest`, each group in an index of just its holders.

    Returns those sets' rows, and then what `search` does.
    """
    most = 0
    for prop in rarest:
        most += starts[prop + 1] - starts[prop]
    rows = np.empty(most, np.int32)
    degrees, sums = np.empty(len(rows), np.int32), np.empty((len(weights), len(rows)), np.int64)
    covers, done, total = np.empty(1024, np.int32), 0, 0
    for prop in rarest:
        candidates, first = holders[starts[prop] : starts[prop + 1]], done
        own_weights = np.empty((len(weights), len(candidates)), np.int64)
        for position, row in enumerate(candidates):
            for line in range(len(weights)):
                own_weights[line, position] = weights[line, row]
            if members[offsets[row + 1] - 1] == prop:
                rows[done] = row
                done += 1
        index = build_index(offsets, members, candidates, len(starts) - 1)
        own_degrees, own_covers, own_sums = search(index, rows[first:done], own_weights, with_covers)
        for i in range(done - first):
            degrees[first + i] = own_degrees[i]
            for line in range(len(weights)):
                sums[line, first + i] = own_sums[line, i]
        while total + len(own_covers) > len(covers):
            covers = np.concatenate((covers, np.empty_like(covers)))
        for cover in own_covers:
            covers[total] = cover
            total += 1
    return rows[:done], degrees[:done], covers[:total], sums[:, :done]
