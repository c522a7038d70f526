"""The command that says what changed between two versions or files."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ....base.errors import UsageError
from ....loader.naming import Naming
from ... import lazy
from .. import show
from ..context import open_store
from ..options import (
    AcceptFile,
    ClassProperty,
    FailOnUnchecked,
    Json,
    OfClass,
    Records,
    SetsOnly,
    SettingsFile,
    formats_option,
    output_form,
    rows_to_show,
    with_comparing_options,
    with_naming_options,
)
from ..sources import refuse_reading_options, sides_of, two_sources

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ....base.versions import Version
    from ....review.changes import Changes
    from ...api.store import Store
    from ...comparing.request import Request
    from ...graph.stored_graph import StoredGraph
    from ...inputs.options import Options
    from ...results.named_class import NamedClass
    from ..show.printer import GraphPrinter

commands = typer.Typer()

EXIT_FAILED_GATE = 3


@commands.command()
@with_naming_options
@with_comparing_options
def diff(
    naming: Naming,
    options: "Options",
    old: Annotated[str | None, typer.Argument(help="A version or a file. Default: the version before NEW.")] = None,
    new: Annotated[str | None, typer.Argument(help="A version or a file. Default: the latest version.")] = None,
    fail_on: Annotated[
        str | None, typer.Option(metavar="SEVERITY", help="Exit with 3 on a finding this grave: breaking or warning.")
    ] = None,
    fail_on_unchecked: FailOnUnchecked = False,
    accept: AcceptFile = None,
    write_accept: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Add the findings to a file for --accept.")
    ] = None,
    settings_file: SettingsFile = None,
    records: Records = False,
    formats: Annotated[list[str] | None, formats_option("markdown, or notes for a draft of release notes")] = None,
    statements: Annotated[
        bool, typer.Option("--statements", help="List every changed value, old and new, by subject.")
    ] = False,
    finding: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="List all subjects and values of the Nth finding.")
    ] = None,
    subject: Annotated[str | None, typer.Option(metavar="IRI", help="List only this subject's changes.")] = None,
    property_name: Annotated[
        str | None, typer.Option("--property", metavar="PROPERTY", help="List only the changes to this property.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the list as .csv or .parquet, or print CSV for -.")
    ] = None,
    sets_only: SetsOnly = False,
    moves: Annotated[bool, typer.Option("--moves", help="Also show each property's counts, and the moves.")] = False,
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
    limit: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="Findings and rows to show; 0 for all. Default: a screenful."),
    ] = None,
    graph: Annotated[
        str | None, typer.Option("--graph", "-g", metavar="NAME", help="Given, its versions come before files.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Say what changed between two versions or files, and whether it breaks anything.

    Two files need no database. Either may be REF:PATH in git, or ARCHIVE@VERSION. One file alone is compared with the
    latest version. Files take the reading options and --class-property.
    """
    from ....base.home import Home
    from ....review.gate.judging import Gate
    from ....review.gate.settings_file import settings_for

    form = output_form(formats, ("markdown", "notes"), options)
    settings = settings_for(settings_file, records=records, search=True)
    gate = Gate(
        fail_on=fail_on,
        fail_on_unchecked=fail_on_unchecked,
        accept=accept,
        write_accept=write_accept,
        max_lost=max_lost,
        max_deleted=max_deleted,
    )
    listing = show.statements.Listing(finding, subject, property_name, output)
    is_listing = statements or any(option is not None for option in listing)
    needs_values = is_listing or form == "notes"
    if needs_values and sets_only:
        raise UsageError("--sets-only compares no values, which lists and notes need. Leave it out.")
    if form == "notes" and (is_listing or as_json):
        raise UsageError("Release notes are Markdown, and have all changes. Leave out --json and the options of lists.")
    if output is not None:
        show.statements.check_output(output, as_json)
    layout = show.diff.Layout(limit, moves, form, listing if is_listing else None)

    def print_and_judge(out: "GraphPrinter", changes: "Changes", named: "NamedClass | None") -> None:
        judgement = gate.judge(changes, lambda: out.names, lazy.TerminalProgress())
        show.diff.changes(out, changes, named, judgement, layout)
        if judgement.failed:
            raise typer.Exit(EXIT_FAILED_GATE)

    def compare_and_judge(request: "Request") -> None:
        compared = lazy.compare_sources(request, Home(), lazy.TerminalProgress(), naming)
        print_and_judge(show.GraphPrinter(as_json, lambda: compared.names), compared.changes, compared.of_class)

    sources = two_sources(old, new, options, has_graph=graph is not None)
    if sources is not None:
        compare_and_judge(lazy.Request(*sources, of_class, class_property, options, sets_only, settings))
        return

    max_rows = rows_to_show(limit, as_json)
    with open_store(graph or "default", as_json, naming, options.get("memory")) as (store, catalog, out):
        sides = None if forecast else sides_of(catalog, old, new, options)
        if sides is not None:
            if needs_values:
                _require_statements(catalog.graph, [side.version for side in sides if isinstance(side, lazy.Stored)])
            compare_and_judge(lazy.Request(*sides, of_class, class_property, options, sets_only, settings))
            return
        refuse_reading_options(options, class_property)
        if forecast or _names_only_a_forecast(store, old):
            if form or gate.is_set or needs_values:
                raise UsageError(
                    "A forecast has no subjects to follow. Leave out Markdown, the lists and the thresholds."
                )
            if of_class is not None:
                raise UsageError("A forecast has no classes. Leave out --class.")
            show.forecasts.comparison(out, store.compare_forecast(old or "", new, limit=max_rows))
            return
        pair = catalog.pair(old, new)
        if sets_only:
            raise UsageError("--sets-only is for reading files, and two stored versions need none. Leave it out.")
        is_of_stored_finding = finding is not None and pair.consecutive
        if needs_values:
            _require_statements(catalog.graph, (pair.old, pair.new), may_be_pruned=is_of_stored_finding)
        named = None if of_class is None else catalog.named_class(of_class, [pair.old, pair.new])
        detail = lazy.Detail.STORED
        if needs_values and finding is None:
            detail = lazy.Detail.STATEMENTS
        elif finding is not None or limit == 0 or accept or write_accept:
            detail = lazy.Detail.ROWS
        wanted = lazy.Wanted(max_rows, True, named and named.full_name, settings, detail)
        print_and_judge(out, lazy.consistent_changes(catalog, old, new, wanted), named)


def _require_statements(graph: "StoredGraph", versions: "Sequence[Version]", *, may_be_pruned: bool = False) -> None:
    """Refuse a version whose statements are not in the home. The rows of a stored finding outlast pruning."""
    for version in versions:
        if may_be_pruned and version.statements is not None:
            continue
        if not version.kept:
            raise graph.too_few_statements_error(version, "Lists of changes and release notes need")
        if not graph.statements(version).is_whole():
            raise graph.statements_lost_error(version)


def _names_only_a_forecast(store: "Store", name: str | None) -> bool:
    """Whether a saved forecast has this name, and no version has."""
    forecast_names = {forecast.name for forecast in store.saved_forecasts()}
    version_names = {version.name for version in store.versions()}
    return name in forecast_names - version_names
