"""80% intervals for a predicted count, from the errors that the same model made on that count within the window."""

import numpy as np

from ..base.arrays import Array
from .history import History
from .models import MODELS

LEVEL = 0.8
# With fewer than four errors, not even the largest covers 80%. These stretch it so that it would for normal errors.
_STRETCH = {1: 3.08, 2: 1.5, 3: 1.16}


def past_errors(model: str, past: History) -> Array:
    """A line for each version but the first: its counts less those predicted from the versions before it."""
    predict = MODELS[model].predict
    errors = [past.counts[end] - predict(past.window(0, end), 1) for end in range(1, len(past))]
    return np.array(errors, np.int64).reshape(len(errors), len(past.family))


def half_widths(errors: Array, steps: int = 1) -> Array:
    """Half the width of the interval for each column of past errors. It grows with the square root of `steps`."""
    # Among like errors, a new one is below the r-th smallest of k with a chance of r / (k + 1): Weibull's quantiles.
    width = np.quantile(np.abs(errors), LEVEL, axis=0, method="weibull") * _STRETCH.get(len(errors), 1)
    return np.asarray(np.floor(width * steps**0.5 + 0.5), np.int64)


def bounds(predicted: Array, errors: Array, steps: int = 1) -> tuple[Array, Array]:
    """The low and high ends of each predicted count's interval. No end is below 0."""
    half_width = half_widths(errors, steps)
    return np.maximum(predicted - half_width, 0), predicted + half_width
