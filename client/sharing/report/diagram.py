"""The report's picture of the lattice: a version's largest sets, and the order among them."""

from typing import Any

from ....algebra import Lattice, UsageError
from ....algebra.layout import SetClasses, draw_sets
from ....base.drawing.picture import Node
from ....base.wording.short_names import Names

MAX_DRAWN_SETS = 500


def check_limit(limit: int) -> None:
    """Refuse a number of sets that a report cannot draw."""
    if not 0 < limit <= MAX_DRAWN_SETS:
        raise UsageError(
            f"A report cannot draw {limit} sets. Give 1 to {MAX_DRAWN_SETS}, or export the diagram as GraphML."
        )


def diagram_of(lattice: Lattice, names: Names, classes: SetClasses, limit: int) -> dict[str, Any]:
    """What diagram.js draws of the `limit` largest sets."""
    drawing = draw_sets(lattice.family, lattice.counts, names, limit, classes=classes)
    return {
        "summary": drawing.summary,
        "has_classes": any(node.leading_class for node in drawing.nodes),
        "nodes": [_node(node, names) for node in drawing.nodes],
        "edges": drawing.edges,
    }


def _node(node: Node, names: Names) -> dict[str, Any]:
    """A class's name is given apart from its share, so that the script can cut the one and keep the other."""
    leading = node.leading_class
    return node._asdict() | {
        "names": sorted(map(names.readable, node.properties)),
        "leading_class": {"name": leading.name, "share": leading.share_text} if leading else None,
    }
