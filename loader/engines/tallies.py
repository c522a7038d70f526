"""Adds up what the buckets of a job give. Memory grows with the sets and the profile, never with the subjects."""

import threading
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import Array, distinct_rows, from_arrow, from_binary, take_rows, to_binary
from ..scan.values.counting import COLUMNS, summed_counts
from .classifying import SETS, TALLIES, Grouped, summed_sets

_UNMERGED_ROWS = 500_000  # how many rows a tally may gain, beyond doubling, before it merges them


class SetTally:
    """Adds up the sets of all buckets."""

    def __init__(self) -> None:
        self._batches: list[pa.RecordBatch] = []
        self._rows = 0
        self._rows_after_merge = 0
        self._lock = threading.Lock()

    def add(self, sets: pa.RecordBatch) -> None:
        """Take a batch of SETS, from any thread."""
        with self._lock:
            self._batches.append(sets)
            self._rows += len(sets)
            if self._rows > 2 * self._rows_after_merge + _UNMERGED_ROWS:
                self.total()

    def total(self) -> pa.RecordBatch:
        """Merge what was added into one row of SETS for each distinct set, and return those."""
        if not self._batches:
            return pa.RecordBatch.from_pylist([], schema=SETS)
        rows = pa.concat_batches(self._batches)
        codes = from_binary(rows["codes"], np.int64)
        set_of_row, first_rows = distinct_rows(*codes)
        set_codes = to_binary(*take_rows(*codes, first_rows))
        set_keys = from_arrow(rows["set"])[first_rows]
        merged = summed_sets(set_codes, set_keys, set_of_row, (from_arrow(rows[name]) for name in TALLIES))
        self._batches = [merged]
        self._rows = len(merged)
        self._rows_after_merge = len(merged)
        return merged


class ClassTally:
    """Adds up the counts by class of all buckets, which are rows as `counting` describes them."""

    def __init__(self) -> None:
        self._batches = [np.zeros((0, COLUMNS), np.int64)]
        self._rows = 0
        self._lock = threading.Lock()

    def add(self, rows: Array) -> None:
        """Take some rows, from any thread."""
        with self._lock:
            self._batches.append(rows)
            self._rows += len(rows)
            if self._rows > 2 * len(self._batches[0]) + _UNMERGED_ROWS:
                self.total()

    def total(self) -> Array:
        """Merge what was added into one row for each thing that is counted, and return those."""
        self._batches = [summed_counts(self._batches)]
        self._rows = len(self._batches[0])
        return self._batches[0]


@dataclass(frozen=True)
class Tally:
    """The result of a job, apart from its files of subjects."""

    sets: SetTally = field(default_factory=SetTally)
    classes: ClassTally = field(default_factory=ClassTally)

    def add(self, grouped: Grouped) -> None:
        """Count some subjects, from any thread."""
        self.sets.add(grouped.sets)
        if grouped.class_counts is not None:
            self.classes.add(grouped.class_counts)
