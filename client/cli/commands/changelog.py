"""The command that says what each version of a history changed."""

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
    Json,
    Records,
    SettingsFile,
    Sources,
    formats_option,
    names_sources,
    output_form,
    with_comparing_options,
    with_naming_options,
)
from ..sources import refuse_reading_options

if TYPE_CHECKING:
    from ...inputs.options import Options

commands = typer.Typer()


@commands.command()
@with_naming_options
@with_comparing_options
def changelog(
    naming: Naming,
    options: "Options",
    sources: Sources = None,
    subject: Annotated[
        str | None, typer.Option(metavar="IRI", help="Only what happened to this term or record.")
    ] = None,
    of_class: Annotated[
        str | None, typer.Option("--class", metavar="CLASS", help="Only what touched this class, or the `untyped`.")
    ] = None,
    property_name: Annotated[
        str | None, typer.Option("--property", metavar="PROPERTY", help="Only what happened to this property.")
    ] = None,
    last: Annotated[int | None, typer.Option(min=1, metavar="N", help="Only the latest N steps.")] = None,
    limit: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="Findings of each step; 0 for all. Default: 5, or all in a format."),
    ] = None,
    formats: Annotated[list[str] | None, formats_option("markdown")] = None,
    settings_file: SettingsFile = None,
    records: Records = False,
    class_property: ClassProperty = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List what each version changed, newest first, and mark the unusual steps.

    Each source is one version, as for `load`, and these need no database. Without any, it lists the stored versions.
    With --subject, --class or --property, it also says in which version that appeared.
    """
    from ....base.home import Home
    from ....review.gate.settings_file import settings_for

    as_markdown = output_form(formats, ("markdown",), options) is not None
    settings = settings_for(settings_file, records=records, search=True)
    asked = lazy.Asked(subject, of_class, property_name)
    if sources or names_sources(options):
        request = lazy.HistoryRequest(sources or [], asked, last, class_property, options, settings)
        history = lazy.changelog_of_sources(request, Home(), lazy.TerminalProgress(), naming)
        show.changelog.releases(show.GraphPrinter(as_json, lambda: history.names), history, limit, as_markdown)
        return
    if options.get("format"):
        raise UsageError(f"A changelog has no format {options['format']!r}. Choose markdown, or give --json.")
    refuse_reading_options(options, class_property)
    detail = lazy.Detail.ROWS if limit == 0 and as_json else None
    with open_store(graph, as_json, naming) as (_, catalog, out):
        show.changelog.releases(out, lazy.stored_changelog(catalog, asked, last, settings, detail), limit, as_markdown)
