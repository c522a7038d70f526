"""Neo4j has no snapshots, so an answer counts only if what is published was the same before and after it."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from ...base.display.naming import Namer, named
from ...base.errors import KGLatticeError, StoreError
from ...cypher.database.failures import Unreachable
from ..inputs.options import disk_errors
from .stored_graph import StoredGraph

_ATTEMPTS = 20
Method = TypeVar("Method", bound=Callable[..., Any])
Published = TypeVar("Published")


def consistent_reads(
    graph_of: Callable[[Any], StoredGraph],
    published: Callable[[StoredGraph], Published],
    namer_of: Callable[[StoredGraph, Published], Namer] | None = None,
) -> Callable[[Method], Method]:
    """A decorator that runs a method again if a load was published while it read.

    `graph_of` gives the graph of the method's object, and `published` reads what must not have changed.
    With `namer_of`, the result is shown with the prefixes and labels of what was published.
    """

    def decorate(method: Method) -> Method:
        @wraps(method)
        def read(self: Any, /, *args: Any, **kwargs: Any) -> Any:
            graph = graph_of(self)
            for _ in range(_ATTEMPTS):
                before = published(graph)
                try:
                    with disk_errors(graph.home):
                        result = method(self, *args, **kwargs)
                except (KGLatticeError, LookupError) as error:
                    # A failure is the caller's to see, unless a change in mid-read may have caused it.
                    if isinstance(error, Unreachable) or published(graph) == before:
                        raise
                else:
                    if published(graph) == before:
                        return result if namer_of is None else named(result, namer_of(graph, before))
            raise StoreError("The graph kept changing while it was read. Try again once the loads are done.")

        return cast(Method, read)

    return decorate
