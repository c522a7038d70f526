"""A class no longer has members, and no rename explains that."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ....base.findings import BREAKING, INFO
from ....base.wording.numbers import counted
from ...evidence.comparison import Evidence
from ...kinds import Kind
from ..edit import Edit


@dataclass(frozen=True, kw_only=True)
class ClassRemoved(Edit):
    kind = Kind.CLASS_REMOVED
    is_retired: bool  # whether it was only on subjects whose deletion had been announced
    are_deleted: bool  # whether all that had it were deleted

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        classes = evidence.classes
        for iri in classes.vanished():
            if iri not in evidence.replaced:
                leavers = classes.leavers(iri)
                yield cls(
                    edited=evidence.groups.edited(leavers)._replace(of_class=iri),
                    rows=evidence.class_rows(leavers, iri),
                    is_retired=leavers <= evidence.retired,
                    are_deleted=iri not in classes.lost,
                )

    def severity(self) -> str:
        return INFO if self.is_retired else BREAKING

    def wording(self) -> str:
        fate = f", which {self.was()} deleted" if self.are_deleted else ""
        return f"The class {{of_class}} is no longer used. It had {counted(self.edited.subjects, 'member')}{fate}."
