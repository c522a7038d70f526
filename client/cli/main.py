"""Puts the application together from its commands, runs one, and turns errors into messages."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer
import typer.main

from ...base.errors import KGLatticeError, UsageError
from ...base.machine import installed_version
from ...base.wording.printable import printable
from .ci import commands as ci
from .commands import (
    archive,
    changelog,
    db,
    diff,
    forecasts,
    maintenance,
    overlap,
    profile,
    query,
    sharing,
    subjects,
    versions,
)
from .grouped_help import GroupedCommands
from .repeats import repeated_options
from .schema import commands as schema
from .startup import set_up_process

app = typer.Typer(
    cls=GroupedCommands,
    help="See the real schema of an RDF knowledge graph, what changed between dumps, and what comes next.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)

# Those that are added without a name come at the top level. `grouped_help` puts them in order.
for module in (versions, profile, schema, diff, changelog, forecasts, subjects, sharing, query, maintenance):
    app.add_typer(module.commands)
app.add_typer(overlap.commands, name="overlap")
app.add_typer(archive.commands, name="archive")
app.add_typer(ci.commands, name="ci")
app.add_typer(db.commands, name="db")


def _print_version(wanted: bool) -> None:
    if not wanted:
        return
    version = installed_version()
    if version is None:
        raise UsageError("This copy of kglattice has no version number. Install it with pip.")
    print(f"kglattice {version}")
    raise typer.Exit


@app.callback()
def _top_level_options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show kglattice's version and exit."),
    ] = False,
) -> None:
    """Declares the options that come before a command. They act as they are parsed."""


def main() -> None:
    """The entry point of a process that runs the command in `sys.argv` and exits."""
    set_up_process()
    run(sys.argv[1:])


def run(arguments: list[str]) -> None:
    """Run one command, and raise SystemExit with its status. It can be called many times in one process.

    A KGLatticeError is printed as one line, with status 1, unless KGLATTICE_DEBUG is "trace".
    """
    debug = os.environ.get("KGLATTICE_DEBUG")
    command = typer.main.get_command(app)  # calling `app` itself would replace sys.excepthook
    for option in repeated_options(command, arguments):
        print(f"Warning: {option} takes one value, so only the last is used.", file=sys.stderr)
    try:
        with _debug_logging(enabled=bool(debug)):
            command.main(arguments)
    except KGLatticeError as error:
        if debug == "trace":
            raise
        message = " ".join(printable(str(error)).splitlines())
        print(f"Error: {message}", file=sys.stderr)
        sys.exit(1)


@contextmanager
def _debug_logging(*, enabled: bool) -> Iterator[None]:
    """Within the block, send kglattice's whole log, and other libraries' warnings, to standard error."""
    if not enabled:
        yield
        return
    root_logger = logging.getLogger()
    logger = logging.getLogger("kglattice")
    previous_level = logger.level
    handler = logging.StreamHandler(sys.stderr)
    root_logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        logger.setLevel(previous_level)
        root_logger.removeHandler(handler)
