"""What a report on two files and one on a stored graph both say of the versions that they compare."""

from typing import Any, NamedTuple

from ....algebra import Profile
from ....review.changes import Changes
from .findings import EDITS_OF_THE_VERDICT, verdict_on


class Totals(NamedTuple):
    """The size of a version. `classes` is None without a profile."""

    subjects: int
    classes: int | None
    properties: int
    sets: int


class Figure(NamedTuple):
    """One of the totals, and its change since the old version if that is known."""

    noun: str
    total: int
    change: int | None


def class_count(profile: Profile | None) -> int | None:
    """The number of a version's classes, of which the untyped are none."""
    return None if profile is None else sum(iri is not None for iri in profile.tables.classes)


def figures_of(new: Totals, old: Totals | None) -> list[Figure]:
    """The totals of `new` that are known."""
    figures = []
    for noun, count in new._asdict().items():
        before = None if old is None else getattr(old, noun)
        if count is not None:
            figures.append(Figure(noun, count, None if before is None else count - before))
    return figures


def changes_part(changes: Changes) -> dict[str, Any]:
    """The templates' variables for a diff."""
    return {"changes": changes, "verdict": verdict_on(changes, EDITS_OF_THE_VERDICT)}
