"""Subjects lost some values of a property, and kept others."""

from ....base.findings import Change
from ...kinds import Kind
from ..remainder import Remainder


class ValuesRemoved(Remainder):
    kind = Kind.VALUES_REMOVED

    @staticmethod
    def takes(change: Change) -> bool:
        return change.new is None

    def severity(self) -> str:
        """warning; info for a few labels and notes; breaking for the parents of many records"""
        return self.severity_of_loss()

    def wording(self) -> str:
        return self.sentence("removed")
