"""The commands on the local Neo4j server."""

import typer

from ... import lazy
from .. import show
from ..options import Json

commands = typer.Typer(help="Start, stop or find the local Neo4j server.", no_args_is_help=True)


@commands.command()
def start(as_json: Json = False) -> None:
    """Start the local server, and say how to log in."""
    show.db.status(show.Printer(as_json), lazy.db.start(progress=True))


@commands.command()
def stop(as_json: Json = False) -> None:
    """Stop the local server. Its data is kept."""
    show.db.status(show.Printer(as_json), lazy.db.stop(progress=True))


@commands.command()
def status(as_json: Json = False) -> None:
    """Say whether the local server runs, and how to log in."""
    show.db.status(show.Printer(as_json), lazy.db.status())
