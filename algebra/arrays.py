"""Ragged arrays: row i is `values[offsets[i]:offsets[i + 1]]`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def offsets_of(sizes: Array) -> Array:
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def row_numbers(offsets: Array) -> Array:
    """For each value, the row that it is in."""
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))


def take_rows(offsets: Array, values: Array, rows: Array) -> tuple[Array, Array]:
    taken = _as_binary(offsets, values).take(_as_indices(rows))
    _, ends, data = taken.buffers()
    new_offsets = np.frombuffer(ends, np.int64, len(rows) + 1) // values.itemsize
    return new_offsets, np.frombuffer(data, values.dtype, new_offsets[-1])


def distinct_rows(offsets: Array, values: Array) -> tuple[Array, Array]:
    """Number equal rows alike, in order of appearance. Gives each row's number and each number's first row."""
    count = len(offsets) - 1
    if not count:
        return np.zeros(0, np.int32), np.zeros(0, np.int64)
    labels = np.frombuffer(_as_binary(offsets, values).dictionary_encode().indices.buffers()[1], np.int32, count)
    return labels, np.flatnonzero(np.diff(np.maximum.accumulate(labels), prepend=-1))


def largest_first(counts: Array, limit: int | None, tie_keys: Callable[[Array], list[Array]]) -> Array:
    """The places of the largest counts. `tie_keys` gives sort keys, and is asked only for places that may make it."""
    places = np.arange(len(counts))
    if limit and limit < len(counts):
        places = np.flatnonzero(counts >= np.partition(counts, -limit)[-limit])
    return places[np.lexsort([*reversed(tie_keys(places)), -counts[places]])][: limit or None]


def _as_binary(offsets: Array, values: Array) -> Any:
    import pyarrow as pa

    buffers = [None, pa.py_buffer(offsets.astype(np.int64) * values.itemsize), pa.py_buffer(values)]
    return pa.Array.from_buffers(pa.large_binary(), len(offsets) - 1, buffers)


def _as_indices(rows: Array) -> Any:
    import pyarrow as pa

    return pa.Array.from_buffers(pa.int64(), len(rows), [None, pa.py_buffer(np.ascontiguousarray(rows, np.int64))])
