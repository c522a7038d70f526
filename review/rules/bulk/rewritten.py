"""Values were replaced or removed on ten records and in bulk, or on most terms, and no other rule says why."""

from collections import Counter

import numpy as np

from ...evidence.columns import Column
from ...evidence.comparison import Evidence
from ...kinds import Kind
from ...thresholds import NEARLY_ALL
from ..edit import Stage
from ..of_columns import ColumnEdit, Match

_SLIGHT = 0.1  # of a number


class ValuesRewritten(ColumnEdit):
    kind = Kind.VALUES_REWRITTEN
    stage = Stage.BULK

    @classmethod
    def match(cls, column: Column, evidence: Evidence) -> Match | None:
        if not column.is_bulk():
            return None
        tried = column.some_entries()
        if sum(not entry.gained for entry in tried) >= NEARLY_ALL * len(tried):
            return Match(column.entries, "lost some of its values")
        if max(Counter((*entry.lost, *entry.gained) for entry in tried).values()) >= NEARLY_ALL * len(tried):
            return Match(column.entries, "went from one value to another")
        if _moved_slightly(column):
            return Match(column.entries, f"moved by under {_SLIGHT:.0%}, for the most part,", is_slight=True)
        return Match(column.entries, "was rewritten in bulk")

    def severity(self) -> str:
        """breaking; a warning if fractions only moved slightly"""
        return super().severity()


def _moved_slightly(column: Column) -> bool:
    """Prices and scores do. Whole numbers that do, and are no counter, are years or codes."""
    _, old, new = column.numbers
    if len(old) < NEARLY_ALL * len(column.entries) or column.numbers.are_whole():
        return False
    is_near = np.isclose(new, old, rtol=_SLIGHT, atol=0)
    return bool(is_near.mean() >= NEARLY_ALL and column.numbers.correlation() >= NEARLY_ALL)
