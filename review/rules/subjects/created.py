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
        groups = evidence.groups.created - evidence.groups.blank
        if groups:
            yield cls(edited=evidence.groups.edited(groups, in_new=True), rows=evidence.subject_rows(groups))

    def wording(self) -> str:
        return f"{self.subjects_in_words()} {self.was()} created{self.classes_in_words()}."
