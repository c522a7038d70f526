"""Predicts a class's size, and the share of its members that have each property.

It is the vote of `auto`, on the changes in those figures from each version to the next. That takes only the versions'
profiles, where following the members from set to set would take a join for each class.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from ...base.display.shown import Listing, shown
from ..arrays.ragged import Array, round_half_up
from ..profile.tables import SUBJECTS, ProfileTables, rows_of_class
from .auto_model import likely_counts
from .calibration import calibrate
from .history import days_between, days_until, spans_of
from .prediction import Estimate, estimates_of, with_range
from .replays import Outcomes


@shown
class PredictedCoverage(NamedTuple):
    """The share of a class's members that have a property: `now`, as predicted, and the ends of its 80% range."""

    property: str
    now: float
    share: float
    low: float | None
    high: float | None


@shown
@dataclass(frozen=True)
class ClassForecast:
    """What a class is predicted to look like. Ranges are None if there was only one version to go by.

    Args:
        iri: The class's IRI, or None for the subjects that have no class.
        versions: The names of the versions that it was made from.
        steps: How many versions after the last the predicted one is.
        now: The number of its members in the last version.
        members: Their predicted number, with its 80% range.
        properties: The coverage of each property that a member has now, commonest first.
    """

    iri: str | None
    versions: tuple[str, ...]
    steps: int
    now: int
    members: Estimate
    properties: list[PredictedCoverage]

    def _notebook_fields(self) -> dict[str, Any]:
        return vars(self) | {"members": with_range(self.members)}


class ClassCounts(NamedTuple):
    """A class in one version: its members, and by property those that have it."""

    members: int
    holders: Mapping[str, int]

    def mostly_has(self, name: str) -> bool:
        """Whether most members have this property."""
        return 2 * self.holders.get(name, 0) > self.members

    @classmethod
    def of(cls, tables: ProfileTables, iris: Sequence[str | None]) -> list["ClassCounts"]:
        """The counts of some classes in a profile. One that it lacks has no members."""
        number_of = {iri: number for number, iri in enumerate(tables.classes)}
        return [cls._numbered(tables, number_of[iri]) if iri in number_of else cls(0, {}) for iri in iris]

    @classmethod
    def _numbered(cls, tables: ProfileTables, number: int) -> "ClassCounts":
        figures = tables.figures
        rows = rows_of_class(figures.classes, number)
        is_holders = figures.figures[rows] == tables.figure_names.index(SUBJECTS)
        iris = map(tables.properties.__getitem__, figures.properties[rows][is_holders].tolist())
        holders = dict(zip(iris, figures.subjects[rows][is_holders].tolist(), strict=True))
        return cls(int(tables.members[number]), holders)


def forecast_class(
    iri: str | None,
    history: Mapping[str, ClassCounts],
    dates: Sequence[date | None],
    steps: int = 1,
    until: date | None = None,
) -> ClassForecast:
    """Predict a class from its counts by version, oldest first. It must have members in the last."""
    latest = list(history.values())[-1]
    properties = sorted(latest.holders, key=lambda name: (-latest.holders[name], name))
    figures = _figures(list(history.values()), properties)
    days = days_between(dates)
    days_ahead = None if until is None else days_until(until, dates[-1], days) / steps
    spans, span_ahead = spans_of(len(figures) - 1, days, days_ahead)

    def outcomes_over(known: Array, span: float) -> Outcomes:
        changes = np.diff(known, axis=0) * (span / spans[: len(known) - 1, None])
        return Outcomes.of(known[-1], np.maximum(changes, -known[-1]))

    outcomes = outcomes_over(figures, steps * span_ahead)
    settings = calibrate(figures, lambda end: outcomes_over(figures[:end], spans[end - 1]), outcomes)
    members, *minorities = estimates_of(likely_counts(outcomes, settings.caution), outcomes, settings)
    coverage = Listing(_coverage(name, latest, minority) for name, minority in zip(properties, minorities, strict=True))
    return ClassForecast(iri, tuple(history), steps, latest.members, members, coverage)


def _coverage(name: str, latest: ClassCounts, minority: Estimate) -> PredictedCoverage:
    """A property's coverage, from the estimate of its column in `_figures`."""

    def share(count: int) -> float:
        count = min(count, latest.members)
        return (latest.members - count if latest.mostly_has(name) else count) / latest.members

    now = latest.holders[name] / latest.members
    if minority.low is None or minority.high is None:
        return PredictedCoverage(name, now, share(minority.subjects), None, None)
    low, high = sorted([share(minority.low), share(minority.high)])
    return PredictedCoverage(name, now, share(minority.subjects), low, high)


def _figures(history: Sequence[ClassCounts], properties: Sequence[str]) -> Array:
    """A line for each version: its members, then each property's minority, scaled to the members of the last version.

    A minority is those that have the property or, if most now do, those that lack it. So a class that merely grows has
    constant figures for its properties, and a property that all have always had is not in doubt.
    """
    is_usual = np.array(list(map(history[-1].mostly_has, properties)), bool)
    figures = np.zeros((len(history), 1 + len(properties)), np.int64)
    for position in reversed(range(len(history))):
        members, holders = history[position]
        figures[position, 0] = members
        if members:
            counts = np.array([holders.get(name, 0) for name in properties], np.float64)
            minorities = np.where(is_usual, members - counts, counts)
            figures[position, 1:] = round_half_up(minorities * history[-1].members / members)
        else:
            figures[position, 1:] = figures[position + 1, 1:]  # no members have no shares, so nothing changed
    return figures
