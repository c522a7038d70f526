"""A version's classes, and what the members of each look like."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from ...base.arguments.checks import checked
from ...base.display.naming import by_prefixes, named, named_like
from ...base.display.shown import Keyed, Listing, Shown, shown
from ...base.display.tables import ROWS_IN_PART, Head
from ...base.drawing.picture import SetClass
from ...base.errors import UsageError
from ...base.wording.short_names import UNTYPED, Names
from ..arrays.ragged import Array
from ..lattice import Lattice
from ..order.family import Family
from .tables import ALL_CLASSES, KIND, LANGUAGE, MANY, SUBJECTS, Memberships, ProfileTables, rows_of_class, with_mark

NO_CLASS = -1  # in `Profile.leading_classes`


@shown
class PropertyProfile(NamedTuple):
    """How the members of one class use one property. Each number counts members.

    Args:
        property: The property's IRI.
        subjects: Those that have it.
        many: Those that have more than one distinct value for it.
        kinds: Those that have a value of each kind, commonest first: "iri", "blank", "triple" or a datatype's IRI.
        languages: Those that have a value with each language tag, commonest first. Tags are in lower case.
    """

    property: str
    subjects: int
    many: int
    kinds: dict[str, int]
    languages: dict[str, int]


@shown
class ClassProfile(NamedTuple):
    """What the members of one class look like.

    Args:
        iri: The class's IRI, or None for the subjects that have no class.
        subjects: The number of its members.
        properties: Every property that a member has, commonest first.
    """

    iri: str | None
    subjects: int
    properties: list[PropertyProfile]


@checked
class Profile(Shown):
    """The classes of one version, with the coverage, cardinality, kinds and languages of their members' properties.

    A subject's classes are the IRIs that it has as values of the class property. Nothing is inferred, and a subject
    with several classes is a member of each. A class is given as an IRI, a prefixed name, or a local name that only
    one class has. None or "untyped" stands for the subjects that have no class.

    Get one from `kglattice.client.profile` or `Store.profile`.

    Args:
        tables: The figures, as arrays.
        lattice: The version's sets, to whose rows the tables refer.
        prefixes: Namespaces by prefix, for naming classes, beside the common ones.
        labels: Labels by IRI, which a picture shows beside the names of classes.
    """

    def __init__(
        self,
        tables: ProfileTables,
        lattice: Lattice,
        prefixes: dict[str, str] | None = None,
        labels: dict[str, str] | None = None,
    ) -> None:
        self._tables = tables
        self._lattice = lattice
        self._prefixes = prefixes
        self._labels = labels
        named(self, by_prefixes(prefixes, labels))

    def __repr__(self) -> str:
        class_count = sum(iri is not None for iri in self._tables.classes)
        return f"<Profile of {class_count:,} classes, {self.subjects:,} subjects>"

    def __getitem__(self, name: str | None) -> ClassProfile:
        """The profile of one class."""
        return self._class_profile(self.number_of(name))

    @property
    def subjects(self) -> int:
        """The number of the version's subjects, each counted once."""
        return self._lattice.subjects

    @property
    def tables(self) -> ProfileTables:
        """The figures as arrays. Read-only."""
        return self._tables

    @property
    def sizes(self) -> dict[str | None, int]:
        """The number of members of each class, largest first."""
        sizes = zip(self._tables.classes, self._tables.members.tolist(), strict=True)
        return named_like(Keyed(sizes, ("class", "members")), self)

    @property
    def languages(self) -> dict[str, dict[str, int]]:
        """For each property with tagged values, the number of subjects, of any class, with a value in each language."""
        figures = self._figures_of(ALL_CLASSES)
        languages = {iri: with_mark(LANGUAGE, numbers) for iri, numbers in figures.items()}
        return named_like(Keyed(languages, ("property", "subjects by language")), self)

    def classes(self, limit: int | None = None) -> list[ClassProfile]:
        """The profiles of the classes, largest first.

        Args:
            limit: The most classes to give. None or 0 gives all.
        """
        numbers = range(len(self._tables.classes))[: limit or None]
        return named_like(Listing(map(self._class_profile, numbers)), self)

    def lattice(self, name: str | None) -> Lattice:
        """A class's part of the lattice: the sets that its members have, each with the number of those members.

        Args:
            name: The class.
        """
        memberships = self._tables.memberships
        number = self.number_of(name)
        rows = rows_of_class(memberships.classes, number)
        family = self._lattice.family.take(memberships.sets[rows])
        classes = None if self._tables.classes[number] is None else partial(self._classes_in_part, number, family)
        return named_like(Lattice(family, memberships.subjects[rows], classes=classes), self)

    def number_of(self, name: str | None) -> int:
        """A class's position among the classes, from 0 for the largest. One that has no members is refused.

        Args:
            name: The class.
        """
        # An IRI needs no look-up, which would first work out the short names of all classes.
        iri = name if name in self._numbers else resolve_class(name, self._names)
        if iri not in self._numbers:
            if iri is None:
                raise UsageError("Every subject has a class, so none is untyped. `kglattice profile` lists them.")
            suggestion = self._names.suggestion(iri)
            raise UsageError(f"No subject has the class {iri}.{suggestion} `kglattice profile` lists the classes.")
        return self._numbers[iri]

    def to_dict(self, limit: int | None = None) -> dict[str, Any]:
        """The profile as `kglattice profile --json` prints it, with the keys "classes" and "languages".

        Args:
            limit: The most classes to give. None or 0 gives all.
        """
        return {"classes": list(map(class_as_dict, self.classes(limit))), "languages": dict(self.languages)}

    def _notebook_fields(self) -> dict[str, Any]:
        rows = [
            {
                "class": UNTYPED if largest.iri is None else largest.iri,
                "members": largest.subjects,
                "properties, commonest first": [used.property for used in largest.properties],
            }
            for largest in self.classes(ROWS_IN_PART)
        ]
        return {"subjects": self.subjects, "largest classes": Head(rows, len(self._tables.classes))}

    @cached_property
    def _numbers(self) -> dict[str | None, int]:
        return {iri: number for number, iri in enumerate(self._tables.classes)}

    @cached_property
    def _names(self) -> Names:
        return Names((iri for iri in self._tables.classes if iri is not None), self._prefixes, self._labels, "class")

    def _classes_in_part(self, number: int, family: Family, ids: Array) -> dict[str, SetClass]:
        """The `SetClasses` of a class's part of the lattice, whose sets are `family`.

        Only the members are counted there. A set that has other subjects too is therefore named for this class.
        """
        memberships = self._tables.memberships
        part = rows_of_class(memberships.classes, number)
        is_shown = np.isin(family.ids, ids)
        sets = memberships.sets[part][is_shown]
        is_whole = memberships.subjects[part][is_shown] == self._lattice.counts[sets]
        numbers = np.where(is_whole, leading_classes(self._tables, len(self._lattice))[sets], number)
        iris = [str(self._tables.classes[leading]) for leading in numbers.tolist()]
        classes = (SetClass(iri, self._names.readable(iri), share=1) for iri in iris)
        return dict(zip(family.ids[is_shown].astype(str).tolist(), classes, strict=True))

    def _class_profile(self, number: int) -> ClassProfile:
        properties = [
            PropertyProfile(
                property=iri,
                subjects=numbers[SUBJECTS],
                many=numbers.get(MANY, 0),
                kinds=with_mark(KIND, numbers),
                languages=with_mark(LANGUAGE, numbers),
            )
            for iri, numbers in self._figures_of(number).items()
        ]
        properties.sort(key=lambda used: -used.subjects)
        members = int(self._tables.members[number])
        return ClassProfile(self._tables.classes[number], members, named_like(Listing(properties), self))

    def _figures_of(self, number: int) -> dict[str, dict[str, int]]:
        """For each property of a class, in the order of their IRIs, its numbers by the names of the figures."""
        tables = self._tables
        rows = rows_of_class(tables.figures.classes, number)
        _, *columns = (column[rows].tolist() for column in tables.figures)
        figures: dict[str, dict[str, int]] = defaultdict(dict)
        for property_number, figure, subjects in zip(*columns, strict=True):
            figures[tables.properties[property_number]][tables.figure_names[figure]] = subjects
        return figures


def resolve_class(name: str | None, names: Names) -> str | None:
    """The IRI that a class's name stands for among `names`, or None for the untyped."""
    if name is None or (name == UNTYPED and name not in names):
        return None
    return names.resolve(name)


def class_as_dict(profile: ClassProfile) -> dict[str, Any]:
    """One class as JSON has it."""
    properties = [used._asdict() for used in profile.properties]
    return {"class": profile.iri, "subjects": profile.subjects, "properties": properties}


def leading_classes(tables: ProfileTables, set_count: int) -> Array:
    """For each row of the lattice, the number of the class that most of its subjects have.

    It is NO_CLASS where most are untyped. Of classes that tie, the smallest wins, since it says most about the set.
    """
    classes, sets, _ = leading_memberships(tables.memberships, tables.classes)
    leading = np.full(set_count, NO_CLASS, np.int32)
    leading[sets] = classes
    return leading


def leading_memberships(memberships: Memberships, iris: Sequence[str | None]) -> Memberships:
    """The row of each set's class, as `leading_classes` chooses it, sorted by set. `iris` are those of the classes."""
    classes, sets, subjects = memberships
    is_typed = np.array([iri is not None for iri in iris], bool)[classes]
    order = np.lexsort([classes, is_typed, subjects, sets])
    winners = order[np.diff(sets[order], append=-1) != 0]  # the last row of each set
    winners = winners[is_typed[winners]]
    return Memberships(classes[winners], sets[winners], subjects[winners])
