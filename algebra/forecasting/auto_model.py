"""The model `auto`: the past diffs vote on each count's change, and the weighted median wins.

A median has the least absolute error, and a burst is only one vote in it, however large. A transitive count gets a vote
of its own, on the sums. Summing the sets' medians would lose the flow that is spread over many small sets.
The Cypher queries on stored forecasts do the same arithmetic.
"""

from typing import NamedTuple

import numpy as np

from ..arrays.ragged import Array, round_half_up
from .replays import Outcomes

LATEST_VOTES = 100  # of the latest diff
_DECAY = 0.9  # each diff has this share of the votes of the next


class Settings(NamedTuple):
    """What a forecast has learned from its own record on the graph.

    Attributes:
        caution: The votes for no change.
        reach: How many usual misses a range extends to each side.
        unrest: How far the graph's counts usually stray, as a share of their sizes.
    """

    caution: int
    reach: float
    unrest: float


def votes(diff_count: int) -> Array:
    """The votes of each diff, oldest first."""
    ages = np.arange(diff_count)[::-1]
    return round_half_up(LATEST_VOTES * _DECAY**ages)


def likely_change(changes: Array, caution: int) -> Array:
    """For each column, the largest rise or fall that diffs with over half of all votes reach, or else 0."""
    weights = votes(len(changes))
    all_votes = weights.sum() + caution
    # Most counts of a large graph have no majority in either direction, and need no closer look.
    most_votes = np.maximum(weights @ (changes > 0), weights @ (changes < 0))
    columns = np.flatnonzero(2 * most_votes > all_votes)
    contested = changes[:, columns]
    winner = np.zeros(len(columns))
    for candidate in contested:
        support = weights @ (np.sign(candidate) * contested >= np.abs(candidate))
        wins = (2 * support > all_votes) & (np.abs(candidate) > np.abs(winner))
        winner[wins] = candidate[wins]
    likely = np.zeros(changes.shape[1])
    likely[columns] = winner
    return likely


def likely_counts(outcomes: Outcomes, caution: int) -> Array:
    """The counts after their likely changes."""
    return round_half_up(outcomes.now + likely_change(outcomes.changes, caution))
