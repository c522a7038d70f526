"""The commands that show a graph to others: Neo4j Browser, the report and exports."""

import os
import sys
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from .. import lazy, show
from ..context import open_store
from ..options import Graph, Json, NamingOptions, VersionArgument, VersionName, with_naming_options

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
    out = lazy.Printer(as_json)
    if export is not None:
        lazy.db.export_browser_files(export, graph or "default")
        advice = f"Drag the files of {export / 'favourites'}, and {export / 'kglattice.grass'}, into Neo4j Browser."
        out.result({"folder": str(export)}, advice)
        return
    if os.environ.get("NEO4J_URI"):
        raise lazy.UsageError(
            "NEO4J_URI names another server. Open its own Browser, and import `browse --export FOLDER`."
        )
    status = lazy.db.start(tour_of=graph, progress=True)
    show.db.status(out, status)
    if launch and not as_json and _has_graphical_browser():
        webbrowser.open(status.browser or "")


def _has_graphical_browser() -> bool:
    """On Linux with no display, `webbrowser` would start a text browser, which cannot run Neo4j Browser."""
    return sys.platform != "linux" or any(name in os.environ for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))


@commands.command()
@with_naming_options
def report(
    naming: NamingOptions,
    old: Annotated[str | None, typer.Argument(help="Default: the version before NEW.")] = None,
    new: VersionArgument = None,
    path: Annotated[Path, typer.Option("--output", "-o", help="The HTML file.")] = Path("report.html"),
    limit: Annotated[int, typer.Option(min=1, metavar="N", help="How many sets to draw.")] = 30,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Write a report, as one HTML file that needs no network."""
    with open_store(graph, as_json, naming) as (store, out):
        store.report(path, old=old, new=new, limit=limit)
        out.wrote(path)


@commands.command()
@with_naming_options
def export(
    naming: NamingOptions,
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
    with open_store(graph, as_json, naming) as (store, out):
        text = store.export(
            path, format=format, version=version, forecast=forecast, table=table, limit=limit, min_support=min_support
        )
        if text is None:
            out.wrote(path)
        else:
            out.verbatim({"text": text}, text)
