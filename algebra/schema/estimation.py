"""Estimates the rows of a basic graph pattern from a version's counts.

A star follows Neumann and Moerkotte, "Characteristic sets" (ICDE 2011): sum, over the sets that have all its
properties, the set's subjects times the mean number of values of each. Here the sets are split by class, into cells.
A chain goes backwards along the links between cells: each link brings the mean rows of the cell that it leads to.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays.ragged import Array
from ..order.family import Family
from .counts import Counts, value_hash

# How far the mean rows of a cell's subjects can be trusted. The doubts of factors add up.
_EVEN = 0  # each subject has the mean
_UNEVEN = 1  # the mean is right, but the subjects differ
_GUESSED = 2


class Arm(NamedTuple):
    """One triple pattern of a star. Its property is None for a variable.

    Its object is the centre of another `star`, or a `value` as a normalised term, or else a variable used nowhere else.
    """

    property: str | None
    value: str | None = None
    star: "Star | None" = None


class KnownSubject(NamedTuple):
    """The set and the classes of a subject that a query names. One that the version lacks has no properties."""

    properties: Sequence[str]
    classes: Sequence[str]


@dataclass
class Star:
    """The patterns that have the same subject. With `is_distinct`, a subject counts once however many rows it has."""

    arms: list[Arm] = field(default_factory=list)
    classes: list[str] = field(default_factory=list)
    subject: KnownSubject | None = None
    is_distinct: bool = False


class Size(NamedTuple):
    """A number of rows, and whether the counts prove it."""

    rows: float
    is_exact: bool


class _Factor(NamedTuple):
    """For each cell, the mean number of ways in which a subject matches some patterns, and the doubt about that."""

    means: Array
    doubts: Array

    def times(self, other: "_Factor") -> "_Factor":
        return _Factor(self.means * other.means, self.doubts + other.doubts)


class Estimator:
    """Estimates trees of stars. `get_family` gives the version's sets, which only samples and named subjects need."""

    def __init__(self, counts: Counts, get_family: Callable[[], Family]) -> None:
        self._counts = counts
        self._get_family = get_family
        self._cells = counts.cells
        self._property_numbers = {iri: number for number, iri in enumerate(counts.properties)}

    def size(self, root: Star) -> Size:
        """The rows of a star with all that hang from it."""
        means, doubts = self._of_star(root, np.ones(len(self._cells.sets), bool))
        weights = self._cells.subjects
        if root.subject is None:
            return Size(float(weights @ means), self._counts.share == 1 and bool(np.all(doubts <= _UNEVEN)))
        is_own = self._cells_like(root.subject)
        rows = float(np.average(means[is_own], weights=weights[is_own])) if is_own.any() else 0
        return Size(rows, self._counts.share == 1 and bool(np.all(doubts[is_own] == _EVEN)))

    @cached_property
    def _family(self) -> Family:
        return self._get_family()

    def _of_star(self, star: Star, is_reached: Array) -> _Factor:
        """`is_reached` marks the cells to which the chain so far can lead."""
        factor = self._even(self._cells_of_classes(star.classes))
        for arm in star.arms:
            if arm.star is not None:
                factor = factor.times(self._of_link(arm.property, arm.star, is_reached & (factor.means > 0)))
            elif arm.value is None:
                of_arm = self._of_any_value(arm.property)
                factor = factor.times(self._even(of_arm.means > 0) if star.is_distinct else of_arm)
        constants = [self._of_value(arm.property, arm.value) for arm in star.arms if arm.value is not None]
        if constants:
            factor = factor.times(self._together(constants, is_reached & (factor.means > 0)))
        # No counts put 0 where a subject matches, and one subject cannot differ from its own mean.
        is_even = (factor.means == 0) | ((self._cells.subjects == 1) & (factor.doubts == _UNEVEN))
        return factor._replace(doubts=np.where(is_even, _EVEN, factor.doubts))

    def _of_any_value(self, iri: str | None) -> _Factor:
        uses = self._counts.uses
        rows = self._rows_of(iri, uses.properties)
        means = self._per_subject(iri, uses.cells[rows], uses.statements[rows], unseen=1)
        is_even = (means == 1) | (self._cells.subjects == 1)
        return _Factor(means, np.where(is_even, _EVEN, _UNEVEN))

    def _of_link(self, iri: str | None, onward: Star, is_reached: Array) -> _Factor:
        links = self._counts.links
        rows = self._rows_of(iri, links.properties)
        cells = links.cells[rows]
        is_target = np.zeros(len(is_reached), bool)
        is_target[links.targets[rows][is_reached[cells]]] = True
        beyond = self._of_star(onward, is_target)
        means = self._per_subject(iri, cells, links.statements[rows] * beyond.means[links.targets[rows]])
        doubts = np.where(self._cells.subjects == 1, _EVEN, _UNEVEN)
        doubts[cells[beyond.doubts[links.targets[rows]] != _EVEN]] = _GUESSED
        return _Factor(means, doubts)

    def _of_value(self, iri: str | None, term: str) -> _Factor:
        """A common value was counted. The rare values of a property are taken to be equally frequent."""
        common = self._counts.common
        rows = self._rows_of(iri, common.properties) & (common.hashes == value_hash(term))
        if rows.any():
            means = self._per_subject(iri, common.cells[rows], common.statements[rows])
            return _Factor(means, np.where(means == 1, _EVEN, _UNEVEN))
        uses = self._counts.uses
        rows = self._rows_of(iri, uses.properties)
        different = self._counts.rare.different[self._rows_of(iri, self._counts.rare.properties)].sum()
        means = self._per_subject(iri, uses.cells[rows], uses.rare[rows] / max(different, 1))
        return _Factor(np.minimum(means, 1), np.full(len(means), _GUESSED))

    def _together(self, constants: Sequence[_Factor], is_candidate: Array) -> _Factor:
        """As in the paper, constants go together, so only the rarest counts, and at least one subject has them."""
        means = np.min([constant.means for constant in constants], axis=0)
        doubts = np.sum([constant.doubts for constant in constants], axis=0)
        subjects = self._cells.subjects[is_candidate] @ means[is_candidate]
        return _Factor(means / subjects if 0 < subjects < 1 else means, doubts)

    def _per_subject(self, iri: str | None, cells: Array, amounts: Array, unseen: float = 0) -> Array:
        """Each cell's amount for one of its subjects.

        A cell that a sample missed gets the property's mean, or `unseen` if the sample missed the property too.
        """
        counted = self._cells.counted
        means = np.bincount(cells, amounts, len(counted)) / np.maximum(counted, 1)
        if self._counts.share < 1:
            has_property = self._family.containing([iri] if iri else [])[self._cells.sets]
            seen = counted[has_property].sum()
            means[has_property & (counted == 0)] = amounts.sum() / seen if seen else unseen
        return means

    def _rows_of(self, iri: str | None, properties: Array) -> Array:
        if iri is None:
            return np.ones(len(properties), bool)
        return np.asarray(properties == self._property_numbers.get(iri, -1))

    def _cells_of_classes(self, iris: Sequence[str]) -> Array:
        """A mask of the cells that are in all these classes."""
        if not iris:
            return np.ones(len(self._cells.sets), bool)
        members = self._counts.members
        numbers = [number for number, iri in enumerate(self._counts.classes) if iri in iris]
        combinations, found = np.unique(members.combinations[np.isin(members.nodes, numbers)], return_counts=True)
        return np.isin(self._cells.combinations, combinations[found == len(set(iris))])

    def _cells_like(self, subject: KnownSubject) -> Array:
        """A mask of the cell that has a subject's set and just its classes."""
        members = self._counts.members
        is_class = np.array([iri is not None for iri in self._counts.classes], bool)
        class_counts = np.bincount(members.combinations, is_class[members.nodes])[self._cells.combinations]
        has_classes = self._cells_of_classes(subject.classes) & (class_counts == len(subject.classes))
        return np.asarray(self._family.equal_to(subject.properties)[self._cells.sets] & has_classes)

    @staticmethod
    def _even(matches: Array) -> _Factor:
        return _Factor(matches.astype(np.float64), np.full(len(matches), _EVEN))
