"""Checks that a stored diagram, of versions or of an overlap, is the Hasse diagram of its sets."""

from collections.abc import Iterator

from ...algebra.order.family import Family
from ...cypher.diagram.set_diagram import SetDiagram
from ...cypher.diagram.stored import StoredDiagram
from ..results.versions import Problem

REPAIR = "Run `kglattice check --repair`."


def wrong_edges(stored: StoredDiagram, family: Family) -> Iterator[Problem]:
    """The problem, if there is one, that the stored edges are not those of the Hasse diagram of `family`."""
    actual = stored.read_links()
    expected = SetDiagram.of(family).links(bottom=len(stored.ids) > 0)
    missing = len(expected.edges_not_in(actual).covers)
    correct = len(expected.diagram.covers) - missing
    extra = len(actual.diagram.covers) - correct  # a repeated edge counts too
    if missing or extra:
        yield Problem(f"SUBSET_OF is not the Hasse diagram: {missing:,} edges are missing, {extra:,} extra.", REPAIR)
