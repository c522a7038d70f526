"""Subjects have other values for a property than they had."""

from ....base.findings import Change
from ...kinds import Kind
from ...vocabulary.values import is_respelling
from ..remainder import Remainder


class ValuesReplaced(Remainder):
    kind = Kind.VALUES_REPLACED

    @staticmethod
    def takes(change: Change) -> bool:
        return change.old is not None and change.new is not None and not is_respelling(change.old, change.new)

    def severity(self) -> str:
        """warning; info for a few labels and notes; breaking for the parents of many records"""
        return self.severity_of_loss()

    def wording(self) -> str:
        return self.sentence("replaced")
