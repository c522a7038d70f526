"""The command `diff`: of two versions, of a saved forecast and a version, or of two files."""

from typing import TYPE_CHECKING, Annotated

import typer

from .. import lazy, show
from ..context import checked_naming, open_store_and_catalog
from ..options import (
    ClassProperty,
    Json,
    Limit,
    NamingOptions,
    OfClass,
    VersionArgument,
    has_reading_options,
    is_source,
    rows_to_show,
    with_extraction_options,
    with_naming_options,
)

if TYPE_CHECKING:
    from ...api.store import Store
    from ...inputs.options import Options
    from ...results.named_class import NamedClass
    from ...results.versions import Changes
    from ..show.printer import GraphPrinter

commands = typer.Typer()

EXIT_OVER_THE_LIMIT = 3


@commands.command()
@with_naming_options
@with_extraction_options
def diff(
    naming: NamingOptions,
    options: "Options",
    old: Annotated[
        str | None, typer.Argument(help="A version or a file. Default: the version before the latest.")
    ] = None,
    new: VersionArgument = None,
    of_class: OfClass = None,
    class_property: ClassProperty = None,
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

    Files need no database, and take the reading options and --class-property. --format also takes markdown, for the
    output. With --class, a subject that joins the class counts as created, and one that leaves it as deleted.
    """
    max_rows = rows_to_show(limit, as_json)
    markdown = options.get("format") in ("markdown", "md")
    if markdown:
        options["format"] = None  # it names the output's format, not that of the files

    def print_and_check(out: "GraphPrinter", changes: "Changes", named: "NamedClass | None") -> None:
        violations = lazy.violations(changes, out.names, max_lost=max_lost, max_deleted=max_deleted)
        show.diff.changes(out, changes, named, violations, max_rows, as_markdown=markdown)
        if violations:
            raise typer.Exit(EXIT_OVER_THE_LIMIT)

    if graph is None and old is not None and new is not None and (is_source(old) or is_source(new)):
        show_progress = True
        compared = lazy.compare_named(
            old, new, of_class, class_property, lazy.Home(), show_progress, checked_naming(naming), options
        )
        print_and_check(lazy.GraphPrinter(as_json, lambda: compared.names), compared.changes, compared.of_class)
        return

    if has_reading_options(options) or class_property is not None:
        raise lazy.UsageError("Reading options apply to two files, not to stored versions. Give them to `load`.")
    with open_store_and_catalog(graph or "default", as_json, naming) as (store, catalog, out):
        if forecast or _names_only_a_forecast(store, old):
            if markdown or max_lost or max_deleted:
                raise lazy.UsageError("A forecast has no subjects to follow. Leave out Markdown and the thresholds.")
            if of_class is not None:
                raise lazy.UsageError("A forecast has no classes. Leave out --class.")
            show.forecasts.comparison(out, store.compare_forecast(old or "", new, limit=max_rows))
            return
        named = None
        if of_class is not None:
            pair = catalog.pair(old, new)
            named = catalog.named_class(of_class, [pair.old, pair.new])
            of_class = named.full_name
        changes = store.changes(old, new, limit=max_rows, every_property=max_lost is not None, of_class=of_class)
        print_and_check(out, changes, named)


def _names_only_a_forecast(store: "Store", name: str | None) -> bool:
    """Whether a saved forecast has this name, and no version has."""
    forecast_names = {forecast.name for forecast in store.saved_forecasts()}
    version_names = {version.name for version in store.versions()}
    return name in forecast_names - version_names
