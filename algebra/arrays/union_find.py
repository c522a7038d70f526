"""Equivalence classes: the symmetric and transitive closure of some pairs of numbers, by union-find."""

import numpy as np

from ...base.jit import kernel, prefetch, step
from .ragged import Array

_PREFETCH_DISTANCE = 16


def components(count: int, first: Array, second: Array) -> Array:
    """For each number below `count`, the least one that a chain of the pairs (first[i], second[i]) ties it to.

    >>> components(5, np.array([3, 2]), np.array([2, 0])).tolist()
    [0, 1, 0, 0, 4]
    """
    parents = np.arange(count, dtype=first.dtype)
    _unite(parents, first, second)
    return parents


@step
def _root(parents: Array, node: int) -> int:
    """The root of a node's tree. The path to it is halved on the way."""
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


@kernel
def _unite(parents: Array, first: Array, second: Array) -> None:
    """Join the trees of each pair under the smaller root, then point every node at its root."""
    for i in range(len(first)):
        if i + _PREFETCH_DISTANCE < len(first):
            prefetch(parents, first[i + _PREFETCH_DISTANCE])
            prefetch(parents, second[i + _PREFETCH_DISTANCE])
        first_root = _root(parents, first[i])
        second_root = _root(parents, second[i])
        parents[max(first_root, second_root)] = min(first_root, second_root)
    # A parent is never greater than its child, so it points at its root by the time that the child is reached.
    for node in range(len(parents)):
        parents[node] = parents[parents[node]]
