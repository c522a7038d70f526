"""The figures by which papers describe a lattice: its size, its height, and how its sets and subjects are spread."""

from typing import NamedTuple

import numpy as np

from ...base.display.shown import shown
from ..arrays.ragged import Array, take_rows
from .diagram import Diagram
from .family import Family


@shown
class Quartiles(NamedTuple):
    """The least and the greatest of some numbers, and their quartiles, which are interpolated."""

    min: int
    q1: float
    median: float
    q3: float
    max: int


def quartiles(numbers: Array) -> Quartiles | None:
    """The quartiles of these numbers, or None if there are none."""
    if not len(numbers):
        return None
    first, median, third = np.quantile(numbers, [0.25, 0.5, 0.75]).tolist()
    return Quartiles(int(numbers.min()), first, median, third, int(numbers.max()))


def height(family: Family, diagram: Diagram) -> int:
    """The number of sets in the longest chain of a family, whose Hasse diagram is given.

    >>> from kglattice.algebra.order.hasse import hasse
    >>> family, _ = Family.of(["a", "ab", "abc", "d"])
    >>> height(family, hasse(family))
    3
    """
    sizes = family.sizes
    chains = np.ones(len(family), np.int32)  # for each set, the longest chain that starts there
    has_covers = np.diff(diagram.offsets) > 0
    for size in np.unique(sizes)[::-1]:  # a set's covers are larger, and so are done before it
        rows = np.flatnonzero((sizes == size) & has_covers)
        if len(rows):
            offsets, covers = take_rows(diagram.offsets, diagram.covers, rows)
            chains[rows] += np.maximum.reduceat(chains[covers], offsets[:-1])
    return int(chains.max(initial=0))
