"""A class had no members before, and replaces no other."""

from collections.abc import Iterator
from typing import Self

from ....base.wording.numbers import counted
from ...evidence.comparison import Evidence
from ...kinds import Kind
from ..edit import Edit


class ClassAdded(Edit):
    kind = Kind.CLASS_ADDED

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        for iri in evidence.classes.appeared():
            joiners = evidence.classes.joiners(iri)
            if iri not in evidence.replacements and not evidence.come_with_new_terms(joiners):
                members = evidence.groups.edited(joiners, in_new=True)
                yield cls(edited=members._replace(of_class=iri), rows=evidence.class_rows(joiners, iri))

    def wording(self) -> str:
        return f"The class {{of_class}} is new, with {counted(self.edited.subjects, 'member')}."
