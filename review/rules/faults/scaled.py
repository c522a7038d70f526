"""Numbers were multiplied or divided by one factor of 2 or more, changed sign, or changed a hundredfold."""

import numpy as np

from ....algebra.arrays.ragged import Array
from ....base.wording.numbers import figure
from ...evidence.columns import Column, Numbers
from ...evidence.comparison import Evidence
from ...evidence.factors import common_factor
from ...kinds import Kind
from ...thresholds import MIN_UNNAMED, NEARLY_ALL
from ..of_columns import ColumnEdit, Match

# As powers of ten:
_JUMP = 2
_LEAP = 0.7  # beyond ordinary drift
_SCATTER = 0.3  # of numbers that drifted as well


class NumbersScaled(ColumnEdit):
    kind = Kind.NUMBERS_SCALED

    @classmethod
    def match(cls, column: Column, evidence: Evidence) -> Match | None:
        numbers = column.numbers
        if not numbers.entries:
            return None
        powers = _powers_of_ten(numbers)
        factor = common_factor(numbers)
        if factor is not None and not 0.5 < factor.by < 2:
            power = np.log10(abs(factor.by))
            is_near = (abs(powers - power) < abs(power) / 2) & (abs(power) > _LEAP)
            return Match(numbers.where(factor.fits | is_near), _by_factor(factor.by, about=""))
        return _by_rough_factor(numbers, powers) or _by_jumps(numbers, powers)


def _powers_of_ten(numbers: Numbers) -> Array:
    """By how many each changed. A change from or to zero has none."""
    is_usable = (numbers.old != 0) & (numbers.new != 0)
    old, new = (np.log10(abs(np.where(is_usable, side, 1))) for side in (numbers.old, numbers.new))
    return np.asarray(new - old)


def _by_factor(factor: float, about: str) -> str:
    if factor == -1:
        return "changed its sign"
    is_division = abs(factor) < 1
    return f"was {'divided' if is_division else 'multiplied'} by {about}{figure(1 / factor if is_division else factor)}"


def _by_rough_factor(numbers: Numbers, powers: Array) -> Match | None:
    power = float(np.median(powers))
    if len(powers) < MIN_UNNAMED or not _LEAP < abs(power) < 300:
        return None
    if np.mean(abs(powers - power) <= _SCATTER) < NEARLY_ALL:
        return None
    size = float(f"{10 ** abs(power):.1g}")
    cause = _by_factor(size if power > 0 else 1 / size, about="about ")
    return Match(numbers.where(abs(powers - power) < abs(power) / 2), cause)


def _by_jumps(numbers: Numbers, powers: Array) -> Match | None:
    """Single numbers, unless they are only the far end of a column in which all move widely."""
    is_power_of_ten = (abs(powers) > _LEAP) & np.isclose(powers, np.round(powers), rtol=0, atol=1e-9)
    has_digits = (abs(numbers.old) > 10) | (numbers.old % 1 != 0)
    is_jump = (abs(powers) >= _JUMP) | (is_power_of_ten & has_digits)
    if is_jump.sum() <= np.sum(~is_jump & (abs(powers) > _LEAP)):
        return None
    power = round(float(np.sort(powers[is_jump])[is_jump.sum() // 2]))
    if abs(power) < 300 and np.mean(abs(powers[is_jump] - power) <= _SCATTER) >= NEARLY_ALL:
        about = "" if np.all(is_power_of_ten[is_jump]) else "about "
        return Match(numbers.where(is_jump), _by_factor(10.0**power, about))
    return Match(numbers.where(is_jump), "changed by orders of magnitude")
