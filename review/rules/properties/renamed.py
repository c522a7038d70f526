"""Most subjects that lost one property gained another."""

from collections.abc import Iterator
from typing import Self

from ...evidence.comparison import Evidence
from ...kinds import Kind
from ..renaming import Renamed


class PropertyRenamed(Renamed):
    kind = Kind.PROPERTY_RENAMED

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        return cls.of(evidence, evidence.properties, evidence.renames.properties)

    def wording(self) -> str:
        return f"{{old}} was {self.verb()} {{new}} on {self.subjects_in_words()}.{self.left_behind()}"
