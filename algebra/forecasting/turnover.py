"""What a history says about one star query, and about the subjects of one set."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from .history import History


class Turnover(NamedTuple):
    """The subjects that a query matches in a version, and how many entered and left since the one before."""

    matches: int
    entered: int
    left: int


class NextSet(NamedTuple):
    """No properties means that the subject is deleted."""

    properties: tuple[str, ...]
    chance: float


class Lacking(NamedTuple):
    """A property, and the share of a subject's peers that have it."""

    property: str
    share: float


def turnover(history: History, properties: Collection[str]) -> list[Turnover]:
    matching = np.append(history.family.containing(properties), False)
    moves = [(0, 0)]
    for source, target, subjects in history.flows:
        before, after = matching[source], matching[target]
        moves.append((int(subjects[after & ~before].sum()), int(subjects[before & ~after].sum())))
    return [Turnover(int(line[matching[:-1]].sum()), *move) for line, move in zip(history.counts, moves, strict=True)]


def time_until_stale(steps: Sequence[Turnover], share: float, lengths: Array) -> float | None:
    """The median wait until those that entered or left add up to `share` of an answer; None if none ever did.

    The history is replayed from each version in turn, and wraps around, so bursts count as often as they came.
    """
    rates = np.array([(now.entered + now.left) / max(then.matches, 1) for then, now in pairwise(steps)])
    if not rates.any():
        return None
    laps = np.ceil(share / rates.sum() - 1e-12) - 1
    rest = (share - laps * rates.sum()) * (1 - 1e-9)
    waits = []
    for start in range(len(rates)):
        taken = np.searchsorted(np.cumsum(np.roll(rates, -start)), rest) + 1
        waits.append(laps * lengths.sum() + np.roll(lengths, -start)[:taken].sum())
    return float(np.median(waits))


def next_sets(history: History, properties: Collection[str]) -> tuple[int, list[NextSet]]:
    """How often a subject of this set was followed into a next version, and the shares that went elsewhere."""
    family = history.family
    is_own = np.append(family.containing(properties) & (family.sizes == len(properties)), False)
    seen, went = 0, np.zeros(len(family) + 1)
    for source, target, subjects in history.flows:
        seen += int(subjects[is_own[source]].sum())
        np.add.at(went, target[is_own[source]], subjects[is_own[source]])
    targets = np.flatnonzero(went * ~is_own)
    found = [NextSet(family[row if row < len(family) else -1], went[row].item() / seen) for row in targets.tolist()]
    return seen, sorted(found, key=lambda one: (-one.chance, one.properties))


def lacking(history: History, properties: Collection[str]) -> tuple[int, list[Lacking]]:
    """A subject's peers in the last version, and the further properties that they have.

    Its peers are the other subjects that have all its properties. If there are none, its rarest are set aside.
    """
    family, counts = history.family, history.counts[-1]
    totals = dict(zip(family.properties, family.totals(counts).tolist(), strict=True))
    shared = sorted(properties, key=lambda iri: (-totals[iri], iri))
    while (peers := int(counts[family.containing(shared)].sum()) - 1) == 0 and shared:
        shared.pop()
    having = zip(family.properties, family.totals(counts * family.containing(shared)).tolist(), strict=True)
    found = [Lacking(iri, count / peers) for iri, count in having if count and iri not in properties]
    return peers, sorted(found, key=lambda one: (-one.share, one.property))
