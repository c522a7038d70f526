"""Runs: rows of a subject and the codes of some of its properties, the form in which data is shuffled.

Scanners make them. Once a subject's runs have been brought together, `join` or `fold` merges them into one.
"""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import Array, distinct_rows, from_binary, offsets_of, take_rows, to_arrow, to_binary
from ...algebra.arrays.row_kernels import sort_within_rows
from ...base.errors import InputError
from ..options import MAX_PROPERTIES_OF_SUBJECT
from ..sources.byte_ops import hash_rows
from ..storage import hash_prefixes

# `codes` holds 64-bit integers, end to end. Where objects matter they are pairs, which `values.facts` describes.
SCHEMA = pa.schema([("subject", pa.large_binary()), ("codes", pa.large_binary())])

# From the code of an attribute to that of "it has more than one value". Any number but 0 would do.
MANY_CODE_MASK = 0x5DEECE66D1CE4E5B
_SIEVE_MASK = (1 << 18) - 1


def make_runs(subjects: pa.Array, codes: pa.Array) -> pa.RecordBatch:
    """A batch of runs, from two binary columns."""
    return pa.RecordBatch.from_arrays([subjects, codes], schema=SCHEMA)


def hashes(column: pa.Array, seed: int) -> Array:
    """A 64-bit hash of each value of a binary column."""
    return hash_rows(*from_binary(column), seed)


def hashes_of_runs(runs: pa.RecordBatch) -> Array:
    """For each run, the unsigned hash by which its subject is dealt out."""
    return hashes(runs["subject"], hash_prefixes.SEED).view(np.uint64)


def repeated_values(values: Array) -> Array:
    """Each value as many times as it is repeated."""
    in_order = np.sort(values)
    return np.asarray(in_order[1:][in_order[1:] == in_order[:-1]])


def join(batches: Sequence[pa.RecordBatch]) -> pa.RecordBatch:
    """One run for each subject, with the codes of all its runs end to end. Subjects are compared in full."""
    runs = pa.concat_batches(batches)
    # In most dumps nearly every subject has one run. A sieve of the repeated hashes lets those by.
    run_hashes = hashes_of_runs(runs).view(np.int64)
    sieve = np.zeros(_SIEVE_MASK + 1, bool)
    sieve[repeated_values(run_hashes) & _SIEVE_MASK] = True
    may_repeat = sieve[run_hashes & _SIEVE_MASK]
    if not may_repeat.any():
        return runs
    single = runs.take(to_arrow(np.flatnonzero(~may_repeat)))
    return pa.concat_batches([single, _join_by_comparing(runs.take(to_arrow(np.flatnonzero(may_repeat))))])


def _join_by_comparing(runs: pa.RecordBatch) -> pa.RecordBatch:
    subjects = from_binary(runs["subject"])
    subject_of_run, first_runs = distinct_rows(*subjects)
    # With a subject's runs side by side, dropping the offsets between them joins them.
    offsets, codes = take_rows(*from_binary(runs["codes"], np.int64), np.argsort(subject_of_run, kind="stable"))
    offsets = offsets[offsets_of(np.bincount(subject_of_run))]
    return make_runs(to_binary(*take_rows(*subjects, first_runs)), to_binary(offsets, codes))


def fold(batches: Sequence[pa.RecordBatch]) -> pa.RecordBatch:
    """As `join`, with each subject's codes sorted and distinct."""
    runs = join(batches)
    offsets, codes = from_binary(runs["codes"], np.int64)
    offsets, codes = sort_within_rows(offsets, codes.copy())
    check_set_sizes(runs["subject"], offsets)
    return make_runs(runs["subject"], to_binary(offsets, codes))


def check_set_sizes(subjects: pa.Array, offsets: Array) -> None:
    """Refuse a subject whose set, which lies between two of these offsets, is past the limit."""
    too_wide = np.flatnonzero(np.diff(offsets) > MAX_PROPERTIES_OF_SUBJECT)
    if len(too_wide):
        raise InputError(
            f"The subject {subjects[too_wide[0]].as_py().decode()[:200]} has more than "
            f"{MAX_PROPERTIES_OF_SUBJECT:,} distinct properties, which is the limit. Leave it out of the source."
        )
