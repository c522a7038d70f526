"""Subjects have the values that others had, as after a wrong join or a row that slipped."""

from ...evidence.columns import Column
from ...evidence.comparison import Evidence
from ...kinds import Kind
from ...thresholds import DRIFT_CORRELATION, MIN_PATTERN, MIN_UNNAMED, NEARLY_ALL
from ..of_columns import ColumnEdit, Match

_MOST_OF_THEM = 0.7


class ValuesShuffled(ColumnEdit):
    kind = Kind.VALUES_SHUFFLED

    @classmethod
    def match(cls, column: Column, evidence: Evidence) -> Match | None:
        lost = {value for entry in column.entries for value in entry.lost}
        entries = [entry for entry in column.entries if entry.gained and lost.issuperset(entry.gained)]
        if len(entries) < max(MIN_PATTERN, _MOST_OF_THEM * len(column.entries)):
            return None
        distinct = len({value for entry in entries for value in entry.gained})
        if distinct < min(len(entries), MIN_UNNAMED):
            return None  # a status goes back and forth among its few values
        # Numbers that move a little meet those that others had, unless each was one subject's alone.
        is_one_each = distinct >= NEARLY_ALL * len(entries) and len(entries) >= 0.9 * len(column.entries)
        if column.numbers.correlation() >= DRIFT_CORRELATION and not is_one_each:
            return None
        if column.may_be_counter() and not is_one_each and (column.numbers.new > column.numbers.old).all():
            return None
        return Match(entries, "has the values of other subjects")
