"""The command line: each command opens the store, calls the method of its name, and prints.

Whatever is slow to import is imported inside a command, so that --help answers at once.
"""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from . import startup
from .cli_options import Graph, Json, Limit, Sources, pairs, rows_to_show, with_extraction_options

if TYPE_CHECKING:
    from .extracting import Options
    from .output import Output
    from .store import Store

app = typer.Typer(
    help="See the real schema of an RDF knowledge graph, what changed between dumps, and what comes next.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
db_app = typer.Typer(help="Start, stop or find the local Neo4j server.", no_args_is_help=True)

VersionName = Annotated[str | None, typer.Option("--version", metavar="NAME", help="Default: the latest.")]
Window = typer.Option(min=1, metavar="N", help="How many versions a prediction goes by.")


def _output(as_json: bool, store: "Store | None" = None) -> "Output":
    from .output import Output

    return Output(as_json, store._names if store else None)


@contextmanager
def _opened(graph: str, as_json: bool) -> Iterator[tuple["Store", "Output"]]:
    startup.import_driver()
    from .store import connect

    with connect(graph, progress=True) as store:
        yield store, _output(as_json, store)


@app.command()
@with_extraction_options
def load(
    sources: Sources,
    options: "Options",
    version: Annotated[str | None, typer.Option(metavar="NAME", help="Load all sources as this one version.")] = None,
    before: Annotated[str | None, typer.Option(metavar="VERSION", help="Place it before this version.")] = None,
    after: Annotated[str | None, typer.Option(metavar="VERSION", help="Place it after this version.")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite other content under the same name.")] = False,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Load each source as a version named after it."""
    with _opened(graph, as_json) as (store, out):
        out.loaded(store.load(*sources, version=version, before=before, after=after, replace=replace, **options))


@app.command()
@with_extraction_options
def extract(
    sources: Sources,
    options: "Options",
    limit: Annotated[int | None, typer.Option(min=0, metavar="N", help="Largest sets to show; 0 for all.")] = 10,
    as_json: Json = False,
) -> None:
    """Find the sets of one version, with no database."""
    from .extracting import extract

    _output(as_json).extraction(extract(*sources, progress=True, **options), limit or None)


@app.command()
def versions(
    limit: Annotated[int, typer.Option(min=0, metavar="N", help="Show only the first N; 0 for all.")] = 0,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List the versions, oldest first."""
    with _opened(graph, as_json) as (store, out):
        found = store.versions()
        if not found and not as_json:
            store._find(None)
        out.versions(found[: limit or None])


@app.command()
def sets(
    version: Annotated[str | None, typer.Argument(help="Default: the latest.")] = None,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List a version's characteristic sets, largest first."""
    with _opened(graph, as_json) as (store, out):
        found = store._find(version)
        out.sets(found, store.sets(found.name, limit=rows_to_show(limit, as_json)))


@app.command()
def count(
    properties: Annotated[list[str], typer.Argument(metavar="PROPERTY...", help="IRIs, prefixed or local names.")],
    version: VersionName = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Count the subjects with exactly, and with at least, these properties."""
    with _opened(graph, as_json) as (store, out):
        found = store._find(version)
        out.count(found, store.count(*properties, version=found.name))


@app.command()
def diff(
    old: Annotated[str | None, typer.Argument(help="Default: the version before the latest.")] = None,
    new: Annotated[str | None, typer.Argument(help="Default: the latest.")] = None,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Show what changed between two versions."""
    with _opened(graph, as_json) as (store, out):
        out.changes(store.changes(old, new, limit=rows_to_show(limit, as_json)))


@app.command()
def forecast(
    model: Annotated[str, typer.Option(metavar="NAME", help="delta, linear or unchanged.")] = "delta",
    window: Annotated[int, Window] = 6,
    steps: Annotated[int, typer.Option(min=1, metavar="K", help="How many versions ahead.")] = 1,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Predict the counts of the next version."""
    with _opened(graph, as_json) as (store, out):
        predicted = store.forecast(model=model, window=window, steps=steps)
        out.forecast(predicted, store.lattice(predicted.versions[-1]), rows_to_show(limit, as_json))


@app.command()
def backtest(window: Annotated[int | None, Window] = None, graph: Graph = "default", as_json: Json = False) -> None:
    """Score every model on the versions that are known."""
    with _opened(graph, as_json) as (store, out):
        out.scores(store.backtest(window=window))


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
    from ..cypher.queries import library, parameters_from_text

    named = library().get((cypher or "").removesuffix(".cypher"))
    if cypher is None or (show and named is None):
        _output(as_json).library(list(library().values()))
    elif show and named is not None:
        print(named.text, end="")
    else:
        shown = rows_to_show(limit, as_json)
        parameters = parameters_from_text(named, pairs("--param", param))
        if named is not None and "limit" in named.defaults:
            shown = parameters.setdefault("limit", shown or 0) or None
        with _opened(graph, as_json) as (store, out):
            out.rows(store.query(cypher, parameters), shown)


@app.command()
def remove(version: str, graph: Graph = "default", as_json: Json = False) -> None:
    """Take a version out."""
    with _opened(graph, as_json) as (store, out):
        store.remove(version)
        out.result({"removed": version}, f"Removed version {version}.")


@app.command()
def check(
    repair: Annotated[bool, typer.Option("--repair", help="First mend the diagram and clear leftovers.")] = False,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Verify the stored graph, and say how to mend it."""
    with _opened(graph, as_json) as (store, out):
        out.problems(problems := store.check(repair=repair))
    raise typer.Exit(bool(problems))


app.add_typer(db_app, name="db")


@db_app.command()
def start(as_json: Json = False) -> None:
    """Start the local server, and say how to log in."""
    from . import db

    _output(as_json).server(db.start(progress=True))


@db_app.command()
def stop(as_json: Json = False) -> None:
    """Stop the local server. Its data is kept."""
    from . import db

    _output(as_json).server(db.stop(progress=True))


@db_app.command()
def status(as_json: Json = False) -> None:
    """Say whether the local server runs, and how to log in."""
    from . import db

    _output(as_json).server(db.status())


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it tidies up, as for Ctrl-C
    if os.environ.get("KGLATTICE_DEBUG"):
        import logging

        logging.basicConfig(format="%(message)s")
        logging.getLogger("kglattice").setLevel(logging.DEBUG)
    try:
        with startup.tuned_process():
            app()
    except Exception as error:
        from ..algebra.errors import KGLatticeError
        from .progress import printable

        if not isinstance(error, KGLatticeError) or os.environ.get("KGLATTICE_DEBUG") == "trace":
            raise
        print(f"Error: {' '.join(printable(str(error)).splitlines())}", file=sys.stderr)
        sys.exit(1)
