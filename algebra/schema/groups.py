"""Merges similar sets into a few groups.

Each set is a vector of length 1 over its properties. Ward's method (1963) merges the two groups whose merging adds
least to the spread about the groups' centres. The core of the merged group is the meet of the two cores, so each merge
goes down the lattice, and one that reaches the bottom is put off. Only some sets are merged in this way. Each of the
others then joins the nearest group whose core lies below it, or failing that the nearest of all.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays.ragged import Array
from ..order.family import Family

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MOST_GROUPS = 1000
_MERGED_SETS = 800  # or twice the groups. Merging takes their number cubed.
_COST_OF_A_LOST_CORE = 0.1  # for each unit of the weight of a group that is left without one
_DISTANCES_AT_A_TIME = 1 << 21
_FARTHEST = 2  # the squared distance between sets that share nothing


def group_sets(family: Family, counts: Array, most: int, alike: float = 0) -> Array:
    """For each set the number of its group, from 0 for the group with most subjects.

    There are `most` groups, or one for each set. Beyond that, merging goes on while the next two groups have centres
    whose squared distance is under `alike`.

    >>> family, _ = Family.of(["ab", "abc", "xy", "xyz"])
    >>> group_sets(family, np.array([1, 2, 4, 8]), 2).tolist()
    [1, 1, 0, 0]
    """
    if not len(family):
        return np.zeros(0, np.int32)
    incidence = family.incidence(np.float32)
    # The square root keeps the variants of one very large set from taking all the groups.
    rows, weights = _representatives(incidence, np.sqrt(counts), max(_MERGED_SETS, 2 * most))
    chosen = incidence[rows]
    merged = _merge(chosen, weights, most, alike)
    groups = np.zeros(len(family), np.int32)
    if len(rows) < len(family):
        groups = _nearest_groups(incidence, chosen, weights, merged)
    groups[rows] = merged
    by_size = np.argsort(-np.bincount(groups, counts), kind="stable")
    return np.argsort(by_size).astype(np.int32)[groups]


def holders_by_group(family: Family, counts: Array, groups: Array) -> csr_array[Any]:
    """A matrix of groups by the family's properties, with the number of subjects that have each."""
    from scipy.sparse import csr_array

    shape = (int(groups.max(initial=-1)) + 1, len(family))
    sets_of_groups = csr_array((counts, (groups, np.arange(len(family)))), shape=shape)
    return csr_array(sets_of_groups @ family.incidence(np.int8))


def _representatives(incidence: csr_array[Any], weights: Array, number: int) -> tuple[Array, Array]:
    """The rows of about so many sets, and the weights that they stand for. Neither depends on the order of the rows.

    Half are the heaviest. The others are drawn by weight from the rest, where a class whose members all differ lies.
    """
    tie_breaks = incidence @ np.random.default_rng(0).random(incidence.shape[1])
    order = np.lexsort([tie_breaks, -weights])
    if len(order) <= number:
        return order, weights[order]
    heaviest, rest = np.split(order, [number // 2])
    running = np.cumsum(weights[rest])
    step = running[-1] / len(heaviest)
    drawn, times = np.unique(np.searchsorted(running, (np.arange(len(heaviest)) + 0.5) * step), return_counts=True)
    return np.append(heaviest, rest[drawn]), np.append(weights[heaviest], times * step)


def _merge(sets: csr_array[Any], weights: Array, most: int, alike: float) -> Array:
    """The group of each of these sets, numbered from 0."""
    shared = (sets @ sets.T).toarray().astype(np.float64)
    lengths = np.sqrt(shared.diagonal())
    distances = _FARTHEST * (1 - shared / np.outer(lengths, lengths))  # squared, between centres
    cores = np.packbits(sets[:, np.unique(sets.indices)].astype(bool).toarray(), axis=1)
    weights = weights.copy()
    at_stake = weights * _COST_OF_A_LOST_CORE
    costs = _spreads(distances, weights[:, None], weights) + (shared == 0) * (at_stake[:, None] + at_stake)
    np.fill_diagonal(costs, np.inf)
    groups = np.arange(len(weights))
    for left in range(len(weights), 1, -1):
        kept, gone = divmod(int(costs.argmin()), len(weights))
        if left <= most and (not alike or distances[kept, gone] >= alike):
            break
        share = weights[kept] / (weights[kept] + weights[gone])
        to_both = share * distances[kept] + (1 - share) * distances[gone]
        distances[kept] = distances[:, kept] = to_both - share * (1 - share) * distances[kept, gone]
        weights[kept] += weights[gone]
        cores[kept] &= cores[gone]
        groups[groups == gone] = kept
        at_stake[kept] = weights[kept] * _COST_OF_A_LOST_CORE * cores[kept].any()
        meets_at_bottom = ~(cores & cores[kept]).any(axis=1)
        anew = _spreads(distances[kept], weights[kept], weights) + meets_at_bottom * (at_stake[kept] + at_stake)
        costs[kept] = costs[:, kept] = np.where(np.isfinite(costs[kept]), anew, np.inf)
        costs[gone] = costs[:, gone] = np.inf
    return np.unique(groups, return_inverse=True)[1]


def _spreads(distances: Array, weights: Array, other_weights: Array) -> Array:
    """What merging two groups adds to the spread about the centres."""
    return np.asarray(distances * weights * other_weights / (weights + other_weights))


def _nearest_groups(incidence: csr_array[Any], chosen: csr_array[Any], weights: Array, groups: Array) -> Array:
    """For each set, the group that it joins. `groups` and `weights` are those of the `chosen` sets."""
    membership = (groups[:, None] == np.arange(groups.max() + 1)).astype(np.float32)
    shares = membership * weights[:, None] / (weights @ membership)
    centres = (chosen.T @ (shares / np.sqrt(np.diff(chosen.indptr))[:, None])).astype(np.float32)
    cores = (chosen.T @ membership == membership.sum(axis=0)).astype(np.float32)
    nearest = []
    step = _DISTANCES_AT_A_TIME // membership.shape[1]
    for start in range(0, incidence.shape[0], step):
        sets = incidence[start : start + step]
        distances = 1 + (centres**2).sum(axis=0) - 2 * (sets @ centres) / np.sqrt(np.diff(sets.indptr))[:, None]
        # A set would rather leave a core whole, and rather not empty one. An empty core counts for neither.
        in_core = np.where(cores.any(axis=0), sets @ cores, -1)
        distances += _FARTHEST * (in_core == 0) - _FARTHEST * (in_core == cores.sum(axis=0))
        nearest.append(distances.argmin(axis=1))
    return np.concatenate(nearest).astype(np.int32)
