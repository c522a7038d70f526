"""A hash table in which a kernel numbers the byte strings that it meets, such as the IRIs of predicates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...algebra.arrays.ragged import Array
from ...base.jit import step
from ..sources.byte_ops import PADDING, equal, hash_bytes, hash_of_ends, hash_rows
from .kernel_steps import copy

# In place of an entry: a new string does not fit. Scan the block again with a larger table.
TABLE_FULL = -1

_EMPTY_SLOT = 0
_FIRST_ENTRIES = 4096
_GROWTH = 4
_SLOTS_PER_ENTRY = 4
_BYTES_PER_ENTRY = 128  # on average
_HASH_SEED = 1
_GUESS_BITS = 14


class StringTable(NamedTuple):
    """The strings met so far, as entries numbered from 0. A hit is confirmed byte by byte."""

    slots: Array  # probed linearly; each is _EMPTY_SLOT, or an entry's number plus one
    guesses: Array  # for each `hash_of_ends`, the entry that last had it. Trying that first spares the full hash.
    offsets: Array  # entry i is `text[offsets[i]:offsets[i + 1]]`
    text: Array  # the strings end to end
    marks: Array  # a number for each entry, which is the kernel's to use
    size: Array  # the number of entries, in an array because compiled code cannot assign to a tuple's field

    @classmethod
    def empty(cls, entries: int = _FIRST_ENTRIES) -> "StringTable":
        """An empty table for so many entries, which must be a power of two."""
        return cls(
            slots=np.zeros(_SLOTS_PER_ENTRY * entries, np.int32),
            guesses=np.zeros(1 << _GUESS_BITS, np.uint32),
            offsets=np.zeros(entries + 1, np.int64),
            text=np.empty(_BYTES_PER_ENTRY * entries + PADDING, np.uint8),
            marks=np.zeros(entries, np.int64),
            size=np.zeros(1, np.int64),
        )

    def larger(self) -> "StringTable":
        """An empty table with more room than this one."""
        return self.empty(_GROWTH * len(self.marks))

    def with_first_entries(self, strings: Sequence[bytes]) -> "StringTable":
        """This empty table, or a larger one if need be, with these distinct strings as its entries."""
        text = np.frombuffer(bytearray(b"".join(strings)), np.uint8)
        if len(strings) > len(self.marks) or len(text) + PADDING > len(self.text):
            return self.larger().with_first_entries(strings)
        offsets = np.cumsum([0, *map(len, strings)])
        self.text[: len(text)] = text
        self.offsets[: len(offsets)] = offsets
        self.size[0] = len(strings)
        for entry, slot in enumerate(hash_rows(offsets, text, _HASH_SEED).tolist()):
            while self.slots[slot % len(self.slots)] != _EMPTY_SLOT:
                slot += 1
            self.slots[slot % len(self.slots)] = entry + 1
        return self

    def keys_from(self, first_entry: int) -> list[bytes]:
        """The strings of this entry and all later ones."""
        entries = range(first_entry, self.size[0])
        return [self.text[self.offsets[entry] : self.offsets[entry + 1]].tobytes() for entry in entries]


@step
def entry_of(table: StringTable, text: Array, start: int, end: int) -> int:
    """The entry of `text[start:end]`, made if need be, or TABLE_FULL."""
    guess_slot = np.uint64(hash_of_ends(text, start, end)) >> np.uint64(64 - _GUESS_BITS)
    guess = table.guesses[guess_slot]
    if end > start and _is_entry(table, guess, text, start, end):  # in an empty table, entry 0 seems an empty string
        return int(np.int64(guess))
    entry = _find_or_add(table, text, start, end)
    table.guesses[guess_slot] = max(entry, 0)
    return entry


@step
def _is_entry(table: StringTable, entry: int, text: Array, start: int, end: int) -> bool:
    offset = table.offsets[np.uint64(entry)]
    size = table.offsets[np.uint64(entry + 1)] - offset
    return bool(size == end - start and equal(text, start, table.text, offset, size))


@step
def _find_or_add(table: StringTable, text: Array, start: int, end: int) -> int:
    size = end - start
    slot_mask = len(table.slots) - 1
    slot = hash_bytes(text, start, end, _HASH_SEED) & slot_mask
    while table.slots[slot] != _EMPTY_SLOT:
        entry = table.slots[slot] - 1
        if _is_entry(table, entry, text, start, end):
            return int(entry)
        slot = (slot + 1) & slot_mask
    entry = table.size[0]
    if entry == len(table.marks) or table.offsets[entry] + size + PADDING > len(table.text):
        return TABLE_FULL
    table.offsets[entry + 1] = copy(text, start, end, table.text, table.offsets[entry])
    table.slots[slot] = entry + 1
    table.size[0] += 1
    return int(entry)
