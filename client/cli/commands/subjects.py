"""The commands about subjects and concepts."""

from pathlib import Path
from typing import Annotated

import typer

from ..context import opened
from ..options import Graph, Json, Limit, VersionName, Window, rows_to_show

commands = typer.Typer()
AnyProperties = Annotated[list[str] | None, typer.Argument(metavar="[PROPERTY]...")]


@commands.command()
def subject(iri: str, window: Window = 6, limit: Limit = None, graph: Graph = "default", as_json: Json = False) -> None:
    """Show one subject's history, likely next sets, and gaps."""
    from ..show import subjects as show_questions

    with opened(graph, as_json) as (store, out):
        show_questions.subject(out, store.subject(iri, window=window), rows_to_show(limit, as_json))


@commands.command()
def subjects(
    properties: AnyProperties = None,
    at_least: Annotated[bool, typer.Option("--at-least", help="Also those that have more properties.")] = False,
    set_id: Annotated[str | None, typer.Option("--set", metavar="ID", help="A set, as `sets` shows it.")] = None,
    move: Annotated[str | None, typer.Option(metavar="FROM:TO", help="A move, as `diff` shows it.")] = None,
    old: Annotated[
        str | None, typer.Option(metavar="NAME", help="Where a move starts. Default: the one before.")
    ] = None,
    version: VersionName = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write all to a .csv or .parquet file.")] = None,
    limit: Limit = None,
    offset: Annotated[int, typer.Option(min=0, metavar="N", help="Rows to pass over.")] = 0,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List the subjects behind a set or a move."""
    from ..show import subjects as show_questions

    if move is not None and (properties or set_id or at_least or move.count(":") != 1):
        raise typer.BadParameter("Give FROM:TO, and no set or properties beside it.", param_hint="--move")
    if move is None and old is not None:
        raise typer.BadParameter("It goes with --move.", param_hint="--old")
    with opened(graph, as_json) as (store, out):
        if move is None:
            found = store.subjects(*properties or (), at_least=at_least, set_id=set_id, version=version)
        else:
            found = store.moved_subjects(*move.partition(":")[::2], old=old, new=version)
        if output is None:
            show_questions.subjects(out, found, rows_to_show(limit, as_json), offset)
        else:
            rows = found.save(output, limit=limit, offset=offset)
            out.result({"file": str(output), "subjects": rows}, f"Wrote {rows:,} subjects to {output}.")


@commands.command()
def concept(
    properties: AnyProperties = None,
    version: VersionName = None,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Show what else the subjects of these properties always have."""
    from ..show import subjects as show_questions

    with opened(graph, as_json) as (store, out):
        show_questions.concept(out, store.concept(*properties or (), version=version), rows_to_show(limit, as_json))


@commands.command()
def concepts(
    version: Annotated[str | None, typer.Argument(help="Default: the latest.")] = None,
    min_support: Annotated[int, typer.Option(min=0, metavar="N", help="The fewest subjects of a concept.")] = 1,
    max_concepts: Annotated[int, typer.Option(min=1, metavar="N", help="Give up beyond this many.")] = 10_000,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List a version's formal concepts, largest first."""
    from ..show import subjects as show_questions

    with opened(graph, as_json) as (store, out):
        found = store.concepts(version, min_support=min_support, max_concepts=max_concepts)
        show_questions.concepts(out, found, rows_to_show(limit, as_json))
