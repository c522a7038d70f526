"""What a join of two versions' subjects tells beyond their diff: classes, examples, blank nodes and namespaces."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import Array
from ...algebra.diff import Diff
from ...algebra.order.family import EMPTY_SET, Family
from ..evidence.uses import NamespaceMove


class GroupArrays(NamedTuple):
    """Row i says that `subjects[i]` subjects went from one set and one list of classes to another.

    `source` and `target` are rows of the diff's family, or BOTTOM. The classes are rows of `Movements.class_sets`, or
    EMPTY_SET for none.
    """

    source: Array
    target: Array
    old_classes: Array
    new_classes: Array
    subjects: Array

    @classmethod
    def none(cls) -> "GroupArrays":
        """No groups at all."""
        return cls(*(np.zeros(0, np.int64) for _ in cls._fields))

    def take(self, rows: Array) -> "GroupArrays":
        """The groups at these positions, or those that a mask keeps."""
        return GroupArrays(*(column[rows] for column in self))


@dataclass(frozen=True, kw_only=True)
class Movements:
    """The subjects of two versions. One whose namespace moved counts as the same subject in both."""

    named: GroupArrays  # the subjects with an IRI whose set or classes changed
    examples: Sequence[pa.Array]  # columns of IRIs, each with one subject of each of the `named` groups
    old_blanks: GroupArrays  # all blank nodes of the old version, as if they were deleted
    new_blanks: GroupArrays  # all those of the new version, as if they were created
    class_sets: Family  # the distinct lists of classes
    namespaces: Sequence[NamespaceMove] = ()

    @classmethod
    def of_diff(cls, diff: Diff) -> "Movements":
        """What a diff alone tells. Blank nodes pass for subjects with an IRI."""
        no_classes = np.full(len(diff.counts), EMPTY_SET)
        groups = GroupArrays(diff.source, diff.target, no_classes, no_classes, diff.counts)
        return cls(
            named=groups.take(diff.source != diff.target),
            examples=(),
            old_blanks=GroupArrays.none(),
            new_blanks=GroupArrays.none(),
            class_sets=Family.of([])[0],
        )
