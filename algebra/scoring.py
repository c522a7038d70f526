"""How well each model would have predicted the versions that are known."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Array
from .diff import Diff
from .errors import UsageError
from .history import History
from .lattice import Lattice
from .models import MODELS


class Score(NamedTuple):
    """A model's errors in subjects per set, each averaged over the predicted versions (`folds`)."""

    model: str
    window: int
    folds: int
    rmse: float
    mae: float
    transitive_rmse: float
    transitive_mae: float


def backtest(lattices: Sequence[Lattice], diffs: Sequence[Diff] | None = None, *, window: int) -> list[Score]:
    """Predict each version from the `window` before it alone, and take the errors over the sets of all versions."""
    from .hasse import transitive

    if not 1 <= window < len(lattices):
        raise UsageError(
            f"A backtest needs a window of at least 1 and one version more; the window is {window} and there are "
            f"{len(lattices)} versions. Choose another window, or load more versions."
        )
    history = History.consecutive(lattices, diffs)
    folds = []
    for end in range(window, len(history)):
        past = history.window(end - window, end)
        errors = np.array([model(past, 1) - history.counts[end] for model in MODELS.values()])
        # Transitive counts are linear in the counts, so the errors can be summed directly.
        folds.append([*_rmse_and_mae(errors), *_rmse_and_mae(transitive(history.family, errors))])
    means = np.mean(folds, axis=0).T.tolist()
    return [Score(model, window, len(folds), *figures) for model, figures in zip(MODELS, means, strict=True)]


def _rmse_and_mae(errors: Array) -> tuple[Array, Array]:
    sets = max(errors.shape[1], 1)
    return np.sqrt(np.square(errors, dtype=np.float64).sum(axis=1) / sets), np.abs(errors).sum(axis=1) / sets
