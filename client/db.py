"""Starts, stops and inspects the local Neo4j server of a home."""

from pathlib import Path

from ..base.arguments.checks import checked
from ..base.home import Home
from ..base.results.files import replacing
from ..cypher.server import browser
from ..cypher.server.process import LocalServer, ServerStatus
from .inputs.options import PathLike, disk_errors
from .progress import progress_for


@checked
def start(*, home: PathLike | None = None, tour_of: str | None = None, progress: bool = False) -> ServerStatus:
    """Start the local server unless it runs, wait until it answers, and return its status.

    Args:
        home: The folder that holds the server's data, as for `connect`.
        tour_of: The graph that Neo4j Browser's tour is of. By default it stays the graph last loaded or chosen.
        progress: Whether to show progress on standard error, as for `connect`.

    >>> from kglattice.client import db
    >>> db.start()
    <ServerStatus: running at bolt://...>
    """
    home_folder = Home(home)
    server = LocalServer(home_folder, progress_for(progress))
    with disk_errors(home_folder):
        server.set_tour(tour_of)  # starts the server, to look at the graph
        return server.status()


@checked
def stop(*, home: PathLike | None = None, progress: bool = False) -> ServerStatus:
    """Stop the local server if it runs, and return its status. Its data is kept.

    Args:
        home: The folder that holds the server's data, as for `connect`.
        progress: Whether to show progress on standard error, as for `connect`.
    """
    home_folder = Home(home)
    server = LocalServer(home_folder, progress_for(progress))
    with disk_errors(home_folder):
        server.stop()
        return server.status()


@checked
def status(*, home: PathLike | None = None) -> ServerStatus:
    """Say whether the local server runs, and how to log in to it.

    Args:
        home: The folder that holds the server's data, as for `connect`.

    Returns:
        `running`, the addresses `uri` and `browser`, `username`, `password`, and the process's `pid`.

    >>> from kglattice.client import db
    >>> db.status().username
    'neo4j'
    >>> db.status(home="another-home")
    <ServerStatus: stopped>
    """
    home_folder = Home(home)
    with disk_errors(home_folder):
        return LocalServer(home_folder, progress_for(False)).status()


@checked
def export_browser_files(folder: PathLike, graph: str = "default") -> None:
    """Write the query library as favourites, the style sheet and the tour, for the Neo4j Browser of another server.

    Args:
        folder: Where to write them. It is created if need be.
        graph: The graph that the queries ask about.

    >>> from kglattice.client import db
    >>> db.export_browser_files("browser", "films")
    >>> Path("browser/favourites").is_dir()
    True
    """
    favourites = {f"favourites/{name}": text for name, text in browser.favourites(graph).items()}
    for name, text in (browser.files(graph) | favourites).items():
        with replacing(Path(folder, name)) as temporary:
            temporary.parent.mkdir(parents=True, exist_ok=True)
            temporary.write_text(text, encoding="utf-8")
