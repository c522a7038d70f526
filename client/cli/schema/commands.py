"""The commands `schema` and `estimate`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ....base.errors import UsageError
from ....base.wording.numbers import counted
from ....loader.naming import Naming
from ... import lazy
from .. import show
from ..context import open_store
from ..options import (
    ClassProperty,
    Graph,
    GraphIfGiven,
    Json,
    VersionName,
    formats_option,
    output_form,
    with_comparing_options,
    with_naming_options,
)
from ..sources import reads_sources, refuse_mistaken_source

if TYPE_CHECKING:
    from ...inputs.options import Options

commands = typer.Typer()

_FORMATS = ("mermaid", "dot", "svg", "graphml", "networkx")


@commands.command()
@with_naming_options
@with_comparing_options
def schema(
    naming: Naming,
    options: "Options",
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[VERSION | SOURCE...]", help="Default: the latest version.", show_default=False),
    ] = None,
    of_class: Annotated[
        str | None, typer.Option("--class", metavar="CLASS", help="The neighbourhood of this class, or the `untyped`.")
    ] = None,
    limit: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="The most boxes; 0 leaves nothing out. Default: 10.")
    ] = None,
    path: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .svg, .mmd, .dot or .graphml file, or .json for networkx.")
    ] = None,
    formats: Annotated[list[str] | None, formats_option(", ".join(_FORMATS))] = None,
    class_property: ClassProperty = None,
    graph: GraphIfGiven = None,
    as_json: Json = False,
) -> None:
    """Map which classes link to which, on one page.

    Sources need no database, are read as one version, and take the reading options and --class-property.
    """
    from ....base.home import Home
    from .printing import print_map

    path = None if str(path) == "-" else path
    form = output_form(formats, _FORMATS, options) or (lazy.format_of(path) if path else None)
    names = names or []
    if reads_sources(names, options, class_property, graph):
        mapped = lazy.map_of_sources(names, class_property, Home(), lazy.TerminalProgress(), naming, options)
    else:
        with open_store(graph or "default", as_json, naming) as (_, catalog, _):
            if names and graph is None:
                refuse_mistaken_source(names[0], catalog.graph)
            mapped = lazy.map_of_version(catalog, catalog.find(names[0] if names else None))
    part = mapped.part(of_class, limit)
    out = show.GraphPrinter(as_json, lambda: mapped.names)
    if path is not None:
        part.save(path, format=form)
        out.result({"file": str(path)}, f"Wrote {path}. {part.summary}")
    elif form is not None:
        text = part.text(form)
        out.verbatim({"text": text}, text)
    else:
        print_map(out, part, mapped.whole.counts.class_properties)


@commands.command()
@with_naming_options
def estimate(
    naming: Naming,
    query: Annotated[
        str, typer.Argument(metavar="QUERY", help="A SPARQL SELECT, a .rq file, or - for standard input.")
    ],
    version: VersionName = None,
    forecast: Annotated[bool, typer.Option("--forecast", help="Estimate for the next version.")] = False,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Estimate the rows of a SPARQL query from the stored counts, without running it."""
    text = _text_of(query)
    with open_store(graph, as_json, naming) as (store, catalog, out):
        size = store.estimate(text, version=version, forecast=forecast)
        where = f"the version after {catalog.find(None).name}" if forecast else f"version {catalog.find(version).name}"
        out.result(size._asdict(), f"{'Exactly' if size.exact else 'About'} {counted(size.rows, 'row')} in {where}.")


def _text_of(query: str) -> str:
    """A query has a brace, and a file's name hardly ever."""
    if "{" in query or not (query == "-" or query.endswith((".rq", ".sparql"))):
        return query
    try:
        return (sys.stdin.buffer.read() if query == "-" else Path(query).read_bytes()).decode("utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise UsageError(f"Cannot read the query {query}: {error}. Give a file in UTF-8, or the text.") from None
