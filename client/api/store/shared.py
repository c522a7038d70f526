"""What all sections of `Store` share."""

import datetime
import sys

from ....algebra import UsageError
from ...graph.consistency import consistent_reads
from ...graph.stored_graph import StoredGraph
from ...versions.catalog import Catalog

Day = datetime.date | str

# Runs a method again if the graph's versions changed while it read, and has its result shown with their prefixes.
consistent = consistent_reads(lambda self: self._graph, lambda graph: graph.reader.versions(), StoredGraph.namer)


class StoreSection:
    """The methods of `Store` on one subject. `Store` sets these two attributes."""

    _graph: StoredGraph
    _catalog: Catalog


def size_of(window: int | None) -> int:
    """The number of versions in a window, where None stands for all."""
    return sys.maxsize if window is None else window


def parse_day(day: Day | None) -> datetime.date | None:
    """A date from a date, a datetime or ISO text. Any time of day is dropped."""
    if day is None:
        return None
    try:
        return datetime.date.fromisoformat(str(day)[: len("YYYY-MM-DD")])
    except ValueError:
        raise UsageError(f"{day!r} is not a date. Write it like 2024-06-30.") from None
