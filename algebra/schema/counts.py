"""The counts from which a version's map is drawn and its queries are estimated.

A node of the map is a class, or a group of untyped subjects. A combination is all the nodes that one subject is in.
A cell is the subjects that have the same set and the same combination.
"""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..arrays.ragged import Array

if TYPE_CHECKING:
    from scipy.sparse import csr_array

OUTSIDE = -1  # in place of the node or the cell of an object that is no subject


class Members(NamedTuple):
    """Row i says that a combination has a node."""

    combinations: Array
    nodes: Array


class Cells(NamedTuple):
    """Each cell's row in the lattice, its combination, its subjects, and those whose statements were `counted`."""

    sets: Array
    combinations: Array
    subjects: Array
    counted: Array


class Uses(NamedTuple):
    """The statements that a cell's counted subjects have with a property, and those whose value is `rare`."""

    cells: Array
    properties: Array
    statements: Array
    rare: Array


class CellLinks(NamedTuple):
    """The statements with a property from a cell's counted subjects to any subject of the `targets` cell."""

    cells: Array
    properties: Array
    targets: Array
    statements: Array


class CommonValues(NamedTuple):
    """The counted subjects of a cell that have one of a property's commonest values, which `value_hash` stands for."""

    cells: Array
    properties: Array
    hashes: Array
    statements: Array


class RareValues(NamedTuple):
    """The number of different values that a property has beside its commonest."""

    properties: Array
    different: Array


class Holders(NamedTuple):
    """The subjects of a node that have a property. Rows are sorted by node."""

    nodes: Array
    properties: Array
    subjects: Array


class Arrows(NamedTuple):
    """The statements with a property from one node to another, and their subjects. Those of a sample are scaled up."""

    sources: Array
    properties: Array
    targets: Array
    links: Array
    subjects: Array


@dataclass(frozen=True, kw_only=True)
class Counts:
    """Properties are positions in `properties`. Nodes are positions in `classes`, where None stands for a group."""

    share: float  # of the subjects, those whose statements were counted
    class_properties: tuple[str, ...]
    classes: tuple[str | None, ...]
    properties: tuple[str, ...]
    members: Members
    cells: Cells
    uses: Uses
    links: CellLinks
    common: CommonValues
    rare: RareValues
    holders: Holders
    arrows: Arrows


def nodes_of_combinations(members: Members, node_count: int) -> csr_array[Any]:
    """A matrix of combinations by nodes, which is 1 where the one has the other."""
    from scipy.sparse import csr_array

    shape = (int(members.combinations.max(initial=-1)) + 1, node_count)
    return csr_array((np.ones(len(members.nodes), np.int64), members), shape=shape)


def value_hash(term: str) -> int:
    """The number that stands for a normalised term: 63 bits of its MD5, which DuckDB computes alike in any release."""
    digest = hashlib.md5(term.encode(), usedforsecurity=False).digest()
    return int.from_bytes(digest[8:], "little") >> 1
