"""The sets of all a graph's versions and their Hasse diagram, as arrays."""

# The kernels need numba, which is slow to import, so the methods that need them import them.
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ...algebra.arrays.ragged import Array
from ...algebra.order.diagram import Diagram
from ...algebra.order.family import ID_DTYPE, Family, union
from .nodes import BOTTOM_ID, positions


class Links(NamedTuple):
    """The ids of CharSet nodes and the SUBSET_OF edges among them. Unlike a family, they may include the bottom."""

    ids: Array
    diagram: Diagram

    def edges_not_in(self, other: "Links") -> Diagram:
        """The edges that `other` lacks, with sets matched by their ids."""
        from ...algebra.order.incremental import edges_missing

        return edges_missing(self.diagram, other.diagram, positions(self.ids, other.ids))


class SetDiagram(NamedTuple):
    """Non-empty sets and their Hasse diagram."""

    family: Family
    diagram: Diagram

    @classmethod
    def of(cls, family: Family) -> "SetDiagram":
        """Compute the Hasse diagram of these sets."""
        from ...algebra.order.hasse import hasse

        return cls(family, hasse(family))

    @classmethod
    def of_all_but(cls, family: Family, ids: Array) -> "SetDiagram":
        """Compute the Hasse diagram of those of these sets that have none of these ids."""
        return cls.of(family.take(np.flatnonzero(positions(family.ids, ids) < 0)))

    def with_sets(self, families: Sequence[Family]) -> "SetDiagram":
        """The diagram with the sets of these families added. The sets that it has keep their rows."""
        from ...algebra.order.hasse import locality_order
        from ...algebra.order.incremental import extend

        parts = [self.family, *families]
        family, rows_of_parts = union(parts)
        ids = np.empty(len(family), ID_DTYPE)  # copied from the parts, which saves hashing the sets again
        for part, rows in zip(parts, rows_of_parts, strict=True):
            ids[rows] = part.ids
        family = family.with_ids(ids)

        # New sets are written in this order. A batch then touches fewer distinct nodes, which is what Neo4j pays for.
        old_count = len(self.family)
        new_sets = family.take(np.arange(old_count, len(family)))
        new_rows = old_count + locality_order(new_sets)
        family = family.take(np.append(np.arange(old_count), new_rows))
        return SetDiagram(family, extend(self.diagram, family))

    def links(self, *, bottom: bool = True) -> Links:
        """The nodes and edges that store this diagram, with the empty set as the last or without it."""
        if not bottom:
            return Links(self.family.ids, self.diagram)
        return Links(np.append(self.family.ids, np.array(BOTTOM_ID, ID_DTYPE)), self.diagram.with_bottom())


class DiagramCache(Protocol):
    """Keeps a copy of a graph's diagram, which saves reading it from Neo4j."""

    def get(self, keys: Iterable[str]) -> SetDiagram | None:
        """The diagram of the versions and forecasts that have these keys, if a sound copy is kept."""

    def put(self, keys: Iterable[str], diagram: SetDiagram) -> None:
        """Keep this copy in place of any other."""
