"""Describes each set of a table in a few lines: by its class, and by what tells it from the others."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ...base.drawing.picture import SetClass
from ...base.wording.numbers import counted
from ...base.wording.short_names import UNTYPED, Names
from .layout import wrap

LINES_OF_A_SET = 3
_MOST_BASES = 50  # of the sets that others are compared with, so that a long table takes linear time


class ListedSet(NamedTuple):
    """A set in a table, with its id as the table shows it."""

    short_id: str
    properties: tuple[str, ...]
    leading_class: SetClass | None


class Description(NamedTuple):
    """The text for a set. It may give the set by its difference from another, and may leave out properties."""

    text: str
    is_relative: bool = False
    is_cut: bool = False


def describe_sets(sets: Sequence[ListedSet], names: Names, width: int | None) -> list[Description]:
    """Describe each set in up to three lines of this width, or for None with all its properties."""
    describer = _Describer(sets, names)
    descriptions = []
    # A set is given only by its difference from one that is listed itself, so that a reader looks up no chain.
    bases: list[ListedSet] = []
    for listed in sets:
        description = describer.describe(listed, bases, width)
        descriptions.append(description)
        if not description.is_relative and len(bases) < _MOST_BASES:
            bases.append(listed)
    return descriptions


class _Describer:
    def __init__(self, sets: Sequence[ListedSet], names: Names) -> None:
        self._has_classes = any(listed.leading_class for listed in sets)
        self._uses = Counter(iri for listed in sets for iri in listed.properties)
        self._uses_in_class = Counter((_class_iri(listed), iri) for listed in sets for iri in listed.properties)
        self._names = {iri: names.readable(iri) for iri in self._uses}

    def describe(self, listed: ListedSet, bases: Sequence[ListedSet], width: int | None) -> Description:
        lead = self._lead(listed)
        in_full = " ".join([*lead, *sorted(self._names[iri] for iri in listed.properties)])
        if width is None or len(wrap(in_full, width)) < LINES_OF_A_SET:
            return Description(in_full)

        properties = set(listed.properties)
        kin = [base for base in bases if _class_iri(base) == _class_iri(listed)]
        nearest = min(kin, key=lambda other: len(properties.symmetric_difference(other.properties)), default=None)
        if nearest is not None and 2 * len(properties.symmetric_difference(nearest.properties)) <= len(properties):
            gained = [f"+{name}" for name in self._most_telling_first(listed, properties - set(nearest.properties))]
            lost = [f"-{name}" for name in self._most_telling_first(listed, set(nearest.properties) - properties)]
            abridged = _abridged([*lead, "as", nearest.short_id], gained + lost, width, ("more change", "more changes"))
            return abridged._replace(is_relative=True)
        if len(wrap(in_full, width)) == LINES_OF_A_SET:
            return Description(in_full)
        return _abridged(lead, self._most_telling_first(listed, properties), width, ("more", "more"))

    def _lead(self, listed: ListedSet) -> list[str]:
        if not self._has_classes:
            return []
        return [f"[{listed.leading_class.caption if listed.leading_class else UNTYPED}]"]

    def _most_telling_first(self, listed: ListedSet, iris: set[str]) -> list[str]:
        """The properties' names: first those that fewest sets of other classes have, and of those the rarest."""

        def rank(iri: str) -> tuple[int, int, str]:
            in_other_classes = self._uses[iri] - self._uses_in_class[_class_iri(listed), iri]
            return in_other_classes, self._uses[iri], self._names[iri]

        return [self._names[iri] for iri in sorted(iris, key=rank)]


def _class_iri(listed: ListedSet) -> str | None:
    return listed.leading_class.iri if listed.leading_class else None


def _abridged(lead: Sequence[str], names: Sequence[str], width: int, rest: tuple[str, str]) -> Description:
    """The lead, as many of the names as fit in a set's lines, and how many more there are. One is always named.

    `rest` is the singular and the plural for those that are left out.
    """
    in_full = " ".join([*lead, *names])
    if len(names) == 1 or len(wrap(in_full, width)) <= LINES_OF_A_SET:
        return Description(in_full)

    def with_first(count: int) -> str:
        return " ".join([*lead, *names[:count], "and", counted(len(names) - count, *rest)])

    count = 1
    while count + 1 < len(names) and len(wrap(with_first(count + 1), width)) <= LINES_OF_A_SET:
        count += 1
    return Description(with_first(count), is_cut=True)
