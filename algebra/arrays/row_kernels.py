"""Kernels that sort, invert and match the rows of ragged integer arrays."""

from collections.abc import Iterable

import numpy as np

from ...base.jit import INT32_PER_CACHE_LINE, kernel, prefetch, step
from ...base.machine import cores
from ...base.threads import in_threads
from .ragged import Array, take_rows

_LONGEST_INSERTION_SORT = 64
_HASH_MULTIPLIER = 0x2545F4914F6CDD1D
_LOW_HALF = 0xFFFFFFFF
_ROWS_PER_BLOCK = 32
_MIN_ROWS_PER_THREAD = 50_000


@kernel
def sort_within_rows(offsets: Array, values: Array) -> tuple[Array, Array]:
    """Sort each row and drop its repeats. Returns the new offsets and values; `values` is overwritten."""
    new_offsets = np.zeros(len(offsets), np.int64)
    end = 0
    for row in range(len(offsets) - 1):
        start = end
        if offsets[row + 1] - offsets[row] > _LONGEST_INSERTION_SORT:
            _heap_sort(values[offsets[row] : offsets[row + 1]])
        for i in range(offsets[row], offsets[row + 1]):
            end = _insert_in_order(values, start, end, values[i])
        new_offsets[row + 1] = end
    return new_offsets, values[:end]


@step
def _insert_in_order(values: Array, start: int, end: int, value: int) -> int:
    """Insert a value into the sorted `values[start:end]`, unless it is there already. Returns the new end."""
    position = end
    while position > start and values[position - 1] > value:
        position -= 1
    if position > start and values[position - 1] == value:
        return end
    for later in range(end, position, -1):
        values[later] = values[later - 1]
    values[position] = value
    return end + 1


@step
def _heap_sort(values: Array) -> None:
    # numba's own sort would add seconds to the first run's compilation.
    root = len(values) // 2
    end = len(values)
    while end > 1:
        if root:  # first build the heap
            root -= 1
        else:  # then move its largest value behind it
            end -= 1
            values[0], values[end] = values[end], values[0]
        _sift_down(values, root, end)


@step
def _sift_down(values: Array, root: int, end: int) -> None:
    """Sink the value at `root` in the heap `values[:end]`, until neither of its children is larger."""
    while 2 * root + 1 < end:
        child = 2 * root + 1
        right_is_larger = child + 1 < end and values[child] < values[child + 1]
        child += right_is_larger  # adding it saves an unpredictable branch
        if values[root] >= values[child]:
            break
        values[root], values[child] = values[child], values[root]
        root = child


@kernel
def invert(offsets: Array, values: Array, count: int) -> tuple[Array, Array]:
    """A ragged array that lists, for each value below `count`, the rows that have it, in ascending order."""
    # A counting sort. `starts[value + 1]` is the value's write position, and so finishes as the next value's start.
    starts = np.zeros(count + 2, np.int64)
    for value in values:
        starts[value + 2] += 1
    for i in range(1, len(starts)):
        starts[i] += starts[i - 1]
    rows = np.empty(len(values), np.int32)
    for row in range(len(offsets) - 1):
        for i in range(offsets[row], offsets[row + 1]):
            rows[starts[values[i] + 1]] = row
            starts[values[i] + 1] += 1
    return starts[:-1], rows


def merge_rows(tables: Iterable[tuple[Array, Array]]) -> tuple[Array, Array, list[Array]]:
    """The union of ragged arrays that each hold distinct rows, in order of appearance.

    Returns the union's offsets and values, and for each array the row of the union that each of its rows became.
    """
    known_offsets = np.zeros(1, np.int64)
    known_values = np.zeros(0, np.int32)
    slots = np.zeros(1, np.int64)  # a hash table of the first `indexed_count` known rows
    indexed_count = 0
    rows_of_tables = []
    for offsets, values in tables:
        known_count = len(known_offsets) - 1
        if not known_count:
            known_offsets = offsets
            known_values = values
            rows_of_tables.append(np.arange(len(offsets) - 1, dtype=np.int32))
            continue
        if 2 * known_count > len(slots):  # it would be over half full, so start one that is under a third full
            slots = np.zeros(1 << (3 * known_count).bit_length(), np.int64)
            indexed_count = 0
        _insert_hashes(slots, _hash_rows(known_offsets[indexed_count:], known_values), indexed_count)
        indexed_count = known_count
        matches = _look_up_in_threads(slots, known_offsets, known_values, offsets, values)
        new_rows = np.flatnonzero(matches < 0)
        if len(new_rows):
            matches[new_rows] = np.arange(known_count, known_count + len(new_rows))
            new_offsets, new_values = take_rows(offsets, values, new_rows)
            known_offsets = np.concatenate([known_offsets, known_offsets[-1] + new_offsets[1:]])
            known_values = np.concatenate([known_values, new_values])
        rows_of_tables.append(matches)
    return known_offsets, known_values, rows_of_tables


def find_rows(known: tuple[Array, Array], sought: tuple[Array, Array]) -> Array:
    """For each row of one ragged array, the first equal row of the `known` one, or -1."""
    known_hashes = _hash_rows(*known)
    slots = np.zeros(1 << (2 * len(known_hashes)).bit_length(), np.int64)
    _insert_hashes(slots, known_hashes, 0)
    return _look_up_in_threads(slots, *known, *sought)


@kernel
def _hash_rows(offsets: Array, values: Array) -> Array:
    hashes = np.empty(len(offsets) - 1, np.int64)
    for row in range(len(hashes)):
        mixed = 0
        for i in range(offsets[row], offsets[row + 1]):
            mixed = (mixed + values[i] + 1) * _HASH_MULTIPLIER
            mixed ^= mixed >> 29
        hashes[row] = mixed
    return hashes


@kernel
def _insert_hashes(slots: Array, hashes: Array, first_row: int) -> None:
    """Add consecutive rows to the hash table, whose size is a power of two, by linear probing.

    A slot has the high half of a row's hash, then the row's number plus one. An empty slot is 0.
    """
    for i in range(len(hashes)):
        slot = hashes[i] & (len(slots) - 1)
        while slots[slot]:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = (hashes[i] & ~_LOW_HALF) | (first_row + i + 1)


@step
def _row_in_slot(slots: Array, slot: int) -> int:
    """The row that a slot holds, or -1 if it is empty."""
    row: int = (slots[slot] & _LOW_HALF) - 1
    return row


@step
def _probe(slots: Array, slot: int, row_hash: int) -> int:
    """From `slot` on, wrapping around, the first slot that is empty or has this hash."""
    slot &= len(slots) - 1
    while slots[slot] and slots[slot] >> 32 != row_hash >> 32:
        slot = (slot + 1) & (len(slots) - 1)
    return slot


@step
def _same_row(offsets: Array, values: Array, row: int, other_offsets: Array, other_values: Array, other: int) -> bool:
    size = offsets[row + 1] - offsets[row]
    if size != other_offsets[other + 1] - other_offsets[other]:
        return False
    differences = 0
    for i in range(size):
        differences |= values[offsets[row] + i] ^ other_values[other_offsets[other] + i]
    return differences == 0


@kernel
def _look_up(slots: Array, known_offsets: Array, known_values: Array, offsets: Array, values: Array) -> Array:
    """For each row, the known row that equals it, or -1.

    A row costs three cache misses, each of which depends on the last: the slot, the known row's offset, and its
    values. So each is prefetched for a whole block of rows before the next is needed.
    """
    hashes = _hash_rows(offsets, values)
    matches = np.empty(len(hashes), np.int32)
    for start in range(0, len(hashes), _ROWS_PER_BLOCK):
        end = min(start + _ROWS_PER_BLOCK, len(hashes))
        for row in range(start, end):
            prefetch(slots, hashes[row] & (len(slots) - 1))
        for row in range(start, end):
            matches[row] = _row_in_slot(slots, _probe(slots, hashes[row], hashes[row]))
            prefetch(known_offsets, matches[row])
        for row in range(start, end):
            prefetch(known_values, known_offsets[matches[row]])
            prefetch(known_values, known_offsets[matches[row]] + INT32_PER_CACHE_LINE)
        for row in range(start, end):
            slot = _probe(slots, hashes[row], hashes[row])
            while matches[row] >= 0 and not _same_row(known_offsets, known_values, matches[row], offsets, values, row):
                slot = _probe(slots, slot + 1, hashes[row])
                matches[row] = _row_in_slot(slots, slot)
    return matches


def _look_up_in_threads(
    slots: Array, known_offsets: Array, known_values: Array, offsets: Array, values: Array
) -> Array:
    part_size = max(_MIN_ROWS_PER_THREAD, len(offsets) // cores() + 1)
    parts = [offsets[start : start + part_size + 1] for start in range(0, len(offsets), part_size)]
    return np.concatenate(in_threads(lambda part: _look_up(slots, known_offsets, known_values, part, values), parts))
