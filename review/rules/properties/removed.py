"""A property is no longer used and is not defined. Neither a rename nor the deletion of subjects explains that."""

from collections.abc import Iterator
from typing import Self

from ...evidence.comparison import Evidence
from ...kinds import Kind
from ..edit import Edit


class PropertyRemoved(Edit):
    kind = Kind.PROPERTY_REMOVED

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        properties = evidence.properties
        for iri in properties.vanished():
            leavers = properties.leavers(iri)
            if not evidence.lives_on(properties, iri) and not evidence.go_with_their_subjects(leavers):
                yield cls(
                    edited=evidence.groups.edited(leavers),
                    property=iri,
                    rows=evidence.rows(leavers, iri),
                )

    def wording(self) -> str:
        return f"{{property}} is no longer used. It was on {self.subjects_in_words()}."
