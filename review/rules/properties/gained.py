"""Subjects that were already there gained a property that others had."""

from collections.abc import Iterator
from typing import Self

from ...evidence.comparison import Evidence
from ...kinds import Kind
from ..edit import Edit


class PropertyGained(Edit):
    kind = Kind.PROPERTY_GAINED

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        for iri, gainers in evidence.properties.gained.items():
            is_known = evidence.properties.before[iri] or iri in evidence.replacements
            if is_known and iri not in evidence.class_properties:
                edited = evidence.groups.edited(gainers, in_new=True)
                yield cls(edited=edited, property=iri, rows=evidence.rows(gainers, iri))

    def wording(self) -> str:
        return f"{{property}} was gained by {self.subjects_in_words()}."
