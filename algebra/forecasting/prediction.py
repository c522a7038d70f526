"""A model's prediction of a coming version, with its intervals."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.errors import UsageError
from ..diff import Diff
from ..interface.arguments import checked
from ..interface.naming import named_like
from ..interface.shown import Listing, shown
from ..interface.tables import ROWS_IN_PART, Head
from ..lattice import Lattice
from ..order.superset_sums import sums_over_supersets
from .history import History
from .intervals import bounds, past_errors
from .models import MODELS, check_request


@shown
class Estimate(NamedTuple):
    """A predicted count and its 80% interval, which is None if there was only one version to go by."""

    subjects: int
    low: int | None
    high: int | None


@shown
class PredictedSet(NamedTuple):
    """A set with its latest count (`now`), and its predicted count and transitive count."""

    id: str
    properties: tuple[str, ...]
    now: int
    exact: Estimate
    at_least: Estimate

    def _notebook_fields(self) -> dict[str, Any]:
        return self._asdict() | {"exact": _with_range(self.exact), "at_least": _with_range(self.at_least)}


@checked
class Forecast(Lattice):
    """A predicted lattice, which can also give an 80% interval for any count. Make one with `forecast`.

    Args:
        past: The versions to predict from.
        model: The name of the model.
        steps: How many versions after the last the predicted one is.

    Attributes:
        model, steps: As given.
        window: The number of versions that it was made from.
        versions: The names of those versions, if they came from a store.

    >>> history = [Lattice.from_subjects({i: ["name"] for i in range(size)}) for size in (10, 20, 30)]
    >>> coming = forecast(history)
    >>> coming.exact("name"), coming.change, coming.window
    (40, 10, 3)
    """

    def __init__(self, past: History, model: str, steps: int) -> None:
        self._past = past
        self._predicted = MODELS[model].predict(past, steps)  # over the history's family, so with counts of 0 too
        super().__init__(past.family, self._predicted)
        self.model = model
        self.window = len(past)
        self.steps = steps
        self.versions: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Forecast by {self.model} of {len(self):,} sets, {self.subjects:,} subjects>"

    @property
    def change(self) -> int:
        """The predicted number of subjects less the latest."""
        return self.subjects - int(self._past.counts[-1].sum())

    def estimate(self, *properties: str, exact: bool = False) -> Estimate:
        """The predicted number of subjects that have these properties, with its 80% interval.

        Args:
            *properties: Each is an IRI, a prefixed name, or a local name that only one property has.
            exact: Whether to count only the subjects that have no other property.

        >>> history = [Lattice.from_subjects({i: ["name"] for i in range(size)}) for size in (10, 20, 30)]
        >>> forecast(history).estimate("name")
        Estimate(subjects=40, low=25, high=55)
        """
        wanted = self._resolve(properties)
        family = self._past.family
        is_counted = family.equal_to(wanted) if exact else family.containing(wanted)
        (estimate,) = self._to_estimates(self._prediction_and_errors[:, is_counted].sum(axis=1, keepdims=True))
        return estimate

    def estimates(self, limit: int | None = None) -> list[PredictedSet]:
        """The predicted sets in the order of `sets`, each with its latest count and both its predicted counts.

        Args:
            limit: The most sets to give. None or 0 gives all.
        """
        return self._estimates_of(self._largest_rows(limit))

    def _largest_rows(self, limit: int | None) -> Array:
        """The rows in the history's family of the largest predicted sets."""
        return np.asarray(np.flatnonzero(self._predicted)[self.family.largest(self.counts, limit)])

    def _estimates_of(self, rows: Array) -> list[PredictedSet]:
        sets = self._past.family.take(rows)
        ids = sets.ids.astype(str).tolist()
        latest_counts = self._past.counts[-1, rows].tolist()
        exact = self._to_estimates(self._prediction_and_errors[:, rows])
        at_least = self._to_estimates(sums_over_supersets(self._past.family, rows, self._prediction_and_errors))
        return named_like(Listing(map(PredictedSet, ids, sets, latest_counts, exact, at_least)), self)

    def _notebook_fields(self) -> dict[str, Any]:
        return {
            "model": self.model,
            "window": self.window,
            "steps": self.steps,
            "subjects": self.subjects,
            "change": self.change,
            "largest sets": Head(self.estimates(ROWS_IN_PART), len(self)),
        }

    @cached_property
    def _prediction_and_errors(self) -> Array:
        """A line for the prediction, then one for each past error. Both can be summed over any sets."""
        return np.vstack([self._predicted, past_errors(self.model, self._past)])

    def _to_estimates(self, prediction_and_errors: Array) -> list[Estimate]:
        """An estimate for each column."""
        predicted = prediction_and_errors[0]
        errors = prediction_and_errors[1:]
        if not len(errors):
            return [Estimate(subjects, None, None) for subjects in predicted.tolist()]
        low, high = bounds(predicted, errors, self.steps)
        return list(map(Estimate, predicted.tolist(), low.tolist(), high.tolist()))


@checked
def forecast(
    lattices: Sequence[Lattice],
    diffs: Sequence[Diff] | None = None,
    *,
    model: str = "auto",
    steps: int = 1,
    dates: Sequence[date | None] | None = None,
    until: date | None = None,
) -> Forecast:
    """Predict the lattice of a coming version from consecutive earlier ones.

    Args:
        lattices: The versions, oldest first.
        diffs: The diff from each version to the next. Without them, the lattices are subtracted.
        model: "auto" repeats steady flow and no burst, "unchanged" gives the last counts, "linear" follows each
            set's least-squares line, and "delta" adds the mean diff.
        steps: How many versions after the last the predicted one is.
        dates: The date of each version. If all have one and they ascend, "auto" works in rates per day.
        until: The date of the version to predict. It needs `dates` and the model "auto".

    >>> history = [Lattice.from_subjects({i: ["name"] for i in range(size)}) for size in (10, 20, 30)]
    >>> forecast(history, model="linear", steps=2)
    <Forecast by linear of 1 sets, 50 subjects>
    """
    check_request(model, steps)
    past = History.consecutive(lattices, diffs, dates)
    return named_like(forecast_from(past, model, steps, dates[-1] if dates else None, until), lattices[-1])


def forecast_from(past: History, model: str, steps: int, last_date: date | None, until: date | None) -> Forecast:
    """`forecast`, for versions that are lined up already. `last_date` is that of the latest."""
    if until is not None:
        if not MODELS[model].uses_dates or past.days is None or last_date is None or until <= last_date:
            raise UsageError(
                "A forecast to a date needs the model auto, versions with ascending dates, and a date after the last. "
                "Load the versions with --date, or leave out --until."
            )
        past = replace(past, days_ahead=(until - last_date).days / steps)
    return Forecast(past, model, steps)


def most_changing(predicted: Forecast, among: int, limit: int) -> tuple[int, list[PredictedSet]]:
    """Of the `among` largest predicted sets: how many are expected to change, and the `limit` that change most."""
    rows = predicted._largest_rows(among)  # noqa: SLF001 (a method would be public)
    changes = np.abs(predicted._predicted[rows] - predicted._past.counts[-1, rows])  # noqa: SLF001
    changing = np.count_nonzero(changes)
    listed = rows[np.argsort(-changes, kind="stable")[: min(limit, changing)]]
    return int(changing), predicted._estimates_of(listed)  # noqa: SLF001


def _with_range(estimate: Estimate) -> str:
    """An estimate as one cell of a table, such as "40 (25 to 55)". Its spaces keep it on one line."""
    if estimate.low is None:
        return f"{estimate.subjects:,}"
    return f"{estimate.subjects:,} ({estimate.low:,} to {estimate.high:,})".replace(" ", "\N{NO-BREAK SPACE}")
