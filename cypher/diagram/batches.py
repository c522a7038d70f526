"""Cuts arrays into pieces that each fit one transaction."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ...algebra.arrays.ragged import Array
from ..database.lock import Batch

_BATCH_VALUES = 8000  # a larger transaction outgrows the processor's cache, and is slower for each value
_BATCH_ROWS = _BATCH_VALUES // 2


def spans(offsets: Array, size: int = _BATCH_VALUES) -> Iterator[tuple[int, int]]:
    """The (start, end) of ranges of ragged rows, whose values and rows together number about `size` in each."""
    row_count = len(offsets) - 1
    weight_before = offsets + np.arange(len(offsets))
    starts = np.searchsorted(weight_before, np.arange(0, weight_before[-1], size))
    return pairwise(np.unique(np.append(starts, row_count)).tolist())


def chunks(values: Array, size: int) -> Iterator[list[Any]]:
    """The values as lists of `size`, of which the last may be shorter."""
    return (values[start : start + size].tolist() for start in range(0, len(values), size))


def row_batches(count: int, rows_in: Callable[[slice], Iterable[Sequence[Any]]]) -> Iterator[Batch]:
    """Batches of `count` rows in all. `rows_in` makes the rows of one slice, when that batch is due."""
    for start in range(0, count, _BATCH_ROWS):
        rows = list(map(list, rows_in(slice(start, start + _BATCH_ROWS))))
        yield Batch(rows, len(rows))


def column_batches(nodes: Array, *other_columns: Array) -> Iterator[Batch]:
    """Batches of the rows of these columns, sorted by their nodes, which is the order of Neo4j's records on disk."""
    order = np.argsort(nodes)

    def rows_in(part: slice) -> Iterable[Sequence[Any]]:
        columns = [column[order[part]].tolist() for column in (nodes, *other_columns)]
        return zip(*columns, strict=True)

    return row_batches(len(order), rows_in)
