"""Numbers changed by one amount, or by one factor that is under 2. A counter may grow by up to 10, or a quarter."""

from ....base.wording.numbers import figure
from ...evidence.columns import Column
from ...evidence.comparison import Evidence
from ...evidence.factors import common_amount, common_factor
from ...kinds import Kind
from ...thresholds import MIN_OF_A_CLASS, NEARLY_ALL
from ..of_columns import ColumnEdit, Match

_STEP_OF_A_COUNTER = 10
_FACTORS_OF_A_COUNTER = (0.8, 1.25)


class NumbersShifted(ColumnEdit):
    kind = Kind.NUMBERS_SHIFTED

    @classmethod
    def match(cls, column: Column, evidence: Evidence) -> Match | None:
        numbers = column.numbers
        if len(numbers.entries) < MIN_OF_A_CLASS:
            return None
        is_counter = column.may_be_counter() and not column.has_terms
        if amount := common_amount(numbers, NEARLY_ALL):
            if is_counter and 0 < amount.by <= _STEP_OF_A_COUNTER:
                return None
            return Match(
                numbers.where(amount.fits), f"{'rose' if amount.by > 0 else 'fell'} by {figure(abs(amount.by))}"
            )
        factor = common_factor(numbers)
        if factor is None or (is_counter and _FACTORS_OF_A_COUNTER[0] <= factor.by <= _FACTORS_OF_A_COUNTER[1]):
            return None
        return Match(numbers.where(factor.fits), f"was multiplied by {figure(factor.by)}")
