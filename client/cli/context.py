"""Opens a graph's store for the length of one command, with a printer that knows its properties' names."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ...loader.naming import Naming
from .. import lazy
from . import show
from .startup import import_driver_without_pandas

if TYPE_CHECKING:
    from ..api.store import Store
    from ..versions.catalog import Catalog
    from .show.printer import GraphPrinter


@contextmanager
def open_store(
    graph: str, as_json: bool, naming: Naming | None = None, memory: str | None = None
) -> Iterator[tuple["Store", "Catalog", "GraphPrinter"]]:
    """The graph's store, which is closed when the block ends, its catalog of versions, and a printer for results."""
    from ...base.home import Home
    from ...cypher.database.connection import Address

    import_driver_without_pandas()
    home = Home()
    address = Address.configured()  # so the NEO4J_* variables decide
    progress = lazy.TerminalProgress()
    stored_graph = lazy.StoredGraph(graph, home, address, progress, naming or Naming(), memory)
    catalog = lazy.Catalog(stored_graph)
    with lazy.Store(stored_graph) as store:
        yield store, catalog, show.GraphPrinter(as_json, catalog.names)
