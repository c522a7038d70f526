"""A model's prediction of a coming version, with its intervals."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...base.arguments.checks import checked
from ...base.display.naming import named_like
from ...base.display.shown import Listing, shown
from ...base.display.tables import ROWS_IN_PART, Head
from ..arrays.ragged import Array
from ..diff import Diff
from ..lattice import Lattice
from ..order.superset_sums import sums_over_supersets
from .auto_model import Settings, likely_counts
from .calibration import calibrate_on_sets
from .history import History, days_until
from .intervals import ranges_of
from .models import MODELS, check_request
from .replays import WINDOW, Outcomes, replay
from .voted import Ballot, PredictedLattice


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
        return self._asdict() | {"exact": with_range(self.exact), "at_least": with_range(self.at_least)}


class Predictor:
    """One model's prediction, over the rows of a history's family. Ranges are worked out only when wanted."""

    def __init__(self, past: History, model: str, steps: int) -> None:
        predict = MODELS[model].predict
        self.past = past if predict else past.latest(WINDOW)
        self.steps = steps
        if predict:
            self.ballot = None
            self.counts = predict(past, steps)
        else:
            self.ballot = Ballot(past.family, self.outcomes, self.settings.caution)
            self.counts = self.ballot.counts

    @cached_property
    def outcomes(self) -> Outcomes:
        """How each set would change if each past diff came again."""
        return replay(self.past, self.steps)

    @cached_property
    def settings(self) -> Settings:
        """The settings of `auto`, and of every model's ranges."""
        return calibrate_on_sets(self.past, self.outcomes)

    def largest_rows(self, limit: int | None) -> Array:
        """The rows of the largest predicted sets. A limit of None or 0 gives all that are predicted to exist."""
        set_count = int(np.count_nonzero(self.counts))
        return self.past.family.largest(self.counts, min(limit or set_count, set_count))[:set_count]

    def total(self, is_counted: Array) -> Estimate:
        """The estimate of the subjects in the marked sets together."""
        (estimate,) = self._estimates(self.outcomes.total(is_counted), self.counts.sum(where=is_counted, keepdims=True))
        return estimate

    def exact(self, rows: Array) -> list[Estimate]:
        """The estimates of the counts of these sets."""
        return self._estimates(self.outcomes.take(rows), self.counts[rows])

    def sets(self, rows: Array) -> list[PredictedSet]:
        """These sets, each with its latest count and both its estimates."""
        sets = self.past.family.take(rows)
        sums = sums_over_supersets(self.past.family, rows, np.vstack([self.counts, self.outcomes.as_integers()]))
        at_least = self._estimates(Outcomes.from_integers(sums[1:]), sums[0])
        latest_counts = self.outcomes.now[rows].tolist()
        return Listing(
            map(PredictedSet, sets.ids.astype(str).tolist(), sets, latest_counts, self.exact(rows), at_least)
        )

    def _estimates(self, outcomes: Outcomes, sums_of_sets: Array) -> list[Estimate]:
        """An estimate for each of some counts, from its outcomes and from the sum of its sets' predictions."""
        predicted = sums_of_sets if self.ballot is None else likely_counts(outcomes, self.ballot.caution)
        return estimates_of(predicted, outcomes, self.settings)


@checked
class Forecast(PredictedLattice):
    """A predicted lattice, which can also give an 80% interval for any count. Make one with `forecast`.

    The model "auto" predicts `subjects` and each transitive count for itself, so they need not be sums of `counts`.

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
        self._predictor = Predictor(past, model, steps)
        super().__init__(past.family, self._predictor.counts, self._predictor.ballot)
        self.model = model
        self.window = len(self._predictor.past)
        self.steps = steps
        self.versions: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Forecast by {self.model} of {len(self):,} sets, {self.subjects:,} subjects>"

    @property
    def change(self) -> int:
        """The predicted number of subjects less the latest."""
        return self.subjects - int(self._predictor.past.counts[-1].sum())

    def estimate(self, *properties: str, exact: bool = False) -> Estimate:
        """The predicted number of subjects that have these properties, with its 80% interval.

        Args:
            *properties: Each is an IRI, a prefixed name, or a local name that only one property has.
            exact: Whether to count only the subjects that have no other property.

        >>> history = [Lattice.from_subjects({i: ["name"] for i in range(size)}) for size in (10, 20, 30)]
        >>> forecast(history).estimate("name")
        Estimate(subjects=40, low=39, high=41)
        """
        wanted = self._resolve(properties)
        family = self._predictor.past.family
        return self._predictor.total(family.equal_to(wanted) if exact else family.containing(wanted))

    def estimates(self, limit: int | None = None) -> list[PredictedSet]:
        """The predicted sets in the order of `sets`, each with its latest count and both its predicted counts.

        Args:
            limit: The most sets to give. None or 0 gives all.
        """
        return named_like(self._predictor.sets(self._predictor.largest_rows(limit)), self)

    def _notebook_fields(self) -> dict[str, Any]:
        return {
            "model": self.model,
            "window": self.window,
            "steps": self.steps,
            "subjects": self.subjects,
            "change": self.change,
            "largest sets": Head(self.estimates(ROWS_IN_PART), len(self)),
        }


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
        model: "auto" takes the median of what the diffs among the last 12 versions would do again, "unchanged" gives
            the last counts, "linear" follows each set's least-squares line, and "delta" adds the mean diff.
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
        days = days_until(until, last_date, past.days, uses_dates=MODELS[model].uses_dates)
        past = replace(past, days_ahead=days / steps)
    return Forecast(past, model, steps)


def predictor_of(predicted: Forecast) -> Predictor:
    """The arrays behind a forecast, for the rest of kglattice. As an attribute, they would be part of the API."""
    return predicted._predictor  # noqa: SLF001


def most_changing(predicted: Forecast, among: int, limit: int) -> tuple[int, list[PredictedSet]]:
    """Of the `among` largest predicted sets: how many are expected to change, and the `limit` that change most."""
    predictor = predictor_of(predicted)
    rows = predictor.largest_rows(among)
    changes = np.abs(predictor.counts[rows] - predictor.past.counts[-1, rows])
    changing = np.count_nonzero(changes)
    listed = rows[np.argsort(-changes, kind="stable")[: min(limit, changing)]]
    return int(changing), predictor.sets(listed)


def estimates_of(predicted: Array, outcomes: Outcomes, settings: Settings) -> list[Estimate]:
    """Each predicted count with its range, or without one if there is no diff to go by."""
    if not len(outcomes.changes):
        return [Estimate(subjects, None, None) for subjects in predicted.tolist()]
    low, high = ranges_of(outcomes, settings).holding(predicted)
    return list(map(Estimate, predicted.tolist(), low.tolist(), high.tolist()))


def with_range(estimate: Estimate) -> str:
    """An estimate as one cell of a table, such as "40 (25 to 55)". Its spaces keep it on one line."""
    if estimate.low is None:
        return f"{estimate.subjects:,}"
    return f"{estimate.subjects:,} ({estimate.low:,} to {estimate.high:,})".replace(" ", "\N{NO-BREAK SPACE}")
