"""Finds the factor or the amount by which most of some numbers changed."""

from typing import NamedTuple

import numpy as np

from ...algebra.arrays.ragged import Array
from ..thresholds import MIN_PATTERN
from .columns import Numbers

_TOLERANCE = 0.002  # of a number, for its rounding
_MOST_DIGITS = 4


class Common(NamedTuple):
    """A factor or an amount, and which of the numbers changed by it."""

    by: float
    fits: Array


def common_factor(numbers: Numbers) -> Common | None:
    """The factor, in as few digits as will do, by which half of the numbers and half of the distinct ones changed."""
    is_usable = (numbers.old != 0) & (numbers.new != 0)
    if is_usable.sum() < MIN_PATTERN:
        return None
    old, new = numbers.old[is_usable], numbers.new[is_usable]
    with np.errstate(over="ignore", under="ignore"):
        ratios = new / old
    # The largest numbers lose least by rounding.
    largest = np.argsort(np.minimum(abs(old), abs(new)), kind="stable")[-MIN_PATTERN:]
    estimates = [float(np.sort(some)[len(some) // 2]) for some in (ratios[largest], ratios)]
    factors = [
        _rounded_factor(estimate, digits)
        for digits in range(1, _MOST_DIGITS + 1)
        for estimate in estimates
        if 1e-300 < abs(estimate) < 1e300
    ]
    tried = [Common(factor, _fit(numbers, factor)) for factor in factors if factor != 1]
    most = max((each.fits.sum() for each in tried), default=0)
    best = next((each for each in tried if each.fits.sum() >= 0.95 * most), None)
    return best if best is not None and _is_common(numbers, best, share=0.5) else None


def common_amount(numbers: Numbers, share: float) -> Common | None:
    """The amount by which a `share` of the numbers changed."""
    if len(numbers.old) < MIN_PATTERN:
        return None
    with np.errstate(over="ignore", invalid="ignore"):
        differences = numbers.new - numbers.old
        amount = float(f"{np.sort(differences)[len(differences) // 2]:.6g}")
        common = Common(amount, np.isclose(differences, amount, rtol=1e-5, atol=0))
    return common if _is_common(numbers, common, share) else None


def _rounded_factor(factor: float, digits: int) -> float:
    """A division is rounded by its divisor."""
    return 1 / float(f"{1 / factor:.{digits}g}") if abs(factor) <= 0.5 else float(f"{factor:.{digits}g}")


def _fit(numbers: Numbers, factor: float) -> Array:
    with np.errstate(over="ignore", invalid="ignore"):
        expected = numbers.old * factor
        error = abs(numbers.new - expected)
        allowed = abs(expected) * min(_TOLERANCE, abs(factor - 1) / 10)
    return np.asarray((error <= allowed) | ((error < 1) & numbers.are_whole()))


def _is_common(numbers: Numbers, common: Common, share: float) -> bool:
    distinct = len(np.unique(numbers.old[common.fits]))
    return bool(common.fits.mean() >= share and distinct >= max(MIN_PATTERN, len(np.unique(numbers.old)) / 2))
