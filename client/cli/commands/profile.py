"""The command `profile`: the classes of a version or of some sources, or what one class looks like."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .. import lazy, show
from ..context import checked_naming, open_store_and_catalog
from ..options import (
    ClassProperty,
    Json,
    Limit,
    NamingOptions,
    has_reading_options,
    is_source,
    rows_to_show,
    with_extraction_options,
    with_naming_options,
)

if TYPE_CHECKING:
    from ...graph.stored_graph import StoredGraph
    from ...inputs.options import Options

commands = typer.Typer()

# A slash, a glob's wildcard, or an extension. The endings of versions such as 2.x and 1.0.rc1 are none.
_LIKE_A_PATH = re.compile(r"[/*?]|\.([a-z]{2,8}|bz2|n3)$")


@commands.command()
@with_naming_options
@with_extraction_options
def profile(
    naming: NamingOptions,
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
    graph: Annotated[
        str | None, typer.Option("--graph", "-g", metavar="NAME", help="Given, the argument is never a file.")
    ] = None,
    as_json: Json = False,
) -> None:
    """List the classes, or show what the members of one look like.

    Sources need no database, are read as one version, and take the reading options and --class-property.
    """
    max_rows = rows_to_show(limit, as_json)
    names = names or []
    reads_sources = has_reading_options(options) or class_property is not None
    if graph is None and names and (reads_sources or _are_sources(names)):
        _profile_sources(names, of_class, class_property, naming, options, max_rows, as_json)
        return
    if reads_sources:
        raise lazy.UsageError("Reading options apply to sources, not to stored versions. Give them to `load`.")
    if len(names) > 1:
        raise lazy.UsageError("A profile is of one version. Name one, or leave out --graph to read these as files.")
    _profile_version(names[0] if names else None, of_class, graph, naming, max_rows, as_json)


def _are_sources(names: list[str]) -> bool:
    """Whether the arguments are sources. One that only looks like a path is refused, and starts no server."""
    if len(names) > 1 or is_source(names[0]):
        return True
    name = names[0]
    if not _LIKE_A_PATH.search(name):
        return False
    if not re.search(r"[*?[]|^~|^file:", name) and not Path(name).exists():
        raise lazy.UsageError(f"There is no file or folder {name!r}. Check the path, or for a version give --graph.")
    return True


def _profile_sources(
    sources: list[str],
    of_class: str | None,
    class_property: str | None,
    naming: NamingOptions,
    options: "Options",
    limit: int | None,
    as_json: bool,
) -> None:
    read = lazy.profile_named(sources, class_property, checked_naming(naming), options, with_labels=not as_json)
    out = lazy.GraphPrinter(as_json, lambda: read.property_names)
    if of_class is None:
        show.profile.classes(out, read.label, read.profile, lambda: read.class_names, limit)
        return
    named = lazy.NamedClass.find(of_class, read.class_names, read.label)
    subjects_options = None if options.get("direction") == "in" else _prefix_options(naming)
    show.profile.one_class(out, read.label, read.profile, named, subjects_options, None, limit)


def _profile_version(
    name: str | None, of_class: str | None, graph: str | None, naming: NamingOptions, limit: int | None, as_json: bool
) -> None:
    with open_store_and_catalog(graph or "default", as_json, naming) as (store, catalog, _):
        if name is not None and graph is None:
            _refuse_mistaken_source(name, catalog.graph)
        version = catalog.find(name)
        stored = store.profile(version.name)
        where = f"version {version.name}"
        # A graph of incoming properties has none of the profile's among its own.
        properties = {*catalog.graph.reader.vocabulary(), *stored.tables.properties}
        out = lazy.GraphPrinter(as_json, lambda: catalog.names_of(properties))
        if of_class is None:
            show.profile.classes(out, where, stored, lambda: catalog.class_names([version]), limit)
            return

        named = catalog.named_class(of_class, [version])
        subjects_options = _prefix_options(naming)
        if version != catalog.find(None):
            subjects_options += ["--version", version.name]
        if graph is not None:
            subjects_options += ["--graph", graph]
        can_list = lazy.SetKind.from_json(version.kind).direction != "in"
        history = store.class_history(named.full_name)
        show.profile.one_class(out, where, stored, named, subjects_options if can_list else None, history, limit)


def _refuse_mistaken_source(name: str, graph: "StoredGraph") -> None:
    """Refuse a name that was taken for a version, where it is no version and a source may have been meant."""
    is_folder = Path(name).is_dir()
    never_loaded = graph.server is not None and not graph.server.has_run()
    if is_folder and (never_loaded or all(version.name != name for version in graph.reader.versions())):
        raise lazy.UsageError(f"There is no version {name!r}. To read the folder of that name, write {name}/.")
    if never_loaded:
        raise lazy.UsageError(f"There is no file or folder {name!r}, and nothing has been loaded. Check the path.")


def _prefix_options(naming: NamingOptions) -> list[str]:
    """The user's --prefix options, without which another command would not know the names that are shown."""
    prefixes = naming.prefixes or {}
    return [word for prefix, namespace in prefixes.items() for word in ("--prefix", f"{prefix}={namespace}")]
