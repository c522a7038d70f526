"""A model's prediction of a coming version, with its intervals."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.errors import UsageError
from ..base.property_names import Names
from ..diff import Diff
from ..lattice import Lattice
from .history import History
from .intervals import bounds, past_errors
from .models import MODELS, check_request


class Estimate(NamedTuple):
    """A predicted count and its 80% interval, which is None if there was only one version to go by."""

    subjects: int
    low: int | None
    high: int | None


class PredictedSet(NamedTuple):
    id: str
    properties: tuple[str, ...]
    now: int
    exact: Estimate
    at_least: Estimate


class Forecast(Lattice):
    """A predicted lattice. `versions` names those that it was made from, if they came from a store."""

    def __init__(self, past: History, model: str, steps: int) -> None:
        self._past, self._predicted = past, MODELS[model].predict(past, steps)
        super().__init__(past.family, self._predicted)
        self.model, self.window, self.steps = model, len(past), steps
        self.versions: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Forecast by {self.model} of {len(self):,} sets, {self.subjects:,} subjects>"

    @property
    def change(self) -> int:
        """The predicted number of subjects less the latest."""
        return self.subjects - int(self._past.counts[-1].sum())

    def estimate(self, *properties: str, exact: bool = False) -> Estimate:
        """The subjects that will have at least, or exactly, these properties."""
        wanted, family = set(map(Names(self.family.properties).resolve, properties)), self._past.family
        counted = family.containing(wanted) & (family.sizes == len(wanted) if exact else True)
        return self._estimates(self._lines[:, counted].sum(axis=1, keepdims=True))[0]

    def estimates(self, limit: int | None = None) -> list[PredictedSet]:
        """The sets of `sets`, each with its latest count and both its predicted counts."""
        from ..order.hasse import transitive

        family, rows = self._past.family, np.flatnonzero(self._predicted)[self.family.largest(self.counts, limit)]
        if 0 < len(rows) <= 50:
            sums = np.column_stack([self._lines[:, family.containing(family[row])].sum(axis=1) for row in rows])
        else:
            sums = transitive(family, self._lines)[:, rows]
        chosen, now = family.take(rows), self._past.counts[-1, rows].tolist()
        both = self._estimates(self._lines[:, rows]), self._estimates(sums)
        return list(map(PredictedSet, chosen.ids.astype(str).tolist(), chosen, now, *both))

    @cached_property
    def _lines(self) -> Array:
        """The prediction, then the past errors. Both can be summed over any sets."""
        return np.vstack([self._predicted, past_errors(self.model, self._past)])

    def _estimates(self, lines: Array) -> list[Estimate]:
        if len(lines) == 1:
            return [Estimate(subjects, None, None) for subjects in lines[0].tolist()]
        low, high = bounds(lines[0], lines[1:], self.steps)
        return list(map(Estimate, lines[0].tolist(), low.tolist(), high.tolist()))


def forecast(
    lattices: Sequence[Lattice],
    diffs: Sequence[Diff] | None = None,
    *,
    model: str = "auto",
    steps: int = 1,
    dates: Sequence[date | None] | None = None,
    until: date | None = None,
) -> Forecast:
    """Predict the version `steps` after these, which come oldest first. Without `diffs`, they are subtracted.

    With `dates`, the model `auto` works in rates per day, and `until` is the date of the version to predict.
    """
    check_request(model, steps)
    past = History.consecutive(lattices, diffs, dates)
    if until is not None:
        if not MODELS[model].uses_dates or past.days is None or not dates or dates[-1] is None or until <= dates[-1]:
            raise UsageError(
                "A forecast to a date needs the model auto, versions with ascending dates, and a date after the last. "
                "Load the versions with --date, or leave out --until."
            )
        past = replace(past, days_ahead=(until - dates[-1]).days / steps)
    return Forecast(past, model, steps)
