"""A class no longer has members and is not defined. Neither a rename nor the deletion of subjects explains that."""

from collections.abc import Iterator
from typing import Self

from ....base.wording.numbers import counted
from ...evidence.comparison import Evidence
from ...kinds import Kind
from ..edit import Edit


class ClassRemoved(Edit):
    kind = Kind.CLASS_REMOVED

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        classes = evidence.classes
        for iri in classes.vanished():
            leavers = classes.leavers(iri)
            if not evidence.lives_on(classes, iri) and not evidence.go_with_their_subjects(leavers):
                yield cls(
                    edited=evidence.groups.edited(leavers)._replace(of_class=iri),
                    rows=evidence.class_rows(leavers, iri),
                )

    def wording(self) -> str:
        return f"The class {{of_class}} is no longer used. It had {counted(self.edited.subjects, 'member')}."
