"""Ragged arrays, in which row i is `values[offsets[i]:offsets[i + 1]]`, and their conversion to and from Arrow.

Arrow's own converters import pandas, which takes longer than most commands do, so buffers are shared directly.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]


def offsets_of(sizes: Array) -> Array:
    """The offsets of rows of these sizes: 0, then the running totals."""
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def row_numbers(offsets: Array) -> Array:
    """For each value, the row that it is in."""
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))


def take_rows(offsets: Array, values: Array, rows: Array) -> tuple[Array, Array]:
    """The offsets and values of the given rows, in the given order."""
    selected = to_binary(offsets, values).take(to_arrow(rows))
    return from_binary(selected, values.dtype)


def distinct_rows(offsets: Array, values: Array) -> tuple[Array, Array]:
    """Give equal rows the same label, in order of appearance. Returns each row's label and each label's first row."""
    labels = from_arrow(to_binary(offsets, values).dictionary_encode().indices, np.int32)
    highest_so_far = np.maximum.accumulate(labels)
    first_rows = np.flatnonzero(np.diff(highest_so_far, prepend=-1))
    return labels, first_rows


def largest_first(counts: Array, limit: int | None, tie_keys: Callable[[Array], list[Array]]) -> Array:
    """The positions of the `limit` largest counts, largest first. A limit of None or 0 gives all.

    `tie_keys` gives the sort keys that break ties, the most significant first. It is called only with the positions
    that may be within the limit.
    """
    positions = np.arange(len(counts))
    if limit and limit < len(counts):
        threshold = np.partition(counts, -limit)[-limit]
        positions = np.flatnonzero(counts >= threshold)
    order = np.lexsort([*reversed(tie_keys(positions)), -counts[positions]])
    return positions[order][: limit or None]


def sum_by_row(rows: Array, counts: Array | Sequence[int], set_count: int, dtype: DTypeLike = np.int64) -> Array:
    """For each of a family's rows, the sum of the counts given for it. Those of the empty set, row -1, are dropped."""
    return np.bincount(rows + 1, counts, set_count + 1)[1:].astype(dtype, copy=False)


def round_half_up(values: Array) -> Array:
    """Round to the nearest integers, with halves going up."""
    # The slack lifts a half that floating point left a hair short. The Cypher forecasts use the same.
    return np.asarray(np.floor(values * (1 + 1e-14) + 0.5 + 1e-9), np.int64)


def to_arrow(values: Array) -> pa.Array:
    """A numeric array as an Arrow column, which shares its memory if it is contiguous."""
    buffers = [None, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def from_arrow(column: pa.Array, dtype: DTypeLike = np.int64) -> Array:
    """An Arrow column without nulls as a numpy array. `dtype` must be the column's type."""
    data = column.buffers()[1]  # after the bitmap of nulls
    return _view(data, dtype, column.offset * np.dtype(dtype).itemsize, len(column))


def to_binary(offsets: Array, values: Array) -> pa.Array:
    """A ragged array as an Arrow `large_binary` column, with the bytes of one row in each entry."""
    buffers = [None, pa.py_buffer(offsets * values.itemsize), pa.py_buffer(values)]
    return pa.Array.from_buffers(pa.large_binary(), len(offsets) - 1, buffers)


def binary(*values: bytes) -> pa.Array:
    """An Arrow column of these byte strings."""
    offsets = np.cumsum([0, *map(len, values)])
    return to_binary(offsets, np.frombuffer(b"".join(values), np.uint8))


def from_binary(column: pa.Array, dtype: DTypeLike = np.uint8) -> tuple[Array, Array]:
    """The offsets and values of an Arrow `large_binary` column, whose bytes are read as `dtype`."""
    _validity, offsets_buffer, data = column.buffers()
    if len(column):
        byte_offsets = _view(offsets_buffer, np.int64, column.offset * np.dtype(np.int64).itemsize, len(column) + 1)
    else:
        byte_offsets = np.zeros(1, np.int64)
    first_byte = int(byte_offsets[0])
    offsets = (byte_offsets - first_byte) // np.dtype(dtype).itemsize
    return offsets, _view(data, dtype, first_byte, offsets[-1])


def _view(buffer: pa.Buffer, dtype: DTypeLike, first_byte: int, count: int) -> Array:
    if not count:
        return np.zeros(0, dtype)
    # numba compiles a kernel anew for read-only arrays, so a view that could not be written to is copied.
    values = np.frombuffer(buffer, dtype, count, first_byte)
    return values if values.flags.writeable else values.copy()
