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
    take_rows,
    to_arrow,
    to_binary,
)
from ...algebra.base.errors import InputError
from ...algebra.base.row_kernels import sort_within_rows
from ..options import MAX_PROPERTIES_OF_SUBJECT
from ..sources.byte_ops import hash_rows

# `codes` holds 64-bit integers, end to end. Where objects matter they are pairs, which `values.facts` describes.
SCHEMA = pa.schema([("subject", pa.large_binary()), ("codes", pa.large_binary())])

# From the code of an attribute to that of "it has more than one value". Any number but 0 would do.
MANY_CODE_MASK = 0x5DEECE66D1CE4E5B


def make_runs(subjects: pa.Array, codes: pa.Array) -> pa.RecordBatch:
    """A batch of runs, from two binary columns."""
    return pa.RecordBatch.from_arrays([subjects, codes], schema=SCHEMA)


def hashes(column: pa.Array, seed: int) -> Array:
    """A 64-bit hash of each value of a binary column."""
    return hash_rows(*from_binary(column), seed)


def partition(batches: Sequence[pa.RecordBatch], parts: int, seed: int) -> Iterator[tuple[int, pa.RecordBatch]]:
    """Deal the runs out so that a subject always lands in the same part. Yields each part with runs, and its number."""
    runs = pa.concat_batches(batches)
    subject_hashes = hashes(runs["subject"], seed).view(np.uint64)
    part_of_run = (subject_hashes % np.uint64(parts)).astype(np.uint16)  # numpy sorts 16 bits by radix
    order = np.argsort(part_of_run, kind="stable")
    offsets = offsets_of(np.bincount(part_of_run, minlength=parts))
    for part in np.flatnonzero(np.diff(offsets)).tolist():
        yield part, runs.take(to_arrow(order[offsets[part] : offsets[part + 1]]))


def fold(batches: Sequence[pa.RecordBatch]) -> pa.RecordBatch:
    """One run for each subject, with its codes sorted and distinct. Subjects are compared in full."""
    runs = pa.concat_batches(batches)
    subjects = from_binary(runs["subject"])
    subject_of_run, first_runs = distinct_rows(*subjects)
    # With a subject's runs side by side, dropping the offsets between them joins them.
    offsets, codes = take_rows(*from_binary(runs["codes"], np.int64), np.argsort(subject_of_run, kind="stable"))
    offsets = offsets[offsets_of(np.bincount(subject_of_run))]
    offsets, codes = sort_within_rows(offsets, codes)
    folded = make_runs(to_binary(*take_rows(*subjects, first_runs)), to_binary(offsets, codes))
    check_set_sizes(folded["subject"], offsets)
    return folded


def check_set_sizes(subjects: pa.Array, offsets: Array) -> None:
    """Refuse a subject whose set, which lies between two of these offsets, is past the limit."""
    too_wide = np.flatnonzero(np.diff(offsets) > MAX_PROPERTIES_OF_SUBJECT)
    if len(too_wide):
        raise InputError(
            f"The subject {subjects[too_wide[0]].as_py().decode()[:200]} has more than "
            f"{MAX_PROPERTIES_OF_SUBJECT:,} distinct properties, which is the limit. Leave it out of the source."
        )


def pack(batch: pa.RecordBatch) -> bytes:
    """A batch as one value for Spark to move, without its schema."""
    return bytes(batch.serialize())


def unpack(data: pa.Buffer) -> pa.RecordBatch:
    """The runs that `pack` was given."""
    return pa.ipc.read_record_batch(data, SCHEMA)
