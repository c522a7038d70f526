"""A Hasse diagram as arrays."""

from typing import NamedTuple

import numpy as np

from ..arrays.ragged import Array, offsets_of, row_numbers


class Diagram(NamedTuple):
    """The sets directly above set i, its covers, are `covers[offsets[i]:offsets[i + 1]]`."""

    offsets: Array
    covers: Array

    @classmethod
    def of(cls, lower: Array, upper: Array, sets: int) -> "Diagram":
        """The diagram of `sets` sets that has an edge from each `lower[i]` to `upper[i]`."""
        order = np.argsort(lower, kind="stable")
        return cls(offsets_of(np.bincount(lower, minlength=sets)), upper[order].astype(np.int32))

    @property
    def edges(self) -> Array:
        """The edges, as an array of pairs (smaller set, larger set)."""
        return np.column_stack([row_numbers(self.offsets), self.covers])

    def minimal(self) -> Array:
        """The sets that lie directly above the bottom."""
        is_minimal = np.ones(len(self.offsets) - 1, bool)
        is_minimal[self.covers] = False
        return np.flatnonzero(is_minimal).astype(np.int32)

    def with_bottom(self) -> "Diagram":
        """This diagram with the empty set added as its last row."""
        minimal = self.minimal()
        offsets = np.append(self.offsets, self.offsets[-1] + len(minimal))
        return Diagram(offsets, np.append(self.covers, minimal))
