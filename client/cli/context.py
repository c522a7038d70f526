"""Opens a graph's store for the length of one command, with a printer that knows its properties' names."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from .. import lazy
from . import show
from .options import NamingOptions
from .startup import import_driver_without_pandas

if TYPE_CHECKING:
    from ...loader.naming import Naming
    from ..api.store import Store
    from ..versions.catalog import Catalog
    from .show.printer import GraphPrinter


def checked_naming(options: NamingOptions) -> "Naming":
    """The Naming that --prefix and --labels ask for. A malformed prefix is a UsageError."""
    from ...loader.naming import Naming

    return Naming(options.prefixes, options.labels)


@contextmanager
def open_store(
    graph: str, as_json: bool, naming: NamingOptions | None = None, memory: str | None = None
) -> Iterator[tuple["Store", "GraphPrinter"]]:
    """The graph's store, which is closed when the block ends, and a printer for its results."""
    with open_store_and_catalog(graph, as_json, naming, memory) as (store, _, out):
        yield store, out


@contextmanager
def open_store_and_catalog(
    graph: str, as_json: bool, naming: NamingOptions | None = None, memory: str | None = None
) -> Iterator[tuple["Store", "Catalog", "GraphPrinter"]]:
    """`open_store`, for a command that also looks versions up by name."""
    from ...base.home import Home
    from ...cypher.database.connection import Address

    import_driver_without_pandas()
    home = Home()
    address = Address.configured()  # so the NEO4J_* variables decide
    progress = lazy.TerminalProgress()
    stored_graph = lazy.StoredGraph(graph, home, address, progress, checked_naming(naming or NamingOptions()), memory)
    catalog = lazy.Catalog(stored_graph)
    with lazy.Store(stored_graph) as store:
        yield store, catalog, show.GraphPrinter(as_json, catalog.names)
