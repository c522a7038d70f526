"""Counts the features of whole subjects by their classes.

A count is a row of five integers: a class's code, another code, what is counted, the number, and a witness. What is
counted is VALUE_FLAGS for a feature of the class's members, or else one of the three sorts below. A feature's witness
is the greatest hash among the members that have it, so it is the same in whatever order they come.
"""

from collections.abc import Sequence

import numpy as np

from ....algebra.arrays.ragged import Array
from ....base.jit import kernel, step
from ...extents.profile_files import WITNESS_BITS
from .features import FEATURE_WORDS, PROFILED, SUPERCLASS, VALUE_FLAGS

COLUMNS = 5
CLASS_CODE, CODE, SORT, NUMBER, WITNESS = range(COLUMNS)

UNTYPED_CODE = 0  # in place of a class's code; `salted_code` never gives it
# A feature's flags have this one too for a subject's first class, so that sums over all classes count it once.
FIRST_CLASS = 1 << 6
MEMBERS_OF_SET = 1 << 7  # the other code is the set's key
DIGEST = 1 << 8  # the number is the sum of the hashes of the class's members that have an IRI
SUBCLASS = 1 << 9  # both codes are hashes of nodes, of which the first is a subclass of the second

_USED = 1 << 10  # marks a slot of the hash table, in which a sort could otherwise be 0
_FIRST_SLOTS = 1 << 14
_MULTIPLIER = 0x2545F4914F6CDD1D


def count_by_class(
    *,
    features: tuple[Array, Array],
    classes: tuple[Array, Array],
    is_subject: Array,
    set_keys: Array,
    node_hashes: Array,
    digests: Array,
) -> Array:
    """The counts of some nodes, each with its folded `features` and the codes of its `classes`, as ragged arrays.

    A node that has no set, and so is no subject, still says what it is a subclass of.
    """
    batches = []
    slot_count = _FIRST_SLOTS
    node = 0
    while node < len(is_subject):
        table = np.zeros((slot_count, COLUMNS), np.int64)
        node = _count(node, *features, *classes, is_subject, set_keys, node_hashes, digests, table)
        batches.append(_rows_in(table))
        slot_count *= 4
    return batches[0] if len(batches) == 1 else summed_counts(batches)


def summed_counts(batches: Sequence[Array]) -> Array:
    """One row for each thing that any of these counts, with the sum of its numbers."""
    slot_count = 1 << (sum(map(len, batches)) * 5 // 4 + 1).bit_length()
    table = np.zeros((slot_count, COLUMNS), np.int64)
    for rows in batches:
        _add_rows(rows, table)
    return _rows_in(table)


def _rows_in(table: Array) -> Array:
    rows: Array = table[table[:, SORT] != 0]
    rows[:, SORT] &= ~_USED
    return rows


@step
def _add(table: Array, class_code: int, code: int, sort: int, number: int, witness: int) -> int:
    """Add to a count in a hash table, which must have a free slot. Returns how many slots that took: 1 or 0."""
    sort |= _USED
    slot_mask = len(table) - 1
    slot = (((class_code * _MULTIPLIER + code + sort) * _MULTIPLIER) >> 32) & slot_mask
    while table[slot, SORT]:
        if table[slot, CODE] == code and table[slot, CLASS_CODE] == class_code and table[slot, SORT] == sort:
            table[slot, NUMBER] += number
            table[slot, WITNESS] = max(table[slot, WITNESS], witness)
            return 0
        slot = (slot + 1) & slot_mask
    table[slot, CLASS_CODE] = class_code
    table[slot, CODE] = code
    table[slot, SORT] = sort
    table[slot, NUMBER] = number
    table[slot, WITNESS] = witness
    return 1


@kernel
def _add_rows(rows: Array, table: Array) -> None:
    for row in range(len(rows)):
        _add(table, rows[row, CLASS_CODE], rows[row, CODE], rows[row, SORT], rows[row, NUMBER], rows[row, WITNESS])


@kernel
def _count(
    first_node: int,
    offsets: Array,
    words: Array,
    class_offsets: Array,
    class_codes: Array,
    is_subject: Array,
    set_keys: Array,
    node_hashes: Array,
    digests: Array,
    table: Array,
) -> int:
    """Count the nodes from `first_node` on, while the table stays half empty. Returns the first that is not counted."""
    used_slots = 0
    for node in range(first_node, len(is_subject)):
        class_count = class_offsets[node + 1] - class_offsets[node]
        feature_count = (offsets[node + 1] - offsets[node]) // FEATURE_WORDS
        most_new_slots = feature_count + max(class_count, 1) * (feature_count - class_count + 2)
        if used_slots + most_new_slots > len(table) // 2:
            return node
        for word in range(offsets[node], offsets[node + 1], FEATURE_WORDS):
            if words[word + 1] & SUPERCLASS:
                used_slots += _add(table, node_hashes[node], words[word], SUBCLASS, 1, 0)
        if not is_subject[node]:
            continue
        witness = digests[node] & WITNESS_BITS
        for position in range(max(class_count, 1)):
            class_code = class_codes[class_offsets[node] + position] if class_count else UNTYPED_CODE
            first_class = FIRST_CLASS if position == 0 else 0
            used_slots += _add(table, class_code, set_keys[node], MEMBERS_OF_SET, 1, 0)
            used_slots += _add(table, class_code, 0, DIGEST, digests[node], 0)
            for word in range(offsets[node], offsets[node + 1], FEATURE_WORDS):
                state = words[word + 1]
                if state & PROFILED:
                    used_slots += _add(table, class_code, words[word], (state & VALUE_FLAGS) | first_class, 1, witness)
    return len(is_subject)
