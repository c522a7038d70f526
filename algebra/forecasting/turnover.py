"""How fast the answer to a star query changes over a history, and what is likely next for a subject of one set."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..diff import BOTTOM
from .history import History


class Turnover(NamedTuple):
    """The subjects that a query matches in a version, and how many entered and left since the one before."""

    matches: int
    entered: int
    left: int


class NextSet(NamedTuple):
    """A set that a subject may have next, and the chance of that. No properties means that it is deleted."""

    properties: tuple[str, ...]
    chance: float


class Lacking(NamedTuple):
    """A property, and the share of a subject's peers that have it."""

    property: str
    share: float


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


def next_sets(history: History, properties: Collection[str]) -> tuple[int, list[NextSet]]:
    """How often a subject of this set was followed into a next version, and the other sets that such subjects went to.

    The likeliest set comes first.
    """
    family = history.family
    is_start = np.append(family.equal_to(properties), False)  # the spare last entry is for the bottom
    followed = 0
    arrivals = np.zeros(len(family) + 1)
    for flow in history.flows:
        from_start = is_start[flow.source]
        followed += int(flow.subjects[from_start].sum())
        np.add.at(arrivals, flow.target[from_start], flow.subjects[from_start])
    arrivals[is_start] = 0
    destinations = []
    for position in np.flatnonzero(arrivals).tolist():
        row = position if position < len(family) else BOTTOM
        destinations.append(NextSet(family[row], arrivals[row].item() / followed))
    return followed, sorted(destinations, key=lambda next_set: (-next_set.chance, next_set.properties))


def lacking(history: History, properties: Collection[str]) -> tuple[int, list[Lacking]]:
    """The number of a subject's peers in the last version, and the further properties that they have, commonest first.

    Its peers are the other subjects that have all its properties. While there are none, its rarest is set aside.
    """
    family = history.family
    counts = history.counts[-1]
    totals = dict(zip(family.properties, family.totals(counts).tolist(), strict=True))
    shared = sorted(properties, key=lambda iri: (-totals[iri], iri))
    while True:
        peer_counts = np.where(family.containing(shared), counts, 0)
        peers = int(peer_counts.sum()) - 1  # not the subject itself
        if peers or not shared:
            break
        shared.pop()
    peer_totals = zip(family.properties, family.totals(peer_counts).tolist(), strict=True)
    further = [Lacking(iri, total / peers) for iri, total in peer_totals if total and iri not in properties]
    return peers, sorted(further, key=lambda lack: (-lack.share, lack.property))
