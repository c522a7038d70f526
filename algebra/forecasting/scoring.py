"""Backtests: how well each model would have predicted the versions that are known."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from ..base.arrays import Array
from ..base.errors import UsageError
from ..diff import Diff
from ..interface.arguments import checked
from ..interface.shown import Listing, shown
from ..lattice import Lattice
from .history import History
from .intervals import bounds, past_errors
from .models import MODELS, check_request

ERRORS = ("rmse", "mae", "transitive_rmse", "transitive_mae")
SCOPES = ("exact", "exact_changed", "transitive", "transitive_changed")
_BASELINE = "unchanged"


@shown
@dataclass(frozen=True)
class Score:
    """A model's errors in a backtest, in subjects per set, each averaged over the predicted versions.

    In the three dicts, a figure that is undefined is None.

    Args:
        model: The name of the model.
        window: The number of versions that each prediction was made from.
        folds: The number of versions predicted.
        rmse: The root mean square error of the counts.
        mae: The mean absolute error of the counts.
        transitive_rmse: The root mean square error of the transitive counts.
        transitive_mae: The mean absolute error of the transitive counts.
        relative: Each of those four errors, by name, divided by that of the model "unchanged".
        coverage: The share of the 80% intervals that held the true count. The keys "exact" and "transitive" are over
            all sets, and "exact_changed" and "transitive_changed" over those whose count changed within the window.
        width: The mean width of those intervals, with the same keys.
    """

    model: str
    window: int
    folds: int
    rmse: float
    mae: float
    transitive_rmse: float
    transitive_mae: float
    relative: dict[str, float | None]
    coverage: dict[str, float | None]
    width: dict[str, float | None]


@checked
def backtest(
    lattices: Sequence[Lattice],
    diffs: Sequence[Diff] | None = None,
    *,
    window: int,
    dates: Sequence[date | None] | None = None,
    models: Sequence[str] | None = None,
) -> list[Score]:
    """Score models by predicting each version from the `window` versions before it alone.

    The errors are taken over the sets of all versions.

    Args:
        lattices: The versions, oldest first. There must be more than `window`.
        diffs: The diff from each version to the next. Without them, the lattices are subtracted.
        window: The number of versions that each prediction is made from.
        dates: The date of each version. If all have one and they ascend, the model "auto" works in rates per day.
        models: The names of the models to score, as in `forecast`. None scores them all.

    >>> history = [Lattice.from_subjects({i: ["name"] for i in range(size)}) for size in (10, 20, 30, 40)]
    >>> [(score.model, score.mae) for score in backtest(history, window=2, models=["unchanged", "linear"])]
    [('unchanged', 10.0), ('linear', 0.0)]
    """
    if not 1 <= window < len(lattices):
        raise UsageError(
            f"A backtest needs a window of at least 1 and one version more; the window is {window} and there are "
            f"{len(lattices)} versions. Choose another window, or load more versions."
        )
    if models and isinstance(models, str):
        models = [models]
    for model in models or ():
        check_request(model, 1)
    history = History.consecutive(lattices, diffs, dates)
    folds = len(history) - window
    # The baseline is always scored, and comes first.
    tallies = {model: _ModelTally(model, window, folds) for model in [_BASELINE, *(models or MODELS)]}
    for end in range(window, len(history)):
        _tally_fold(list(tallies.values()), history.window(end - window, end), history.counts[end])
    wanted = [tally for model, tally in tallies.items() if models is None or model in models]
    return Listing(tally.score(tallies[_BASELINE]) for tally in wanted)


@dataclass
class _IntervalTally:
    """How many intervals there were, how many held the true count, and their summed width."""

    count: int = 0
    covered: int = 0
    total_width: int = 0

    def add(self, is_covered: Array, widths: Array) -> None:
        self.count += len(widths)
        self.covered += int(is_covered.sum())
        self.total_width += int(widths.sum())


class _ModelTally:
    """One model's errors and intervals, gathered over the folds of a backtest."""

    def __init__(self, model: str, window: int, folds: int) -> None:
        self.model = model
        self.window = window
        self.folds = folds
        self.errors = dict.fromkeys(ERRORS, 0.0)
        self.intervals = {scope: _IntervalTally() for scope in SCOPES}

    def add(self, kind: str, actual: Array, miss_and_past_errors: Array, is_changed: Array) -> None:
        """Add one fold's results for one kind of count, "exact" or "transitive"."""
        miss = miss_and_past_errors[0]
        earlier_errors = miss_and_past_errors[1:]
        set_count = max(len(miss), 1)
        rmse = float(np.sqrt(np.square(miss, dtype=np.float64).sum() / set_count))
        mae = float(np.abs(miss).sum() / set_count)
        prefix = "transitive_" if kind == "transitive" else ""
        self.errors[f"{prefix}rmse"] += rmse / self.folds
        self.errors[f"{prefix}mae"] += mae / self.folds
        if not len(earlier_errors):
            return  # one version gives no interval
        low, high = bounds(actual + miss, earlier_errors)
        is_covered = (low <= actual) & (actual <= high)
        widths = high - low
        self.intervals[kind].add(is_covered, widths)
        self.intervals[f"{kind}_changed"].add(is_covered[is_changed], widths[is_changed])

    def score(self, baseline: "_ModelTally") -> Score:
        return Score(
            model=self.model,
            window=self.window,
            folds=self.folds,
            **self.errors,
            relative={name: _ratio(error, baseline.errors[name]) for name, error in self.errors.items()},
            coverage={scope: _ratio(tally.covered, tally.count) for scope, tally in self.intervals.items()},
            width={scope: _ratio(tally.total_width, tally.count) for scope, tally in self.intervals.items()},
        )


def _tally_fold(tallies: Sequence[_ModelTally], past: History, actual: Array) -> None:
    """Predict one version with each model, and add the results to its tally. The first tally is the baseline's."""
    from ..order.hasse import transitive  # numba is slow to import

    exact_errors = np.array([_miss_and_past_errors(tally.model, past, actual) for tally in tallies])
    # Transitive counts are linear, so their errors are sums of the exact ones. One pass sums every line.
    sums = transitive(past.family, np.vstack([actual, *exact_errors]))
    transitive_actual = sums[0]
    transitive_errors = sums[1:].reshape(exact_errors.shape)
    _tally_kind(tallies, "exact", actual, exact_errors)
    _tally_kind(tallies, "transitive", transitive_actual, transitive_errors)


def _miss_and_past_errors(model: str, past: History, actual: Array) -> list[Array]:
    """A line for the model's prediction less the actual counts, then one for each of its errors within the window."""
    miss = MODELS[model].predict(past, 1) - actual
    return [miss, *past_errors(model, past)]


def _tally_kind(tallies: Sequence[_ModelTally], kind: str, actual: Array, errors_of_models: Array) -> None:
    # The baseline predicts no change, so its past errors are the changes within the window.
    baseline_past_errors = errors_of_models[0, 1:]
    is_changed = np.asarray(baseline_past_errors.any(axis=0))
    for tally, miss_and_past_errors in zip(tallies, errors_of_models, strict=True):
        tally.add(kind, actual, miss_and_past_errors, is_changed)


def _ratio(numerator: float, denominator: float) -> float | None:
    return numerator / denominator if denominator else None
