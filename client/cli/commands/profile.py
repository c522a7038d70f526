"""The command `profile`: the classes of a version or of some sources, or what one class looks like."""

from typing import TYPE_CHECKING, Annotated

import typer

from ....loader.naming import Naming
from ... import lazy
from .. import show
from ..context import open_store
from ..options import (
    ClassProperty,
    GraphIfGiven,
    Json,
    Limit,
    rows_to_show,
    with_extraction_options,
    with_naming_options,
)
from ..sources import reads_sources, refuse_mistaken_source

if TYPE_CHECKING:
    from ...inputs.options import Options

commands = typer.Typer()


@commands.command()
@with_naming_options
@with_extraction_options
def profile(
    naming: Naming,
    options: "Options",
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="VERSION | SOURCE", help="A version, or files, folders, globs or URLs. Default: the latest."
        ),
    ] = None,
    of_class: Annotated[
        str | None, typer.Option("--class", metavar="CLASS", help="Describe this class, or the `untyped`.")
    ] = None,
    class_property: ClassProperty = None,
    limit: Limit = None,
    graph: GraphIfGiven = None,
    as_json: Json = False,
) -> None:
    """List the classes, or show what the members of one look like.

    Sources need no database, are read as one version, and take the reading options and --class-property.
    """
    max_rows = rows_to_show(limit, as_json)
    names = names or []
    if reads_sources(names, options, class_property, graph):
        read = lazy.profile_named(names, class_property, naming, options, with_labels=not as_json, of_class=of_class)
        out = show.GraphPrinter(as_json, lambda: read.property_names)
        if of_class is None:
            show.profile.classes(out, read.label, read.profile, lambda: read.class_names, {}, max_rows)
        else:
            named = lazy.NamedClass.find(of_class, read.class_names, read.label)
            subjects_options = None if options.get("direction") == "in" else _prefix_options(naming)
            show.profile.one_class(out, read.label, read.profile, named, subjects_options, None, read.values, max_rows)
        return
    _profile_version(names[0] if names else None, of_class, graph, naming, max_rows, as_json)


def _profile_version(
    name: str | None, of_class: str | None, graph: str | None, naming: Naming, limit: int | None, as_json: bool
) -> None:
    from ....loader.set_kinds import SetKind

    with open_store(graph or "default", as_json, naming) as (store, catalog, _):
        if name is not None and graph is None:
            refuse_mistaken_source(name, catalog.graph)
        version = catalog.find(name)
        stored = store.profile(version.name)
        where = f"version {version.name}"
        # A graph of incoming properties has none of the profile's among its own.
        properties = {*catalog.graph.reader.vocabulary(), *stored.tables.properties}
        out = show.GraphPrinter(as_json, lambda: catalog.names_of(properties))
        if of_class is None:
            graphs = lazy.graphs_of(catalog.graph, version) if version.kept else {}
            show.profile.classes(out, where, stored, lambda: catalog.class_names([version]), graphs, limit)
            return

        named = catalog.named_class(of_class, [version])
        subjects_options = _prefix_options(naming)
        if version != catalog.find(None):
            subjects_options += ["--version", version.name]
        if graph is not None:
            subjects_options += ["--graph", graph]
        can_list = SetKind.from_json(version.kind).direction != "in"
        history = store.class_history(named.full_name)
        values = store.value_profile(version.name, of_class=named.full_name) if version.kept else None
        show.profile.one_class(
            out, where, stored, named, subjects_options if can_list else None, history, values, limit
        )


def _prefix_options(naming: Naming) -> list[str]:
    """The user's --prefix options, without which another command would not know the names that are shown."""
    prefixes = naming.prefixes or {}
    return [word for prefix, namespace in prefixes.items() for word in ("--prefix", f"{prefix}={namespace}")]
