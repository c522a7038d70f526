"""Ragged arrays, in which row i is `values[offsets[i]:offsets[i + 1]]`, and their passage to and from Arrow.

Arrow's own converters import pandas, which takes longer than most commands do, so buffers are shared directly.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]


def offsets_of(sizes: Array) -> Array:
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def row_numbers(offsets: Array) -> Array:
    """For each value, the row that it is in."""
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))


def take_rows(offsets: Array, values: Array, rows: Array) -> tuple[Array, Array]:
    return from_binary(to_binary(offsets, values).take(to_arrow(rows)), values.dtype)


def distinct_rows(offsets: Array, values: Array) -> tuple[Array, Array]:
    """Number equal rows alike, in order of appearance. Gives each row's number and each number's first row."""
    labels = from_arrow(to_binary(offsets, values).dictionary_encode().indices, np.int32)
    return labels, np.flatnonzero(np.diff(np.maximum.accumulate(labels), prepend=-1))


def largest_first(counts: Array, limit: int | None, tie_keys: Callable[[Array], list[Array]]) -> Array:
    """The places of the largest counts. `tie_keys` gives sort keys, and is asked only for places that may make it."""
    places = np.arange(len(counts))
    if limit and limit < len(counts):
        places = np.flatnonzero(counts >= np.partition(counts, -limit)[-limit])
    return places[np.lexsort([*reversed(tie_keys(places)), -counts[places]])][: limit or None]


def round_half_up(values: Array) -> Array:
    # The slack lifts a half that floating point left a hair short. The Cypher forecasts use the same.
    return np.asarray(np.floor(values * (1 + 1e-14) + 0.5 + 1e-9), np.int64)


def to_arrow(values: Array) -> pa.Array:
    buffers = [None, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def from_arrow(column: pa.Array, dtype: DTypeLike = np.int64) -> Array:
    return _view(column.buffers()[1], dtype, column.offset * np.dtype(dtype).itemsize, len(column))


def to_binary(offsets: Array, values: Array) -> pa.Array:
    buffers = [None, pa.py_buffer(offsets * values.itemsize), pa.py_buffer(values)]
    return pa.Array.from_buffers(pa.large_binary(), len(offsets) - 1, buffers)


def binary(*values: bytes) -> pa.Array:
    """An Arrow column of these byte strings."""
    return to_binary(np.cumsum([0, *map(len, values)]), np.frombuffer(b"".join(values), np.uint8))


def from_binary(column: pa.Array, dtype: DTypeLike = np.uint8) -> tuple[Array, Array]:
    _, ends, data = column.buffers()
    offsets = _view(ends, np.int64, column.offset * 8, len(column) + 1) if len(column) else np.zeros(1, np.int64)
    start, size = int(offsets[0]), np.dtype(dtype).itemsize
    return (offsets - start) // size, _view(data, dtype, start, (offsets[-1] - start) // size)


def _view(buffer: pa.Buffer, dtype: DTypeLike, start: int, count: int) -> Array:
    if not count:
        return np.zeros(0, dtype)
    # numba compiles a kernel anew for read-only arrays, so a view that could not be written to is copied.
    values = np.frombuffer(buffer, dtype, count, start)
    return values if values.flags.writeable else values.copy()
