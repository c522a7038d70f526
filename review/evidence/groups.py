"""The subjects that changed, in numbered groups that each fared alike."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import NamedTuple

from ...base.wording.short_names import UNTYPED

Selection = Set[int]  # the numbers of some groups


class Edited(NamedTuple):
    """The subjects of one edit: their number, any class that they all have, their number by class, and a few IRIs."""

    subjects: int
    of_class: str | None
    classes: dict[str, int]
    examples: tuple[str, ...] = ()

    @classmethod
    def of(cls, subjects: int, by_class: Mapping[str, int], class_sizes: Mapping[str, int]) -> "Edited":
        """So many subjects. Of the classes that have equally many of them, the smallest says most and comes first."""
        order = sorted(by_class, key=lambda name: (-by_class[name], class_sizes.get(name, 0), name))
        is_covered = bool(order) and order[0] != UNTYPED and by_class[order[0]] >= subjects
        return cls(subjects, order[0] if is_covered else None, {name: by_class[name] for name in order})


class Census(NamedTuple):
    """One version's number of subjects, its classes' sizes, and the classes that each group has in it.

    Where classes are not known, both of the last are empty. Otherwise a group without a class has UNTYPED.
    """

    subjects: int
    class_sizes: Mapping[str, int]
    classes_of_group: Sequence[tuple[str, ...]]


@dataclass(frozen=True, kw_only=True)
class Groups:
    """A group has the subjects that went from the same properties and classes to the same others."""

    sizes: Sequence[int]
    old: Census
    new: Census
    deleted: Selection
    created: Selection
    blank: Selection  # those whose subjects are blank nodes
    examples: Callable[[Selection], tuple[str, ...]]  # gives the IRIs of a few of their subjects

    def size(self, selection: Selection) -> int:
        """The number of subjects in these groups."""
        return sum(map(self.sizes.__getitem__, selection))

    def edited(self, selection: Selection, *, in_new: bool = False) -> Edited:
        """The subjects of these groups, with the classes that they had, or with `in_new` those that they now have."""
        census = self.new if in_new else self.old
        by_class: Counter[str] = Counter()
        if census.classes_of_group:
            for group in selection:
                for name in census.classes_of_group[group]:
                    by_class[name] += self.sizes[group]
        edited = Edited.of(self.size(selection), by_class, census.class_sizes)
        return edited._replace(examples=self.examples(selection))

    def by_own_class(self, groups_of_class: Mapping[str, Selection]) -> Edited:
        """The subjects of these groups, counted by the classes that they left or joined, and not by their others."""
        selection = frozenset().union(*groups_of_class.values())
        by_class = {name: self.size(groups) for name, groups in groups_of_class.items()}
        edited = Edited.of(self.size(selection), by_class, self.old.class_sizes)
        only_class = next(iter(by_class)) if len(by_class) == 1 else None
        return edited._replace(of_class=only_class, examples=self.examples(selection))
