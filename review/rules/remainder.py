"""What the rules share that cover the changes which no other rule explains."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ...base.findings import BREAKING, INFO, NO_OWNER, WARNING, Change
from ...base.wording.numbers import counted
from ..evidence.comparison import Evidence
from ..evidence.revisions import rows_of
from ..thresholds import MIN_REWRITTEN, is_many
from ..vocabulary.roles import FOR_PEOPLE, Role, role_of
from ..vocabulary.values import kind_of
from .edit import Edit, Stage


@dataclass(frozen=True, kw_only=True)
class Remainder(Edit):
    """The changes of one sort to one property of the subjects that are in both versions. It is applied last."""

    stage = Stage.REMAINDER
    holders: float  # the subjects that had the property, among those compared
    is_of_sample: bool

    @staticmethod
    @abstractmethod
    def takes(change: Change) -> bool:
        """Whether a change is of this rule's sort. Every change is of just one."""

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        statements = evidence.statements
        if statements is None:
            return
        by_property = defaultdict(list)
        for change in filter(cls.takes, statements.unexplained):
            by_property[change.property, change.subject == NO_OWNER].append(change)
        for (iri, is_ownerless), changes in by_property.items():
            edited = evidence.groups.edited({statements.group_of[change.subject] for change in changes})
            yield cls(
                edited=edited._replace(subjects=len(changes), classes={}) if is_ownerless else edited,
                property=iri,
                rows=rows_of(changes),
                holders=evidence.properties.before[iri or ""] * statements.share,
                is_of_sample=statements.share < 1,
            )

    def severity_of_loss(self) -> str:
        """How grave it is that the old values are gone."""
        if all(role_of((row.path or [row.property or ""])[-1]) in FOR_PEOPLE for row in self.rows):
            return WARNING if self.edited.subjects >= max(MIN_REWRITTEN, self.holders / 2) else INFO
        if role_of(self.property or "") is Role.PARENT:
            detached = {row.subject for row in self.rows if not row.path and kind_of(str(row.old)) == "iri"}
            return BREAKING if is_many(len(detached), round(self.holders)) else WARNING
        return WARNING

    def sentence(self, done: str) -> str:
        """Says that so many values were `done`, as in "removed"."""
        verb = "was" if len(self.rows) == 1 else "were"
        if self.property is None:
            return f"{counted(len(self.rows), 'structure')} that no subject points to {verb} {done}."
        where = "within" if all(row.path for row in self.rows) else "of"
        subjects = "blank nodes that no subject points to" if self.rows[0].subject == NO_OWNER else None
        subjects = subjects or self.subjects_in_words() + (" of the sample" if self.is_of_sample else "")
        return f"{counted(len(self.rows), 'value')} {where} {{property}} {verb} {done} on {subjects}."
