"""Records: rows of a key and some codes, the form in which data is shuffled.

The key is a subject, with the codes of its properties. For an archive or an overlap it is a statement or an IRI, with
the numbers of its sources. Once a key's records are together, `join` or `fold` merges them into one.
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

# `codes` holds 64-bit integers, end to end. Where objects matter they are pairs, which `values.features` describes.
SCHEMA = pa.schema([("key", pa.large_binary()), ("codes", pa.large_binary())])

# From the code of an attribute to that of "it has more than one value". Any number but 0 would do.
MANY_CODE_MASK = 0x5DEECE66D1CE4E5B
_SIEVE_MASK = (1 << 18) - 1


def make_records(keys: pa.Array, codes: pa.Array) -> pa.RecordBatch:
    """A batch of records, from two binary columns."""
    return pa.RecordBatch.from_arrays([keys, codes], schema=SCHEMA)


def hashes(column: pa.Array, seed: int) -> Array:
    """A 64-bit hash of each value of a binary column."""
    return hash_rows(*from_binary(column), seed)


def hashes_of_records(records: pa.RecordBatch) -> Array:
    """For each record, the unsigned hash by which its key is partitioned."""
    return hashes(records["key"], hash_prefixes.SEED).view(np.uint64)


def repeated_values(values: Array) -> Array:
    """Each value as many times as it is repeated."""
    in_order = np.sort(values)
    return np.asarray(in_order[1:][in_order[1:] == in_order[:-1]])


def join(batches: Sequence[pa.RecordBatch]) -> pa.RecordBatch:
    """One record for each key, with the codes of all its records end to end. Keys are compared in full."""
    records = pa.concat_batches(batches)
    # In most dumps nearly every subject has one record. A sieve of the repeated hashes lets those by.
    record_hashes = hashes_of_records(records).view(np.int64)
    sieve = np.zeros(_SIEVE_MASK + 1, bool)
    sieve[repeated_values(record_hashes) & _SIEVE_MASK] = True
    may_repeat = sieve[record_hashes & _SIEVE_MASK]
    if not may_repeat.any():
        return records
    single = records.take(to_arrow(np.flatnonzero(~may_repeat)))
    return pa.concat_batches([single, _join_by_comparing(records.take(to_arrow(np.flatnonzero(may_repeat))))])


def _join_by_comparing(records: pa.RecordBatch) -> pa.RecordBatch:
    keys = from_binary(records["key"])
    key_of_record, first_records = distinct_rows(*keys)
    # With a key's records side by side, dropping the offsets between them joins them.
    offsets, codes = take_rows(*from_binary(records["codes"], np.int64), np.argsort(key_of_record, kind="stable"))
    offsets = offsets[offsets_of(np.bincount(key_of_record))]
    return make_records(to_binary(*take_rows(*keys, first_records)), to_binary(offsets, codes))


def fold(batches: Sequence[pa.RecordBatch]) -> pa.RecordBatch:
    """As `join`, with each key's codes sorted and distinct."""
    records = join(batches)
    offsets, codes = from_binary(records["codes"], np.int64)
    offsets, codes = sort_within_rows(offsets, codes.copy())
    check_set_sizes(records["key"], offsets)
    return make_records(records["key"], to_binary(offsets, codes))


def check_set_sizes(subjects: pa.Array, offsets: Array) -> None:
    """Refuse a subject whose set, which lies between two of these offsets, is past the limit."""
    too_wide = np.flatnonzero(np.diff(offsets) > MAX_PROPERTIES_OF_SUBJECT)
    if len(too_wide):
        raise InputError(
            f"The subject {subjects[too_wide[0]].as_py().decode()[:200]} has more than "
            f"{MAX_PROPERTIES_OF_SUBJECT:,} distinct properties, which is the limit. Leave it out of the source."
        )
