"""The commands that load versions, and list and count their sets."""

from typing import TYPE_CHECKING, Annotated

import typer

from .. import lazy, show
from ..context import checked_naming, open_store, open_store_and_catalog
from ..options import (
    After,
    Before,
    ClassProperty,
    FirstRows,
    Graph,
    Json,
    Limit,
    NamingOptions,
    Properties,
    Replace,
    Sources,
    VersionArgument,
    VersionName,
    rows_to_show,
    with_extraction_options,
    with_naming_options,
)

if TYPE_CHECKING:
    from ...inputs.options import Options

commands = typer.Typer()


@commands.command()
@with_naming_options
@with_extraction_options
def load(
    naming: NamingOptions,
    sources: Sources,
    options: "Options",
    version: Annotated[str | None, typer.Option(metavar="NAME", help="Load all sources as this one version.")] = None,
    before: Before = None,
    after: After = None,
    date: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="Default: a date in its name.")] = None,
    replace: Replace = False,
    no_profile: Annotated[bool, typer.Option("--no-profile", help="Record only the sets, which is quicker.")] = False,
    class_property: ClassProperty = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Load each source as a version named after it, or an archive as its versions."""
    with open_store(graph, as_json, naming) as (store, out):
        loaded = store.load(
            *sources,
            version=version,
            before=before,
            after=after,
            replace=replace,
            date=date,
            profile=not no_profile,
            class_property=class_property,
            **options,
        )
        show.versions.loaded(out, loaded)


@commands.command()
@with_naming_options
@with_extraction_options
def extract(
    naming: NamingOptions,
    sources: Sources,
    options: "Options",
    limit: Annotated[int | None, typer.Option(min=0, metavar="N", help="Largest sets to show; 0 for all.")] = 10,
    as_json: Json = False,
) -> None:
    """Find the sets of one version, with no database."""
    property_naming = checked_naming(naming)
    extraction = lazy.extract(*sources, progress=True, **options)
    out = lazy.GraphPrinter(
        as_json, lambda: property_naming.names(extraction.lattice.properties, declared=extraction.prefixes)
    )
    show.versions.extraction(out, extraction, limit or None)


@commands.command()
def versions(
    limit: FirstRows = 0,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List the versions, oldest first."""
    with open_store_and_catalog(graph, as_json) as (store, catalog, out):
        stored = store.versions()
        if not stored and not as_json:
            raise catalog.graph.no_versions_error()
        show.versions.versions(out, stored[: limit or None])


@commands.command()
@with_naming_options
def sets(
    naming: NamingOptions,
    version: VersionArgument = None,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List a version's characteristic sets, largest first."""
    with open_store_and_catalog(graph, as_json, naming) as (store, catalog, out):
        chosen = catalog.find(version)
        show.versions.sets(out, chosen, store.sets(chosen.name, limit=rows_to_show(limit, as_json)))


@commands.command()
@with_naming_options
def count(
    naming: NamingOptions,
    properties: Properties,
    version: VersionName = None,
    forecast: Annotated[str | None, typer.Option(metavar="NAME", help="Count in a saved forecast instead.")] = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Count the subjects with exactly, and with at least, these properties."""
    with open_store_and_catalog(graph, as_json, naming) as (store, catalog, out):
        counts = store.count(*properties, version=version, forecast=forecast)
        if forecast is None:
            show.versions.count(out, catalog.find(version), counts)
        else:
            saved_by_name = {saved.name: saved for saved in store.saved_forecasts()}
            show.versions.count(out, saved_by_name.get(forecast) or catalog.find(version), counts)
