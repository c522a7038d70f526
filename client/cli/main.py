"""The command line: each command opens the store, calls the method of its name, and prints.

Whatever is slow to import is imported inside a command, so that --help answers at once.
"""

import logging
import os
import signal
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from . import startup
from .commands import archive as cli_archive
from .commands import diff as cli_diff
from .commands import forecasts as cli_forecasts
from .commands import overlap as cli_overlap
from .commands import sharing as cli_sharing
from .commands import subjects as cli_questions
from .context import app, current_naming, opened, opened_with_catalog, output, with_naming_options
from .options import (
    After,
    Before,
    Graph,
    Json,
    Limit,
    Properties,
    Sources,
    VersionName,
    pairs,
    rows_to_show,
    with_extraction_options,
)

if TYPE_CHECKING:
    from ..inputs.options import Options

db_app = typer.Typer(help="Start, stop or find the local Neo4j server.", no_args_is_help=True)


@app.command()
@with_extraction_options
def load(
    sources: Sources,
    options: "Options",
    version: Annotated[str | None, typer.Option(metavar="NAME", help="Load all sources as this one version.")] = None,
    before: Before = None,
    after: After = None,
    date: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="Default: a date in its name.")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite other content under the same name.")] = False,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Load each source as a version named after it, or an archive as its versions."""
    with opened(graph, as_json) as (store, out):
        out.loaded(
            store.load(*sources, version=version, before=before, after=after, replace=replace, date=date, **options)
        )


@app.command()
@with_extraction_options
def extract(
    sources: Sources,
    options: "Options",
    limit: Annotated[int | None, typer.Option(min=0, metavar="N", help="Largest sets to show; 0 for all.")] = 10,
    as_json: Json = False,
) -> None:
    """Find the sets of one version, with no database."""
    from ..api.files import extract

    naming, found = current_naming(), extract(*sources, progress=True, **options)
    output(as_json, lambda: naming.names(found.lattice.properties, declared=found.prefixes)).extraction(
        found, limit or None
    )


@app.command()
def versions(
    limit: Annotated[int, typer.Option(min=0, metavar="N", help="Show only the first N; 0 for all.")] = 0,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List the versions, oldest first."""
    with opened_with_catalog(graph, as_json) as (store, catalog, out):
        found = store.versions()
        if not found and not as_json:
            catalog.find(None)
        out.versions(found[: limit or None])


@app.command()
def sets(
    version: Annotated[str | None, typer.Argument(help="Default: the latest.")] = None,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List a version's characteristic sets, largest first."""
    with opened_with_catalog(graph, as_json) as (store, catalog, out):
        found = catalog.find(version)
        out.sets(found, store.sets(found.name, limit=rows_to_show(limit, as_json)))


@app.command()
def count(
    properties: Properties,
    version: VersionName = None,
    forecast: Annotated[str | None, typer.Option(metavar="NAME", help="Count in a saved forecast instead.")] = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Count the subjects with exactly, and with at least, these properties."""
    with opened_with_catalog(graph, as_json) as (store, catalog, out):
        counts = store.count(*properties, version=version, forecast=forecast)
        saved = {one.name: one for one in store.saved_forecasts()} if forecast is not None else {}
        out.count(saved.get(forecast or "") or catalog.find(version), counts)


for group in (cli_diff, cli_forecasts, cli_questions, cli_sharing):
    app.registered_commands += group.commands.registered_commands


@app.command()
def query(
    cypher: Annotated[str | None, typer.Argument(help="Cypher, or a library query's name. Default: list them.")] = None,
    param: Annotated[list[str] | None, typer.Option("--param", "-p", metavar="KEY=VALUE", help="Repeatable.")] = None,
    show: Annotated[bool, typer.Option("--show", help="Print the library query, to paste into Browser.")] = False,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Run read-only Cypher, or a query of the library."""
    from ...cypher.queries import library, parameters_from_text

    named = library().get((cypher or "").removesuffix(".cypher"))
    if cypher is None or (show and named is None):
        output(as_json).library(list(library().values()))
    elif show and named is not None:
        print(named.text, end="")
    else:
        shown = rows_to_show(limit, as_json)
        parameters = parameters_from_text(named, pairs("--param", param))
        if named is not None and named.name.startswith("draw_") and limit is None:
            shown = None  # a picture keeps its own bound
        elif named is not None and "limit" in named.defaults:
            shown = parameters.setdefault("limit", shown or 0) or None
        with opened(graph, as_json) as (store, out):
            out.rows(store.query(cypher, parameters), shown)


@app.command()
def remove(
    version: str,
    forecast: Annotated[bool, typer.Option("--forecast", help="The name is that of a saved forecast.")] = False,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Take a version, or a saved forecast, out."""
    with opened(graph, as_json) as (store, out):
        store.remove_forecast(version) if forecast else store.remove(version)
        out.result({"removed": version}, f"Removed {'the forecast' if forecast else 'version'} {version}.")


@app.command()
def check(
    repair: Annotated[bool, typer.Option("--repair", help="First mend the diagram and clear leftovers.")] = False,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Verify the stored graph, and say how to mend it."""
    with opened(graph, as_json) as (store, out):
        out.problems(problems := store.check(repair=repair))
    raise typer.Exit(bool(problems))


for command in app.registered_commands:
    if command.callback and command.callback.__name__ not in (
        "versions",
        "backtest",
        "browse",
        "doctor",
        "remove",
        "check",
    ):
        command.callback = with_naming_options(command.callback)

app.add_typer(cli_overlap.commands, name="overlap")
app.add_typer(cli_archive.commands, name="archive")
app.add_typer(db_app, name="db")


@db_app.command()
def start(as_json: Json = False) -> None:
    """Start the local server, and say how to log in."""
    from .. import db

    output(as_json).server(db.start(progress=True))


@db_app.command()
def stop(as_json: Json = False) -> None:
    """Stop the local server. Its data is kept."""
    from .. import db

    output(as_json).server(db.stop(progress=True))


@db_app.command()
def status(as_json: Json = False) -> None:
    """Say whether the local server runs, and how to log in."""
    from .. import db

    output(as_json).server(db.status())


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it tidies up, as for Ctrl-C
    logging.getLogger().addHandler(logging.NullHandler())  # py4j logs a trace there when it is interrupted
    if os.environ.get("KGLATTICE_DEBUG"):
        logging.basicConfig(format="%(message)s", force=True)
        logging.getLogger("kglattice").setLevel(logging.DEBUG)
    try:
        with startup.tuned_process():
            app()
    except Exception as error:
        from ...algebra.base.errors import KGLatticeError
        from ..progress import printable

        if not isinstance(error, KGLatticeError) or os.environ.get("KGLATTICE_DEBUG") == "trace":
            raise
        print(f"Error: {' '.join(printable(str(error)).splitlines())}", file=sys.stderr)
        sys.exit(1)
