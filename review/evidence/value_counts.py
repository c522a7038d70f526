"""Tells from two profiles how the values of a property changed, where the statements are not known.

A profile counts subjects, and does not say which. So a figure that falls is first put down to the subjects that were
deleted or lost the property, and only the rest of the fall is an edit.
"""

from bisect import insort
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...algebra.profile.tables import KIND, with_mark
from .comparison import Evidence
from .figures import Cell, Profiles
from .groups import Edited


class KindShift(NamedTuple):
    """So many subjects have values of a new kind: in place of the old kind, or else beside it."""

    old: str
    new: str
    subjects: int
    replaces: bool


def kind_shifts(evidence: Evidence, profiles: Profiles, iri: str) -> Iterator[KindShift]:
    """Each kind of value that rose, with the kind that fell most."""
    before = with_mark(KIND, profiles.aligned.totals(iri))
    after = with_mark(KIND, profiles.new.totals(iri))
    rose = {kind: subjects - before.get(kind, 0) for kind, subjects in after.items()}
    if len(before | after) == 1:
        return
    left = leavers(evidence, profiles, iri)
    falls = sorted((subjects - after.get(kind, 0) - left, kind) for kind, subjects in before.items())
    for new_kind in sorted(rose, key=lambda kind: (-rose[kind], kind)):
        fall, old_kind = falls[-1]
        converted = min(fall, rose[new_kind])
        if converted > 0:
            falls.pop()
            insort(falls, (fall - converted, old_kind))
            yield KindShift(old_kind, new_kind, converted, replaces=True)
        elif len(before) == 1 and new_kind not in before:
            yield KindShift(old_kind, new_kind, rose[new_kind], replaces=False)


def leavers(evidence: Evidence, profiles: Profiles, iri: str) -> int:
    """How many subjects had a property, under this name or its old one, and lost it or were deleted."""
    return evidence.groups.size(evidence.properties.leavers(profiles.old_names.get(iri, iri)))


def excess(evidence: Evidence, subjects: int, more: Mapping[str, Cell], fewer: Mapping[str, Cell]) -> Edited:
    """So many subjects, in the classes that have a greater figure in `more` than in `fewer`."""
    differences = {name: cell.subjects - fewer.get(name, Cell()).subjects for name, cell in more.items()}
    by_class = {name: min(difference, subjects) for name, difference in differences.items() if difference > 0}
    return Edited.of(subjects, by_class, evidence.groups.new.class_sizes)


def is_example_only_in(cells: Mapping[str, Cell], others: Mapping[str, Cell], class_name: str) -> bool:
    """Whether a class's example in `cells` cannot be counted in `others`, since an example has the greatest hash."""
    return cells[class_name].example_hash > others.get(class_name, Cell()).example_hash
