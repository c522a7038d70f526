"""Joins the extents of two versions, compares their statements, and finds the edits between them."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..algebra import Diff
from ..base.findings import BlankTotals, Review
from ..base.progress import Progress
from ..base.versions import Renaming, Version
from ..base.wording.numbers import counted
from ..loader.naming import Naming
from ..loader.set_kinds import SetKind
from .changes import VALUES_NOT_STORED, blank_totals
from .extents.moved import Movements
from .finder import find_edits
from .sentences import with_names
from .settings import Settings
from .values import ValueReview
from .vocabulary.roles import further_roles

if TYPE_CHECKING:
    from ..loader.extents.files import Extents
    from ..loader.kept.files import KeptStatements


class Side(NamedTuple):
    """A stored version, or a source that has been read. `class_property` is None if it has no profile."""

    name: str
    extents: "Extents"
    class_property: str | None
    statements: "KeptStatements | None"
    kind: SetKind
    skipped: int  # bad lines


class Compared(NamedTuple):
    """The diff of two versions, the renamed prefixes that --rewrite would undo, and the findings."""

    diff: Diff
    renamed: list[Renaming]
    review: Review
    values: ValueReview | None = None


class Means(NamedTuple):
    """What a comparison may use."""

    memory: int
    scratch: Path
    progress: Progress


def side_of(version: Version, extents: "Extents", statements: "KeptStatements | None") -> Side:
    """A version as one side of a comparison."""
    kind = SetKind.from_json(version.kind)
    return Side(
        version.name, extents, version.class_property, statements if version.kept else None, kind, version.skipped
    )


def compare_sides(old: Side, new: Side, means: Means, settings: Settings) -> Compared:
    """Compare two versions, by their values too if both have statements.

    The findings' sentences have the prefixes and labels of these two alone.
    """
    with means.progress.stage(f"Comparing {old.name} with {new.name}"):
        compared = _compare_counts(old, new, means)
    review = compared.review
    values = None
    if review.not_checked == [VALUES_NOT_STORED] and old.statements and new.statements:
        with means.progress.stage(f"Comparing the values of {old.name} with {new.name}"), further_roles(settings.roles):
            values = _compare_values(old, new, means, settings)
            review = values.review(review)
    if skipped := old.skipped + new.skipped:
        review.not_checked.append(
            f"{counted(skipped, 'bad line')} could not be compared: --skip-bad-lines left them out."
        )
    names_of = partial(Naming().names, stored=[old.extents, new.extents])
    findings = with_names(review.findings, compared.diff.family.properties, names_of)
    return compared._replace(review=review._replace(findings=findings), values=values)


def _compare_counts(old: Side, new: Side, means: Means) -> Compared:
    # DuckDB, scipy and numba are slow to import, and questions on stored diffs do without them.
    from .extents.blank_nodes import blank_changes
    from .extents.diff import compare
    from .extents.evidence import evidence_of
    from .extents.figures import subjects_of

    not_checked = _not_checked(old, new)
    with_classes = not not_checked
    diff, renamed, movements = compare(
        old.extents, new.extents, with_classes=with_classes, memory=means.memory, scratch=means.scratch
    )
    profiles = (old.extents.profile().tables, new.extents.profile().tables) if with_classes else None
    findings = find_edits(evidence_of(diff, movements, profiles), partial(subjects_of, new.extents))
    not_checked = not_checked or [VALUES_NOT_STORED]
    return Compared(
        diff, renamed, Review(findings, not_checked, blank_changes(diff, movements), _blank_totals(movements))
    )


def _compare_values(old: Side, new: Side, means: Means, settings: Settings) -> ValueReview:
    from ..loader.kept.files import Kept
    from .extents.figures import FigureIndex
    from .kept.changed import Reading, changed_subjects

    assert old.statements and new.statements and new.class_property
    class_properties = new.class_property.split(" ")
    reading = Reading(new.kind, class_properties, settings.choices, means.memory, means.scratch)
    found = changed_subjects(Kept(old.statements, old.extents), Kept(new.statements, new.extents), reading)
    figures = FigureIndex(old.extents.profile().tables), FigureIndex(new.extents.profile().tables)
    return ValueReview(found, figures, class_properties, settings)


def compare_members(old: Side, new: Side, class_iri: str | None, memory: int, scratch: Path) -> Compared:
    """Compare the members of a class, or for None the untyped. The review has only their blank nodes, no findings."""
    from .extents import diff as joining
    from .extents.blank_nodes import blank_changes

    diff, renamed, movements = joining.compare_members(
        old.extents, new.extents, class_iri, memory=memory, scratch=scratch
    )
    return Compared(diff, renamed, Review([], [], blank_changes(diff, movements), _blank_totals(movements)))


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
