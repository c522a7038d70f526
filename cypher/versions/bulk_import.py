"""Writes a large first diagram with Neo4j's bulk importer, which replaces the local server's whole database."""

import shutil
from pathlib import Path

from ...base.progress import Progress
from ..database.schema import holds_nothing
from ..server.process import JVM_TUNING, LocalServer
from .import_files import OPTIONS_FILE, FirstLoad, write_import_files

# With fewer sets than this, Bolt is done before the server could be restarted.
WORTHWHILE_SETS = 50_000
_JVM_OPTIONS = ("-Xmx2g", *JVM_TUNING)
_IMPORT_OPTIONS = (f"@{OPTIONS_FILE}", "--high-parallel-io=on", "--max-off-heap-memory=2g")
_EMPTY_NODE_STORE_BYTES = 1 << 24  # a larger file of node records is taken to be in use, without reading it


def import_diagram(
    server: LocalServer, graph: str, load: FirstLoad, task: str, scratch: Path, progress: Progress
) -> bool:
    """Import the sets, edges and unpublished counts if the database holds nothing at all, and leave the server stopped.

    The graph is marked unfinished with `task`, so a load that goes no further is picked up like any other. Returns
    False if the database was left alone.
    """
    staging = scratch / "import"
    with server.control():
        if server.has_run() and not _stop_if_empty(server):
            return False
        (staging / "conf").mkdir(parents=True)
        (staging / "conf" / "neo4j.conf").write_text("db.tx_log.preallocate=false\n")
        with progress.stage("Writing the importer's files"):
            write_import_files(staging, graph, load, task)
        with progress.stage("Importing the sets and edges"):
            arguments = ("database", "import", "full", "neo4j", *_IMPORT_OPTIONS)
            server.admin(staging, *arguments, jvm_options=_JVM_OPTIONS)
            _replace_data(server.state.data, staging / "data", scratch)
            shutil.rmtree(staging)
    return True


def _stop_if_empty(server: LocalServer) -> bool:
    """Stop the server if its database holds nothing, and return whether the database may now be replaced."""
    with server.connect() as database:
        if not holds_nothing(database) or _has_node_records(server.state.data):
            return False
    server.stop()
    return not _has_node_records(server.state.data)  # someone may have written just before the stop


def _has_node_records(data: Path) -> bool:
    """Whether any node may ever have been written. Unlike a query, this can be asked once the server has stopped."""
    path = data / "databases" / "neo4j" / "neostore.nodestore.db"
    return not path.exists() or path.stat().st_size > _EMPTY_NODE_STORE_BYTES or any(path.read_bytes())


def _replace_data(data: Path, imported_data: Path, scratch: Path) -> None:
    """Put the imported data folder in place of the server's. The users and their passwords carry over.

    An interruption between the two moves leaves no data folder, and the next start then makes an empty one.
    """
    if data.exists():
        old_database = {data / "databases" / "neo4j", data / "transactions" / "neo4j"}

        def of_old_database(folder: str, names: list[str]) -> list[str]:
            return [name for name in names if Path(folder, name) in old_database]

        shutil.copytree(data, imported_data, dirs_exist_ok=True, ignore=of_old_database)
        shutil.move(data, scratch / "empty-data")
    shutil.move(imported_data, data)
