"""Runs: rows of a subject and the codes of some of its properties, the form in which data is shuffled."""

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

SCHEMA = pa.schema([("subject", pa.large_binary()), ("codes", pa.large_binary())])

# Where values are counted, a run is of one property: its subject is followed by the codes for "has it" and "has it
# more than once", and it holds 64-bit hashes of the values. So a statement that is repeated still counts once.
COUNTED_BYTES = 16


def make_runs(subjects: pa.Array, codes: pa.Array) -> pa.RecordBatch:
    return pa.RecordBatch.from_arrays([subjects, codes], schema=SCHEMA)


def hashes(column: pa.Array, seed: int, trim: int = 0) -> Array:
    return hash_rows(*from_binary(column), seed, trim)


def partition(
    batches: Sequence[pa.RecordBatch], parts: int, seed: int, counted: bool
) -> Iterator[tuple[int, pa.RecordBatch]]:
    """Deal the runs out so that a subject always lands in the same part."""
    runs = pa.concat_batches(batches)
    part_of = (hashes(runs["subject"], seed, COUNTED_BYTES * counted).view(np.uint64) % np.uint64(parts)).astype(
        np.uint16
    )
    order = np.argsort(part_of, kind="stable")
    ends = offsets_of(np.bincount(part_of, minlength=parts))
    for part in np.flatnonzero(np.diff(ends)).tolist():
        yield part, runs.take(to_arrow(order[ends[part] : ends[part + 1]]))


def fold(batches: Sequence[pa.RecordBatch], counted: bool) -> pa.RecordBatch:
    """One run for each subject, with its codes sorted and distinct. Subjects are compared in full."""
    runs = pa.concat_batches(batches)
    subjects = from_binary(runs["subject"])
    labels, first = distinct_rows(*subjects)
    offsets, codes = take_rows(*from_binary(runs["codes"], np.int64), np.argsort(labels, kind="stable"))
    offsets, codes = sort_within_rows(offsets[offsets_of(np.bincount(labels))], codes)
    if counted:  # two values are as many as any more
        kept = np.arange(len(codes)) - offsets[row_numbers(offsets)] < 2
        offsets, codes = offsets_of(kept)[offsets], codes[kept]
    folded = make_runs(to_binary(*take_rows(*subjects, first)), to_binary(offsets, codes))
    widest = int(np.diff(offsets).argmax())
    if offsets[widest + 1] - offsets[widest] > MAX_PROPERTIES_OF_SUBJECT:
        raise InputError(
            f"The subject {folded['subject'][widest].as_py().decode()[:200]} has more than "
            f"{MAX_PROPERTIES_OF_SUBJECT:,} distinct properties, which is the limit. Leave it out of the source."
        )
    return folded


def settle_counts(runs: pa.RecordBatch) -> pa.RecordBatch:
    """From folded runs of counted values to the runs of their subjects."""
    offsets, keys = from_binary(runs["subject"])
    suffixes = (offsets[1:, None] - COUNTED_BYTES) + np.arange(COUNTED_BYTES)
    values = np.diff(from_binary(runs["codes"], np.int64)[0])
    codes = keys[suffixes].view(np.int64)[np.arange(2) < values[:, None]]
    subjects = to_binary(offsets - COUNTED_BYTES * np.arange(len(offsets)), np.delete(keys, suffixes.ravel()))
    return fold([make_runs(subjects, to_binary(offsets_of(values), codes))], counted=False)


def pack(runs: pa.RecordBatch) -> bytes:
    return bytes(runs.serialize())


def unpack(data: pa.Buffer) -> pa.RecordBatch:
    return pa.ipc.read_record_batch(data, SCHEMA)
