"""Subjects with an IRI are gone, with no known successor. Those that were retired are an edit of their own."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ....base.findings import BREAKING, INFO
from ...evidence.comparison import Evidence
from ...kinds import Kind
from ..edit import Edit


@dataclass(frozen=True, kw_only=True)
class SubjectsDeleted(Edit):
    kind = Kind.SUBJECTS_DELETED
    is_retired: bool

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        gone = evidence.groups.deleted - evidence.groups.blank
        if evidence.statements is not None:
            succeeded = {succession.old for succession in evidence.statements.successions}
            gone = {group for group in gone if evidence.statements.revisions[group].owner not in succeeded}
        for is_retired, groups in ((False, gone - evidence.retired), (True, gone & evidence.retired)):
            if groups:
                yield cls(
                    edited=evidence.groups.edited(groups), rows=evidence.subject_rows(groups), is_retired=is_retired
                )

    def severity(self) -> str:
        return INFO if self.is_retired else BREAKING

    def wording(self) -> str:
        why = ", as deprecated or replaced" if self.is_retired else ""
        return f"{self.subjects_in_words()} {self.was()} deleted{why}{self.classes_in_words()}."
