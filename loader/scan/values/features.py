"""Features: what a record says about its subject, where objects matter.

A feature is two 64-bit integers. The first is the code of what it says, such as "has this property", "has it in
English" or "has this class". The second, its state, has the flags below, and above them the hash of one of the
values. The features with one code merge into one, so a subject's lines may come in any order, and any number of times.
"""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from ....algebra.arrays.ragged import Array, distinct_rows, from_binary, offsets_of, take_rows, to_binary
from ....base.jit import kernel, step
from ...extents.profile_files import NODE_SEED as NODE_SEED
from ..records import MANY_CODE_MASK, make_records

FEATURE_WORDS = 2

# What the subject's values for a property are like. Any other datatype is a feature of its own.
IRI = 1 << 0
BLANK = 1 << 1
TRIPLE = 1 << 2
STRING = 1 << 3
LANGUAGE_STRING = 1 << 4
MANY = 1 << 5  # two of them had different hashes
VALUE_FLAGS = IRI | BLANK | TRIPLE | STRING | LANGUAGE_STRING | MANY

# What a feature is for.
IN_SET = 1 << 6  # its code is a member of the subject's set
COUNTED = 1 << 7  # so is the code of "more than one value", if it has MANY
PROFILED = 1 << 8  # it is counted for each of the subject's classes
CLASS = 1 << 9  # its code is that of one of the subject's classes
SUPERCLASS = 1 << 10  # its code is the hash of a node that the subject is a subclass of

HASH_BITS = -1 << 11

# More seeds of values' hashes. A literal's is that of its text, mixed with that of any tag or datatype.
TEXT_SEED = 0x54455854
SUFFIX_SEED = 0x53554646

# A feature's code is the salted hash of its name. These marks, which no stored IRI has, name those of the profile.
DATATYPE_MARK = "<^^"  # between a property and a datatype's IRI
LANGUAGE_MARK = "<@"  # between a property and a language tag
CLASS_MARK = "<a "  # before a class's IRI


@step
def merged_state(state: int, other: int) -> int:
    """The state of one feature that says as much as two with the same code."""
    if (state ^ other) & HASH_BITS:
        state |= MANY
    return state | (other & ~HASH_BITS)


def records_of_features(
    subjects: pa.Array, offsets: Array, entries: Array, states: Array, meanings: Array
) -> pa.RecordBatch:
    """The records in which subject i has the features from `offsets[i]` up to `offsets[i + 1]`.

    Feature j has the code and the roles in row `entries[j]` of `meanings`, and is left out if it has no roles.
    """
    entries = np.ascontiguousarray(entries, np.int32)
    return make_records(subjects, to_binary(*_with_meanings(offsets, entries, states, meanings)))


@kernel
def _with_meanings(offsets: Array, entries: Array, states: Array, meanings: Array) -> tuple[Array, Array]:
    word_offsets = np.zeros(len(offsets), np.int64)
    words = np.empty(FEATURE_WORDS * offsets[-1], np.int64)
    end = 0
    for record in range(len(offsets) - 1):
        for feature in range(offsets[record], offsets[record + 1]):
            roles = meanings[entries[feature], 1]
            if roles:
                words[end] = meanings[entries[feature], 0]
                words[end + 1] = states[feature] | roles
                end += FEATURE_WORDS
        word_offsets[record + 1] = end
    return word_offsets, words[:end]


def fold_features(batches: Sequence[pa.RecordBatch]) -> pa.RecordBatch:
    """One record for each subject, with one feature for each code. Subjects are compared in full."""
    records = pa.concat_batches(batches)
    subjects = from_binary(records["key"])
    subject_of_record, first_records = distinct_rows(*subjects)
    offsets, words = from_binary(records["codes"], np.int64)
    words_of_subject = np.bincount(subject_of_record, np.diff(offsets))
    slots = np.full(4 << int(words_of_subject.max()).bit_length(), -1)
    records_by_subject = np.argsort(subject_of_record, kind="stable")
    features = _merge(offsets, words, records_by_subject, offsets_of(np.bincount(subject_of_record)), slots)
    return make_records(to_binary(*take_rows(*subjects, first_records)), to_binary(*features))


@kernel
def _merge(offsets: Array, words: Array, records: Array, first_records: Array, slots: Array) -> tuple[Array, Array]:
    """The merged features of each subject i, whose records are `records[first_records[i]:first_records[i + 1]]`.

    `slots` is a hash table of positions in the result. One that lies before the subject's own features counts as empty.
    """
    merged_offsets = np.zeros(len(first_records), np.int64)
    merged = np.empty(len(words), np.int64)
    slot_mask = len(slots) - 1
    end = 0
    for subject in range(len(first_records) - 1):
        start = end
        for position in range(first_records[subject], first_records[subject + 1]):
            record = records[position]
            for word in range(offsets[record], offsets[record + 1], FEATURE_WORDS):
                code = words[word]
                slot = code & slot_mask
                while slots[slot] >= start and merged[slots[slot]] != code:
                    slot = (slot + 1) & slot_mask
                if slots[slot] >= start:
                    merged[slots[slot] + 1] = merged_state(merged[slots[slot] + 1], words[word + 1])
                else:
                    slots[slot] = end
                    merged[end] = code
                    merged[end + 1] = words[word + 1]
                    end += FEATURE_WORDS
        merged_offsets[subject + 1] = end
    return merged_offsets, merged[:end]


@kernel
def codes_with_role(offsets: Array, words: Array, role: int) -> tuple[Array, Array]:
    """For each folded record, the codes of its features that have this role. For IN_SET, that is the subject's set."""
    code_offsets = np.zeros(len(offsets), np.int64)
    codes = np.empty(len(words), np.int64)
    counted_many = COUNTED | MANY
    end = 0
    for record in range(len(offsets) - 1):
        for word in range(offsets[record], offsets[record + 1], FEATURE_WORDS):
            state = words[word + 1]
            if state & role:
                codes[end] = words[word]
                end += 1
                if state & counted_many == counted_many:
                    codes[end] = words[word] ^ MANY_CODE_MASK
                    end += 1
        code_offsets[record + 1] = end
    return code_offsets, codes[:end]
