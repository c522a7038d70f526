"""Questions on a graph's versions: its sets and counts, a star query, and the user's own Cypher."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...algebra import CharSet, Forecast, UsageError
from ...algebra.forecasting import turnover
from ...cypher.queries import library
from ...cypher.versions.records import Version
from ..results.rows import Rows
from ..results.versions import Count, Star
from . import forecasts
from .catalog import Catalog

# A traversal over more sets than this is no longer interactive.
BROAD_SETS = 20_000


def sets(catalog: Catalog, version_name: str | None, limit: int | None) -> Rows[CharSet]:
    """A version's `limit` largest characteristic sets."""
    rows = catalog.graph.reader.run("sets", version=catalog.find(version_name).name, limit=limit or 0)
    return Rows(CharSet(row["id"], tuple(sorted(row["properties"])), row["subjects"]) for row in rows)


def count(catalog: Catalog, properties: Sequence[str], version_name: str | None, forecast_name: str | None) -> Count:
    """The subjects with exactly, and with at least, these properties, in a version or in a saved forecast."""
    if forecast_name is None:
        return _count_in_version(catalog, properties, catalog.find(version_name))
    if version_name is not None:
        raise UsageError("A count is of a version or of a forecast. Give only one.")
    saved = forecasts.find(catalog.graph, forecast_name)
    iris = catalog.resolve(properties)
    return Count(**catalog.graph.reader.run("saved_forecast_count", forecast=saved.name, properties=iris)[0])


def _count_in_version(catalog: Catalog, properties: Sequence[str], version: Version) -> Count:
    """Count by traversing the diagram, unless that would visit very many sets and there is a quicker way."""
    reader = catalog.graph.reader
    iris = catalog.resolve(properties)
    if not iris:
        return Count(exact=0, at_least=version.subjects)
    if reader.sets_to_visit(iris) > BROAD_SETS:
        if len(iris) == 1:
            return Count(**reader.run("count_property", version=version.name, property=iris[0])[0])
        lattice = catalog.lattice_at_home(version)
        if lattice is not None:
            return Count(*lattice.family.exact_and_at_least(lattice.counts, set(iris)))
    return Count(**reader.run("count", version=version.name, properties=iris)[0])


def star(catalog: Catalog, properties: Sequence[str], tolerance: float, window: int) -> Star:
    """Follow a query for all these properties through every version, and predict it from the last `window`."""
    if not 0 < tolerance <= 1:
        raise UsageError(f"A tolerance of {tolerance} is no share. Write 5% as 0.05.")
    window_size = len(catalog.recent(window))
    versions = catalog.recent(None)
    iris = catalog.resolve(properties)
    history = catalog.dated_history(versions)
    turnovers = turnover.turnover(history, iris)
    predicted = Forecast(history.window(len(versions) - window_size, len(versions)), "auto", 1)
    in_versions = turnover.time_until_stale(turnovers, tolerance, np.ones(len(history.flows)))
    in_days = None if history.days is None else turnover.time_until_stale(turnovers, tolerance, history.days)
    return Star(
        properties=tuple(iris),
        history={version.name: step for version, step in zip(versions, turnovers, strict=True)},
        forecast=predicted.estimate(*(f"<{iri}>" for iri in iris)),
        tolerance=tolerance,
        stale_after_versions=in_versions,
        stale_after_days=in_days,
    )


def query(catalog: Catalog, cypher: str, parameters: Mapping[str, Any]) -> Rows[dict[str, Any]]:
    """Run read-only Cypher, or the library's query of that name. $graph is set unless `parameters` has it."""
    parameters = {"graph": catalog.graph.name, **parameters}
    library_query = library().get(cypher.strip().removesuffix(".cypher"))
    if library_query is not None:
        unknown = parameters.keys() - library_query.defaults.keys() - {"graph"}
        if unknown:
            known = ", ".join(library_query.defaults)
            raise UsageError(f"{library_query.name} has no parameter {min(unknown)!r}. It takes: {known}.")
        cypher = library_query.text
        parameters = library_query.defaults | _with_full_iris(catalog, parameters)
    elif len(cypher.split()) < 2 and "(" not in cypher:  # a single word is a mistyped name, and not Cypher
        raise UsageError(f"The library has no query {cypher!r}. Choose one of: {', '.join(library())}.")
    return Rows(catalog.graph.database.run_user_query(cypher, parameters))


def _with_full_iris(catalog: Catalog, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Resolve the names in the two parameters through which the library's queries take properties."""
    resolved = dict(parameters)
    if "properties" in resolved:
        resolved["properties"] = catalog.resolve(resolved["properties"])
    if "property" in resolved:
        resolved["property"] = catalog.resolve([resolved["property"]])[0]
    return resolved
