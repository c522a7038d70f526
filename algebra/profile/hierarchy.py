"""The order that rdfs:subClassOf gives a profile's classes, and sums of figures over a class and those below it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ..arrays.ragged import Array, offsets_of
from .tables import Figures


class Hierarchy:
    """Classes, by their numbers, under the transitive closure of some rows of a subclass and its superclass.

    The rows may have cycles.

    >>> hierarchy = Hierarchy(np.array([[0, 1], [1, 2], [2, 1]]))
    >>> hierarchy.at_or_above(0), hierarchy.at_or_below(0)
    ([0, 1, 2], [0])
    """

    def __init__(self, pairs: Array) -> None:
        self._parents: dict[int, list[int]] = defaultdict(list)
        self._children: dict[int, list[int]] = defaultdict(list)
        for subclass, superclass in pairs.tolist():
            self._parents[subclass].append(superclass)
            self._children[superclass].append(subclass)

    def at_or_above(self, number: int) -> list[int]:
        """The class, and then all its superclasses."""
        return _reachable(number, self._parents)

    def at_or_below(self, number: int) -> list[int]:
        """The class, and then all its subclasses."""
        return _reachable(number, self._children)


def _reachable(start: int, edges: Mapping[int, list[int]]) -> list[int]:
    reached = [start]
    seen = {start}
    for node in reached:
        for neighbour in edges.get(node, ()):
            if neighbour not in seen:
                seen.add(neighbour)
                reached.append(neighbour)
    return reached


class FigureSums:
    """Adds up the figures of any few of `class_count` classes."""

    def __init__(self, figures: Figures, class_count: int) -> None:
        self._figures = figures
        self._starts = np.searchsorted(figures.classes, np.arange(class_count + 1))

    def properties_of(self, number: int) -> Array:
        """The properties that a class has figures for, with repeats."""
        return self._figures.properties[self._rows_of(number)]

    def of(self, classes: Sequence[int], properties: Array) -> dict[int, dict[int, int]]:
        """For each of these properties, which include all of the first class, each figure's sum over the classes."""
        if len(classes) == 1:
            columns = [column[self._rows_of(classes[0])] for column in self._figures[1:]]
        else:
            columns = self._summed(np.array(classes), properties)
        sums: dict[int, dict[int, int]] = defaultdict(dict)
        for property_number, figure, subjects in zip(*(column.tolist() for column in columns), strict=True):
            sums[property_number][figure] = subjects
        return sums

    def _rows_of(self, number: int) -> slice:
        return slice(self._starts[number], self._starts[number + 1])

    def _summed(self, classes: Array, wanted_properties: Array) -> list[Array]:
        """The columns of properties, figures and subjects, with one row for what several classes have."""
        sizes = self._starts[classes + 1] - self._starts[classes]
        rows = np.arange(sizes.sum()) + np.repeat(self._starts[classes] - offsets_of(sizes)[:-1], sizes)
        rows = rows[np.isin(self._figures.properties[rows], wanted_properties)]
        keys = self._figures.properties[rows].astype(np.int64) << 32 | self._figures.figures[rows]
        _, first_rows, key_of_row = np.unique(keys, return_index=True, return_inverse=True)
        subjects = np.zeros(len(first_rows), np.int64)
        np.add.at(subjects, key_of_row, self._figures.subjects[rows])
        return [self._figures.properties[rows[first_rows]], self._figures.figures[rows[first_rows]], subjects]
