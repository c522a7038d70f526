"""Tells from the revisions which subjects and blank nodes lost and gained each property and each class."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from ...base.wording.short_names import UNTYPED
from ...loader.statements import is_blank
from ..evidence.figures import Figures
from ..evidence.groups import Census, Groups, Selection
from ..evidence.revisions import Revision
from ..evidence.uses import Uses
from ..thresholds import EXAMPLES
from ..vocabulary.declarations import classes_of
from ..vocabulary.values import FIRST, REST


class Grouped(NamedTuple):
    """Each revision as a group of its own, and what these did with their properties and classes."""

    groups: Groups
    properties: Uses
    classes: Uses


def grouped(revisions: Sequence[Revision], old: Figures, new: Figures, class_properties: Sequence[str]) -> Grouped:
    """`old` and `new` are the figures of the whole versions."""
    old_classes = [classes_of(revision.old, class_properties) for revision in revisions]
    new_classes = [classes_of(revision.new, class_properties) for revision in revisions]
    # A blank node that lost its last statement is still there, since something points to it.
    was_there = [bool(revision.old) or (revision.is_blank and not revision.causes) for revision in revisions]
    is_there = [bool(revision.new) or (revision.is_blank and not revision.causes) for revision in revisions]
    numbers = range(len(revisions))

    def examples(selection: Selection) -> tuple[str, ...]:
        owners = {revisions[group].owner for group in selection}
        return tuple(heapq.nsmallest(EXAMPLES, (owner for owner in owners if not is_blank(owner))))

    groups = Groups(
        sizes=[1] * len(revisions),
        old=Census(0, old.class_sizes, old_classes),
        new=Census(0, new.class_sizes, new_classes),
        deleted={group for group in numbers if was_there[group] and not is_there[group]},
        created={group for group in numbers if is_there[group] and not was_there[group]},
        blank={group for group in numbers if revisions[group].is_blank},
        examples=examples,
    )
    # A list is one value of its owner's, so its cells use no properties.
    descriptions = ((each.old.keys() - {FIRST, REST}, each.new.keys() - {FIRST, REST}) for each in revisions)
    return Grouped(
        groups,
        _term_changes(groups, descriptions, old.holders, new.holders),
        _term_changes(groups, zip(old_classes, new_classes, strict=True), old.class_sizes, new.class_sizes),
    )


def _term_changes(
    groups: Groups, terms: Iterable[tuple[Collection[str], Collection[str]]], before: Counter[str], after: Counter[str]
) -> Uses:
    """`terms` has each group's old terms and its new ones."""
    lost, gained, deleted, created = (defaultdict[str, set[int]](set) for _ in range(4))
    for group, (old, new) in enumerate(terms):
        for term in {*old}.difference(new, [UNTYPED]):
            (deleted if group in groups.deleted else lost)[term].add(group)
        for term in {*new}.difference(old, [UNTYPED]):
            (created if group in groups.created else gained)[term].add(group)
    before, after = before.copy(), after.copy()
    del before[UNTYPED], after[UNTYPED]
    return Uses(
        before=before, after=after, lost=dict(lost), gained=dict(gained), deleted=dict(deleted), created=dict(created)
    )
