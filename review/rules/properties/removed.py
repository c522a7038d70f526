"""A property is no longer used, and no rename explains that."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ....base.findings import BREAKING, INFO
from ...evidence.comparison import Evidence
from ...kinds import Kind
from ..edit import Edit


@dataclass(frozen=True, kw_only=True)
class PropertyRemoved(Edit):
    kind = Kind.PROPERTY_REMOVED
    is_retired: bool  # whether it was only on subjects whose deletion had been announced
    are_deleted: bool  # whether all that had it were deleted

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        properties = evidence.properties
        for iri in properties.vanished():
            if iri not in evidence.replaced:
                leavers = properties.leavers(iri)
                yield cls(
                    edited=evidence.groups.edited(leavers),
                    property=iri,
                    rows=evidence.rows(leavers, iri),
                    is_retired=leavers <= evidence.retired,
                    are_deleted=iri not in properties.lost,
                )

    def severity(self) -> str:
        return INFO if self.is_retired else BREAKING

    def wording(self) -> str:
        fate = f", which {self.was()} deleted" if self.are_deleted else ""
        return f"{{property}} is no longer used. It was on {self.subjects_in_words()}{fate}."
