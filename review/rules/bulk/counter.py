"""Whole numbers of records, which are no years or codes, went up or moved about as a counter does."""

import math

import numpy as np

from ....base.findings import INFO
from ...evidence.columns import Column
from ...evidence.comparison import Evidence
from ...kinds import Kind
from ...thresholds import DRIFT_CORRELATION, MIN_UNNAMED, NEARLY_ALL
from ...vocabulary.quantities import names_a_counter
from ..edit import Stage
from ..of_columns import ColumnEdit, Match

_FALL = 10  # times, which is no drift
_SMALL = 20  # a count that may go anywhere


class CounterDrifted(ColumnEdit):
    kind = Kind.COUNTER_DRIFTED
    stage = Stage.DRIFT

    @classmethod
    def match(cls, column: Column, evidence: Evidence) -> Match | None:
        if column.has_terms or not column.may_be_counter():
            return None
        _, old, new = numbers = column.numbers
        is_named = names_a_counter(column.property)
        if not is_named and len(old) < MIN_UNNAMED:
            return None
        growth = np.median((new + _SMALL) / (old + _SMALL))
        keeps_its_order = numbers.correlation() >= DRIFT_CORRELATION and 0.5 <= growth <= (math.inf if is_named else 2)
        only_grew = np.mean(new > old) >= NEARLY_ALL and growth <= 2
        are_near = len(old) < MIN_UNNAMED and 0.5 <= growth <= 2
        if not (keeps_its_order or only_grew or are_near):
            return None
        return Match(numbers.where((old < _SMALL) | (new * _FALL >= old)), "drifted, as a counter does,")

    def severity(self) -> str:
        """info"""
        return INFO
