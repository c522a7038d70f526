"""The commands that predict."""

from typing import Annotated

import typer

from ..context import opened
from ..options import Graph, Json, Limit, Properties, Window, rows_to_show

commands = typer.Typer()


@commands.command()
def forecast(
    model: Annotated[str, typer.Option(metavar="NAME", help="auto, delta, or another that `backtest` lists.")] = "auto",
    window: Window = 6,
    steps: Annotated[int, typer.Option(min=1, metavar="K", help="How many versions ahead.")] = 1,
    until: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="The date of the version to predict.")] = None,
    save: Annotated[str | None, typer.Option(metavar="NAME", help="Keep the forecast in Neo4j.")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite a forecast saved under that name.")] = False,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Predict the counts of the next version."""
    from ..show import forecasts as show_forecasts

    with opened(graph, as_json) as (store, out):
        predicted = store.forecast(model=model, window=window, steps=steps, until=until)
        if save is not None:
            store.save_forecast(save, predicted, replace=replace)
        record = store.record(model, window=window)
        show_forecasts.forecast(out, predicted, record, save, rows_to_show(limit, as_json))


@commands.command()
def backtest(
    window: Annotated[int | None, typer.Option(min=1, metavar="N", help="Default: 6, if the history allows.")] = None,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Score every model on the versions that are known."""
    from ..show import forecasts as show_forecasts

    with opened(graph, as_json) as (store, out):
        show_forecasts.scores(out, store.backtest(window=window)[: limit or None])


@commands.command()
def star(
    properties: Properties,
    tolerance: Annotated[float, typer.Option(metavar="SHARE", help="How far off a cached answer may be.")] = 0.05,
    window: Window = 6,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Follow and predict the matches of a query for all these properties."""
    from ..show import forecasts as show_forecasts

    with opened(graph, as_json) as (store, out):
        show_forecasts.star(out, store.star(*properties, tolerance=tolerance, window=window))
