"""Which groups of subjects stopped or began to use each property or class. Both change alike, and are called terms."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...base.findings import Affected
from .groups import Edited, Selection


class NamespaceMove(NamedTuple):
    """Subjects that vanished under one IRI prefix, and came back under another. `examples` have the new one."""

    old: str
    new: str
    subjects: int
    examples: tuple[str, ...]
    classes: dict[str, int]  # that the subjects had or have, largest first
    rows: Sequence[Affected] = ()


class Rename(NamedTuple):
    """These groups lost one term, and gained another in its place."""

    old: str
    new: str
    groups: Selection
    edited: Edited
    rows: Sequence[Affected] = ()

    def is_part_of(self, move: NamespaceMove) -> bool:
        """Whether the term only moved with its namespace."""
        return self.old.startswith(move.old) and self.new == move.new + self.old.removeprefix(move.old)


@dataclass(frozen=True, kw_only=True)
class Uses:
    """What became of the properties, or of the classes. A term that no group dropped or added has no selection."""

    before: Counter[str] = field(default_factory=Counter)  # the subjects of the old version that have each term
    after: Counter[str] = field(default_factory=Counter)
    lost: Mapping[str, Selection] = field(default_factory=dict)  # by groups that are in both versions
    gained: Mapping[str, Selection] = field(default_factory=dict)
    deleted: Mapping[str, Selection] = field(default_factory=dict)  # the deleted groups that had each term
    created: Mapping[str, Selection] = field(default_factory=dict)

    def without(self, renames: Sequence[Rename]) -> "Uses":
        """The changes that these renames do not explain."""
        lost = dict(self.lost)
        gained = dict(self.gained)
        for rename in renames:
            lost[rename.old] -= rename.groups
            gained[rename.new] -= rename.groups
        return replace(self, lost=_filled(lost), gained=_filled(gained))

    def among(self, selection: Selection) -> "Uses":
        """The losses and gains of only these groups."""
        lost = {term: groups & selection for term, groups in self.lost.items()}
        gained = {term: groups & selection for term, groups in self.gained.items()}
        return replace(self, lost=_filled(lost), gained=_filled(gained))

    def where(self, is_left: Callable[[int, str], bool]) -> "Uses":
        """Only the changes for whose group and term `is_left` holds."""

        def kept(selections: Mapping[str, Selection]) -> dict[str, Selection]:
            return _filled({term: {one for one in groups if is_left(one, term)} for term, groups in selections.items()})

        lost, gained, deleted, created = map(kept, (self.lost, self.gained, self.deleted, self.created))
        return replace(self, lost=lost, gained=gained, deleted=deleted, created=created)

    def vanished(self) -> list[str]:
        """The terms that only the old version uses."""
        return [term for term, subjects in self.before.items() if subjects and not self.after[term]]

    def appeared(self) -> list[str]:
        """The terms that only the new version uses."""
        return [term for term, subjects in self.after.items() if subjects and not self.before[term]]

    def leavers(self, term: str) -> Selection:
        """The groups that had a term, and lost it or were deleted."""
        return self.lost.get(term, frozenset()) | self.deleted.get(term, frozenset())

    def joiners(self, term: str) -> Selection:
        """The groups that gained a term, or were created with it."""
        return self.gained.get(term, frozenset()) | self.created.get(term, frozenset())


def _filled(selections: Mapping[str, Selection]) -> dict[str, Selection]:
    return {term: groups for term, groups in selections.items() if groups}
