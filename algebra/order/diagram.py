"""A Hasse diagram as arrays."""

from typing import NamedTuple

import numpy as np

from ..arrays.ragged import Array, row_numbers


class Diagram(NamedTuple):
    """The sets directly above set i, its covers, are `covers[offsets[i]:offsets[i + 1]]`."""

    offsets: Array
    covers: Array

    @property
    def edges(self) -> Array:
        """The edges, as an array of pairs (smaller set, larger set)."""
        return np.column_stack([row_numbers(self.offsets), self.covers])

    def with_bottom(self) -> "Diagram":
        """This diagram with the empty set added as its last row."""
        is_minimal = np.ones(len(self.offsets) - 1, bool)
        is_minimal[self.covers] = False
        minimal = np.flatnonzero(is_minimal).astype(np.int32)
        offsets = np.append(self.offsets, self.offsets[-1] + len(minimal))
        return Diagram(offsets, np.append(self.covers, minimal))
