"""Subjects have a structure of blank nodes once more, as when a file is read twice."""

from collections.abc import Iterator
from typing import Self

from ...evidence.comparison import Evidence
from ...kinds import Kind
from ...thresholds import MIN_OF_A_CLASS
from ..of_columns import ValueEdit


class StructuresRepeated(ValueEdit):
    kind = Kind.RECORDS_DOUBLED

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        statements = evidence.statements
        if statements is None:
            return
        repeats = {}
        for group, revision in enumerate(statements.revisions):
            if changes := [change for change in revision.repeats if statements.is_to_data(change)]:
                repeats[group] = changes
        if len(repeats) >= MIN_OF_A_CLASS:
            changes = [change for its_changes in repeats.values() for change in its_changes]
            properties = {change.property for change in changes}
            yield cls.of(evidence, repeats, changes, properties.pop() if len(properties) == 1 else None)

    def wording(self) -> str:
        what = "The values of {property}" if self.property else "Structures of blank nodes"
        return f"{what} are there twice {self.on_subjects()}{self.classes_in_words()}."
