"""The command `doctor`, which checks the installation."""

import typer

from ... import lazy
from .. import show
from ..options import Json

commands = typer.Typer()


@commands.command()
def doctor(as_json: Json = False) -> None:
    """Say what this machine lacks, and how to get it."""
    findings = lazy.doctor()
    out = show.Printer(as_json)
    if as_json:
        out.json([finding._asdict() for finding in findings])
    else:
        rows = ([finding.part, "ok" if finding.ok else "missing", finding.detail] for finding in findings)
        out.terminal.table(["Part", "State", "Detail"], rows)
    if not all(finding.ok for finding in findings):
        raise typer.Exit(1)
