"""Runs: rows of a subject and the codes of some of its properties, the form in which data is shuffled."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from ..algebra.arrays import Array, distinct_rows, from_binary, offsets_of, take_rows, to_arrow, to_binary
from ..algebra.errors import InputError
from ..algebra.rows import sort_within_rows
from .byte_ops import hash_rows
from .options import MAX_PROPERTIES_OF_SUBJECT

SCHEMA = pa.schema([("subject", pa.large_binary()), ("codes", pa.large_binary())])


def make_runs(subjects: pa.Array, codes: pa.Array) -> pa.RecordBatch:
    return pa.RecordBatch.from_arrays([subjects, codes], schema=SCHEMA)


def hashes(column: pa.Array, seed: int) -> Array:
    return hash_rows(*from_binary(column), seed)


def partition(batches: Sequence[pa.RecordBatch], parts: int, seed: int) -> Iterator[tuple[int, pa.RecordBatch]]:
    """Deal the runs out so that a subject always lands in the same part."""
    runs = pa.concat_batches(batches)
    part_of = (hashes(runs["subject"], seed).view(np.uint64) % np.uint64(parts)).astype(np.uint16)
    order = np.argsort(part_of, kind="stable")
    ends = offsets_of(np.bincount(part_of, minlength=parts))
    for part in np.flatnonzero(np.diff(ends)).tolist():
        yield part, runs.take(to_arrow(order[ends[part] : ends[part + 1]]))


def fold(batches: Sequence[pa.RecordBatch]) -> pa.RecordBatch:
    """One run for each subject, with its codes sorted and distinct. Subjects are compared in full."""
    runs = pa.concat_batches(batches)
    subjects = from_binary(runs["subject"])
    labels, first = distinct_rows(*subjects)
    offsets, codes = take_rows(*from_binary(runs["codes"], np.int64), np.argsort(labels, kind="stable"))
    offsets, codes = sort_within_rows(offsets[offsets_of(np.bincount(labels))], codes)
    folded = make_runs(to_binary(*take_rows(*subjects, first)), to_binary(offsets, codes))
    widest = int(np.diff(offsets).argmax())
    if offsets[widest + 1] - offsets[widest] > MAX_PROPERTIES_OF_SUBJECT:
        raise InputError(
            f"The subject {folded['subject'][widest].as_py().decode()[:200]} has more than "
            f"{MAX_PROPERTIES_OF_SUBJECT:,} distinct properties, which is the limit. Leave it out of the source."
        )
    return folded


def pack(runs: pa.RecordBatch) -> bytes:
    return bytes(runs.serialize())


def unpack(data: pa.Buffer) -> pa.RecordBatch:
    return pa.ipc.read_record_batch(data, SCHEMA)
