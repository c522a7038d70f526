"""The Python API over one stored graph. The command line calls the methods of the same names.

Loading, checking, sharing and the overlap are imported by the methods that use them. They bring in DuckDB, pyoxigraph,
plotly and Arrow's compute functions, for which a simple question should not wait.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ....base.arguments.checks import checked
from ....base.home import Home
from ....cypher.database.connection import Address
from ....loader.naming import Naming
from ...graph.stored_graph import StoredGraph
from ...inputs.options import PathLike
from ...progress import progress_for
from ...versions.catalog import Catalog
from .changes import Comparisons
from .forecasts import Forecasts
from .maintenance import Maintenance
from .questions import Questions
from .schema import Schema
from .sharing import Sharing

if TYPE_CHECKING:
    from ..overlap import Overlap


@checked
def connect(
    graph: str = "default",
    *,
    home: PathLike | None = None,
    uri: str | None = None,
    username: str | None = None,
    password: str | None = None,
    database: str | None = None,
    prefixes: Mapping[str, str] | None = None,
    labels: PathLike | None = None,
    progress: bool = False,
    memory: str | None = None,
) -> "Store":
    """Open a stored graph, which need not exist yet. The connection is made on first use.

    Args:
        graph: The graph's name. One database holds any number of graphs.
        home: The folder for extents, scratch files and the local server's data. It defaults to KGLATTICE_HOME, or
            else to the user's data folder.
        uri: The address of a Neo4j server. It defaults to NEO4J_URI. With neither, the home's local server is used,
            and started on first need.
        username: The user on the server at `uri`. It defaults to NEO4J_USERNAME, or else to "neo4j".
        password: That user's password. It defaults to NEO4J_PASSWORD.
        database: The database on the server at `uri`. It defaults to NEO4J_DATABASE, or else to the server's choice.
        prefixes: Namespaces by prefix, for naming properties, beside the common ones and those that the sources
            declare. A load remembers them.
        labels: An RDF file with the labels of opaque properties, such as wdt:P569. A load remembers them.
        progress: Whether to show bars, notes and warnings on standard error. Otherwise notes and warnings go to the
            logger "kglattice".
        memory: What comparing and searching stored versions may hold before it spills to disk. It defaults to "2g".

    >>> with connect("films") as films:
    ...     films.count("schema:director")
    Count(exact=0, at_least=67)
    """
    address = Address.configured(uri, username, password, database)
    return Store(StoredGraph(graph, Home(home), address, progress_for(progress), Naming(prefixes, labels), memory))


@checked
class Store(Maintenance, Questions, Schema, Comparisons, Forecasts, Sharing):
    """Loads the versions of one named graph, and answers questions on them. Get one from `connect`.

    A version is given by its name, and None means the latest. A property is given as an IRI, a prefixed name such as
    "rdfs:label", or a local name that only one property has. So is a class, and "untyped" stands for the subjects that
    have none. In the examples, `kg` holds examples/films.

    Args:
        graph: The graph's name, server and home, as `connect` puts them together.
    """

    def __init__(self, graph: StoredGraph) -> None:
        self._graph = graph
        self._catalog = Catalog(graph)

    def __enter__(self) -> "Store":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Store of the graph {self.graph!r}>"

    @property
    def graph(self) -> str:
        """The graph's name."""
        return self._graph.name

    @property
    def overlap(self) -> "Overlap":
        """The graph's datasets, and what they have in common. They are separate from its versions."""
        from ..overlap import Overlap

        return Overlap(self._graph)

    def close(self) -> None:
        """Close the connection. The local server stays up."""
        self._graph.disconnect()
