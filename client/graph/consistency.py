"""Neo4j has no snapshots, so an answer counts only if what is published was the same before and after it."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, Protocol, TypeVar

from ...algebra.base.errors import KGLatticeError, StoreError
from ...cypher.database.connection import Unreachable
from ..inputs.options import disk_errors
from .stored_graph import StoredGraph


class Reader(Protocol):
    _graph: StoredGraph

    def _published(self) -> object: ...


P = ParamSpec("P")
R = TypeVar("R")
S = TypeVar("S", bound=Reader)


def consistent(method: Callable[Concatenate[S, P], R]) -> Callable[Concatenate[S, P], R]:
    @wraps(method)
    def read(reader: S, /, *args: P.args, **kwargs: P.kwargs) -> R:
        for _ in range(20):
            before = reader._published()
            try:
                with disk_errors(reader._graph.home):
                    result = method(reader, *args, **kwargs)
            except (KGLatticeError, LookupError) as error:
                if isinstance(error, Unreachable) or reader._published() == before:
                    raise
            else:
                if reader._published() == before:
                    return result
        raise StoreError("The graph kept changing while it was read. Try again once the loads are done.")

    return read
