"""The first week into a server of the user's own: over Bolt, and through the importer's files.

The server is another home's, and the load knows only its address.
"""

from pathlib import Path

from kglattice.base.home import Home
from kglattice.base.progress import Progress
from kglattice.client import db
from kglattice.cypher.server.process import LocalServer

from ..inputs import Inputs
from ..measuring import Run, print_row, report, require, timed
from ..store import checksums
from .loads import measure_load
from .setup import OURS, dumps, new_home

_OPTIONS = ("--no-profile", "--graph", "g")


def run(inputs: Inputs) -> None:
    """Neither side is charged for the start of its server."""
    dump, _ = dumps(inputs)
    with new_home(inputs.work / "server") as server_home, new_home(inputs.work / "client") as home:
        over_bolt = _load_into(server_home, home, dump)
        expected = checksums(server_home)
    with new_home(inputs.work / "server") as server_home, new_home(inputs.work / "client") as home:
        server = LocalServer(Home(server_home), Progress())
        server.state.claim_folder()
        (server.state.folder / "conf").mkdir()
        (server.state.folder / "conf" / "neo4j.conf").touch()
        files = home / "files"
        writing = measure_load(OURS, home, dump, *_OPTIONS, "--importer-files", files).run
        for file in files.iterdir():
            file.rename(server.state.folder / file.name)
        arguments = ("database", "import", "full", "neo4j", "@options.txt")
        import_seconds, _ = timed(lambda: server.admin(server.state.folder, *arguments))
        finishing = _load_into(server_home, home, dump)
        require("Writing edges" not in finishing.log, "that the edges came from the importer")
        require(checksums(server_home) == expected, "the imported store")
    steps = Run(writing.seconds + import_seconds + finishing.seconds, max(writing.peak, finishing.peak))
    report("the first week through the importer's files", steps, "over Bolt", over_bolt)
    print_row(f"files {writing.seconds:.0f} s", f"import {import_seconds:.0f} s", f"finish {finishing.seconds:.0f} s")


def _load_into(server_home: Path, home: Path, dump: Path) -> Run:
    server = db.start(home=server_home)
    address = {"NEO4J_URI": server.uri, "NEO4J_PASSWORD": server.password}
    return measure_load(OURS, home, dump, *_OPTIONS, **address).run
