"""Joins the extents of two versions, and finds the edits between them."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..algebra import Diff
from ..base.findings import Review
from ..base.versions import Renaming, Version
from ..loader.naming import Naming
from .changes import VALUES_NOT_STORED, BlankTotals, blank_totals
from .extents.moved import Movements
from .finder import find_edits
from .sentences import with_names

if TYPE_CHECKING:
    from ..loader.extents.files import Extents


class Side(NamedTuple):
    """A stored version, or a source that has been read. `class_property` is None if it has no profile."""

    name: str
    extents: "Extents"
    class_property: str | None


class Compared(NamedTuple):
    """The diff of two versions, the renamed prefixes that --rewrite would undo, and the findings."""

    diff: Diff
    renamed: list[Renaming]
    review: Review
    blank_totals: BlankTotals | None = None


def side_of(version: Version, extents: "Extents") -> Side:
    """A version as one side of a comparison."""
    return Side(version.name, extents, version.class_property)


def compare_sides(old: Side, new: Side, memory: int, scratch: Path) -> Compared:
    """Compare two versions. The findings' sentences have the prefixes and labels of these two alone."""
    # DuckDB, scipy and numba are slow to import, and questions on stored diffs do without them.
    from .extents.blank_nodes import blank_changes
    from .extents.diff import compare
    from .extents.evidence import evidence_of
    from .extents.figures import subjects_of

    not_checked = _not_checked(old, new)
    with_classes = not not_checked
    diff, renamed, movements = compare(
        old.extents, new.extents, with_classes=with_classes, memory=memory, scratch=scratch
    )
    profiles = (old.extents.profile().tables, new.extents.profile().tables) if with_classes else None
    findings = find_edits(evidence_of(diff, movements, profiles), partial(subjects_of, new.extents))
    names_of = partial(Naming().names, stored=[old.extents, new.extents])
    findings = with_names(findings, diff.family.properties, names_of)
    review = Review(findings, not_checked or [VALUES_NOT_STORED], blank_changes(diff, movements))
    return Compared(diff, renamed, review, _blank_totals(movements))


def compare_members(old: Side, new: Side, class_iri: str | None, memory: int, scratch: Path) -> Compared:
    """Compare the members of a class, or for None the untyped. The review has only their blank nodes, no findings."""
    from .extents import diff as joining
    from .extents.blank_nodes import blank_changes

    diff, renamed, movements = joining.compare_members(
        old.extents, new.extents, class_iri, memory=memory, scratch=scratch
    )
    return Compared(diff, renamed, Review([], [], blank_changes(diff, movements)), _blank_totals(movements))


def review_of_diff(diff: Diff, why: str) -> Review:
    """What the sets alone show, where the subjects cannot be read, for the reason `why`."""
    from .extents.blank_nodes import blank_changes
    from .extents.evidence import evidence_of

    movements = Movements.of_diff(diff)
    missing = "Classes, values, languages and moved namespaces were not checked, and blank nodes count as subjects"
    return Review(find_edits(evidence_of(diff, movements, None)), [f"{missing}: {why}"], blank_changes(diff, movements))


def _blank_totals(movements: Movements) -> BlankTotals:
    old: Counter[int] = Counter()
    new: Counter[int] = Counter()
    for groups, counts in ((movements.old_blanks, old), (movements.new_blanks, new)):
        for source, target, subjects in zip(groups.source, groups.target, groups.subjects.tolist(), strict=True):
            counts[max(source, target)] += subjects  # the other is BOTTOM
    return blank_totals(old, new)


def _not_checked(old: Side, new: Side) -> list[str]:
    """Why the two profiles cannot be compared, if they cannot."""
    missing = "Classes, values and languages were not checked"
    unprofiled = [side.name for side in (old, new) if side.class_property is None]
    if len(unprofiled) == 2:
        return [f"{missing}: {old.name} and {new.name} have no profile. To add them, load their sources again."]
    if unprofiled:
        return [f"{missing}: {unprofiled[0]} has no profile. To add one, load its source again."]
    if old.class_property != new.class_property:
        return [
            f"{missing}: {old.name} has its classes by {old.class_property}, and {new.name} by {new.class_property}."
        ]
    return []
