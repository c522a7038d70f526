"""The commands that show a graph to others: Neo4j Browser, the report and exports."""

import io
import os
import sys
import webbrowser
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ....base.errors import UsageError
from ....loader.naming import Naming
from ... import lazy
from .. import show
from ..context import open_store
from ..options import (
    ClassProperty,
    Graph,
    GraphIfGiven,
    Json,
    Records,
    SetsOnly,
    SettingsFile,
    VersionName,
    names_sources,
    with_extraction_options,
    with_naming_options,
)
from ..sources import are_sources, refuse_mistaken_source, refuse_reading_options, sides_of, two_sources

if TYPE_CHECKING:
    from ...comparing.request import Stored
    from ...inputs.options import Options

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
    out = show.Printer(as_json)
    if export is not None:
        lazy.db.export_browser_files(export, graph or "default")
        advice = f"Drag the files of {export / 'favourites'}, and {export / 'kglattice.grass'}, into Neo4j Browser."
        out.result({"folder": str(export)}, advice)
        return
    if os.environ.get("NEO4J_URI"):
        raise UsageError("NEO4J_URI names another server. Open its own Browser, and import `browse --export FOLDER`.")
    if graph is not None:
        with open_store(graph, as_json) as (_, catalog, _):
            if all(summary.graph != graph for summary in catalog.graph.all_graphs()):
                raise catalog.graph.no_versions_error()
    status = lazy.db.start(tour_of=graph, progress=True)
    show.db.status(out, status)
    if launch and not as_json and _has_graphical_browser():
        webbrowser.open(status.browser or "")


def _has_graphical_browser() -> bool:
    """On Linux with no display, `webbrowser` would start a text browser, which cannot run Neo4j Browser."""
    return sys.platform != "linux" or any(name in os.environ for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))


@commands.command()
@with_naming_options
@with_extraction_options
def report(
    naming: Naming,
    options: "Options",
    old: Annotated[str | None, typer.Argument(help="A version or a file. Default: the version before NEW.")] = None,
    new: Annotated[str | None, typer.Argument(help="A version or a file. Default: the latest version.")] = None,
    path: Annotated[Path, typer.Option("--output", "-o", help="The HTML file, or - to print it.")] = Path(
        "report.html"
    ),
    limit: Annotated[int, typer.Option(min=1, metavar="N", help="How many sets to draw.")] = 30,
    class_property: ClassProperty = None,
    sets_only: SetsOnly = False,
    settings_file: SettingsFile = None,
    records: Records = False,
    graph: Annotated[
        str | None, typer.Option("--graph", "-g", metavar="NAME", help="Given, its versions come before files.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Write the verdict, the classes, the changelog and more as one HTML file that needs no network.

    Two files need no database. One file alone is compared with the latest version. Files take the reading options and
    --class-property.
    """
    from ....base.home import Home
    from ....review.gate.settings_file import settings_for

    settings = settings_for(settings_file, records=records, search=True)

    def write_on(old_side: "str | Stored", new_side: "str | Stored") -> None:
        request = lazy.Request(old_side, new_side, None, class_property, options, sets_only, settings)
        lazy.report_on_sources(request, path, limit, Home(), lazy.TerminalProgress(), naming)

    sources = two_sources(old, new, options, has_graph=graph is not None)
    if sources is not None:
        write_on(*sources)
    else:
        with open_store(graph or "default", as_json, naming, options.get("memory")) as (store, catalog, _):
            sides = sides_of(catalog, old, new, options)
            if sides is not None:
                write_on(*sides)
            else:
                refuse_reading_options(options, class_property)
                store.report(path, old=old, new=new, limit=limit, settings=settings.source, records=records)
    if str(path) != "-":
        show.Printer(as_json).wrote(path)


@commands.command()
@with_naming_options
def export(
    naming: Naming,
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
        typer.Option(
            min=0,
            metavar="N",
            help="Sets (30 in a picture), rows, classes of VoID (1000) or targets of a shape (100); 0 for all.",
        ),
    ] = None,
    min_support: Annotated[
        int, typer.Option(min=1, metavar="N", help="The fewest subjects of a set, or of a partition in VoID.")
    ] = 1,
    bounds: Annotated[bool, typer.Option("--bounds", help="Draw the top and the bottom too.")] = False,
    concepts: Annotated[bool, typer.Option("--concepts", help="Draw the concept lattice, not the sets.")] = False,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Write a diagram, a table, VoID statistics or a SHACL shape for each set."""
    with open_store(graph, as_json, naming) as (store, _, out):
        text = store.export(
            path,
            format=format,
            version=version,
            forecast=forecast,
            table=table,
            limit=limit,
            min_support=min_support,
            bounds=bounds,
            concepts=concepts,
        )
        if text is None:
            out.wrote(path)
        else:
            out.verbatim({"text": text}, text)


@commands.command()
@with_naming_options
@with_extraction_options
def shapes(
    naming: Naming,
    options: "Options",
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[VERSION | SOURCE...]", help="Default: the latest version.", show_default=False),
    ] = None,
    path: Annotated[Path | None, typer.Option("--output", "-o", help="A .ttl file for SHACL, or .shex.")] = None,
    of_class: Annotated[str | None, typer.Option("--class", metavar="CLASS", help="Only this class's shape.")] = None,
    min_confidence: Annotated[
        float, typer.Option(metavar="X", help="The least share of members that must meet a constraint.")
    ] = 1.0,
    min_support: Annotated[
        int, typer.Option(min=1, metavar="N", help="The fewest members that must meet a constraint.")
    ] = 1,
    object_classes: Annotated[
        bool, typer.Option("--object-classes", help="Constrain the classes of values too. Reads the source again.")
    ] = False,
    class_property: ClassProperty = None,
    graph: GraphIfGiven = None,
    as_json: Json = False,
) -> None:
    """Write a SHACL or ShEx shape for each class of a version, or of files.

    Files need no database, and take the reading options. --format also takes shacl or shex, for the output.
    """
    from ....algebra.profile.shapes import Thresholds
    from ....base.home import Home

    path = None if str(path) == "-" else path
    format_name = None
    if (options.get("format") or "").lower() in ("shacl", "shex"):
        format_name = str(options.pop("format")).lower()  # it names the output's format, not that of the files
    format_name = lazy.checked_format(path or sys.stdout.buffer, format_name)
    thresholds = Thresholds(min_confidence, min_support)
    progress = lazy.TerminalProgress()

    if graph is None and (names_sources(options) or (names and (class_property is not None or are_sources(names)))):
        described = lazy.describe_sources(
            names or [],
            class_property,
            of_class,
            object_classes,
            home=Home(),
            progress=progress,
            naming=naming,
            options=options,
        )
    elif names and len(names) > 1:
        raise UsageError("Shapes describe one version. Name one, or leave out --graph to read files.")
    elif class_property is not None:
        raise UsageError("A version keeps the class property of its load. Give --class-property to `load`.")
    else:
        with open_store(graph or "default", as_json, naming) as (_, catalog, _):
            if names and graph is None:
                refuse_mistaken_source(names[0], catalog.graph)
            described = lazy.describe_version(catalog, names[0] if names else None, of_class, object_classes, options)

    found = lazy.Shapes(described, thresholds)
    buffer = io.BytesIO()
    written = found.save(path or (buffer if as_json else sys.stdout.buffer), format=format_name)
    for caveat in found.caveats:
        progress.warn(caveat)
    if path is None and not as_json:  # the account must not mix with the shapes
        progress.note(written.summary(None))
        return
    place = {"file": str(path)} if path else {"text": buffer.getvalue().decode()}
    show.Printer(as_json).result(place | asdict(written), written.summary(path))
