"""The constraints that the members of each class meet, with support and confidence as in QSE (Rabbani et al., 2023).

A constraint's support is the number of members that meet it. Its confidence is their share of those that it concerns:
all members for a required property, and otherwise those that have the property.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ...base.errors import UsageError
from ..arrays.ragged import Array
from .hierarchy import FigureSums, Hierarchy
from .tables import KIND, LANGUAGE, MANY, SUBJECTS, Figures, ProfileTables

NODE_KINDS = ("iri", "blank")
TRIPLE_KIND = "triple"
MOST_OBJECT_CLASSES = 3  # that one constraint offers as alternatives


class Evidence(NamedTuple):
    """`support` members meet a constraint, of the `concerned` that could break it."""

    support: int
    concerned: int

    @property
    def confidence(self) -> float:
        """The share that meets it."""
        return self.support / self.concerned


@dataclass(frozen=True)
class Thresholds:
    """What a constraint needs in order to be kept. A class needs `min_support` members for a shape."""

    min_confidence: float = 1.0
    min_support: int = 1

    def __post_init__(self) -> None:
        if not 0 < self.min_confidence <= 1:
            raise UsageError(f"{self.min_confidence} is no confidence. Give a share above 0 and up to 1, such as 0.95.")
        if self.min_support < 1:
            raise UsageError(f"{self.min_support} is no support. Give a number of members, from 1 up.")

    def passed(self, support: int, concerned: int) -> Evidence | None:
        """The evidence, if it is enough."""
        is_enough = support >= self.min_support and support / concerned >= self.min_confidence
        return Evidence(support, concerned) if is_enough else None


class KindChoice(NamedTuple):
    """Every value is of one of some kinds."""

    counts: dict[str, int]  # the members with a value of each kind, commonest first
    evidence: Evidence


class ClassChoice(NamedTuple):
    """Every value that is a node has one of some classes."""

    iris: list[str]
    evidence: Evidence


class PropertyShape(NamedTuple):
    """The constraints on one property, which `subjects` members have. Each is None if it did not pass."""

    property: str
    subjects: int
    required: Evidence | None
    single: Evidence | None
    kinds: KindChoice | None
    classes: ClassChoice | None

    def constraint_count(self) -> int:
        """The number of its constraints."""
        return sum(constraint is not None for constraint in (self.required, self.single, self.kinds, self.classes))


class ClassShape(NamedTuple):
    """A class's shape. `members` counts a subject once for each that it has of the class and its `subclasses`."""

    iri: str
    members: int
    subclasses: int
    properties: list[PropertyShape]  # commonest first


class ObjectClasses(NamedTuple):
    """The classes of the nodes that members have as values.

    Combination i has the classes `classes[offsets[i]:offsets[i + 1]]`; the first has none. A row of `links` has such a
    combination as its figure, and counts the members with a value that has exactly those classes.
    """

    links: Figures
    offsets: Array
    classes: Array


class ShapeFinder:
    """Finds the shape of any class of a profile.

    Args:
        tables: The profile.
        thresholds: What a constraint needs.
        with_subclasses: Whether the validator takes a member of a subclass as a member of the class.
        has_all_members: Whether the profile has every member. If not, no property is known to be required.
        object_classes: The classes of values, if they are to be constrained too.
        unnamed: The numbers of the classes that no constraint may name.
    """

    def __init__(
        self,
        tables: ProfileTables,
        thresholds: Thresholds,
        *,
        with_subclasses: bool,
        has_all_members: bool = True,
        object_classes: ObjectClasses | None = None,
        unnamed: frozenset[int] = frozenset(),
    ) -> None:
        self._tables = tables
        self._thresholds = thresholds
        self._has_all_members = has_all_members
        self._object_classes = object_classes
        self._unnamed = unnamed
        self._members: list[int] = tables.members.tolist()
        self._hierarchy = Hierarchy(tables.superclasses if with_subclasses else tables.superclasses[:0])
        self._figures = FigureSums(_without_languages(tables), len(tables.classes))
        self._links = FigureSums(object_classes.links, len(tables.classes)) if object_classes else None
        self._classes_of = cache(self._admitting_classes)
        self._breadth = cache(self._breadth_key)

    def shape(self, number: int) -> ClassShape | None:
        """The shape of a class, or None if it has too few members. The class property needs no constraint."""
        classes = self._hierarchy.at_or_below(number)
        members = sum(self._members[covered] for covered in classes)
        if members < self._thresholds.min_support:
            return None
        own_properties = self._figures.properties_of(number)
        links = self._links.of(classes, own_properties) if self._links else {}
        properties = []
        for property_number, numbers in self._figures.of(classes, own_properties).items():
            iri = self._tables.properties[property_number]
            if iri not in self._tables.class_properties:
                figures = {self._tables.figure_names[figure]: subjects for figure, subjects in numbers.items()}
                properties.append(self._property_shape(iri, members, figures, links.get(property_number, {})))
        properties.sort(key=lambda shape: -shape.subjects)
        return ClassShape(str(self._tables.classes[number]), members, len(classes) - 1, properties)

    def _property_shape(
        self, iri: str, members: int, figures: Mapping[str, int], links: Mapping[int, int]
    ) -> PropertyShape:
        subjects = figures[SUBJECTS]
        counts = {name.removeprefix(KIND): count for name, count in figures.items() if name.startswith(KIND)}
        kinds = common_kinds(counts, subjects, self._thresholds)
        classes = None
        if links and kinds and any(kind in kinds.counts for kind in NODE_KINDS):
            # The nodes of a kind that was dropped are among the links, and the other strays are not.
            strays = sum(count for kind, count in counts.items() if kind not in (*kinds.counts, *NODE_KINDS))
            classes = self._common_classes(links, subjects, strays)
        return PropertyShape(
            property=iri,
            subjects=subjects,
            required=self._thresholds.passed(subjects, members) if self._has_all_members else None,
            single=self._thresholds.passed(subjects - figures.get(MANY, 0), subjects),
            kinds=kinds,
            classes=classes,
        )

    def _common_classes(self, links: Mapping[int, int], subjects: int, strays: int) -> ClassChoice | None:
        """A few classes that cover enough of the values. Each covers most of what is left, and is the narrowest to."""
        uncovered = [(self._classes_of(combination), count) for combination, count in links.items()]
        chosen: list[str] = []
        while len(chosen) < MOST_OBJECT_CLASSES:
            gains: Counter[int] = Counter()
            for classes, count in uncovered:
                for number in classes:
                    gains[number] += count
            if not gains:
                break
            largest_gain = max(gains.values())
            best = min((number for number, gain in gains.items() if gain == largest_gain), key=self._breadth)
            chosen.append(str(self._tables.classes[best]))
            uncovered = [(classes, count) for classes, count in uncovered if best not in classes]
            evidence = self._thresholds.passed(subjects - strays - sum(count for _, count in uncovered), subjects)
            if evidence:
                return ClassChoice(chosen, evidence)
        return None

    def _admitting_classes(self, combination: int) -> frozenset[int]:
        """All the classes by which a constraint could admit a node that has this combination."""
        assert self._object_classes is not None
        _, offsets, classes = self._object_classes
        direct = classes[offsets[combination] : offsets[combination + 1]].tolist()
        return frozenset(above for number in direct for above in self._hierarchy.at_or_above(number)) - self._unnamed

    def _breadth_key(self, number: int) -> tuple[int, int]:
        """A sort key that puts first the class that admits the fewest nodes."""
        return sum(self._members[covered] for covered in self._hierarchy.at_or_below(number)), number


def common_kinds(counts: Mapping[str, int], subjects: int, thresholds: Thresholds) -> KindChoice | None:
    """The kinds of a property's values, less as many of the rarest as the thresholds allow.

    `counts` has the members with a value of each kind. One may have several, so the support is a lower bound once two
    kinds are dropped. No shape language has a kind for triple terms, so where those are common there is no constraint.

    >>> common_kinds({"iri": 97, "blank": 2, "triple": 1}, 100, Thresholds(min_confidence=0.99))
    KindChoice(counts={'iri': 97, 'blank': 2}, evidence=Evidence(support=99, concerned=100))
    """
    kept = sorted(counts, key=lambda kind: (-counts[kind], kind))
    evidence = thresholds.passed(subjects, subjects)
    while evidence and len(kept) > 1:
        without_rarest = thresholds.passed(evidence.support - counts[kept[-1]], subjects)
        if without_rarest is None:
            break
        evidence = without_rarest
        kept.pop()
    if evidence is None or TRIPLE_KIND in kept:
        return None
    return KindChoice({kind: counts[kind] for kind in kept}, evidence)


def _without_languages(tables: ProfileTables) -> Figures:
    is_language = np.array([name.startswith(LANGUAGE) for name in tables.figure_names], bool)
    kept = ~is_language[tables.figures.figures]
    return Figures(*(column[kept] for column in tables.figures))
