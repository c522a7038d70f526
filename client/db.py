"""The local Neo4j server of a home."""

from ..cypher.home import Home
from ..cypher.server import LocalServer, ServerStatus
from .extracting import PathLike, disk_errors
from .progress import progress_for


def start(*, home: PathLike | None = None, progress: bool = False) -> ServerStatus:
    """Start it unless it runs, and wait until it answers."""
    server = LocalServer(place := Home(home), progress_for(progress))
    with disk_errors(place):
        server.connect().close()
        return server.status()


def stop(*, home: PathLike | None = None, progress: bool = False) -> ServerStatus:
    server = LocalServer(place := Home(home), progress_for(progress))
    with disk_errors(place):
        server.stop()
        return server.status()


def status(*, home: PathLike | None = None) -> ServerStatus:
    with disk_errors(place := Home(home)):
        return LocalServer(place, progress_for(False)).status()
