"""Stores the picture with which Browser's tour opens: the latest version's largest sets, and the order among them.

Browser captions a circle only with its node's own values, and draws only stored relationships. A CharSet has no count
of its own, and the Hasse edges between two large sets mostly pass through small ones. So the picture has its own nodes.
"""

from collections.abc import Sequence

from ...algebra.layout import added_properties
from ...algebra.order.family import Family
from ...base.versions import Version
from ...base.wording.short_names import Names, local_name
from ..database.connection import Row
from ..database.lock import Writer
from ..diagram.nodes import class_in_name, in_words
from ..queries import statements

_CYPHER = statements("overview")
_SETS = 10  # more circles than this make the captions too small to read in one frame


def write_overview(writer: Writer, versions: Sequence[Version]) -> None:
    """Replace the graph's LargeSet nodes with those of its last published version, once its sets are named."""
    steps: list[tuple[str, Row]] = [(_CYPHER["drop"], {})]
    if versions:
        latest = versions[-1].name
        rows = writer.read(_CYPHER["largest"], version=latest, limit=_SETS)
        if rows:
            steps.append((_CYPHER["add"], _picture(latest, rows)))
    writer.write_together(steps)


def _picture(version: str, rows: list[Row]) -> Row:
    """The parameters of the statement `add`, from the rows of `largest`."""
    from ...algebra.order.hasse import hasse  # numba is slow to import

    family, _ = Family.of(row["iris"] for row in rows)  # they are distinct, and so keep their order
    sets = list(family)
    edges = sorted((lower, upper) for lower, upper in hasse(family).edges.tolist())
    names = Names(family.properties)
    nodes = []
    for row, (sign, added) in zip(rows, added_properties(sets, edges), strict=True):
        # The count, the commonest class, and the first of what the set adds to the largest one below it.
        words = [f"{row['subjects']:,}", in_words(class_in_name(row["name"])), sign + in_words(local_name(added[0]))]
        nodes.append(
            {
                "version": version,
                "id": row["id"],
                "rank": row["rank"],
                "subjects": row["subjects"],
                "properties": sorted(map(names.short, row["iris"])),
                "caption": " ".join(filter(None, words)),
            }
        )
    arrows = []
    for lower, upper in edges:
        adds = sorted(map(names.short, set(sets[upper]) - set(sets[lower])))
        arrows.append([lower, upper, {"adds": adds, "caption": f"+{len(adds)}"}])
    return {"sets": nodes, "arrows": arrows}
