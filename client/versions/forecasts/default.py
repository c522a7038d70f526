"""Keeps the default forecast in Neo4j, where Browser and Cypher can read it."""

from ....algebra import Forecast, StoreError, UsageError
from ....algebra.forecasting.classes import ClassForecast
from ....algebra.forecasting.replays import WINDOW
from ....base.versions import Version
from ....cypher.database.lock import Writer
from ....cypher.versions import auto_forecast
from ...graph.stored_graph import StoredGraph
from ..catalog import Catalog
from . import classes, making

# A graph that has a larger version gets its forecast only on request, since that would add much to each load.
CHEAP_SETS = 50_000
_STORED_CLASSES = 100


def store_if_cheap(graph: StoredGraph, writer: Writer, *, anew: bool = False) -> None:
    """Give a small graph its forecast if it lacks that. `anew` also replaces one, of a graph of any size.

    A failure is only a warning.
    """
    versions = graph.reader.versions()[-WINDOW:]
    if len(versions) < 2:
        return
    is_cheap = max(version.sets for version in versions) <= CHEAP_SETS
    if not (is_cheap or (anew and auto_forecast.stored_key(writer) is not None)):
        return
    if anew or auto_forecast.stored_key(writer) != auto_forecast.key_of(versions):
        try:
            _store(graph, writer, versions)
        except StoreError as error:
            graph.progress.warn(f"The forecast was not stored. {error}")


def store(graph: StoredGraph) -> None:
    """Store the forecast of a graph of any size."""
    catalog = Catalog(graph)
    catalog.recent(None)  # refuses, before taking the lock would write to a database that was never used
    with graph.writing() as writer:
        versions = catalog.recent(WINDOW)
        if len(versions) < 2:
            raise UsageError("A stored forecast needs at least two versions. Load another.")
        _store(graph, writer, versions)
    if graph.server is not None:
        graph.server.set_tour(graph.name)


def is_wrong(graph: StoredGraph, writer: Writer) -> bool:
    """Whether the graph has a stored forecast, and its versions give another."""
    if auto_forecast.stored_key(writer) is None:
        return False
    return not auto_forecast.matches(writer, *_made(graph, graph.reader.versions()[-WINDOW:]))


def _store(graph: StoredGraph, writer: Writer, versions: list[Version]) -> None:
    auto_forecast.write(writer, auto_forecast.key_of(versions), *_made(graph, versions))


def _made(graph: StoredGraph, versions: list[Version]) -> tuple[Forecast, list[ClassForecast]]:
    catalog = Catalog(graph)
    with graph.progress.stage("Forecasting"):
        return making.forecast(catalog), _largest_classes(catalog, classes.with_like_profiles(versions))


def _largest_classes(catalog: Catalog, versions: list[Version]) -> list[ClassForecast]:
    if len(versions) < 2:
        return []
    return classes.forecast_all(catalog, list(catalog.classes(versions[-1]))[:_STORED_CLASSES], versions)
