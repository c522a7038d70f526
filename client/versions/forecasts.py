"""Forecasts of a stored graph, and those that are saved in it."""

import hashlib
from collections.abc import Sequence
from datetime import date

import numpy as np

from ... import algebra
from ...algebra import Forecast, Score, UsageError
from ...algebra.base.arrays import largest_first
from ...algebra.forecasting.models import MODELS, check_request
from ...algebra.lattice import counts_together
from ...cypher.versions.records import NewForecast, SavedForecast, version_key
from ..graph.stored_graph import StoredGraph
from ..inputs.names import checked_name
from ..results.rows import Rows
from ..results.versions import ForecastComparison, Miss
from .catalog import Catalog, dates_of

DEFAULT_WINDOW = 6
RECORD_VERSIONS = 12


def forecast(catalog: Catalog, model: str, window: int, steps: int, until: date | None) -> Forecast:
    check_request(model, steps)
    versions = catalog.recent(window)
    if len(versions) < 2 and MODELS[model].needs_two_versions:
        raise UsageError(f"The model {model} needs at least two versions. Load another, or widen --window.")
    predicted = algebra.forecast(
        *catalog.history(versions), model=model, steps=steps, dates=dates_of(versions), until=until
    )
    predicted.versions = tuple(version.name for version in versions)
    return predicted


def backtest(catalog: Catalog, window: int | None, models: Sequence[str] | None, last: int | None) -> Rows[Score]:
    """The models' errors on the graph's history, or on its `last` versions. None is the default window, if it fits."""
    if window is None:
        window = max(min(DEFAULT_WINDOW, len(catalog.recent(None)) - 1), 1)
    versions = catalog.recent(last and last + window)
    lattices, diffs = catalog.history(versions)
    return Rows(algebra.backtest(lattices, diffs, window=window, dates=dates_of(versions), models=models))


def record(catalog: Catalog, model: str, window: int) -> Score | None:
    """How one model has done lately, or None if the graph has under three versions to go by."""
    window = min(window, len(catalog.versions()) - 1)
    return backtest(catalog, window, [model], RECORD_VERSIONS)[0] if window > 1 else None


def find(graph: StoredGraph, name: str) -> SavedForecast:
    saved = {one.name: one for one in graph.reader.forecasts()}
    if name not in saved:
        choice = f"Choose one of: {', '.join(saved)}" if saved else "Save one with `kglattice forecast --save NAME`"
        raise UsageError(f"The graph {graph.name!r} has no saved forecast {name!r}. {choice}.")
    return saved[name]


def save(graph: StoredGraph, name: str, predicted: Forecast, replace: bool) -> SavedForecast:
    from ...cypher.diagram.nodes import positions
    from ...cypher.diagram.stored import StoredDiagram
    from ...cypher.versions import publishing
    from ..graph.diagram_cache import HomeDiagramCache

    if not predicted.versions:
        raise UsageError("Only a forecast of this graph can be saved. Get one from its `forecast` method.")
    ids, order = predicted.family.ids, np.argsort(predicted.family.ids)
    facts = predicted.model, predicted.window, predicted.steps, predicted.versions[-1]
    content = repr(facts).encode() + ids[order].tobytes() + predicted.counts[order].astype("<i8").tobytes()
    key = version_key(checked_name("forecast", name), hashlib.sha256(content).hexdigest())
    record = SavedForecast(name, *facts, predicted.subjects, len(predicted), key)
    with graph.writing() as writer:
        versions, saved = graph.reader.versions(), {one.name: one for one in graph.reader.forecasts()}
        graph.find(record.after, versions)
        if saved.get(name, record) != record and not replace:
            raise UsageError(f"Another forecast is saved as {name!r}. Pass --replace, or choose another name.")
        stored = StoredDiagram(writer)
        if np.any(stored.nodes_of(ids) < 0) or np.any(positions(stored.unused(), ids) >= 0):
            raise UsageError("This forecast has sets that the graph does not, or no longer does. Forecast again.")
        new = None if saved.get(name) == record else NewForecast(record, predicted)
        change = publishing.GraphChange(
            task="save", versions=versions, new_forecast=new, dropped_forecast=name if new else None
        )
        publishing.update(writer, HomeDiagramCache(graph.folder), change)
    return record


def remove(graph: StoredGraph, name: str) -> None:
    from ...cypher.database import schema
    from ...cypher.versions import publishing
    from ..graph.diagram_cache import HomeDiagramCache

    if schema.store_id(graph.database) is None:
        find(graph, name)
    with graph.writing() as writer:
        versions, task = graph.reader.versions(), f"removal of the forecast {name}"
        if publishing.unfinished_task(writer) != task:
            find(graph, name)
        change = publishing.GraphChange(task=task, versions=versions, dropped_forecast=name)
        publishing.update(writer, HomeDiagramCache(graph.folder), change)


def compare(catalog: Catalog, name: str, version: str | None, limit: int | None) -> ForecastComparison:
    saved, real = find(catalog.graph, name), catalog.find(version)
    family, (predicted, actual) = counts_together([catalog.graph.reader.predicted(saved), catalog.lattice(real)])
    errors, sets = np.abs(predicted - actual), max(len(family), 1)
    wrong = np.flatnonzero(errors)
    rows = wrong[largest_first(errors[wrong], limit, lambda tied: [family.take(wrong[tied]).ids])]
    misses = Rows(Miss(family[row], int(predicted[row]), int(actual[row])) for row in rows)
    rmse, mae = float(np.linalg.vector_norm(errors)) / sets**0.5, float(errors.sum()) / sets
    return ForecastComparison(name, real.name, saved.subjects, real.subjects, rmse, mae, len(wrong), misses)
