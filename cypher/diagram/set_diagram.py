"""The sets of all a graph's versions and their Hasse diagram, as arrays."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ...algebra.base.arrays import Array
from ...algebra.order.diagram import Diagram
from ...algebra.order.family import Family, union
from ...algebra.order.hasse import alike_together, hasse
from ...algebra.order.incremental import extend
from .nodes import BOTTOM_ID, positions


class Links(NamedTuple):
    """CharSet nodes and the edges among them, the bottom included."""

    ids: Array
    diagram: Diagram


class SetDiagram(NamedTuple):
    family: Family
    diagram: Diagram

    @classmethod
    def of(cls, family: Family) -> "SetDiagram":
        return cls(family, hasse(family))

    def with_sets(self, families: Sequence[Family]) -> "SetDiagram":
        family, rows = union([self.family, *families])
        ids = np.empty(len(family), "S32")
        for one, found in zip([self.family, *families], rows, strict=True):
            ids[found] = one.ids
        # Sets are written in this order. A batch then touches fewer distinct nodes, which is what Neo4j pays for.
        old, family = len(self.family), family.with_ids(ids)
        order = old + alike_together(family.take(np.arange(old, len(family))))
        family = family.take(np.append(np.arange(old), order))
        return SetDiagram(family, extend(self.diagram, family))

    def without(self, ids: Array) -> "SetDiagram":
        return SetDiagram.of(self.family.take(np.flatnonzero(positions(self.family.ids, ids) < 0)))

    def links(self, *, bottom: bool = True) -> Links:
        if not bottom:
            return Links(self.family.ids, self.diagram)
        return Links(np.append(self.family.ids, np.array(BOTTOM_ID, "S32")), self.diagram.with_bottom())


class DiagramCache(Protocol):
    """Keeps a copy of a graph's diagram, which saves reading it from Neo4j."""

    def get(self, keys: Iterable[str]) -> SetDiagram | None:
        """The diagram of the versions and forecasts that have these keys, if a sound copy is kept."""

    def put(self, keys: Iterable[str], diagram: SetDiagram) -> None:
        """Keep this copy in place of any other."""
