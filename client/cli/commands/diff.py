"""The command `diff`: of two versions, of a saved forecast and a version, or of two files."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..context import current_naming, opened, output
from ..options import Json, Limit, rows_to_show, with_extraction_options

if TYPE_CHECKING:
    from ...inputs.options import Options
    from ...results.versions import Changes
    from ..show.versions import Output

commands = typer.Typer()
OVER_THE_LIMIT = 3


def _is_source(name: str | None) -> bool:
    """A folder that merely has a version's name is not meant: that takes a slash."""
    return name is not None and ("://" in name or Path(name).is_file() or ("/" in name and Path(name).is_dir()))


@commands.command()
@with_extraction_options
def diff(
    options: "Options",
    old: Annotated[
        str | None, typer.Argument(help="A version or a file. Default: the version before the latest.")
    ] = None,
    new: Annotated[str | None, typer.Argument(help="Default: the latest.")] = None,
    forecast: Annotated[
        bool, typer.Option("--forecast", help="OLD is a saved forecast, even if a version has its name.")
    ] = False,
    max_lost: Annotated[
        str | None, typer.Option(metavar="SHARE", help="Exit with 3 if more of a property's subjects lose it.")
    ] = None,
    max_deleted: Annotated[
        str | None, typer.Option(metavar="N|SHARE", help="Exit with 3 if more subjects are deleted.")
    ] = None,
    limit: Limit = None,
    graph: Annotated[
        str | None, typer.Option("--graph", "-g", metavar="NAME", help="Given, OLD and NEW are never files.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show what changed between two versions, or two files.

    Files need no database, and take the reading options. --format also takes markdown, for the output.
    """
    from ....algebra.base.errors import UsageError

    markdown, shown = options.get("format") in ("markdown", "md"), rows_to_show(limit, as_json)
    if markdown:
        options["format"] = None

    def show(out: "Output", changes: "Changes") -> None:
        from ...results.rows import Rows
        from ...results.thresholds import violations

        passed = violations(changes, out.names, max_lost=max_lost, max_deleted=max_deleted)
        changes = replace(changes, moves=Rows(changes.moves[:shown]), properties=Rows(changes.properties[:shown]))
        out.changes(changes, passed, markdown=markdown)
        raise typer.Exit(OVER_THE_LIMIT if passed else 0)

    if graph is None and old is not None and new is not None and (_is_source(old) or _is_source(new)):
        from ....cypher.home import Home
        from ...api.files import compare_named

        changes, names = compare_named(old, new, Home(), True, current_naming(), options)
        show(output(as_json, lambda: names), changes)
    if any(value for key, value in options.items() if key not in ("engine", "memory")):
        raise UsageError("Reading options apply to two files, not to stored versions. Give them to `load`.")
    with opened(graph or "default", as_json) as (store, out):
        if forecast or old in {one.name for one in store.saved_forecasts()} - {one.name for one in store.versions()}:
            from ..show.forecasts import comparison

            if markdown or max_lost or max_deleted:
                raise UsageError("A forecast has no subjects to follow. Leave out Markdown and the thresholds.")
            comparison(out, store.compare_forecast(old or "", new, limit=shown))
        else:
            show(out, store.changes(old, new, limit=shown, every_property=max_lost is not None))
