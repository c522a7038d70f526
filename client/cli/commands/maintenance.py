"""The commands that keep a stored graph and the installation in order: `remove`, `prune`, `check` and `doctor`."""

from typing import Annotated

import typer

from ....base.wording.numbers import counted
from ... import lazy
from .. import show
from ..context import open_store
from ..options import Graph, Json, Memory

commands = typer.Typer()


@commands.command()
def remove(
    version: str,
    forecast: Annotated[bool, typer.Option("--forecast", help="The name is that of a saved forecast.")] = False,
    memory: Memory = "2g",
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Take a version, or a saved forecast, out."""
    with open_store(graph, as_json, memory=memory) as (store, _, out):
        if forecast:
            store.remove_forecast(version)
            out.result({"removed": version}, f"Removed the forecast {version}.")
        else:
            store.remove(version)
            out.result({"removed": version}, f"Removed version {version}.")


@commands.command()
def prune(
    versions: Annotated[list[str] | None, typer.Argument(metavar="[VERSION]...")] = None,
    keep_last: Annotated[int | None, typer.Option(min=0, metavar="N", help="Prune all but the latest N.")] = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Drop the statements of old versions, to make room. Their findings stay."""
    with open_store(graph, as_json) as (store, _, out):
        names = [version.name for version in store.prune(*versions or (), keep_last=keep_last)]
        out.result({"pruned": names}, f"Dropped the statements of {counted(len(names), 'version')}.")


@commands.command()
def check(
    repair: Annotated[bool, typer.Option("--repair", help="First mend the diagram and clear leftovers.")] = False,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Verify the stored graph, and say how to mend it."""
    with open_store(graph, as_json) as (store, _, out):
        problems = store.check(repair=repair)
        show.versions.problems(out, problems)
    if problems:
        raise typer.Exit(1)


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
