"""Dates are later than they were, and tell when a record was last handled."""

from ....base.findings import INFO
from ...evidence.columns import Column
from ...evidence.comparison import Evidence
from ...kinds import Kind
from ..edit import Stage
from ..of_columns import ColumnEdit, Match


class TimestampsRefreshed(ColumnEdit):
    kind = Kind.TIMESTAMPS_REFRESHED
    stage = Stage.DRIFT

    @classmethod
    def match(cls, column: Column, evidence: Evidence) -> Match | None:
        return Match(column.refreshed, "has a fresh timestamp")

    def severity(self) -> str:
        """info"""
        return INFO
