"""The findings on subjects that were deleted, were created, or moved to another namespace."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...algebra.arrays.ragged import Array
from ...algebra.profile.tables import SUBJECTS
from ...base.findings import BREAKING, INFO, Finding
from ...base.wording.numbers import counted
from ...base.wording.short_names import local_name
from ..evidence.changed import Evidence
from ..evidence.figures import FigureIndex
from ..evidence.terms import rows_in_column
from ..extents.groups import NamespaceMove

# The local names that announce a subject's removal. IAO_0100001 is OBO's "term replaced by".
DEPRECATED = "deprecated"
REPLACED = ("isReplacedBy", "replacedBy", "supersededBy", "IAO_0100001")
DEPRECATED_CLASSES = ("DeprecatedClass", "DeprecatedProperty")


def retired_groups(evidence: Evidence, new: FigureIndex | None) -> Array:
    """A mask of the deleted groups that were marked as deprecated or replaced."""
    is_retired = np.zeros(len(evidence.groups.subjects), bool)
    properties = evidence.properties
    for number, iri in enumerate(properties.names):
        rows = rows_in_column(properties.deleted, number)
        if len(rows) and local_name(iri) in REPLACED:
            is_retired[rows] = True
        elif len(rows) and local_name(iri) == DEPRECATED:
            is_retired[_without_routine_marks(evidence, number, rows, new)] = True
    for number, iri in enumerate(evidence.classes.names):
        if iri.endswith(DEPRECATED_CLASSES):
            is_retired[rows_in_column(evidence.classes.deleted, number)] = True
    return is_retired


def _without_routine_marks(evidence: Evidence, number: int, rows: Array, new: FigureIndex | None) -> Array:
    """Values are not kept, so where nearly all remaining members have `deprecated`, it is taken to say "false"."""
    if new is None:
        return rows[:0] if evidence.properties.after[number] > evidence.new_subjects / 2 else rows
    holders = new.by_class(evidence.properties.names[number], SUBJECTS)
    routine = {name for name, cell in holders.items() if cell.subjects >= max(0.9 * evidence.new_sizes[name], 10)}
    return np.array([row for row in rows if not routine & evidence.members(np.array([row])).keys()], np.int64)


def deleted(evidence: Evidence, is_retired: Array) -> Iterator[Finding]:
    """One finding for the subjects with an IRI that vanished unannounced, and one for those that were retired."""
    is_gone = evidence.is_deleted & evidence.is_named
    for severity, mask, ending in ((BREAKING, ~is_retired, ""), (INFO, is_retired, ", as deprecated or replaced")):
        rows = np.flatnonzero(is_gone & mask)
        if len(rows):
            edited = evidence.edited(rows)
            verb = "was" if edited.subjects == 1 else "were"
            wording = f"{edited.in_words()} {verb} deleted{ending}{edited.by_class()}."
            yield Finding(kind="subjects_deleted", severity=severity, wording=wording, **edited.fields())


def created(evidence: Evidence) -> Iterator[Finding]:
    """One finding for the new subjects that have an IRI."""
    rows = np.flatnonzero(evidence.is_created & evidence.is_named)
    if len(rows):
        edited = evidence.edited(rows, in_new=True)
        wording = f"{edited.in_words()} {'was' if edited.subjects == 1 else 'were'} created{edited.by_class()}."
        yield Finding(kind="subjects_created", severity=INFO, wording=wording, **edited.fields())


def with_moved_namespaces(moves: Sequence[NamespaceMove], renames: list[Finding]) -> Iterator[Finding]:
    """A finding for each move, and the renames that are no part of one."""
    for move in moves:
        included = [rename for rename in renames if _is_part_of(rename, move)]
        renames = [rename for rename in renames if not _is_part_of(rename, move)]
        classes = sum(rename.kind == "class_renamed" for rename in included)
        parts = [(len(included) - classes, "property", "properties"), (classes, "class", "classes")]
        terms = " and ".join(counted(*part) for part in parts if part[0])
        ending = f" So did {terms}." if terms else ""
        yield Finding(
            kind="namespace_moved",
            severity=BREAKING,
            old=move.old,
            new=move.new,
            subjects=move.subjects,
            examples=move.examples,
            classes=move.classes,
            wording=f"{counted(move.subjects, 'subject')} moved from {{old}} to {{new}}.{ending}",
        )
    yield from renames


def _is_part_of(rename: Finding, move: NamespaceMove) -> bool:
    old = str(rename.old)
    return old.startswith(move.old) and rename.new == move.new + old.removeprefix(move.old)
