"""Adds up what the buckets of a job give. Memory grows with the sets and the profile, never with the subjects."""

import threading
from collections.abc import Callable, Sized
from typing import Generic, TypeVar

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import distinct_rows, from_arrow, from_binary, take_rows, to_binary
from ..scan.values.counting import summed_counts
from .classifying import SETS, TALLIES, Grouped, summed_sets

_UNMERGED_ROWS = 500_000  # how many rows a tally may gain, beyond doubling, before it merges them


Rows = TypeVar("Rows", bound=Sized)


class RunningTotal(Generic[Rows]):
    """Adds up batches of rows. `merge` makes of some batches one, which has a row for each thing that is counted."""

    def __init__(self, merge: Callable[[list[Rows]], Rows]) -> None:
        self._merge = merge
        self._batches: list[Rows] = []
        self._rows = 0
        self._rows_after_merge = 0
        self._lock = threading.Lock()

    def add(self, rows: Rows) -> None:
        """Take a batch, from any thread."""
        with self._lock:
            self._batches.append(rows)
            self._rows += len(rows)
            if self._rows > 2 * self._rows_after_merge + _UNMERGED_ROWS:
                self.total()

    def total(self) -> Rows:
        """Merge what was added, and return that."""
        merged = self._merge(self._batches)
        self._batches = [merged]
        self._rows = len(merged)
        self._rows_after_merge = len(merged)
        return merged


def _merged_sets(batches: list[pa.RecordBatch]) -> pa.RecordBatch:
    """One row of SETS for each distinct set."""
    if not batches:
        return pa.RecordBatch.from_pylist([], schema=SETS)
    rows = pa.concat_batches(batches)
    codes = from_binary(rows["codes"], np.int64)
    set_of_row, first_rows = distinct_rows(*codes)
    set_codes = to_binary(*take_rows(*codes, first_rows))
    set_keys = from_arrow(rows["set"])[first_rows]
    return summed_sets(set_codes, set_keys, set_of_row, (from_arrow(rows[name]) for name in TALLIES))


class Tally:
    """The result of a job, apart from its files of subjects."""

    def __init__(self) -> None:
        self.sets = RunningTotal(_merged_sets)
        self.classes = RunningTotal(summed_counts)  # of rows as `counting` describes them

    def add(self, grouped: Grouped) -> None:
        """Count some subjects, from any thread."""
        self.sets.add(grouped.sets)
        if grouped.class_counts is not None:
            self.classes.add(grouped.class_counts)
