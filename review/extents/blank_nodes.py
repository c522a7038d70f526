"""Judges blank nodes by their counts, since no label follows one from version to version.

As many as possible stay as they are. Those that are left over on each side are paired with the most alike on the other,
so that a blank node which gained or lost a property is not taken for a deleted one.
"""

from typing import Any

import numpy as np
from scipy.sparse import csr_array, hstack

from ...algebra.arrays.ragged import Array
from ...algebra.diff import BOTTOM, Diff
from ...algebra.order.family import EMPTY_SET, Family
from ...base.findings import BlankChanges
from .moved import GroupArrays, Movements

_MAX_PAIRED_GROUPS = 1000  # the largest on each side; the work grows with the square


def blank_changes(diff: Diff, movements: Movements) -> BlankChanges:
    """What became of the blank nodes, going by their sets alone."""
    no_classes, _ = Family.of([])
    old = _without_classes(movements.old_blanks)
    new = _without_classes(movements.new_blanks)
    groups = pair_blank_nodes(old, new, diff.family, no_classes)
    paired = Diff(diff.family, groups.source, groups.target, groups.subjects)
    return BlankChanges(int(paired.moved), {iri: int(subjects) for iri, subjects in paired.lost.items()})


def pair_blank_nodes(old: GroupArrays, new: GroupArrays, sets: Family, class_sets: Family) -> GroupArrays:
    """The blank nodes that changed, were deleted or were created. `old` and `new` are all those of each version."""
    if not len(old.subjects) + len(new.subjects):
        return GroupArrays.none()
    sorts = np.column_stack([np.append(old.source, new.target), np.append(old.old_classes, new.new_classes)])
    sorts, sort_of_group = np.unique(sorts, axis=0, return_inverse=True)
    set_rows, class_rows = sorts.T
    growth = np.bincount(sort_of_group, np.append(-old.subjects, new.subjects)).astype(np.int64)

    def largest(amounts: Array) -> Array:
        """Ties go by content, since the order of the rows depends on that of the source."""
        rows = np.flatnonzero(amounts > 0).tolist()
        rows.sort(key=lambda row: (-amounts[row], sets[set_rows[row]], class_sets[class_rows[row]]))
        return np.array(rows[:_MAX_PAIRED_GROUPS], np.int64)

    features = _features(sets, set_rows, class_sets, class_rows)
    left_over = np.abs(growth)
    moves = []
    for source, target in _alike_pairs(features, class_rows, growth, largest(-growth), largest(growth)):
        subjects = min(left_over[source], left_over[target])
        if subjects:
            left_over[[source, target]] -= subjects
            moves.append((set_rows[source], set_rows[target], class_rows[source], class_rows[target], subjects))
    for row in np.flatnonzero(left_over):
        if growth[row] < 0:
            moves.append((set_rows[row], BOTTOM, class_rows[row], EMPTY_SET, left_over[row]))
        else:
            moves.append((BOTTOM, set_rows[row], EMPTY_SET, class_rows[row], left_over[row]))
    return GroupArrays(*np.array(moves, np.int64).reshape(-1, len(GroupArrays._fields)).T)


def incidence(family: Family, rows: Array) -> "csr_array[Any]":
    """`Family.incidence` of these rows, any of which may be EMPTY_SET."""
    is_set = rows != EMPTY_SET
    taken = Family(family.properties, family.offsets, family.members).take(rows[is_set])
    offsets = taken.offsets[np.append(0, np.cumsum(is_set))]
    ones = np.ones(len(taken.members), np.int8)
    return csr_array((ones, taken.members, offsets), shape=(len(rows), len(family.properties)))


def _features(sets: Family, set_rows: Array, class_sets: Family, class_rows: Array) -> "csr_array[Any]":
    """A row for each sort of blank node, with a column for each property and each class."""
    return hstack([incidence(sets, set_rows), incidence(class_sets, class_rows)], format="csr", dtype=np.int64)


def _alike_pairs(
    features: "csr_array[Any]", class_rows: Array, growth: Array, shrunk: Array, grown: Array
) -> list[tuple[int, int]]:
    """The pairs of a sort that shrank and one that grew, which may be the same nodes, the likeliest first.

    They must share half of the first's features. The first may lose only features that became rarer among the blank
    nodes with its classes, so growth alone never shows as a loss.
    """
    before = features[shrunk]
    after = features[grown]
    common = (before @ after.T).toarray()
    dropped = np.diff(before.indptr)[:, None] - common
    added = np.diff(after.indptr)[None, :] - common

    _, class_numbers = np.unique(class_rows, return_inverse=True)
    growth_by_class = csr_array((growth, (class_numbers, np.arange(len(growth))))) @ features
    kept = before - before.multiply(growth_by_class[class_numbers[shrunk]] < 0)
    keeps_all = (kept @ after.T).toarray() == kept.sum(axis=1)[:, None]

    sources, targets = np.nonzero((common >= dropped) & keeps_all)
    order = np.lexsort([added[sources, targets], dropped[sources, targets]])
    return list(zip(shrunk[sources[order]].tolist(), grown[targets[order]].tolist(), strict=True))


def _without_classes(groups: GroupArrays) -> GroupArrays:
    no_classes = np.full(len(groups.subjects), EMPTY_SET)
    return groups._replace(old_classes=no_classes, new_classes=no_classes)
