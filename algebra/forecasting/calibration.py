"""Chooses a forecast's settings by its own record: it predicts each version of its window from those before it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays.ragged import Array
from ..order.superset_sums import superset_adder
from .auto_model import LATEST_VOTES, Settings, likely_change, votes
from .history import History
from .intervals import LEVEL, unrest_of, usual_misses
from .replays import WINDOW, Outcomes, replay

LATELY = 6  # a count has changed lately if it differs among so many of the latest versions
_SAMPLED_SETS = 300
# The votes for no change: as many as the latest diff has, or three times as many.
_BOLD = LATEST_VOTES
_CAREFUL = 3 * LATEST_VOTES
_LEAST_GAIN = 0.02  # of the error. A smaller one is not worth the risk of boldness.
_UNTRIED_REACH = 3.0
# No range can hold the bursts of some graphs, and a short record can be lucky.
_LEAST_REACH = 0.75
_MOST_REACH = 6.0


class _Trial(NamedTuple):
    """One past version: its outcomes as they were seen before it, and what then happened."""

    outcomes: Outcomes
    change: Array
    had_changed: Array  # a mask of the counts that had changed lately


def changed_lately(counts: Array) -> Array:
    """From a table of versions by counts, a mask of those that have changed lately."""
    return np.asarray((counts[-LATELY:] != counts[-1]).any(axis=0))


def calibrate_on_sets(past: History, outcomes: Outcomes) -> Settings:
    """The settings for these outcomes of a history's sets, by the transitive counts of a sample of the sets."""
    past = past.latest(WINDOW)
    add_up = superset_adder(past.family, _sampled_rows(past))

    def outcomes_before(end: int) -> Outcomes:
        return replay(past.window(0, end), steps=1).summed(add_up)

    return calibrate(add_up(past.counts), outcomes_before, outcomes.summed(add_up))


def calibrate(counts: Array, outcomes_before: Callable[[int], Outcomes], outcomes: Outcomes) -> Settings:
    """The settings that would have done best on some counts.

    Args:
        counts: A table of versions by counts.
        outcomes_before: Gives the counts' outcomes as they were seen before the version at some position.
        outcomes: Their outcomes in the version to predict.
    """
    trials = [
        _Trial(outcomes_before(end), counts[end] - counts[end - 1], changed_lately(counts[:end]))
        for end in range(2, len(counts))
    ]
    caution = _caution(trials)
    lively = outcomes.take(changed_lately(counts))
    unrest = unrest_of(lively, likely_change(lively.changes, caution))
    return Settings(caution, _needed_reach(trials, caution), unrest)


def _sampled_rows(past: History) -> Array:
    """The rows of some sets that the history has. Ids are hashes, so the least of them are a fair sample."""
    rows = np.flatnonzero(past.counts.any(axis=0))
    ids = past.family.ids
    if len(rows) > _SAMPLED_SETS:
        heads = ids.astype("S8").view(">u8")[rows].astype(np.uint64)  # numbers compare far quicker than text
        rows = rows[heads <= np.partition(heads, _SAMPLED_SETS)[_SAMPLED_SETS]]
    # In the order of their ids, so that sums of floats do not depend on the order of a source.
    return np.asarray(rows[np.argsort(ids[rows])[:_SAMPLED_SETS]])


def _caution(trials: Sequence[_Trial]) -> int:
    """The bold caution if it has never done worse, or has done clearly better."""
    gains = np.array(list(map(_gain_of_boldness, trials)))
    if np.all(gains >= 0):
        return _BOLD
    weights = votes(len(gains))
    mean_gain = np.average(gains, weights=weights)
    variance = np.average((gains - mean_gain) ** 2, weights=weights)
    standard_error = np.sqrt(variance / max(len(gains) - 1, 1))
    return _BOLD if mean_gain > max(standard_error, _LEAST_GAIN) else _CAREFUL


def _gain_of_boldness(trial: _Trial) -> float:
    """How much less error the bold caution made. It is relative to the version's changes, or a burst would decide."""
    bold_error = np.abs(likely_change(trial.outcomes.changes, _BOLD) - trial.change).sum()
    careful_error = np.abs(likely_change(trial.outcomes.changes, _CAREFUL) - trial.change).sum()
    scale = np.abs(trial.change).sum() + max(bold_error, careful_error)
    return float((careful_error - bold_error) / scale) if scale else 0.0


def _needed_reach(trials: Sequence[_Trial], caution: int) -> float:
    """The reach that would have held 80% of the counts that had changed lately. Recent versions count for more."""
    reaches = []
    weights = []
    for trial, weight in zip(trials, votes(len(trials)), strict=True):
        if trial.had_changed.any():
            reaches.append(_reaches_to_hold(trial, caution))
            weights.append(np.full(len(reaches[-1]), weight / len(reaches[-1])))
    if not reaches:
        return _UNTRIED_REACH
    reach = np.quantile(np.concatenate(reaches), LEVEL, weights=np.concatenate(weights), method="inverted_cdf")
    return float(np.clip(reach, _LEAST_REACH, _MOST_REACH))


def _reaches_to_hold(trial: _Trial, caution: int) -> Array:
    """For each count that had changed lately, the least reach with which its range would have held it."""
    outcomes = trial.outcomes.take(trial.had_changed)
    likely = likely_change(outcomes.changes, caution)
    below, above = usual_misses(outcomes, likely, unrest_of(outcomes, likely))
    miss = trial.change[trial.had_changed] - likely
    distance = np.maximum(np.abs(miss) - 0.5, 0)  # the ends of a range are rounded
    return np.asarray(distance / np.maximum(np.where(miss > 0, above, below), np.finfo(np.float32).eps))
