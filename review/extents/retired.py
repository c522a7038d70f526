"""Tells the deleted subjects whose removal had been announced, where values are not known."""

from ...algebra.profile.tables import SUBJECTS
from ..evidence.figures import Figures
from ..evidence.groups import Groups, Selection
from ..evidence.uses import Uses
from ..thresholds import MIN_ROUTINE_MARKS, ROUTINE_MARK
from ..vocabulary.roles import Role, role_of

_DEPRECATED_CLASSES = ("DeprecatedClass", "DeprecatedProperty")


def retired_groups(groups: Groups, properties: Uses, classes: Uses, new: Figures | None) -> Selection:
    """The deleted groups that were marked as deprecated or replaced."""
    retired: set[int] = set()
    for iri in properties.deleted:
        if role_of(iri) is Role.SUCCESSOR:
            retired |= properties.deleted[iri]
        elif role_of(iri) is Role.DEPRECATION:
            retired |= _without_routine_marks(groups, properties, iri, new)
    for iri in classes.deleted:
        if iri.endswith(_DEPRECATED_CLASSES):
            retired |= classes.deleted[iri]
    return retired


def _without_routine_marks(groups: Groups, properties: Uses, iri: str, new: Figures | None) -> Selection:
    """Values are not kept, so where nearly all remaining members have `deprecated`, it is taken to say "false"."""
    marked = properties.deleted[iri]
    if new is None:
        return frozenset() if properties.after[iri] > groups.new.subjects / 2 else marked
    routine = {
        name
        for name, cell in new.by_class(iri, SUBJECTS).items()
        if cell.subjects >= max(ROUTINE_MARK * groups.new.class_sizes[name], MIN_ROUTINE_MARKS)
    }
    return {group for group in marked if routine.isdisjoint(groups.old.classes_of_group[group])}
