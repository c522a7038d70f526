"""Has what is read from a stored graph shown with the graph's own prefixes and labels."""

from collections.abc import Callable, Sequence
from functools import partial, wraps
from typing import Any, cast

from ...base.display.naming import Namer, named
from ...base.versions import Version
from .consistency import Method, consistent_reads
from .stored_graph import StoredGraph


def graph_namer(graph: StoredGraph, versions: Sequence[Version]) -> Namer:
    """Names IRIs by the prefixes and labels of these versions. It reads the home when it is called, and no server."""
    return partial(graph.naming.names, stored=[graph.extents(version) for version in versions])


def named_reads(graph_of: Callable[[Any], StoredGraph]) -> Callable[[Method], Method]:
    """`consistent_reads` over a graph's versions, which also gives the result the namer of those that it read."""

    def decorate(method: Method) -> Method:
        @wraps(method)
        def read(self: Any, /, *args: Any, **kwargs: Any) -> Any:
            readings = []

            def published(graph: StoredGraph) -> list[Version]:
                readings.append(graph.reader.versions())
                return readings[-1]

            result = consistent_reads(graph_of, published)(method)(self, *args, **kwargs)
            return named(result, graph_namer(graph_of(self), readings[-1]))

        return cast(Method, read)

    return decorate
