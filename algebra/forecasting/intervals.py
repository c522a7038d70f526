"""80% ranges for a count, from how far the replayed diffs lie above and below its likely change.

The Cypher queries on stored forecasts do the same arithmetic, in the same order.
"""

from typing import NamedTuple

import numpy as np

from ..arrays.ragged import Array
from .auto_model import Settings, likely_change, votes
from .replays import Outcomes

LEVEL = 0.8
# A few diffs do not show all that can happen. So each side gets this share of three allowances: of the other side,
# of the noise in counting its turnover, and of what counts of its size do elsewhere in the graph.
_ALLOWANCE = 0.25


class Ranges(NamedTuple):
    """The low and high ends of some counts' ranges, which all models share."""

    low: Array
    high: Array

    def holding(self, predicted: Array) -> tuple[Array, Array]:
        """The ends, widened to hold what one model `predicted`, and never below 0."""
        return np.clip(self.low, 0, predicted), np.maximum(self.high, predicted)


def usual_misses(outcomes: Outcomes, likely: Array, unrest: float) -> tuple[Array, Array]:
    """How far each count may be expected to fall below its `likely` change, and to rise above it."""
    below, above = _mean_deviations(outcomes, likely)
    turnover = _voted_mean(np.abs(outcomes.changes))
    noise = np.sqrt(turnover) + unrest * outcomes.now
    return below + _ALLOWANCE * (above + noise), above + _ALLOWANCE * (below + noise)


def unrest_of(outcomes: Outcomes, likely: Array) -> float:
    """How far these counts stray from their `likely` changes, as a share of their sizes."""
    below, above = _mean_deviations(outcomes, likely)
    return float((below + above).sum() / max(outcomes.now.sum(), 1))


def ranges_of(outcomes: Outcomes, settings: Settings) -> Ranges:
    """Each count's range around its likely change."""
    likely = likely_change(outcomes.changes, settings.caution)
    below, above = usual_misses(outcomes, likely, settings.unrest)
    middle = outcomes.now + likely
    low = np.floor(middle - settings.reach * below + 0.5).astype(np.int64)
    high = np.floor(middle + settings.reach * above + 0.5).astype(np.int64)
    return Ranges(low, high)


def interval_scores(low: Array, high: Array, actual: Array) -> Array:
    """Each range's width, plus ten times the distance by which it missed. Honest ranges have the lowest mean.

    This is the score of Gneiting and Raftery, "Strictly Proper Scoring Rules, Prediction, and Estimation" (2007).
    """
    missed_by = np.maximum(low - actual, 0) + np.maximum(actual - high, 0)
    return np.asarray(high - low + round(2 / (1 - LEVEL)) * missed_by)


def _mean_deviations(outcomes: Outcomes, likely: Array) -> tuple[Array, Array]:
    deviations = outcomes.changes - likely
    return _voted_mean(np.maximum(-deviations, 0)), _voted_mean(np.maximum(deviations, 0))


def _voted_mean(table: Array) -> Array:
    weights = votes(len(table))
    return np.asarray(weights @ table / max(weights.sum(), 1))
