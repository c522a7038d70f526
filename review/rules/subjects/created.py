"""Subjects with an IRI are new."""

from collections.abc import Iterator
from typing import Self

from ...evidence.comparison import Evidence
from ...kinds import Kind
from ..edit import Edit


class SubjectsCreated(Edit):
    kind = Kind.SUBJECTS_CREATED

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        groups = evidence.own(evidence.groups.created)
        edited = evidence.groups.edited(groups, in_new=True)
        yield cls(edited=edited, rows=evidence.subject_rows(groups), noun=evidence.noun_for(groups))

    def wording(self) -> str:
        return f"{self.subjects_in_words()} {self.was()} created{self.classes_in_words()}."
