"""The commands that predict the next version, and score the models."""

from typing import Annotated

import typer

from ....base.errors import UsageError
from ....loader.naming import Naming
from ... import lazy
from .. import show
from ..context import open_store
from ..options import (
    Full,
    Graph,
    Json,
    Limit,
    OfClass,
    Properties,
    SetLimit,
    Window,
    rows_to_show,
    with_naming_options,
)

commands = typer.Typer()


@commands.command()
@with_naming_options
def forecast(
    naming: Naming,
    model: Annotated[str, typer.Option(metavar="NAME", help="auto, delta, or another that `backtest` lists.")] = "auto",
    window: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="How many versions to go by. Default: 12 for auto, else 6.")
    ] = None,
    steps: Annotated[int, typer.Option(min=1, metavar="K", help="How many versions ahead.")] = 1,
    until: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="The date of the version to predict.")] = None,
    save: Annotated[str | None, typer.Option(metavar="NAME", help="Keep the forecast in Neo4j.")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite a forecast saved under that name.")] = False,
    for_cypher: Annotated[
        bool, typer.Option("--store", help="Only put the default forecast into Neo4j, as a small graph's load does.")
    ] = False,
    of_class: Annotated[
        str | None, typer.Option("--class", metavar="CLASS", help="Predict this class's size and coverage instead.")
    ] = None,
    limit: SetLimit = None,
    full: Full = False,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Predict the counts of the next version, or what one class will look like."""
    if of_class is not None and (model != "auto" or save is not None or replace):
        raise UsageError(
            "A class is forecast by the model auto, and cannot be saved. Leave out --model, --save and --replace."
        )
    if for_cypher and (model, window, steps, until, save, of_class) != ("auto", None, 1, None, None, None):
        raise UsageError("--store keeps the default forecast, and takes no settings. For another, use --save NAME.")
    with open_store(graph, as_json, naming) as (store, catalog, out):
        if for_cypher:
            store.store_default_forecast()
            after = catalog.find(None).name
            out.result({"after": after}, f"Stored the forecast after {after}. The query auto_forecast reads it.")
            return
        if of_class is not None:
            of_one = store.forecast_class(of_class, window=window or 12, steps=steps, until=until)
            named = lazy.NamedClass.of(of_one.iri, catalog.class_names(catalog.profiled()))
            show.forecasts.class_forecast(out, of_one, named, until, rows_to_show(limit, as_json or full))
            return
        predicted = store.forecast(model=model, window=window or "default", steps=steps, until=until)
        if save is not None:
            store.save_forecast(save, predicted, replace=replace)
        record = store.record(model, window=window)
        latest = catalog.find(predicted.versions[-1])
        classes = lazy.ClassFinder(catalog.graph, catalog.versions()).in_version(latest)
        style = show.versions.SetStyle(full, one_screen=limit is None)
        row_count = rows_to_show(limit, as_json)
        show.forecasts.forecast(out, predicted, until, record, save, row_count, latest, classes, style)


@commands.command()
def backtest(
    window: Annotated[
        list[int] | None,
        typer.Option(
            min=1, metavar="N", help="How many versions to go by. Repeat it to compare. Default: as in forecast."
        ),
    ] = None,
    last: Annotated[int | None, typer.Option(min=1, metavar="N", help="Predict only the last N versions.")] = None,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Score every model on the versions that are known.

    All models and windows predict the same versions, and are scored over the same sets.
    """
    with open_store(graph, as_json) as (store, _, out):
        show.forecasts.scores(out, store.backtest(window=window or None, last=last)[: limit or None])


@commands.command()
@with_naming_options
def star(
    naming: Naming,
    properties: Properties,
    tolerance: Annotated[float, typer.Option(metavar="SHARE", help="How far off a cached answer may be.")] = 0.05,
    window: Window = 12,
    of_class: OfClass = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Follow and predict the matches of a query for all these properties."""
    with open_store(graph, as_json, naming) as (store, catalog, out):
        result = store.star(*properties, tolerance=tolerance, window=window, of_class=of_class)
        named = None if of_class is None else catalog.named_class(of_class, catalog.versions())
        show.forecasts.star(out, result, named)
