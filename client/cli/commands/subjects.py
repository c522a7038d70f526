"""The commands about subjects and concepts."""

from typing import Annotated

import typer

from ....loader.naming import Naming
from .. import show
from ..context import open_store
from ..options import (
    Graph,
    Json,
    Limit,
    Memory,
    OfClass,
    TableFile,
    VersionArgument,
    VersionName,
    Window,
    is_standard_output,
    rows_to_show,
    with_naming_options,
)

commands = typer.Typer()

AnyProperties = Annotated[list[str] | None, typer.Argument(metavar="[PROPERTY]...")]


@commands.command()
@with_naming_options
def subject(
    naming: Naming,
    iri: str,
    window: Window = 6,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Show one subject's history and values, its classes, likely next sets, and gaps."""
    with open_store(graph, as_json, naming) as (store, catalog, out):
        show.subjects.subject(out, store.subject(iri, window=window), catalog, rows_to_show(limit, as_json))


@commands.command()
@with_naming_options
def subjects(
    naming: Naming,
    properties: AnyProperties = None,
    at_least: Annotated[bool, typer.Option("--at-least", help="Also those that have more properties.")] = False,
    of_class: OfClass = None,
    without: Annotated[
        list[str] | None, typer.Option(metavar="PROPERTY", help="Only those that lack it. Repeatable.")
    ] = None,
    set_id: Annotated[str | None, typer.Option("--set", metavar="ID", help="A set, as `sets` shows it.")] = None,
    move: Annotated[str | None, typer.Option(metavar="FROM:TO", help="A move, as `diff` shows it.")] = None,
    old: Annotated[
        str | None, typer.Option(metavar="NAME", help="Where a move starts. Default: the one before.")
    ] = None,
    version: VersionName = None,
    output: TableFile = None,
    limit: Limit = None,
    offset: Annotated[int, typer.Option(min=0, metavar="N", help="Rows to pass over.")] = 0,
    memory: Memory = "2g",
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List the subjects of a set, a class or a move, or those that lack a property."""
    if move is not None and (properties or set_id or at_least or move.count(":") != 1):
        raise typer.BadParameter("Give FROM:TO, and no set or properties beside it.", param_hint="--move")
    if move is not None and without:
        raise typer.BadParameter("A move names its sets, so leave this out.", param_hint="--without")
    if move is None and old is not None:
        raise typer.BadParameter("It goes with --move.", param_hint="--old")
    prints_csv = is_standard_output(output, as_json)
    with open_store(graph, as_json, naming, memory) as (store, _, out):
        if move is None:
            selected = store.subjects(
                *(properties or ()),
                at_least=at_least,
                set_id=set_id,
                version=version,
                of_class=of_class,
                without=without or (),
            )
        else:
            from_id, to_id = move.split(":")
            selected = store.moved_subjects(from_id, to_id, old=old, new=version, of_class=of_class)
        if output is None:
            show.subjects.subjects(out, selected, rows_to_show(limit, as_json), offset)
        else:
            written = selected.save(output, limit=limit, offset=offset)
            if not prints_csv:
                out.result({"file": str(output), "subjects": written}, f"Wrote {written:,} subjects to {output}.")
            if limit or offset:
                show.subjects.note_total(selected, written, limit, offset)


@commands.command()
@with_naming_options
def concept(
    naming: Naming,
    properties: AnyProperties = None,
    version: VersionName = None,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Show what else the subjects of these properties always have."""
    with open_store(graph, as_json, naming) as (store, _, out):
        neighbourhood = store.concept(*(properties or ()), version=version)
        show.subjects.concept(out, neighbourhood, rows_to_show(limit, as_json))


@commands.command()
@with_naming_options
def concepts(
    naming: Naming,
    version: VersionArgument = None,
    min_support: Annotated[int, typer.Option(min=0, metavar="N", help="The fewest subjects of a concept.")] = 1,
    max_concepts: Annotated[int, typer.Option(min=1, metavar="N", help="Give up beyond this many.")] = 10_000,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List a version's formal concepts, largest first."""
    with open_store(graph, as_json, naming) as (store, _, out):
        lattice = store.concepts(version, min_support=min_support, max_concepts=max_concepts)
        show.subjects.concepts(out, lattice, rows_to_show(limit, as_json))
