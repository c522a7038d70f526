"""The commands that show a graph to others: Neo4j Browser, the report and exports."""

import os
import sys
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from ..context import opened, output
from ..options import Graph, Json, VersionName

commands = typer.Typer()


@commands.command()
def browse(
    export: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Only write the favourites, style and tour.")
    ] = None,
    launch: Annotated[bool, typer.Option("--open/--no-open", help="Open a web browser.")] = True,
    graph: Annotated[
        str | None, typer.Option("--graph", "-g", metavar="NAME", help="The graph to tour. Default: the last loaded.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Open Neo4j Browser on the local server, with a tour."""
    from ....algebra.base.errors import UsageError
    from ... import db

    if export is not None:
        db.export_browser_files(export, graph or "default")
        advice = f"Drag the files of {export / 'favourites'}, and {export / 'kglattice.grass'}, into Neo4j Browser."
        output(as_json).result({"folder": str(export)}, advice)
        return
    if os.environ.get("NEO4J_URI"):
        raise UsageError("NEO4J_URI names another server. Open its own Browser, and import `browse --export FOLDER`.")
    status = db.start(tour_of=graph, progress=True)
    output(as_json).server(status)
    # With no display, webbrowser would start a text browser, which cannot run it.
    if (
        launch
        and not as_json
        and (sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & set(os.environ))
    ):
        webbrowser.open(status.browser or "")


@commands.command()
def report(
    old: Annotated[str | None, typer.Argument(help="Default: the version before NEW.")] = None,
    new: Annotated[str | None, typer.Argument(help="Default: the latest.")] = None,
    path: Annotated[Path, typer.Option("--output", "-o", help="The HTML file.")] = Path("report.html"),
    limit: Annotated[int, typer.Option(min=1, metavar="N", help="How many sets to draw.")] = 30,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Write a report, as one HTML file that needs no network."""
    with opened(graph, as_json) as (store, out):
        store.report(path, old=old, new=new, limit=limit)
        out.result({"file": str(path)}, f"Wrote {path}.")


@commands.command()
def export(
    format: Annotated[
        str | None, typer.Option(metavar="NAME", help="svg, dot, mermaid, graphml, csv, parquet, void or shacl.")
    ] = None,
    path: Annotated[Path | None, typer.Option("--output", "-o", help="Its extension is the default format.")] = None,
    version: VersionName = None,
    forecast: Annotated[
        str | None, typer.Option(metavar="NAME", help="A saved forecast, in place of a version.")
    ] = None,
    table: Annotated[str, typer.Option(metavar="NAME", help="sets, properties, moves or versions.")] = "sets",
    limit: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="Sets (30 in a picture), rows, or targets of a shape (100); 0 for all."),
    ] = None,
    min_support: Annotated[int, typer.Option(min=1, metavar="N", help="The fewest subjects of a set.")] = 1,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Write a diagram, a table, VoID statistics or SHACL shapes."""
    with opened(graph, as_json) as (store, out):
        text = store.export(
            path, format=format, version=version, forecast=forecast, table=table, limit=limit, min_support=min_support
        )
        if text is None:
            out.result({"file": str(path)}, f"Wrote {path}.")
        elif not out.printed({"text": text}):
            print(text, end="")


@commands.command()
def doctor(as_json: Json = False) -> None:
    """Say what this machine lacks, and how to get it."""
    from ...api.diagnosis import doctor

    findings, out = doctor(), output(as_json)
    if not out.printed([finding._asdict() for finding in findings]):
        out.terminal.table(
            ["Part", "State", "Detail"], ([part, "ok" if ok else "missing", detail] for part, ok, detail in findings)
        )
    raise typer.Exit(not all(finding.ok for finding in findings))
