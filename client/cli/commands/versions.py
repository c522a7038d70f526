"""The commands that load versions, and list graphs, versions, properties and sets, and give their figures."""

from typing import TYPE_CHECKING, Annotated

import typer

from ....loader.naming import Naming
from ... import lazy
from .. import show
from ..context import open_store
from ..options import (
    After,
    Before,
    ClassProperty,
    FirstRows,
    Full,
    Graph,
    Json,
    Limit,
    OfClass,
    Replace,
    SetLimit,
    Sources,
    TableFile,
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
    naming: Naming,
    options: "Options",
    sources: Sources = None,
    version: Annotated[str | None, typer.Option(metavar="NAME", help="Load all sources as this one version.")] = None,
    before: Before = None,
    after: After = None,
    date: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="Default: a date in its name.")] = None,
    replace: Replace = False,
    no_profile: Annotated[bool, typer.Option("--no-profile", help="Record only the sets, which is quicker.")] = False,
    class_property: ClassProperty = None,
    keep: Annotated[
        str, typer.Option(metavar="SHARE", help="Statements to keep: all, none, or those of a sample, such as 10%.")
    ] = "auto",
    importer_files: Annotated[
        str | None, typer.Option(metavar="DIR", help="Only write a first load's files for neo4j-admin.")
    ] = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Load each source as a version named after it, or an archive as its versions."""
    with open_store(graph, as_json, naming) as (store, _, out):
        loaded = store.load(
            *sources or (),
            version=version,
            before=before,
            after=after,
            replace=replace,
            date=date,
            profile=not no_profile,
            class_property=class_property,
            keep=keep,
            importer_files=importer_files,
            **options,
        )
        show.versions.loaded(out, loaded)


@commands.command()
@with_naming_options
@with_extraction_options
def extract(
    naming: Naming,
    options: "Options",
    sources: Sources = None,
    limit: Annotated[int | None, typer.Option(min=0, metavar="N", help="Largest sets to show; 0 for all.")] = 10,
    full: Full = False,
    as_json: Json = False,
) -> None:
    """Find the sets of one version, with no database."""
    extraction = lazy.extract(*sources or (), progress=True, **options)
    out = show.GraphPrinter(as_json, lambda: naming.names(extraction.lattice.properties, declared=extraction.prefixes))
    show.versions.extraction(out, extraction, limit or None, full=full)


@commands.command()
def versions(
    limit: FirstRows = 0,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List the versions, oldest first."""
    with open_store(graph, as_json) as (store, catalog, out):
        stored = store.versions()
        if not stored and not as_json:
            raise catalog.graph.no_versions_error()
        listed = stored[: limit or None]
        show.versions.versions(out, listed, [lazy.bytes_at_home(catalog.graph, version) for version in listed])


@commands.command()
def stats(path: TableFile = None, graph: Graph = "default", as_json: Json = False) -> None:
    """Give each version's lattice in figures: its size, height and quartiles, and the load's times."""
    with open_store(graph, as_json) as (store, _, out):
        show.stats.stats(out, store.stats(), path)


@commands.command()
def graphs(as_json: Json = False) -> None:
    """List the graphs, with their versions and datasets."""
    with open_store("default", as_json) as (_, catalog, out):
        show.versions.graphs(out, catalog.graph.all_graphs() if catalog.graph.may_hold_data() else [])


@commands.command()
@with_naming_options
def properties(
    naming: Naming,
    version: VersionArgument = None,
    of_class: OfClass = None,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List a version's properties, commonest first."""
    with open_store(graph, as_json, naming) as (store, catalog, out):
        chosen = catalog.find(version)
        if of_class is None:
            named = None
            total = chosen.subjects
            rows = store.query("properties", {"version": chosen.name, "limit": 0})
            subjects = {row["property"]: row["subjects"] for row in rows}
        else:
            named = catalog.named_class(of_class, [chosen])
            members = catalog.class_lattice(chosen, named.iri)
            total = members.subjects
            subjects = members.property_counts()
        show.versions.properties(out, chosen, named, subjects, total, rows_to_show(limit, as_json))


@commands.command()
@with_naming_options
def sets(
    naming: Naming,
    version: VersionArgument = None,
    of_class: OfClass = None,
    limit: SetLimit = None,
    groups: Annotated[int | None, typer.Option(min=1, metavar="N", help="Merge similar sets into N groups.")] = None,
    full: Full = False,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List a version's characteristic sets, largest first, or merge them into groups."""
    if groups is not None and limit is not None:
        raise typer.BadParameter("--groups shows all its groups. Leave one out.", param_hint="--limit")
    with open_store(graph, as_json, naming) as (store, catalog, out):
        chosen = catalog.find(version)
        if groups is not None:
            from ..schema.printing import print_groups

            where = f"version {chosen.name}" if of_class is None else f"{of_class} in version {chosen.name}"
            print_groups(out, store.groups(groups, chosen.name, of_class=of_class), where, full=full)
            return
        max_rows = rows_to_show(limit, as_json)
        style = show.versions.SetStyle(full, one_screen=limit is None)
        if of_class is None:
            classes = lazy.ClassFinder(catalog.graph, catalog.versions()).in_version(chosen)
            show.versions.sets(out, chosen, store.sets(chosen.name, limit=max_rows), classes, style)
        else:
            named = catalog.named_class(of_class, [chosen])
            show.versions.sets_of_class(out, chosen, named, catalog.class_lattice(chosen, named.iri), max_rows, style)


@commands.command()
@with_naming_options
def count(
    naming: Naming,
    properties: Annotated[
        list[str] | None,
        typer.Argument(metavar="PROPERTY", help="IRIs, prefixed or local names. One may be a class."),
    ] = None,
    of_class: OfClass = None,
    version: VersionName = None,
    forecast: Annotated[str | None, typer.Option(metavar="NAME", help="Count in a saved forecast instead.")] = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Count the subjects with exactly, and with at least, these properties, or a class's members."""
    if not properties and of_class is None:
        raise typer.BadParameter("Give a property or a class.", param_hint="PROPERTY")
    with open_store(graph, as_json, naming) as (_, catalog, out):
        show.versions.count(out, lazy.count(catalog, properties or (), version, forecast, of_class))
