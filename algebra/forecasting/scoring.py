"""How well each model would have predicted the versions that are known."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from ..base.arrays import Array
from ..base.errors import UsageError
from ..diff import Diff
from ..lattice import Lattice
from .history import History
from .intervals import bounds, past_errors
from .models import MODELS, check_request

ERRORS = ("rmse", "mae", "transitive_rmse", "transitive_mae")
SCOPES = ("exact", "exact_changed", "transitive", "transitive_changed")


@dataclass(frozen=True)
class Score:
    """A model's errors in subjects per set, each averaged over the predicted versions (`folds`).

    `relative` has each error divided by that of `unchanged`. `coverage` and `width` describe the 80% intervals, for
    exact and transitive counts, over all sets and over those whose count changed within the window. A figure that
    is undefined is None.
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


def backtest(
    lattices: Sequence[Lattice],
    diffs: Sequence[Diff] | None = None,
    *,
    window: int,
    dates: Sequence[date | None] | None = None,
    models: Sequence[str] | None = None,
) -> list[Score]:
    """Predict each version from the `window` before it alone, and take the errors over the sets of all versions."""
    from ..order.hasse import transitive

    if not 1 <= window < len(lattices):
        raise UsageError(
            f"A backtest needs a window of at least 1 and one version more; the window is {window} and there are "
            f"{len(lattices)} versions. Choose another window, or load more versions."
        )
    for model in models or ():
        check_request(model, 1)
    history, names = (
        History.consecutive(lattices, diffs, dates),
        list(dict.fromkeys(["unchanged", *(models or MODELS)])),
    )
    folds = range(window, len(history))
    errors, tallies = np.zeros((len(names), len(ERRORS))), np.zeros((len(names), len(SCOPES), 3))
    for end in folds:
        past, actual = history.window(end - window, end), history.counts[end]
        # For each model its miss, then its past errors. Transitive counts are linear, so these can be summed.
        exact = np.array([[MODELS[name].predict(past, 1) - actual, *past_errors(name, past)] for name in names])
        summed = transitive(history.family, np.vstack([actual, *exact]))
        for kind, (truth, lines) in enumerate([(actual, exact), (summed[0], summed[1:].reshape(exact.shape))]):
            errors[:, 2 * kind : 2 * kind + 2] += np.column_stack(_rmse_and_mae(lines[:, 0])) / len(folds)
            if window > 1:
                changed = np.asarray(lines[0, 1:].any(axis=0))  # the past errors of `unchanged` are the changes
                tallies[:, 2 * kind : 2 * kind + 2] += [_interval_tallies(truth, own, changed) for own in lines]
    scores = []
    for name, own, (sets, covered, widths) in zip(names, errors, tallies.transpose(0, 2, 1), strict=True):
        rmse, mae, transitive_rmse, transitive_mae = own.tolist()
        ratios = _ratios(ERRORS, own, errors[0]), _ratios(SCOPES, covered, sets), _ratios(SCOPES, widths, sets)
        scores.append(Score(name, window, len(folds), rmse, mae, transitive_rmse, transitive_mae, *ratios))
    return [score for score in scores if models is None or score.model in models]


def _rmse_and_mae(errors: Array) -> tuple[Array, Array]:
    sets = max(errors.shape[1], 1)
    return np.sqrt(np.square(errors, dtype=np.float64).sum(axis=1) / sets), np.abs(errors).sum(axis=1) / sets


def _interval_tallies(truth: Array, lines: Array, changed: Array) -> list[list[int]]:
    """(intervals, those that held the truth, their summed width), over all sets and over those that changed."""
    low, high = bounds(truth + lines[0], lines[1:])
    covered, width = (low <= truth) & (truth <= high), high - low
    return [[len(truth), covered.sum(), width.sum()], [changed.sum(), covered[changed].sum(), width[changed].sum()]]


def _ratios(names: Sequence[str], parts: Array, wholes: Array) -> dict[str, float | None]:
    return {
        name: float(part / whole) if whole else None for name, part, whole in zip(names, parts, wholes, strict=True)
    }
