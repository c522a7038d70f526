"""Models that predict the next version's counts.

`delta` is the lattice + diff of Gonzalez and Hogan, "Modelling Dynamics in Semantic Web Knowledge Graphs with Formal
Concept Analysis" (WWW 2018).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...base.errors import UsageError
from ..arrays.ragged import Array
from ..diff import apply_flows
from .history import History
from .replays import WINDOW

PAPER_WINDOW = 6  # the longest that the paper tried
_MAX_NUMERATOR = 2**61  # leaves room in 64 bits for the doubling that rounds it


def unchanged(past: History, steps: int) -> Array:
    """The last version's counts, however many steps ahead."""
    return np.asarray(past.counts[-1])


def linear(past: History, steps: int) -> Array:
    """Each set's least-squares line, in whole numbers so that halves are exact."""
    n = len(past)
    if n == 1:
        return unchanged(past, steps)
    # With positions doubled and centred, the line's value is mean + target * sum(x * y) / sum(x * x).
    positions = 2 * np.arange(n) - (n - 1)
    target = n - 1 + 2 * steps
    sum_of_squares = int(positions @ positions)
    weights = sum_of_squares + n * target * positions
    denominator = n * sum_of_squares
    if float(np.abs(weights).sum()) * float(past.counts.max(initial=0)) < _MAX_NUMERATOR:
        numerator = weights @ past.counts
    else:
        numerator = weights.astype(object) @ past.counts.astype(object)  # Python's integers cannot overflow
    rounded = (2 * numerator + denominator) // (2 * denominator)
    return np.asarray(np.maximum(rounded, 0), np.int64)


def delta(past: History, steps: int) -> Array:
    """The last counts plus the mean diff."""
    if not past.flows:
        return unchanged(past, steps)
    return apply_flows(past.counts[-1], past.flows, steps)


class Model(NamedTuple):
    """A way to predict each set's count, some steps after a history's last version."""

    predict: Callable[[History, int], Array] | None  # None for auto, whose transitive counts are not the sets' sums
    window: int = PAPER_WINDOW  # how many versions it goes by, unless it is told
    needs_two_versions: bool = False  # a stored graph with one version is refused, since the answer would say nothing
    uses_dates: bool = False  # it works in rates per day, and so can predict up to a date


# Every model. `forecast`, `backtest` and the command line know no others.
MODELS = {
    "unchanged": Model(unchanged),
    "linear": Model(linear, needs_two_versions=True),
    "delta": Model(delta, needs_two_versions=True),
    "auto": Model(None, window=WINDOW, uses_dates=True),
}


def check_request(model: str, steps: int) -> None:
    """Refuse a model that does not exist, or a number of steps below one."""
    if model not in MODELS:
        raise UsageError(f"There is no model {model!r}. Choose one of: {', '.join(MODELS)}.")
    if steps < 1:
        raise UsageError(f"Cannot forecast {steps} steps ahead. Give 1 or more.")
