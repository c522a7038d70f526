"""Most subjects that left one class joined another."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Self

from ....base.wording.numbers import counted
from ...evidence.comparison import Evidence
from ...kinds import Kind
from ..renaming import Renamed


class ClassRenamed(Renamed):
    kind = Kind.CLASS_RENAMED

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        for edit in cls.of(evidence, evidence.all_classes, evidence.renames.classes):
            yield replace(edit, edited=edit.edited._replace(of_class=None))

    def wording(self) -> str:
        subjects = counted(self.edited.subjects, "subject")
        return f"The class {{old}} was {self.verb()} {{new}} on {subjects}.{self.left_behind()}"
