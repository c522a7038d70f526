"""Forecasts of a stored graph's classes, from the profiles in the home."""

from collections.abc import Sequence
from datetime import date
from itertools import takewhile

from ....algebra import UsageError
from ....algebra.forecasting.classes import ClassCounts, ClassForecast, forecast_class
from ....algebra.forecasting.models import check_request
from ....algebra.forecasting.replays import WINDOW
from ....base.versions import Version
from ..catalog import Catalog, dates_of
from ..extents import reading_extents


def forecast_named(catalog: Catalog, name: str, window: int, steps: int, until: date | None) -> ClassForecast:
    """Predict the class of this name, from up to `window` versions."""
    check_request("auto", steps)
    versions = catalog.recent(min(window, WINDOW))
    latest = versions[-1]
    latest_classes = catalog.classes(latest)
    class_iri = catalog.resolve_class(name, catalog.profiled())
    if class_iri is None and class_iri not in latest_classes:
        raise UsageError(f"Every subject of version {latest.name} has a class. Name one of those.")
    if class_iri not in latest_classes:
        raise UsageError(f"{name} has no members in version {latest.name}, so there is nothing to go on. Name another.")
    comparable = with_like_profiles(versions)
    if len(comparable) < len(versions):
        catalog.graph.progress.warn(
            f"Version {versions[-len(comparable) - 1].name} has no profile, or another class property, "
            "so the forecast goes only by the versions after it."
        )
    return forecast_all(catalog, [class_iri], comparable, steps, until)[0]


def with_like_profiles(versions: Sequence[Version]) -> list[Version]:
    """The latest of these versions, as far back as they have profiles by the same class property."""

    def is_like_latest(version: Version) -> bool:
        return version.profile is not None and version.class_property == versions[-1].class_property

    return list(takewhile(is_like_latest, reversed(versions)))[::-1]


def forecast_all(
    catalog: Catalog,
    iris: Sequence[str | None],
    versions: Sequence[Version],
    steps: int = 1,
    until: date | None = None,
) -> list[ClassForecast]:
    """Predict some classes of the last of these versions, which must all have profiles."""
    histories: list[dict[str, ClassCounts]] = [{} for _ in iris]
    for version in versions:
        with reading_extents(catalog.graph, version) as extents:
            tables = extents.profile().tables
        for history, counts in zip(histories, ClassCounts.of(tables, iris), strict=True):
            history[version.name] = counts
    dates = dates_of(versions)
    return [forecast_class(iri, history, dates, steps, until) for iri, history in zip(iris, histories, strict=True)]
