"""Backtests: how well each model would have predicted the versions that are known."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

from ...base.arguments.checks import checked
from ...base.display.shown import Listing, shown
from ...base.errors import UsageError
from ..arrays.ragged import Array
from ..diff import Diff
from ..lattice import Lattice
from .auto_model import likely_counts
from .calibration import LATELY, calibrate_on_sets, changed_lately
from .history import History
from .intervals import interval_scores, ranges_of
from .models import MODELS, PAPER_WINDOW, check_request
from .replays import Outcomes, replay

ERRORS = ("rmse", "mae", "transitive_rmse", "transitive_mae")
SCOPES = ("exact", "exact_changed", "transitive", "transitive_changed")
_BASELINE = "unchanged"


@shown
@dataclass(frozen=True)
class Score:
    """A model's errors in a backtest, in subjects per set, each averaged over the predicted versions.

    In the four dicts, a figure that is undefined is None.

    Args:
        model: The name of the model.
        window: The most versions that a prediction was made from.
        folds: The number of versions predicted.
        rmse: The root mean square error of the counts.
        mae: The mean absolute error of the counts.
        transitive_rmse: The root mean square error of the transitive counts.
        transitive_mae: The mean absolute error of the transitive counts.
        relative: Each of those four errors, by name, divided by that of the model "unchanged".
        coverage: The share of the 80% intervals that held the true count. The keys "exact" and "transitive" are over
            all sets, and "exact_changed" and "transitive_changed" over those whose count changed within the last
            six versions of the window.
        width: The mean width of those intervals, with the same keys.
        interval_score: Their mean width plus ten times the mean distance by which they missed, with the same keys.
            Lower is better.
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
    interval_score: dict[str, float | None] = field(default_factory=dict)


@checked
def backtest(
    lattices: Sequence[Lattice],
    diffs: Sequence[Diff] | None = None,
    *,
    window: int | Sequence[int] | None = None,
    dates: Sequence[date | None] | None = None,
    models: Sequence[str] | None = None,
    last: int | None = None,
) -> list[Score]:
    """Score models by predicting each version from the `window` versions before it alone.

    The errors are taken over the sets of all versions. All models and windows predict the same versions.

    Args:
        lattices: The versions, oldest first. There must be more than `window`.
        diffs: The diff from each version to the next. Without them, the lattices are subtracted.
        window: The number of versions that each prediction is made from, or several such numbers to compare. With
            None, "auto" goes by up to 12 and the others by 6, and the seventh version is the first to be predicted.
        dates: The date of each version. If all have one and they ascend, the model "auto" works in rates per day.
        models: The names of the models to score, as in `forecast`. None scores them all.
        last: Predict only so many of the latest versions. None predicts all that the longest window allows.

    >>> history = [Lattice.from_subjects({i: ["name"] for i in range(size)}) for size in (10, 20, 30, 40)]
    >>> [(score.model, score.mae) for score in backtest(history, window=2, models=["unchanged", "linear"])]
    [('unchanged', 10.0), ('linear', 0.0)]
    """
    plan = plan_backtest(len(lattices), window, models, last)
    return score_models(History.consecutive(lattices, diffs, dates), plan)


class Plan(NamedTuple):
    """What a backtest scores: pairs of a window and a model, each on the same number of the latest versions."""

    entries: list[tuple[int, str]]
    folds: int


def plan_backtest(
    version_count: int, window: int | Sequence[int] | None, models: Sequence[str] | None, last: int | None
) -> Plan:
    """Check the arguments of `backtest`, and work out what they ask for."""
    if models and isinstance(models, str):
        models = [models]
    for model in models or ():
        check_request(model, 1)
    # The baseline comes first.
    chosen = [model for model in dict.fromkeys([_BASELINE, *(models or MODELS)]) if models is None or model in models]

    if version_count < 2:
        raise UsageError("A backtest needs at least two versions. Load another.")
    if window is None:
        longest = version_count - 1  # one version must be left to predict
        windows = [min(PAPER_WINDOW, longest)]
        entries = [(min(MODELS[model].window, longest), model) for model in chosen]
    else:
        windows = [window] if isinstance(window, int) else sorted(set(window))
        entries = list(dict.fromkeys((_usable(size, model), model) for size in windows for model in chosen))
    for size in windows or [0]:
        if not 1 <= size < version_count:
            raise UsageError(
                f"A backtest needs a window of at least 1 and one version more; the window is {size} and there are "
                f"{version_count} versions. Choose another window, or load more versions."
            )
    possible = version_count - max(windows)
    return Plan(entries, min(last or possible, possible))


def _usable(window: int, model: str) -> int:
    """The versions of a window that a model looks at. `auto` never takes more than its own window."""
    return min(window, MODELS[model].window) if MODELS[model].predict is None else window


def score_models(history: History, plan: Plan) -> list[Score]:
    """The scores of a plan's entries on the latest versions of a history."""
    windows = list(dict.fromkeys(window for window, _ in plan.entries))
    tallies = {entry: _ModelTally(plan.folds) for entry in plan.entries}
    baseline = _ModelTally(plan.folds)
    for end in range(len(history) - plan.folds, len(history)):
        for window in windows:
            of_window = {model: tally for (size, model), tally in tallies.items() if size == window}
            past = history.window(max(end - window, 0), end)
            _tally_fold(of_window, baseline if window == windows[0] else None, past, history.counts[end])
    return Listing(tally.score(model, window, baseline) for (window, model), tally in tallies.items())


@dataclass
class _IntervalTally:
    """How many intervals there were, how many held the true count, and the sums of their widths and scores."""

    count: int = 0
    covered: int = 0
    total_width: int = 0
    total_score: int = 0

    def add(self, low: Array, high: Array, actual: Array) -> None:
        self.count += len(actual)
        self.covered += int(((low <= actual) & (actual <= high)).sum())
        self.total_width += int((high - low).sum())
        self.total_score += int(interval_scores(low, high, actual).sum())


class _ModelTally:
    """One model's errors and intervals, gathered over the folds of a backtest."""

    def __init__(self, folds: int) -> None:
        self.folds = folds
        self.errors = dict.fromkeys(ERRORS, 0.0)
        self.intervals = {scope: _IntervalTally() for scope in SCOPES}

    def add_errors(self, kind: str, miss: Array) -> None:
        """Add one fold's misses for one kind of count, "exact" or "transitive"."""
        set_count = max(len(miss), 1)
        rmse = float(np.sqrt(np.square(miss, dtype=np.float64).sum() / set_count))
        mae = float(np.abs(miss).sum() / set_count)
        prefix = "transitive_" if kind == "transitive" else ""
        self.errors[f"{prefix}rmse"] += rmse / self.folds
        self.errors[f"{prefix}mae"] += mae / self.folds

    def add_intervals(self, kind: str, low: Array, high: Array, actual: Array, is_changed: Array) -> None:
        """Add one fold's intervals for one kind of count."""
        self.intervals[kind].add(low, high, actual)
        self.intervals[f"{kind}_changed"].add(low[is_changed], high[is_changed], actual[is_changed])

    def score(self, model: str, window: int, baseline: "_ModelTally") -> Score:
        return Score(
            model=model,
            window=window,
            folds=self.folds,
            **self.errors,
            relative={name: _ratio(error, baseline.errors[name]) for name, error in self.errors.items()},
            coverage={scope: _ratio(tally.covered, tally.count) for scope, tally in self.intervals.items()},
            width={scope: _ratio(tally.total_width, tally.count) for scope, tally in self.intervals.items()},
            interval_score={scope: _ratio(tally.total_score, tally.count) for scope, tally in self.intervals.items()},
        )


def _tally_fold(tallies: dict[str, _ModelTally], baseline: _ModelTally | None, past: History, actual: Array) -> None:
    """Predict one version with each model, and add the results to its tally, and those of no change to `baseline`."""
    from ..order.hasse import transitive  # numba is slow to import

    outcomes = replay(past, steps=1)
    settings = calibrate_on_sets(past, outcomes)
    by_sets = {model: predict(past, 1) for model in tallies if (predict := MODELS[model].predict)}
    tables = [actual[None], past.counts[-LATELY:], outcomes.as_integers(), *(line[None] for line in by_sets.values())]
    exact_lines = np.vstack(tables)
    table_starts = np.cumsum(list(map(len, tables)))[:-1]
    # One pass gives the transitive sums of every line.
    for kind, lines in (("exact", exact_lines), ("transitive", transitive(past.family, exact_lines))):
        (true_counts,), latest, replayed, *predictions = np.split(lines, table_starts)
        outcomes = Outcomes.from_integers(replayed)
        predicted_by = {model: line for model, (line,) in zip(by_sets, predictions, strict=True)}
        if baseline is not None:
            baseline.add_errors(kind, outcomes.now - true_counts)
        ranges = ranges_of(outcomes, settings)
        is_changed = changed_lately(latest)
        for model, tally in tallies.items():
            predicted = predicted_by[model] if model in by_sets else likely_counts(outcomes, settings.caution)
            tally.add_errors(kind, predicted - true_counts)
            if len(past) > 1:  # one version gives no interval
                tally.add_intervals(kind, *ranges.holding(predicted), true_counts, is_changed)


def _ratio(numerator: float, denominator: float) -> float | None:
    return numerator / denominator if denominator else None
