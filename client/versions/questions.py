"""Questions on a graph's versions: counts, a star query, and the user's own Cypher."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...algebra import Forecast, UsageError
from ...algebra.forecasting import turnover
from ...base.arguments.checks import fitted_values
from ...base.results.rows import Rows
from ...base.versions import SavedForecast, Version
from ...cypher.queries import library
from ..graph.consistency import consistent_reads
from ..results.named_class import NamedClass
from ..results.versions import Count, Star
from .catalog import Catalog
from .count_names import class_called, properties_and_classes
from .forecasts import saved as saved_forecasts

# A traversal over more sets than this is no longer interactive.
BROAD_SETS = 20_000
# The library's parameters that are resolved as names, with the types that they must have for that.
_NAMES_IN_QUERIES = {"properties": list[str], "property": str, "class": str | None}


class Counted(NamedTuple):
    """The counts of some properties, and what they were counted among."""

    counts: Count
    properties: list[str]
    counted_in: Version | SavedForecast
    of_class: NamedClass | None
    total: int  # the members of the class, or without one all subjects


@consistent_reads(lambda catalog: catalog.graph, lambda graph: graph.reader.versions())
def count(
    catalog: Catalog, names: Sequence[str], version_name: str | None, forecast_name: str | None, of_class: str | None
) -> Counted:
    """The subjects with exactly, and with at least, some properties, in a version or in a saved forecast."""
    if forecast_name is not None:
        if version_name is not None:
            raise UsageError("A count is of a version or of a forecast. Give only one.")
        return _count_in_forecast(catalog, names, saved_forecasts.find(catalog.graph, forecast_name), of_class)

    version = catalog.find(version_name)
    iris, classes = properties_and_classes(catalog, names, version)
    for named in classes:
        if named.iri is not None:
            catalog.graph.progress.note(f"{named.short} is a class, not a property, so only its members are counted.")
    if of_class is not None:
        catalog.classes(version)  # refuses a version without a profile
        classes.append(class_called(catalog, of_class, version) or catalog.named_class(of_class, [version]))
    if not classes:
        return Counted(_count_in_version(catalog, iris, version), iris, version, None, version.subjects)

    chosen = classes[0]
    for other in classes:
        if other.iri != chosen.iri:
            raise UsageError(f"A count takes one class, and {chosen.short} and {other.short} are two. Leave one out.")
    if not iris:
        members = catalog.class_size(version, chosen.iri)
        return Counted(Count(exact=0, at_least=members), iris, version, chosen, members)
    lattice = catalog.class_lattice(version, chosen.iri)
    counts = Count(*lattice.family.exact_and_at_least(lattice.counts, iris))
    return Counted(counts, iris, version, chosen, lattice.subjects)


def _count_in_forecast(catalog: Catalog, names: Sequence[str], saved: SavedForecast, of_class: str | None) -> Counted:
    iris, classes = properties_and_classes(catalog, names, None)
    if classes or of_class is not None:
        raise UsageError("A forecast has no classes. Count the class in a version, or leave it out.")
    counts = Count(**catalog.graph.reader.run("saved_forecast_count", forecast=saved.name, properties=iris)[0])
    return Counted(counts, iris, saved, None, saved.subjects)


def _count_in_version(catalog: Catalog, iris: list[str], version: Version) -> Count:
    """Count by traversing the diagram, unless that would visit very many sets and there is a quicker way."""
    reader = catalog.graph.reader
    if not iris:
        return Count(exact=0, at_least=version.subjects)
    if reader.sets_to_visit(iris) > BROAD_SETS:
        if len(iris) == 1:
            return Count(**reader.run("count_property", version=version.name, property=iris[0])[0])
        lattice = catalog.lattice_at_home(version)
        if lattice is not None:
            return Count(*lattice.family.exact_and_at_least(lattice.counts, set(iris)))
    return Count(**reader.run("count", version=version.name, properties=iris)[0])


def star(catalog: Catalog, properties: Sequence[str], tolerance: float, window: int, of_class: str | None) -> Star:
    """Follow a query for all these properties through every version, and predict it from the last `window`."""
    if not 0 < tolerance <= 1:
        raise UsageError(f"A tolerance of {tolerance} is no share. Write 5% as 0.05.")
    window_size = len(catalog.recent(window))
    versions = catalog.recent(None)
    iris = catalog.resolve(properties)
    history = catalog.dated_history(versions, of_class)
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
        parameters = fitted_values(f"The query {library_query.name}", parameters, _NAMES_IN_QUERIES)
        if cypher != library_query.unguarded and parameters["graph"] == catalog.graph.name:
            _check_versions(catalog, parameters)
        parameters = library_query.defaults | _with_full_iris(catalog, parameters)
    elif len(cypher.split()) < 2 and "(" not in cypher:  # a single word is a mistyped name, and not Cypher
        raise UsageError(f"The library has no query {cypher!r}. Choose one of: {', '.join(library())}.")
    return Rows(catalog.graph.database.run_user_query(cypher, parameters))


def _check_versions(catalog: Catalog, parameters: Mapping[str, Any]) -> None:
    """Refuse an unknown version, or two with no stored diff. The query would too, but could suggest no names."""
    versions = catalog.recent(None)
    given = [key for key in ("version", "old", "new") if parameters.get(key) is not None]
    named = {key: catalog.graph.find(parameters[key], versions) for key in given}
    if "old" in named and "new" in named and (named["old"], named["new"]) not in pairwise(versions):
        old = named["old"].name
        new = named["new"].name
        raise UsageError(
            f"Neo4j holds the diffs of consecutive versions, and {new} does not follow {old}. "
            f"Run `kglattice diff {old} {new}`, which compares any two."
        )


def _with_full_iris(catalog: Catalog, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Resolve the names in the parameters through which the library's queries take properties and a class."""
    resolved = dict(parameters)
    if "properties" in resolved:
        resolved["properties"] = catalog.resolve(resolved["properties"])
    if "property" in resolved:
        resolved["property"] = catalog.resolve([resolved["property"]])[0]
    if resolved.get("class") is not None:
        resolved["class"] = catalog.named_class(resolved["class"], catalog.profiled()).full_name
    return resolved
