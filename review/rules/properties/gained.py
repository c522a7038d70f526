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
            is_told_otherwise = iri in evidence.replacements or iri in evidence.class_properties
            if evidence.properties.is_in_both(iri) and not is_told_otherwise:
                yield cls(edited=evidence.groups.edited(gainers, in_new=True), property=iri)

    def wording(self) -> str:
        return f"{{property}} was gained by {self.subjects_in_words()}."
