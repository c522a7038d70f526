"""Opens the database for scripts written for py2neo. That library is end-of-life, so nothing else uses it."""

from typing import TYPE_CHECKING

from ...base.errors import SetupError, UsageError
from ...cypher.database.connection import Address
from ...cypher.queries import library

if TYPE_CHECKING:
    import py2neo


def open_graph(address: Address) -> "py2neo.Graph":
    """Connect to a database through py2neo."""
    try:
        import py2neo  # an optional dependency
    except ImportError:
        raise SetupError("py2neo is not installed. In kglattice's folder, run: pip install '.[py2neo]'") from None
    return py2neo.Graph(address.uri, auth=(address.username, address.password or ""), name=address.database)


def neighbourhood(database: "py2neo.Graph", graph: str, set_id: str | None, limit: int | None) -> "py2neo.Subgraph":
    """A set and its largest neighbours, as the library's query `draw_neighbours` finds them."""
    subgraph = database.run(library()["draw_neighbours"].text, graph=graph, id=set_id, limit=limit).to_subgraph()
    if subgraph is None:
        raise UsageError(f"The graph {graph!r} has no one set whose id starts {set_id!r}. See `kglattice sets`.")
    return subgraph
