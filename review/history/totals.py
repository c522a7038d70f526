"""Tells the steps of a history whose totals stand far out from those of the others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

MIN_OTHER_STEPS = 4
MIN_SHARE = 0.01
_FENCE = 3  # Tukey's "far out": this many interquartile ranges above the upper quartile


class StepCounts(NamedTuple):
    """A step's subjects, as a `Diff` counts them. The `renamed` are among both the created and the deleted."""

    stayed: int
    moved: int
    created: int
    deleted: int
    renamed: int = 0  # those whose namespace moved


def unusual_steps(steps: Sequence[StepCounts]) -> list[list[str]]:
    """For each step, a sentence on each way in which it stands far out from the other steps.

    >>> unusual_steps([StepCounts(98, 2, 5, 0)] * 4 + [StepCounts(40, 60, 5, 0)])[-2:]
    [[], ['60% of the subjects gained or lost a property; in a typical step it is 2%.']]
    """
    sentences: list[list[str]] = [[] for _ in steps]
    if len(steps) <= MIN_OTHER_STEPS:
        return sentences
    stayed, moved, created, deleted, renamed = np.array(steps, np.float64).T
    measures = {
        "moved to another namespace": renamed / np.maximum(stayed + moved + deleted, 1),
        "were deleted": (deleted - renamed) / np.maximum(stayed + moved + deleted, 1),
        "gained or lost a property": moved / np.maximum(stayed + moved, 1),
        "are new": (created - renamed) / np.maximum(stayed + moved + created, 1),
    }
    for words, shares in measures.items():
        for place, share in enumerate(shares.tolist()):
            lower, median, upper = np.percentile(np.delete(shares, place), [25, 50, 75])
            if share > max(upper + _FENCE * (upper - lower), 2 * upper, MIN_SHARE):
                usual = f"in a typical step it is {_percent(median)}"
                sentences[place].append(f"{_percent(share)} of the subjects {words}; {usual}.")
    return sentences


def _percent(share: float) -> str:
    if 0 < share < 0.001:
        return "under 0.1%"
    return f"{share:.1%}" if 0 < share < 0.01 else f"{share:.0%}"
