"""A property was not used before, and replaces no other."""

from collections.abc import Iterator
from typing import Self

from ...evidence.comparison import Evidence
from ...kinds import Kind
from ..edit import Edit


class PropertyAdded(Edit):
    kind = Kind.PROPERTY_ADDED

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        for iri in evidence.properties.appeared():
            joiners = evidence.properties.joiners(iri)
            if iri not in evidence.replacements and not evidence.come_with_new_terms(joiners):
                edited = evidence.groups.edited(joiners, in_new=True)
                yield cls(edited=edited, property=iri, rows=evidence.rows(joiners, iri))

    def wording(self) -> str:
        return f"{{property}} is new, on {self.subjects_in_words()}."
