"""Checks that a stored diagram, of versions or of an overlap, is the Hasse diagram of its sets."""

from collections.abc import Iterator

from ...algebra.order.family import Family
from ...algebra.order.incremental import edges_missing
from ...cypher.diagram.nodes import positions
from ...cypher.diagram.set_diagram import SetDiagram
from ...cypher.diagram.stored import StoredDiagram
from ..results.versions import Problem

REPAIR = "Run `kglattice check --repair`."


def wrong_edges(stored: StoredDiagram, family: Family) -> Iterator[Problem]:
    held, right = stored.read_links(), SetDiagram.of(family).links(bottom=bool(len(stored.ids)))
    missing = len(edges_missing(right.diagram, held.diagram, positions(right.ids, held.ids)).covers)
    extra = len(held.diagram.covers) - len(right.diagram.covers) + missing
    if missing or extra:
        yield Problem(f"SUBSET_OF is not the Hasse diagram: {missing:,} edges are missing, {extra:,} extra.", REPAIR)
