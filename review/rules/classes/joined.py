"""Subjects that were already there joined a class that already had members."""

from collections.abc import Iterator
from typing import Self

from ....base.wording.numbers import counted
from ...evidence.comparison import Evidence
from ...kinds import Kind
from ..edit import Edit


class JoinedClass(Edit):
    kind = Kind.PROPERTY_GAINED

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        classes = evidence.classes
        known = classes.before.keys() | evidence.replacements
        joined = {iri: groups for iri, groups in classes.gained.items() if iri in known}
        if joined:
            rows = [row for iri, groups in joined.items() for row in evidence.class_rows(groups, iri)]
            yield cls(edited=evidence.groups.by_own_class(joined), property=evidence.class_properties[0], rows=rows)

    def wording(self) -> str:
        joined = f"a class{self.classes_in_words()}" if self.edited.of_class is None else "the class {of_class}"
        return f"{counted(self.edited.subjects, 'subject')} joined {joined}."
