"""What is likely next for one subject, and what it probably lacks, going by enough subjects like it."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...base.display.shown import shown
from ..arrays.ragged import Array
from ..order.family import Family
from .history import History

# No advice rests on fewer subjects. With this many, no single one moves a share by more than a tenth.
LEAST_SAMPLE = 10


@shown
class NextSet(NamedTuple):
    """A set that a subject may have next, and the chance of that. No properties means that it is deleted."""

    properties: tuple[str, ...]
    chance: float


@shown
class Lacking(NamedTuple):
    """A property, and the share of a subject's peers that have it."""

    property: str
    share: float


class Prospects(NamedTuple):
    """What became of the subjects whose sets differed from one set in at most `distance` properties."""

    cases: int  # how often one of them was followed into a next version
    distance: int
    chance_of_change: float | None  # None if they were too few
    next_sets: list[NextSet]  # likeliest first


class Gaps(NamedTuple):
    """What the other subjects have that share a subject's properties, but for those `set_aside`."""

    peers: int
    set_aside: tuple[str, ...]
    lacking: list[Lacking]  # commonest first; empty if the peers are too few


def reach(properties: Collection[str]) -> int:
    """The most properties in which a set may differ from this one and still be its neighbour: one in four."""
    return len(properties) // 4


def prospects(history: History, properties: Collection[str]) -> Prospects:
    """The chances of a subject of this set, by the subjects that had it, and if need be its nearest neighbours too.

    They are enough if one version had LEAST_SAMPLE of them. A sum over the versions would not do, since it may count
    one subject again and again.
    """
    out_of_reach = reach(properties) + 1
    distances = np.minimum(_distances(history.family, properties), out_of_reach)
    distances = np.append(distances, out_of_reach)  # the spare last entry is for the bottom
    followed = np.zeros((len(history.flows), out_of_reach + 1), np.int64)  # by flow and by distance
    for line, flow in zip(followed, history.flows, strict=True):
        line[:] = np.bincount(distances[flow.source], flow.subjects, len(line))

    for distance in range(out_of_reach):
        subjects_by_flow = followed[:, : distance + 1].sum(axis=1)
        if subjects_by_flow.max(initial=0) >= LEAST_SAMPLE:
            cases = int(subjects_by_flow.sum())
            arrivals = _arrivals(history, distances <= distance, properties)
            next_sets = [NextSet(next_set, subjects / cases) for next_set, subjects in arrivals.items()]
            next_sets.sort(key=lambda next_set: (-next_set.chance, next_set.properties))
            return Prospects(cases, distance, arrivals.total() / cases, next_sets)
    return Prospects(cases=int(followed[:, 0].sum()), distance=0, chance_of_change=None, next_sets=[])


def _distances(family: Family, properties: Collection[str]) -> Array:
    """For each set, the number of properties that only it has or only `properties` has."""
    wanted = set(properties)
    is_wanted = np.array([iri in wanted for iri in family.properties], np.min_scalar_type(len(wanted)))
    shared = np.add.reduceat(is_wanted[family.members], family.offsets[:-1], dtype=is_wanted.dtype)
    return np.asarray((family.sizes - shared) + (len(wanted) - shared))


def _arrivals(history: History, is_start: Array, properties: Collection[str]) -> Counter[tuple[str, ...]]:
    """The other sets that the moves out of the marked sets would make of this one, each with its number of subjects."""
    arrivals: Counter[tuple[str, ...]] = Counter()
    for flow in history.flows:
        is_move = is_start[flow.source] & (flow.source != flow.target)
        for source, target, subjects in zip(*(column[is_move].tolist() for column in flow), strict=True):
            arrivals[_edited(properties, history.family[source], history.family[target])] += subjects
    del arrivals[tuple(sorted(properties))]  # a neighbour gained only what this set has, or lost only what it lacks
    return arrivals


def _edited(properties: Collection[str], old: tuple[str, ...], new: tuple[str, ...]) -> tuple[str, ...]:
    """A set after the gains and losses that lead from `old` to `new`. It is empty only for a deletion."""
    if not new:
        return ()
    gained = set(new) - set(old)
    lost = set(old) - set(new)
    return tuple(sorted((set(properties) | gained) - lost)) or new


def gaps(family: Family, counts: Array, properties: Collection[str], most_set_aside: int) -> Gaps:
    """What a subject of this set lacks, going by its peers among the sets' `counts`, which include the subject.

    Its peers are the other subjects that have all its properties. While they are fewer than LEAST_SAMPLE, its rarest
    property is set aside, up to `most_set_aside` of them.
    """
    rows = np.flatnonzero(family.containing(properties))
    set_aside: list[str] = []
    if _others(counts, rows) < LEAST_SAMPLE:
        set_aside = _fewest_to_set_aside(family, counts, properties, most_set_aside)
        if not set_aside:
            return Gaps(_others(counts, rows), set_aside=(), lacking=[])
        rows = np.flatnonzero(family.containing(set(properties) - set(set_aside)))

    peers = _others(counts, rows)
    totals = zip(family.properties, family.take(rows).totals(counts[rows]).tolist(), strict=True)
    lacking = [Lacking(iri, total / peers) for iri, total in totals if total and iri not in properties]
    lacking.sort(key=lambda gap: (-gap.share, gap.property))
    return Gaps(peers, tuple(sorted(set_aside)), lacking)


def _fewest_to_set_aside(family: Family, counts: Array, properties: Collection[str], most: int) -> list[str]:
    """The rarest properties without which a subject has enough peers. None are given if that takes more than `most`."""
    totals = dict(zip(family.properties, family.totals(counts).tolist(), strict=True))
    rarest_first = sorted(properties, key=lambda iri: (totals[iri], iri))

    def peers_without(count: int) -> int:
        return _others(counts, family.containing(rarest_first[count:]))

    needed = bisect_left(range(most + 1), LEAST_SAMPLE, lo=1, key=peers_without)
    return rarest_first[:needed] if needed <= most else []


def _others(counts: Array, rows: Array) -> int:
    """The subjects of these sets, less the one that is being advised."""
    return int(counts[rows].sum()) - 1
