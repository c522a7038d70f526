"""How fast the answer to a star query changes over a history."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...base.display.shown import shown
from ..arrays.ragged import Array
from .history import History


@shown
class Turnover(NamedTuple):
    """The subjects that a query matches in a version, and how many entered and left since the one before."""

    matches: int
    entered: int
    left: int


def turnover(history: History, properties: Collection[str]) -> list[Turnover]:
    """For each version, the turnover of the subjects that have all these properties. The first has only its matches."""
    is_match = history.family.containing(properties)
    matches = [int(counts[is_match].sum()) for counts in history.counts]
    is_match = np.append(is_match, False)  # for the bottom
    steps = [Turnover(matches[0], entered=0, left=0)]
    for flow, matches_after in zip(history.flows, matches[1:], strict=True):
        matched_before = is_match[flow.source]
        matched_after = is_match[flow.target]
        entered = int(flow.subjects[matched_after & ~matched_before].sum())
        left = int(flow.subjects[matched_before & ~matched_after].sum())
        steps.append(Turnover(matches_after, entered, left))
    return steps


def time_until_stale(steps: Sequence[Turnover], share: float, lengths: Array) -> float | None:
    """The median wait until those that entered or left add up to `share` of an answer; None if none ever did.

    `lengths` has the time from each version to the next. The history is replayed from each version in turn, and wraps
    around, so bursts count as often as they came.
    """
    rates = np.array([(after.entered + after.left) / max(before.matches, 1) for before, after in pairwise(steps)])
    if not rates.any():
        return None
    # The two slacks keep rounding from adding a lap or a step when the share is reached exactly.
    full_laps = np.ceil(share / rates.sum() - 1e-12) - 1
    remaining_share = (share - full_laps * rates.sum()) * (1 - 1e-9)
    waits = []
    for start in range(len(rates)):
        accumulated = np.cumsum(np.roll(rates, -start))
        steps_needed = np.searchsorted(accumulated, remaining_share) + 1
        last_lap = np.roll(lengths, -start)[:steps_needed].sum()
        waits.append(full_laps * lengths.sum() + last_lap)
    return float(np.median(waits))
