"""Classes of equivalence: the symmetric and transitive closure of some pairs of numbers, by union-find."""

import numpy as np

from .arrays import Array
from .jit import kernel, prefetch, step

_AHEAD = 16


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
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


@kernel
def _unite(parents: Array, first: Array, second: Array) -> None:
    for i in range(len(first)):
        if i + _AHEAD < len(first):
            prefetch(parents, first[i + _AHEAD])
            prefetch(parents, second[i + _AHEAD])
        one, other = _root(parents, first[i]), _root(parents, second[i])
        parents[max(one, other)] = min(one, other)
    # A parent is never above its child, so it points at its root by the time that the child is reached.
    for node in range(len(parents)):
        parents[node] = parents[parents[node]]
