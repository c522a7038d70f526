"""The local Neo4j server of a home."""

from pathlib import Path

from ..cypher.home import Home
from ..cypher.server import browser
from ..cypher.server.process import LocalServer, ServerStatus
from .inputs.options import PathLike, disk_errors
from .progress import progress_for
from .results.files import replacing


def start(*, home: PathLike | None = None, tour_of: str | None = None, progress: bool = False) -> ServerStatus:
    """Start it unless it runs, and wait until it answers. Browser's tour is of `tour_of`, or the graph last loaded."""
    server = LocalServer(place := Home(home), progress_for(progress))
    with disk_errors(place):
        server.connect().close()
        if tour_of is not None:
            server.set_tour(tour_of)
        return server.status()


def stop(*, home: PathLike | None = None, progress: bool = False) -> ServerStatus:
    server = LocalServer(place := Home(home), progress_for(progress))
    with disk_errors(place):
        server.stop()
        return server.status()


def status(*, home: PathLike | None = None) -> ServerStatus:
    with disk_errors(place := Home(home)):
        return LocalServer(place, progress_for(False)).status()


def export_browser_files(folder: PathLike, graph: str = "default") -> None:
    """For the Browser of another server: the library as favourites, the style sheet and the tour."""
    favourites = {f"favourites/{name}": text for name, text in browser.favourites(graph).items()}
    for name, text in (browser.files(graph) | favourites).items():
        with replacing(Path(folder, name)) as temporary:
            temporary.parent.mkdir(parents=True, exist_ok=True)
            temporary.write_text(text, encoding="utf-8")
