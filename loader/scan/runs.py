"""Runs: rows of a subject and the codes of some of its properties, the form in which data is shuffled.

Scanners make them. `partition` brings a subject's runs together, and `fold` merges them into one.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from ...algebra.base.arrays import (
    Array,
    distinct_rows,
    from_binary,
    offsets_of,
    row_numbers,
    take_rows,
    to_arrow,
    to_binary,
)
from ...algebra.base.errors import InputError
from ...algebra.base.row_kernels import sort_within_rows
from ..options import MAX_PROPERTIES_OF_SUBJECT
from ..sources.byte_ops import hash_rows

# `codes` holds 64-bit integers, end to end.
SCHEMA = pa.schema([("subject", pa.large_binary()), ("codes", pa.large_binary())])

# Where values are counted, a run is of one property: its subject is followed by the codes for "has it" and "has it
# more than once", and it holds 64-bit hashes of the values. So a statement that is repeated still counts once.
COUNTED_BYTES = 16
_MOST_VALUES_COUNTED = 2  # two values are as many as any more


def make_runs(subjects: pa.Array, codes: pa.Array) -> pa.RecordBatch:
    """A batch of runs, from two binary columns."""
    return pa.RecordBatch.from_arrays([subjects, codes], schema=SCHEMA)


def hashes(column: pa.Array, seed: int, trim: int = 0) -> Array:
    """A 64-bit hash of each value of a binary column, but for its last `trim` bytes."""
    return hash_rows(*from_binary(column), seed, trim)


def partition(
    batches: Sequence[pa.RecordBatch], parts: int, seed: int, counted: bool
) -> Iterator[tuple[int, pa.RecordBatch]]:
    """Deal the runs out so that a subject always lands in the same part. Yields each part with runs, and its number."""
    runs = pa.concat_batches(batches)
    subject_hashes = hashes(runs["subject"], seed, trim=COUNTED_BYTES if counted else 0).view(np.uint64)
    part_of_run = (subject_hashes % np.uint64(parts)).astype(np.uint16)  # numpy sorts 16 bits by radix
    order = np.argsort(part_of_run, kind="stable")
    offsets = offsets_of(np.bincount(part_of_run, minlength=parts))
    for part in np.flatnonzero(np.diff(offsets)).tolist():
        yield part, runs.take(to_arrow(order[offsets[part] : offsets[part + 1]]))


def fold(batches: Sequence[pa.RecordBatch], counted: bool) -> pa.RecordBatch:
    """One run for each subject, with its codes sorted and distinct. Subjects are compared in full."""
    runs = pa.concat_batches(batches)
    subjects = from_binary(runs["subject"])
    subject_of_run, first_runs = distinct_rows(*subjects)
    # With a subject's runs side by side, dropping the offsets between them joins them.
    offsets, codes = take_rows(*from_binary(runs["codes"], np.int64), np.argsort(subject_of_run, kind="stable"))
    offsets = offsets[offsets_of(np.bincount(subject_of_run))]
    offsets, codes = sort_within_rows(offsets, codes)
    if counted:
        is_kept = np.arange(len(codes)) - offsets[row_numbers(offsets)] < _MOST_VALUES_COUNTED
        offsets = offsets_of(is_kept)[offsets]
        codes = codes[is_kept]
    folded = make_runs(to_binary(*take_rows(*subjects, first_runs)), to_binary(offsets, codes))
    widest = int(np.diff(offsets).argmax())
    if offsets[widest + 1] - offsets[widest] > MAX_PROPERTIES_OF_SUBJECT:
        raise InputError(
            f"The subject {folded['subject'][widest].as_py().decode()[:200]} has more than "
            f"{MAX_PROPERTIES_OF_SUBJECT:,} distinct properties, which is the limit. Leave it out of the source."
        )
    return folded


def settle_counts(runs: pa.RecordBatch) -> pa.RecordBatch:
    """From folded runs of counted values (see COUNTED_BYTES) to the runs of their subjects."""
    key_offsets, key_bytes = from_binary(runs["subject"])
    suffix_positions = (key_offsets[1:, None] - COUNTED_BYTES) + np.arange(COUNTED_BYTES)
    value_offsets, _ = from_binary(runs["codes"], np.int64)
    value_counts = np.diff(value_offsets)
    # One value earns the first of the two codes in the suffix, and two values earn both.
    is_earned = np.arange(_MOST_VALUES_COUNTED) < value_counts[:, None]
    codes = key_bytes[suffix_positions].view(np.int64)[is_earned]
    subject_offsets = key_offsets - COUNTED_BYTES * np.arange(len(key_offsets))
    subjects = to_binary(subject_offsets, np.delete(key_bytes, suffix_positions.ravel()))
    return fold([make_runs(subjects, to_binary(offsets_of(value_counts), codes))], counted=False)


def pack(batch: pa.RecordBatch) -> bytes:
    """A batch as one value for Spark to move, without its schema."""
    return bytes(batch.serialize())


def unpack(data: pa.Buffer) -> pa.RecordBatch:
    """The runs that `pack` was given."""
    return pa.ipc.read_record_batch(data, SCHEMA)
