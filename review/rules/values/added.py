"""Subjects gained further values for a property."""

from ....base.findings import Change
from ...kinds import Kind
from ..remainder import Remainder


class ValuesAdded(Remainder):
    kind = Kind.VALUES_ADDED

    @staticmethod
    def takes(change: Change) -> bool:
        return change.old is None

    def wording(self) -> str:
        return self.sentence("added")
