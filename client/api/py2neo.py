"""For scripts written for py2neo. It is end-of-life, so nothing else here uses it."""

from typing import TYPE_CHECKING

from ...algebra.base.errors import SetupError, UsageError
from ...cypher.database.connection import Address
from ...cypher.queries import library

if TYPE_CHECKING:
    import py2neo


def open_graph(address: Address) -> "py2neo.Graph":
    try:
        import py2neo
    except ImportError:
        raise SetupError("py2neo is not installed. In kglattice's folder, run: pip install '.[py2neo]'") from None
    return py2neo.Graph(address.uri, auth=(address.username, address.password or ""), name=address.database)


def neighbourhood(opened: "py2neo.Graph", graph: str, set_id: str | None, limit: int) -> "py2neo.Subgraph":
    found = opened.run(library()["draw_neighbours"].text, graph=graph, id=set_id, limit=limit).to_subgraph()
    if found is None:
        raise UsageError(f"The graph {graph!r} has no one set whose id starts {set_id!r}. See `kglattice sets`.")
    return found
