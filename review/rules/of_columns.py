"""What the rules share that look for a pattern in the changes to one property."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from ...base.findings import BREAKING, INFO, WARNING, Change
from ..evidence.columns import Column, Entry
from ..evidence.comparison import Evidence
from ..evidence.revisions import rows_of
from .edit import Edit, Stage

_Cause = tuple[str, str | None, bool]  # the fields of a `Match` beside its entries


@dataclass(frozen=True, kw_only=True)
class ValueEdit(Edit):
    """An edit to values that is breaking in bulk, and a warning for a few."""

    stage = Stage.FAULTS
    is_bulk: bool
    is_of_sample: bool

    @classmethod
    def of(
        cls, evidence: Evidence, groups: Collection[int], changes: Iterable[Change], iri: str | None, **fields: Any
    ) -> Self:
        """An edit of these groups. Unless `is_bulk` is given, it is so if they are many of the property's subjects."""
        selection = set(groups)
        edited = evidence.groups.edited(selection, in_new=not selection.isdisjoint(evidence.groups.created))
        fields.setdefault("is_bulk", evidence.are_many(edited, iri))
        fields.setdefault("rows", rows_of(changes))
        noun = evidence.noun_for(selection) if selection.isdisjoint(evidence.groups.blank) else "subject"
        return cls(edited=edited, property=iri, noun=noun, is_of_sample=evidence.share < 1, **fields)

    def severity(self) -> str:
        """breaking for many; otherwise a warning"""
        return BREAKING if self.is_bulk else WARNING

    def on_subjects(self) -> str:
        """Such as "on 3 members of {of_class} of the sample"."""
        return f"on {self.subjects_in_words()}{' of the sample' if self.is_of_sample else ''}"


class Match(NamedTuple):
    """The entries that have a pattern. `cause` words it, and may have the field {new} for an `other` property."""

    entries: Sequence[Entry]
    cause: str
    other: str | None = None
    is_slight: bool = False


@dataclass(frozen=True, kw_only=True)
class ColumnEdit(ValueEdit):
    """A pattern is sought among all subjects of a property, and among the members of each class."""

    cause: str

    @classmethod
    @abstractmethod
    def match(cls, column: Column, evidence: Evidence) -> Match | None:
        """The entries of a column that have this rule's pattern, if any do."""

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        for column in evidence.columns:
            for (cause, other, is_slight), entries in cls._matches(column, evidence).items():
                changes = (change for entry in entries for change in entry.changes)
                fields = {"is_bulk": False} if is_slight else {}
                groups = [entry.group for entry in entries]
                yield cls.of(evidence, groups, changes, column.property, cause=cause, new=other, **fields)

    @classmethod
    def _matches(cls, column: Column, evidence: Evidence) -> dict[_Cause, list[Entry]]:
        """A harmless pattern is sought in the classes first, so that a large class cannot cover for a small one."""
        found: dict[_Cause, list[Entry]] = defaultdict(list)
        taken: set[Entry] = set()
        parts = [part for part in column.parts.values() if part is not column]
        for part in [*parts, column] if cls.kind.severity == INFO else [column, *parts]:
            rest = part.without(taken)
            match = cls.match(rest, evidence) if rest.entries else None
            if match is not None and match.entries:
                found[match.cause, match.other, match.is_slight] += match.entries
                taken.update(match.entries)
        return found

    def wording(self) -> str:
        return f"{{property}} {self.cause} {self.on_subjects()}."
