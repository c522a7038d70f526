"""Prints the state of the local Neo4j server."""

import os

from ....cypher.server.process import ServerStatus
from ...progress import TerminalProgress
from .printer import Printer


def status(out: Printer, server: ServerStatus) -> None:
    """Print whether the server runs and how to log in, with a warning if other commands would not use it."""
    if os.environ.get("NEO4J_URI"):
        TerminalProgress().warn("NEO4J_URI is set, so other commands use that server and not this one.")
    if server.running:
        text = (
            "The local Neo4j is running.\n"
            f"  Browser:   {server.browser}\n"
            f"  Bolt:      {server.uri}\n"
            f"  Username:  {server.username}\n"
            f"  Password:  {server.password}"
        )
    else:
        text = "The local Neo4j is stopped."
    out.result(server._asdict(), text)
