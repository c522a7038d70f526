"""Subjects that are still there left a class that still has members, or is still defined."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Self

from ....base.findings import BREAKING, WARNING
from ...evidence.comparison import Evidence
from ...kinds import Kind
from ...thresholds import is_many
from ..edit import Edit


@dataclass(frozen=True, kw_only=True)
class LeftClass(Edit):
    kind = Kind.PROPERTY_LOST
    class_sizes: Mapping[str, int]

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        classes = evidence.classes
        left = {iri: groups for iri, groups in classes.lost.items() if evidence.lives_on(classes, iri)}
        if left:
            edited = evidence.groups.by_own_class(left)
            rows = [row for iri, groups in left.items() for row in evidence.class_rows(groups, iri)]
            yield cls(edited=edited, property=evidence.class_properties[0], rows=rows, class_sizes=classes.before)

    def severity(self) -> str:
        """breaking if many left a class; otherwise a warning"""
        by_class = self.edited.classes
        return BREAKING if any(is_many(by_class[name], self.class_sizes[name]) for name in by_class) else WARNING

    def wording(self) -> str:
        if self.edited.of_class is None:
            return f"{self.subjects_in_words()} left a class{self.classes_in_words()}."
        return f"{self.subjects_in_words(self.class_sizes[self.edited.of_class])} left that class."
