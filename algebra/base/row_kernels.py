"""Kernels that sort and match the rows of ragged integer arrays."""

from collections.abc import Iterable

import numpy as np

from .arrays import Array, take_rows
from .jit import kernel, prefetch, step
from .machine import cores
from .threads import in_threads


@kernel
def sort_within_rows(offsets: Array, values: Array) -> tuple[Array, Array]:
    """Sort each row and drop its repeats. `values` is overwritten."""
    new_offsets = np.zeros(len(offsets), np.int64)
    end = 0
    for row in range(len(offsets) - 1):
        start = end
        if offsets[row + 1] - offsets[row] > 64:
            _heap_sort(values[offsets[row] : offsets[row + 1]])
        for at in range(offsets[row], offsets[row + 1]):
            value = values[at]
            place = end
            while place > start and values[place - 1] > value:
                place -= 1
            if place > start and values[place - 1] == value:
                continue
            for later in range(end, place, -1):
                values[later] = values[later - 1]
            values[place] = value
            end += 1
        new_offsets[row + 1] = end
    return new_offsets, values[:end]


@step
def _heap_sort(values: Array) -> None:
    # numba's own sort would add seconds to the first run's compilation.
    start, end = len(values) // 2, len(values)
    while end > 1:
        if start:
            start -= 1
        else:
            end -= 1
            values[0], values[end] = values[end], values[0]
        root = start
        while 2 * root + 1 < end:
            child = 2 * root + 1
            child += child + 1 < end and values[child] < values[child + 1]
            if values[root] >= values[child]:
                break
            values[root], values[child] = values[child], values[root]
            root = child


@kernel
def invert(offsets: Array, values: Array, count: int) -> tuple[Array, Array]:
    """For each value below `count`, the rows that have it, in order."""
    starts = np.zeros(count + 2, np.int64)
    for value in values:
        starts[value + 2] += 1
    for i in range(1, len(starts)):
        starts[i] += starts[i - 1]
    rows = np.empty(len(values), np.int32)
    for row in range(len(offsets) - 1):
        for at in range(offsets[row], offsets[row + 1]):
            rows[starts[values[at] + 1]] = row
            starts[values[at] + 1] += 1
    return starts[:-1], rows


@kernel
def _hash_rows(offsets: Array, values: Array) -> Array:
    hashes = np.empty(len(offsets) - 1, np.int64)
    for row in range(len(hashes)):
        mixed = 0
        for at in range(offsets[row], offsets[row + 1]):
            mixed = (mixed + values[at] + 1) * 0x2545F4914F6CDD1D
            mixed ^= mixed >> 29
        hashes[row] = mixed
    return hashes


@kernel
def _insert(table: Array, hashes: Array, first_row: int) -> None:
    """A slot holds the top half of a row's hash, and its number plus one."""
    for i in range(len(hashes)):
        slot = hashes[i] & (len(table) - 1)
        while table[slot]:
            slot = (slot + 1) & (len(table) - 1)
        table[slot] = hashes[i] >> 32 << 32 | (first_row + i + 1)


@step
def _same_row(offsets: Array, values: Array, row: int, other_offsets: Array, other_values: Array, other: int) -> bool:
    size = offsets[row + 1] - offsets[row]
    if size != other_offsets[other + 1] - other_offsets[other]:
        return False
    differences = 0
    for i in range(size):
        differences |= values[offsets[row] + i] ^ other_values[other_offsets[other] + i]
    return differences == 0


@step
def _next_like(table: Array, slot: int, hashed: int) -> int:
    """From `slot` on, the first that is empty or has this hash."""
    slot &= len(table) - 1
    while table[slot] and table[slot] >> 32 != hashed >> 32:
        slot = (slot + 1) & (len(table) - 1)
    return slot


@kernel
def _look_up(table: Array, known_offsets: Array, known: Array, offsets: Array, values: Array) -> Array:
    """Each row costs three cache misses, each of which depends on the last. A block's rows have theirs together."""
    hashes = _hash_rows(offsets, values)
    found = np.empty(len(hashes), np.int32)
    for start in range(0, len(hashes), 32):
        end = min(start + 32, len(hashes))
        for row in range(start, end):
            prefetch(table, hashes[row] & (len(table) - 1))
        for row in range(start, end):
            found[row] = (table[_next_like(table, hashes[row], hashes[row])] & 0xFFFFFFFF) - 1
            prefetch(known_offsets, found[row])
        for row in range(start, end):
            prefetch(known, known_offsets[found[row]])
            prefetch(known, known_offsets[found[row]] + 16)
        for row in range(start, end):
            slot = _next_like(table, hashes[row], hashes[row])
            while found[row] >= 0 and not _same_row(known_offsets, known, found[row], offsets, values, row):
                slot = _next_like(table, slot + 1, hashes[row])
                found[row] = (table[slot] & 0xFFFFFFFF) - 1
    return found


def _find_rows(table: Array, known_offsets: Array, known: Array, offsets: Array, values: Array) -> Array:
    size = max(50_000, len(offsets) // cores() + 1)
    parts = [offsets[start : start + size + 1] for start in range(0, len(offsets), size)]
    return np.concatenate(in_threads(lambda part: _look_up(table, known_offsets, known, part, values), parts))


def merge_rows(tables: Iterable[tuple[Array, Array]]) -> tuple[Array, Array, list[Array]]:
    """The union of tables that each hold distinct rows, in order of appearance, and each table's rows in it."""
    known_offsets, known, table = np.zeros(1, np.int64), np.zeros(0, np.int32), np.zeros(1, np.int64)
    rows, indexed = [], 0
    for offsets, values in tables:
        count = len(known_offsets) - 1
        if not count:
            known_offsets, known = offsets, values
            rows.append(np.arange(len(offsets) - 1, dtype=np.int32))
            continue
        if 2 * count > len(table):
            table, indexed = np.zeros(1 << (3 * count).bit_length(), np.int64), 0
        _insert(table, _hash_rows(known_offsets[indexed:], known), indexed)
        indexed = count
        found = _find_rows(table, known_offsets, known, offsets, values)
        if len(new := np.flatnonzero(found < 0)):
            found[new] = np.arange(count, count + len(new))
            new_offsets, new_values = take_rows(offsets, values, new)
            known_offsets = np.concatenate([known_offsets, known_offsets[-1] + new_offsets[1:]])
            known = np.concatenate([known, new_values])
        rows.append(found)
    return known_offsets, known, rows
