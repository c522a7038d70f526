"""The command `query`: Cypher, or a query of the library."""

from typing import Annotated

import typer

from ....base.errors import UsageError
from ....loader.naming import Naming
from .. import show
from ..context import open_store
from ..options import Graph, Json, Limit, key_values, rows_to_show, with_naming_options

commands = typer.Typer()


@commands.command()
@with_naming_options
def query(
    naming: Naming,
    cypher: Annotated[str | None, typer.Argument(help="Cypher, or a library query's name. Default: list them.")] = None,
    param: Annotated[list[str] | None, typer.Option("--param", "-p", metavar="KEY=VALUE", help="Repeatable.")] = None,
    show_text: Annotated[bool, typer.Option("--show", help="Print the library query, to paste into Browser.")] = False,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Run read-only Cypher, or a query of the library."""
    from ....cypher.queries import library, parameters_from_text

    queries = library()
    library_query = queries.get((cypher or "").removesuffix(".cypher"))
    if show_text and library_query is not None:
        print(library_query.text, end="")
        return
    if show_text and cypher is not None:
        raise UsageError(f"The library has no query {cypher!r}. Choose one of: {', '.join(queries)}.")
    if cypher is None:
        show.query.library(show.Printer(as_json), list(queries.values()))
        return

    max_rows = rows_to_show(limit, as_json)
    parameters = parameters_from_text(library_query, key_values("--param", param))
    if library_query is not None:
        if library_query.name.startswith("draw_") and limit is None:
            max_rows = None  # a query that draws a picture keeps its own limit
        elif "limit" in library_query.defaults:
            parameters.setdefault("limit", max_rows or 0)  # so `--param limit=N` wins over --limit
            max_rows = parameters["limit"] or None
    with open_store(graph, as_json, naming) as (store, catalog, out):
        rows = store.query(cypher, parameters)
        show.query.rows(out, rows, max_rows)
        if not rows and "graph" not in parameters:
            suggestion = catalog.graph.suggestion()
            if suggestion:
                catalog.graph.progress.warn(f"There is no graph {graph!r}.{suggestion}")
