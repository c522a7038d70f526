"""Everything that the rules need to know of the subjects that changed, and the way to describe some of them."""

from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ...algebra.arrays.ragged import Array
from ...algebra.diff import BOTTOM, Diff
from ...algebra.order.family import EMPTY_SET, Family
from ...algebra.profile.tables import ProfileTables
from ...base.findings import CLASSES_IN_A_SENTENCE
from ...base.wording.short_names import UNTYPED
from ..extents.blank_nodes import pair_blank_nodes
from ..extents.groups import Groups, Movements, subjects_by_set
from .terms import TermChanges, dropped_and_added, only_rows

EXAMPLES = 3
_GROUPS_FOR_EXAMPLES = 100  # where more tie for the largest, they are not all read


class Edited(NamedTuple):
    """The subjects of one edit, in the fields that a `Finding` has for them."""

    subjects: int
    of_class: str | None
    classes: dict[str, int]
    examples: tuple[str, ...]

    def fields(self, **others: Any) -> dict[str, Any]:
        """The keywords of a `Finding`, with these in place of the own."""
        return self._asdict() | others

    def in_words(self, out_of: int | None = None) -> str:
        """For a finding's wording: "3 members of {of_class}", or with `out_of`, "3 of the 40 members of {of_class}"."""
        if out_of is None:
            number = f"{self.subjects:,}"
        elif out_of == self.subjects:
            number = {1: "the only", 2: "both"}.get(out_of, f"all {out_of:,}")
        else:
            number = f"{self.subjects:,} of the {out_of:,}"
        ending = "" if (out_of or self.subjects) == 1 else "s"
        if self.of_class is not None:
            return f"{number} member{ending} of {{of_class}}"
        if list(self.classes) == [UNTYPED]:
            return f"{number} untyped subject{ending}"
        return f"{number} subject{ending}"

    def by_class(self) -> str:
        """For a finding's wording, where no class has them all: " (30 in {classes[0]}, 2 untyped)".

        A class is left out if it must overlap with those before it.
        """
        if self.of_class is not None or len(self.classes) < 2:
            return ""
        parts = []
        remaining = self.subjects
        for place, (name, subjects) in enumerate(islice(self.classes.items(), CLASSES_IN_A_SENTENCE)):
            remaining -= subjects
            if remaining >= 0:
                parts.append(f"{subjects:,} untyped" if name == UNTYPED else f"{subjects:,} in {{classes[{place}]}}")
        return f" ({', '.join(parts)})"


class Evidence:
    """The groups of subjects that changed, blank nodes included, with the properties and classes that they changed.

    Without `profiles`, the old version's and the new one's, nothing is known of classes.
    """

    def __init__(self, diff: Diff, movements: Movements, profiles: tuple[ProfileTables, ProfileTables] | None) -> None:
        blanks = pair_blank_nodes(movements.old_blanks, movements.new_blanks, diff.family, movements.class_sets)
        self._examples = movements.examples
        self._class_sets = movements.class_sets
        self.sets = diff.family
        self.has_classes = profiles is not None
        self.groups: Groups = movements.named.followed_by(blanks)
        self.is_named = np.arange(len(self.groups.subjects)) < len(movements.named.subjects)

        # Sets of other kinds hold more than properties, so a subject may have a set and yet be none for us.
        self._is_property = _plain_properties(diff.family.properties)
        has_property = np.append(diff.family.incidence(np.int8) @ self._is_property.astype(np.int32) > 0, False)
        self._was_there = has_property[self.groups.source]
        self._is_there = has_property[self.groups.target]
        old_counts = subjects_by_set(diff, diff.source)
        new_counts = subjects_by_set(diff, diff.target)
        self.old_subjects = int(old_counts @ has_property[:BOTTOM])
        self.new_subjects = int(new_counts @ has_property[:BOTTOM])

        totals = [diff.family.totals(counts) * self._is_property for counts in (old_counts, new_counts)]
        self.properties = self._changes(diff.family, self.groups.source, self.groups.target, *totals)
        old_sizes, new_sizes = map(_class_sizes, profiles or (None, None))
        self.old_sizes = old_sizes
        self.new_sizes = new_sizes
        members = [_lookup(sizes, self._class_sets.properties) for sizes in (old_sizes, new_sizes)]
        self.classes = self._changes(self._class_sets, self.groups.old_classes, self.groups.new_classes, *members)

    @property
    def is_deleted(self) -> Array:
        """A mask of the groups that are only in the old version."""
        return np.asarray(self._was_there & ~self._is_there)

    @property
    def is_created(self) -> Array:
        """A mask of the groups that are only in the new version."""
        return np.asarray(self._is_there & ~self._was_there)

    def size(self, rows: Array) -> int:
        """The number of subjects in these groups."""
        return int(self.groups.subjects[rows].sum())

    def edited(self, rows: Array, *, in_new: bool = False) -> Edited:
        """The subjects of these groups, with the classes that they had, or with `in_new` those that they now have."""
        subjects = self.size(rows)
        classes = self.members(rows, in_new=in_new)
        of_class = covering_class(classes, subjects)
        return Edited(subjects, of_class, classes, self._examples_of(rows))

    def members(self, rows: Array, *, in_new: bool = False) -> dict[str, int]:
        """For each class, its members among these groups. Of those that tie, the smallest says most and is first."""
        if not self.has_classes:
            return {}
        class_rows = (self.groups.new_classes if in_new else self.groups.old_classes)[rows]
        distinct_rows, positions = np.unique(class_rows, return_inverse=True)
        counts: dict[str, int] = {}
        for row, subjects in zip(distinct_rows, np.bincount(positions, self.groups.subjects[rows]), strict=True):
            for name in (UNTYPED,) if row == EMPTY_SET else self._class_sets[row]:
                counts[name] = counts.get(name, 0) + int(subjects)
        return largest_share_first(counts, self.new_sizes if in_new else self.old_sizes)

    def _examples_of(self, rows: Array) -> tuple[str, ...]:
        """A few subjects of the largest of these groups."""
        rows = rows[self.is_named[rows]]
        if not self._examples or not len(rows):
            return ()
        sizes = self.groups.subjects[rows]
        largest = rows[np.argsort(-sizes, kind="stable")[:_GROUPS_FOR_EXAMPLES]].tolist()
        ranked = {(-self.groups.subjects[row], column[row].as_py()) for row in largest for column in self._examples}
        return tuple(iri for _, iri in sorted(ranked)[:EXAMPLES])

    def _changes(self, family: Family, old_rows: Array, new_rows: Array, before: Array, after: Array) -> TermChanges:
        dropped, added = dropped_and_added(family, old_rows, new_rows)
        is_term = (before + after > 0).astype(np.int8)[None, :]
        dropped = dropped.multiply(is_term).tocsr()
        added = added.multiply(is_term).tocsr()
        survived = self._was_there & self._is_there
        return TermChanges(
            names=family.properties,
            before=before,
            after=after,
            lost=only_rows(dropped, survived),
            gained=only_rows(added, survived),
            deleted=only_rows(dropped, self.is_deleted),
            created=only_rows(added, self.is_created),
        )


def is_many(edited: int, out_of: int) -> bool:
    """Whether so many subjects are more than a few strays: three and a tenth, or a hundred and a hundredth."""
    return edited >= max(3, out_of / 10) or edited >= max(100, out_of / 100)


def largest_share_first(counts: dict[str, int], sizes: dict[str, int]) -> dict[str, int]:
    """Subjects by class, in order of their number, then of the class's own size from the smallest."""
    return dict(sorted(counts.items(), key=lambda entry: (-entry[1], sizes.get(entry[0], 0), entry[0])))


def covering_class(classes: dict[str, int], subjects: int) -> str | None:
    """The first of these classes, if all the subjects have it."""
    name, members = next(iter(classes.items()), (UNTYPED, 0))
    return name if name != UNTYPED and members >= subjects else None


def _plain_properties(attributes: Sequence[str]) -> Array:
    """A mask of the attributes that are properties. Where all are incoming ones, those stand in for properties."""
    is_plain = np.array(["<" not in attribute for attribute in attributes], bool)
    return is_plain if is_plain.any() else np.array([attribute.endswith("<^>") for attribute in attributes], bool)


def _class_sizes(profile: ProfileTables | None) -> dict[str, int]:
    if profile is None:
        return {}
    names = (UNTYPED if iri is None else iri for iri in profile.classes)
    return dict(zip(names, profile.members.tolist(), strict=True))


def _lookup(counts: dict[str, int], names: Sequence[str]) -> Array:
    return np.array([counts.get(name, 0) for name in names], np.int64)
