"""Kernels that find a set's supersets as a bitmap, then sum over them or keep the minimal ones.

The candidates are listed so that a set comes before its supersets. An index gives, for each property,
the candidates that have it: as a list if it is rare, and as a column of bits if it is frequent.
The supersets of a set are the intersection over its properties. The first of them is a cover; striking
out that cover's own supersets leaves the next cover first. So the work follows the number of edges,
not the far larger number of inclusions.

The steps of a search share three work arrays. `wanted` has the properties to intersect, the rarest first. `live` is the
bitmap of the supersets not yet struck out, and `live_words` lists its words that may not be blank, in ascending order.
In the tightest loops an index is cast to an unsigned type, which spares numba's check for a negative one.
"""

from typing import NamedTuple

import numpy as np

from ...base.jit import INT32_PER_CACHE_LINE, count_bits, kernel, lowest_bit, prefetch, step
from ..arrays.bitmaps import ALL_BITS, WORD_BITS, bit_of, is_set, word_of, words_for
from ..arrays.ragged import Array
from .family import EMPTY_SET

# A property gets a column if one candidate in this many has it, which caps columns at 32 bytes a member.
COLUMN_RARITY = 256
_PREFETCH_DISTANCE = 16
_ABOVE_ANY_FREQUENCY = 1 << 62
_INITIAL_COVERS = 1024


class Index(NamedTuple):
    """For each property, the candidate sets that have it."""

    offsets: Array  # with `members`, all sets
    members: Array
    candidates: Array  # the rows that are searched; a "position" is an index into this list
    frequency: Array  # for each property, the number of candidates that have it
    holder_offsets: Array  # with `holders`, the positions that have each property
    holders: Array  # a property's list is left empty if it would be longer than a column has words
    column: Array  # each property's row in `bits`, or -1
    bits: Array  # the columns, each a bitmap of positions


@step
def _prefetch_sets(offsets: Array, members: Array, rows: Array, i: int) -> None:
    """Prefetch the sets that come after `rows[i]`. They lie scattered, so each would wait for memory twice."""
    if i + _PREFETCH_DISTANCE < len(rows):
        prefetch(offsets, rows[i + _PREFETCH_DISTANCE])
        start = offsets[rows[i + _PREFETCH_DISTANCE // 2]]
        prefetch(members, start)
        prefetch(members, start + INT32_PER_CACHE_LINE)


@kernel
def build_index(offsets: Array, members: Array, candidates: Array, property_count: int) -> Index:
    """Index the sets in the rows `candidates`, which must list a set before its supersets."""
    word_count = words_for(len(candidates))
    frequency = np.zeros(property_count, np.int32)
    _count_holders(offsets, members, candidates, frequency)

    holder_offsets = np.zeros(property_count + 2, np.int64)
    column = np.full(property_count, -1, np.int32)
    column_count = 0
    for prop in range(property_count):
        if frequency[prop] * COLUMN_RARITY > len(candidates):
            column[prop] = column_count
            column_count += 1
        list_length = frequency[prop] if frequency[prop] <= word_count else 0
        # One entry late: `_fill_index` writes at `holder_offsets[prop + 1]`, and so leaves the list's end there.
        holder_offsets[prop + 2] = holder_offsets[prop + 1] + list_length

    holders = np.empty(holder_offsets[-1], np.int32)
    bits = np.zeros((column_count, word_count), np.int64)
    index = Index(offsets, members, candidates, frequency, holder_offsets, holders, column, bits)
    _fill_index(index, np.flatnonzero(column >= 0), np.zeros(property_count, np.int64))
    return index


@step
def _count_holders(offsets: Array, members: Array, candidates: Array, frequency: Array) -> None:
    for position, row in enumerate(candidates):
        _prefetch_sets(offsets, members, candidates, position)
        for i in range(offsets[row], offsets[row + 1]):
            frequency[np.uint32(members[np.uint64(i)])] += 1


@step
def _fill_index(index: Index, column_properties: Array, pending_words: Array) -> None:
    """Write the lists and the columns.

    Most members are of a few frequent properties, so each property's bits gather in its entry of the blank
    `pending_words`, and are stored a word at a time.
    """
    word_count = index.bits.shape[1]
    for position, row in enumerate(index.candidates):
        _prefetch_sets(index.offsets, index.members, index.candidates, position)
        for i in range(index.offsets[row], index.offsets[row + 1]):
            prop = np.uint32(index.members[np.uint64(i)])
            pending_words[prop] |= bit_of(position)
            if index.frequency[prop] <= word_count:
                index.holders[index.holder_offsets[prop + 1]] = position
                index.holder_offsets[prop + 1] += 1
        ends_a_word = position % WORD_BITS == WORD_BITS - 1
        if ends_a_word or position == len(index.candidates) - 1:
            for column, frequent_prop in enumerate(column_properties):
                index.bits[column, word_of(position)] = pending_words[frequent_prop]
                pending_words[frequent_prop] = 0


@step
def _first_at_least(values: Array, low: int, high: int, wanted: int) -> int:
    """Binary search: the first index in the sorted `values[low:high]` whose value is at least `wanted`, or `high`."""
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


@step
def _has_the_rest(index: Index, position: int, wanted: Array, wanted_count: int) -> bool:
    """Whether a candidate from the list of the first wanted property has the others too."""
    for i in range(1, wanted_count):
        prop = wanted[i]
        if index.column[prop] >= 0:
            if not is_set(index.bits[index.column[prop], word_of(position)], position):
                return False
        else:
            row = index.candidates[position]
            end = index.offsets[row + 1]
            match = _first_at_least(index.members, index.offsets[row], end, prop)
            if match == end or index.members[match] != prop:
                return False
    return True


@step
def _difference(index: Index, row: int, subset: int, wanted: Array) -> int:
    """Put the properties of `row` that its `subset` lacks into `wanted`, the rarest first. Returns their number."""
    # Both sets are read backwards, side by side.
    subset_start = 0
    subset_cursor = -1
    if subset >= 0:
        subset_start = index.offsets[subset]
        subset_cursor = index.offsets[subset + 1] - 1
    wanted_count = 0
    rarest = 0
    lowest_frequency = _ABOVE_ANY_FREQUENCY
    for i in range(index.offsets[row + 1] - 1, index.offsets[row] - 1, -1):
        prop = index.members[i]
        if subset_cursor >= subset_start and index.members[subset_cursor] == prop:
            subset_cursor -= 1
            continue
        if index.frequency[prop] < lowest_frequency:
            rarest = wanted_count
            lowest_frequency = index.frequency[prop]
        wanted[wanted_count] = prop
        wanted_count += 1
    wanted[0], wanted[rarest] = wanted[rarest], wanted[0]
    return wanted_count


@step
def _mark_supersets(index: Index, row: int, wanted: Array, live: Array, live_words: Array) -> int:
    """Set the bits of `row`'s supersets, itself included, in the blank `live`. Returns the number of `live_words`."""
    wanted_count = _difference(index, row, EMPTY_SET, wanted)
    if index.column[wanted[0]] < 0:
        return _mark_by_list(index, wanted, wanted_count, live, live_words)
    return _mark_by_columns(index, wanted, wanted_count, live, live_words)


@step
def _mark_by_list(index: Index, wanted: Array, wanted_count: int, live: Array, live_words: Array) -> int:
    """Mark the candidates that have all wanted properties, by testing each holder of the rarest."""
    live_count = 0
    for i in range(index.holder_offsets[wanted[0]], index.holder_offsets[wanted[0] + 1]):
        position = index.holders[i]
        if _has_the_rest(index, position, wanted, wanted_count):
            if not live[word_of(position)]:
                live_words[live_count] = word_of(position)
                live_count += 1
            live[word_of(position)] |= bit_of(position)
    return live_count


@step
def _mark_by_columns(index: Index, wanted: Array, wanted_count: int, live: Array, live_words: Array) -> int:
    """Mark the candidates that have all wanted properties, by intersecting their columns."""
    for word in range(len(live)):
        live[word] = ALL_BITS
    for i in range(wanted_count):
        column = index.column[wanted[i]]
        for word in range(len(live)):
            live[word] &= index.bits[column, word]
    live_count = 0
    for word in range(len(live)):
        live_words[live_count] = word  # written even if it is blank, which saves an unpredictable branch
        live_count += 1 if live[word] else 0
    return live_count


@step
def _strike_by_list(index: Index, wanted: Array, wanted_count: int, live: Array, first_position: int) -> None:
    """Clear the live candidates from `first_position` on that have all wanted properties."""
    end = index.holder_offsets[wanted[0] + 1]
    start = _first_at_least(index.holders, index.holder_offsets[wanted[0]], end, first_position)
    for i in range(start, end):
        position = index.holders[i]
        if is_set(live[word_of(position)], position) and _has_the_rest(index, position, wanted, wanted_count):
            live[word_of(position)] &= ~bit_of(position)


@step
def _strike_by_columns(
    index: Index, wanted: Array, wanted_count: int, live: Array, live_words: Array, start: int, end: int
) -> int:
    """Clear the candidates in `live_words[start:end]` that have all wanted properties.

    Words that become blank are dropped from that range. Returns its new end.
    """
    # Three columns are read without a loop or a test. If fewer are wanted, the last is read again.
    first = index.column[wanted[0]]
    second = index.column[wanted[min(1, wanted_count - 1)]]
    third = index.column[wanted[min(2, wanted_count - 1)]]
    new_end = start
    for i in range(start, end):
        word = np.uint32(live_words[i])
        struck = live[word] & index.bits[first, word] & index.bits[second, word] & index.bits[third, word]
        if wanted_count > 3 and struck:
            for j in range(3, wanted_count):
                struck &= index.bits[index.column[wanted[j]], word]
        live[word] ^= struck
        live_words[new_end] = word  # written even if it is blank, which saves an unpredictable branch
        new_end += 1 if live[word] else 0
    return new_end


@step
def _take_covers(
    index: Index, row: int, wanted: Array, live: Array, live_words: Array, live_count: int, covers: Array
) -> int:
    """Empty `live`, writing the minimal proper supersets of `row` to `covers`. Returns their number."""
    cover_count = 0
    start = 0
    end = live_count
    while start < end:
        word = live_words[start]
        if not live[word]:
            start += 1
            continue
        position = word * WORD_BITS + lowest_bit(live[word])
        live[word] &= live[word] - 1  # clears the lowest bit
        cover = index.candidates[position]
        if cover == row:
            continue
        covers[cover_count] = cover
        cover_count += 1
        # What is live contains `row` already, so it contains the cover if it has what the cover adds.
        wanted_count = _difference(index, cover, row, wanted)
        if index.column[wanted[0]] < 0 or index.frequency[wanted[0]] < end - start:
            _strike_by_list(index, wanted, wanted_count, live, position)
        else:
            end = _strike_by_columns(index, wanted, wanted_count, live, live_words, start, end)
    return cover_count


@step
def _classify_weights(weights: Array, weighs_one: Array, weighs_other: Array) -> None:
    """For each line of weights, mark in two blank bitmaps the positions that weigh 1, and neither 0 nor 1."""
    for line in range(len(weights)):
        for position in range(weights.shape[1]):
            if weights[line, position] == 1:
                weighs_one[line, word_of(position)] |= bit_of(position)
            elif weights[line, position]:
                weighs_other[line, word_of(position)] |= bit_of(position)


@step
def _sum_live_weights(
    weights: Array, weighs_one: Array, weighs_other: Array, live: Array, live_words: Array, live_count: int
) -> int:
    """Sum the weights of the live positions. Most weights are 0 or 1, and those take one instruction a word."""
    total = 0
    for i in range(live_count):
        word = live_words[i]
        total += count_bits(live[word] & weighs_one[word])
        remaining = live[word] & weighs_other[word]
        while remaining:
            total += weights[word * WORD_BITS + lowest_bit(remaining)]
            remaining &= remaining - 1
    return total


@kernel
def search(index: Index, rows: Array, weights: Array, with_covers: bool) -> tuple[Array, Array, Array]:
    """For each non-empty set in `rows`: its number of covers, the covers end to end, and sums over its supersets.

    `weights` has a line of candidates' weights for each sum that is wanted.
    """
    word_count = index.bits.shape[1]
    weighs_one = np.zeros((len(weights), word_count), np.int64)
    weighs_other = np.zeros((len(weights), word_count), np.int64)
    _classify_weights(weights, weighs_one, weighs_other)

    live = np.zeros(word_count, np.int64)
    live_words = np.empty(word_count + 1, np.int32)
    wanted = np.empty(len(index.column), np.int32)

    degrees = np.zeros(len(rows), np.int32)
    sums = np.empty((len(weights), len(rows)), np.int64)
    covers = np.empty(2 * len(index.candidates), np.int32)
    cover_count = 0
    for i, row in enumerate(rows):
        _prefetch_sets(index.offsets, index.members, rows, i)
        live_count = _mark_supersets(index, row, wanted, live, live_words)
        for line in range(len(weights)):
            sums[line, i] = _sum_live_weights(
                weights[line], weighs_one[line], weighs_other[line], live, live_words, live_count
            )
        if not with_covers:
            for j in range(live_count):
                live[live_words[j]] = 0
            continue
        if cover_count + len(index.candidates) > len(covers):
            covers = np.concatenate((covers, np.empty_like(covers)))
        degrees[i] = _take_covers(index, row, wanted, live, live_words, live_count, covers[cover_count:])
        cover_count += degrees[i]
    return degrees, covers[:cover_count].copy(), sums


@kernel
def search_groups(
    offsets: Array,
    members: Array,
    holder_offsets: Array,
    holders: Array,
    rarest_properties: Array,
    weights: Array,
    with_covers: bool,
) -> tuple[Array, Array, Array, Array]:
    """`search` for the sets whose last property is one of `rarest_properties`, a group of sets for each.

    `holder_offsets` and `holders` list the rows that have each property. A group is searched in an index of just
    its property's holders. Returns the rows of the groups' sets, and then what `search` does.
    """
    max_rows = 0
    for prop in rarest_properties:
        max_rows += holder_offsets[prop + 1] - holder_offsets[prop]
    rows = np.empty(max_rows, np.int32)
    degrees = np.empty(max_rows, np.int32)
    sums = np.empty((len(weights), max_rows), np.int64)
    covers = np.empty(_INITIAL_COVERS, np.int32)
    row_count = 0
    cover_count = 0
    for prop in rarest_properties:
        candidates = holders[holder_offsets[prop] : holder_offsets[prop + 1]]
        candidate_weights = np.empty((len(weights), len(candidates)), np.int64)
        group_start = row_count
        for position, row in enumerate(candidates):
            for line in range(len(weights)):
                candidate_weights[line, position] = weights[line, row]
            if members[offsets[row + 1] - 1] == prop:
                rows[row_count] = row
                row_count += 1

        index = build_index(offsets, members, candidates, len(holder_offsets) - 1)
        group_rows = rows[group_start:row_count]
        group_degrees, group_covers, group_sums = search(index, group_rows, candidate_weights, with_covers)

        for i in range(len(group_rows)):
            degrees[group_start + i] = group_degrees[i]
            for line in range(len(weights)):
                sums[line, group_start + i] = group_sums[line, i]
        while cover_count + len(group_covers) > len(covers):
            covers = np.concatenate((covers, np.empty_like(covers)))
        for cover in group_covers:
            covers[cover_count] = cover
            cover_count += 1
    return rows[:row_count], degrees[:row_count], covers[:cover_count], sums[:, :row_count]
