"""Saves forecasts in Neo4j under names, compares them with real versions, and removes them."""

import hashlib

import numpy as np

from ....algebra import Forecast, UsageError
from ....algebra.arrays.ragged import largest_first
from ....algebra.forecasting.prediction import predictor_of
from ....algebra.lattice import aligned_counts
from ....base.results.rows import Rows
from ....base.versions import SavedForecast
from ....cypher.database import schema
from ....cypher.diagram.nodes import positions
from ....cypher.diagram.stored import StoredDiagram
from ....cypher.versions import publishing
from ....cypher.versions.records import NewForecast, version_key
from ....cypher.versions.staging import saved_rows
from ...graph.diagram_cache import HomeDiagramCache
from ...graph.stored_graph import StoredGraph
from ...inputs.names import checked_name
from ...results.versions import ForecastComparison, Miss
from ..catalog import Catalog


def find(graph: StoredGraph, name: str) -> SavedForecast:
    """The saved forecast of this name. If there is none, the error lists those that there are."""
    saved = _saved_by_name(graph)
    if name not in saved:
        remedy = f"Choose one of: {', '.join(saved)}" if saved else "Save one with `kglattice forecast --save NAME`"
        raise UsageError(f"The graph {graph.name!r} has no saved forecast {name!r}. {remedy}.")
    return saved[name]


def save(graph: StoredGraph, name: str, predicted: Forecast, replace: bool) -> SavedForecast:
    """Store a forecast under a name. Saving the same one again changes nothing; another needs `replace`."""
    if not predicted.versions:
        raise UsageError("Only a forecast of this graph can be saved. Get one from its `forecast` method.")
    saved = _as_saved(checked_name("forecast", name), predicted)
    with graph.writing() as writer:
        versions = graph.reader.versions()
        existing = _saved_by_name(graph).get(name)
        graph.find(saved.after, versions)  # refuses a forecast whose last version is gone
        if existing is not None and existing != saved and not replace:
            raise UsageError(f"Another forecast is saved as {name!r}. Pass --replace, or choose another name.")
        _require_sets(StoredDiagram(writer), predicted)
        if existing == saved:
            change = publishing.GraphChange(task="save", versions=versions)
        else:
            change = publishing.GraphChange(
                task="save",
                versions=versions,
                new_forecast=NewForecast(saved, predictor_of(predicted)),
                dropped_forecast=name,
            )
        publishing.update(writer, HomeDiagramCache(graph.folder), graph.read_profile, change)
    return saved


def remove(graph: StoredGraph, name: str) -> None:
    """Delete a saved forecast. If that was interrupted, it is finished although the forecast no longer shows."""
    if schema.store_id(graph.database) is None:
        find(graph, name)  # refuses, before taking the lock would write to a database that was never used
    task = f"removal of the forecast {name}"
    with graph.writing() as writer:
        versions = graph.reader.versions()
        if graph.reader.unfinished_task() != task:
            find(graph, name)
        change = publishing.GraphChange(task=task, versions=versions, dropped_forecast=name)
        publishing.update(writer, HomeDiagramCache(graph.folder), graph.read_profile, change)


def compare(catalog: Catalog, name: str, version_name: str | None, limit: int | None) -> ForecastComparison:
    """Compare a saved forecast with a real version, and list its `limit` largest misses."""
    saved = find(catalog.graph, name)
    version = catalog.find(version_name)
    family, (predicted, actual) = aligned_counts([catalog.graph.reader.predicted(saved), catalog.lattice(version)])
    errors = np.abs(predicted - actual)
    wrong_rows = np.flatnonzero(errors)
    # Equal errors are ordered by the ids of their sets.
    worst = largest_first(errors[wrong_rows], limit, lambda tied: [family.take(wrong_rows[tied]).ids])
    set_count = max(len(family), 1)
    return ForecastComparison(
        forecast=name,
        version=version.name,
        predicted=saved.subjects,
        actual=version.subjects,
        rmse=float(np.linalg.vector_norm(errors)) / set_count**0.5,
        mae=float(errors.sum()) / set_count,
        wrong_sets=len(wrong_rows),
        misses=Rows(Miss(family[row], int(predicted[row]), int(actual[row])) for row in wrong_rows[worst]),
    )


def _saved_by_name(graph: StoredGraph) -> dict[str, SavedForecast]:
    return {saved.name: saved for saved in graph.reader.forecasts()}


def _as_saved(name: str, predicted: Forecast) -> SavedForecast:
    """The record of a forecast. Its key is a hash of the name, of how it was made, and of its counts by set id."""
    origin = (predicted.model, predicted.window, predicted.steps, predicted.versions[-1])
    ids = predicted.family.ids
    order = np.argsort(ids)
    content = repr(origin).encode() + ids[order].tobytes() + predicted.counts[order].astype("<i8").tobytes()
    predictor = predictor_of(predicted)
    if predictor.ballot is not None:  # its transitive counts depend on more than its sets' counts
        rows = saved_rows(predictor)
        rows = rows[np.argsort(predictor.past.family.take(rows).ids)]
        content += repr(predictor.ballot.caution).encode() + predictor.outcomes.take(rows).as_integers().tobytes()
    key = version_key(name, hashlib.sha256(content).hexdigest())
    return SavedForecast(name, *origin, subjects=predicted.subjects, sets=len(predicted), key=key)


def _require_sets(diagram: StoredDiagram, predicted: Forecast) -> None:
    """Refuse a forecast with a set that the diagram lacks, or that nothing in it uses any longer."""
    predictor = predictor_of(predicted)
    ids = predictor.past.family.take(saved_rows(predictor)).ids
    if np.any(diagram.nodes_of(ids) < 0) or np.any(positions(diagram.unused_ids(), ids) >= 0):
        raise UsageError("This forecast has sets that the graph does not, or no longer does. Forecast again.")
